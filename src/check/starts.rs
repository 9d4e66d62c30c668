//! Which starts a check covers, and the searches that they come to.

use std::ops::RangeInclusive;

use super::explore::Rules;
use super::families::{self, MAX_PARTICLES, MAX_PATTERN_LENGTH, spell};
use super::frames::{FrameSet, Isometry, MIRRORS, ROTATIONS, members};
use super::request::{Check, Reduction, Target};
use crate::model::{Dice, Orientation, Profile, Topic};
use crate::scenario::{BadInput, Plan, Scenario};
use crate::words::counted;

pub(super) const MAX_CONFIGURATIONS: u64 = 100_000_000;
const MAX_WAVES: u32 = 16;

#[derive(Clone)]
pub(super) struct Start {
    pub(super) label: String,
    pub(super) scenario: Scenario,
    pub(super) plan: Plan,
}

impl Start {
    fn new(
        key: &'static str,
        value: String,
        orientations: Option<&String>,
        profile: Profile,
    ) -> Result<Self, BadInput> {
        let given = orientations.map(|given| ("orientations", given.clone()));
        // With a seed, a counterexample does not depend on a draw.
        let keys = given.into_iter().chain([(key, value), ("seed", "0".to_owned())]);
        let scenario = Scenario::from_flags(keys.collect())?;
        let plan = scenario.plan(profile)?;
        let label = match key {
            "line" => plan.start.pattern(),
            _ => format!("the nodes {}", spell(&plan.start.nodes)),
        };
        Ok(Self { label, scenario, plan })
    }

    /// In how many ways its living particles can have orientations among `frames`.
    pub(super) fn assignments(&self, frames: FrameSet) -> u64 {
        u64::from(frames.count_ones()).saturating_pow(self.plan.start.correct() as u32)
    }

    /// Asks `digit` for a number below its argument, once for each living particle.
    fn assignment(&self, frames: FrameSet, mut digit: impl FnMut(u64) -> u64) -> Vec<Orientation> {
        let possible: Vec<Orientation> = members(frames).collect();
        let pick =
            |&dead: &bool| possible[if dead { 0 } else { digit(possible.len() as u64) as usize }];
        self.plan.start.faulty.iter().map(pick).collect()
    }

    pub(super) fn drawn_assignment(&self, frames: FrameSet, seed: u64) -> Vec<Orientation> {
        let (dice, mut draws) = (Dice::new(seed, Topic::Orientations), 0);
        self.assignment(frames, |radix| {
            draws += 1;
            dice.below(0, draws, radix)
        })
    }

    pub(super) fn nth_assignment(&self, frames: FrameSet, mut number: u64) -> Vec<Orientation> {
        self.assignment(frames, |radix| {
            let digit = number % radix;
            number /= radix;
            digit
        })
    }
}

/// The orientations of one search.
pub(super) enum Orientations {
    Fixed(Vec<Orientation>),
    /// Any of these, in the start and in its twins.
    Open(FrameSet),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Coverage {
    Given,
    OneByOne,
    AllAtOnce,
}

/// A start, with the orientations that its particles may have.
struct Case {
    start: Start,
    frames: FrameSet,
    /// How many configurations it and all before it come to.
    ends_at: u64,
}

pub(super) struct Starts {
    pub(super) question: String,
    pub(super) rules: Rules,
    target: Target,
    coverage: Coverage,
    cases: Vec<Case>,
}

impl Starts {
    pub(super) fn new(
        profile: Profile,
        can_reframe: bool,
        request: &Check,
    ) -> Result<Self, BadInput> {
        let (assumes, rules) = (profile.assumes, rules(profile, request)?);
        let coverage = match request.orientations {
            Some(_) => Coverage::Given,
            None if can_reframe && rules.reduction >= Reduction::NarrowingFrames => {
                Coverage::AllAtOnce
            }
            None => Coverage::OneByOne,
        };
        let is_reduced = coverage == Coverage::AllAtOnce;
        let (flag, key, values) = match &request.starts {
            Target::Lines(sizes) => {
                ("--particles", "line", families::patterns(sizes, assumes, is_reduced)?)
            }
            Target::Blobs(sizes) => {
                ("--blob", "nodes", families::shapes(sizes, assumes, is_reduced)?)
            }
            Target::Line(pattern) => ("--line", "line", vec![pattern.clone()]),
            Target::Nodes(nodes) => ("--nodes", "nodes", vec![nodes.clone()]),
        };

        let target = request.starts.clone();
        let mut all = Self { question: String::new(), rules, target, coverage, cases: Vec::new() };
        for value in values {
            let start = Start::new(key, value, request.orientations.as_ref(), profile)?;
            let most = if request.waves > 0 { MAX_PATTERN_LENGTH } else { MAX_PARTICLES };
            families::refuse_sizes(flag, &(1..=start.plan.particles()), most)?;
            for &frames in all.chiralities(&start) {
                let searches =
                    if coverage == Coverage::OneByOne { start.assignments(frames) } else { 1 };
                let ends_at = all.configurations().saturating_add(searches);
                all.cases.push(Case { start: start.clone(), frames, ends_at });
            }
            if all.configurations() > MAX_CONFIGURATIONS {
                let cause = format!(
                    "with every orientation that is more than the limit of {MAX_CONFIGURATIONS} searches; \
                     use fewer particles, --orientations aligned, or the algorithm's `REFRAME`"
                );
                return Err(BadInput::new(flag, cause));
            }
        }
        all.question = question(profile.name, request, &all.cases[0].start, rules);
        Ok(all)
    }

