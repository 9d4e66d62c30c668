//! The broker's hold on one admitted worker.

use std::io;
use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;

use tokio::sync::mpsc;
use tokio::task::JoinHandle;

use crate::net::link::{Link, LinkError, Outlet};
use crate::net::message::ToWorker;

/// A frame from a worker, or how its connection ended.
pub(super) struct Heard {
    pub(super) ticket: usize,
    pub(super) frame: Result<Vec<u8>, LinkError>,
}

/// Dropping it tells the worker that the run is over, and closes the connection.
pub(super) struct Member {
    /// Its number in the order of admission.
    pub(super) ticket: usize,
    pub(super) peer: SocketAddr,
    pub(super) outlet: Arc<Outlet>,
    listener: JoinHandle<()>,
    last_word: ToWorker,
}

impl Member {
    /// Passes all that the worker sends to `inbox`, until it is lost.
    pub(super) fn enrol(
        mut link: Link,
        ticket: usize,
        peer: SocketAddr,
        timeout: Duration,
        inbox: mpsc::Sender<Heard>,
    ) -> io::Result<Self> {
        link.start_heartbeats(timeout)?;
        link.watch(timeout);
        let outlet = link.outlet.clone();
        let listener = tokio::spawn(async move {
            loop {
                let frame = link.receive().await;
                let is_lost = frame.is_err();
                if inbox.send(Heard { ticket, frame }).await.is_err() || is_lost {
                    return;
                }
            }
        });
        Ok(Self { ticket, peer, outlet, listener, last_word: ToWorker::Over })
    }

    pub(super) fn dismiss(mut self, why: &str) {
        self.last_word = ToWorker::Dismissed(why.to_owned());
    }
}

impl Drop for Member {
    fn drop(&mut self) {
        self.outlet.tell(&self.last_word);
        self.listener.abort();
    }
}
