//! Which starts a check covers, and the searches that they come to.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use super::Request;
use crate::model::{Algorithm, Assumptions, Node, Orientation, Profile};
use crate::scenario::{BadInput, Plan, Scenario};

/// Sets of particles are bit masks.
const MAX_PARTICLES: usize = 32;
/// Past these, just listing the patterns, shapes or victims takes too long.
const MAX_PATTERN_LENGTH: usize = 14;
const MAX_BLOB: usize = 7;
const MAX_CONFIGURATIONS: u64 = 100_000_000;

#[derive(Clone, Debug)]
pub(crate) enum Target {
    /// Every pattern of faults that the algorithm tolerates.
    Lines(RangeInclusive<usize>),
    /// Every connected shape, with every choice of seed.
    Blobs(RangeInclusive<usize>),
    Line(String),
    Nodes(String),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Rules {
    pub(super) sequential: bool,
    pub(super) waves: u32,
    pub(super) plain: bool,
}

pub(super) struct Starts {
    pub(super) question: String,
    starts: Vec<Start>,
    rules: Rules,
    /// The orientations to try one assignment at a time; empty if one search covers a start.
    enumerated: Vec<Orientation>,
    has_given_orientations: bool,
}

struct Start {
    label: String,
    scenario: Scenario,
    plan: Plan,
    /// How many configurations it and all before it come to.
    ends_at: u64,
}

/// One search.
pub(super) struct Configuration<'a> {
    pub(super) label: &'a str,
    pub(super) scenario: &'a Scenario,
    pub(super) plan: &'a Plan,
    /// `None` for all at once.
    pub(super) orientations: Option<Vec<Orientation>>,
    pub(super) rules: Rules,
}

/// The orientations that particles may have, which are also the symmetries that a search may use.
pub(super) fn orientations(assumes: Assumptions) -> impl Iterator<Item = Orientation> + Clone {
    Orientation::all().take(if assumes.common_chirality { 6 } else { 12 })
}

impl Starts {
    pub(super) fn new<A: Algorithm>(request: &Request) -> Result<Self, BadInput> {
        let assumes = A::ASSUMES;
        if assumes.coins {
            return Err(BadInput::new(
                A::NAME,
                "check does not explore coin flips; sweep can sample them",
            ));
        }
        if request.waves > 0 && assumes.survivors.is_none() {
            return Err(BadInput::new(
                "--waves",
                format!("{} assumes that no particle crashes", A::NAME),
            ));
        }
        let has_given_orientations = request.orientations.is_some();
        let is_free = A::REFRAME.is_some() && !request.plain && !has_given_orientations;
        let enumerated: Vec<_> =
            orientations(assumes).filter(|_| !is_free && !has_given_orientations).collect();
        let (flag, key, values) = match &request.starts {
            Target::Lines(sizes) => ("--particles", "line", patterns(sizes, assumes, is_free)?),
            Target::Blobs(sizes) => ("--blob", "nodes", shapes(sizes, assumes, is_free)?),
            Target::Line(pattern) => ("--line", "line", vec![pattern.clone()]),
            Target::Nodes(nodes) => ("--nodes", "nodes", vec![nodes.clone()]),
        };

        let (mut starts, mut ends_at) = (Vec::new(), 0_u64);
        for value in values {
            let fixed = request.orientations.iter().map(|given| ("orientations", given.clone()));
            // With a seed, a counterexample does not depend on a draw.
            let scenario = Scenario::from_flags(
                fixed.chain([(key, value), ("seed", "0".to_owned())]).collect(),
            )?;
            let plan = scenario.plan(Profile::of::<A>())?;
            let most = if request.waves > 0 { MAX_PATTERN_LENGTH } else { MAX_PARTICLES };
            if plan.particles() > most {
                return Err(too_many(flag, most));
            }
            ends_at = ends_at.saturating_add(
                (enumerated.len().max(1) as u64).saturating_pow(plan.start.correct() as u32),
            );
            if ends_at > MAX_CONFIGURATIONS {
                let advice =
                    "use fewer particles, --orientations aligned, or the algorithm's `REFRAME`";
                return Err(BadInput::new(
                    flag,
                    format!(
                        "with every orientation that is more than the limit of {MAX_CONFIGURATIONS} searches; {advice}"
                    ),
                ));
            }
            let label = if key == "line" {
                plan.start.pattern()
            } else {
                format!("the nodes {}", spell(&plan.start.nodes))
            };
            starts.push(Start { label, scenario, plan, ends_at });
        }
        let rules = Rules {
            sequential: request.sequential.unwrap_or(assumes.sequential),
            waves: request.waves,
            plain: request.plain,
        };
        let question = question(A::NAME, request, &starts, rules);
        Ok(Self { question, starts, rules, enumerated, has_given_orientations })
    }

