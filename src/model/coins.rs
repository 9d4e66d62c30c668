//! Where the random draws of one turn come from.

use super::Dice;

/// The source of one turn's draws.
#[derive(Debug)]
pub(crate) enum Coins<'a> {
    Seeded(Dice),
    Scripted(&'a mut Script),
}

/// Outcomes that `check` has chosen for the draws of one turn.
#[derive(Clone, Debug, Default)]
pub(crate) struct Script {
    /// Each is a number below its draw's sides, with 1 for `true`. Further draws give 0.
    outcomes: Vec<u32>,
    /// The number of sides of each draw that the turn made.
    sides: Vec<usize>,
    is_overrun: bool,
}

impl Script {
    /// Past this a turn's draws are seeded, so that a loop which waits for heads still ends.
    pub(crate) const MAX_DRAWS: usize = 16;

    pub(crate) fn new(outcomes: Vec<u32>) -> Self {
        Self { outcomes, ..Self::default() }
    }

    /// After a turn: the outcome of each draw that it made.
    pub(crate) fn outcomes(&self) -> &[u32] {
        &self.outcomes
    }

    /// Whether the turn drew more than [`Self::MAX_DRAWS`] times.
    pub(crate) fn is_overrun(&self) -> bool {
        self.is_overrun
    }

    /// After a turn: moves on to the next way that its draws can fall, if there is one.
    pub(crate) fn advance(&mut self) -> bool {
        self.outcomes.truncate(self.sides.len());
        while let Some((outcome, sides)) = self.outcomes.pop().zip(self.sides.pop()) {
            if outcome as usize + 1 < sides {
                self.outcomes.push(outcome + 1);
                self.sides.clear();
                return true;
            }
        }
        false
    }

    fn draw(&mut self, sides: usize) -> Option<usize> {
        let nth = self.sides.len();
        if nth == Self::MAX_DRAWS {
            self.is_overrun = true;
            return None;
        }
        self.sides.push(sides);
        if nth == self.outcomes.len() {
            self.outcomes.push(0);
        }
        // A recording may hold any number.
        Some(self.outcomes[nth] as usize % sides)
    }
}

impl Coins<'_> {
    /// The turn's `nth` draw, from 1. The probability is from 0 to 1.
    pub(super) fn chance(&mut self, nth: u32, probability: f64) -> bool {
        let is_certain = probability == 0.0 || probability == 1.0;
        match self.scripted(if is_certain { 1 } else { 2 }) {
            Ok(outcome) => probability == 1.0 || outcome == 1,
            Err(dice) => dice.chance(0, nth, probability),
        }
    }

    /// The turn's `nth` draw, from 1. The bound is positive.
    pub(super) fn below(&mut self, nth: u32, bound: usize) -> usize {
        self.scripted(bound).unwrap_or_else(|dice| dice.below(0, nth, bound as u64) as usize)
    }

    /// The next scripted outcome, or else the dice to roll.
    fn scripted(&mut self, sides: usize) -> Result<usize, Dice> {
        match self {
            Self::Seeded(dice) => Err(*dice),
            Self::Scripted(script) => script.draw(sides).ok_or_else(Dice::default),
        }
    }

    #[cfg(test)]
    pub(super) fn reborrow(&mut self) -> Coins<'_> {
        match self {
            Self::Seeded(dice) => Coins::Seeded(*dice),
            Self::Scripted(script) => Coins::Scripted(script),
        }
    }
}

impl From<Dice> for Coins<'_> {
    fn from(dice: Dice) -> Self {
        Self::Seeded(dice)
    }
}

impl<'a> From<&'a mut Script> for Coins<'a> {
    fn from(script: &'a mut Script) -> Self {
        Self::Scripted(script)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Topic;

    #[test]
    fn a_script_goes_down_every_branch_once() {
        let (mut script, mut seen) = (Script::default(), Vec::new());
        loop {
            let mut coins = Coins::from(&mut script);
            assert!(coins.chance(1, 1.0) && !coins.chance(2, 0.0));
            seen.push(coins.chance(3, 0.01).then(|| coins.below(4, 3)));
            if !script.advance() {
                break;
            }
        }
        assert_eq!(seen, [None, Some(0), Some(1), Some(2)]);
    }

    #[test]
    fn a_loop_that_waits_for_heads_ends_and_is_noticed() {
        let mut script = Script::default();
        let mut coins = Coins::from(&mut script);
        assert!((1..1000).any(|nth| coins.chance(nth, 0.5)));
        assert!(script.is_overrun());
    }

    #[test]
    fn seeded_draws_have_their_odds() {
        let mut coins = Coins::from(Dice::new(0, Topic::Coins));
        let heads = (0..10_000).filter(|&nth| coins.chance(nth, 0.2)).count();
        let twos = (0..10_000).filter(|&nth| coins.below(nth, 5) == 2).count();
        assert!(heads.abs_diff(2000) < 150 && twos.abs_diff(2000) < 150, "{heads} {twos}");
    }
}
