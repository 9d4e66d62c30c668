//! The result of a check, or of one shard of it.

use serde::{Deserialize, Serialize};

use crate::batch::Shard;

/// From best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Verdict {
    Holds,
    Incomplete,
    Violated,
}

/// The output of `check --json`.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Findings {
    pub(crate) verdict: Verdict,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) reason: Option<String>,
    pub(crate) configurations: u64,
    pub(crate) states: u64,
    pub(crate) transitions: u64,
    /// What was asked, in words. Shards of one check agree on it.
    pub(crate) question: String,
    pub(crate) shard: Shard,
    /// Where the recording of a violation was written.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) counterexample: Option<String>,
    pub(crate) seconds: f64,
}

impl Findings {
    pub(super) fn new(question: String, shard: Shard) -> Self {
        Self {
            verdict: Verdict::Holds,
            reason: None,
            configurations: 0,
            states: 0,
            transitions: 0,
            question,
            shard,
            counterexample: None,
            seconds: 0.0,
        }
    }

    /// Keeps the first reason for the worst verdict.
    pub(super) fn worsen(&mut self, verdict: Verdict, reason: String) {
        if verdict > self.verdict {
            (self.verdict, self.reason) = (verdict, Some(reason));
        }
    }

    /// The whole check, if `shards` has each of its parts once.
    pub(crate) fn merge(mut shards: Vec<Self>) -> Result<Self, String> {
        shards.sort_by_key(|part| part.shard.index);
        let first = shards.first().ok_or("there are no shards")?;
        let (count, mut whole) =
            (first.shard.count, Self::new(first.question.clone(), Shard::WHOLE));
        if shards.iter().any(|part| part.question != whole.question || part.shard.count != count) {
            return Err("the files are from different checks".to_owned());
        }
        if let Some(pair) = shards.windows(2).find(|pair| pair[0].shard == pair[1].shard) {
            return Err(format!("shard {} is given twice", pair[0].shard));
        }
        if let Some(index) = (0..count)
            .find(|&index| shards.get(index as usize).is_none_or(|part| part.shard.index != index))
        {
            return Err(format!("shard {index}/{count} is missing"));
        }
        for part in shards {
            whole.worsen(
                part.verdict,
                format!("shard {}: {}", part.shard, part.reason.unwrap_or_default()),
            );
            whole.counterexample = whole.counterexample.or(part.counterexample);
            whole.configurations = whole.configurations.saturating_add(part.configurations);
            whole.states = whole.states.saturating_add(part.states);
            whole.transitions = whole.transitions.saturating_add(part.transitions);
            whole.seconds += part.seconds;
        }
        Ok(whole)
    }
}
