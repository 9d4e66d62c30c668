//! When a run is over, and with what verdict.

use super::Broker;
use crate::runtime::{HostFailure, Purpose, diagnosis};
use crate::scenario::Plan;
use crate::trace::{Report, Verdict};

#[derive(Debug)]
pub(super) enum Ending {
    Rest,
    Limit,
    Illegal(String),
    Failed(HostFailure),
}

/// The rounds that a swarm is given, by default, to come to rest after a fault.
pub(super) fn allowance(plan: &Plan) -> u64 {
    let particles = plan.particles() as f64;
    let rounds =
        (20.0 * particles * particles + 2000.0) * plan.scheduler.patience(plan.particles());
    (rounds as u64).min(u64::MAX / 4)
}

impl Broker {
    /// Nobody is awake: moves the clock to whatever happens next, or ends the run.
    pub(super) fn idle(&mut self) {
        if !self.parked.is_empty() {
            self.clock = self.last_undisturbed_round().min(self.limit);

            return;
        }
        // Rest began with the last event, however long the scheduler took to confirm it.
        self.clock = self.ledger.last_round();
        let last_allowed = self.plan.max_rounds.unwrap_or(u64::MAX);
        if self.clock < last_allowed && self.agenda.next_wave(self.clock + 1) {
            self.extend_limit(self.clock);
        } else if self.agenda.next_appointment().is_some_and(|round| round <= last_allowed) {
            self.clock = self.agenda.next_due() - 1;
            self.extend_limit(self.clock);
        } else {
            self.ending = Some(Ending::Rest);
        }
    }

    /// The swarm may be at rest without the scheduler having shown it yet, so everyone who is
    /// awake or stalled is asked whether it would act.
    pub(super) async fn is_at_rest(&mut self) -> Result<bool, HostFailure> {
        let mut restless: Vec<_> = self.parked.iter().map(|&(_, id)| id).collect();
        self.awake.for_each(|id| restless.push(id));
        if restless.is_empty() {
            return Ok(true);
        }
        restless.sort_unstable();
        restless.dedup();
        self.stage.call(self.clock + 1, Purpose::Rehearse, &[], &restless).await?;
        self.collect_fallen();
        Ok(!self.stage.was_answered())
    }

    pub(super) async fn reach_limit(&mut self) -> Result<(), HostFailure> {
        if !self.is_at_rest().await? || !self.fallen.is_empty() || self.agenda.has_unburied() {
            self.ending = Some(Ending::Limit);
            return Ok(());
        }
        self.parked.clear();
        self.awake.drain(drop);
        self.idle();
        Ok(())
    }

    /// Ends a scripted run where its script ends.
    pub(in crate::runtime) async fn end_script(&mut self) {
        self.limit = self.clock;
        if !self.is_over()
            && let Err(failure) = self.reach_limit().await
        {
            self.ending = Some(Ending::Failed(failure));
        }
    }

    pub(in crate::runtime) fn failure(&self) -> Option<HostFailure> {
        match &self.ending {
            Some(Ending::Failed(failure)) => Some(failure.clone()),
            _ => None,
        }
    }

    pub(in crate::runtime) fn report(&self) -> Report {
        let mut report =
            Report { distinct_states: self.stage.distinct_states(), ..self.ledger.report() };
        let deaths = self.ledger.late_deaths();
        (report.verdict, report.reason) = match &self.ending {
            None => (Verdict::Interrupted, Some(format!("stopped after round {}", report.rounds))),
            Some(Ending::Failed(failure)) => (Verdict::Interrupted, Some(failure.to_string())),
            Some(Ending::Illegal(fault)) => (Verdict::IllegalAction, Some(fault.clone())),
            Some(Ending::Limit) => {
                report.rounds = self.limit;
                let reason = diagnosis::round_limit(
                    &self.observe(),
                    &self.limit_in_words(),
                    &self.plan.start.nodes,
                    deaths,
                );
                (Verdict::RoundLimit, Some(reason))
            }
            Some(Ending::Rest) => {
                let swarm = self.observe();
                match self.stage.goal(&swarm).0 {
                    Ok(lines) => {
                        report.lines = lines;
                        (Verdict::Solved, None)
                    }
                    Err(missed) => (Verdict::Stuck, Some(diagnosis::stuck(&swarm, missed, deaths))),
                }
            }
        };
        report.warnings.extend(self.agenda.warnings());
        report
    }

    fn limit_in_words(&self) -> String {
        let source = match self.plan.max_rounds {
            _ if self.scripted => "the end of the script",
            Some(_) => "the limit set by max_rounds",
            None => "the default limit, which max_rounds changes",
        };
        format!("round {}, {source}", self.limit)
    }
}
