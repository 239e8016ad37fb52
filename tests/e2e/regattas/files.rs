//! `abeam race analyse`.

use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::*;

pub(crate) fn write_track(folder: &Path, name: &str, fixes: &[Fix]) -> PathBuf {
    let rows: String = fixes.iter().map(|it| format!("{},{}\n", it.time, it.position)).collect();
    let path = folder.join(format!("{name}.csv"));
    std::fs::write(&path, format!("time,lat,lon\n{rows}")).unwrap();
    path
}

fn command(course: &Value, tracks: &[PathBuf]) -> (tempfile::NamedTempFile, std::process::Command) {
    let (file, mut command) =
        (tempfile::NamedTempFile::new().unwrap(), abeam(&["race", "analyse"]));
    std::fs::write(&file, course.to_string()).unwrap();
    command.arg(file.path()).args(tracks);
    (file, command)
}

/// The boats, the winner first.
pub(crate) fn analysed(course: &Value, tracks: &[PathBuf]) -> Vec<Value> {
    let (_course, mut command) = command(course, tracks);
    let mut found: Value = serde_json::from_str(&output_of(command.arg("--json"))).unwrap();
    serde_json::from_value(found["boats"].take()).unwrap()
}

#[test]
fn a_race_from_files_is_a_table_or_json_and_a_bad_course_is_explained() {
    let (folder, signal) = (tempfile::tempdir().unwrap(), "2026-06-01T10:00:00Z".parse().unwrap());
    let tracks = [("sly", 5.0, 400), ("slow", 2.0, 520), ("fast", 4.0, 520)]
        .map(|(name, mps, top_m)| write_track(folder.path(), name, &track(signal, mps, top_m)));
    let mut course = json!({"start_time": signal, "course": up_and_down().course});

    let boats = analysed(&course, &tracks);
    let row = |it: &Value| json!([it["name"], it["rank"], it["status"], it["missed"]]);
    let expected = json!([
        ["fast", 1, "finished", []],
        ["slow", 2, "finished", []],
        ["sly", 3, "nsc", ["Windward"]]
    ]);
    assert_eq!(boats.iter().map(row).collect::<Value>(), expected);
    assert_eq!(
        [&boats[0]["elapsed_s"], &boats[0]["passings"][1]["time"]],
        [&json!(275.0), &json!("2026-06-01T10:02:20Z")]
    );
    let table = output_of(&mut command(&course, &tracks).1);
    assert!(table.contains("+0:04:35") && table.contains("missed Windward"), "{table}");

    course["course"][1]["leave_to"].take();
    assert!(
        complaint_of(&mut command(&course, &tracks).1).contains("course[1]: a mark needs leave_to")
    );
    assert!(complaint_of(&mut command(&json!({"course": []}), &tracks).1).contains("start_time"));
}
