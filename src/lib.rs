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
mod build_id;
mod chart;
mod check;
mod cli;
mod model;
mod net;
mod record;
mod runtime;
mod scenario;
mod sweep;
mod trace;
mod viewer;
mod words;
mod world;

pub use algorithms::*;
pub use check::{Certainty, Check, CheckVerdict, Findings, check};
pub use cli::Cli;
pub use model::*;
pub use record::*;
pub use runtime::*;
pub use scenario::{BadInput, Scenario};
pub use sweep::*;
pub use trace::*;
pub use world::{Conflict, ConflictRule};
