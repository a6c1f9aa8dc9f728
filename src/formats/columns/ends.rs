//! Weighs the first two free columns against others that could be the ends.

use super::values::{Class, Overlap, Values};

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
    let usual = columns[0].overlap(&columns[1]);
    if usual.is_plausible() {
        // Row numbers share labels with any numbered nodes.
        let other = columns[1].overlap(&columns[2]);
        let is_better = other.loops == 0 && 2 * other.shared > other.all && other.rows >= 8;
        // So do the numbers of a few layers.
        let is_layer = other.rows >= CONVINCING_ROWS
            && 4 * columns[0].distinct.len() <= columns[1].distinct.len()
            && columns[0].repeats_with(&columns[1]);
        return (is_better && (columns[0].is_serial() || is_layer) && 2 * usual.shared < usual.all)
            .then(|| (Verdict::Warn, vec![[1, 2]]));
    }
    let can_be_end = |at: &usize| matches!(columns[*at].class, Class::Whole | Class::Text);
    let ends: Vec<_> = (0..columns.len()).filter(can_be_end).collect();
    let mut pairs: Vec<_> = (ends.iter())
        .flat_map(|&u| ends.iter().filter(move |&&v| u < v && v > 1).map(move |&v| [u, v]))
        .map(|[u, v]| ([u, v], columns[u].overlap(&columns[v])))
        .filter(|(_, overlap)| overlap.is_telling())
        .collect();
    pairs.sort_by_key(|(_, overlap)| std::cmp::Reverse(overlap.shared));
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
        (Class::Whole, Class::Whole) if !comes_first || overlap.rows < 3 || !own.rises() => None,
        (Class::Whole, Class::Whole) if overlap.loops > 0 => Some(Verdict::Warn),
        (Class::Whole, Class::Whole) if overlap.rows < CONVINCING_ROWS => {
            Some(if 3 * overlap.shared >= overlap.all { Verdict::Ask } else { Verdict::Warn })
        }
        // Sorted sources rise too, but by ones, and never twice with one target.
        (Class::Whole, Class::Whole) => {
            let range = own.numbers().last()? - own.numbers().next()?;
            // Of three columns, the first may as well be sparse ids and the last a weight.
            let is_sparse = columns.len() > 3 && range > 2 * own.distinct.len() as i128;
            let is_time = is_sparse || own.repeats_with(end);
            Some(if is_time && own.distinct.len() > 2 { Verdict::Take } else { Verdict::Warn })
        }
        // Two columns of names beside two of numbers are ends with their scores.
        (Class::Text, Class::Whole) if rival[0] > 1 && columns[1 - at].class == Class::Text => {
            own.has_few_words().then_some(Verdict::Warn)
        }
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
