//! The grid broker: decides which round comes next, plays it, and knows when the run is over.
//!
//! It holds positions and what each particle last showed, never a state. Rounds in which nobody
//! awake is activated cost nothing, and the clock stands still while the swarm is at rest.

mod ending;
mod faults;
mod guarantee;
mod rest;

use std::collections::BTreeSet;

use super::agenda::Agenda;
use super::epochs::Epochs;
use super::ledger::Ledger;
use super::stage::Stage;
use super::{HostFailure, Inspection, Options, Purpose};
use crate::model::{Id, Observation};
use crate::scenario::Plan;
use crate::trace::{Crash, Drawn, Fault, FaultKind, Header, Round};
use crate::world::{IdSet, Schedule};
use ending::Ending;
use rest::Activity;

/// Empty rounds skipped in one go, so that a slow scheduler still hears an interrupt.
const SKIP_AT_MOST: u64 = 1 << 14;

/// One round as `check` chose it, in place of the scheduler's.
#[derive(Clone, Debug, Default)]
pub(crate) struct Cue {
    pub(crate) activated: Vec<Id>,
    /// Those who win their conflicts.
    pub(crate) winners: Vec<Id>,
    /// The outcomes of the draws of those who make any.
    pub(crate) coins: Vec<(Id, Vec<u32>)>,
}

pub(super) struct Broker {
    plan: Plan,
    options: Options,
    stage: Box<dyn Stage>,
    schedule: Schedule,
    agenda: Agenda,
    ledger: Ledger,
    /// The correct particles that might act if they were activated.
    awake: IdSet,
    /// The living, in ascending order.
    correct: Vec<Id>,
    /// For each particle, the last round in which it is not to be activated.
    held_until: Vec<u64>,
    last_stalled_round: u64,
    /// Stalled particles that would be awake, by the last round of their stall.
    parked: BTreeSet<(u64, Id)>,
    /// Tasks that have ended unasked, and that no round has recorded yet.
    fallen: Vec<Crash>,
    /// Who has died while the swarm was at work, since it was last at rest.
    died_at_work: Vec<Id>,
    was_hit_at_work: bool,
    /// The last round that has been played or skipped.
    clock: u64,
    /// The last round allowed. Unless the scenario sets it, each fault moves it on.
    limit: u64,
    ending: Option<Ending>,
    /// In a replay, the round in which `crash_rate` is next known to have struck.
    recorded_death: u64,
    chosen: Vec<Id>,
}

impl Broker {
    pub(super) fn new(plan: Plan, stage: Box<dyn Stage>, options: Options) -> Self {
        let particles = plan.particles();
        Self {
            options,
            stage,
            schedule: plan.schedule(),
            agenda: Agenda::new(&plan),
            ledger: Ledger::new(&plan, options.scripted),
            awake: IdSet::empty(particles),
            correct: (0..particles as Id).filter(|&id| !plan.start.faulty[id as usize]).collect(),
            held_until: vec![0; particles],
            last_stalled_round: 0,
            parked: BTreeSet::new(),
            fallen: Vec::new(),
            died_at_work: Vec::new(),
            was_hit_at_work: false,
            clock: 0,
            limit: plan.max_rounds.unwrap_or_else(|| ending::allowance(&plan)),
            ending: None,
            recorded_death: 0,
            chosen: Vec::new(),
            plan,
        }
    }

    /// Kills the particles that are faulty from the start, as any others are killed.
    pub(super) async fn open(&mut self) -> Header {
        let faulty: Vec<Id> = (0..)
            .zip(&self.plan.start.faulty)
            .filter_map(|(id, &dead)| dead.then_some(id))
            .collect();
        if let Err(failure) = self.end_tasks(0, &faulty).await {
            self.ending = Some(Ending::Failed(failure));
        }
        self.correct.iter().for_each(|&id| self.awake.insert(id));
        self.agenda.notice_roles(1, |role| {
            self.correct.iter().any(|&id| self.stage.body(id).role == role)
        });
        let (states, particles) = self.stage.starters();
        let Options { scripted, epochs, .. } = self.options;
        if epochs {
            self.ledger.count_epochs(Epochs::new(&self.plan, scripted, &particles));
        }
        let mut header = Header::new(&self.plan, scripted, states, particles);
        header.epochs = epochs;
        header
    }

    pub(super) fn is_over(&self) -> bool {
        self.ending.is_some()
    }

    pub(super) fn clock(&self) -> u64 {
        self.clock
    }

    pub(super) fn limit(&self) -> u64 {
        self.limit
    }

    pub(super) fn observe(&self) -> Observation {
        self.stage.observe(!self.ledger.late_deaths().is_empty())
    }

    pub(super) async fn inspect(&mut self, id: Id) -> Inspection {
        if let Err(failure) = self.stage.call(self.clock, Purpose::Inspect, &[], &[id]).await {
            self.ending = Some(Ending::Failed(failure));
        }
        self.collect_fallen();
        self.stage.inspection(id)
    }

