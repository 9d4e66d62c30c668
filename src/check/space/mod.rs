//! The states of one search, and the rounds that lead from one to the next.

mod rounds;
mod subsets;

use super::Shortfall;
use super::choices::Memo;
use super::starts::{Configuration, Rules, orientations};
use super::tokens::{FrameSet, Isometry, Token, Tokens, members, only, reframed};
use crate::model::{Algorithm, Cell, Id, Node, Orientation, Place};
use crate::scenario::Plan;
use crate::world::{Outcome, World};

pub(super) use subsets::{Set, ids};

/// How a search treats orientations.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Frames {
    /// Each particle has the one that the configuration gives it.
    Fixed,
    /// Each may take any at every activation. That covers all real runs, and makes particles
    /// interchangeable and the start's symmetries usable.
    Free,
    /// Each may have any that agrees with what it has done so far. That is exactly the real runs.
    Narrowing,
}

/// What happens in one step of a run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Step {
    pub(super) activated: Set,
    pub(super) winners: Set,
    /// A wave of crashes is a step of its own.
    pub(super) victims: Set,
}

/// Why the successors of a state were not all visited.
pub(super) enum Halt {
    /// `step`, taken by particles with the orientations in `state`, or `state` itself, is wrong.
    Wrong {
        claim: String,
        step: Option<Step>,
        state: Vec<u32>,
    },
    Short(Shortfall),
}

/// Gets each successor, with the step that leads to it.
pub(super) type Visit<'a> = &'a mut dyn FnMut(&[u32], Step) -> Result<(), Shortfall>;

/// A state is a token for each particle and then, if there can be any, the number of waves so far.
pub(super) struct Space<'a, A: Algorithm> {
    pub(super) configuration: &'a Configuration<'a>,
    frames: Frames,
    rules: Rules,
    particles: usize,
    tokens: Tokens<A>,
    memo: Memo<A>,
    world: World<A>,
    outcome: Outcome<A::Message>,
    /// The state that `world` is in between rounds.
    loaded: Vec<u32>,
    successor: Vec<u32>,
    origin: Node,
    horizon: u64,
    /// Whether a state beyond the horizon was left unexplored.
    pub(super) has_strayed: bool,
}

impl<'a, A: Algorithm> Space<'a, A> {
    pub(super) fn new(configuration: &'a Configuration<'a>, frames: Frames) -> Self {
        let (plan, rules) = (configuration.plan, configuration.rules);
        let particles = plan.particles();
        Self {
            configuration,
            frames,
            rules,
            particles,
            tokens: Tokens::new(if frames == Frames::Free { symmetries(plan) } else { Vec::new() }),
            memo: Memo::new(),
            world: World::new(Vec::new()),
            outcome: Outcome::default(),
            loaded: Vec::new(),
            successor: Vec::new(),
            origin: plan.start.nodes[0],
            horizon: (u64::from(rules.waves) + 1) * (5 * particles as u64 + 20),
            has_strayed: false,
        }
    }

    pub(super) fn width(&self) -> usize {
        self.particles + usize::from(self.rules.waves > 0)
    }

    pub(super) fn bytes(&self) -> usize {
        self.tokens.bytes() + self.memo.bytes()
    }

    /// More than one if a starting state holds a direction and orientations are open.
    pub(super) fn initial_states(&mut self) -> Result<Vec<Vec<u32>>, Shortfall> {
        let mut states = vec![Vec::new()];
        for id in 0..self.particles {
            let numbers = self.initial_tokens(id);
            states = states
                .iter()
                .flat_map(|state| numbers.iter().map(|&number| [&state[..], &[number]].concat()))
                .collect();
            if states.len() > 12 {
                return Err(Shortfall::NotReframable);
            }
        }
        self.loaded = states[0].clone();
        self.world =
            World::new(self.loaded.iter().map(|&number| *self.tokens.occupant(number)).collect());
        for state in &mut states {
            if self.frames == Frames::Free {
                self.tokens.canonicalise(state);
            }
            state.resize(self.width(), 0);
        }
        Ok(states)
    }

