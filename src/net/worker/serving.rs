//! Passes the broker's batches to the particle tasks, and their results back.

use std::fmt::Display;
use std::ops::Range;
use std::sync::Arc;
use std::time::Duration;

use futures_util::future::BoxFuture;

use super::watchdog::Watchdog;
use crate::model::{Algorithm, Id};
use crate::net::link::{Link, LinkError};
use crate::net::message::{Batch, Results, ToWorker};
use crate::net::{Address, NetError, Notice, wire};
use crate::runtime::{Actors, Call, Host, Reply};
use crate::scenario::MAX_PARTICLES;

pub(in crate::net) type Serve = fn(Post) -> BoxFuture<'static, Result<(), NetError>>;

/// A worker that has been admitted.
pub(in crate::net) struct Post {
    pub(super) link: Link,
    pub(super) broker: Address,
    pub(super) timeout: Duration,
    pub(super) watchdog: Arc<Watchdog>,
    pub(super) notify: fn(Notice),
}

pub(in crate::net) fn serve<A: Algorithm>(
    mut post: Post,
) -> BoxFuture<'static, Result<(), NetError>> {
    Box::pin(async move {
        let mut actors = None;
        loop {
            match (post.receive::<A>().await?, &mut actors) {
                (ToWorker::Start { index, share }, None) if share.end as usize <= MAX_PARTICLES => {
                    post.announce(index, &share, A::NAME);
                    actors = Some(Actors::<A>::spawn(share));
                }
                (ToWorker::Batch(batch), Some(actors)) => post.answer(batch, actors).await?,
                (ToWorker::Over, _) => return Ok(()),
                (ToWorker::Dismissed(why), _) => {
                    let message =
                        format!("the broker at {} dropped this worker: {why}", post.broker);
                    return Err(NetError::Failed(message));
                }
                _ => return Err(post.lost("it broke the protocol")),
            }
        }
    })
}

impl Post {
    async fn receive<A: Algorithm>(&mut self) -> Result<ToWorker<Batch<A>>, NetError> {
        let frame = self.link.receive().await.map_err(|error| self.lost(error))?;
        wire::decode(&frame).map_err(|error| self.lost(LinkError::from(error)))
    }

    async fn answer<A: Algorithm>(
        &self,
        (order, kills, activations): Batch<A>,
        actors: &mut Actors<A>,
    ) -> Result<(), NetError> {
        let mut reply = Reply::default();
        reply.answers.reserve(activations.len());
        self.watchdog.begin_batch(order.round, self.timeout);
        let exchanged = actors.exchange(&mut Call { order, kills, activations }, &mut reply).await;
        self.watchdog.end_batch();
        exchanged.map_err(|failure| NetError::Failed(failure.to_string()))?;
        self.link.outlet.send(&Results::from(reply)).map_err(|error| {
            NetError::Failed(format!("cannot encode the results of round {}: {error}", order.round))
        })
    }

    fn announce(&self, index: usize, share: &Range<Id>, algorithm: &str) {
        let hosted = match share.clone().next_back() {
            Some(last) => format!("particles {} to {last}", share.start),
            None => "no particles".to_owned(),
        };
        (self.notify)(Notice::Progress(format!("worker {index} hosts {hosted} of {algorithm}")));
    }

    fn lost(&self, why: impl Display) -> NetError {
        NetError::Failed(format!("lost the broker at {}: {why}", self.broker))
    }
}
