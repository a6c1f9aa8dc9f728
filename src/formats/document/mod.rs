//! Formats that describe a whole graph, and are read to their end before the first update.

mod attributes;
mod dialect;
mod gexf;
mod gml;
mod graphml;
mod matrix;
mod naming;
mod node_link;
mod pajek;
mod spells;
mod xml;

pub(super) use matrix::{Margins, MatrixShape, entry, name_key, read_matrix};

use self::attributes::Attributes;
use self::naming::Names;
use self::spells::Spells;
use super::context::{Context, Topic};
use super::input::{Fetch, Lines, Stream, not_text};
use super::options::{Format, Purpose, ReadOptions};
use super::problem::{MID_LINE, Parsed};
use super::sink::Sink;
use crate::model::decimal::Decimal;
use crate::model::diagnostic::{Kind, Place, message};
use crate::model::error::{Error, Result};
use crate::model::labels::{Labels, MAX_LABEL_BYTES, NodeId};
use crate::model::update::Update;

pub(super) fn read(format: Format, lines: &mut Lines, context: &mut Context) -> Result<Document> {
    let mut document = Document::new(&context.options);
    match format {
        Format::Pajek => document = pajek::read(lines, context)?,
        Format::Gml => gml::read(&mut Stream::new(lines), &mut document)?,
        Format::NodeLink => node_link::read(&mut Stream::new(lines), &mut document)?,
        _ => xml::read(&mut Stream::new(lines), &mut document, context)?,
    }
    // NetworkX reads and writes XML whose edges bring their own nodes.
    document.check_nodes(matches!(format, Format::Graphml | Format::Gexf), context)?;
    document.labels =
        document.names.choose(&document.ids, &document.nodes, &document.edges, context)?;
    // Nodes are declared here, so none of them is an empty cell or a row of totals.
    [Topic::MissingWord, Topic::Total].into_iter().for_each(|topic| context.waive(topic));
    document.conclude(context)
}

/// Hands each line that is neither blank nor a comment to `take`, with its number. Gives the
/// number of the last line.
fn each_line(
    lines: &mut Lines,
    context: &mut Context,
    mut take: impl FnMut(&str, u64, &mut Context) -> Parsed,
) -> Result<u64> {
    while let Some(len) = lines.measure(0, Fetch::Wait) {
        let (line, number) = (&lines.buffered()[..len], lines.number());
        let outcome = if lines.is_damaged(line) {
            Err(not_text())
        } else if context.passes_over(line, number) {
            Ok(())
        } else {
            take(line, number, context)
        };
        match outcome {
            Ok(()) => {}
            Err(problem) if problem.is_fatal() => return Err(lines.error(problem)),
            Err(problem) => context.bad_lines.reject(|| lines.error(problem))?,
        }
        lines.consume(len + 1, 1);
    }
    lines.pause()?;
    if !lines.buffered().is_empty() {
        return Err(lines.error(MID_LINE));
    }
    Ok((lines.number() - 1).max(1))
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
    attributes: Attributes,
    /// One for each edge if weights are read, and `None` for a bad one that is skipped.
    weights: Vec<Option<Decimal>>,
}

impl Document {
    pub(super) fn new(options: &ReadOptions) -> Self {
        Self {
            ids: Labels::default(),
            nodes: Vec::new(),
            edges: Vec::new(),
            directed: None,
            names: Names::new(options.labels.as_deref()),
            labels: Vec::new(),
            spells: Spells::default(),
            attributes: Attributes::new(options),
            weights: Vec::new(),
        }
    }

    /// Settles the direction and the weights, once all is read.
    fn conclude(mut self, context: &mut Context) -> Result<Self> {
        let has_kind = |kind| self.edges.iter().any(|edge| edge.directed == Some(kind));
        let (has_arcs, has_edges) = (has_kind(true), has_kind(false));
        context.declared =
            if has_arcs { Some(true) } else { self.directed.or(has_edges.then_some(false)) };
        // Beside edges that say they are directed, the others have the formats' default.
        self.directed = self.directed.or(has_arcs.then_some(false));
        self.weights = self.attributes.weights(&self, context)?;
        self.attributes = Attributes::new(&context.options);
        Ok(self)
    }

    fn mention(&mut self, id: &str, line: u64) -> Parsed<NodeId> {
        let is_padded = matches!(id.as_bytes(), [b' ', ..] | [.., b' ']);
        let id = if is_padded { id.trim_matches(' ') } else { id };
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

    /// An edge to an undeclared node is a slip, unless no node is declared at all.
    fn check_nodes(&mut self, is_lenient: bool, context: &Context) -> Result<()> {
        let Some(stray) = self.nodes.iter().position(|node| !node.is_declared) else {
            return Ok(());
        };
        let (id, line) = (self.ids.name(stray as NodeId), self.nodes[stray].line);
        let declares_some = self.nodes.iter().any(|node| node.is_declared);
        if declares_some && !is_lenient {
            let problem = format!("an edge ends at {id:?}, but no node has that id");
            return Err(Error::bad_line(&context.name, line, "", problem));
        } else if declares_some {
            let text = message!(
                "edges add nodes that are not declared, first {id:?} on ",
                Place::line_alone(line)
            );
            context.note(Kind::Guess, text);
        }
        self.nodes.iter_mut().for_each(|node| node.is_declared = true);
        Ok(())
    }

    fn label(&self, node: NodeId) -> &str {
        self.labels.get(node as usize).map_or_else(|| self.ids.name(node), String::as_str)
    }

    /// The insertion of the edge at a place, unless its weight was bad.
    fn insertion(&self, place: usize, [u, v]: [NodeId; 2]) -> Option<Update<'_>> {
        let update = Update::insert(self.label(u), self.label(v));
        self.weights.get(place).map_or(Some(update), |weight| Some(update.with_weight((*weight)?)))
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
        for (place, edge) in self.edges.iter().enumerate() {
            context.checkpoint();
            sink.line = edge.line;
            if let Some(update) = self.insertion(place, edge.ends) {
                sink.push_edge(update, self.leads_both_ways(edge, context));
            }
        }
    }
}
