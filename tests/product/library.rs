//! The async handle, on its caller's runtime, and what both handles can report.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::task::{Context, Waker};

use amoebot::*;
use serde::{Deserialize, Serialize};
use tokio::runtime::{Builder, Handle};

use crate::support::*;

const KEYS: &str = "line=ooxoooxxoooo seed=7";
const ENGINES: [Engine; 2] = [Engine::Actors, Engine::Inline];

async fn start_async(engine: Engine) -> AsyncSwarm {
    AsyncSwarm::start::<LineRecovery>(&scenario(KEYS), engine).await.unwrap()
}

/// Polls `future` at most `polls` times, with other tasks running in between, and drops it.
async fn cancel_after<T>(polls: usize, future: impl Future<Output = T>) -> Option<T> {
    let mut future = std::pin::pin!(future);
    for poll in 0..polls {
        if poll > 0 {
            tokio::task::yield_now().await;
        }
        if let std::task::Poll::Ready(value) =
            future.as_mut().poll(&mut Context::from_waker(Waker::noop()))
        {
            return Some(value);
        }
    }
    None
}

#[test]
fn it_gives_the_same_run_on_any_runtime_and_from_any_task() {
    let expected = recover(&format!("{KEYS} kill=5@rest")).digest;
    for mut builder in [Builder::new_current_thread(), Builder::new_multi_thread()] {
        let runtime = builder.worker_threads(2).build().unwrap();
        let tasks = ENGINES.map(|engine| {
            runtime.spawn(async move {
                let mut swarm = start_async(engine).await;
                while swarm.step().await.is_some() {}
                assert!(swarm.inspect(5).await.unwrap().state.is_some());
                swarm.kill(5).await.unwrap();
                assert!(swarm.kill(12).await.is_err());
                swarm.run().await.digest
            })
        });
        tasks.into_iter().for_each(|task| assert_eq!(runtime.block_on(task).unwrap(), expected));
    }
}

#[tokio::test]
async fn a_cancelled_step_loses_no_round() {
    let expected = rounds(&mut start::<LineRecovery>(KEYS));
    for engine in ENGINES {
        let (mut swarm, mut seen, mut cancelled) = (start_async(engine).await, Vec::new(), 0);
        for polls in (1..5).cycle() {
            match cancel_after(polls, async { swarm.step().await.cloned() }).await {
                Some(Some(round)) => seen.push(round),
                Some(None) => break,
                None => cancelled += 1,
            }
        }
        assert!(seen == expected && cancelled > 10, "{engine:?}, {cancelled} cancelled");
    }
}

#[tokio::test]
async fn a_kill_after_a_cancelled_step_at_rest_is_played() {
    let mut swarm = start_async(Engine::Actors).await;
    swarm.run().await;
    assert!(cancel_after(1, swarm.step()).await.is_none());
    swarm.kill(5).await.unwrap();
    assert_eq!(swarm.step().await.unwrap().crashed, [5]);
}

#[tokio::test]
async fn a_cancelled_run_goes_on_where_it_stopped() {
    for engine in ENGINES {
        let mut swarm = start_async(engine).await;
        assert!(cancel_after(2, swarm.run()).await.is_none());
        let so_far = swarm.report().await;
        assert!(so_far.verdict == Verdict::Interrupted && so_far.rounds > 0, "{so_far:?}");
        assert!(swarm.step().await.unwrap().round > so_far.rounds);
        assert_eq!(swarm.run().await.digest, recover(KEYS).digest);
    }
}

#[tokio::test]
async fn dropping_it_ends_its_tasks_even_in_mid_round() {
    let living = || Handle::current().metrics().num_alive_tasks();
    let mut swarm = start_async(Engine::Actors).await;
    assert_eq!(living(), 1 + 9);
    assert!(cancel_after(3, swarm.run()).await.is_none());
    drop(swarm);
    for _ in 0..100 {
        tokio::task::yield_now().await;
    }
    assert_eq!(living(), 0);
}

#[tokio::test]
async fn the_inline_engine_lets_other_tasks_run() {
    let turns = Arc::new(AtomicUsize::new(0));
    let counter = turns.clone();
    tokio::spawn(async move {
        loop {
            counter.fetch_add(1, Ordering::Relaxed);
            tokio::task::yield_now().await;
        }
    });
    let mut swarm = start_async(Engine::Inline).await;
    for _ in 0..20 {
        swarm.step().await;
    }
    assert!(turns.swap(0, Ordering::Relaxed) >= 10);
    swarm.run().await;
    assert!(turns.load(Ordering::Relaxed) > 0);
}

#[tokio::test]
async fn a_blocking_inline_swarm_works_inside_a_runtime() {
    assert!(rounds(&mut start::<LineRecovery>(KEYS)).len() > 200);
}

#[test]
fn without_a_runtime_the_actor_engine_is_an_error() {
    let scenario = scenario(KEYS);
    let starting = std::pin::pin!(AsyncSwarm::start::<LineRecovery>(&scenario, Engine::Actors));
    let started = starting.poll(&mut Context::from_waker(Waker::noop()));
    assert!(matches!(started, std::task::Poll::Ready(Err(StartError::Runtime(_)))));
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
struct Unjudgeable;

impl Algorithm for Unjudgeable {
    type Sign = ();
    type Message = NoMessage;
    const NAME: &'static str = "unjudgeable";
    const ROLES: &'static [Role] = &[Role::new("idle")];

    fn start(_: bool) -> Self {
        Self
    }

    fn activate(&mut self, _: &mut Turn<'_, Self>) {}

    fn show(&self, _: Dir) {}

    fn role(&self) -> &'static str {
        "idle"
    }

    fn goal(_: &Observation) -> Goal {
        panic!("no opinion")
    }
}

#[tokio::test]
#[should_panic = "no opinion"]
async fn a_panic_in_a_goal_reaches_the_caller() {
    let swarm = AsyncSwarm::start::<Unjudgeable>(&scenario("particles=2"), Engine::Actors).await;
    swarm.unwrap().run().await;
}

#[test]
fn positions_and_epochs_are_reported_only_on_request_and_change_nothing_else() {
    let plain = recover(KEYS);
    assert_eq!(plain.program, concat!("amoebot ", env!("CARGO_PKG_VERSION")));
    let epochs = ENGINES.map(|engine| {
        let options = Options::from(engine).positions().epochs();
        let mut swarm = Swarm::start_with::<LineRecovery>(&scenario(KEYS), options).unwrap();
        let mut report = swarm.run();
        let positions = report.positions.take().unwrap();
        let listed = positions.iter().map(|end| (end.id, end.head, &*end.role, end.crashed));
        let bodies = swarm.observe().bodies;
        assert!(listed.eq(bodies.iter().map(|body| (
            body.id,
            body.place.head(),
            body.role,
            body.crashed
        ))));
        let epochs = report.epochs.take().unwrap();
        report.seconds = plain.seconds;
        assert_eq!(report, plain);
        epochs
    });
    assert!(epochs[0] == epochs[1] && (1..plain.rounds / 2).contains(&epochs[0]));
}
