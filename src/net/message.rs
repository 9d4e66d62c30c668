//! What a broker and an admitted worker say to each other.

use std::ops::Range;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::NetError;
use super::packing::{MAX_ENTRIES, Packed, Packer, Unpacker};
use super::wire::{self, WireError};
use crate::model::{Action, Algorithm, Cell, Face, Id, Misuse, Move, View, Write};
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
}

impl<A: Algorithm> PackedResults<A> {
    pub(super) fn pack(results: Results<A>, gists: &mut Packer<Gist<A>>) -> Self {
        let mut answers = gists.begin(results.answers.len());
        for Answer { id, action, state } in results.answers {
            let Action { face, writes, movement, milestone, misuse } = action;
            gists.add(&mut answers, id, &(face, movement, milestone, misuse, state), writes);
        }
        Self { answers, panics: results.panics }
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

/// Some serde attributes need a format that describes itself. Without this check they would show
/// as the loss of every worker.
pub(super) fn check_encoding<A: Algorithm>() -> Result<(), NetError> {
    fn survives<T: Serialize + DeserializeOwned + PartialEq>(value: T) -> bool {
        wire::encode(&value)
            .and_then(|bytes| wire::decode(&bytes))
            .is_ok_and(|back: T| back == value)
    }
    let mut starts = [0, 1].map(Cell::<A>::start).into_iter();
    starts.all(|cell| survives((cell.state, cell.face()))).then_some(()).ok_or_else(|| {
        NetError::Setup(format!(
            "{} cannot run on workers: its state or sign does not survive bincode, which rules out the serde attributes tag, untagged, flatten and skip",
            A::NAME
        ))
    })
}
