//! The `amoebot` binary: the library's command line, with the algorithms that it ships.

use amoebot::{Cli, CrashProofLine, Hexagon, LineFormation, LineRecovery};

fn main() -> std::process::ExitCode {
    Cli::new::<LineRecovery>()
        .with::<CrashProofLine>()
        .with::<Hexagon>()
        .with::<LineFormation>()
        .main()
}
