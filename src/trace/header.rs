//! The first line of a recording.

use serde::{Deserialize, Serialize};

use super::Name;
use crate::model::{Id, Node, Orientation};
use crate::scenario::Plan;

pub(super) const FORMAT: &str = "amoebot-trace";
pub(super) const VERSION: u64 = 1;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Header {
    format: String,
    version: u64,
    #[serde(default)]
    pub(crate) scenario: serde_json::Map<String, serde_json::Value>,
    /// The rounds were chosen by `check`, not by the scenario's scheduler.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) scripted: bool,
    /// The report counts epochs, so a replay has to.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) epochs: bool,
    #[serde(default)]
    pub(crate) roles: Vec<RoleEntry>,
    #[serde(default)]
    pub(crate) milestones: Vec<MilestoneEntry>,
    /// The states that particles start in, numbered from 0.
    #[serde(default)]
    pub(crate) states: Vec<serde_json::Value>,
    pub(crate) particles: Vec<Starter>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct RoleEntry {
    pub(crate) name: Name,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) stage: Option<Name>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct MilestoneEntry {
    pub(crate) name: Name,
    pub(crate) meaning: Name,
}

/// A particle before the first round.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Starter {
    pub(crate) id: Id,
    pub(crate) head: Node,
    pub(crate) tail: Node,
    pub(crate) role: Name,
    #[serde(default)]
    pub(crate) crashed: bool,
    #[serde(default)]
    pub(crate) orientation: Orientation,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) state: Option<u32>,
}

impl Header {
    pub(crate) fn new(
        plan: &Plan,
        scripted: bool,
        states: Vec<serde_json::Value>,
        particles: Vec<Starter>,
    ) -> Self {
        let roles = plan.profile.roles.iter();
        let milestones = plan.profile.milestones.iter();
        Self {
            format: FORMAT.to_owned(),
            version: VERSION,
            scenario: plan.resolved.0.clone(),
            scripted,
            epochs: false,
            roles: roles
                .map(|role| RoleEntry { name: role.name.into(), stage: role.stage.map(Name::from) })
                .collect(),
            milestones: milestones
                .map(|step| MilestoneEntry { name: step.name.into(), meaning: step.meaning.into() })
                .collect(),
            states,
            particles,
        }
    }
}
