//! What `run` and `broker` share: playing a swarm to its end, recording it and reporting.

use std::fs::File;
use std::io::BufWriter;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::interrupt::Interrupt;
use super::output_file::OutputFile;
use super::progress::Progress;
use super::{Exit, Failure, console, summary};
use crate::model::Profile;
use crate::runtime::{Options, Swarm};
use crate::scenario::Plan;
use crate::trace::{Report, Round, Writer};
use crate::viewer::{self, Page};

/// The longest wait before an interrupt is heard or a slow run's recording is written out.
const TICK: Duration = Duration::from_millis(50);

#[derive(Debug, clap::Args)]
#[group(skip)]
pub(super) struct SessionArgs {
    /// Print the report as one JSON object
    #[arg(long)]
    json: bool,
    /// Record the run, for replay, flow and export
    #[arg(long, value_name = "TRACE.jsonl")]
    record: Option<PathBuf>,
    /// Write a page that shows the run in a browser
    #[arg(long, value_name = "OUT.html")]
    html: Option<PathBuf>,
    /// Play at most this many rounds a second
    #[arg(long, value_name = "R", value_parser = parse_pace, allow_negative_numbers = true)]
    rate: Option<f64>,
    /// Report how many different states occurred
    #[arg(long)]
    count_states: bool,
}

pub(super) fn parse_pace(text: &str) -> Result<f64, String> {
    let pace = text.trim().parse().ok().filter(|pace| (1e-3..=1e9).contains(pace));
    pace.ok_or_else(|| "expected a number of rounds a second, from 0.001 to 1000000000".to_owned())
}

pub(super) struct Session {
    args: SessionArgs,
    profile: Profile,
    recording: Option<OutputFile>,
    page: Option<OutputFile>,
    /// How many of the report's warnings were printed before the run.
    warned: usize,
    pub(super) interrupt: Interrupt,
}

impl Session {
    /// Finds what could go wrong with the outputs, and warns of what is wrong with the plan.
    pub(super) fn prepare(
        args: SessionArgs,
        plan: &Plan,
        scenario_file: Option<&Path>,
    ) -> Result<Self, Failure> {
        if args.html.is_some() {
            viewer::require_drawable(plan.particles()).map_err(Failure::bad_input)?;
        }
        let reserve = |path: Option<&Path>, other| {
            path.map(|path| OutputFile::reserve(path, &[scenario_file, other])).transpose()
        };
        let recording = reserve(args.record.as_deref(), None)?;
        let page = reserve(args.html.as_deref(), args.record.as_deref())?;
        let warnings = plan.broken_assumptions();
        warnings.iter().for_each(console::warn);
        Ok(Self {
            args,
            profile: plan.profile,
            recording,
            page,
            warned: warnings.len(),
            interrupt: Interrupt::listen()?,
        })
    }

    pub(super) fn options(&self) -> Options {
        Options {
            memories: self.recording.is_some() || self.page.is_some() || self.args.count_states,
            ..Options::default()
        }
    }

    pub(super) fn play(mut self, mut swarm: Swarm) -> Result<Exit, Failure> {
        let start = (!self.args.json).then(|| swarm.observe());
        let mut recorder =
            self.recording.take().map(|file| Recorder::begin(file, &swarm)).transpose()?;
        let mut page = self.page.take().map(|file| PageFile::begin(file, &swarm)).transpose()?;
        let played = self.play_rounds(&mut swarm, recorder.as_mut(), page.as_mut());
        let mut report = swarm.report();
        report.distinct_states.take_if(|_| !self.args.count_states);
        let recorded =
            played.and_then(|()| recorder.map_or(Ok(()), |recorder| recorder.finish(&report)));
        let paged = page.map_or(Ok(()), |page| page.finish(&report));

        report.warnings.iter().skip(self.warned).for_each(console::warn);
        report.faults.iter().for_each(console::error);
        match start {
            Some(start) => {
                console::print(summary::describe(&report, self.profile, &start, &swarm.observe()))?
            }
            None => console::print_json(&report)?,
        }
        recorded.and(paged)?;
        swarm.failure().map_or(Ok(report.verdict.into()), |failure| Err(Failure::emulator(failure)))
    }

    fn play_rounds(
        &self,
        swarm: &mut Swarm,
        mut recorder: Option<&mut Recorder>,
        mut page: Option<&mut PageFile>,
    ) -> Result<(), Failure> {
        let progress = Progress::spinner();
        let began = Instant::now();
        let (mut activations, mut last_round) = (0, 0);
        while !self.interrupt.is_raised() && !swarm.is_over() {
            for round in swarm.play(if self.args.rate.is_some() { 1 } else { usize::MAX }) {
                activations += round.acted.len();
                last_round = round.round;
                recorder.as_mut().map_or(Ok(()), |recorder| recorder.round(round))?;
                page.as_mut().map_or(Ok(()), |page| page.round(round))?;
            }
            recorder.as_mut().map_or(Ok(()), |recorder| recorder.flush_if_stale())?;
            progress.update(0, || format!("round {}, {activations} activations", swarm.clock()));
            let due = self.args.rate.map_or(0.0, |rate| last_round as f64 / rate);
            while let Ok(wait) = Duration::try_from_secs_f64(
                (due - began.elapsed().as_secs_f64()).min(TICK.as_secs_f64()),
            ) && !self.interrupt.is_raised()
            {
                swarm.pause(wait);
            }
        }
        Ok(())
    }
}

struct Recorder {
    file: OutputFile,
    writer: Writer<File>,
    flushed: Instant,
}

impl Recorder {
    fn begin(mut file: OutputFile, swarm: &Swarm) -> Result<Self, Failure> {
        let writer =
            Writer::new(file.begin()?, swarm.header()).map_err(|error| file.failed(&error))?;
        Ok(Self { file, writer, flushed: Instant::now() })
    }

    fn round(&mut self, round: &Round) -> Result<(), Failure> {
        self.writer.round(round).map_err(|error| self.file.failed(&error))
    }

    fn flush_if_stale(&mut self) -> Result<(), Failure> {
        if self.flushed.elapsed() > TICK {
            self.flushed = Instant::now();
            self.writer.flush().map_err(|error| self.file.failed(&error))?;
        }
        Ok(())
    }

    fn finish(self, report: &Report) -> Result<(), Failure> {
        self.writer.finish(report).map(drop).map_err(|error| self.file.failed(&error))
    }
}

struct PageFile {
    file: OutputFile,
    page: Page<BufWriter<File>>,
}

impl PageFile {
    fn begin(mut file: OutputFile, swarm: &Swarm) -> Result<Self, Failure> {
        let page = Page::begin(BufWriter::new(file.begin()?), swarm.header());
        Ok(Self { page: page.map_err(|error| file.failed(&error))?, file })
    }

    fn round(&mut self, round: &Round) -> Result<(), Failure> {
        self.page.add(round).map_err(|error| self.file.failed(&error))
    }

    fn finish(self, report: &Report) -> Result<(), Failure> {
        let overflow = self.page.finish_run(report).map_err(|error| self.file.failed(&error))?;
        overflow.into_iter().for_each(console::warn);
        Ok(())
    }
}
