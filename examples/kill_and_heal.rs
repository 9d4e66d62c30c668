//! Steps a swarm from a program, and kills its leader each time that it has come to rest.

use std::io::{Write, stdout};

use amoebot::{Engine, LineRecovery, Scenario, Swarm};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let scenario = Scenario::default().with("line", "ooxoooxxoooo")?.with("seed", 7)?;
    let mut swarm = Swarm::start::<LineRecovery>(&scenario, Engine::Actors)?;
    let mut out = stdout().lock();

    // Round by round, until the first candidate appears. It is then held up for a while.
    while let Some(round) = swarm.step() {
        if let Some(change) = round.changes.iter().find(|change| change.role == "candidate") {
            let (id, number) = (change.id, round.round);
            let state = swarm.inspect(id)?.state.unwrap_or_default();
            writeln!(out, "round {number}: particle {id} is a candidate, in the state {state}")?;
            swarm.stall(id, 100)?;
            break;
        }
    }

    for _ in 0..4 {
        let report = swarm.run();
        writeln!(out, "round {}: {}, {:?}", report.rounds, report.verdict, report.lines)?;
        for line in report.lines {
            swarm.kill(line.leader)?;
        }
    }
    Ok(())
}
