//! The count of epochs, against one that asks the scheduler about every particle in every round.

use super::{record, replay, scenario};
use crate::algorithms::LineRecovery;
use crate::model::{Algorithm, Id, Profile};
use crate::runtime::{Engine, Options, Swarm};
use crate::trace::{Report, Round};
use crate::world::IdSet;

fn counting(keys: &str) -> Swarm {
    Swarm::start_with::<LineRecovery>(&scenario(keys), Options::from(Engine::Inline).epochs())
        .unwrap()
}

fn count_by_hand(keys: &str) -> (u64, Report) {
    let plan = scenario(keys).plan(Profile::of::<LineRecovery>()).unwrap();
    let mut swarm = counting(keys);
    let mut bodies = swarm.observe().bodies;
    let records: Vec<Round> = std::iter::from_fn(|| swarm.step().cloned()).collect();
    let (report, mut records) = (swarm.report(), records.into_iter().peekable());
    let number =
        |role: &str| LineRecovery::ROLES.iter().position(|each| each.name == role).unwrap();
    let (mut seen, mut free_from, mut epochs) =
        (vec![false; bodies.len()], vec![0; bodies.len()], 0);
    for round in 1..=report.rounds {
        let record = records.next_if(|record| record.round == round).unwrap_or_default();
        record.crashed.iter().for_each(|&id| bodies[id as usize].crashed = true);
        for stall in &record.stalled {
            for &id in &stall.particles {
                free_from[id as usize] = (round + stall.rounds).max(free_from[id as usize]);
            }
        }
        let living: Vec<Id> =
            bodies.iter().filter(|body| !body.crashed).map(|body| body.id).collect();
        let (mut everyone, mut chosen) = (IdSet::empty(bodies.len()), Vec::new());
        living.iter().for_each(|&id| everyone.insert(id));
        let role = |id: Id| number(bodies[id as usize].role) as u8;
        plan.schedule().next(round..=round, &everyone, &living, role, &mut chosen);
        chosen.iter().for_each(|&id| seen[id as usize] |= free_from[id as usize] <= round);
        if living.iter().all(|&id| seen[id as usize]) {
            seen.fill(false);
            epochs += 1;
        }
        for change in &record.changes {
            bodies[change.id as usize].role = LineRecovery::ROLES[number(&change.role)].name;
        }
    }
    (epochs, report)
}

#[test]
fn epochs_count_the_activations_of_sleepers_too() {
    let disturbances = [
        "",
        "kill = 'leader@rest;any:1@9000'",
        "kill = 'any:2@20..90'; stall = 'any:3@10..60+70;any:2@30..80+9'; max_rounds = 1500",
        "stall = '0@5+4000'; max_rounds = 700",
    ];
    for scheduler in ["sync", "random", "random:0.1", "sequential", "round-robin", "adversary"] {
        for (seed, more) in disturbances.into_iter().cycle().take(8).enumerate() {
            let keys =
                format!("line = 'oooxooooo'; scheduler = '{scheduler}'; seed = {seed}; {more}");
            let (expected, report) = count_by_hand(&keys);
            assert_eq!(report.epochs, Some(expected), "{keys}");
        }
    }
}

#[test]
fn a_replay_counts_them_too() {
    let (recording, report) = record(counting("line = 'ooxooooo'; seed = 1"));
    assert_eq!(replay::<LineRecovery>(recording).epochs, Some(report.epochs.unwrap()));
}

#[test]
fn a_long_wait_is_counted_at_once_or_given_up_with_a_warning() {
    let late = |scheduler: &str| {
        let keys = "line = 'oooooo'; seed = 1; kill = '0@1000000000000'";
        counting(&format!("{keys}; scheduler = '{scheduler}'")).run()
    };
    let sync = late("sync");
    assert_eq!(sync.epochs, Some(sync.rounds));
    assert!(late("round-robin").epochs.unwrap().abs_diff(1_000_000_000_000 / 6) < 1000);
    let random = late("random");
    assert_eq!(random.epochs, None);
    assert!(random.warnings[0].starts_with("epochs were not counted"), "{random:?}");
}
