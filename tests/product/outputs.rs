//! What every command does with its files, its streams and signals.

use std::fs::File;
use std::io::Read;

use crate::support::*;

const RUN: &str = "run --line ooxoooo --seed 1";

fn gunzip(desk: &Desk, name: &str) -> String {
    let mut text = String::new();
    flate2::read::GzDecoder::new(File::open(desk.path(name)).unwrap())
        .read_to_string(&mut text)
        .unwrap();
    text
}

#[test]
fn a_second_writer_fails_and_touches_nothing() {
    let desk = Desk::new();
    desk.run(&format!("{RUN} --record t.jsonl")).exits(0);
    for (words, name) in [
        (format!("{RUN} --record new.jsonl --html"), "held.html"),
        (format!("{RUN} --record"), "held.jsonl"),
        ("sweep --particles 6 --resume --csv".to_owned(), "held.csv"),
        ("export t.jsonl -o".to_owned(), "held.svg"),
        ("check --particles 5 --record".to_owned(), "held.jsonl"),
    ] {
        desk.write(name, "the first writer's");
        let held = File::open(desk.path(name)).unwrap();
        held.lock().unwrap();
        let ran = desk.run(&format!("{words} {name}")).exits(3);
        assert!(ran.stderr.contains("another process is writing it"), "{}", ran.stderr);
        held.unlock().unwrap();
        assert_eq!(desk.read(name), "the first writer's");
    }
    assert!(!desk.path("new.jsonl").exists());
}

#[test]
fn a_dash_is_stdout_and_the_summary_moves_to_stderr() {
    let desk = Desk::new();
    let ran = desk.run(&format!("{RUN} --record - --json")).exits(0);
    assert_eq!(json_lines(&ran.stdout).last(), json_lines(&ran.stderr).last());
    desk.write("t.jsonl", &ran.stdout);
    desk.run("replay t.jsonl").exits(0);

    let ran = desk.run(&format!("{RUN} --html - --log-format json")).exits(0);
    assert!(ran.stdout.ends_with("</html>\n"));
    assert!(json_lines(&ran.stderr)[0]["message"].as_str().unwrap().contains("solved"));
    assert!(desk.run("export t.jsonl -o - --format svg").exits(0).stdout.ends_with("</svg>\n"));
    desk.run("export t.jsonl -o -").is_refused_with("--format");
    desk.run(&format!("{RUN} --record - --html -")).is_refused_with("another of its outputs");
    assert!(!desk.path("-").exists());
}

#[test]
fn a_summary_does_not_land_on_the_file_that_is_also_stdout() {
    let desk = Desk::new();
    let stdout = File::create(desk.path("t.jsonl")).unwrap();
    let output = desk.command(&format!("{RUN} --record t.jsonl")).stdout(stdout).output().unwrap();
    assert!(Ran::from(output).exits(0).stderr.contains("solved"));
    desk.run("replay t.jsonl").exits(0);
}

#[test]
fn a_long_run_ends_when_its_reader_has_left() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let desk = Desk::new();
    let output = desk.command("run --particles 99 --rate 1 --record -").stdout(writer).output();
    assert!(Ran::from(output.unwrap()).exits(130).stderr.contains("interrupted"));
}

#[test]
fn gzip_is_written_by_name_and_read_by_content() {
    let desk = Desk::new();
    desk.run(&format!("{RUN} --record t.jsonl.gz")).exits(0);
    desk.write("t.jsonl", gunzip(&desk, "t.jsonl.gz"));
    let packed = std::fs::read(desk.path("t.jsonl.gz")).unwrap();
    desk.write("renamed", &packed);
    for command in ["replay", "flow"] {
        let output = |name| desk.run(&format!("{command} {name}")).exits(0).stdout;
        assert_eq!(output("renamed"), output("t.jsonl"));
    }
    desk.run("export t.jsonl -o a.svg").exits(0);
    desk.run("export t.jsonl.gz -o a.svgz").exits(0);
    assert_eq!(gunzip(&desk, "a.svgz"), desk.read("a.svg"));

    desk.write("cut.gz", &packed[..packed.len() * 3 / 4]);
    assert!(desk.run("replay cut.gz").exits(0).stderr.contains("is cut off"));
}

#[test]
fn an_ending_that_promises_another_format_is_refused() {
    let desk = Desk::new();
    for (flag, name, cause) in [
        ("--html", "a.PDF", "HTML, not PDF"),
        ("--html", "a.svg", "HTML, not SVG"),
        ("--record", "a.jsonl.zst", ".jsonl.gz"),
    ] {
        desk.run(&format!("{RUN} {flag} {name}")).is_refused_with(cause);
        assert!(!desk.path(name).exists());
    }
    desk.run(&format!("{RUN} --record trace.1 --html page")).exits(0);
}

#[test]
fn long_work_tells_its_progress_without_a_terminal() {
    let desk = Desk::new();
    for (words, part) in [
        ("run --line ooxoooo --seed 1 --rate 1e9 --max-rounds 9999", "left if it runs to"),
        ("sweep --particles 6 --seeds 3", " of 3 in "),
        ("check --line ooooo", " of 1 in "),
    ] {
        let mut command = desk.command(&format!("{words} --log-format json"));
        let ran = Ran::from(command.env("AMOEBOT_PROGRESS", "1e-9").output().unwrap()).exits(0);
        let told = |line: &serde_json::Value| line["message"].as_str().unwrap().contains(part);
        assert!(json_lines(&ran.stderr).iter().any(told), "{}", ran.stderr);
    }
}

