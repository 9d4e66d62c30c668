//! The geometric amoebot model: what an algorithm is, and what a particle may know and do.
//!
//! Rules get a [`Turn`], which speaks in private directions only. [`Node`]s and ids appear
//! in the [`Observation`] alone, which goals get and rules cannot reach.

mod action;
mod algorithm;
mod assumptions;
mod cell;
mod coins;
mod damage;
mod dice;
mod direction;
mod geometry;
mod goal;
mod mailbox;
mod turn;
mod view;
mod walls;

pub use algorithm::{Algorithm, Milestone, NoMessage, Role};
pub use assumptions::Assumptions;
pub use damage::{Damage, Tolerance};
pub use direction::{Dir, End, Orientation, Port};
pub use geometry::{Node, Place};
pub use goal::{Body, Goal, Id, Line, Observation};
pub use mailbox::Mailbox;
pub use turn::Turn;
pub use view::{Neighbour, Part, Peer};

pub(crate) use action::{Action, Misuse, Move, Write};
pub(crate) use algorithm::Profile;
pub(crate) use cell::{Cell, Face, panic_message};
pub(crate) use coins::{Coins, Script};
pub(crate) use dice::{Dice, Topic};
pub(crate) use geometry::{groups, is_line};
pub(crate) use view::View;
