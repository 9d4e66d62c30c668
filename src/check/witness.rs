//! A breadth-first search for a short run that goes wrong under real, fixed orientations.

use petgraph::graph::NodeIndex;

use super::fairness::{self, Graph};
use super::space::{Halt, Space, Step};
use super::store::Store;
use super::{Budget, Counterexample, Shortfall};
use crate::model::Algorithm;

/// A state's place in the graph, its arrival, and its part of the search for components.
const BYTES_PER_STATE: usize = 96;
const BYTES_PER_EDGE: usize = 2 * size_of::<petgraph::graph::Edge<Step>>();

pub(super) fn find<A: Algorithm>(
    mut space: Space<'_, A>,
    budget: &Budget<'_>,
) -> Result<Option<Counterexample>, Shortfall> {
    let mut store = Store::new(space.width());
    let mut graph = Graph::new();
    // How each state was first reached.
    let mut arrivals: Vec<Option<(u32, Step)>> = Vec::new();
    for state in space.initial_states()? {
        store.insert(&state);
        graph.add_node(0);
        arrivals.push(None);
    }
    let path_to = |arrivals: &[Option<(u32, Step)>], number: u32| {
        let back = std::iter::successors(arrivals[number as usize], |&(earlier, _)| {
            arrivals[earlier as usize]
        });
        let mut steps: Vec<Step> = back.map(|(_, step)| step).collect();
        steps.reverse();
        steps
    };

    let mut meter = budget.meter();
    let mut number = 0;
    while (number as usize) < store.len() {
        let (state, space_bytes) = (store.get(number).to_vec(), space.bytes());
        let expanded = space.expand(&state, &mut |successor, step| {
            let (next, is_new) = store.insert(successor);
            if is_new {
                graph.add_node(0);
                arrivals.push(Some((number, step)));
            }
            graph.add_edge(number.into(), next.into(), step);
            meter.tick(is_new, || {
                space_bytes
                    + store.bytes()
                    + store.len() * BYTES_PER_STATE
                    + graph.edge_count() * BYTES_PER_EDGE
            })
        });
        match expanded {
            Ok(enabled) => graph[NodeIndex::from(number)] = enabled,
            Err(Halt::Short(shortfall)) => return Err(shortfall),
            Err(Halt::Wrong { claim, step, state }) => {
                let steps = path_to(&arrivals, number).into_iter().chain(step).collect();
                return Ok(Some(Counterexample::new(
                    space.configuration,
                    &space.orientations_in(&state),
                    steps,
                    claim,
                )));
            }
        }
        number += 1;
    }

    let Some((entry, cycle)) = fairness::fair_cycle(&graph) else {
        return if space.has_strayed { Err(Shortfall::Strayed) } else { Ok(None) };
    };
    let mut steps = path_to(&arrivals, entry);
    let (first, last) = (steps.len() + 1, steps.len() + cycle.len());
    let claim = format!(
        "a fair run can go on for ever: rounds {first} to {last} of the counterexample can repeat"
    );
    steps.extend(cycle);
    Ok(Some(Counterexample::new(
        space.configuration,
        &space.orientations_in(store.get(entry)),
        steps,
        claim,
    )))
}
