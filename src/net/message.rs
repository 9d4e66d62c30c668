//! What a broker and an admitted worker say to each other.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::fidelity::{self, Fidelity};
use super::packing::{MAX_ENTRIES, Packed, Packer, Unpacker};
use super::wire::{self, WireError};
use crate::model::{Action, Algorithm, Face, Id, Misuse, Move, View, Write};
use crate::runtime::{Activation, Answer, Call, Order, Reply};
use crate::trace::Cause;
use crate::world::Delivery;

/// A panic's message is cut to this, so that a frame full of them still fits.
const PANIC_BYTES: usize = 2048;

/// `B` is a [`Batch`]. The other messages can be sent without knowing the algorithm.
#[derive(Debug, Serialize, Deserialize)]
pub(super) enum ToWorker<B = ()> {
    Start { index: usize, share: Range<Id> },
    Batch(B),
    Over,
    Dismissed(String),
}

/// Whom to kill, and whom to activate. It gets one [`PackedResults`].
#[derive(Debug, Serialize, Deserialize)]
#[serde(bound = "")]
pub(super) struct Batch<A: Algorithm> {
    pub(super) order: Order,
    pub(super) kills: Vec<Id>,
    pub(super) activations: Packed<View<A>, (u64, Delivery<A::Message>)>,
}

impl<A: Algorithm> Batch<A> {
    pub(super) fn pack(
        order: Order,
        kills: &[Id],
        activations: &[Activation<A>],
        views: &mut Packer<View<A>>,
    ) -> Self {
        let mut packed = views.begin(activations.len());
        for Activation { id, view, mail } in activations {
            views.add(&mut packed, *id, view, mail.clone());
        }
        Self { order, kills: kills.to_vec(), activations: packed }
    }

    pub(super) fn unpack(self, views: &mut Unpacker<View<A>>) -> Result<Call<A>, WireError> {
        let Self { order, kills, activations } = self;
        let activations =
            views.unpack(activations, |id, &view, mail| Activation { id, view, mail });
        Ok(Call { order, kills, activations: activations?, coins: Vec::new() })
    }
}

/// The most kills or activations in one frame.
pub(super) fn batch_size<A: Algorithm>() -> usize {
    let generous_bytes = 8 * (size_of::<Activation<A>>() + size_of::<Answer<A>>());
    (wire::RUN_FRAME / generous_bytes).clamp(1, MAX_ENTRIES)
}

/// Both lists ascend by id. It names no cause of death, so a worker has none to forge.
pub(super) struct Results<A: Algorithm> {
    pub(super) answers: Vec<Answer<A>>,
    pub(super) panics: Vec<(Id, String)>,
}

impl<A: Algorithm> From<Reply<A>> for Results<A> {
    fn from(Reply { mut answers, ended }: Reply<A>) -> Self {
        let mut panics = Vec::new();
        for crash in ended.iter().filter(|crash| crash.cause == Cause::Panic) {
            let message = &crash.detail[..crash.detail.floor_char_boundary(PANIC_BYTES)];
            panics.extend(crash.particles.iter().map(|&id| (id, message.to_owned())));
        }
        answers.sort_unstable_by_key(|answer| answer.id);
        panics.sort_unstable();
        Self { answers, panics }
    }
}

/// An answer without its particle and its writes: the part that recurs.
pub(super) type Gist<A> = (Face<A>, Option<Move>, Option<u8>, Option<Misuse>, Option<A>);

#[derive(Debug, Serialize, Deserialize)]
#[serde(bound = "")]
pub(super) struct PackedResults<A: Algorithm> {
    answers: Packed<Gist<A>, Write<A::Message>>,
    panics: Vec<(Id, String)>,
    /// A value among the results that the wire would spoil. They are then left out.
    pub(super) flaw: Option<String>,
}

impl<A: Algorithm> PackedResults<A> {
    pub(super) fn pack(results: Results<A>, gists: &mut Packer<Gist<A>>) -> Self {
        let mut answers = gists.begin(results.answers.len());
        for Answer { id, action, state } in results.answers {
            let Action { face, writes, movement, milestone, misuse } = action;
            gists.add(&mut answers, id, &(face, movement, milestone, misuse, state), writes);
        }
        match check_fidelity::<A>(&answers) {
            Ok(()) => Self { answers, panics: results.panics, flaw: None },
            Err(flaw) => Self { answers: gists.begin(0), panics: Vec::new(), flaw: Some(flaw) },
        }
    }

    pub(super) fn unpack(self, gists: &mut Unpacker<Gist<A>>) -> Result<Results<A>, WireError> {
        let answer = |id, &(face, movement, milestone, misuse, state): &Gist<A>, writes| Answer {
            id,
            action: Action { face, writes, movement, milestone, misuse },
            state,
        };
        Ok(Results { answers: gists.unpack(self.answers, answer)?, panics: self.panics })
    }
}

/// A face's mail needs no test, since each message had one when it was written.
fn check_fidelity<A: Algorithm>(answers: &Packed<Gist<A>, Write<A::Message>>) -> Fidelity {
    answers.new.iter().try_for_each(|(face, .., state)| fidelity::check_particle(*state, face))?;
    let mut writes = answers.entries.iter().flat_map(|(_, _, writes)| writes);
    writes.try_for_each(|write| fidelity::check("message", &write.message))
}
