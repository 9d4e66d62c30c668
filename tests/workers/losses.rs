//! One end of a connection is killed or frozen in the middle of a run.

use std::time::Duration;

use serde_json::json;

use crate::harness::{Ended, HELD, SMALL, broker, held_run, run, signal, worker};

/// The report of the held run puts the living particles of the second worker, and no others, down
/// to its loss.
#[track_caller]
fn assert_second_worker_crashed(ended: &Ended, why: &str) {
    assert!(matches!(ended.code, Some(0 | 1)), "{}", ended.stderr);
    let report = ended.report();
    let [loss] = &report["kills"].as_array().unwrap()[..] else { panic!("{report}") };
    assert_eq!(loss["cause"], "worker-lost");
    assert_eq!(loss["particles"], json!((30..60).filter(|&id| id != 40).collect::<Vec<_>>()));
    let detail = loss["detail"].as_str().unwrap();
    assert!(detail.starts_with("worker 1 (127.0.0.1:") && detail.contains(why), "{detail}");
    assert!(ended.stderr.contains(detail));
    ended.assert_recording_replays();
}

#[test]
fn a_killed_worker_is_a_crash() {
    let (broker, _, [survivor, victim]) = held_run("");
    drop(victim);
    assert_second_worker_crashed(&broker.finish(), "it closed the connection");
    survivor.finish().assert(0, "the run is over");
}

#[test]
fn a_worker_that_comes_back_is_refused() {
    let (mut broker, address) = broker(&format!("--workers 1 {SMALL} --rate 0.001"));
    let mut victim = worker(&address);
    victim.await_line("hosts particles");
    drop(victim);
    worker(&address).finish().assert(3, "takes no new or returning workers");
    broker.await_line("refused a worker");
}

#[test]
fn a_frozen_worker_is_a_crash_and_is_told_so_when_it_thaws() {
    let (broker, _, [survivor, victim]) = held_run("--worker-timeout 2");
    signal("STOP", victim.id());
    assert_second_worker_crashed(&broker.finish(), "it was silent for 2 s");
    survivor.finish().assert(0, "the run is over");
    signal("CONT", victim.id());
    victim.finish().assert(3, "dropped this worker: it was silent for 2 s");
}

#[test]
fn a_run_outlasts_all_its_workers() {
    let (broker, _, workers) = held_run("");
    drop(workers);
    let ended = broker.finish();
    assert_eq!(ended.assert(1, "lost worker 0").report()["crashed"], 60);
    ended.assert_recording_replays();
}

#[test]
fn abort_exits_3_with_the_recording_whole() {
    let (broker, _, [survivor, victim]) = held_run("--on-worker-loss abort");
    drop(victim);
    let ended = broker.finish();
    let report = ended.assert(3, "having lost worker 1").report();
    assert_eq!((&report["verdict"], &report["crashed"]), (&json!("interrupted"), &json!(2)));
    ended.assert_recording_replays();
    survivor.finish().assert(0, "the run is over");
}

#[test]
fn workers_leave_a_killed_broker() {
    let (broker, address, workers) = held_run("");
    drop(broker);
    for worker in workers {
        worker.finish().assert(3, &format!("lost the broker at {address}: it closed"));
    }
}

#[test]
fn workers_leave_a_frozen_broker() {
    let (broker, _, workers) = held_run("--worker-timeout 2");
    signal("STOP", broker.id());
    for worker in workers {
        worker.finish().assert(3, "it was silent for 2 s");
    }
}

#[test]
fn a_broker_that_waits_for_its_recording_loses_nobody() {
    let (broker, _, workers) = held_run("--worker-timeout 2");
    std::thread::sleep(Duration::from_secs(5));
    assert_eq!(broker.finish().report(), run(&format!("run {HELD}")).report());
    for worker in workers {
        worker.finish().assert(0, "the run is over");
    }
}
