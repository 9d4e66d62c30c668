use super::{line, violated};
use crate::algorithms::line_recovery::weakened::{Clause, MISSING, Weakened};

/// The shipped rules recover from all of these patterns.
#[test]
fn line_recovery_fails_without_any_one_of_these_clauses() {
    for (clause, pattern) in [
        (Clause::InitCountsMarkers, "ooooo"),
        (Clause::ExplorerWaitsBesideASiteBeingEntered, "ooooox"),
        (Clause::CandidateHeedsOnlyTheMarkerAhead, "ooooox"),
        (Clause::CandidateReadsTheGrantFirst, "ooooox"),
        (Clause::CandidateWaitsForTheUnfrozen, "ooooox"),
        (Clause::CandidateHandsOverOnlyToSlaves, "ooooox"),
        (Clause::HolderOfBothCandidaciesLeads, "ooooxo"),
        (Clause::TrainWaitsForAnExpandedFollower, "ooooox"),
        (Clause::CollectorWaitsForItsRival, "ooooxo"),
        (Clause::WinnerWaitsUntilItsProbeHasLeft, "ooooxo"),
        (Clause::MarkerAnswersTheLastProbe, "ooooxo"),
        (Clause::MarkerWaitsUntilOtherIsRead, "oooooxo"),
        (Clause::ProbeWaitsForAPortWithoutARole, "ooooooooxo"),
    ] {
        *MISSING.write().unwrap() = clause;
        let (reason, _) = violated::<Weakened>(&line(pattern));
        assert!(
            reason.contains("without its goal") || reason.contains("for ever"),
            "{clause:?}: {reason}"
        );
    }
}
