//! Whether the swarm is at rest, and what happens then.
//!
//! Rest begins with the last event, however long the scheduler takes to show it by activating all
//! who are awake. So before anything strikes, these are asked whether they would act.

use super::Broker;
use super::ending::Ending;
use crate::model::Id;
use crate::runtime::{HostFailure, Purpose};
use crate::trace::Cause;

/// In a swarm at work, one of so many is nearly sure to act, and the others need not be asked.
const ASKED_FIRST: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Activity {
    AtRest,
    AtWork,
    /// Nobody would act who can be asked, but some who might have were lost with their worker.
    Unknown,
}

impl Broker {
    pub(super) fn is_asleep(&self) -> bool {
        self.awake.is_empty() && self.parked.is_empty()
    }

    /// Asks those who are awake or stalled whether they would act.
    pub(super) async fn survey(&mut self) -> Result<Activity, HostFailure> {
        let mut restless: Vec<Id> = self.parked.iter().map(|&(_, id)| id).collect();
        self.awake.for_each(|id| restless.push(id));
        restless.sort_unstable();
        restless.dedup();
        let (first, others) = restless.split_at(restless.len().min(ASKED_FIRST));
        for asked in [first, others].into_iter().filter(|asked| !asked.is_empty()) {
            self.stage.call(self.clock + 1, Purpose::Rehearse, &[], asked).await?;
            self.collect_fallen();
            if self.stage.was_answered() {
                return Ok(Activity::AtWork);
            }
        }
        let is_restless = |id: &Id| restless.binary_search(id).is_ok();
        let ended = self.agenda.unburied().chain(&self.fallen);
        let unheard = ended.filter(|crash| crash.particles.iter().any(is_restless));
        Ok(match unheard.map(|crash| crash.cause == Cause::Panic).max() {
            None => Activity::AtRest,
            // Rules that panic were doing something.
            Some(true) => Activity::AtWork,
            Some(false) => Activity::Unknown,
        })
    }

    /// Moves the clock to just before whatever strikes next, or ends the run.
    pub(super) fn rest(&mut self) {
        self.parked.clear();
        self.awake.drain(drop);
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

    /// Ends the run, unless the swarm came to rest in time and has more in store.
    pub(super) async fn reach_limit(&mut self) -> Result<(), HostFailure> {
        if self.agenda.unburied().next().is_some() || self.survey().await? == Activity::AtWork {
            self.ledger.pass_until(self.limit);
            self.ending = Some(Ending::Limit);
        } else if let Some(loss) = self.fallen.first() {
            return Err(HostFailure(format!(
                "cannot tell how round {} left the swarm, having lost {}",
                self.limit, loss.detail
            )));
        } else {
            self.rest();
        }
        Ok(())
    }
}
