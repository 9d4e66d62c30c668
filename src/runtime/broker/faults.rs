//! How the broker carries out kills and stalls, and takes note of tasks that end by themselves.
//!
//! A task that ends between its activation and its answer was not activated in that round, and is
//! dead from the next. Until then its body is passive, so a handover with it still succeeds. One
//! whose end is known before a round begins is dead in that round.

use super::Broker;
use super::ending::{Ending, allowance};
use super::rest::Activity;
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

    /// Arranges again what `recorded`, the next round with events, suffered from outside its scenario.
    pub(in crate::runtime) fn reenact(&mut self, recorded: &Round) {
        let with_cause = |crashes: &[Crash], cause| {
            let mut found: Vec<Crash> =
                crashes.iter().filter(|crash| crash.cause == cause).cloned().collect();
            for Crash { particles, .. } in &mut found {
                particles.sort_unstable();
                particles.dedup();
            }
            found.into_iter()
        };
        if recorded.causes.iter().any(|crash| crash.cause == Cause::CrashRate) {
            self.recorded_death = recorded.round;
        }
        let kills = with_cause(&recorded.causes, Cause::ByHand).map(Event::Kill);
        let stalls = recorded.stalled.iter().filter(|stall| stall.by_hand).cloned();
        let is_news = |loss: &Crash| {
            !self.agenda.unburied().any(|known| {
                known.particles.iter().any(|id| loss.particles.binary_search(id).is_ok())
            })
        };
        let losses = with_cause(&recorded.causes, Cause::WorkerLost).filter(is_news);
        let follows_survey = !recorded.crashed.is_empty();
        let silences = with_cause(&recorded.silent, Cause::WorkerLost)
            .map(|crash| Event::Silence { crash, follows_survey });
        let events: Vec<Event> = (kills.chain(stalls.map(Event::Stall)))
            .chain(losses.map(Event::Loss))
            .chain(silences)
            .collect();
        events.into_iter().for_each(|event| self.inject(recorded.round, event));
    }

    /// In a replay, ends the tasks that the recorded run found lost before the next round.
    pub(super) async fn reenact_losses(&mut self) -> Result<(), HostFailure> {
        for crash in self.agenda.take_losses(self.clock + 1) {
            self.end_tasks(self.clock + 1, &crash.particles).await?;
            self.fallen.push(crash);
        }
        Ok(())
    }

    /// Carries out all that is due before the Look of `record`'s round, on a swarm that was in the
    /// state `before`.
    pub(super) async fn strike(
        &mut self,
        record: &mut Round,
        before: Activity,
    ) -> Result<(), HostFailure> {
        let round = record.round;
        self.fallen.drain(..).for_each(|crash| self.agenda.add(round, Event::Bury(crash)));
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
                Event::Bury(crash) | Event::Loss(crash) => self.bury(record, crash),
                Event::Kill(crash) => {
                    self.end_tasks(round, &crash.particles).await?;
                    self.bury(record, crash);
                }
                Event::Silence { crash, .. } => {
                    self.end_tasks(round, &crash.particles).await?;
                    self.fallen.push(crash);
                }
            }
        }
        record.crashed.sort_unstable();
        if !record.crashed.is_empty() {
            self.extend_limit(round);
            self.weigh_crash(round, &record.crashed, before);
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

    /// Records the tasks that have ended during a round, to be buried in the next.
    #[inline]
    pub(super) fn note_silence(&mut self, record: &mut Round) {
        for crash in self.fallen.drain(..) {
            // They gave no answer, so they have not shown that they have nothing to do.
            let unheard = crash.particles.iter().filter(|id| self.chosen.binary_search(id).is_ok());
            unheard.for_each(|&id| self.awake.insert(id));
            self.agenda.add(record.round + 1, Event::Bury(crash.clone()));
            record.silent.push(crash);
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
        let last = stall.last_round(record.round);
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
}
