//! One activation, restated in compass directions. The rules look round the tail only.

use super::compass::{Compass, Side};
use super::message::Message;
use super::sign::Sign;
use super::state::{Job, LineRecovery};
use crate::model::{Dir, Neighbour, Peer, Port, Turn};

pub(super) struct Me<'t, 'v> {
    pub(super) state: &'t mut LineRecovery,
    pub(super) turn: &'t mut Turn<'v, LineRecovery>,
}

impl<'t, 'v> Me<'t, 'v> {
    pub(super) fn new(state: &'t mut LineRecovery, turn: &'t mut Turn<'v, LineRecovery>) -> Self {
        Self { state, turn }
    }

    pub(super) fn job(&self) -> Job {
        self.state.job
    }

    pub(super) fn switch_to(&mut self, job: Job) {
        self.state.job = job;
    }

    /// The side of the line that its tail is on; `None` on the line.
    pub(super) fn side(&self) -> Option<Side> {
        Side::of_row(self.state.row)
    }

    pub(super) fn is_on_line(&self) -> bool {
        self.state.row == 0
    }

    /// From tail to head, while expanded.
    pub(super) fn stretch(&self) -> Option<Compass> {
        self.turn.head_dir().map(|dir| Compass::of(dir, self.state.east))
    }

    pub(super) fn port(&self, way: Compass) -> Port {
        Port::tail(way.port(self.state.east))
    }

    pub(super) fn at(&self, way: Compass) -> &'v Neighbour<LineRecovery> {
        self.turn.look(self.port(way))
    }

    /// Whether any part of a correct particle that passes `test` lies that `way`.
    pub(super) fn sees(&self, way: Compass, test: impl FnOnce(Sign) -> bool) -> bool {
        self.at(way).sign().is_some_and(test)
    }

    /// The contracted particle that `way`, if it passes `test`.
    pub(super) fn contracted(
        &self,
        way: Compass,
        test: impl FnOnce(Sign) -> bool,
    ) -> Option<&'v Peer<LineRecovery>> {
        self.at(way).peer().filter(|peer| peer.is_contracted() && test(peer.sign))
    }

    pub(super) fn holds(&self, way: Compass, message: Message) -> bool {
        self.turn.mail(self.port(way).dir).contains(message)
    }

    /// The unread messages, with the way each came from.
    fn unread(&self) -> impl Iterator<Item = (Compass, Message)> {
        Compass::ALL.into_iter().flat_map(|way| {
            self.turn.mail(self.port(way).dir).iter().map(move |message| (way, message))
        })
    }

    /// Where an unread `message` came from.
    pub(super) fn sender_of(&self, message: Message) -> Option<Compass> {
        self.find(|held| held == message).map(|(way, _)| way)
    }

    pub(super) fn count(&self, message: Message) -> usize {
        self.unread().filter(|&(_, held)| held == message).count()
    }

    pub(super) fn take_from(&mut self, way: Compass, message: Message) -> bool {
        self.turn.take(self.port(way).dir, message)
    }

    /// Reads and deletes the first message that passes `test`.
    pub(super) fn take_if(&mut self, test: impl Fn(Message) -> bool) -> Option<(Compass, Message)> {
        let (way, message) = self.find(test)?;
        self.take_from(way, message);
        Some((way, message))
    }

    /// Reads and deletes one `message`, and says where it came from.
    pub(super) fn take(&mut self, message: Message) -> Option<Compass> {
        self.take_if(|held| held == message).map(|(way, _)| way)
    }

    /// Writes to the particle that `way`, unless it has died.
    pub(super) fn send(&mut self, way: Compass, message: Message) {
        if self.at(way).peer().is_some() {
            self.turn.send(self.port(way), message);
        }
    }

    /// Expands if the node is empty. No rule assumes that it wins the node.
    pub(super) fn try_expand(&mut self, way: Compass) -> bool {
        let empty = self.at(way).is_empty();
        if empty {
            self.turn.expand(self.port(way).dir);
        }
        empty
    }

    /// A train goes on without a dead last member.
    pub(super) fn forget_dead_successor(&mut self) {
        let back = self.state.job.train().and_then(|train| train.back);
        if back.is_some_and(|back| self.at(back).is_faulty())
            && let Some(train) = self.state.job.train()
        {
            train.back = None;
        }
    }

    /// Deletes what came too late for the role it was meant for. Other kinds are never dropped.
    pub(super) fn delete_leftovers(&mut self) {
        let job = self.job();
        let is_leftover = |message| match message {
            Message::Coin => !matches!(job, Job::Init | Job::Starting { .. }),
            Message::Notify | Message::Notified => {
                !matches!(job, Job::Starting { .. } | Job::Notified)
            }
            Message::ChangeDirection => !matches!(job, Job::Explorer(_)),
            Message::AskToBeCandidate => !matches!(job, Job::Marker(_)),
            _ => false,
        };
        while self.take_if(is_leftover).is_some() {}
    }

    fn find(&self, test: impl Fn(Message) -> bool) -> Option<(Compass, Message)> {
        // Most activations have no mail at all.
        if Dir::ALL.iter().all(|&dir| self.turn.mail(dir).is_empty()) {
            return None;
        }
        self.unread().find(|&(_, message)| test(message))
    }
}
