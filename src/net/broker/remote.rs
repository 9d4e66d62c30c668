//! The host whose particles live on workers.
//!
//! A call is one round trip: every worker with something to do is sent all of it before any answer
//! is awaited.

use std::collections::VecDeque;
use std::ops::Range;

use async_trait::async_trait;
use tokio::sync::mpsc;
use tokio::time::Interval;

use super::member::{Heard, Member};
use super::vetting::vet;
use super::{Crew, OnLoss, Terms};
use crate::model::{Algorithm, Id, View};
use crate::net::link::{self, LinkError, TICKS};
use crate::net::message::{Batch, Gist, PackedResults, ToWorker, batch_size};
use crate::net::packing::{Packer, Unpacker};
use crate::net::{Notice, fidelity, wire};
use crate::runtime::{Call, Host, HostFailure, Options, Reply, Swarm};
use crate::scenario::Plan;
use crate::trace::{Cause, Crash};

/// A little over the timeout, so that a worker that is frozen is reported as silent, not as slow.
const ANSWER_TICKS: u32 = TICKS + 3;

pub(in crate::net) fn launch<A: Algorithm>(plan: Plan, options: Options, crew: Crew) -> Swarm {
    let Crew { members, inbox, terms, runtime } = crew;
    let particles = plan.particles();
    let seat = |(index, member): (usize, Member)| {
        let share = share(index, terms.workers.get(), particles);
        member.outlet.tell(&ToWorker::<()>::Start { index, share: share.clone() });
        Seat {
            name: format!("worker {index} ({})", member.peer),
            member: Some(member),
            share,
            owed: VecDeque::new(),
            overdue_ticks: 0,
            held: Reply::default(),
            flaw: None,
            views: Packer::new(),
            gists: Unpacker::new(),
        }
    };
    let remote = Remote::<A> {
        seats: members.into_iter().enumerate().map(seat).collect(),
        is_alive: vec![true; particles],
        losses: Vec::new(),
        ticker: runtime.block_on(async { link::ticker(terms.timeout) }),
        inbox,
        terms,
    };
    Swarm::launch_on(plan, options, runtime, Box::new(remote))
}

/// Shares are contiguous, and their sizes differ by one at most.
fn share(index: usize, workers: usize, particles: usize) -> Range<Id> {
    let bound = |index: usize| (index as u64 * particles as u64 / workers as u64) as Id;
    bound(index)..bound(index + 1)
}

struct Remote<A: Algorithm> {
    seats: Vec<Seat<A>>,
    is_alive: Vec<bool>,
    /// The seats lost during this call, and how.
    losses: Vec<(usize, String)>,
    ticker: Interval,
    inbox: mpsc::Receiver<Heard>,
    terms: Terms,
}

/// One worker's place in the run.
struct Seat<A: Algorithm> {
    name: String,
    /// `None` once it is lost.
    member: Option<Member>,
    share: Range<Id>,
    /// The batches that it has yet to answer, as positions in the call's activations.
    owed: VecDeque<Range<usize>>,
    overdue_ticks: u32,
    /// Its results in this call. They count only if it lasts the call out, since a recording says
    /// of a lost worker that none of its particles was activated.
    held: Reply<A>,
    /// A value that it could not send, which ends the run.
    flaw: Option<String>,
    views: Packer<View<A>>,
    gists: Unpacker<Gist<A>>,
}

impl<A: Algorithm> Seat<A> {
    fn send(&mut self, call: &Call<A>) -> Result<(), wire::WireError> {
        let Some(member) = &self.member else { return Ok(()) };
        let mut send = |kills: &[Id], positions: Range<usize>| {
            self.owed.push_back(positions.clone());
            let batch =
                Batch::pack(call.order, kills, &call.activations[positions], &mut self.views);
            member.outlet.send(&ToWorker::Batch(batch))
        };
        let size = batch_size::<A>();
        let kills: Vec<Id> =
            call.kills.iter().copied().filter(|id| self.share.contains(id)).collect();
        kills.chunks(size).try_for_each(|kills| send(kills, 0..0))?;
        let [start, end] = [self.share.start, self.share.end]
            .map(|bound| call.activations.partition_point(|activation| activation.id < bound));
        self.overdue_ticks = 0;
        (start..end).step_by(size).try_for_each(|at| send(&[], at..end.min(at + size)))
    }

    /// Fails with the reason to drop the worker.
    fn take_in(&mut self, frame: &[u8], call: &Call<A>) -> Result<(), String> {
        let batch = self.owed.pop_front().ok_or("it spoke unasked")?;
        let garbled = |error| LinkError::from(error).to_string();
        let mut packed: PackedResults<A> = wire::decode(frame).map_err(garbled)?;
        if let Some(flaw) = packed.flaw.take() {
            return Err(self.flaw.insert(fidelity::refusal(A::NAME, &flaw)).clone());
        }
        let mut results = packed.unpack(&mut self.gists).map_err(garbled)?;
        let asked = call.activations[batch].iter().map(|activation| activation.id);
        vet(&results, call.order, asked).map_err(|forgery| forgery.to_string())?;
        let panicked = |(id, detail)| Crash { cause: Cause::Panic, particles: vec![id], detail };
        self.held.answers.append(&mut results.answers);
        self.held.ended.extend(results.panics.into_iter().map(panicked));
        self.overdue_ticks = 0;
        Ok(())
    }
}

