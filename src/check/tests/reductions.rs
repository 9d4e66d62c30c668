//! The reduced search against the plain one.

use super::*;
use crate::check::store::Store;
use crate::model::{Dice, Topic};

fn states<A: Algorithm>(space: &mut Space<'_, A>) -> Store {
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
        assert!(!matches!(expanded, Err(space::Halt::Short(_))));
        next += 1;
    }
    store
}

/// For a sample of orientations: leaving out rounds of independent groups loses no state, and
/// free frames reach every state that the plain search does.
fn covers_the_plain_search<A: Algorithm>(reduced: &Request) {
    let starts = Starts::new::<A>(reduced).unwrap();
    let configuration = starts.configuration(0);
    let mut free = Space::<A>::new(&configuration, Frames::Free);
    let mut covered = states(&mut free);

    let plain_starts = Starts::new::<A>(&Request { plain: true, ..reduced.clone() }).unwrap();
    for sample in 0..12 {
        let plain = plain_starts.configuration(Dice::new(sample, Topic::Orientations).below(
            0,
            0,
            plain_starts.configurations(),
        ));
        let mut space = Space::<A>::new(&plain, Frames::Fixed);
        let all = states(&mut space);
        for number in 0..all.len() as u32 {
            let (_, is_new) = covered.insert(&free.adopt(&space, all.get(number)));
            assert!(!is_new, "{} with {:?}", plain.label, plain.orientations);
        }
        let connected_only = Configuration {
            orientations: plain.orientations.clone(),
            rules: configuration.rules,
            ..plain
        };
        assert_eq!(states(&mut Space::<A>::new(&connected_only, Frames::Fixed)).len(), all.len());
    }
}

#[test]
fn the_reductions_lose_no_state() {
    for pattern in ["ooooo", "oooooo", "ooooox", "ooooxo", "oooxoo", "xoooox"] {
        covers_the_plain_search::<LineRecovery>(&line(pattern));
    }
    let blob = Request {
        sequential: Some(false),
        ..request(Target::Nodes("0,0 1,0 2,0 2,1 1,1".to_owned()))
    };
    covers_the_plain_search::<Hexagon>(&blob);
    covers_the_plain_search::<LineFormation>(&blob);
}

#[test]
fn both_searches_give_the_same_verdicts() {
    let mut verdicts = Vec::new();
    for pattern in ["o", "oo", "ooo", "ox", "oox", "oxo", "xoo", "ooox", "xoox", "xooox"] {
        let [reduced, plain] = [false, true]
            .map(|plain| checked::<LineRecovery>(&Request { plain, ..line(pattern) }).0.verdict);
        assert_eq!(reduced, plain, "{pattern}");
        verdicts.push(plain);
    }
    assert!(verdicts.contains(&Verdict::Holds) && verdicts.contains(&Verdict::Violated));
    assert_eq!(
        holds::<Hexagon>(&Request { plain: true, ..request(Target::Blobs(3..=3)) }).0,
        33 * 6 * 6 * 6
    );
}
