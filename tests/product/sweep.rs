use std::collections::BTreeMap;

use crate::support::*;

const SWEEP: &str =
    "sweep --particles 6,12 --fault-rate 0.1,0.5 --scheduler sync,random:0.3 --seeds 5";

/// Without the one column that differs between runs.
fn rows(desk: &Desk, name: &str) -> Vec<BTreeMap<String, String>> {
    let mut rows: Vec<BTreeMap<String, String>> = csv::Reader::from_path(desk.path(name))
        .unwrap()
        .deserialize()
        .map(Result::unwrap)
        .collect();
    rows.iter_mut().for_each(|row| drop(row.remove("seconds").unwrap()));
    rows
}

#[test]
fn each_row_repeats_through_run() {
    let desk = Desk::new();
    let summary =
        desk.run(&format!("{SWEEP} --kill any:1@rest --csv all.csv --json")).exits(0).json();
    let rows = rows(&desk, "all.csv");
    assert_eq!(rows.len(), 40);
    for row in &rows {
        let flags = ["particles", "fault_rate", "scheduler", "seed", "kill"]
            .map(|key| format!("--{} {}", key.replace('_', "-"), row[key]));
        let report = desk.run(&format!("run --json {}", flags.join(" "))).json();
        for field in ["digest", "verdict", "rounds", "moves", "guaranteed"] {
            assert_eq!(report[field].to_string().trim_matches('"'), row[field]);
        }
    }
    // Runs outside the guarantee get stuck, and are no failures.
    assert!(rows.iter().any(|row| row["verdict"] == "stuck"));
    assert_eq!(
        summary["outside_guarantee"],
        rows.iter().filter(|row| row["guaranteed"] == "false").count()
    );
    assert_eq!(summary["failures"], 0);
}

#[test]
fn a_failure_comes_with_the_command_that_repeats_it() {
    let desk = Desk::new();
    let summary = desk.run("sweep --particles 9 --seeds 2 --max-rounds 10 --json").exits(1).json();
    let command = summary["repeat"][1].as_str().unwrap().strip_prefix("amoebot ").unwrap();
    let report = desk.run(&format!("{command} --json")).exits(1).json();
    assert_eq!((&report["verdict"], &report["seed"]), (&"round-limit".into(), &1.into()));
}

#[test]
fn growth_is_measured_and_plotted() {
    let desk = Desk::new();
    let summary = desk
        .run("sweep --particles 20,40,80 --scheduler sync --seeds 1 --plot p.svg --json")
        .exits(0)
        .json();
    assert!((summary["series"][0]["growth"]["rounds"].as_f64().unwrap() - 1.9).abs() < 0.1);
    let plot = desk.read("p.svg");
    assert!(plot.contains("median rounds") && plot.contains("no moves in solved runs"));
}

#[test]
fn shards_merge_to_the_whole_and_a_gap_is_noticed() {
    let desk = Desk::new();
    desk.run(&format!("{SWEEP} --threads 1 --csv all.csv")).exits(0);
    (0..3).for_each(|index| {
        drop(desk.run(&format!("{SWEEP} --shard {index}/3 --csv {index}.csv")).exits(0))
    });
    desk.write("1.csv", format!("\u{feff}{}", desk.read("1.csv").replace('\n', "\r\n")));
    desk.run("merge 1.csv 0.csv 2.csv --csv merged.csv").exits(0);
    assert_eq!(rows(&desk, "merged.csv"), rows(&desk, "all.csv"));

    desk.run("merge 0.csv 2.csv --csv merged.csv").is_refused_with("shard 1/3 is missing");
    assert_eq!(rows(&desk, "merged.csv").len(), 40);
    let whole = desk.read("2.csv");
    desk.write("2.csv", &whole[..whole.len() - 9]);
    desk.run("merge 0.csv 1.csv 2.csv").is_refused_with("shard 2/3 is unfinished");
    desk.run(&format!("{SWEEP} --first-seed 1 --shard 2/3 --csv 2.csv")).exits(0);
    desk.run("merge 0.csv 1.csv 2.csv").is_refused_with("different sweeps");
}

#[test]
fn rows_saved_by_a_spreadsheet_merge_the_same() {
    let desk = Desk::new();
    let summary = desk.run(&format!("{SWEEP} --csv all.csv")).exits(0).stdout;
    let whole = desk.read("all.csv");
    let (header, body) = whole.split_once('\n').unwrap();
    let semicolons = whole.replace(',', ";").replace("0.5;", "0,5;");
    let utf16 = format!("\u{feff}{}", whole.replace(',', "\t"));
    for saved in [
        whole.trim_end().into(),
        whole.replace("true", "TRUE").replace(',', ", ").into_bytes(),
        format!("{}\n \n{body},,,\n", header.to_uppercase()).into_bytes(),
        semicolons.clone().into_bytes(),
        utf16.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>(),
    ] {
        desk.write("saved.csv", saved);
        assert_eq!(desk.run("merge saved.csv").exits(0).stdout, summary);
    }

    desk.write("saved.csv", &semicolons);
    desk.run(&format!("{SWEEP} --csv saved.csv --resume")).is_refused_with("with commas");
    assert_eq!(desk.read("saved.csv"), semicolons);
    desk.write("saved.csv", whole.replacen(",6,", ",six,", 1));
    desk.run("merge saved.csv").is_refused_with("line 2: particles: invalid digit");
}

#[test]
fn a_sweep_cut_anywhere_resumes_to_the_same_rows() {
    let desk = Desk::new();
    let summary = desk.run(&format!("{SWEEP} --csv all.csv")).exits(0).stdout;
    let whole = desk.read("all.csv");
    for length in [0, whole.find('\n').unwrap() + 1, whole.len() / 2, whole.len() - 1, whole.len()]
    {
        desk.write("cut.csv", &whole[..length]);
        assert_eq!(desk.run(&format!("{SWEEP} --csv cut.csv --resume")).exits(0).stdout, summary);
        assert_eq!(rows(&desk, "cut.csv"), rows(&desk, "all.csv"));
    }
    desk.run("sweep --particles 7 --csv all.csv --resume").is_refused_with("cannot be resumed");
    assert_eq!(desk.read("all.csv"), whole);
}

#[cfg(unix)]
#[test]
fn an_interrupted_sweep_keeps_its_rows() {
    let desk = Desk::new();
    let ran = desk
        .interrupt("sweep --particles 20 --seeds 100000000 --csv some.csv --json", "some.csv", 20)
        .exits(130);
    assert_eq!(ran.json()["runs"], rows(&desk, "some.csv").len());
    assert!(ran.stderr.contains("--resume"));
}

#[test]
fn a_bad_combination_is_refused_before_any_run() {
    let desk = Desk::new();
    desk.run("sweep --particles 20,5 --kill 9@rest --csv x.csv")
        .is_refused_with("there is no particle 9");
    desk.run("sweep --particles 20 --fault-rate 0.1,2").is_refused_with("from 0 to 1");
    desk.run("sweep --particles 1..2000000").is_refused_with("the limit is");
    assert!(!desk.path("x.csv").exists());
}
