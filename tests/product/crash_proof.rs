//! crash-proof-line ends in one led line, whenever it is hit.

use std::collections::BTreeSet;

use amoebot::{CrashProofLine, Report, Verdict};

use crate::support::*;

/// Runs to the end, which must be one line of all survivors. The verdict is judged again here.
#[track_caller]
fn heals(keys: &str) -> Report {
    let mut swarm = start::<CrashProofLine>(keys);
    let report = assert_true_verdict(&mut swarm, keys);
    assert_eq!(report.verdict, Verdict::Solved, "{keys}: {:?}", report.reason);
    let lengths: Vec<usize> = report.lines.iter().map(|line| line.length).collect();
    assert_eq!(lengths, [swarm.observe().correct().count()], "{keys}");
    report
}

#[test]
fn a_line_without_faults_elects_one_leader_and_nobody_moves() {
    for scheduler in SCHEDULERS.into_iter().chain(["symmetric"]) {
        for (particles, seed) in (1..=10).flat_map(|n| (0..5).map(move |seed| (n, seed))) {
            // A particle in the middle cannot be its own mirror image.
            if scheduler != "symmetric" || particles % 2 == 0 {
                let keys = format!("particles={particles} scheduler={scheduler} seed={seed}");
                assert_eq!(heals(&keys).moves, 0, "{keys}");
            }
        }
    }
}

#[test]
fn a_symmetric_line_ends_as_one() {
    for seed in 0..10 {
        heals(&format!("line=oooxooooxooo scheduler=symmetric seed={seed}"));
    }
}

#[test]
fn every_line_of_seven_with_three_survivors_heals() {
    for dead in (1..128_u32).filter(|dead| dead.count_ones() <= 4) {
        let line: String = (0..7).map(|i| if dead >> i & 1 == 1 { 'x' } else { 'o' }).collect();
        let scheduler = SCHEDULERS[dead as usize % SCHEDULERS.len()];
        let report = heals(&format!("line={line} scheduler={scheduler} seed={dead}"));
        assert_eq!(report.guaranteed, dead.count_ones() <= 2, "{line}");
    }
}

#[test]
fn any_particle_may_die_in_any_round() {
    let mut victims = BTreeSet::new();
    for (line, scheduler) in [("oooooo", "random"), ("ooxoooo", "sync"), ("xoxooooox", "sync")] {
        let keys = format!("line={line} scheduler={scheduler} seed=1");
        for round in 1..=heals(&keys).rounds + 1 {
            for (id, _) in line.match_indices('o') {
                let report = heals(&format!("{keys} kill={id}@{round}"));
                assert!(report.guaranteed, "{keys} {id}@{round}");
                victims.extend(report.kills[0].roles.clone());
            }
        }
    }
    assert_eq!(victims.len(), 9, "every role has died: {victims:?}");
}

#[test]
fn a_slow_particle_is_not_left_behind() {
    for (id, round) in
        [1, 3, 5].into_iter().flat_map(|id| (1..400).step_by(7).map(move |r| (id, r)))
    {
        heals(&format!("line=xoooooox scheduler=sync seed=2 stall={id}@{round}+1500"));
    }
}

#[test]
fn scouts_that_outlive_every_post_make_new_ones() {
    for round in (10..500).step_by(20) {
        heals(&format!("line=ooooooxoooooooxo scheduler=sync seed={round} kill=post@{round}"));
    }
}

#[test]
fn posts_that_outlive_every_scout_make_new_ones() {
    for round in (20..120).step_by(10) {
        let keys = format!("line=ooooooxoooooooxo scheduler=sync seed={round} kill=scout@{round}");
        assert!(heals(&keys).kills[0].crash.particles.len() >= 5, "{keys}");
    }
}

/// A long line tells its runners never to give up, which its remains must not rely on.
#[test]
fn the_last_five_of_a_long_line_do_not_walk_away() {
    for seed in 0..20 {
        let report = heals(&format!("particles=31 faulty=0 seed={seed} kill=any:25@rest"));
        assert!(report.warnings[0].contains("less than a third"), "{:?}", report.warnings);
    }
}

#[test]
fn a_crowd_heals_in_linear_time_and_survives_a_death_in_its_new_line() {
    let keys = "particles=200 faulty=70 scheduler=sync seed=1";
    assert!(heals(keys).rounds < 13 * 200);
    let report = heals(&format!("{keys} kill=member:1@1700"));
    assert!(report.guaranteed && report.kills.len() == 1);
}

/// Heralds walk the whole dead row and back, while the new line is hit and moves far on.
#[test]
fn late_runners_follow_a_line_that_has_moved_on() {
    let line = "xxo".repeat(200);
    assert!(heals(&format!("line={line} scheduler=sync seed=1 kill=leader@4800")).guaranteed);
}

#[test]
fn the_guarantee_covers_one_crash_in_each_recovery() {
    let desk = Desk::new();
    let run = |kills: &str| {
        let flags = "--algorithm crash-proof-line --particles 12 --scheduler sync --seed 1 --json";
        desk.run(&format!("run {flags} {kills}")).exits(0).json()
    };
    let waves = "--kill leader@rest --kill any:1@100 --kill leader@rest --kill any:2@rest";
    assert_eq!(run(waves)["guaranteed"], true);
    let twice = run(&format!("{waves} --kill any:1@120"));
    assert_eq!(twice["guaranteed"], false);
    assert!(twice["warnings"][0].to_string().contains("at most one particle"), "{twice}");
}

#[test]
fn a_run_is_the_same_on_both_engines_on_workers_and_in_a_replay() {
    let keys = "particles=14 faulty=4 seed=3 kill=any:2@150";
    let report = on_both_engines::<CrashProofLine>(keys);
    let flags: String = keys.split(' ').map(|key| format!(" --{key}")).collect();
    let desk = Desk::new();
    let command =
        format!("run --algorithm crash-proof-line{flags} --workers 2 --record t.jsonl --json");
    assert_eq!(desk.run(&command).exits(0).json()["digest"], report.digest);
    assert_eq!(desk.run("replay t.jsonl --json").exits(0).json()["verdict"], "matches");
}
