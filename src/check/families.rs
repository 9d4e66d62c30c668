//! Lists every line or every shape of some sizes, as a scenario spells them.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use crate::model::{Assumptions, Node, Orientation};
use crate::scenario::BadInput;

/// Sets of particles are bit masks.
pub(super) const MAX_PARTICLES: usize = 32;
/// Past these, just listing the patterns, shapes or victims takes too long.
pub(super) const MAX_PATTERN_LENGTH: usize = 14;
const MAX_BLOB: usize = 7;

pub(super) fn refuse_sizes(
    flag: &str,
    sizes: &RangeInclusive<usize>,
    most: usize,
) -> Result<(), BadInput> {
    if sizes.is_empty() || *sizes.start() == 0 {
        Err(BadInput::new(flag, "expected a rising range of sizes, from 1"))
    } else if *sizes.end() > most {
        Err(BadInput::new(flag, format!("this check takes at most {most} particles")))
    } else {
        Ok(())
    }
}

/// With `up_to_symmetry`, a pattern stands for its reverse too, unless a seed marks one end.
pub(super) fn patterns(
    sizes: &RangeInclusive<usize>,
    assumes: Assumptions,
    up_to_symmetry: bool,
) -> Result<Vec<String>, BadInput> {
    let most = if assumes.survivors.is_some() { MAX_PATTERN_LENGTH } else { MAX_PARTICLES };
    refuse_sizes("--particles", sizes, most)?;
    let mut all = Vec::new();
    for size in sizes.clone() {
        let Some(least) = assumes.survivors else {
            all.push("o".repeat(size));
            continue;
        };
        for dead in (0..1_u32 << size).filter(|dead| size - dead.count_ones() as usize >= least) {
            let pattern: String =
                (0..size).map(|i| if dead >> i & 1 == 1 { 'x' } else { 'o' }).collect();
            if !up_to_symmetry || assumes.seed || pattern.chars().le(pattern.chars().rev()) {
                all.push(pattern);
            }
        }
    }
    match assumes.survivors {
        Some(least) if all.is_empty() => Err(BadInput::new(
            "--particles",
            format!("no such line has {least} correct particles; --line takes any pattern"),
        )),
        _ => Ok(all),
    }
}

pub(super) fn shapes(
    sizes: &RangeInclusive<usize>,
    assumes: Assumptions,
    up_to_symmetry: bool,
) -> Result<Vec<String>, BadInput> {
    refuse_sizes("--blob", sizes, MAX_BLOB)?;
    // Under a common chirality, a mirror image stands for the shape with the other chirality.
    let symmetries = Orientation::all().take(match (up_to_symmetry, assumes.common_chirality) {
        (false, _) => 1,
        (true, true) => 6,
        (true, false) => 12,
    });
    let mut level = BTreeSet::from([vec![Node::default()]]);
    let mut all = Vec::new();
    for size in 1..=*sizes.end() {
        if size > 1 {
            let grown = level.iter().flat_map(|shape| {
                let beside = shape
                    .iter()
                    .flat_map(|node| node.neighbours())
                    .filter(|near| !shape.contains(near));
                beside.map(|near| [&shape[..], &[near]].concat())
            });
            level = grown
                .filter_map(|shape| {
                    symmetries.clone().map(|by| standard(&shape, by, assumes)).min()
                })
                .collect();
        }
        all.extend(level.iter().filter(|_| sizes.contains(&size)).map(|shape| spell(shape)));
    }
    Ok(all)
}

/// A shape turned `by`, as it is listed. The seed stays first, and on the origin. Without one,
/// the least node is put there.
pub(super) fn standard(nodes: &[Node], by: Orientation, assumes: Assumptions) -> Vec<Node> {
    let mut nodes: Vec<Node> = nodes.iter().map(|node| node.transformed(by)).collect();
    nodes[usize::from(assumes.seed)..].sort_unstable();
    let origin = nodes[0];
    nodes.iter().map(|node| Node::new(node.q - origin.q, node.r - origin.r)).collect()
}

pub(super) fn spell(nodes: &[Node]) -> String {
    nodes.iter().map(|node| format!("{},{}", node.q, node.r)).collect::<Vec<_>>().join(" ")
}
