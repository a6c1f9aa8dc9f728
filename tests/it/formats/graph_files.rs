//! KONECT, adjacency lists, METIS, Matrix Market and DIMACS.

use nearmost::formats::{Format, ReadOptions};

use super::{Outcome, read, read_with};

fn named(name: &str, text: &str) -> Outcome {
    read_with(name, text, &ReadOptions::new())
}

#[test]
fn konect_deletes_only_in_a_dynamic_network() {
    read("% asym signed\n1 2 -1 5\n").gives("+ 1 2 5").is_directed(true);
    read("% sym dynamic\n1 2 +1\t5\n1 2 -1\t6\n").gives("+ 1 2 5; - 1 2 6").is_directed(false);
    read("% sym posweighted\n1 2 1700000000\n").gives("+ 1 2");
    read("% bip unweighted\n2 2 1\n1 1\n2 1\n").gives("+ L1 R1; + L2 R1");
    read("% bip\n1 1\n").gives("+ L1 R1");
    read("% sym dynamic\n1 2 3\n").fails_with(&["input:2:"]);
    read("% sym links\n1 2 1700000000\n").gives("+ 1 2 1700000000");
}

#[test]
fn adjacency_lists_of_networkx_and_igraph() {
    let opening = "#script.py\n# GMT Wed Jan 31 15:04:05 2024\n# \n";
    read(format!("{opening}a b c\nb\nd\n")).gives("+ a b; + a c; + b; + d");
    read(format!("{opening}a 2\nb {{}}\nc {{'w': 1, 'x': 2}}\nd 0\n")).gives("+ a b; + a c; + d");
    read(format!("{opening}a 2\nb {{}}\n")).fails_with(&["1 short"]);
    named("g.adjlist", "a b,c,d\ne\n").gives(r#"+ "a b" c; + "a b" d; + e"#);
    named("g.adjlist", "a,1\tb,2\tc\nb,2\tc\n").gives("+ a,1 b,2; + a,1 c; + b,2 c");
    named("g.adjlist", "1\t2 3\n2\t3\n").gives("+ 1 2; + 1 3; + 2 3");
    named("g.adjlist", "a b\nb\u{a0}c\n").gives("+ a b; + b c");
    named("g.LGL", "# a\nb 1.5\nc\n# d\n").gives("+ a; + a b; + a c; + d");
    read("a b c\nb c\n").fails_with(&["input:2:", "--format adjlist"]);
}

#[test]
fn metis_in_each_of_its_weight_codes() {
    for graph in [
        "4 2\n2\n% between\n1 3\n2\n\n",
        "4 2 0\n2 \n3 1\n2",
        "4 2 1\n2 9\n1 9 3 9\n2 9\n\n\n",
        "4 2 10 2\n7 7 2\n7 7 1 3\n7 7 2\n7 7\n",
        "4 2 111\n5 7 2 9\n5 7 1 9 3 9\n5 7 2 9\n5 7\n",
    ] {
        named("g.graph.gz", graph).gives("+ 1 2; + 2 3; + 4").is_directed(false);
    }
    read("4 2\n2\n1 3\n2\n\n").gives("+ 1 2; + 2 3; + 4");
    named("g.graph", "2 1 100\n5 2\n5 1\n").gives("+ 1 2");
    named("multigraph.graph", "2 5 100\n1 2 2\n1 1\n").gives("+ 1 1; + 1 2; + 1 2");
    named("g.graph", "a b\n").gives("+ a b");
}

#[test]
fn metis_must_agree_with_its_header() {
    for (graph, part) in [
        ("5 2\n2\n1 3\n", "declares 5 nodes"),
        ("2 1\n2\n1\n1\n", "more lines follow"),
        ("2 2\n2\n1\n", "declares 2 edges"),
        ("3 1\n2\n3\n\n", "only one of its ends"),
        ("2 1\n0\n1\n", "from 1 to 2"),
        ("2 1 1\n2\n1\n", "weight"),
    ] {
        named("g.graph", graph).fails_with(&[part]);
    }
}

#[test]
fn matrix_market_in_each_layout() {
    let matrix =
        |kind: &str, body: &str| read(format!("%%MatrixMarket matrix {kind}\n% note\n{body}"));
    matrix("coordinate real general", "3 3 2\n1 2 0.5\n2 1 -1e3\n")
        .gives("+ 1 2; + 2 1; + 3")
        .is_directed(true);
    matrix("COORDINATE complex Hermitian", "2 2 1\n2 1 1 1\n").gives("+ 2 1").is_directed(false);
    matrix("coordinate pattern general", "1 2 1\n1 1\n").gives("+ L1 R1; + R2");
    matrix("array integer general", "2 2\n0\n0\n7\n0\n").gives("+ 1 2");
    matrix("array real symmetric", "3 3\n0\n1\n0\n0\n1\n0\n").gives("+ 2 1; + 3 2");
    matrix("array real skew-symmetric", "3 3\n0\n1\n0\n").gives("+ 3 1; + 2");
    matrix("coordinate pattern general", "3 3 2\n1 2\n").fails_with(&["declares 2 values"]);
    matrix("coordinate pattern general", "3 3 1\n1 2\n2 3\n").fails_with(&["input:5:"]);
    matrix("coordinate pattern general", "3 3 1\n1 4\n").fails_with(&["from 1 to 3"]);
    matrix("coordinate\u{a0}pattern\u{a0}symmetric", "2 2 1\n2 1\n").is_directed(false);
    matrix("coordinate pattern symetric", "2 2 1\n2 1\n").fails_with(&["input:1:", "symetric"]);
    let symmetric = "%MatrixMarket matrix coordinate pattern symmetric\n2 2 1\n2 1\n";
    read_with("input", symmetric, &ReadOptions::new().directed(true)).gives("+ 2 1; + 1 2");
}

#[test]
fn dimacs_arcs_are_directed_and_edges_are_not() {
    read("c roads\nc\np sp 3 1\na 1 2 7\n").gives("+ 1 2; + 3").is_directed(true);
    read("p max 2 1\nn 1 s\nn 2 t\na 1 2 7\n").gives("+ 1 2").is_directed(true);
    read("p edge 2 1\ne 2 1\n").gives("+ 2 1").is_directed(false);
    read("p col 2 1\ne 1 2\ns col 2\nl 1 1\nl 2 2\n").gives("+ 1 2");
    read("p tw 2 1\n1 2\n").gives("+ 1 2");
    read("p sp 3 2\na 1 2 7\n").fails_with(&["declares 2 edges"]);
    read("c d\np q\n").gives("+ c d; + p q");
}

#[test]
fn a_declared_size_is_never_trusted() {
    for nodes in ["1000000000000", "99999999999999999999999", "4000000000"] {
        for (format, text) in [
            (Format::Metis, format!("{nodes} 1\n2\n1\n")),
            (Format::Mtx, format!("{nodes} {nodes} 1\n1 2\n")),
            (Format::Dimacs, format!("p edge {nodes} 1\ne 1 2\n")),
            (Format::Pajek, format!("*Vertices {nodes}\n*Edges\n1 2\n")),
        ] {
            read_with("input", text, &ReadOptions::new().format(format))
                .fails_with(&["header declares"]);
        }
    }
}

#[test]
fn circulating_forms_are_read_or_named() {
    let banner = "%%MatrixMarket matrix coordinate";
    read(format!("{banner} pattern symmetric\n%4 4 2\n2 1\n4 2\n")).gives("+ 2 1; + 4 2; + 3");
    read(format!("{banner} integer symmetric\n% 2 2 2\n1 1 5\n2 1 5\n")).gives("+ 1 1; + 2 1");
    read(format!("{banner} integer symmetric\n% 2 2 1\n2 2 1\n2 1 5\n")).gives("+ 2 1");
    read("p edge 3 4\ne 1 3\ne 3 2\n").gives("+ 1 3; + 3 2");
    read("p hs 5 2\n1 2 3\n3 4 5\n").fails_with(&["no graph"]);
    read("c a formula\np wcnf 2 1 9\n9 1 -2 0\n").fails_with(&["no graph"]);
    read("% sym positive\n1 2 4\n2 3\n").gives("+ 1 2; + 2 3");
    named("net.sif", "Eva Li\tknows\tFay\tGus\nHal\n")
        .gives(r#"+ "Eva Li" Fay; + "Eva Li" Gus; + Hal"#);
}
