//! Everything that one particle owns, and the one function that changes it.

use serde::{Deserialize, Serialize};

use super::{Action, Algorithm, Coins, Dir, Mailbox, Misuse, Turn, View};

/// A particle's state and its six port memories.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Cell<A: Algorithm> {
    pub(crate) state: A,
    pub(crate) mail: [Mailbox<A::Message>; 6],
}

/// What a particle shows: its ports to its neighbours, and its role to the observer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(bound = "")]
pub(crate) struct Face<A: Algorithm> {
    /// An index into `A::ROLES`.
    pub(crate) role: u8,
    pub(crate) signs: [A::Sign; 6],
    pub(crate) mail: [Mailbox<A::Message>; 6],
}

const UNKNOWN_ROLE: u8 = u8::MAX;

impl<A: Algorithm> Face<A> {
    pub(crate) fn role_name(&self) -> &'static str {
        A::ROLES.get(usize::from(self.role)).map_or("unknown", |role| role.name)
    }
}

impl<A: Algorithm> Cell<A> {
    /// Particle 0 is the seed, if the algorithm asks for one.
    pub(crate) fn start(id: super::Id) -> Self {
        Self { state: A::start(A::ASSUMES.seed && id == 0), mail: [Mailbox::EMPTY; 6] }
    }

    #[inline]
    pub(crate) fn face(&self) -> Face<A> {
        let name = self.state.role();
        let role =
            A::ROLES.iter().position(|role| std::ptr::eq(role.name, name) || role.name == name);
        Face {
            role: role.and_then(|index| u8::try_from(index).ok()).unwrap_or(UNKNOWN_ROLE),
            signs: std::array::from_fn(|index| self.state.show(Dir::ALL[index])),
            mail: self.mail,
        }
    }

    /// Runs the rules once. `None` means that nothing changed and nothing was attempted, so
    /// that the same view would give the same again.
    #[inline(always)]
    pub(crate) fn activate<'a>(
        &mut self,
        view: &View<A>,
        coins: impl Into<Coins<'a>>,
    ) -> Option<Action<A>> {
        let before = self.state;
        let mut turn = Turn::new(view, &mut self.mail, coins.into());
        self.state.activate(&mut turn);
        let done = turn.finish();
        if done.is_nothing() && self.state == before {
            return None;
        }
        let face = self.face();
        Some(Action {
            face,
            writes: done.writes,
            movement: done.movement,
            milestone: done.milestone,
            misuse: done.misuse.or((face.role == UNKNOWN_ROLE).then_some(Misuse::UnknownRole)),
        })
    }
}

/// The text of a panic that was caught in the rules.
pub(crate) fn panic_message(payload: &(dyn std::any::Any + Send)) -> String {
    let text = payload
        .downcast_ref::<&str>()
        .copied()
        .or_else(|| payload.downcast_ref::<String>().map(String::as_str));
    text.unwrap_or("no message").to_owned()
}
