//! Runs the rules for one turn, down every side of every draw.

use std::panic::{AssertUnwindSafe, catch_unwind};

use super::tokens::in_grid_frame;
use crate::check::budget::{MAX_BRANCHES, Shortfall};
use crate::check::laws::Law;
use crate::model::{
    Action, Algorithm, Cell, Coins, Dice, Move, Orientation, Port, Script, View, panic_message,
};

/// One way that a turn can go.
#[derive(PartialEq, Eq)]
pub(super) struct Deed<A: Algorithm> {
    /// The next state and the action, or the message of a panic.
    pub(super) result: Result<(A, Action<A>), String>,
    /// How the draws fall for it.
    pub(super) coins: Vec<u32>,
}

/// A deed for each way that the draws can fall, and none for an idle particle.
pub(super) fn deeds<A: Algorithm>(
    cell: Cell<A>,
    view: &View<A>,
) -> Result<Vec<Deed<A>>, Shortfall> {
    let mut all = Vec::new();
    each_deed(cell, view, |deed| all.push(deed)).map(|()| all)
}

/// Whether [`deeds`] would give `expected`.
#[inline]
pub(super) fn has_deeds<A: Algorithm>(
    cell: Cell<A>,
    view: &View<A>,
    expected: &[Deed<A>],
) -> Result<bool, Shortfall> {
    let (mut expected, mut agrees) = (expected.iter(), true);
    each_deed(cell, view, |deed| agrees &= expected.next() == Some(&deed))?;
    Ok(agrees && expected.next().is_none())
}

#[inline]
fn each_deed<A: Algorithm>(
    cell: Cell<A>,
    view: &View<A>,
    mut visit: impl FnMut(Deed<A>),
) -> Result<(), Shortfall> {
    let mut script = Script::default();
    for _ in 0..MAX_BRANCHES {
        // An undeclared draw is illegal however it falls.
        let coins: Coins<'_> =
            if A::ASSUMES.coins { (&mut script).into() } else { Dice::default().into() };
        let mut next = cell;
        let result = match catch_unwind(AssertUnwindSafe(|| next.activate(view, coins))) {
            Ok(None) => return Ok(()),
            Ok(Some(action)) => Ok((next.state, action)),
            Err(payload) => Err(panic_message(&*payload)),
        };
        visit(Deed { result, coins: script.outcomes().to_vec() });
        if script.is_overrun() {
            break;
        }
        if !script.advance() {
            return Ok(());
        }
    }
    Err(Shortfall::TooManyDraws)
}

impl<A: Algorithm> Deed<A> {
    /// Restates the deed of a particle with orientation `frame` in the grid's directions.
    pub(super) fn turn_to_grid(&mut self, frame: Orientation) -> Result<(), Law> {
        let Ok((state, action)) = &mut self.result else { return Ok(()) };
        let cell = in_grid_frame(Cell { state: *state, mail: action.face.mail }, frame)?;
        let turn = |port: Port| Port { dir: frame.apply(port.dir), ..port };
        (*state, action.face) = (cell.state, cell.face());
        action.writes.iter_mut().for_each(|write| write.port = turn(write.port));
        action.writes.sort_by_key(|write| (write.port.end as u8, write.port.dir, write.message));
        action.movement = action.movement.map(|movement| match movement {
            Move::Expand(dir) => Move::Expand(frame.apply(dir)),
            Move::Push(dir) => Move::Push(frame.apply(dir)),
            Move::Pull(port) => Move::Pull(turn(port)),
            Move::ContractTo(end) => Move::ContractTo(end),
        });
        Ok(())
    }

    pub(super) fn is_among(&self, others: &[Self]) -> bool {
        others.iter().any(|other| other.result == self.result)
    }
}
