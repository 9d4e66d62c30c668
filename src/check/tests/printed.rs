use super::{line, violated};
use crate::algorithms::line_recovery::printed_faults::{FAULT, Fault, Printed};

/// The shipped rules recover from all of these patterns.
#[test]
fn each_fault_of_the_paper_is_caught_when_it_is_put_back() {
    for (fault, pattern) in [
        (Fault::InitOverlooksMarkers, "ooooo"),
        (Fault::ExplorerPassesASiteBeingEntered, "ooooox"),
        (Fault::CandidateHeedsItsOwnMarker, "ooooox"),
        (Fault::FlagIsTestedBeforeTheGrant, "ooooox"),
        (Fault::CandidatePassesTheUnfrozen, "ooooox"),
        (Fault::TrainLeavesAnExpandedFollower, "ooooox"),
        (Fault::CollectorEmptiesTheLineEarly, "ooooxo"),
        (Fault::MarkerIgnoresAnUnreadOther, "oooooxo"),
        (Fault::RoleIsWrittenOverARole, "ooooooooxo"),
    ] {
        *FAULT.write().unwrap() = fault;
        let (reason, _) = violated::<Printed>(&line(pattern));
        assert!(
            reason.contains("without its goal") || reason.contains("for ever"),
            "{fault:?}: {reason}"
        );
    }
}
