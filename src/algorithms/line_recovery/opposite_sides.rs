//! Opposite Sides: two candidates on different lanes each gather a train, and compare the two by
//! sending their followers to the other's marker, one for one. The longer train wins; equal ones
//! make two lines.

use super::compass::{Compass, Course};
use super::me::Me;
use super::message::{Gap, Lap, Message};
use super::sign::Sign;
use super::state::{Job, Train, Walk};
use super::walking;

/// A candidate has reached a marker that made another one.
pub(super) fn meet_rival(me: &mut Me, course: Course) {
    me.send(course.ahead(), Message::Arrived);
    // In a line that has healed before, the lanes are not alike, and the lower one yields.
    let yields = me.state.up == Some(course.lane.other());
    me.switch_to(if yields {
        Job::Slave { owner: None }
    } else {
        Job::Returning(course.reversed())
    });
}

/// It takes nobody until the rival has arrived too, since that one still counts gaps.
pub(super) fn returning(me: &mut Me, course: Course) {
    match me.at(course.ahead()).sign() {
        Some(Sign::Marker { visited: false, .. }) => {}
        Some(Sign::Marker { .. }) if me.state.up.is_some() => {
            walking::elect(me, "upper-lane", course, Lap::First)
        }
        Some(Sign::Marker { .. }) => {
            me.switch_to(Job::Gathering(course.reversed(), Train::default()))
        }
        _ => walking::advance(me, course, Message::SwitchToCollector { gathering: false }),
    }
}

pub(super) fn gathering(me: &mut Me, course: Course, train: Train) {
    let role = Message::SwitchToCollector { gathering: true };
    match me.at(course.ahead()).sign().filter(|_| !me.is_on_line()) {
        Some(Sign::Marker { .. }) => drop(emit(me, course, train)),
        Some(Sign::Slave { mine: true, .. }) => walking::hand_over(me, course.ahead(), role),
        _ => walking::advance(me, course, role),
    }
}

pub(super) fn counting(me: &mut Me, course: Course, train: Train) {
    let marker = course.ahead();
    if train.busy {
        await_probe(me, train);
    } else if me.holds(marker, Message::Other) {
        if emit(me, course, train) {
            me.take_from(marker, Message::Other);
        }
    } else if me.take_from(marker, Message::Winner) {
        me.turn.milestone("winner");
        me.switch_to(Job::Leader(Walk::new(course), Lap::First, Train::before(train.back)));
    }
}

/// Sends off the train's last follower, or with none left goes itself. False if it must wait.
fn emit(me: &mut Me, course: Course, train: Train) -> bool {
    let Some(back) = train.back else {
        me.send(course.ahead(), Message::Done);
        me.switch_to(Job::Done(course.reversed()));
        return true;
    };
    request_probe(me, back).map(|train| me.switch_to(Job::Counting(course, train))).is_some()
}

fn request_probe(me: &mut Me, back: Compass) -> Option<Train> {
    me.contracted(back, Sign::is_follower)?;
    me.send(back, Message::Probe);
    Some(Train { busy: true, ..Train::before(Some(back)) })
}

/// A follower passes a request for a probe backward. The last one becomes the probe.
pub(super) fn relay_request(me: &mut Me, train: Train) {
    let Some(from) = me.sender_of(Message::Probe) else { return };
    match train.back.map(|back| request_probe(me, back)) {
        None => walking::take_role(me, from, Message::SwitchToProbe),
        Some(Some(train)) => me.switch_to(Job::Follower(train)),
        Some(None) => return,
    }
    me.take_from(from, Message::Probe);
}

/// A train stands still until its probe has left, so that nothing overtakes the probe.
pub(super) fn await_probe(me: &mut Me, train: Train) {
    let successor = train.back.and_then(|back| me.at(back).peer());
    let back = match successor.map(|peer| (peer.sign, peer.mail.contains(Message::Probe))) {
        Some(
            (Sign::Probe | Sign::Follower { busy: true, .. }, _) | (Sign::Follower { .. }, true),
        ) => return,
        Some((Sign::Follower { .. }, false)) => train.back,
        _ => None,
    };
    if let Some(train) = me.state.job.train() {
        *train = Train::before(back);
    }
}

/// A probe, or a collector that is done, on its way to the other collector's marker.
pub(super) fn courier(me: &mut Me, course: Course, role: Message) {
    if me.take(Message::Seen).is_some() {
        me.switch_to(Job::Slave { owner: None });
    } else if let Some(marker) = me.take(Message::Even) {
        me.turn.milestone("even");
        walking::take_role(me, marker, Message::SwitchToLeader(Lap::Last, Gap::Zero));
    } else if me.is_on_line() || !me.sees(course.ahead(), Sign::is_marker) {
        walking::advance(me, course, role);
    }
}

/// A marker sets each courier at one gate against the collector at the other.
pub(super) fn referee(me: &mut Me) {
    for gate in Compass::ALL.into_iter().filter(|way| way.side().is_some()) {
        let courier = me.contracted(gate, |sign| matches!(sign, Sign::Probe | Sign::Done));
        // A `done` from this gate means that the courier is leaving, not arriving.
        let arrival = courier
            .filter(|peer| !peer.mail.contains(Message::Seen) && !me.holds(gate, Message::Done));
        if arrival.is_some_and(|peer| receive(me, gate, peer.sign == Sign::Done)) {
            return;
        }
    }
}

fn receive(me: &mut Me, gate: Compass, is_last: bool) -> bool {
    let other_gate = gate.mirrored();
    let collector = me.contracted(other_gate, |sign| sign == Sign::Counting);
    if me.take_from(other_gate, Message::Done) {
        me.send(gate, if is_last { Message::Even } else { Message::Seen });
        if is_last {
            me.switch_to(Job::Follower(Train::default()));
        }
    } else if collector.is_some_and(|peer| !peer.mail.contains(Message::Other)) {
        me.send(gate, Message::Seen);
        me.send(other_gate, if is_last { Message::Winner } else { Message::Other });
    } else {
        return false;
    }
    true
}
