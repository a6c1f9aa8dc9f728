//! What only the crate can ask of a reader: live and followed input, and filling a graph.

use std::fs::{self, File};
use std::io::{Cursor, PipeWriter, Write};
use std::os::fd::AsRawFd;
use std::path::Path;
use std::sync::Arc;

use super::{Mode, ReadOptions, Reader, Rows};
use crate::model::graph::GraphBuilder;
use crate::model::monitor::Monitor;
use crate::model::time::TimeUnit;
use crate::model::update::Batch;

fn live(options: &ReadOptions) -> (Reader, PipeWriter) {
    let (out, writer) = std::io::pipe().unwrap();
    let path = format!("/dev/fd/{}", out.as_raw_fd());
    (Reader::open_as(Path::new(&path), Mode::Live, options).unwrap(), writer)
}

/// The next updates with their lines, or the error.
fn next(reader: &mut Reader) -> String {
    let mut batch = Batch::new();
    if let Err(error) = reader.read(&mut batch, 1000) {
        return error.to_string();
    }
    let lines: Vec<_> =
        batch.iter().zip(0..).map(|(update, at)| format!("{}: {update}", batch.line(at))).collect();
    lines.join("; ")
}

fn send(writer: &mut impl Write, text: &str) {
    writer.write_all(text.as_bytes()).unwrap();
}

#[test]
fn a_live_line_is_delivered_as_soon_as_it_is_whole() {
    for (opening, line) in [
        ("", "a b\n"),
        ("# note\n\n", "a b\r"),
        ("sep=;\nto;from\n", "b;a\n"),
        ("", "{\"source\":\"a\",\"target\":\"b\"}\n"),
        ("% sym unweighted\n", "a b\n"),
        ("source,target,note\n", "a,b,\"x\ny\"\n"),
    ] {
        let (mut reader, mut writer) = live(&ReadOptions::new());
        for byte in [opening, line].concat().bytes() {
            assert!(!reader.has_waiting(), "{opening}{line}");
            writer.write_all(&[byte]).unwrap();
        }
        assert!(reader.has_waiting());
        assert_eq!(next(&mut reader), format!("{}: + a b", opening.lines().count() + 1));
        assert!(!reader.has_waiting());
    }
}

#[test]
fn a_header_that_shows_too_late_is_a_bad_line() {
    for (first, second, outcome) in [
        ("who,whom,on\n", "a,b,2024-01-31\n", "--header"),
        ("who,whom\n", "1,2\n3,4\n5,6\n7,8\n", "--header"),
        ("a,b\n", "b,c\n", "2: + b c"),
        ("a b\n", "1 2\n", "2: + 1 2"),
    ] {
        let (mut reader, mut writer) = live(&ReadOptions::new());
        send(&mut writer, first);
        assert!(next(&mut reader).starts_with("1: + "));
        send(&mut writer, second);
        assert!(next(&mut reader).contains(outcome), "{first}{second}");
    }
}

#[test]
fn live_input_may_be_compressed() {
    let (mut reader, writer) = live(&ReadOptions::new());
    let mut encoder = flate2::write::GzEncoder::new(writer, flate2::Compression::fast());
    for line in 1..4 {
        assert!(!reader.has_waiting());
        send(&mut encoder, "a b\n");
        encoder.flush().unwrap();
        assert_eq!(next(&mut reader), format!("{line}: + a b"));
    }
    drop(encoder);
    assert_eq!(next(&mut reader), "");
}

#[test]
fn live_input_is_not_searched_for_counts() {
    let (mut reader, mut writer) = live(&ReadOptions::new());
    send(&mut writer, "3 2\n7 8\n8 9\n");
    assert_eq!(next(&mut reader), "1: + 3 2; 2: + 7 8; 3: + 8 9");
}

#[test]
fn half_a_last_line_can_be_refused() {
    for text in ["a b\nc d", "c d"] {
        let (mut reader, mut writer) =
            live(&ReadOptions { whole_lines: true, ..ReadOptions::new() });
        send(&mut writer, text);
        drop(writer);
        if text.contains('\n') {
            assert_eq!(next(&mut reader), "1: + a b");
        }
        assert!(next(&mut reader).contains("mid-line"));
    }
}

