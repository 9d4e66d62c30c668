//! The part of the broker that knows the algorithm's types: it joins the world to the host.

use async_trait::async_trait;

use super::memories::{Inspection, States};
use super::{Activation, Call, Host, HostFailure, Order, Purpose, Reply, logs};
use crate::model::{Algorithm, Body, Cell, Goal, Id, Observation, Place};
use crate::scenario::Plan;
use crate::trace::{Change, Crash, Drawn, Reached, Round, Sent, Starter};
use crate::world::{Delivery, IdSet, Illegal, Occupant, Outcome, World};

/// Gets the rivals of a conflict, and gives the winner's index.
pub(super) type Pick<'a> = &'a (dyn Fn(&[Id]) -> usize + Sync);

#[async_trait]
pub(super) trait Stage: Send {
    /// Sends the kills and one activation each to `ids`, and keeps the answers.
    async fn call(
        &mut self,
        round: u64,
        purpose: Purpose,
        kills: &[Id],
        ids: &[Id],
    ) -> Result<(), HostFailure>;
    /// Fixes the draws of the next call.
    fn script_coins(&mut self, coins: &[Drawn]);
    /// The tasks that have ended since this was last asked.
    fn take_ended(&mut self) -> Vec<Crash>;
    /// Whether anyone answered in the last call.
    fn was_answered(&self) -> bool;
    /// Arbitrates the last call's answers into `record`, and gives who moved.
    fn settle(
        &mut self,
        record: &mut Round,
        pick: Pick<'_>,
        awake: &mut IdSet,
    ) -> Result<&[Id], Illegal>;
    /// `id`, with the state that it gave in the last call.
    fn inspection(&self, id: Id) -> Inspection;
    fn crash(&mut self, id: Id, awake: &mut IdSet);
    fn role(&self, id: Id) -> u8;
    fn body(&self, id: Id) -> Body;
    fn observe(&self, late_crashes: bool) -> Observation;
    fn goal(&self, swarm: &Observation) -> Goal;
    /// The states and the particles of a header. Valid before the first round.
    fn starters(&mut self) -> (Vec<serde_json::Value>, Vec<Starter>);
    fn distinct_states(&self) -> Option<usize>;
}

pub(super) fn starting_world<A: Algorithm>(plan: &Plan) -> World<A> {
    let occupant = |id: usize| Occupant {
        place: Place::contracted(plan.start.nodes[id]),
        orientation: plan.orientations[id],
        crashed: plan.start.faulty[id],
        face: Cell::start(id as Id).face(),
    };
    World::new((0..plan.particles()).map(occupant).collect())
}

pub(super) struct TypedStage<A: Algorithm> {
    world: World<A>,
    host: Box<dyn Host<A>>,
    call: Call<A>,
    reply: Reply<A>,
    outcome: Outcome<A::Message>,
    /// Writes wait here until their receiver's next activation.
    in_transit: Vec<Vec<(u64, Delivery<A::Message>)>>,
    states: Option<States<A>>,
    scratch: IdSet,
}

impl<A: Algorithm> TypedStage<A> {
    pub(super) fn new(plan: &Plan, host: Box<dyn Host<A>>, memories: bool) -> Self {
        let order = Order { round: 0, seed: plan.seed, purpose: Purpose::Act, reveal: false };
        Self {
            world: starting_world(plan),
            host,
            call: Call { order, kills: Vec::new(), activations: Vec::new(), coins: Vec::new() },
            reply: Reply::default(),
            outcome: Outcome::default(),
            in_transit: vec![Vec::new(); plan.particles()],
            states: memories.then(|| States::new(plan.particles())),
            scratch: IdSet::empty(plan.particles()),
        }
    }

    fn chronicle(&mut self, record: &mut Round) {
        let Outcome { moved, recast, deliveries, conflicts, .. } = &mut self.outcome;
        moved.iter().chain(&*recast).for_each(|&id| self.scratch.insert(id));
        self.scratch.drain(|id| {
            let Body { place, role, .. } = self.world.body(id);
            record.changes.push(Change {
                id,
                head: place.head(),
                tail: place.tail(),
                role: role.into(),
            });
        });
        let sent = |each: &Delivery<A::Message>| Sent {
            from: each.from,
            to: each.to,
            kind: A::kind(each.message).into(),
        };
        record.messages.extend(deliveries.iter().map(sent));
        record.conflicts.append(conflicts);
        for answer in &self.reply.answers {
            let milestone =
                answer.action.milestone.map(|index| A::MILESTONES[usize::from(index)].name);
            record
                .milestones
                .extend(milestone.map(|name| Reached { id: answer.id, name: name.into() }));
        }
        if let Some(states) = &mut self.states {
            for answer in &self.reply.answers {
                answer.state.into_iter().for_each(|state| states.update(answer.id, state));
            }
            record.states.append(&mut states.fresh);
            let holders =
                record.acted.iter().copied().chain(deliveries.iter().map(|delivery| delivery.to));
            holders.for_each(|id| self.scratch.insert(id));
            self.scratch
                .drain(|id| record.memories.push(states.memory(id, &self.world.occupant(id).face)));
        }
    }
}

