//! Lists of values, as in `5,10..30:10`. Ranges are counted in decimal, so nothing is rounded.

use super::MAX_COMBINATIONS;
use crate::scenario::quoted;

/// More digits than any key can tell apart, and few enough for exact sums.
const MAX_DIGITS: u32 = 30;

/// The values that one item of a list stands for: itself, unless it is a range.
pub(super) fn expand(item: &str) -> Result<Vec<String>, String> {
    let Some((start, rest)) = item.split_once("..") else { return Ok(vec![item.to_owned()]) };
    // As in `random:0.1..0.5:0.1`.
    let (prefix, start) = start.split_at(start.rfind(':').map_or(0, |colon| colon + 1));
    let rest = rest.trim_start_matches('=');
    let (end, step) = rest.split_once(':').map_or((rest, None), |(end, step)| (end, Some(step)));
    let malformed =
        |why: &str| format!("{} is no range such as 5..7 or 0..0.3:0.1: {why}", quoted(item));
    let numbers = [start, end, step.unwrap_or("1")].map(Decimal::parse);
    let [Some(start), Some(end), Some(stride)] = numbers else {
        return Err(malformed("its ends and its step must be numbers, and not negative"));
    };
    let places = start.places.max(end.places).max(stride.places);
    if step.is_none() && places > 0 {
        return Err(malformed("between fractions it needs a step"));
    }
    let [Some(start), Some(end), Some(stride)] =
        [start, end, stride].map(|number| number.units(places))
    else {
        return Err(malformed("it has too many digits"));
    };
    if start > end || stride == 0 {
        return Err(malformed("it must rise, by a step above 0"));
    }
    let steps = (end - start) / stride;
    if steps >= MAX_COMBINATIONS as u128 {
        return Err(too_many(steps + 1));
    }
    let value = |nth| format!("{prefix}{}", Decimal { digits: start + nth * stride, places });
    Ok((0..=steps).map(value).collect())
}

pub(super) fn too_many(values: impl std::fmt::Display) -> String {
    format!("these are {values} values, and the limit is {MAX_COMBINATIONS} combinations")
}

/// `digits` with the last `places` of them after the point.
#[derive(Clone, Copy, Debug)]
struct Decimal {
    digits: u128,
    places: u32,
}

impl Decimal {
    /// Takes `0.25`, `25%`, `2.5e-1` and `1_000`.
    fn parse(text: &str) -> Option<Self> {
        let text = text.trim().replace('_', "");
        let (text, percent) = text.strip_suffix('%').map_or((&*text, 0), |rest| (rest.trim(), 2));
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let digits: u128 = format!("{whole}{fraction}").parse().ok()?;
        let places = fraction.len() as i64 + percent - i64::from(exponent.parse::<i16>().ok()?);
        let mut number = match u32::try_from(places) {
            Ok(places) => Self { digits, places },
            Err(_) => Self { digits: Self { digits, places: 0 }.units(-places as u32)?, places: 0 },
        };
        while number.places > 0 && number.digits.is_multiple_of(10) {
            number = Self { digits: number.digits / 10, places: number.places - 1 };
        }
        (number.places <= MAX_DIGITS).then_some(number)
    }

    /// How many of the last of `places` places it is.
    fn units(self, places: u32) -> Option<u128> {
        let units = self.digits.checked_mul(10_u128.checked_pow(places - self.places)?)?;
        (units < 10_u128.pow(MAX_DIGITS)).then_some(units)
    }
}

impl std::fmt::Display for Decimal {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let (one, places) = (10_u128.pow(self.places), self.places as usize);
        let text = format!("{}.{:0places$}", self.digits / one, self.digits % one);
        f.write_str(text.trim_end_matches('0').trim_end_matches('.'))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_range_has_both_ends_and_no_dust() {
        for (range, values) in [
            ("0..0.3:0.1", "0 0.1 0.2 0.3"),
            ("10% .. 30% : 10%", "0.1 0.2 0.3"),
            ("0..2e-4:1e-4", "0 0.0001 0.0002"),
            ("0..1:.4", "0 0.4 0.8"),
            ("9..=11", "9 10 11"),
            ("1e3..2_000:500", "1000 1500 2000"),
            ("random:0.7..1:0.15", "random:0.7 random:0.85 random:1"),
            ("sync", "sync"),
        ] {
            assert_eq!(expand(range).unwrap().join(" "), values);
        }
    }

    #[test]
    fn a_range_that_cannot_be_counted_is_refused() {
        for (range, cause) in [
            ("0..0.3", "needs a step"),
            ("0..1:0", "must rise"),
            ("7..5", "must rise"),
            ("-1..5", "not negative"),
            ("1..", "must be numbers"),
            ("0..1:1e-999", "must be numbers"),
            ("0..1e20:1e-20", "too many digits"),
            ("0..1:1e-12", "the limit is"),
        ] {
            assert!(expand(range).unwrap_err().contains(cause), "{range}");
        }
    }
}
