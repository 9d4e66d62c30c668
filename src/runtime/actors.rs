//! The default engine: one tokio task per particle, which alone owns its state and port memories.

use std::ops::Range;

use async_trait::async_trait;
use tokio::sync::{mpsc, oneshot};
use tokio::task::JoinHandle;

use super::{Activation, Answer, Call, Host, HostFailure, Order, Reply, particle};
use crate::model::{Algorithm, Cell, Id};

/// A particle has one activation in flight at most, so each gets a oneshot channel of its own.
/// A lasting `mpsc` channel per task would take kilobytes.
type Doorbell<A> = oneshot::Sender<(Order, Activation<A>)>;

enum Note<A: Algorithm> {
    Answered { id: Id, answer: Option<Answer<A>>, next: Doorbell<A> },
    Ended(Id),
}

/// A task's line to its host. It reports the task's end, whatever the cause.
struct Outbox<A: Algorithm> {
    id: Id,
    notes: mpsc::UnboundedSender<Note<A>>,
}

impl<A: Algorithm> Drop for Outbox<A> {
    fn drop(&mut self) {
        // If the host has gone, nobody is waiting to hear.
        let _ = self.notes.send(Note::Ended(self.id));
    }
}

async fn live<A: Algorithm>(
    outbox: Outbox<A>,
    mut door: oneshot::Receiver<(Order, Activation<A>)>,
) {
    let mut cell = Cell::<A>::start(outbox.id);
    while let Ok((order, activation)) = (&mut door).await {
        let answer = particle::respond(&mut cell, order, &activation);
        let next;
        (next, door) = oneshot::channel();
        if outbox.notes.send(Note::Answered { id: outbox.id, answer, next }).is_err() {
            return;
        }
    }
}

struct Actor<A: Algorithm> {
    /// Away while an activation is in flight.
    doorbell: Option<Doorbell<A>>,
    /// Gone once the task's end has been heard.
    task: Option<JoinHandle<()>>,
    is_awaited: bool,
}

/// The tasks of a range of particles, in this process. They end when it is dropped.
pub(crate) struct Actors<A: Algorithm> {
    first: Id,
    actors: Vec<Actor<A>>,
    notes: mpsc::UnboundedReceiver<Note<A>>,
    heard: Vec<Note<A>>,
}

impl<A: Algorithm> Actors<A> {
    /// Must be called inside a tokio runtime.
    pub(crate) fn spawn(ids: Range<Id>) -> Self {
        let (sender, notes) = mpsc::unbounded_channel();
        let spawn = |id| {
            let (doorbell, door) = oneshot::channel();
            let task = tokio::spawn(live(Outbox { id, notes: sender.clone() }, door));
            Actor { doorbell: Some(doorbell), task: Some(task), is_awaited: false }
        };
        Self { first: ids.start, actors: ids.map(spawn).collect(), notes, heard: Vec::new() }
    }

    /// `None` if the particle is dead, or not one of these.
    fn living(&mut self, id: Id) -> Option<&mut Actor<A>> {
        self.actors
            .get_mut(id.checked_sub(self.first)? as usize)
            .filter(|actor| actor.task.is_some())
    }

    /// Aborts and activates, and says how many tasks are to be heard from.
    fn dispatch(&mut self, call: &mut Call<A>) -> usize {
        let mut awaited = 0;
        for id in call.kills.drain(..) {
            let Some(actor) = self.living(id) else { continue };
            actor.task.iter().for_each(JoinHandle::abort);
            actor.doorbell = None;
            awaited += usize::from(!std::mem::replace(&mut actor.is_awaited, true));
        }
        for activation in call.activations.drain(..) {
            let Some(actor) = self.living(activation.id) else { continue };
            let Some(doorbell) = actor.doorbell.take() else { continue };
            // A task that has just ended leaves its note instead of an answer.
            let _ = doorbell.send((call.order, activation));
            actor.is_awaited = true;
            awaited += 1;
        }
        awaited
    }
}

#[async_trait]
impl<A: Algorithm> Host<A> for Actors<A> {
    async fn exchange(
        &mut self,
        call: &mut Call<A>,
        reply: &mut Reply<A>,
    ) -> Result<(), HostFailure> {
        let mut awaited = self.dispatch(call);
        let mut ended = Vec::new();
        while awaited > 0 && self.notes.recv_many(&mut self.heard, 1024).await > 0 {
            for note in self.heard.drain(..) {
                let (Note::Answered { id, .. } | Note::Ended(id)) = note;
                let actor = &mut self.actors[(id - self.first) as usize];
                awaited -= usize::from(std::mem::take(&mut actor.is_awaited));
                match note {
                    Note::Answered { answer, next, .. } => {
                        actor.doorbell = Some(next);
                        reply.answers.extend(answer);
                    }
                    Note::Ended(_) => ended.extend(actor.task.take().map(|task| (id, task))),
                }
            }
        }
        for (id, task) in ended {
            let panic = task.await.err().and_then(|error| error.try_into_panic().ok());
            reply.ended.push(
                panic.map_or_else(
                    || particle::killed(id),
                    |payload| particle::panicked(id, &*payload),
                ),
            );
        }
        Ok(())
    }
}
