//! What walkers do about the row: as they come to a node of the lane, stand there, and leave it
//! for the row.
//!
//! Heralds, runners and settlers are the conveyor. A runner has turned west of every post, so it
//! may ignore gaps. It releases the first post that it meets, and from then on is a settler, which
//! stays ahead of every release and so sees only short holes until the row ends.

use super::agreement;
use super::belief::{Belief, Guess, Plan};
use super::me::{Me, Rules};
use super::range::{Range, Reach};
use super::state::{Errand, Pass, State, Tenure, Walk};
use crate::model::Dir;

pub(super) enum Next {
    WalkOn,
    Wait,
    /// At the front node.
    EnterRow,
}

/// Counts the node outside the row that it has just reached.
pub(super) fn stepped(me: &Me<impl Rules>, walk: Walk, mut errand: Errand) -> Errand {
    let margins = me.margins();
    if walk.height > Walk::LANE {
        if let Errand::Scout { range, .. } | Errand::Herald { range, .. } = &mut errand {
            *range = range.stepped();
        }
        return errand;
    }
    let is_beside_body = me.is_body(walk.back()) || me.is_body(walk.front());
    let count_down = |left: u16, full| if is_beside_body { full } else { left.saturating_sub(1) };
    match &mut errand {
        Errand::Scout { range, .. } | Errand::Herald { range, .. } => {
            *range = if is_beside_body { range.beside_body(margins) } else { range.in_gap() };
        }
        Errand::Runner { plan, .. } if plan.crowd => {}
        Errand::Runner { left, .. } => *left = count_down(*left, margins.give_up),
        Errand::Settler { left, .. } => *left = count_down(*left, margins.settle),
    }
    match (&mut errand, me.neighbour(walk.front())) {
        (
            Errand::Scout { pass: Pass::Trial { pillars, .. }, .. },
            Some(State::Post { tenure: Tenure::Pillar, .. }),
        ) => *pillars = margins.crowd.min(*pillars + 1),
        (Errand::Settler { plan, passed, .. }, Some(State::Member { .. })) => {
            *passed = margins.crowd.min(*passed + 1);
            plan.crowd |= *passed == margins.crowd;
        }
        _ => {}
    }
    errand
}

pub(super) fn on_lane(me: &mut Me<impl Rules>, walk: Walk, mut errand: Errand) -> (Errand, Next) {
    for dir in [walk.back(), walk.front()] {
        let Some(other) = me.neighbour(dir) else { continue };
        if other.is_settled() {
            errand = listen(me, walk.ahead, reassured(me, errand), other);
        }
        if must_wait(me, errand, dir, other) {
            return (errand, Next::Wait);
        }
        if let Errand::Runner { plan, .. } = errand
            && other.is_settled()
        {
            if matches!(other, State::Post { .. }) {
                me.release(dir);
            }
            errand = settler(me, plan);
        }
    }
    (errand, if has_arrived(me, walk, errand) { Next::EnterRow } else { Next::WalkOn })
}

/// What becomes of a walker that has come down from the lane on which it went `ahead`.
pub(super) fn entered_row(me: &mut Me<impl Rules>, ahead: Dir, errand: Errand) -> State {
    let margins = me.margins();
    let back = ahead.opposite();
    let errand = match errand {
        Errand::Settler { plan, .. } => return State::Member { plan, leads: false },
        Errand::Scout { range, .. } if !range.is_spent() => {
            let tenure = Tenure::Volunteer { idle: 0 };
            return State::Post { axis: ahead, belief: errand.belief(), tenure };
        }
        Errand::Scout { guess, pass, range } => agreement::turned(me, back, guess, pass, range),
        Errand::Herald { plan, .. } if plan.east == back => return runner(me, plan),
        Errand::Herald { plan, range } => {
            Errand::Herald { plan, range: range.turned(margins, Reach::Usual) }
        }
        // Whoever it was running to has died, and others may never have heard the plan.
        Errand::Runner { plan, .. } => Errand::Scout {
            guess: Some(Guess { east: plan.east, rank: 0 }),
            pass: Pass::Search { back: false },
            range: Range::homing(margins),
        },
    };
    State::Walker { walk: Walk::in_row(back), errand }
}

