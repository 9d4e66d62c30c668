//! The checker against a naive search, on random rule tables.
//!
//! A random goal would nearly always be missed. So the goals are made from the rests that the
//! naive search reaches: one that allows just those must hold, and one that forbids any of them
//! must be violated. `AMOEBOT_TABLES=10` draws ten times as many tables.

mod adapter;
mod naive;
mod table;

use std::collections::BTreeSet;

use super::*;
use adapter::{CHIRAL_WITH_COINS, CHIRAL_WITH_SEED, GOALS, PLAIN, RestTest, TABLES, Tabled};
use naive::{Flaw, Found, Model, Node, Rest, STEPS};
use table::{Quirk, Stream, Table};

const QUIRKS: [Quirk; 12] = [
    Quirk::None,
    Quirk::ReadsPortNumbers,
    Quirk::TranslatesZero,
    Quirk::Dithers,
    Quirk::None,
    Quirk::IdlesByCompass,
    Quirk::ReframeSkipsTheArrow,
    Quirk::IsReckless,
    Quirk::None,
    Quirk::ReframeDropsTheArrow,
    Quirk::StartsWithAnArrow,
    Quirk::Dithers,
];

/// The last two take each assignment of orientations by itself, and so get fewer goals.
const REDUCTIONS: [Reduction; 5] = [
    Reduction::Anonymity,
    Reduction::FreeFrames,
    Reduction::NarrowingFrames,
    Reduction::ConnectedGroups,
    Reduction::None,
];

type Start = Vec<(Node, bool)>;

/// A question about `size` particles, and the starts that it means.
fn draw_starts(size: usize, model: &Model, dice: &mut Stream) -> (Check, Vec<Start>) {
    let row =
        |dead: usize| Start::from_iter((0..size).map(|q| ((q as i32, 0), dead >> q & 1 == 1)));
    let is_costly = size == 4 && !model.common_chirality;
    match dice.below(5) {
        0 if size == 2 => {
            let later = |&&node: &&Node| model.has_seed || node > (0, 0);
            let pairs =
                STEPS.iter().filter(later).map(|&node| vec![((0, 0), false), (node, false)]);
            (Check::blob(2..=2), pairs.collect())
        }
        1 if size < 4 => (Check::particles(size..=size), (0..(1 << size) - 1).map(row).collect()),
        kind if kind == 2 || is_costly => {
            let dead = if is_costly || dice.below(2) == 0 { 1 << dice.below(size) } else { 0 };
            let spell = |&(_, is_dead): &(Node, bool)| if is_dead { 'x' } else { 'o' };
            (Check::line(&String::from_iter(row(dead).iter().map(spell))), vec![row(dead)])
        }
        _ => {
            let mut nodes = vec![(2, -1)];
            while nodes.len() < size {
                let ((q, r), (dq, dr)) = (dice.pick(&nodes), dice.pick(&STEPS));
                nodes.extend(Some((q + dq, r + dr)).filter(|new| !nodes.contains(new)));
            }
            let spelt = Vec::from_iter(nodes.iter().map(|(q, r)| format!("{q},{r}"))).join(" ");
            (Check::nodes(&spelt), vec![nodes.into_iter().map(|node| (node, false)).collect()])
        }
    }
}

/// What is left of a rest without its ids, its place and its directions.
fn shape(rest: &Rest) -> impl Ord + Send + Sync + use<> {
    let distance =
        |(q, r): Node, (s, t): Node| (q - s).abs() + (r - t).abs() + (q + r - s - t).abs();
    let pairs = rest.bodies.iter().flat_map(|a| rest.bodies.iter().map(move |b| (a, b)));
    let mut all =
        Vec::from_iter(pairs.map(|(a, b)| (a.2, a.3, b.2, distance(a.0, b.1), distance(a.0, b.0))));
    all.sort_unstable();
    (all, rest.late_crashes)
}

/// Goals, each with whether it holds.
fn draw_goals(rests: BTreeSet<Rest>, dice: &mut Stream) -> Vec<(RestTest, bool)> {
    let listed = Vec::from_iter(rests.iter().cloned());
    let shapes = BTreeSet::from_iter(rests.iter().map(shape));
    let mut goals: Vec<(RestTest, bool)> =
        vec![(Box::new(move |rest| shapes.contains(&shape(rest))), true)];
    for _ in 0..listed.len().min(5) {
        let needle = listed[dice.below(listed.len())].clone();
        let (blurred, mut renumbered) = (shape(&needle), needle.clone());
        renumbered.bodies.rotate_left(1);
        let is_unreachable = !rests.contains(&renumbered);
        goals.push((Box::new(move |rest| *rest != needle), false));
        goals.push((Box::new(move |rest| shape(rest) != blurred), false));
        goals.push((Box::new(move |rest| *rest != renumbered), is_unreachable));
    }
    goals.push((Box::new(move |rest| rests.contains(rest)), true));
    goals
}

