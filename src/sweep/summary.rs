//! What the rows of a sweep add up to.

use std::collections::BTreeMap;

use serde::Serialize;

use super::Row;
use crate::trace::Verdict;

/// How many failures get a command of their own.
const NAMED_FAILURES: usize = 10;

/// The measures that are summarised and plotted.
pub(crate) const MEASURES: [&str; 3] = ["rounds", "moves", "messages"];

#[derive(Debug, Default, Serialize)]
pub(crate) struct Summary {
    pub(crate) runs: u64,
    pub(crate) solved: u64,
    /// Runs within the guarantee that are not solved, and runs in which the rules broke.
    pub(crate) failures: u64,
    pub(crate) outside_guarantee: u64,
    /// In how many runs each milestone occurred.
    pub(crate) endings: BTreeMap<String, u64>,
    /// Runs with exactly one crash on the way, by the victim's role.
    pub(crate) victims: BTreeMap<String, Share>,
    /// The flags of `run` that repeat the first few failures.
    pub(crate) repeat: Vec<String>,
    pub(crate) series: Vec<Series>,
}

#[derive(Clone, Copy, Debug, Default, Serialize)]
pub(crate) struct Share {
    pub(crate) runs: u64,
    pub(crate) solved: u64,
}

/// The runs that differ only in size and seed.
#[derive(Debug, Serialize)]
pub(crate) struct Series {
    pub(crate) scheduler: String,
    pub(crate) fault_rate: Option<f64>,
    pub(crate) hole_rate: Option<f64>,
    pub(crate) sizes: Vec<Size>,
    /// For each measure, `e` in the least-squares fit of the medians to `c * n^e`.
    pub(crate) growth: BTreeMap<&'static str, f64>,
}

#[derive(Debug, Serialize)]
pub(crate) struct Size {
    pub(crate) particles: usize,
    #[serde(flatten)]
    pub(crate) share: Share,
    pub(crate) outside_guarantee: u64,
    /// Over the solved runs.
    #[serde(flatten)]
    pub(crate) measures: BTreeMap<&'static str, Spread>,
}

#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct Spread {
    pub(crate) median: f64,
    pub(crate) worst: u64,
}

/// A summary in the making.
#[derive(Debug, Default)]
pub(crate) struct Tally {
    summary: Summary,
    /// For each of `summary.series`, by size.
    samples: Vec<BTreeMap<usize, Sample>>,
}

#[derive(Debug, Default)]
struct Sample {
    share: Share,
    outside_guarantee: u64,
    values: [Vec<u64>; 3],
}

impl Share {
    fn add(&mut self, row: &Row) {
        self.runs += 1;
        self.solved += u64::from(row.verdict == Verdict::Solved);
    }
}

impl Tally {
    pub(crate) fn runs(&self) -> u64 {
        self.summary.runs
    }

    pub(crate) fn failures(&self) -> u64 {
        self.summary.failures
    }

    pub(crate) fn add(&mut self, row: &Row) {
        let summary = &mut self.summary;
        summary.runs += 1;
        summary.solved += u64::from(row.verdict == Verdict::Solved);
        summary.failures += u64::from(row.is_failure());
        summary.outside_guarantee += u64::from(!row.guaranteed);
        if row.is_failure() && summary.repeat.len() < NAMED_FAILURES {
            summary.repeat.push(row.flags());
        }
        for ending in row.ending.split('+').filter(|name| !name.is_empty()) {
            *summary.endings.entry(ending.to_owned()).or_default() += 1;
        }
        if row.killed == 1 {
            summary.victims.entry(row.victim.clone()).or_default().add(row);
        }

        let Row { scheduler, fault_rate, hole_rate, .. } = row;
        let known = summary.series.iter().position(|series| {
            (&series.scheduler, series.fault_rate, series.hole_rate)
                == (scheduler, *fault_rate, *hole_rate)
        });
        let index = known.unwrap_or_else(|| {
            summary.series.push(Series {
                scheduler: scheduler.clone(),
                fault_rate: *fault_rate,
                hole_rate: *hole_rate,
                sizes: Vec::new(),
                growth: BTreeMap::new(),
            });
            self.samples.push(BTreeMap::new());
            self.samples.len() - 1
        });
        let sample = self.samples[index].entry(row.particles).or_default();
        sample.share.add(row);
        sample.outside_guarantee += u64::from(!row.guaranteed);
        if row.verdict == Verdict::Solved {
            sample
                .values
                .iter_mut()
                .zip([row.rounds, row.moves, row.messages])
                .for_each(|(values, value)| values.push(value));
        }
    }

    pub(crate) fn finish(mut self) -> Summary {
        for (series, samples) in self.summary.series.iter_mut().zip(self.samples) {
            for (particles, Sample { share, outside_guarantee, values }) in samples {
                let measures = MEASURES
                    .into_iter()
                    .zip(values)
                    .filter_map(|(name, values)| Some((name, spread(values)?)))
                    .collect();
                series.sizes.push(Size { particles, share, outside_guarantee, measures });
            }
            series.growth = MEASURES
                .into_iter()
                .filter_map(|name| Some((name, exponent(&series.medians(name))?)))
                .collect();
        }
        self.summary
    }
}

impl Series {
    pub(crate) fn label(&self) -> String {
        let rates = [("faults", self.fault_rate), ("holes", self.hole_rate)]
            .into_iter()
            .filter_map(|(name, rate)| Some(format!(", {name} {}", rate?)));
        self.scheduler.clone() + &rates.collect::<String>()
    }

    /// Size against median, where that is positive and so has a logarithm.
    pub(super) fn medians(&self, measure: &str) -> Vec<(f64, f64)> {
        let point = |size: &Size| Some((size.particles as f64, size.measures.get(measure)?.median));
        self.sizes.iter().filter_map(point).filter(|&(_, median)| median > 0.0).collect()
    }
}

fn spread(mut values: Vec<u64>) -> Option<Spread> {
    values.sort_unstable();
    let worst = *values.last()?;
    let median = (values[(values.len() - 1) / 2] as f64 + values[values.len() / 2] as f64) / 2.0;
    Some(Spread { median, worst })
}

/// The slope of the least-squares line through the logarithms of `points`.
fn exponent(points: &[(f64, f64)]) -> Option<f64> {
    let mean = |of: &dyn Fn(f64, f64) -> f64| {
        points.iter().map(|(x, y)| of(x.ln(), y.ln())).sum::<f64>() / points.len() as f64
    };
    let (x0, y0) = (mean(&|x, _| x), mean(&|_, y| y));
    let slope = mean(&|x, y| (x - x0) * (y - y0)) / mean(&|x, _| (x - x0) * (x - x0));
    (points.len() > 1).then_some((slope * 100.0).round() / 100.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_exponent_of_a_power_law_is_found() {
        assert_eq!(exponent(&[4.0, 16.0, 100.0].map(|n: f64| (n, 7.0 * n.powf(1.5)))), Some(1.5));
        assert_eq!(exponent(&[(4.0, 9.0)]), None);
    }

    #[test]
    fn the_median_of_an_even_count_is_between_the_middle_two() {
        assert_eq!(
            spread(vec![9, 1, 4, 2]).map(|spread| (spread.median, spread.worst)),
            Some((3.0, 9))
        );
        assert!(spread(Vec::new()).is_none());
    }
}
