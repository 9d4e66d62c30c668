//! What a particle holds about east, the end of the row at which the new line is to grow.

use serde::{Deserialize, Serialize};

use super::me::{Me, Rules};
use crate::model::Dir;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Belief {
    None,
    Guess(Guess),
    Agreed(Plan),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Guess {
    pub(super) east: Dir,
    pub(super) rank: u16,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Plan {
    pub(super) east: Dir,
    /// Whether gaps may be of any length. Then there are also too many posts for all to die.
    pub(super) crowd: bool,
}

impl Belief {
    pub(super) fn plan(self) -> Option<Plan> {
        match self {
            Self::Agreed(plan) => Some(plan),
            _ => None,
        }
    }

    pub(super) fn east_mut(&mut self) -> Option<&mut Dir> {
        match self {
            Self::None => None,
            Self::Guess(Guess { east, .. }) | Self::Agreed(Plan { east, .. }) => Some(east),
        }
    }

    /// The stronger of this and what a neighbour holds. A tie changes nothing below the top rank.
    pub(super) fn hearing(self, me: &mut Me<impl Rules>, other: Self) -> Self {
        match (self, other) {
            (Self::Agreed(mine), Self::Agreed(theirs)) => Self::Agreed(mine.hearing(theirs)),
            (Self::Agreed(_), _) | (_, Self::None) => self,
            (Self::Guess(mine), Self::Guess(theirs)) => {
                let is_last_tie = mine.ties_with(theirs) && mine.rank == me.margins().top_rank;
                if theirs.rank > mine.rank || is_last_tie && me.flip() { other } else { self }
            }
            _ => other,
        }
    }

    /// What a particle in the row holds, having heard all its neighbours.
    pub(super) fn hearing_all(self, me: &mut Me<impl Rules>) -> Self {
        me.neighbours().fold(self, |belief, (_, other)| belief.hearing(me, other.belief()))
    }
}

impl Guess {
    /// A guess that outranks `last`, if the ranks have not run out.
    pub(super) fn draw(me: &mut Me<impl Rules>, last: Option<Self>, east: Dir) -> Self {
        let rank = last.map_or(0, |last| last.rank).saturating_add(1 + me.below(me.margins().lots));
        Self { east, rank: rank.min(me.margins().top_rank) }
    }

    pub(super) fn ties_with(self, other: Self) -> bool {
        self.rank == other.rank && self.east != other.east
    }
}

impl Plan {
    pub(super) fn west(self) -> Dir {
        self.east.opposite()
    }

    pub(super) fn hearing(self, other: Self) -> Self {
        Self { crowd: self.crowd || other.crowd, ..self }
    }
}
