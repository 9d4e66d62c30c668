//! Reads a recording, a line at a time, and checks what its users rely on.

use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::path::Path;

use encoding_rs_io::DecodeReaderBytesBuilder;
use serde::Deserialize;
use serde::de::IgnoredAny;

use super::header::{FORMAT, VERSION};
use super::{Header, Report, Round, gunzipped};

/// Enough for the header of the largest swarm.
const MAX_LINE_MEBIBYTES: u64 = 512;

/// Why a file cannot be used as a recording.
#[derive(Debug, thiserror::Error)]
#[error("{name}: {cause}")]
pub(crate) struct Unreadable {
    name: String,
    cause: String,
}

#[derive(Debug)]
pub(crate) enum Record {
    Round(Round),
    Report(Report),
}

/// Gives the rounds in ascending order, with every id in range, and then the report if there is one.
pub(crate) struct Reader {
    pub(crate) header: Header,
    lines: Lines,
    last_round: u64,
    has_report: bool,
}

struct Lines {
    name: String,
    source: Box<dyn BufRead + Send>,
    number: u64,
    text: Vec<u8>,
}

/// Just enough of any line to tell what it is.
#[derive(Deserialize)]
struct Peek {
    format: Option<String>,
    version: Option<u64>,
    verdict: Option<IgnoredAny>,
}

impl Reader {
    /// `-` is standard input.
    pub(crate) fn open(path: &Path) -> Result<Self, Unreadable> {
        let name = path.display().to_string();
        if name == "-" {
            return Self::new("standard input".to_owned(), std::io::stdin());
        }
        match File::open(path) {
            Ok(file) => Self::new(name, file),
            Err(error) => Err(Unreadable { name, cause: format!("cannot read it: {error}") }),
        }
    }

    pub(crate) fn new(
        name: String,
        source: impl Read + Send + 'static,
    ) -> Result<Self, Unreadable> {
        let source = gunzipped(source).map_err(|error| Unreadable {
            name: name.clone(),
            cause: format!("cannot read it: {error}"),
        })?;
        let decoded =
            DecodeReaderBytesBuilder::new().utf8_passthru(true).strip_bom(true).build(source);
        let mut lines = Lines {
            name,
            source: Box::new(BufReader::with_capacity(1 << 16, decoded)),
            number: 0,
            text: Vec::new(),
        };
        let header = lines.header()?;
        Ok(Self { header, lines, last_round: 0, has_report: false })
    }

    /// `None` at the end, also if the file stops in the middle of a line.
    pub(crate) fn next_record(&mut self) -> Result<Option<Record>, Unreadable> {
        let lines = &mut self.lines;
        if !lines.advance()? {
            return Ok(None);
        }
        if self.has_report {
            return Err(lines.damaged("there is more after the report"));
        }
        let record = match serde_json::from_slice(&lines.text) {
            Ok(round) => Ok(Record::Round(round)),
            Err(error) => match serde_json::from_slice(&lines.text) {
                Ok(Peek { verdict: Some(_), .. }) => {
                    serde_json::from_slice(&lines.text).map(Record::Report)
                }
                _ => Err(error),
            },
        };
        match &record {
            Err(error) => {
                let is_unfinished = error.is_eof() || !lines.text.ends_with(b"\n");
                let damaged = lines.damaged(error);
                return if is_unfinished && !lines.advance()? { Ok(None) } else { Err(damaged) };
            }
            Ok(Record::Report(_)) => self.has_report = true,
            Ok(Record::Round(round)) => {
                if round.round <= self.last_round {
                    return Err(lines.damaged(format!(
                        "round {} follows round {}",
                        round.round, self.last_round
                    )));
                }
                if let Some(id) =
                    round.mentions().find(|&id| id as usize >= self.header.particles.len())
                {
                    return Err(lines.damaged(format!("there is no particle {id}")));
                }
                self.last_round = round.round;
            }
        }
        Ok(record.ok())
    }

    /// After the last record: what to tell the user if the report is missing.
    pub(crate) fn cut_off_warning(&self) -> Option<String> {
        let Self { lines: Lines { name, .. }, last_round, .. } = self;
        (!self.has_report).then(|| {
            format!("{name} is cut off: it has no report, and its last whole round is {last_round}")
        })
    }
}

impl Lines {
    fn header(&mut self) -> Result<Header, Unreadable> {
        // A large file of another kind is refused without looking for the end of its first line.
        let opening = self.source.fill_buf().map(|bytes| bytes.trim_ascii_start().first().copied());
        let may_be_json = opening
            .map_err(|error| self.refuse(format!("cannot read it: {error}")))?
            .is_none_or(|byte| byte == b'{');
        if may_be_json && !self.advance()? {
            return Err(self.refuse("it is empty"));
        }
        match serde_json::from_slice(&self.text) {
            Ok(Peek { format: Some(format), version: Some(version), .. }) if format == FORMAT => {
                if version > VERSION {
                    return Err(self.refuse(format!("it has format version {version}, and this amoebot reads up to {VERSION}; a newer release can open it")));
                }
            }
            Err(error) if error.is_eof() && self.text.starts_with(br#"{"format":"amoebot"#) => {
                return Err(self.refuse("it is cut off inside its header"));
            }
            _ => {
                return Err(self.refuse(
                    "it is not an amoebot recording; `amoebot run --record FILE` makes one",
                ));
            }
        }
        let header: Header =
            serde_json::from_slice(&self.text).map_err(|error| self.damaged(error))?;
        if header.particles.is_empty()
            || (0..).zip(&header.particles).any(|(id, particle)| particle.id != id)
        {
            return Err(self.damaged("the particles are not numbered 0, 1, 2 and so on"));
        }
        Ok(header)
    }

    /// Loads the next line that is not blank.
    fn advance(&mut self) -> Result<bool, Unreadable> {
        let limit = MAX_LINE_MEBIBYTES << 20;
        loop {
            self.text.clear();
            self.number += 1;
            match self.source.by_ref().take(limit).read_until(b'\n', &mut self.text) {
                Err(error) => return Err(self.refuse(format!("cannot read it: {error}"))),
                Ok(0) => return Ok(false),
                Ok(length) if length as u64 == limit => {
                    return Err(self.damaged(format!(
                        "it is longer than the limit of {MAX_LINE_MEBIBYTES} MiB"
                    )));
                }
                Ok(_) if self.text.trim_ascii().is_empty() => {}
                Ok(_) => return Ok(true),
            }
        }
    }

    fn refuse(&self, cause: impl ToString) -> Unreadable {
        Unreadable { name: self.name.clone(), cause: cause.to_string() }
    }

    fn damaged(&self, cause: impl std::fmt::Display) -> Unreadable {
        self.refuse(format!(
            "line {} is damaged: {}",
            self.number,
            cause.to_string().replace(" at line 1 column", " at column")
        ))
    }
}
