//! The same state in another private frame, which lets `check` search all orientations at once.

use super::compass::{Compass, Course, Heading, Side};
use super::state::{Job, LineRecovery};
use crate::model::Orientation;

pub(super) fn reframe(mut state: LineRecovery, by: Orientation) -> LineRecovery {
    if state.job == Job::Init {
        return state;
    }
    let old_east = state.east;
    let east = by.apply(old_east).min(by.apply(old_east).opposite());
    let compass = |way: Compass| Compass::of(by.apply(way.port(old_east)), east);
    let heading = |old: Heading| compass(old.compass()).heading();
    let flipped = compass(Compass::NorthEast).side() == Some(Side::South);
    let side = |old: Side| if flipped { old.other() } else { old };
    let course =
        |old: &mut Course| *old = Course { heading: heading(old.heading), lane: side(old.lane) };

    state.east = east;
    state.row *= side(Side::North).rows();
    state.up = state.up.map(side);
    if let Some(train) = state.job.train() {
        train.back = train.back.map(compass);
    }
    match &mut state.job {
        Job::Starting { member: Some(member) } => member.parent = heading(member.parent),
        Job::Slave { owner } => *owner = owner.map(side),
        Job::Explorer(walk) | Job::Candidate(walk) | Job::Leader(walk, ..) => {
            course(&mut walk.course)
        }
        Job::PreExplorer(old)
        | Job::Returning(old)
        | Job::Gathering(old, _)
        | Job::Counting(old, _)
        | Job::Probe(old)
        | Job::Done(old)
        | Job::Climbing(old, _) => course(old),
        Job::Init
        | Job::Starting { member: None }
        | Job::Notified
        | Job::Marker(_)
        | Job::Follower(_)
        | Job::Resting { .. } => {}
    }
    state
}
