//! One line of progress on a terminal's stderr, for work that lasts.

use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::console::{self, LogFormat};

const QUIET_FOR: Duration = Duration::from_millis(400);

/// Shows nothing if stderr is no terminal or carries logs. It clears its line when dropped.
#[derive(Debug)]
pub(super) struct Progress {
    bar: ProgressBar,
    began: Instant,
}

impl Progress {
    pub(super) fn spinner() -> Self {
        Self::new(ProgressBar::new_spinner(), "{spinner} {elapsed} {msg}")
    }

    pub(super) fn bar(length: u64) -> Self {
        Self::new(ProgressBar::new(length), "{bar:30} {human_pos}/{human_len} {elapsed} {msg}")
    }

    fn new(bar: ProgressBar, template: &str) -> Self {
        let has_logs =
            console::format() == LogFormat::Json || tracing::level_enabled!(tracing::Level::INFO);
        let bar = if has_logs { ProgressBar::hidden() } else { bar };
        let style =
            ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
        Self {
            bar: bar.with_style(style).with_finish(ProgressFinish::AndClear),
            began: Instant::now(),
        }
    }

    pub(super) fn update(&self, position: u64, message: impl FnOnce() -> String) {
        if !self.bar.is_hidden() && self.began.elapsed() > QUIET_FOR {
            self.bar.set_position(position);
            self.bar.set_message(message());
        }
    }
}
