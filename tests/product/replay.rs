use serde_json::Value;

use crate::support::*;

fn recorded() -> (Desk, String) {
    let desk = Desk::new();
    desk.run("run --line ooxoooxxoooo --seed 7 --kill any:1@rest --stall 3@20+30 --record t.jsonl")
        .exits(0);
    let text = desk.read("t.jsonl");
    (desk, text)
}

fn replay_edited(desk: &Desk, text: &str, edit: impl FnOnce(&mut Vec<Value>)) -> Ran {
    let mut lines = json_lines(text);
    edit(&mut lines);
    desk.write("e.jsonl", lines.iter().map(|line| format!("{line}\n")).collect::<String>());
    desk.run("replay e.jsonl --json")
}

#[test]
fn a_replay_names_the_first_round_and_particle_that_differ() {
    let (desk, text) = recorded();
    assert_eq!(desk.run("replay t.jsonl --json").exits(0).json()["verdict"], "matches");
    let lines = json_lines(&text);
    let index = (50..).find(|&index| lines[index]["changes"].is_array()).unwrap();

    let found =
        replay_edited(&desk, &text, |lines| lines[index]["changes"][0]["role"] = "king".into())
            .exits(1)
            .json();
    assert_eq!(
        [&found["round"], &found["particle"]],
        [&lines[index]["round"], &lines[index]["changes"][0]["id"]]
    );
    let found = replay_edited(&desk, &text, |lines| drop(lines.remove(index))).exits(1).json();
    assert_eq!([&found["round"], &found["recorded"]], [&lines[index]["round"], &"nothing".into()]);
    assert_eq!(
        replay_edited(&desk, &text, |lines| lines[0]["scenario"]["seed"] = 8.into())
            .exits(1)
            .json()["round"],
        0
    );
    replay_edited(&desk, &text, |lines| lines.last_mut().unwrap()["verdict"] = "stuck".into())
        .exits(1);
    replay_edited(&desk, &text, |lines| drop(lines.remove(lines.len() - 2))).exits(1);
}

#[test]
fn a_recording_opens_however_it_was_saved_or_cut() {
    let (desk, text) = recorded();
    let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    for bytes in [
        windows.clone().into_bytes(),
        windows.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        text.trim_end().into(),
    ] {
        desk.write("e.jsonl", bytes);
        assert_eq!(desk.run("replay e.jsonl").exits(0).stderr, "");
    }
    desk.write("e.jsonl", &text[..text.find("{\"round\":100,").unwrap() + 20]);
    assert!(
        desk.run("replay e.jsonl")
            .exits(0)
            .stderr
            .contains("cut off: it has no report, and its last whole round is 9")
    );
}

#[test]
fn what_is_no_usable_recording_is_refused() {
    let (desk, text) = recorded();
    replay_edited(&desk, &text, |lines| lines[0]["version"] = 2.into())
        .is_refused_with("format version 2");
    replay_edited(&desk, &text, |lines| lines[9]["acted"][0] = 12.into())
        .is_refused_with("line 10 is damaged: there is no particle 12");
    replay_edited(&desk, &text, |lines| lines.insert(9, lines[8].clone()))
        .is_refused_with("follows round");
    replay_edited(&desk, &text, |lines| lines[9] = "text".into())
        .is_refused_with("line 10 is damaged");
    for (content, cause) in [
        ("", "it is empty"),
        ("line = 'ooooo'", "not an amoebot recording"),
        ("{}", "not an amoebot recording"),
        (&text[..80], "inside its header"),
    ] {
        desk.write("e.jsonl", content);
        desk.run("replay e.jsonl").is_refused_with(cause);
    }
}

#[test]
fn a_recording_that_another_tool_has_rewritten_is_refused_by_its_cause() {
    let desk = Desk::new();
    desk.run("run --line ooooo --seed 1 --name café --record t.jsonl").exits(0);
    let text = desk.read("t.jsonl");
    let latin1 = text.chars().map(|character| character as u8).collect();
    let rewritten: [(Vec<u8>, _); _] = [
        (latin1, "line 1 is damaged: it is not UTF-8"),
        (text.replace('\n', "\r").into(), "LF or CRLF"),
        (text.replace("\"version\":1", "\"version\":1.0").into(), "floating point `1.0`"),
        (format!("{:#}", json_lines(&text)[0]).into(), "one JSON object on each line"),
        (format!("[{}]", text.trim().replace('\n', ",")).into(), "no array"),
        (format!("{},}}\n", text.trim().strip_suffix('}').unwrap()).into(), "trailing comma"),
        (b"\xfd7zXZ\0\0".into(), "packed with xz"),
    ];
    for (bytes, cause) in rewritten {
        desk.write("t.jsonl", bytes);
        desk.run("replay t.jsonl").is_refused_with(cause);
    }
}
