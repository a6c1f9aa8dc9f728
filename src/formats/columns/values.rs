//! What the values of columns say, in the first rows of a table.

use hashbrown::{HashMap, HashSet};

use crate::formats::context::Context;
use crate::formats::fields::{Fields, is_digits, is_missing_word, is_numeric};
use crate::model::time::Number;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Class {
    Empty,
    Whole,
    /// Numbers, of which some have a fraction.
    Fraction,
    Date,
    Text,
}

/// The cells of one column.
pub(super) struct Values<'a> {
    pub(super) cells: Vec<&'a str>,
    pub(super) distinct: HashSet<&'a str>,
    pub(super) class: Class,
}

impl<'a> Values<'a> {
    pub(super) fn of(rows: &'a [Fields], column: usize, context: &Context) -> Self {
        let cells: Vec<_> = rows.iter().map(|row| row.get(column)).collect();
        let is_given = |cell: &&str| !cell.is_empty() && !is_missing_word(cell);
        let distinct: HashSet<_> = cells.iter().copied().filter(is_given).collect();
        let is_whole = |cell: &&str| is_digits(cell.trim_start_matches('-').trim_end_matches(".0"));
        let class = if distinct.is_empty() {
            Class::Empty
        } else if distinct.iter().all(is_whole) {
            Class::Whole
        } else if distinct.iter().all(|cell| context.times.is_date(cell)) {
            Class::Date
        } else if distinct.iter().all(|cell| Number::parse(&cell.replacen(',', ".", 1)).is_some()) {
            Class::Fraction
        } else {
            Class::Text
        };
        Self { cells, distinct, class }
    }

    pub(super) fn is_numbers(&self) -> bool {
        matches!(self.class, Class::Whole | Class::Fraction)
    }

    /// A slip in a column of numbers should be a bad line, and not make it a column of text.
    pub(super) fn is_mostly_numbers(&self) -> bool {
        let numbers = self.distinct.iter().filter(|cell| is_numeric(cell)).count();
        self.class != Class::Date && numbers > 0 && 2 * numbers >= self.distinct.len()
    }

    pub(super) fn numbers(&self) -> impl Iterator<Item = i128> {
        self.cells.iter().filter_map(|cell| Some(Number::parse(cell)?.times(1)))
    }

    pub(super) fn rises(&self) -> bool {
        self.is_numbers() && self.distinct.len() > 1 && self.numbers().is_sorted()
    }

    pub(super) fn never_repeats(&self) -> bool {
        self.cells.len() > 1 && self.distinct.len() == self.cells.len()
    }

    pub(super) fn has_few_words(&self) -> bool {
        let (words, rows) = (self.distinct.len(), self.cells.len());
        self.class == Class::Text && (words <= 2 && words < rows || 4 * words <= rows)
    }

    /// Whether the cells count the rows, as `7, 8, 9` and `T-1, T-2` do.
    pub(super) fn is_serial(&self) -> bool {
        let split = |cell: &'a str| {
            let prefix = cell.trim_end_matches(|c: char| c.is_ascii_digit());
            Some((prefix, cell[prefix.len()..].parse::<u64>().ok()?))
        };
        let follows = |pair: &[&'a str]| {
            let (Some((prefix, n)), Some(next)) = (split(pair[0]), split(pair[1])) else {
                return false;
            };
            next == (prefix, n.wrapping_add(1))
        };
        self.cells.len() > 1 && self.cells.windows(2).all(follows)
    }

    pub(super) fn is_bits(&self) -> bool {
        let is_bit = |cell: &&str| matches!(*cell, "0" | "1" | "0.0" | "1.0");
        self.class == Class::Whole && self.distinct.iter().all(is_bit)
    }

    /// The number of characters in the longest cell.
    pub(super) fn longest(&self) -> usize {
        self.distinct.iter().map(|cell| cell.len()).max().unwrap_or(0)
    }

    pub(super) fn overlap(&self, other: &Self) -> Overlap {
        let shared = self.distinct.intersection(&other.distinct).count();
        let is_loop = |(u, v): &(&&str, &&str)| u == v && !u.is_empty();
        Overlap {
            shared,
            all: self.distinct.len() + other.distinct.len() - shared,
            fewer: self.distinct.len().min(other.distinct.len()),
            loops: self.cells.iter().zip(&other.cells).filter(is_loop).count(),
            rows: self.cells.len(),
        }
    }

    /// How many rows would have the same label in both columns, if the two were unrelated.
    pub(super) fn chance_loops(&self, other: &Self) -> usize {
        let mut counts = HashMap::new();
        self.cells.iter().for_each(|cell| *counts.entry(cell).or_insert(0) += 1);
        other.cells.iter().filter_map(|cell| counts.get(cell)).sum::<usize>() / self.cells.len()
    }

    /// Whether two rows have the same cells in both columns.
    pub(super) fn repeats_with(&self, other: &Self) -> bool {
        self.cells.iter().zip(&other.cells).collect::<HashSet<_>>().len() < self.cells.len()
    }
}

/// How far two columns draw on one pool of labels.
#[derive(Clone, Copy)]
pub(super) struct Overlap {
    /// The numbers of labels in both, in either, and in the one with fewer.
    pub(super) shared: usize,
    pub(super) all: usize,
    fewer: usize,
    /// The rows in which both have the same label.
    pub(super) loops: usize,
    pub(super) rows: usize,
}

impl Overlap {
    /// Whether the columns could well be the ends. A sorted list starts with few sources.
    pub(super) fn is_plausible(self) -> bool {
        self.shared > 0 && 3 * self.shared >= self.fewer && 2 * self.loops <= self.rows
    }

    pub(super) fn is_one_pool(self) -> bool {
        2 * self.shared > self.all
    }

    /// Whether the columns look so much like the ends that this counts against others.
    pub(super) fn is_telling(self) -> bool {
        self.shared > 0 && 6 * self.shared >= self.all && 10 * self.loops <= self.rows
    }
}

/// Whether numbers lie where the timestamps of 1980 to 2039 do, in some unit, and close together.
pub(in crate::formats) fn run_like_timestamps<'a>(cells: impl Iterator<Item = &'a str>) -> bool {
    let sizes: Option<Vec<_>> = cells.map(|cell| Some(Number::parse(cell)?.size())).collect();
    let sizes = sizes.unwrap_or_default();
    let (Some(&least), Some(&most)) = (sizes.iter().min(), sizes.iter().max()) else {
        return false;
    };
    let fits = |unit: u128| least >= 315_000_000 * unit && most < 2_200_000_000 * unit;
    // A round number alone is more likely a capacity.
    [1, 1_000, 1_000_000, 1_000_000_000].into_iter().any(fits)
        && most < 2 * least
        && !(least == most && least.is_multiple_of(10u128.pow(least.ilog10())))
}
