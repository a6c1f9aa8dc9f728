//! Which columns are the ends, the time and the operation.

use super::cases::check;

#[test]
fn names_count_in_pairs_and_within_longer_ones() {
    check(&[
        ("v,w,t / x,y,1 / x,z,2 / z,q,3", "--directed", "x with 5/2"),
        ("tail,head / 5,6 / 5,7 / 7,8", "--directed", "5 with 5/2"),
        ("head,relation,tail / x,likes,y / x,knows,z / z,likes,q", "--directed", "x with 5/2"),
        ("s,t,w / 5,6,70 / 5,7,80 / 7,8,90", "--directed", "5 with 5/2"),
        ("from,to,source / x,y,web / y,z,post", "", "y with 2"),
        ("to,from,target / x,y,adults / z,x,adults", "--directed", "y with 3/2"),
        ("from_station_id,to_station_id / P,Q / Q,R", "", "nodes=3"),
        ("trip,end_station_name,start_station_name / 1,Q,P / 2,R,Q", "--directed", "P with 3/2"),
        ("start_time,end_time,send_col,receive_col / 0.5,0.5,7,8 / 0.7,0.7,8,9", "", "8 with 2"),
        ("from_lat,to_lat,from_city,to_city / 1.5,2.5,P,Q / 2.5,3.5,Q,R", "", "Q with 2"),
        (":START_ID(User),kind,:END_ID(Shop) / 7,buys,7 / 8,sells,7", "", "nodes=3"),
        (
            "Case,Date,Reported by,Assigned to / C-1,2024-03-05,Eva,Fay / C-2,2024-03-06,Fay,Gus / C-3,2024-03-06,Hal,Fay",
            "",
            "Fay with 3",
        ),
        (
            "SUID,interaction,name,selected / 7,pd,P (pd) Q,false / 8,pd,Q (pd) R,false",
            "",
            "Q with 2",
        ),
        ("id,friend1,friend2 / 7,8,9 / 6,7,5", "", "7 with 7/2"),
        (
            "name,choice 1,choice 2,choice 3 / Eva,Fay,Gus, / Fay,,, / Hal,Eva,,",
            "",
            "nodes=4 & Eva with 3",
        ),
        (
            "target,date,minutes / Fay,2024-03-05,3 / Gus,2024-03-06,4",
            "",
            "refused: --columns source=NAME",
        ),
    ]);
}

#[test]
fn a_header_is_found_behind_a_comment_mark_and_in_odd_forms() {
    check(&[
        (
            "# timestamp,user_a,user_b,rssi / 0,7,8,-60 / 0,8,9,-71 / 60,9,6,-66 / 60,8,5,-90",
            "",
            "8 with 7/2",
        ),
        (
            "# source, target, timestamp, duration / 0,1,10,3 / 1,2,20,4 / 2,3,30,6",
            "replay --window 15",
            "time=30 & 2 with 2",
        ),
        ("% t i j / 1 7 8 / 2 8 9", "", "8 with 2"),
        (
            "Time;id1;id2;MP;MP / 10;5;6;MP;MP / 30;6;7;MP;MP / 50;7;8;MP;PC",
            "",
            "nodes=4 & 6 with 5/2",
        ),
        ("0,1 / Eva,Fay / Fay,Gus", "", "nodes=3"),
        ("from,to,minutes / -,-,min / x,y,3 / y,z,4", "", "nodes=3"),
        ("onset,terminus,tail,head / -,-,-,- / 1,2,5,6 / 1,2,6,7", "", "nodes=3"),
        ("from_stop,to_stop", "stream", "nodes=0"),
        ("id,friend1,friend2", "", "warns: no edge"),
        ("friend1,friend2,knows", "", "edges=1"),
        ("| from | to | / |---|---| / | x | y | / | y | z |", "", "nodes=3 & y with 2"),
    ]);
}

