//! Tells an opening line of counts from an edge, and holds a file to the counts in its comments.

use super::context::{Context, Topic};
use super::fields::trim;
use super::input::{Fetch, Lines};
use super::options::Mode;
use super::problem::counted;
use crate::model::diagnostic::{Kind, Place, message, setting};
use crate::model::error::Result;
use crate::model::labels::Labels;

/// What a line such as `n m` or `m n n` would say.
#[derive(Clone, Copy)]
pub(super) struct Counts {
    nodes: u64,
    pub(super) edges: u64,
    width: usize,
}

fn words(line: &str) -> impl Iterator<Item = &str> {
    line.split([' ', '\t', ',', ';', '|']).filter(|word| !word.is_empty())
}

impl Counts {
    /// `sides` tells that the two node counts of `m n n` add up.
    pub(super) fn of(line: &str, sides: bool) -> Option<Self> {
        let numbers: Option<Vec<u32>> = words(line).take(4).map(|word| word.parse().ok()).collect();
        let numbers: Vec<u64> = numbers?.into_iter().map(u64::from).collect();
        let (nodes, edges) = match numbers[..] {
            [nodes, edges] if nodes <= 2 * edges => (nodes, edges),
            [edges, left, right] if sides => (left + right, edges),
            [edges, nodes, again] | [nodes, again, edges] if nodes == again => (nodes, edges),
            _ => return None,
        };
        (nodes > 1 && edges > 0).then_some(Self { nodes, edges, width: numbers.len() })
    }

    /// Whether the lines from `start` on have that many edges and labels.
    fn fit(self, start: usize, sides: bool, lines: &mut Lines, context: &Context) -> bool {
        if !lines.may_hold(self.edges * 4) {
            return false;
        }
        let mut comments = context.comments.fork();
        let mut is_data = |line: &str| !trim(line).is_empty() && !comments.take(line, 0);
        let (mut end, mut edges) = (start, 0);
        while edges <= self.edges
            && let Some(line) = lines.peek(&mut end, Fetch::Wait)
        {
            edges += u64::from(is_data(line));
        }
        if edges != self.edges || !lines.ends_at(end) {
            return false;
        }
        let mut labels = [Labels::default(), Labels::default()];
        let mut could_be_edge = false;
        for line in lines.buffered()[start..].lines().filter(|line| is_data(line)) {
            context.checkpoint();
            could_be_edge = could_be_edge || words(line).count() == self.width;
            for (side, label) in words(line).take(2).enumerate() {
                labels[if sides { side } else { 0 }].intern(label);
            }
        }
        let nodes = (labels[0].slots() + labels[1].slots()) as u64;
        // Among a few weighted edges, the numbers of the first fit by chance.
        let may_be_chance = could_be_edge && context.options.weighted && edges < 8;
        nodes == self.nodes && !may_be_chance || nodes < self.nodes && !could_be_edge
    }
}

/// Consumes the next line if it counts the edges and labels of all that follows.
pub(super) fn skip_counts(sides: bool, lines: &mut Lines, context: &mut Context) -> bool {
    let options = &context.options;
    if context.mode != Mode::Finite || options.skip_lines.is_some() || options.header.is_some() {
        return false;
    }
    let mut rest = 0;
    let counts = lines.peek(&mut rest, Fetch::Wait).and_then(|line| Counts::of(line, sides));
    let Some(counts) = counts.filter(|counts| counts.fit(rest, sides, lines, context)) else {
        return false;
    };
    let mut later = lines.buffered()[rest..].lines().map(trim);
    let first = later.find(|line| !line.is_empty() && !context.comments.matches(line));
    let ends: Vec<_> =
        words(first.unwrap_or_default()).take(2).map(|end| format!("{end:?}")).collect();
    let (nodes, edges) = (counted(counts.nodes, "node"), counted(counts.edges, "edge"));
    context.note(
        Kind::Guess,
        message!(
            Place::line_alone(lines.number()),
            " is skipped, as it counts the {nodes} and {edges} below it; the first edge is ",
            ends.join(" to "),
            "; ",
            setting("skip_lines").to(0),
            " reads it as an edge"
        ),
    );
    context.survey.pin(setting("skip_lines").to(lines.number()));
    lines.consume(rest, 1);
    true
}

/// The three numbers of a comment such as `% 3 4 4`.
pub(super) fn in_comment(comment: &str) -> Option<[u64; 3]> {
    let numbers = trim(comment).strip_prefix('%')?.split_ascii_whitespace().take(4);
    numbers.map(|word| word.parse().ok()).collect::<Option<Vec<_>>>()?.try_into().ok()
}

/// The number of edges in SNAP's `# Nodes: 5 Edges: 4`.
pub(super) fn snap_edges(comment: &str) -> Option<u64> {
    match trim(comment).split_ascii_whitespace().take(6).collect::<Vec<_>>()[..] {
        ["#", "Nodes:", _, "Edges:", edges] => edges.parse().ok(),
        _ => None,
    }
}

/// Warns of fewer `rows` than a comment promised. Some count each edge in both directions.
pub(super) fn check_promise(rows: u64, context: &mut Context) -> Result<()> {
    match context.promised_rows.filter(|_| context.mode == Mode::Finite) {
        Some(promised) if rows < promised && 2 * rows != promised => {
            let edges = counted(promised, "edge");
            let text = format!(
                "a comment declares {edges}, but there are {rows}; the file may be cut off"
            );
            context.warn(Topic::CutOff, text)
        }
        _ => Ok(()),
    }
}
