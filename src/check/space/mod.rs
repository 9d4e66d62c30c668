//! The states of one search, and the rounds that lead from one to the next.

mod choices;
mod crashes;
mod deeds;
mod neighbours;
mod rounds;
mod tokens;

use rustc_hash::FxHashSet;

use super::budget::Shortfall;
use super::explore::{Explore, Frames, Halt, Judge, Rules, Spaces, Step, Visit};
use super::frames::{FrameSet, Isometry, members, only};
use super::laws::Law;
use super::sets::{Set, ids};
use crate::model::{Algorithm, Cell, Id, Node, Orientation, Place};
use crate::scenario::Plan;
use crate::world::{Outcome, World};
use choices::Memo;
use neighbours::Cleared;
use tokens::{Token, Tokens, in_grid_frame};

/// What the spaces of one check share.
pub(super) struct SpacesOf<A: Algorithm>(Cleared<A>);

impl<A: Algorithm> SpacesOf<A> {
    pub(super) fn new(shared_bytes: usize) -> Self {
        Self(Cleared::new(shared_bytes))
    }
}

impl<A: Algorithm> Spaces for SpacesOf<A> {
    fn open<'a>(
        &'a self,
        plan: &'a Plan,
        rules: Rules,
        frames: Frames<'a>,
        judge: Judge<'a>,
    ) -> Box<dyn Explore + 'a> {
        Box::new(Space::new(self, plan, rules, frames, judge))
    }
}

/// A state is a token for each particle and then, if any can crash, a word of their history.
pub(super) struct Space<'a, A: Algorithm> {
    plan: &'a Plan,
    rules: Rules,
    frames: Frames<'a>,
    judge: Judge<'a>,
    particles: usize,
    tokens: Tokens<A>,
    memo: Memo<'a, A>,
    world: World<A>,
    outcome: Outcome<A::Message>,
    /// The state that `world` is in between rounds.
    loaded: Vec<u32>,
    successor: Vec<u32>,
    horizon: u64,
    has_strayed: bool,
}

impl<'a, A: Algorithm> Space<'a, A> {
    pub(super) fn new(
        shared: &'a SpacesOf<A>,
        plan: &'a Plan,
        rules: Rules,
        frames: Frames<'a>,
        judge: Judge<'a>,
    ) -> Self {
        let particles = plan.particles();
        let are_frames_open = !matches!(frames, Frames::Fixed(_));
        let symmetries = match frames {
            Frames::Anonymous(possible) => Orientation::all()
                .skip(1)
                .filter_map(|by| Isometry::between(plan, plan, by))
                .filter(|isometry| isometry.frames(possible) == possible)
                .collect(),
            _ => Vec::new(),
        };
        let recoveries = u64::from(rules.waves + rules.crashes) + 1;
        Self {
            plan,
            rules,
            frames,
            judge,
            particles,
            tokens: Tokens::new(are_frames_open, symmetries),
            memo: Memo::new(are_frames_open.then_some(&shared.0)),
            world: World::new(Vec::new()),
            outcome: Outcome::default(),
            loaded: Vec::new(),
            successor: Vec::new(),
            horizon: rules.horizon.map_or(recoveries * (5 * particles as u64 + 20), u64::from),
            has_strayed: false,
        }
    }

    fn initial_tokens(&mut self, id: usize) -> Result<Vec<u32>, Law> {
        let start = &self.plan.start;
        let (orientation, frames) = match self.frames {
            Frames::Fixed(all) => (all[id], only(all[id])),
            Frames::Narrowing(set) | Frames::Free(set) | Frames::Anonymous(set) => {
                (Orientation::ALIGNED, set)
            }
        };
        let (cell, place) = (Cell::<A>::start(id as Id), Place::contracted(start.nodes[id]));
        let token = Token { cell, place, orientation, frames, crashed: false };
        if start.faulty[id] {
            return Ok(vec![self.tokens.number_dead(token)]);
        }
        if matches!(self.frames, Frames::Fixed(_)) {
            return Ok(vec![self.tokens.number(token)]);
        }
        let mut alike: Vec<(Cell<A>, FrameSet)> = Vec::new();
        for frame in members(frames) {
            let turned = in_grid_frame(cell, frame)?;
            match alike.iter_mut().find(|(known, _)| *known == turned) {
                Some((_, set)) => *set |= only(frame),
                None => alike.push((turned, only(frame))),
            }
        }
        let number = |(cell, narrowed)| {
            let frames =
                if matches!(self.frames, Frames::Narrowing(_)) { narrowed } else { frames };
            self.tokens.number(Token { cell, frames, ..token })
        };
        Ok(alike.into_iter().map(number).collect())
    }

