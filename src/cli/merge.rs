//! `amoebot merge`.

use std::io::Read;
use std::path::PathBuf;

use super::sweep_output::{OutputArgs, Outputs};
use super::{Exit, Failure, check, console};
use crate::batch::Shard;
use crate::check::Findings;
use crate::sweep::{Input, Merged, Tally};

/// More than any result of a check.
const MAX_JSON_BYTES: u64 = 1 << 20;

const EXAMPLES: &str = "\
Examples:
  amoebot merge sweep-*.csv --csv runs.csv --plot runs.svg
  amoebot merge runs.csv --group-by ending --plot-y rounds --plot rounds.svg
  amoebot merge check-*.json";

/// Join the shards of a sweep or a check, or summarise and plot a sweep again
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// The files of `sweep --csv`, or the outputs of `check --shard I/N --json`; none may be missing
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Join them although different builds of the program made them
    #[arg(long)]
    allow_mixed_builds: bool,
    #[command(flatten)]
    output: OutputArgs,
}

pub(super) fn main(args: &Args) -> Result<Exit, Failure> {
    let inputs = args.files.iter().map(|path| Input::new(path));
    let inputs = inputs.collect::<Result<Vec<_>, _>>().map_err(Failure::bad_input)?;
    for input in &inputs {
        if opening(input, 1 << 10)?.starts_with('{') {
            return merge_checks(args, &inputs);
        }
    }
    merge_sweeps(args, inputs)
}

fn opening(input: &Input, most: u64) -> Result<String, Failure> {
    let mut bytes = Vec::new();
    let read = input.open().and_then(|content| content.take(most).read_to_end(&mut bytes));
    read.map_err(|error| Failure::bad_input(input.unreadable(&error)))?;
    Ok(crate::scenario::guess_encoding(&bytes).decode(&bytes).0.trim().to_owned())
}

fn merge_sweeps(args: &Args, inputs: Vec<Input>) -> Result<Exit, Failure> {
    let mut outputs = Outputs::claim(&args.output, &args.files)?;
    // This first reading finds what is missing before any output is replaced.
    let merged = Merged::new(inputs, args.allow_mixed_builds).map_err(Failure::bad_input)?;
    outputs.tally = Tally::new(args.output.view(&merged.all_columns)?);
    merged.warning.iter().for_each(console::warn);
    if let Some(csv) = &mut outputs.csv {
        csv.spare(&merged.identity, Shard::WHOLE, merged.build())?;
        csv.begin(&merged.columns)?;
    }
    for row in merged.rows().map_err(Failure::bad_input)? {
        outputs.add(&row.map_err(Failure::bad_input)?, &merged.identity)?;
    }
    outputs.finish()
}

fn merge_checks(args: &Args, inputs: &[Input]) -> Result<Exit, Failure> {
    if args.output.needs_rows() {
        return Err(Failure::bad_input(
            "--csv, --plot and --group-by are for sweeps, and these are results of a check",
        ));
    }
    let (mut shards, mut unfinished) = (Vec::new(), None);
    for input in inputs {
        let name = input.path.display();
        match serde_json::from_str::<Findings>(&opening(input, MAX_JSON_BYTES)?) {
            Ok(findings) => shards.push(findings),
            // It is left out for now, so that its shard is listed with all the others that lack.
            Err(error) if error.is_eof() => drop(unfinished.get_or_insert(name)),
            Err(error) => {
                let cause = format!("{name}: it is no result of `check --json`: {error}");
                return Err(Failure::bad_input(cause));
            }
        }
    }
    let merged = Findings::merge(shards, args.allow_mixed_builds);
    if let Some(name) = unfinished {
        let rest = merged.err().map_or_else(String::new, |cause| format!(", so {cause}"));
        return Err(Failure::bad_input(format_args!("{name}: this shard is unfinished{rest}")));
    }
    let findings = merged.map_err(Failure::bad_input)?;
    check::print(&findings, args.output.json, &[])?;
    Ok(check::exit(&findings))
}
