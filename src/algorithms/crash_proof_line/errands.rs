//! What walkers do about the row: as they come to a node of the lane, stand there, and leave it
//! for the row.
//!
//! Heralds, runners and settlers are the conveyor. A runner has turned west of every post, so it
//! may ignore gaps. It releases the first post that it meets, and from then on is a settler, which
//! stays ahead of every release and so sees only short holes until the row ends.

use super::agreement;
use super::belief::{Belief, Guess, Plan};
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

/// Counts the node outside the row that it has just reached.
pub(super) fn stepped(me: &Me<impl Rules>, walk: Walk, mut errand: Errand) -> Errand {
    if walk.height > Walk::LANE {
        if let Errand::Scout { range, .. } = &mut errand {
            *range = range.on_detour(me.margins());
        }
        return errand;
    }
    let margins = me.margins();
    let is_beside_body = me.is_body(walk.back()) || me.is_body(walk.front());
    let count_down = |left: u16, full| if is_beside_body { full } else { left.saturating_sub(1) };
    match &mut errand {
        Errand::Scout { range, .. } => *range = range.on_lane(margins, is_beside_body),
        Errand::Herald { left, .. } => *left = count_down(*left, margins.turn),
        Errand::Runner { plan, .. } if plan.crowd => {}
        Errand::Runner { left, row, .. } => {
            let is_near_body = *left + margins.turn > margins.give_up;
            *row = margins.long_row.min(*row + u8::from(is_near_body));
            *left = count_down(*left, margins.run(*row));
        }
        Errand::Settler { left, .. } => *left = count_down(*left, margins.settle),
    }
    if let (
        Errand::Scout { pass: Pass::Trial { pillars: count, .. }, .. },
        Some(State::Post { tenure: Tenure::Pillar, .. }),
    )
    | (Errand::Settler { members: count, .. }, Some(State::Member { .. })) =
        (&mut errand, me.neighbour(walk.front()))
    {
        *count = margins.crowd.min(*count + 1);
    }
    errand
}

/// Deals with the two nodes of the row beside it.
pub(super) fn on_lane(me: &mut Me<impl Rules>, walk: Walk, mut errand: Errand) -> (Errand, Next) {
    for dir in [walk.back(), walk.front()] {
        let Some(other) = me.neighbour(dir) else { continue };
        if other.is_settled() {
            errand = listen(me, walk.ahead, errand, other);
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
    let (margins, back) = (me.margins(), ahead.opposite());
    let errand = match errand {
        Errand::Settler { plan, members, .. } => {
            let plan = Plan { crowd: members == margins.crowd, ..plan };
            return State::Member { plan, leads: false };
        }
        Errand::Scout { guess, range, .. } if !range.is_spent() => {
            return agreement::volunteer(me, ahead, guess, range);
        }
        Errand::Scout { guess, pass, range } => agreement::turned(me, back, guess, pass, range),
        Errand::Herald { plan, .. } if plan.east == back => return runner(me, plan),
        Errand::Herald { plan, .. } => Errand::Herald { plan, left: 2 * margins.turn },
        // Whoever it was running to has died, and others may never have heard the plan.
        Errand::Runner { plan, row, .. } => Errand::Scout {
            guess: Some(Guess { east: plan.east, rank: 0 }),
            pass: Pass::Search { back: false },
            range: Range::homing(margins, margins.run(row)),
        },
    };
    State::Walker { walk: Walk::in_row(back), errand }
}

/// A runner that is still in the row.
pub(super) fn runner(me: &Me<impl Rules>, plan: Plan) -> State {
    let errand = Errand::Runner { plan, left: me.margins().give_up, row: 0 };
    State::Walker { walk: Walk::in_row(plan.east), errand }
}

fn settler(me: &Me<impl Rules>, plan: Plan) -> Errand {
    Errand::Settler { plan, left: me.margins().settle, members: 0 }
}

/// Walkers listen to the settled alone. So the plan is in every post before any is released.
fn listen(me: &mut Me<impl Rules>, ahead: Dir, errand: Errand, settled: State) -> Errand {
    let margins = me.margins();
    let plan = match (errand.belief().plan(), settled.belief().plan()) {
        // A member may not have noticed yet that the rest of its crowd is dead.
        (Some(mine), Some(theirs)) if mine.east == theirs.east && settled.is_calm() => mine,
        (Some(mine), Some(theirs)) if mine.east == theirs.east => mine.hearing(theirs),
        (_, Some(theirs)) => {
            // A crowd has more scouts than it needs runners, and its line takes long to grow.
            let is_surplus = theirs.crowd && ahead == theirs.east && me.below(4) > 0;
            let herald = Errand::circling(Belief::Agreed(theirs), margins);
            return if is_surplus { settler(me, theirs) } else { herald };
        }
        (Some(mine), None) => mine,
        (None, None) => return agreement::meet(me, errand, settled),
    };
    match errand {
        Errand::Runner { left, row, .. } => Errand::Runner { plan, left, row },
        Errand::Settler { members, .. } => Errand::Settler { plan, left: margins.settle, members },
        _ => Errand::Herald { plan, left: margins.turn },
    }
}

/// Whether `other`, which is in the row in `dir`, has to act before this walker may pass it.
fn must_wait(me: &Me<impl Rules>, errand: Errand, dir: Dir, other: State) -> bool {
    let lacks_plan = errand
        .belief()
        .plan()
        .is_some_and(|mine| other.belief().plan().is_none_or(|theirs| mine.crowd && !theirs.crowd));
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
        // Going east, it takes a hole back. Not always the first, whose far side may be walled.
        Errand::Herald { plan, left } => {
            left == 0 || walk.ahead == plan.east && me.is_empty(walk.front()) && me.flip()
        }
        Errand::Runner { plan, left, .. } => left == 0 && !plan.crowd,
        Errand::Settler { left, .. } => {
            left == 0 || matches!(me.neighbour(walk.back()), Some(State::Member { .. }))
        }
    }
}
