//! Writes the page with a recording inside it, a round at a time.

use std::collections::BTreeMap;
use std::io::{self, Write};

use serde_json::json;

use super::cover::Cover;
use super::{ExportError, last_shown, require_drawable, require_round, shell};
use crate::model::Id;
use crate::trace::{Header, Playback, Report, Round, Unread, Window};

const MAX_MEBIBYTES: usize = 64;

pub(crate) struct Page<W: Write> {
    sink: W,
    cover: Cover,
    /// The bytes of recording that still fit.
    room: usize,
    /// The round that the header shows, and the port memories then.
    start: u64,
    mail: BTreeMap<Id, Vec<Unread>>,
    /// The first round that did not fit.
    overflow: Option<u64>,
}

impl<W: Write> Page<W> {
    pub(crate) fn begin(mut sink: W, header: &Header) -> io::Result<Self> {
        let line = shell::inert_json(header)?;
        write!(sink, "{}", shell::opening())?;
        writeln!(sink, "<script type=\"application/jsonl\" id=\"recording\">{line}")?;
        Ok(Self {
            sink,
            cover: Cover::new(header),
            room: (MAX_MEBIBYTES << 20).saturating_sub(line.len()),
            start: 0,
            mail: BTreeMap::new(),
            overflow: None,
        })
    }

    /// Does nothing once the page is full.
    pub(crate) fn add(&mut self, round: &Round) -> io::Result<()> {
        if self.overflow.is_some() {
            return Ok(());
        }
        let line = shell::inert_json(round)?;
        let Some(room) = self.room.checked_sub(line.len() + 1) else {
            self.overflow = Some(round.round);
            return Ok(());
        };
        self.room = room;
        for change in &round.changes {
            self.cover.looks.index(&change.role);
        }
        writeln!(self.sink, "{line}")
    }

    /// Ends the page of a run. If that was too long for it, gives the warning that it shows.
    pub(crate) fn finish_run(self, report: &Report) -> io::Result<Option<String>> {
        let warning = self.overflow.map(|round| {
            format!(
                "the page stops before round {round}, at its limit of {MAX_MEBIBYTES} MiB; for the \
                 rest, run with --record and export that with --rounds {round}..B"
            )
        });
        self.finish(Some(report).filter(|_| warning.is_none()), warning.as_slice())?;
        Ok(warning)
    }

    fn finish(mut self, report: Option<&Report>, notes: &[String]) -> io::Result<()> {
        let Self { cover, start, mail, .. } = &self;
        let about = json!({ "cover": cover, "start": start, "mail": mail, "report": report, "notes": notes });
        write!(
            self.sink,
            "</script>\n{}{}",
            shell::data_element("about", &about)?,
            shell::CLOSING
        )?;
        self.sink.flush()
    }
}

pub(crate) fn export(
    playback: &mut Playback,
    window: Window,
    sink: impl Write,
) -> Result<(), ExportError> {
    require_drawable(playback.header().particles.len())?;
    let mut header = playback.header().clone();
    while let Some((_, round)) = playback.next_until(window.eve())? {
        header.states.extend_from_slice(&round.states);
    }
    require_round(playback, window.first)?;
    let scene = playback.scene().clone();
    header.particles = scene.particles;
    let mut page = Page { start: window.eve(), mail: scene.mail, ..Page::begin(sink, &header)? };
    if page.room == 0 {
        return Err(too_large("its particles and their states alone are larger than that"));
    }

    while let Some((_, round)) = playback.next_until(window.last)? {
        page.add(round)?;
        if let Some(round) = page.overflow {
            let first = window.first.max(1);
            return Err(too_large(&match round > first {
                true => format!("choose a part with --rounds A..B: {first}..{} fits", round - 1),
                false => format!("round {round} alone is larger; start later with --rounds A..B"),
            }));
        }
    }
    let last = last_shown(playback, window)?;
    let is_to_end = playback.end() == Some(last);
    let mut notes = Vec::new();
    if window.eve() > 0 || !is_to_end {
        notes.push(format!("This page shows rounds {} to {last} of a longer run.", window.first));
    }
    if playback.cut_off_warning().is_some() {
        notes.push(format!("The recording is cut off after round {last}."));
    }
    Ok(page.finish(playback.report().filter(|_| is_to_end), &notes)?)
}

fn too_large(way_out: &str) -> ExportError {
    ExportError::Refused(format!(
        "the recording is too large for a page, whose limit is {MAX_MEBIBYTES} MiB; {way_out}"
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_run_that_outgrows_its_page_leaves_a_whole_page_and_a_warning() {
        let header = json!({ "format": "amoebot-trace", "version": 1, "particles": [] });
        let mut html = Vec::new();
        let mut page = Page::begin(&mut html, &serde_json::from_value(header).unwrap()).unwrap();
        page.room = 2 * "{\"round\":1}\n".len();
        for round in 1..=4 {
            page.add(&Round { round, ..Round::default() }).unwrap();
        }
        let warning = page.finish_run(&Report::default()).unwrap().unwrap();
        assert!(warning.contains("--rounds 3..B"), "{warning}");
        let html = String::from_utf8(html).unwrap();
        assert!(html.contains("{\"round\":2}\n</script>") && html.contains("\"report\":null"));
        assert!(html.contains(&warning) && html.ends_with("</html>\n"));
    }
}
