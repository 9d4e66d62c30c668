//! Reaches a broker that may not have started yet.

use std::io;
use std::net::SocketAddr;
use std::time::Duration;

use tokio::net::{TcpStream, lookup_host};
use tokio::time::{Instant, sleep, timeout, timeout_at};

use super::Worker;
use crate::net::handshake::{self, Admission, HandshakeError, Refusal};
use crate::net::link::{BareLink, Link};
use crate::net::{Hosting, NetError, Notice};

const RETRY_AFTER: Duration = Duration::from_millis(200);
/// For one of a name's addresses, so that a dead one does not use up the time of the others.
const CONNECT_WITHIN: Duration = Duration::from_secs(5);

/// The connection, the broker's algorithm and its timeout.
type Joined = (Link, Hosting, Duration);

enum Setback {
    Passing(String),
    Final(NetError),
}

impl From<io::Error> for Setback {
    fn from(error: io::Error) -> Self {
        Self::Passing(error.to_string())
    }
}

impl Worker {
    pub(super) async fn join(&self) -> Result<Joined, NetError> {
        let (broker, seconds) = (&self.broker, self.join_timeout.as_secs_f64());
        let deadline = Instant::now() + self.join_timeout;
        let mut last_setback = None;
        while Instant::now() < deadline {
            match timeout_at(deadline, self.try_to_join()).await {
                Ok(Ok(joined)) => return Ok(joined),
                Ok(Err(Setback::Final(error))) => return Err(error),
                Ok(Err(Setback::Passing(why))) => {
                    if last_setback.is_none() {
                        (self.notify)(Notice::Progress(format!(
                            "waiting up to {seconds} s for a broker at {broker}: {why}"
                        )));
                    }
                    last_setback = Some(why);
                    sleep(RETRY_AFTER).await;
                }
                Err(_) => break,
            }
        }
        let why = last_setback.as_deref().unwrap_or("nothing answered");
        Err(NetError::Failed(format!(
            "found no broker at {broker} within {seconds} s: {why}; --join-timeout allows longer"
        )))
    }

    async fn try_to_join(&self) -> Result<Joined, Setback> {
        let found: Vec<SocketAddr> = lookup_host(self.broker.as_str()).await?.collect();
        self.token.permit(&self.broker, &found).map_err(Setback::Final)?;
        let link = BareLink::new(connect(&found).await?)?;
        let offers: Vec<_> = self.algorithms.iter().map(|hosting| (hosting.signature)()).collect();
        let admitted = handshake::apply(link, &self.token, &offers).await;
        let (link, Admission { algorithm, timeout_ms }) =
            admitted.map_err(|error| self.weigh(error))?;
        match self.algorithms.get(algorithm) {
            Some(&hosting) if timeout_ms > 0 => {
                Ok((link, hosting, Duration::from_millis(timeout_ms.into())))
            }
            _ => Err(self.weigh(HandshakeError::Stranger)),
        }
    }

    fn weigh(&self, error: HandshakeError) -> Setback {
        let message = format!("cannot join {}: {error}", self.broker);
        match error {
            HandshakeError::Link(error) => Setback::Passing(error.to_string()),
            HandshakeError::Refused(Refusal::Late) => Setback::Final(NetError::Failed(message)),
            _ => Setback::Final(NetError::Setup(message)),
        }
    }
}

async fn connect(addresses: &[SocketAddr]) -> io::Result<TcpStream> {
    let mut failure = io::Error::other("the name has no address");
    for &address in addresses {
        failure = match timeout(CONNECT_WITHIN, TcpStream::connect(address)).await {
            // With nobody listening on a local port, TCP can connect that port to itself.
            Ok(Ok(stream)) if stream.local_addr()? == address => {
                io::ErrorKind::ConnectionRefused.into()
            }
            Ok(Ok(stream)) => return Ok(stream),
            Ok(Err(error)) => error,
            Err(elapsed) => elapsed.into(),
        };
    }
    Err(failure)
}