#[cfg(unix)]
#[test]
fn named_pipes_are_opened_once() {
    let desk = Desk::new();
    desk.run(&format!("{RUN} --record t.jsonl")).exits(0);
    desk.run("export t.jsonl -o plain.svg").exits(0);
    let script = r#"mkfifo in out.svg; : >old.svg
        cat t.jsonl >in & "$0" export in -o old.svg
        cat out.svg >piped.svg & "$0" export t.jsonl -o out.svg; wait"#;
    Ran::from(desk.shell(script).output().unwrap()).exits(0);
    assert_eq!(desk.read("old.svg"), desk.read("plain.svg"));
    assert_eq!(desk.read("piped.svg"), desk.read("plain.svg"));
}

#[cfg(unix)]
#[test]
fn a_page_that_does_not_fit_is_not_left_and_the_report_is_printed() {
    let desk = Desk::new();
    // With the signal ignored, a write past the limit fails as on a full disk.
    let script = format!(r#"trap '' XFSZ; ulimit -f 8; "$0" {RUN} --html a.html --json"#);
    let ran = Ran::from(desk.shell(&script).output().unwrap()).exits(3);
    assert!(ran.stderr.contains("cannot write a.html"), "{}", ran.stderr);
    assert_eq!(ran.json()["verdict"], "solved");
    assert!(!desk.path("a.html").exists());
}

#[cfg(unix)]
#[test]
fn a_program_with_a_hyphen_in_its_name_completes_and_names_itself() {
    let desk = Desk::new();
    let script = r#"ln -s "$0" my-algo.v2; eval "$(./my-algo.v2 completions bash)"
        completer=$(complete -p my-algo.v2 | sed 's/.*-F \([^ ]*\).*/\1/')
        COMP_WORDS=(my-algo.v2 run --fault-) COMP_CWORD=2
        "$completer" my-algo.v2 --fault- run; echo "${COMPREPLY[@]}"
        ./my-algo.v2 --version; ./my-algo.v2 export --help"#;
    let text = Ran::from(desk.shell(script).output().unwrap()).exits(0).stdout;
    assert!(text.starts_with("--fault-rate\nmy-algo.v2 (amoebot "), "{text}");
    assert!(text.contains("\n  my-algo.v2 export trace.jsonl"), "{text}");
}

#[cfg(target_os = "linux")]
mod signals {
    use std::io::Write;
    use std::process::{Child, Command, Stdio};

    use crate::support::*;

    const ENDLESS: &str = "run --particles 300 --rate 50 --record t.jsonl --html t.html --json";

    /// Runs `script` on a terminal of its own, whose keyboard is the child's stdin.
    fn on_terminal(desk: &Desk, script: &str) -> Child {
        desk.write("script.bash", script);
        let mut command = Command::new("env");
        // Tests that were started in the background inherit these as ignored.
        command.args([
            "--default-signal=INT,HUP",
            "script",
            "-qec",
            "exec bash script.bash",
            "/dev/null",
        ]);
        command.env("AMOEBOT", env!("CARGO_BIN_EXE_amoebot")).env("TERM", "xterm");
        command.env_remove("NO_COLOR").current_dir(desk.path(""));
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap()
    }

    fn assert_whole_files(desk: &Desk) {
        assert_eq!(json_lines(&desk.read("t.jsonl")).last().unwrap()["verdict"], "interrupted");
        assert!(desk.read("t.html").ends_with("</html>\n"));
    }

    #[test]
    fn a_hangup_ends_a_run_cleanly_unless_it_is_ignored() {
        let desk = Desk::new();
        let start = |how: &str| {
            let mut command = desk.shell(&format!(r#"exec env --{how}-signal=HUP "$0" {ENDLESS}"#));
            command.stdout(Stdio::piped()).spawn().unwrap()
        };
        let mut child = start("default");
        desk.await_lines(&mut child, "t.jsonl", 5);
        signal(&child, "HUP");
        let ran = Ran::from(child.wait_with_output().unwrap()).exits(130);
        assert_eq!(ran.json()["verdict"], "interrupted");
        assert_whole_files(&desk);

        desk.write("t.jsonl", "");
        let mut child = start("ignore");
        desk.await_lines(&mut child, "t.jsonl", 5);
        signal(&child, "HUP");
        desk.await_lines(&mut child, "t.jsonl", desk.read("t.jsonl").lines().count() + 30);
        signal(&child, "TERM");
        assert_eq!(child.wait().unwrap().code(), Some(130));
    }

    #[test]
    fn ctrl_c_at_the_terminal_ends_the_loop_round_a_run() {
        let desk = Desk::new();
        let mut child = on_terminal(&desk, &format!("\"$AMOEBOT\" {ENDLESS}\ntouch went-on"));
        desk.await_lines(&mut child, "t.jsonl", 5);
        let mut keyboard = child.stdin.take().unwrap();
        keyboard.write_all(b"\x03").unwrap();
        child.wait_with_output().unwrap();
        assert_whole_files(&desk);
        assert!(!desk.path("went-on").exists());
    }

    #[test]
    fn no_color_is_honoured_on_a_terminal() {
        let is_coloured = |setting: &str| {
            let script = format!("{setting} RUST_LOG=info \"$AMOEBOT\" run --line ooooo");
            let desk = Desk::new();
            let mut child = on_terminal(&desk, &script);
            let _keyboard = child.stdin.take();
            child.wait_with_output().unwrap().stdout.contains(&0x1b)
        };
        assert_eq!(["NO_COLOR=", "NO_COLOR=1", "TERM=dumb"].map(is_coloured), [true, false, false]);
    }
}