/// Compares the two searches on one table, and names the kind of case that it was, unless it
/// is too large.
fn compare<const FAMILY: usize>(size: usize, nth: usize) -> Option<&'static str> {
    let mut dice = Stream::of((FAMILY, size, nth));
    // Free frames multiply each turn by six, and draws again by three.
    let last_ages: [&[u8]; 3] = match FAMILY {
        CHIRAL_WITH_COINS => [&[1, 2], &[1], &[1]],
        _ => [&[2, 3], &[1, 2, 2], &[1]],
    };
    let table = Table {
        seed: dice.below(1 << 30) as u64,
        last_age: dice.pick(last_ages[size - 2]),
        quirk: QUIRKS[nth % QUIRKS.len()],
        has_coins: FAMILY == CHIRAL_WITH_COINS,
    };
    let model = Model {
        table,
        has_seed: FAMILY == CHIRAL_WITH_SEED,
        common_chirality: FAMILY != PLAIN,
        sequential: dice.below(4) == 0,
        crashes: if size == 2 { dice.pick(&[0, 0, 1, 2]) } else { dice.pick(&[0, 0, 0, 1]) },
    };
    let (request, starts) = draw_starts(size, &model, &mut dice);
    let request =
        request.sequential(model.sequential).crashes(model.crashes).threads(NonZeroUsize::MIN);
    let mut found =
        Found { rests: BTreeSet::new(), steps_left: [15_000, 80_000, 300_000][size - 2] };
    let flaw = starts.iter().try_for_each(|start| model.search(start, &mut found)).err();
    let (kind, goals): (_, Vec<(RestTest, bool)>) = match flaw {
        Some(Flaw::TooLarge) => return None,
        Some(Flaw::Illegal) => (Some("illegal"), vec![(Box::new(|_| true), false)]),
        Some(Flaw::NeverRests) => (Some("never rests"), vec![(Box::new(|_| true), false)]),
        None => (None, draw_goals(found.rests, &mut dice)),
    };

    *TABLES[FAMILY].write().unwrap() = Some(table);
    let mut breaks_a_law = false;
    for (index, (goal, holds)) in goals.into_iter().enumerate() {
        *GOALS[FAMILY].write().unwrap() = Some(goal);
        if index == 0 && outgrows_its_memory::<FAMILY>(&request) {
            return None;
        }
        let count = match index {
            0 | 1 => 5,
            // Each would repeat the same slow search.
            5.. if breaks_a_law => break,
            _ if breaks_a_law => 1,
            _ => 3,
        };
        for reduction in REDUCTIONS.into_iter().take(count) {
            let findings = checked::<Tabled<FAMILY>>(&Check { reduction, ..request.clone() });
            let expected = if holds { CheckVerdict::Holds } else { CheckVerdict::Violated };
            assert_eq!(
                findings.verdict, expected,
                "table {nth} of size {size}, goal {index}, {reduction:?}, {model:?}, {flaw:?}:\n{findings}"
            );
            breaks_a_law |= index == 0 && !findings.notes.is_empty();
        }
    }
    kind.or(Some(if breaks_a_law { "breaks a law" } else { "lawful" }))
}

/// Free frames can make far more of a table than the naive search does.
fn outgrows_its_memory<const FAMILY: usize>(request: &Check) -> bool {
    let pilot = Check { reduction: Reduction::FreeFrames, ..request.clone() }.memory(3);
    checked::<Tabled<FAMILY>>(&pilot).reason.is_some_and(|reason| reason.contains("--memory"))
}

fn agrees_with_the_naive_search<const FAMILY: usize>() {
    let times = std::env::var("AMOEBOT_TABLES").map_or(1, |times| times.parse().unwrap());
    let mut kinds = BTreeSet::new();
    for (size, tables) in [(2, 60), (3, 5), (4, 1)] {
        kinds.extend((0..).filter_map(|nth| compare::<FAMILY>(size, nth)).take(tables * times));
    }
    assert_eq!(kinds.len(), 4, "some kind of table never occurs: {kinds:?}");
}

#[test]
fn random_tables_agree_with_the_naive_search() {
    agrees_with_the_naive_search::<PLAIN>();
}

#[test]
fn random_tables_with_a_seed_and_a_common_chirality_agree() {
    agrees_with_the_naive_search::<CHIRAL_WITH_SEED>();
}

#[test]
fn random_tables_with_coins_agree() {
    agrees_with_the_naive_search::<CHIRAL_WITH_COINS>();
}
