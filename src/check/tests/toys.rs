//! Small algorithms that are wrong in each way that the checker knows, and one that only seems so.

use std::sync::{Mutex, MutexGuard, PoisonError, RwLock};

use serde::{Deserialize, Serialize};

use super::*;
use crate::model::{Assumptions, Dir, End, Goal, NoMessage, Observation, Orientation, Role, Turn};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Deadlocks,
    Livelocks,
    SpinsWhileWaiting,
    Races,
    Collides,
    Panics,
    WalksAway,
    NeedsACompass,
}

/// What `Toy` is at present. A type for each would compile the whole checker eight times over.
static KIND: RwLock<Kind> = RwLock::new(Kind::Deadlocks);

/// Makes `Toy` behave as `kind`, and keeps the other tests waiting.
fn toy(kind: Kind) -> MutexGuard<'static, ()> {
    static TURN: Mutex<()> = Mutex::new(());
    let turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
    *KIND.write().unwrap() = kind;
    turn
}

/// The goal is exactly one `done` particle.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
struct Toy {
    seed: bool,
    done: bool,
    bit: bool,
}

impl Algorithm for Toy {
    type Sign = Self;
    type Message = NoMessage;
    const NAME: &'static str = "toy";
    const ROLES: &'static [Role] = &[Role::new("busy"), Role::new("done")];
    const ASSUMES: Assumptions = Assumptions::NONE.seed();
    const REFRAME: Option<fn(Self, Orientation) -> Self> = Some(|state, _| state);

    fn start(seed: bool) -> Self {
        Self { seed, done: false, bit: false }
    }

    fn activate(&mut self, me: &mut Turn<'_, Self>) {
        let kind = *KIND.read().unwrap();
        let Some((port, other)) = me
            .peers()
            .next()
            .map(|(port, peer)| (port, peer.sign))
            .or((kind == Kind::WalksAway).then_some((Dir::new(0).into(), *self)))
        else {
            return;
        };
        match kind {
            Kind::Deadlocks => self.done |= other.done,
            // Alone it finishes. Two that always step together never do.
            Kind::Livelocks if self.done || other.done => {}
            Kind::Livelocks if self.bit == other.bit => self.bit = !self.bit,
            Kind::Livelocks => self.done = self.seed,
            Kind::SpinsWhileWaiting if self.seed => self.done = true,
            Kind::SpinsWhileWaiting => self.bit ^= !other.done,
            Kind::Races => self.done |= !other.done,
            Kind::Collides => me.expand(port.dir),
            Kind::Panics => assert!(self.seed, "not the seed"),
            Kind::WalksAway if me.is_expanded() => me.contract_to(End::Head),
            Kind::WalksAway => me.expand(Dir::new(0)),
            Kind::NeedsACompass => self.done |= self.seed && port.dir != Dir::new(4),
        }
    }

    fn show(&self, _: Dir) -> Self {
        *self
    }

    fn role(&self) -> &'static str {
        if self.done { "done" } else { "busy" }
    }

    fn goal(swarm: &Observation) -> Goal {
        match swarm.with_role("done").count() {
            1 => Goal::met(),
            count => Goal::missed(format!("{count} are done")),
        }
    }
}

fn sequential(pattern: &str) -> Request {
    Request { sequential: Some(true), ..line(pattern) }
}

#[test]
fn a_deadlock_is_caught() {
    let _turn = toy(Kind::Deadlocks);
    let (reason, report) = violated::<Toy>(&line("oo"));
    assert!(reason.contains("0 are done"));
    assert_eq!((report.verdict, report.rounds), (trace::Verdict::Stuck, 0));
}

#[test]
fn a_fair_livelock_is_caught_with_or_without_reductions() {
    let _turn = toy(Kind::Livelocks);
    for plain in [false, true] {
        let (reason, report) = violated::<Toy>(&Request { plain, ..line("oo") });
        assert!(reason.contains("for ever"), "{reason}");
        assert_eq!(report.verdict, trace::Verdict::RoundLimit);
    }
    holds::<Toy>(&sequential("oo"));
}

#[test]
fn a_cycle_that_starves_someone_is_no_violation() {
    let _turn = toy(Kind::SpinsWhileWaiting);
    holds::<Toy>(&line("oo"));
    holds::<Toy>(&Request { plain: true, ..line("oo") });
    // The third never sees the seed, and spins beside one that has nothing left to do.
    assert!(
        violated::<Toy>(&Request { orientations: Some("3,3,3".to_owned()), ..line("ooo") })
            .0
            .contains("for ever")
    );
}

#[test]
fn a_missed_goal_that_needs_two_at_once_is_caught() {
    let _turn = toy(Kind::Races);
    assert!(violated::<Toy>(&line("oo")).0.contains("2 are done"));
    holds::<Toy>(&sequential("oo"));
}

#[test]
fn illegal_actions_and_panics_are_caught() {
    let turn = toy(Kind::Collides);
    let (reason, report) = violated::<Toy>(&line("oo"));
    assert!(reason.contains("occupied"));
    assert_eq!(report.verdict, trace::Verdict::IllegalAction);

    drop(turn);
    let _turn = toy(Kind::Panics);
    let (reason, report) = violated::<Toy>(&line("oo"));
    assert!(reason.contains("not the seed"));
    assert_eq!(report.faults[0].particle, 1);
}

#[test]
fn what_cannot_be_settled_is_incomplete() {
    let turn = toy(Kind::WalksAway);
    let (findings, _) = checked::<Toy>(&Request { plain: true, ..line("o") });
    assert!(
        findings.verdict == Verdict::Incomplete
            && findings.reason.unwrap().contains("walk far away")
    );
    // Its `REFRAME` is a false promise, and the plain search finds the bad orientation.
    drop(turn);
    let _turn = toy(Kind::NeedsACompass);
    assert_eq!(checked::<Toy>(&line("oo")).0.verdict, Verdict::Incomplete);
    violated::<Toy>(&Request { plain: true, ..line("oo") });
}
