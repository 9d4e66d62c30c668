//! What passes between the broker and wherever the particles live.

use async_trait::async_trait;
use serde::{Deserialize, Serialize};

use crate::model::{Action, Algorithm, Id, View};
use crate::trace::{Crash, Drawn};
use crate::world::Delivery;

/// A home of particles. The broker calls it once a round, not once a particle.
#[async_trait]
pub(crate) trait Host<A: Algorithm>: Send {
    /// Ends the tasks in `call.kills`, runs `call.activations`, and empties both.
    ///
    /// It returns once every particle named has answered, done nothing or ended. `reply` gets the
    /// answers and every end since the last call, in any order.
    async fn exchange(
        &mut self,
        call: &mut Call<A>,
        reply: &mut Reply<A>,
    ) -> Result<(), HostFailure>;
}

/// The run cannot go on, through no fault of the swarm.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub(crate) struct HostFailure(pub(crate) String);

#[derive(Debug)]
pub(crate) struct Call<A: Algorithm> {
    pub(crate) order: Order,
    pub(crate) kills: Vec<Id>,
    /// In ascending order of id.
    pub(crate) activations: Vec<Activation<A>>,
    /// In a script, which only the inline engine follows: how the coins are to fall.
    pub(crate) coins: Vec<Drawn>,
}

/// What all activations of one call share. None of it reaches the rules.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Order {
    pub(crate) round: u64,
    pub(crate) seed: u64,
    pub(crate) purpose: Purpose,
    /// Whether answers carry a copy of the state, for an observer.
    pub(crate) reveal: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Purpose {
    Act,
    /// Run the rules on a copy, to learn whether the particle would act.
    Rehearse,
    /// Answer with the state, without running the rules.
    Inspect,
}

#[derive(Debug)]
pub(crate) struct Activation<A: Algorithm> {
    pub(crate) id: Id,
    pub(crate) view: View<A>,
    /// What was written to it since its last activation, each with its round.
    pub(crate) mail: Vec<(u64, Delivery<A::Message>)>,
}

#[derive(Debug)]
pub(crate) struct Reply<A: Algorithm> {
    /// At most one per activation. A particle that did nothing has none.
    pub(crate) answers: Vec<Answer<A>>,
    pub(crate) ended: Vec<Crash>,
}

#[derive(Debug)]
pub(crate) struct Answer<A: Algorithm> {
    pub(crate) id: Id,
    pub(crate) action: Action<A>,
    pub(crate) state: Option<A>,
}

impl<A: Algorithm> Activation<A> {
    pub(super) const BLANK: Self = Self { id: 0, view: View::BLANK, mail: Vec::new() };
}

impl<A: Algorithm> Default for Reply<A> {
    fn default() -> Self {
        Self { answers: Vec::new(), ended: Vec::new() }
    }
}
