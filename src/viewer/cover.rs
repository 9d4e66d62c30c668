//! What introduces a run to its reader: a title, the facts that repeat it, and the roles' looks.

use serde::Serialize;
use serde_json::Value;

use super::looks::Looks;
use crate::trace::Header;
use crate::words::counted;

#[derive(Clone, Debug, Serialize)]
pub(super) struct Cover {
    pub(super) title: String,
    /// Worded here because JavaScript would round a large seed.
    pub(super) facts: String,
    pub(super) looks: Looks,
}

impl Cover {
    pub(super) fn new(header: &Header) -> Self {
        let key = |name| header.scenario.get(name).map(spelled);
        let particles = counted(header.particles.len(), "particle");
        let scheduler = match header.scripted {
            true => Some("rounds chosen by check".to_owned()),
            false => key("scheduler").map(|name| format!("scheduler {name}")),
        };
        let seed = key("seed").map(|seed| format!("seed {seed}"));
        let facts: Vec<_> =
            [key("algorithm"), Some(particles), scheduler, seed].into_iter().flatten().collect();
        let title = key("name").filter(|name| !name.trim().is_empty());
        let pattern = || key("line").filter(|line| line.len() <= 40);
        Self {
            title: title.or_else(pattern).unwrap_or_else(|| facts[0].clone()),
            facts: facts.join(" · "),
            looks: Looks::new(header),
        }
    }
}

/// A scenario's value as its flag takes it.
pub(super) fn spelled(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), str::to_owned)
}
