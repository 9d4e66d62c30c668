//! Numbers each different particle, so that a state of the swarm is a short list of numbers.

use rustc_hash::FxHashMap;

use crate::model::{Algorithm, Cell, Dir, Node, Orientation, Place};
use crate::world::Occupant;

/// A set of orientations, one bit each.
pub(super) type FrameSet = u16;

pub(super) fn members(set: FrameSet) -> impl Iterator<Item = Orientation> {
    Orientation::all().filter(move |&orientation| set >> u8::from(orientation) & 1 == 1)
}

pub(super) fn only(orientation: Orientation) -> FrameSet {
    1 << u8::from(orientation)
}

/// All there is to one particle.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Token<A: Algorithm> {
    pub(super) cell: Cell<A>,
    pub(super) place: Place,
    /// The frame that `cell` is written in.
    pub(super) orientation: Orientation,
    /// The orientations that it may really have.
    pub(super) frames: FrameSet,
    pub(super) crashed: bool,
}

/// A turn or mirror of the grid, and then a shift.
#[derive(Clone, Copy, Debug)]
pub(super) struct Isometry {
    pub(super) by: Orientation,
    pub(super) shift: Node,
}

impl Isometry {
    pub(super) fn apply(self, node: Node) -> Node {
        let turned = node.transformed(self.by);
        Node::new(turned.q + self.shift.q, turned.r + self.shift.r)
    }
}

/// `cell` with every direction `d` renamed to `by.apply(d)`.
pub(super) fn reframed<A: Algorithm>(cell: Cell<A>, by: Orientation) -> Cell<A> {
    let state = A::REFRAME.map_or(cell.state, |reframe| reframe(cell.state, by));
    Cell { state, mail: Dir::ALL.map(|dir| cell.mail[by.inverse().apply(dir).index()]) }
}

const UNKNOWN: u32 = u32::MAX;

pub(super) struct Tokens<A: Algorithm> {
    numbers: FxHashMap<Token<A>, u32>,
    tokens: Vec<Token<A>>,
    occupants: Vec<Occupant<A>>,
    /// The symmetries of the start but the identity, each with the image of every token.
    symmetries: Vec<(Isometry, Vec<u32>)>,
    image: Vec<u32>,
    least: Vec<u32>,
}

impl<A: Algorithm> Tokens<A> {
    pub(super) fn new(symmetries: Vec<Isometry>) -> Self {
        let symmetries = symmetries.into_iter().map(|isometry| (isometry, Vec::new())).collect();
        Self {
            numbers: FxHashMap::default(),
            tokens: Vec::new(),
            occupants: Vec::new(),
            symmetries,
            image: Vec::new(),
            least: Vec::new(),
        }
    }

    pub(super) fn number(&mut self, token: Token<A>) -> u32 {
        *self.numbers.entry(token).or_insert_with(|| {
            let Token { place, orientation, crashed, cell, .. } = token;
            self.tokens.push(token);
            self.occupants.push(Occupant { place, orientation, crashed, face: cell.face() });
            self.symmetries.iter_mut().for_each(|(_, images)| images.push(UNKNOWN));
            self.tokens.len() as u32 - 1
        })
    }

    pub(super) fn token(&self, number: u32) -> &Token<A> {
        &self.tokens[number as usize]
    }

    pub(super) fn occupant(&self, number: u32) -> &Occupant<A> {
        &self.occupants[number as usize]
    }

    pub(super) fn bytes(&self) -> usize {
        self.tokens.capacity() * (3 * size_of::<Token<A>>() + size_of::<Occupant<A>>())
    }

    /// Rewrites `swarm` as the one list shared by all its renumberings and symmetric images.
    pub(super) fn canonicalise(&mut self, swarm: &mut [u32]) {
        swarm.sort_unstable();
        self.least.clear();
        self.least.extend_from_slice(swarm);
        for symmetry in 0..self.symmetries.len() {
            self.image.clear();
            for &number in &*swarm {
                let image = self.image_of(number, symmetry);
                self.image.push(image);
            }
            self.image.sort_unstable();
            if self.image < self.least {
                std::mem::swap(&mut self.image, &mut self.least);
            }
        }
        swarm.copy_from_slice(&self.least);
    }

    #[inline]
    fn image_of(&mut self, number: u32, symmetry: usize) -> u32 {
        let (isometry, images) = &self.symmetries[symmetry];
        if images[number as usize] != UNKNOWN {
            return images[number as usize];
        }
        let token = *self.token(number);
        let place = Place {
            tail: isometry.apply(token.place.tail),
            stretch: token.place.stretch.map(|dir| isometry.by.apply(dir)),
        };
        let image = self.number(Token { cell: reframed(token.cell, isometry.by), place, ..token });
        self.symmetries[symmetry].1[number as usize] = image;
        image
    }
}
