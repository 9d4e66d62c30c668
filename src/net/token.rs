//! The secret that a broker and its workers share.

use std::net::SocketAddr;
use std::process::Command;

use hmac::{Hmac, KeyInit, Mac};
use sha2::Sha256;

use super::{Address, NetError};

const VARIABLE: &str = "AMOEBOT_TOKEN";
const ADVISED_BYTES: usize = 16;

pub(super) type Nonce = [u8; 32];
pub(super) type Proof = [u8; 32];

/// It has no `Debug`, `Display` or `Serialize`, so it cannot reach a log or the wire. An empty one
/// is no token, which is good for loopback alone.
#[derive(Clone)]
pub(crate) struct Token(Vec<u8>);

/// Who gives a proof. It is part of what is signed, so a proof cannot be sent back to its maker.
#[derive(Clone, Copy, Debug)]
pub(super) enum Prover {
    Worker,
    Broker,
}

/// What makes the proofs of one connection useless on any other.
#[derive(Clone, Copy, Debug)]
pub(super) struct Challenge {
    pub(super) worker: Nonce,
    pub(super) broker: Nonce,
}

impl Token {
    pub(crate) fn from_environment() -> Self {
        Self::new(std::env::var_os(VARIABLE).unwrap_or_default().as_encoded_bytes())
    }

    /// A new secret, which the processes that `children` starts will share.
    pub(crate) fn fresh_for(children: &mut Command) -> Result<Self, NetError> {
        let secret = hex::encode(nonce().map_err(NetError::refused_by_system)?);
        children.env(VARIABLE, &secret);
        Ok(Self::new(secret.as_bytes()))
    }

    /// A secret read from a file usually ends in a newline on one machine and not on the other.
    pub(super) fn new(secret: &[u8]) -> Self {
        Self(secret.trim_ascii().to_vec())
    }

    pub(crate) fn weakness(&self) -> Option<String> {
        (1..ADVISED_BYTES).contains(&self.0.len()).then(|| {
            format!(
                "{VARIABLE} is short enough to guess; use {ADVISED_BYTES} or more random characters"
            )
        })
    }

    /// Refuses to leave this machine without a secret.
    pub(super) fn permit(&self, address: &Address, found: &[SocketAddr]) -> Result<(), NetError> {
        if self.0.is_empty() && !found.iter().all(|each| each.ip().to_canonical().is_loopback()) {
            return Err(NetError::Setup(format!(
                "{address} is not a loopback address, so {VARIABLE} must be set, to the same secret for the broker and its workers"
            )));
        }
        Ok(())
    }

    pub(super) fn prove(&self, prover: Prover, challenge: &Challenge) -> Proof {
        self.mac(prover, challenge).finalize().into_bytes().into()
    }

    /// Compares in constant time.
    pub(super) fn accepts(&self, prover: Prover, challenge: &Challenge, proof: &Proof) -> bool {
        self.mac(prover, challenge).verify_slice(proof).is_ok()
    }

    fn mac(&self, prover: Prover, challenge: &Challenge) -> Hmac<Sha256> {
        let label = match prover {
            Prover::Worker => b"amoebot worker",
            Prover::Broker => b"amoebot broker",
        };
        let mac = Hmac::new_from_slice(&self.0).expect("HMAC takes a key of any length");
        mac.chain_update(label).chain_update(challenge.worker).chain_update(challenge.broker)
    }
}

pub(super) fn nonce() -> std::io::Result<Nonce> {
    let mut nonce = Nonce::default();
    getrandom::fill(&mut nonce).map_err(|error| std::io::Error::other(error.to_string()))?;
    Ok(nonce)
}
