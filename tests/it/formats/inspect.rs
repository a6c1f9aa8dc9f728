//! `inspect`, and the errors of reading as data.

use nearmost::diagnostic::{Kind, Part, diagnose};
use nearmost::formats::ReadOptions;
use nearmost::load::Loader;
use serde_json::json;

use super::fixtures;
use crate::streams::tools::Folder;
use crate::support::run;

#[test]
fn it_tells_how_a_table_is_read() {
    let run = run(&["inspect", "-"], "n,To,From,at\n1,x,NA,2024-01-31\n2,y,z,2024-02-01\n");
    let mut found = run.last();
    assert!(found["warnings"].take()[0].as_str().unwrap().contains("--missing NA"), "{run:?}");
    let columns = json!({"source": "From", "target": "To", "time": "at"});
    let expected = json!({"format": "csv", "directed": false, "columns": columns, "nodes": 4, "edges": 2, "components": 2, "warnings": null});
    assert_eq!(found, expected);
}

#[test]
fn its_flags_give_the_same_reading() {
    let folder = Folder::new();
    let own = [
        ("a", "Title\nwho;whom;n\nx;y;1\ny;z;2\n"),
        ("b", "3 2\n7 8\n8 9\n"),
        ("c", "x y\n- x y\n"),
        ("d", "1700000000000 x y\n"),
    ];
    for (name, bytes) in
        fixtures().into_iter().chain(own.map(|(name, text)| (name.into(), text.into())))
    {
        let name = name.rsplit('/').next().unwrap();
        std::fs::write(folder.path(name), bytes).unwrap();
        let found = Loader::new().inspect(folder.path(name)).unwrap();
        assert_eq!(found.warnings(), [], "{name}");
        let flags: Vec<_> =
            found.settings().iter().map(|it| it.to_string().replace('\'', "")).collect();
        let rank = |flags: &str| folder.run(&format!("rank {name} {flags}")).json();
        assert_eq!(rank(&flags.join(" ")), rank(""), "{name} {flags:?}");
    }
}

#[test]
fn an_error_names_its_settings_as_data() {
    let folder = Folder::new();
    for (text, kind, line, remedy) in [
        ("x y\nx y z\n", Kind::BadLine, 2, "skip_lines"),
        ("x y 03/04/2020\n", Kind::BadLine, 1, "date_format"),
        ("10 51 52\n10 52 53\n30 53 54\n50 52 55\n", Kind::Ambiguous, 1, "columns"),
        ("% sym\n1\n", Kind::BadLine, 2, "format"),
        ("x y\n\0 z\n", Kind::BadLine, 2, "encoding"),
    ] {
        let path = folder.write("input", text).path("input");
        let error =
            diagnose(|_| {}, || nearmost::load::graph(path, &ReadOptions::new())).unwrap_err();
        assert_eq!((error.kind(), error.place().line()), (kind, Some(line)), "{error}");
        assert_eq!(error.settings().next().unwrap().name(), remedy);
        assert!(
            !error.parts().iter().any(|part| matches!(part, Part::Text(it) if it.contains("--")))
        );
    }
}
