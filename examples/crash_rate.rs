//! Sweeps the crash rate from a program, and looks again at the first run that got stuck.

use std::collections::BTreeMap;
use std::io::{Write, stdout};

use amoebot::{Engine, LineRecovery, Scenario, Swarm, Sweep, Verdict, sweep};

const SEEDS: u64 = 50;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let scenario = Scenario::default().with("line", "ooxoooxxoooo")?;
    let experiment = Sweep::new(scenario).vary("crash_rate", "0..0.0006:0.0002")?.seeds(0..SEEDS);

    let (mut solved, mut first_stuck) = (BTreeMap::<String, u64>::new(), None);
    sweep::<LineRecovery>(&experiment, |trial| {
        let rate = trial.value("crash_rate").unwrap_or_default().to_owned();
        *solved.entry(rate).or_default() += u64::from(trial.report.verdict == Verdict::Solved);
        if trial.report.verdict == Verdict::Stuck {
            first_stuck.get_or_insert(trial.scenario);
        }
    })?;

    let mut out = stdout().lock();
    for (rate, solved) in solved {
        writeln!(out, "crash rate {rate}: {solved} of {SEEDS} solved")?;
    }
    if let Some(scenario) = first_stuck {
        let report = Swarm::start::<LineRecovery>(&scenario, Engine::Actors)?.run();
        writeln!(out, "seed {} is stuck: {}", report.seed, report.reason.unwrap_or_default())?;
    }
    Ok(())
}
