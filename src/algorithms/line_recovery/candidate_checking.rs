//! Candidate Checking: a candidate walks to the other end, freezing all that it passes, and finds
//! out whether it has a rival. Cases C1 to C5 give one leader; otherwise Opposite Sides begins.

use super::compass::{Compass, Course};
use super::me::Me;
use super::message::{Gap, Lap, Message};
use super::opposite_sides;
use super::sign::Sign;
use super::state::{Job, Walk};
use super::walking::{self, elect};
use crate::model::{End, Part};

/// Whoever could still become or be an explorer stops at the sight of a candidate or leader.
pub(super) fn freeze(me: &mut Me) -> bool {
    if !matches!(
        me.job(),
        Job::Starting { .. } | Job::Notified | Job::PreExplorer(_) | Job::Explorer(_)
    ) {
        return false;
    }
    let on_line = me.is_on_line();
    let commands = |sign| sign == Sign::Candidate || (sign == Sign::Leader && !on_line);
    let Some(way) = Compass::ALL.into_iter().find(|&way| me.sees(way, commands)) else {
        return false;
    };
    me.switch_to(Job::Slave { owner: way.side().filter(|_| on_line) });
    true
}

/// A slave never moves. Roles pass through it.
pub(super) fn slave(me: &mut Me) {
    if let Some((from, first)) = me.take_if(Message::is_candidacy) {
        let Some((_, second)) = me.take_if(Message::is_candidacy) else {
            return walking::take_role(me, from, first);
        };
        let granted = first == Message::Candidate || second == Message::Candidate;
        elect(me, if granted { "C2" } else { "C3" }, walking::course_from(me, from), Lap::First);
    } else if let Some((from, role)) = me.take_if(Message::is_role) {
        walking::take_role(me, from, role);
    }
}

pub(super) fn candidate(me: &mut Me, walk: Walk) {
    let course = walk.course;
    if let Some((_, candidacy)) = me.take_if(Message::is_candidacy) {
        let case = if candidacy == Message::Candidate { "C1" } else { "late-C2-C3" };
        return elect(me, case, course, Lap::First);
    }
    if let Some(ahead) = me.at(course.ahead()).peer() {
        match ahead.sign {
            Sign::Marker { granted: true, .. } => return opposite_sides::meet_rival(me, course),
            Sign::Marker { .. } if !ahead.mail.contains(Message::AskToBeCandidate) => {
                return me.send(course.ahead(), Message::AskToBeCandidate);
            }
            Sign::Slave { .. } => {}
            // Walking on would leave it unfrozen.
            _ => return,
        }
    }
    if walk.gap == Gap::Two && me.try_expand(course.ahead()) {
        return;
    }
    match me.at(course.heading.compass()).peer().filter(|peer| peer.sign == Sign::Candidate) {
        Some(rival) => duel(me, course, rival.part),
        None => walking::advance(me, course, Message::SwitchToCandidate(walking::next_gap(me))),
    }
}

/// Two candidates face to face both reach for the one outer node that they share.
fn duel(me: &mut Me, course: Course, rival: Part) {
    match rival {
        Part::Whole => drop(me.try_expand(course.outer())),
        Part::Tail => me.switch_to(Job::Slave { owner: None }),
        Part::Head => {}
    }
}

/// C5: it holds the outer node until the loser has seen that.
pub(super) fn win_duel(me: &mut Me, course: Course) {
    let front = course.heading.compass();
    if me.sees(front, Sign::is_slave) {
        me.turn.contract_to(End::Tail);
        elect(me, "C5", course, Lap::First);
    }
}

/// C4: it stands where the second marker would, so its first lap is over.
pub(super) fn claim_site(me: &mut Me, course: Course) {
    elect(me, "C4", Course { lane: course.lane.other(), ..course.reversed() }, Lap::Second);
}
