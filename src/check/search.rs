//! Settles one configuration: with the strongest reductions whose laws hold, and with no
//! violation but one that the runtime has repeated.

use std::collections::BTreeSet;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::Ordering;

use super::budget::{Budget, Shortfall};
use super::counterexample::{Counterexample, Launch};
use super::explore::{Explore, Frames, Judge, Missed, Spaces, Suspect};
use super::frames::FrameSet;
use super::laws::Law;
use super::numberings::Rests;
use super::request::Reduction;
use super::starts::{MAX_CONFIGURATIONS, Orientations, Start, Starts};
use super::twins::{self, GoalFn, Twin};
use super::{survey, walks, witness};
use crate::model::{Observation, Orientation, panic_message};

/// The goal is asked this often at least before a search that keeps ids is thought cheaper.
const GOALS_WORTH_ASKING: u64 = 10_000_000;
/// How many assignments are tried for a violation where there are too many to try all.
const SAMPLED_ASSIGNMENTS: u64 = 1000;
const WALKED_ASSIGNMENTS: u64 = 12;
const BYTES_OF_A_SMALL_SEARCH: usize = 16 << 20;

/// An algorithm, with its types out of sight.
pub(super) struct Subject {
    pub(super) spaces: Box<dyn Spaces>,
    pub(super) goal: GoalFn,
    pub(super) launch: Launch,
    pub(super) has_coins: bool,
}

#[derive(Clone, Debug, Default, serde::Serialize, serde::Deserialize)]
pub(super) struct Tally {
    pub(super) states: u64,
    pub(super) transitions: u64,
    pub(super) broken_laws: BTreeSet<Law>,
}

impl Tally {
    pub(super) fn add(&mut self, other: &Self) {
        self.states = self.states.saturating_add(other.states);
        self.transitions = self.transitions.saturating_add(other.transitions);
        self.broken_laws.extend(&other.broken_laws);
    }
}

/// `None` if the configuration holds.
pub(super) type Found = Result<Option<Box<Counterexample>>, Shortfall>;

struct Search<'a> {
    subject: &'a Subject,
    starts: &'a Starts,
    budget: Budget<'a>,
    tally: Tally,
}

pub(super) fn search(
    subject: &Subject,
    starts: &Starts,
    configuration: u64,
    budget: &Budget<'_>,
) -> (Tally, Found) {
    let mut search = Search { subject, starts, budget: *budget, tally: Tally::default() };
    let (start, orientations) = starts.configuration(configuration);
    let found = catch_unwind(AssertUnwindSafe(|| match starts.rules.crashes {
        0 => search.in_full(start, &orientations),
        _ => search.with_crashes(start, &orientations),
    }));
    let panicked = |payload: Box<_>| Err(Shortfall::Panicked(panic_message(&*payload)));
    (search.tally, found.unwrap_or_else(panicked))
}

impl<'a> Search<'a> {
    fn in_full(&mut self, start: &Start, orientations: &Orientations) -> Found {
        match orientations {
            Orientations::Fixed(orientations) => self.fixed(start, orientations),
            Orientations::Open(frames) => self.open(start, *frames),
        }
    }

    /// Crashes make a space huge, and its failures common but deep. So unless it turns out to be
    /// small, random runs come first.
    fn with_crashes(&mut self, start: &Start, orientations: &Orientations) -> Found {
        let bytes = self.budget.bytes;
        self.budget.bytes = bytes.min(BYTES_OF_A_SMALL_SEARCH);
        match self.in_full(start, orientations) {
            Err(Shortfall::Memory) => {}
            found => return found,
        }
        let found = self.walk(start, orientations)?;
        if found.is_some() {
            return Ok(found);
        }
        (self.budget.bytes, self.tally) = (bytes, Tally::default());
        self.in_full(start, orientations)
    }

    fn walk(&self, start: &Start, orientations: &Orientations) -> Found {
        let (mut best, mut longest) = (None, usize::MAX);
        for nth in 0..WALKED_ASSIGNMENTS {
            let orientations = match orientations {
                Orientations::Fixed(orientations) => orientations.clone(),
                Orientations::Open(frames) => start.drawn_assignment(*frames, nth),
            };
            let mut judge = self.plain_judge();
            let mut space = self.space(start, Frames::Fixed(&orientations), &mut judge);
            let mut replay = || {
                let found = walks::shortest(&mut *space, nth, longest, &self.budget)?;
                let Some(witness) = found else { return Ok(None) };
                longest = witness.legs.len();
                Counterexample::replay(start, &witness, &mut *space, self.subject.launch).map(Some)
            };
            match replay() {
                Ok(shorter) => best = shorter.map(Box::new).or(best),
                Err(shortfall) => return best.map(Some).ok_or(shortfall),
            }
        }
        Ok(best)
    }

    fn fixed(&mut self, start: &Start, orientations: &[Orientation]) -> Found {
        let mut judge = self.plain_judge();
        match self.survey(&mut *self.space(start, Frames::Fixed(orientations), &mut judge))? {
            Some(_) => self.counterexample(start, orientations),
            None => Ok(None),
        }
    }

    fn open(&mut self, start: &Start, frames: FrameSet) -> Found {
        let twin = |(image, isometry)| Twin::new(start, image, isometry);
        let twins: Vec<Twin> = self.starts.images(start).into_iter().map(twin).collect();
        let law = match catch_unwind(AssertUnwindSafe(|| self.all_at_once(&twins, frames))) {
            Ok(Err(Shortfall::Broken(law))) => law,
            Ok(found) => return found,
            Err(_) => Law::NothingPanics,
        };
        self.note(law);
        self.one_by_one(&twins, frames)
    }