#[test]
fn values_speak_where_names_do_not() {
    check(&[
        ("10 51 52 / 10 52 53 / 30 53 54 / 50 52 55", "", "refused: --columns source=2,target=3"),
        (
            "10 51 52 / 10 52 53 / 30 53 54 / 50 52 55",
            "--columns time,source,target",
            "52 with 7/2",
        ),
        ("314000111 54000222 3 / 314000111 27000333 1", "", "refused: --columns source=1,target=2"),
        ("p53 binds mdm2 / mdm2 binds atm / atm binds chk2 / lone", "", "nodes=5 & atm with 5/2"),
        ("p53 pp mdm2 atm / atm pd chk2", "", "edges=3"),
        ("5 6 + 0 / 6 7 + 1 / 7 8 + 2 / 5 6 - 3", "", "7 with 2"),
        ("5 6 + / 6 7 - / 7 8 -", "", "edges=3 & warns: op=3"),
        ("add 5 6 / add 6 7 / remove 5 6", "", "edges=1"),
        ("(0, 0) (1, 0) / (1, 0) (1, 1)", "", "nodes=3"),
        ("(0, 0) (1, 0) {} / (1, 0) (1, 1) {}", "", "(1, 0) with 2"),
        ("source,target,offset / x,y,7 / y,z,3 / z,q,7", "", "edges=3"),
        ("offset,source,target / 3,x,y / 3,y,z", "", "edges=1 & warns: --columns offset=_"),
        ("source,target,offset / x,y,3 / y,z,4 / x,y,3", "replay", "seq=2"),
    ]);
}

#[test]
fn layers_and_small_times_are_told_from_the_ends_in_a_long_file() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut contact = |row: u32| {
        let u = rng.u32(1000..1040);
        format!("{} {u} {} A B", row / 8 * 20, 1000 + (u + rng.u32(1..40)) % 40)
    };
    let log = (0..400).map(&mut contact).collect::<Vec<_>>().join(" / ");
    let link = |row: u32| {
        format!("{} {} {} 1", 1 + row / 100, 1 + row % 20, 1 + (row + 1 + row / 20) % 20)
    };
    let layers = (0..200).map(link).collect::<Vec<_>>().join(" / ");
    check(&[(&layers, "", "warns: --columns source=2,target=3")]);
    check(&[(&log, "", "nodes=40"), (&log, "replay --window 100", "time=980")]);
}

/// Rows of `cells`, in which `u` and `v` are the different ends of an edge among 40 nodes.
fn rows(count: u32, cells: impl Fn(u32, u32, u32) -> String) -> String {
    let mut rng = fastrand::Rng::with_seed(1);
    let row = |at| {
        let u = rng.u32(..40);
        cells(at, 1 + u, 1 + (u + rng.u32(1..40)) % 40)
    };
    (0..count).map(row).collect::<Vec<_>>().join(" / ")
}

#[test]
fn numbers_before_or_between_the_ends_never_pass_in_silence() {
    let (asks, warns) = ("refused: --columns source=2,target=3", "warns: source=2,target=3");
    let hubs = |at, _, _| format!("{} {} {} 1.0", 1 + at / 60, 1 + at % 60 / 6, 11 + at % 7);
    let layers = rows(120, hubs) + " / " + &rows(20, |_, u, v| format!("3 {u} {v} 1.0"));
    check(&[
        (&rows(200, |at, u, v| format!("{} {u} {v}", 100 + 7 * at)), "", asks),
        (&rows(200, |at, u, v| format!("{} {u} {v} 1", 100 + 7 * at)), "", asks),
        (&rows(400, |at, u, v| format!("{} {u} {v}", 100 + at / 9)), "--weighted", asks),
        (&rows(400, |at, u, v| format!("{} {u} {v}", 1 + at / 3)), "", warns),
        (&rows(200, |at, u, v| format!("{} {u} {v}", 100 + at * 7 % 9)), "", warns),
        (&layers, "", warns),
        (&rows(99, |at, u, v| format!("{u} {} {v}", 100 + at % 9)), "", "warns: source=1,target=3"),
        (&rows(99, |at, u, v| format!("{u} {} {v}", 1_700_000_000 + at)), "", "refused: target=3"),
        (
            &rows(99, |at, u, v| format!("{at} {} {u} {v}", 1_700_000_000 + at)),
            "",
            "refused: target=4",
        ),
        ("Nr.,Von,Nach / 1,2,3 / 2,2,4 / 3,1,2", "", "2 with 3"),
        ("V1,V2,V3 / 20,p,q / 20,q,r / 40,q,s", "", "q with 3"),
        ("match,round,home,away / 1,1,p,q / 2,1,r,s / 3,2,q,r / 4,2,s,p", "", "warns: source=home"),
        ("when,who,whom / 09:00:00,7,8 / 09:05:00,8,9", "", "8 with 2"),
        ("1.10 2003 2004 / 1.11 2004 2005", "", "2004 with 2"),
    ]);
}

