//! Applies one round's actions to the world.

use serde::{Deserialize, Serialize};

use super::conflicts::Attempt;
use super::legality::Breach;
use super::{Conflict, Illegal, World};
use crate::model::{Action, Algorithm, Dir, Id, Node, Place};

/// A write, once the grid has said who gets it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Delivery<M> {
    pub(crate) from: Id,
    /// Its place among the sender's writes of the round.
    pub(crate) serial: u32,
    pub(crate) to: Id,
    /// In the receiver's private directions.
    pub(crate) port: Dir,
    pub(crate) message: M,
}

/// What a round did. The caller keeps it between rounds, for its buffers.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Outcome<M> {
    /// Who expanded or contracted.
    pub(crate) moved: Vec<Id>,
    /// Whose role changed.
    pub(crate) recast: Vec<Id>,
    /// Whose face changed, some more than once.
    refaced: Vec<Id>,
    /// Nodes that became empty.
    pub(crate) vacated: Vec<Node>,
    pub(crate) deliveries: Vec<Delivery<M>>,
    pub(crate) conflicts: Vec<Conflict>,
}

impl<M> Default for Outcome<M> {
    fn default() -> Self {
        Self {
            moved: Vec::new(),
            recast: Vec::new(),
            refaced: Vec::new(),
            vacated: Vec::new(),
            deliveries: Vec::new(),
            conflicts: Vec::new(),
        }
    }
}

impl<M> Outcome<M> {
    /// Whose place or face changed, some more than once.
    pub(crate) fn touched(&self) -> impl Iterator<Item = Id> {
        self.moved.iter().chain(&self.refaced).copied()
    }

    fn clear(&mut self) {
        self.moved.clear();
        self.recast.clear();
        self.refaced.clear();
        self.vacated.clear();
        self.deliveries.clear();
        self.conflicts.clear();
    }
}

impl<A: Algorithm> World<A> {
    /// Plays one round: faces are updated, then writes are added, then the movements happen.
    ///
    /// `actions` has at most one entry per particle, in any order, all decided on the present
    /// snapshot. `pick` gets the rivals of a conflict in ascending order and gives the winner's
    /// index. After an error the world is unchanged, and nobody is touched.
    pub(crate) fn settle(
        &mut self,
        actions: &mut [(Id, &Action<A>)],
        pick: impl FnMut(&[Id]) -> usize,
        outcome: &mut Outcome<A::Message>,
    ) -> Result<(), Illegal> {
        actions.sort_unstable_by_key(|&(id, _)| id);
        outcome.clear();
        self.attempts.clear();
        for &(particle, action) in &*actions {
            self.admit(particle, action, outcome).map_err(|breach| Illegal { particle, breach })?;
        }
        self.check_room(actions, &outcome.deliveries)?;

        for &(id, action) in &*actions {
            let face = &mut self.occupants[id as usize].face;
            outcome.recast.extend((face.role != action.face.role).then_some(id));
            outcome.refaced.extend((*face != action.face).then_some(id));
            *face = action.face;
        }
        for delivery in &outcome.deliveries {
            let mail = &mut self.occupants[delivery.to as usize].face.mail;
            let fitted = mail[delivery.port.index()].insert(delivery.message);
            debug_assert!(fitted, "room was checked");
            outcome.refaced.push(delivery.to);
        }
        self.attempts.resolve(&mut outcome.conflicts, pick);
        for index in 0..self.attempts.granted().len() {
            let (id, attempt) = self.attempts.granted()[index];
            self.carry_out(id, attempt, outcome);
        }
        Ok(())
    }

    #[inline]
    fn admit(
        &mut self,
        id: Id,
        action: &Action<A>,
        outcome: &mut Outcome<A::Message>,
    ) -> Result<(), Breach> {
        self.vet(id, action)?;
        for (serial, &write) in (0..).zip(&action.writes) {
            outcome.deliveries.push(self.address(id, serial, write)?);
        }
        if let Some(movement) = action.movement {
            let attempt = self.interpret(id, movement)?;
            self.attempts.add(id, attempt);
        }
        Ok(())
    }

    /// Tries the writes on copies of the port memories, as their owners leave them this round.
    fn check_room(
        &self,
        actions: &[(Id, &Action<A>)],
        deliveries: &[Delivery<A::Message>],
    ) -> Result<(), Illegal> {
        let mut sorted = deliveries.to_vec();
        sorted.sort_unstable_by_key(|delivery| (delivery.to, delivery.port, delivery.from));
        for writes in sorted.chunk_by(|a, b| (a.to, a.port) == (b.to, b.port)) {
            let Delivery { to, port, .. } = writes[0];
            let acted = actions.binary_search_by_key(&to, |&(id, _)| id);
            let face = acted.map_or(&self.occupant(to).face, |index| &actions[index].1.face);
            let mut mailbox = face.mail[port.index()];
            if let Some(write) = writes.iter().find(|write| !mailbox.insert(write.message)) {
                return Err(Illegal { particle: write.from, breach: Breach::MailboxFull });
            }
        }
        Ok(())
    }

    #[inline]
    fn carry_out(&mut self, id: Id, attempt: Attempt, outcome: &mut Outcome<A::Message>) {
        let (node, giver, taker) = match attempt {
            Attempt::Enter(node, dir) => (node, None, Some((id, dir))),
            Attempt::Leave(node) => (node, Some(id), None),
            Attempt::Handover(pass) => (pass.node, Some(pass.giver), Some((pass.taker, pass.dir))),
        };
        if let Some(giver) = giver {
            let place = &mut self.occupants[giver as usize].place;
            *place = Place::contracted(if place.tail == node { place.head() } else { place.tail });
            outcome.moved.push(giver);
        }
        if let Some((taker, dir)) = taker {
            self.occupants[taker as usize].place.stretch = Some(dir);
            outcome.moved.push(taker);
        } else {
            outcome.vacated.push(node);
        }
        self.grid.set(node, taker.map(|(taker, _)| taker));
    }
}
