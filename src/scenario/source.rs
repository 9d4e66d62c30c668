//! Where a key came from, so that an error can point there.

use std::sync::Arc;

use super::BadInput;
use super::value::Flaw;

#[derive(Clone, Debug)]
pub(super) enum Source {
    File {
        name: Arc<str>,
        text: Arc<str>,
    },
    Flag,
    /// A program, or the header of a recording.
    Call,
}

impl Source {
    pub(super) fn file(name: &str, text: String) -> Self {
        Self::File { name: name.into(), text: text.into() }
    }

    /// `key` is empty if the flaw belongs to none.
    pub(super) fn blame(&self, key: &str, flaw: Flaw) -> BadInput {
        let place = match self {
            Self::Flag => format!("--{}", key.replace('_', "-")),
            Self::Call if key.is_empty() => "scenario".to_owned(),
            Self::Call => key.to_owned(),
            Self::File { name, text } => {
                let before = text.get(..flaw.offset).unwrap_or(text);
                let line = before.matches('\n').count() + 1;
                let column = before.rsplit('\n').next().unwrap_or("").chars().count() + 1;
                let separator = if key.is_empty() { "" } else { ": " };
                format!("{name}:{line}:{column}{separator}{key}")
            }
        };
        BadInput::new(place, flaw.cause)
    }
}
