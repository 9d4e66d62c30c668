//! Particle tasks in other processes, over TCP. `docs/workers.md` describes the protocol.
//!
//! Both ends share the `wire` format, the `handshake`, the `cipher` and the `link` that keeps a
//! connection alive. The `broker` end is a [`Host`](crate::runtime::Host) like any other, and the
//! `worker` end passes what it is sent to the ordinary [`Actors`](crate::runtime::Actors).

mod address;
mod broker;
mod cipher;
mod fidelity;
mod handshake;
mod link;
mod message;
mod packing;
mod signature;
#[cfg(test)]
mod tests;
mod token;
mod wire;
mod worker;

pub(crate) use address::Address;
pub(crate) use broker::{Crew, Lobby, OnLoss, Terms};
pub(crate) use token::Token;
pub(crate) use worker::Worker;

use crate::model::Algorithm;
use crate::runtime::{Options, Swarm};
use crate::scenario::Plan;
use signature::Signature;

/// The two ends of a connection for one algorithm, behind plain functions.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Hosting {
    signature: fn() -> Signature,
    check_encoding: fn() -> Result<(), NetError>,
    pub(crate) launch: fn(Plan, Options, Crew) -> Swarm,
    serve: worker::Serve,
}

impl Hosting {
    pub(crate) fn of<A: Algorithm>() -> Self {
        Self {
            signature: Signature::of::<A>,
            check_encoding: fidelity::check_start::<A>,
            launch: broker::launch::<A>,
            serve: worker::serve::<A>,
        }
    }
}

/// Why a broker could not start its run, or a worker could not see it through.
#[derive(Debug, thiserror::Error)]
pub(crate) enum NetError {
    /// Trying again would not help: an address, the token or the program has to change.
    #[error("{0}")]
    Setup(String),
    #[error("{0}")]
    Failed(String),
}

impl NetError {
    fn refused_by_system(error: std::io::Error) -> Self {
        Self::Failed(format!("the operating system refused a thread or a socket: {error}"))
    }
}

/// What the user should hear of while it happens.
#[derive(Debug)]
pub(crate) enum Notice {
    Progress(String),
    Warning(String),
}
