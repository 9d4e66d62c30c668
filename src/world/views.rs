//! The Look: from the grid to one particle's private directions.

use super::grid::holder;
use super::{Occupant, World};
use crate::model::{Algorithm, Dir, Id, Neighbour, Node, Orientation, Part, Peer, View};

impl<A: Algorithm> World<A> {
    pub(crate) fn view(&self, id: Id) -> View<A> {
        self.view_as(id, self.occupant(id).orientation)
    }

    /// What `id` would see if it had `orientation`.
    pub(crate) fn view_as(&self, id: Id, orientation: Orientation) -> View<A> {
        let mut view = View::BLANK;
        self.look(id, orientation, &mut view);
        view
    }

    /// The same in place, since a view is too large to move cheaply. `view` must be blank.
    #[inline]
    pub(crate) fn look(&self, id: Id, orientation: Orientation, view: &mut View<A>) {
        let place = self.occupant(id).place;
        let to_private = orientation.inverse();
        self.fill_ring(id, place.tail, to_private, &mut view.tail);
        if let Some(stretch) = place.stretch {
            let (_, ring) = view.head.insert((to_private.apply(stretch), [Neighbour::Empty; 6]));
            self.fill_ring(id, place.head(), to_private, ring);
        }
    }

    #[inline(always)]
    fn fill_ring(&self, id: Id, node: Node, to_private: Orientation, ring: &mut [Neighbour<A>; 6]) {
        let slots = self.grid.ring(node);
        for dir in Dir::ALL {
            let Some(other) = holder(slots[dir.index()]) else { continue };
            let mine = to_private.apply(dir);
            let seen = &mut ring[mine.index()];
            match self.occupant(other) {
                _ if other == id => *seen = Neighbour::Own,
                other if other.crashed => *seen = Neighbour::Faulty,
                other => *seen = Neighbour::Correct(other.seen_from(node, dir, mine)),
            }
        }
    }
}

impl<A: Algorithm> Occupant<A> {
    /// How it looks from `node`, across the edge that the grid calls `dir` and the looker `mine`.
    #[inline]
    pub(crate) fn seen_from(&self, node: Node, dir: Dir, mine: Dir) -> Peer<A> {
        let theirs = self.orientation.inverse().apply(dir.opposite()).index();
        Peer {
            part: match self.place.stretch {
                None => Part::Whole,
                Some(_) if self.place.tail == node.step(dir) => Part::Tail,
                Some(_) => Part::Head,
            },
            sign: self.face.signs[theirs],
            mail: self.face.mail[theirs],
            offset: A::ASSUMES.common_chirality.then(|| mine.opposite().turned(-(theirs as i8))),
        }
    }
}
