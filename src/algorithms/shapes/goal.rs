//! The two shapes, judged from geometry.

use crate::model::{Body, Goal, Line, Node, Observation, groups, is_line};

pub(super) fn judge(swarm: &Observation, shape: fn(&Body, &[Node]) -> Goal) -> Goal {
    match (swarm.settled_nodes(), swarm.with_role("seed").next()) {
        (Err(missed), _) => missed,
        (_, None) => Goal::missed("the seed is dead"),
        (Ok(nodes), Some(seed)) => shape(seed, &nodes),
    }
}

/// Full rings round the seed, and one unbroken arc of the next.
pub(super) fn hexagon(seed: &Body, nodes: &[Node]) -> Goal {
    let ring = |node: &Node| node.distance(seed.place.tail());
    let radius = nodes.iter().map(ring).max().unwrap_or(0);
    let arc: Vec<Node> = nodes.iter().copied().filter(|node| ring(node) == radius).collect();
    let inside = (nodes.len() - arc.len()) as u64;
    if radius > 0 && inside != 3 * radius * (radius - 1) + 1 {
        Goal::missed("the hexagon round the seed has holes")
    } else if groups(&arc).len() > 1 {
        Goal::missed("the hexagon's outer ring is in pieces")
    } else {
        Goal::met()
    }
}

pub(super) fn line(seed: &Body, nodes: &[Node]) -> Goal {
    if is_line(nodes) {
        Goal::met_by(vec![Line::new(nodes.len(), seed.id)])
    } else {
        Goal::missed("the particles are not in one straight line")
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Place;

    #[test]
    fn a_hexagon_has_no_hole_and_one_outer_arc() {
        let centre = Node::default();
        let seed = Body { id: 0, place: Place::contracted(centre), role: "seed", crashed: false };
        let ring = centre.neighbours();
        let holds = |parts: &[&[Node]]| {
            hexagon(&seed, &[&[centre], &parts.concat()[..]].concat()).0.is_ok()
        };
        assert!(holds(&[]) && holds(&[&ring[..3]]) && holds(&[&ring, &[Node::new(2, 0)]]));
        assert!(!holds(&[&[ring[0], ring[2]]]));
        assert!(!holds(&[&ring[..5], &[Node::new(2, 0)]]));
    }
}
