//! METIS: a line `n m [fmt [ncon]]`, then the neighbours of node i on the i-th line.

use std::cmp::Ordering;
use std::hash::BuildHasher;
use std::num::Wrapping;

use super::context::Context;
use super::fields::{is_digits, trim};
use super::input::{Fetch, Lines, MAX_LINE_BYTES};
use super::numbered::{check_count, count, node, node_count};
use super::parser::LineParser;
use super::problem::{Parsed, Problem, or_other_format};
use super::scan::small_number;
use super::sink::Sink;
use crate::model::decimal::Decimal;
use crate::model::diagnostic::{message, setting};
use crate::model::update::Update;

#[derive(Clone, Copy)]
struct Header {
    nodes: u32,
    edges: u64,
    /// How many numbers precede a node's neighbours: its size and its weights.
    leading: usize,
    has_edge_weights: bool,
}

impl Header {
    fn parse(line: &str) -> Parsed<Self> {
        let mut words = trim(line).split_ascii_whitespace();
        let (nodes, edges) = (node_count(words.next())?, count(words.next(), "edges")?);
        let code = words.next().unwrap_or("0");
        let weights = words.next().map_or(Ok(1), str::parse::<u16>);
        let (Ok(code @ 0..8), Ok(weights), None) =
            (u8::from_str_radix(code, 2), weights, words.next())
        else {
            return Err(Problem::Fatal(or_other_format(
                "expected the METIS header `NODES EDGES [FMT [NCON]]`",
            )));
        };
        let leading = usize::from(code & 4 != 0)
            + if code & 2 != 0 { usize::from(weights.max(1)) } else { 0 };
        Ok(Self { nodes, edges, leading, has_edge_weights: code & 1 != 0 })
    }
}

/// Whether the lines ahead are a METIS graph that could not pass for an edge list.
pub(super) fn is_evident(lines: &mut Lines) -> bool {
    const EVEN_LINES: u64 = 64;
    let mut at = 0;
    let Some(Ok(header)) = lines.peek(&mut at, Fetch::Wait).map(Header::parse) else {
        return false;
    };
    let (mut rows, mut numbers, mut is_ragged) = (0, 0, false);
    let mut first_width = None;
    while let Some(line) = lines.peek(&mut at, Fetch::Wait) {
        if line.starts_with('%') || rows >= u64::from(header.nodes) && trim(line).is_empty() {
            continue;
        }
        let width = line.split_ascii_whitespace().count();
        is_ragged |= width != *first_width.get_or_insert(width) || width > 3;
        rows += 1;
        numbers += width.saturating_sub(header.leading) as u64;
        let is_numbers = line.split_ascii_whitespace().all(is_digits);
        if !is_numbers || rows > u64::from(header.nodes) || rows == EVEN_LINES && !is_ragged {
            return false;
        }
    }
    let per_edge = if header.has_edge_weights { 4 } else { 2 };
    is_ragged
        && rows == u64::from(header.nodes)
        && Some(numbers) == header.edges.checked_mul(per_edge)
}

#[derive(Default)]
pub(super) struct Metis {
    header: Option<Header>,
    /// The 10th DIMACS challenge marks multigraphs by the code 100, and counts their entries.
    is_multigraph: bool,
    /// The last node whose line was read.
    node: u32,
    neighbours: Vec<u32>,
    /// One for each neighbour, if weights are read.
    weights: Vec<Decimal>,
    entries: u64,
    loops: u64,
    /// A hash of each edge, added at one end and subtracted at the other.
    balance: Wrapping<u64>,
    /// The same with the weights.
    weight_balance: Wrapping<u64>,
}

impl Metis {
    pub(super) fn open(lines: &mut Lines, context: &Context) -> Self {
        let mut at = 0;
        let first = lines.peek(&mut at, context.look_ahead()).unwrap_or_default();
        let declared = match trim(first).split_ascii_whitespace().take(4).collect::<Vec<_>>()[..] {
            [_, entries, "100"] => entries.parse::<usize>().ok(),
            _ => None,
        };
        // With METIS's own meaning, sizes of nodes, there would be over twice as many numbers.
        let mut numbers = 0;
        while Some(numbers) <= declared
            && let Some(line) = lines.peek(&mut at, context.look_ahead())
        {
            numbers +=
                if line.starts_with('%') { 0 } else { line.split_ascii_whitespace().count() };
        }
        Self { is_multigraph: Some(numbers) == declared && lines.ends_at(at), ..Self::default() }
    }

    fn read_neighbours(
        &mut self,
        line: &str,
        header: Header,
        context: &mut Context,
        number: u64,
    ) -> Parsed {
        self.neighbours.clear();
        self.weights.clear();
        let mut own = itoa::Buffer::new();
        let (own, mut words) =
            (own.format(self.node), line.split_ascii_whitespace().skip(header.leading));
        while let Some(word) = words.next() {
            self.neighbours.push(node(Some(word), header.nodes).map_err(|problem| {
                or_other_format(message!(problem.into_message(), ", read as METIS"))
            })?);
            let missing = "expected a weight after each neighbour, as the METIS header declares";
            let text = header.has_edge_weights.then(|| words.next().ok_or(missing)).transpose()?;
            self.weights.extend(context.weight_or_one("the weight", text, [own, word], number)?);
        }
        Ok(())
    }

