//! Weighs the first two free columns against others that could be the ends.

use super::values::{Class, Overlap, Values, run_like_timestamps};
use crate::model::time::is_clock;

/// Only so many columns are paired, which keeps a wide table cheap.
pub(super) const CANDIDATES: usize = 12;

/// From this many rows on, numbers that behave like ends do not do so by chance.
const CONVINCING_ROWS: usize = 64;

/// What the values say against the first two columns, the weakest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Verdict {
    /// They are still plausible.
    Warn,
    /// They are not, but neither is another pair certain.
    Ask,
    Take,
}

/// Other pairs that could be the ends, the likeliest first, by their places in `columns`.
pub(super) fn rivals(columns: &[Values<'_>]) -> Option<(Verdict, Vec<[usize; 2]>)> {
    let can_be_end = |at: &usize| matches!(columns[*at].class, Class::Whole | Class::Text);
    let ends: Vec<_> = (0..columns.len()).filter(can_be_end).collect();
    let mut pairs: Vec<_> = (ends.iter())
        .flat_map(|&u| ends.iter().filter(move |&&v| u < v && v > 1).map(move |&v| [u, v]))
        .map(|[u, v]| ([u, v], columns[u].overlap(&columns[v])))
        .filter(|(_, overlap)| overlap.is_telling())
        .collect();
    pairs.sort_by_key(|(_, overlap)| std::cmp::Reverse(overlap.shared));
    // Row numbers share labels with any numbers.
    let counts_rows = |pair: &[usize; 2]| pair.iter().any(|&at| columns[at].is_serial());
    if !pairs.iter().all(|(pair, _)| counts_rows(pair)) {
        pairs.retain(|(pair, _)| !counts_rows(pair));
    }
    let usual = columns[0].overlap(&columns[1]);
    if usual.is_plausible() {
        let rival = pairs.iter().find(|&&(pair, it)| casts_doubt(pair, it, usual, columns))?;
        return Some((Verdict::Warn, vec![rival.0]));
    }
    let Some(&(best, overlap)) = pairs.first() else {
        // One date beside two columns of a kind is their time.
        let has_date = columns[..2].iter().any(|column| column.class == Class::Date);
        let [u, v, ..] = ends[..] else { return None };
        return (has_date && u < 2 && columns[u].class == columns[v].class)
            .then(|| (Verdict::Take, vec![[u, v]]));
    };
    let displaced = (0..2).filter(|at| !best.contains(at));
    let verdict = displaced.map(|at| against(at, best, overlap, columns)).min()??;
    pairs.retain(|(_, other)| 3 * other.shared > 2 * overlap.shared);
    let verdict = if pairs.len() > 1 { verdict.min(Verdict::Ask) } else { verdict };
    Some((verdict, pairs.iter().take(3).map(|&(pair, _)| pair).collect()))
}

/// Whether a `rival` pair is worth a warning, though the first two columns share labels too.
fn casts_doubt(
    rival: [usize; 2],
    overlap: Overlap,
    usual: Overlap,
    columns: &[Values<'_>],
) -> bool {
    let (first, second) = (&columns[0], &columns[1]);
    let is_text = columns[rival[0]].class == Class::Text;
    let counts_rows = first.is_serial() && overlap.is_one_pool() && (overlap.rows >= 8 || is_text);
    let counts_layers = overlap.rows >= CONVINCING_ROWS
        && 4 * first.distinct.len() <= second.distinct.len()
        && first.repeats_with(second);
    let is_better = (counts_rows || counts_layers) && rival[0] > 0 && overlap.loops == 0;
    let avoided = avoided_loops(rival, overlap, columns);
    avoided >= 2 && usual.loops >= 2 || (is_better || avoided >= 6) && !usual.is_one_pool()
}

/// Unrelated numbers of one range are equal in some rows, and the ends of an edge seldom are.
/// This is how many such rows a `pair` of one pool should have, if it has none.
fn avoided_loops([u, v]: [usize; 2], overlap: Overlap, columns: &[Values<'_>]) -> usize {
    if overlap.is_one_pool() && overlap.loops == 0 {
        columns[u].chance_loops(&columns[v])
    } else {
        0
    }
}

/// A first column that rises may be times or sorted sources. Only times come twice beside one `end`.
fn against_rising(first: &Values<'_>, end: &Values<'_>, overlap: Overlap) -> Verdict {
    let is_long = overlap.rows >= CONVINCING_ROWS;
    if overlap.loops > 0 || is_long && end.never_repeats() {
        Verdict::Warn
    } else if is_long && first.repeats_with(end) && first.distinct.len() > 2 {
        Verdict::Take
    } else if 3 * overlap.shared >= overlap.all {
        Verdict::Ask
    } else {
        Verdict::Warn
    }
}

/// How plainly the column `at` is no end, given a `rival` pair. `None` if nothing says so.
fn against(
    at: usize,
    rival: [usize; 2],
    overlap: Overlap,
    columns: &[Values<'_>],
) -> Option<Verdict> {
    let (own, end) = (&columns[at], &columns[rival[0]]);
    let comes_first = at < rival[0];
    match (own.class, end.class) {
        (Class::Whole, Class::Whole) if overlap.rows < 3 => None,
        (Class::Whole, Class::Whole) if comes_first && own.rises() => {
            Some(against_rising(own, end, overlap))
        }
        (Class::Whole, Class::Whole)
            if own.rises() && run_like_timestamps(own.cells.iter().copied()) =>
        {
            Some(Verdict::Ask)
        }
        (Class::Whole, Class::Whole) => {
            (avoided_loops(rival, overlap, columns) >= 2).then_some(Verdict::Warn)
        }
        // Two columns of names beside two of numbers are ends with their scores.
        (Class::Text, Class::Whole) if rival[0] > 1 && columns[1 - at].class == Class::Text => {
            own.has_few_words().then_some(Verdict::Warn)
        }
        (Class::Text, _) if own.distinct.iter().all(|cell| is_clock(cell)) => Some(Verdict::Take),
        (Class::Text, _) if own.has_few_words() || comes_first && own.is_serial() => {
            Some(Verdict::Take)
        }
        (Class::Text, Class::Text) if comes_first && own.never_repeats() && overlap.rows > 2 => {
            Some(Verdict::Take)
        }
        (Class::Text, _) => Some(Verdict::Warn),
        _ => Some(Verdict::Take),
    }
}
