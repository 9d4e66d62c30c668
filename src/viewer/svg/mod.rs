//! Figures: the grid after chosen rounds, the space-time diagram, or both.
//!
//! They use plain elements and attributes alone, which every SVG converter understands.

mod diagram;
mod panels;
mod samples;
mod sheet;

use super::cover::Cover;
use super::{ExportError, last_shown, require_drawable, require_round};
use crate::trace::{Playback, Window};
use panels::Panel;
use samples::Samples;
use sheet::Sheet;

const MAX_PANELS: usize = 12;

/// A round to draw.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Moment {
    After(u64),
    End,
}

impl std::str::FromStr for Moment {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.trim() {
            "end" => Ok(Self::End),
            number => number.parse().map(Self::After).map_err(|_| "expected a round or `end`"),
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Figure {
    pub(crate) window: Window,
    pub(crate) moments: Vec<Moment>,
    pub(crate) has_diagram: bool,
    pub(crate) has_title: bool,
}

impl Figure {
    pub(crate) fn draw(mut self, playback: &mut Playback) -> Result<String, ExportError> {
        require_drawable(playback.header().particles.len())?;
        self.moments.sort_unstable();
        self.moments.dedup();
        self.check_moments()?;
        let mut cover = Cover::new(playback.header());
        playback.skip_until(self.window.eve())?;
        require_round(playback, self.window.first)?;

        let mut samples = self.has_diagram.then(|| Samples::new(self.window.eve()));
        let mut play_until = |last, cover: &mut Cover, playback: &mut Playback| {
            while let Some((scene, round)) = playback.next_until(last)? {
                if let Some(samples) = &mut samples {
                    samples.hold_until(round.round - 1, scene, &mut cover.looks);
                }
            }
            last_shown(playback, Window { last, ..self.window })
        };
        let mut panels = Vec::new();
        for &moment in &self.moments {
            let round = match moment {
                Moment::After(round) => play_until(round, &mut cover, playback).and(Ok(round))?,
                Moment::End => play_until(self.window.last, &mut cover, playback)?,
            };
            require_round(playback, round)?;
            panels.push(Panel::new(round, playback, &mut cover.looks));
        }
        if self.has_diagram {
            let last = play_until(self.window.last, &mut cover, playback)?;
            samples.iter_mut().for_each(|all| all.finish(last, playback.scene(), &mut cover.looks));
        }

        let mut sheet = Sheet::new(&cover, self.has_title);
        panels::draw(&mut sheet, &panels, self.has_diagram);
        if let Some(samples) = &samples {
            diagram::draw(&mut sheet, samples, &panels);
        }
        Ok(sheet.finish())
    }

    fn check_moments(&self) -> Result<(), ExportError> {
        if self.moments.len() > MAX_PANELS {
            return Err(ExportError::Refused(format!(
                "--round: {} rounds are more than the {MAX_PANELS} that fit in a figure",
                self.moments.len()
            )));
        }
        let shown = self.window.eve()..=self.window.last;
        let outside = self.moments.iter().find_map(|moment| match moment {
            Moment::After(round) if !shown.contains(round) => Some(round),
            _ => None,
        });
        outside.map_or(Ok(()), |round| {
            Err(ExportError::Refused(format!("--round: round {round} lies outside --rounds")))
        })
    }
}
