//! A line that stands: how it finds its leader, and how a death takes it down.
//!
//! The alarm runs from each death through the row, and makes every second particle leave. So the
//! holes are short, whoever is slow or dies.

use super::belief::{Belief, Plan};
use super::me::{Me, Rules};
use super::state::{State, Tenure, Vote};
use crate::model::Dir;

/// Learns the row's axis. Walkers may have come and died beside a slow particle, so where the dead
/// leave a doubt, it waits for a living neighbour.
pub(super) fn new(me: &mut Me<impl Rules>) -> State {
    let from_the_living = me.neighbours().next().map(|(dir, other)| other.axis().unwrap_or(dir));
    let from_the_dead = || {
        let dead = || Dir::ALL.into_iter().filter(|&dir| me.is_dead(dir));
        dead().next().filter(|&first| dead().all(|dir| dir == first || dir == first.opposite()))
    };
    let is_alone = Dir::ALL.into_iter().all(|dir| me.is_empty(dir));
    let axis = from_the_living.or_else(from_the_dead).or(is_alone.then_some(Dir::new(0)));
    axis.map_or(State::New, |axis| State::Voter { axis, vote: Vote::Open })
}

/// Votes run inward from both ends. Whoever gets them from both sides has won, and two that vote
/// for each other flip until one takes its vote back.
pub(super) fn voter(me: &mut Me<impl Rules>, axis: Dir, vote: Vote) -> State {
    let row = [axis, axis.opposite()];
    // Where most are dead, nearly all would leave otherwise.
    if row.into_iter().all(|dir| me.is_dead(dir)) && me.flip() {
        return State::Post { axis, belief: Belief::None, tenure: Tenure::Spare { idle: 0 } };
    }
    if is_alarm_in_row(me, axis) {
        return alarmed(me, axis, Belief::None);
    }
    let votes_for_me = |dir: Dir| match me.neighbour(dir) {
        Some(State::Voter { vote, .. }) => vote == Vote::For(dir.opposite()),
        _ => false,
    };
    let vote = match (vote, row.map(|dir| me.is_empty(dir) || votes_for_me(dir))) {
        (Vote::Open, [true, true]) => Vote::Won,
        (Vote::Open, [true, false]) => Vote::For(row[1]),
        (Vote::Open, [false, true]) => Vote::For(row[0]),
        (Vote::For(_), [true, true]) if me.flip() => Vote::Open,
        _ => vote,
    };
    State::Voter { axis, vote }
}

/// The west end of a rebuilt line leads it. The line keeps its plan for the next alarm, and is a
/// crowd once it is long enough.
pub(super) fn member(me: &Me<impl Rules>, plan: Plan) -> State {
    let (east, west) = (plan.east, plan.west());
    let fellow = |dir| match me.neighbour(dir) {
        Some(State::Member { plan, .. }) => Some(plan),
        _ => None,
    };
    let plan = [east, west].into_iter().filter_map(fellow).fold(plan, Plan::hearing);
    let leads = fellow(west).is_none();
    // A death on a lane counts too, since it can hide the line's end from those who join it. Of
    // several in a row only the first raises the alarm, or all beside them would leave at once.
    let touches_dead = |side: Dir| me.is_dead(side.turned(1)) || me.is_dead(side.turned(-1));
    let is_alarm_on_lane = if touches_dead(west) { leads } else { touches_dead(east) };
    if !is_alarm_in_row(me, east) && !is_alarm_on_lane {
        return State::Member { plan, leads };
    }
    // Runners of a crowd never give up, so a pillar has to wait for them even if most have died.
    // Each segment keeps one at its east end, and a particle that is left alone is no crowd.
    let has_company = [east, west].map(|dir| me.neighbour(dir).is_some());
    let belief = Belief::Agreed(Plan { east, crowd: plan.crowd && has_company != [false; 2] });
    if has_company == [false, true] && (plan.crowd || me.is_empty(east)) {
        return State::Post { axis: west, belief, tenure: Tenure::Pillar };
    }
    alarmed(me, west, belief)
}

fn is_alarm_in_row(me: &Me<impl Rules>, axis: Dir) -> bool {
    [axis, axis.opposite()].into_iter().any(|dir| {
        me.is_dead(dir)
            || matches!(me.neighbour(dir), Some(State::Post { .. } | State::Leaving { .. }))
    })
}

/// Leaves if both neighbours in the row are landmarks. Of those who stay, every second is spare.
fn alarmed(me: &Me<impl Rules>, axis: Dir, belief: Belief) -> State {
    let row = [axis, axis.opposite()];
    let mut neighbours = row.into_iter().filter_map(|dir| me.neighbour(dir));
    if row.into_iter().all(|dir| me.is_body(dir)) {
        let is_spare = |other| matches!(other, State::Post { tenure: Tenure::Spare { .. }, .. });
        return State::Leaving { ahead: axis, belief, next_is_spare: !neighbours.any(is_spare) };
    }
    let is_needed =
        neighbours.any(|other| matches!(other, State::Leaving { next_is_spare: false, .. }));
    let tenure = if is_needed { Tenure::Pillar } else { Tenure::Spare { idle: 0 } };
    State::Post { axis, belief, tenure }
}
