mod epochs;
mod losses;
mod scripts;

use super::*;
use crate::algorithms::{Hexagon, LineRecovery};
use crate::model::{Algorithm, Cell, Dice, Id, Profile};
use crate::scenario::Scenario;
use crate::trace::{Reader, Report, Writer};
use crate::world::{IdSet, Outcome};

fn scenario(keys: &str) -> Scenario {
    Scenario::from_toml(&keys.replace("; ", "\n")).unwrap()
}

fn record(mut swarm: Swarm) -> (Vec<u8>, Report) {
    let mut writer = Writer::new(Vec::new(), swarm.header()).unwrap();
    while let Some(round) = swarm.step() {
        writer.round(round).unwrap();
    }
    let report = swarm.report();
    (writer.finish(&report).unwrap(), report)
}

/// The report of a replay, which has to match.
#[track_caller]
fn replay<A: Algorithm>(recording: Vec<u8>) -> Report {
    let reader = Reader::new("a test".to_owned(), std::io::Cursor::new(recording)).unwrap();
    let scenario = Scenario::from_json(&reader.header.scenario).unwrap();
    let swarm = Swarm::start_with::<A>(&scenario, Options::replaying(&reader.header)).unwrap();
    let mut replay = Replay::new(reader, swarm);
    loop {
        match replay.advance().unwrap() {
            Comparison::Matching => {}
            Comparison::Matched => return replay.swarm.report(),
            Comparison::Differs(difference) => panic!("{difference:?} in {scenario:?}"),
        }
    }
}

/// Plays every round with everyone awake, and holds each against the real run.
fn compare_with_sleepless<A: Algorithm>(scenario: &Scenario) {
    let plan = scenario.plan(Profile::of::<A>()).unwrap();
    let mut swarm = Swarm::start::<A>(scenario, Engine::Inline).unwrap();
    let real: Vec<_> = std::iter::from_fn(|| swarm.step().cloned()).collect();
    let last = real.last().unwrap().round;

    let mut world = stage::starting_world::<A>(&plan);
    let mut cells: Vec<Cell<A>> = (0..plan.particles() as Id).map(Cell::start).collect();
    let schedule = plan.schedule();
    let (mut real, mut outcome) = (real.iter().peekable(), Outcome::default());
    for round in 1..=last + 500 {
        let expected = real.next_if(|record| record.round == round).cloned().unwrap_or_default();
        expected.crashed.iter().for_each(|&id| world.crash(id));
        let correct: Vec<Id> = world.observe(false).correct().map(|body| body.id).collect();
        let (mut everyone, mut chosen) = (IdSet::empty(cells.len()), Vec::new());
        correct.iter().for_each(|&id| everyone.insert(id));
        schedule.next(
            round..=round,
            &everyone,
            &correct,
            |id| world.occupant(id).face.role,
            &mut chosen,
        );

        let activate = |id: Id| {
            cells[id as usize].mail = world.occupant(id).face.mail;
            Some((id, cells[id as usize].activate(&world.view(id), Dice::default())?))
        };
        let actions: Vec<_> = chosen.into_iter().filter_map(activate).collect();
        let mut actions: Vec<_> = actions.iter().map(|(id, action)| (*id, action)).collect();
        world.settle(&mut actions, |rivals| schedule.winner(round, rivals), &mut outcome).unwrap();
        assert_eq!(
            actions.iter().map(|&(id, _)| id).collect::<Vec<_>>(),
            expected.acted,
            "round {round} of {scenario:?}"
        );
        assert_eq!(outcome.conflicts, expected.conflicts);
    }
    assert_eq!(world.observe(false).bodies, swarm.observe().bodies);
}

#[test]
fn sleeping_changes_no_run() {
    for scheduler in ["sync", "random", "random:0.1", "sequential", "round-robin", "adversary"] {
        for seed in 0..8 {
            let common = format!("scheduler = '{scheduler}'; seed = {seed}");
            compare_with_sleepless::<LineRecovery>(&scenario(&format!(
                "particles = 14; fault_rate = 0.2; kill = 'any:1@rest'; {common}"
            )));
            compare_with_sleepless::<Hexagon>(&scenario(&format!(
                "blob = 15; hole_rate = 0.3; {common}"
            )));
        }
    }
}

#[test]
fn a_killed_task_is_really_gone() {
    let mut swarm =
        Swarm::start::<LineRecovery>(&scenario("line = 'ooxoooooxo'; seed = 1"), Engine::Actors)
            .unwrap();
    let broker = 1;
    let living_tasks =
        |swarm: &Swarm| swarm.executor.0.as_ref().unwrap().metrics().num_alive_tasks();
    assert_eq!(living_tasks(&swarm), broker + 8);
    swarm.run();
    assert!(swarm.inspect(4).unwrap().state.is_some());

    swarm.kill(4).unwrap();
    assert_eq!(swarm.step().unwrap().crashed, [4]);
    assert_eq!(living_tasks(&swarm), broker + 7);
    assert_eq!(swarm.inspect(4).unwrap().state, None);
}
