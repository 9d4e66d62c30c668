//! Fault Checking: two coins bounce between the ends of the line, and each bounce adds a particle
//! to that end's segment. The segments meet only if nobody has crashed.

use super::compass::{Compass, Heading};
use super::me::Me;
use super::message::Message;
use super::sign::Sign;
use super::state::{Job, Marker, Member};
use super::{explorer_creation, healing};
use crate::model::Dir;

/// Finds the line. Nobody leaves it beside an `init` particle, so it is still whole here.
pub(super) fn init(me: &mut Me) {
    let is_in_line = |dir: Dir| {
        let neighbour = me.turn.look(dir);
        let stays = |sign| {
            matches!(
                sign,
                Sign::Init
                    | Sign::Starting
                    | Sign::Member { .. }
                    | Sign::Marker { .. }
                    | Sign::Slave { on_line: true, .. }
            )
        };
        neighbour.is_faulty() || neighbour.sign().is_some_and(stays)
    };
    let mut found = Dir::ALL.into_iter().filter(|&dir| is_in_line(dir));
    if let Some(east) = found.clone().find(|dir| is_in_line(dir.opposite())) {
        me.state.east = east;
        me.switch_to(Job::Starting { member: None });
    } else if let (Some(inward), None) = (found.next(), found.next()) {
        me.state.east = inward.min(inward.opposite());
        me.send(Compass::of(inward, me.state.east), Message::Coin);
        me.switch_to(Job::Marker(Marker { member: true, ..Marker::default() }));
    }
}

pub(super) fn starting(me: &mut Me, mut member: Option<Member>) {
    if let Some(Member { odd, .. }) = member
        && healing::segment_rests(me, odd)
    {
        return;
    }
    // Beside a member, a resting particle is the rest wave and not a sleeper from an earlier line.
    let must_wait = |sign: Sign| sign == Sign::Init || (sign == Sign::Resting && member.is_none());
    if Compass::AXIS.iter().any(|&way| me.sees(way, must_wait))
        || explorer_creation::answer_fault(me)
    {
        return;
    }
    while let Some(from) = me.take(Message::Coin) {
        bounce_coin(me, from, &mut member);
    }
    if let Some(member) = &mut member {
        report_to_parent(me, member);
    }
    me.switch_to(Job::Starting { member });
}

/// A coin never waits for a free port: two that meet fuse, which keeps the segments within one.
fn bounce_coin(me: &mut Me, from: Compass, member: &mut Option<Member>) {
    let onward = from.opposite();
    let is_free = |sign| sign == Sign::Starting;
    if me.sees(onward, is_free) {
        me.send(onward, Message::Coin);
    } else if member.is_none()
        && let Some(odd) = me.at(onward).sign().and_then(Sign::parity)
    {
        *member = Some(Member { parent: onward.heading(), odd: !odd, reported: false });
        if me.sees(from, is_free) {
            me.send(from, Message::Coin);
        }
    }
}

fn report_to_parent(me: &mut Me, member: &mut Member) {
    let relayed = me.take(Message::MarkerToLeader).is_some();
    if !member.reported && (relayed || ends_a_winning_segment(me, member.parent, member.odd)) {
        me.send(member.parent.compass(), Message::MarkerToLeader);
        member.reported = true;
    }
}

/// Of two segments that have met, an even one wins, and both do if they are equally long.
fn ends_a_winning_segment(me: &Me, parent: Heading, odd: bool) -> bool {
    me.sees(parent.reversed().compass(), |sign| match sign {
        Sign::Member { my_child: true, .. } => false,
        // It has won, and would have sent `rest` if this segment had lost.
        Sign::Resting => true,
        _ => sign.parity().is_some_and(|other_odd| !odd || other_odd),
    })
}