    /// A common chirality can be either one. The second needs no search of its own where it is
    /// the mirror image of a start with the first.
    fn chiralities(&self, start: &Start) -> &'static [FrameSet] {
        let has_mirror_image = || {
            let is_symmetric = |by| Isometry::between(&start.plan, &start.plan, by).is_some();
            matches!(self.target, Target::Blobs(_)) || members(MIRRORS).any(is_symmetric)
        };
        match self.coverage {
            _ if !start.plan.profile.assumes.common_chirality => &[ROTATIONS | MIRRORS],
            Coverage::Given => &[ROTATIONS],
            Coverage::AllAtOnce if has_mirror_image() => &[ROTATIONS],
            Coverage::AllAtOnce | Coverage::OneByOne => &[ROTATIONS, MIRRORS],
        }
    }

    pub(super) fn configurations(&self) -> u64 {
        self.cases.last().map_or(0, |case| case.ends_at)
    }

    fn case_of(&self, number: u64) -> usize {
        self.cases.partition_point(|case| case.ends_at <= number)
    }

    /// The start of a configuration, and the number of the first that may have another.
    pub(super) fn start_of(&self, number: u64) -> (&Start, u64) {
        let case = &self.cases[self.case_of(number)];
        (&case.start, case.ends_at)
    }

    pub(super) fn configuration(&self, number: u64) -> (&Start, Orientations) {
        let index = self.case_of(number);
        let Case { start, frames, .. } = &self.cases[index];
        let begins_at = index.checked_sub(1).map_or(0, |before| self.cases[before].ends_at);
        let orientations = match self.coverage {
            Coverage::Given => Orientations::Fixed(start.plan.orientations.clone()),
            Coverage::OneByOne => {
                Orientations::Fixed(start.nth_assignment(*frames, number - begins_at))
            }
            Coverage::AllAtOnce => Orientations::Open(*frames),
        };
        (start, orientations)
    }

    /// Every start of the question that `start` can be laid on, once for each way, and itself first.
    pub(super) fn images(&self, start: &Start) -> Vec<(Start, Isometry)> {
        let profile = start.plan.profile;
        let other = |key, value| Start::new(key, value, None, profile).ok();
        let image = |by| {
            let candidate = match self.target {
                Target::Lines(_) => other("line", start.label.chars().rev().collect()),
                Target::Blobs(_) => {
                    let nodes = families::standard(&start.plan.start.nodes, by, profile.assumes);
                    other("nodes", spell(&nodes))
                }
                Target::Line(_) | Target::Nodes(_) => None,
            };
            [start].into_iter().chain(&candidate).find_map(|image| {
                Isometry::between(&start.plan, &image.plan, by).map(|onto| (image.clone(), onto))
            })
        };
        Orientation::all().filter_map(image).collect()
    }
}

fn rules(profile: Profile, request: &Check) -> Result<Rules, BadInput> {
    let Check { waves, crashes, reduction, horizon, .. } = *request;
    if waves > 0 && profile.assumes.survivors.is_none() {
        let cause = format!("{} assumes that no particle crashes", profile.name);
        return Err(BadInput::new("--waves", cause));
    }
    for (flag, count, most) in
        [("--waves", waves, MAX_WAVES), ("--crashes", crashes, MAX_PARTICLES as u32)]
    {
        if count > most {
            return Err(BadInput::new(flag, format!("the limit is {most}")));
        }
    }
    let sequential = request.sequential.unwrap_or(profile.assumes.sequential);
    Ok(Rules { sequential, waves, crashes, reduction, horizon })
}

fn question(algorithm: &str, request: &Check, first: &Start, rules: Rules) -> String {
    let sizes = |sizes: &RangeInclusive<usize>| match (sizes.start(), sizes.end()) {
        (least, most) if least == most => counted(least, "particle"),
        (least, most) => format!("{least} to {most} particles"),
    };
    let from = match &request.starts {
        Target::Lines(range) => format!("every line of {} within its guarantee", sizes(range)),
        Target::Blobs(range) => format!("every shape of {}", sizes(range)),
        Target::Line(_) | Target::Nodes(_) => first.label.clone(),
    };
    let schedules = if rules.sequential { "sequential" } else { "semi-synchronous" };
    let is_drawn = |given: &str| ["random", "symmetric"].contains(&&*given.trim().to_lowercase());
    let parts = [
        Some(format!("{algorithm} from {from}, all {schedules} schedules")),
        Some(match &request.orientations {
            Some(given) if is_drawn(given) => format!("one draw of orientations {given}"),
            Some(given) => format!("orientations {given}"),
            None => "all orientations".to_owned(),
        }),
        (rules.waves > 0).then(|| format!("waves of crashes at rest: {}", rules.waves)),
        (rules.crashes > 0).then(|| format!("crashes at any time: {}", rules.crashes)),
        (rules.reduction == Reduction::None).then(|| "no reductions".to_owned()),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
}
