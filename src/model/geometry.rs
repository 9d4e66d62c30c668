//! Nodes of the triangular grid, as an observer sees them.

use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use super::{Dir, End, Orientation};

/// A node in axial coordinates, written `[q, r]`.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
#[serde(into = "[i32; 2]", from = "[i32; 2]")]
pub struct Node {
    /// Grows in grid direction 0.
    pub q: i32,
    /// Grows in grid direction 1.
    pub r: i32,
}

impl Node {
    /// The node `[q, r]`.
    #[inline]
    pub const fn new(q: i32, r: i32) -> Self {
        Self { q, r }
    }

    /// The neighbour in grid direction `dir`.
    #[inline]
    #[must_use]
    pub const fn step(self, dir: Dir) -> Self {
        const STEPS: [(i32, i32); 6] = [(1, 0), (0, 1), (-1, 1), (-1, 0), (0, -1), (1, -1)];
        let (dq, dr) = STEPS[dir.index()];
        Self::new(self.q.wrapping_add(dq), self.r.wrapping_add(dr))
    }

    /// The six neighbours, by grid direction.
    #[inline]
    pub fn neighbours(self) -> [Self; 6] {
        Dir::ALL.map(|dir| self.step(dir))
    }

    /// The least number of steps to `other`.
    pub fn distance(self, other: Self) -> u64 {
        let dq = i64::from(self.q) - i64::from(other.q);
        let dr = i64::from(self.r) - i64::from(other.r);
        (dq.unsigned_abs() + dr.unsigned_abs() + (dq + dr).unsigned_abs()) / 2
    }

    /// Turned or mirrored about `[0, 0]`.
    pub(crate) fn transformed(self, by: Orientation) -> Self {
        let [a, b] = [0, 1].map(|axis| Self::default().step(by.apply(Dir::new(axis))));
        Self::new(self.q * a.q + self.r * b.q, self.q * a.r + self.r * b.r)
    }
}

impl From<Node> for [i32; 2] {
    fn from(node: Node) -> Self {
        [node.q, node.r]
    }
}

impl From<[i32; 2]> for Node {
    fn from([q, r]: [i32; 2]) -> Self {
        Self { q, r }
    }
}

impl std::fmt::Display for Node {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "[{}, {}]", self.q, self.r)
    }
}

/// The one or two nodes that a particle occupies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Place {
    pub(crate) tail: Node,
    /// The grid direction from tail to head, while expanded.
    pub(crate) stretch: Option<Dir>,
}

impl Place {
    #[inline]
    pub(crate) const fn contracted(node: Node) -> Self {
        Self { tail: node, stretch: None }
    }

    /// The node it expanded into, or its only one.
    #[inline]
    pub fn head(self) -> Node {
        self.stretch.map_or(self.tail, |dir| self.tail.step(dir))
    }

    /// The node it expanded from, or its only one.
    #[inline]
    pub fn tail(self) -> Node {
        self.tail
    }

    /// Whether it holds two nodes.
    #[inline]
    pub fn is_expanded(self) -> bool {
        self.stretch.is_some()
    }

    #[inline]
    pub(crate) fn node(self, end: End) -> Node {
        match end {
            End::Head => self.head(),
            End::Tail => self.tail,
        }
    }

    #[inline]
    pub(crate) fn nodes(self) -> impl Iterator<Item = Node> {
        std::iter::once(self.tail).chain(self.stretch.map(|dir| self.tail.step(dir)))
    }

    pub(crate) fn touches(self, other: Self) -> bool {
        self.nodes().any(|a| other.nodes().any(|b| a.distance(b) <= 1))
    }
}

/// Whether `nodes`, all different, are consecutive on one straight line.
pub(crate) fn is_line(nodes: &[Node]) -> bool {
    let mut sorted = nodes.to_vec();
    sorted.sort_unstable();
    let runs_along = |dir| sorted.windows(2).all(|pair| pair[0].step(dir) == pair[1]);
    !nodes.is_empty() && Dir::ALL.into_iter().any(runs_along)
}

/// The connected parts of `nodes`, in the order of their first members.
pub(crate) fn groups(nodes: &[Node]) -> Vec<Vec<Node>> {
    let mut left: FxHashSet<Node> = nodes.iter().copied().collect();
    let mut found = Vec::new();
    for &first in nodes {
        if !left.remove(&first) {
            continue;
        }
        let mut group = vec![first];
        let mut visited = 0;
        while let Some(&node) = group.get(visited) {
            group.extend(node.neighbours().into_iter().filter(|near| left.remove(near)));
            visited += 1;
        }
        found.push(group);
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    fn nodes(list: &[[i32; 2]]) -> Vec<Node> {
        list.iter().map(|&node| node.into()).collect()
    }

    #[test]
    fn a_line_is_straight_and_has_no_gap() {
        assert!(is_line(&nodes(&[[2, -2], [0, 0], [1, -1]])));
        assert!(is_line(&nodes(&[[4, 4]])));
        assert!(!is_line(&nodes(&[[0, 0], [2, 0]])));
        assert!(!is_line(&nodes(&[[0, 0], [1, 0], [1, 1]])));
        assert!(!is_line(&nodes(&[[0, 0], [1, 1]])));
        assert!(!is_line(&[]));
    }

    #[test]
    fn nodes_turn_as_directions_do() {
        let node = Node::new(3, -7);
        for (by, dir) in Orientation::all().flat_map(|o| Dir::ALL.map(|d| (o, d))) {
            assert_eq!(node.step(dir).transformed(by), node.transformed(by).step(by.apply(dir)));
        }
    }
}
