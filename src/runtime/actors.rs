//! The default engine: one tokio task per particle, which alone owns its state and port memories.

use std::ops::Range;

use async_trait::async_trait;
use tokio::sync::{mpsc, oneshot};
use tokio::task::JoinHandle;

use super::{Activation, Answer, Call, Host, HostFailure, Order, Reply, particle};
use crate::model::{Algorithm, Cell, Id};

/// Carries an activation to a task and its answer back. It is used again and again, and only the
/// pointer to it passes through the channels.
struct Envelope<A: Algorithm> {
    order: Order,
    activation: Activation<A>,
    /// Empty, or the one answer.
    answers: Vec<Answer<A>>,
}

/// A particle has one activation in flight at most, so each gets a oneshot channel of its own.
/// A lasting `mpsc` channel per task would take several times the memory.
type Doorbell<A> = oneshot::Sender<Box<Envelope<A>>>;

/// Activations in flight at once. So few that their envelopes stay in the processor's cache.
const IN_FLIGHT: usize = 64;

enum Note<A: Algorithm> {
    Answered { id: Id, envelope: Box<Envelope<A>>, next: Doorbell<A> },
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

async fn live<A: Algorithm>(outbox: Outbox<A>, mut door: oneshot::Receiver<Box<Envelope<A>>>) {
    let mut cell = Cell::<A>::start(outbox.id);
    while let Ok(mut envelope) = (&mut door).await {
        particle::respond(
            &mut cell,
            envelope.order,
            &envelope.activation,
            None,
            &mut envelope.answers,
        );
        let next;
        (next, door) = oneshot::channel();
        if outbox.notes.send(Note::Answered { id: outbox.id, envelope, next }).is_err() {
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
    /// How many tasks are still to be heard from.
    awaited: usize,
    spare: Vec<Box<Envelope<A>>>,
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
        Self {
            first: ids.start,
            actors: ids.map(spawn).collect(),
            notes,
            heard: Vec::new(),
            awaited: 0,
            spare: Vec::new(),
        }
    }

    /// `None` if the particle is dead, or not one of these.
    fn living(&mut self, id: Id) -> Option<&mut Actor<A>> {
        self.actors
            .get_mut(id.checked_sub(self.first)? as usize)
            .filter(|actor| actor.task.is_some())
    }

    fn abort(&mut self, id: Id) {
        let Some(actor) = self.living(id) else { return };
        actor.task.iter().for_each(JoinHandle::abort);
        actor.doorbell = None;
        self.awaited += usize::from(!std::mem::replace(&mut actor.is_awaited, true));
    }

    fn activate(&mut self, order: Order, activation: &mut Activation<A>) {
        let Some(actor) = self.living(activation.id) else { return };
        let Some(doorbell) = actor.doorbell.take() else { return };
        actor.is_awaited = true;
        self.awaited += 1;
        let mut envelope = self.spare.pop().unwrap_or_else(|| {
            Box::new(Envelope { order, activation: Activation::BLANK, answers: Vec::new() })
        });
        envelope.order = order;
        std::mem::swap(&mut envelope.activation, activation);
        // A task that has just ended leaves its note instead of an answer.
        let _ = doorbell.send(envelope);
    }

    /// Waits until each awaited task has answered or ended.
    async fn listen(&mut self, reply: &mut Reply<A>) {
        let mut ended = Vec::new();
        while self.awaited > 0 && self.notes.recv_many(&mut self.heard, IN_FLIGHT).await > 0 {
            for note in self.heard.drain(..) {
                let (Note::Answered { id, .. } | Note::Ended(id)) = note;
                let actor = &mut self.actors[(id - self.first) as usize];
                self.awaited -= usize::from(std::mem::take(&mut actor.is_awaited));
                match note {
                    Note::Answered { mut envelope, next, .. } => {
                        actor.doorbell = Some(next);
                        if !envelope.answers.is_empty() {
                            reply.answers.append(&mut envelope.answers);
                        }
                        self.spare.push(envelope);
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
    }
}

#[async_trait]
impl<A: Algorithm> Host<A> for Actors<A> {
    async fn exchange(
        &mut self,
        call: &mut Call<A>,
        reply: &mut Reply<A>,
    ) -> Result<(), HostFailure> {
        call.kills.drain(..).for_each(|id| self.abort(id));
        self.listen(reply).await;
        for batch in call.activations.chunks_mut(IN_FLIGHT) {
            batch.iter_mut().for_each(|activation| self.activate(call.order, activation));
            self.listen(reply).await;
        }
        call.activations.clear();
        Ok(())
    }
}
