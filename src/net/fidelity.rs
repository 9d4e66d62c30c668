//! Whether an algorithm's own types come off the wire as they went on.
//!
//! Some serde attributes drop a field, and others need a format that describes itself. Unnoticed,
//! the first kind would change the run, and the second would show as the loss of every worker.
//! Every state, sign and message begins at a start or on a worker, so those two are tested.

use std::fmt::Debug;
use std::panic::{AssertUnwindSafe, catch_unwind};

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::{NetError, wire};
use crate::model::{Algorithm, Cell, Face};

/// So that the complaint fits a frame, and a screen.
const SHOWN_BYTES: usize = 400;

/// Says which value does not survive, and how.
pub(super) type Fidelity = Result<(), String>;

pub(super) fn check_start<A: Algorithm>() -> Result<(), NetError> {
    let check = |cell: Cell<A>| check_particle(Some(cell.state), &cell.face());
    let checked = [0, 1].map(Cell::<A>::start).into_iter().try_for_each(check);
    checked.map_err(|flaw| NetError::Setup(refusal(A::NAME, &flaw)))
}

pub(super) fn check_particle<A: Algorithm>(state: Option<A>, face: &Face<A>) -> Fidelity {
    state.iter().try_for_each(|state| check("state", state))?;
    face.signs.iter().try_for_each(|sign| check("sign", sign))
}

pub(super) fn check<T: Serialize + DeserializeOwned + PartialEq + Debug>(
    what: &str,
    value: &T,
) -> Fidelity {
    let there_and_back = || wire::encode(value).and_then(|bytes| wire::decode::<T>(&bytes));
    let fate = match catch_unwind(AssertUnwindSafe(there_and_back)) {
        Ok(Ok(back)) if back == *value => return Ok(()),
        Ok(Ok(back)) => format!("would arrive as {}", shown(&back)),
        _ => "would not arrive".to_owned(),
    };
    Err(format!("the {what} {} {fate}", shown(value)))
}

pub(super) fn refusal(algorithm: &str, flaw: &str) -> String {
    format!(
        "{algorithm} cannot run on workers: {flaw}. States, signs and messages must survive bincode, which rules out the serde attributes tag, untagged, flatten, skip and skip_serializing_if"
    )
}

fn shown(value: &dyn Debug) -> String {
    let text = format!("{value:?}");
    text[..text.floor_char_boundary(SHOWN_BYTES)].to_owned()
}
