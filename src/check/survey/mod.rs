//! Visits every state of a space as cheaply as it can, and says whether anything seems wrong.

mod escape;
mod termination;

use super::budget::{Budget, Shortfall};
use super::explore::{Explore, Halt, Suspect};
use super::store::Store;

pub(super) struct Survey {
    pub(super) states: u64,
    pub(super) transitions: u64,
    /// `None` settles the space. A suspect may yet be innocent.
    pub(super) suspect: Result<Option<Suspect>, Shortfall>,
}

pub(super) fn survey(space: &mut dyn Explore, has_coins: bool, budget: &Budget<'_>) -> Survey {
    let explore = if has_coins { escape::explore } else { termination::explore };
    let (mut store, mut meter) = (Store::new(space.width()), budget.meter());
    let suspect = match explore(space, &mut store, &mut meter) {
        Ok(None) => space.stayed_in_reach().map(|()| None),
        Ok(Some(number)) => Ok(Some(space.suspect(store.get(number), None))),
        Err(Halt::Wrong { claim, state, .. }) => Ok(Some(space.suspect(&state, Some(&claim)))),
        Err(Halt::Short(shortfall)) => Err(shortfall),
    };
    Survey { states: store.len() as u64, transitions: meter.transitions, suspect }
}
