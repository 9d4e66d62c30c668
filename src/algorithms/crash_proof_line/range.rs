//! How a walker that circles the row knows an end of it.

use serde::{Deserialize, Serialize};

use super::margins::Margins;

/// As a rule all walkers turn at the same node, so that none overtakes another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Range {
    /// How many more lane nodes it will walk without a body. Nodes that the dead hide do not count.
    left: u16,
    /// Steps since the last turn or body of the mainland, those round the dead included.
    gone: u16,
    /// Lane nodes beside a body since the last turn, up to `Margins::mainland`. The first few may
    /// be walkers that died while turning, so until then it crosses longer gaps.
    met: u8,
    reach: Reach,
}

/// Why a walker crosses longer gaps than usual.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Reach {
    Usual,
    /// It has missed the posts, which may have left for a new line.
    Searching,
    /// It comes back from where runners give up, and some may have died there.
    Homing,
}

impl Range {
    pub(super) fn inland(margins: &Margins) -> Self {
        Self { left: margins.turn, gone: 0, met: margins.mainland, reach: Reach::Usual }
    }

    /// For a runner that has given up. It has not counted its detours, so it allows as much again.
    pub(super) fn homing(margins: &Margins) -> Self {
        Self { left: 2 * margins.give_up, gone: 0, met: 0, reach: Reach::Homing }
    }

    /// It goes back further than it came, so one that has lost the row searches ever wider.
    pub(super) fn turned(self, margins: &Margins, reach: Reach) -> Self {
        Self { left: self.gone.saturating_add(margins.turn), gone: 0, met: 0, reach }
    }

    pub(super) fn met(self) -> u8 {
        self.met
    }

    pub(super) fn is_spent(self) -> bool {
        self.left == 0
    }

    pub(super) fn stepped(self) -> Self {
        Self { gone: self.gone.saturating_add(1), ..self }
    }

    pub(super) fn in_gap(self) -> Self {
        Self { left: self.left.saturating_sub(1), ..self.stepped() }
    }

    pub(super) fn beside_body(self, margins: &Margins) -> Self {
        Self { met: margins.mainland.min(self.met + 1), ..self.stepped() }.renewed(margins)
    }

    /// Beside a living landmark.
    pub(super) fn found(self, margins: &Margins) -> Self {
        Self { reach: Reach::Usual, ..self }.renewed(margins)
    }

    fn renewed(self, margins: &Margins) -> Self {
        let is_inland = self.met == margins.mainland;
        let left = match (self.reach, is_inland) {
            (Reach::Usual, true) => margins.turn,
            (Reach::Usual, false) | (_, true) => 2 * margins.turn,
            (Reach::Searching, false) => 3 * margins.turn,
            (Reach::Homing, false) => margins.give_up + margins.turn,
        };
        Self { left, gone: if is_inland { 0 } else { self.gone }, ..self }
    }
}
