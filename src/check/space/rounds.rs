//! Every round that can follow a state, each played on the arbiter and then taken back.

use std::rc::Rc;

use super::subsets::{self, Set, ids};
use super::{Frames, Halt, Space, Step, Visit};
use crate::check::Shortfall;
use crate::check::choices::Choice;
use crate::check::tokens::Token;
use crate::model::{Algorithm, Cell, Id};

const SET_BITS: usize = Set::BITS as usize;

/// One state's expansion.
struct Expansion<'s, 'v, A: Algorithm> {
    state: &'s [u32],
    choices: Vec<Option<Rc<[Choice<A>]>>>,
    visit: Visit<'v>,
}

impl<A: Algorithm> Expansion<'_, '_, A> {
    fn of(&self, id: Id) -> &[Choice<A>] {
        self.choices[id as usize].as_deref().unwrap_or(&[])
    }
}

impl<A: Algorithm> Space<'_, A> {
    /// Visits the successors of `state`, and gives the particles that have something to do in it.
    pub(in crate::check) fn expand(
        &mut self,
        state: &[u32],
        visit: Visit<'_>,
    ) -> Result<Set, Halt> {
        self.load(state);
        if self
            .world
            .occupants()
            .iter()
            .any(|occupant| occupant.place.tail.distance(self.origin) > self.horizon)
        {
            self.has_strayed = true;
            return Ok(0);
        }
        let mut expansion = Expansion { state, choices: Vec::with_capacity(self.particles), visit };
        let mut enabled: Set = 0;
        for (id, &number) in (0..).zip(&self.loaded) {
            let token = self.tokens.token(number);
            let choices = (!token.crashed).then(|| {
                self.memo
                    .choices(&self.world, id, token)
                    .ok_or(Halt::Short(Shortfall::NotReframable))
            });
            expansion.choices.push(choices.transpose()?);
            enabled |= Set::from(!expansion.of(id).is_empty()) << id;
        }
        if enabled == 0 {
            return self.judge_rest(state, expansion.visit).map(|()| 0);
        }

        let mut near = [if self.rules.plain { enabled } else { 0 }; SET_BITS];
        for id in ids(enabled) {
            let disturbed = self.play_all(1 << id, &mut expansion)? & enabled;
            near[id as usize] |= disturbed;
            ids(disturbed).for_each(|other| near[other as usize] |= 1 << id);
        }
        // A round of two groups that do not disturb each other is just their two rounds in turn.
        if !self.rules.sequential {
            subsets::connected(enabled, &near, &mut |activated| {
                self.play_all(activated, &mut expansion).map(drop)
            })?;
        }
        Ok(enabled)
    }

    /// Plays `activated` with every combination of choices and winners. Gives whom a lone
    /// particle may disturb.
    fn play_all(
        &mut self,
        activated: Set,
        expansion: &mut Expansion<'_, '_, A>,
    ) -> Result<Set, Halt> {
        let mut picked = [0; SET_BITS];
        let mut disturbed: Set = 0;
        loop {
            // For each conflict so far: the winner's index, and the number of rivals.
            let mut contests = Vec::new();
            loop {
                disturbed |= self.play(activated, &picked, &mut contests, expansion)?;
                while contests.pop_if(|(winner, rivals)| *winner + 1 == *rivals).is_some() {}
                let Some((winner, _)) = contests.last_mut() else { break };
                *winner += 1;
            }
            let has_next = ids(activated).any(|id| {
                picked[id as usize] = (picked[id as usize] + 1) % expansion.of(id).len();
                picked[id as usize] != 0
            });
            if !has_next {
                return Ok(disturbed);
            }
        }
    }

    fn play(
        &mut self,
        activated: Set,
        picked: &[usize],
        contests: &mut Vec<(usize, usize)>,
        expansion: &mut Expansion<'_, '_, A>,
    ) -> Result<Set, Halt> {
        let mut step = Step { activated, ..Step::default() };
        let choice = |id: Id| &expansion.of(id)[picked[id as usize]];
        let mut actions = Vec::with_capacity(activated.count_ones() as usize);
        let mut wrong = None;
        for id in ids(activated) {
            match &choice(id).deed {
                Ok((_, action)) => actions.push((id, action)),
                Err(message) => {
                    wrong = Some(format!("the rules of particle {id} can panic: {message}"))
                }
            }
        }
        let mut settled = 0;
        let pick = |rivals: &[Id]| {
            if settled == contests.len() {
                contests.push((0, rivals.len()));
            }
            let (winner, _) = contests[settled];
            settled += 1;
            step.winners |= 1 << rivals[winner];
            winner
        };
        if let Err(illegal) = self.world.settle(&mut actions, pick, &mut self.outcome) {
            wrong = Some(format!(
                "particle {} can act illegally: {}",
                illegal.particle, illegal.breach
            ));
        }

        let mut disturbed: Set = 0;
        if activated.is_power_of_two() {
            self.world.disturbed(&self.outcome, |id| disturbed |= 1 << id);
        }
        let changed = self.outcome.touched().fold(activated, |set, id| set | 1 << id);
        self.successor.clear();
        self.successor.extend_from_slice(expansion.state);
        for id in ids(changed) {
            let (mut token, occupant) =
                (*self.tokens.token(self.loaded[id as usize]), self.world.occupant(id));
            if activated >> id & 1 == 1 {
                let Choice { frames, deed } = choice(id);
                token.cell.state = deed.as_ref().map_or(token.cell.state, |(state, _)| *state);
                token.frames = if self.frames == Frames::Free { token.frames } else { *frames };
            }
            let cell = Cell { mail: occupant.face.mail, ..token.cell };
            self.successor[id as usize] =
                self.tokens.number(Token { cell, place: occupant.place, ..token });
        }
        self.world
            .restore(ids(changed).map(|id| (id, self.tokens.occupant(self.loaded[id as usize]))));

        match wrong {
            Some(claim) => {
                Err(Halt::Wrong { claim, step: Some(step), state: self.successor.clone() })
            }
            None => self.emit(step, expansion.visit).map(|()| disturbed),
        }
    }

    /// Holds a state at rest against the goal, and visits every wave of crashes that may follow.
    fn judge_rest(&mut self, state: &[u32], visit: Visit<'_>) -> Result<(), Halt> {
        let waves = state.get(self.particles).copied().unwrap_or(0);
        let swarm = self.world.observe(waves > 0);
        if let Err(missed) = A::goal(&swarm).0 {
            let claim = format!("the swarm can come to rest without its goal: {missed}");
            return Err(Halt::Wrong { claim, step: None, state: state.to_vec() });
        }
        let Some(least) = A::ASSUMES.survivors.filter(|_| waves < self.rules.waves) else {
            return Ok(());
        };
        let correct = swarm.correct().fold(0, |set: Set, body| set | 1 << body.id);
        for victims in (1..=correct).filter(|victims| victims & !correct == 0) {
            if !swarm.clone().each_group_kept(least, &ids(victims).collect::<Vec<_>>()) {
                continue;
            }
            self.successor = state.to_vec();
            self.successor[self.particles] += 1;
            for id in ids(victims) {
                let token = *self.tokens.token(state[id as usize]);
                self.successor[id as usize] = self.tokens.number(Token { crashed: true, ..token });
            }
            self.emit(Step { victims, ..Step::default() }, visit)?;
        }
        Ok(())
    }
}
