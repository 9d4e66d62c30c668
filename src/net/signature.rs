//! What two programs compare to learn whether they mean the same algorithm.

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64;

use crate::model::Algorithm;

/// All that decides how bytes on the wire are read. The rules themselves cannot be compared.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Signature {
    pub(super) name: String,
    pub(super) release: String,
    /// Of a state, a sign and a message.
    pub(super) sizes: [usize; 3],
    /// A hash of the names of roles and milestones, which travel as indices.
    pub(super) vocabulary: u64,
}

impl Signature {
    pub(super) fn of<A: Algorithm>() -> Self {
        let roles = A::ROLES.iter().map(|role| role.name);
        let milestones = A::MILESTONES.iter().map(|milestone| milestone.name);
        let names: Vec<&str> = roles.chain([""]).chain(milestones).collect();
        Self {
            name: A::NAME.to_owned(),
            release: env!("CARGO_PKG_VERSION").to_owned(),
            sizes: [size_of::<A>(), size_of::<A::Sign>(), size_of::<A::Message>()],
            vocabulary: xxh3_64(names.join("\n").as_bytes()),
        }
    }

    /// The index of the broker's algorithm among those that a worker `offers`, or what differs.
    pub(super) fn find_in(&self, offers: &[Self]) -> Result<usize, String> {
        let name = &self.name;
        let Some(index) = offers.iter().position(|offer| offer.name == *name) else {
            let known: Vec<&str> = offers.iter().map(|offer| offer.name.as_str()).collect();
            return Err(format!(
                "the broker runs {name}, and the worker knows only {}",
                known.join(", ")
            ));
        };
        let Self { release, sizes, vocabulary, .. } = &offers[index];
        if *release != self.release {
            Err(format!("the broker is amoebot {}, and the worker {release}", self.release))
        } else if *sizes != self.sizes {
            Err(format!(
                "the state, sign and message of {name} take {:?} bytes in the broker, and {sizes:?} in the worker",
                self.sizes
            ))
        } else if *vocabulary != self.vocabulary {
            Err(format!("{name} has other roles or milestones in the broker than in the worker"))
        } else {
            Ok(index)
        }
    }
}
