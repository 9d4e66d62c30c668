//! The reduced search against the plain one, on the shipped algorithms.

use super::toy::{Kind, LuckyToy, toy};
use super::*;
use crate::check::explore::{Explore, Frames, Halt, Rules};
use crate::check::frames::{MIRRORS, ROTATIONS};
use crate::check::space::Space;
use crate::check::space::SpacesOf;
use crate::check::starts::{Orientations, Starts};
use crate::check::store::Store;
use crate::model::Observation;

fn states(space: &mut dyn Explore) -> Store {
    let mut store = Store::new(space.width());
    for state in space.initial_states().unwrap() {
        store.insert(&state);
    }
    let mut next = 0;
    while next < store.len() {
        let state = store.get(next as u32).to_vec();
        let expanded = space.expand(&state, &mut |successor, _| {
            store.insert(successor);
            Ok(())
        });
        assert!(!matches!(expanded, Err(Halt::Short(_))));
        next += 1;
    }
    store
}

/// For a sample of orientations: leaving out rounds of independent groups loses no state, and
/// free frames reach every state that the plain search does.
fn covers_the_plain_search<A: Algorithm>(request: &Check) {
    let starts = Starts::new(Profile::of::<A>(), true, request).unwrap();
    let (start, Orientations::Open(frames)) = starts.configuration(0) else { panic!() };
    let (shared, plan, rules) = (SpacesOf::<A>::new(1 << 28), &start.plan, starts.rules);
    let any = |_: &Observation| Ok(());
    let mut judge = any;
    let mut free = Space::new(&shared, plan, rules, Frames::Anonymous(frames), &mut judge);
    let mut covered = states(&mut free);

    for sample in 0..12 {
        let orientations = start.drawn_assignment(frames, sample);
        let (fixed, mut judges) = (Frames::Fixed(&orientations), (any, any));
        let plain = Rules { reduction: Reduction::None, ..rules };
        let mut space = Space::new(&shared, plan, plain, fixed, &mut judges.0);
        let all = states(&mut space);
        for number in 0..all.len() as u32 {
            let (_, is_new) = covered.insert(&free.adopt(&space, all.get(number)));
            assert!(!is_new, "{} with {orientations:?}", start.label);
        }
        let connected = states(&mut Space::new(&shared, plan, rules, fixed, &mut judges.1));
        assert_eq!(connected.len(), all.len());
    }
}

#[test]
fn the_reductions_lose_no_state() {
    for pattern in ["ooooo", "oooooo", "ooooox", "ooooxo", "oooxoo", "xoooox"] {
        covers_the_plain_search::<LineRecovery>(&line(pattern));
    }
    let blob = Check::nodes("0,0 1,0 2,0 2,1 1,1").sequential(false);
    covers_the_plain_search::<Hexagon>(&blob);
    covers_the_plain_search::<LineFormation>(&blob);
}

#[test]
fn a_sign_links_two_particles_under_either_chirality() {
    let _turn = toy(Kind::RacesByAHandedSign);
    let starts = Starts::new(Profile::of::<LuckyToy>(), true, &line("oo")).unwrap();
    let (shared, plan) = (SpacesOf::<LuckyToy>::new(1 << 20), &starts.configuration(0).0.plan);
    for frames in [ROTATIONS, MIRRORS] {
        let mut both_can_win = false;
        let mut judge = |swarm: &Observation| {
            both_can_win |= swarm.with_role("done").count() == 0;
            Ok(())
        };
        states(&mut Space::new(&shared, plan, starts.rules, Frames::Free(frames), &mut judge));
        assert!(both_can_win, "{frames:b}");
    }
}

#[test]
fn both_searches_give_the_same_verdicts() {
    let mut verdicts = Vec::new();
    for pattern in ["o", "oo", "ooo", "ox", "oox", "oxo", "xoo", "ooox", "xoox", "xooox"] {
        let [reduced, plain] = [line(pattern), line(pattern).plain()]
            .map(|request| checked::<LineRecovery>(&request).verdict);
        assert_eq!(reduced, plain, "{pattern}");
        verdicts.push(plain);
    }
    assert!(verdicts.contains(&CheckVerdict::Holds) && verdicts.contains(&CheckVerdict::Violated));
    assert_eq!(holds::<Hexagon>(&Check::blob(3..=3).plain()).0, 33 * 2 * 6 * 6 * 6);
}
