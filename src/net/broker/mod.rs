//! The broker's end: the `door` examines connections, the `lobby` collects the workers among
//! them, and `remote` plays the rounds on those.

mod door;
mod lobby;
mod member;
mod remote;
mod vetting;

use std::num::NonZeroUsize;
use std::time::Duration;

pub(crate) use lobby::{Crew, Lobby};
pub(super) use remote::launch;

use super::Notice;

/// What a broker asks of its workers.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Terms {
    pub(crate) workers: NonZeroUsize,
    /// How long all of them may take to join.
    pub(crate) join_timeout: Duration,
    /// How long either end may be silent, and a worker may take over one batch.
    pub(crate) timeout: Duration,
    pub(crate) on_loss: OnLoss,
    pub(crate) notify: fn(Notice),
}

/// What the loss of a worker means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum OnLoss {
    Crash,
    Abort,
}
