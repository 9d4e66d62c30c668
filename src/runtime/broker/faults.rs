//! How the broker carries out kills and stalls, and takes note of tasks that end by themselves.
//!
//! A task that ends between its activation and its answer was not activated in that round, and is
//! dead from the next. Until then its body is passive, so a handover with it still succeeds.

use super::Broker;
use super::ending::{Ending, allowance};
use crate::model::Id;
use crate::runtime::agenda::Event;
use crate::runtime::{HostFailure, Purpose, logs};
use crate::trace::{Cause, Crash, Round, Stall};

impl Broker {
    /// Sets `event` for `round`, or for the next round if that is later. A run at rest goes on.
    pub(in crate::runtime) fn inject(&mut self, round: u64, event: Event) {
        self.agenda.add(round.max(self.clock + 1), event);
        self.ending.take_if(|ending| matches!(ending, Ending::Rest));
    }

    /// Carries out all that is due before the Look of `record`'s round.
    pub(super) async fn strike(&mut self, record: &mut Round) -> Result<(), HostFailure> {
        let round = record.round;
        let is_at_stake = self.ledger.is_guaranteed() && self.ledger.has_begun();
        let was_at_rest = is_at_stake && self.is_at_rest().await?;
        for mut event in self.agenda.take_due(round) {
            if let Event::Strike(index) = event {
                let Some(aimed) =
                    self.agenda.aim(index, &self.correct, |id| self.stage.body(id).role)
                else {
                    continue;
                };
                event = aimed;
            }
            match event {
                Event::Strike(_) => {}
                Event::Stall(stall) => self.stall(record, stall),
                Event::Bury(crash) => self.bury(record, crash),
                Event::Kill(crash) => {
                    self.end_tasks(round, &crash.particles).await?;
                    self.bury(record, crash);
                }
                Event::Silence(crash) => {
                    self.end_tasks(round, &crash.particles).await?;
                    self.fallen.push(crash);
                }
            }
        }
        record.crashed.sort_unstable();
        if !record.crashed.is_empty() {
            self.extend_limit(round);
            self.weigh_against_guarantee(record, was_at_rest);
        }
        Ok(())
    }

    /// Returns once the host has seen each of the tasks end.
    pub(super) async fn end_tasks(&mut self, round: u64, ids: &[Id]) -> Result<(), HostFailure> {
        if !ids.is_empty() {
            self.stage.call(round, Purpose::Act, ids, &[]).await?;
            let unasked = |crash: &Crash| {
                crash.cause != Cause::Kill
                    || crash.particles.iter().any(|id| ids.binary_search(id).is_err())
            };
            self.fallen.extend(self.stage.take_ended().into_iter().filter(unasked));
        }
        Ok(())
    }

    #[inline]
    pub(super) fn collect_fallen(&mut self) {
        let ended = self.stage.take_ended();
        if !ended.is_empty() {
            self.fallen.extend(ended);
            self.fallen.sort_by_key(|crash| crash.particles.first().copied());
        }
    }

    /// Tells the grid, and so the neighbours' failure detectors, of tasks that have ended.
    fn bury(&mut self, record: &mut Round, mut crash: Crash) {
        crash.particles.retain(|id| self.correct.binary_search(id).is_ok());
        if crash.particles.is_empty() {
            return;
        }
        self.correct.retain(|id| crash.particles.binary_search(id).is_err());
        self.parked.retain(|(_, id)| crash.particles.binary_search(id).is_err());
        let mut roles = Vec::new();
        for &id in &crash.particles {
            self.stage.crash(id, &mut self.awake);
            let body = self.stage.body(id);
            logs::crash(record.round, body, crash.cause);
            roles.push(body.role.to_owned());
        }
        self.ledger.add_crash(record.round, &crash, roles);
        record.crashed.extend(&crash.particles);
        record.causes.push(crash);
    }

    fn stall(&mut self, record: &mut Round, stall: Stall) {
        let last = record.round.saturating_add(stall.rounds).min(u64::MAX / 4) - 1;
        for &id in &stall.particles {
            self.held_until[id as usize] = self.held_until[id as usize].max(last);
        }
        self.last_stalled_round = self.last_stalled_round.max(last);
        self.extend_limit(last);
        record.stalled.push(stall);
    }

    #[inline]
    pub(super) fn release_stalled(&mut self, round: u64) {
        while let Some(&(_, id)) = self.parked.first().filter(|&&(until, _)| until < round) {
            self.parked.pop_first();
            self.awake.insert(id);
        }
    }

    pub(super) fn extend_limit(&mut self, from: u64) {
        if self.plan.max_rounds.is_none() {
            self.limit = self.limit.max(from.saturating_add(allowance(&self.plan)));
        }
    }

    fn weigh_against_guarantee(&mut self, record: &Round, was_at_rest: bool) {
        if !self.ledger.is_guaranteed() {
            return;
        }
        let (name, round) = (self.plan.profile.name, record.round);
        let why = match self.plan.profile.assumes.survivors {
            None => format!("{name} assumes that no particle crashes"),
            Some(least) if !self.ledger.has_begun() && self.correct.len() >= least => return,
            Some(_) if self.ledger.has_begun() && !was_at_rest => format!(
                "{name} assumes that particles crash only at rest, and in round {round} the swarm was at work"
            ),
            Some(least)
                if self.ledger.has_begun()
                    && self.observe().each_group_kept(least, &record.crashed) =>
            {
                return;
            }
            Some(least) => format!(
                "{name} assumes at least {least} survivors in each group, and round {round} left fewer"
            ),
        };
        self.ledger.leave_guarantee(&why);
    }
}
