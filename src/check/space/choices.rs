//! What one particle can do if it is activated: a behaviour for each way that its orientations differ.

use std::collections::hash_map::Entry;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::deeds::{Deed, deeds};
use super::neighbours::{Cleared, Edge, Surroundings, edges};
use super::tokens::{Token, Tokens};
use crate::check::budget::Shortfall;
use crate::check::frames::{FrameSet, members, only};
use crate::check::laws::Law;
use crate::model::{Algorithm, Cell, Id, Orientation, View};
use crate::world::World;

pub(super) struct Behaviour<A: Algorithm> {
    /// The orientations under which the particle behaves so.
    pub(super) frames: FrameSet,
    /// What its draws can make of the turn, each once, in the token's frame.
    pub(super) deeds: Vec<Deed<A>>,
}

/// Empty for an idle particle.
pub(super) type Choices<A> = Rc<[Behaviour<A>]>;

/// All that a particle's choices depend on.
#[derive(PartialEq, Eq, Hash)]
struct Situation<A: Algorithm> {
    cell: Cell<A>,
    frames: FrameSet,
    orientation: Orientation,
    view: View<A>,
    /// For each neighbour whose looks depend on its orientation: a bit for each edge, and its guise.
    guises: Vec<(u16, u32)>,
}

/// Few different situations occur, so the rules run once for each.
pub(super) struct Memo<'a, A: Algorithm> {
    known: FxHashMap<Situation<A>, Choices<A>>,
    deed_count: usize,
    /// `None` if orientations are fixed.
    cleared: Option<&'a Cleared<A>>,
}

impl<'a, A: Algorithm> Memo<'a, A> {
    pub(super) fn new(cleared: Option<&'a Cleared<A>>) -> Self {
        Self { known: FxHashMap::default(), deed_count: 0, cleared }
    }

    pub(super) fn bytes(&self) -> usize {
        self.known.capacity() * (size_of::<Situation<A>>() + size_of::<Behaviour<A>>())
            + self.deed_count * size_of::<Deed<A>>()
    }

    /// `swarm` is the token numbers of the particles in `world`.
    pub(super) fn choices(
        &mut self,
        world: &World<A>,
        tokens: &Tokens<A>,
        swarm: &[u32],
        id: Id,
    ) -> Result<Choices<A>, Shortfall> {
        let token = tokens.token(swarm[id as usize]);
        let guise = |edge: &Edge| tokens.guise(swarm[edge.other as usize]);
        let mut varying = Vec::new();
        if tokens.has_guises() {
            varying.extend(edges(world, id).filter(|edge| guise(edge).is_some()));
            varying.sort_by_key(|edge| edge.other);
        }
        let neighbours = || varying.chunk_by(|a, b| a.other == b.other);
        let mut guises: Vec<_> = neighbours()
            .filter_map(|edges| Some((edges.iter().map(Edge::bit).sum(), guise(&edges[0])?)))
            .collect();
        guises.sort_unstable();

        let Token { cell, frames, orientation, .. } = *token;
        let situation = Situation { cell, frames, orientation, view: world.view(id), guises };
        let slot = match self.known.entry(situation) {
            Entry::Occupied(known) => return Ok(Rc::clone(known.get())),
            Entry::Vacant(slot) => slot,
        };
        let behaviours = match self.cleared {
            None => behaviours([(frames, deeds(cell, &slot.key().view)?)]),
            Some(cleared) => {
                let token_of = |other: Id| tokens.token(swarm[other as usize]);
                let surroundings = Surroundings::new(neighbours(), token_of);
                under_each_frame(token, |frame| {
                    let view = world.view_as(id, frame);
                    surroundings.deeds(token.private(frame), view, frame, cleared)
                })?
            }
        };
        self.deed_count += behaviours.iter().map(|each| each.deeds.len()).sum::<usize>();
        Ok(Rc::clone(slot.insert(behaviours.into())))
    }
}

#[cold]
fn under_each_frame<A: Algorithm>(
    token: &Token<A>,
    private_deeds: impl Fn(Orientation) -> Result<Vec<Deed<A>>, Shortfall>,
) -> Result<Vec<Behaviour<A>>, Shortfall> {
    let mut all = Vec::new();
    for frame in members(token.frames) {
        let mut deeds = private_deeds(frame)?;
        deeds
            .iter_mut()
            .try_for_each(|deed| deed.turn_to_grid(frame))
            .map_err(Shortfall::Broken)?;
        all.push((only(frame), deeds));
    }
    // Otherwise a real state at rest could hide behind another orientation's move.
    if all.iter().any(|(_, deeds)| deeds.is_empty() != all[0].1.is_empty()) {
        return Err(Shortfall::Broken(Law::IdlenessHasNoFrame));
    }
    Ok(behaviours(all))
}

/// Joins the orientations that have the same set of deeds.
fn behaviours<A: Algorithm>(
    all: impl IntoIterator<Item = (FrameSet, Vec<Deed<A>>)>,
) -> Vec<Behaviour<A>> {
    let mut joined: Vec<Behaviour<A>> = Vec::new();
    for (frames, repeating) in all {
        let mut deeds = Vec::with_capacity(1);
        for deed in repeating {
            if !deed.is_among(&deeds) {
                deeds.push(deed);
            }
        }
        let is_same = |known: &&mut Behaviour<A>| {
            known.deeds.len() == deeds.len() && deeds.iter().all(|deed| deed.is_among(&known.deeds))
        };
        match joined.iter_mut().find(is_same) {
            Some(same) => same.frames |= frames,
            None if deeds.is_empty() => {}
            None => joined.push(Behaviour { frames, deeds }),
        }
    }
    joined
}
