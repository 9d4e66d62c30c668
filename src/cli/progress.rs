//! Progress on stderr, for work that lasts: a bar on a terminal, and elsewhere a line now and then.

use std::sync::Mutex;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::console::{self, LogFormat};

/// The seconds between lines, or `off` for neither lines nor a bar.
const SETTING: &str = "AMOEBOT_PROGRESS";
const QUIET_FOR: Duration = Duration::from_millis(400);
/// Unless set, the gap between lines doubles from the first to the longest.
const FIRST_GAP: Duration = Duration::from_secs(10);
const LONGEST_GAP: Duration = Duration::from_secs(600);

/// It clears its bar when dropped.
#[derive(Debug)]
pub(super) struct Progress {
    bar: ProgressBar,
    began: Instant,
    lines: Mutex<Lines>,
}

#[derive(Debug)]
struct Lines {
    goal: Goal,
    /// The first position heard of, and when. Resumed work does not begin at 0.
    origin: Option<(u64, Duration)>,
    due: Duration,
    gap: Duration,
    longest_gap: Duration,
}

#[derive(Clone, Copy, Debug)]
enum Goal {
    Unknown,
    /// The position at which the work ends.
    Length(u64),
    /// The round at which a run ends, unless it rests before.
    RoundLimit(u64),
}

impl Progress {
    pub(super) fn spinner() -> Self {
        Self::new(Goal::Unknown)
    }

    pub(super) fn bar(length: u64) -> Self {
        Self::new(Goal::Length(length))
    }

    fn new(goal: Goal) -> Self {
        let (bar, template) = match goal {
            Goal::Length(length) => {
                (ProgressBar::new(length), "{bar:30} {human_pos}/{human_len} {elapsed} {msg}")
            }
            _ => (ProgressBar::new_spinner(), "{spinner} {elapsed} {msg}"),
        };
        let (gap, longest_gap) = gap_as_set().map_or((FIRST_GAP, LONGEST_GAP), |gap| (gap, gap));
        let has_logs =
            console::format() == LogFormat::Json || tracing::level_enabled!(tracing::Level::INFO);
        let bar = if has_logs || gap == Duration::MAX { ProgressBar::hidden() } else { bar };
        let style =
            ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
        Self {
            bar: bar.with_style(style).with_finish(ProgressFinish::AndClear),
            began: Instant::now(),
            lines: Mutex::new(Lines { goal, origin: None, due: gap, gap, longest_gap }),
        }
    }

    /// Gives a spinner's lines an estimate, once the work knows its size.
    pub(super) fn set_length(&self, length: u64) {
        self.set_goal(Goal::Length(length));
    }

    /// The same for a run, whose position is its round.
    pub(super) fn set_round_limit(&self, limit: u64) {
        self.set_goal(Goal::RoundLimit(limit));
    }

    fn set_goal(&self, goal: Goal) {
        if let Ok(mut lines) = self.lines.lock() {
            lines.goal = goal;
        }
    }

    pub(super) fn update(&self, position: u64, message: impl FnOnce() -> String) {
        let elapsed = self.began.elapsed();
        if self.bar.is_hidden() {
            let line = self.lines.lock().ok().and_then(|mut lines| lines.due(position, elapsed));
            line.inspect(|line| console::note(format_args!("progress: {line}; {}", message())));
        } else if elapsed > QUIET_FOR {
            self.bar.set_position(position);
            self.bar.set_message(message());
        }
    }
}

impl Lines {
    fn due(&mut self, position: u64, elapsed: Duration) -> Option<String> {
        let (first, since) = *self.origin.get_or_insert((position, elapsed));
        if elapsed < self.due {
            return None;
        }
        self.gap = self.gap.saturating_mul(2).min(self.longest_gap);
        self.due = elapsed.saturating_add(self.gap);

        let pace =
            elapsed.saturating_sub(since).as_secs_f64() / position.saturating_sub(first) as f64;
        let time_to = |end: u64| {
            Duration::try_from_secs_f64(pace * end.saturating_sub(position) as f64).ok().map(spell)
        };
        let spent = spell(elapsed);
        Some(match self.goal {
            Goal::Unknown => format!("{spent} so far"),
            Goal::Length(length) => {
                let left = time_to(length).map_or_else(
                    || "no estimate yet".to_owned(),
                    |time| format!("about {time} left"),
                );
                format!("{position} of {length} in {spent}, {left}")
            }
            Goal::RoundLimit(limit) => match time_to(limit) {
                Some(time) => {
                    format!("{spent} so far, about {time} left if it runs to its round limit")
                }
                None => format!("{spent} so far"),
            },
        })
    }
}

fn gap_as_set() -> Option<Duration> {
    let setting = std::env::var(SETTING).ok().filter(|text| !text.trim().is_empty())?;
    if setting.trim().eq_ignore_ascii_case("off") {
        return Some(Duration::MAX);
    }
    let seconds = setting.trim().parse().ok().filter(|&seconds| seconds > 0.0);
    let gap = seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    if gap.is_none() {
        console::warn(format_args!("{SETTING} is ignored: expected seconds above 0, or `off`"));
    }
    gap
}

fn spell(time: Duration) -> String {
    match time.as_secs_f64() {
        seconds @ ..100.0 => format!("{seconds:.0} s"),
        seconds @ ..6_000.0 => format!("{:.0} min", seconds / 60.0),
        seconds @ ..172_800.0 => format!("{:.1} h", seconds / 3_600.0),
        seconds => format!("{:.0} days", seconds / 86_400.0),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lines(goal: Goal) -> Lines {
        Lines { goal, origin: None, due: FIRST_GAP, gap: FIRST_GAP, longest_gap: LONGEST_GAP }
    }

    #[test]
    fn resumed_work_is_estimated_from_its_own_pace() {
        let mut lines = lines(Goal::Length(1000));
        let mut at = |position, seconds| lines.due(position, Duration::from_secs(seconds));
        assert_eq!(at(900, 0), None);
        assert_eq!(at(900, 10).unwrap(), "900 of 1000 in 10 s, no estimate yet");
        assert_eq!(at(910, 30).unwrap(), "910 of 1000 in 30 s, about 4 min left");
    }

    #[test]
    fn lines_grow_rarer_down_to_one_in_ten_minutes() {
        let mut lines = lines(Goal::Unknown);
        let times = (0..2000).filter(|&second| lines.due(0, Duration::from_secs(second)).is_some());
        assert_eq!(Vec::from_iter(times), [10, 30, 70, 150, 310, 630, 1230, 1830]);
    }
}
