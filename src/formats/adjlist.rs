//! Adjacency lists: NetworkX's two kinds, and the LGL that igraph writes.

use super::context::Context;
use super::fields::{Fields, SPACES, is_digits, trim};
use super::input::Lines;
use super::parser::LineParser;
use super::problem::{Parsed, Problem, or_other_format};
use super::sink::Sink;
use super::table::{delimiter_guess, guess_delimiter};
use super::weights::in_python_dict;
use crate::model::diagnostic::{Kind, message, setting};
use crate::model::update::Update;

#[derive(Clone, Copy, PartialEq)]
enum Style {
    /// A node and all its neighbours on one line.
    Flat,
    /// `node degree`, then a line `neighbour {data}` for each.
    Multiline,
    /// `# node`, then a line `neighbour [weight]` for each.
    Lgl,
}

pub(super) struct Adjlist {
    style: Style,
    delimiter: u8,
    fields: Fields,
    /// The node whose neighbours come next, and how many of them its line promised.
    node: String,
    promised: u64,
}

impl Adjlist {
    pub(super) fn open(lines: &mut Lines, context: &Context) -> Self {
        let (mut at, mut sample) = (0, Vec::new());
        while sample.len() < 24
            && let Some(line) = lines.peek(&mut at, context.look_ahead())
        {
            sample.push(line.to_owned());
        }
        let has_data = |line: &String| trim(line).ends_with('}');
        let is_multiline = sample.iter().any(has_data) && !has_data(&sample[0]);
        // A line with a node alone tells nothing, and neither do the commas within data.
        let telling =
            sample.iter().filter(|line| !has_data(line) && !context.comments.matches(line));
        let telling: Vec<_> = telling
            .map(String::as_str)
            .filter(|line| line.contains([' ', '\t', ',', ';', '|']))
            .collect();
        let delimiter = context.options.delimiter.unwrap_or_else(|| {
            let delimiter = list_delimiter(&telling);
            if let Some(line) = telling.first().filter(|_| delimiter != SPACES) {
                let first = Fields::of(line, delimiter).unwrap_or_default();
                let guess = delimiter_guess(delimiter);
                let node = first.get(0);
                context.note(Kind::Guess, message!("the first node is {node:?}: ", guess));
            }
            delimiter
        });
        Self::new(if is_multiline { Style::Multiline } else { Style::Flat }, delimiter)
    }

    pub(super) fn lgl() -> Self {
        Self::new(Style::Lgl, SPACES)
    }

    fn new(style: Style, delimiter: u8) -> Self {
        Self { style, delimiter, fields: Fields::default(), node: String::new(), promised: 0 }
    }

    /// Reads a line that names one neighbour of the current node.
    fn neighbour(&mut self, line: &str, context: &mut Context, sink: &mut Sink<'_>) -> Parsed {
        let (neighbour, rest) = (self.fields.get(0), self.fields.get(1));
        let fits = match self.style {
            Style::Lgl => self.fields.len() <= 2 && !self.node.is_empty(),
            _ => rest.is_empty() || rest.starts_with('{'),
        };
        if !fits {
            return Err(or_other_format("expected one neighbour of the node above").into());
        }
        context.check_label(neighbour)?;
        let ends = [&self.node, neighbour];
        if !matches!(rest, "" | "{}") && !context.options.weighted {
            context.note_ignored("the data after a neighbour", ends);
        }
        let text = if self.style == Style::Lgl { rest } else { in_python_dict(line, context) };
        let weight = context.own_weight("the weight", text, ends, sink.line)?;
        sink.push(Update { weight, ..Update::insert(&self.node, neighbour) });
        Ok(())
    }
}

/// Lists differ in length, so tabs count even where other marks would give more even rows.
fn list_delimiter(lines: &[&str]) -> u8 {
    if lines.iter().all(|line| line.split_ascii_whitespace().all(is_digits)) {
        SPACES
    } else if lines.iter().any(|line| line.matches('\t').count() > 1) {
        b'\t'
    } else {
        guess_delimiter(lines)
    }
}

impl LineParser for Adjlist {
    fn line(&mut self, line: &str, context: &mut Context, sink: &mut Sink<'_>) -> Parsed {
        if trim(line).is_empty() || self.style != Style::Lgl && context.is_comment(line, sink.line)
        {
            return Ok(());
        }
        self.fields
            .split(line, self.delimiter)
            .map_err(|open| Problem::Bad(open.into_message()))?;
        let fields = &self.fields;
        let node = match (self.style, fields.len()) {
            (Style::Flat, _) if context.options.weighted => {
                let text =
                    message!("an adjacency list has no weights; leave out ", setting("weighted"));
                return Err(Problem::Fatal(text));
            }
            (Style::Flat, _) if fields.filled_len() == 0 => return Ok(()),
            (Style::Flat, _) => {
                let neighbours = fields.iter().take(fields.filled_len()).skip(1);
                return push_neighbours(fields.get(0), neighbours, context, sink);
            }
            (Style::Lgl, 2) if fields.get(0) == "#" => fields.get(1),
            (Style::Multiline, 2) if self.promised == 0 && is_digits(fields.get(1)) => {
                self.promised = fields.get(1).parse().unwrap_or(u64::MAX);
                fields.get(0)
            }
            (Style::Multiline, _) if self.promised == 0 => {
                return Err(or_other_format("expected `NODE DEGREE`").into());
            }
            _ => {
                self.promised = self.promised.saturating_sub(1);
                return self.neighbour(line, context, sink);
            }
        };
        context.check_label(node).map_err(Problem::fatal)?;
        node.clone_into(&mut self.node);
        if self.promised == 0 {
            sink.push(Update::add_node(node));
        }
        Ok(())
    }

    fn finish(&mut self, _: &mut Context, _: &mut Sink<'_>) -> Parsed {
        match self.promised {
            0 => Ok(()),
            missing => {
                Err(format!("the file ends {missing} short of the neighbours of {:?}", self.node)
                    .into())
            }
        }
    }
}

/// Gives the edges from a node to each of its neighbours, or the node alone if it has none.
pub(super) fn push_neighbours<'a>(
    node: &str,
    neighbours: impl Iterator<Item = &'a str> + Clone,
    context: &mut Context,
    sink: &mut Sink<'_>,
) -> Parsed {
    context.check_label(node)?;
    neighbours.clone().try_for_each(|label| context.check_label(label))?;
    let mut neighbours = neighbours.filter(|label| !context.is_missing(label)).peekable();
    match (context.is_missing(node), neighbours.peek()) {
        (true, _) => neighbours.for_each(|other| sink.push(Update::add_node(other))),
        (false, None) => sink.push(Update::add_node(node)),
        (false, Some(_)) => neighbours.for_each(|other| sink.push(Update::insert(node, other))),
    }
    Ok(())
}
