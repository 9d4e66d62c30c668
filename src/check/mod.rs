//! The exhaustive checker: every activated set, every winner and every orientation of a start,
//! played on the product's own rules and arbiter. `docs/check.md` argues its reductions.
//!
//! A `survey` visits all states as cheaply as it can, and settles a start that has no bad state
//! and no cycle at all. Otherwise a `witness` search, which keeps the particles apart, looks for a
//! short run that really goes wrong.

mod budget;
mod choices;
mod counterexample;
mod fairness;
mod findings;
mod space;
mod starts;
mod store;
mod survey;
#[cfg(test)]
mod tests;
mod tokens;
mod witness;

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::time::Instant;

pub(crate) use counterexample::Counterexample;
pub(crate) use findings::{Findings, Verdict};
pub(crate) use starts::Target;

use crate::batch::{self, Shard};
use crate::model::Algorithm;
use crate::scenario::BadInput;
use budget::{Budget, Shortfall};
use space::{Frames, Space};
use starts::{Configuration, Starts};

#[derive(Clone, Debug)]
pub(crate) struct Request {
    pub(crate) starts: Target,
    /// Fixed orientations, as the scenario key spells them, in place of all.
    pub(crate) orientations: Option<String>,
    /// Whether one particle is activated at a time; by default, as the algorithm assumes.
    pub(crate) sequential: Option<bool>,
    /// How many times particles may crash at rest.
    pub(crate) waves: u32,
    /// Without any reduction.
    pub(crate) plain: bool,
    pub(crate) shard: Shard,
    pub(crate) threads: usize,
    /// For all threads together.
    pub(crate) memory_bytes: usize,
}

/// How far a check has got.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Status {
    pub(crate) done: u64,
    pub(crate) total: u64,
    pub(crate) states: u64,
}

/// Hears the status now and then, and breaks to interrupt.
pub(crate) type Watcher<'a> = &'a mut dyn FnMut(Status) -> ControlFlow<()>;
pub(crate) type Checked = (Findings, Option<Counterexample>);

struct Searched {
    states: u64,
    transitions: u64,
    result: Result<Option<Counterexample>, Shortfall>,
}

pub(crate) fn check<A: Algorithm>(
    request: &Request,
    watch: Watcher<'_>,
) -> Result<Checked, BadInput> {
    let starts = Starts::new::<A>(request)?;
    let began = Instant::now();
    let total = request.shard.share(starts.configurations());
    let threads = request.threads.min(total as usize).max(1);
    let states_seen = AtomicU64::new(0);
    let work = |nth, stop: &AtomicBool| {
        let configuration = starts.configuration(request.shard.job(nth));
        let budget =
            Budget { bytes: request.memory_bytes / threads, stop, states_seen: &states_seen };
        (configuration.label, search::<A>(&configuration, &budget))
    };

    let mut findings = Findings::new(starts.question.clone(), request.shard);
    let mut counterexample = None;
    batch::in_order(0..total, threads, work, |result| {
        if let Some((label, searched)) = result {
            findings.configurations += 1;
            findings.states += searched.states;
            findings.transitions += searched.transitions;
            match searched.result {
                Ok(None) => {}
                Ok(Some(found)) => {
                    findings.worsen(Verdict::Violated, format!("from {label}, {}", found.claim));
                    counterexample = Some(found);
                    return ControlFlow::Break(());
                }
                Err(shortfall) => findings.worsen(
                    Verdict::Incomplete,
                    format!("the search from {label} is unfinished: {shortfall}"),
                ),
            }
        }
        let flow = watch(Status {
            done: findings.configurations,
            total,
            states: states_seen.load(Ordering::Relaxed),
        });
        if flow.is_break() && findings.configurations < total {
            findings.worsen(Verdict::Incomplete, Shortfall::Stopped.to_string());
        }
        flow
    });
    findings.seconds = began.elapsed().as_millis() as f64 / 1e3;
    Ok((findings, counterexample))
}

fn search<A: Algorithm>(configuration: &Configuration<'_>, budget: &Budget<'_>) -> Searched {
    let frames = if configuration.orientations.is_some() { Frames::Fixed } else { Frames::Free };
    let survey = survey::survey(Space::<A>::new(configuration, frames), budget);
    let result = match survey.suspect {
        Ok(None) => Ok(None),
        Err(shortfall) => Err(shortfall),
        _ if frames == Frames::Fixed => {
            witness::find(Space::<A>::new(configuration, frames), budget)
        }
        _ => find_real_run::<A>(configuration, budget),
    };
    Searched { states: survey.states, transitions: survey.transitions, result }
}

/// What free frames can do, particles with fixed ones may be unable to.
fn find_real_run<A: Algorithm>(
    configuration: &Configuration<'_>,
    budget: &Budget<'_>,
) -> Result<Option<Counterexample>, Shortfall> {
    let real_runs = || Space::<A>::new(configuration, Frames::Narrowing);
    let Some(suspect) = survey::survey(real_runs(), budget).suspect? else { return Ok(None) };
    let fixed = Configuration { orientations: Some(suspect), ..*configuration };
    match witness::find(Space::<A>::new(&fixed, Frames::Fixed), budget) {
        // Its cycle was unfair, which says nothing of the other orientations.
        Ok(None) | Err(Shortfall::Strayed) => witness::find(real_runs(), budget),
        found => found,
    }
}
