//! Writes a recording, a line at a time.

use std::io::{self, Write};

use serde::Serialize;

use super::{Header, Report, Round};

const FLUSH_AT: usize = 1 << 16;

/// Writes whole lines only, so a recording cut off by a crash seldom ends inside one.
#[derive(Debug)]
pub(crate) struct Writer<W: Write> {
    sink: W,
    lines: Vec<u8>,
}

impl<W: Write> Writer<W> {
    pub(crate) fn new(sink: W, header: &Header) -> io::Result<Self> {
        let mut writer = Self { sink, lines: Vec::new() };
        writer.line(header)?;
        writer.flush()?;
        Ok(writer)
    }

    pub(crate) fn round(&mut self, round: &Round) -> io::Result<()> {
        self.line(round)
    }

    pub(crate) fn finish(mut self, report: &Report) -> io::Result<W> {
        self.line(report)?;
        self.flush()?;
        Ok(self.sink)
    }

    pub(crate) fn flush(&mut self) -> io::Result<()> {
        self.sink.write_all(&self.lines)?;
        self.lines.clear();
        self.sink.flush()
    }

    fn line(&mut self, record: &impl Serialize) -> io::Result<()> {
        serde_json::to_writer(&mut self.lines, record)?;
        self.lines.push(b'\n');
        if self.lines.len() >= FLUSH_AT { self.flush() } else { Ok(()) }
    }
}
