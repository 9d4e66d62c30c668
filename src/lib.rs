//! An emulator of programmable matter in the geometric amoebot model, in which every particle is
//! its own tokio task.
//!
//! - To run a scenario from a program, step it and kill particles, start a [`Swarm`].
//! - To add an algorithm, implement [`Algorithm`]. Its rules get a [`Turn`], and its goal an
//!   [`Observation`]. [`Cli`] then gives it the whole command line.
//!
//! The manual is in the `docs` folder of the source, beginning with `docs/tutorial.md`.

mod algorithms;
mod batch;
mod check;
mod cli;
mod model;
mod net;
mod runtime;
mod scenario;
mod sweep;
mod trace;
mod viewer;
mod world;

pub use algorithms::{Hexagon, LineFormation, LineRecovery};
pub use cli::Cli;
pub use model::{
    Algorithm, Assumptions, Body, Dir, End, Goal, Id, Line, Mailbox, Milestone, Neighbour,
    NoMessage, Node, Observation, Orientation, Part, Peer, Place, Port, Role, Turn,
};
pub use runtime::{Engine, Inspection, NoSuchParticle, StartError, Swarm};
pub use scenario::{BadInput, Scenario};
pub use trace::{
    Cause, Change, Crash, Fault, FaultKind, Kill, Report, Round, Sent, Unread, Verdict,
};
pub use world::{Conflict, ConflictRule};
