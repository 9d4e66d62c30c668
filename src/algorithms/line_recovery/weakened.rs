//! For tests: the shipped rules with one clause taken out from outside, either by hiding from a
//! particle what that clause looks at, or by a rule that goes first.
//!
//! These are not the paper's rules. A failure shows only that ours need the clause.

use std::sync::RwLock;

use serde::{Deserialize, Serialize};

use super::compass::Compass;
use super::me::Me;
use super::message::Message;
use super::sign::Sign;
use super::state::{Job, LineRecovery, Train, Walk};
use super::{opposite_sides, walking};
use crate::model::{
    Algorithm, Assumptions, Dir, Goal, Mailbox, Milestone, Neighbour, Observation, Orientation,
    Role, Turn,
};

#[derive(Clone, Copy, Debug)]
pub(crate) enum Clause {
    InitCountsMarkers,
    ExplorerWaitsBesideASiteBeingEntered,
    CandidateHeedsOnlyTheMarkerAhead,
    CandidateReadsTheGrantFirst,
    CandidateWaitsForTheUnfrozen,
    CandidateHandsOverOnlyToSlaves,
    HolderOfBothCandidaciesLeads,
    TrainWaitsForAnExpandedFollower,
    CollectorWaitsForItsRival,
    MarkerWaitsUntilOtherIsRead,
    ProbeWaitsForAPortWithoutARole,
    WinnerWaitsUntilItsProbeHasLeft,
    MarkerAnswersTheLastProbe,
}

/// The clause that is taken out. A type for each would compile the whole checker once for each.
pub(crate) static MISSING: RwLock<Clause> = RwLock::new(Clause::InitCountsMarkers);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Weakened(LineRecovery);

impl Algorithm for Weakened {
    type Sign = Sign;
    type Message = Message;
    const NAME: &'static str = "weakened";
    const ROLES: &'static [Role] = LineRecovery::ROLES;
    const MILESTONES: &'static [Milestone] = LineRecovery::MILESTONES;
    const ASSUMES: Assumptions = LineRecovery::ASSUMES;
    const REFRAME: Option<fn(Self, Orientation) -> Self> =
        Some(|state, by| Self(super::reframe::reframe(state.0, by)));

    fn start(seed: bool) -> Self {
        Self(LineRecovery::start(seed))
    }

    fn activate(&mut self, turn: &mut Turn<'_, Self>) {
        let (missing, state, is_expanded) = (*MISSING.read().unwrap(), self.0, turn.is_expanded());
        let distort = |dir, near: &mut _| {
            distort(missing, state.job, is_expanded, Compass::of(dir, state.east), near)
        };
        turn.delegate(distort, |turn| {
            if is_expanded || !goes_first(missing, &mut Me::new(&mut self.0, turn)) {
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
    missing: Clause,
    job: Job,
    is_expanded: bool,
    way: Compass,
    near: &mut Neighbour<LineRecovery>,
) {
    let Neighbour::Correct(peer) = near else { return };
    match (missing, job, peer.sign) {
        (Clause::InitCountsMarkers, Job::Init, Sign::Marker { .. }) => *near = Neighbour::Empty,
        (
            Clause::ExplorerWaitsBesideASiteBeingEntered,
            Job::Explorer(walk),
            Sign::Explorer { .. },
        ) if way == walk.course.ahead() => *near = Neighbour::Faulty,
        (Clause::CandidateWaitsForTheUnfrozen, Job::Candidate(walk), sign)
            if way == walk.course.ahead() && !sign.is_marker() =>
        {
            *near = Neighbour::Faulty
        }
        (Clause::TrainWaitsForAnExpandedFollower, _, Sign::Follower { .. })
            if is_expanded && !peer.is_contracted() =>
        {
            *near = Neighbour::Faulty
        }
        (
            Clause::CollectorWaitsForItsRival,
            Job::Returning(_),
            Sign::Marker { member, granted, .. },
        ) => peer.sign = Sign::Marker { member, granted, visited: true },
        (Clause::MarkerWaitsUntilOtherIsRead, Job::Marker(_), Sign::Counting)
        | (Clause::ProbeWaitsForAPortWithoutARole, Job::Probe(_), Sign::Slave { .. }) => {
            peer.mail = Mailbox::EMPTY
        }
        _ => {}
    }
}

/// What a contracted particle does for want of the clause. False if the shipped rules apply.
fn goes_first(missing: Clause, me: &mut Me) -> bool {
    let is_flagged = |sign| matches!(sign, Sign::Marker { granted: true, .. });
    let is_explorer = |sign| matches!(sign, Sign::Explorer { .. });
    let is_handed =
        |me: &Me, from, test: fn(Message) -> bool| me.turn.mail(me.port(from).dir).iter().any(test);
    let candidacy = Message::SwitchToCandidate(walking::next_gap(me));
    match (missing, me.job()) {
        (Clause::CandidateHeedsOnlyTheMarkerAhead, Job::Candidate(Walk { course, .. }))
            if me.sees(course.behind(), is_flagged) =>
        {
            opposite_sides::meet_rival(me, course)
        }
        (Clause::CandidateReadsTheGrantFirst, Job::Candidate(Walk { course, .. }))
            if me.sees(course.ahead(), is_flagged) =>
        {
            opposite_sides::meet_rival(me, course)
        }
        (Clause::CandidateHandsOverOnlyToSlaves, Job::Candidate(Walk { course, .. }))
            if me.contracted(course.heading.compass(), is_explorer).is_some() =>
        {
            walking::hand_over(me, course.heading.compass(), candidacy)
        }
        (Clause::HolderOfBothCandidaciesLeads, Job::Candidate(Walk { course, .. }))
            if is_handed(me, course.heading.compass(), Message::is_candidacy) =>
        {
            walking::advance(me, course, candidacy)
        }
        (Clause::WinnerWaitsUntilItsProbeHasLeft, Job::Counting(course, train))
            if me.holds(course.ahead(), Message::Winner) =>
        {
            opposite_sides::counting(me, course, Train { busy: false, ..train })
        }
        (Clause::MarkerAnswersTheLastProbe, Job::Marker(_))
            if Compass::ALL.into_iter().any(|gate| is_handed(me, gate, Message::is_role)) =>
        {
            me.take(Message::Done);
            return false;
        }
        _ => return false,
    }
    true
}
