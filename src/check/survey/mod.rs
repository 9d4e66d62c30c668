//! Visits every state of a space as cheaply as it can, and says whether anything seems wrong.

mod escape;
mod shallow;
mod termination;

use super::budget::{Budget, Meter, Shortfall};
use super::explore::{Explore, Halt, Suspect};
use super::store::Store;

pub(super) struct Survey {
    pub(super) states: u64,
    pub(super) transitions: u64,
    /// `None` settles the space. A suspect may yet be innocent.
    pub(super) suspect: Result<Option<Suspect>, Shortfall>,
}

pub(super) fn survey(
    space: &mut dyn Explore,
    has_coins: bool,
    has_crashes: bool,
    budget: &Budget<'_>,
) -> Survey {
    if has_coins {
        return by(escape::explore, space, budget);
    }
    // After a crash at work, a dive can take very long to come back to a failure near the start.
    let glance = has_crashes.then(|| by(shallow::explore, space, budget));
    let is_telling =
        |glance: &Survey| !matches!(glance.suspect, Ok(None) | Err(Shortfall::Strayed(_)));
    glance.filter(is_telling).unwrap_or_else(|| by(termination::explore, space, budget))
}

/// Gives a state that is suspect.
type Method = fn(&mut dyn Explore, &mut Store, &mut Meter<'_>) -> Result<Option<u32>, Halt>;

fn by(explore: Method, space: &mut dyn Explore, budget: &Budget<'_>) -> Survey {
    let (mut store, mut meter) = (Store::new(space.width()), budget.meter());
    let suspect = match explore(space, &mut store, &mut meter) {
        Ok(None) => space.stayed_in_reach().map(|()| None),
        Ok(Some(number)) => Ok(Some(space.suspect(store.get(number), None))),
        Err(Halt::Wrong { claim, state, .. }) => Ok(Some(space.suspect(&state, Some(&claim)))),
        Err(Halt::Short(shortfall)) => Err(shortfall),
    };
    Survey { states: store.len() as u64, transitions: meter.transitions, suspect }
}
