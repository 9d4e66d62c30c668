use std::collections::{BTreeSet, HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::process::Command;

use amoebot::{
    Algorithm, Dir, Engine, LineRecovery, Node, Report, Round, Scenario, Swarm, Verdict,
};
use serde_json::Value;

pub(crate) const SCHEDULERS: [&str; 6] =
    ["sync", "random", "random:0.1", "sequential", "round-robin", "adversary"];

/// From `key=value` words.
pub(crate) fn scenario(keys: &str) -> Scenario {
    let pairs = keys.split_whitespace().map(|pair| pair.split_once('=').unwrap());
    pairs.fold(Scenario::default(), |scenario, (key, value)| scenario.with(key, value).unwrap())
}

pub(crate) fn start<A: Algorithm>(keys: &str) -> Swarm {
    Swarm::start::<A>(&scenario(keys), Engine::Inline).unwrap()
}

pub(crate) fn recover(keys: &str) -> Report {
    start::<LineRecovery>(keys).run()
}

pub(crate) fn rounds(swarm: &mut Swarm) -> Vec<Round> {
    std::iter::from_fn(|| swarm.step().cloned()).collect()
}

/// Runs on both engines, which must agree on everything but the time.
pub(crate) fn on_both_engines<A: Algorithm>(keys: &str) -> Report {
    let [actors, inline] = [Engine::Actors, Engine::Inline].map(|engine| {
        let mut report = Swarm::start::<A>(&scenario(keys), engine).unwrap().run();
        report.seconds = 0.0;
        report
    });
    assert_eq!(actors, inline, "{keys}");
    actors
}

/// Judges a finished LineRecovery run again, with none of the product's geometry.
pub(crate) fn assert_true_verdict(swarm: &mut Swarm, context: &str) -> Report {
    let (report, seen) = (swarm.run(), swarm.observe());
    if report.verdict == Verdict::RoundLimit {
        return report;
    }
    let alive: HashMap<Node, bool> =
        seen.correct().map(|body| (body.place.head(), body.role == "leader")).collect();
    let line_through = |leader: Node| {
        let ray = |dir| {
            std::iter::successors(Some(leader), move |node: &Node| Some(node.step(dir)))
                .take_while(|node| alive.contains_key(node))
        };
        let both_ways = |dir: Dir| ray(dir).chain(ray(dir.opposite())).collect::<BTreeSet<_>>();
        let line =
            Vec::from_iter(Dir::ALL.map(both_ways).into_iter().max_by_key(BTreeSet::len).unwrap());
        let parts = line.iter().filter(|node| alive[node]).count();
        line.chunks((line.len() / parts).max(1))
            .find(|part| part.contains(&leader))
            .unwrap()
            .to_vec()
    };
    let lines: Vec<Vec<Node>> =
        alive.iter().filter(|(_, leads)| **leads).map(|(&node, _)| line_through(node)).collect();
    let holds = seen.correct().all(|body| !body.place.is_expanded())
        && lines.iter().flatten().collect::<HashSet<_>>().len() == alive.len()
        && (lines.len() == 1
            || (lines.len() == 2 && (seen.late_crashes || lines[0].len() == lines[1].len())));
    assert_eq!(report.verdict, if holds { Verdict::Solved } else { Verdict::Stuck }, "{context}");
    report
}

pub(crate) fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// A scratch folder in which to run the binary.
pub(crate) struct Desk(tempfile::TempDir);

pub(crate) struct Ran {
    pub(crate) code: i32,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

impl Desk {
    pub(crate) fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), content).unwrap();
    }

    pub(crate) fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub(crate) fn command(&self, words: &str) -> Command {
        let mut command = self.program(env!("CARGO_BIN_EXE_amoebot"));
        command.args(words.split_whitespace());
        command
    }

    /// A bash script, in which `$0` is the binary.
    #[cfg(unix)]
    pub(crate) fn shell(&self, script: &str) -> Command {
        let mut command = self.program("bash");
        command.args(["-c", script, env!("CARGO_BIN_EXE_amoebot")]);
        command
    }

    fn program(&self, name: &str) -> Command {
        let mut command = Command::new(name);
        command.current_dir(self.0.path()).env("AMOEBOT_PROGRESS", "off");
        command.env_remove("RUST_LOG").env_remove("RUST_BACKTRACE");
        command
    }

    pub(crate) fn run(&self, words: &str) -> Ran {
        self.command(words).output().unwrap().into()
    }

    /// Sends Ctrl-C's signal once the file `watched` has `lines` lines.
    #[cfg(unix)]
    pub(crate) fn interrupt(&self, words: &str, watched: &str, lines: usize) -> Ran {
        use std::process::Stdio;
        let mut child =
            self.command(words).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        self.await_lines(&mut child, watched, lines);
        signal(&child, "INT");
        child.wait_with_output().unwrap().into()
    }

    #[cfg(unix)]
    pub(crate) fn await_lines(&self, child: &mut std::process::Child, watched: &str, lines: usize) {
        while std::fs::read_to_string(self.path(watched)).unwrap_or_default().lines().count()
            < lines
        {
            assert!(child.try_wait().unwrap().is_none(), "it ended before it wrote {lines} lines");
            std::thread::sleep(std::time::Duration::from_millis(10));
        }
    }
}

#[cfg(unix)]
pub(crate) fn signal(child: &std::process::Child, name: &str) {
    let sent = Command::new("sh").args(["-c", &format!("kill -{name} {}", child.id())]).status();
    assert!(sent.unwrap().success());
}

impl From<std::process::Output> for Ran {
    fn from(output: std::process::Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self {
            code: output.status.code().unwrap(),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }
}

impl Ran {
    #[track_caller]
    pub(crate) fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, code, "{}{}", self.stdout, self.stderr);
        self
    }

    #[track_caller]
    pub(crate) fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap()
    }

    #[track_caller]
    pub(crate) fn is_refused_with(&self, cause: &str) {
        assert!(self.stderr.contains(cause), "{cause:?} is not in {:?}", self.stderr);
        assert_eq!((self.code, self.stdout.as_str()), (2, ""), "{}", self.stderr);
    }
}

pub(crate) fn json_lines(text: &str) -> Vec<Value> {
    text.lines().map(|line| serde_json::from_str(line).expect(line)).collect()
}
