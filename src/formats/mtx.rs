//! Matrix Market: a banner, a line of sizes, then the entries of an adjacency matrix.

use super::context::Context;
use super::fields::{is_digits, is_numeric, trim};
use super::input::Lines;
use super::numbered::{Ends, check_count, count, node_count, plain_edge};
use super::parser::LineParser;
use super::problem::{Parsed, Problem};
use super::sink::Sink;
use super::table::Ahead;
use super::weights::is_zero;
use crate::model::diagnostic::{Kind, message, setting};
use crate::model::error::Result;
use crate::model::update::Update;

const BANNER_WORDS: &str = "matrix coordinate array real double complex integer unsigned-integer \
    pattern general symmetric skew-symmetric hermitian";

/// The words after `%%MatrixMarket`, which some collections write with one `%`.
pub(super) fn banner(comment: &str) -> Option<Vec<String>> {
    let lower = trim(comment).trim_start_matches('%').to_ascii_lowercase();
    let words = lower.trim_start().strip_prefix("matrixmarket")?;
    Some(words.split_whitespace().map(str::to_owned).collect())
}

pub(super) struct Matrix {
    /// `None` without a banner.
    is_symmetric: Option<bool>,
    is_skew: bool,
    is_pattern: bool,
    /// The row and column of the next value, if every value is listed.
    dense_at: Option<[u32; 2]>,
    ends: Option<Ends>,
    declared_entries: u64,
    entries: u64,
}

impl Matrix {
    /// `counts` are the numbers of a comment, which some collections make of the line of sizes.
    pub(super) fn open(
        comment: &str,
        counts: Option<[u64; 3]>,
        lines: &mut Lines,
        context: &mut Context,
    ) -> Result<Self> {
        let blame = |problem: Problem, context: &Context| problem.at(&context.name, 1, comment);
        let mut matrix = Self::new(banner(comment), context).map_err(|it| blame(it, context))?;
        let Some([rows, columns, entries]) = counts.filter(|_| matrix.dense_at.is_none()) else {
            return Ok(matrix);
        };
        let sizes = format!("{rows} {columns} {entries}");
        let first = lines.buffered().lines().next().unwrap_or_default();
        let first: Vec<_> = first.split_ascii_whitespace().take(4).collect();
        let (is_same, has_sizes) =
            (first.join(" ") == sizes, first.len() == 3 && first.iter().all(|it| is_digits(it)));
        let mut is_all = || {
            Ahead::new(context).count(entries.min(1 << 30) as usize, lines, context)
                == Some(entries as usize)
        };
        if !has_sizes || !is_same && is_all() {
            context.comments.forget_suspects();
            matrix.read_sizes(&sizes, context).map_err(|it| blame(it, context))?;
        }
        Ok(matrix)
    }

    fn new(banner: Option<Vec<String>>, context: &Context) -> Parsed<Self> {
        let is_known = |word: &&String| BANNER_WORDS.split(' ').any(|known| known == *word);
        if let Some(word) = banner.iter().flatten().find(|word| !is_known(word)) {
            return Err(format!(
                "expected a banner such as `%%MatrixMarket matrix coordinate real symmetric`, but \
                 found the word {word:?}"
            )
            .into());
        }
        let has = |word: &str| banner.iter().flatten().any(|found| found == word);
        let is_skew = has("skew-symmetric");
        context.check_weight_name()?;
        if context.options.weighted && (is_skew || has("complex")) {
            let values = if is_skew {
                "half the values of a skew-symmetric matrix are negative"
            } else {
                "the values are complex"
            };
            return Err(message!(
                "{values}, so they are no weights; leave out ",
                setting("weighted")
            )
            .into());
        } else if has("pattern") {
            context.note_unit_weights();
        }
        Ok(Self {
            is_symmetric: banner.as_ref().map(|_| has("symmetric") || has("hermitian") || is_skew),
            is_skew,
            is_pattern: has("pattern"),
            dense_at: has("array").then_some([1 + u32::from(is_skew), 1]),
            ends: None,
            declared_entries: 0,
            entries: 0,
        })
    }

