//! `amoebot completions`.

use clap::Command;
use clap_complete::Shell;

use super::{Exit, Failure, console};

/// Print a script that completes commands and flags in a shell
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  source <(amoebot completions bash)")]
pub(super) struct Args {
    #[arg(value_enum, ignore_case = true)]
    shell: Shell,
}

pub(super) fn main(args: &Args, mut command: Command) -> Result<Exit, Failure> {
    let mut generate = |name: &str| {
        let mut script = Vec::new();
        clap_complete::generate(args.shell, &mut command, name, &mut script);
        String::from_utf8_lossy(&script).into_owned()
    };
    let program = console::program();
    let script = match args.shell {
        Shell::Bash => bash(&program, generate),
        _ => generate(&program),
    };
    console::print(script.trim_end())?;
    Ok(Exit::Success)
}

/// clap spells a hyphen in two ways inside its script, which then completes nothing after a
/// subcommand (clap-rs/clap#6421). So it gets a plain name, and only `complete` the real one.
fn bash(program: &str, generate: impl FnOnce(&str) -> String) -> String {
    let plain = program.replace(|c: char| !c.is_ascii_alphanumeric(), "_");
    generate(&plain).replace(
        &format!(" -o default {plain}\n"),
        &format!(" -o default {}\n", console::quoted(program)),
    )
}
