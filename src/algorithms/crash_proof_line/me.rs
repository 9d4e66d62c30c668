//! One turn, in the words of these rules.

use serde::{Deserialize, Serialize};

use super::margins::Margins;
use super::state::State;
use crate::model::{Algorithm, Dir, End, Neighbour, Turn};

/// The only message: a runner tells a post to take its place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Release;

/// These rules with some margins. Tests check a copy whose margins are small.
pub(super) trait Rules: Algorithm<Sign = State, Message = Release> {
    const MARGINS: Margins;
}

/// While the particle is expanded, it looks from its head.
pub(super) struct Me<'t, 'v, A: Rules>(pub(super) &'t mut Turn<'v, A>);

impl<'v, A: Rules> Me<'_, 'v, A> {
    pub(super) fn margins(&self) -> &'static Margins {
        const { &A::MARGINS }
    }

    /// The state of the living particle in `dir`, in this particle's directions.
    pub(super) fn neighbour(&self, dir: Dir) -> Option<State> {
        read(self.0.look(dir))
    }

    pub(super) fn neighbours(&self) -> impl Iterator<Item = (Dir, State)> + use<'v, A> {
        let ring = Dir::ALL.map(|dir| (dir, self.0.look(dir)));
        ring.into_iter().filter_map(|(dir, near)| Some((dir, read(near)?)))
    }

    pub(super) fn is_empty(&self, dir: Dir) -> bool {
        self.0.look(dir).is_empty()
    }

    pub(super) fn is_dead(&self, dir: Dir) -> bool {
        self.0.look(dir).is_faulty()
    }

    /// Whether a landmark lies in `dir`: a dead or a settled particle.
    pub(super) fn is_body(&self, dir: Dir) -> bool {
        self.is_dead(dir) || self.0.look(dir).sign().is_some_and(State::is_settled)
    }

    /// Whether a living particle holds the node in `dir` and no other.
    pub(super) fn is_contracted(&self, dir: Dir) -> bool {
        self.0.look(dir).peer().is_some_and(|peer| peer.is_contracted())
    }

    /// From the row: whether the dead hold both nodes of the lane on which walkers go `ahead`.
    pub(super) fn is_walled(&self, ahead: Dir) -> bool {
        self.is_dead(ahead.turned(1)) && self.is_dead(ahead.turned(2))
    }

    /// The direction of the step that is half done.
    pub(super) fn step_under_way(&self) -> Option<Dir> {
        self.0.head_dir()
    }

    pub(super) fn begin_step(&mut self, dir: Dir) {
        self.0.expand(dir);
    }

    pub(super) fn end_step(&mut self) {
        self.0.contract_to(End::Head);
    }

    pub(super) fn release(&mut self, dir: Dir) {
        self.0.send(dir, Release);
    }

    pub(super) fn is_being_released(&self, dir: Dir) -> bool {
        self.0.look(dir).peer().is_some_and(|peer| !peer.mail.is_empty())
    }

    /// Empties the port memories, and says whether there was a release in them.
    pub(super) fn take_release(&mut self) -> bool {
        Dir::ALL.into_iter().fold(false, |any, dir| self.0.take(dir, Release) | any)
    }

    pub(super) fn flip(&mut self) -> bool {
        self.0.flip()
    }

    pub(super) fn below(&mut self, bound: u16) -> u16 {
        self.0.below(bound.into()) as u16
    }
}

fn read<A: Rules>(near: &Neighbour<A>) -> Option<State> {
    near.peer().map(|peer| peer.sign.renamed(|dir| peer.translate(dir)))
}
