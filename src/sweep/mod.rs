//! Sweeps: the cross product of sizes, rates, schedulers and seeds, a row for each run.

mod merge;
mod plot;
mod reader;
mod row;
mod summary;

use std::sync::atomic::{AtomicBool, Ordering};

pub(crate) use merge::merge;
pub(crate) use plot::plot;
pub(crate) use reader::RowReader;
pub(crate) use row::Row;
pub(crate) use summary::{MEASURES, Summary, Tally};

use crate::batch::Shard;
use crate::model::Profile;
use crate::runtime::{Engine, Options, Swarm};
use crate::scenario::{BadInput, Plan, Scenario};

const MAX_RUNS: u64 = 1_000_000_000;
const MAX_CELLS: usize = 100_000;

/// What is swept. Runs are numbered with the seed changing fastest and the size slowest.
#[derive(Clone, Debug)]
pub(crate) struct Grid {
    pub(crate) profile: Profile,
    pub(crate) launch: fn(Plan, Options) -> std::io::Result<Swarm>,
    /// Whether the sizes are those of blobs, not of lines.
    pub(crate) blobs: bool,
    pub(crate) sizes: Vec<usize>,
    /// The next three have one entry, `None`, if they are not swept.
    pub(crate) fault_rates: Vec<Option<f64>>,
    pub(crate) hole_rates: Vec<Option<f64>>,
    pub(crate) schedulers: Vec<Option<String>>,
    pub(crate) first_seed: u64,
    pub(crate) seeds: u64,
    /// Scenario keys that all runs share.
    pub(crate) shared: Vec<(&'static str, String)>,
    pub(crate) shard: Shard,
}

impl Grid {
    /// Checks every combination but the seed, so that no run is refused halfway through.
    pub(crate) fn validate(&self) -> Result<(), BadInput> {
        if self.cells() > MAX_CELLS || (self.cells() as u64).saturating_mul(self.seeds) > MAX_RUNS {
            return Err(BadInput::new(
                "sweep",
                format!("the limit is {MAX_CELLS} combinations and {MAX_RUNS} runs"),
            ));
        }
        if self.first_seed.checked_add(self.seeds).is_none() {
            return Err(BadInput::new("--first-seed", "the last seed would be too large"));
        }
        (0..self.cells() as u64).try_for_each(|cell| self.plan(cell * self.seeds).map(drop))
    }

    pub(crate) fn runs(&self) -> u64 {
        self.cells() as u64 * self.seeds
    }

    fn cells(&self) -> usize {
        [self.fault_rates.len(), self.hole_rates.len(), self.schedulers.len()]
            .into_iter()
            .fold(self.sizes.len(), usize::saturating_mul)
    }

    /// The same for all shards of one sweep, and different for any other sweep.
    pub(crate) fn fingerprint(&self) -> String {
        let Self {
            profile,
            blobs,
            sizes,
            fault_rates,
            hole_rates,
            schedulers,
            first_seed,
            seeds,
            shared,
            ..
        } = self;
        let question = serde_json::json!([
            profile.name,
            blobs,
            sizes,
            fault_rates,
            hole_rates,
            schedulers,
            first_seed,
            seeds,
            shared
        ]);
        // The letter keeps spreadsheets from reading it as a number.
        format!("s{:08x}", xxhash_rust::xxh3::xxh3_64(question.to_string().as_bytes()) as u32)
    }

    fn plan(&self, run: u64) -> Result<Plan, BadInput> {
        let mut cell = (run / self.seeds) as usize;
        let mut digit = |base: usize| {
            let digit = cell % base;
            cell /= base;
            digit
        };
        let scheduler = self.schedulers[digit(self.schedulers.len())].clone();
        let hole_rate = self.hole_rates[digit(self.hole_rates.len())];
        let fault_rate = self.fault_rates[digit(self.fault_rates.len())];
        let size = self.sizes[digit(self.sizes.len())];

        let mut flags = vec![
            (if self.blobs { "blob" } else { "particles" }, size.to_string()),
            ("seed", (self.first_seed + run % self.seeds).to_string()),
        ];
        flags.extend(scheduler.map(|scheduler| ("scheduler", scheduler)));
        flags.extend(fault_rate.map(|rate| ("fault_rate", rate.to_string())));
        flags.extend(hole_rate.map(|rate| ("hole_rate", rate.to_string())));
        flags.extend(self.shared.iter().cloned());
        Scenario::from_flags(flags)?.plan(self.profile)
    }

    /// Plays the shard's `nth` run, or gives up on it when `stop` is raised.
    pub(crate) fn play(
        &self,
        nth: u64,
        fingerprint: &str,
        stop: &AtomicBool,
    ) -> Result<Row, String> {
        let run = self.shard.job(nth);
        let plan = self.plan(run).map_err(|error| error.to_string())?;
        let options = Options { engine: Engine::Inline, ..Options::default() };
        let mut swarm = (self.launch)(plan.clone(), options).map_err(|error| error.to_string())?;
        while !swarm.is_over() && !stop.load(Ordering::Relaxed) {
            swarm.play(usize::MAX);
        }
        Ok(Row::new(&plan, swarm.report(), (fingerprint, run, self.runs(), self.shard)))
    }
}
