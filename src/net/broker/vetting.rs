//! Holds what a worker sends against what it was asked, before any of it reaches the world.

use crate::model::{Algorithm, Id};
use crate::net::message::Results;
use crate::runtime::{Answer, Order, Purpose};

/// Something that no honest worker sends, whatever its rules do.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub(super) enum Forgery {
    #[error("it answered for particle {0}, which it was not asked to activate")]
    Unasked(Id),
    #[error("it answered for particle {0} twice, or out of order")]
    Repeated(Id),
    #[error("it gave particle {0} a role or a milestone that the algorithm does not have")]
    UnknownName(Id),
    #[error("it withheld the state of particle {0}, or sent it unasked")]
    State(Id),
}

/// `asked` gives the ids of the batch, in ascending order.
pub(super) fn vet<A: Algorithm>(
    results: &Results<A>,
    order: Order,
    asked: impl Iterator<Item = Id> + Clone,
) -> Result<(), Forgery> {
    let Results { answers, panics } = results;
    is_among(answers.iter().map(|answer| answer.id), asked.clone())?;
    is_among(panics.iter().map(|&(id, _)| id), asked)?;
    let has_answered = |id: &Id| answers.binary_search_by_key(id, |answer| answer.id).is_ok();
    if let Some(id) = panics.iter().map(|&(id, _)| id).find(has_answered) {
        return Err(Forgery::Repeated(id));
    }
    answers.iter().try_for_each(|answer| is_possible(answer, order))
}

fn is_among(
    given: impl Iterator<Item = Id>,
    mut asked: impl Iterator<Item = Id>,
) -> Result<(), Forgery> {
    let mut previous = None;
    for id in given {
        if previous.replace(id) >= Some(id) {
            return Err(Forgery::Repeated(id));
        }
        if asked.find(|&candidate| candidate >= id) != Some(id) {
            return Err(Forgery::Unasked(id));
        }
    }
    Ok(())
}

fn is_possible<A: Algorithm>(answer: &Answer<A>, order: Order) -> Result<(), Forgery> {
    let Answer { id, action, state } = answer;
    // Rules that take an unlisted role say so as a misuse, which is for the arbiter to report.
    let has_role = usize::from(action.face.role) < A::ROLES.len()
        || action.misuse.is_some()
        || order.purpose == Purpose::Inspect;
    let has_milestone = action.milestone.is_none_or(|at| usize::from(at) < A::MILESTONES.len());
    if !has_role || !has_milestone {
        return Err(Forgery::UnknownName(*id));
    }
    (state.is_some() == order.reveal).then_some(()).ok_or(Forgery::State(*id))
}