#[test]
fn a_waiting_read_can_be_cancelled() {
    let monitor = Arc::new(Monitor::new());
    let (mut reader, mut writer) =
        live(&ReadOptions { monitor: Some(monitor.clone()), ..ReadOptions::new() });
    send(&mut writer, "a b\nhalf a");
    assert_eq!(next(&mut reader), "1: + a b");
    let waiting = std::thread::spawn(move || next(&mut reader));
    std::thread::sleep(std::time::Duration::from_millis(30));
    monitor.cancel();
    assert_eq!(waiting.join().unwrap(), "cancelled");
}

#[test]
fn a_followed_file_ends_when_it_is_rotated_and_drained() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("log");
    let mut file = File::create(&path).unwrap();
    let mut reader = Reader::open_as(&path, Mode::Follow, &ReadOptions::new()).unwrap();
    send(&mut file, "a b\nc d");
    assert_eq!(next(&mut reader), "1: + a b");
    assert!(!reader.has_waiting());

    fs::rename(&path, folder.path().join("log.1")).unwrap();
    let mut successor = File::create(&path).unwrap();
    assert!(!reader.has_waiting());
    send(&mut file, "e\nf g");
    send(&mut successor, "x y\n");
    assert_eq!(next(&mut reader), "2: + c de");
    assert_eq!((next(&mut reader).as_str(), reader.skipped_lines()), ("", 1));
}

#[test]
fn a_followed_file_ends_when_it_is_truncated_even_if_it_has_regrown() {
    for content in ["", "longer content\nthan before\n"] {
        let file = tempfile::NamedTempFile::new().unwrap();
        fs::write(file.path(), "a b\n").unwrap();
        let mut reader = Reader::open_as(file.path(), Mode::Follow, &ReadOptions::new()).unwrap();
        assert_eq!(next(&mut reader), "1: + a b");
        fs::write(file.path(), content).unwrap();
        assert_eq!(next(&mut reader), "");
    }
}

#[test]
fn filling_a_graph_stops_at_the_first_deletion() {
    let log = Cursor::new("a b\n+ c\n@ 5\n- a b\nd e\nbad\n");
    let mut reader = Reader::new("log", log, &ReadOptions::new());
    let mut builder = GraphBuilder::new();
    reader.prepare().unwrap();
    assert_eq!(reader.fill(&mut builder).unwrap().0, 3);
    assert_eq!(builder.build_undirected().node_count(), 3);
    assert_eq!(next(&mut reader), "4: - a b; 5: + d e");
    assert!(next(&mut reader).starts_with("log:6:"));
}

#[test]
fn an_earlier_unit_holds_for_the_next_input() {
    let options = ReadOptions { earlier_unit: Some(TimeUnit::Ms), ..ReadOptions::new() };
    let mut reader = Reader::new("log", Cursor::new("@ 1500\n@ 1700000000\n"), &options);
    assert_eq!(next(&mut reader), "1: @ 1.5");
    assert!(next(&mut reader).contains("--time-unit"));
}

/// A comment marker that could start a label turns the fast path off.
#[test]
fn the_fast_path_reads_what_the_general_one_does() {
    let labels = [
        "1",
        "20",
        "abcdefg",
        "abcdefgh",
        "abcdefghijklmnopq",
        "a.b",
        "a,b",
        "#a",
        "a#-%",
        "$\"a\"",
        "1.0",
        "2024-01-31",
        "a;b",
        "é",
        "-",
        "@x",
        "x{",
        ":",
        "source",
    ];
    for seed in 0..600 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let gap = rng.choice([" ", "\t", ",", ";", "|"]).unwrap();
        let third = rng.choice(["", "7", "1700000000"]).unwrap();
        let mut text = match rng.u8(..4) {
            0 => {
                ["source", "target", "time"][..2 + usize::from(!third.is_empty())].join(gap) + "\n"
            }
            _ => String::new(),
        };
        for _ in 0..60 {
            let mut fields = vec![rng.choice(labels).unwrap(), rng.choice(labels).unwrap(), third];
            fields.retain(|field| !field.is_empty());
            match rng.u8(..20) {
                0..4 => fields.insert(0, rng.choice(["+", "-", "@"]).unwrap()),
                4 => fields
                    .push(rng.choice(["", "5", "1700000000000", "18446744073709551616"]).unwrap()),
                5 => fields.truncate(1),
                6 => fields.splice(..2, ["source", "target"]).for_each(drop),
                _ => {}
            }
            text += &(fields.join(gap) + "\n");
        }
        let read = |comments| {
            let options = ReadOptions::new().skip_bad_lines(true).comments(comments);
            let mut reader = Reader::new("input", Cursor::new(text.clone()), &options);
            (next(&mut reader), next(&mut reader), reader.skipped_lines())
        };
        assert_eq!(read("#"), read("#~"), "{text}");
    }
}

