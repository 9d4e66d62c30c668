//! Hexagon and line formation, after Derakhshandeh, Gmyr, Richa, Scheideler and Strothmann
//! (arXiv 1504.00744), written from the idea. `docs/shapes.md` describes the rules.
//!
//! The two differ only in where a finished particle points, so they share one [`Builder`].

mod goal;
mod rules;

use serde::{Deserialize, Serialize};

use crate::model::{
    Algorithm, Assumptions, Dir, Goal, NoMessage, Observation, Orientation, Role, Turn,
};

/// Forms a hexagon in a spiral round the seed. A value is one particle's state.
pub type Hexagon = Builder<true>;

/// Forms a straight line through the seed. A value is one particle's state.
pub type LineFormation = Builder<false>;

/// A particle that builds a shape: a spiral, or else a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Builder<const SPIRAL: bool>(Job);

/// Neighbours see all of it, and translate its directions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Job {
    Idle,
    /// `parent` leaves its head. `stride` is its last expansion, which a child needs to follow it.
    Follower {
        parent: Dir,
        stride: Option<Dir>,
    },
    Root {
        stride: Option<Dir>,
    },
    /// `next` points at the node where the shape goes on.
    Finished {
        next: Dir,
    },
    Seed {
        next: Dir,
    },
}

impl<const SPIRAL: bool> Algorithm for Builder<SPIRAL> {
    type Sign = Job;
    type Message = NoMessage;

    const NAME: &'static str = if SPIRAL { "hexagon" } else { "line-formation" };
    const ROLES: &'static [Role] = &[
        Role::new("idle"),
        Role::new("follower"),
        Role::new("root"),
        Role::new("finished"),
        Role::new("seed"),
    ];
    const ASSUMES: Assumptions = Assumptions::NONE.seed().common_chirality().sequential();
    const REFRAME: Option<fn(Self, Orientation) -> Self> = Some(|Self(job), by| {
        let turn = |dir| by.apply(dir);
        Self(match job {
            Job::Idle => Job::Idle,
            Job::Follower { parent, stride } => {
                Job::Follower { parent: turn(parent), stride: stride.map(turn) }
            }
            Job::Root { stride } => Job::Root { stride: stride.map(turn) },
            Job::Finished { next } => Job::Finished { next: turn(next) },
            Job::Seed { next } => Job::Seed { next: turn(next) },
        })
    });

    fn start(seed: bool) -> Self {
        Self(if seed { Job::Seed { next: Dir::new(0) } } else { Job::Idle })
    }

    fn activate(&mut self, me: &mut Turn<'_, Self>) {
        self.0 = rules::activate(self.0, me);
    }

    fn show(&self, _towards: Dir) -> Job {
        self.0
    }

    fn role(&self) -> &'static str {
        match self.0 {
            Job::Idle => "idle",
            Job::Follower { .. } => "follower",
            Job::Root { .. } => "root",
            Job::Finished { .. } => "finished",
            Job::Seed { .. } => "seed",
        }
    }

    fn goal(swarm: &Observation) -> Goal {
        goal::judge(swarm, if SPIRAL { goal::hexagon } else { goal::line })
    }
}
