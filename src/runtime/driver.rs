//! Lets plain calls reach the broker, which is a task of its own in the actor engine.

use std::time::Duration;

use futures_util::FutureExt;
use futures_util::future::BoxFuture;
use tokio::runtime::Runtime;
use tokio::sync::{mpsc, oneshot};

use super::broker::Broker;

type Errand = Box<dyn for<'a> FnOnce(&'a mut Broker) -> BoxFuture<'a, ()> + Send>;

pub(super) enum Driver {
    Inline(Box<Broker>),
    Task { errands: mpsc::UnboundedSender<Errand>, runtime: Runtime },
}

impl Driver {
    pub(super) fn spawn(runtime: Runtime, mut broker: Broker) -> Self {
        let (errands, mut inbox) = mpsc::unbounded_channel::<Errand>();
        runtime.spawn(async move {
            while let Some(errand) = inbox.recv().await {
                errand(&mut broker).await;
            }
        });
        Self::Task { errands, runtime }
    }

    /// Runs `errand` where the broker lives, and waits for it.
    pub(super) fn ask<R: Send + 'static>(
        &mut self,
        errand: impl for<'a> FnOnce(&'a mut Broker) -> BoxFuture<'a, R> + Send + 'static,
    ) -> R {
        match self {
            Self::Inline(broker) => {
                errand(broker).now_or_never().expect("the inline engine never waits")
            }
            Self::Task { errands, runtime } => {
                let (done, result) = oneshot::channel();
                // Neither channel closes unless the broker has panicked, which the result shows.
                let _ = errands.send(Box::new(|broker| {
                    errand(broker).map(|value| drop(done.send(value))).boxed()
                }));
                runtime.block_on(result).expect("the broker task panicked")
            }
        }
    }

    pub(super) fn ask_now<R: Send + 'static>(
        &mut self,
        errand: impl FnOnce(&mut Broker) -> R + Send + 'static,
    ) -> R {
        self.ask(|broker| std::future::ready(errand(broker)).boxed())
    }

    /// Waits while the tasks go on running, so that connections stay alive.
    pub(super) fn pause(&self, time: Duration) {
        match self {
            Self::Inline(_) => std::thread::sleep(time),
            Self::Task { runtime, .. } => {
                runtime.block_on(async { tokio::time::sleep(time).await })
            }
        }
    }

    #[cfg(test)]
    pub(super) fn living_tasks(&self) -> usize {
        match self {
            Self::Inline(_) => 0,
            Self::Task { runtime, .. } => runtime.metrics().num_alive_tasks(),
        }
    }
}
