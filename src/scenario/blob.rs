//! Random connected starts.

use rustc_hash::FxHashSet;

use crate::model::{Dice, Node};

/// Grows exactly `count` connected nodes from `[0, 0]`.
///
/// A random untried node beside the blob is left as a hole with probability `hole_rate`. When
/// holes have walled the blob in, one of them is filled after all, so it ends for any rate.
pub(super) fn grow(count: usize, hole_rate: f64, dice: Dice) -> Vec<Node> {
    let mut nodes = Vec::with_capacity(count);
    let (mut untried, mut holes) = (vec![Node::default()], Vec::new());
    let mut seen: FxHashSet<Node> = untried.iter().copied().collect();
    let mut draw = 0;
    while nodes.len() < count {
        draw += 1;
        let walled_in = untried.is_empty();
        let pool = if walled_in { &mut holes } else { &mut untried };
        let node = pool.swap_remove(dice.below(draw, 0, pool.len() as u64) as usize);
        if !walled_in && dice.chance(draw, 1, hole_rate) {
            holes.push(node);
        } else {
            nodes.push(node);
            untried.extend(node.neighbours().into_iter().filter(|&near| seen.insert(near)));
        }
    }
    nodes
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Topic, groups};

    #[test]
    fn a_blob_is_connected_and_as_large_as_asked() {
        for (seed, count) in (0..).zip([1, 2, 3, 10, 77, 500]) {
            for hole_rate in [0.0, 0.2, 0.7, 1.0 - f64::EPSILON] {
                let nodes = grow(count, hole_rate, Dice::new(seed, Topic::Blob));
                assert_eq!(nodes[0], Node::default());
                // `groups` counts a repeated node once.
                assert_eq!(groups(&nodes).iter().map(Vec::len).collect::<Vec<_>>(), [count]);
            }
        }
    }
}
