//! `amoebot check`.

use std::fs::File;
use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::ops::{ControlFlow, RangeInclusive};
use std::path::PathBuf;

use super::catalog::Catalog;
use super::interrupt::Interrupt;
use super::numbers::{parse_sizes, parse_threads};
use super::output_file::OutputFile;
use super::progress::Progress;
use super::scenario_args::given;
use super::{Exit, Failure, console, picture};
use crate::batch::{self, Shard};
use crate::check::{Findings, Request, Status, Target, Verdict};
use crate::scenario::Scenario;

const EXAMPLES: &str = "\
Examples:
  amoebot check --particles 5..7
  amoebot check --particles 6 --waves 1
  amoebot check --line xoooox --record counterexample.jsonl
  amoebot check --algorithm hexagon --blob 1..5";

/// Explore every execution of small starts
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    #[command(flatten)]
    starts: Starts,
    /// The algorithm to check
    #[arg(long, value_name = "NAME")]
    algorithm: Option<String>,
    /// Which rounds can happen [default: what the algorithm assumes]
    #[arg(long, value_enum, ignore_case = true, value_name = "WHICH")]
    scheduler: Option<Schedules>,
    /// Only these orientations: aligned, or a number from 0 to 11 per particle [default: all]
    #[arg(long, value_name = "WHICH")]
    orientations: Option<String>,
    /// Also explore this many waves of crashes at rest, with every set of victims tolerated
    #[arg(long, value_name = "N", default_value_t = 0, value_parser = clap::value_parser!(u32).range(..=16))]
    waves: u32,
    /// Use no reductions: one search per orientation of each particle, and every activated set
    #[arg(long)]
    plain: bool,
    /// Stop with `incomplete` at this many MiB, shared equally by the threads
    #[arg(long, value_name = "MIB", default_value_t = 4096, value_parser = clap::value_parser!(u32).range(1..))]
    memory: u32,
    /// How many starts to search at once [default: the number of cores]
    #[arg(long, value_name = "N", value_parser = parse_threads)]
    threads: Option<NonZeroUsize>,
    /// Do part I of N, counted from 0
    #[arg(long, value_name = "I/N", default_value_t = Shard::WHOLE)]
    shard: Shard,
    /// Where to write a counterexample [default: a new file counterexample.jsonl]
    #[arg(long, value_name = "TRACE.jsonl")]
    record: Option<PathBuf>,
    /// Print the result as one JSON object
    #[arg(long)]
    json: bool,
}

#[derive(Debug, clap::Args)]
#[group(required = true, multiple = false)]
struct Starts {
    /// Every line of these lengths, with every pattern of faults that the algorithm tolerates
    #[arg(long, value_name = "A..B", value_parser = parse_sizes)]
    particles: Option<RangeInclusive<usize>>,
    /// One line, with any pattern: o is correct, x has crashed
    #[arg(long, value_name = "PATTERN")]
    line: Option<String>,
    /// Every connected shape of these sizes, with every choice of seed
    #[arg(long, value_name = "A..B", value_parser = parse_sizes)]
    blob: Option<RangeInclusive<usize>>,
    /// One shape, as in "0,0 1,0 0,1"
    #[arg(long, value_name = "NODES", allow_hyphen_values = true)]
    nodes: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
enum Schedules {
    /// Any set of particles in each round
    SemiSync,
    /// One particle in each round
    Sequential,
}

pub(super) fn main(args: Args, catalog: &Catalog) -> Result<Exit, Failure> {
    let entry =
        catalog.entry_for(&Scenario::from_flags(given([("algorithm", args.algorithm)]))?)?;
    let Starts { particles, line, blob, nodes } = args.starts;
    let starts = particles
        .map(Target::Lines)
        .or(line.map(Target::Line))
        .or(blob.map(Target::Blobs))
        .or(nodes.map(Target::Nodes));
    let request = Request {
        starts: starts
            .ok_or_else(|| Failure::bad_input("give --particles, --line, --blob or --nodes"))?,
        orientations: args.orientations,
        sequential: args.scheduler.map(|schedules| schedules == Schedules::Sequential),
        waves: args.waves,
        plain: args.plain,
        shard: args.shard,
        threads: batch::threads_or_all(args.threads),
        memory_bytes: (args.memory as usize).saturating_mul(1 << 20),
    };
    let record = args.record.as_deref().map(|path| OutputFile::reserve(path, &[])).transpose()?;
    let interrupt = Interrupt::listen()?;

    let progress = Progress::spinner();
    let (mut findings, counterexample) =
        (entry.check)(&request, &mut |Status { done, total, states }| {
            progress.update(done, || format!("{done} of {total} configurations, {states} states"));
            if interrupt.is_raised() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        })?;
    drop(progress);

    let mut story = Vec::new();
    if let Some(counterexample) = counterexample {
        let played = counterexample.play(entry.launch).map_err(Failure::emulator)?;
        match save(&played.recording, record) {
            Ok(path) => findings.counterexample = Some(path.display().to_string()),
            Err(failure) => drop(failure.announce()),
        }
        story.push(format!("\nafter {} rounds:", played.report.rounds));
        story.extend(picture::draw(&played.end).iter().map(|line| format!("  {line}")));
        story.extend(
            played
                .report
                .reason
                .map(|reason| format!("{}: {}", played.report.verdict, console::harmless(&reason))),
        );
    }
    print(&findings, args.json, &story)?;
    Ok(if findings.verdict == Verdict::Incomplete && interrupt.is_raised() {
        Exit::Interrupted
    } else {
        exit(&findings)
    })
}

pub(super) fn exit(findings: &Findings) -> Exit {
    if findings.verdict == Verdict::Holds { Exit::Success } else { Exit::OtherVerdict }
}

pub(super) fn print(findings: &Findings, json: bool, story: &[String]) -> Result<(), Failure> {
    if json {
        return console::print_json(findings);
    }
    let Findings { configurations, states, transitions, question, shard, seconds, .. } = findings;
    let verdict = match findings.verdict {
        Verdict::Holds => "holds",
        Verdict::Incomplete => "incomplete",
        Verdict::Violated => "violated",
    };
    let shard =
        if *shard == Shard::WHOLE { String::new() } else { format!(" (shard {shard} only)") };
    let mut lines = vec![format!("{verdict}: {question}{shard}")];
    lines.extend(findings.reason.clone());
    lines.push(format!("{configurations} configurations, {states} states, {transitions} transitions, {seconds:.1} s"));
    let program = console::program();
    lines.extend(findings.counterexample.iter().map(|path| {
        format!("to see the counterexample: {program} export {path} -o counterexample.html")
    }));
    console::print(
        lines
            .iter()
            .map(|line| console::harmless(line))
            .chain(story.iter().cloned())
            .collect::<Vec<_>>()
            .join("\n"),
    )
}

/// Unasked, it never replaces a file.
fn save(recording: &[u8], asked: Option<OutputFile>) -> Result<PathBuf, Failure> {
    if let Some(mut file) = asked {
        file.begin()?.write_all(recording).map_err(|error| file.failed(&error))?;
        return Ok(file.path.clone());
    }
    let mut path = PathBuf::from("counterexample.jsonl");
    for attempt in 2_u64.. {
        match File::create_new(&path).and_then(|mut file| file.write_all(recording)) {
            Ok(()) => break,
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {
                path = format!("counterexample-{attempt}.jsonl").into()
            }
            Err(error) => {
                return Err(Failure::emulator(format_args!(
                    "cannot write {}: {error}; choose a place with --record",
                    path.display()
                )));
            }
        }
    }
    Ok(path)
}
