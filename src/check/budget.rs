//! What one search may use, and why it may end early.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

pub(super) struct Budget<'a> {
    pub(super) bytes: usize,
    pub(super) stop: &'a AtomicBool,
    /// Shared by all searches, for the progress line.
    pub(super) states_seen: &'a AtomicU64,
}

/// Why a search ended without a verdict.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(super) enum Shortfall {
    #[error("it needs more memory than its thread's share of the bound; raise --memory")]
    Memory,
    #[error("it was interrupted")]
    Stopped,
    #[error("in some runs particles walk far away, and those were not followed to their end")]
    Strayed,
    #[error("the rules depend on orientation in a way that `REFRAME` does not cover; use --plain")]
    NotReframable,
}

/// Looks at the budget once in many transitions.
pub(super) struct Meter<'a> {
    budget: &'a Budget<'a>,
    transitions: u64,
    new_states: u64,
}

impl Budget<'_> {
    pub(super) fn meter(&self) -> Meter<'_> {
        Meter { budget: self, transitions: 0, new_states: 0 }
    }
}

impl Meter<'_> {
    #[inline]
    pub(super) fn tick(
        &mut self,
        is_new_state: bool,
        bytes_in_use: impl FnOnce() -> usize,
    ) -> Result<(), Shortfall> {
        self.transitions += 1;
        self.new_states += u64::from(is_new_state);
        if !self.transitions.is_multiple_of(1024) {
            return Ok(());
        }
        self.budget.states_seen.fetch_add(std::mem::take(&mut self.new_states), Ordering::Relaxed);
        if self.budget.stop.load(Ordering::Relaxed) {
            Err(Shortfall::Stopped)
        } else if bytes_in_use() > self.budget.bytes {
            Err(Shortfall::Memory)
        } else {
            Ok(())
        }
    }
}
