//! LineRecovery within its guarantee.

use amoebot::{Dir, LineRecovery, Node, Verdict};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::support::*;

#[test]
fn seeded_lines_of_every_density_recover() {
    let mut within = 0;
    for seed in 0..1200_usize {
        let keys = format!(
            "particles={} fault_rate=0.{} scheduler={} seed={seed}",
            5 + seed % 37,
            seed / 6 % 10,
            SCHEDULERS[seed % 6]
        );
        let report = assert_true_verdict(&mut start::<LineRecovery>(&keys), &keys);
        assert_eq!(report.guaranteed, report.particles - report.crashed >= 5, "{keys}");
        assert!(
            !report.guaranteed || report.verdict == Verdict::Solved,
            "{keys}: {:?}",
            report.reason
        );
        within += usize::from(report.guaranteed);
    }
    assert!(within > 800);
}

#[test]
fn a_line_heals_after_every_wave_that_leaves_five() {
    let mut healed_five_times = 0;
    for seed in 0..300_usize {
        let waves = "any:1@rest;leader@rest;any:3@rest;any:2@rest;any:1@rest";
        let keys = format!(
            "particles={} fault_rate=0.{} scheduler={} seed={seed} kill={waves}",
            14 + seed % 17,
            seed / 6 % 3,
            SCHEDULERS[seed % 6]
        );
        let report = assert_true_verdict(&mut start::<LineRecovery>(&keys), &keys);
        assert!(
            !report.guaranteed || report.verdict == Verdict::Solved,
            "{keys}: {:?}",
            report.reason
        );
        healed_five_times += usize::from(report.guaranteed && report.kills.len() == 5);
    }
    assert!(healed_five_times > 200);
}

#[test]
fn the_two_halves_of_an_even_line_wake_as_one() {
    let report = recover("particles=8 seed=1 kill=0@rest");
    assert_eq!(report.lines.iter().map(|line| line.length).sum::<usize>(), 7);
    assert!(report.guaranteed && report.ending.starts_with("coins+"));
}

#[test]
fn the_engines_agree() {
    for (seed, scheduler) in SCHEDULERS.into_iter().enumerate() {
        let keys = format!(
            "particles=90 fault_rate=0.1 scheduler={scheduler} seed={seed} kill=leader@rest stall=any:3@40+200"
        );
        assert_eq!(on_both_engines::<LineRecovery>(&keys).verdict, Verdict::Solved);
    }
}

#[test]
fn the_seed_decides_the_run() {
    let digest = |seed| recover(&format!("line=ooxoooxxoooo seed={seed}")).digest;
    assert_eq!(digest(1), digest(1));
    assert_ne!(digest(1), digest(2));
    let drawn = recover("line=ooxoooxxoooo");
    assert_eq!(drawn.digest, digest(drawn.seed));
}

/// Orientation `by`, applied to a direction's number.
fn turn(by: usize, dir: usize) -> usize {
    if by < 6 { (by + dir) % 6 } else { (by - dir) % 6 }
}

fn transformed(by: usize, node: Node) -> Node {
    let [a, b] = [0, 1].map(|axis| Node::new(0, 0).step(Dir::new(turn(by, axis))));
    Node::new(node.q * a.q + node.r * b.q, node.q * a.r + node.r * b.r)
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 150, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn turning_or_mirroring_the_world_turns_or_mirrors_the_run(
        orientations in prop::collection::vec(0..12_usize, 8..20),
        by in 1..12_usize,
        scheduler in prop::sample::select(&SCHEDULERS[..]),
        seed in 0..1000,
    ) {
        let run = |by: usize| {
            let nodes = (0..orientations.len()).map(|q| transformed(by, Node::new(q as i32, 0))).map(|node| format!("{},{}", node.q, node.r));
            let frames = orientations.iter().map(|&own| (turn(by, own % 6) + 6 * ((own / 6) ^ (by / 6))).to_string());
            let [nodes, frames] = [nodes.collect::<Vec<_>>(), frames.collect()].map(|list| list.join(","));
            rounds(&mut start::<LineRecovery>(&format!("nodes={nodes} orientations={frames} fault_rate=0.2 scheduler={scheduler} seed={seed}")))
        };
        let (mut expected, mut turned) = (run(0), run(by));
        for round in &mut expected {
            round.changes.iter_mut().for_each(|change| [change.head, change.tail] = [change.head, change.tail].map(|node| transformed(by, node)));
            round.conflicts.iter_mut().for_each(|conflict| conflict.node = transformed(by, conflict.node));
        }
        expected.iter_mut().chain(&mut turned).for_each(|round| round.conflicts.sort_by_key(|conflict| conflict.winner));
        prop_assert_eq!(expected, turned);
    }

    /// One line would mean that particles know more than the model lets them.
    #[test]
    fn a_symmetric_start_ends_in_two_equal_lines(half in "(x{0,2}o){3,12}x?", middle in "x?", seed in 0..1000) {
        let line = format!("{half}{middle}{}", half.chars().rev().collect::<String>());
        let report = recover(&format!("line={line} scheduler=symmetric orientations=symmetric seed={seed}"));
        let lengths: Vec<usize> = report.lines.iter().map(|line| line.length).collect();
        prop_assert_eq!(lengths, [half.matches('o').count(); 2]);
    }
}
