//! The extent of an axis, and where its labels go.

use std::ops::Range;

use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};
use plotters::coord::types::RangedCoordf64;

use super::Scale;

/// With no more values than this, each gets a label of its own.
const FEW_VALUES: usize = 7;

#[derive(Clone, Debug)]
pub(super) struct Axis {
    is_log: bool,
    extent: Range<f64>,
    labels: Vec<(f64, String)>,
}

impl Axis {
    /// `values` is not empty, and on a log scale all are positive. About so many `characters` fit
    /// side by side under the axis.
    pub(super) fn across(scale: &Scale, mut values: Vec<f64>, characters: u32) -> Self {
        values.sort_by(f64::total_cmp);
        values.dedup();
        let (least, most) = (values[0], values[values.len() - 1]);
        let mut axis = match scale {
            Scale::Named(names) => Self {
                is_log: false,
                extent: -0.5..names.len() as f64 - 0.5,
                labels: (0..).map(f64::from).zip(names.iter().cloned()).collect(),
            },
            Scale::Log => Self::new(true, least / 1.15..most * 1.15, values),
            Scale::Linear => {
                let margin = if most > least { (most - least) * 0.04 } else { 1.0 };
                let ticks = if values.len() > FEW_VALUES { round(least..most) } else { values };
                Self::new(false, least - margin..most + margin, ticks)
            }
        };
        if !matches!(scale, Scale::Named(_)) {
            let mut labels = std::mem::take(&mut axis.labels);
            labels.dedup_by(|next, kept| {
                let room = (axis.share(next.0) - axis.share(kept.0)) * f64::from(characters);
                room < (next.1.len() + kept.1.len()) as f64 / 2.0 + 1.0
            });
            axis.labels = labels;
        }
        axis
    }

    /// From a round number to another, or from zero.
    pub(super) fn upwards(scale: &Scale, values: &[f64]) -> Self {
        let is_log = *scale == Scale::Log;
        let shown = || values.iter().copied().filter(|&value| !is_log || value > 0.0);
        let (least, most) = (shown().fold(f64::MAX, f64::min), shown().fold(0.0, f64::max));
        if is_log {
            let decades = least.log10().floor() as i32..=most.log10().floor() as i32 + 1;
            let steps: &[f64] = if most < least * 100.0 { &[1.0, 2.0, 5.0] } else { &[1.0] };
            let ticks =
                decades.flat_map(|power| steps.iter().map(move |step| step * 10_f64.powi(power)));
            let mut ticks: Vec<f64> = ticks.collect();
            ticks.truncate(ticks.partition_point(|&tick| tick <= most) + 1);
            ticks.drain(..ticks.partition_point(|&tick| tick <= least).saturating_sub(1));
            return Self::new(true, ticks[0]..ticks[ticks.len() - 1], ticks);
        }
        let (bottom, top) = (least.min(0.0), if most > 0.0 { most } else { 1.0 });
        let margin = (top - bottom) * 0.04;
        Self::new(false, bottom - margin..top + margin, round(bottom..top + margin))
    }

    fn new(is_log: bool, extent: Range<f64>, ticks: Vec<f64>) -> Self {
        // Twelve digits drop the dust of sums such as 0.1 + 0.2.
        let clean = |tick: f64| format!("{tick:.11e}").parse().unwrap_or(tick) + 0.0;
        let is_long = ticks.iter().any(|&tick| clean(tick).to_string().len() > 6);
        let label = |tick: f64| match clean(tick) {
            tick if is_long && tick != 0.0 && format!("{tick:e}").len() < 7 => format!("{tick:e}"),
            tick => tick.to_string(),
        };
        Self { is_log, extent, labels: ticks.into_iter().map(|tick| (tick, label(tick))).collect() }
    }

    /// How far along the axis `value` is, from 0 to 1.
    fn share(&self, value: f64) -> f64 {
        let scaled = |value: f64| if self.is_log { value.max(0.0).ln() } else { value };
        let (start, end) = (scaled(self.extent.start), scaled(self.extent.end));
        ((scaled(value) - start) / (end - start)).clamp(0.0, 1.0)
    }
}

fn round(extent: Range<f64>) -> Vec<f64> {
    RangedCoordf64::from(extent).key_points(FEW_VALUES)
}

impl Ranged for Axis {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, &value: &f64, (from, to): (i32, i32)) -> i32 {
        from + (f64::from(to - from) * self.share(value)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        let is_bold = !hint.weight().allow_light_points();
        self.labels.iter().map(|&(tick, _)| tick).filter(|_| is_bold).collect()
    }

    fn range(&self) -> Range<f64> {
        self.extent.clone()
    }
}

impl ValueFormatter<f64> for Axis {
    fn format_ext(&self, value: &f64) -> String {
        let label = self.labels.iter().find(|(tick, _)| tick == value);
        label.map_or_else(String::new, |(_, label)| super::printable(label))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(axis: Axis) -> String {
        axis.labels.into_iter().map(|(_, label)| label).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn labels_are_short_plain_and_apart() {
        assert_eq!(labels(Axis::upwards(&Scale::Linear, &[1.0])), "0 0.2 0.4 0.6 0.8 1");
        assert_eq!(labels(Axis::upwards(&Scale::Log, &[0.0, 300.0, 900.0])), "200 500 1000");
        assert_eq!(labels(Axis::upwards(&Scale::Log, &[2e4, 3e6])), "1e4 1e5 1e6 1e7");
        assert_eq!(labels(Axis::across(&Scale::Linear, vec![0.0, 0.001, 0.3], 36)), "0 0.3");
    }
}
