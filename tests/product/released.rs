//! Runs as the first release reported them. A seed keeps its digest, and a script its fields.

use crate::support::*;

/// What differs from build to build, and prose, which may be reworded.
const FREE_TO_CHANGE: [&str; 5] = ["seconds", "state_bytes", "port_bytes", "reason", "warnings"];

fn gives_the_released_reports(engine: &str, every: usize) {
    let pinned = std::fs::read_to_string(in_project("tests/formats/v1/reports.jsonl")).unwrap();
    let (desk, pinned) = (Desk::new(), json_lines(&pinned));
    assert_eq!(pinned.len(), 48);
    for then in pinned.iter().step_by(every) {
        let command = format!("run {} {engine} --json", then["flags"].as_str().unwrap());
        let now = desk.run(&command).exits(then["exit"].as_i64().unwrap() as i32).json();
        for (field, value) in then["report"].as_object().unwrap() {
            if FREE_TO_CHANGE.contains(&field.as_str()) {
                let kinds = [&now[field], value].map(std::mem::discriminant);
                assert_eq!(kinds[0], kinds[1], "{field} of {command}");
            } else {
                assert_eq!(now[field], *value, "{field} of {command}");
            }
        }
    }
}

#[test]
fn the_inline_engine_gives_the_released_reports() {
    gives_the_released_reports("--engine inline", 1);
}

#[test]
fn particle_tasks_give_the_released_reports() {
    gives_the_released_reports("--engine actors", 1);
}

#[test]
fn workers_give_the_released_reports() {
    gives_the_released_reports("--workers 2", 7);
}
