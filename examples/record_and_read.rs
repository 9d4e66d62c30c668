//! Records a recovery from a tokio program, and then asks the recording who led and when.
//!
//! ```sh
//! cargo run --example record_and_read -- trace.jsonl.gz
//! cargo run -- replay trace.jsonl.gz
//! ```

use std::error::Error;
use std::io::{Write, stdout};

use amoebot::{AsyncSwarm, Engine, LineRecovery, Options, Recorder, Recording, Scenario};

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<(), Box<dyn Error>> {
    let path = std::env::args_os().nth(1).ok_or("name the file to record to")?;

    let scenario = Scenario::default().with("line", "ooxoooxxoooo")?.with("seed", 7)?;
    let options = Options::from(Engine::Actors).states();
    let mut swarm = AsyncSwarm::start_with::<LineRecovery>(&scenario, options).await?;
    let mut recorder = Recorder::create(&path, &swarm)?;
    while let Some(round) = swarm.step().await {
        recorder.add(round)?;
    }
    recorder.finish(&swarm.report().await)?;

    let mut recording = Recording::open(&path)?;
    let mut leader = None;
    for round in &mut recording {
        let round = round?;
        for change in round.changes.iter().filter(|change| change.role == "leader") {
            if leader.replace(change.id) != Some(change.id) {
                writeln!(stdout(), "round {}: particle {} leads", round.round, change.id)?;
            }
        }
    }
    let report = recording.report().ok_or("the recording is cut off")?;
    writeln!(stdout(), "{} in round {}", report.verdict, report.rounds)?;
    Ok(())
}
