//! Many independent jobs, on all cores and over several machines, with results in a stable order.

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::ops::{ControlFlow, Range};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use serde::{Deserialize, Serialize};

const TICK: Duration = Duration::from_millis(50);
/// Longer stretches of shards are named by their ends.
const SPELT_OUT: u64 = 16;

/// Part `index` of `count`: the jobs whose number leaves that remainder.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub(crate) struct Shard {
    pub(crate) index: u64,
    pub(crate) count: u64,
}

impl Shard {
    pub(crate) const WHOLE: Self = Self { index: 0, count: 1 };

    /// How many of `jobs` are this shard's.
    pub(crate) fn share(self, jobs: u64) -> u64 {
        jobs.saturating_sub(self.index).div_ceil(self.count)
    }

    /// The number of its `nth` job.
    pub(crate) fn job(self, nth: u64) -> u64 {
        self.index + nth * self.count
    }
}

impl std::str::FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let parse = |number: &str| number.trim().parse::<u32>().ok().map(u64::from);
        let shard = text
            .split_once('/')
            .and_then(|(index, count)| Some(Self { index: parse(index)?, count: parse(count)? }));
        shard
            .filter(|shard| shard.index < shard.count)
            .ok_or("expected I/N with I from 0 to N-1, such as 0/4")
    }
}

impl std::fmt::Display for Shard {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}

impl From<Shard> for String {
    fn from(shard: Shard) -> Self {
        shard.to_string()
    }
}

impl TryFrom<String> for Shard {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        text.parse()
    }
}

/// Which of `count` shards must be run again, if any, with their list as Slurm's `--array` takes
/// it. `found` says of each shard that has a result whether it is finished. Only the first `due`
/// shards have any jobs.
pub(crate) fn lacking_shards(count: u64, due: u64, found: &BTreeMap<u64, bool>) -> Option<String> {
    let due = due.min(count);
    let unfinished: Vec<Range<u64>> = found
        .range(..due)
        .filter(|&(_, &is_finished)| !is_finished)
        .map(|(&index, _)| index..index + 1)
        .collect();
    let absent_but = |keep: fn(bool) -> bool| -> Vec<Range<u64>> {
        let kept = found.range(..due).filter(|&(_, &is_finished)| keep(is_finished));
        let mut next = 0;
        let gaps = kept
            .map(|(&index, _)| index)
            .chain([due])
            .map(|index| std::mem::replace(&mut next, index + 1)..index);
        gaps.filter(|gap| !gap.is_empty()).collect()
    };
    let clause = |shards: &[Range<u64>], state: &str| match shards {
        [] => None,
        [one] if one.end - one.start == 1 => {
            Some(format!("shard {}/{count} is {state}", one.start))
        }
        _ => Some(format!("shards {} of {count} are {state}", listed(shards))),
    };
    let clauses = [clause(&absent_but(|_| true), "missing"), clause(&unfinished, "unfinished")];
    let what =
        clauses.into_iter().flatten().reduce(|first, next| format!("{first}, and {next}"))?;
    let again = listed(&absent_but(|is_finished| is_finished));
    Some(format!("{what}; on Slurm, submit again with --only {again}"))
}

/// As in `7,8,20-99`.
fn listed(stretches: &[Range<u64>]) -> String {
    let spell = |stretch: &Range<u64>| match stretch.end - stretch.start {
        ..=SPELT_OUT => stretch.clone().map(|index| index.to_string()).collect(),
        _ => vec![format!("{}-{}", stretch.start, stretch.end - 1)],
    };
    stretches.iter().flat_map(spell).collect::<Vec<_>>().join(",")
}

pub(crate) fn threads_or_all(threads: Option<NonZeroUsize>) -> usize {
    threads.or(std::thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get)
}

/// Does `work` for each of `jobs`, and gives `take` the results in that order, or `None` now and
/// then while it waits. Once `take` breaks, the flag passed to `work` is raised and the results
/// still to come are dropped.
pub(crate) fn in_order<R: Send>(
    jobs: Range<u64>,
    threads: usize,
    work: impl Fn(u64, &AtomicBool) -> R + Sync,
    mut take: impl FnMut(Option<R>) -> ControlFlow<()>,
) {
    let (next, stop) = (AtomicU64::new(jobs.start), AtomicBool::new(false));
    let (sender, results) = mpsc::sync_channel(1024);
    std::thread::scope(|scope| {
        for sender in vec![sender; threads] {
            let (next, stop, work) = (&next, &stop, &work);
            scope.spawn(move || {
                let claim = || {
                    Some(next.fetch_add(1, Ordering::Relaxed))
                        .filter(|&job| job < jobs.end && !stop.load(Ordering::Relaxed))
                };
                std::iter::from_fn(claim)
                    .try_for_each(|job| sender.send((job, work(job, stop))).ok())
            });
        }
        let (mut early, mut due) = (BTreeMap::new(), jobs.start);
        loop {
            let ready = early.remove(&due);
            let has_result = ready.is_some();
            if due >= jobs.end || take(ready).is_break() {
                break;
            }
            if has_result {
                due += 1;
                continue;
            }
            match results.recv_timeout(TICK) {
                Ok((job, result)) => drop(early.insert(job, result)),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => break,
            }
        }
        stop.store(true, Ordering::Relaxed);
        drop(results);
    });
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shards_split_the_jobs_exactly() {
        for (jobs, count) in [(0, 1), (10, 1), (10, 3), (2, 5)] {
            let shards = (0..count).map(|index| Shard { index, count });
            let mut all: Vec<u64> = shards
                .flat_map(|shard| (0..shard.share(jobs)).map(move |nth| shard.job(nth)))
                .collect();
            all.sort_unstable();
            assert_eq!(all, (0..jobs).collect::<Vec<_>>());
        }
    }

    #[test]
    fn every_shard_that_is_lacking_is_listed() {
        let lacking = |count, due, found: &[(u64, bool)]| {
            lacking_shards(count, due, &found.iter().copied().collect()).unwrap_or_default()
        };
        assert_eq!(lacking(5, 2, &[(0, true), (1, true)]), "");
        assert_eq!(
            lacking(2, 2, &[(0, true)]),
            "shard 1/2 is missing; on Slurm, submit again with --only 1"
        );
        assert_eq!(
            lacking(99, 99, &[(0, true), (2, false), (4, true)]),
            "shards 1,3,5-98 of 99 are missing, and shard 2/99 is unfinished; \
             on Slurm, submit again with --only 1,2,3,5-98"
        );
    }

    #[test]
    fn results_come_in_order_until_the_taker_stops() {
        let mut taken = Vec::new();
        in_order(
            5..u64::MAX / 2,
            4,
            |job, _| job,
            |result| {
                taken.extend(result);
                if taken.len() < 5000 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            },
        );
        assert_eq!(taken, (5..5005).collect::<Vec<_>>());
    }
}
