//! The `amoebot` binary: the library's command line, with the algorithms that it ships.

use amoebot::{Cli, Hexagon, LineFormation, LineRecovery};

fn main() -> std::process::ExitCode {
    Cli::new::<LineRecovery>().with::<Hexagon>().with::<LineFormation>().main()
}
