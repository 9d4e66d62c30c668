//! Starts `amoebot` processes, and waits for what they say.

use std::io::{BufRead, BufReader, Read};
use std::net::TcpListener;
use std::process::{Child, ChildStdout, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use serde_json::Value;

/// Only a test that is failing waits this long.
pub(crate) const PATIENCE: Duration = Duration::from_secs(120);

pub(crate) const SMALL: &str = "--line ooxoooxxoooo --seed 7 --json";

/// Its recording goes to stdout, and is far larger than a pipe. So the run stands still, well
/// before its end, until the test reads on.
pub(crate) const HELD: &str =
    "--particles 60 --faulty 20,40 --seed 1 --max-rounds 6000 --json --record /dev/stdout";

pub(crate) fn amoebot(arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_amoebot"));
    command.args(arguments.split_whitespace()).env_remove("AMOEBOT_TOKEN").env_remove("RUST_LOG");
    command.env("AMOEBOT_PROGRESS", "off");
    command
}

pub(crate) fn run(arguments: &str) -> Ended {
    Process::start(&mut amoebot(arguments)).finish()
}

/// Gives the broker and its address.
pub(crate) fn broker(arguments: &str) -> (Process, String) {
    listen(&mut amoebot(&format!("broker --listen 127.0.0.1:0 {arguments}")))
}

pub(crate) fn listen(broker: &mut Command) -> (Process, String) {
    let mut broker = Process::start(broker);
    let line = broker.await_line("listening on ");
    (broker, line["listening on ".len()..].to_owned())
}

pub(crate) fn worker(address: &str) -> Process {
    Process::start(&mut amoebot(&format!("worker --connect {address}")))
}

/// A broker in the middle of the [`HELD`] run, its address, and its workers in their order.
pub(crate) fn held_run(flags: &str) -> (Process, String, [Process; 2]) {
    let (mut broker, address) = broker(&format!("--workers 2 {HELD} {flags}"));
    let workers = ["(1 of 2)", "(2 of 2)"].map(|joined| {
        let worker = worker(&address);
        broker.await_line(joined);
        worker
    });
    broker.await_first_round();
    (broker, address, workers)
}

pub(crate) fn unused_address() -> String {
    TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().to_string()
}

/// `target` is a process id, or the negative of a group's.
pub(crate) fn signal(name: &str, target: impl ToString) {
    let script = format!("kill -s {name} -- {}", target.to_string());
    assert!(Command::new("sh").args(["-c", &script]).status().unwrap().success());
}

pub(crate) fn await_condition(what: &str, mut holds: impl FnMut() -> bool) {
    let deadline = Instant::now() + PATIENCE;
    while !holds() {
        assert!(Instant::now() < deadline, "gave up waiting until {what}");
        std::thread::sleep(Duration::from_millis(10));
    }
}

/// It is killed when dropped, so that a failed test leaves nothing behind.
pub(crate) struct Process {
    child: Child,
    stdout: Option<BufReader<ChildStdout>>,
    printed: String,
    stderr: Receiver<String>,
    said: Vec<String>,
}

impl Process {
    pub(crate) fn start(command: &mut Command) -> Self {
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn().unwrap();
        let (sender, stderr) = mpsc::channel();
        let mut lines = BufReader::new(child.stderr.take().unwrap()).lines();
        std::thread::spawn(move || lines.try_for_each(|line| sender.send(line.ok()?).ok()));
        let stdout = child.stdout.take().map(BufReader::new);
        Self { child, stdout, printed: String::new(), stderr, said: Vec::new() }
    }

    pub(crate) fn id(&self) -> u32 {
        self.child.id()
    }

    /// The next line of stderr that has `text` in it.
    pub(crate) fn await_line(&mut self, text: &str) -> String {
        while let Ok(line) = self.stderr.recv_timeout(PATIENCE) {
            self.said.push(line.clone());
            if line.contains(text) {
                return line;
            }
        }
        panic!("no line with {text:?} in {:#?}", self.said);
    }

    /// For a recording on stdout.
    pub(crate) fn await_first_round(&mut self) {
        for _header_then_round in 0..2 {
            let read = self.stdout.as_mut().unwrap().read_line(&mut self.printed).unwrap();
            assert_ne!(read, 0, "{:#?}", self.stderr.try_iter().collect::<Vec<_>>());
        }
    }

    pub(crate) fn finish(mut self) -> Ended {
        let (mut pipe, mut stdout) = (self.stdout.take().unwrap(), self.printed.clone());
        let reader = std::thread::spawn(move || pipe.read_to_string(&mut stdout).map(|_| stdout));
        await_condition("the process ends", || self.child.try_wait().unwrap().is_some());
        self.said.extend(std::iter::from_fn(|| self.stderr.recv_timeout(PATIENCE).ok()));
        Ended {
            code: self.child.wait().unwrap().code(),
            stdout: reader.join().unwrap().unwrap(),
            stderr: self.said.join("\n"),
        }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

pub(crate) struct Ended {
    pub(crate) code: Option<i32>,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

impl Ended {
    #[track_caller]
    pub(crate) fn assert(&self, code: i32, said: &str) -> &Self {
        assert_eq!(self.code, Some(code), "{}", self.stderr);
        assert!(self.stderr.contains(said), "no {said:?} in:\n{}", self.stderr);
        self
    }

    /// Without `seconds`, so that two runs can be compared.
    #[track_caller]
    pub(crate) fn report(&self) -> Value {
        let last = self.stdout.lines().last().unwrap_or_else(|| panic!("{}", self.stderr));
        let mut report: Value = serde_json::from_str(last).unwrap();
        assert!(report["digest"].is_string(), "{report}");
        report["seconds"].take();
        report
    }

    /// The recording on stdout ends in its report, and one process repeats it.
    #[track_caller]
    pub(crate) fn assert_recording_replays(&self) {
        let (recording, report) = self.stdout.trim_end().rsplit_once('\n').unwrap();
        assert!(recording.ends_with(report));
        let mut replay = assert_cmd::Command::from_std(amoebot("replay -"));
        replay.write_stdin(format!("{recording}\n")).assert().success().stderr("");
    }
}
