//! Numbers each different particle, so that a state of the swarm is a short list of numbers.
//!
//! Where orientations are open, a token's state is written in the grid's directions. It stands
//! for a real particle of orientation `f` in the state that [`Token::private`] gives for `f`.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::check::frames::{FrameSet, Isometry, members};
use crate::check::laws::Law;
use crate::model::{Algorithm, Cell, Dir, Mailbox, Node, Orientation, Place};
use crate::world::Occupant;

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

impl<A: Algorithm> Token<A> {
    /// Its memory as a particle with orientation `frame` holds it.
    pub(super) fn private(&self, frame: Orientation) -> Cell<A> {
        reframed(self.cell, frame.inverse())
    }

    /// What the world would know of it if it had orientation `frame`.
    pub(super) fn occupant_as(&self, frame: Orientation) -> Occupant<A> {
        let face = self.private(frame).face();
        Occupant { place: self.place, orientation: frame, crashed: self.crashed, face }
    }
}

/// `cell` with every direction `d` renamed to `by.apply(d)`.
pub(super) fn reframed<A: Algorithm>(cell: Cell<A>, by: Orientation) -> Cell<A> {
    let state = A::REFRAME.map_or(cell.state, |reframe| reframe(cell.state, by));
    Cell { state, mail: Dir::ALL.map(|dir| cell.mail[by.inverse().apply(dir).index()]) }
}

/// The private `cell` of a particle with orientation `frame`, in the grid's directions.
pub(super) fn in_grid_frame<A: Algorithm>(
    cell: Cell<A>,
    frame: Orientation,
) -> Result<Cell<A>, Law> {
    let turned = reframed(cell, frame);
    if reframed(turned, frame.inverse()) == cell { Ok(turned) } else { Err(Law::ReframeIsUndone) }
}

const UNKNOWN: u32 = u32::MAX;

/// What a particle shows in each grid direction, under each orientation that it may have.
type Guise<A> = Vec<(Orientation, [<A as Algorithm>::Sign; 6])>;

pub(super) struct Tokens<A: Algorithm> {
    are_frames_open: bool,
    numbers: FxHashMap<Token<A>, u32>,
    tokens: Vec<Token<A>>,
    occupants: Vec<Occupant<A>>,
    /// For each token whose looks depend on its orientation, a number for those looks.
    guises: Vec<Option<u32>>,
    guise_numbers: FxHashMap<Guise<A>, u32>,
    /// A dead particle is just a place and a role, so one state stands for all of a role.
    remains: FxHashMap<&'static str, A>,
    /// The symmetries of the start but the identity, each with the image of every token.
    symmetries: Vec<(Isometry, Vec<u32>)>,
    image: Vec<u32>,
    least: Vec<u32>,
    pub(super) broken: Option<Law>,
}

impl<A: Algorithm> Tokens<A> {
    pub(super) fn new(are_frames_open: bool, symmetries: Vec<Isometry>) -> Self {
        Self {
            are_frames_open,
            numbers: FxHashMap::default(),
            tokens: Vec::new(),
            occupants: Vec::new(),
            guises: Vec::new(),
            guise_numbers: FxHashMap::default(),
            remains: FxHashMap::default(),
            symmetries: symmetries.into_iter().map(|isometry| (isometry, Vec::new())).collect(),
            image: Vec::new(),
            least: Vec::new(),
            broken: None,
        }
    }

    #[inline]
    pub(super) fn number(&mut self, token: Token<A>) -> u32 {
        match self.numbers.get(&token) {
            Some(&number) => number,
            None => self.add(token),
        }
    }

    pub(super) fn number_dead(&mut self, token: Token<A>) -> u32 {
        let state = *self.remains.entry(token.cell.state.role()).or_insert(token.cell.state);
        let cell = Cell { state, mail: [Mailbox::EMPTY; 6] };
        self.number(Token { cell, crashed: true, ..token })
    }

