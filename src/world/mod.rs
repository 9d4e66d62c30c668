//! The arbiter: one synchronous owner of the grid, with no tasks, sockets or randomness.
//!
//! A round is [`World::view`] for each activated particle, then one [`World::settle`]. Who is
//! activated and who wins a conflict are arguments, so runs, replays and `check` share this code.

mod conflicts;
mod grid;
mod id_set;
mod legality;
mod scheduler;
mod settle;
#[cfg(test)]
mod tests;
mod views;

pub use conflicts::{Conflict, ConflictRule};

pub(crate) use id_set::IdSet;
pub(crate) use legality::Illegal;
pub(crate) use scheduler::{Schedule, Scheduler};
pub(crate) use settle::{Delivery, Outcome};

use crate::model::{Algorithm, Body, Face, Id, Node, Observation, Orientation, Place};
use grid::Grid;

/// What the world knows of one particle. Its state is not here.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Occupant<A: Algorithm> {
    pub(crate) place: Place,
    pub(crate) orientation: Orientation,
    pub(crate) crashed: bool,
    /// What it last showed, with the messages written to it since.
    pub(crate) face: Face<A>,
}

#[derive(Debug)]
pub(crate) struct World<A: Algorithm> {
    occupants: Vec<Occupant<A>>,
    grid: Grid,
    attempts: conflicts::Attempts,
}

impl<A: Algorithm> World<A> {
    /// The occupants must not overlap.
    pub(crate) fn new(occupants: Vec<Occupant<A>>) -> Self {
        let mut grid = Grid::default();
        for (id, occupant) in (0..).zip(&occupants) {
            grid.occupy(occupant.place, id);
        }
        Self { attempts: conflicts::Attempts::new(occupants.len()), occupants, grid }
    }

    pub(crate) fn occupants(&self) -> &[Occupant<A>] {
        &self.occupants
    }

    pub(crate) fn occupant(&self, id: Id) -> &Occupant<A> {
        &self.occupants[id as usize]
    }

    /// The body stays where it is, for good.
    pub(crate) fn crash(&mut self, id: Id) {
        self.occupants[id as usize].crashed = true;
    }

    /// Puts several particles elsewhere at once, for a search that backtracks.
    pub(crate) fn restore<'a>(
        &mut self,
        changed: impl Iterator<Item = (Id, &'a Occupant<A>)> + Clone,
    ) {
        for (id, new) in changed.clone() {
            let old = self.occupant(id).place;
            if old != new.place {
                self.grid.vacate(old);
            }
        }
        for (id, new) in changed {
            if self.occupant(id).place != new.place {
                self.grid.occupy(new.place, id);
            }
            self.occupants[id as usize] = *new;
        }
    }

    /// Calls `visit` for each correct particle that can see `id`, some more than once.
    #[inline]
    pub(crate) fn around(&self, id: Id, mut visit: impl FnMut(Id)) {
        let place = self.occupant(id).place;
        self.beside(place.tail, &mut visit);
        if place.is_expanded() {
            self.beside(place.head(), &mut visit);
        }
    }

    #[inline(always)]
    fn beside(&self, node: Node, visit: &mut impl FnMut(Id)) {
        for slot in self.grid.ring(node) {
            if let Some(id) = grid::holder(slot).filter(|&id| !self.occupant(id).crashed) {
                visit(id);
            }
        }
    }

    /// Calls `visit` for everyone whose view or port memories `outcome` may have changed.
    pub(crate) fn disturbed(&self, outcome: &Outcome<A::Message>, mut visit: impl FnMut(Id)) {
        for id in outcome.touched() {
            visit(id);
            self.around(id, &mut visit);
        }
        outcome.vacated.iter().for_each(|&node| self.beside(node, &mut visit));
    }

    pub(crate) fn body(&self, id: Id) -> Body {
        let Occupant { place, crashed, face, .. } = self.occupant(id);
        Body { id, place: *place, role: face.role_name(), crashed: *crashed }
    }

    pub(crate) fn observe(&self, late_crashes: bool) -> Observation {
        let bodies = (0..self.occupants.len() as Id).map(|id| self.body(id)).collect();
        Observation { bodies, late_crashes }
    }
}
