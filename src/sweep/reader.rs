//! Reads the rows of a sweep back, also after a spreadsheet or an editor has saved them.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};
use std::path::Path;

use csv::{ByteRecord, ReaderBuilder, StringRecord, Trim};
use encoding_rs_io::DecodeReaderBytesBuilder;

use super::Row;

/// More than any header or row.
const LINE_BYTES: u64 = 1 << 16;
const FRACTIONS: [&str; 6] =
    ["fault_rate", "hole_rate", "crash_rate", "mean_moves", "mean_messages", "seconds"];

/// A last row that was cut short is left out.
pub(crate) struct RowReader {
    pub(crate) name: String,
    reader: csv::Reader<Box<dyn Read>>,
    columns: StringRecord,
}

impl RowReader {
    pub(crate) fn open(path: &Path) -> Result<Self, String> {
        Self::new(path, File::open(path).map_err(|error| unreadable(path, &error))?)
    }

    /// For a file that will get more rows: its whole lines only, and their length.
    pub(crate) fn open_to_append(path: &Path) -> Result<(Self, u64), String> {
        let opened = File::open(path).and_then(|file| Ok((whole_lines(&file)?, file)));
        let (length, file) = opened.map_err(|error| unreadable(path, &error))?;
        let mut source = BufReader::new(file.take(length));
        let start = source.fill_buf().map_err(|error| unreadable(path, &error))?;
        let start = start.strip_prefix("\u{feff}".as_bytes()).unwrap_or(start);
        let is_as_written = length == 0 || start.starts_with(b"algorithm,particles,");
        let reader = Self::new(path, source)?;
        if !is_as_written {
            return Err(format!(
                "{}: rows can be added only to UTF-8 with commas and the sweep's own columns",
                reader.name
            ));
        }
        Ok((reader, length))
    }

    fn new(path: &Path, source: impl Read + 'static) -> Result<Self, String> {
        let mut decoded = DecodeReaderBytesBuilder::new().strip_bom(true).build(source);
        let mut start = Vec::new();
        let read = decoded.by_ref().take(LINE_BYTES).read_to_end(&mut start);
        read.map_err(|error| unreadable(path, &error))?;
        let delimiter = start.iter().copied().find(|byte| b",;\t".contains(byte)).unwrap_or(b',');
        let is_empty = start.is_empty();
        let name = path.display().to_string();
        let has_header = String::from_utf8_lossy(&start)
            .lines()
            .next()
            .is_some_and(|line| line.to_lowercase().contains("sweep"));
        if !is_empty && !has_header {
            return Err(format!(
                "{name}: it is not the CSV of a sweep, as `sweep --csv` writes it"
            ));
        }
        let source: Box<dyn Read> = Box::new(io::Cursor::new(start).chain(decoded));
        let mut reader = ReaderBuilder::new()
            .delimiter(delimiter)
            .flexible(true)
            .trim(Trim::All)
            .from_reader(source);
        let header = reader.byte_headers().map_err(|error| format!("{name}: {error}"))?;
        let columns =
            header.iter().map(|cell| String::from_utf8_lossy(cell).to_lowercase()).collect();
        Ok(Self { name, reader, columns })
    }

    pub(crate) fn next_row(&mut self) -> Result<Option<Row>, String> {
        let Some(record) = self.next_record()? else { return Ok(None) };
        let is_short = record.get(self.columns.len() - 1).is_none_or(<[u8]>::is_empty);
        let cells = self.columns.iter().zip(&record).map(|(column, cell)| {
            let cell = String::from_utf8_lossy(cell);
            match column {
                "guaranteed" => cell.to_lowercase(),
                _ if FRACTIONS.contains(&column) => cell.replace(',', "."),
                _ => cell.into_owned(),
            }
        });
        match cells.collect::<StringRecord>().deserialize(Some(&self.columns)) {
            Ok(row) => Ok(Some(row)),
            Err(_) if is_short && self.next_record()?.is_none() => Ok(None),
            Err(error) => {
                let line = record.position().map_or(0, csv::Position::line);
                Err(format!("{}: line {line}: {}", self.name, self.explain(&error)))
            }
        }
    }

    fn next_record(&mut self) -> Result<Option<ByteRecord>, String> {
        let is_blank = |record: &ByteRecord| record.as_slice().is_empty();
        let mut records = self.reader.byte_records();
        let record = records.find(|record| !record.as_ref().is_ok_and(is_blank));
        record.transpose().map_err(|error| format!("{}: {error}", self.name))
    }

    fn explain(&self, error: &csv::Error) -> String {
        let csv::ErrorKind::Deserialize { err, .. } = error.kind() else {
            return error.to_string();
        };
        match err.field().and_then(|index| self.columns.get(index as usize)) {
            Some(column) => format!("{column}: {}", err.kind()),
            None => err.kind().to_string(),
        }
    }
}

fn unreadable(path: &Path, error: &io::Error) -> String {
    format!("{}: cannot read it: {error}", path.display())
}

/// The length of `file` up to its last line end.
fn whole_lines(mut file: &File) -> io::Result<u64> {
    let length = file.metadata()?.len();
    let tail_starts = file.seek(SeekFrom::Start(length.saturating_sub(LINE_BYTES)))?;
    let mut tail = Vec::new();
    file.take(length - tail_starts).read_to_end(&mut tail)?;
    file.rewind()?;
    Ok(tail
        .iter()
        .rposition(|&byte| byte == b'\n')
        .map_or(length, |last| tail_starts + last as u64 + 1))
}
