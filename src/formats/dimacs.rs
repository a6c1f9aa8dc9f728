//! DIMACS: `c` comments, a line `p KIND n m`, then arcs `a u v …` or edges `e u v …`.

use super::columns::names::is_among;
use super::context::Context;
use super::fields::{is_digits, trim};
use super::input::{Fetch, Lines};
use super::numbered::{Ends, check_count, count, node_count, plain_edge};
use super::parser::LineParser;
use super::problem::{Parsed, Problem};
use super::sink::Sink;
use crate::model::diagnostic::{Kind, message, setting};
use crate::model::update::Update;

/// Problems in the same notation that are about formulas, sets or coordinates.
const NO_GRAPHS: &str = "cnf wcnf dnf sat satx sate satex hs sc aux";

/// The values of an arc in a problem of minimum cost flow, each with its names.
const FLOW_VALUES: [&str; 3] = ["low lower", "cap capacity", "cost"];

/// Whether the lines ahead are `c` comments and then a problem line.
pub(super) fn is_evident(lines: &mut Lines, fetch: Fetch) -> bool {
    const MOST_COMMENTS: usize = 1000;
    let mut at = 0;
    for _ in 0..MOST_COMMENTS {
        let Some(line) = lines.peek(&mut at, fetch) else { break };
        match trim(line).split_whitespace().take(5).collect::<Vec<_>>()[..] {
            [] | ["c", ..] => {}
            ["p", kind, _, _, ..] if is_among(kind, NO_GRAPHS) => return true,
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
    /// How many values stand between the ends and the weight.
    weight_at: usize,
}

impl LineParser for Dimacs {
    fn line(&mut self, line: &str, context: &mut Context, sink: &mut Sink<'_>) -> Parsed {
        let mut words = trim(line).split_whitespace().peekable();
        if context.passes_over(line, sink.line) {
            return Ok(());
        }
        // The PACE challenges write edges without a letter.
        let kind = words.next_if(|word| !is_digits(word)).unwrap_or("e");
        let ends = match (kind, &mut self.ends) {
            // Values of nodes, geometry, and a solution appended to its problem.
            ("c", _) | ("n" | "v" | "d" | "x" | "s" | "b" | "l", Some(_)) => return Ok(()),
            ("p", None) => {
                let problem = words.next().unwrap_or_default();
                let has_arcs = matches!(problem, "sp" | "max" | "min" | "asn");
                self.weight_at = weight_place(problem, context)?;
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
            return Err(message!(
                "an arc follows undirected edges; ",
                setting("directed"),
                " reads a mixed graph"
            )
            .into());
        }
        self.edges += 1;
        let [u, v] = ends.mention(edge);
        let text = words.nth(self.weight_at).unwrap_or_default();
        let weight = context.own_weight("the weight", text, [u, v], sink.line)?;
        sink.push_edge(
            Update { weight, ..Update::insert(u, v) },
            kind == "e" && context.doubles_undirected(),
        );
        Ok(())
    }

    fn plain_lines(&mut self, text: &str, context: &mut Context, sink: &mut Sink<'_>) -> usize {
        // The first edge settles the direction.
        let is_plain =
            self.edges > 0 && !context.comments.are_unusual() && !context.options.weighted;
        let Some(ends) = self.ends.as_mut().filter(|_| is_plain) else { return 0 };
        let has_arcs = context.declared == Some(true);
        let both_ways = !has_arcs && context.doubles_undirected();
        let mut at = 0;
        let kind = if has_arcs { "a " } else { "e " };
        while !sink.is_full()
            && let has_kind = text[at..].starts_with(kind)
            && (has_kind || !has_arcs)
            && let Some((edge, next)) = plain_edge(text, at + 2 * usize::from(has_kind), context)
            && ends.push_plain(edge, both_ways, sink)
        {
            self.edges += 1;
            sink.line += 1;
            at = next;
        }
        at
    }

    fn finish(&mut self, context: &mut Context, sink: &mut Sink<'_>) -> Parsed {
        let ends = self
            .ends
            .as_mut()
            .ok_or("expected the line `p KIND NODES EDGES`, but the file ends")?;
        let (declared, found) = (self.declared_edges, self.edges);
        if context.declared == Some(false)
            && found > 0
            && (declared == 2 * found || 2 * declared == found)
        {
            let text = format!(
                "the header declares {declared} edges and there are {found}, so one of the two counts both directions"
            );
            context.note(Kind::Guess, text);
        } else {
            check_count(declared, found, "edge", context)?;
        }
        ends.add_isolated(sink)
    }
}

/// Which value of an edge is its weight, in a kind of problem.
fn weight_place(problem: &str, context: &Context) -> Parsed<usize> {
    if is_among(problem, NO_GRAPHS) {
        return Err(Problem::Fatal(message!("the DIMACS problem `p {problem}` is no graph")));
    }
    let name = context.options.weight.as_deref().unwrap_or_default().to_lowercase();
    match problem {
        "min" if !context.options.weighted => Ok(1),
        "min" => FLOW_VALUES.iter().position(|names| is_among(&name, names)).ok_or_else(|| {
            let [cost, capacity] = ["cost", "capacity"].map(|name| setting("weight").to(name));
            Problem::Ambiguous(message!(
                "each arc of `p min` has a lower bound, a capacity and a cost; ",
                cost,
                " or ",
                capacity,
                " picks the weight"
            ))
        }),
        "max" if is_among(&name, FLOW_VALUES[1]) => Ok(0),
        "asn" if is_among(&name, FLOW_VALUES[2]) => Ok(0),
        _ => context.check_weight_name().map(|()| 0),
    }
}
