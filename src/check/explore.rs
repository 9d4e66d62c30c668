//! What the searches know of a state space. The algorithm's types stay behind these traits, so
//! that the searches are compiled once.

use rustc_hash::FxHashSet;

use super::budget::Shortfall;
use super::frames::FrameSet;
use super::request::Reduction;
use super::sets::Set;
use crate::model::{Id, Node, Observation, Orientation};
use crate::scenario::Plan;

/// What the adversary may do.
#[derive(Clone, Copy, Debug)]
pub(super) struct Rules {
    pub(super) sequential: bool,
    pub(super) waves: u32,
    pub(super) crashes: u32,
    pub(super) reduction: Reduction,
    pub(super) horizon: Option<u32>,
}

/// How a search treats orientations.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Frames<'a> {
    /// Each particle has this one. That needs no law.
    Fixed(&'a [Orientation]),
    /// Each may have any of these that agrees with what it has done so far. That is exactly the
    /// real runs.
    Narrowing(FrameSet),
    /// Each may take any of these at every activation, which covers all real runs.
    Free(FrameSet),
    /// Free, and a state stands for its renumberings and its images under the start's symmetries.
    Anonymous(FrameSet),
}

/// What happens in one step of a run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Step {
    pub(super) activated: Set,
    /// Counts the ways in which orientations can make the activated behave.
    pub(super) behaviours: u32,
    /// Counts the ways in which their draws can then fall.
    pub(super) draws: u32,
    pub(super) winners: Set,
    /// Crashes are a step of their own.
    pub(super) victims: Set,
}

/// A goal that is missed, in the start that has this place among the twins of a search.
#[derive(Clone, Debug)]
pub(super) struct Missed {
    pub(super) reason: String,
    pub(super) twin: usize,
}

/// What is wrong with a run.
#[derive(Clone, Debug)]
pub(super) enum Claim {
    WrongRest(Missed),
    Illegal {
        particle: Id,
        breach: String,
    },
    Panic {
        particle: Id,
        message: String,
    },
    /// The steps from this one on lead back to it, and are fair.
    Cycle {
        first: usize,
    },
    /// The same, and no draws or schedule lead from there to a rest.
    Trap {
        first: usize,
    },
}

/// Why the successors of a state were not all visited.
pub(super) enum Halt {
    /// `step`, taken by particles with the orientations in `state`, or `state` itself, is wrong.
    Wrong {
        claim: Claim,
        step: Option<Step>,
        state: Vec<u32>,
    },
    Short(Shortfall),
}

impl From<Shortfall> for Halt {
    fn from(shortfall: Shortfall) -> Self {
        Self::Short(shortfall)
    }
}

/// Orientations under which something seems wrong.
#[derive(Clone, Debug)]
pub(super) struct Suspect {
    pub(super) orientations: Vec<Orientation>,
    pub(super) twin: usize,
}

/// Gets each successor, with the step that leads to it.
pub(super) type Visit<'a> = &'a mut dyn FnMut(&[u32], Step) -> Result<(), Shortfall>;

/// Holds a swarm at rest against the goal.
pub(super) type Judge<'a> = &'a mut dyn FnMut(&Observation) -> Result<(), Missed>;

/// The states of one search, each a list of numbers, and the steps between them.
pub(super) trait Explore {
    fn width(&self) -> usize;

    fn bytes(&self) -> usize;

    /// More than one if a starting state holds a direction and orientations are open.
    fn initial_states(&mut self) -> Result<Vec<Vec<u32>>, Shortfall>;

    /// Visits the successors of `state`, and gives the particles that have something to do in it.
    /// Steps with the same particles and behaviours come together.
    fn expand(&mut self, state: &[u32], visit: Visit<'_>) -> Result<Set, Halt>;

    /// An error if a state beyond the horizon was left unexplored.
    fn stayed_in_reach(&self) -> Result<(), Shortfall>;

    /// Orientations under which the run that led to `state` really happens.
    fn orientations_in(&self, state: &[u32]) -> Vec<Orientation>;

    /// The outcomes of each particle's draws in `step`, where orientations are fixed.
    fn coins(&mut self, state: &[u32], step: Step) -> Result<Vec<(Id, Vec<u32>)>, Shortfall>;

    /// The nodes that a particle has expanded from in any state so far.
    fn stirred_nodes(&self) -> FxHashSet<Node>;

    fn suspect(&self, state: &[u32], claim: Option<&Claim>) -> Suspect {
        let twin = if let Some(Claim::WrongRest(missed)) = claim { missed.twin } else { 0 };
        Suspect { orientations: self.orientations_in(state), twin }
    }
}

/// Makes the spaces of one algorithm.
pub(super) trait Spaces: Sync {
    fn open<'a>(
        &'a self,
        plan: &'a Plan,
        rules: Rules,
        frames: Frames<'a>,
        judge: Judge<'a>,
    ) -> Box<dyn Explore + 'a>;
}
