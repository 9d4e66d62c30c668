//! One run of a sweep, as a line of CSV.

use serde::{Deserialize, Serialize};

use crate::batch::Shard;
use crate::scenario::Plan;
use crate::trace::{Report, Verdict};

/// The columns, in order: the scenario, the report, and the row's place in its sweep.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Row {
    pub(crate) algorithm: String,
    pub(crate) particles: usize,
    pub(crate) fault_rate: Option<f64>,
    /// Present exactly if the start is a blob.
    pub(crate) hole_rate: Option<f64>,
    pub(crate) scheduler: String,
    pub(crate) seed: u64,
    pub(crate) orientations: String,
    pub(crate) max_rounds: Option<u64>,
    pub(crate) crash_rate: Option<f64>,
    pub(crate) kill: String,
    pub(crate) stall: String,

    pub(crate) verdict: Verdict,
    pub(crate) guaranteed: bool,
    pub(crate) ending: String,
    pub(crate) lines: usize,
    pub(crate) crashed: usize,
    /// How many died during the run.
    pub(crate) killed: usize,
    /// The role of the first of those.
    pub(crate) victim: String,
    pub(crate) faults: usize,
    pub(crate) rounds: u64,
    pub(crate) activations: u64,
    pub(crate) moves: u64,
    pub(crate) messages: u64,
    pub(crate) conflicts: u64,
    pub(crate) mean_moves: f64,
    pub(crate) max_moves: u64,
    pub(crate) mean_messages: f64,
    pub(crate) max_messages: u64,
    pub(crate) state_bytes: usize,
    pub(crate) port_bytes: usize,
    pub(crate) digest: String,
    pub(crate) seconds: f64,
    pub(crate) reason: String,

    pub(crate) sweep: String,
    pub(crate) run: u64,
    pub(crate) runs: u64,
    pub(crate) shards: u64,
}

impl Row {
    pub(super) fn new(
        plan: &Plan,
        report: Report,
        (sweep, run, runs, shard): (&str, u64, u64, Shard),
    ) -> Self {
        let key = |name: &str| plan.resolved.0.get(name);
        let rate = |name| key(name).and_then(serde_json::Value::as_f64);
        let spelled = |stalls: bool| {
            let entries = plan.disturbances.iter().filter(|entry| entry.rounds.is_some() == stalls);
            entries.map(ToString::to_string).collect::<Vec<_>>().join(";")
        };
        Self {
            particles: report.particles,
            fault_rate: rate("fault_rate"),
            hole_rate: rate("hole_rate"),
            seed: report.seed,
            orientations: key("orientations")
                .map_or_else(String::new, |value| value.to_string().replace(['"', '[', ']'], "")),
            max_rounds: plan.max_rounds,
            crash_rate: rate("crash_rate"),
            kill: spelled(false),
            stall: spelled(true),
            verdict: report.verdict,
            guaranteed: report.guaranteed,
            lines: report.lines.len(),
            crashed: report.crashed,
            killed: report.kills.iter().map(|kill| kill.roles.len()).sum(),
            victim: report
                .kills
                .iter()
                .find_map(|kill| kill.roles.first().cloned())
                .unwrap_or_default(),
            faults: report.faults.len(),
            rounds: report.rounds,
            activations: report.activations,
            moves: report.moves,
            messages: report.messages,
            conflicts: report.conflicts,
            mean_moves: report.mean_moves,
            max_moves: report.max_moves,
            mean_messages: report.mean_messages,
            max_messages: report.max_messages,
            state_bytes: report.state_bytes,
            port_bytes: report.port_bytes,
            seconds: report.seconds,
            reason: as_cell(&report.reason.unwrap_or_default()),
            algorithm: report.algorithm,
            scheduler: report.scheduler,
            ending: report.ending,
            digest: report.digest,
            sweep: sweep.to_owned(),
            run,
            runs,
            shards: shard.count,
        }
    }

    /// A run that the algorithm should have solved and did not, or in which its rules broke.
    pub(crate) fn is_failure(&self) -> bool {
        self.faults > 0 || (self.guaranteed && self.verdict != Verdict::Solved)
    }

    /// The flags of `run` that repeat it.
    pub(crate) fn flags(&self) -> String {
        let number = |value: Option<f64>| value.map_or_else(String::new, |value| value.to_string());
        let flags = [
            ("algorithm", self.algorithm.clone()),
            (
                if self.hole_rate.is_some() { "blob" } else { "particles" },
                self.particles.to_string(),
            ),
            ("fault-rate", number(self.fault_rate)),
            ("hole-rate", number(self.hole_rate)),
            ("scheduler", self.scheduler.clone()),
            ("seed", self.seed.to_string()),
            ("orientations", self.orientations.clone()),
            ("max-rounds", number(self.max_rounds.map(|rounds| rounds as f64))),
            ("crash-rate", number(self.crash_rate)),
        ];
        let repeated = [("kill", &self.kill), ("stall", &self.stall)]
            .into_iter()
            .flat_map(|(flag, all)| all.split(';').map(move |one| (flag, one.to_owned())));
        let given = flags.into_iter().chain(repeated).filter(|(_, value)| !value.is_empty());
        given.map(|(flag, value)| format!("--{flag} {value}")).collect::<Vec<_>>().join(" ")
    }
}

/// One line that no spreadsheet takes for a formula.
fn as_cell(text: &str) -> String {
    let guard = if text.starts_with(['=', '+', '-', '@']) { "'" } else { "" };
    format!("{guard}{}", text.replace(char::is_control, " "))
}
