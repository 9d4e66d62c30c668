//! The handle to a run.

use std::num::NonZeroUsize;
use std::time::{Duration, Instant};

use futures_util::FutureExt;
use tokio::runtime::{Builder, Runtime};

use super::agenda::Event;
use super::broker::Broker;
use super::driver::Driver;
use super::inline::Inline;
use super::stage::TypedStage;
use super::{Actors, Cue, Host, HostFailure, Inspection};
use crate::model::{Algorithm, Id, Observation, Profile};
use crate::scenario::{BadInput, Plan, Scenario};
use crate::trace::{Cause, Crash, Header, Report, Round, Stall};

/// A batch of rounds ends at about this many activations or this age, whichever comes first.
const BATCH_ACTIVATIONS: usize = 2048;
const BATCH_TIME: Duration = Duration::from_millis(20);
const BATCH_ROUNDS: usize = 256;

/// Where the particles run. Both give the same run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// One tokio task per particle, and one for the broker.
    #[default]
    Actors,
    /// No tasks: the same rules and arbiter in a plain loop.
    Inline,
}

/// How to run a plan. None of it but `scripted` changes the run.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Options {
    pub(crate) engine: Engine,
    /// For the actor engine; one if not given.
    pub(crate) threads: Option<NonZeroUsize>,
    /// Whether rounds carry states and port memories, and the report counts the states.
    pub(crate) memories: bool,
    /// Whether the rounds come from [`Swarm::follow`].
    pub(crate) scripted: bool,
}

/// Why a swarm could not start.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum StartError {
    /// The scenario cannot be run.
    #[error(transparent)]
    BadInput(#[from] BadInput),
    /// The operating system refused a thread or a timer.
    #[error("cannot start the tokio runtime: {0}")]
    Runtime(#[from] std::io::Error),
}

/// An id past the end of the swarm.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("there is no particle {0}")]
pub struct NoSuchParticle(Id);

/// A running swarm. Nothing happens between calls.
///
/// It owns its tokio runtime and its calls block, so async code should use it from
/// `tokio::task::spawn_blocking`.
///
/// ```
/// use amoebot::{Engine, LineRecovery, Scenario, Swarm, Verdict};
///
/// let scenario = Scenario::default().with("line", "ooxoooooo")?.with("seed", 1)?;
/// let mut swarm = Swarm::start::<LineRecovery>(&scenario, Engine::Actors)?;
/// let leader = swarm.run().lines[0].leader;
/// swarm.kill(leader)?;
/// assert_eq!(swarm.run().verdict, Verdict::Solved);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Swarm {
    pub(super) driver: Driver,
    header: Header,
    /// The last batch, and spare buffers after it.
    rounds: Vec<Round>,
}

impl std::fmt::Debug for Swarm {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Swarm").field("scenario", &self.header.scenario).finish_non_exhaustive()
    }
}

impl Swarm {
    /// Sets up `scenario` for the algorithm `A`, before its first round.
    ///
    /// # Errors
    /// If the scenario is not valid for `A`, or the runtime cannot be made.
    pub fn start<A: Algorithm>(scenario: &Scenario, engine: Engine) -> Result<Self, StartError> {
        Ok(Self::launch::<A>(
            scenario.plan(Profile::of::<A>())?,
            Options { engine, ..Options::default() },
        )?)
    }

    /// Plays up to the next round in which something happens, and gives its events. `None` once
    /// the run is over, though a swarm at rest goes on after a [`kill`](Self::kill).
    pub fn step(&mut self) -> Option<&Round> {
        while !self.is_over() {
            if !self.play(1).is_empty() {
                return self.rounds.first();
            }
        }
        None
    }

    /// Plays until the run is over.
    pub fn run(&mut self) -> Report {
        while !self.is_over() {
            self.play(usize::MAX);
        }
        self.report()
    }

    /// The report so far. Before the run is over its verdict is `interrupted`.
    pub fn report(&mut self) -> Report {
        self.driver.ask_now(|broker| broker.report())
    }

    /// Where every particle is, and in what role.
    pub fn observe(&mut self) -> Observation {
        self.driver.ask_now(|broker| broker.observe())
    }

    /// Asks a particle for its state and port memories, without activating it.
    ///
    /// # Errors
    /// If there is no such particle.
    pub fn inspect(&mut self, id: Id) -> Result<Inspection, NoSuchParticle> {
        self.require(id)?;
        Ok(self.driver.ask(move |broker| broker.inspect(id).boxed()))
    }

    /// Aborts a particle's task before the next round's Look. A dead particle stays dead.
    ///
    /// # Errors
    /// If there is no such particle.
    pub fn kill(&mut self, id: Id) -> Result<(), NoSuchParticle> {
        self.require(id)?;
        self.inject(
            0,
            Event::Kill(Crash { cause: Cause::ByHand, particles: vec![id], detail: String::new() }),
        );
        Ok(())
    }

    /// Keeps a particle from being activated in the next `rounds` rounds.
    ///
    /// # Errors
    /// If there is no such particle.
    pub fn stall(&mut self, id: Id, rounds: u64) -> Result<(), NoSuchParticle> {
        self.require(id)?;
        self.inject(0, Event::Stall(Stall { particles: vec![id], rounds, by_hand: true }));
        Ok(())
    }

