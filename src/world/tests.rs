use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde::{Deserialize, Serialize};

use super::legality::Breach;
use super::*;
use crate::model::{Action, Cell, Dir, End, Goal, Move, Neighbour, Part, Port, Role, Turn, Write};

/// Has no rules: the tests make up its actions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
struct Puppet(u8);

impl Algorithm for Puppet {
    type Sign = (u8, Dir);
    type Message = u8;
    const NAME: &'static str = "puppet";
    const ROLES: &'static [Role] = &[Role::new("puppet")];

    fn start(_: bool) -> Self {
        Self(0)
    }
    fn activate(&mut self, _: &mut Turn<'_, Self>) {}
    fn show(&self, towards: Dir) -> (u8, Dir) {
        (self.0, towards)
    }
    fn role(&self) -> &'static str {
        "puppet"
    }
    fn goal(_: &Observation) -> Goal {
        Goal::met()
    }
}

const EAST: Dir = Dir::new(0);
const WEST: Dir = Dir::new(3);

fn occupant(place: Place, orientation: Orientation, crashed: bool) -> Occupant<Puppet> {
    Occupant { place, orientation, crashed, face: Cell::start(0).face() }
}

/// Along row 0: `o` is contracted, `x` dead, `=>` expanded eastward.
fn row(picture: &str) -> World<Puppet> {
    let particles = (0..).zip(picture.chars()).filter(|(_, mark)| "ox=".contains(*mark));
    let place = |q, mark| Place { tail: Node::new(q, 0), stretch: (mark == '=').then_some(EAST) };
    World::new(
        particles
            .map(|(q, mark)| occupant(place(q, mark), Orientation::ALIGNED, mark == 'x'))
            .collect(),
    )
}

fn picture(world: &World<Puppet>) -> String {
    let mark = |q| match world.grid.at(Node::new(q, 0)).map(|id| world.occupant(id)) {
        None => '.',
        Some(held) if held.crashed => 'x',
        Some(held) if !held.place.is_expanded() => 'o',
        Some(held) if held.place.tail.q == q => '=',
        Some(held) if held.place.stretch == Some(EAST) => '>',
        Some(_) => '<',
    };
    (0..4).map(mark).collect()
}

fn action(movement: Option<Move>, writes: &[(Port, u8)]) -> Action<Puppet> {
    let writes = writes.iter().map(|&(port, message)| Write { port, message }).collect();
    Action { face: Cell::start(0).face(), writes, movement, milestone: None, misuse: None }
}

fn settle(
    world: &mut World<Puppet>,
    actions: &[(Id, Action<Puppet>)],
    winner: usize,
) -> Result<Outcome<u8>, Illegal> {
    let mut outcome = Outcome::default();
    let mut actions: Vec<_> = actions.iter().map(|(id, action)| (*id, action)).collect();
    world.settle(&mut actions, |rivals| winner % rivals.len(), &mut outcome).map(|()| outcome)
}

fn after(start: &str, moves: &[(Id, Move)], winner: usize) -> (String, Vec<&'static str>) {
    let mut world = row(start);
    let actions: Vec<_> =
        moves.iter().map(|&(id, movement)| (id, action(Some(movement), &[]))).collect();
    let conflicts = settle(&mut world, &actions, winner).unwrap().conflicts;
    (picture(&world), conflicts.iter().map(|conflict| conflict.rule.numeral()).collect())
}

#[test]
fn each_movement_does_what_the_model_says() {
    for (start, id, movement, end) in [
        ("o...", 0, Move::Expand(EAST), "=>.."),
        ("=>..", 0, Move::ContractTo(End::Head), ".o.."),
        ("=>..", 0, Move::ContractTo(End::Tail), "o..."),
        ("o=>.", 0, Move::Push(EAST), "=>o."),
        ("=>o.", 1, Move::Push(WEST), "o<=."),
        ("o=>.", 1, Move::Pull(Port::tail(WEST)), "=>o."),
        ("=>o.", 0, Move::Pull(Port::head(EAST)), "o<=."),
    ] {
        assert_eq!(after(start, &[(id, movement)], 0), (end.to_owned(), vec![]), "{movement:?}");
    }
}

