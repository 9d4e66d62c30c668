//! Passes the broker's batches to the particle tasks, and their results back.

use std::fmt::Display;
use std::ops::Range;
use std::sync::Arc;
use std::time::Duration;

use futures_util::future::BoxFuture;

use super::watchdog::Watchdog;
use crate::model::{Algorithm, Id, View};
use crate::net::link::{Link, LinkError};
use crate::net::message::{Batch, Gist, PackedResults, ToWorker};
use crate::net::packing::{Packer, Unpacker};
use crate::net::{Address, NetError, Notice, wire};
use crate::runtime::{Actors, Host, Reply};
use crate::scenario::MAX_PARTICLES;

pub(in crate::net) type Serve = fn(Post) -> BoxFuture<'static, Result<(), NetError>>;

/// A worker that has been admitted.
pub(in crate::net) struct Post {
    pub(super) link: Link,
    pub(super) broker: Address,
    pub(super) timeout: Duration,
    pub(super) watchdog: Arc<Watchdog>,
    pub(super) is_tethered: bool,
    pub(super) notify: fn(Notice),
}

/// The particles of a run that has begun, and the numberings of their connection.
struct Hosted<A: Algorithm> {
    actors: Actors<A>,
    views: Unpacker<View<A>>,
    gists: Packer<Gist<A>>,
}

pub(in crate::net) fn serve<A: Algorithm>(
    mut post: Post,
) -> BoxFuture<'static, Result<(), NetError>> {
    Box::pin(async move {
        let mut hosted = None;
        loop {
            match (post.receive::<A>().await?, &mut hosted) {
                (ToWorker::Start { index, share }, None) if share.end as usize <= MAX_PARTICLES => {
                    post.announce(index, &share, A::NAME);
                    let actors = Actors::spawn(share);
                    hosted = Some(Hosted { actors, views: Unpacker::new(), gists: Packer::new() });
                }
                (ToWorker::Batch(batch), Some(hosted)) => post.answer(batch, hosted).await?,
                (ToWorker::Over, _) => return Ok(()),
                (ToWorker::Dismissed(_), None) if post.is_tethered => return Ok(()),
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
        batch: Batch<A>,
        Hosted { actors, views, gists }: &mut Hosted<A>,
    ) -> Result<(), NetError> {
        let round = batch.order.round;
        let mut call = batch.unpack(views).map_err(|error| self.lost(LinkError::from(error)))?;
        let mut reply = Reply::default();
        reply.answers.reserve(call.activations.len());
        self.watchdog.begin_batch(round, self.timeout);
        let exchanged = actors.exchange(&mut call, &mut reply).await;
        self.watchdog.end_batch();
        exchanged.map_err(|failure| NetError::Failed(failure.to_string()))?;
        self.link.outlet.send(&PackedResults::pack(reply.into(), gists)).map_err(|error| {
            NetError::Failed(format!("cannot encode the results of round {round}: {error}"))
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
