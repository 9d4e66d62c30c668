use amoebot::{Hexagon, LineFormation, Node, Verdict};

use crate::support::*;

fn blobs() -> impl Iterator<Item = (usize, String)> {
    (1..=120).map(|size| (size, format!("blob={size} hole_rate=0.{} seed={size}", size % 10)))
}

#[test]
fn blobs_become_hexagons() {
    for (size, keys) in blobs() {
        let mut swarm = start::<Hexagon>(&keys);
        assert_eq!(swarm.run().verdict, Verdict::Solved, "{keys}");
        let mut rings: Vec<u64> = swarm
            .observe()
            .bodies
            .iter()
            .map(|body| body.place.head().distance(Node::new(0, 0)))
            .collect();
        rings.sort_unstable();
        let spiral = (0..).flat_map(|ring| std::iter::repeat_n(ring, (6 * ring as usize).max(1)));
        assert_eq!(rings, spiral.take(size).collect::<Vec<u64>>(), "{keys}");
    }
}

#[test]
fn blobs_become_lines() {
    for (size, keys) in blobs() {
        let mut swarm = start::<LineFormation>(&keys);
        assert_eq!(swarm.run().verdict, Verdict::Solved, "{keys}");
        let nodes: Vec<Node> =
            swarm.observe().bodies.iter().map(|body| body.place.head()).collect();
        assert_eq!(
            nodes.iter().min().unwrap().distance(*nodes.iter().max().unwrap()),
            size as u64 - 1,
            "{keys}"
        );
    }
}

#[test]
fn defaults_follow_the_assumptions_and_departures_are_warned_of() {
    let usual = on_both_engines::<Hexagon>("blob=30 seed=1");
    assert_eq!((usual.scheduler.as_str(), usual.guaranteed), ("sequential", true));
    for (keys, assumed) in [
        ("scheduler=sync", "a sequential scheduler"),
        ("orientations=0,7,1", "common chirality"),
        ("faulty=2", "no particle crashes"),
    ] {
        let report = start::<Hexagon>(&format!("blob=3 seed=1 {keys}")).run();
        assert!(
            !report.guaranteed && report.warnings[0].contains(assumed),
            "{:?}",
            report.warnings
        );
    }
    assert!(recover("blob=12 seed=1").warnings[0].contains("one straight line"));
}
