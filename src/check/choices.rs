//! What one particle can do if it is activated: a choice for each way that its orientations differ.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::tokens::{FrameSet, Token, members, only, reframed};
use crate::model::{
    Action, Algorithm, Cell, Dice, Id, Move, Orientation, Port, View, panic_message,
};
use crate::world::World;

pub(super) struct Choice<A: Algorithm> {
    /// The orientations under which it happens.
    pub(super) frames: FrameSet,
    /// The next state and the action, in the token's frame; or the message of a panic.
    pub(super) deed: Result<(A, Action<A>), String>,
}

/// Empty for an idle particle; `None` if it is idle under only some of its orientations.
pub(super) type Choices<A> = Option<Rc<[Choice<A>]>>;

type Situation<A> = (Cell<A>, FrameSet, Orientation, View<A>);

/// Few different situations occur, so the rules run once for each.
pub(super) struct Memo<A: Algorithm>(FxHashMap<Situation<A>, Choices<A>>);

impl<A: Algorithm> Memo<A> {
    pub(super) fn new() -> Self {
        Self(FxHashMap::default())
    }

    pub(super) fn bytes(&self) -> usize {
        self.0.capacity() * (size_of::<Situation<A>>() + size_of::<Choice<A>>())
    }

    pub(super) fn choices(&mut self, world: &World<A>, id: Id, token: &Token<A>) -> Choices<A> {
        let situation = (token.cell, token.frames, token.orientation, world.view(id));
        self.0.entry(situation).or_insert_with(|| work_out(world, id, token)).clone()
    }
}

fn work_out<A: Algorithm>(world: &World<A>, id: Id, token: &Token<A>) -> Choices<A> {
    let (mut choices, mut is_ever_idle) = (Vec::<Choice<A>>::new(), false);
    for frame in members(token.frames) {
        let to_token = frame.then(token.orientation.inverse());
        let mut cell = reframed(token.cell, to_token.inverse());
        let view = world.view_as(id, frame);
        let deed = match catch_unwind(AssertUnwindSafe(|| cell.activate(&view, Dice::default()))) {
            Ok(Some(action)) => Ok(restate(cell, action, to_token)),
            Ok(None) => {
                is_ever_idle = true;
                continue;
            }
            Err(payload) => Err(panic_message(&*payload)),
        };
        match choices.iter_mut().find(|choice| choice.deed == deed) {
            Some(same) => same.frames |= only(frame),
            None => choices.push(Choice { frames: only(frame), deed }),
        }
    }
    (choices.is_empty() || !is_ever_idle).then(|| choices.into())
}

fn restate<A: Algorithm>(cell: Cell<A>, mut action: Action<A>, by: Orientation) -> (A, Action<A>) {
    let cell = reframed(cell, by);
    let turn = |port: Port| Port { dir: by.apply(port.dir), ..port };
    action.face = cell.face();
    action.writes.iter_mut().for_each(|write| write.port = turn(write.port));
    action.writes.sort_by_key(|write| (write.port.end as u8, write.port.dir, write.message));
    action.movement = action.movement.map(|movement| match movement {
        Move::Expand(dir) => Move::Expand(by.apply(dir)),
        Move::Push(dir) => Move::Push(by.apply(dir)),
        Move::Pull(port) => Move::Pull(turn(port)),
        Move::ContractTo(end) => Move::ContractTo(end),
    });
    (cell.state, action)
}