    /// Makes one bounded step. `record` is left empty unless that was a round with events.
    pub(super) async fn advance(&mut self, record: &mut Round, cue: Option<&Cue>) {
        record.reset(self.clock + 1);
        if self.is_over() {
            return;
        }
        if let Err(failure) = self.try_advance(record, cue).await {
            self.ending = Some(Ending::Failed(failure));
        }
        if !record.is_empty() {
            self.ledger.add_round(record);
        }
    }

    async fn try_advance(
        &mut self,
        record: &mut Round,
        cue: Option<&Cue>,
    ) -> Result<(), HostFailure> {
        self.release_stalled(record.round);
        let is_due = self.agenda.next_due() <= record.round || !self.fallen.is_empty();
        let must_strike = is_due || self.awake.is_empty() || self.clock >= self.limit;
        if must_strike {
            let Some(before) = self.await_event(is_due).await? else { return Ok(()) };
            record.round = self.clock + 1;
            self.strike(record, before).await?;
        }
        self.choose(record, cue, must_strike);
        self.clock = record.round;
        if !self.chosen.is_empty() {
            self.play(record, cue).await?;
        }
        self.note_silence(record);
        Ok(())
    }

    /// Something is due, nobody is awake or the limit is reached: sets the clock to just before
    /// the next event, and says how that finds the swarm. `None` if this step has no event.
    async fn await_event(&mut self, is_due: bool) -> Result<Option<Activity>, HostFailure> {
        if self.clock >= self.limit {
            self.reach_limit().await?;
        } else if is_due {
            if !self.agenda.follows_survey(self.clock + 1) && self.fallen.is_empty() {
                return Ok(Some(Activity::AtWork));
            }
            self.reenact_losses().await?;
            let activity = self.survey().await?;
            // The clock cannot go back past a death, nor in a script.
            if activity != Activity::AtRest || !self.fallen.is_empty() || self.options.scripted {
                return Ok(Some(activity));
            }
            let clock = self.clock;
            self.rest();
            // The first release let `crash_rate` strike until the scheduler had shown the rest.
            if self.recorded_death == clock + 1 && self.ending.take().is_some() {
                self.clock = clock;
            }
        } else if self.is_asleep() {
            self.rest();
        } else {
            self.clock = self.last_undisturbed_round().min(self.limit);
            return Ok(None);
        }
        Ok((!self.is_over()).then_some(Activity::AtRest))
    }

    /// Moves `record` on to the first round that activates someone awake, and picks those.
    fn choose(&mut self, record: &mut Round, cue: Option<&Cue>, must_be_now: bool) {
        self.chosen.clear();
        if let Some(cue) = cue {
            self.chosen.extend(self.correct.iter().filter(|id| cue.activated.contains(id)));
        } else if !self.awake.is_empty() {
            let first = record.round;
            let last = if must_be_now {
                first
            } else {
                self.last_undisturbed_round().min(self.limit).min(first + SKIP_AT_MOST)
            };
            let role = |id| self.stage.role(id);
            record.round = self
                .schedule
                .next(first..=last, &self.awake, &self.correct, role, &mut self.chosen)
                .unwrap_or(last);
        }
        // Whoever then acts, or sees a change, is woken again.
        self.chosen.iter().for_each(|&id| self.awake.remove(id));
        if record.round <= self.last_stalled_round {
            self.park_stalled(record.round);
        }
    }

    fn park_stalled(&mut self, round: u64) {
        self.chosen.retain(|&id| {
            let held_until = self.held_until[id as usize];
            if held_until >= round {
                self.parked.insert((held_until, id));
            }
            held_until < round
        });
    }

    fn last_undisturbed_round(&self) -> u64 {
        (self.agenda.next_due() - 1).min(self.parked.first().map_or(u64::MAX, |&(until, _)| until))
    }

    async fn play(&mut self, record: &mut Round, cue: Option<&Cue>) -> Result<(), HostFailure> {
        let round = record.round;
        if let Some(cue) = cue {
            let drawn =
                |(id, outcomes): &(Id, Vec<u32>)| Drawn { id: *id, outcomes: outcomes.clone() };
            record.coins.extend(cue.coins.iter().map(drawn));
            self.stage.script_coins(&record.coins);
        }
        self.stage.call(round, Purpose::Act, &[], &self.chosen).await?;
        self.collect_fallen();
        let schedule = &self.schedule;
        let pick = |rivals: &[Id]| match cue {
            Some(cue) => rivals.iter().position(|id| cue.winners.contains(id)).unwrap_or(0),
            None => schedule.winner(round, rivals),
        };
        match self.stage.settle(record, &pick, &mut self.awake) {
            Ok(movers) => self.ledger.add_moves(movers),
            Err(illegal) => {
                let fault = Fault {
                    kind: FaultKind::IllegalAction,
                    particle: illegal.particle,
                    round,
                    message: illegal.breach.to_string(),
                };
                self.ending = Some(Ending::Illegal(fault.to_string()));
                self.ledger.add_fault(fault);
            }
        }
        self.agenda.notice_changes(round, &record.changes);
        Ok(())
    }
}
