//! A range of rounds, as `--rounds` spells it.

/// Both bounds are included.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Window {
    pub(crate) first: u64,
    pub(crate) last: u64,
}

impl Window {
    pub(crate) const ALL: Self = Self { first: 0, last: u64::MAX };

    /// The round after which the window opens.
    pub(crate) fn eve(self) -> u64 {
        self.first.saturating_sub(1)
    }
}

impl std::str::FromStr for Window {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let bound = |text: &str, open| match text.trim() {
            "" => Ok(open),
            number => number.parse().map_err(|_| "expected rounds as in 10..200, 10.., ..200 or 7"),
        };
        let (first, last) = text.split_once("..").unwrap_or((text, text));
        let (first, last) = (bound(first, Self::ALL.first)?, bound(last, Self::ALL.last)?);
        if first > last {
            return Err(format!("round {first} comes after round {last}"));
        }
        Ok(Self { first, last })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn either_bound_may_be_left_out() {
        let bounds = |text: &str| text.parse().ok().map(|Window { first, last }| (first, last));
        assert_eq!(bounds("3..9"), Some((3, 9)));
        assert_eq!(bounds("3.."), Some((3, u64::MAX)));
        assert_eq!(bounds("..9"), Some((0, 9)));
        assert_eq!(bounds("7"), Some((7, 7)));
        for bad in ["9..3", "-1..4", "1..2..3", "a", "1-5"] {
            assert_eq!(bounds(bad), None, "{bad}");
        }
    }
}
