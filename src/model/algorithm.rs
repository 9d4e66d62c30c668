//! The trait that an algorithm implements.

use std::fmt::Debug;
use std::hash::Hash;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::{Assumptions, Dir, Goal, Mailbox, Observation, Orientation, Turn};

/// An amoebot algorithm. The implementing type is the state of one particle.
///
/// States, signs and messages are `Copy`, so their size is constant. The rules must be a pure
/// function of the state and the [`Turn`]: a particle that did nothing is not asked again until
/// something that it can see has changed.
pub trait Algorithm:
    Copy + Eq + Hash + Debug + Serialize + DeserializeOwned + Send + Sync + 'static
{
    /// What neighbours see of a particle. `Self` shows them everything.
    type Sign: Copy + Eq + Hash + Debug + Serialize + DeserializeOwned + Send + Sync;
    /// What particles write into each other's port memories, or [`NoMessage`].
    type Message: Copy + Ord + Hash + Debug + Serialize + DeserializeOwned + Send + Sync;

    /// The value of the scenario key `algorithm`.
    const NAME: &'static str;
    /// Every name that [`role`](Self::role) can give, in the order of the viewer's legend.
    const ROLES: &'static [Role];
    /// Every name that the rules pass to [`Turn::milestone`].
    const MILESTONES: &'static [Milestone] = &[];
    /// What the algorithm needs of a scenario.
    const ASSUMES: Assumptions = Assumptions::NONE;
    /// Lets `check` treat all orientations in one search, which is far smaller.
    ///
    /// The function gives the same state with every direction `d` in it renamed to
    /// `orientation.apply(d)`. Offer it only if messages hold no direction, directions in signs
    /// are read through [`Peer::translate`](super::Peer::translate) alone, the starting state of
    /// all but the seed holds none, and the goal survives turning and mirroring.
    const REFRAME: Option<fn(Self, Orientation) -> Self> = None;

    /// The state before the first round. `seed` is true for one particle if the algorithm
    /// [asks for a seed](Assumptions::seed), and otherwise for none.
    fn start(seed: bool) -> Self;

    /// The rules: one activation.
    fn activate(&mut self, me: &mut Turn<'_, Self>);

    /// What a neighbour in direction `towards` sees.
    fn show(&self, towards: Dir) -> Self::Sign;

    /// What the observer calls this state: in reports, recordings, kills and the viewer.
    fn role(&self) -> &'static str;

    /// What recordings and logs call this message.
    fn kind(_message: Self::Message) -> &'static str {
        "message"
    }

    /// Judges a swarm at rest, from outside.
    fn goal(swarm: &Observation) -> Goal;
}

/// The message type of an algorithm that sends none.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum NoMessage {}

/// A name for a set of states.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Role {
    pub(crate) name: &'static str,
    pub(crate) stage: Option<&'static str>,
}

impl Role {
    /// The role called `name`.
    pub const fn new(name: &'static str) -> Self {
        Self { name, stage: None }
    }

    /// Marks the role as the sign that the sub-algorithm `stage` is running.
    #[must_use]
    pub const fn stage(self, stage: &'static str) -> Self {
        Self { stage: Some(stage), ..self }
    }
}

/// A decisive step of an algorithm, which reports and sweeps name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Milestone {
    pub(crate) name: &'static str,
    pub(crate) meaning: &'static str,
}

impl Milestone {
    /// The milestone called `name`, with a phrase that explains it to users.
    pub const fn new(name: &'static str, meaning: &'static str) -> Self {
        Self { name, meaning }
    }
}

/// What the layers that never touch a state need to know of an algorithm.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Profile {
    pub(crate) name: &'static str,
    pub(crate) roles: &'static [Role],
    pub(crate) milestones: &'static [Milestone],
    pub(crate) assumes: Assumptions,
    pub(crate) state_bytes: usize,
    pub(crate) port_bytes: usize,
}

impl Profile {
    pub(crate) const fn of<A: Algorithm>() -> Self {
        Self {
            name: A::NAME,
            roles: A::ROLES,
            milestones: A::MILESTONES,
            assumes: A::ASSUMES,
            state_bytes: size_of::<A>(),
            port_bytes: size_of::<Mailbox<A::Message>>(),
        }
    }
}
