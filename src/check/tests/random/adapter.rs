//! A rule table as an [`Algorithm`], through the public trait alone.

use std::sync::RwLock;

use serde::{Deserialize, Serialize};

use super::naive::Rest;
use super::table::{self, Movement, Quirk, ROLES, Seen, Sight, Sign, State, Table};
use crate::{
    Algorithm, Assumptions, Dir, End, Goal, Neighbour, Node, Observation, Orientation, Part, Port,
    Role, Turn,
};

pub(super) const PLAIN: usize = 0;
pub(super) const CHIRAL_WITH_SEED: usize = 1;
pub(super) const CHIRAL_WITH_COINS: usize = 2;

pub(super) type RestTest = Box<dyn Fn(&Rest) -> bool + Send + Sync>;

/// Each family has one test, which sets its table and its goal here.
pub(super) static TABLES: [RwLock<Option<Table>>; 3] = [const { RwLock::new(None) }; 3];
pub(super) static GOALS: [RwLock<Option<RestTest>>; 3] = [const { RwLock::new(None) }; 3];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(super) struct Tabled<const FAMILY: usize>(State);

impl<const FAMILY: usize> Tabled<FAMILY> {
    fn table() -> Table {
        TABLES[FAMILY].read().unwrap().unwrap()
    }

    fn sight(me: &Turn<'_, Self>) -> Sight {
        let across = |number| match me.look(port(number)) {
            Neighbour::Empty => Seen::Empty,
            Neighbour::Own => Seen::Own,
            Neighbour::Faulty => Seen::Dead,
            Neighbour::Correct(peer) => Seen::Peer {
                part: match peer.part {
                    Part::Whole => table::Part::Whole,
                    Part::Head => table::Part::Head,
                    Part::Tail => table::Part::Tail,
                },
                sign: peer.sign,
                has_mail: !peer.mail.is_empty(),
                zero: (FAMILY != PLAIN).then(|| peer.translate(Dir::new(0)).into()),
            },
        };
        Sight {
            ports: (0..if me.is_expanded() { 12 } else { 6 }).map(across).collect(),
            mail: Dir::ALL.map(|dir| me.mail(dir).iter().map(|message| 1 << message).sum()),
        }
    }
}

fn port(number: u8) -> Port {
    Port { end: if number < 6 { End::Head } else { End::Tail }, dir: Dir::new(number.into()) }
}

impl<const FAMILY: usize> Algorithm for Tabled<FAMILY> {
    type Sign = Sign;
    type Message = u8;
    const NAME: &'static str = "tabled";
    const ROLES: &'static [Role] =
        &[Role::new(ROLES[0]), Role::new(ROLES[1]), Role::new(ROLES[2]), Role::new(ROLES[3])];
    const ASSUMES: Assumptions = match FAMILY {
        PLAIN => Assumptions::NONE,
        CHIRAL_WITH_SEED => Assumptions::NONE.common_chirality().seed(),
        _ => Assumptions::NONE.common_chirality().coins(),
    }
    .survivors(1);
    const REFRAME: Option<fn(Self, Orientation) -> Self> = Some(|Self(state), by| {
        let arrow = match Self::table().quirk {
            Quirk::ReframeSkipsTheArrow => state.arrow,
            Quirk::ReframeDropsTheArrow => None,
            _ => state.arrow.map(|arrow| by.apply(port(arrow).dir).into()),
        };
        Self(State { arrow, ..state })
    });

    fn start(seed: bool) -> Self {
        Self(Self::table().start(seed))
    }

    fn activate(&mut self, me: &mut Turn<'_, Self>) {
        let decision = Self::table().decide(self.0, &Self::sight(me), |sides| match sides {
            2 => me.chance(0.3).into(),
            _ => me.below(sides),
        });
        self.0 = decision.state;
        for dir in Dir::ALL.into_iter().filter(|_| decision.deletes_all_mail) {
            for message in me.mail(dir).iter() {
                me.take(dir, message);
            }
        }
        if let Some((number, message)) = decision.write {
            me.send(port(number), message);
        }
        match decision.movement {
            None => {}
            Some(Movement::Expand(number)) => me.expand(port(number).dir),
            Some(Movement::Push(number)) => me.push(port(number).dir),
            Some(Movement::Pull(number)) => me.pull(port(number)),
            Some(Movement::ContractToHead(true)) => me.contract_to(End::Head),
            Some(Movement::ContractToHead(false)) => me.contract_to(End::Tail),
        }
    }

    fn show(&self, towards: Dir) -> Sign {
        Self::table().show(self.0, towards.into())
    }

    fn role(&self) -> &'static str {
        Self::table().role(self.0)
    }

    fn goal(swarm: &Observation) -> Goal {
        let pair = |node: Node| (node.q, node.r);
        let bodies = (swarm.bodies.iter()).map(|body| {
            (pair(body.place.head()), pair(body.place.tail()), body.role, body.crashed)
        });
        let rest = Rest { bodies: bodies.collect(), late_crashes: swarm.late_crashes };
        match GOALS[FAMILY].read().unwrap().as_ref().unwrap()(&rest) {
            true => Goal::met(),
            false => Goal::missed("it is forbidden"),
        }
    }
}
