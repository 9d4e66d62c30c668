//! Every round that can follow a state, each played on the arbiter and then taken back.

use super::Space;
use super::choices::{Behaviour, Choices};
use super::crashes::History;
use super::deeds::Deed;
use super::tokens::Token;
use crate::check::explore::{Claim, Frames, Halt, Step, Visit};
use crate::check::request::Reduction;
use crate::check::sets::{self, Set, ids, next_combination};
use crate::model::{Algorithm, Cell, Id};

const SET_BITS: usize = Set::BITS as usize;

/// One state's expansion.
struct Expansion<'s, 'v, A: Algorithm> {
    state: &'s [u32],
    /// `None` for the dead.
    choices: Vec<Option<Choices<A>>>,
    /// For each particle, which of its behaviours and which of that one's deeds is being played.
    behaviours: [usize; SET_BITS],
    deeds: [usize; SET_BITS],
    visit: Visit<'v>,
}

fn behaviours_of<A: Algorithm>(choices: &[Option<Choices<A>>], id: usize) -> &[Behaviour<A>] {
    choices[id].as_deref().unwrap_or(&[])
}

impl<A: Algorithm> Expansion<'_, '_, A> {
    fn behaviour(&self, id: Id) -> &Behaviour<A> {
        &behaviours_of(&self.choices, id as usize)[self.behaviours[id as usize]]
    }

    fn deed(&self, id: Id) -> &Deed<A> {
        &self.behaviour(id).deeds[self.deeds[id as usize]]
    }

    /// Moves `step` on to the next draws, or else the next behaviours, if there are any.
    fn advance(&mut self, step: &mut Step) -> bool {
        let places = ids(step.activated).map(|id| id as usize);
        let of = |id| behaviours_of(&self.choices, id);
        let deeds = |id| of(id)[self.behaviours[id]].deeds.len();
        if A::ASSUMES.coins && next_combination(&mut self.deeds, places.clone(), deeds) {
            step.draws += 1;
            return true;
        }
        (step.behaviours, step.draws) = (step.behaviours + 1, 0);
        next_combination(&mut self.behaviours, places, |id| of(id).len())
    }
}

impl<A: Algorithm> Space<'_, A> {
    /// Visits the rounds from the loaded `state`, and gives the particles that can act in it.
    pub(super) fn play_rounds(&mut self, state: &[u32], visit: Visit<'_>) -> Result<Set, Halt> {
        let (mut choices, mut enabled) = (Vec::with_capacity(self.particles), 0);
        for (id, occupant) in (0..).zip(self.world.occupants()) {
            let own = (!occupant.crashed)
                .then(|| self.memo.choices(&self.world, &self.tokens, &self.loaded, id));
            choices.push(own.transpose()?);
            enabled |= Set::from(!behaviours_of(&choices, id as usize).is_empty()) << id;
        }
        let mut expansion =
            Expansion { state, choices, behaviours: [0; SET_BITS], deeds: [0; SET_BITS], visit };

        let are_all_linked = self.rules.reduction < Reduction::ConnectedGroups;
        let mut near = [if are_all_linked { enabled } else { 0 }; SET_BITS];
        for id in ids(enabled) {
            let disturbed = self.play_all(1 << id, &mut expansion)? & enabled;
            near[id as usize] |= disturbed;
            ids(disturbed).for_each(|other| near[other as usize] |= 1 << id);
        }
        // A round of two groups that do not disturb each other is just their two rounds in turn.
        if !self.rules.sequential {
            sets::connected(enabled, &near, &mut |activated| {
                self.play_all(activated, &mut expansion).map(drop)
            })?;
        }
        Ok(enabled)
    }

    /// Plays `activated` with every combination of behaviours, draws and winners. Gives whom a
    /// lone particle may disturb.
    fn play_all(
        &mut self,
        activated: Set,
        expansion: &mut Expansion<'_, '_, A>,
    ) -> Result<Set, Halt> {
        let (mut step, mut disturbed) = (Step { activated, ..Step::default() }, 0);
        loop {
            // For each conflict so far: the winner's index, and the number of rivals.
            let mut contests = Vec::new();
            loop {
                disturbed |= self.play(step, &mut contests, expansion)?;
                while contests.pop_if(|(winner, rivals)| *winner + 1 == *rivals).is_some() {}
                let Some((winner, _)) = contests.last_mut() else { break };
                *winner += 1;
            }
            if !expansion.advance(&mut step) {
                return Ok(disturbed);
            }
        }
    }

    fn play(
        &mut self,
        mut step: Step,
        contests: &mut Vec<(usize, usize)>,
        expansion: &mut Expansion<'_, '_, A>,
    ) -> Result<Set, Halt> {
        let activated = step.activated;
        let mut actions = Vec::with_capacity(activated.count_ones() as usize);
        let mut wrong = None;
        for id in ids(activated) {
            match &expansion.deed(id).result {
                Ok((_, action)) => actions.push((id, action)),
                Err(text) => wrong = Some(Claim::Panic { particle: id, message: text.clone() }),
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
            let breach = illegal.breach.to_string();
            wrong = Some(Claim::Illegal { particle: illegal.particle, breach });
        }

        let changed = self.outcome.touched().fold(activated, |set, id| set | 1 << id);
        self.note_successor(activated, changed, expansion);
        let is_alone = activated.is_power_of_two();
        let disturbed = if is_alone { self.disturbed_by(activated.trailing_zeros()) } else { 0 };
        self.world
            .restore(ids(changed).map(|id| (id, self.tokens.occupant(self.loaded[id as usize]))));

        match wrong {
            Some(claim) => {
                Err(Halt::Wrong { claim, step: Some(step), state: self.successor.clone() })
            }
            None => self.emit(step, expansion.visit).map(|()| disturbed),
        }
    }

    /// Whose view or port memories the round that `id` has just had to itself may have changed.
    #[inline]
    fn disturbed_by(&self, id: Id) -> Set {
        let mut disturbed = 0;
        let mut add = |other: Id| disturbed |= 1 << other;
        self.world.disturbed(&self.outcome, &mut add);
        // The world knows the signs of one orientation, and they may change under another alone.
        let guise = |swarm: &[u32]| self.tokens.guise(swarm[id as usize]);
        if guise(&self.successor) != guise(&self.loaded) {
            self.world.around(id, add);
        }
        disturbed
    }

    /// Writes down the state that the world is in after a round.
    #[inline]
    fn note_successor(&mut self, activated: Set, changed: Set, expansion: &Expansion<'_, '_, A>) {
        self.successor.clear();
        self.successor.extend_from_slice(expansion.state);
        if let Some(history) = self.successor.get_mut(self.particles) {
            *history = History::after_a_round(*history);
        }
        for id in ids(changed) {
            let (mut token, occupant) =
                (*self.tokens.token(self.loaded[id as usize]), self.world.occupant(id));
            if activated >> id & 1 == 1 {
                if let Ok((state, _)) = expansion.deed(id).result {
                    token.cell.state = state;
                }
                if matches!(self.frames, Frames::Narrowing(_)) {
                    token.frames = expansion.behaviour(id).frames;
                }
            }
            let cell = Cell { mail: occupant.face.mail, ..token.cell };
            self.successor[id as usize] =
                self.tokens.number(Token { cell, place: occupant.place, ..token });
        }
    }
}
