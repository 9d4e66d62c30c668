//! `amoebot worker`.

use std::io;
use std::time::Duration;

use super::broker::terms::{self, Halt};
use super::catalog::Catalog;
use super::interrupt::Interrupt;
use super::{Exit, Failure, console};
use crate::net::{Address, Token, Worker};

const EXAMPLES: &str = "\
Example:
  amoebot worker --connect 127.0.0.1:7654

Any address but loopback needs the same secret in AMOEBOT_TOKEN at both ends.
Traffic is encrypted, and is as safe as that secret is hard to guess.";

/// Host particles for a broker, until its run is over
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// Where the broker listens
    #[arg(long, value_name = "HOST:PORT")]
    connect: Address,
    /// How long to keep trying to reach the broker
    #[arg(long, value_name = "SECONDS", default_value = terms::JOIN_SECONDS, value_parser = terms::parse_seconds, allow_negative_numbers = true)]
    join_timeout: Duration,
    /// For `run --workers`: live no longer than stdin is open, and however long the broker is
    /// stopped, as by Ctrl-Z
    #[arg(long, hide = true)]
    tethered: bool,
}

pub(super) fn main(args: Args, catalog: &Catalog) -> Result<Exit, Failure> {
    let interrupt = Interrupt::listen()?;
    let tether =
        args.tethered.then(|| std::thread::spawn(|| io::copy(&mut io::stdin(), &mut io::sink())));
    let worker = Worker {
        broker: args.connect,
        token: Token::from_environment(),
        algorithms: catalog.entries.iter().map(|entry| entry.hosting).collect(),
        join_timeout: args.join_timeout,
        is_tethered: args.tethered,
        notify: if args.tethered { terms::tell_warnings } else { terms::tell_all },
    };
    let go_on = || {
        if tether.as_ref().is_some_and(|reader| reader.is_finished()) {
            return Err(Halt::Failed(Failure::emulator("lost the broker: its process has ended")));
        }
        Halt::if_raised(&interrupt)
    };
    if let Err(halt) = worker.work(go_on) {
        return halt.exit();
    }
    if !args.tethered {
        console::note("the run is over");
    }
    Ok(Exit::Success)
}