#[test]
fn conflicts_follow_the_three_rules() {
    let both_expand = [(0, Move::Expand(EAST)), (1, Move::Expand(WEST))];
    assert_eq!(after("o.o.", &both_expand, 0), ("=>o.".into(), vec!["i"]));
    assert_eq!(after("o.o.", &both_expand, 1), ("o<=.".into(), vec!["i"]));

    let both_push = [(0, Move::Push(EAST)), (2, Move::Push(WEST))];
    assert_eq!(after("o=>o", &both_push, 0), ("=>oo".into(), vec!["ii"]));
    assert_eq!(after("o=>o", &both_push, 1), ("oo<=".into(), vec!["ii"]));

    let push = (0, Move::Push(EAST));
    let pull = (1, Move::Pull(Port::tail(WEST)));
    assert_eq!(
        after("o=>.", &[push, (1, Move::ContractTo(End::Head))], 0),
        ("o.o.".into(), vec!["iii"])
    );
    assert_eq!(after("o=>.", &[push, pull], 0), ("=>o.".into(), vec![]));
    assert_eq!(after("o=>o", &[push, pull, both_push[1]], 1), ("=>oo".into(), vec!["iii"]));
}

#[test]
fn illegal_actions_name_the_particle_and_the_rule() {
    let moving = |movement| action(Some(movement), &[]);
    let writing = |messages: &[u8]| {
        action(None, &messages.iter().map(|&m| (Port::head(EAST), m)).collect::<Vec<_>>())
    };
    for (start, action, breach) in [
        ("ox..", moving(Move::Expand(EAST)), Breach::Occupied),
        ("=>..", moving(Move::Expand(WEST)), Breach::NotContracted),
        ("o...", moving(Move::ContractTo(End::Head)), Breach::NotExpanded),
        ("oo..", moving(Move::Push(EAST)), Breach::NobodyToPush),
        ("=>x.", moving(Move::Pull(Port::head(EAST))), Breach::NobodyToPull),
        ("=>=>", moving(Move::Pull(Port::head(EAST))), Breach::NobodyToPull),
        ("x...", moving(Move::Expand(EAST)), Breach::ActsDead),
        ("ox..", writing(&[1]), Breach::NobodyToWriteTo),
        ("oo..", writing(&[1, 2, 3, 4, 5]), Breach::MailboxFull),
    ] {
        let mut world = row(start);
        assert_eq!(settle(&mut world, &[(0, action)], 0), Err(Illegal { particle: 0, breach }));
        assert_eq!(picture(&world), start);
    }
}

#[test]
fn a_view_is_in_private_directions_on_both_sides() {
    let mut world = row("o=>x");
    world.occupants[0].orientation = Orientation::new(Dir::new(2), true);
    let view = world.view(0);
    let peer = view.tail[2].peer().unwrap();
    assert_eq!((peer.part, peer.sign.1), (Part::Tail, WEST));
    assert_eq!(view.tail.iter().filter(|near| near.is_empty()).count(), 5);

    let view = world.view(1);
    assert_eq!(view.at(Port::tail(WEST)).sign(), Some((0, Dir::new(2))));
    assert_eq!(
        [view.at(Port::head(WEST)), view.at(Port::head(EAST))],
        [&Neighbour::Own, &Neighbour::Faulty]
    );
}

fn any_port() -> impl Strategy<Value = Port> {
    (0..12_usize).prop_map(|n| Port { end: [End::Head, End::Tail][n / 6], dir: Dir::new(n) })
}

fn any_action() -> impl Strategy<Value = Action<Puppet>> {
    let movement = (0..5, any_port()).prop_map(|(kind, port)| match kind {
        0 => Some(Move::Expand(port.dir)),
        1 => Some(Move::ContractTo(port.end)),
        2 => Some(Move::Push(port.dir)),
        3 => Some(Move::Pull(port)),
        _ => None,
    });
    (movement, prop::collection::vec((any_port(), 0..4_u8), 0..2), 0..2_u8).prop_map(
        |(movement, writes, state)| Action {
            face: Cell { state: Puppet(state), ..Cell::start(0) }.face(),
            ..action(movement, &writes)
        },
    )
}

