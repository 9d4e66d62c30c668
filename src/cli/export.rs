//! `amoebot export`.

use std::fs::{self, File};
use std::io::{self, BufWriter, Seek, Write};
use std::path::{Path, PathBuf};

use super::output_file::OutputFile;
use super::{Exit, Failure, console};
use crate::trace::{Playback, Reader, Window};
use crate::viewer::{self, ExportError, Figure, Moment};

const EXAMPLES: &str = "\
Examples:
  amoebot export trace.jsonl -o run.html                the viewer, in one file
  amoebot export trace.jsonl -o diagram.svg             position against round
  amoebot export trace.jsonl -o round.svg --round 120   the grid after one round
  amoebot export trace.jsonl -o story.svg --round 0,120,end --diagram
  amoebot export trace.jsonl -o perfetto.json --rounds 100..300";

/// Turn a recording into a page, an SVG figure or a Perfetto trace
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// The recording; - is standard input
    trace: PathBuf,
    /// The file to write. Its ending chooses the format: .html, .svg or .json
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// Only these rounds, both bounds included; either may be left out
    #[arg(long, value_name = "A..B", allow_hyphen_values = true)]
    rounds: Option<Window>,
    /// SVG: draw the grid after each of these rounds; 0 is the start and `end` the last
    #[arg(long, value_name = "R", value_delimiter = ',', allow_negative_numbers = true)]
    round: Vec<Moment>,
    /// SVG: draw the space-time diagram as well [default without --round]
    #[arg(long)]
    diagram: bool,
    /// SVG: leave out the title, for a figure with a caption of its own
    #[arg(long)]
    no_title: bool,
    /// Print what was written as one JSON object
    #[arg(long)]
    json: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Format {
    Page,
    Svg,
    Perfetto,
}

pub(super) fn main(args: Args) -> Result<Exit, Failure> {
    let format = args.format()?;
    let mut playback = Playback::new(Reader::open(&args.trace)?);
    // Reserved twice, so that Ctrl-C in between leaves no empty file.
    let reserve = || OutputFile::reserve(&args.output, &[Some(&args.trace)]);
    drop(reserve()?);

    // A recording can prove damaged or too large at its last line, so the output is drafted first.
    let mut draft = scratch_file(&args.output).map_err(|error| {
        Failure::bad_input(format_args!("cannot write beside {}: {error}", args.output.display()))
    })?;
    let drafted = args.export(format, &mut playback, &draft);
    playback.cut_off_warning().inspect(|warning| console::warn(warning));
    let mut output = reserve()?;
    drafted.map_err(|error| match error {
        ExportError::Write(error) => output.failed(&error),
        refusal => Failure::bad_input(refusal),
    })?;
    let mut file = output.begin()?;
    let copied = draft.rewind().and_then(|()| io::copy(&mut draft, &mut file));
    let bytes = copied.map_err(|error| output.failed(&error))?;

    let name = args.output.display().to_string();
    match args.json {
        true => console::print_json(&serde_json::json!({ "output": name, "bytes": bytes }))?,
        false => console::note(format_args!("wrote {name} ({})", indicatif::HumanBytes(bytes))),
    }
    Ok(Exit::Success)
}

impl Args {
    fn format(&self) -> Result<Format, Failure> {
        let ending = self.output.extension().unwrap_or_default().to_ascii_lowercase();
        let format = match ending.to_str() {
            Some("html" | "htm") => Format::Page,
            Some("svg") => Format::Svg,
            Some("json") => Format::Perfetto,
            _ => {
                return Err(Failure::bad_input(format_args!(
                    "{}: its ending must be .html (the viewer), .svg (a figure) or .json (Perfetto)",
                    self.output.display()
                )));
            }
        };
        let has_panels = !self.round.is_empty();
        if format != Format::Svg && (has_panels || self.diagram || self.no_title) {
            return Err(Failure::bad_input(
                "--round, --diagram and --no-title are for .svg; --rounds A..B cuts any format",
            ));
        }
        if has_panels && self.rounds.is_some() && !self.diagram {
            return Err(Failure::bad_input(
                "--rounds cuts the space-time diagram, which --round leaves out; add --diagram",
            ));
        }
        Ok(format)
    }

    fn export(
        &self,
        format: Format,
        playback: &mut Playback,
        file: &File,
    ) -> Result<(), ExportError> {
        let window = self.rounds.unwrap_or(Window::ALL);
        let mut sink = BufWriter::new(file);
        match format {
            Format::Page => viewer::export_page(playback, window, &mut sink)?,
            Format::Perfetto => viewer::export_perfetto(playback, window, &mut sink)?,
            Format::Svg => {
                let figure = Figure {
                    window,
                    moments: self.round.clone(),
                    has_diagram: self.diagram || self.round.is_empty(),
                    has_title: !self.no_title,
                };
                sink.write_all(figure.draw(playback)?.as_bytes())?;
            }
        }
        Ok(sink.flush()?)
    }
}

/// A file without a name, on the disk that `output` is on if that folder can be written.
fn scratch_file(output: &Path) -> io::Result<File> {
    let name = format!(".amoebot-{:016x}", getrandom::u64().map_err(io::Error::other)?);
    let create = |path: PathBuf| {
        let file = File::create_new(&path)?;
        fs::remove_file(path).map(|()| file)
    };
    create(output.with_file_name(&name)).or_else(|_| create(std::env::temp_dir().join(&name)))
}
