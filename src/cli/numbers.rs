//! Readers for the numbers that several commands take.

use std::num::NonZeroUsize;
use std::ops::RangeInclusive;

use crate::scenario::MAX_PARTICLES;

/// `N` or `A..B`, both ends included.
pub(super) fn parse_sizes(text: &str) -> Result<RangeInclusive<usize>, String> {
    let (least, most) = text.split_once("..").unwrap_or((text, text));
    let parse = |size: &str| {
        size.trim_start_matches('=')
            .trim()
            .replace('_', "")
            .parse()
            .ok()
            .filter(|size| (1..=MAX_PARTICLES).contains(size))
    };
    let sizes = parse(least).zip(parse(most)).map(|(least, most)| least..=most);
    sizes.filter(|sizes| !sizes.is_empty()).ok_or_else(|| {
        format!("expected a size from 1 to {MAX_PARTICLES}, or a rising range such as 5..7")
    })
}

pub(super) fn parse_threads(text: &str) -> Result<NonZeroUsize, &'static str> {
    text.trim()
        .parse()
        .ok()
        .filter(|threads: &NonZeroUsize| threads.get() <= 1024)
        .ok_or("expected a number from 1 to 1024")
}