    fn all_at_once(&mut self, twins: &[Twin], frames: FrameSet) -> Found {
        if self.holds_with_free_frames(twins, frames)? {
            return Ok(None);
        }
        // What free frames can do, particles with fixed ones may be unable to.
        let (start, goal) = (&twins[0].start, self.subject.goal);
        let mut judge = |swarm: &Observation| twins::judge(goal, twins, swarm);
        let real_runs = Frames::Narrowing(frames);
        let Some(suspect) = self.survey(&mut *self.space(start, real_runs, &mut judge))? else {
            return Ok(None);
        };
        match self.convict(twins, &suspect) {
            // Its cycle was harmless, which says nothing of the other orientations.
            Ok(None) | Err(Shortfall::Strayed(_)) => {}
            found => return found,
        }
        let (has_coins, budget) = (self.subject.has_coins, &self.budget);
        let found =
            witness::find(&mut *self.space(start, real_runs, &mut judge), has_coins, budget);
        let Some(witness) = found? else { return Ok(None) };
        self.convict(twins, &witness.suspect)?.ok_or(Shortfall::Unrepeatable).map(Some)
    }

    fn holds_with_free_frames(
        &mut self,
        twins: &[Twin],
        frames: FrameSet,
    ) -> Result<bool, Shortfall> {
        let reduction = self.starts.rules.reduction;
        if reduction < Reduction::FreeFrames {
            return Ok(false);
        }
        if reduction == Reduction::Anonymity
            && let Some(holds) = self.holds_anonymously(twins, frames)?
        {
            return Ok(holds);
        }
        let goal = self.subject.goal;
        let mut judge = |swarm: &Observation| twins::judge(goal, twins, swarm);
        let suspect =
            self.survey(&mut *self.space(&twins[0].start, Frames::Free(frames), &mut judge))?;
        Ok(suspect.is_none())
    }

    /// `None` if there are too many numberings to judge.
    fn holds_anonymously(
        &mut self,
        twins: &[Twin],
        frames: FrameSet,
    ) -> Result<Option<bool>, Shortfall> {
        let mut rests = Rests::new(self.subject.goal, twins);
        let (suspect, stirred) = {
            let mut keep = |swarm: &Observation| rests.add(swarm);
            let mut space = self.space(&twins[0].start, Frames::Anonymous(frames), &mut keep);
            (self.survey(&mut *space)?, space.stirred_nodes())
        };
        let holds = if suspect.is_some() {
            Some(false)
        } else if rests.cost(&stirred) <= GOALS_WORTH_ASKING.max(10 * self.tally.transitions) {
            Some(rests.all_meet_the_goal(&stirred, &self.budget)?)
        } else {
            None
        };
        self.tally.broken_laws.extend(rests.broken);
        Ok(holds)
    }

    /// A search of its own for each twin and each assignment of orientations.
    fn one_by_one(&mut self, twins: &[Twin], frames: FrameSet) -> Found {
        let mut cases: Vec<(&Start, FrameSet)> = Vec::new();
        for twin in twins {
            let frames = twin.isometry.frames(frames);
            if !cases.iter().any(|case| (&case.0.label, case.1) == (&twin.start.label, frames)) {
                cases.push((&twin.start, frames));
            }
        }
        let assignments = twins[0].start.assignments(frames);
        let is_sampled = assignments.saturating_mul(cases.len() as u64) > MAX_CONFIGURATIONS;
        let mut verdict = if is_sampled { Err(Shortfall::TooManyOrientations) } else { Ok(None) };
        for nth in 0..if is_sampled { SAMPLED_ASSIGNMENTS } else { assignments } {
            for &(start, frames) in &cases {
                self.budget.heed_stop()?;
                let orientations = match is_sampled {
                    true => start.drawn_assignment(frames, nth),
                    false => start.nth_assignment(frames, nth),
                };
                match self.fixed(start, &orientations) {
                    Ok(None) => {}
                    // Other orientations may still show a violation.
                    strayed @ Err(Shortfall::Strayed(_)) => verdict = strayed,
                    found => return found,
                }
            }
        }
        verdict
    }

    fn convict(&self, twins: &[Twin], suspect: &Suspect) -> Found {
        let twin = &twins[suspect.twin];
        self.counterexample(&twin.start, &twin.orientations(&suspect.orientations))
    }

    fn counterexample(&self, start: &Start, orientations: &[Orientation]) -> Found {
        let mut judge = self.plain_judge();
        let mut space = self.space(start, Frames::Fixed(orientations), &mut judge);
        let Some(witness) = witness::find(&mut *space, self.subject.has_coins, &self.budget)?
        else {
            return Ok(None);
        };
        let replayed = Counterexample::replay(start, &witness, &mut *space, self.subject.launch)?;
        Ok(Some(Box::new(replayed)))
    }

    fn plain_judge(&self) -> impl FnMut(&Observation) -> Result<(), Missed> + use<> {
        let goal = self.subject.goal;
        move |swarm| goal(swarm).0.map(drop).map_err(|reason| Missed { reason, twin: 0 })
    }

    fn space<'s>(
        &self,
        start: &'s Start,
        frames: Frames<'s>,
        judge: Judge<'s>,
    ) -> Box<dyn Explore + 's>
    where
        'a: 's,
    {
        self.subject.spaces.open(&start.plan, self.starts.rules, frames, judge)
    }

    fn survey(&mut self, space: &mut dyn Explore) -> Result<Option<Suspect>, Shortfall> {
        let survey = survey::survey(space, self.subject.has_coins, &self.budget);
        self.tally.states += survey.states;
        self.tally.transitions += survey.transitions;
        survey.suspect
    }

    fn note(&mut self, law: Law) {
        self.tally.broken_laws.insert(law);
        self.budget.gauges.has_lost_reductions.store(true, Ordering::Relaxed);
    }
}
