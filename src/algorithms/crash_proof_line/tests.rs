//! Every execution of small lines. Lines with faults need a copy of the rules with small margins.

use super::*;
use crate::check::{Check, CheckVerdict, check};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
struct Small(State);

impl Rules for Small {
    const MARGINS: Margins = Margins {
        settle: 2,
        turn: 3,
        mainland: 1,
        crowd: 24,
        give_up: 4,
        long_row: 200,
        give_up_late: 4,
        way_back: 4,
        patience: 0,
        lots: 1,
        top_rank: 1,
    };
}

impl Algorithm for Small {
    type Sign = State;
    type Message = Release;

    const NAME: &'static str = "small-margins";
    const ROLES: &'static [Role] = CrashProofLine::ROLES;
    const ASSUMES: Assumptions = CrashProofLine::ASSUMES;
    const REFRAME: Option<fn(Self, Orientation) -> Self> =
        Some(|state, orientation| Self(state.0.renamed(|dir| orientation.apply(dir))));

    fn start(_seed: bool) -> Self {
        Self(State::New)
    }

    fn activate(&mut self, turn: &mut Turn<'_, Self>) {
        self.0 = rules::activate(&mut Me(turn), self.0);
    }

    fn show(&self, _towards: Dir) -> State {
        self.0.sign()
    }

    fn role(&self) -> &'static str {
        self.0.role()
    }

    fn goal(swarm: &Observation) -> Goal {
        goal::judge(swarm)
    }
}

#[test]
fn every_election_on_a_line_of_up_to_eight_ends_with_one_leader() {
    for length in 1..=8 {
        let findings = check::<CrashProofLine>(&Check::line(&"o".repeat(length))).unwrap();
        assert!(findings.holds() && findings.notes.is_empty(), "{findings}");
    }
}

/// It cannot tell that it is alone, so it must not found a line.
#[test]
fn a_lone_survivor_searches_for_ever() {
    let findings = check::<Small>(&Check::line("ox")).unwrap();
    assert_eq!(findings.verdict, CheckVerdict::Violated, "{findings}");
    assert!(findings.notes.is_empty(), "{findings}");
}

/// Two are fewer than the rules assume, and the most with which a search has ended.
#[test]
fn two_survivors_with_small_margins_can_search_for_ever() {
    let findings = check::<Small>(&Check::line("oxo")).unwrap();
    assert!(findings.to_string().contains("whatever its coins"), "{findings}");
}
