use super::*;

#[test]
fn a_sweep_cut_anywhere_resumes_to_the_same_rows() {
    let desk = Desk::new();
    let summary = desk.run(&format!("{SWEEP} --csv all.csv")).exits(0).stdout;
    let whole = desk.read("all.csv");
    for length in
        [0, 20, whole.find('\n').unwrap() + 1, whole.len() / 2, whole.len() - 1, whole.len()]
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
fn new_rows_follow_the_files_own_header() {
    let desk = Desk::new();
    desk.run(&format!("{SMALL} --csv all.csv")).exits(0);
    desk.write("cut.csv", desk.read("all.csv"));
    edit(&desk, "cut.csv", |table| {
        table.truncate(3);
        let (rounds, moves) = (column(table, "rounds"), column(table, "moves"));
        for row in table {
            row.swap(rounds, moves);
            row.insert(3, "My Note".to_owned());
        }
    });
    let before = desk.read("cut.csv");
    desk.run(&format!("{SMALL} --csv cut.csv --resume")).exits(0);
    assert!(desk.read("cut.csv").starts_with(&before));
    let mut resumed = rows(&desk, "cut.csv");
    resumed.iter_mut().for_each(|row| drop(row.remove("My Note")));
    assert_eq!(resumed, rows(&desk, "all.csv"));

    desk.run(&format!("{} --csv cut.csv --resume", SMALL.replace("--seeds 3", "--seeds 4")))
        .exits(0);
    assert_eq!(cells(&desk, "cut.csv", "My Note"), ["My Note", "My Note", "", "", "", "", "", ""]);
    edit(&desk, "cut.csv", |table| {
        let reason = column(table, "reason");
        table.iter_mut().for_each(|row| drop(row.remove(reason)));
    });
    desk.run("sweep --particles 6,7 --fault-rate 0.1 --seeds 4 --csv cut.csv --resume")
        .is_refused_with("lacks the column `reason`");
}

#[test]
fn a_refusal_names_what_differs() {
    let desk = Desk::new();
    desk.run(&format!("{SMALL} --csv r.csv")).exits(0);
    let whole = desk.read("r.csv");
    for (old, new, difference) in [
        ("0.1", "0.3", "fault_rate has 0.1, and this command 0.3"),
        ("6,7", "6..8", "particles has 6,7, and this command 6,7,8"),
        ("3", "2", "it has --seeds 3, and this command --seeds 2"),
        ("3", "3 --first-seed 1", "--first-seed differs"),
        ("3", "3 --kill leader@rest", "kill has none, and this command leader@rest"),
        ("3", "3 --shard 0/2", "it has --shard 0/1, and this command --shard 0/2"),
        ("3", "3 --count-epochs", "this command has --count-epochs"),
    ] {
        desk.run(&format!("{} --csv r.csv --resume", SMALL.replace(old, new)))
            .is_refused_with(difference);
    }
    assert_eq!(desk.read("r.csv"), whole);

    desk.write("cut.csv", whole);
    edit(&desk, "cut.csv", |table| table.truncate(3));
    let defaults = "--scheduler random:0.5 --orientations random --algorithm line-recovery";
    desk.run(&format!("{} {defaults} --csv cut.csv --resume", SMALL.replace("0.1", "10%")))
        .exits(0);
    assert_eq!(rows(&desk, "cut.csv"), rows(&desk, "r.csv"));
    desk.run(&format!("{SMALL} --crash-rate 0 --csv r.csv --resume")).exits(0);
}

#[test]
fn more_seeds_run_only_the_new_ones() {
    let desk = Desk::new();
    let more = SMALL.replace("--seeds 3", "--seeds 5");
    let summary = desk.run(&format!("{more} --csv fresh.csv")).exits(0).stdout;
    desk.run(&format!("{SMALL} --csv r.csv")).exits(0);
    (1..=6).for_each(|row| set(&desk, "r.csv", (row, "seconds"), "77.0"));
    assert_eq!(desk.run(&format!("{more} --csv r.csv --resume")).exits(0).stdout, summary);
    assert_eq!(rows(&desk, "r.csv"), rows(&desk, "fresh.csv"));
    let are_old =
        || Vec::from_iter(cells(&desk, "r.csv", "seconds").iter().map(|cell| cell == "77.0"));
    assert_eq!(are_old(), [true, true, true, false, false].repeat(2));

    // As an interruption leaves it: the old rows, and then some of the new.
    edit(&desk, "r.csv", |table| *table = [&table[..4], &table[6..9], &table[4..5]].concat());
    assert_eq!(desk.run(&format!("{more} --csv r.csv --resume")).exits(0).stdout, summary);
    assert_eq!(rows(&desk, "r.csv"), rows(&desk, "fresh.csv"));
    assert_eq!(are_old(), [true, true, true, false, false].repeat(2));
    assert!(!desk.path("r.csv.1").exists());

    for shard in ["--shard 0/2 --csv 0.csv --resume", "--shard 1/2 --csv 1.csv --resume"] {
        desk.run(&format!("{SMALL} {shard}")).exits(0);
        desk.run(&format!("{} {shard}", more.replace('5', "4"))).is_refused_with("as in --seeds 5");
        desk.run(&format!("{more} {shard}")).exits(0);
    }
    desk.run("merge 0.csv 1.csv --csv merged.csv").exits(0);
    assert_eq!(rows(&desk, "merged.csv"), rows(&desk, "fresh.csv"));
}

#[test]
fn a_released_file_resumes_and_takes_more_seeds() {
    let desk = Desk::new();
    let whole = released_csv();
    desk.write("whole.csv", &whole);
    desk.write("r.csv", &whole[..whole.len() / 2]);
    desk.run(&format!("{RELEASED} --seeds 2 --csv r.csv --resume")).exits(0);
    assert_eq!(rows(&desk, "r.csv"), rows(&desk, "whole.csv"));
    desk.run(&format!("{RELEASED} --seeds 1 --csv r.csv --resume"))
        .is_refused_with("--seeds differs");

    desk.run(&format!("{RELEASED} --seeds 3 --csv r.csv --resume")).exits(0);
    desk.run(&format!("{RELEASED} --seeds 3 --csv fresh.csv")).exits(0);
    for column in ["digest", "command", "run", "grid"] {
        assert_eq!(cells(&desk, "r.csv", column), cells(&desk, "fresh.csv", column));
    }
    assert_eq!(cells(&desk, "r.csv", "seconds")[..2], cells(&desk, "whole.csv", "seconds")[..2]);
}

#[test]
fn a_version_2_file_merges_and_resumes() {
    let desk = Desk::new();
    let whole = std::fs::read_to_string(in_project("tests/formats/v2/sweep.csv")).unwrap();
    desk.write("whole.csv", &whole);
    let summary = desk.run("merge whole.csv --csv merged.csv --json").exits(0).json();
    assert_eq!(desk.read("merged.csv"), whole);
    assert_eq!(summary["series"][1]["keys"]["kills"], 1);
    assert_eq!(summary["warnings"][0]["runs"], 4);

    desk.write("r.csv", &whole[..whole.len() / 2]);
    let sweep =
        "sweep --line ooxooooo --kill any:1@20..60 --vary kills=0..2 --seeds 2 --count-epochs";
    desk.run(&format!("{sweep} --csv r.csv --resume --allow-mixed-builds")).exits(0);
    for column in ["digest", "epochs", "grid"] {
        assert_eq!(cells(&desk, "r.csv", column), cells(&desk, "whole.csv", column));
    }
}
