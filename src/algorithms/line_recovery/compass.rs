//! Directions relative to the line. Which way is east, and which north, is private to a particle.

use serde::{Deserialize, Serialize};

use crate::model::Dir;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(super) enum Compass {
    East,
    NorthEast,
    NorthWest,
    West,
    SouthWest,
    SouthEast,
}

/// A direction along the line.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(super) enum Heading {
    East,
    West,
}

/// A side of the line.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(super) enum Side {
    North,
    South,
}

/// Where a walker is going.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(super) struct Course {
    pub(super) heading: Heading,
    pub(super) lane: Side,
}

impl Compass {
    pub(super) const ALL: [Self; 6] = [
        Self::East,
        Self::NorthEast,
        Self::NorthWest,
        Self::West,
        Self::SouthWest,
        Self::SouthEast,
    ];
    pub(super) const AXIS: [Self; 2] = [Self::East, Self::West];

    /// The name of the port `dir`, for a particle whose port `east` is east.
    pub(super) fn of(dir: Dir, east: Dir) -> Self {
        Self::ALL[(dir.index() + 6 - east.index()) % 6]
    }

    pub(super) fn port(self, east: Dir) -> Dir {
        Dir::new(east.index() + self as usize)
    }

    pub(super) fn diagonal(heading: Heading, side: Side) -> Self {
        match (heading, side) {
            (Heading::East, Side::North) => Self::NorthEast,
            (Heading::West, Side::North) => Self::NorthWest,
            (Heading::West, Side::South) => Self::SouthWest,
            (Heading::East, Side::South) => Self::SouthEast,
        }
    }

    pub(super) fn opposite(self) -> Self {
        Self::ALL[(self as usize + 3) % 6]
    }

    /// Mirrored in the line.
    pub(super) fn mirrored(self) -> Self {
        Self::ALL[(6 - self as usize) % 6]
    }

    pub(super) fn heading(self) -> Heading {
        match self {
            Self::East | Self::NorthEast | Self::SouthEast => Heading::East,
            Self::West | Self::NorthWest | Self::SouthWest => Heading::West,
        }
    }

    /// `None` along the line.
    pub(super) fn side(self) -> Option<Side> {
        match self {
            Self::NorthEast | Self::NorthWest => Some(Side::North),
            Self::SouthEast | Self::SouthWest => Some(Side::South),
            Self::East | Self::West => None,
        }
    }
}

impl Heading {
    pub(super) fn reversed(self) -> Self {
        self.compass().opposite().heading()
    }

    pub(super) fn compass(self) -> Compass {
        match self {
            Self::East => Compass::East,
            Self::West => Compass::West,
        }
    }
}

impl Side {
    pub(super) fn of_row(row: i8) -> Option<Self> {
        (row != 0).then_some(if row > 0 { Self::North } else { Self::South })
    }

    /// What a step to this side adds to the row.
    pub(super) fn rows(self) -> i8 {
        match self {
            Self::North => 1,
            Self::South => -1,
        }
    }

    pub(super) fn other(self) -> Self {
        match self {
            Self::North => Self::South,
            Self::South => Self::North,
        }
    }
}

impl Course {
    /// From a lane: the node of the line that lies diagonally forward.
    pub(super) fn ahead(self) -> Compass {
        Compass::diagonal(self.heading, self.lane.other())
    }

    /// From a lane: the node of the line that lies diagonally backward.
    pub(super) fn behind(self) -> Compass {
        self.outer().opposite()
    }

    /// Diagonally forward, away from the line.
    pub(super) fn outer(self) -> Compass {
        Compass::diagonal(self.heading, self.lane)
    }

    pub(super) fn reversed(self) -> Self {
        Self { heading: self.heading.reversed(), ..self }
    }
}
