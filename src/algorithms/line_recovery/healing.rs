//! Coming to rest, and waking when a particle of the finished line crashes. Not in the paper.

use super::compass::{Compass, Course};
use super::me::Me;
use super::message::Message;
use super::sign::Sign;
use super::state::{Job, Marker, Train};

/// A recovery uses two rows on each side of its line, so the next line must be three away.
const CLEARANCE: i8 = 3;

/// Always to the same side, or a later line could run into the dead of an earlier one.
pub(super) fn start_climbing(me: &mut Me, course: Course, train: Train) {
    let lane = me.state.up.unwrap_or(course.lane);
    me.switch_to(Job::Climbing(Course { lane, ..course }, train));
}

pub(super) fn climbing(me: &mut Me, course: Course, train: Train) {
    if me.state.row != CLEARANCE * course.lane.rows() {
        me.try_expand(course.outer());
    } else if !train.straight {
        me.try_expand(course.heading.compass());
    } else if is_ready_to_rest(me, train) {
        lead_at_rest(me, train.back);
    }
}

/// Starts the rest wave. Without it, a follower could not tell a new fault from an old one that
/// its train is passing.
pub(super) fn lead_at_rest(me: &mut Me, successor: Option<Compass>) {
    rest(me, successor, true);
}

/// The rest wave in a train. False if it has not got here.
pub(super) fn follower_rests(me: &mut Me, train: Train) -> bool {
    let rests = is_ready_to_rest(me, train) && me.take(Message::Rest).is_some();
    if rests {
        rest(me, train.back, false);
    }
    rests
}

/// The rest wave in a line with no faults. Parities alternate all along it, except where two
/// equal segments meet, so the wave covers exactly what its leader leads.
pub(super) fn segment_rests(me: &mut Me, odd: bool) -> bool {
    let Some(from) = me.take(Message::Rest) else { return false };
    let onward =
        Some(from.opposite()).filter(|&way| me.sees(way, |sign| sign.parity() == Some(!odd)));
    rest(me, onward, false);
    true
}

fn is_ready_to_rest(me: &Me, train: Train) -> bool {
    train.back.is_none_or(|back| me.contracted(back, Sign::is_follower).is_some())
}

fn rest(me: &mut Me, successor: Option<Compass>, leads: bool) {
    if let Some(successor) = successor {
        me.send(successor, Message::Rest);
    }
    me.state.up = me.side().or(me.state.up);
    me.state.row = 0;
    me.switch_to(Job::Resting { leads });
}

/// Wakes beside a fault or a woken neighbour. Every run of survivors touches a fault, so all do,
/// and none needs coins. It looks along its line only, so older dead do not disturb it.
pub(super) fn resting(me: &mut Me) {
    let is_calm =
        |sign: Sign| sign == Sign::Resting || sign.is_follower() || sign.parity().is_some();
    let neighbours = Compass::AXIS.map(|way| me.at(way));
    if neighbours
        .iter()
        .any(|near| near.is_faulty() || near.sign().is_some_and(|sign| !is_calm(sign)))
    {
        let is_end = neighbours.iter().any(|near| near.is_empty());
        me.switch_to(if is_end {
            Job::Marker(Marker::default())
        } else {
            Job::Starting { member: None }
        });
    }
}
