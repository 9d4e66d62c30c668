//! A worker that has the token, and lies.

use super::{LONG, join_by_hand, spawn_broker, spawn_worker};
use crate::LineRecovery;
use crate::model::{Action, Cell, Id};
use crate::net::link::Link;
use crate::net::message::{Batch, PackedResults, Results, ToWorker};
use crate::net::packing::Packer;
use crate::net::wire;
use crate::runtime::Answer;
use crate::trace::Cause;

type Up = PackedResults<LineRecovery>;

fn answer(id: Id) -> Answer<LineRecovery> {
    let face = Cell::start(id).face();
    let action = Action { face, writes: vec![], movement: None, milestone: None, misuse: None };
    Answer { id, action, state: None }
}

fn results(answered: &[Id], panicked: &[Id]) -> Up {
    let answers = answered.iter().copied().map(answer).collect();
    let panics = panicked.iter().map(|&id| (id, String::new())).collect();
    Up::pack(Results { answers, panics }, &mut Packer::new())
}

fn altered(alter: fn(&mut Answer<LineRecovery>)) -> Up {
    let mut answer = answer(0);
    alter(&mut answer);
    Up::pack(Results { answers: vec![answer], panics: vec![] }, &mut Packer::new())
}

async fn receive(link: &mut Link) -> ToWorker<Batch<LineRecovery>> {
    wire::decode(&link.receive().await.unwrap()).unwrap()
}

/// Joins as the worker of particles 0 to 3, of which 2 is dead, and answers round 1 with `lie`.
async fn assert_dropped(lie: &impl serde::Serialize, why: &str) {
    let (address, broker) = spawn_broker::<LineRecovery>("ooxooooo", 2, LONG);
    let mut link = join_by_hand(address).await;
    let honest = spawn_worker::<LineRecovery>(address);
    assert!(matches!(receive(&mut link).await, ToWorker::Start { index: 0, .. }));
    assert!(matches!(receive(&mut link).await, ToWorker::Batch(batch) if batch.kills == [2]));
    link.outlet.tell(&results(&[], &[]));
    assert!(matches!(receive(&mut link).await, ToWorker::Batch(batch) if batch.order.round == 1));
    link.outlet.tell(lie);
    assert!(matches!(receive(&mut link).await, ToWorker::Dismissed(told) if told.contains(why)));

    let report = broker.join().unwrap();
    let [loss] = &report.kills[..] else { panic!("{:?}", report.kills) };
    assert_eq!((loss.round, loss.crash.cause), (2, Cause::WorkerLost));
    assert_eq!(loss.crash.particles, [0, 1, 3]);
    assert!(loss.crash.detail.contains(why) && report.faults.is_empty(), "{report:?}");
    honest.join().unwrap().unwrap();
}

#[tokio::test]
async fn speaking_for_particles_that_it_was_not_given_drops_it() {
    for id in [2, 4, Id::MAX] {
        let why = format!("particle {id}, which it was not asked");
        assert_dropped(&results(&[0, id], &[]), &why).await;
        assert_dropped(&results(&[], &[id]), &why).await;
    }
}

#[tokio::test]
async fn speaking_twice_for_one_particle_drops_it() {
    for lie in [results(&[1, 1], &[]), results(&[], &[1, 1]), results(&[1], &[1])] {
        assert_dropped(&lie, "particle 1 twice").await;
    }
}

#[tokio::test]
async fn an_answer_that_no_rule_can_give_drops_it() {
    assert_dropped(&altered(|answer| answer.action.face.role = 200), "a role").await;
    assert_dropped(&altered(|answer| answer.action.milestone = Some(200)), "a milestone").await;
    assert_dropped(&altered(|answer| answer.state = Some(Cell::start(0).state)), "state").await;
    assert_dropped(&"no results at all", "cannot be read").await;
}

#[tokio::test]
async fn a_worker_with_nobody_awake_is_sent_nothing() {
    let (address, broker) = spawn_broker::<LineRecovery>("ooooooxo", 2, LONG);
    let mut link = join_by_hand(address).await;
    let _honest = spawn_worker::<LineRecovery>(address);
    let mut batches = 0;
    loop {
        match receive(&mut link).await {
            ToWorker::Start { .. } => {}
            ToWorker::Batch(Batch { kills, activations, .. }) => {
                assert!(kills.is_empty() && !activations.entries.is_empty());
                batches += 1;
                // Particles that do nothing fall asleep.
                link.outlet.tell(&results(&[], &[]));
            }
            _ => break,
        }
    }
    let report = broker.join().unwrap();
    assert!(report.kills.is_empty() && (1..report.rounds).contains(&batches), "{report:?}");
}
