//! For rules with coins: a rest must stay within reach of every state.
//!
//! Luck picks the activated set, the draws and the winners. It does not pick orientations, which
//! are private and never change, and it brings no crash. So a state escapes if it is at rest, or
//! if for some set, however orientations make its members behave, some outcome escapes.

use crate::check::budget::{Meter, Shortfall};
use crate::check::explore::{Explore, Halt, Step};
use crate::check::store::Store;

/// An activated set in a state.
struct Attempt {
    state: u32,
    /// How many of its cases have no outcome that is known to escape.
    open_cases: u32,
}

const CLOSED: u32 = u32::MAX;

#[derive(Default)]
struct Game {
    attempts: Vec<Attempt>,
    /// For each way that the members of an attempt may behave: the attempt, or `CLOSED`.
    cases: Vec<u32>,
    /// A state, and a case that can lead to it.
    outcomes: Vec<(u32, u32)>,
}

/// A state that does not escape.
pub(super) fn explore(
    space: &mut dyn Explore,
    store: &mut Store,
    meter: &mut Meter<'_>,
) -> Result<Option<u32>, Halt> {
    for state in space.initial_states()? {
        store.insert(&state);
    }
    let (mut game, mut rests, mut state) = (Game::default(), Vec::new(), Vec::new());
    let mut number = 0;
    while (number as usize) < store.len() {
        state.clear();
        state.extend_from_slice(store.get(number));
        let (space_bytes, mut last) = (space.bytes(), Step::default());
        let enabled = space.expand(&state, &mut |successor, step| {
            let (next, is_new) = store.insert(successor);
            if step.activated != 0 {
                game.add(number, std::mem::replace(&mut last, step), step, next)?;
            }
            meter.tick(is_new, || space_bytes + store.bytes() + game.bytes() + 9 * store.len())
        })?;
        rests.extend((enabled == 0).then_some(number));
        number += 1;
    }
    let escapes = game.solve(rests, store.len());
    // The later a state is found, the more its orientations have narrowed.
    Ok(escapes.iter().rposition(|escapes| !escapes).map(|number| number as u32))
}

impl Game {
    fn add(&mut self, state: u32, last: Step, step: Step, next: u32) -> Result<(), Shortfall> {
        if step.activated != last.activated {
            self.attempts.push(Attempt { state, open_cases: 0 });
        }
        if (step.activated, step.behaviours) != (last.activated, last.behaviours) {
            let attempt = self.attempts.len() - 1;
            self.attempts[attempt].open_cases += 1;
            self.cases.push(attempt as u32);
        }
        let cases = u32::try_from(self.cases.len()).map_err(|_| Shortfall::Memory)?;
        self.outcomes.extend((next != state).then_some((next, cases - 1)));
        Ok(())
    }

    fn bytes(&self) -> usize {
        size_of_val(&self.attempts[..])
            + size_of_val(&self.cases[..])
            + size_of_val(&self.outcomes[..])
    }

    /// Which states escape, working back from those at rest.
    fn solve(mut self, mut pending: Vec<u32>, states: usize) -> Vec<bool> {
        self.outcomes.sort_unstable_by_key(|&(state, _)| state);
        let mut escapes = vec![false; states];
        pending.iter().for_each(|&state| escapes[state as usize] = true);
        while let Some(reached) = pending.pop() {
            let first = self.outcomes.partition_point(|&(state, _)| state < reached);
            for &(_, case) in self.outcomes[first..].iter().take_while(|each| each.0 == reached) {
                let owner = std::mem::replace(&mut self.cases[case as usize], CLOSED);
                let Some(attempt) = self.attempts.get_mut(owner as usize) else { continue };
                attempt.open_cases -= 1;
                if attempt.open_cases == 0
                    && !std::mem::replace(&mut escapes[attempt.state as usize], true)
                {
                    pending.push(attempt.state);
                }
            }
        }
        escapes
    }
}
