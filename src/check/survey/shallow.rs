//! A breadth-first glance at the states near the start. It can find a wrong one, and settles nothing.

use crate::check::budget::Meter;
use crate::check::explore::{Explore, Halt};
use crate::check::store::Store;

const MAX_STATES: usize = 300_000;

pub(super) fn explore(
    space: &mut dyn Explore,
    store: &mut Store,
    meter: &mut Meter<'_>,
) -> Result<Option<u32>, Halt> {
    for state in space.initial_states()? {
        store.insert(&state);
    }
    let mut number = 0;
    while number < store.len() && store.len() < MAX_STATES {
        let (state, space_bytes) = (store.get(number as u32).to_vec(), space.bytes());
        space.expand(&state, &mut |successor, _| {
            let (_, is_new) = store.insert(successor);
            meter.tick(is_new, || space_bytes + store.bytes())
        })?;
        number += 1;
    }
    Ok(None)
}
