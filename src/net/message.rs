//! What a broker and an admitted worker say to each other.

use std::ops::Range;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::{NetError, wire};
use crate::model::{Algorithm, Cell, Id};
use crate::runtime::{Activation, Answer, Order, Reply};
use crate::trace::Cause;

/// A panic's message is cut to this, so that a frame full of them still fits.
const PANIC_BYTES: usize = 2048;

/// `B` is a [`Batch`] when it is read, and borrows the same from the round when it is written.
#[derive(Debug, Serialize, Deserialize)]
pub(super) enum ToWorker<B = ()> {
    Start { index: usize, share: Range<Id> },
    Batch(B),
    Over,
    Dismissed(String),
}

/// Whom to kill, and whom to activate. It gets one [`Results`].
pub(super) type Batch<A> = (Order, Vec<Id>, Vec<Activation<A>>);

/// The most kills or activations in one frame.
pub(super) fn batch_size<A: Algorithm>() -> usize {
    let generous_bytes = 8 * (size_of::<Activation<A>>() + size_of::<Answer<A>>());
    (wire::RUN_FRAME / generous_bytes).clamp(1, 1024)
}

/// Both lists ascend by id. It names no cause of death, so a worker has none to forge.
#[derive(Debug, Serialize, Deserialize)]
#[serde(bound = "")]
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
