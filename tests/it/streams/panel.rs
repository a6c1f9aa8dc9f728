use serde_json::{Value, json};

use super::tools::{Folder, column, piped, random_log};

/// `node:score ...` for each look.
fn looks(rows: &[Value]) -> Vec<String> {
    let cell = |row: &Value| format!("{}:{}", row["node"].as_str().unwrap(), row["score"]);
    let same_look = |a: &Value, b: &Value| (&a["seq"], &a["time"]) == (&b["seq"], &b["time"]);
    rows.chunk_by(same_look)
        .map(|rows| rows.iter().map(cell).collect::<Vec<_>>().join(" "))
        .collect()
}

#[test]
fn a_panel_has_every_present_node_at_each_look() {
    let folder = Folder::new();
    folder.write("log", "+ b a 1; + b c 5; + c d 12; @ 30;").write("some", "d; a;");
    let panel = |flags: &str| folder.run(&format!("scores log --every 10s --origin 0 {flags}"));
    let rows = panel("--window 10s --directed").json();
    assert_eq!(looks(&rows), ["a:0.0 b:2.0 c:0.0", "c:1.0 d:0.0"]);
    assert_eq!(
        rows[3],
        json!({ "seq": 3, "start": 10, "time": 20, "nodes": 2, "node": "c", "score": 1.0 })
    );
    let listed = looks(&panel("--window 10s --nodes some").json());
    assert_eq!(listed, ["a:1.5 d:null", "a:null d:1.0", "a:null d:null"]);
    assert!(panel("--before 15").stderr.contains("the last period is not over"));
    assert!(panel("").stderr.contains("periods accumulate"));
    assert!(!panel("--window 10s").stderr.contains("periods accumulate"));
}

#[test]
fn each_look_of_a_panel_is_what_scores_gives_for_that_graph() {
    let folder = Folder::new();
    folder.write("log", &random_log(400, 14, 5));
    for flags in
        ["", "--measure closeness --weight-is count", "--measure reach --cutoff 2 --directed"]
    {
        let rows = folder.run(&format!("scores log --every 100s --window 70s {flags}")).json();
        let looks: Vec<_> = rows.chunk_by(|a, b| a["time"] == b["time"]).collect();
        assert!(looks.len() >= 3);
        for look in looks {
            let alone = folder
                .run(&format!("scores log --before {} --window 70s {flags}", look[0]["time"]))
                .json();
            let by_node = |rows: &[Value]| -> std::collections::BTreeMap<_, _> {
                rows.iter().map(|row| (row["node"].to_string(), row["score"].clone())).collect()
            };
            assert_eq!(by_node(look), by_node(&alone), "{flags}");
        }
    }
}

#[test]
fn months_and_days_follow_the_calendar_of_the_zone() {
    let log = "+ a b 2024-01-01T00:00; + b c 2024-01-31T23:59; + c d 2024-02-01; + d e 2024-03-31T12:00; @ 2024-04-01T06:00;";
    let flags = "--every 1mo --window 1mo --timezone Europe/Paris --times iso";
    let reports = piped(&format!("stream {flags}"), log).json();
    let ends =
        r#""2024-02-01T00:00:00+01:00" "2024-03-01T00:00:00+01:00" "2024-04-01T00:00:00+02:00""#;
    assert_eq!(
        (column(&reports[1..4], "time"), column(&reports[1..4], "edges")),
        (ends.into(), "2 1 1".into())
    );

    // Clocks go forward on 31 March, so that day has 23 hours.
    let days = piped(
        "stream --every 1d --timezone Europe/Paris",
        "+ a b 2024-03-30T12:00; @ 2024-04-01T01:00;",
    )
    .json();
    assert_eq!(column(&days[1..3], "time"), "1711839600 1711922400");

    let folder = Folder::new();
    let (first, rest) = log.split_at(log.find("+ c d").unwrap());
    folder.piped(&format!("stream {flags} --state s"), first).json();
    assert_eq!(folder.piped("stream --times iso --state s", rest).json()[1..], reports[1..]);
    folder.piped("stream --state s --timezone Asia/Tokyo", "").assert_refused(&["--timezone"]);
    piped("stream --timezone Paris", "").assert_refused(&["Europe/Paris"]);
}

#[test]
fn the_scores_of_a_change_come_greatest_loss_first() {
    let folder = Folder::new();
    folder.write("g", "a b; b c; c d;").write("closure", "- c d; + e;");
    let rows = folder.run("scores g --apply closure").json();
    assert_eq!(column(&rows, "node"), r#""d" "c" "b" "a" "e""#);
    assert_eq!(rows[1], json!({ "node": "c", "before": 2.5, "after": 1.5, "change": -1.0 }));
    assert_eq!(rows[4]["before"], Value::Null);
}

#[test]
fn each_target_is_assigned_to_its_nearest_member() {
    let folder = Folder::new();
    folder.write("g", "a b 1; b c 1; c d 2.5; x y 1;").write("people", "b,10; d,4; c,1; x,5;");
    let line = "rank g --weighted --score-group c,a --targets people --assignments out.csv";
    let group = folder.run(line).last()["group"].take();
    let fields = ["served", "unserved", "mean_distance", "max_distance"]
        .map(|it| group[it].as_f64().unwrap());
    assert_eq!(fields, [15.0, 5.0, 20.0 / 15.0, 2.5]);
    let written = std::fs::read_to_string(folder.path("out.csv")).unwrap();
    assert_eq!(written, "node,member,distance,demand\nb,c,1,10\nc,c,0,1\nd,c,2.5,4\nx,,,5\n");
}

#[test]
fn an_origin_that_is_a_date_is_the_same_setting_on_resuming() {
    let folder = Folder::new();
    let line = "stream --every 1d --origin 2024-01-01 --emit leader --state s";
    folder.piped(line, "+ a b 2024-01-02T10:00; + a c 2024-01-03T10:00;").json();
    let resumed = folder.piped(line, "+ a d 2024-01-04T10:00;").json();
    assert_eq!(column(&resumed, "seq"), "2 3");
}
