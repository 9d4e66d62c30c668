//! How a walker that circles the row knows an end of it.

use serde::{Deserialize, Serialize};

use super::margins::Margins;

/// All walkers turn at the same node, so that none overtakes another. The exception is one that
/// has met few bodies since its last turn: those may be walkers that died while turning, with the
/// row itself still to come.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Range {
    /// How many more lane nodes it will walk without a body.
    left: u8,
    /// Lane nodes beside a body since the last turn, up to `Margins::mainland`.
    met: u8,
    /// Whether it comes back from where runners give up.
    is_far_out: bool,
}

impl Range {
    pub(super) fn inland(margins: &Margins) -> Self {
        Self { left: margins.turn, met: margins.mainland, is_far_out: false }
    }

    /// After a turn. It may have gone as far out as `reach`, and must get back.
    pub(super) fn returning(margins: &Margins, is_far_out: bool) -> Self {
        let range = Self { left: 0, met: 0, is_far_out };
        Self { left: range.reach(margins).saturating_add(margins.turn), ..range }
    }

    pub(super) fn met(self) -> u8 {
        self.met
    }

    pub(super) fn is_spent(self) -> bool {
        self.left == 0
    }

    pub(super) fn stepped(self, margins: &Margins, is_beside_body: bool) -> Self {
        let met = (self.met + u8::from(is_beside_body)).min(margins.mainland);
        let is_far_out = self.is_far_out && met < margins.mainland;
        Self { left: self.left.saturating_sub(1), met, is_far_out }
    }

    pub(super) fn beside_body(self, margins: &Margins) -> Self {
        Self { left: self.reach(margins), ..self }
    }

    fn reach(self, margins: &Margins) -> u8 {
        match (self.met == margins.mainland, self.is_far_out) {
            (true, _) => margins.turn,
            (false, false) => 2 * margins.turn,
            (false, true) => margins.give_up + margins.turn,
        }
    }
}
