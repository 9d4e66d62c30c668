//! A run as a time series, and recordings from a program.

use amoebot::{AsyncSwarm, Engine, LineRecovery, Options, Recorder, Recording, Swarm};

use crate::support::*;

const KEYS: &str = "line=ooxoooxxoooo seed=7 kill=leader@rest";
const RUN: &str = "run --line ooxoooxxoooo --seed 7 --kill leader@rest";

fn table(text: &str) -> (Vec<&str>, Vec<Vec<u64>>) {
    let mut lines = text.lines().map(|line| line.split(','));
    let names = lines.next().unwrap().collect();
    (names, lines.map(|cells| cells.map(|cell| cell.parse().unwrap()).collect()).collect())
}

fn sampled_rounds(desk: &Desk, name: &str) -> Vec<u64> {
    table(&desk.read(name)).1.iter().map(|row| row[0]).collect()
}

#[test]
fn each_row_is_what_the_swarm_itself_reports_in_that_round() {
    let desk = Desk::new();
    let rounds =
        desk.run(&format!("{RUN} --series s.csv --json")).exits(0).json()["rounds"].clone();
    let text = desk.read("s.csv");
    let (names, rows) = table(&text);
    assert_eq!(names[..5], ["round", "alive", "moves", "messages", "init"]);
    assert_eq!(sampled_rounds(&desk, "s.csv"), Vec::from_iter(0..=rounds.as_u64().unwrap()));

    let mut swarm = start::<LineRecovery>(KEYS);
    let mut events = vec![0];
    loop {
        let (report, seen) = (swarm.report(), swarm.observe());
        let holders = |role: &&str| seen.correct().filter(|body| body.role == *role).count() as u64;
        let mut expected =
            vec![report.rounds, seen.correct().count() as u64, report.moves, report.messages];
        expected.extend(names[4..].iter().map(holders));
        assert_eq!(rows[report.rounds as usize], expected);
        let Some(round) = swarm.step() else { break };
        events.push(round.round);
    }
    let quiet: Vec<_> = rows.windows(2).filter(|pair| !events.contains(&pair[1][0])).collect();
    assert!(!quiet.is_empty() && quiet.iter().all(|pair| pair[0][1..] == pair[1][1..]));
}

#[test]
fn a_run_and_its_recording_give_the_same_series_and_plot() {
    let desk = Desk::new();
    for (run, every) in [
        (format!("{RUN} --scheduler sequential"), ""),
        (format!("{RUN} --workers 2"), "--sample-every 7"),
        (format!("{RUN} --max-rounds 50 --stall 0@1+99 --engine inline"), "--sample-every 8"),
        ("run --algorithm hexagon --blob 12 --seed 1".to_owned(), "--sample-every 100000"),
    ] {
        let flags = "--record t.jsonl --series a.csv --plot a.svg --json";
        let report = desk.run(&format!("{run} {flags} {every}")).json();
        desk.run(&format!("export t.jsonl -o b.csv {every}")).exits(0);
        desk.run(&format!("export t.jsonl -o b.svg --series {every}")).exits(0);
        assert_eq!(desk.read("a.csv"), desk.read("b.csv"), "{run}");
        assert_eq!(desk.read("a.svg"), desk.read("b.svg"), "{run}");
        assert!(desk.read("a.svg").is_ascii() && desk.read("a.svg").contains("moves so far"));
        let last = table(&desk.read("a.csv")).1.pop().unwrap();
        assert_eq!([&report["rounds"], &report["moves"]], [last[0], last[2]], "{run}");
    }
}

#[test]
fn samples_are_the_first_round_the_multiples_and_the_last() {
    let desk = Desk::new();
    let flags = "--max-rounds 25 --sample-every 10 --series s.csv --record t.jsonl";
    desk.run(&format!("{RUN} {flags}")).exits(1);
    assert_eq!(sampled_rounds(&desk, "s.csv"), [0, 10, 20, 25]);
    for (window, rounds) in [("7..20", &[7, 10, 20][..]), ("21..99", &[21, 25]), ("25", &[25])] {
        desk.run(&format!("export t.jsonl -o s.csv --sample-every 10 --rounds {window}")).exits(0);
        assert_eq!(sampled_rounds(&desk, "s.csv"), rounds);
    }
    desk.run("export t.jsonl -o s.csv --rounds 26..").is_refused_with("there is no round 26");
}

#[test]
fn a_kill_in_the_far_future_does_not_fill_the_disk() {
    let desk = Desk::new();
    let ran =
        desk.run("run --line ooooooo --seed 1 --kill 0@1000000000000 --series s.csv --plot s.svg");
    assert!(ran.exits(0).stderr.contains("and 999999999999"));
    let rounds = sampled_rounds(&desk, "s.csv");
    assert!(rounds.len() < 1000 && rounds.contains(&1_000_000_000_000));
}