    fn initial_tokens(&mut self, id: usize) -> Vec<u32> {
        let start = &self.configuration.plan.start;
        let (cell, place, crashed) =
            (Cell::<A>::start(id as Id), Place::contracted(start.nodes[id]), start.faulty[id]);
        if let Some(fixed) = &self.configuration.orientations {
            return vec![self.tokens.number(Token {
                cell,
                place,
                crashed,
                orientation: fixed[id],
                frames: only(fixed[id]),
            })];
        }
        let all = || orientations(A::ASSUMES);
        let token = |frame| {
            let alike = all().filter(|&other| {
                self.frames == Frames::Free || reframed(cell, other) == reframed(cell, frame)
            });
            Token {
                cell: reframed(cell, frame),
                place,
                crashed,
                orientation: Orientation::ALIGNED,
                frames: alike.map(only).sum::<FrameSet>(),
            }
        };
        let tokens: Vec<Token<A>> = all().map(token).collect();
        let mut numbers: Vec<u32> =
            tokens.into_iter().map(|token| self.tokens.number(token)).collect();
        numbers.sort_unstable();
        numbers.dedup();
        numbers
    }

    /// Orientations under which the run that led to `state` really happens.
    pub(super) fn orientations_in(&self, state: &[u32]) -> Vec<Orientation> {
        state[..self.particles]
            .iter()
            .map(|&number| members(self.tokens.token(number).frames).next().unwrap_or_default())
            .collect()
    }

    fn load(&mut self, state: &[u32]) {
        let changed =
            (0..).zip(state.iter().zip(&self.loaded)).filter(|(_, (new, old))| new != old);
        self.world.restore(changed.map(|(id, (&new, _))| (id, self.tokens.occupant(new))));
        self.loaded.copy_from_slice(&state[..self.particles]);
    }

    fn emit(&mut self, step: Step, visit: Visit<'_>) -> Result<(), Halt> {
        if self.frames == Frames::Free {
            self.tokens.canonicalise(&mut self.successor[..self.particles]);
        }
        visit(&self.successor, step).map_err(Halt::Short)
    }
}

/// The isometries, other than the identity, that map the start to itself.
fn symmetries(plan: &Plan) -> Vec<Isometry> {
    let assumes = plan.profile.assumes;
    let image = |isometry: Isometry| {
        let marked = |id: usize| {
            (isometry.apply(plan.start.nodes[id]), plan.start.faulty[id], assumes.seed && id == 0)
        };
        let mut all: Vec<_> = (0..plan.particles()).map(marked).collect();
        all.sort_unstable();
        all
    };
    let about_origin = |by| image(Isometry { by, shift: Node::default() });
    let start = about_origin(Orientation::ALIGNED);
    let aligning = |by| {
        let (least, wanted) = (about_origin(by)[0].0, start[0].0);
        Isometry { by, shift: Node::new(wanted.q - least.q, wanted.r - least.r) }
    };
    orientations(assumes)
        .skip(1)
        .map(aligning)
        .filter(|&isometry| image(isometry) == start)
        .collect()
}

#[cfg(test)]
impl<A: Algorithm> Space<'_, A> {
    /// What a state of a search with fixed orientations is called in this one, with free frames.
    pub(super) fn adopt(&mut self, fixed: &Space<'_, A>, state: &[u32]) -> Vec<u32> {
        let frames = orientations(A::ASSUMES).map(only).sum();
        let adopt = |&number: &u32| {
            let token = *fixed.tokens.token(number);
            self.tokens.number(Token {
                cell: reframed(token.cell, token.orientation),
                orientation: Orientation::ALIGNED,
                frames,
                ..token
            })
        };
        let mut adopted: Vec<u32> = state.iter().map(adopt).collect();
        self.tokens.canonicalise(&mut adopted);
        adopted
    }
}
