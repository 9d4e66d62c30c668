//! How to run a scenario, and what to report beyond the usual.

use std::num::NonZeroUsize;

use crate::trace::Header;

/// Where the particles run. Both give the same run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// One tokio task per particle, and one for the broker.
    #[default]
    Actors,
    /// No tasks: the same rules and arbiter in a plain loop.
    Inline,
}

/// An [`Engine`], and what a run is to keep track of. None of it changes the run or its digest.
///
/// ```
/// # use amoebot::{Engine, Options};
/// let options = Options::from(Engine::Inline).positions().epochs();
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    pub(crate) engine: Engine,
    /// For the actor engine of a blocking swarm; one if not given.
    pub(crate) threads: Option<NonZeroUsize>,
    /// Whether rounds carry states and port memories, and the report counts the states.
    pub(crate) memories: bool,
    /// Whether the rounds come from `Swarm::follow`. It needs the inline engine.
    pub(crate) scripted: bool,
    pub(crate) positions: bool,
    pub(crate) epochs: bool,
}

impl From<Engine> for Options {
    fn from(engine: Engine) -> Self {
        Self { engine, ..Self::default() }
    }
}

impl Options {
    /// Keeps a copy of each state that occurs, for a recording to hold, and for the report's
    /// [`distinct_states`](crate::Report::distinct_states).
    #[must_use]
    pub const fn states(self) -> Self {
        Self { memories: true, ..self }
    }

    /// Fills in the report's [`positions`](crate::Report::positions).
    #[must_use]
    pub const fn positions(self) -> Self {
        Self { positions: true, ..self }
    }

    /// Fills in the report's [`epochs`](crate::Report::epochs). Rounds then take time for those
    /// who sleep, too.
    #[must_use]
    pub const fn epochs(self) -> Self {
        Self { epochs: true, ..self }
    }

    /// For a swarm that is to repeat the recording that begins with `header`.
    pub(crate) fn replaying(header: &Header) -> Self {
        let (scripted, epochs) = (header.scripted, header.epochs);
        Self { scripted, epochs, positions: true, ..Engine::Inline.into() }
    }
}
