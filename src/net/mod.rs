//! Particle tasks in other processes, over TCP.

use crate::model::Algorithm;

/// The two ends of a connection for one algorithm, behind plain functions.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Hosting {}

impl Hosting {
    pub(crate) fn of<A: Algorithm>() -> Self {
        Self {}
    }
}
