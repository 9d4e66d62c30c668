//! When a run is over, and with what verdict.

use super::Broker;
use crate::model::{Id, Observation};
use crate::runtime::{HostFailure, diagnosis};
use crate::scenario::Plan;
use crate::trace::{Position, Report, Verdict};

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
        (report.verdict, report.reason) = match &self.ending {
            None => (Verdict::Interrupted, Some(format!("stopped after round {}", report.rounds))),
            Some(Ending::Failed(failure)) => (Verdict::Interrupted, Some(failure.to_string())),
            Some(Ending::Illegal(fault)) => (Verdict::IllegalAction, Some(fault.clone())),
            Some(Ending::Limit) => {
                report.rounds = self.limit;
                let (swarm, limit) = (self.observe(), self.limit_in_words());
                report.walled_in = swarm.walled_in();
                let state = diagnosis::round_limit(
                    &swarm,
                    &limit,
                    &self.plan.start.nodes,
                    self.ledger.late_deaths().len(),
                );
                (Verdict::RoundLimit, Some(self.explain(state, &swarm, &report.walled_in)))
            }
            Some(Ending::Rest) => {
                let swarm = self.observe();
                match self.stage.goal(&swarm).0 {
                    Ok(lines) => {
                        report.lines = lines;
                        (Verdict::Solved, None)
                    }
                    Err(missed) => {
                        report.walled_in = swarm.walled_in();
                        let state = diagnosis::stuck(&swarm, missed);
                        (Verdict::Stuck, Some(self.explain(state, &swarm, &report.walled_in)))
                    }
                }
            }
        };
        report.warnings.extend(self.agenda.warnings());
        let positions = || self.observe().bodies.iter().map(Position::of).collect();
        report.positions = self.options.positions.then(positions);
        report
    }

    /// Adds to the `state` of a swarm that missed its goal what may have caused it.
    fn explain(&self, state: String, swarm: &Observation, walled_in: &[Id]) -> String {
        let mut parts = vec![state];
        if !self.correct.is_empty() {
            parts.extend(diagnosis::walled_in(swarm, walled_in));
            parts.extend(diagnosis::deaths(swarm, self.ledger.late_deaths()));
            let sturdier = self.plan.profile.sturdier.filter(|_| self.was_hit_at_work);
            parts.extend(sturdier.map(|name| {
                format!("the algorithm {name} is made for crashes while the swarm is at work")
            }));
        }
        parts.join("; ")
    }

    fn limit_in_words(&self) -> String {
        let source = match self.plan.max_rounds {
            _ if self.options.scripted => "the end of the script",
            Some(_) => "the limit set by max_rounds",
            None => "the default limit, which max_rounds changes",
        };
        format!("round {}, {source}", self.limit)
    }
}
