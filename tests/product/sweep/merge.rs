use super::*;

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
fn rows_in_any_order_and_in_other_programs_words_merge_the_same() {
    let desk = Desk::new();
    let summary = desk.run(&format!("{SWEEP} --csv all.csv")).exits(0).stdout;
    let changes: [fn(&mut Table); 4] = [
        |table| {
            let rounds = column(table, "rounds");
            table[1..].sort_by_key(|row| row[rounds].parse::<u64>().unwrap());
        },
        |table| table[1..].rotate_left(7),
        |table| table.iter_mut().for_each(|row| row.reverse()),
        |table| {
            for cell in table.iter_mut().flatten() {
                let words = [("", "NA"), ("true", "WAHR"), ("false", "FALSCH"), ("40", "4e+01")];
                let saved = words.iter().find(|(ours, _)| ours == cell);
                *cell = saved.map_or(cell.clone(), |(_, theirs)| (*theirs).to_owned());
            }
            (0..).zip(table).for_each(|(index, row)| row.insert(0, index.to_string()));
        },
    ];
    for change in changes {
        desk.write("saved.csv", desk.read("all.csv"));
        edit(&desk, "saved.csv", change);
        let ran = desk.run("merge saved.csv --csv merged.csv").exits(0);
        assert_eq!(ran.stdout, summary);
        assert_eq!(desk.read("merged.csv"), desk.read("all.csv"));
    }
}

#[test]
fn a_value_that_a_spreadsheet_has_rounded_gets_a_warning() {
    let desk = Desk::new();
    let sweep =
        "sweep --particles 6 --max-rounds 9 --seeds 2 --first-seed 20261221000001 --csv r.csv";
    desk.run(sweep).exits(1);
    assert_eq!(desk.run("merge r.csv").stderr, "");
    set(&desk, "r.csv", (1, "digest"), "7.50E+90");
    set(&desk, "r.csv", (1, "seed"), "2.02612E+13");
    set(&desk, "r.csv", (2, "seed"), "20261221000000");
    for command in ["merge r.csv".to_owned(), format!("{sweep} --resume")] {
        let ran = desk.run(&command).exits(1);
        for (column, runs) in [("`digest`, as in \"7.50E+90\"", "(1 run)"), ("`seed`", "(2 runs)")]
        {
            let warns = |line: &str| {
                line.contains("spreadsheet") && line.contains(column) && line.ends_with(runs)
            };
            assert!(ran.stderr.lines().any(warns), "{}", ran.stderr);
        }
        assert!(ran.stdout.contains("--seed 20261221000001"));
    }

    set(&desk, "r.csv", (2, "max_rounds"), "10");
    assert!(desk.run("merge r.csv").stderr.contains("damaged the column `max_rounds`"));

    desk.write("s.toml", "particles = 6\nseed = 2.02612E+13");
    for (scenario, is_doubted) in
        [("s.toml", true), ("s.toml --seed 2.02612E+13", true), ("s.toml --seed 1e6", false)]
    {
        let ran = desk.run(&format!("run {scenario}")).exits(0);
        assert_eq!(ran.stderr.contains("spreadsheet"), is_doubted, "{scenario}");
    }
}

#[cfg(unix)]
#[test]
fn any_number_of_shards_merge_and_all_that_lack_are_listed() {
    let desk = Desk::new();
    desk.run("sweep --particles 5 --scheduler sync --seeds 80 --csv all.csv").exits(0);
    let whole = desk.read("all.csv").replace(",80,1,", ",80,40,");
    let lines: Vec<&str> = whole.lines().collect();
    let shard = |index: usize| [lines[0], lines[index + 1], lines[index + 41], ""].join("\n");
    (0..40).for_each(|index| desk.write(&format!("part-{index}.csv"), shard(index)));
    let script = "ulimit -n 20; \"$0\" merge part-*.csv --csv merged.csv";
    let merge = || Ran::from(desk.shell(script).output().unwrap());
    merge().exits(0);
    assert_eq!(desk.read("merged.csv"), desk.read("all.csv"));

    std::fs::remove_file(desk.path("part-7.csv")).unwrap();
    desk.write("part-10.csv", "");
    edit(&desk, "part-31.csv", |table| table.truncate(2));
    merge().is_refused_with("shards 7,10 of 40 are missing, and shard 31/40 is unfinished");
    merge().is_refused_with("--only 7,10,31\n");
    desk.run("merge part-1.csv part-1.csv").is_refused_with("run 1 is given twice");
}

#[test]
fn a_mix_of_builds_needs_a_flag() {
    let desk = Desk::new();
    desk.run(&format!("{SMALL} --shard 0/2 --csv 0.csv")).exits(0);
    // A default that is spelt out makes no other sweep.
    let second = format!("{SMALL} --scheduler random --shard 1/2 --csv 1.csv");
    desk.run(&second).exits(0);
    desk.run("merge 0.csv 1.csv").exits(0);

    let build = cells(&desk, "1.csv", "build").remove(0);
    desk.write("1.csv", desk.read("1.csv").replace(&build, "0.1.0+other"));
    desk.run("merge 0.csv 1.csv").is_refused_with("--allow-mixed-builds");
    assert!(
        desk.run("merge 0.csv 1.csv --allow-mixed-builds").exits(0).stderr.contains("0.1.0+other")
    );

    edit(&desk, "1.csv", |table| table.truncate(2));
    let before = desk.read("1.csv");
    desk.run(&format!("{second} --resume")).is_refused_with("--allow-mixed-builds");
    assert_eq!(desk.read("1.csv"), before);
    desk.run(&format!("{second} --resume --allow-mixed-builds")).exits(0);
    assert_eq!(cells(&desk, "1.csv", "build"), ["0.1.0+other", &build, &build]);
    desk.run("merge 0.csv 1.csv").is_refused_with("--allow-mixed-builds");
}

#[test]
fn a_shard_that_names_no_build_merges_with_a_new_one() {
    let desk = Desk::new();
    desk.write("whole.csv", released_csv());
    desk.write("0.csv", released_csv().replace(",8,1\n", ",8,2\n"));
    edit(&desk, "0.csv", |table| {
        *table = [&table[..1], &Vec::from_iter(table[1..].iter().step_by(2).cloned())].concat()
    });
    desk.run(&format!("{RELEASED} --seeds 2 --shard 1/2 --csv 1.csv")).exits(0);
    let ran = desk.run("merge 0.csv 1.csv --csv merged.csv").exits(0);
    assert!(ran.stderr.contains("0.csv has rows that do not say which build"));
    assert_eq!(cells(&desk, "merged.csv", "digest"), cells(&desk, "whole.csv", "digest"));
    assert_eq!(desk.run("merge merged.csv").exits(0).stdout, desk.run("merge whole.csv").stdout);
}

#[test]
fn a_check_shard_that_was_cut_off_is_listed_with_the_missing() {
    let desk = Desk::new();
    let whole = desk.run("check --particles 5 --shard 0/4 --json").exits(0).stdout;
    desk.write("0.json", &whole);
    desk.write("1.json", &whole[..20]);
    desk.write("2.json", "");
    let ran = desk.run("merge 0.json 1.json 2.json");
    ran.is_refused_with("1.json: this shard is unfinished");
    ran.is_refused_with("--only 1,2,3\n");
}