#[test]
fn numbers_fill_the_graph_that_the_general_path_does() {
    let slips: Vec<_> =
        "0|01|99|1234567|12345678|4294967297|1.0|0.0|1.|.5|1.2.3|-2e-3|0e0|nan|.|x| 2|2 ||#"
            .split('|')
            .collect();
    for seed in 0..1500 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let edges: Vec<_> = (0..40).map(|_| [rng.u32(1..=20), rng.u32(1..=20)]).collect();
        let neighbours = |node| {
            let arcs = edges.iter().flat_map(|&[u, v]| [[u, v], [v, u]]);
            arcs.filter(|arc| arc[0] == node).map(|arc| arc[1]).collect()
        };
        let loops = edges.iter().filter(|[u, v]| u == v).count();
        let third =
            [None, Some(0..9), Some(1_700_000_000..1_700_000_099)][seed as usize / 5 % 3].clone();
        let row = |edge: &[u32; 2]| {
            edge.iter().copied().chain(third.clone().map(|it| rng.u32(it))).collect()
        };
        let pairs = edges.iter().map(row).collect();
        let (name, mut text, rows): (_, _, Vec<Vec<u32>>) = match seed % 5 {
            0 | 4 => ("g.txt", String::new(), pairs),
            1 => (
                "g.mtx",
                "%%MatrixMarket matrix coordinate pattern symmetric\n21 21 40\n".into(),
                pairs,
            ),
            2 => ("g.gr", "p sp 21 40\n".into(), pairs),
            _ => ("g.graph", format!("21 {}\n", 40 - loops), (1..=21).map(neighbours).collect()),
        };
        let gap = rng.choice([" ", " ", "\t", ","]).unwrap();
        let signs: &[_] = match seed % 5 {
            2 => &["a ", "e ", "", "c "],
            4 => &["+ ", "+,", "", "- "],
            _ => &[""],
        };
        let usual = rng.choice(signs).unwrap();
        for row in rows {
            text += signs.get(rng.usize(..200)).unwrap_or(usual);
            let spell =
                |node: &u32| slips.get(rng.usize(..1000)).map_or(node.to_string(), |&s| s.into());
            text += &(row.iter().map(spell).collect::<Vec<_>>().join(gap) + "\n");
        }
        let options = ReadOptions::new().skip_bad_lines(rng.bool()).strict(rng.bool());
        let options = ReadOptions {
            directed: rng.choice([None, Some(false), Some(true)]).unwrap(),
            ..options
        };
        let fill = |comments| {
            let options = options.clone().comments(comments);
            let mut reader = Reader::new(name, Cursor::new(text.clone()), &options);
            let mut builder = GraphBuilder::new();
            let outcome = reader.fill(&mut builder).map_err(|error| error.to_string());
            let edges = builder.edges.clone();
            let labels: Vec<_> = builder.build_directed().nodes().map(str::to_owned).collect();
            (outcome, edges, labels, reader.skipped_lines())
        };
        assert_eq!(fill("#"), fill("#~"), "{text}");
    }
}

#[test]
fn looking_ahead_in_a_large_graph_loses_no_line() {
    let edge = |i| (format!("long-label-{i}"), format!("long-label-{}", i / 2));
    let text: String = (1..70_000).map(edge).map(|(u, v)| format!("{u} {v}\n")).collect();
    let mut builder = GraphBuilder::new();
    Reader::new("input", Cursor::new(text), &ReadOptions::new()).fill(&mut builder).unwrap();
    let name = |id| builder.labels.name(id).to_owned();
    assert!(builder.edges.iter().map(|&(u, v)| (name(u), name(v))).eq((1..70_000).map(edge)));
}

#[test]
fn side_files_have_fields_and_line_numbers() {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(file.path(), "\u{feff}# pairs\r\nAnn Lee,Bo\r\n,\r\n\"Lee, Cy\",Di").unwrap();
    let mut rows = Rows::open(file.path(), &ReadOptions::new()).unwrap();
    let mut found = Vec::new();
    while let Some(row) = rows.next().unwrap() {
        found.push(format!("{}: {}", row.line(), row.fields().collect::<Vec<_>>().join("|")));
    }
    assert_eq!(found, ["2: Ann Lee|Bo", "4: Lee, Cy|Di"]);
}
