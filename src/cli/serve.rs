//! `amoebot serve`.

use std::net::{Ipv4Addr, TcpListener};
use std::time::Duration;

use super::catalog::Catalog;
use super::interrupt::Interrupt;
use super::scenario_args::ScenarioArgs;
use super::{Exit, Failure, console, session};
use crate::scenario::{BadInput, Scenario};
use crate::viewer::{Algorithms, Server};

/// The longest wait before an interrupt is heard.
const TICK: Duration = Duration::from_millis(50);

const EXAMPLES: &str = "\
Examples:
  amoebot serve
  amoebot serve --particles 30 --fault-rate 0.2 --port 8080
  amoebot serve --algorithm hexagon --blob 100 --hole-rate 0.2";

/// Run live in the browser, where a click kills a particle
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// The port to listen on, at 127.0.0.1 [default: any that is free]
    #[arg(long, default_value_t = 0, hide_default_value = true, allow_negative_numbers = true)]
    port: u16,
    /// The speed that the page begins with, in rounds a second
    #[arg(long, value_name = "R", value_parser = parse_speed, allow_negative_numbers = true)]
    rate: Option<f64>,
    /// Print the URL as one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    scenario: ScenarioArgs,
}

fn parse_speed(text: &str) -> Result<f64, String> {
    let rate = session::parse_pace(text).ok().filter(|&rate| rate <= Server::MAX_RATE);
    rate.ok_or_else(|| format!("expected rounds a second, from 0.001 to {}", Server::MAX_RATE))
}

pub(super) fn main(args: Args, catalog: &Catalog) -> Result<Exit, Failure> {
    let scenario = with_a_start(args.scenario.load()?, catalog)?;
    let server = Server::new(algorithms(catalog.clone()), scenario, args.rate)?;
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, args.port)).map_err(|error| {
        Failure::emulator(format_args!("cannot listen on port {}: {error}", args.port))
    })?;
    let interrupt = Interrupt::listen()?;
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build();
    runtime.map_err(Failure::emulator)?.block_on(async {
        let url = server.spawn(listener).await.map_err(Failure::emulator)?;
        match args.json {
            true => console::print_json(&serde_json::json!({ "url": url }))?,
            false => console::print(url)?,
        }
        console::note("open this address in a browser; Ctrl-C stops the server");
        while !interrupt.is_raised() {
            tokio::time::sleep(TICK).await;
        }
        Ok(Exit::Interrupted)
    })
}

/// A scenario that says nothing about its start gets a small one that suits its algorithm.
fn with_a_start(scenario: Scenario, catalog: &Catalog) -> Result<Scenario, BadInput> {
    let keys = ["line", "particles", "faulty", "fault_rate", "blob", "hole_rate", "nodes"];
    if keys.iter().any(|key| scenario.has(key)) {
        return Ok(scenario);
    }
    let assumes = catalog.entry_for(&scenario)?.profile.assumes;
    match (assumes.line_start, assumes.survivors) {
        (true, Some(_)) => scenario.with("line", "ooxooooxxooooxoo"),
        (true, None) => scenario.with("particles", 16),
        (false, _) => scenario.with("blob", 37),
    }
}

fn algorithms(catalog: Catalog) -> Algorithms {
    Algorithms {
        names: catalog.entries.iter().map(|entry| entry.profile.name).collect(),
        plan: Box::new(move |scenario| {
            catalog.plan(scenario).map(|(entry, plan)| (plan, entry.launch))
        }),
    }
}
