//! How every role gets along a lane: by steps, by hand-overs through slaves, and in trains.

use super::compass::{Compass, Course, Side};
use super::me::Me;
use super::message::{Gap, Lap, Message};
use super::sign::Sign;
use super::state::{Job, Train, Walk};

/// The next node of the walker's lane.
pub(super) fn front(me: &Me, course: Course) -> Compass {
    if me.is_on_line() { course.outer() } else { course.heading.compass() }
}

/// Steps into the front node, or passes `role` to the slave on it.
pub(super) fn advance(me: &mut Me, course: Course, role: Message) {
    advance_to(me, front(me, course), role);
}

pub(super) fn advance_to(me: &mut Me, front: Compass, role: Message) {
    // A second role in one port could fuse with the first.
    let is_free = me
        .contracted(front, Sign::is_slave)
        .is_some_and(|slave| !slave.mail.iter().any(Message::is_role));
    if is_free {
        hand_over(me, front, role);
    } else {
        me.try_expand(front);
    }
}

/// The head of a train stays in it as a follower. Anyone else is left behind as a slave.
pub(super) fn hand_over(me: &mut Me, to: Compass, role: Message) {
    me.send(to, role);
    let stays = me.job().train().map(|train| Job::Follower(Train::before(train.back)));
    me.switch_to(stays.unwrap_or(Job::Slave { owner: None }));
}

/// Away from the sender, on its own lane or, from the line, on the sender's.
pub(super) fn course_from(me: &Me, sender: Compass) -> Course {
    Course {
        heading: sender.heading().reversed(),
        lane: me.side().unwrap_or_else(|| lane_of(me, sender)),
    }
}

/// The lane of a walker that hands its role to a particle on the line. If it is on the line too,
/// it is a leader going round a dead particle, which lies on its lane.
pub(super) fn lane_of(me: &Me, sender: Compass) -> Side {
    let is_blocked = |side| me.at(Compass::diagonal(sender.heading(), side)).is_faulty();
    sender.side().unwrap_or(if is_blocked(Side::South) { Side::South } else { Side::North })
}

pub(super) fn take_role(me: &mut Me, sender: Compass, role: Message) {
    let course = course_from(me, sender);
    let train = Train::before(Some(sender));
    me.switch_to(match role {
        Message::Candidate => Job::Candidate(Walk::new(course)),
        Message::SwitchToCandidate(gap) => Job::Candidate(Walk { course, gap }),
        Message::SwitchToLeader(lap, gap) => Job::Leader(Walk { course, gap }, lap, train),
        Message::SwitchToCollector { gathering: false } => Job::Returning(course),
        Message::SwitchToCollector { gathering: true } => Job::Gathering(course, train),
        Message::SwitchToProbe => Job::Probe(course),
        Message::SwitchToDone => Job::Done(course),
        _ => return,
    });
}

/// It sets off as the leader, with no train yet.
pub(super) fn elect(me: &mut Me, case: &'static str, course: Course, lap: Lap) {
    me.turn.milestone(case);
    me.switch_to(Job::Leader(Walk::new(course), lap, Train::default()));
}

/// The walker's gap once it has passed the node ahead.
pub(super) fn next_gap(me: &Me) -> Gap {
    match me.job().walk() {
        Some(walk) if is_void_ahead(me) => walk.gap.longer(),
        _ => Gap::Zero,
    }
}

/// Whether the node ahead could be past the end of the line, for a walker that is looking for it.
pub(super) fn is_void_ahead(me: &Me) -> bool {
    match me.job() {
        _ if me.is_on_line() => false,
        Job::Explorer(walk) | Job::Candidate(walk) => me.at(walk.course.ahead()).is_empty(),
        // Its own train may still be rounding that end.
        Job::Leader(Walk { course, .. }, Lap::Last, _) => {
            !me.at(course.ahead()).is_faulty() && !me.sees(course.ahead(), Sign::is_slave)
        }
        _ => false,
    }
}
