//! The seven log events and two spans. `docs/logs.md` lists their fields.

use tracing::span::EnteredSpan;
use tracing::{Level, debug, debug_span, info, trace};

use crate::model::{Action, Algorithm, Body, Id};
use crate::trace::{Cause, Round};
use crate::world::{Delivery, Outcome, World};

const TARGET: &str = "amoebot";

/// The id of a sender's `serial`th write in a round. Every process works it out for itself.
fn message_id(round: u64, from: Id, serial: u32) -> String {
    format!("{round}-{from}-{serial}")
}

#[inline]
fn is_on(level: Level) -> bool {
    level <= tracing::level_filters::LevelFilter::current()
}

/// A particle may run in another process than the broker, so it opens the round's span itself.
#[inline]
pub(super) fn enter_particle(round: u64, particle: Id) -> Option<(EnteredSpan, EnteredSpan)> {
    is_on(Level::DEBUG).then(|| {
        let outer = enter_round(round);
        (debug_span!(target: TARGET, "particle", particle).entered(), outer)
    })
}

fn enter_round(round: u64) -> EnteredSpan {
    debug_span!(target: TARGET, "round", round).entered()
}

#[inline]
pub(super) fn activate<A: Algorithm>(round: u64, particle: Id, action: Option<&Action<A>>) {
    if !is_on(Level::DEBUG) {
        return;
    }
    let Some(action) = action else {
        return trace!(target: TARGET, event = "activate", round, particle, acted = false);
    };
    debug!(target: TARGET, event = "activate", round, particle, acted = true);
    for (serial, write) in (0..).zip(&action.writes) {
        let (id, kind) = (message_id(round, particle, serial), A::kind(write.message));
        debug!(target: TARGET, event = "send", round, particle, id, kind, port = write.port.dir.index());
    }
}

/// `at` is the broker, which routes the message, or the particle that takes it in.
#[inline]
pub(super) fn deliver<A: Algorithm>(
    at: &str,
    round: u64,
    sent_in: u64,
    delivery: &Delivery<A::Message>,
) {
    let Delivery { from, serial, to, port, message } = *delivery;
    debug!(target: TARGET, event = "deliver", round, particle = to, id = message_id(sent_in, from, serial), kind = A::kind(message), port = port.index(), from, at);
}

pub(super) fn crash(round: u64, body: Body, cause: Cause) {
    let _spans = enter_particle(round, body.id);
    info!(target: TARGET, event = "crash", round, particle = body.id, role = body.role, cause = cause.name());
}

/// The broker's events of a settled round.
#[inline]
pub(super) fn settled<A: Algorithm>(
    record: &Round,
    world: &World<A>,
    outcome: &Outcome<A::Message>,
) {
    if !is_on(Level::INFO) {
        return;
    }
    let round = record.round;
    for delivery in &outcome.deliveries {
        let _spans = enter_particle(round, delivery.to);
        deliver::<A>("broker", round, round, delivery);
    }
    for conflict in &record.conflicts {
        for &particle in &conflict.losers {
            let _spans = enter_particle(round, particle);
            debug!(target: TARGET, event = "conflict", round, particle, winner = conflict.winner, rule = conflict.rule.numeral(), node = %conflict.node);
        }
    }
    for &particle in &outcome.moved {
        let _spans = enter_particle(round, particle);
        let place = world.occupant(particle).place;
        debug!(target: TARGET, event = "move", round, particle, head = %place.head(), tail = %place.tail());
    }
    for &particle in &outcome.recast {
        let _spans = enter_particle(round, particle);
        info!(target: TARGET, event = "role", round, particle, role = world.body(particle).role);
    }
}
