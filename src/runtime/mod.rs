//! Runs: the broker task, the particle tasks, and the faults injected between rounds.
//!
//! A [`Swarm`] is the handle. Behind it the `broker` decides what each round is, its `stage` plays
//! that round on the world, and a [`Host`] runs the particles.

mod actors;
mod agenda;
mod broker;
mod diagnosis;
mod driver;
mod host;
mod inline;
mod ledger;
mod logs;
mod memories;
mod particle;
mod replay;
mod stage;
mod swarm;
#[cfg(test)]
mod tests;

pub use memories::Inspection;
pub use swarm::{Engine, NoSuchParticle, StartError, Swarm};

pub(crate) use actors::Actors;
pub(crate) use broker::Cue;
pub(crate) use host::{Activation, Answer, Call, Host, HostFailure, Order, Purpose, Reply};
pub(crate) use replay::{Comparison, Replay};
pub(crate) use swarm::Options;
