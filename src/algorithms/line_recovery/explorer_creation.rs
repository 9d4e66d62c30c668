//! Explorer Creation: particles near a fault step out of the line, never three in a row, so that
//! three empty nodes still mean its end.

use super::compass::{Compass, Course, Heading, Side};
use super::me::Me;
use super::message::Message;
use super::sign::Sign;
use super::state::Job;

/// The rules of a starting particle near a fault. False if none applies.
pub(super) fn answer_fault(me: &mut Me) -> bool {
    let notifier = Compass::AXIS.into_iter().find(|&way| me.holds(way, Message::Notify));
    match (Compass::AXIS.into_iter().find(|&way| me.at(way).is_faulty()), notifier) {
        (Some(fault), _) if me.count(Message::Notified) == 0 => {
            warn(me, fault.opposite(), Message::Notify);
            prepare_to_leave(me);
        }
        (None, Some(notifier)) if me.count(Message::Notify) == 1 => {
            warn(me, notifier.opposite(), Message::Notified);
            me.switch_to(Job::Notified);
        }
        _ => return false,
    }
    true
}

/// Leaves too, unless its other neighbour might.
pub(super) fn notified(me: &mut Me) {
    if me.count(Message::Notified) == 0 && me.count(Message::Notify) == 1 {
        prepare_to_leave(me);
    }
}

/// Leaves backward, so that the node it frees is the first one ahead of it.
pub(super) fn pre_explorer(me: &mut Me, course: Course) {
    me.try_expand(course.reversed().outer());
}

fn prepare_to_leave(me: &mut Me) {
    me.switch_to(Job::PreExplorer(Course { heading: Heading::West, lane: Side::North }));
}

fn warn(me: &mut Me, way: Compass, message: Message) {
    if me.sees(way, |sign| matches!(sign, Sign::Starting | Sign::Member { .. } | Sign::Notified)) {
        me.send(way, message);
    }
}
