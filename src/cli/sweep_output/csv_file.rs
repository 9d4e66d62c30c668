//! The CSV of a sweep, which is locked before it is read, and loses no row that it has.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::batch::Shard;
use crate::cli::output_file::{OutputFile, Sink};
use crate::cli::{Failure, console};
use crate::sweep::{
    self, Census, Columns, Grid, Identity, Input, Kept, Row, RowReader, RunSet, Tally,
};

/// Flushing after every short run would undo most of gzip's work.
const FLUSH_GAP: Duration = Duration::from_millis(40);

pub(in crate::cli) struct CsvFile {
    file: OutputFile,
    columns: Arc<Columns>,
    writer: Option<csv::Writer<Sink>>,
    flushed: Instant,
}

impl CsvFile {
    pub(super) fn new(file: OutputFile) -> Self {
        Self { file, columns: Arc::default(), writer: None, flushed: Instant::now() }
    }

    pub(in crate::cli) fn is_a_file(&self) -> bool {
        !self.file.is_stdout() && self.file.path.is_file()
    }

    /// Copies it to a backup, if it has rows that `shard` of the sweep `identity` will not make again.
    pub(in crate::cli) fn spare(
        &self,
        identity: &Identity,
        shard: Shard,
        build: Option<&str>,
    ) -> Result<(), Failure> {
        let Some(content) = self.file.read_back()? else { return Ok(()) };
        let Some(worth) = Census::worth(&self.file.path, content, (identity, shard), build) else {
            return Ok(());
        };
        let (path, backup) = (self.file.path.display(), self.file.back_up()?);
        console::warn(format_args!(
            "{path} had {worth}, which are now in {}; to go on with them, move that file back \
             and give their command --resume",
            backup.display()
        ));
        Ok(())
    }

    /// Empties it, and writes the header.
    pub(in crate::cli) fn begin(&mut self, columns: &Arc<Columns>) -> Result<(), Failure> {
        self.open(columns, 0)?;
        self.write(|writer| Ok(writer.write_record(&columns.names)?))
    }

    fn open(&mut self, columns: &Arc<Columns>, kept_bytes: u64) -> Result<(), Failure> {
        self.writer = Some(csv::Writer::from_writer(self.file.stream_after(kept_bytes)?));
        self.columns = columns.clone();
        Ok(())
    }

    /// Counts its rows in `tally`, and gets ready to add the rest, unless it has none.
    pub(in crate::cli) fn resume(
        &mut self,
        grid: &Grid,
        shard: Shard,
        allows_mixed_builds: bool,
        tally: &mut Tally,
    ) -> Result<Option<Kept>, Failure> {
        let path = &self.file.path;
        let content = || {
            let refusal =
                || format!("--resume needs a file to read back, and {} is none", path.display());
            self.file.read_back()?.ok_or_else(|| Failure::bad_input(refusal()))
        };
        let whole_lines = whole_lines(content()?)
            .map_err(|error| Failure::bad_input(sweep::unreadable(path, &error)))?;
        let open = || {
            let content =
                content().map_err(|_| format!("{}: cannot read it again", path.display()))?;
            RowReader::new(path, content.take(whole_lines.unwrap_or(u64::MAX)))
        };
        let kept = Kept::read(&open, (grid, shard), allows_mixed_builds, tally);
        let Some(kept) = kept.map_err(Failure::bad_input)? else { return Ok(None) };
        kept.warning.iter().for_each(console::warn);
        match whole_lines.filter(|_| kept.is_appendable) {
            Some(length) => self.open(&kept.columns, length)?,
            None => {
                self.columns = kept.columns.clone();
                self.rewrite_first(whole_lines, &|row| kept.renumber(&row, grid))?;
            }
        }
        Ok(Some(kept))
    }

    /// Puts its rows in order.
    pub(in crate::cli) fn sort(&mut self) -> Result<(), Failure> {
        self.close()?;
        self.rewrite_first(None, &|row| row)
    }

    /// Writes the rows in its first `bytes` again, in order. Until that is done, a backup has them.
    fn rewrite_first(
        &mut self,
        bytes: Option<u64>,
        change: &dyn Fn(Row) -> Row,
    ) -> Result<(), Failure> {
        let backup = self.file.back_up()?;
        self.copy_rows(&backup, bytes, change).inspect_err(|_| {
            console::warn(format_args!(
                "the rows of {} are in {}",
                self.file.path.display(),
                backup.display()
            ));
        })?;
        // Only some systems let a second handle do this.
        let _ = File::open(&self.file.path).and_then(|file| file.sync_all());
        let _ = fs::remove_file(backup);
        Ok(())
    }

    fn copy_rows(
        &mut self,
        from: &Path,
        bytes: Option<u64>,
        change: &dyn Fn(Row) -> Row,
    ) -> Result<(), Failure> {
        let rows = Input::new(from).and_then(|input| {
            let input = input.first(bytes.unwrap_or(u64::MAX));
            let census = Census::take(input.rows()?, &mut RunSet::default(), |_, _| Ok(()))?;
            sweep::in_order(&[(input, census)])
        });
        let mut rows = rows.map_err(Failure::emulator)?;
        self.begin(&self.columns.clone())?;
        rows.try_for_each(|row| self.add(&change(row.map_err(Failure::emulator)?)))?;
        self.write(csv::Writer::flush)
    }

    pub(super) fn add(&mut self, row: &Row) -> Result<(), Failure> {
        let columns = self.columns.clone();
        self.write(|writer| Ok(writer.write_record(row.under(&columns))?))
    }

    pub(in crate::cli) fn flush_if_stale(&mut self) -> Result<(), Failure> {
        if self.flushed.elapsed() < FLUSH_GAP {
            return Ok(());
        }
        self.flushed = Instant::now();
        self.write(csv::Writer::flush)
    }

    fn write(
        &mut self,
        write: impl FnOnce(&mut csv::Writer<Sink>) -> io::Result<()>,
    ) -> Result<(), Failure> {
        self.writer.as_mut().map_or(Ok(()), write).map_err(|error| self.file.failed(&error))
    }

    pub(super) fn close(&mut self) -> Result<(), Failure> {
        let Some(writer) = self.writer.take() else { return Ok(()) };
        let sink = writer.into_inner().map_err(csv::IntoInnerError::into_error);
        sink.and_then(Sink::finish).map_err(|error| self.file.failed(&error))
    }
}

/// The length of `content` up to its last line end, if it has one. What follows may be half a row.
fn whole_lines(content: impl Read) -> io::Result<Option<u64>> {
    let (mut content, mut before, mut length) = (BufReader::new(content), 0, None);
    loop {
        let chunk = content.fill_buf()?;
        let (read, last) = (chunk.len(), chunk.iter().rposition(|&byte| byte == b'\n'));
        if read == 0 {
            return Ok(length);
        }
        length = last.map(|last| before + last as u64 + 1).or(length);
        before += read as u64;
        content.consume(read);
    }
}
