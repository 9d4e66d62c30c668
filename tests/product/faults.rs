//! Kills, stalls and crash rates.

use amoebot::{Cause, Engine, LineRecovery, Swarm, Verdict};

use crate::support::*;

const LINE: &str = "line=ooxoooxxoooo seed=7";

#[test]
fn a_kill_strikes_before_the_look_of_its_round() {
    let all = rounds(&mut start::<LineRecovery>(&format!("{LINE} scheduler=sync kill=4,9@3")));
    assert_eq!((all[2].round, &all[2].crashed[..]), (3, &[4, 9][..]));
    assert!(all[2..].iter().all(|round| !round.acted.contains(&4) && !round.acted.contains(&9)));
}

#[test]
fn a_kill_can_wait_for_a_role() {
    let undisturbed = rounds(&mut start::<LineRecovery>(LINE));
    let first = undisturbed
        .iter()
        .find(|round| round.changes.iter().any(|change| change.role == "candidate"))
        .unwrap();
    let report = recover(&format!("{LINE} kill=candidate@first"));
    assert_eq!(
        (report.kills[0].round, &report.kills[0].roles[..]),
        (first.round + 1, &["candidate".to_owned()][..])
    );
    assert!(!report.guaranteed);
}

#[test]
fn a_wave_strikes_in_the_round_after_rest_and_a_late_kill_is_waited_for() {
    let rest = recover(LINE).rounds;
    assert_eq!(recover(&format!("{LINE} kill=leader@rest")).kills[0].round, rest + 1);
    for round in [rest + 1, 1_000_000_000_000] {
        let report = recover(&format!("{LINE} kill=leader@{round}"));
        assert_eq!(
            (report.kills[0].round, report.verdict, report.guaranteed),
            (round, Verdict::Solved, true)
        );
    }
}

#[test]
fn a_kill_that_never_strikes_is_a_warning() {
    for (keys, why) in [
        ("kill=2@5", "no living particle"),
        ("kill=probe@first line=oooooo", "never appeared"),
        ("kill=0@9999 max_rounds=5000", "ended first"),
    ] {
        let report = recover(&format!("{LINE} {keys}"));
        assert!(
            report.kills.is_empty() && report.warnings[0].contains(why),
            "{:?}",
            report.warnings
        );
        assert_eq!(report.verdict, Verdict::Solved);
    }
}

#[test]
fn a_stalled_particle_rests_and_the_line_still_recovers() {
    for scheduler in SCHEDULERS {
        let mut swarm =
            start::<LineRecovery>(&format!("{LINE} scheduler={scheduler} stall=0,4@1+1000000000"));
        let first_deed = rounds(&mut swarm)
            .into_iter()
            .find(|round| round.acted.contains(&0) || round.acted.contains(&4));
        assert!(first_deed.unwrap().round > 1_000_000_000);
        let report = swarm.report();
        assert_eq!((report.verdict, report.guaranteed), (Verdict::Solved, true));
    }
}

#[test]
fn the_round_limit_gives_a_true_verdict_on_either_side() {
    let rest = recover(LINE).rounds;
    assert_eq!(recover(&format!("{LINE} max_rounds={rest}")).verdict, Verdict::Solved);
    let short = recover(&format!("{LINE} max_rounds={}", rest - 1));
    assert_eq!((short.verdict, short.rounds), (Verdict::RoundLimit, rest - 1));
    assert_eq!(recover(&format!("{LINE} max_rounds=0")).verdict, Verdict::RoundLimit);
    assert_eq!(
        recover(&format!("{LINE} max_rounds=900 stall=0@1+5000")).verdict,
        Verdict::RoundLimit
    );
    assert_eq!(
        recover(&format!(
            "{LINE} max_rounds=900 stall=any:9@{rest}+5000;0@{}+5000 kill=0@901",
            rest + 1
        ))
        .verdict,
        Verdict::RoundLimit
    );
}

#[test]
fn the_crash_rate_is_a_probability_per_particle_and_round() {
    let report = recover("particles=20000 crash_rate=0.01 scheduler=sync max_rounds=30 seed=1");
    let expected = 20_000.0 * (1.0 - 0.99_f64.powi(30));
    assert!((report.crashed as f64 - expected).abs() < 250.0, "{}", report.crashed);
    assert!(report.kills.iter().all(|kill| kill.crash.cause == Cause::CrashRate));
    assert_eq!(recover("particles=9 crash_rate=1").reason.unwrap(), "no particle is alive");
}

#[test]
fn calls_between_rounds_equal_the_same_kills_in_a_scenario() {
    for engine in [Engine::Actors, Engine::Inline] {
        let mut swarm = Swarm::start::<LineRecovery>(&scenario(LINE), engine).unwrap();
        let tenth = (0..10).map(|_| swarm.step().unwrap().round).last().unwrap();
        swarm.stall(3, 50).unwrap();
        while swarm.step().is_some() {
            assert!(swarm.inspect(5).unwrap().state.is_some());
        }
        swarm.kill(5).unwrap();
        assert!(
            swarm.kill(12).is_err() && swarm.inspect(12).is_err() && swarm.stall(12, 1).is_err()
        );
        assert_eq!(
            swarm.run().digest,
            recover(&format!("{LINE} stall=3@{}+50 kill=5@rest", tenth + 1)).digest
        );
    }
}

#[test]
fn crashes_during_a_recovery_get_true_verdicts() {
    let mut verdicts = Vec::new();
    for seed in 0..900_usize {
        let keys = format!(
            "particles={} fault_rate=0.{} scheduler={} seed={seed} kill=any:{}@1..400",
            8 + seed % 11,
            seed % 4,
            ["sync", "random", "adversary"][seed % 3],
            1 + seed % 5 / 3
        );
        let report = assert_true_verdict(&mut start::<LineRecovery>(&keys), &keys);
        assert_eq!(report.faults, [], "{keys}");
        verdicts.push(report.verdict);
    }
    assert!(
        [Verdict::Solved, Verdict::Stuck, Verdict::RoundLimit]
            .iter()
            .all(|verdict| verdicts.contains(verdict))
    );
}

#[test]
fn a_swarm_that_walks_away_is_stopped_and_told_so() {
    let report = recover("line=xoooooo orientations=aligned scheduler=sync seed=1 kill=marker@20");
    assert_eq!(report.verdict, Verdict::RoundLimit);
    let reason = report.reason.unwrap();
    assert!(
        reason.contains("default limit")
            && reason.contains("walking away")
            && reason.contains("died as marker"),
        "{reason}"
    );
}
