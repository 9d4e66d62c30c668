//! The rules of an expanded particle, whatever its role.

use super::compass::{Compass, Side};
use super::me::Me;
use super::sign::Sign;
use super::state::{Job, Marker, Train, Walk};
use super::{candidate_checking, walking};
use crate::model::End;

pub(super) fn finish_step(me: &mut Me, stretch: Compass) {
    let mut job = me.job();
    if let Job::Candidate(Walk { course, .. }) = job
        && stretch == course.outer()
    {
        return candidate_checking::win_duel(me, course);
    }
    match job.train() {
        Some(train) => match draw_train(me, stretch, train.back) {
            Some(drawn) => *train = drawn,
            None => return,
        },
        None => me.turn.contract_to(End::Head),
    }
    if let Some(walk) = job.walk() {
        walk.gap = walking::next_gap(me);
    }
    me.state.row = me.state.row.saturating_add(stretch.side().map_or(0, Side::rows));
    match job {
        Job::PreExplorer(course) => me.switch_to(Job::Explorer(Walk::new(course))),
        Job::Explorer(_) if me.is_on_line() => me.switch_to(Job::Marker(Marker::default())),
        Job::Candidate(walk) if me.is_on_line() => candidate_checking::claim_site(me, walk.course),
        _ => me.switch_to(job),
    }
}

/// Contracts to the head and pulls the successor along. `None` while that one is not ready.
fn draw_train(me: &mut Me, stretch: Compass, back: Option<Compass>) -> Option<Train> {
    let Some(back) = back else {
        me.turn.contract_to(End::Head);
        return Some(Train { straight: true, ..Train::default() });
    };
    let Sign::Follower { straight, .. } = me.contracted(back, Sign::is_follower)?.sign else {
        return None;
    };
    me.turn.pull(me.port(back));
    let straight = straight && stretch.side().is_none() && back.side().is_none();
    Some(Train { straight, ..Train::before(Some(stretch.opposite())) })
}
