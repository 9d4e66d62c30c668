//! For tests: the shipped rules with one of the paper's faults put back from outside, either by
//! hiding from a particle what the repair looks at, or by a rule that goes first.

use std::sync::RwLock;

use serde::{Deserialize, Serialize};

use super::compass::Compass;
use super::me::Me;
use super::message::Message;
use super::opposite_sides;
use super::sign::Sign;
use super::state::{Job, LineRecovery};
use crate::model::{
    Algorithm, Assumptions, Dir, Goal, Mailbox, Milestone, Neighbour, Observation, Orientation,
    Role, Turn,
};

#[derive(Clone, Copy, Debug)]
pub(crate) enum Fault {
    InitOverlooksMarkers,
    ExplorerPassesASiteBeingEntered,
    CandidateHeedsItsOwnMarker,
    FlagIsTestedBeforeTheGrant,
    CandidatePassesTheUnfrozen,
    TrainLeavesAnExpandedFollower,
    CollectorEmptiesTheLineEarly,
    MarkerIgnoresAnUnreadOther,
    RoleIsWrittenOverARole,
}

/// The fault in force. A type for each would compile the whole checker nine times over.
pub(crate) static FAULT: RwLock<Fault> = RwLock::new(Fault::InitOverlooksMarkers);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Printed(LineRecovery);

impl Algorithm for Printed {
    type Sign = Sign;
    type Message = Message;
    const NAME: &'static str = "printed";
    const ROLES: &'static [Role] = LineRecovery::ROLES;
    const MILESTONES: &'static [Milestone] = LineRecovery::MILESTONES;
    const ASSUMES: Assumptions = LineRecovery::ASSUMES;
    const REFRAME: Option<fn(Self, Orientation) -> Self> =
        Some(|state, by| Self(super::reframe::reframe(state.0, by)));

    fn start(seed: bool) -> Self {
        Self(LineRecovery::start(seed))
    }

    fn activate(&mut self, turn: &mut Turn<'_, Self>) {
        let (fault, state, is_expanded) = (*FAULT.read().unwrap(), self.0, turn.is_expanded());
        let distort = |dir, near: &mut _| {
            distort(fault, state.job, is_expanded, Compass::of(dir, state.east), near)
        };
        turn.delegate(distort, |turn| {
            if is_expanded || !goes_first(fault, &mut Me::new(&mut self.0, turn)) {
                self.0.activate(turn);
            }
        });
    }

    fn show(&self, towards: Dir) -> Sign {
        self.0.show(towards)
    }

    fn role(&self) -> &'static str {
        self.0.role()
    }

    fn goal(swarm: &Observation) -> Goal {
        LineRecovery::goal(swarm)
    }
}

/// A neighbour that is made to look faulty is one that the rules pass without waiting.
fn distort(
    fault: Fault,
    job: Job,
    is_expanded: bool,
    way: Compass,
    near: &mut Neighbour<LineRecovery>,
) {
    let Neighbour::Correct(peer) = near else { return };
    match (fault, job, peer.sign) {
        (Fault::InitOverlooksMarkers, Job::Init, Sign::Marker { .. }) => *near = Neighbour::Empty,
        (Fault::ExplorerPassesASiteBeingEntered, Job::Explorer(walk), Sign::Explorer { .. })
            if way == walk.course.ahead() =>
        {
            *near = Neighbour::Faulty
        }
        (Fault::CandidatePassesTheUnfrozen, Job::Candidate(walk), sign)
            if way == walk.course.ahead() && !sign.is_marker() =>
        {
            *near = Neighbour::Faulty
        }
        (Fault::TrainLeavesAnExpandedFollower, _, Sign::Follower { .. })
            if is_expanded && !peer.is_contracted() =>
        {
            *near = Neighbour::Faulty
        }
        (
            Fault::CollectorEmptiesTheLineEarly,
            Job::Returning(_),
            Sign::Marker { member, granted, .. },
        ) => peer.sign = Sign::Marker { member, granted, visited: true },
        (Fault::MarkerIgnoresAnUnreadOther, Job::Marker(_), Sign::Counting)
        | (Fault::RoleIsWrittenOverARole, Job::Probe(_), Sign::Slave { .. }) => {
            peer.mail = Mailbox::EMPTY
        }
        _ => {}
    }
}

fn goes_first(fault: Fault, me: &mut Me) -> bool {
    let (marker, course) = match (fault, me.job()) {
        (Fault::CandidateHeedsItsOwnMarker, Job::Candidate(walk)) => {
            (walk.course.behind(), walk.course)
        }
        (Fault::FlagIsTestedBeforeTheGrant, Job::Candidate(walk)) => {
            (walk.course.ahead(), walk.course)
        }
        _ => return false,
    };
    let is_flagged = me.sees(marker, |sign| matches!(sign, Sign::Marker { granted: true, .. }));
    if is_flagged {
        opposite_sides::meet_rival(me, course);
    }
    is_flagged
}
