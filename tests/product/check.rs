//! `amoebot check` as a command. The search itself is tested beside its code.

use crate::support::*;

#[test]
fn a_counterexample_is_saved_without_replacing_a_file_and_replays() {
    let desk = Desk::new();
    desk.write("counterexample.jsonl", "mine");
    let findings = desk.run("check --line xoox --json").exits(1).json();
    assert_eq!(
        [&findings["verdict"], &findings["counterexample"]],
        ["violated", "counterexample-2.jsonl"]
    );
    assert_eq!(desk.read("counterexample.jsonl"), "mine");
    desk.run("replay counterexample-2.jsonl").exits(0);

    desk.run("check --particles 5 --record unused.jsonl").exits(0);
    assert!(!desk.path("unused.jsonl").exists());
}

#[test]
fn shards_merge_to_the_whole_and_a_missing_one_is_noticed() {
    let desk = Desk::new();
    let check = "check --algorithm hexagon --blob 2..4 --json";
    (0..3).for_each(|index| {
        desk.write(
            &format!("{index}.json"),
            desk.run(&format!("{check} --shard {index}/3")).exits(0).stdout,
        )
    });
    let (whole, merged) = (
        desk.run(check).exits(0).json(),
        desk.run("merge 2.json 0.json 1.json --json").exits(0).json(),
    );
    for field in ["verdict", "configurations", "states", "transitions"] {
        assert_eq!(merged[field], whole[field]);
    }
    desk.run("merge 0.json 2.json").is_refused_with("shard 1/3 is missing");
    desk.run("merge 0.json 1.json 1.json").is_refused_with("given twice");
    desk.write("2.json", "");
    desk.run("merge 0.json 1.json 2.json").is_refused_with("2.json: this shard is unfinished");
    desk.write("2.json", desk.run("check --particles 5 --shard 2/3 --json").stdout);
    desk.run("merge 0.json 1.json 2.json").is_refused_with("different checks");
}

#[test]
fn a_memory_bound_gives_incomplete() {
    assert_eq!(
        Desk::new().run("check --particles 7 --memory 1 --json").exits(1).json()["verdict"],
        "incomplete"
    );
}

#[test]
fn what_cannot_be_checked_is_refused() {
    let desk = Desk::new();
    for (flags, cause) in [
        ("--particles 7..5", "rising range"),
        ("--particles 1..4", "no such line has 5 correct"),
        ("--particles 5..500", "at most 14"),
        ("--particles 9 --plain", "more than the limit"),
        ("--line oo?", "character 3"),
        ("--algorithm hexagon --blob 3 --waves 1", "no particle crashes"),
        ("--particles 5 --shard 3/3", "I/N"),
    ] {
        desk.run(&format!("check {flags}")).is_refused_with(cause);
    }
}
