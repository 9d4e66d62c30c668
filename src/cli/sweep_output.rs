//! Where the rows of `sweep` and `merge` go: the CSV, the plot and the summary.

use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};

use super::output_file::OutputFile;
use super::{Exit, Failure, console};
use crate::sweep::{self, Row, Summary, Tally};

#[derive(Debug, clap::Args)]
#[group(skip)]
pub(super) struct OutputArgs {
    /// Write a row for each run
    #[arg(long, value_name = "FILE.csv")]
    pub(super) csv: Option<PathBuf>,
    /// Draw the medians against the number of particles
    #[arg(long, value_name = "FILE.svg")]
    pub(super) plot: Option<PathBuf>,
    /// Print the summary as one JSON object
    #[arg(long)]
    pub(super) json: bool,
}

pub(super) struct Outputs {
    pub(super) tally: Tally,
    csv: Option<OutputFile>,
    writer: Option<csv::Writer<File>>,
    plot: Option<OutputFile>,
    json: bool,
}

impl Outputs {
    pub(super) fn reserve(args: &OutputArgs, inputs: &[PathBuf]) -> Result<Self, Failure> {
        let mut others: Vec<Option<&Path>> =
            inputs.iter().map(|path| Some(path.as_path())).collect();
        let csv = args.csv.as_deref().map(|path| OutputFile::reserve(path, &others)).transpose()?;
        others.push(args.csv.as_deref());
        let plot =
            args.plot.as_deref().map(|path| OutputFile::reserve(path, &others)).transpose()?;
        Ok(Self { tally: Tally::default(), csv, writer: None, plot, json: args.json })
    }

    /// Starts the CSV after its first `kept_bytes`.
    pub(super) fn begin(&mut self, kept_bytes: u64) -> Result<(), Failure> {
        let file = self.csv.as_mut().map(|csv| csv.keep_first(kept_bytes)).transpose()?;
        self.writer = file
            .map(|file| csv::WriterBuilder::new().has_headers(kept_bytes == 0).from_writer(file));
        Ok(())
    }

    pub(super) fn add(&mut self, row: &Row) -> Result<(), Failure> {
        self.tally.add(row);
        self.write(|writer| Ok(writer.serialize(row)?))
    }

    pub(super) fn flush(&mut self) -> Result<(), Failure> {
        self.write(csv::Writer::flush)
    }

    fn write(
        &mut self,
        write: impl FnOnce(&mut csv::Writer<File>) -> std::io::Result<()>,
    ) -> Result<(), Failure> {
        self.csv
            .as_ref()
            .zip(self.writer.as_mut())
            .map_or(Ok(()), |(file, writer)| write(writer).map_err(|error| file.failed(&error)))
    }

    pub(super) fn finish(mut self) -> Result<Exit, Failure> {
        self.flush()?;
        let mut summary = self.tally.finish();
        summary
            .repeat
            .iter_mut()
            .for_each(|flags| *flags = format!("{} run {flags}", console::program()));
        if self.json {
            console::print_json(&summary)?;
        } else {
            console::print(
                describe(&summary)
                    .iter()
                    .map(|line| console::harmless(line.trim_end()))
                    .collect::<Vec<_>>()
                    .join("\n"),
            )?;
        }
        if let Some(file) = &mut self.plot {
            let mut sink = file.begin()?;
            sweep::plot(&summary)
                .and_then(|svg| sink.write_all(svg.as_bytes()))
                .map_err(|error| file.failed(&error))?;
        }
        Ok(if summary.failures == 0 { Exit::Success } else { Exit::OtherVerdict })
    }
}

/// Never rounds up to 100%.
fn percent(part: u64, whole: u64) -> String {
    format!("{:.1}%", (part * 1000 / whole.max(1)) as f64 / 10.0)
}

fn describe(summary: &Summary) -> Vec<String> {
    let row = |first: &str, counts: [String; 3], measures: [String; 3]| {
        format!(
            "  {first:>9} {:>8} {:>7} {:>8} {:>21} {:>21} {:>19}",
            counts[0], counts[1], counts[2], measures[0], measures[1], measures[2]
        )
    };
    let mut lines = Vec::new();
    for series in &summary.series {
        lines.push(series.label());
        lines.push(row(
            "particles",
            ["runs", "solved", "outside"].map(str::to_owned),
            sweep::MEASURES.map(|name| format!("{name} (worst)")),
        ));
        for size in &series.sizes {
            let spread = |name| {
                size.measures.get(name).map_or_else(
                    || "-".to_owned(),
                    |spread| format!("{:.0} ({})", spread.median, spread.worst),
                )
            };
            let counts = [
                size.share.runs.to_string(),
                percent(size.share.solved, size.share.runs),
                size.outside_guarantee.to_string(),
            ];
            lines.push(row(&size.particles.to_string(), counts, sweep::MEASURES.map(spread)));
        }
        let growth = |name| {
            series
                .growth
                .get(name)
                .map_or_else(|| "-".to_owned(), |exponent| format!("n^{exponent:.2}"))
        };
        lines.extend(
            (!series.growth.is_empty())
                .then(|| row("growth", Default::default(), sweep::MEASURES.map(growth))),
        );
        lines.push(String::new());
    }
    if !summary.victims.is_empty() {
        lines.push("runs with one crash on the way, by the victim's role".to_owned());
        lines.extend(summary.victims.iter().map(|(role, share)| {
            format!(
                "  {role:<20} {:>8} runs {:>7} solved",
                share.runs,
                percent(share.solved, share.runs)
            )
        }));
        lines.push(String::new());
    }
    let endings: Vec<String> =
        summary.endings.iter().map(|(name, runs)| format!("{name} {runs}")).collect();
    lines.extend((!endings.is_empty()).then(|| format!("endings: {}", endings.join(", "))));
    let Summary { runs, solved, failures, outside_guarantee, .. } = summary;
    lines.push(format!("{runs} runs: {solved} solved ({}), {outside_guarantee} outside the guarantee, {failures} failures", percent(*solved, *runs)));
    lines.push("The tables give the median and the worst of the solved runs.".to_owned());
    lines.extend(summary.repeat.iter().map(|command| format!("to repeat a failure: {command}")));
    lines
}
