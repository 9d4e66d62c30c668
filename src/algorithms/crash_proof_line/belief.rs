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

    /// What a particle in the row holds, having heard all its neighbours.
    pub(super) fn hearing_all(self, me: &mut Me<impl Rules>) -> Self {
        me.neighbours().fold(self, |belief, (_, other)| match (belief, other.belief()) {
            (Self::Agreed(mine), Self::Agreed(theirs)) => Self::Agreed(mine.hearing(theirs)),
            (Self::Agreed(_), _) | (_, Self::None) => belief,
            (Self::Guess(mine), Self::Guess(theirs)) => Self::Guess(mine.hearing(me, theirs)),
            (_, heard) => heard,
        })
    }
}

impl Guess {
    /// A guess that outranks `last`, if that [can rise](Self::can_rise).
    pub(super) fn draw(me: &mut Me<impl Rules>, last: Option<Self>, east: Dir) -> Self {
        let rank = last.map_or(0, |last| last.rank).saturating_add(1 + me.below(me.margins().lots));
        Self { east, rank: rank.min(me.margins().top_rank) }
    }

    pub(super) fn can_rise(self, me: &Me<impl Rules>) -> bool {
        self.rank < me.margins().top_rank
    }

    pub(super) fn ties_with(self, other: Self) -> bool {
        self.rank == other.rank && self.east != other.east
    }

    /// The stronger of the two. A coin settles a tie that no draw can.
    pub(super) fn hearing(self, me: &mut Me<impl Rules>, other: Self) -> Self {
        let yields =
            other.rank > self.rank || self.ties_with(other) && !self.can_rise(me) && me.flip();
        if yields { other } else { self }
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
