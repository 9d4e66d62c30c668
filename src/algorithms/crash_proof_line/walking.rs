//! How walkers move: with the right hand on a wall made of the row and the dead.
//!
//! They wait for the living and never overtake, so the two lanes and the turns at the ends are one
//! ring with a fixed order.

use super::errands::{self, Next};
use super::me::{Me, Rules};
use super::state::{Errand, State, Walk};
use crate::model::Dir;

pub(super) fn walker(me: &mut Me<impl Rules>, walk: Walk, errand: Errand) -> State {
    if let Some(step) = me.step_under_way() {
        return arrive(me, walk, errand, step);
    }
    match walk.height {
        Walk::ROW => step_out(me, walk, errand),
        Walk::LANE => match errands::on_lane(me, walk, errand) {
            (errand, Next::WalkOn) => follow_wall(me, walk, errand),
            (errand, Next::Wait) => State::Walker { walk, errand },
            (errand, Next::EnterRow) => enter_row(me, walk, errand),
        },
        _ => follow_wall(me, walk, errand),
    }
}

fn arrive(me: &mut Me<impl Rules>, from: Walk, errand: Errand, step: Dir) -> State {
    me.end_step();
    let leftward = (0..6).position(|by| from.ahead.turned(by) == step);
    let height = match leftward {
        Some(1 | 2) => from.height.saturating_add(1),
        Some(4 | 5) => from.height.saturating_sub(1),
        _ => from.height,
    };
    let aim = if from.height == Walk::ROW { from.ahead } else { step.turned(-1) };
    let walk = Walk { height, aim, ..from };
    match (from.height, height) {
        (Walk::ROW, Walk::ROW) => State::Walker { walk: from, errand },
        (_, Walk::ROW) => errands::entered_row(me, walk.ahead, errand),
        _ => State::Walker { walk, errand: errands::stepped(me, walk, errand) },
    }
}

/// Waits for a walker that is crossing the row there. One that heads the same way needs this lane.
fn enter_row(me: &mut Me<impl Rules>, walk: Walk, errand: Errand) -> State {
    if me.is_empty(walk.front()) {
        me.begin_step(walk.front());
    } else if me.is_body(walk.front()) || wants_lane(me.neighbour(walk.front()), walk.ahead) {
        return follow_wall(me, walk, errand);
    }
    State::Walker { walk, errand }
}

fn wants_lane(other: Option<State>, ahead: Dir) -> bool {
    other.and_then(State::axis) == Some(ahead)
}

/// From the row to the lane on its left, backwards if it can.
fn step_out(me: &mut Me<impl Rules>, walk: Walk, errand: Errand) -> State {
    if me.is_walled(walk.ahead) {
        return slide(me, walk, errand);
    }
    let [forward, backward] = [1, 2].map(|by| walk.ahead.turned(by));
    if me.is_empty(backward) {
        me.begin_step(backward);
    } else if me.is_empty(forward) && (me.is_dead(backward) || may_cut_in(errand)) {
        me.begin_step(forward);
    }
    State::Walker { walk, errand }
}

/// Along the row to a way out: backwards, then forwards, and failing that to the other lane.
fn slide(me: &mut Me<impl Rules>, walk: Walk, errand: Errand) -> State {
    let behind = walk.ahead.opposite();
    if me.is_empty(walk.aim) {
        me.begin_step(walk.aim);
    } else if walk.aim == behind && may_cut_in(errand) && me.is_empty(walk.ahead) {
        return State::Walker { walk: Walk { aim: walk.ahead, ..walk }, errand };
    } else if !me.is_walled(behind) || me.is_empty(behind) || me.is_empty(walk.ahead) {
        let errand = Errand::circling(errand.belief(), me.margins());
        return State::Walker { walk: Walk::in_row(behind), errand };
    }
    State::Walker { walk, errand }
}

/// A runner must stay behind whoever released it.
fn may_cut_in(errand: Errand) -> bool {
    !matches!(errand, Errand::Runner { .. })
}

fn follow_wall(me: &mut Me<impl Rules>, walk: Walk, errand: Errand) -> State {
    let Some(aim) = open_ways(me, walk, walk.aim).next() else {
        return State::Walker { walk, errand };
    };
    let (aim, errand) = match me.is_empty(aim) {
        true => (aim, errand),
        false => stand_in(me, walk, aim).unwrap_or((aim, errand)),
    };
    if me.is_empty(aim) {
        me.begin_step(aim);
    }
    State::Walker { walk: Walk { aim, ..walk }, errand }
}

/// The directions that are not wall, from `first` round to the left.
fn open_ways<A: Rules>(me: &Me<A>, walk: Walk, first: Dir) -> impl Iterator<Item = Dir> {
    let is_row = move |dir| walk.height == Walk::LANE && [walk.back(), walk.front()].contains(&dir);
    (0..6).map(move |by| first.turned(by)).filter(move |&dir| !is_row(dir) && !me.is_dead(dir))
}

/// The wall passes twice through the mouth of a pocket, where walkers could wait for each other in
/// a circle. So a blocked walker takes on the aim and errand of one that waits for its node, if that
/// would go on another way.
fn stand_in(me: &Me<impl Rules>, walk: Walk, blocked: Dir) -> Option<(Dir, Errand)> {
    let (dir, errand) =
        open_ways(me, walk, blocked).find_map(|dir| match me.neighbour(dir)? {
            State::Walker { walk: theirs, errand } if me.is_contracted(dir) => {
                (theirs.height > Walk::ROW && theirs.aim == dir.opposite()).then_some((dir, errand))
            }
            _ => None,
        })?;
    let aim = open_ways(me, walk, dir.turned(1)).next()?;
    (aim != blocked).then_some((aim, errand))
}
