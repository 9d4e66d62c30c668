//! Tests that a turn is the same however the neighbours number their directions, by trying every
//! combination of the orientations that make a difference to their looks.

use std::sync::{Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashSet;

use super::deeds::{Deed, deeds, has_deeds};
use super::tokens::Token;
use crate::check::budget::Shortfall;
use crate::check::frames::members;
use crate::check::laws::Law;
use crate::check::sets::next_combination;
use crate::model::{Algorithm, Cell, Dir, End, Id, Neighbour, Node, Orientation, Peer, Port, View};
use crate::world::{Occupant, World};

/// An edge from `node` to the correct particle `other`. Its port is in the grid's directions.
#[derive(Clone, Copy)]
pub(super) struct Edge {
    node: Node,
    port: Port,
    pub(super) other: Id,
}

impl Edge {
    pub(super) fn bit(&self) -> u16 {
        1 << rank(self.port)
    }
}

fn rank(port: Port) -> usize {
    6 * port.end as usize + port.dir.index()
}

pub(super) fn edges<A: Algorithm>(world: &World<A>, id: Id) -> impl Iterator<Item = Edge> {
    let ends = [End::Tail, End::Head].into_iter().zip(world.occupant(id).place.nodes());
    ends.flat_map(|(end, node)| Dir::ALL.map(|dir| (node, Port { end, dir })))
        .filter_map(move |(node, port)| Some(Edge { node, port, other: world.across(id, port)?.1 }))
}

/// The different ways in which one neighbour can look, each across all `width` shared edges.
#[derive(PartialEq, Eq, Hash)]
struct Looks<A: Algorithm> {
    width: usize,
    all: Vec<(Port, Peer<A>)>,
}

impl<A: Algorithm> Looks<A> {
    fn count(&self) -> usize {
        self.all.len() / self.width
    }

    #[inline]
    fn show(&self, nth: usize, view: &mut View<A>) {
        for &(port, peer) in &self.all[nth * self.width..][..self.width] {
            *view.at_mut(port) = Neighbour::Correct(peer);
        }
    }
}

/// A private situation, with every look of every neighbour.
type Trial<A> = (Cell<A>, View<A>, Vec<Looks<A>>);

/// The trials that have been passed. They are costly and recur, so all searches share them.
pub(super) struct Cleared<A: Algorithm> {
    trials: Mutex<FxHashSet<Trial<A>>>,
    most: usize,
}

impl<A: Algorithm> Cleared<A> {
    pub(super) fn new(bytes: usize) -> Self {
        let typical_size = 2 * size_of::<Trial<A>>() + 32 * size_of::<(Port, Peer<A>)>() + 200;
        Self { trials: Mutex::default(), most: bytes / typical_size }
    }

    fn trials(&self) -> MutexGuard<'_, FxHashSet<Trial<A>>> {
        self.trials.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn add(&self, trial: Trial<A>) {
        let mut trials = self.trials();
        if trials.len() >= self.most {
            trials.clear();
        }
        trials.insert(trial);
    }
}

type ByOrientation<A> = [Option<Occupant<A>>; 12];

/// The neighbours whose looks vary: the edges to each, and what it is under each orientation.
pub(super) struct Surroundings<'a, A: Algorithm>(Vec<(&'a [Edge], ByOrientation<A>)>);

impl<'a, A: Algorithm> Surroundings<'a, A> {
    pub(super) fn new(
        neighbours: impl Iterator<Item = &'a [Edge]>,
        token_of: impl Fn(Id) -> &'a Token<A>,
    ) -> Self {
        let possible = |edges: &'a [Edge]| {
            let token = token_of(edges[0].other);
            let mut all = [None; 12];
            members(token.frames).for_each(|f| all[index(f)] = Some(token.occupant_as(f)));
            (edges, all)
        };
        Self(neighbours.map(possible).collect())
    }

    /// What a particle with orientation `frame` does, if the neighbours' orientations cannot matter.
    pub(super) fn deeds(
        &self,
        cell: Cell<A>,
        mut view: View<A>,
        frame: Orientation,
        cleared: &Cleared<A>,
    ) -> Result<Vec<Deed<A>>, Shortfall> {
        let looks = self.looks(frame);
        looks.iter().for_each(|each| each.show(0, &mut view));
        let first = deeds(cell, &view)?;
        if looks.iter().all(|each| each.count() == 1) {
            return Ok(first);
        }
        let trial = (cell, view, looks);
        if !cleared.trials().contains(&trial) {
            let (looks, mut picked) = (&trial.2, [0; 12]);
            while next_combination(&mut picked, 0..looks.len(), |nth| looks[nth].count()) {
                // Only the digits up to the first that is not 0 have changed.
                for (each, &nth) in looks.iter().zip(&picked) {
                    each.show(nth, &mut view);
                    if nth != 0 {
                        break;
                    }
                }
                if !has_deeds(cell, &view, &first)? {
                    return Err(Shortfall::Broken(Law::SignsHaveNoFrame));
                }
            }
            cleared.add(trial);
        }
        Ok(first)
    }

    /// In an order that is the same in a turned world, so that more trials recur.
    fn looks(&self, frame: Orientation) -> Vec<Looks<A>> {
        let to_private = frame.inverse();
        let looks_of = |(edges, possible): &(&[Edge], ByOrientation<A>)| {
            let (width, mut all) = (edges.len(), Vec::with_capacity(6 * edges.len()));
            let has = |relative: Orientation| &possible[index(relative.then(frame))];
            for other in Orientation::all().flat_map(has) {
                let before = all.len();
                all.extend(edges.iter().map(|&Edge { node, port, .. }| {
                    let mine = to_private.apply(port.dir);
                    (Port { dir: mine, ..port }, other.seen_from(node, port.dir, mine))
                }));
                all[before..].sort_unstable_by_key(|&(port, _)| rank(port));
                if all[..before].chunks(width).any(|known| known == &all[before..]) {
                    all.truncate(before);
                }
            }
            Looks { width, all }
        };
        let mut all: Vec<Looks<A>> = self.0.iter().map(looks_of).collect();
        all.sort_unstable_by_key(|looks| rank(looks.all[0].0));
        all
    }
}

fn index(orientation: Orientation) -> usize {
    u8::from(orientation).into()
}