/// A crowd that straddles four tiles of the grid.
fn any_crowd() -> impl Strategy<Value = Vec<Occupant<Puppet>>> {
    prop::collection::btree_map((14..18, 6..10), (0..12_u8, 0..8), 6..13).prop_map(|crowd| {
        let make = |((q, r), (orientation, luck)): (_, (u8, _))| {
            occupant(Place::contracted(Node::new(q, r)), orientation.try_into().unwrap(), luck == 0)
        };
        crowd.into_iter().map(make).collect()
    })
}

/// The first of `wishes` that the arbiter takes from `id` alone. Refusing must change nothing.
fn first_legal(
    world: &World<Puppet>,
    id: Id,
    wishes: &[Action<Puppet>],
) -> Option<(Id, Action<Puppet>)> {
    let mut trial = World::new(world.occupants.clone());
    wishes.iter().map(|wish| (id, wish.clone())).find(|wish| {
        let is_legal = settle(&mut trial, std::slice::from_ref(wish), 0).is_ok();
        assert!(is_legal || trial.occupants == world.occupants);
        is_legal
    })
}

fn check_round(world: &mut World<Puppet>, mut actions: Vec<(Id, Action<Puppet>)>, winner: usize) {
    let before = World::new(world.occupants.clone());
    let outcome = settle(world, &actions, winner).unwrap();

    let mut twin = World::new(before.occupants.clone());
    actions.reverse();
    actions.rotate_left(winner.min(1));
    assert_eq!(settle(&mut twin, &actions, winner).unwrap(), outcome);
    assert_eq!(twin.occupants, world.occupants);

    let mut disturbed = Vec::new();
    world.disturbed(&outcome, |id| disturbed.push(id));
    for ((id, old), new) in (0..).zip(&before.occupants).zip(&world.occupants) {
        assert!(new.place.nodes().all(|node| world.grid.at(node) == Some(id)));
        assert!(!old.crashed || old == new);
        assert_eq!(
            outcome.moved.iter().filter(|&&mover| mover == id).count(),
            usize::from(old.place != new.place)
        );
        assert!(old.place == new.place || old.place.is_expanded() != new.place.is_expanded());
        assert!(new.crashed || disturbed.contains(&id) || before.view(id) == world.view(id));
    }
    assert_eq!(
        world.grid.occupied(),
        world.occupants.iter().map(|held| held.place.nodes().count()).sum::<usize>()
    );

    let losers: Vec<Id> =
        outcome.conflicts.iter().flat_map(|conflict| conflict.losers.clone()).collect();
    for (id, action) in actions.iter().filter(|(_, action)| action.movement.is_some()) {
        assert_ne!(losers.contains(id), outcome.moved.contains(id), "{action:?}");
    }
    for (id, write) in
        actions.iter().flat_map(|(id, action)| action.writes.iter().map(move |write| (*id, write)))
    {
        let sender = before.occupant(id);
        let dir = sender.orientation.apply(write.port.dir);
        let receiver =
            world.occupant(before.grid.at(sender.place.node(write.port.end).step(dir)).unwrap());
        assert!(
            receiver.face.mail[receiver.orientation.inverse().apply(dir.opposite()).index()]
                .contains(write.message)
        );
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 200, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn arbitrary_actions_keep_the_world_sound(
        crowd in any_crowd(),
        rounds in prop::collection::vec((prop::collection::vec(prop::collection::vec(any_action(), 0..16), 13), 0..6_usize), 8),
    ) {
        let mut world = World::new(crowd);
        for (wishes, winner) in rounds {
            let ids = 0..world.occupants.len() as Id;
            let actions: Vec<_> = ids.zip(&wishes).filter_map(|(id, wishes)| first_legal(&world, id, wishes)).collect();
            let winner = winner.min(actions.len());
            check_round(&mut world, actions, winner);
        }
    }
}