    pub(crate) fn launch<A: Algorithm>(plan: Plan, options: Options) -> std::io::Result<Self> {
        let particles = plan.particles();
        if options.engine == Engine::Inline {
            let broker = broker::<A>(plan, options, Box::new(Inline::new(particles)));
            return Ok(Self::open(Driver::Inline(Box::new(broker))));
        }
        let runtime = match options.threads.map_or(1, NonZeroUsize::get) {
            1 => Builder::new_current_thread().enable_time().event_interval(4096).build()?,
            threads => Builder::new_multi_thread().enable_time().worker_threads(threads).build()?,
        };
        let host = runtime.block_on(async { Actors::<A>::spawn(0..particles as Id) });
        Ok(Self::launch_on(plan, options, runtime, Box::new(host)))
    }

    /// With the particles on `host`, all of them alive. `runtime` must have its timers enabled.
    pub(crate) fn launch_on<A: Algorithm>(
        plan: Plan,
        options: Options,
        runtime: Runtime,
        host: Box<dyn Host<A>>,
    ) -> Self {
        Self::open(Driver::spawn(runtime, broker(plan, options, host)))
    }

    fn open(mut driver: Driver) -> Self {
        let header = driver.ask(|broker| broker.open().boxed());
        Self { driver, header, rounds: Vec::new() }
    }

    pub(crate) fn header(&self) -> &Header {
        &self.header
    }

    pub(crate) fn is_over(&mut self) -> bool {
        self.driver.ask_now(|broker| broker.is_over())
    }

    /// The last round played or skipped.
    pub(crate) fn clock(&mut self) -> u64 {
        self.driver.ask_now(|broker| broker.clock())
    }

    /// What ended the run, if the emulator itself failed.
    pub(crate) fn failure(&mut self) -> Option<HostFailure> {
        self.driver.ask_now(|broker| broker.failure())
    }

    pub(crate) fn pause(&self, time: Duration) {
        self.driver.pause(time);
    }

    /// Plays a short batch of at most `most` rounds with events, which may be none.
    pub(crate) fn play(&mut self, most: usize) -> &[Round] {
        let rounds = std::mem::take(&mut self.rounds);
        let played;
        (self.rounds, played) = self
            .driver
            .ask(move |broker| play_batch(broker, rounds, most.min(BATCH_ROUNDS)).boxed());
        &self.rounds[..played]
    }

    /// Plays the next round of a script.
    pub(crate) fn follow(&mut self, cue: Cue) -> Round {
        self.driver.ask(|broker| {
            Box::pin(async move {
                let mut record = Round::default();
                broker.advance(&mut record, Some(&cue)).await;
                record
            })
        })
    }

    pub(crate) fn end_script(&mut self) {
        self.driver.ask(|broker| broker.end_script().boxed());
    }

    /// Arranges again what `recorded` suffered from outside its scenario.
    pub(crate) fn reenact(&mut self, recorded: &Round) {
        let ascending = |crash: &Crash| {
            let mut crash = crash.clone();
            crash.particles.sort_unstable();
            crash.particles.dedup();
            crash
        };
        let kills = recorded
            .causes
            .iter()
            .filter(|crash| crash.cause == Cause::ByHand)
            .map(ascending)
            .map(Event::Kill);
        let stalls =
            recorded.stalled.iter().filter(|stall| stall.by_hand).cloned().map(Event::Stall);
        let losses = recorded
            .silent
            .iter()
            .filter(|crash| crash.cause == Cause::WorkerLost)
            .map(ascending)
            .map(Event::Silence);
        kills.chain(stalls).chain(losses).for_each(|event| self.inject(recorded.round, event));
    }

    fn inject(&mut self, round: u64, event: Event) {
        self.driver.ask_now(move |broker| broker.inject(round, event));
    }

    fn require(&self, id: Id) -> Result<(), NoSuchParticle> {
        self.header.particles.get(id as usize).map(drop).ok_or(NoSuchParticle(id))
    }
}

fn broker<A: Algorithm>(plan: Plan, options: Options, host: Box<dyn Host<A>>) -> Broker {
    let stage = TypedStage::new(&plan, host, options.memories);
    Broker::new(plan, Box::new(stage), options.scripted)
}

async fn play_batch(
    broker: &mut Broker,
    mut rounds: Vec<Round>,
    most: usize,
) -> (Vec<Round>, usize) {
    let began = Instant::now();
    let (mut played, mut activations) = (0, 0);
    for attempt in 1_usize.. {
        if played == rounds.len() {
            rounds.push(Round::default());
        }
        broker.advance(&mut rounds[played], None).await;
        activations += rounds[played].acted.len();
        played += usize::from(!rounds[played].is_empty());
        // Reading the time costs as much as a small round.
        let is_old = (attempt.is_power_of_two() || attempt.is_multiple_of(64))
            && began.elapsed() > BATCH_TIME;
        if played >= most || activations >= BATCH_ACTIVATIONS || is_old || broker.is_over() {
            break;
        }
    }
    (rounds, played)
}
