//! Unique Leader: the leader tours both lanes and then empties the line. Everyone it meets takes
//! over at the head of its train.

use super::compass::{Compass, Course};
use super::me::Me;
use super::message::{Gap, Lap, Message};
use super::sign::Sign;
use super::state::{Job, Train, Walk};
use super::{healing, opposite_sides, walking};

pub(super) fn leader(me: &mut Me, Walk { course, gap }: Walk, lap: Lap, train: Train) {
    let way = way_on(me, course);
    let on_line = if me.is_on_line() { way } else { course.ahead() };
    let next_lap = match lap {
        Lap::First if me.sees(on_line, Sign::is_marker) => Some(Lap::Second),
        Lap::Second if me.sees(on_line, Sign::is_marker) => Some(Lap::Last),
        Lap::Last if me.sees(on_line, Sign::is_slave) && !me.is_on_line() => Some(Lap::Last),
        _ => None,
    };
    if let Some(lap) = next_lap {
        return walking::hand_over(me, on_line, Message::SwitchToLeader(lap, Gap::Zero));
    }
    let has_everyone = gap == Gap::Two
        && walking::is_void_ahead(me)
        && me.at(walking::front(me, course)).is_empty();
    if has_everyone {
        healing::start_climbing(me, course, train);
    } else {
        walking::advance_to(me, way, Message::SwitchToLeader(lap, walking::next_gap(me)));
    }
}

/// Its front node, unless a particle has died there. Then it tries to get round along the line.
fn way_on(me: &Me, course: Course) -> Compass {
    match walking::front(me, course) {
        front if !me.at(front).is_faulty() => front,
        _ if me.is_on_line() => course.heading.compass(),
        _ => course.ahead(),
    }
}

/// A marker takes the lead, round the end of the line and onto the other lane. It first answers
/// the last probe, which would otherwise be left out. False if it stays a marker.
pub(super) fn turn_the_corner(me: &mut Me) -> bool {
    if me.count(Message::Done) > 0 {
        return false;
    }
    let is_lead = |message| matches!(message, Message::SwitchToLeader(..));
    let Some((gate, Message::SwitchToLeader(lap, _))) = me.take_if(is_lead) else {
        return false;
    };
    let course = Course { heading: gate.heading(), lane: walking::lane_of(me, gate).other() };
    me.switch_to(Job::Leader(Walk::new(course), lap, Train::before(Some(gate))));
    true
}

/// A contracted follower moves only by being pulled, so no two handovers ever compete.
pub(super) fn follower(me: &mut Me, train: Train) {
    if train.busy {
        opposite_sides::await_probe(me, train);
    } else if !healing::follower_rests(me, train) {
        opposite_sides::relay_request(me, train);
    }
}
