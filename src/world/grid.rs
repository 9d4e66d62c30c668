//! Who is on which node, on an unbounded grid.

use rustc_hash::FxHashMap;

use crate::model::{Dir, Id, Node, Place};

/// An id, or `FREE`. Half the size of `Option<Id>`.
pub(super) type Slot = u32;
const FREE: Slot = Slot::MAX;

#[inline]
pub(super) fn holder(slot: Slot) -> Option<Id> {
    (slot != FREE).then_some(slot)
}

const WIDTH: usize = 32;
const HEIGHT: usize = 16;
type Tile = [[Slot; WIDTH]; HEIGHT];

/// Nodes are kept in tiles, so that a whole ring usually costs one hash lookup.
#[derive(Debug, Default)]
pub(super) struct Grid {
    tiles: FxHashMap<(i32, i32), Box<Tile>>,
    /// The number of tiles at which the empty ones are next dropped.
    tidy_at: usize,
}

/// The tile, column and row of `node`. The origin is mid-tile, so a line's lanes share its tiles.
#[inline]
fn locate(node: Node) -> ((i32, i32), usize, usize) {
    let (width, height) = (WIDTH as i32, HEIGHT as i32);
    let (q, r) = (node.q.wrapping_add(width / 2), node.r.wrapping_add(height / 2));
    let tile = (q.div_euclid(width), r.div_euclid(height));
    (tile, q.rem_euclid(width) as usize, r.rem_euclid(height) as usize)
}

impl Grid {
    #[inline]
    fn slot(&self, node: Node) -> Slot {
        let (key, x, y) = locate(node);
        self.tiles.get(&key).map_or(FREE, |tile| tile[y][x])
    }

    #[inline]
    pub(super) fn at(&self, node: Node) -> Option<Id> {
        holder(self.slot(node))
    }

    /// The six nodes round `node`, by grid direction.
    #[inline(always)]
    pub(super) fn ring(&self, node: Node) -> [Slot; 6] {
        let (key, x, y) = locate(node);
        if !((1..WIDTH - 1).contains(&x) && (1..HEIGHT - 1).contains(&y)) {
            return self.ring_across_tiles(node);
        }
        self.tiles.get(&key).map_or([FREE; 6], |tile| {
            let (below, level, above) = (&tile[y - 1], &tile[y], &tile[y + 1]);
            [level[x + 1], above[x], above[x - 1], level[x - 1], below[x], below[x + 1]]
        })
    }

    #[cold]
    fn ring_across_tiles(&self, node: Node) -> [Slot; 6] {
        Dir::ALL.map(|dir| self.slot(node.step(dir)))
    }

    pub(super) fn occupy(&mut self, place: Place, id: Id) {
        place.nodes().for_each(|node| self.set(node, Some(id)));
    }

    pub(super) fn vacate(&mut self, place: Place) {
        place.nodes().for_each(|node| self.set(node, None));
    }

    #[inline]
    pub(super) fn set(&mut self, node: Node, holder: Option<Id>) {
        let (key, x, y) = locate(node);
        let slot = holder.unwrap_or(FREE);
        match self.tiles.get_mut(&key) {
            Some(tile) => tile[y][x] = slot,
            None => self.add_tile(key)[y][x] = slot,
        }
    }

    #[cold]
    fn add_tile(&mut self, key: (i32, i32)) -> &mut Tile {
        if self.tiles.len() >= self.tidy_at {
            self.tiles.retain(|_, tile| tile.as_flattened().iter().any(|&slot| slot != FREE));
            self.tidy_at = 2 * self.tiles.len() + 16;
        }
        self.tiles.entry(key).or_insert_with(|| Box::new([[FREE; WIDTH]; HEIGHT]))
    }

    #[cfg(test)]
    pub(super) fn occupied(&self) -> usize {
        let slots = self.tiles.values().flat_map(|tile| tile.as_flattened());
        slots.filter(|&&slot| slot != FREE).count()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rings_agree_with_single_nodes_across_tile_borders() {
        let mut grid = Grid::default();
        let nodes = || (-40..40).flat_map(|q| (-20..20).map(move |r| Node::new(q, r)));
        (0..).zip(nodes()).for_each(|(id, node)| grid.set(node, Some(id)));
        for node in nodes() {
            assert_eq!(grid.ring(node).map(holder), node.neighbours().map(|near| grid.at(near)));
        }
    }

    #[test]
    fn a_walker_leaves_no_trail_of_tiles() {
        let mut grid = Grid::default();
        for q in 0..100_000 {
            grid.set(Node::new(q + 1, 0), Some(0));
            grid.set(Node::new(q, 0), None);
        }
        assert!(grid.tiles.len() < 32);
        assert_eq!(grid.at(Node::new(100_000, 0)), Some(0));
    }
}
