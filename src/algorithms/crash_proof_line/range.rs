//! How a scout knows an end of the row.
//!
//! It turns `Margins::turn` nodes after the last body, as all scouts do, so that none overtakes
//! another. But it always goes back as far as the last settled particle that it saw, since the way
//! back may look longer than the way out. One that sees none searches wider with every pass.

use serde::{Deserialize, Serialize};

use super::margins::Margins;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Range {
    /// How many more lane nodes it will walk without a body. Nodes that the dead hide do not count.
    left: u16,
    /// Steps since the last turn or settled particle, those round the dead included.
    gone: u16,
    /// Lane nodes beside a body since the last turn, up to `Margins::mainland`.
    met: u8,
    /// Whether it is on its way back from where runners give up, and has not met the mainland.
    is_homing: bool,
}

impl Range {
    pub(super) fn inland(margins: &Margins) -> Self {
        Self { left: margins.turn, gone: 0, met: margins.mainland, is_homing: false }
    }

    /// After a gap of `run`. It may have crossed two, past a runner that died as it gave up.
    pub(super) fn homing(margins: &Margins, run: u16) -> Self {
        Self { left: 2 * run + margins.turn, gone: 0, met: 0, is_homing: true }
    }

    pub(super) fn turned(self, margins: &Margins) -> Self {
        Self { left: self.gone.saturating_add(margins.turn), gone: 0, met: 0, is_homing: false }
    }

    pub(super) fn recounting(self) -> Self {
        Self { met: 0, ..self }
    }

    pub(super) fn met(self) -> u8 {
        self.met
    }

    pub(super) fn is_spent(self) -> bool {
        self.left == 0
    }

    /// After a step to a node above the lane.
    pub(super) fn on_detour(self, margins: &Margins) -> Self {
        Self { gone: self.gone.saturating_add(1).min(margins.way_back), ..self }
    }

    /// After a step to a node of the lane.
    pub(super) fn on_lane(self, margins: &Margins, is_beside_body: bool) -> Self {
        let moved = Self { left: self.left.saturating_sub(1), ..self.on_detour(margins) };
        let met = margins.mainland.min(self.met + 1);
        match is_beside_body {
            true if self.is_homing && met == margins.mainland => Self::inland(margins),
            true => Self { left: moved.left.max(margins.turn), met, ..moved },
            false => moved,
        }
    }
}
