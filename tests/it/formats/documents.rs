//! Pajek, GML, GraphML, GEXF and node-link JSON.

use nearmost::formats::ReadOptions;

use super::cases::check;
use super::{Outcome, read, read_with};

fn graphml(body: &str) -> Outcome {
    read(format!("<graphml>\n{body}\n</graphml>"))
}

fn gexf(nodes: &str, edges: &str) -> Outcome {
    read(format!("<gexf><graph><nodes>{nodes}</nodes><edges>{edges}</edges></graph></gexf>"))
}

#[test]
fn pajek_in_each_kind_of_section() {
    let net = |body| {
        read(format!(
            "% note\n*Network n\n*vertices 3\n1 \"a \"b\"\" 0.1 box\n2 c\n3 \"d\"\n{body}"
        ))
    };
    net("*Arcs\n*Edges\n1 2 0.5\n").gives(r#"+ d; + "a ""b""" c"#).is_directed(false);
    net("*Arcs :1 \"likes\"\n2 3\n*Edges\n3 2\n")
        .gives(r#"+ "a ""b"""; + c d; + d c; + c d"#)
        .is_directed(true);
    read("*Vertices 3\n*Edgeslist\n1 2 3\n*Partition p\n*Vertices 3\n1\n1\n2\n")
        .gives("+ 1 2; + 1 3");
    read("*Vertices 2\n*Matrix\n0 0\n2 0\n").gives("+ 2 1").is_directed(true);
    read("*Vertices 3 1\n*Matrix\n0 1\n").gives("+ 2; + 1 3").is_directed(false);
    read("*Vertices 2\n*Matrix\n0 0\n").fails_with(&["4 values"]);
    read("*Vertices 1\n1 \"a \"b\" c\" 0 0 font \"x\"\n").gives(r#"+ "a ""b"" c""#);
    read("*Vertices 2\n*Edges\n1 3\n").fails_with(&["input:3:", "from 1 to 2"]);
}

#[test]
fn gml_with_comments_entities_and_nested_lists() {
    let text = "Creator \"x\"\ngraph\n[ # note ]\n edge [ source 2 target 1 graphics [ source 9 ] ]\n\
        node [ id 1 label \"Ren&eacute;e &amp; &#1071;\" graphics [ label \"x\" ] ] node[id 2 label \"R&D]\"]\n\
        directed 1 ]";
    read(text).gives(r#"+ R&D] "Renée & Я""#).is_directed(true);
    read("graph [ node [ id 1 ]\nedge [ source 1 target 2 ] ]").fails_with(&["input:2:", "\"2\""]);
    read("graph [ node [ id 1 ]\nnode [ id 1 ] ]").fails_with(&["input:2:", "line 1"]);
    read("graph [ node [ id 1 ]").fails_with(&["cut off"]);
    read("graph theory\ncreator god\n").gives("+ graph theory; + creator god");
}

#[test]
fn labels_are_the_first_attribute_that_tells_nodes_apart() {
    let text = r#"graph [ node [ id 1 label "x" name "a" code 7 ] node [ id 2 label "x" name "b" code 8 ]
        edge [ source 1 target 2 ] ]"#;
    let by = |attribute| read_with("input", text, &ReadOptions::new().labels(attribute));
    read(text).gives("+ a b");
    read(text.replace("name \"b\"", "")).gives("+ 1 2");
    by("id").gives("+ 1 2");
    by("code").gives("+ 7 8");
    by("label").fails_with(&["two nodes", "--labels"]);
    by("colour").fails_with(&["has no colour"]);
}

#[test]
fn graphml_with_mixed_edges_and_nested_graphs() {
    let body = r#"<key id="k" for="node" attr.name="Label"/><graph edgedefault="undirected">
        <edge source="a" target="a::b" directed="true"/><edge source="c" target="a"/>
        <node id="a"><graph edgedefault="undirected"><node id="a::b"><data key="k"><![CDATA[<b>]]></data></node></graph>
        <data key="k">A&amp;&#x42;</data></node>
        <node id="c"><data key="g"><y:Shape><y:NodeLabel>C</y:NodeLabel><node/></y:Shape></data></node></graph>"#;
    graphml(body).gives("+ A&B <b>; + C A&B; + A&B C").is_directed(true);
    graphml("<graph><hyperedge/></graph>").fails_with(&["input:2:", "hyperedges"]);
    graphml("<graph/><graph/>").fails_with(&["second graph"]);
    graphml("<graph><edge source=\"a\"/></graph>").fails_with(&["target"]);
    graphml("<graph><node id=\"a\"></graph>").fails_with(&["well-formed"]);
    read("<graphml><graph><node id=\"a\"/>").fails_with(&["cut off"]);
    read(b"<?xml version='1.0' encoding='windows-1251'?><graphml><graph><node id='\xdf'/></graph></graphml>").gives("+ Я");
}

#[test]
fn xml_entities_are_refused() {
    let body = "<graphml><graph><node id=\"&x;\"/></graph></graphml>";
    read(format!("<!DOCTYPE g [<!ENTITY x \"y\">]>{body}")).fails_with(&["entity"]);
    read(body).fails_with(&["entity"]);
    graphml("<graph><desc>&x;</desc></graph>").fails_with(&["entity"]);
    read("<!DOCTYPE graphml SYSTEM \"graphml.dtd\"><graphml><graph/></graphml>").gives("");
}

#[test]
fn an_edge_without_a_type_is_undirected_beside_directed_ones() {
    gexf("", r#"<edge source="a" target="b" type="directed"/><edge source="b" target="c"/>"#)
        .gives("+ a b; + b c; + c b")
        .is_directed(true);
}

#[test]
fn gexf_spells_replay_in_the_order_of_time() {
    let nodes = r#"<node id="a"/><node id="b"/>"#;
    let edges = r#"<edge source="a" target="b"><spells><spell start="7"/><spell start="1" end="2"/></spells>
        <attvalues><attvalue for="0" value="1" start="0" end="9"/></attvalues></edge>
        <edge source="b" target="a" start="2" end="4"/>"#;
    gexf(nodes, edges).gives("+ a; + b; + a b 1; - a b 4; + a b 7");
    gexf(nodes, r#"<edge source="a" target="b" timestamps="&lt;[3.0, 5.0]&gt;"/>"#)
        .gives("+ a; + b; + a b 3; - a b 3; + a b 5; - a b 5");
    gexf(nodes, r#"<edge source="a" target="b" start="2" end="1"/>"#)
        .fails_with(&["before its start"]);
}

#[test]
fn a_gexf_edge_lives_only_while_its_nodes_do() {
    let nodes = r#"<node id="a"/><node id="b" intervals="[1, 2]; [5, Infinity]"/>"#;
    gexf(nodes, r#"<edge source="a" target="b"/>"#)
        .gives("+ a; + b; + a b 1; - a b 2; - b; + b; + a b 5");
}

#[test]
fn node_link_json_of_networkx_and_d3() {
    let networkx = r#"{"directed": true, "multigraph": false, "graph": {"a": [1, "]"]},
        "nodes": [{"id": 1, "x": NaN}, {"id": [0, 1]}, {"id": "z\""}], "links": [{"source": 1, "target": [0,1]}]}"#;
    read(networkx).gives(r#"+ "z"""; + 1 [0,1]"#).is_directed(true);
    read(r#"{"links":[{"source":1,"target":0}],"nodes":[{"name":"a"},{"name":"b"}]}"#)
        .gives("+ b a");
    read(r#"{"nodes":[{"id":1}],"edges":[{"source":1,"target":2}]}"#).fails_with(&["no node has"]);
    read(r#"{"nodes":[{"id":1}],"adjacency":[[]]}"#).fails_with(&["node_link_data"]);
    read("{\n\"nodes\":[{\"id\":1}],\n\"edges\":[{\"source\":1,}]}").fails_with(&["input:3:"]);
}

#[test]
fn nesting_may_reach_its_limit_and_no_further() {
    let nest = |open: &str, close: &str, levels: usize| open.repeat(levels) + &close.repeat(levels);
    let documents = |levels: usize| {
        [
            format!("<graphml><graph/>{}</graphml>", nest("<a>", "</a>", levels - 1)),
            format!("graph [ {} ]", nest("a [ ", "]", levels - 1)),
            format!(r#"{{"edges":[],"graph":{}}}"#, nest("[", "]", levels - 1)),
            format!(r#"{{"source":1,"target":2,"x":{}}}"#, nest("[", "]", levels - 1)),
        ]
    };
    for text in documents(256) {
        assert_eq!(read(text).error, None);
    }
    for text in documents(257).into_iter().chain(documents(100_000)) {
        read(text).fails_with(&["256 levels"]);
    }
}

#[test]
fn a_gexf_bound_is_included_unless_it_is_open() {
    let edge =
        |life: &str| format!(r#"<gexf><graph><edge source="x" target="y" {life}/></graph></gexf>"#);
    for (life, present, absent) in [
        (r#"timestamps="&lt;[3, 5]&gt;""#, "5", "4"),
        (r#"start="2024-03-01" end="2024-03-05""#, "2024-03-05", "2024-03-06"),
        (r#"start="3" endopen="5""#, "3", "5"),
        (r#"startopen="3" end="5""#, "5", "3"),
        (r#"intervals="&lt;[1, 3); [3, 4); (5, 6]&gt;""#, "3", "5"),
        (r#"end="5""#, "2", "6"),
    ] {
        let [present, absent] = [present, absent].map(|time| format!("--at-time {time}"));
        check(&[(&edge(life), &present, "edges=1"), (&edge(life), &absent, "edges=0")]);
    }
}

#[test]
fn json_of_gephi_d3_and_cytoscape() {
    let gephi = r#"{"options":{"type":"mixed"},"nodes":[{"key":"7","attributes":{"label":"x"}},{"key":"8","attributes":{"label":"y"}}],
        "edges":[{"key":"0","source":"7","target":"8"},{"source":"8","target":"7","undirected":true}]}"#;
    read(gephi).gives("+ x y; + y x; + x y").is_directed(true);
    for text in [
        r#"{"options":{"type":"undirected"},"nodes":[{"key":"x"},{"key":"y"}],"edges":[{"source":"y","target":"x"}]}"#,
        r#"{"nodes":[{"name":"x"},{"name":"y"}],"links":[{"source":"y","target":"x"}]}"#,
        r#"{"nodes":[{"id":"x"},{"id":"y"}],"links":[{"source":1,"target":0}]}"#,
        r#"{"elements":{"edges":[{"data":{"source":"y","target":"x"}}],"nodes":[{"data":{"id":"x"}},{"data":{"id":"y"}}]}}"#,
        r#"{"elements":[{"data":{"id":"x"}},{"data":{"id":"y"}},{"data":{"id":"e","source":"y","target":"x"}}]}"#,
    ] {
        read(text).gives("+ y x");
    }
    read(r#"{"nodes":[{"name":"1"},{"name":"0"},{"name":"2"}],"links":[{"source":"1","target":"2"}]}"#).gives("+ 0; + 1 2");
}

#[test]
fn gml_of_gephi_and_cytoscape() {
    read("graph\n[\n Creator \"Gephi\"\n node\n [\n id Eva Li\n ]\n node\n [\n id 07\n ]\n edge\n [\n source Eva Li\n target 07\n ]\n]")
        .gives(r#"+ "Eva Li" 07"#);
    read(r#"graph [ node [ id 01 ] node [ id 2 ] edge [ source 1 target 02 directed "Y" ] ]"#)
        .gives("+ 1 2")
        .is_directed(true);
    read(r#"graph [ node [ id 1 label "&copy;&Agrave;&yuml;" ] ]"#).gives("+ ©Àÿ");
}

#[test]
fn graphml_takes_defaults_and_the_first_of_yeds_labels() {
    let labels = "<y:NodeLabel/><y:NodeLabel>Eva</y:NodeLabel><y:NodeLabel>boss</y:NodeLabel>";
    graphml(&format!(r#"<graph><node id="n"><data key="g"><y:ShapeNode>{labels}</y:ShapeNode></data></node></graph>"#)).gives("+ Eva");
    graphml(
        r#"<key id="k" for="node" attr.name="name"><default>x</default></key>
        <graph><node id="1"/><node id="2"><data key="k">y</data></node></graph>"#,
    )
    .gives("+ x; + y");
}

#[test]
fn a_pajek_project_gives_one_of_its_networks() {
    read("*Vector size\n*Vertices 2\n0.5\n1\n*Network n\n*Vertices 2\n*Edges\n2 1\n")
        .gives("+ 2 1");
    read("Who knows whom\n*Vertices 2\n*Edges\n2 1\n").gives("+ 2 1");
    let two = "*Network old ties\n*Vertices 2\n*Edges\n1 2\n*Partition p\n*Vertices 2\n1\n2\n*Network new\n*Vertices 3\n*Arcs\n3 1\n";
    read(two).fails_with(&["--part 'old ties', or --part new"]);
    read_with("input", two, &ReadOptions::new().part("2")).gives("+ 2; + 3 1").is_directed(true);
    read_with("input", two, &ReadOptions::new().part("old ties")).gives("+ 1 2").is_directed(false);
}
