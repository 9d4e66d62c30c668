//! Workers change nothing about a run.

use serde_json::Value;

use crate::harness::{Process, SMALL, amoebot, broker, run, unused_address, worker};

#[test]
fn one_to_four_workers_give_the_report_of_one_process() {
    for scenario in [
        "--particles 20 --fault-rate 0.2 --kill leader@rest --kill any:3@rest",
        "--particles 15 --scheduler adversary --faulty 7 --kill 2,12@30 --max-rounds 900",
        "--algorithm hexagon --blob 15 --count-states",
        "--line ooo",
    ] {
        let alone = run(&format!("run {scenario} --seed 3 --json"));
        for workers in 1..=4 {
            let spread = run(&format!("run {scenario} --seed 3 --json --workers {workers}"));
            assert_eq!(spread.report(), alone.report(), "{scenario} on {workers} workers");
            assert_eq!((spread.code, &spread.stderr), (alone.code, &alone.stderr));
        }
    }
}

#[test]
fn a_round_of_many_frames_is_recorded_as_in_one_process() {
    let flags = "--particles 9000 --fault-rate 0.4 --seed 1 --scheduler sync --max-rounds 3 --json";
    let [alone, spread] =
        ["", "--workers 2"].map(|more| run(&format!("run {flags} --record /dev/stdout {more}")));
    assert_eq!(spread.report(), alone.report());
    let [alone, spread] = [&alone, &spread].map(|ended| ended.stdout.lines().take(1 + 3));
    assert!(spread.eq(alone), "the header or one of the three rounds differs");
}

#[test]
fn workers_may_start_before_the_broker() {
    let address = unused_address();
    let mut workers = [worker(&address), worker(&address)];
    for worker in &mut workers {
        worker.await_line("waiting up to 60 s for a broker");
    }
    let ended = run(&format!("broker --listen {address} --workers 2 {SMALL}"));
    assert_eq!(ended.assert(0, "(2 of 2)").report(), run(&format!("run {SMALL}")).report());
    let said = workers.map(|worker| worker.finish().assert(0, "the run is over").stderr.clone());
    for share in ["worker 0 hosts particles 0 to 5", "worker 1 hosts particles 6 to 11"] {
        assert!(said.concat().contains(share), "{said:?}");
    }
}

#[test]
fn heartbeats_bridge_rounds_that_are_further_apart_than_the_timeout() {
    let flags = format!("{SMALL} --scheduler sync --max-rounds 1");
    let (broker, address) = broker(&format!("--workers 1 {flags} --rate 0.25 --worker-timeout 2"));
    worker(&address).finish().assert(0, "the run is over");
    assert_eq!(broker.finish().report(), run(&format!("run {flags}")).report());
}

#[test]
fn the_logs_are_those_of_one_process() {
    let [alone, spread] = ["", "--workers 2"].map(|more| {
        let mut command = amoebot(&format!("run {SMALL} --log-format json {more}"));
        let ended = Process::start(command.env("RUST_LOG", "trace")).finish();
        let untimed = |line| {
            let mut event: Value = serde_json::from_str(line).unwrap();
            event["timestamp"].take();
            event.to_string()
        };
        let mut events: Vec<String> = ended.stderr.lines().map(untimed).collect();
        events.sort_unstable();
        events
    });
    assert!(alone.iter().any(|event| event.contains(r#""event":"send""#)));
    assert_eq!(spread, alone);
}
