//! Takes calls to the broker, which is a task of its own in the actor engine.

use futures_util::FutureExt;
use futures_util::future::BoxFuture;
use tokio::sync::{mpsc, oneshot};
use tokio::task::JoinHandle;

use super::broker::Broker;

type Errand = Box<dyn for<'a> FnOnce(&'a mut Broker) -> BoxFuture<'a, ()> + Send>;

/// Where the result of an errand arrives.
pub(super) type Receipt<R> = oneshot::Receiver<R>;

pub(super) enum Driver {
    Inline(Box<Broker>),
    Task { errands: mpsc::UnboundedSender<Errand>, task: JoinHandle<()> },
}

impl Driver {
    /// Must be called inside a tokio runtime.
    pub(super) fn spawn(mut broker: Broker) -> Self {
        let (errands, mut inbox) = mpsc::unbounded_channel::<Errand>();
        let task = tokio::spawn(async move {
            while let Some(errand) = inbox.recv().await {
                errand(&mut broker).await;
            }
        });
        Self::Task { errands, task }
    }

    /// Errands run where the broker lives, in order and to their end, whether or not anyone waits.
    /// So a caller that is cancelled never leaves a round half played.
    pub(super) fn send<R: Send + 'static>(
        &mut self,
        errand: impl for<'a> FnOnce(&'a mut Broker) -> BoxFuture<'a, R> + Send + 'static,
    ) -> Receipt<R> {
        let (done, receipt) = oneshot::channel();
        match self {
            Self::Inline(broker) => {
                _ = done
                    .send(errand(broker).now_or_never().expect("the inline engine never waits"));
            }
            // If the task has ended, the receipt shows it.
            Self::Task { errands, .. } => {
                _ = errands.send(Box::new(|broker| {
                    errand(broker).map(|value| drop(done.send(value))).boxed()
                }));
            }
        }
        receipt
    }

    /// Passes on a panic of the broker's task, such as one in a goal.
    pub(super) async fn collect<R>(&mut self, receipt: &mut Receipt<R>) -> R {
        let result = match self {
            // Waiting would draw on the budget of a tokio task that a blocking caller may be in.
            Self::Inline(_) => receipt.try_recv().ok(),
            Self::Task { .. } => receipt.await.ok(),
        };
        if let Some(value) = result {
            return value;
        }
        if let Self::Task { task, .. } = self
            && let Some(payload) = task.await.err().and_then(|error| error.try_into_panic().ok())
        {
            std::panic::resume_unwind(payload);
        }
        panic!("the tokio runtime that this swarm was started on has shut down");
    }

    pub(super) async fn ask<R: Send + 'static>(
        &mut self,
        errand: impl for<'a> FnOnce(&'a mut Broker) -> BoxFuture<'a, R> + Send + 'static,
    ) -> R {
        let mut receipt = self.send(errand);
        self.collect(&mut receipt).await
    }

    pub(super) async fn ask_now<R: Send + 'static>(
        &mut self,
        errand: impl FnOnce(&mut Broker) -> R + Send + 'static,
    ) -> R {
        match self {
            Self::Inline(broker) => errand(broker),
            Self::Task { .. } => {
                self.ask(|broker| std::future::ready(errand(broker)).boxed()).await
            }
        }
    }
}

impl Drop for Driver {
    /// The particles' tasks end with the broker, which holds their channels.
    fn drop(&mut self) {
        if let Self::Task { task, .. } = self {
            task.abort();
        }
    }
}
