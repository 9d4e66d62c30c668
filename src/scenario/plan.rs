//! A scenario with every default filled in and every draw made.

use serde::Serialize;

use super::disturbance::{MAX_ROUND, Reader};
use super::orientations::{Orientations, asymmetry};
use super::start::Start;
use super::value::{choose, parse_rate};
use super::{BadInput, Disturbance, Scenario};
use crate::model::{Orientation, Profile, is_line};
use crate::words::counted;
use crate::world::{Schedule, Scheduler};

/// Below this, a run is nothing but empty rounds.
const LEAST_ACTIVATION_RATE: f64 = 1e-6;

#[derive(Clone, Debug)]
pub(crate) struct Plan {
    pub(crate) profile: Profile,
    pub(crate) name: Option<String>,
    pub(crate) start: Start,
    pub(crate) orientations: Vec<Orientation>,
    pub(crate) scheduler: Scheduler,
    pub(crate) seed: u64,
    pub(crate) max_rounds: Option<u64>,
    pub(crate) crash_rate: f64,
    /// The kills, then the stalls.
    pub(crate) disturbances: Vec<Disturbance>,
    pub(crate) resolved: Resolved,
}

/// The keys in their plain spelling. Read again, they give the same plan.
#[derive(Clone, Debug, Default)]
pub(crate) struct Resolved(pub(crate) serde_json::Map<String, serde_json::Value>);

impl Resolved {
    /// Leaves `key` out if there is no value.
    pub(super) fn set(&mut self, key: &str, value: impl Serialize) {
        let value = serde_json::to_value(value).ok().filter(|value| !value.is_null());
        self.0.extend(value.map(|value| (key.to_owned(), value)));
    }
}

impl Scenario {
    pub(crate) fn plan(&self, profile: Profile) -> Result<Plan, BadInput> {
        self.algorithm(&[profile.name])?;
        let mut resolved = Resolved::default();
        let name = self.read("name", |value| value.as_text().map(str::to_owned))?;
        resolved.set("name", &name);
        resolved.set("algorithm", profile.name);

        let seed =
            self.read("seed", |value| value.whole(0..=u64::MAX.into()))?.unwrap_or_else(fresh_seed);
        let usual =
            if profile.assumes.sequential { Scheduler::Sequential } else { Scheduler::Random(0.5) };
        let scheduler =
            self.read("scheduler", |value| value.parse(parse_scheduler))?.unwrap_or(usual);
        let usual = if scheduler == Scheduler::Symmetric {
            Orientations::Symmetric
        } else {
            Orientations::Random
        };
        let orientations = self.read("orientations", Orientations::parse)?.unwrap_or(usual);
        let symmetric_by = [
            ("scheduler", scheduler == Scheduler::Symmetric),
            ("orientations", orientations == Orientations::Symmetric),
        ];
        let symmetric_by = symmetric_by.into_iter().find_map(|(key, asks)| asks.then_some(key));

        let start = Start::read(self, seed, symmetric_by.is_some(), &mut resolved)?;
        let particles = start.nodes.len();
        resolved.set("orientations", orientations.to_json());
        let orientations = orientations
            .assign(particles, profile.assumes.common_chirality, seed)
            .map_err(|cause| self.refuse("orientations", cause))?;
        if let Some(key) = symmetric_by {
            let has_seed =
                profile.assumes.seed.then(|| format!("{} has a single seed", profile.name));
            if let Some(reason) = has_seed.or_else(|| asymmetry(&start, &orientations)) {
                return Err(self.refuse(key, format!("this start cannot be symmetric: {reason}")));
            }
        }

        let max_rounds = self.read("max_rounds", |value| value.whole(0..=MAX_ROUND))?;
        let crash_rate = self.read("crash_rate", |value| value.parse(parse_rate))?;
        resolved.set("scheduler", scheduler.to_string());
        resolved.set("seed", seed);
        resolved.set("max_rounds", max_rounds);
        resolved.set("crash_rate", crash_rate);
        let mut disturbances = Vec::new();
        for (key, is_stall) in [("kill", false), ("stall", true)] {
            let reader = Reader { particles, roles: profile.roles, is_stall };
            let entries = self.read(key, |value| reader.read(value))?;
            resolved.set(
                key,
                entries
                    .as_ref()
                    .map(|list| list.iter().map(Disturbance::to_json).collect::<Vec<_>>()),
            );
            disturbances.extend(entries.into_iter().flatten());
        }
        let crash_rate = crash_rate.unwrap_or(0.0);
        Ok(Plan {
            profile,
            name,
            start,
            orientations,
            scheduler,
            seed,
            max_rounds,
            crash_rate,
            disturbances,
            resolved,
        })
    }
}

impl Plan {
    pub(crate) fn particles(&self) -> usize {
        self.start.nodes.len()
    }

    pub(crate) fn schedule(&self) -> Schedule {
        Schedule::new(self.scheduler, self.seed, self.particles(), self.profile.roles.len())
    }

    /// Each way in which the start goes against what the algorithm assumes.
    pub(crate) fn broken_assumptions(&self) -> Vec<String> {
        let (assumes, name) = (self.profile.assumes, self.profile.name);
        let correct = self.start.correct();
        let mut broken = Vec::new();
        match assumes.survivors {
            Some(least) if correct < least => broken.push(format!(
                "at least {}, and this start has {correct}",
                counted(least, "correct particle")
            )),
            None if correct < self.particles() => {
                broken.push("that no particle crashes, and this start has dead ones".to_owned())
            }
            _ => {}
        }
        if assumes.sequential && !self.scheduler.is_sequential() {
            broken.push(format!("a sequential scheduler, and this one is {}", self.scheduler));
        }
        if assumes.common_chirality
            && self
                .orientations
                .windows(2)
                .any(|pair| pair[0].is_mirrored() != pair[1].is_mirrored())
        {
            broken.push("common chirality, and these orientations mix both".to_owned());
        }
        if assumes.line_start && !is_line(&self.start.nodes) {
            broken.push("a start in one straight line, and this one is not".to_owned());
        }
        broken.iter().map(|what| format!("outside the guarantee: {name} assumes {what}")).collect()
    }
}

pub(crate) fn parse_scheduler(text: &str) -> Result<Scheduler, String> {
    let (name, probability) =
        text.split_once(':').map_or((text, None), |(name, rest)| (name, Some(rest)));
    let (name, scheduler) =
        Scheduler::NAMED[choose("scheduler", name, &Scheduler::NAMED.map(|(name, _)| name))?];
    match (scheduler, probability.map(parse_rate).transpose()?) {
        (_, None) => Ok(scheduler),
        (Scheduler::Random(_), Some(probability @ LEAST_ACTIVATION_RATE..)) => {
            Ok(Scheduler::Random(probability))
        }
        (Scheduler::Random(_), Some(_)) => Err(format!(
            "{text} would never activate anyone; the probability must be at least {LEAST_ACTIVATION_RATE}"
        )),
        (_, Some(_)) => Err(format!("`{name}` takes no probability")),
    }
}

/// Short enough to type, and exact in every JSON reader.
fn fresh_seed() -> u64 {
    use std::hash::BuildHasher;
    std::hash::RandomState::new().hash_one(()) % 1_000_000_000
}