#[test]
fn a_first_row_of_unknown_names_is_taken_or_doubted() {
    let ring = (b'a'..=b'z').map(|it| format!("{0}{0}{0},hub", char::from(it)));
    let ring = ring.collect::<Vec<_>>().join(" / ");
    check(&[
        ("regulator,target / p,q / p,r / r,s", "--directed", "nodes=4 & p with 5/2"),
        ("subject,predicate,object / Eva,likes,Fay / Fay,likes,Gus", "", "nodes=3"),
        ("employee,manager / Eva,Fay / Gus,Fay / Fay,Hal", "", "warns: --header"),
        ("employee,manager / Eva,Fay / Gus,Fay / Fay,Hal", "--no-header", "nodes=6"),
        (&format!("station,line / {ring}"), "", "warns: --header"),
        ("0,1 / 107,108 / 108,109", "", "warns: --header"),
        ("0,1 / 2,3 / 3,4", "", "nodes=5"),
        ("Ida,Jon / Eva,Fay / Gus,Fay / Fay,Hal", "", "nodes=6"),
        ("source p / p target", "", "p with 2"),
    ]);
}

#[test]
fn nominations_may_be_named_and_placed_in_many_ways() {
    check(&[
        ("id,first_choice,second_choice / 7,8,9 / 6,7,5", "", "7 with 7/2"),
        ("id,friend0,friend1 / 7,8,9 / 6,7,5", "", "7 with 7/2"),
        ("id,friendA,friendB,friendC / 7,8,9, / 6,7,5,", "", "7 with 7/2"),
        (
            "pupil,friend1,friend1_age,friend2,friend2_age / 7,8,14,9,15 / 6,7,14,5,13",
            "",
            "7 with 7/2",
        ),
        ("friend2,friend1,name / Fay,Gus,Eva / ,Eva,Hal", "", "Eva with 3"),
        ("id,contact_a,contact_b / 1,1,2 / 2,2,3 / 3,2,4", "", "edges=3 & 2 with 3"),
        ("time,peer1,peer2 / 1,2,3 / 2,3,1 / 4,3,5", "", "edges=3 & 3 with 3"),
        ("friend1,friend2,calls / 1,2,3 / 2,3,1 / 2,4,3", "", "edges=3 & 2 with 3"),
    ]);
}

