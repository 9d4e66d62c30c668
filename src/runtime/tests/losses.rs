//! A worker that is lost at any moment: in a round, while the swarm is asked whether it is at rest,
//! or during a kill.

use std::ops::Range;

use async_trait::async_trait;

use super::{record, replay, scenario};
use crate::algorithms::LineRecovery;
use crate::model::{Id, Profile};
use crate::runtime::inline::Inline;
use crate::runtime::{Call, Engine, Host, HostFailure, Options, Reply, Swarm};
use crate::trace::{Cause, Crash, Report, Verdict};

/// Loses `share` in the call after `calls_left` others.
struct Losing {
    host: Inline<LineRecovery>,
    share: Range<Id>,
    calls_left: Option<usize>,
}

#[async_trait]
impl Host<LineRecovery> for Losing {
    async fn exchange(
        &mut self,
        call: &mut Call<LineRecovery>,
        reply: &mut Reply<LineRecovery>,
    ) -> Result<(), HostFailure> {
        let is_lost = self.calls_left == Some(0);
        self.calls_left = self.calls_left.and_then(|left| left.checked_sub(1));
        let lost: Vec<Id> =
            self.share.clone().filter(|id| is_lost && !call.kills.contains(id)).collect();
        call.kills.extend(&lost);
        self.host.exchange(call, reply).await?;
        let ended = reply.ended.extract_if(.., |crash| lost.contains(&crash.particles[0]));
        let particles: Vec<Id> = ended.flat_map(|crash| crash.particles).collect();
        if !particles.is_empty() {
            reply.ended.push(Crash { cause: Cause::WorkerLost, particles, detail: "it".into() });
        }
        Ok(())
    }
}

fn with_loss(keys: &str, share: Range<Id>, calls: usize) -> Swarm {
    let plan = scenario(keys).plan(Profile::of::<LineRecovery>()).unwrap();
    let host = Losing { host: Inline::new(plan.particles()), share, calls_left: Some(calls) };
    let runtime = tokio::runtime::Builder::new_current_thread().build().unwrap();
    Swarm::launch_on(plan, Options::default().epochs(), runtime, Box::new(host))
}

/// The report of the same deaths as a kill.
fn as_kill(keys: &str, lost: &Report) -> Option<Report> {
    let loss = lost.kills.iter().find(|kill| kill.crash.cause == Cause::WorkerLost)?;
    let ids: Vec<String> = loss.crash.particles.iter().map(Id::to_string).collect();
    let keys = scenario(keys).with("kill", format!("{}@{}", ids.join(","), loss.round)).unwrap();
    Some(Swarm::start::<LineRecovery>(&keys, Engine::Inline).unwrap().run())
}

#[test]
fn a_loss_is_never_within_the_guarantee_where_the_same_kill_is_not() {
    let keys = "line = 'ooooooooooooooox'; scheduler = 'sync'; seed = 2; max_rounds = 150";
    let mut judged = [0, 0];
    for calls in 0..150 {
        let lost = with_loss(keys, 8..16, calls).run();
        let Some(killed) = as_kill(keys, &lost) else { continue };
        assert!(killed.guaranteed || !lost.guaranteed, "{lost:?}");
        assert!(!lost.guaranteed || lost.verdict != Verdict::Stuck, "{lost:?}");
        judged[usize::from(lost.guaranteed)] += 1;
    }
    assert!(judged[0] > 30 && judged[1] > 0, "{judged:?}");
}

#[test]
fn a_replay_gives_the_report_of_a_run_with_a_loss() {
    let (mut before_a_round, mut beside_a_wave, mut at_the_limit) = (0, 0, 0);
    for (scheduler, share) in [("sync", 0..2), ("sequential", 3..5), ("random:0.2", 1..3)] {
        let start = format!("line = 'ooooo'; scheduler = '{scheduler}'; seed = 3");
        let mut calm = Swarm::start::<LineRecovery>(&scenario(&start), Engine::Inline).unwrap();
        let busy_rounds = std::iter::from_fn(|| calm.step().map(drop)).count();
        let rest = calm.report().rounds;
        for (kills, limit) in [("4@rest;0@SOON", 9), ("4@rest", 9), ("0@SOON", 9), ("4@rest", 0)] {
            let kills = kills.replace("SOON", &(rest + 2).to_string());
            let keys = format!("{start}; max_rounds = {}; kill = '{kills}'", rest + limit);
            for calls in busy_rounds - 2..busy_rounds + 20 {
                let (recording, mut lost) = record(with_loss(&keys, share.clone(), calls));
                let text = String::from_utf8(recording.clone()).unwrap();
                let is_silent = |line: &str| line.contains("silent");
                before_a_round += usize::from(text.contains("worker-lost") && !is_silent(&text));
                beside_a_wave +=
                    text.lines().filter(|line| is_silent(line) && line.contains("@rest")).count();
                let mut replayed = replay::<LineRecovery>(recording);
                (lost.seconds, replayed.seconds, replayed.positions) = (0.0, 0.0, None);
                match lost.verdict {
                    Verdict::Interrupted => at_the_limit += 1,
                    _ => assert_eq!(replayed, lost, "{keys}, call {calls}"),
                }
            }
        }
    }
    let met = [before_a_round, beside_a_wave, at_the_limit];
    assert!(met.iter().all(|&count| count > 0), "{met:?}");
}
