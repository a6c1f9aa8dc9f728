//! DIMACS: `c` comments, a line `p KIND n m`, then arcs `a u v …` or edges `e u v …`.

use super::context::Context;
use super::fields::{is_digits, trim};
use super::input::{Fetch, Lines};
use super::numbered::{Ends, check_count, count, node_count};
use super::parser::LineParser;
use super::problem::{Parsed, Problem};
use super::sink::Sink;
use crate::model::update::Update;

/// Whether the lines ahead are `c` comments and then a problem line.
pub(super) fn is_evident(lines: &mut Lines, fetch: Fetch) -> bool {
    const MOST_COMMENTS: usize = 1000;
    let mut at = 0;
    for _ in 0..MOST_COMMENTS {
        let Some(line) = lines.peek(&mut at, fetch) else { break };
        match trim(line).split_ascii_whitespace().take(5).collect::<Vec<_>>()[..] {
            [] | ["c", ..] => {}
            ["p", kind, n, m] => return !is_digits(kind) && is_digits(n) && is_digits(m),
            _ => break,
        }
    }
    false
}

#[derive(Default)]
pub(super) struct Dimacs {
    ends: Option<Ends>,
    declared_edges: u64,
    edges: u64,
}

impl LineParser for Dimacs {
    fn line(&mut self, line: &str, context: &mut Context, sink: &mut Sink<'_>) -> Parsed {
        let mut words = trim(line).split_ascii_whitespace().peekable();
        if context.passes_over(line, sink.line) {
            return Ok(());
        }
        // The PACE challenges write edges without a letter.
        let kind = words.next_if(|word| !is_digits(word)).unwrap_or("e");
        let ends = match (kind, &mut self.ends) {
            // Values of nodes, geometry, and a solution appended to its problem.
            ("c", _) | ("n" | "v" | "d" | "x" | "s" | "b" | "l", Some(_)) => return Ok(()),
            ("p", None) => {
                let has_arcs = matches!(words.next(), Some("sp" | "max" | "min" | "asn"));
                let nodes = node_count(words.next())?;
                self.declared_edges = count(words.next(), "edges")?;
                self.ends = Some(Ends::new(nodes, nodes));
                context.declared = Some(has_arcs);
                return Ok(());
            }
            (_, None) => {
                return Err(Problem::Fatal("expected the line `p KIND NODES EDGES` first".into()));
            }
            ("a" | "e", Some(ends)) => ends,
            _ => return Err("expected a line that starts with a, e, n or c".into()),
        };
        let edge = ends.read(&mut words)?;
        if self.edges == 0 {
            context.declared = Some(kind == "a");
        } else if kind == "a"
            && context.options.directed.is_none()
            && context.declared == Some(false)
        {
            return Err("an arc follows undirected edges; --directed reads a mixed graph".into());
        }
        self.edges += 1;
        let [u, v] = ends.mention(edge);
        if words.next().is_some() {
            context.note_ignored("the weight", [u, v]);
        }
        sink.push_edge(Update::insert(u, v), kind == "e" && context.doubles_undirected());
        Ok(())
    }

    fn finish(&mut self, context: &mut Context, sink: &mut Sink<'_>) -> Parsed {
        let ends = self
            .ends
            .as_mut()
            .ok_or("expected the line `p KIND NODES EDGES`, but the file ends")?;
        check_count(self.declared_edges, self.edges, "edge", context)?;
        ends.add_isolated(sink)
    }
}