#[test]
fn a_column_that_may_end_edges_is_taken_or_doubted() {
    let spells = |names| format!("source,target,{names} / 5,6,1,3 / 6,7,2,9 / 7,8,4,9");
    let dated = "x y 2024-01-01 2024-01-03 / y z 2024-01-02 2024-01-09";
    let switched = "x y up / y z up / x y down";
    check(&[
        (&spells("since,until"), "--at-time 5", "7 with 2"),
        (&spells("joined,left"), "--at-time 5", "7 with 2"),
        (&spells("first_seen,last_seen"), "--at-time 5", "warns: start=first_seen,end=last_seen"),
        (&spells("first_seen,last_seen"), "", "edges=3"),
        (dated, "--at-time 2024-01-05", "warns: --columns start=3,end=4"),
        (dated, "--at-time 2024-01-05 --columns start=3,end=4", "edges=1 & y with 1"),
        (switched, "", "edges=2 & warns: --columns op=3 --ops up=insert,down=delete"),
        (switched, "--columns op=3 --ops up=insert,down=delete", "edges=1"),
        (switched, "--columns op=_", "edges=2"),
        ("5 6 1 0 / 6 7 1 1 / 5 6 -1 3", "", "edges=2 & warns: --ops 1=insert,-1=delete"),
        ("5 6 1 / 6 7 -1 / 5 6 -1", "", "edges=2"),
        ("10 + x y / 20 + y z / 30 - x y", "", "edges=1 & y with 1"),
    ]);
}

#[test]
fn a_sorted_list_with_weights_keeps_its_first_two_columns() {
    for (seed, nodes, heaviest) in
        [(1, 30, 30), (2, 300, 5), (3, 300, 300), (4, 5000, 100), (5, 12, 9)]
    {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut edges: Vec<_> = (0..4 * nodes)
            .map(|_| (rng.u32(..nodes), rng.u32(..nodes)))
            .filter(|(u, v)| u < v)
            .collect();
        edges.sort_unstable();
        edges.dedup();
        let rows: Vec<_> =
            edges.iter().map(|(u, v)| format!("{u} {v} {}", rng.u32(1..=heaviest))).collect();
        check(&[(&rows.join(" / "), "", &format!("edges={}", edges.len()))]);
    }
}

#[test]
fn an_edge_lives_from_its_start_to_its_end() {
    let spells = "onset,terminus,tail,head / 1,3,5,6 / 2,9,6,7 / 4,9,7,8";
    let dated = "from,to,start_date,end_date / x,y,2024-01-01,2024-01-31 / y,z,2024-01-15,";
    let weighed = "from,to,start,end,weight / x,y,1,9,1 / x,y,2,4,3";
    check(&[
        (spells, "--at-time 5", "7 with 2 & edges=2"),
        (spells, "--at-time 3", "edges=2 & 6 with 2"),
        (spells, "", "edges=3"),
        (spells, "replay", "edges=0 & seq=6"),
        (spells, "stream", "edges=3 & warns: never end"),
        (dated, "--at-time 2024-01-31", "edges=2"),
        (dated, "--at-time 2030-01-01", "edges=1"),
        ("x y 1 3 / y z 2 9", "--columns source,target,start,end --at-time 4", "edges=1"),
        ("from,to,start,end / x,y,1,2 / x,y,3,4 / x,y,5,3", "replay", "refused: before its start"),
        (weighed, "--weighted --weight-is strength --repeats sum --at-time 4", "x with 4"),
        (weighed, "--weighted --weight-is strength --repeats sum --at-time 5", "x with 1"),
        (weighed, "--weight-is count --at-time 3", "x with 2"),
    ]);
}

