//! Nodes that a format numbers from 1, after declaring how many there are.

use super::context::{Context, Topic};
use super::problem::{Parsed, Problem, counted, or_other_format};
use super::scan::small_pair;
use super::sink::Sink;
use crate::model::diagnostic::message;
use crate::model::labels::MAX_NODES;
use crate::model::update::Update;

/// A header may declare this many nodes beyond `NODES_PER_MENTION` for each one mentioned.
const FREE_NODES: u64 = 1_000_000;
const NODES_PER_MENTION: u64 = 10;

/// Reads a count in a header.
pub(super) fn count(word: Option<&str>, what: &str) -> Parsed<u64> {
    let word = word.unwrap_or_default();
    let is_number = super::fields::is_digits(word);
    is_number.then(|| word.parse().unwrap_or(u64::MAX)).ok_or_else(|| {
        Problem::Fatal(or_other_format(format!(
            "expected the number of {what}, but found {word:?}"
        )))
    })
}

/// Reads the number of nodes in a header.
pub(super) fn node_count(word: Option<&str>) -> Parsed<u32> {
    let nodes = count(word, "nodes")?;
    if nodes > MAX_NODES as u64 {
        return Err(Problem::Fatal(message!(
            "the header declares more nodes than the limit of {MAX_NODES}"
        )));
    }
    Ok(nodes as u32)
}

/// Reads the number of one of `nodes` nodes.
#[inline]
pub(super) fn node(word: Option<&str>, nodes: u32) -> Parsed<u32> {
    let word = word.unwrap_or_default();
    let number = word.parse().ok().filter(|number| (1..=nodes).contains(number));
    number.ok_or_else(|| format!("expected a node from 1 to {nodes}, but found {word:?}").into())
}

/// Refuses a number of nodes that the content does not bear out, before memory goes into them.
pub(super) fn check_declared(nodes: u32, mentions: usize) -> Parsed {
    let limit = FREE_NODES + NODES_PER_MENTION * mentions as u64;
    if u64::from(nodes) > limit {
        return Err(Problem::Fatal(message!(
            "the header declares {nodes} nodes, over the limit of {limit} for so few edges; \
             correct the header, or save the graph as an edge list"
        )));
    }
    Ok(())
}

/// Refuses content that has another number of `what` than its header declares.
pub(super) fn check_count(declared: u64, found: u64, what: &str, context: &Context) -> Parsed {
    if declared.abs_diff(found) <= context.bad_lines.count() {
        return Ok(());
    }
    Err(Problem::Fatal(format!(
        "the header declares {}, but there are {found}; the file is cut off, or its header is wrong",
        counted(declared, what)
    ).into()))
}

/// The edge of a line `u v` or `u v value` at `start`, and the start of the next line. `None` if
/// the value needs a note or a warning.
#[inline(always)]
pub(super) fn plain_edge(text: &str, start: usize, context: &Context) -> Option<([u32; 2], usize)> {
    let (edge, end, next) = small_pair(text.as_bytes(), start, *b" \t")?;
    if end == b'\n' {
        return Some((edge, next));
    }
    let rest = text.get(next..)?;
    let len = rest.bytes().position(|byte| byte == b'\n')?;
    let is_dropped = matches!(end, b' ' | b'\t')
        && context.has_told(Topic::IgnoredValues)
        && rest[..len].parse().is_ok_and(f64::is_normal);
    is_dropped.then_some((edge, next + len + 1))
}

/// One set of numbered nodes, which remembers those that edges have mentioned.
struct Numbered {
    count: u32,
    /// Tells the two sides of a bipartite graph apart.
    prefix: &'static str,
    mentions: Vec<u32>,
    label: String,
}

impl Numbered {
    fn new(count: u32, prefix: &'static str) -> Self {
        Self { count, prefix, mentions: Vec::new(), label: String::new() }
    }

    /// The label of a node, which then counts as not isolated.
    #[inline]
    fn mention(&mut self, node: u32) -> &str {
        self.mentions.push(node);
        self.label(node)
    }

    #[inline]
    fn label(&mut self, node: u32) -> &str {
        self.label.clear();
        self.label.push_str(self.prefix);
        self.label.push_str(itoa::Buffer::new().format(node));
        &self.label
    }

    fn add_isolated(&mut self, sink: &mut Sink<'_>) -> Parsed {
        check_declared(self.count, self.mentions.len())?;
        let mut is_mentioned = vec![false; self.count as usize + 1];
        self.mentions.drain(..).for_each(|node| is_mentioned[node as usize] = true);
        for node in (1..=self.count).filter(|&node| !is_mentioned[node as usize]) {
            sink.push(Update::add_node(self.label(node)));
        }
        Ok(())
    }
}

/// The numbered nodes of a graph: one set, or the two sides of a bipartite graph.
pub(super) struct Ends {
    sources: Numbered,
    targets: Option<Numbered>,
    source: String,
}

impl Ends {
    pub(super) fn new(sources: u32, targets: u32) -> Self {
        let (sources, targets) = if sources == targets {
            (Numbered::new(sources, ""), None)
        } else {
            (Numbered::new(sources, "L"), Some(Numbered::new(targets, "R")))
        };
        Self { sources, targets, source: String::new() }
    }

    /// How many nodes can be a source, and how many a target.
    pub(super) fn counts(&self) -> [u32; 2] {
        [self.sources.count, self.targets.as_ref().unwrap_or(&self.sources).count]
    }

    /// Reads the next two words as the ends of an edge.
    #[inline]
    pub(super) fn read<'a>(&self, words: &mut impl Iterator<Item = &'a str>) -> Parsed<[u32; 2]> {
        let [sources, targets] = self.counts();
        Ok([node(words.next(), sources)?, node(words.next(), targets)?])
    }

    /// The labels of an edge's ends.
    #[inline]
    pub(super) fn mention(&mut self, [u, v]: [u32; 2]) -> [&str; 2] {
        self.source.clear();
        self.source.push_str(self.sources.mention(u));
        [&self.source, self.targets.as_mut().unwrap_or(&mut self.sources).mention(v)]
    }

    /// Pushes the edge between two numbers, unless they are not simply the labels of two nodes.
    #[inline]
    pub(super) fn push_plain(
        &mut self,
        edge: [u32; 2],
        both_ways: bool,
        sink: &mut Sink<'_>,
    ) -> bool {
        let is_plain =
            self.targets.is_none() && edge.iter().all(|end| (1..=self.sources.count).contains(end));
        if is_plain {
            self.sources.mentions.extend(edge);
            sink.push_numbers(edge, both_ways);
        }
        is_plain
    }

    pub(super) fn add_isolated(&mut self, sink: &mut Sink<'_>) -> Parsed {
        self.sources.add_isolated(sink)?;
        self.targets.as_mut().map_or(Ok(()), |targets| targets.add_isolated(sink))
    }
}
