use super::*;

#[test]
fn rows_that_would_be_lost_go_to_a_backup() {
    let desk = Desk::new();
    let sweep = format!("{SMALL} --csv r.csv");
    desk.run(&sweep).exits(0);
    desk.run(&sweep).exits(0);
    assert!(!desk.path("r.csv.1").exists());

    edit(&desk, "r.csv", |table| table.truncate(3));
    desk.write("old.csv", released_csv());
    for (command, backup, why) in [
        (sweep.as_str(), "r.csv.1", "unfinished"),
        ("sweep --particles 5 --seeds 1 --csv r.csv", "r.csv.2", "different"),
        ("merge old.csv --csv r.csv", "r.csv.3", "different"),
        (&format!("{RELEASED} --seeds 2 --csv r.csv"), "r.csv.4", "another build"),
    ] {
        let before = desk.read("r.csv");
        let said = desk.run(command).exits(0).stderr;
        assert!([backup, why, "--resume"].iter().all(|word| said.contains(word)), "{said}");
        assert_eq!(desk.read(backup), before);
    }
    assert_eq!(rows(&desk, "r.csv").len(), 8);
}

#[test]
fn a_second_writer_touches_nothing() {
    let desk = Desk::new();
    let torn = &released_csv()[..700];
    desk.write("r.csv", torn);
    let held = std::fs::File::open(desk.path("r.csv")).unwrap();
    held.lock().unwrap();
    for flag in ["--resume", ""] {
        desk.run(&format!("{RELEASED} --seeds 2 --csv r.csv --plot p.svg {flag}")).exits(3);
    }
    drop(held);
    assert_eq!(desk.read("r.csv"), torn);
    assert!(!desk.path("r.csv.1").exists() && !desk.path("p.svg").exists());
}

#[test]
fn rows_go_to_stdout_or_through_gzip() {
    let desk = Desk::new();
    let ran = desk.run(&format!("{SMALL} --csv -")).exits(0);
    assert!(ran.stderr.contains("6 runs: "));
    desk.write("piped.csv", ran.stdout);
    desk.run(&format!("{SMALL} --csv - --resume")).is_refused_with("needs a file");
    desk.run(&format!("{SMALL} --plot x.png")).is_refused_with("SVG");

    let packed = format!("{SMALL} --csv r.csv.gz --resume");
    desk.run(&packed.replace("--seeds 3", "--seeds 2")).exits(0);
    desk.run(&packed).exits(0);
    let bytes = std::fs::read(desk.path("r.csv.gz")).unwrap();
    assert_eq!(bytes[..2], [0x1f, 0x8b]);
    desk.write("r.csv.gz", &bytes[..bytes.len() - 60]);
    desk.run("merge r.csv.gz").is_refused_with("unfinished");
    desk.run(&packed).exits(0);
    desk.run("merge r.csv.gz --csv plain.csv").exits(0);
    assert_eq!(rows(&desk, "plain.csv"), rows(&desk, "piped.csv"));
}

#[test]
fn a_shard_without_runs_still_writes_its_files() {
    let desk = Desk::new();
    desk.run(&format!("{SMALL} --shard 8/9 --csv r.csv --plot r.svg")).exits(0);
    assert_eq!(desk.read("r.csv").lines().count(), 1);
    assert!(desk.read("r.svg").contains("no rounds in solved runs"));
}

#[test]
fn a_dry_run_checks_all_and_touches_nothing() {
    let desk = Desk::new();
    let sweep = format!("{SMALL} --dry-run --shard 1/4 --csv r.csv --resume");
    assert_eq!(desk.run(&sweep).exits(0).stdout, "2 runs\n");
    desk.run(&format!("{sweep} --kill leader")).is_refused_with("WHO@WHEN");
    assert!(!desk.path("r.csv").exists());
}
