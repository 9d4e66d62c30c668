//! Intervals, quartiles and growth.

use serde::{Serialize, Serializer};

/// The normal distribution has 95% of its weight this close to its mean.
const Z: f64 = 1.959_963_984_540_054;

/// The 95% Wilson interval for the chance of which `part` of `whole` is a sample. Unlike the normal
/// approximation, it does not shrink to a point when all runs agree.
pub(super) fn wilson(part: u64, whole: u64) -> (f64, f64) {
    let lower = |part: u64| {
        let (part, whole) = (part as f64, whole as f64);
        let spread = Z * (part * (whole - part) / whole + Z * Z / 4.0).sqrt();
        if part == 0.0 { 0.0 } else { (part + Z * Z / 2.0 - spread) / (whole + Z * Z) }
    };
    (lower(part), 1.0 - lower(whole - part))
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub(crate) struct Spread {
    pub(crate) median: f64,
    #[serde(serialize_with = "whole_if_it_is")]
    pub(crate) worst: f64,
    pub(crate) q1: f64,
    pub(crate) q3: f64,
}

fn whole_if_it_is<S: Serializer>(&number: &f64, serializer: S) -> Result<S::Ok, S::Error> {
    match number as u64 {
        whole if whole as f64 == number => serializer.serialize_u64(whole),
        _ => serializer.serialize_f64(number),
    }
}

impl Spread {
    /// Quartiles are interpolated, as R and pandas do by default.
    pub(super) fn of(mut values: Vec<f64>) -> Option<Self> {
        values.sort_unstable_by(f64::total_cmp);
        let worst = *values.last()?;
        let [q1, median, q3] = [0.25, 0.5, 0.75].map(|share| {
            let place = (values.len() - 1) as f64 * share;
            let (below, above) = (values[place as usize], values[place.ceil() as usize]);
            below + (above - below) * place.fract()
        });
        Some(Self { median, worst, q1, q3 })
    }
}

/// The slope of the least-squares line through the logarithms of `points`.
pub(super) fn exponent(points: &[(f64, f64)]) -> Option<f64> {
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
    fn quartiles_lie_between_the_values() {
        let spread = Spread::of(vec![9.0, 1.0, 4.0, 2.0]);
        assert_eq!(spread, Some(Spread { median: 3.0, worst: 9.0, q1: 1.75, q3: 5.25 }));
        assert_eq!(Spread::of(Vec::new()), None);
    }

    /// As R's `prop.test(part, whole, correct = FALSE)` gives them.
    #[test]
    fn the_interval_is_wilsons() {
        let rounded = |part, whole| {
            let (low, high) = wilson(part, whole);
            format!("{low:.4} {high:.4}")
        };
        assert_eq!(rounded(7, 10), "0.3968 0.8922");
        assert_eq!(rounded(0, 10), "0.0000 0.2775");
        assert_eq!(rounded(100, 100), "0.9630 1.0000");
        assert_eq!(wilson(0, 0), (0.0, 1.0));
    }
}
