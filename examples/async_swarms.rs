//! Runs several swarms side by side on one tokio runtime, each under a time limit.

use std::error::Error;
use std::io::{Write, stdout};
use std::time::Duration;

use amoebot::{AsyncSwarm, Engine, LineRecovery, Options, Report, Scenario};
use tokio::time::timeout;

type Failure = Box<dyn Error + Send + Sync>;

const PATIENCE: Duration = Duration::from_secs(10);

/// Lets a line recover, kills its leader, and lets it heal again.
async fn heal_twice(scheduler: &str) -> Result<Report, Failure> {
    let scenario = Scenario::default().with("line", "ooxoooxxoooo")?;
    let scenario = scenario.with("scheduler", scheduler)?.with("seed", 7)?;
    let options = Options::from(Engine::Actors).epochs();
    let mut swarm = AsyncSwarm::start_with::<LineRecovery>(&scenario, options).await?;
    for line in swarm.run().await.lines {
        swarm.kill(line.leader).await?;
    }
    match timeout(PATIENCE, swarm.run()).await {
        Ok(report) => Ok(report),
        // A cancelled run leaves the swarm between two rounds, and its report says `interrupted`.
        Err(_) => Ok(swarm.report().await),
    }
}

#[tokio::main]
async fn main() -> Result<(), Failure> {
    let runs = ["sync", "random", "sequential"].map(|name| tokio::spawn(heal_twice(name)));
    for run in runs {
        let Report { scheduler, verdict, rounds, epochs, .. } = run.await??;
        let epochs = epochs.unwrap_or_default();
        writeln!(stdout(), "{scheduler}: {verdict} after {rounds} rounds, or {epochs} epochs")?;
    }
    Ok(())
}
