//! The secret that a broker and its workers share.

use std::io;
use std::net::SocketAddr;
use std::process::Command;

use sha2::{Digest, Sha256};

use super::{Address, NetError};

const VARIABLE: &str = "AMOEBOT_TOKEN";
const ADVISED_BYTES: usize = 16;

/// It has no `Debug`, `Display` or `Serialize`, so it cannot reach a log or the wire. An empty one
/// is no token, which is good for loopback alone.
#[derive(Clone)]
pub(crate) struct Token(Vec<u8>);

impl Token {
    pub(crate) fn from_environment() -> Self {
        Self::new(std::env::var_os(VARIABLE).unwrap_or_default().as_encoded_bytes())
    }

    /// A new secret, which the processes that `children` starts will share.
    pub(crate) fn fresh_for(children: &mut Command) -> Result<Self, NetError> {
        let mut bytes = [0; 32];
        let filled = getrandom::fill(&mut bytes).map_err(io::Error::other);
        filled.map_err(NetError::refused_by_system)?;
        let secret = hex::encode(bytes);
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

    /// Noise wants exactly 32 bytes. The label keeps them apart from any other use of the secret.
    pub(super) fn key(&self) -> [u8; 32] {
        Sha256::new().chain_update(b"amoebot link").chain_update(&self.0).finalize().into()
    }
}
