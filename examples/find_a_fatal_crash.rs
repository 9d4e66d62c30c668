//! Asks the checker whether LineRecovery survives a crash at rest, and one at any time.

use std::io::Write;

use amoebot::{Check, LineRecovery, check};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut out = std::io::stdout();
    let line = Check::line("oooooo");
    writeln!(out, "{}\n", check::<LineRecovery>(&line.clone().waves(1))?)?;

    let findings = check::<LineRecovery>(&line.crashes(1))?;
    writeln!(out, "{findings}")?;
    if let Some(recording) = findings.counterexample() {
        let path = std::env::temp_dir().join("fatal-crash.jsonl");
        std::fs::write(&path, recording)?;
        writeln!(out, "the run is in {}", path.display())?;
    }
    Ok(())
}
