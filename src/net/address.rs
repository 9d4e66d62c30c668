//! Addresses as users write them.

use std::fmt;
use std::net::SocketAddr;
use std::str::FromStr;

/// `HOST:PORT`, not yet looked up: a cluster may publish the broker's name after its workers start.
#[derive(Clone, Debug)]
pub(crate) struct Address(String);

impl Address {
    pub(super) fn as_str(&self) -> &str {
        &self.0
    }
}

impl From<SocketAddr> for Address {
    fn from(address: SocketAddr) -> Self {
        Self(address.to_string())
    }
}

impl FromStr for Address {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let is_in_name = |c: char| c.is_ascii_alphanumeric() || "-._".contains(c);
        let is_named = text.split_once(':').is_some_and(|(host, port)| {
            !host.is_empty() && host.chars().all(is_in_name) && port.parse::<u16>().is_ok()
        });
        (is_named || text.parse::<SocketAddr>().is_ok())
            .then(|| Self(text.to_owned()))
            .ok_or("expected HOST:PORT, as in 127.0.0.1:7654, node3:7654 or [::1]:7654")
    }
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
