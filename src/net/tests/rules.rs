//! Algorithms that misbehave on a worker.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::{LONG, scenario, spawn_broker, spawn_broker_with, spawn_worker};
use crate::{
    Algorithm, Assumptions, Cause, Dir, Engine, Goal, NoMessage, Observation, Options, Role, Swarm,
    Turn,
};

/// Everyone counts to five, but at two the seed hangs or panics.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
struct Counter<const HANGS: bool> {
    is_seed: bool,
    count: u8,
}

impl<const HANGS: bool> Algorithm for Counter<HANGS> {
    type Sign = ();
    type Message = NoMessage;
    const NAME: &'static str = "counter";
    const ROLES: &'static [Role] = &[Role::new("counter")];
    const ASSUMES: Assumptions = Assumptions::NONE.seed();

    fn start(is_seed: bool) -> Self {
        Self { is_seed, count: 0 }
    }

    fn activate(&mut self, _: &mut Turn<'_, Self>) {
        if self.is_seed && self.count == 2 {
            assert!(HANGS, "two is too many");
            loop {
                std::thread::park();
            }
        }
        self.count = (self.count + 1).min(5);
    }

    fn show(&self, _: Dir) {}

    fn role(&self) -> &'static str {
        "counter"
    }

    fn goal(_: &Observation) -> Goal {
        Goal::met()
    }
}

#[test]
fn a_rule_that_never_returns_costs_its_worker_which_then_gives_up() {
    let (address, broker) = spawn_broker::<Counter<true>>("oooo", 2, Duration::from_secs(2));
    let workers = [address; 2].map(spawn_worker::<Counter<true>>);
    let report = broker.join().unwrap();
    let [loss] = &report.kills[..] else { panic!("{:?}", report.kills) };
    assert_eq!((loss.round, loss.crash.cause, report.rounds), (4, Cause::WorkerLost, 5));
    assert_eq!(loss.crash.particles, [0, 1]);
    assert!(loss.crash.detail.ends_with("no answer for 2 s, so a rule may be stuck"), "{loss:?}");
    let failures = workers.into_iter().filter_map(|worker| worker.join().unwrap().err());
    let failures: Vec<String> = failures.map(|error| error.to_string()).collect();
    assert_eq!(failures, ["a rule has not returned in round 3, after 4 s"]);
}

#[test]
fn a_panic_kills_one_particle_as_in_one_process() {
    let options = Options::from(Engine::Actors).epochs().positions();
    let (address, broker) = spawn_broker_with::<Counter<false>>("oooo", 1, LONG, options);
    spawn_worker::<Counter<false>>(address).join().unwrap().unwrap();
    let remote = broker.join().unwrap();
    let local = Swarm::start_with::<Counter<false>>(&scenario("oooo"), options).unwrap().run();
    assert_eq!((remote.crashed, &*remote.faults[0].message), (1, "two is too many"));
    assert_eq!((remote.digest, remote.faults), (local.digest, local.faults));
    // The round of the panic ends no epoch, since the seed was not activated in it.
    assert_eq!((remote.rounds, remote.epochs, local.epochs), (5, Some(4), Some(4)));
    assert_eq!(remote.positions.unwrap(), local.positions.unwrap());
}
