//! The engine without tasks: particles are entries of one list.

use std::panic::{AssertUnwindSafe, catch_unwind};

use async_trait::async_trait;

use super::{Call, Host, HostFailure, Reply, particle};
use crate::model::{Algorithm, Cell, Id};

pub(super) struct Inline<A: Algorithm> {
    cells: Vec<Option<Cell<A>>>,
}

impl<A: Algorithm> Inline<A> {
    pub(super) fn new(particles: usize) -> Self {
        Self { cells: (0..particles as Id).map(|id| Some(Cell::start(id))).collect() }
    }
}

#[async_trait]
impl<A: Algorithm> Host<A> for Inline<A> {
    async fn exchange(
        &mut self,
        call: &mut Call<A>,
        reply: &mut Reply<A>,
    ) -> Result<(), HostFailure> {
        for id in call.kills.drain(..) {
            reply.ended.extend(self.cells[id as usize].take().map(|_| particle::killed(id)));
        }
        for activation in &call.activations {
            let slot = &mut self.cells[activation.id as usize];
            let Some(cell) = slot else { continue };
            let drawn = call.coins.iter().find(|drawn| drawn.id == activation.id);
            let script = drawn.map(|drawn| &drawn.outcomes[..]);
            let respond =
                || particle::respond(cell, call.order, activation, script, &mut reply.answers);
            if let Err(payload) = catch_unwind(AssertUnwindSafe(respond)) {
                *slot = None;
                reply.ended.push(particle::panicked(activation.id, &*payload));
            }
        }
        call.activations.clear();
        call.coins.clear();
        Ok(())
    }
}
