//! Rules with coins.

use super::toy::{Kind, LuckyToy, toy};
use super::*;

#[test]
fn an_election_by_coins_holds_with_probability_one() {
    let _turn = toy(Kind::Elects);
    for request in [line("oo"), line("oo").plain()] {
        let findings = checked::<LuckyToy>(&request);
        assert_eq!(findings.certainty, Some(Certainty::Probability1), "{findings}");
        assert!(findings.to_string().contains("weaker"));
    }
    assert_eq!(checked::<LineRecovery>(&line("ooooo")).certainty, Some(Certainty::Always));
}

#[test]
fn a_wrong_rest_that_needs_rare_draws_is_found_and_replays() {
    let _turn = toy(Kind::ElectsTwiceByLuck);
    let (summary, report) = violated::<LuckyToy>(&line("oo"));
    assert!(summary.contains("2 are done") && report.rounds == 1, "{summary}");
    holds::<LuckyToy>(&line("oo").sequential(true));
}

#[test]
fn a_state_from_which_no_luck_leads_to_rest_is_a_violation() {
    let _turn = toy(Kind::TossesForEver);
    let (summary, report) = violated::<LuckyToy>(&line("oo"));
    assert!(summary.contains("whatever its coins"), "{summary}");
    assert_eq!(report.verdict, Verdict::RoundLimit);
}

#[test]
fn luck_does_not_choose_orientations() {
    let _turn = toy(Kind::IsLuckyUnderSomeOrientations);
    assert!(violated::<LuckyToy>(&line("oo").sequential(true)).0.contains("whatever its coins"));
}

#[test]
fn a_crash_can_end_an_election() {
    let _turn = toy(Kind::Elects);
    assert_eq!(violated::<LuckyToy>(&line("oo").crashes(1)).1.crashed, 1);
}

#[test]
fn draws_without_bound_are_incomplete_and_impossible_ones_illegal() {
    let turn = toy(Kind::WaitsForHeads);
    assert!(incomplete::<LuckyToy>(&line("oo")).contains("draws more than 16"));
    drop(turn);
    let _turn = toy(Kind::DrawsFromNothing);
    assert_eq!(violated::<LuckyToy>(&line("oo")).1.verdict, Verdict::IllegalAction);
}