#[async_trait]
impl<A: Algorithm> Stage for TypedStage<A> {
    async fn call(
        &mut self,
        round: u64,
        purpose: Purpose,
        kills: &[Id],
        ids: &[Id],
    ) -> Result<(), HostFailure> {
        let reveal = self.states.is_some() || purpose == Purpose::Inspect;
        self.call.order = Order { round, purpose, reveal, ..self.call.order };
        self.call.kills.extend(kills);
        for &id in ids {
            let activation = self.call.activations.push_mut(Activation::BLANK);
            activation.id = id;
            self.world.look(id, self.world.occupant(id).orientation, &mut activation.view);
            std::mem::swap(&mut activation.mail, &mut self.in_transit[id as usize]);
        }
        self.reply.answers.clear();
        self.host.exchange(&mut self.call, &mut self.reply).await?;
        self.reply.answers.sort_unstable_by_key(|answer| answer.id);
        Ok(())
    }

    fn script_coins(&mut self, coins: &[Drawn]) {
        self.call.coins = coins.to_vec();
    }

    fn take_ended(&mut self) -> Vec<Crash> {
        std::mem::take(&mut self.reply.ended)
    }

    fn was_answered(&self) -> bool {
        !self.reply.answers.is_empty()
    }

    fn settle(
        &mut self,
        record: &mut Round,
        pick: Pick<'_>,
        awake: &mut IdSet,
    ) -> Result<&[Id], Illegal> {
        let answers = &self.reply.answers;
        if answers.is_empty() {
            return Ok(&[]);
        }
        record.acted.extend(answers.iter().map(|answer| answer.id));
        let mut actions: Vec<_> =
            answers.iter().map(|answer| (answer.id, &answer.action)).collect();
        self.world.settle(&mut actions, pick, &mut self.outcome)?;
        record.acted.iter().for_each(|&id| awake.insert(id));
        self.world.disturbed(&self.outcome, |id| awake.insert(id));
        for delivery in &self.outcome.deliveries {
            self.in_transit[delivery.to as usize].push((record.round, *delivery));
        }
        self.chronicle(record);
        logs::settled(record, &self.world, &self.outcome);
        Ok(&self.outcome.moved)
    }

    fn inspection(&self, id: Id) -> Inspection {
        let answer = self.reply.answers.iter().find(|answer| answer.id == id);
        let held = answer.and_then(|answer| Some((answer.state?, &answer.action.face)));
        Inspection::new(self.world.body(id), self.world.occupant(id).orientation, held)
    }

    fn crash(&mut self, id: Id, awake: &mut IdSet) {
        self.world.crash(id);
        self.in_transit[id as usize] = Vec::new();
        awake.remove(id);
        self.world.around(id, |near| awake.insert(near));
    }

    fn role(&self, id: Id) -> u8 {
        self.world.occupant(id).face.role
    }

    fn body(&self, id: Id) -> Body {
        self.world.body(id)
    }

    fn observe(&self, late_crashes: bool) -> Observation {
        self.world.observe(late_crashes)
    }

    fn goal(&self, swarm: &Observation) -> Goal {
        A::goal(swarm)
    }

    fn starters(&mut self) -> (Vec<serde_json::Value>, Vec<Starter>) {
        let starter = |(id, occupant): (Id, &Occupant<A>)| Starter {
            id,
            head: occupant.place.head(),
            tail: occupant.place.tail(),
            role: occupant.face.role_name().into(),
            crashed: occupant.crashed,
            orientation: occupant.orientation,
            state: self.states.as_ref().map(|states| states.memory(id, &occupant.face).state),
        };
        let particles = (0..).zip(self.world.occupants()).map(starter).collect();
        (
            self.states.as_mut().map_or_else(Vec::new, |states| std::mem::take(&mut states.fresh)),
            particles,
        )
    }

    fn distinct_states(&self) -> Option<usize> {
        self.states.as_ref().map(States::distinct)
    }
}
