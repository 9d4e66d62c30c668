//! A run as a time series: a CSV or a plot, in memory that does not grow with the run.

mod census;
mod plot;

use std::io::{self, Write};
use std::num::NonZeroU64;

use crate::trace::{Header, Round};
use census::Census;
use plot::Plot;

/// A kill may be set for round 10^12. Of a longer stretch without events, a CSV has only the ends.
const MAX_EQUAL_ROWS: u64 = 100_000;

/// The samples are of round `first`, of each later multiple of `every`, and of the last round.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sampling {
    pub(crate) first: u64,
    pub(crate) every: NonZeroU64,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum SeriesError {
    #[error("{0}")]
    Refused(String),
    #[error(transparent)]
    Write(#[from] io::Error),
}

pub(crate) struct Series<W: Write> {
    census: Census,
    form: Form<W>,
    first: u64,
    every: u64,
    latest: Option<u64>,
    /// The first stretch of rounds whose rows were left out.
    gap: Option<(u64, u64)>,
}

enum Form<W: Write> {
    Csv(Box<csv::Writer<W>>),
    Plot(Plot, W),
}

impl<W: Write> Series<W> {
    pub(crate) fn csv(sink: W, header: &Header, sampling: Sampling) -> io::Result<Self> {
        let census = Census::new(header);
        let mut writer = csv::Writer::from_writer(sink);
        writer.write_field("round")?;
        writer.write_record(&census.names)?;
        Ok(Self::new(census, Form::Csv(Box::new(writer)), sampling))
    }

    /// It writes nothing before it is finished.
    pub(crate) fn plot(sink: W, header: &Header, sampling: Sampling) -> Self {
        Self::new(Census::new(header), Form::Plot(Plot::default(), sink), sampling)
    }

    fn new(census: Census, form: Form<W>, Sampling { first, every }: Sampling) -> Self {
        Self { census, form, first, every: every.get(), latest: None, gap: None }
    }

    /// Takes every round of the run, in order.
    pub(crate) fn add(&mut self, round: &Round) -> Result<(), SeriesError> {
        self.sample_up_to(round.round.saturating_sub(1))?;
        self.census.add(round)
    }

    pub(crate) fn flush(&mut self) -> io::Result<()> {
        match &mut self.form {
            Form::Csv(writer) => writer.flush(),
            Form::Plot(..) => Ok(()),
        }
    }

    /// Ends with a sample of the round `last`. Gives the sink, and a warning if rows were left out.
    pub(crate) fn finish(mut self, last: u64) -> io::Result<(W, Option<String>)> {
        self.sample_up_to(last)?;
        if self.latest < Some(last) {
            self.sample(last)?;
        }
        let sink = match self.form {
            Form::Csv(writer) => writer.into_inner().map_err(csv::IntoInnerError::into_error)?,
            Form::Plot(plot, mut sink) => {
                sink.write_all(plot.chart(&self.census.names, self.every).to_svg()?.as_bytes())?;
                sink
            }
        };
        let warning = self.gap.map(|(from, to)| {
            format!(
                "the series leaves out the rows between rounds {from} and {to}, and those of any \
                 other stretch of more than {MAX_EQUAL_ROWS} samples in which nothing happens"
            )
        });
        Ok((sink, warning))
    }

    /// The counts stay as they are up to the round `last`.
    fn sample_up_to(&mut self, last: u64) -> io::Result<()> {
        while let Some(round) = self.next_sample().filter(|&round| round <= last) {
            self.sample(round)?;
            if matches!(self.form, Form::Csv(_)) && (last - round) / self.every > MAX_EQUAL_ROWS {
                let end = last - last % self.every;
                self.gap.get_or_insert((round, end));
                self.sample(end)?;
            }
        }
        Ok(())
    }

    fn next_sample(&self) -> Option<u64> {
        self.latest.map_or(Some(self.first), |latest| {
            latest.checked_add(1)?.checked_next_multiple_of(self.every)
        })
    }

    fn sample(&mut self, round: u64) -> io::Result<()> {
        self.latest = Some(round);
        match &mut self.form {
            Form::Csv(writer) => writer.serialize((round, &self.census.counts))?,
            Form::Plot(plot, _) => plot.add(round, &self.census.counts, &mut self.every),
        }
        Ok(())
    }
}
