//! Algorithms from outside the crate, and what happens when their rules go wrong.

use amoebot::*;
use serde::{Deserialize, Serialize};

use crate::support::*;

const PANICS_WHILE_PULLED: u8 = 0;
const MOVES_TWICE: u8 = 1;
const TOSSES: u8 = 2;
const TOSSES_UNDECLARED: u8 = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
struct Toy<const KIND: u8> {
    seed: bool,
    done: bool,
}

impl<const KIND: u8> Algorithm for Toy<KIND> {
    type Sign = ();
    type Message = NoMessage;
    const NAME: &'static str = "toy";
    const ROLES: &'static [Role] = &[Role::new("busy"), Role::new("done")];
    const ASSUMES: Assumptions =
        if KIND == TOSSES { Assumptions::NONE.coins() } else { Assumptions::NONE.seed() };

    fn start(seed: bool) -> Self {
        Self { seed, done: false }
    }

    fn activate(&mut self, me: &mut Turn<'_, Self>) {
        let (east, west) = (Dir::new(0), Dir::new(3));
        match KIND {
            _ if self.done => {}
            PANICS_WHILE_PULLED if !self.seed => {
                assert!(me.look(west).peer().is_none_or(Peer::is_contracted), "do not pull")
            }
            PANICS_WHILE_PULLED if me.is_expanded() => {
                me.pull(Port::tail(east));
                self.done = true;
            }
            PANICS_WHILE_PULLED => me.expand(west),
            MOVES_TWICE if self.seed => {}
            MOVES_TWICE => [1, 2].into_iter().for_each(|dir| me.expand(Dir::new(dir))),
            _ => self.done = me.flip() && me.flip(),
        }
    }

    fn show(&self, _: Dir) {}

    fn role(&self) -> &'static str {
        if self.done { "done" } else { "busy" }
    }

    fn goal(swarm: &Observation) -> Goal {
        if swarm.with_role("busy").count() == 0 {
            Goal::met()
        } else {
            Goal::missed("some are busy")
        }
    }
}

const PAIR: &str = "particles=2 orientations=aligned scheduler=sync seed=1";

#[test]
fn a_task_that_dies_in_a_handover_is_pulled_and_dead_from_the_next_round() {
    let report = on_both_engines::<Toy<PANICS_WHILE_PULLED>>(PAIR);
    let [fault] = &report.faults[..] else { panic!("{report:?}") };
    assert_eq!(
        (fault.kind, fault.particle, fault.round, fault.message.as_str()),
        (FaultKind::Panic, 1, 2, "do not pull")
    );
    assert_eq!((report.verdict, report.crashed, report.kills.len()), (Verdict::Solved, 1, 0));

    let mut swarm =
        Swarm::start::<Toy<PANICS_WHILE_PULLED>>(&scenario(PAIR), Engine::Actors).unwrap();
    let all = rounds(&mut swarm);
    assert_eq!(
        (&all[1].acted[..], &all[1].silent[0].particles[..], &all[2].crashed[..]),
        (&[0][..], &[1][..], &[1][..])
    );
    let body = swarm.inspect(1).unwrap();
    assert_eq!((body.crashed, body.head, body.tail), (true, Node::new(0, 0), Node::new(1, 0)));
}

#[test]
fn an_illegal_action_ends_the_run_and_names_particle_round_and_rule() {
    let report = on_both_engines::<Toy<MOVES_TWICE>>(PAIR);
    assert_eq!(report.verdict, Verdict::IllegalAction);
    assert_eq!(
        report.reason.unwrap(),
        "particle 1 acts illegally in round 1: it moves twice in one activation"
    );
    assert!(
        on_both_engines::<Toy<TOSSES_UNDECLARED>>(PAIR)
            .reason
            .unwrap()
            .contains("Assumptions::coins")
    );
}

#[test]
fn coins_are_private_fair_and_keep_a_particle_awake() {
    let keys = "particles=4000 scheduler=sync seed=1";
    let report = on_both_engines::<Toy<TOSSES>>(keys);
    assert_eq!(report.verdict, Verdict::Solved);
    // Two heads in a row take four turns on average.
    assert!(report.activations.abs_diff(16_000) < 800, "{}", report.activations);
    assert_ne!(report.digest, start::<Toy<TOSSES>>(&format!("{keys} seed=2")).run().digest);
}

#[test]
fn a_scenario_for_another_algorithm_is_refused() {
    let error =
        Swarm::start::<Toy<TOSSES>>(&scenario("particles=3 algorithm=hexagon"), Engine::Inline)
            .unwrap_err();
    assert!(error.to_string().contains("expected one of: toy"), "{error}");
}
