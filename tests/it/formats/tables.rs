//! Logs, edge lists, tables and JSON Lines.

use nearmost::formats::{Format, ReadOptions};
use nearmost::{Batch, Time, Update};

use super::{read, read_with};

fn with_columns(text: &str, columns: &str) -> super::Outcome {
    read_with("input", text, &ReadOptions::new().columns(columns).unwrap())
}

#[test]
fn the_grammar_has_six_kinds_of_line() {
    read("+ a b\n- a b 5\nc d\n+ e\n- e\n@ 7.5\n+ a b never\n")
        .gives("+ a b; - a b 5; + c d; + e; - e; @ 7.5; + a b never");
    read("+,a b,c\n-,a b,c\n- a\n").gives(r#"+ "a b" c; - "a b" c; - a"#);
    read("+\tAnn Lee\tBo\n-\tBo\n").gives(r#"+ "Ann Lee" Bo; - Bo"#);
    read("-1 2\n@a +b\n\"+\" -\n007 7\n").gives("+ -1 2; + @a +b; + + -; + 007 7");
    for bad in ["+", "@", "@ 1 2", "+ a b 1 2", "@ never", "+ a b soon", "+ a \"\"", "x", "+ \"a b"]
    {
        assert_eq!(
            read(format!("+ p q\n{bad}\n+ r s\n")).fails_with(&["input:2:", bad]).updates,
            "+ p q"
        );
    }
}

#[test]
fn any_update_reads_back_from_its_text() {
    let mut rng = fastrand::Rng::with_seed(1);
    let alphabet: Vec<_> = "a1 \t\n\r\0\"$\\#%+-@,;|{}é\u{a0}\u{feff}".chars().collect();
    for _ in 0..500 {
        let mut label =
            || (0..rng.usize(1..4)).filter_map(|_| rng.choice(&alphabet)).collect::<String>();
        let (u, v) = (label(), label());
        let updates = [
            Update::insert(&u, &v).at(Time::from_nanos(-1_500_000_001)),
            Update::add_node(&v),
            Update::delete(&v, &u),
            Update::insert(&u, &v).never_expiring(),
        ];
        let text: String = updates.iter().map(|update| format!("{update}\n")).collect();
        let source = std::io::Cursor::new(text.clone());
        let mut reader = nearmost::formats::Reader::new("log", source, &ReadOptions::new());
        let mut batch = Batch::new();
        while reader.read(&mut batch, 10).unwrap() {}
        assert_eq!(batch.iter().collect::<Vec<_>>(), updates, "{text:?}");
    }
}

#[test]
fn a_table_reads_the_same_however_it_was_saved() {
    for saved in [
        "source,target\nAnn Lee,Bo\nBo,Cy\n",
        "Ann Lee,Bo\nBo,Cy",
        "Ann Lee;Bo\nBo;Cy\n;\n",
        "Ann Lee\tBo\n\nBo\tCy\n",
        "Ann Lee | Bo\nBo | Cy\n",
        "  \"Ann Lee\"   Bo  \nBo\t\tCy\n",
        "\"SOURCE\", \"Target\"\n\"Ann Lee\", \"Bo\"\n \"Bo\" ,\"Cy\"\n",
        "sep=;\nFrom;To;Weight\nAnn Lee;Bo;1,5\nBo;Cy;2,5\n",
        "Ann Lee;Bo;1,5\nBo;Cy;2,5\n",
        "Who knows whom, 2024\n\ndst,src\nBo,Ann Lee\n,\nCy,Bo\n",
        "Contacts,,\nExported on,2024-01-31,\n,,\nsource,target,weight\nAnn Lee,Bo,1\nBo,Cy,2\n",
        "Contacts\nperson,friend,calls\nAnn Lee,Bo,1\nBo,Cy,2\n",
        ",source,target\n0,Ann Lee,Bo\n1,Bo,Cy\n",
        ",0,1\n0,Ann Lee,Bo\n1,Bo,Cy\n",
        "Unnamed: 0,person,friend\n0,Ann Lee,Bo\n1,Bo,Cy\n",
        "\"from\" \"to\"\n\"1\" \"Ann Lee\" \"Bo\"\n\"2\" \"Bo\" \"Cy\"\n",
        "node1,node2\nAnn Lee,Bo\nBo,Cy\n",
        "source_id,target_id,\nAnn Lee,Bo,\nBo,Cy,\n",
        "source,target\nAnn Lee,Bo\n\u{feff}source,target\nBo,Cy\n",
        "source,note,target\nAnn Lee,\"two\n\nlines, \"\"quoted\"\"\",Bo\nBo,,Cy\n",
        "# weight,source,target\n1,Ann Lee,Bo\n2,Bo,Cy\n",
        "Ann Lee,Bo,{'weight': 1, 'kind': 'x'}\nBo,Cy,{}\n",
    ] {
        let outcome = read(saved);
        assert_eq!(outcome.updates, r#"+ "Ann Lee" Bo; + Bo Cy"#, "{saved:?}: {:?}", outcome.error);
        assert_eq!(outcome.error, None, "{saved:?}");
    }
}

#[test]
fn punctuation_within_values_is_no_delimiter() {
    read("Lee, Ann;Ray, Bo\nRay, Bo;Fox, Cy\n")
        .gives(r#"+ "Lee, Ann" "Ray, Bo"; + "Ray, Bo" "Fox, Cy""#);
    read("1 2 0,5\n2 3 1\n").gives("+ 1 2; + 2 3");
    read("1 2\t7\n2 3\t8\n").gives("+ 1 2; + 2 3");
    read("1\t2\n3 4\n").gives("+ 1 2; + 3 4");
    read("a b\nc,d e\nf g\n").gives("+ a b; + c,d e; + f g");
}

#[test]
fn labels_are_not_taken_for_a_header() {
    read("u v\nv w\n").gives("+ u v; + v w");
    read("node1 node2\nnode3 node4\n").gives("+ node1 node2; + node3 node4");
    read("a b\nb 1\n").gives("+ a b; + b 1");
    read("a b NA\nc d 1\n").gives("+ a b; + c d");
    read_with("input", "from to\n", &ReadOptions::new().header(false)).gives("+ from to");
    read_with("input", "who whom\na b\n", &ReadOptions::new().header(true)).gives("+ a b");
    read_with("input", "who \"whom\na b\n", &ReadOptions::new().header(true))
        .fails_with(&["open quote"]);
    read("go from\nfrom to\n").fails_with(&["input:2:", "--no-header", "--skip-lines 1"]);
}

#[test]
fn rows_never_vanish_or_shift() {
    for (table, part) in [
        ("source,target,weight\na,b,1\nc,2\n", "expected 3 fields"),
        ("source,target\na,b\nLee, Ann,c\n", "quotes"),
        ("source,target,weight\na,b,1\nTotal,,1\n", "target is missing"),
        ("source,target\na,b\n\"c,d\ne,f\n", "never closed"),
        ("op,source,target\nadd,a,b\nlike,c,d\n", "--columns"),
    ] {
        assert_eq!(read(table).fails_with(&["input:3:", part]).updates, "+ a b");
    }
    read("source,target\n#rust,#go\n%a,b\n").gives("+ #rust #go; + %a b");
    read("source,note,target\na,\"x\ny\",b\nc\n").fails_with(&["input:4:"]);
}

#[test]
fn other_tables_are_named_for_what_they_are() {
    read("Id,Label\n1,Ann\n2,Bo\n").fails_with(&["table of nodes"]);
    read("target,time,weight\na,5,1\n").fails_with(&["--columns"]);
    read("digraph G {\na -> b\n}\n").fails_with(&["DOT"]);
    read("[[1,2],[2,3]]").fails_with(&["JSON object"]);
    read("<!DOCTYPE html>\n<html></html>").fails_with(&["<html>"]);
}

#[test]
fn other_notations_are_refused_with_the_flag_that_reads_them() {
    for (text, columns, updates) in [
        ("a -> b\nb -> c\n", "source,_,target", "+ a b; + b c"),
        ("1 - 2\n2 - 3\n", "source,_,target", "+ 1 2; + 2 3"),
        ("1: 2\n2: 3\n", "source,target", "+ 1: 2; + 2: 3"),
        ("(1, 2)\n(2, 3)\n", "source,target", "+ (1 2); + (2 3)"),
        ("[1,2]\n[2,3]\n", "source,target", "+ [1 2]; + [2 3]"),
    ] {
        read(text).fails_with(&["input:1:", &format!("--columns {columns}")]);
        with_columns(text, columns).gives(updates);
    }
    read("version https://git-lfs.github.com/spec/v1\noid sha256:ab\nsize 12\n")
        .fails_with(&["git lfs pull"]);
}

#[test]
fn labels_may_look_like_another_notation() {
    read("add milk 2\nstir milk 1\n").gives("+ add milk; + stir milk");
    read("add remove\n").gives("+ add remove");
    read("+ -> b\n").gives("+ -> b");
    read("fe80:: fe81::1\n").gives("+ fe80:: fe81::1");
    read("C: D:\n").gives("+ C: D:");
    read("(a) (b)\n").gives("+ (a) (b)");
}

#[test]
fn a_header_names_operations_nodes_and_times() {
    let table = "Action,Date,Time,From,To,Node\nADD,1970-01-02,00:01,a,b,\n-1,,,a,b,\nremove,,,,,a\ntick,90000,,,,\n";
    read(table).gives("+ a b 86460; - a b; - a; @ 90000");
    read("t,i,j\n20,1,2\n").gives("+ 1 2 20");
}

#[test]
fn columns_go_by_place_or_by_name() {
    with_columns("5 a x b\n", "time,source,_,target").gives("+ a b 5");
    with_columns("when who whom\n5 6 7\n", "time,target,source").gives("+ 7 6 5");
    with_columns("source,Mailer,reader\nweb,a,b\n", "source=mailer,target=reader").gives("+ a b");
    with_columns("x a b\n", "source=2,target=3").gives("+ a b");
    with_columns("from,to,action,time\na,b,like,noon\n", "op=_,time=_").gives("+ a b");
    with_columns("{\"a\":1,\"b\":2}\n", "source=b,target=a").gives("+ 2 1");
    with_columns("from,to\na,b\n", "source=mailer").fails_with(&["mailer", "\"from\""]);
    with_columns("a b\n", "_,source,target").fails_with(&["column 3"]);
    for bad in ["source", "source,source,target", "source,target,colour", "source=a,target", ""] {
        assert!(ReadOptions::new().columns(bad).is_err(), "{bad}");
    }
}

#[test]
fn gephis_type_column_decides_the_direction() {
    let table = |second| format!("Source,Target,Type,Id\na,b,Undirected,0\nb,c,{second},1\n");
    read(table("Undirected")).gives("+ a b; + b c").is_directed(false);
    read(table("Directed")).gives("+ a b; + b a; + b c").is_directed(true);
    read_with("input", table("Directed"), &ReadOptions::new().directed(false))
        .gives("+ a b; + b c");
    assert_eq!(read("source,target,type\na,b,friend\n").gives("+ a b").directed, None);
    assert_eq!(read("# Directed graph\n1 2\n").directed, None);
}

#[test]
fn an_opening_line_of_counts_must_match() {
    read("3 2\n7 8\n8 9\n").gives("+ 7 8; + 8 9");
    read("2 3 3\n7 8\n# end\n8 9\n").gives("+ 7 8; + 8 9");
    read("3 2\n6 7\n8 9\n").gives("+ 3 2; + 6 7; + 8 9");
    read("3 2\n7 8\n8 9\n7 9\n").gives("+ 3 2; + 7 8; + 8 9; + 7 9");
    read_with("input", "3 2\n7 8\n8 9\n", &ReadOptions::new().skip_lines(0))
        .gives("+ 3 2; + 7 8; + 8 9");
    read_with("input", "any\nthing\n7 8\n", &ReadOptions::new().skip_lines(2)).gives("+ 7 8");
}

#[test]
fn the_first_comment_decides_the_marker() {
    read("% note\n#a b\n% c d\n").gives("+ #a b");
    read("c# f#\n# note\n%C3%A9 b\n").gives("+ c# f#; + %C3%A9 b");
    read_with("input", "#a b\n%c d\n", &ReadOptions::new().comments("")).gives("+ #a b; + %c d");
    let named = ReadOptions::new().comments("c§");
    read_with("input", "§ x\na b\nc d\nd e\ne f\nf g\n", &named)
        .gives("+ a b; + d e; + e f; + f g");
}

#[test]
fn skipping_a_bad_line_costs_no_other() {
    let skipping = ReadOptions::new().skip_bad_lines(true);
    read_with("input", "this is junk\na b\nx\n\0 y\nc d\n", &skipping).gives("+ a b; + c d");
    read_with("input", "source,target\n\"a,b\nc,d\n\"e,f\ng,h\n", &skipping).gives("+ c d; + g h");
    read_with("input", "{\"source\":\n{\"source\":1,\"target\":2}\n", &skipping).gives("+ 1 2");
}

#[test]
fn json_lines_take_synonyms_and_refuse_half_an_edge() {
    let lines = r#"{"From":"\u00e9","DST":18446744073709551616,"timestamp":1.5,"edges":[{}]}
        {"action":"remove","node":-1}
        {"op":-1,"source":"a","target":"b","time":null,"node":null}
        {"op":"tick","time":"1970-01-02"}"#;
    read(lines).gives("+ é 18446744073709551616 1.5; - -1; - a b; @ 86400");
    for bad in [
        r#"{"op":"delete","source":"a"}"#,
        r#"{"source":"a","target":null}"#,
        r#"{"source":" ","target":"b"}"#,
        r#"{"source":1.0,"target":2}"#,
        r#"{"source":["a"],"target":"b"}"#,
        r#"{"source":"a","source":"c","target":"b"}"#,
        r#"{"source":"a","target":"b","offset":-1}"#,
        r#"{"source":"a","target":"b"} x"#,
        r#"{"op":"tick"}"#,
        "{}",
        "a b",
    ] {
        read_with("input", bad, &ReadOptions::new().format(Format::Jsonl))
            .fails_with(&["input:1:"]);
    }
}