#[test]
fn a_role_cannot_pose_as_a_formula_or_another_column() {
    let desk = Desk::new();
    desk.run(&format!("{RUN} --record t.jsonl")).exits(0);
    let recording = desk.read("t.jsonl");
    desk.write(
        "t.jsonl",
        recording.replace("\"init\"", "\"=1,2\"").replace("\"starting\"", "\"round\""),
    );
    desk.run("export t.jsonl -o s.csv").exits(0);
    assert!(desk.read("s.csv").starts_with("round,alive,moves,messages,\"role.=1,2\",role.round,"));

    desk.write("t.jsonl", recording.replacen("\"starting\"", "\"other\"", 1));
    desk.run("export t.jsonl -o s.csv").is_refused_with("the role `starting`");
}

#[test]
fn bad_series_flags_are_refused_before_the_run() {
    let desk = Desk::new();
    for (flags, cause) in [
        ("--series s.csv --sample-every 0", "from 1"),
        ("--series s.csv --sample-every -3", "from 1"),
        ("--sample-every 3", "needs --series or --plot"),
        ("--series s.csv --plot s.png", "SVG, not PNG"),
        ("--series s.csv --record s.csv", "also uses it"),
    ] {
        desk.run(&format!("{RUN} {flags}")).is_refused_with(cause);
        assert!(!desk.path("s.csv").exists());
    }
}

#[test]
fn positions_and_epochs_are_reported_when_asked_for() {
    let desk = Desk::new();
    let run = |flags| desk.run(&format!("{RUN} --scheduler sync --json {flags}")).exits(0).json();
    let (plain, full) = (run(""), run("--positions --count-epochs --workers 2 --record t.jsonl"));
    assert!(plain.get("positions").is_none() && plain.get("epochs").is_none());
    assert_eq!(full["epochs"], plain["rounds"]);
    assert_eq!(full["program"], desk.run("--version").stdout.trim());
    desk.run("replay t.jsonl").exits(0);
    let text = desk.run(&format!("{RUN} --positions")).exits(0).stdout;
    assert!(text.contains(" init 2 on [2, 0], crashed\n"), "{text}");

    let mut recording = Recording::open(desk.path("t.jsonl")).unwrap();
    recording.by_ref().for_each(drop);
    assert_eq!(serde_json::json!(recording.positions()), full["positions"]);
}

#[tokio::test]
async fn a_program_records_what_the_command_does() {
    let desk = Desk::new();
    desk.run(&format!("{RUN} --record t.jsonl --count-states")).exits(0);
    let options = Options::from(Engine::Actors).states();
    let mut swarm = AsyncSwarm::start_with::<LineRecovery>(&scenario(KEYS), options).await.unwrap();
    let mut bytes = Vec::new();
    let mut recorder = Recorder::new(&mut bytes, &swarm).unwrap();
    while let Some(round) = swarm.step().await {
        recorder.add(round).unwrap();
    }
    recorder.finish(&swarm.report().await).unwrap();
    let untimed = |text: &str| text[..text.rfind("\"seconds\"").unwrap()].to_owned();
    assert_eq!(untimed(str::from_utf8(&bytes).unwrap()), untimed(&desk.read("t.jsonl")));
}

#[test]
fn a_program_reads_back_what_it_recorded_and_so_do_the_commands() {
    let desk = Desk::new();
    let path = desk.path("t.jsonl.gz");
    let mut swarm = start::<LineRecovery>("line=ooxoooooo seed=1");
    let mut recorder = Recorder::create(&path, &swarm).unwrap();
    assert!(Recorder::create(&path, &swarm).unwrap_err().to_string().contains("locked"));
    let mut played = rounds(&mut swarm);
    swarm.kill(0).unwrap();
    played.extend(rounds(&mut swarm));
    played.iter().for_each(|round| recorder.add(round).unwrap());
    let report = swarm.report();
    recorder.finish(&report).unwrap();

    let mut recording = Recording::open(&path).unwrap();
    let mut again =
        Swarm::start::<LineRecovery>(&recording.scenario().unwrap(), Engine::Inline).unwrap();
    assert_eq!(again.step(), played.first());
    for round in &played {
        assert_eq!(recording.positions()[0].crashed, round.round > report.kills[0].round);
        assert_eq!(&recording.next().unwrap().unwrap(), round);
    }
    assert!(recording.next().is_none());
    assert_eq!(recording.report(), Some(&report));
    for words in ["replay t.jsonl.gz", "flow t.jsonl.gz", "export t.jsonl.gz -o t.html"] {
        desk.run(words).exits(0);
    }
}

#[test]
fn a_recording_that_lacks_rounds_gets_no_report() {
    let mut swarm = start::<LineRecovery>(KEYS);
    let mut bytes = Vec::new();
    let mut recorder = Recorder::new(&mut bytes, &swarm).unwrap();
    recorder.add(swarm.step().unwrap()).unwrap();
    assert!(recorder.finish(&swarm.run()).unwrap_err().to_string().contains("play with `step`"));

    let mut recording = Recording::new(std::io::Cursor::new(bytes.clone())).unwrap();
    assert_eq!(recording.by_ref().map(Result::unwrap).count(), 1);
    assert_eq!(recording.report(), None);

    bytes.extend(b"nonsense\nmore\n");
    let read: Vec<_> = Recording::new(std::io::Cursor::new(bytes)).unwrap().collect();
    assert!(matches!(&read[..], [Ok(_), Err(error)] if error.to_string().contains("line 3")));
}
