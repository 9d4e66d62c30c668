//! Finds a run that never ends though every particle keeps being activated.

use std::collections::VecDeque;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, EdgeReference, NodeIndex};
use petgraph::visit::EdgeRef;
use rustc_hash::{FxHashMap, FxHashSet};

use super::explore::Step;
use super::sets::Set;

/// Each state carries the particles that have something to do in it.
pub(super) type Graph = DiGraph<Set, Step>;

type Edge<'a> = EdgeReference<'a, Step>;

/// Steps, each with the state that it leaves.
type Walk = Vec<(NodeIndex, Step)>;

/// A fair way round from the earliest state that has one. With `must_be_closed`, only among
/// states that no step leads out of.
pub(super) fn fair_cycle(graph: &Graph, must_be_closed: bool) -> Option<Walk> {
    let mut components = kosaraju_scc(graph);
    components.retain(|states| states.len() > 1 || graph.contains_edge(states[0], states[0]));
    components.sort_by_cached_key(|states| states.iter().min().copied());
    components.iter().find_map(|states| {
        let component: FxHashSet<NodeIndex> = states.iter().copied().collect();
        let mut successors = states.iter().flat_map(|&state| graph.neighbors(state));
        if must_be_closed && successors.any(|next| !component.contains(&next)) {
            return None;
        }
        tour(graph, &component, *states.iter().min()?)
    })
}

/// A step is fair to those it activates, and to those with nothing to do, since the scheduler
/// could activate them too and nothing would change.
fn served(graph: &Graph, edge: Edge<'_>) -> Set {
    edge.weight().activated | !graph[edge.source()]
}

/// A closed walk in `component` that serves everyone, if there is one.
fn tour(graph: &Graph, component: &FxHashSet<NodeIndex>, entry: NodeIndex) -> Option<Walk> {
    let (mut steps, mut at, mut waiting) = (Vec::new(), entry, Set::MAX);
    while waiting != 0 || at != entry {
        let is_wanted = |edge: Edge<'_>| {
            if waiting == 0 { edge.target() == entry } else { served(graph, edge) & waiting != 0 }
        };
        for edge in shortest_walk(graph, component, at, is_wanted)? {
            steps.push((edge.source(), *edge.weight()));
            waiting &= !served(graph, edge);
            at = edge.target();
        }
    }
    Some(steps)
}

/// The shortest walk in `component` whose last edge `is_wanted`.
fn shortest_walk<'a>(
    graph: &'a Graph,
    component: &FxHashSet<NodeIndex>,
    from: NodeIndex,
    is_wanted: impl Fn(Edge<'a>) -> bool,
) -> Option<Vec<Edge<'a>>> {
    let mut arrivals: FxHashMap<NodeIndex, Option<Edge<'a>>> = [(from, None)].into_iter().collect();
    let mut queue = VecDeque::from([from]);
    while let Some(state) = queue.pop_front() {
        for edge in graph.edges(state).filter(|edge| component.contains(&edge.target())) {
            if is_wanted(edge) {
                let mut walk: Vec<_> =
                    std::iter::successors(Some(edge), |edge| arrivals[&edge.source()]).collect();
                walk.reverse();
                return Some(walk);
            }
            arrivals.entry(edge.target()).or_insert_with(|| {
                queue.push_back(edge.target());
                Some(edge)
            });
        }
    }
    None
}
