//! Formats that describe a whole graph, and are read to their end before the first update.

mod dialect;
mod gexf;
mod gml;
mod graphml;
mod naming;
mod node_link;
mod pajek;
mod spells;
mod xml;

use self::naming::Names;
use self::spells::Spells;
use super::context::Context;
use super::input::{Lines, Stream};
use super::options::{Format, Purpose};
use super::problem::Parsed;
use super::sink::Sink;
use crate::model::error::{Error, Result};
use crate::model::labels::{Labels, MAX_LABEL_BYTES, NodeId};
use crate::model::update::Update;

pub(super) fn read(format: Format, lines: &mut Lines, context: &mut Context) -> Result<Document> {
    let mut document = Document::new(context);
    match format {
        Format::Pajek => pajek::read(lines, &mut document, context)?,
        Format::Gml => gml::read(&mut Stream::new(lines), &mut document)?,
        Format::NodeLink => node_link::read(&mut Stream::new(lines), &mut document)?,
        _ => xml::read(&mut Stream::new(lines), &mut document, context)?,
    }
    // NetworkX reads and writes XML whose edges bring their own nodes.
    document.check_nodes(matches!(format, Format::Graphml | Format::Gexf), context)?;
    document.labels =
        document.names.choose(&document.ids, &document.nodes, &document.edges, context)?;
    let has_kind = |kind| document.edges.iter().any(|edge| edge.directed == Some(kind));
    let (has_arcs, has_edges) = (has_kind(true), has_kind(false));
    context.declared =
        if has_arcs { Some(true) } else { document.directed.or(has_edges.then_some(false)) };
    // Beside edges that say they are directed, the others have the formats' default.
    document.directed = document.directed.or(has_arcs.then_some(false));
    if let (Some(attribute), Some(edge)) = (&document.edge_attribute, document.edges.first()) {
        let ends = edge.ends.map(|end| document.label(end));
        context.note_ignored(format_args!("the edges' {attribute}"), ends);
    }
    Ok(document)
}

struct Node {
    /// Where it is declared, or else first mentioned.
    line: u64,
    is_declared: bool,
}

struct Edge {
    ends: [NodeId; 2],
    /// `None` leaves it to the graph's default.
    directed: Option<bool>,
    line: u64,
}

/// A graph whose nodes still go by their ids.
pub(super) struct Document {
    ids: Labels,
    nodes: Vec<Node>,
    edges: Vec<Edge>,
    /// What the graph declares for its edges.
    directed: Option<bool>,
    names: Names,
    /// One for each node, or none if the ids are the labels.
    labels: Vec<String>,
    spells: Spells,
    /// Something that edges carry and that is dropped, a weight if there is one.
    edge_attribute: Option<String>,
}

impl Document {
    fn new(context: &Context) -> Self {
        Self {
            ids: Labels::default(),
            nodes: Vec::new(),
            edges: Vec::new(),
            directed: None,
            names: Names::new(context.options.labels.as_deref()),
            labels: Vec::new(),
            spells: Spells::default(),
            edge_attribute: None,
        }
    }

    fn mention(&mut self, id: &str, line: u64) -> Parsed<NodeId> {
        let id = id.trim_matches(' ');
        if id.is_empty() {
            return Err("expected the id of a node, but it is missing or empty".into());
        }
        if id.len() > MAX_LABEL_BYTES {
            return Err(format!("an id has {} bytes, over the limit of 4 KiB", id.len()).into());
        }
        let node = self.ids.intern(id);
        if node as usize == self.nodes.len() {
            self.nodes.push(Node { line, is_declared: false });
        }
        Ok(node)
    }

    fn add_node(&mut self, id: &str, line: u64) -> Parsed<NodeId> {
        let node = self.mention(id, line)?;
        let earlier =
            std::mem::replace(&mut self.nodes[node as usize], Node { line, is_declared: true });
        if earlier.is_declared {
            return Err(
                format!("the node {id:?} was declared before, on line {}", earlier.line).into()
            );
        }
        Ok(node)
    }

    fn add_edge(&mut self, ids: [&str; 2], directed: Option<bool>, line: u64) -> Parsed {
        if ids.contains(&"") {
            return Err("expected an edge with both a source and a target".into());
        }
        let ends = [self.mention(ids[0], line)?, self.mention(ids[1], line)?];
        self.edges.push(Edge { ends, directed, line });
        Ok(())
    }

    fn drop_edge_attribute(&mut self, name: &str) {
        let is_bookkeeping = ["id", "key", "graphics", "networkx_key"].contains(&name);
        if !is_bookkeeping && (self.edge_attribute.is_none() || name.eq_ignore_ascii_case("weight"))
        {
            self.edge_attribute = Some(format!("{name:?}"));
        }
    }

    /// An edge to an undeclared node is a slip, unless no node is declared at all.
    fn check_nodes(&self, is_lenient: bool, context: &Context) -> Result<()> {
        let Some(stray) = self.nodes.iter().position(|node| !node.is_declared) else {
            return Ok(());
        };
        let (id, line) = (self.ids.name(stray as NodeId), self.nodes[stray].line);
        if !self.nodes.iter().any(|node| node.is_declared) {
            Ok(())
        } else if is_lenient {
            context.note(format_args!(
                "edges add nodes that are not declared, first {id:?} on line {line}"
            ));
            Ok(())
        } else {
            let problem = format!("an edge ends at {id:?}, but no node has that id");
            Err(Error::bad_line(&context.name, line, "", problem))
        }
    }

    fn label(&self, node: NodeId) -> &str {
        self.labels.get(node as usize).map_or_else(|| self.ids.name(node), String::as_str)
    }

    fn leads_both_ways(&self, edge: &Edge, context: &mut Context) -> bool {
        edge.directed.or(self.directed) == Some(false) && context.doubles_undirected()
    }

    /// Gives the isolated nodes and then the edges, or for a log with spells their changes.
    pub(super) fn emit(&self, context: &mut Context, sink: &mut Sink<'_>) {
        if context.options.purpose != Purpose::Graph && !self.spells.is_empty() {
            return spells::replay(self, context, sink);
        }
        let mut has_edge = vec![false; self.nodes.len()];
        self.edges.iter().flat_map(|edge| edge.ends).for_each(|end| has_edge[end as usize] = true);
        for (id, node) in (0..).zip(&self.nodes).filter(|&(id, _)| !has_edge[id as usize]) {
            sink.line = node.line;
            sink.push(Update::add_node(self.label(id)));
        }
        for edge in &self.edges {
            let [u, v] = edge.ends.map(|end| self.label(end));
            context.checkpoint();
            sink.line = edge.line;
            sink.push_edge(Update::insert(u, v), self.leads_both_ways(edge, context));
        }
    }
}
