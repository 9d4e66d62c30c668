//! Runs: the broker task, the particle tasks, and the faults injected between rounds.
//!
//! An [`AsyncSwarm`] is the handle, and a [`Swarm`] its blocking form. Behind it the `broker` decides
//! what each round is, its `stage` plays that round on the world, and a [`Host`] runs the particles.

mod actors;
mod agenda;
mod async_swarm;
mod broker;
mod diagnosis;
mod driver;
mod epochs;
mod host;
mod inline;
mod ledger;
mod logs;
mod memories;
mod options;
mod particle;
mod replay;
mod stage;
mod swarm;
#[cfg(test)]
mod tests;

pub use async_swarm::{AsyncSwarm, NoSuchParticle, StartError};
pub use memories::Inspection;
pub use options::{Engine, Options};
pub use swarm::Swarm;

pub(crate) use actors::Actors;
pub(crate) use broker::Cue;
pub(crate) use host::{Activation, Answer, Call, Host, HostFailure, Order, Purpose, Reply};
pub(crate) use replay::{Comparison, Replay};
