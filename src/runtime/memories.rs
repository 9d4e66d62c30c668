//! Copies of what particles hold, for recordings and for inspection. No decision reads them.

use rustc_hash::FxHashMap;
use serde::Serialize;
use serde_json::Value;

use crate::model::{Algorithm, Body, Cell, Dir, Face, Id, Node, Orientation};
use crate::trace::{Memory, Unread};

/// One particle, inside and out.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Inspection {
    /// Its head.
    pub head: Node,
    /// Its tail, which is its head while it is contracted.
    pub tail: Node,
    /// Its role; for a dead particle, its last.
    pub role: &'static str,
    /// Whether it is dead.
    pub crashed: bool,
    /// Its private frame.
    pub orientation: Orientation,
    /// Its state, as its task gave it. A dead particle has none.
    pub state: Option<Value>,
    /// Its port memories. A dead particle has none.
    pub mail: Vec<Unread>,
}

impl Inspection {
    pub(super) fn new<A: Algorithm>(
        body: Body,
        orientation: Orientation,
        held: Option<(A, &Face<A>)>,
    ) -> Self {
        Self {
            head: body.place.head(),
            tail: body.place.tail(),
            role: body.role,
            crashed: body.crashed,
            orientation,
            state: held.map(|(state, _)| describe(state)),
            mail: held.map_or_else(Vec::new, |(_, face)| unread(face)),
        }
    }
}

/// Numbers the states in the order in which they first occur.
pub(super) struct States<A: Algorithm> {
    numbers: FxHashMap<A, u32>,
    current: Vec<u32>,
    /// Descriptions of the states numbered since this was last emptied.
    pub(super) fresh: Vec<Value>,
}

impl<A: Algorithm> States<A> {
    pub(super) fn new(particles: usize) -> Self {
        let mut states =
            Self { numbers: FxHashMap::default(), current: vec![0; particles], fresh: Vec::new() };
        (0..particles as Id).for_each(|id| states.update(id, Cell::<A>::start(id).state));
        states
    }

    pub(super) fn update(&mut self, id: Id, state: A) {
        let next = self.numbers.len() as u32;
        self.current[id as usize] = *self.numbers.entry(state).or_insert_with(|| {
            self.fresh.push(describe(state));
            next
        });
    }

    pub(super) fn memory(&self, id: Id, face: &Face<A>) -> Memory {
        Memory { id, state: self.current[id as usize], mail: unread(face) }
    }

    pub(super) fn distinct(&self) -> usize {
        self.numbers.len()
    }
}

fn describe<A: Algorithm>(state: A) -> Value {
    serde_json::to_value(state).unwrap_or_else(|_| format!("{state:?}").into())
}

fn unread<A: Algorithm>(face: &Face<A>) -> Vec<Unread> {
    let mut all = Vec::new();
    for (port, mailbox) in Dir::ALL.into_iter().zip(&face.mail) {
        all.extend(mailbox.iter().map(|message| Unread {
            port,
            kind: A::kind(message).into(),
            text: format!("{message:?}"),
        }));
    }
    all
}