impl<A: Algorithm> Remote<A> {
    async fn await_results(&mut self, call: &Call<A>) {
        while self.seats.iter().any(|seat| !seat.owed.is_empty()) {
            tokio::select! {
                biased;
                Some(heard) = self.inbox.recv() => self.hear(heard, call),
                _ = self.ticker.tick() => self.count_tick(),
            }
        }
    }

    fn hear(&mut self, Heard { ticket, frame }: Heard, call: &Call<A>) {
        let is_speaker = |seat: &Seat<A>| seat.member.as_ref().is_some_and(|m| m.ticket == ticket);
        let Some(index) = self.seats.iter().position(is_speaker) else { return };
        let frame = frame.map_err(|error| error.to_string());
        if let Err(why) = frame.and_then(|frame| self.seats[index].take_in(&frame, call)) {
            self.drop_worker(index, &why);
        }
    }

    /// Heartbeats show that a process lives, not that its rules return.
    fn count_tick(&mut self) {
        for index in 0..self.seats.len() {
            let seat = &mut self.seats[index];
            seat.overdue_ticks += u32::from(!seat.owed.is_empty());
            if seat.overdue_ticks >= ANSWER_TICKS {
                let seconds = self.terms.timeout.as_secs_f64();
                let why = format!("it gave no answer for {seconds} s, so a rule may be stuck");
                self.drop_worker(index, &why);
            }
        }
    }

    fn drop_worker(&mut self, index: usize, why: &str) {
        let seat = &mut self.seats[index];
        let Some(member) = seat.member.take() else { return };
        member.dismiss(why);
        seat.owed.clear();
        seat.held = Reply::default();
        self.losses.push((index, format!("{}: {why}", seat.name)));
    }

    /// Moves the results and the deaths of a finished call into `reply`.
    fn conclude(&mut self, call: &Call<A>, reply: &mut Reply<A>) -> Result<(), HostFailure> {
        let round = call.order.round.max(1);
        if let Some(flaw) = self.seats.iter().find_map(|seat| seat.flaw.as_ref()) {
            return Err(HostFailure(format!("stopped in round {round}, since {flaw}")));
        }
        if let (OnLoss::Abort, Some((_, detail))) = (self.terms.on_loss, self.losses.first()) {
            return Err(HostFailure(format!("aborted in round {round}, having lost {detail}")));
        }
        let mut ends_now = |id: &Id| std::mem::take(&mut self.is_alive[*id as usize]);
        let killed = |id| Crash { cause: Cause::Kill, particles: vec![id], detail: String::new() };
        reply.ended.extend(call.kills.iter().copied().filter(&mut ends_now).map(killed));
        for Seat { held, .. } in &mut self.seats {
            reply.answers.append(&mut held.answers);
            reply.ended.extend(held.ended.drain(..).filter(|crash| ends_now(&crash.particles[0])));
        }
        for (index, detail) in self.losses.drain(..) {
            let particles: Vec<Id> =
                self.seats[index].share.clone().filter(&mut ends_now).collect();
            let count = particles.len();
            (self.terms.notify)(Notice::Warning(format!(
                "in round {round}, lost {detail}; particles that crash with it: {count}"
            )));
            reply.ended.extend((count > 0).then_some(Crash {
                cause: Cause::WorkerLost,
                particles,
                detail,
            }));
        }
        Ok(())
    }
}

#[async_trait]
impl<A: Algorithm> Host<A> for Remote<A> {
    async fn exchange(
        &mut self,
        call: &mut Call<A>,
        reply: &mut Reply<A>,
    ) -> Result<(), HostFailure> {
        while let Ok(heard) = self.inbox.try_recv() {
            self.hear(heard, call);
        }
        for seat in &mut self.seats {
            seat.send(call).map_err(|error| {
                HostFailure(format!("cannot encode the batch for {}: {error}", seat.name))
            })?;
        }
        self.await_results(call).await;
        let concluded = self.conclude(call, reply);
        call.kills.clear();
        call.activations.clear();
        concluded
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shares_are_even_and_cover_the_swarm_in_order() {
        for (workers, particles) in (1..=9).flat_map(|w| (1..40).map(move |p| (w, p))) {
            let shares: Vec<_> = (0..workers).map(|at| share(at, workers, particles)).collect();
            assert!(shares.iter().all(|share| share.len() - particles / workers <= 1));
            assert!(shares.into_iter().flatten().eq(0..particles as Id));
        }
    }
}