/// A runner that is still in the row.
pub(super) fn runner(me: &Me<impl Rules>, plan: Plan) -> State {
    let errand = Errand::Runner { plan, left: me.margins().give_up };
    State::Walker { walk: Walk::in_row(plan.east), errand }
}

fn settler(me: &Me<impl Rules>, plan: Plan) -> Errand {
    Errand::Settler { plan, left: me.margins().settle, passed: 0 }
}

/// A particle may have settled beside it since it came.
fn reassured(me: &Me<impl Rules>, mut errand: Errand) -> Errand {
    match &mut errand {
        Errand::Scout { range, .. } | Errand::Herald { range, .. } => {
            *range = range.found(me.margins());
        }
        Errand::Runner { .. } => {}
        Errand::Settler { left, .. } => *left = me.margins().settle,
    }
    errand
}

/// Walkers listen to the settled alone. So the plan is in every post before any is released.
fn listen(me: &mut Me<impl Rules>, ahead: Dir, mut errand: Errand, other: State) -> Errand {
    let heard = other.belief();
    match (&mut errand, heard) {
        (Errand::Scout { range, .. }, Belief::Agreed(plan)) => {
            // A crowd has more scouts than it needs runners, and its line takes long to grow.
            let is_surplus =
                plan.crowd && ahead == plan.east && !other.is_calm() && me.below(4) > 0;
            return if is_surplus {
                settler(me, plan)
            } else {
                Errand::Herald { plan, range: *range }
            };
        }
        (Errand::Scout { guess, pass, .. }, _) => {
            if let State::Post { tenure, .. } = other {
                agreement::meet_post(me, guess, pass, heard, tenure);
            }
        }
        (
            Errand::Herald { plan, .. }
            | Errand::Runner { plan, .. }
            | Errand::Settler { plan, .. },
            Belief::Agreed(theirs),
        ) => {
            if plan.east != theirs.east {
                return Errand::circling(heard, Range::inland(me.margins()));
            }
            *plan = plan.hearing(theirs);
        }
        _ => {}
    }
    errand
}

/// Whether `other`, which is in the row in `dir`, has to act before this walker may pass it.
fn must_wait(me: &Me<impl Rules>, errand: Errand, dir: Dir, other: State) -> bool {
    let lacks_plan = errand.belief().plan().is_some() && other.belief().plan().is_none();
    match (other, errand) {
        (State::New | State::Voter { .. }, _) => true,
        (State::Post { .. }, Errand::Scout { pass: Pass::Verdict { .. }, .. }) => true,
        (State::Post { belief, .. }, Errand::Scout { .. }) => belief != errand.belief(),
        (State::Post { .. }, _) => lacks_plan || me.is_being_released(dir),
        (State::Leaving { .. }, _) => lacks_plan && me.is_contracted(dir),
        (State::Member { .. } | State::Walker { .. }, _) => false,
    }
}

fn has_arrived(me: &mut Me<impl Rules>, walk: Walk, errand: Errand) -> bool {
    match errand {
        Errand::Scout { pass: Pass::Lonely { met }, range, .. } if range.met() >= met => {
            range.is_spent() || me.is_dead(walk.back()) && me.is_empty(walk.front())
        }
        Errand::Scout { range, .. } => range.is_spent(),
        // One that is going east takes a hole back. Not always the first: its far side may be walled.
        Errand::Herald { plan, range } => {
            range.is_spent() || walk.ahead == plan.east && me.is_empty(walk.front()) && me.flip()
        }
        Errand::Runner { plan, left } => left == 0 && !plan.crowd,
        Errand::Settler { left, .. } => {
            left == 0 || matches!(me.neighbour(walk.back()), Some(State::Member { .. }))
        }
    }
}
