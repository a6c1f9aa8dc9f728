//! Warnings, and the flags that answer them.

use super::cases::check;

#[test]
fn a_word_for_missing_is_no_node_once_it_is_named() {
    for word in ["NA", "NULL", "None", "nan", "#N/A", "\\N"] {
        let table = format!("from,to / Eva,Fay / Fay,Gus / Hal,{word} / Ida,{word} / {word},Jo");
        check(&[
            (&table, "", "warns: --missing & nodes=7"),
            (&table, "stream", "warns: --missing"),
            (&table, "--strict", "refused: --missing"),
            (&table, "stream --strict", "refused: --missing & seq=2"),
            (&table, &format!("--missing x --missing {word}"), "nodes=6 & Fay with 2"),
            (&table, "--missing ''", "nodes=7"),
        ]);
    }
    check(&[("from,to / Eva,Fay / Gus,", "--missing ''", "nodes=3 & edges=1")]);
}

#[test]
fn labels_show_damage() {
    check(&[
        ("from,to / 7.31E+17,x / 7.31E+17,y", "", "warns: spreadsheet"),
        ("1e+05 x / 99999 x", "replay", "warns: spreadsheet"),
        ("Eva,Fay / FAY,Gus", "", "warns: only in case"),
        ("Eva,FAY / fay,Gus", "stream", "warns: only in case"),
        ("Zo\u{eb},Fay / Zoe\u{308},Gus", "", "warns: Unicode form"),
        ("Eva,Fay / Ｆａｙ,Gus", "", "warns: Unicode form"),
        ("Eva,Fay / Fay.,Gus", "", "warns: last character"),
        ("Eva Fay; / Fay Gus", "stream --delimiter space", "warns: last character"),
        ("Eva,Fay Jr. / Fay,Gus / Gus,.", "", "nodes=5"),
        ("17 18 / １７ 19", "", "warns: full-width"),
        ("7 8 / 7.0 9", "", "warns: .0"),
        ("Eva,Fay / Total,Fay", "", "warns: totals"),
        ("x y / - x yy", "", "warns: yy"),
        ("x y", "replay --track x,y", "warns: x,y"),
        ("from,to", "", "warns: no edge"),
        ("from,to", "stream", "edges=0"),
        ("+ x", "--strict", "refused: no edge"),
    ]);
}

#[test]
fn an_odd_label_is_named_however_late_it_comes() {
    let early = "x y / ".repeat(12_000);
    for label in ["NA", "\\N", "#DIV/0!", "undefined", "Totals", "7.31E+17", "１７"] {
        for last in [format!("+ {label} y"), format!("x {label}"), format!("+ {label}")] {
            let log = format!("{early}{last}");
            check(&[(&log, "replay --strict --emit final", "refused: a node is called")]);
        }
    }
}

#[test]
fn what_a_screen_does_not_show_is_named() {
    let coloured = "x y / y \x1b[32mz\x1b[0m / z q";
    check(&[
        (coloured, "", "warns: stdin:2: this line has a terminal's colour & nodes=5"),
        (coloured, "stream --strict", "refused: colour & seq=1"),
        ("\x1b[32m# Who knows whom\x1b[0m / x y", "", "warns: colour & refused: fields"),
        ("graph [ / \x1b[1mnode [ id 1 ] ]", "", "warns: colour & refused: colour"),
        ("graph [ / node\u{a0}[\u{a0}id\u{a0}1 ] ]", "", "refused: no-break"),
        ("c\u{a0}made up / p\u{a0}edge 3 2 / e 1\u{a0}2 / e 2 3", "", "2 with 2"),
    ]);
}

