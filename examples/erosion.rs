//! Leader election by erosion: candidates on the corners of a shape retire until one is left.
//!
//! ```text
//! cargo run --example erosion -- run --blob 7
//! cargo run --example erosion -- check --blob 1..5
//! ```

use std::process::ExitCode;

use amoebot::{Algorithm, Assumptions, Cli, Dir, Goal, NoMessage, Observation};
use amoebot::{Orientation, Role, Turn};
use serde::{Deserialize, Serialize};

/// The whole state of one particle.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
enum Erosion {
    Candidate,
    Retired,
    Leader,
}

impl Algorithm for Erosion {
    type Sign = Self;
    type Message = NoMessage;

    const NAME: &'static str = "erosion";
    const ROLES: &'static [Role] =
        &[Role::new("candidate"), Role::new("retired"), Role::new("leader")];
    const ASSUMES: Assumptions = Assumptions::NONE.sequential();
    // The state holds no direction, so it is the same in every frame.
    const REFRAME: Option<fn(Self, Orientation) -> Self> = Some(|state, _| state);

    fn start(_seed: bool) -> Self {
        Self::Candidate
    }

    fn activate(&mut self, me: &mut Turn<'_, Self>) {
        if *self != Self::Candidate {
            return;
        }
        let is_rival = |dir: &Dir| me.look(*dir).sign() == Some(Self::Candidate);
        let rivals = || Dir::ALL.into_iter().filter(is_rival);
        let arcs = rivals().filter(|dir| !is_rival(&dir.turned(1))).count();
        match (rivals().count(), arcs) {
            (0, _) => *self = Self::Leader,
            // On a corner: its rivals stay connected without it.
            (1..=3, 1) => *self = Self::Retired,
            _ => {}
        }
    }

    fn show(&self, _towards: Dir) -> Self {
        *self
    }

    fn role(&self) -> &'static str {
        match self {
            Self::Candidate => "candidate",
            Self::Retired => "retired",
            Self::Leader => "leader",
        }
    }

    fn goal(swarm: &Observation) -> Goal {
        match swarm.with_role("leader").count() {
            1 => Goal::met(),
            leaders => Goal::missed(format!("there are {leaders} leaders")),
        }
    }
}

fn main() -> ExitCode {
    Cli::new::<Erosion>().main()
}
