//! How a worker gets in: greetings both ways, a key exchange, and the broker's decision.

use std::time::Duration;

use bytes::{Bytes, BytesMut};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::cipher::{End, KeyExchange};
use super::link::{BareLink, Link, LinkError};
use super::signature::Signature;
use super::{Token, wire};

/// Raise it with any change to the messages after the greeting.
pub(super) const PROTOCOL: u32 = 2;
const MAGIC: [u8; 7] = *b"amoebot";
/// For the whole handshake, so that sending a byte now and then does not prolong it.
pub(super) const TIME_LIMIT: Duration = Duration::from_secs(5);
/// Sent bare in place of a decision, since the two ends then have no keys in common.
pub(super) const WRONG_TOKEN: &[u8] = b"wrong token";

/// The same in every version of the protocol, so that any two can tell that they differ.
#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Greeting {
    magic: [u8; 7],
    protocol: u32,
    /// Version 1 has a nonce here, and takes a shorter greeting for a stranger's.
    padding: [u8; 32],
}

impl Greeting {
    pub(super) fn of_version(protocol: u32) -> Bytes {
        encode(&Self { magic: MAGIC, protocol, padding: [0; 32] })
    }
}

pub(super) type Decision = Result<Admission, Refusal>;

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct Admission {
    /// An index into the worker's offers.
    pub(super) algorithm: usize,
    pub(super) timeout_ms: u32,
}

#[derive(Clone, Debug, Serialize, Deserialize, thiserror::Error)]
pub(super) enum Refusal {
    #[error("{0}")]
    Mismatch(String),
    #[error("the run has begun, and takes no new or returning workers")]
    Late,
}

#[derive(Debug, thiserror::Error)]
pub(super) enum HandshakeError {
    #[error(transparent)]
    Link(#[from] LinkError),
    #[error("it does not speak the amoebot protocol")]
    Stranger,
    #[error("the broker speaks protocol version {broker}, and the worker version {worker}")]
    Protocol { broker: u32, worker: u32 },
    #[error("the broker and the worker do not have the same AMOEBOT_TOKEN")]
    WrongToken,
    #[error("the broker could not prove that it has AMOEBOT_TOKEN")]
    Impostor,
    #[error(transparent)]
    Refused(#[from] Refusal),
}

/// The worker's side.
pub(super) async fn apply(
    mut link: BareLink,
    token: &Token,
    offers: &[Signature],
) -> Result<(Link, Admission), HandshakeError> {
    in_time(async {
        let own = Greeting::of_version(PROTOCOL);
        link.send(&own).await?;
        let (protocol, theirs) = read_greeting(&mut link).await?;
        if protocol != PROTOCOL {
            return Err(HandshakeError::Protocol { broker: protocol, worker: PROTOCOL });
        }
        let mut exchange = KeyExchange::new(End::Worker, token, &[&*own, &*theirs].concat());
        exchange.read(&read(&mut link).await?).or(Err(HandshakeError::Stranger))?;
        link.send(&exchange.write(&encode(&offers)).map_err(LinkError::Io)?).await?;
        let (sealer, mut opener) = exchange.finish();

        // The first frame that opens is the broker's proof.
        let answer = read(&mut link).await?;
        if answer == WRONG_TOKEN {
            return Err(HandshakeError::WrongToken);
        }
        let decision: Decision = decode(&opener.open(&answer).or(Err(HandshakeError::Impostor))?)?;
        Ok((link.secure(sealer, opener), decision?))
    })
    .await
}

/// A worker that has the token and the algorithm, and waits to hear whether there is a place.
pub(super) struct Applicant {
    link: Link,
    algorithm: usize,
}

/// The broker's side, up to its decision. Nothing that it sends depends on the token until the
/// worker has proved itself, so a stranger who connects gets nothing to test guesses against.
pub(super) async fn examine(
    mut link: BareLink,
    token: &Token,
    signature: &Signature,
) -> Result<Applicant, HandshakeError> {
    in_time(async {
        let (protocol, theirs) = read_greeting(&mut link).await?;
        let own = Greeting::of_version(PROTOCOL);
        link.send(&own).await?;
        if protocol != PROTOCOL {
            return Err(HandshakeError::Protocol { broker: PROTOCOL, worker: protocol });
        }
        let mut exchange = KeyExchange::new(End::Broker, token, &[&*theirs, &*own].concat());
        link.send(&exchange.write(&[]).map_err(LinkError::Io)?).await?;
        let Ok(offers) = exchange.read(&read(&mut link).await?) else {
            // It is refused, and reported, whether or not it stays to hear it.
            let _ = link.send(WRONG_TOKEN).await;
            return Err(HandshakeError::WrongToken);
        };
        let (sealer, opener) = exchange.finish();
        let link = link.secure(sealer, opener);
        match signature.find_in(&decode::<Vec<Signature>>(&offers)?) {
            Ok(algorithm) => Ok(Applicant { link, algorithm }),
            Err(difference) => Err(refuse(&link, Refusal::Mismatch(difference))),
        }
    })
    .await
}

impl Applicant {
    pub(super) fn admit(self, timeout: Duration) -> Link {
        let timeout_ms = timeout.as_millis().try_into().unwrap_or(u32::MAX);
        self.link.outlet.tell(&Decision::Ok(Admission { algorithm: self.algorithm, timeout_ms }));
        self.link
    }

    pub(super) fn refuse_as_late(self) -> HandshakeError {
        refuse(&self.link, Refusal::Late)
    }
}

fn refuse(link: &Link, refusal: Refusal) -> HandshakeError {
    link.outlet.tell(&Decision::Err(refusal.clone()));
    refusal.into()
}

/// The other end's version, and the bytes that said so.
async fn read_greeting(link: &mut BareLink) -> Result<(u32, BytesMut), HandshakeError> {
    let frame = read(link).await?;
    let Greeting { magic, protocol, .. } = decode(&frame)?;
    (magic == MAGIC).then_some((protocol, frame)).ok_or(HandshakeError::Stranger)
}

async fn read(link: &mut BareLink) -> Result<BytesMut, HandshakeError> {
    link.receive().await.map_err(|error| match error {
        LinkError::Oversized => HandshakeError::Stranger,
        error => error.into(),
    })
}

fn encode(message: &impl Serialize) -> Bytes {
    wire::encode(message).expect("numbers and names can always be encoded")
}

fn decode<T: DeserializeOwned>(frame: &[u8]) -> Result<T, HandshakeError> {
    wire::decode_handshake(frame).or(Err(HandshakeError::Stranger))
}

async fn in_time<T>(
    steps: impl Future<Output = Result<T, HandshakeError>>,
) -> Result<T, HandshakeError> {
    tokio::time::timeout(TIME_LIMIT, steps).await.or(Err(LinkError::Silent(TIME_LIMIT)))?
}
