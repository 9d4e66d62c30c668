//! What particles write to each other. No message holds a direction: the receiver of a role
//! works its course out from the port of arrival.

use serde::{Deserialize, Serialize};

/// A message of LineRecovery.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Message {
    Coin,
    MarkerToLeader,
    Notify,
    Notified,
    ChangeDirection,
    AskToBeCandidate,
    Candidate,
    Arrived,
    Probe,
    Seen,
    Other,
    Done,
    Winner,
    Even,
    Rest,
    SwitchToCandidate(Gap),
    SwitchToLeader(Lap, Gap),
    SwitchToCollector { gathering: bool },
    SwitchToProbe,
    SwitchToDone,
}

/// How many void nodes of the line a walker has just passed in a row, up to two.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Gap {
    Zero,
    One,
    Two,
}

/// The three legs of the leader's tour.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Lap {
    /// To the nearest marker in front.
    First,
    /// Along the other lane, to the other marker.
    Second,
    /// Along the first lane again, also emptying the line.
    Last,
}

impl Gap {
    pub(super) fn longer(self) -> Self {
        if self == Self::Zero { Self::One } else { Self::Two }
    }
}

impl Message {
    /// The paper's name, where it has one.
    pub(super) fn kind(self) -> &'static str {
        match self {
            Self::Coin => "coin",
            Self::MarkerToLeader => "markertoleader",
            Self::Notify => "notify",
            Self::Notified => "notified",
            Self::ChangeDirection => "changedirection",
            Self::AskToBeCandidate => "asktobecandidate",
            Self::Candidate => "candidate",
            Self::Arrived => "arrived",
            Self::Probe => "probe",
            Self::Seen => "seen",
            Self::Other => "other",
            Self::Done => "done",
            Self::Winner => "winner",
            Self::Even => "even",
            Self::Rest => "rest",
            Self::SwitchToCandidate(_) => "switchtocandidate",
            Self::SwitchToLeader(..) => "switchtoleader",
            Self::SwitchToCollector { .. } => "switchtocollector",
            Self::SwitchToProbe => "switchtoprobe",
            Self::SwitchToDone => "switchtocollectordone",
        }
    }

    pub(super) fn is_role(self) -> bool {
        matches!(
            self,
            Self::SwitchToCandidate(_)
                | Self::SwitchToLeader(..)
                | Self::SwitchToCollector { .. }
                | Self::SwitchToProbe
                | Self::SwitchToDone
        )
    }

    /// A marker's grant, or a candidate's role.
    pub(super) fn is_candidacy(self) -> bool {
        matches!(self, Self::Candidate | Self::SwitchToCandidate(_))
    }
}