#[test]
fn a_0_that_makes_an_edge_is_named() {
    let ties = "ego,alter,knows / 5,6,1 / 5,7,0 / 6,7,1 / 7,8,1";
    check(&[
        (ties, "", "warns: --weight knows --weight-is strength & edges=4"),
        (ties, "--weight knows --weight-is strength", "edges=3"),
        (ties, "--columns source,target,_", "edges=4"),
        ("5 6 2.5 / 6 7 0", "", "warns: line 2"),
        ("5 6 0 / 6 7 1 / 7 8 2", "", "edges=3"),
        ("from,to,lane / 5,6,0 / 6,7,0", "", "edges=2"),
        ("5 6 {'weight': 0.0}", "", "warns: --weighted"),
        ("p sp 2 1 / a 1 2 0", "", "warns: --weighted"),
        ("graph [ edge [ source 1 target 2 weight 0 ] ]", "", "warns: --weighted"),
    ]);
}

#[test]
fn an_edge_that_went_away_is_never_inserted_in_silence() {
    let feed =
        r#"{"event":"up","source":"x","target":"y"} / {"event":"down","source":"x","target":"y"}"#;
    let table = "from,to,status / x,y,link_up / x,y,link_down";
    check(&[
        (feed, "stream", "refused: stdin:2: & edges=1"),
        (feed, "stream --columns op=event --ops up=insert,down=delete", "edges=0"),
        (feed, "stream --ops up=insert,down=delete", "edges=0"),
        (feed, "stream --columns op=_", "edges=1"),
        (feed, "", "warns: --ops"),
        (table, "replay", "refused: --ops"),
        (table, "replay --ops link_up=insert,link_down=delete", "edges=0"),
        ("from,to,action / x,y,follow", "replay", "refused: --ops"),
        ("from,to,status / x,y,closed", "replay", "edges=1"),
    ]);
}

#[test]
fn a_direction_is_obeyed_or_named() {
    let snap = "# Directed graph: made up / 5 6 / 6 5 / 6 7";
    let roads = "source,target,cost,reverse_cost / 5,6,2,2 / 6,7,-1,3";
    check(&[
        ("Source,Target,Type / Eva,Fay,Orienté / Gus,Fay,Orienté", "", "Eva with 1"),
        ("Source,Target,Type / Eva,Fay,Non orienté / Gus,Fay,Non orienté", "", "Fay with 2"),
        (snap, "", "warns: --directed & edges=2"),
        (snap, "--directed", "edges=3"),
        (snap, "--undirected", "edges=2"),
        ("# Undirected graph / 5 6", "", "edges=1"),
        (roads, "--directed", "warns: reverse_cost"),
        (roads, "", "edges=2"),
    ]);
}

#[test]
fn times_that_are_no_seconds_are_named_under_a_duration_or_a_date() {
    let years = "source,target,year / x,y,1998 / y,z,1999 / z,q,2000";
    let days = "source,target,date / x,y,45400 / y,z,45409";
    check(&[
        (years, "--at-time 1999-06-01", "warns: --date-format %Y"),
        (days, "--at-time 2024-04-20", "warns: excel"),
        (days, "--before 2024-04-20", "warns: excel"),
        (days, "--at-time 2024-04-20 --date-format excel", "edges=1"),
        (days, "--at-time 45402", "edges=1"),
        (days, "", "edges=2 & notes: excel"),
        (years, "replay --window 400d", "warns: --date-format %Y"),
        (years, "replay --window 400d --date-format %Y", "edges=2"),
        (years, "replay --window 2", "edges=2"),
        (years, "replay --window 2s --time-unit s", "edges=2"),
        (days, "replay --window 7d", "warns: excel"),
        ("source,target,date / x,y,20240131", "--window 7d --strict", "refused: %Y%m%d"),
    ]);
}

#[test]
fn a_file_with_fewer_edges_than_it_declares_is_named() {
    check(&[
        ("% sym unweighted / % 5 4 4 / 1 2 / 2 3", "", "warns: cut off"),
        ("% sym unweighted / % 2 3 3 / 1 2 / 2 3", "", "edges=2"),
        ("# Nodes: 9 Edges: 7 / 1 2 / 2 3", "", "warns: cut off"),
    ]);
}

#[test]
fn a_setting_without_effect_is_named() {
    check(&[("x y", "--labels name", "notes: --labels"), ("x y", "--part 2", "notes: --part")]);
}
