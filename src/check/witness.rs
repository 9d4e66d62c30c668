//! A breadth-first search for a short run that really goes wrong.

use petgraph::graph::NodeIndex;

use super::budget::{Budget, Shortfall};
use super::explore::{Claim, Explore, Halt, Step, Suspect};
use super::fairness::{self, Graph};
use super::sets::Set;
use super::store::Store;

/// A state's place in the graph, its arrival, and its part of the search for components.
const BYTES_PER_STATE: usize = 104;
const BYTES_PER_EDGE: usize = 2 * size_of::<petgraph::graph::Edge<Step>>();

pub(super) struct Witness {
    pub(super) claim: Claim,
    pub(super) suspect: Suspect,
    pub(super) legs: Vec<Leg>,
}

/// A step, and the state that it leaves.
pub(super) struct Leg {
    pub(super) state: Vec<u32>,
    pub(super) step: Step,
    /// Within a cycle, those who have nothing to do in the state. Otherwise nobody.
    pub(super) idle: Set,
}

pub(super) fn find(
    space: &mut dyn Explore,
    has_coins: bool,
    budget: &Budget<'_>,
) -> Result<Option<Witness>, Shortfall> {
    let (mut store, mut graph) = (Store::new(space.width()), Graph::new());
    // How each state was first reached.
    let mut arrivals: Vec<Option<(u32, Step)>> = Vec::new();
    for state in space.initial_states()? {
        store.insert(&state);
        graph.add_node(0);
        arrivals.push(None);
    }

    let mut meter = budget.meter();
    let mut number = 0;
    while (number as usize) < store.len() {
        let (from, space_bytes) = (store.get(number).to_vec(), space.bytes());
        let expanded = space.expand(&from, &mut |successor, step| {
            let (next, is_new) = store.insert(successor);
            if is_new {
                graph.add_node(0);
                arrivals.push(Some((number, step)));
            }
            // A crash is on no cycle, and is no way out of one.
            if step.victims == 0 {
                graph.add_edge(number.into(), next.into(), step);
            }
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
                let mut legs = path_to(number, &arrivals, &store);
                legs.extend(step.map(|step| Leg { state: from, step, idle: 0 }));
                let suspect = space.suspect(&state, Some(&claim));
                return Ok(Some(Witness { claim, suspect, legs }));
            }
        }
        number += 1;
    }

    // Coins leave every cycle sooner or later, if any step does.
    let Some(cycle) = fairness::fair_cycle(&graph, has_coins) else {
        return space.stayed_in_reach().map(|()| None);
    };
    let entry = cycle[0].0.index() as u32;
    let mut legs = path_to(entry, &arrivals, &store);
    let first = legs.len();
    legs.extend(cycle.into_iter().map(|(from, step)| Leg {
        state: store.get(from.index() as u32).to_vec(),
        step,
        idle: !graph[from],
    }));
    let claim = if has_coins { Claim::Trap { first } } else { Claim::Cycle { first } };
    Ok(Some(Witness { claim, suspect: space.suspect(store.get(entry), None), legs }))
}

fn path_to(number: u32, arrivals: &[Option<(u32, Step)>], store: &Store) -> Vec<Leg> {
    let back = std::iter::successors(arrivals[number as usize], |&(earlier, _)| {
        arrivals[earlier as usize]
    });
    let leg = |(from, step)| Leg { state: store.get(from).to_vec(), step, idle: 0 };
    let mut legs: Vec<Leg> = back.map(leg).collect();
    legs.reverse();
    legs
}