    fn load(&mut self, state: &[u32]) {
        let changed =
            (0..).zip(state.iter().zip(&self.loaded)).filter(|(_, (new, old))| new != old);
        self.world.restore(changed.map(|(id, (&new, _))| (id, self.tokens.occupant(new))));
        self.loaded.copy_from_slice(&state[..self.particles]);
    }

    fn emit(&mut self, step: Step, visit: Visit<'_>) -> Result<(), Halt> {
        if matches!(self.frames, Frames::Anonymous(_)) {
            self.tokens.canonicalise(&mut self.successor[..self.particles]);
        }
        Ok(visit(&self.successor, step)?)
    }

    fn keeps_the_laws(&self) -> Result<(), Shortfall> {
        self.tokens.broken.map_or(Ok(()), |law| Err(Shortfall::Broken(law)))
    }
}

impl<A: Algorithm> Explore for Space<'_, A> {
    fn width(&self) -> usize {
        self.particles + usize::from(self.rules.waves + self.rules.crashes > 0)
    }

    fn bytes(&self) -> usize {
        self.tokens.bytes() + self.memo.bytes()
    }

    fn initial_states(&mut self) -> Result<Vec<Vec<u32>>, Shortfall> {
        let mut states = vec![Vec::new()];
        for id in 0..self.particles {
            let numbers = self.initial_tokens(id).map_err(Shortfall::Broken)?;
            states = states
                .iter()
                .flat_map(|state| numbers.iter().map(|&number| [&state[..], &[number]].concat()))
                .collect();
            if states.len() > 12 {
                return Err(Shortfall::Broken(Law::StartHasNoDirection));
            }
        }
        self.loaded = states[0].clone();
        self.world =
            World::new(self.loaded.iter().map(|&number| *self.tokens.occupant(number)).collect());
        for state in &mut states {
            if matches!(self.frames, Frames::Anonymous(_)) {
                self.tokens.canonicalise(state);
            }
            state.resize(self.width(), 0);
        }
        self.keeps_the_laws().map(|()| states)
    }

    fn expand(&mut self, state: &[u32], visit: Visit<'_>) -> Result<Set, Halt> {
        self.load(state);
        let origin = self.plan.start.nodes[0];
        let mut occupants = self.world.occupants().iter();
        if occupants.any(|occupant| occupant.place.tail.distance(origin) > self.horizon) {
            self.has_strayed = true;
            return Ok(0);
        }
        let expanded = self
            .play_rounds(state, visit)
            .and_then(|enabled| self.judge_and_crash(state, enabled == 0, visit).map(|()| enabled));
        self.keeps_the_laws()?;
        expanded
    }

    fn stayed_in_reach(&self) -> Result<(), Shortfall> {
        if self.has_strayed { Err(Shortfall::Strayed(self.horizon)) } else { Ok(()) }
    }

    fn orientations_in(&self, state: &[u32]) -> Vec<Orientation> {
        state[..self.particles]
            .iter()
            .map(|&number| members(self.tokens.token(number).frames).next().unwrap_or_default())
            .collect()
    }

    fn coins(&mut self, state: &[u32], step: Step) -> Result<Vec<(Id, Vec<u32>)>, Shortfall> {
        self.load(state);
        let (mut all, mut digits) = (Vec::new(), step.draws as usize);
        for id in ids(step.activated) {
            let choices = self.memo.choices(&self.world, &self.tokens, &self.loaded, id)?;
            let deeds = &choices[0].deeds;
            let coins = &deeds[digits % deeds.len()].coins;
            digits /= deeds.len();
            all.extend((!coins.is_empty()).then(|| (id, coins.clone())));
        }
        Ok(all)
    }

    fn stirred_nodes(&self) -> FxHashSet<Node> {
        self.tokens.stirred_nodes()
    }
}

#[cfg(test)]
impl<A: Algorithm> Space<'_, A> {
    /// What a state of a search with fixed orientations is called in this anonymous one.
    pub(super) fn adopt(&mut self, fixed: &Space<'_, A>, state: &[u32]) -> Vec<u32> {
        let Frames::Anonymous(frames) = self.frames else { panic!("{:?}", self.frames) };
        let adopt = |&number: &u32| {
            let token = *fixed.tokens.token(number);
            let cell = tokens::reframed(token.cell, token.orientation);
            let open = Token { cell, orientation: Orientation::ALIGNED, frames, ..token };
            if token.crashed { self.tokens.number_dead(open) } else { self.tokens.number(open) }
        };
        let mut adopted: Vec<u32> = state.iter().map(adopt).collect();
        self.tokens.canonicalise(&mut adopted);
        adopted
    }
}
