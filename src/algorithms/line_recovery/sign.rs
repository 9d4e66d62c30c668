//! What a particle shows its neighbours. None of it depends on its private frame.

use serde::{Deserialize, Serialize};

use super::compass::Compass;
use super::state::{Job, LineRecovery, Marker};
use crate::model::Dir;

/// A particle of LineRecovery, seen across one edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Sign {
    Init,
    /// A starting particle in no segment.
    Starting,
    /// A starting particle in a segment.
    Member {
        odd: bool,
        my_child: bool,
    },
    Notified,
    PreExplorer,
    Explorer {
        faces_me: bool,
    },
    Marker {
        member: bool,
        granted: bool,
        visited: bool,
    },
    /// `mine`: the looker is on its owner's side.
    Slave {
        on_line: bool,
        mine: bool,
    },
    Candidate,
    Leader,
    Follower {
        straight: bool,
        busy: bool,
    },
    Collector,
    Counting,
    Probe,
    Done,
    Resting,
}

#[inline]
pub(super) fn show(state: &LineRecovery, towards: Dir) -> Sign {
    let towards = Compass::of(towards, state.east);
    match state.job {
        Job::Init => Sign::Init,
        Job::Starting { member: None } => Sign::Starting,
        Job::Starting { member: Some(member) } => {
            Sign::Member { odd: member.odd, my_child: towards == member.parent.compass() }
        }
        Job::Notified => Sign::Notified,
        Job::PreExplorer(_) => Sign::PreExplorer,
        Job::Explorer(walk) => {
            Sign::Explorer { faces_me: towards == walk.course.heading.compass() }
        }
        Job::Marker(Marker { member, granted, visited }) => {
            Sign::Marker { member, granted, visited }
        }
        Job::Slave { owner } => Sign::Slave {
            on_line: state.row == 0,
            mine: owner.is_some() && owner == towards.side(),
        },
        Job::Candidate(_) => Sign::Candidate,
        Job::Leader(..) | Job::Climbing(..) => Sign::Leader,
        Job::Follower(train) => Sign::Follower { straight: train.straight, busy: train.busy },
        Job::Returning(_) | Job::Gathering(..) => Sign::Collector,
        Job::Counting(..) => Sign::Counting,
        Job::Probe(_) => Sign::Probe,
        Job::Done(_) => Sign::Done,
        Job::Resting { .. } => Sign::Resting,
    }
}

impl Sign {
    /// For a member of a segment, whether the segment is odd up to it.
    pub(super) fn parity(self) -> Option<bool> {
        match self {
            Self::Member { odd, .. } => Some(odd),
            Self::Marker { member: true, .. } => Some(true),
            _ => None,
        }
    }

    /// It has yet to look at the line, so nobody may leave or pass beside it.
    pub(super) fn is_unaware(self) -> bool {
        matches!(self, Self::Init | Self::Resting)
    }

    pub(super) fn is_marker(self) -> bool {
        matches!(self, Self::Marker { .. })
    }

    pub(super) fn is_slave(self) -> bool {
        matches!(self, Self::Slave { .. })
    }

    pub(super) fn is_follower(self) -> bool {
        matches!(self, Self::Follower { .. })
    }
}
