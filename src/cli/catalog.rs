//! The algorithms that this binary knows, behind plain functions.

use crate::check::{Check, Checker};
use crate::model::{Algorithm, Profile};
use crate::net::Hosting;
use crate::runtime::{Options, Swarm};
use crate::scenario::{BadInput, Plan, Scenario};

/// Everything generic over one algorithm.
#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    pub(super) profile: Profile,
    pub(super) launch: fn(Plan, Options) -> std::io::Result<Swarm>,
    pub(super) checker: fn(&Check) -> Result<Checker, BadInput>,
    pub(super) hosting: Hosting,
}

/// The first entry is the default.
#[derive(Clone, Debug, Default)]
pub(super) struct Catalog {
    pub(super) entries: Vec<Entry>,
}

impl Catalog {
    pub(super) fn add<A: Algorithm>(&mut self) {
        self.entries.push(Entry {
            profile: Profile::of::<A>(),
            launch: Swarm::launch::<A>,
            checker: Checker::new::<A>,
            hosting: Hosting::of::<A>(),
        });
    }

    pub(super) fn entry_for(&self, scenario: &Scenario) -> Result<&Entry, BadInput> {
        let names: Vec<&str> = self.entries.iter().map(|entry| entry.profile.name).collect();
        Ok(&self.entries[scenario.algorithm(&names)?])
    }

    pub(super) fn plan(&self, scenario: &Scenario) -> Result<(&Entry, Plan), BadInput> {
        let entry = self.entry_for(scenario)?;
        Ok((entry, scenario.plan(entry.profile)?))
    }
}
