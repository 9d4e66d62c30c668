//! One connection: frames in both directions, heartbeats out, and a watch for silence.

use std::convert::Infallible;
use std::io::{self, ErrorKind};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use bytes::{Buf, Bytes, BytesMut};
use futures_util::StreamExt;
use serde::Serialize;
use tokio::net::TcpStream;
use tokio::net::tcp::{OwnedReadHalf, OwnedWriteHalf};
use tokio::sync::Notify;
use tokio::time::{Instant, Interval, MissedTickBehavior};
use tokio_util::codec::{Encoder, FramedRead, LengthDelimitedCodec, LengthDelimitedCodecError};

use super::wire::{self, WireError};

/// A timeout is this many ticks, and a heartbeat goes out on each.
pub(super) const TICKS: u32 = 10;
const READ_BUFFER: usize = 64 << 10;

/// How a connection ended, as said of the other end.
#[derive(Debug, thiserror::Error)]
pub(super) enum LinkError {
    #[error("it closed the connection")]
    Closed,
    #[error("it closed the connection in the middle of a frame")]
    Cut,
    #[error("it sent a frame above the size limit")]
    Oversized,
    #[error("it sent a frame that cannot be read: {0}")]
    Garbled(#[from] WireError),
    #[error("it was silent for {} s", .0.as_secs_f64())]
    Silent(Duration),
    #[error("{0}")]
    Io(#[from] io::Error),
}

/// Timeouts count these ticks instead of reading a clock. However long this process was itself
/// stopped or blocked, that is one tick, so it does not blame the other end for it.
pub(super) fn ticker(timeout: Duration) -> Interval {
    let tick = timeout / TICKS;
    let mut ticker = tokio::time::interval_at(Instant::now() + tick, tick);
    ticker.set_missed_tick_behavior(MissedTickBehavior::Delay);
    ticker
}

pub(super) struct Link {
    frames: FramedRead<OwnedReadHalf, LengthDelimitedCodec>,
    pub(super) outlet: Arc<Outlet>,
    watch: Option<(Duration, Interval)>,
}

impl Link {
    /// For a handshake: small frames only, and no heartbeats.
    pub(super) fn new(stream: TcpStream) -> io::Result<Self> {
        stream.set_nodelay(true)?;
        let (reader, socket) = stream.into_split();
        Ok(Self {
            frames: FramedRead::new(reader, wire::framing(wire::HANDSHAKE_FRAME)),
            outlet: Arc::new(Outlet { socket, unsent: Mutex::default(), backlog: Notify::new() }),
            watch: None,
        })
    }

    /// Allows large frames, and starts the heartbeats. They have a thread of their own, so that
    /// they go on while this end computes, or waits for a slow disk or pipe.
    pub(super) fn establish(&mut self, timeout: Duration) -> io::Result<()> {
        self.frames.decoder_mut().set_max_frame_length(wire::RUN_FRAME);
        self.frames.read_buffer_mut().reserve(READ_BUFFER);
        let outlet = Arc::downgrade(&self.outlet);
        let beat = move || {
            while outlet.upgrade().map(|outlet| outlet.send_frame(Bytes::new())).is_some() {
                std::thread::sleep(timeout / TICKS);
            }
        };
        std::thread::Builder::new().name("heartbeat".to_owned()).spawn(beat).map(drop)
    }

    /// From now on, [`receive`](Self::receive) fails after this much silence.
    pub(super) fn watch(&mut self, timeout: Duration) {
        self.watch = Some((timeout, ticker(timeout)));
    }

    /// The next frame that is no heartbeat. Meanwhile it writes out the outlet's backlog.
    pub(super) async fn receive(&mut self) -> Result<BytesMut, LinkError> {
        let mut silent_ticks = 0;
        loop {
            tokio::select! {
                biased;
                never = self.outlet.clear_backlog() => match never {},
                frame = self.frames.next() => match frame {
                    Some(Ok(frame)) if frame.is_empty() => silent_ticks = 0,
                    Some(Ok(frame)) => return Ok(frame),
                    Some(Err(error)) => return Err(explain(error)),
                    None => return Err(LinkError::Closed),
                },
                timeout = next_tick(&mut self.watch) => {
                    silent_ticks += 1;
                    if silent_ticks > TICKS {
                        return Err(LinkError::Silent(timeout));
                    }
                }
            }
        }
    }
}

async fn next_tick(watch: &mut Option<(Duration, Interval)>) -> Duration {
    let Some((timeout, ticker)) = watch else { return std::future::pending().await };
    ticker.tick().await;
    *timeout
}

fn explain(error: io::Error) -> LinkError {
    match (error.kind(), error.get_ref()) {
        (ErrorKind::ConnectionReset | ErrorKind::BrokenPipe, _) => LinkError::Closed,
        (_, Some(cause)) if cause.is::<LengthDelimitedCodecError>() => LinkError::Oversized,
        // The only error that the framing makes up itself: the stream ended with bytes to spare.
        (ErrorKind::Other, Some(_)) => LinkError::Cut,
        _ => LinkError::Io(error),
    }
}

/// The writing half. Sending never waits, so a frozen peer holds nobody up, and it works from any
/// thread and from `Drop`.
pub(super) struct Outlet {
    socket: OwnedWriteHalf,
    /// What the socket has not taken yet.
    unsent: Mutex<BytesMut>,
    backlog: Notify,
}

impl Outlet {
    /// Fails only if `message` cannot be encoded. A broken connection shows when it is read.
    pub(super) fn send(&self, message: &impl Serialize) -> Result<(), WireError> {
        self.send_frame(wire::encode(message)?)
    }

    /// For the protocol's own short messages, which can always be encoded.
    pub(super) fn tell(&self, message: &impl Serialize) {
        let sent = self.send(message);
        debug_assert!(sent.is_ok(), "{sent:?}");
    }

    fn send_frame(&self, frame: Bytes) -> Result<(), WireError> {
        let mut unsent = self.unsent();
        wire::framing(wire::RUN_FRAME).encode(frame, &mut unsent).or(Err(WireError::TooLong))?;
        if !self.write_out(&mut unsent) {
            self.backlog.notify_one();
        }
        Ok(())
    }

    async fn clear_backlog(&self) -> Infallible {
        loop {
            let is_clear = self.write_out(&mut self.unsent());
            if is_clear || self.socket.writable().await.is_err() {
                self.backlog.notified().await;
            }
        }
    }

    /// Writes what the socket takes at once, and says whether that was all.
    fn write_out(&self, unsent: &mut BytesMut) -> bool {
        while !unsent.is_empty() {
            match self.socket.try_write(unsent) {
                Ok(written @ 1..) => unsent.advance(written),
                Err(error) if error.kind() == ErrorKind::WouldBlock => return false,
                Ok(0) | Err(_) => unsent.clear(),
            }
        }
        true
    }

    fn unsent(&self) -> MutexGuard<'_, BytesMut> {
        self.unsent.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
