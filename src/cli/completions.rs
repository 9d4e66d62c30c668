//! `amoebot completions`.

use clap::CommandFactory;
use clap_complete::Shell;

use super::{Arguments, Exit, Failure, console};

/// Print a script that completes commands and flags in a shell
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  source <(amoebot completions bash)")]
pub(super) struct Args {
    #[arg(value_enum, ignore_case = true)]
    shell: Shell,
}

pub(super) fn main(args: &Args) -> Result<Exit, Failure> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Arguments::command(), console::program(), &mut script);
    console::print(String::from_utf8_lossy(&script).trim_end())?;
    Ok(Exit::Success)
}
