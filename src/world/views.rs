//! The Look: from the grid to one particle's private directions.

use super::World;
use super::grid::holder;
use crate::model::{Algorithm, Dir, Id, Neighbour, Node, Orientation, Part, Peer, View};

impl<A: Algorithm> World<A> {
    #[inline]
    pub(crate) fn view(&self, id: Id) -> View<A> {
        self.view_as(id, self.occupant(id).orientation)
    }

    /// What `id` would see if it had `orientation`.
    #[inline]
    pub(crate) fn view_as(&self, id: Id, orientation: Orientation) -> View<A> {
        let place = self.occupant(id).place;
        let mut view = View { tail: [Neighbour::Empty; 6], head: None };
        self.fill_ring(id, place.tail, orientation, &mut view.tail);
        if let Some(stretch) = place.stretch {
            let (_, ring) =
                view.head.insert((orientation.inverse().apply(stretch), [Neighbour::Empty; 6]));
            self.fill_ring(id, place.head(), orientation, ring);
        }
        view
    }

    #[inline]
    fn fill_ring(
        &self,
        id: Id,
        node: Node,
        orientation: Orientation,
        ring: &mut [Neighbour<A>; 6],
    ) {
        let to_private = orientation.inverse();
        for (dir, slot) in Dir::ALL.into_iter().zip(self.grid.ring(node)) {
            let Some(other) = holder(slot) else { continue };
            let mine = to_private.apply(dir);
            ring[mine.index()] =
                if other == id { Neighbour::Own } else { self.seen_from(node, dir, mine, other) };
        }
    }

    /// How `other` looks from `node`, across the edge that the grid calls `dir` and the looker `mine`.
    #[inline]
    fn seen_from(&self, node: Node, dir: Dir, mine: Dir, other: Id) -> Neighbour<A> {
        let other = self.occupant(other);
        if other.crashed {
            return Neighbour::Faulty;
        }
        let theirs = other.orientation.inverse().apply(dir.opposite()).index();
        Neighbour::Correct(Peer {
            part: match other.place.stretch {
                None => Part::Whole,
                Some(_) if other.place.tail == node.step(dir) => Part::Tail,
                Some(_) => Part::Head,
            },
            sign: other.face.signs[theirs],
            mail: other.face.mail[theirs],
            offset: A::ASSUMES.common_chirality.then(|| mine.opposite().turned(-(theirs as i8))),
        })
    }
}
