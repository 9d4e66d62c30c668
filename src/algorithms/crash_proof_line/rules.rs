//! One activation: each role has one function, which gives the particle's next state.

use super::belief::Belief;
use super::me::{Me, Rules};
use super::state::State;
use super::{errands, line, row, walking};

pub(super) fn activate(me: &mut Me<impl Rules>, state: State) -> State {
    if me.take_release()
        && let State::Post { belief: Belief::Agreed(plan), .. } = state
    {
        return errands::runner(me, plan);
    }
    match state {
        State::New => line::new(me),
        State::Voter { axis, vote } => line::voter(me, axis, vote),
        State::Member { plan, .. } => line::member(me, plan),
        State::Post { axis, belief, tenure } => row::post(me, axis, belief, tenure),
        State::Leaving { ahead, belief, next_is_spare } => {
            row::leaving(me, ahead, belief, next_is_spare)
        }
        State::Walker { walk, errand } => walking::walker(me, walk, errand),
    }
}
