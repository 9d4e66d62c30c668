//! `amoebot run`.

use std::num::NonZeroUsize;

use clap::builder::TypedValueParser;

use super::catalog::Catalog;
use super::scenario_args::ScenarioArgs;
use super::session::{Session, SessionArgs};
use super::{Exit, Failure};
use crate::runtime::{Engine, Options};

const EXAMPLES: &str = "\
Examples:
  amoebot run scenarios/three-faults.toml
  amoebot run --line ooxoooxxoooo --seed 7 --record trace.jsonl
  amoebot run --particles 200 --fault-rate 0.2 --scheduler adversary --json
  amoebot run --particles 20 --kill leader@rest --kill any:3@rest
  amoebot run --algorithm hexagon --blob 100 --hole-rate 0.2";

/// Run one scenario to its end
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// Where the particles run: each in its own task, or in a plain loop
    #[arg(long, value_enum, ignore_case = true, default_value_t)]
    engine: EngineName,
    /// Threads of the actor engine. One is fastest unless the rules are slow [default: 1]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..).try_map(|n| NonZeroUsize::try_from(usize::from(n))))]
    threads: Option<NonZeroUsize>,
    #[command(flatten)]
    session: SessionArgs,
    #[command(flatten)]
    scenario: ScenarioArgs,
}

#[derive(Clone, Copy, Debug, Default, clap::ValueEnum)]
enum EngineName {
    #[default]
    Actors,
    Inline,
}

pub(super) fn main(args: Args, catalog: &Catalog) -> Result<Exit, Failure> {
    let (entry, plan) = catalog.plan(&args.scenario.load()?)?;
    let session = Session::prepare(args.session, &plan, args.scenario.file.as_deref())?;
    let engine = match args.engine {
        EngineName::Actors => Engine::Actors,
        EngineName::Inline => Engine::Inline,
    };
    let options = Options { engine, threads: args.threads, ..session.options() };
    session.play((entry.launch)(plan, options).map_err(Failure::emulator)?)
}
