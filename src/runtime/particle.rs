//! A particle's side of an activation, the same in every engine.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};

use super::{Activation, Answer, Order, Purpose, logs};
use crate::model::{Action, Algorithm, Cell, Coins, Dice, Id, Script, Topic, View};
use crate::trace::{Cause, Crash};

/// Takes in the mail and runs the rules. It adds an answer unless the particle did nothing.
/// A `script` gives the outcomes of its draws, in place of the seed.
#[inline]
pub(super) fn respond<A: Algorithm>(
    cell: &mut Cell<A>,
    order: Order,
    activation: &Activation<A>,
    script: Option<&[u32]>,
    answers: &mut Vec<Answer<A>>,
) {
    let Activation { id, view, mail } = activation;
    let _spans = logs::enter_particle(order.round, *id);
    for (sent_in, delivery) in mail {
        let fitted = cell.mail[delivery.port.index()].insert(delivery.message);
        debug_assert!(fitted, "the arbiter checks for room");
        logs::deliver::<A>("particle", order.round, *sent_in, delivery);
    }
    if order.purpose == Purpose::Act {
        let Some(action) = run_rules(cell, order, *id, view, script) else {
            return logs::activate::<A>(order.round, *id, None);
        };
        let state = order.reveal.then_some(cell.state);
        let answer = answers.push_mut(Answer { id: *id, action, state });
        logs::activate(order.round, *id, Some(&answer.action));
    } else {
        answers.extend(answer_question(cell, order, *id, view));
    }
}

/// Rehearsals and inspections are rare, and kept apart so that `respond` stays small.
#[cold]
fn answer_question<A: Algorithm>(
    cell: &Cell<A>,
    order: Order,
    id: Id,
    view: &View<A>,
) -> Option<Answer<A>> {
    let action = match order.purpose {
        // Asking must not change the run, so rules that would panic only count as acting.
        Purpose::Rehearse => {
            catch_unwind(AssertUnwindSafe(|| run_rules(&mut cell.clone(), order, id, view, None)))
                .unwrap_or_else(|_| Some(standing_still(cell)))
        }
        _ => Some(standing_still(cell)),
    }?;
    Some(Answer { id, action, state: order.reveal.then_some(cell.state) })
}

#[inline(always)]
fn run_rules<A: Algorithm>(
    cell: &mut Cell<A>,
    order: Order,
    id: Id,
    view: &View<A>,
    script: Option<&[u32]>,
) -> Option<Action<A>> {
    let mut script =
        script.filter(|_| A::ASSUMES.coins).map(|outcomes| Script::new(outcomes.to_vec()));
    let coins: Coins<'_> = match &mut script {
        Some(script) => script.into(),
        None if A::ASSUMES.coins => {
            Dice::new(order.seed, Topic::Coins).fork(order.round, id).into()
        }
        None => Dice::default().into(),
    };
    cell.activate(view, coins)
}

fn standing_still<A: Algorithm>(cell: &Cell<A>) -> Action<A> {
    Action { face: cell.face(), writes: Vec::new(), movement: None, milestone: None, misuse: None }
}

/// The end of a particle whose rules panicked with `payload`.
pub(super) fn panicked(id: Id, payload: &(dyn Any + Send)) -> Crash {
    Crash { cause: Cause::Panic, particles: vec![id], detail: crate::model::panic_message(payload) }
}

pub(super) fn killed(id: Id) -> Crash {
    Crash { cause: Cause::Kill, particles: vec![id], detail: String::new() }
}