    #[cold]
    fn add(&mut self, token: Token<A>) -> u32 {
        let Token { place, orientation, crashed, cell, .. } = token;
        let occupant = Occupant { place, orientation, crashed, face: cell.face() };
        let guise =
            if self.are_frames_open && !crashed { self.guise_of(&token, &occupant) } else { None };
        let number = self.tokens.len() as u32;
        self.numbers.insert(token, number);
        self.tokens.push(token);
        self.occupants.push(occupant);
        self.guises.push(guise);
        self.symmetries.iter_mut().for_each(|(_, images)| images.push(UNKNOWN));
        number
    }

    fn guise_of(&mut self, token: &Token<A>, in_grid_frame: &Occupant<A>) -> Option<u32> {
        let mut guise = Guise::<A>::new();
        for frame in members(token.frames) {
            let face = token.private(frame).face();
            if face.role != in_grid_frame.face.role {
                self.broken = Some(Law::RoleHasNoFrame);
            }
            guise.push((frame, Dir::ALL.map(|dir| face.signs[frame.inverse().apply(dir).index()])));
        }
        // `translate` gives a neighbour's orientation away, whatever its signs are.
        let varies = A::ASSUMES.common_chirality
            || guise.iter().any(|(_, signs)| *signs != in_grid_frame.face.signs);
        let next = self.guise_numbers.len() as u32;
        varies.then(|| *self.guise_numbers.entry(guise).or_insert(next))
    }

    pub(super) fn token(&self, number: u32) -> &Token<A> {
        &self.tokens[number as usize]
    }

    pub(super) fn occupant(&self, number: u32) -> &Occupant<A> {
        &self.occupants[number as usize]
    }

    pub(super) fn guise(&self, number: u32) -> Option<u32> {
        self.guises[number as usize]
    }

    pub(super) fn has_guises(&self) -> bool {
        !self.guise_numbers.is_empty()
    }

    /// The nodes that a particle has expanded from. Every other node keeps its first holder.
    pub(super) fn stirred_nodes(&self) -> FxHashSet<Node> {
        let places = self.tokens.iter().map(|token| token.place);
        places.filter(|place| place.is_expanded()).map(Place::tail).collect()
    }

    pub(super) fn bytes(&self) -> usize {
        self.tokens.capacity() * (3 * size_of::<Token<A>>() + size_of::<Occupant<A>>())
            + self.guise_numbers.len() * 12 * size_of::<(Orientation, [A::Sign; 6])>()
    }

    /// Rewrites `swarm` as the one list shared by all its renumberings and symmetric images.
    pub(super) fn canonicalise(&mut self, swarm: &mut [u32]) {
        swarm.sort_unstable();
        self.least.clear();
        self.least.extend_from_slice(swarm);
        for symmetry in 0..self.symmetries.len() {
            self.image.clear();
            for &number in &*swarm {
                let known = self.symmetries[symmetry].1[number as usize];
                let image = if known == UNKNOWN { self.add_image(number, symmetry) } else { known };
                self.image.push(image);
            }
            self.image.sort_unstable();
            if self.image < self.least {
                std::mem::swap(&mut self.image, &mut self.least);
            }
        }
        swarm.copy_from_slice(&self.least);
    }

    /// Turning the world turns a particle's orientation, and leaves its private state alone.
    #[cold]
    fn add_image(&mut self, number: u32, symmetry: usize) -> u32 {
        let (isometry, token) = (self.symmetries[symmetry].0, *self.token(number));
        let mut image = Token { place: isometry.place(token.place), ..token };
        if !token.crashed {
            image.cell = reframed(token.cell, isometry.by);
            let agrees =
                |frame: Orientation| image.private(frame.then(isometry.by)) == token.private(frame);
            if !members(token.frames).all(agrees) {
                self.broken = Some(Law::ReframeIsUndone);
            }
        }
        let image = self.number(image);
        self.symmetries[symmetry].1[number as usize] = image;
        image
    }
}
