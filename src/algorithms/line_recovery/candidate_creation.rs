//! Candidate Creation: explorers walk the lanes to an end of the line. The first at an unmarked
//! end becomes its marker, and each marker makes one candidate.

use super::compass::Compass;
use super::me::Me;
use super::message::{Gap, Message};
use super::sign::Sign;
use super::state::{Job, Marker, Walk};
use super::{healing, opposite_sides, unique_leader};

pub(super) fn explorer(me: &mut Me, Walk { course, gap }: Walk) {
    let (front, ahead) = (course.heading.compass(), course.ahead());
    let turned_back = Job::Explorer(Walk::new(course.reversed()));
    let told_to_turn = me.holds(front, Message::ChangeDirection);
    while me.take(Message::ChangeDirection).is_some() {}
    if told_to_turn {
        return me.switch_to(turned_back);
    }
    if let Some(marker) =
        [ahead, course.behind()].into_iter().find(|&way| me.sees(way, Sign::is_marker))
    {
        me.send(marker, Message::AskToBeCandidate);
        return me.switch_to(Job::Slave { owner: None });
    }
    // An expanded particle there may be entering the site, and about to be the marker.
    if me.at(ahead).peer().is_some_and(|peer| peer.sign.is_unaware() || !peer.is_contracted()) {
        return;
    }
    if (gap == Gap::Two && me.try_expand(ahead)) || me.try_expand(front) {
        return;
    }
    let oncoming = me.contracted(front, |sign| sign == Sign::Explorer { faces_me: true });
    if oncoming.is_some_and(|peer| !peer.mail.contains(Message::ChangeDirection)) {
        me.send(front, Message::ChangeDirection);
        me.switch_to(turned_back);
    }
}

pub(super) fn marker(me: &mut Me, mut marker: Marker) {
    if let Some(inward) = me.take(Message::MarkerToLeader) {
        me.turn.milestone("coins");
        return healing::lead_at_rest(me, Some(inward));
    }
    if marker.member && healing::segment_rests(me, true) {
        return;
    }
    while let Some(asker) = me.take(Message::AskToBeCandidate) {
        grant(me, &mut marker, asker);
    }
    marker.visited |= me.take(Message::Arrived).is_some();
    me.switch_to(Job::Marker(marker));
    if !unique_leader::turn_the_corner(me) {
        opposite_sides::referee(me);
    }
}

fn grant(me: &mut Me, marker: &mut Marker, asker: Compass) {
    if !marker.granted && !me.at(asker).is_faulty() {
        marker.granted = true;
        me.send(asker, Message::Candidate);
    }
}
