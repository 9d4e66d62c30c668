//! Holds an action against the snapshot, and restates it in the grid's terms.

use super::conflicts::{Attempt, Handover};
use super::{Delivery, World};
use crate::model::{Action, Algorithm, Dir, Id, Misuse, Move, Port, Write};

/// An action that the model forbids.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Illegal {
    pub(crate) particle: Id,
    pub(crate) breach: Breach,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Breach {
    #[error(transparent)]
    Misuse(#[from] Misuse),
    #[error("it acts though it has crashed")]
    ActsDead,
    #[error("it expands or pushes while expanded")]
    NotContracted,
    #[error("it contracts or pulls while contracted")]
    NotExpanded,
    #[error("it expands into an occupied node")]
    Occupied,
    #[error("it pushes where no correct expanded neighbour is")]
    NobodyToPush,
    #[error("it pulls where no correct contracted neighbour is")]
    NobodyToPull,
    #[error("it writes to a port with no correct neighbour")]
    NobodyToWriteTo,
    #[error("it writes a fifth message into one port memory")]
    MailboxFull,
}

impl<A: Algorithm> World<A> {
    /// The grid direction of `port`, and the correct other particle across it.
    #[inline(always)]
    pub(crate) fn across(&self, id: Id, port: Port) -> Option<(Dir, Id)> {
        let me = self.occupant(id);
        let dir = me.orientation.apply(port.dir);
        let other = self.grid.at(me.place.node(port.end).step(dir))?;
        (other != id && !self.occupant(other).crashed).then_some((dir, other))
    }

    pub(super) fn vet(&self, id: Id, action: &Action<A>) -> Result<(), Breach> {
        if self.occupant(id).crashed {
            return Err(Breach::ActsDead);
        }
        if action.milestone.is_some_and(|index| usize::from(index) >= A::MILESTONES.len()) {
            return Err(Misuse::UnknownMilestone.into());
        }
        action.misuse.map_or(Ok(()), |misuse| Err(misuse.into()))
    }

    pub(super) fn address(
        &self,
        from: Id,
        serial: u32,
        write: Write<A::Message>,
    ) -> Result<Delivery<A::Message>, Breach> {
        let (dir, to) = self.across(from, write.port).ok_or(Breach::NobodyToWriteTo)?;
        let port = self.occupant(to).orientation.inverse().apply(dir.opposite());
        Ok(Delivery { from, serial, to, port, message: write.message })
    }

    #[inline]
    pub(super) fn interpret(&self, id: Id, movement: Move) -> Result<Attempt, Breach> {
        let me = self.occupant(id);
        let is_expanded = |&(_, other): &(Dir, Id)| self.occupant(other).place.is_expanded();
        match (movement, me.place.is_expanded()) {
            (Move::Expand(_) | Move::Push(_), true) => Err(Breach::NotContracted),
            (Move::ContractTo(_) | Move::Pull(_), false) => Err(Breach::NotExpanded),
            (Move::ContractTo(end), true) => Ok(Attempt::Leave(me.place.node(end.other()))),
            (Move::Expand(dir), false) => {
                let dir = me.orientation.apply(dir);
                let node = me.place.tail.step(dir);
                self.grid.at(node).map_or(Ok(Attempt::Enter(node, dir)), |_| Err(Breach::Occupied))
            }
            (Move::Push(dir), false) => {
                let pushed = self.across(id, dir.into()).filter(is_expanded);
                let (dir, giver) = pushed.ok_or(Breach::NobodyToPush)?;
                Ok(Attempt::Handover(Handover {
                    giver,
                    taker: id,
                    node: me.place.tail.step(dir),
                    dir,
                }))
            }
            (Move::Pull(port), true) => {
                let pulled = self.across(id, port).filter(|found| !is_expanded(found));
                let (dir, taker) = pulled.ok_or(Breach::NobodyToPull)?;
                let node = me.place.node(port.end);
                Ok(Attempt::Handover(Handover { giver: id, taker, node, dir: dir.opposite() }))
            }
        }
    }
}
