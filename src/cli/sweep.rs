//! `amoebot sweep`.

use std::num::NonZeroUsize;
use std::ops::{ControlFlow, RangeInclusive};

use super::catalog::Catalog;
use super::interrupt::Interrupt;
use super::numbers::{parse_sizes, parse_threads};
use super::progress::Progress;
use super::scenario_args::{TroubleArgs, given};
use super::sweep_output::{OutputArgs, Outputs};
use super::{Exit, Failure, console};
use crate::batch::{self, Shard};
use crate::scenario::{Scenario, parse_rate, parse_scheduler};
use crate::sweep::{Grid, RowReader};

const EXAMPLES: &str = "\
Examples:
  amoebot sweep --particles 10,20,40 --fault-rate 0.1,0.5 --scheduler sync,random --seeds 100
  amoebot sweep --particles 5..60 --fault-rate 0.2 --csv runs.csv --plot runs.svg
  amoebot sweep --particles 20 --fault-rate 0.2 --seeds 1000 --kill any:1@1..600
  amoebot sweep --algorithm hexagon --blob 50,100,200 --hole-rate 0.2";

/// Run every combination of sizes, rates, schedulers and seeds
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// The lengths of the lines, as in 10,100 or 5..60
    #[arg(long, value_name = "SIZES", value_delimiter = ',', value_parser = parse_sizes, required_unless_present = "blob")]
    particles: Vec<RangeInclusive<usize>>,
    /// The sizes of random shapes, in place of lines
    #[arg(long, value_name = "SIZES", value_delimiter = ',', value_parser = parse_sizes, conflicts_with = "particles")]
    blob: Vec<RangeInclusive<usize>>,
    /// The probabilities that a particle has crashed [default: none has]
    #[arg(long, value_name = "RATES", value_delimiter = ',', value_parser = parse_rate, allow_negative_numbers = true)]
    fault_rate: Vec<f64>,
    /// The hole rates of the shapes [default: 0]
    #[arg(long, value_name = "RATES", value_delimiter = ',', value_parser = parse_rate, allow_negative_numbers = true)]
    hole_rate: Vec<f64>,
    /// The schedulers, as in sync,random:0.1,adversary [default: the algorithm's]
    #[arg(long, value_name = "NAMES", value_delimiter = ',', value_parser = |text: &str| parse_scheduler(text).map(|named| named.to_string()))]
    scheduler: Vec<String>,
    /// How many seeds to run for each combination
    #[arg(long, value_name = "N", default_value_t = 10, value_parser = clap::value_parser!(u64).range(1..))]
    seeds: u64,
    /// The first of those seeds
    #[arg(long, value_name = "N", default_value_t = 0)]
    first_seed: u64,
    /// The algorithm of all runs
    #[arg(long, value_name = "NAME")]
    algorithm: Option<String>,
    /// The orientations of all runs: random, aligned or symmetric
    #[arg(long, value_name = "WHICH")]
    orientations: Option<String>,
    #[command(flatten)]
    trouble: TroubleArgs,
    /// Do part I of N, counted from 0
    #[arg(long, value_name = "I/N", default_value_t = Shard::WHOLE)]
    shard: Shard,
    /// How many runs to play at once [default: the number of cores]
    #[arg(long, value_name = "N", value_parser = parse_threads)]
    threads: Option<NonZeroUsize>,
    /// Keep the rows that the CSV already has, and go on from there
    #[arg(long, requires = "csv")]
    resume: bool,
    #[command(flatten)]
    output: OutputArgs,
}

pub(super) fn main(args: Args, catalog: &Catalog) -> Result<Exit, Failure> {
    let grid = grid(&args, catalog)?;
    let fingerprint = grid.fingerprint();
    let mut outputs = Outputs::reserve(&args.output, &[])?;
    let kept_bytes = if args.resume { read_back(&args.output, &grid, &mut outputs)? } else { 0 };
    outputs.begin(kept_bytes)?;
    let interrupt = Interrupt::listen()?;

    let total = grid.shard.share(grid.runs());
    let progress = Progress::bar(total);
    let mut outcome = Ok(());
    let play = |nth, stop: &_| grid.play(nth, &fingerprint, stop);
    batch::in_order(
        outputs.tally.runs()..total,
        batch::threads_or_all(args.threads),
        play,
        |row| {
            outcome = match row {
                Some(row) => row.map_err(Failure::emulator).and_then(|row| outputs.add(&row)),
                None => outputs.flush(),
            };
            progress
                .update(outputs.tally.runs(), || format!("{} failures", outputs.tally.failures()));
            if outcome.is_err() || interrupt.is_raised() {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        },
    );
    drop(progress);
    outcome?;

    let done = outputs.tally.runs();
    let exit = outputs.finish()?;
    if done == total {
        return Ok(exit);
    }
    let advice =
        if args.output.csv.is_some() { "; the same command with --resume goes on" } else { "" };
    console::warn(format_args!("interrupted after {done} of {total} runs{advice}"));
    Ok(Exit::Interrupted)
}

fn grid(args: &Args, catalog: &Catalog) -> Result<Grid, Failure> {
    let entry = catalog
        .entry_for(&Scenario::from_flags(given([("algorithm", args.algorithm.clone())]))?)?;
    let mut sizes: Vec<usize> =
        args.particles.iter().chain(&args.blob).cloned().flatten().collect();
    sizes.sort_unstable();
    sizes.dedup();
    let grid = Grid {
        profile: entry.profile,
        launch: entry.launch,
        blobs: !args.blob.is_empty(),
        sizes,
        fault_rates: axis(&args.fault_rate),
        hole_rates: axis(&args.hole_rate),
        schedulers: axis(&args.scheduler),
        first_seed: args.first_seed,
        seeds: args.seeds,
        shared: [given([("orientations", args.orientations.clone())]), args.trouble.flags()]
            .concat(),
        shard: args.shard,
    };
    grid.validate()?;
    Ok(grid)
}

/// Each value once, so that no run is counted twice.
fn axis<T: Clone + PartialEq>(values: &[T]) -> Vec<Option<T>> {
    let firsts =
        values.iter().enumerate().filter(|&(index, value)| !values[..index].contains(value));
    if values.is_empty() {
        vec![None]
    } else {
        firsts.map(|(_, value)| Some(value.clone())).collect()
    }
}

/// Counts the rows that an earlier run of this very sweep left, and gives their length.
fn read_back(output: &OutputArgs, grid: &Grid, outputs: &mut Outputs) -> Result<u64, Failure> {
    let Some(path) = &output.csv else { return Ok(0) };
    let (mut reader, length) = RowReader::open_to_append(path).map_err(Failure::bad_input)?;
    let fingerprint = grid.fingerprint();
    while let Some(row) = reader.next_row().map_err(Failure::bad_input)? {
        if (&row.sweep, row.shards, row.run)
            != (&fingerprint, grid.shard.count, grid.shard.job(outputs.tally.runs()))
        {
            return Err(Failure::bad_input(format_args!(
                "{}: its rows are not the first of this sweep and shard, so it cannot be resumed",
                reader.name
            )));
        }
        outputs.tally.add(&row);
    }
    Ok(if outputs.tally.runs() == 0 { 0 } else { length })
}
