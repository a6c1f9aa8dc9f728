//! Weights from every format, by that format's own rules.

use super::cases::check;

/// Each input has the edges 1–2 of weight 2 and 2–3 of weight 4.
#[test]
fn every_format_gives_its_own_weights() {
    let inputs = [
        "2 1 2 / 2 3 4",
        "1;2;2,0 / 2;3;4,0",
        "km,from,to / 2,1,2 / 4,2,3",
        "1 2 {'weight': 2} / 2 3 {'kind': 'x', 'weight': 4.0}",
        r#"{"source":1,"target":2,"weight":2} / {"source":2,"target":3,"weight":"4"}"#,
        "% sym posweighted / 2 1 2 / 2 3 4",
        "# x / # GMT now / 1 1 / 2 {'weight': 2} / 2 1 / 3 {'weight': 4}",
        "3 2 1 / 2 2 / 1 2 3 4 / 2 4",
        "%%MatrixMarket matrix coordinate real symmetric / 3 3 2 / 2 1 2.0 / 3 2 4e0",
        "%%MatrixMarket matrix array real symmetric / 3 3 / 0 / 2 / 0 / 0 / 4 / 0",
        "p sp 3 4 / a 1 2 2 / a 2 1 2 / a 2 3 4 / a 3 2 4",
        "*Vertices 3 / *Edges / 1 2 2 c Red / 2 3 4",
        "*Vertices 3 / *Matrix / 0 2 0 / 2 0 4 / 0 4 0",
        "graph [ edge [ source 1 target 2 value 2 ] edge [ id 7 source 2 target 3 value 4 ] ]",
        r#"<graphml><key id="w" for="edge" attr.name="weight"><default>2</default></key><graph>
        <edge source="1" target="2"/><edge source="2" target="3"><data key="w">4</data></edge></graph></graphml>"#,
        r#"<gexf><graph><edge source="1" target="2" weight="2"/><edge source="2" target="3" weight="4"/></graph></gexf>"#,
        r#"{"links":[{"source":1,"target":2,"value":2},{"source":2,"target":3,"value":4}]}"#,
        r#"{"edges":[{"source":1,"target":2,"attributes":{"weight":2}},{"source":2,"target":3,"attributes":{"weight":4}}]}"#,
    ];
    for input in inputs {
        check(&[(input, "--weighted", "2 with 3/4"), (input, "", "2 with 2 & notes: --weighted")]);
    }
}

#[test]
fn a_formats_default_is_no_missing_weight() {
    let cases = [
        "*Vertices 3 / *Edges / 1 2 c Red / 2 3 4",
        "% sym positive / 2 3 4 / 1 2",
        r#"<gexf><graph><edge source="1" target="2"/><edge source="2" target="3" weight="4"/></graph></gexf>"#,
    ];
    check(&cases.map(|input| (input, "--weighted", "2 with 5/4")));
    check(&[
        (
            "%%MatrixMarket matrix coordinate pattern symmetric / 2 2 1 / 2 1",
            "--weighted",
            "1 with 1 & notes: no weights",
        ),
        ("3 2 / 2 / 1 3 / 2", "--weighted", "2 with 2 & notes: no weights"),
    ]);
}

#[test]
fn what_is_no_weight_is_refused() {
    let gap = "graph [ / edge [ source 1 target 2 weight 2 ] / edge [ source 2 target 3 ] ]";
    check(&[
        ("3 2 1 / 2 2 / 1 3 3 4 / 2 4", "--weighted", "refused: different weights"),
        (
            "%%MatrixMarket matrix coordinate real general / 2 2 1 / 1 2",
            "--weighted",
            "refused: missing",
        ),
        (
            "%%MatrixMarket matrix coordinate complex general / 2 2 1 / 1 2 1 1",
            "--weighted",
            "refused: complex",
        ),
        ("% asym signed / 1 2 1 / 2 3 -1", "--weighted", "refused: stdin:3:"),
        ("p edge 2 1 / e 1 2", "--weighted", "refused: missing"),
        ("*Vertices 2 / *Edges / 1 2 -3", "--weighted", "refused: negative"),
        ("x pp y", "--weighted", "refused: no weights"),
        (gap, "--weighted", "refused: stdin:3:"),
        (gap, "--weighted --skip-bad-lines", "edges=1"),
        (gap, "--weight km", "refused: \"km\""),
        ("p sp 2 1 / a 1 2 3", "--weight km", "refused: \"km\""),
    ]);
}

#[test]
fn several_candidates_are_a_question() {
    let (flow, table) = ("p min 2 1 / a 1 2 0 8 2", "from,to,km,minutes / 1,2,8,2");
    let gml = "graph [ edge [ source 1 target 2 km 8 minutes 2 ] ]";
    check(&[
        (flow, "--weighted", "refused: --weight cost"),
        (flow, "--weight cost", "1 with 1/2"),
        (flow, "--weight capacity", "1 with 1/8"),
        (table, "--weighted", "refused: --weight minutes"),
        (table, "--weight minutes", "1 with 1/2"),
        (gml, "--weighted", "refused: --weight minutes"),
        (gml, "--weight km", "1 with 1/8"),
        ("1 2 1700000000 / 2 3 1700000060", "--weighted", "refused: timestamps"),
        ("+ 1 2 1700000000", "--weighted", "refused: timestamps"),
        ("1 2 2 1700000000", "--weighted", "1 with 1/2 & time=1700000000"),
    ]);
}
