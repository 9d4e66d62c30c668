//! What `broker`, `worker` and `run --workers` share: their flags, notices and ways to stop.

use std::num::NonZeroUsize;
use std::time::Duration;

use crate::cli::interrupt::Interrupt;
use crate::cli::{Exit, Failure, console};
use crate::net::{NetError, Notice, OnLoss, Terms};

/// Keeps a broker within the usual limit of 1,024 open files.
const MAX_WORKERS: usize = 256;
pub(in crate::cli) const JOIN_SECONDS: &str = "60";

#[derive(Debug, clap::Args)]
#[group(requires = "workers")]
pub(in crate::cli) struct TermsArgs {
    /// What the loss of a worker means
    #[arg(long, value_enum, ignore_case = true, default_value = "crash", value_name = "WHAT")]
    on_worker_loss: LossName,
    /// A worker that is silent, or owes an answer, for this long is lost
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = parse_seconds, allow_negative_numbers = true)]
    worker_timeout: Duration,
    /// How long to wait for all the workers to join
    #[arg(long, value_name = "SECONDS", default_value = JOIN_SECONDS, value_parser = parse_seconds, allow_negative_numbers = true)]
    join_timeout: Duration,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum LossName {
    /// Its particles crash, and the run goes on
    Crash,
    /// The run stops, with exit code 3
    Abort,
}

impl TermsArgs {
    pub(in crate::cli) fn of(&self, workers: NonZeroUsize, notify: fn(Notice)) -> Terms {
        let on_loss = match self.on_worker_loss {
            LossName::Crash => OnLoss::Crash,
            LossName::Abort => OnLoss::Abort,
        };
        let (join_timeout, timeout) = (self.join_timeout, self.worker_timeout);
        Terms { workers, join_timeout, timeout, on_loss, notify }
    }
}

pub(in crate::cli) fn parse_workers(text: &str) -> Result<NonZeroUsize, String> {
    let count = text.trim().parse().ok().filter(|count: &NonZeroUsize| count.get() <= MAX_WORKERS);
    count.ok_or_else(|| format!("expected a number of workers, from 1 to {MAX_WORKERS}"))
}

pub(in crate::cli) fn parse_seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.trim().parse().ok().filter(|seconds| (0.1..=1e6).contains(seconds));
    seconds.map(Duration::from_secs_f64).ok_or("expected a number of seconds, from 0.1 to 1000000")
}

pub(in crate::cli) fn tell_all(notice: Notice) {
    match notice {
        Notice::Progress(message) => console::note(message),
        Notice::Warning(message) => console::warn(message),
    }
}

/// For `run --workers`, whose user has no connections to look after.
pub(in crate::cli) fn tell_warnings(notice: Notice) {
    if let Notice::Warning(message) = notice {
        console::warn(message);
    }
}

impl From<NetError> for Failure {
    fn from(error: NetError) -> Self {
        match error {
            NetError::Setup(message) => Self::bad_input(message),
            NetError::Failed(message) => Self::emulator(message),
        }
    }
}

/// Why a command stopped with no report to give.
pub(in crate::cli) enum Halt {
    Interrupted,
    Failed(Failure),
}

impl Halt {
    pub(in crate::cli) fn if_raised(interrupt: &Interrupt) -> Result<(), Self> {
        if interrupt.is_raised() { Err(Self::Interrupted) } else { Ok(()) }
    }

    pub(in crate::cli) fn exit(self) -> Result<Exit, Failure> {
        match self {
            Self::Interrupted => {
                console::note("interrupted");
                Ok(Exit::Interrupted)
            }
            Self::Failed(failure) => Err(failure),
        }
    }
}

impl From<NetError> for Halt {
    fn from(error: NetError) -> Self {
        Self::Failed(error.into())
    }
}
