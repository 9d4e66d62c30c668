//! What walkers do about the row: as they come to a node of the lane, stand there, and leave it
//! for the row.
//!
//! Heralds, runners and settlers are the conveyor. A runner has turned west of every post, so it
//! may ignore gaps. It releases the first post that it meets, and from then on is a settler, which
//! stays ahead of every release and so sees only short holes until the row ends.

use super::agreement;
use super::belief::{Belief, Plan};
use super::me::{Me, Rules};
use super::range::Range;
use super::state::{Errand, Pass, State, Tenure, Walk};
use crate::model::Dir;

pub(super) enum Next {
    WalkOn,
    Wait,
    /// At the front node.
    EnterRow,
}

/// Counts the lane node that it has just reached.
pub(super) fn stepped(me: &Me<impl Rules>, walk: Walk, errand: Errand) -> Errand {
    let margins = me.margins();
    let count = |range: Range| range.stepped(margins, is_beside_body(me, walk));
    let front = me.neighbour(walk.front());
    match errand {
        Errand::Scout { guess, mut pass, range } => {
            if let Pass::Trial { pillars, .. } = &mut pass
                && let Some(State::Post { tenure: Tenure::Pillar, .. }) = front
            {
                *pillars = margins.crowd.min(*pillars + 1);
            }
            Errand::Scout { guess, pass, range: count(range) }
        }
        Errand::Herald { plan, range } => Errand::Herald { plan, range: count(range) },
        Errand::Runner { plan, .. } if plan.crowd => errand,
        Errand::Runner { plan, left } => Errand::Runner { plan, left: left.saturating_sub(1) },
        Errand::Settler { plan, left, passed } => {
            let is_member = matches!(front, Some(State::Member { .. }));
            let passed = margins.crowd.min(passed + u8::from(is_member));
            let plan = Plan { crowd: plan.crowd || passed == margins.crowd, ..plan };
            Errand::Settler { plan, left: left.saturating_sub(1), passed }
        }
    }
}

pub(super) fn on_lane(me: &mut Me<impl Rules>, walk: Walk, mut errand: Errand) -> (Errand, Next) {
    if is_beside_body(me, walk) {
        errand = beside_body(me, errand);
    }
    for dir in [walk.back(), walk.front()] {
        let Some(other) = me.neighbour(dir) else { continue };
        if other.is_settled() {
            errand = listen(me, errand, other.belief());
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
            errand = Errand::Settler { plan, left: me.margins().settle, passed: 0 };
        }
    }
    (errand, if has_arrived(me, walk, errand) { Next::EnterRow } else { Next::WalkOn })
}

/// What becomes of a walker that has come down from the lane on which it went `ahead`.
pub(super) fn entered_row(me: &mut Me<impl Rules>, ahead: Dir, errand: Errand) -> State {
    let margins = me.margins();
    let (back, range) = (ahead.opposite(), Range::returning(margins, false));
    let errand = match errand {
        Errand::Settler { plan, .. } => return State::Member { plan, leads: false },
        Errand::Scout { range, .. } if !range.is_spent() => {
            let tenure = Tenure::Volunteer { idle: 0 };
            return State::Post { axis: ahead, belief: errand.belief(), tenure };
        }
        Errand::Scout { guess, pass, range: last } => {
            let (guess, pass) = agreement::turned(me, back, guess, pass, last.met());
            Errand::Scout { guess, pass, range }
        }
        Errand::Herald { plan, .. } if plan.east == back => return runner(me, plan),
        Errand::Herald { plan, .. } => Errand::Herald { plan, range },
        // Whoever it was running to has died, and others may never have heard the plan.
        Errand::Runner { .. } => Errand::circling(Belief::None, Range::returning(margins, true)),
    };
    State::Walker { walk: Walk::in_row(back), errand }
}

/// A runner that is still in the row.
pub(super) fn runner(me: &Me<impl Rules>, plan: Plan) -> State {
    let errand = Errand::Runner { plan, left: me.margins().give_up };
    State::Walker { walk: Walk::in_row(plan.east), errand }
}

fn is_beside_body(me: &Me<impl Rules>, walk: Walk) -> bool {
    me.is_body(walk.back()) || me.is_body(walk.front())
}

fn beside_body(me: &Me<impl Rules>, mut errand: Errand) -> Errand {
    match &mut errand {
        Errand::Scout { range, .. } | Errand::Herald { range, .. } => {
            *range = range.beside_body(me.margins());
        }
        Errand::Runner { left, .. } => *left = me.margins().give_up,
        Errand::Settler { left, .. } => *left = me.margins().settle,
    }
    errand
}

/// Walkers listen to the settled alone. So the plan is in every post before any is released.
fn listen(me: &mut Me<impl Rules>, mut errand: Errand, heard: Belief) -> Errand {
    match (&mut errand, heard) {
        (Errand::Scout { range, .. }, Belief::Agreed(plan)) => {
            return Errand::Herald { plan, range: *range };
        }
        (Errand::Scout { guess, pass, .. }, _) => agreement::meet_post(me, guess, pass, heard),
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

fn has_arrived(me: &Me<impl Rules>, walk: Walk, errand: Errand) -> bool {
    match errand {
        Errand::Scout { pass: Pass::Lonely { met }, range, .. } if range.met() >= met => {
            range.is_spent() || me.is_dead(walk.back()) && me.is_empty(walk.front())
        }
        Errand::Scout { range, .. } | Errand::Herald { range, .. } => range.is_spent(),
        Errand::Runner { plan, left } => left == 0 && !plan.crowd,
        Errand::Settler { left, .. } => {
            left == 0 || matches!(me.neighbour(walk.back()), Some(State::Member { .. }))
        }
    }
}
