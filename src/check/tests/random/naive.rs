//! The model of `docs/model.md`, written again with none of the product's code, and searched with
//! no reduction: every orientation, every set of the living, every draw, winner and crash.

use std::collections::{BTreeSet, HashMap};

use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::EdgeRef;

use super::table::{Decision, Movement, Part, Seen, Sight, State, Table};

pub(super) type Node = (i32, i32);

pub(super) const STEPS: [Node; 6] = [(1, 0), (0, 1), (-1, 1), (-1, 0), (0, -1), (1, -1)];

/// A swarm at rest as a goal sees it: by id, the head, tail, role and whether it is dead.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Rest {
    pub(super) bodies: Vec<(Node, Node, &'static str, bool)>,
    pub(super) late_crashes: bool,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Model {
    pub(super) table: Table,
    pub(super) has_seed: bool,
    pub(super) common_chirality: bool,
    pub(super) sequential: bool,
    pub(super) crashes: u32,
}

pub(super) struct Found {
    pub(super) rests: BTreeSet<Rest>,
    pub(super) steps_left: usize,
}

/// Why the rules are wrong whatever their goal is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Flaw {
    Illegal,
    NeverRests,
    /// Not wrong, but more steps than the test has time for.
    TooLarge,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Particle {
    head: Node,
    tail: Node,
    orientation: u8,
    is_dead: bool,
    state: State,
    mail: [u8; 6],
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Swarm {
    particles: Vec<Particle>,
    crashes: u32,
    has_begun: bool,
    late_crashes: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Attempt {
    Expand(Node),
    Contract { keeps: Node },
    Handover { giver: usize, taker: usize, node: Node },
}

impl Particle {
    fn grid_direction(&self, private: u8) -> u8 {
        match self.orientation {
            k @ 0..6 => (k + private) % 6,
            k => (k - private) % 6,
        }
    }

    fn private_direction(&self, grid: u8) -> u8 {
        (0..6).find(|&private| self.grid_direction(private) == grid).unwrap()
    }

    /// The node that `port` leaves, the node across it, and the grid's direction back.
    fn edge(&self, port: u8) -> (Node, Node, u8) {
        let (q, r) = if port < 6 { self.head } else { self.tail };
        let direction = self.grid_direction(port % 6);
        let (dq, dr) = STEPS[usize::from(direction)];
        ((q, r), (q + dq, r + dr), (direction + 3) % 6)
    }

    fn is_expanded(&self) -> bool {
        self.head != self.tail
    }
}

/// Every way to take one item from each list.
fn combinations<T: Copy>(lists: &[Vec<T>]) -> Vec<Vec<T>> {
    lists.iter().fold(vec![Vec::new()], |so_far, list| {
        let extended =
            |front: &Vec<T>| Vec::from_iter(list.iter().map(|&x| [front, &[x][..]].concat()));
        so_far.iter().flat_map(extended).collect()
    })
}

impl Swarm {
    fn holder(&self, node: Node) -> Option<usize> {
        self.particles.iter().position(|each| each.head == node || each.tail == node)
    }

    fn living(&self) -> u32 {
        (0..).zip(&self.particles).map(|(id, each)| u32::from(!each.is_dead) << id).sum()
    }

    fn correct_neighbour(&self, id: usize, port: u8) -> Result<usize, Flaw> {
        let other = self.holder(self.particles[id].edge(port).1);
        other.filter(|&other| other != id && !self.particles[other].is_dead).ok_or(Flaw::Illegal)
    }

    fn attempt(&self, id: usize, movement: Movement) -> Result<Attempt, Flaw> {
        let me = self.particles[id];
        let partner = |port, must_be_expanded| {
            let other = self.correct_neighbour(id, port)?;
            let fits = self.particles[other].is_expanded() == must_be_expanded;
            if fits { Ok(other) } else { Err(Flaw::Illegal) }
        };
        Ok(match (movement, me.is_expanded()) {
            (Movement::Expand(port), false) if self.holder(me.edge(port).1).is_none() => {
                Attempt::Expand(me.edge(port).1)
            }
            (Movement::ContractToHead(to_head), true) => {
                Attempt::Contract { keeps: if to_head { me.head } else { me.tail } }
            }
            (Movement::Push(port), false) => {
                Attempt::Handover { giver: partner(port, true)?, taker: id, node: me.edge(port).1 }
            }
            (Movement::Pull(port), true) => {
                Attempt::Handover { giver: id, taker: partner(port, false)?, node: me.edge(port).0 }
            }
            _ => return Err(Flaw::Illegal),
        })
    }

    /// The swarm after a round, for each choice of winners.
    fn rounds(&self, decisions: &[(usize, Decision)]) -> Result<Vec<Self>, Flaw> {
        let mut next = self.clone();
        let mut attempts = vec![None; self.particles.len()];
        for &(id, decision) in decisions {
            next.particles[id].state = decision.state;
            if decision.deletes_all_mail {
                next.particles[id].mail = [0; 6];
            }
            attempts[id] = decision.movement.map(|each| self.attempt(id, each)).transpose()?;
        }
        for &(id, decision) in decisions {
            let Some((port, message)) = decision.write else { continue };
            let receiver = &mut next.particles[self.correct_neighbour(id, port)?];
            let from = receiver.private_direction(self.particles[id].edge(port).2);
            receiver.mail[usize::from(from)] |= 1 << message;
        }

        // Of the attempts that want the same node, partner or nothing, one succeeds.
        let mut contests: HashMap<_, Vec<(usize, Attempt)>> = HashMap::new();
        for (id, attempt) in attempts.iter().enumerate().filter_map(|(id, a)| Some((id, (*a)?))) {
            let prize = match attempt {
                Attempt::Expand(node) => (Some(node), 0),
                Attempt::Contract { .. } => (None, id),
                Attempt::Handover { giver, taker, .. } => match giver + taker - id {
                    partner if attempts[partner].is_none() => (None, partner),
                    partner if attempts[partner] == Some(attempt) => (None, giver),
                    _ => continue,
                },
            };
            contests.entry(prize).or_default().push((id, attempt));
        }
        let granted = combinations(&Vec::from_iter(contests.into_values()));
        Ok(granted.into_iter().map(|winners| next.clone().moved(&winners)).collect())
    }

    fn moved(mut self, winners: &[(usize, Attempt)]) -> Self {
        let contract = |each: &mut Particle, node| (each.head, each.tail) = (node, node);
        for &(id, attempt) in winners {
            match attempt {
                Attempt::Expand(node) => self.particles[id].head = node,
                Attempt::Contract { keeps } => contract(&mut self.particles[id], keeps),
                Attempt::Handover { giver, taker, node } => {
                    let Particle { head, tail, .. } = self.particles[giver];
                    contract(&mut self.particles[giver], if head == node { tail } else { head });
                    self.particles[taker].head = node;
                }
            }
        }
        self
    }
}

impl Model {
    /// Adds every rest that can follow a start of nodes, each dead or not, to `found`.
    pub(super) fn search(&self, start: &[(Node, bool)], found: &mut Found) -> Result<(), Flaw> {
        let ranges =
            if self.common_chirality { vec![0..6, 6..12] } else { Vec::from_iter(Some(0..12)) };
        for range in ranges {
            let possible = |&(_, is_dead): &(Node, bool)| {
                range.clone().take(if is_dead { 1 } else { 12 }).collect()
            };
            for orientations in combinations(&Vec::from_iter(start.iter().map(possible))) {
                let particle = |(id, &(node, is_dead)): (usize, &(Node, bool))| Particle {
                    head: node,
                    tail: node,
                    orientation: orientations[id],
                    is_dead,
                    state: self.table.start(self.has_seed && id == 0),
                    mail: [0; 6],
                };
                let particles = start.iter().enumerate().map(particle).collect();
                let swarm = Swarm { particles, crashes: 0, has_begun: false, late_crashes: false };
                self.search_from(swarm, found)?;
            }
        }
        Ok(())
    }

    fn search_from(&self, start: Swarm, found: &mut Found) -> Result<(), Flaw> {
        // A state at rest has no edges, and an edge carries the activated set.
        let mut graph = DiGraph::<Swarm, u32>::new();
        let mut known = HashMap::from([(start.clone(), graph.add_node(start))]);
        let mut visited = 0;
        while let Some(swarm) = graph.node_weight(NodeIndex::new(visited)).cloned() {
            let rounds = self.rounds(&swarm)?;
            let steps = rounds.len() + 1;
            found.steps_left = found.steps_left.checked_sub(steps).ok_or(Flaw::TooLarge)?;
            if rounds.is_empty() {
                let body = |p: &Particle| (p.head, p.tail, self.table.role(p.state), p.is_dead);
                let bodies = swarm.particles.iter().map(body).collect();
                found.rests.insert(Rest { bodies, late_crashes: swarm.late_crashes });
            }
            for (activated, next) in rounds.into_iter().chain(self.crashes(&swarm)) {
                let next = *known.entry(next).or_insert_with_key(|new| graph.add_node(new.clone()));
                if activated != 0 {
                    graph.add_edge(NodeIndex::new(visited), next, activated);
                }
            }
            visited += 1;
        }
        let never_rests = petgraph::algo::tarjan_scc(&graph).into_iter().any(|part| {
            let edges = || part.iter().flat_map(|&state| graph.edges(state));
            let inner = || edges().filter(|edge| part.contains(&edge.target()));
            let served = inner().fold(0, |set, edge| set | edge.weight());
            let is_fair = served != 0 && served == graph[part[0]].living();
            is_fair && (!self.table.has_coins || inner().count() == edges().count())
        });
        if never_rests { Err(Flaw::NeverRests) } else { Ok(()) }
    }

    fn crashes(&self, swarm: &Swarm) -> Vec<(u32, Swarm)> {
        let is_allowed = |victims: &u32| {
            victims & !swarm.living() == 0 && swarm.crashes + victims.count_ones() <= self.crashes
        };
        let crash = |victims: u32| {
            let mut next = swarm.clone();
            (0..).zip(&mut next.particles).for_each(|(id, p)| p.is_dead |= victims >> id & 1 == 1);
            next.crashes += victims.count_ones();
            next.late_crashes |= swarm.has_begun;
            (0, next)
        };
        (1..=swarm.living()).filter(is_allowed).map(crash).collect()
    }

    /// Each activated set with each swarm that it can give. Nothing if the swarm is at rest.
    fn rounds(&self, swarm: &Swarm) -> Result<Vec<(u32, Swarm)>, Flaw> {
        let living = swarm.living();
        let ids = |set: u32| (0..swarm.particles.len()).filter(move |id| set >> id & 1 == 1);
        let (mut options, mut restless) = (vec![Vec::new(); swarm.particles.len()], 0);
        for id in ids(living) {
            let (state, sight) = (swarm.particles[id].state, self.look(swarm, id));
            let mut sides = 1;
            while options[id].len() < sides {
                let side = options[id].len();
                let draw = |bound| (sides = bound, side).1;
                options[id].push((id, self.table.decide(state, &sight, draw)));
            }
            let is_idle = options[id] == [(id, Decision { state, ..Decision::default() })];
            restless |= u32::from(!is_idle) << id;
        }
        let mut all = Vec::new();
        for set in (1..=living).filter(|set| restless != 0 && set & !living == 0) {
            if self.sequential && set.count_ones() > 1 {
                continue;
            }
            for decisions in combinations(&Vec::from_iter(ids(set).map(|id| options[id].clone()))) {
                let has_begun = swarm.has_begun || set & restless != 0;
                let rounds = swarm.rounds(&decisions)?.into_iter();
                all.extend(rounds.map(|next| (set, Swarm { has_begun, ..next })));
            }
        }
        Ok(all)
    }

    fn look(&self, swarm: &Swarm, id: usize) -> Sight {
        let me = swarm.particles[id];
        let across = |port| {
            let (_, node, back) = me.edge(port);
            let other = match swarm.holder(node) {
                None => return Seen::Empty,
                Some(other) if other == id => return Seen::Own,
                Some(other) if swarm.particles[other].is_dead => return Seen::Dead,
                Some(other) => swarm.particles[other],
            };
            let towards = other.private_direction(back);
            Seen::Peer {
                part: match (other.head == node, other.tail == node) {
                    (true, true) => Part::Whole,
                    (true, false) => Part::Head,
                    (false, _) => Part::Tail,
                },
                sign: self.table.show(other.state, towards),
                has_mail: other.mail[usize::from(towards)] != 0,
                zero: self.common_chirality.then(|| me.private_direction(other.grid_direction(0))),
            }
        };
        Sight {
            ports: (0..if me.is_expanded() { 12 } else { 6 }).map(across).collect(),
            mail: me.mail,
        }
    }
}
