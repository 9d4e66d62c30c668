//! The events of one round.

use serde::{Deserialize, Serialize};

use super::Name;
use crate::model::{Dir, Id, Node};
use crate::world::Conflict;

/// Everything that happened in one round: a line of a recording.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Round {
    /// Its number, from 1.
    pub round: u64,
    /// Who died before its Look.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub crashed: Vec<Id>,
    /// Why they died.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub causes: Vec<Crash>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) stalled: Vec<Stall>,
    /// Whose tasks ended during it. They were not activated, and are dead from the next round.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub silent: Vec<Crash>,
    /// Who changed or attempted something.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub acted: Vec<Id>,
    /// In a script only: how the coins fell.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) coins: Vec<Drawn>,
    /// Who moved or took another role, by id.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub changes: Vec<Change>,
    /// The writes, by sender.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub messages: Vec<Sent>,
    /// The refused movements.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub conflicts: Vec<Conflict>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) milestones: Vec<Reached>,
    /// States not seen before. They continue the numbering of the header's.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) states: Vec<serde_json::Value>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) memories: Vec<Memory>,
}

impl Round {
    /// Empties it, and keeps its buffers.
    pub(crate) fn reset(&mut self, round: u64) {
        let Self {
            round: number,
            crashed,
            causes,
            stalled,
            silent,
            acted,
            coins,
            changes,
            messages,
            conflicts,
            milestones,
            states,
            memories,
        } = self;
        *number = round;
        crashed.clear();
        causes.clear();
        stalled.clear();
        silent.clear();
        acted.clear();
        coins.clear();
        changes.clear();
        messages.clear();
        conflicts.clear();
        milestones.clear();
        states.clear();
        memories.clear();
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.acted.is_empty()
            && self.crashed.is_empty()
            && self.stalled.is_empty()
            && self.silent.is_empty()
    }

    /// Every particle that it names, some more than once.
    pub(crate) fn mentions(&self) -> impl Iterator<Item = Id> {
        let crashes = self.causes.iter().chain(&self.silent).flat_map(|crash| &crash.particles);
        let stalls = self.stalled.iter().flat_map(|stall| &stall.particles);
        let rivals = self
            .conflicts
            .iter()
            .flat_map(|conflict| conflict.losers.iter().chain([&conflict.winner]));
        (self.crashed.iter().chain(&self.acted).chain(crashes).chain(stalls).chain(rivals).copied())
            .chain(self.changes.iter().map(|change| change.id))
            .chain(self.messages.iter().flat_map(|sent| [sent.from, sent.to]))
            .chain(self.coins.iter().map(|drawn| drawn.id))
            .chain(self.milestones.iter().map(|reached| reached.id))
            .chain(self.memories.iter().map(|memory| memory.id))
    }
}

/// Why particles died.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Cause {
    /// A `kill` of the scenario.
    Kill,
    /// The scenario's `crash_rate`.
    CrashRate,
    /// A call to [`Swarm::kill`](crate::Swarm::kill), or a click in the viewer.
    ByHand,
    /// Their rules panicked, which is a fault of the algorithm.
    Panic,
    /// The process that hosted them was lost.
    WorkerLost,
}

impl Cause {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Kill => "kill",
            Self::CrashRate => "crash-rate",
            Self::ByHand => "by-hand",
            Self::Panic => "panic",
            Self::WorkerLost => "worker-lost",
        }
    }
}

/// Particles that died together.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Crash {
    /// Why.
    pub cause: Cause,
    /// Who, in ascending order.
    pub particles: Vec<Id>,
    /// The kill as its flag spells it, the panic's message, or the worker and how it was lost.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub detail: String,
}

/// Particles that are not activated for `rounds` rounds, this one included.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Stall {
    pub(crate) particles: Vec<Id>,
    pub(crate) rounds: u64,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) by_hand: bool,
}

impl Stall {
    /// If it begins in the round `first`.
    pub(crate) fn last_round(&self, first: u64) -> u64 {
        first.saturating_add(self.rounds).min(u64::MAX / 4) - 1
    }
}

/// The outcomes of one particle's draws in a round, in order.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Drawn {
    pub(crate) id: Id,
    pub(crate) outcomes: Vec<u32>,
}

/// Where a particle is, and in what role, at the end of a round.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Change {
    /// Which particle.
    pub id: Id,
    /// Its head.
    pub head: Node,
    /// Its tail, which is its head while it is contracted.
    pub tail: Node,
    /// Its role.
    pub role: Name,
}

/// A write to a port memory.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Sent {
    /// The sender.
    pub from: Id,
    /// The receiver.
    pub to: Id,
    /// What the algorithm calls it.
    pub kind: Name,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Reached {
    pub(crate) id: Id,
    pub(crate) name: Name,
}

/// What a particle holds at the end of a round.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Memory {
    pub(crate) id: Id,
    /// An index into the recording's states.
    pub(crate) state: u32,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) mail: Vec<Unread>,
}

/// A message in a port memory.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Unread {
    /// The port, in its holder's private directions.
    pub port: Dir,
    /// What the algorithm calls it.
    pub kind: Name,
    /// All of it, as `Debug` prints it.
    pub text: String,
}
