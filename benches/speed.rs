//! `cargo bench`: the figures of `docs/performance.md`, from whole runs of the real binary.
//!
//! Words after `--` choose the sections whose names contain them. `long` runs only if named.

use std::io::{self, Write};
use std::process::Command;
use std::time::Instant;

use amoebot::{Engine, LineRecovery, Report, Scenario, Swarm};
use tokio::sync::mpsc;

type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;
type Section = (&'static str, fn() -> Outcome);

const REPEATS: usize = 5;
const JOB: &str = "--particles 1000 --faulty 0 --scheduler sync --orientations aligned";

fn main() -> Outcome {
    let words: Vec<String> =
        std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let sections: [Section; 6] = [
        ("memory", memory),
        ("engines", engines),
        ("workers", workers),
        ("scaling", scaling),
        ("shapes", shapes),
        ("long", long),
    ];
    for (name, section) in sections {
        if words.iter().any(|word| name.contains(word)) || (words.is_empty() && name != "long") {
            writeln!(io::stdout(), "{name}")?;
            section()?;
        }
    }
    Ok(())
}

fn row(what: &str, figure: impl std::fmt::Display) -> Outcome {
    Ok(writeln!(io::stdout(), "  {what:<58}{figure}")?)
}

fn run(flags: &str) -> Outcome<Report> {
    let output = Command::new(env!("CARGO_BIN_EXE_amoebot"))
        .args(["run", "--json", "--seed", "1"])
        .args(flags.split(' '))
        .output()?;
    serde_json::from_slice(&output.stdout)
        .map_err(|_| String::from_utf8_lossy(&output.stderr).into())
}

/// The fastest of a few runs of each job, which is the one least disturbed by the rest of the
/// machine. The jobs take turns, so that a slow spell does not fall on one side of a ratio.
fn best<const N: usize>(jobs: [String; N]) -> Outcome<[Report; N]> {
    best_beside(jobs, || Ok(()))
}

/// The same, with a call of `other` in each turn.
fn best_beside<const N: usize>(
    jobs: [String; N],
    mut other: impl FnMut() -> Outcome,
) -> Outcome<[Report; N]> {
    let mut fastest: [Report; N] = std::array::from_fn(|_| Report::default());
    for repeat in 0..REPEATS {
        other()?;
        for (flags, fastest) in jobs.iter().zip(&mut fastest) {
            let report = run(flags)?;
            if repeat == 0 || report.seconds < fastest.seconds {
                *fastest = report;
            }
        }
    }
    Ok(fastest)
}

fn nanoseconds_each(report: &Report) -> f64 {
    report.seconds * 1e9 / report.activations as f64
}

/// Round trips a second from one task to 1,000 idle ones, 500 at a time, on one thread.
fn bare_tokio() -> Outcome<f64> {
    const ROUNDS: usize = 5000;
    let ping_pong = async {
        let (answer, mut answers) = mpsc::channel::<u64>(1000);
        let spawn = |_| {
            let (ask, mut asked) = mpsc::channel(1);
            let answer = answer.clone();
            tokio::spawn(async move {
                while let Some(number) = asked.recv().await {
                    answer.send(number).await.ok()?;
                }
                Some(())
            });
            ask
        };
        let tasks: Vec<_> = (0..1000).map(spawn).collect();
        let began = Instant::now();
        for round in 0..ROUNDS {
            for task in tasks.iter().skip(round % 2).step_by(2) {
                task.send(round as u64).await.ok()?;
            }
            for _ in 0..500 {
                answers.recv().await?;
            }
        }
        Some((ROUNDS * 500) as f64 / began.elapsed().as_secs_f64())
    };
    let runtime = tokio::runtime::Builder::new_current_thread().build()?;
    Ok(runtime.block_on(runtime.spawn(ping_pong))?.ok_or("a channel closed")?)
}

fn engines() -> Outcome {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("trace.jsonl");
    let record = format!(" --record {}", path.display());
    let jobs = ["", " --threads 2", " --engine inline", &record].map(|more| format!("{JOB}{more}"));
    let mut baseline: f64 = 0.0;
    let [actors, threaded, inline, recorded] =
        best_beside(jobs, || bare_tokio().map(|rate| baseline = baseline.max(rate)))?;

    row("bare tokio", format_args!("{:.2} M round trips/s", baseline / 1e6))?;
    for (what, report) in
        [("actors", &actors), ("actors, two threads", &threaded), ("inline", &inline)]
    {
        let rate = 1e9 / nanoseconds_each(report);
        row(
            what,
            format_args!(
                "{:.2} s, {:.2} M activations/s, {:.2} of bare tokio",
                report.seconds,
                rate / 1e6,
                rate / baseline
            ),
        )?;
    }

    let recorded = recorded.seconds;
    let megabytes = path.metadata()?.len() / 1_000_000;
    row(
        "actors, recording",
        format_args!("{recorded:.2} s, {:.2} times, {megabytes} MB", recorded / actors.seconds),
    )
}

fn workers() -> Outcome {
    let nearly_idle = "--particles 300 --scheduler sync";
    for (name, job) in [("the job", JOB), ("300 correct particles", nearly_idle)] {
        let spreads = ["", " --workers 1", " --workers 2", " --workers 4"];
        let [alone, spread @ ..] = best(spreads.map(|more| format!("{job}{more}")))?;
        let alone = alone.seconds;
        row(&format!("{name}, one process"), format_args!("{alone:.2} s"))?;
        for (workers, report) in spreads[1..].iter().zip(spread) {
            let per_round = report.seconds * 1e6 / report.rounds as f64;
            row(
                &format!("{name},{workers}"),
                format_args!(
                    "{:.2} s, {:.2} times, {per_round:.0} us a round",
                    report.seconds,
                    report.seconds / alone
                ),
            )?;
        }
    }
    Ok(())
}

fn scaling() -> Outcome {
    let first_dead =
        |n: usize| format!("--particles {n} --faulty 0 --scheduler sync --orientations aligned");
    // Only two candidates on opposite lanes lead to the long count of Opposite Sides.
    let middle_dead = |n: usize| {
        format!(
            "--particles {n} --faulty {},{} --scheduler random --orientations {}",
            n / 2 - 1,
            n / 2,
            (0..n).map(|id| if id < n / 2 { "0" } else { "3" }).collect::<Vec<_>>().join(",")
        )
    };
    for (what, flags) in [
        ("node 0 dead, sync", &first_dead as &dyn Fn(usize) -> String),
        ("two middle particles dead, random", &middle_dead),
    ] {
        let [small, large] = best([150, 1500].map(flags))?;
        let [cheap, dear] = [&small, &large].map(nanoseconds_each);
        row(
            &format!("{what}, 150 to 1,500"),
            format_args!(
                "{cheap:.0} to {dear:.0} ns an activation, {:.2} times ({} in {} rounds)",
                dear / cheap,
                large.ending,
                large.rounds
            ),
        )?;
    }
    Ok(())
}

fn shapes() -> Outcome {
    let shapes = [("hexagon", 1000), ("hexagon", 4000), ("line-formation", 1000)];
    let flags =
        |(algorithm, size)| format!("--algorithm {algorithm} --blob {size} --hole-rate 0.2");
    for ((algorithm, size), report) in shapes.into_iter().zip(best(shapes.map(flags))?) {
        row(
            &format!("{algorithm}, {size} particles"),
            format_args!(
                "{:.3} s, {}, {} activations",
                report.seconds, report.verdict, report.activations
            ),
        )?;
    }
    Ok(())
}

/// In this process, and first, since the peak that Linux keeps is the process's own.
fn memory() -> Outcome {
    let scenario = Scenario::from_toml(
        "particles = 1_000_000\nfault_rate = 0.2\nscheduler = 'sync'\nseed = 1\nmax_rounds = 20",
    )?;
    let report = Swarm::start::<LineRecovery>(&scenario, Engine::Actors)?.run();
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let kibibytes = status.lines().find_map(|line| {
        line.strip_prefix("VmHWM:")?.trim_end_matches("kB").trim().parse::<f64>().ok()
    });
    let peak = kibibytes.map_or_else(
        || "peak memory unknown".to_owned(),
        |size| format!("{:.2} GiB at peak", size / f64::from(1 << 20)),
    );
    row(
        "1,000,000 tasks, a fifth dead, 20 rounds",
        format_args!(
            "{peak}, {:.1} s, {:.0} ns an activation",
            report.seconds,
            nanoseconds_each(&report)
        ),
    )
}

fn long() -> Outcome {
    let report = run("--particles 10000 --faulty 0 --scheduler sync --orientations aligned")?;
    row(
        "10,000 particles, node 0 dead",
        format_args!(
            "{:.0} s, {}, {:.0} ns an activation",
            report.seconds,
            report.verdict,
            nanoseconds_each(&report)
        ),
    )
}
