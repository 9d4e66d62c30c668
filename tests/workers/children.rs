//! `run --workers` leaves no process behind, however it ends.

use std::os::unix::process::CommandExt;
use std::process::Command;
use std::time::Duration;

use crate::harness::{HELD, Process, amoebot, await_condition, run, signal};

/// A run that is under way in a process group of its own, as in a shell, and its workers' ids.
fn parent_and_children(flags: &str) -> (Process, Vec<String>) {
    let mut command = amoebot(&format!("run --workers 2 {HELD} {flags}"));
    let mut parent = Process::start(command.process_group(0));
    parent.await_first_round();
    let found = Command::new("pgrep").args(["-P", &parent.id().to_string()]).output().unwrap();
    let children: Vec<_> = str::from_utf8(&found.stdout).unwrap().lines().map(Into::into).collect();
    assert_eq!(children.len(), 2);
    (parent, children)
}

/// An orphan that has ended stays a zombie where nobody reaps it, as in some containers.
fn is_gone(id: &str) -> bool {
    let state = Command::new("ps").args(["-o", "stat=", "-p", id]).output().unwrap().stdout;
    matches!(state.trim_ascii(), [] | [b'Z', ..])
}

#[test]
fn not_even_a_frozen_worker_outlives_the_run() {
    let (parent, children) = parent_and_children("--worker-timeout 2");
    signal("STOP", &children[0]);
    assert!(!children.iter().any(|id| is_gone(id)));
    assert_eq!(parent.finish().report()["kills"][0]["cause"], "worker-lost");
    assert!(children.iter().all(|id| is_gone(id)));
}

#[test]
fn ctrl_c_is_an_interrupt_and_no_loss() {
    let (parent, children) = parent_and_children("");
    signal("INT", format!("-{}", parent.id()));
    let ended = parent.finish();
    assert_eq!((ended.code, ended.stderr.as_str()), (Some(130), ""));
    assert_eq!(ended.report()["crashed"], 2);
    ended.assert_recording_replays();
    assert!(children.iter().all(|id| is_gone(id)));
}

#[test]
fn ctrl_z_only_pauses_the_run() {
    let (parent, _) = parent_and_children("--worker-timeout 2");
    signal("STOP", format!("-{}", parent.id()));
    std::thread::sleep(Duration::from_secs(5));
    signal("CONT", format!("-{}", parent.id()));
    assert_eq!(parent.finish().report(), run(&format!("run {HELD}")).report());
}

#[test]
fn workers_do_not_survive_a_killed_parent() {
    let (parent, children) = parent_and_children("");
    drop(parent);
    await_condition("the workers have gone", || children.iter().all(|id| is_gone(id)));
}

#[test]
fn running_out_of_file_descriptors_is_named_once() {
    // The pipes to the children fit, and their connections do not.
    let script = r#"ulimit -n 48 && exec "$0" run --particles 10 --workers 24"#;
    let mut shell = Command::new("sh");
    shell.args(["-c", script, env!("CARGO_BIN_EXE_amoebot")]).env_remove("RUST_LOG");
    let ended = Process::start(&mut shell).finish();
    ended.assert(3, "no more connections can be accepted: Too many open files");
    assert_eq!(ended.stderr.matches("error:").count(), 1, "{}", ended.stderr);
}