    fn read_sizes(&mut self, line: &str, context: &mut Context) -> Parsed {
        let mut words = trim(line).split_ascii_whitespace();
        let (rows, columns) = (node_count(words.next())?, node_count(words.next())?);
        let is_symmetric = self.is_symmetric == Some(true);
        let n = u64::from(rows);
        self.declared_entries = match self.dense_at {
            None => count(words.next(), "entries")?,
            Some(_) if is_symmetric => n * (n + 1) / 2 - if self.is_skew { n } else { 0 },
            Some(_) => n * u64::from(columns),
        };
        if rows == columns {
            context.declared = self.is_symmetric.map(|symmetric| !symmetric);
        } else if is_symmetric {
            return Err(Problem::Fatal("a symmetric matrix must be square".into()));
        } else {
            context.note(Kind::Guess, "the matrix is not square, so its rows are the nodes L1, L2, … and its columns R1, R2, …");
        }
        self.ends = Some(Ends::new(rows, columns));
        Ok(())
    }
}

impl LineParser for Matrix {
    fn line(&mut self, line: &str, context: &mut Context, sink: &mut Sink<'_>) -> Parsed {
        if context.passes_over(line, sink.line) {
            return Ok(());
        }
        let Some(ends) = &mut self.ends else { return self.read_sizes(line, context) };
        self.entries += 1;
        if self.entries > self.declared_entries {
            let declared = self.declared_entries;
            return Err(format!("the header declares {declared} values, but more follow").into());
        }
        let mut words = trim(line).split_ascii_whitespace();
        let is_symmetric = self.is_symmetric == Some(true);
        let edge = match &mut self.dense_at {
            None => ends.read(&mut words)?,
            Some(next) => {
                // Values run down each column, in a symmetric matrix from the diagonal.
                let [row, column] = *next;
                let top = if is_symmetric { column + 1 + u32::from(self.is_skew) } else { 1 };
                *next = if row < ends.counts()[0] { [row + 1, column] } else { [top, column + 1] };
                [row, column]
            }
        };
        let values = words;
        if let Some(bad) =
            values.clone().find(|word| !is_numeric(word) && word.parse::<f64>().is_err())
        {
            return Err(format!("expected a number as the value, but found {bad:?}").into());
        }
        if self.dense_at.is_some() && values.clone().all(|value| value.parse() == Ok(0.0)) {
            return Ok(());
        }
        let [u, v] = ends.mention(edge);
        let value = values.clone().next().or((!self.is_pattern).then_some(""));
        // The real part of a complex value may be 0.
        let value = value.filter(|text| values.clone().count() < 2 || !is_zero(text));
        let weight = context.weight_or_one("the value", value, [u, v], sink.line)?;
        sink.push_edge(
            Update { weight, ..Update::insert(u, v) },
            is_symmetric && context.doubles_undirected(),
        );
        Ok(())
    }

    fn plain_lines(&mut self, text: &str, context: &mut Context, sink: &mut Sink<'_>) -> usize {
        let is_plain =
            self.dense_at.is_none() && !context.comments.are_unusual() && !context.options.weighted;
        let Some(ends) = self.ends.as_mut().filter(|_| is_plain) else { return 0 };
        let both_ways = self.is_symmetric == Some(true) && context.doubles_undirected();
        let mut at = 0;
        while self.entries < self.declared_entries
            && !sink.is_full()
            && let Some((edge, next)) = plain_edge(text, at, context)
            && ends.push_plain(edge, both_ways, sink)
        {
            self.entries += 1;
            sink.line += 1;
            at = next;
        }
        at
    }

    fn finish(&mut self, context: &mut Context, sink: &mut Sink<'_>) -> Parsed {
        let ends = self
            .ends
            .as_mut()
            .ok_or("expected the line `ROWS COLUMNS ENTRIES`, but the file ends")?;
        check_count(self.declared_entries, self.entries, "value", context)?;
        ends.add_isolated(sink)
    }
}
