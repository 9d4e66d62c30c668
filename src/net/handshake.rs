//! How a worker gets in: greetings both ways, its application, and the broker's decision.

use std::time::Duration;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::link::{Link, LinkError};
use super::signature::Signature;
use super::token::{self, Challenge, Nonce, Proof, Prover, Token};
use super::wire;

/// Raise it with any change to the messages after the greeting.
pub(super) const PROTOCOL: u32 = 2;
pub(super) const MAGIC: [u8; 7] = *b"amoebot";
/// For the whole handshake, so that sending a byte now and then does not prolong it.
pub(super) const TIME_LIMIT: Duration = Duration::from_secs(5);

/// The same in every version of the protocol, so that any two can tell that they differ.
#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Greeting {
    pub(super) magic: [u8; 7],
    pub(super) protocol: u32,
    pub(super) nonce: Nonce,
}

/// The worker proves itself first: a stranger who connects gets nothing to test guesses against.
#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Application {
    pub(super) proof: Proof,
    pub(super) offers: Vec<Signature>,
}

#[derive(Debug, Serialize, Deserialize)]
pub(super) enum Decision {
    WrongToken,
    Proved(Proof, Result<Admission, Refusal>),
}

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
    link: &mut Link,
    token: &Token,
    offers: Vec<Signature>,
) -> Result<Admission, HandshakeError> {
    in_time(async {
        let worker = greet(link)?;
        let Greeting { protocol, nonce, .. } = read_greeting(link).await?;
        if protocol != PROTOCOL {
            return Err(HandshakeError::Protocol { broker: protocol, worker: PROTOCOL });
        }
        let challenge = Challenge { worker, broker: nonce };
        link.outlet.tell(&Application { proof: token.prove(Prover::Worker, &challenge), offers });
        match read(link).await? {
            Decision::WrongToken => Err(HandshakeError::WrongToken),
            Decision::Proved(proof, _) if !token.accepts(Prover::Broker, &challenge, &proof) => {
                Err(HandshakeError::Impostor)
            }
            Decision::Proved(_, outcome) => Ok(outcome?),
        }
    })
    .await
}

/// A worker that has the token and the algorithm, and waits to hear whether there is a place.
pub(super) struct Applicant {
    link: Link,
    proof: Proof,
    algorithm: usize,
}

/// The broker's side, up to its decision.
pub(super) async fn examine(
    mut link: Link,
    token: &Token,
    signature: &Signature,
) -> Result<Applicant, HandshakeError> {
    in_time(async {
        let Greeting { protocol, nonce, .. } = read_greeting(&mut link).await?;
        let challenge = Challenge { worker: nonce, broker: greet(&link)? };
        if protocol != PROTOCOL {
            return Err(HandshakeError::Protocol { broker: PROTOCOL, worker: protocol });
        }
        let Application { proof, offers } = read(&mut link).await?;
        if !token.accepts(Prover::Worker, &challenge, &proof) {
            link.outlet.tell(&Decision::WrongToken);
            return Err(HandshakeError::WrongToken);
        }
        let proof = token.prove(Prover::Broker, &challenge);
        match signature.find_in(&offers) {
            Ok(algorithm) => Ok(Applicant { link, proof, algorithm }),
            Err(difference) => Err(refuse(&link, proof, Refusal::Mismatch(difference))),
        }
    })
    .await
}

impl Applicant {
    pub(super) fn admit(self, timeout: Duration) -> Link {
        let timeout_ms = timeout.as_millis().try_into().unwrap_or(u32::MAX);
        let admission = Admission { algorithm: self.algorithm, timeout_ms };
        self.link.outlet.tell(&Decision::Proved(self.proof, Ok(admission)));
        self.link
    }

    pub(super) fn refuse_as_late(self) -> HandshakeError {
        refuse(&self.link, self.proof, Refusal::Late)
    }
}

fn refuse(link: &Link, proof: Proof, refusal: Refusal) -> HandshakeError {
    link.outlet.tell(&Decision::Proved(proof, Err(refusal.clone())));
    refusal.into()
}

fn greet(link: &Link) -> Result<Nonce, LinkError> {
    let nonce = token::nonce()?;
    link.outlet.tell(&Greeting { magic: MAGIC, protocol: PROTOCOL, nonce });
    Ok(nonce)
}

async fn read_greeting(link: &mut Link) -> Result<Greeting, HandshakeError> {
    let greeting: Greeting = read(link).await?;
    (greeting.magic == MAGIC).then_some(greeting).ok_or(HandshakeError::Stranger)
}

async fn read<T: DeserializeOwned>(link: &mut Link) -> Result<T, HandshakeError> {
    match link.receive().await {
        Ok(frame) => wire::decode_handshake(&frame).or(Err(HandshakeError::Stranger)),
        Err(LinkError::Oversized) => Err(HandshakeError::Stranger),
        Err(error) => Err(error.into()),
    }
}

async fn in_time<T>(
    steps: impl Future<Output = Result<T, HandshakeError>>,
) -> Result<T, HandshakeError> {
    tokio::time::timeout(TIME_LIMIT, steps).await.or(Err(LinkError::Silent(TIME_LIMIT)))?
}