    /// Reads a line of small numbers between spaces, and tells where the next starts.
    fn scan_neighbours(&mut self, bytes: &[u8], start: usize, nodes: u32) -> Option<usize> {
        self.neighbours.clear();
        let mut at = start;
        loop {
            let (end, next) = match small_number(bytes, at) {
                Some((0, ..)) => return None,
                Some((neighbour, end, next)) if neighbour <= nodes => {
                    self.neighbours.push(neighbour);
                    (end, next)
                }
                _ => (*bytes.get(at)?, at + 1),
            };
            match end {
                b' ' => at = next,
                b'\n' if next - start <= MAX_LINE_BYTES => return Some(next),
                _ => return None,
            }
        }
    }

    /// Gives each edge at its lower end.
    fn push_neighbours(&mut self, context: &mut Context, sink: &mut Sink<'_>) {
        let (node, both_ways) = (self.node, context.doubles_undirected());
        if self.neighbours.is_empty() {
            sink.push(Update::add_node(itoa::Buffer::new().format(node)));
        }
        for (at, &neighbour) in self.neighbours.iter().enumerate() {
            match node.cmp(&neighbour) {
                Ordering::Less => self.balance += edge_hash(node, neighbour),
                Ordering::Equal => self.loops += 1,
                Ordering::Greater => self.balance -= edge_hash(neighbour, node),
            }
            if let Some(&weight) = self.weights.get(at) {
                self.weight_balance += push_weighted([node, neighbour], weight, both_ways, sink);
            } else if node <= neighbour {
                sink.push_numbers([node, neighbour], both_ways);
            }
        }
        self.entries += self.neighbours.len() as u64;
    }
}

/// Pushes an edge at its lower end, and gives a hash that cancels the one at its other end.
#[inline(never)]
fn push_weighted(
    [u, v]: [u32; 2],
    weight: Decimal,
    both_ways: bool,
    sink: &mut Sink<'_>,
) -> Wrapping<u64> {
    if u <= v {
        let (mut source, mut target) = (itoa::Buffer::new(), itoa::Buffer::new());
        sink.push_edge(
            Update::insert(source.format(u), target.format(v)).with_weight(weight),
            both_ways,
        );
    }
    let hash =
        Wrapping(foldhash::quality::FixedState::default().hash_one((u.min(v), u.max(v), weight)));
    hash * Wrapping(u.cmp(&v) as i64 as u64)
}

#[inline]
fn edge_hash(low: u32, high: u32) -> Wrapping<u64> {
    let pair = (u64::from(low) << 32 | u64::from(high)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    Wrapping((pair ^ pair >> 29).wrapping_mul(pair | 1))
}

impl LineParser for Metis {
    fn line(&mut self, line: &str, context: &mut Context, sink: &mut Sink<'_>) -> Parsed {
        if context.is_comment(line, sink.line) {
            return Ok(());
        }
        let Some(header) = self.header else {
            let header = Header::parse(line)?;
            self.header =
                Some(if self.is_multigraph { Header { leading: 0, ..header } } else { header });
            context.declared = Some(false);
            context.check_weight_name()?;
            if !header.has_edge_weights {
                context.note_unit_weights();
            }
            return Ok(());
        };
        if self.node == header.nodes {
            if trim(line).is_empty() {
                return Ok(());
            }
            let (nodes, remedy) = (header.nodes, setting("format").to("edges"));
            return Err(Problem::Fatal(message!(
                "the METIS header declares {nodes} nodes, but more lines follow; ",
                remedy,
                " reads an edge list"
            )));
        }
        self.node += 1;
        self.read_neighbours(trim(line), header, context, sink.line)?;
        self.push_neighbours(context, sink);
        Ok(())
    }

    fn plain_lines(&mut self, text: &str, context: &mut Context, sink: &mut Sink<'_>) -> usize {
        let is_plain = |header: &Header| header.leading == 0 && !header.has_edge_weights;
        let header = self
            .header
            .filter(is_plain)
            .filter(|_| !context.comments.are_unusual() && !context.options.weighted);
        let (nodes, mut at) = (header.map_or(0, |header| header.nodes), 0);
        while self.node < nodes
            && !sink.is_full()
            && let Some(next) = self.scan_neighbours(text.as_bytes(), at, nodes)
        {
            self.node += 1;
            self.push_neighbours(context, sink);
            sink.line += 1;
            at = next;
        }
        at
    }

    fn finish(&mut self, context: &mut Context, sink: &mut Sink<'_>) -> Parsed {
        let Some(header) = self.header else { return Ok(()) };
        // Editors drop a last empty line, which is an isolated node.
        if self.node + 1 == header.nodes && self.balance.0 == 0 {
            self.node += 1;
            sink.push(Update::add_node(&self.node.to_string()));
        }
        check_count(header.nodes.into(), self.node.into(), "node", context)?;
        if context.bad_lines.count() > 0 {
            return Ok(());
        }
        if self.balance.0 != 0 {
            return Err(or_other_format(
                "some edge is listed at only one of its ends, which METIS forbids",
            )
            .into());
        } else if self.weight_balance.0 != 0 {
            return Err(
                "some edge has different weights at its two ends, which METIS forbids".into()
            );
        }
        if self.is_multigraph {
            return Ok(());
        }
        // Writers differ in whether a self-loop counts as an edge, as half of one, or not at all.
        let plain = (self.entries - self.loops) / 2;
        check_count(header.edges, header.edges.clamp(plain, plain + self.loops), "edge", context)
    }
}