#[test]
fn json_has_nested_keys_and_arrays_of_records() {
    let nested = r#"{"link":{"a":"x","b":["y"]},"ms":2} / {"link":{"a":"y","b":["z"]},"ms":4}"#;
    check(&[
        (nested, "--columns source=link.a,target=link.b.0", "y with 2"),
        (nested, "--columns source=link.a,target=link.b.0 --weighted", "y with 3/4"),
        (nested, "", "refused: --columns"),
        (r#"[{"from":"x","to":"y"},{"from":"y","to":"z"}]"#, "", "y with 2"),
        (r#"[ / { / "src": 1, / "dst": 2 / }, / {"src": 2} / ]"#, "", "refused: stdin:6:"),
        (r#"[{"from":"x","to":"y"},]"#, "", "refused: trailing comma"),
        (r#"{"from":"x","to":"y",}"#, "", "refused: trailing comma"),
        (
            r#"[{"from":1,"to":2,"date":"02/01/1970"}, / {"from":2,"to":3,"date":"13/01/1970"}]"#,
            "replay",
            "time=1036800",
        ),
    ]);
}

#[test]
fn offsets_count_within_their_partition() {
    let table = "from,to,partition,offset / x,y,0,7 / y,z,1,3 / p,q,0,7 / z,q,1,4";
    let json = r#"{"from":1,"to":2,"offset":7} / {"from":2,"to":3,"offset":3,"partition":1} / {"from":3,"to":4,"offset":7,"partition":0}"#;
    check(&[
        (table, "stream", "edges=3"),
        (table, "", "edges=3"),
        (json, "stream", "edges=2"),
        ("x y 1 7 / y z 2 7", "--columns source,target,partition,offset", "edges=2"),
        ("from,to,partition / x,y,left", "", "edges=1"),
        ("from,to,partition,offset / x,y,left,1", "", "refused: partition=_"),
    ]);
}

#[test]
fn a_time_that_nothing_needs_may_be_unreadable() {
    let table = "source,target,time / x,y,10:15:00 / y,z,10:16:00";
    check(&[
        (table, "", "edges=2 & notes: 10:15:00"),
        (table, "replay", "edges=2"),
        (table, "replay --window 1h", "refused: --date-format"),
        ("source,target,date / x,y,03/04/2020", "", "edges=1"),
        ("source,target,date / x,y,03/04/2020", "--sort", "refused: ambiguous"),
        ("x y 1700000000 / Ann Lee z", "", "refused: stdin:2:"),
    ]);
}

#[test]
fn what_came_along_with_a_copy_is_named() {
    check(&[
        ("```csv / from,to / x,y / ```", "", "refused: Markdown"),
        ("// links / x y", "", "refused: --comments /"),
        (r#"// links / [{"from":1,"to":2}, {"from":2,"to":3}]"#, "", "refused: --comments /"),
        ("x y / // more / y z", "", "refused: --comments /"),
        ("// links / x y", "--comments /", "edges=1"),
        ("from,to,calls / x,y,3 / Total,,3", "", "refused: totals"),
        ("/* a tool's / banner */ / digraph { / 1 -> 2; / }", "", "refused: DOT"),
    ]);
}

#[test]
fn a_wide_table_is_read() {
    let row = |ends: String, cell: &dyn Fn(u32) -> String| {
        ends + &(0..10_000).map(cell).collect::<String>()
    };
    let mut table = row("who,whom".into(), &|at| format!(",c{at}"));
    (0..20).for_each(|n| {
        table += &row(format!(" / n{n},n{}", n + 1), &|at| format!(",{}", at + n + 2))
    });
    let (numbered, lists) =
        (table.replacen("who,whom,c0,", "c0,", 1), table.replace(",c", ",friend"));
    let numbered = numbered.replacen("c9999", "c9999,c10000,c10001", 1).replace('n', "");
    let lists = lists.replacen("who,whom,friend0,", "who,", 1).replacen(
        "friend9999",
        "friend9999,friend10000,friend10001",
        1,
    );
    check(&[
        (&table, "", "nodes=21"),
        (&numbered, "", "nodes=21"),
        (&lists, "inspect", "edges=200020"),
    ]);
}

#[test]
fn numbered_columns_above_small_ids_are_doubted_unless_the_rows_are_sorted() {
    let table = |source: fn(u32) -> u32| -> String {
        (0..20).map(|n| format!(" / {},{},{}", source(n), 1 + n * 3 % 7, 1 + n % 4)).collect()
    };
    let (unsorted, sorted) = (table(|n| 1 + (n * 3 + 1) % 7), table(|n| 1 + n / 3));
    check(&[
        (&format!("0,1,2{unsorted}"), "", "warns: --header"),
        (&format!("0,1,2{unsorted}"), "--header", "nodes=7"),
        (&format!("0,1,2{unsorted} / 5,0,1"), "", "nodes=8"),
        (&format!("0,1,2{sorted}"), "", "nodes=8"),
    ]);
}