    pub(super) fn configurations(&self) -> u64 {
        self.starts.last().map_or(0, |start| start.ends_at)
    }

    pub(super) fn configuration(&self, number: u64) -> Configuration<'_> {
        let index = self.starts.partition_point(|start| start.ends_at <= number);
        let Start { label, scenario, plan, .. } = &self.starts[index];
        let mut digits = (number
            - index.checked_sub(1).map_or(0, |before| self.starts[before].ends_at))
            as usize;
        let next_digit = |&dead: &bool| {
            if dead {
                return Orientation::ALIGNED;
            }
            let digit = digits % self.enumerated.len();
            digits /= self.enumerated.len();
            self.enumerated[digit]
        };
        let orientations = match self.enumerated.is_empty() {
            true => self.has_given_orientations.then(|| plan.orientations.clone()),
            false => Some(plan.start.faulty.iter().map(next_digit).collect()),
        };
        Configuration { label, scenario, plan, orientations, rules: self.rules }
    }
}

fn too_many(flag: &str, most: usize) -> BadInput {
    BadInput::new(flag, format!("this check takes at most {most} particles"))
}

fn question(algorithm: &str, request: &Request, starts: &[Start], rules: Rules) -> String {
    let sizes = |sizes: &RangeInclusive<usize>| match (sizes.start(), sizes.end()) {
        (least, most) if least == most => format!("{least} particles"),
        (least, most) => format!("{least} to {most} particles"),
    };
    let from = match &request.starts {
        Target::Lines(range) => format!("every line of {} within its guarantee", sizes(range)),
        Target::Blobs(range) => format!("every shape of {}", sizes(range)),
        Target::Line(_) | Target::Nodes(_) => starts[0].label.clone(),
    };
    let schedules = if rules.sequential { "sequential" } else { "semi-synchronous" };
    let orientations = request
        .orientations
        .as_ref()
        .map_or_else(|| "all orientations".to_owned(), |given| format!("orientations {given}"));
    let waves = if rules.waves > 0 {
        format!(", waves of crashes at rest: {}", rules.waves)
    } else {
        String::new()
    };
    let plain = if rules.plain { ", no reductions" } else { "" };
    format!("{algorithm} from {from}, all {schedules} schedules, {orientations}{waves}{plain}")
}

/// With `up_to_symmetry`, a pattern stands for its reverse too, unless a seed marks one end.
fn patterns(
    sizes: &RangeInclusive<usize>,
    assumes: Assumptions,
    up_to_symmetry: bool,
) -> Result<Vec<String>, BadInput> {
    let most = if assumes.survivors.is_some() { MAX_PATTERN_LENGTH } else { MAX_PARTICLES };
    if *sizes.end() > most {
        return Err(too_many("--particles", most));
    }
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

fn shapes(
    sizes: &RangeInclusive<usize>,
    assumes: Assumptions,
    up_to_symmetry: bool,
) -> Result<Vec<String>, BadInput> {
    if *sizes.end() > MAX_BLOB {
        return Err(too_many("--blob", MAX_BLOB));
    }
    // The seed stays first, and on the origin. Without one, the least node is put there.
    let standard = |nodes: &[Node], by: Orientation| {
        let mut nodes: Vec<Node> = nodes.iter().map(|node| node.transformed(by)).collect();
        nodes[usize::from(assumes.seed)..].sort_unstable();
        let origin = nodes[0];
        nodes.iter().map(|node| Node::new(node.q - origin.q, node.r - origin.r)).collect::<Vec<_>>()
    };
    let symmetries = orientations(assumes).take(if up_to_symmetry { 12 } else { 1 });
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
                .filter_map(|shape| symmetries.clone().map(|by| standard(&shape, by)).min())
                .collect();
        }
        all.extend(level.iter().filter(|_| sizes.contains(&size)).map(|shape| spell(shape)));
    }
    Ok(all)
}

fn spell(nodes: &[Node]) -> String {
    nodes.iter().map(|node| format!("{},{}", node.q, node.r)).collect::<Vec<_>>().join(" ")
}
