mod clauses;
mod reductions;
mod toys;

use super::*;
use crate::algorithms::{Hexagon, LineFormation, LineRecovery};
use crate::model::Profile;
use crate::runtime::{Comparison, Engine, Options, Replay, Swarm};
use crate::scenario::Scenario;
use crate::trace::{self, Reader, Report};

fn request(starts: Target) -> Request {
    Request {
        starts,
        orientations: None,
        sequential: None,
        waves: 0,
        plain: false,
        shard: Shard::WHOLE,
        threads: 2,
        memory_bytes: 4 << 30,
    }
}

fn line(pattern: &str) -> Request {
    request(Target::Line(pattern.to_owned()))
}

fn checked<A: Algorithm>(request: &Request) -> Checked {
    check::<A>(request, &mut |_| ControlFlow::Continue(())).unwrap()
}

/// The configurations and states of a check that must hold.
fn holds<A: Algorithm>(request: &Request) -> (u64, u64) {
    let (findings, _) = checked::<A>(request);
    assert_eq!(findings.verdict, Verdict::Holds, "{:?}", findings.reason);
    (findings.configurations, findings.states)
}

/// The reason of a check that must fail, and the report of its counterexample, which must replay.
fn violated<A: Algorithm>(request: &Request) -> (String, Report) {
    let (findings, counterexample) = checked::<A>(request);
    assert_eq!(findings.verdict, Verdict::Violated, "{findings:?}");
    let played = counterexample.unwrap().play(Swarm::launch::<A>).unwrap();
    assert_ne!(played.report.verdict, trace::Verdict::Solved);

    let reader = Reader::new(String::new(), std::io::Cursor::new(played.recording)).unwrap();
    let plan =
        Scenario::from_json(&reader.header.scenario).unwrap().plan(Profile::of::<A>()).unwrap();
    let options = Options { engine: Engine::Inline, scripted: true, ..Options::default() };
    let mut replay = Replay::new(reader, Swarm::launch::<A>(plan, options).unwrap());
    loop {
        match replay.advance().unwrap() {
            Comparison::Matching => {}
            Comparison::Matched => return (findings.reason.unwrap(), played.report),
            Comparison::Differs(difference) => panic!("{difference:?}"),
        }
    }
}

#[test]
fn every_line_of_five_or_six_recovers() {
    assert_eq!(holds::<LineRecovery>(&request(Target::Lines(5..=5))), (1, 43));
    assert_eq!(holds::<LineRecovery>(&request(Target::Lines(6..=6))), (4, 122_742));
}

#[test]
fn lines_with_long_trains_recover() {
    let states = ["oooooooxo", "ooooooooxo", "oooooooooxo"]
        .map(|pattern| holds::<LineRecovery>(&line(pattern)).1);
    assert_eq!(states, [298_337, 587_278, 1_343_082]);
}

#[test]
fn a_line_of_six_survives_any_one_crash_at_rest() {
    assert_eq!(
        holds::<LineRecovery>(&Request { waves: 1, ..request(Target::Lines(6..=6)) }),
        (4, 227_322)
    );
}

#[test]
fn four_survivors_between_two_faults_can_get_stuck() {
    let (reason, report) = violated::<LineRecovery>(&line("xoooox"));
    assert!(reason.contains("there is no leader"), "{reason}");
    assert_eq!(report.verdict, trace::Verdict::Stuck);
    assert!(report.rounds < 40);
}

#[test]
fn the_shapes_form_under_every_sequential_schedule_and_not_under_all() {
    let blobs = request(Target::Blobs(1..=5));
    assert_eq!(holds::<Hexagon>(&blobs), (195, 449_053));
    assert_eq!(holds::<LineFormation>(&blobs), (195, 238_808));
    violated::<Hexagon>(&Request { sequential: Some(false), ..blobs.clone() });
    violated::<LineFormation>(&Request { sequential: Some(false), ..blobs });
}

#[test]
fn too_little_memory_is_never_holds() {
    let (findings, _) =
        checked::<LineRecovery>(&Request { memory_bytes: 1 << 20, ..line("oooxoo") });
    assert_eq!(findings.verdict, Verdict::Incomplete);
    assert!(findings.reason.unwrap().contains("memory"));
}
