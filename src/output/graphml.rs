//! Writes a graph as GraphML, for Gephi, Cytoscape, igraph and NetworkX.

use std::fmt::Write;
use std::path::Path;

use crate::model::error::{Error, Result};
use crate::model::graph::Graph;

const OPENING: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
  <key id="label" for="node" attr.name="label" attr.type="string"/>
"#;
const QUERY_KEY: &str = r#"  <key id="query" for="node" attr.name="query" attr.type="boolean"/>
"#;

/// Writes nodes and edges in label order. With `query`, an attribute tells that node from the rest.
pub(crate) fn write_graphml(path: &Path, graph: &Graph, query: Option<&str>) -> Result<()> {
    let graph = graph.in_label_order();
    let ids: Vec<_> = graph.nodes().map(escaped).collect::<Result<_>>()?;
    let mut text = [OPENING, query.map_or("", |_| QUERY_KEY)].concat();
    let direction = if graph.is_directed() { "directed" } else { "undirected" };
    // Writing to a string cannot fail.
    let _ = writeln!(text, r#"  <graph edgedefault="{direction}">"#);
    for (label, id) in graph.nodes().zip(&ids) {
        let _ = write!(text, r#"    <node id="{id}"><data key="label">{id}</data>"#);
        if let Some(query) = query {
            let _ = write!(text, r#"<data key="query">{}</data>"#, label == query);
        }
        text.push_str("</node>\n");
    }
    for (u, v) in graph.topology.edges() {
        let (source, target) = (&ids[u as usize], &ids[v as usize]);
        let _ = writeln!(text, r#"    <edge source="{source}" target="{target}"/>"#);
    }
    text.push_str("  </graph>\n</graphml>\n");
    std::fs::write(path, text)
        .map_err(|error| Error::io(format!("cannot write {}", path.display()), error))
}

fn escaped(label: &str) -> Result<String> {
    let mut text = String::with_capacity(label.len());
    for c in label.chars() {
        match c {
            // A reader would turn white space that is written as itself into a plain space.
            '&' | '<' | '>' | '"' | '\t' | '\n' | '\r' => text += &format!("&#{};", u32::from(c)),
            '\0'..' ' | '\u{fffe}' | '\u{ffff}' => {
                return Err(Error::Invalid(format!(
                    "XML cannot hold the character {c:?} of the label {label:?}; rename that node"
                )));
            }
            _ => text.push(c),
        }
    }
    Ok(text)
}
