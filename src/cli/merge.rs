//! `amoebot merge`.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use super::sweep_output::{OutputArgs, Outputs};
use super::{Exit, Failure, check};
use crate::check::Findings;
use crate::sweep::{self, RowReader};

/// More than any result of a check.
const MAX_JSON_BYTES: u64 = 1 << 20;

/// Join the shards of a sweep or a check, and refuse if one is missing
#[derive(Debug, clap::Args)]
#[command(
    after_help = "Examples:\n  amoebot merge sweep-*.csv --csv runs.csv --plot runs.svg\n  amoebot merge check-*.json"
)]
pub(super) struct Args {
    /// The files of `sweep --shard I/N --csv`, or the outputs of `check --shard I/N --json`
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    output: OutputArgs,
}

pub(super) fn main(args: &Args) -> Result<Exit, Failure> {
    let openings = args.files.iter().map(|path| opening(path)).collect::<Result<Vec<_>, _>>()?;
    if openings.iter().any(|text| text.starts_with('{')) {
        merge_checks(args, &openings)
    } else {
        merge_sweeps(args)
    }
}

fn opening(path: &Path) -> Result<String, Failure> {
    let mut bytes = Vec::new();
    let read = File::open(path).and_then(|file| file.take(MAX_JSON_BYTES).read_to_end(&mut bytes));
    read.map_err(|error| {
        Failure::bad_input(format_args!("{}: cannot read it: {error}", path.display()))
    })?;
    let (text, ..) = encoding_rs::UTF_8.decode(&bytes);
    let text = text.trim();
    Ok(if text.starts_with('{') { text.to_owned() } else { String::new() })
}

fn merge_sweeps(args: &Args) -> Result<Exit, Failure> {
    let open = || {
        args.files
            .iter()
            .map(|path| RowReader::open(path))
            .collect::<Result<Vec<_>, _>>()
            .map_err(Failure::bad_input)
    };
    let mut outputs = Outputs::reserve(&args.output, &args.files)?;
    // A first pass finds what is missing before any output is replaced.
    sweep::merge(open()?)
        .and_then(|mut rows| rows.try_for_each(|row| row.map(drop)))
        .map_err(Failure::bad_input)?;
    outputs.begin(0)?;
    for row in sweep::merge(open()?).map_err(Failure::bad_input)? {
        outputs.add(&row.map_err(Failure::bad_input)?)?;
    }
    outputs.finish()
}

fn merge_checks(args: &Args, texts: &[String]) -> Result<Exit, Failure> {
    if args.output.csv.is_some() || args.output.plot.is_some() {
        return Err(Failure::bad_input(
            "--csv and --plot are for sweeps, and these are results of a check",
        ));
    }
    let parse = |(path, text): (&PathBuf, &String)| {
        let unfinished = || {
            Failure::bad_input(format_args!(
                "{}: this shard is unfinished, or is no result of `check --json`",
                path.display()
            ))
        };
        serde_json::from_str::<Findings>(text).map_err(|_| unfinished())
    };
    let shards = args.files.iter().zip(texts).map(parse).collect::<Result<Vec<_>, _>>()?;
    let findings = Findings::merge(shards).map_err(Failure::bad_input)?;
    check::print(&findings, args.output.json, &[])?;
    Ok(check::exit(&findings))
}
