//! Those who are still in the row after the alarm.

use super::belief::{Belief, Plan};
use super::me::{Me, Rules};
use super::state::{Errand, Pass, State, Tenure, Walk};
use super::walking;
use crate::model::Dir;

pub(super) fn post(me: &mut Me<impl Rules>, axis: Dir, belief: Belief, tenure: Tenure) -> State {
    let belief = belief.hearing_all(me);
    let belief = decision(me, belief, tenure).map_or(belief, Belief::Agreed);
    // No runner could release it. Until east is agreed, they may come by either lane.
    let is_hidden = match belief.plan() {
        Some(plan) => me.is_walled(plan.east),
        None => me.is_walled(axis) || me.is_walled(axis.opposite()),
    };
    match waited(me, tenure) {
        Some(tenure) if !is_hidden => State::Post { axis, belief, tenure },
        _ => State::Leaving { ahead: axis, belief, next_is_spare: false },
    }
}

/// A post decides, and not the scout that asks it, so that two scouts cannot get two answers.
fn decision(me: &Me<impl Rules>, belief: Belief, tenure: Tenure) -> Option<Plan> {
    me.neighbours().find_map(|(_, other)| match other {
        State::Walker {
            errand:
                Errand::Scout { guess: Some(guess), pass: Pass::Verdict { crowd, is_second }, .. },
            ..
        } if belief == Belief::Guess(guess) && (is_second || tenure.is_original()) => {
            Some(Plan { east: guess.east, crowd })
        }
        _ => None,
    })
}

/// The tenure after one more turn, or `None` if the post has tired. All walkers may have died.
fn waited(me: &Me<impl Rules>, tenure: Tenure) -> Option<Tenure> {
    let has_visitor = || me.neighbours().any(|(_, other)| matches!(other, State::Walker { .. }));
    let tick = |idle: u8| (idle < me.margins().patience).then(|| idle + 1);
    match tenure {
        Tenure::Pillar | Tenure::Recruit => Some(tenure),
        Tenure::Spare { .. } if has_visitor() => Some(Tenure::Spare { idle: 0 }),
        Tenure::Spare { idle } => tick(idle).map(|idle| Tenure::Spare { idle }),
        Tenure::Volunteer { .. } if has_visitor() => Some(Tenure::Recruit),
        Tenure::Volunteer { idle } => tick(idle).map(|idle| Tenure::Volunteer { idle }),
    }
}

/// It keeps this role until it stands on a lane, so that passing heralds wait for it to listen.
pub(super) fn leaving(
    me: &mut Me<impl Rules>,
    ahead: Dir,
    belief: Belief,
    next_is_spare: bool,
) -> State {
    let as_walker = |me: &mut Me<_>, ahead, belief| {
        let errand = Errand::circling(belief, me.margins());
        walking::walker(me, Walk::in_row(ahead), errand)
    };
    if me.step_under_way().is_some() {
        return as_walker(me, ahead, belief);
    }
    let belief = belief.hearing_all(me);
    let ahead = belief.plan().map_or(ahead, Plan::west);
    // The alarm cannot cross a hole.
    let is_calm = |dir| me.neighbour(dir).is_some_and(State::is_calm);
    if !is_calm(ahead) && !is_calm(ahead.opposite()) {
        let walker = as_walker(me, ahead, belief);
        if me.is_walled(ahead) {
            return walker;
        }
    }
    State::Leaving { ahead, belief, next_is_spare }
}
