//! Gives the roles that are still open to columns by their values, and then by their order.

use super::ends::{CANDIDATES, Verdict, rivals};
use super::names::{DOUBTFUL, MEASURES, has_word, is_about_time, role_of};
use super::values::{Class, Values, run_like_timestamps};
use super::wording::timestamps_question;
use super::{Columns, Evidence, Naming};
use crate::formats::context::{Context, Topic};
use crate::formats::fields::Fields;
use crate::formats::options::Mode;
use crate::formats::problem::Parsed;
use crate::formats::roles::{Op, Role};

impl Evidence<'_> {
    pub(super) fn needs_times(&self) -> bool {
        self.context.options.needs_times || self.context.times.are_announced()
    }

    fn seeks_time(&self) -> bool {
        self.seeks(Role::Time) && !self.columns.has(Role::Start)
    }

    pub(super) fn is_evident_time(&self, at: usize) -> bool {
        self.context.times.is_evident(self.row.get(at))
    }

    pub(super) fn place_by_value(&mut self) -> Parsed {
        if self.columns.naming == Naming::Keys {
            return self.place_weight();
        }
        if self.seeks(Role::Op) && self.columns.width() > 2 {
            let free = self.free();
            let op = free.iter().take(CANDIDATES).find(|&&at| self.holds_ops(at, &free));
            op.into_iter().for_each(|&at| self.guess(Role::Op, at));
        }
        match [Role::Source, Role::Target].map(|end| self.columns.has(end)) {
            [false, false] if !self.columns.has(Role::Node) => self.place_both_ends()?,
            [true, false] => self.place_other_end(Role::Target, Role::Source)?,
            [false, true] => self.place_other_end(Role::Source, Role::Target)?,
            _ => {}
        }
        // A column that says that it is a time goes before the weight, and any other after it.
        let (free, names) = (self.free(), &self.columns.names);
        let last_end = self.columns.places[Role::Source].max(self.columns.places[Role::Target]);
        let may_be_weight = |at: usize| {
            self.context.options.weighted
                && self.seeks(Role::Weight)
                && names[at].is_empty()
                && at.checked_sub(1) == last_end
        };
        let last = free.last().filter(|&&at| self.is_evident_time(at));
        let is_named = |at: &&usize| is_about_time(&names[**at]);
        let is_first = |at: &&usize| Some(**at) < last_end && self.values(**at).rises();
        let needed = || {
            (free.iter().find(|&&at| self.is_evident_time(at)))
                .or_else(|| free.iter().find(is_named))
                .or_else(|| free.iter().take(2).rfind(is_first))
        };
        let time = last.or_else(|| self.needs_times().then(needed)?);
        if let Some(&at) = time.filter(|&&at| self.seeks_time() && !may_be_weight(at)) {
            self.guess(Role::Time, at);
        }
        self.place_weight()?;
        let is_time = |&&at: &&usize| self.needs_times() || self.is_evident_time(at);
        if let Some(&at) = self.free().last().filter(|_| self.seeks_time()).filter(is_time) {
            self.guess(Role::Time, at);
        }
        Ok(())
    }

    /// Whether a column holds the caller's words for operations, the usual ones, or signs that
    /// delete what earlier rows inserted. Other signs are those of a signed network.
    fn holds_ops(&self, at: usize, free: &[usize]) -> bool {
        let all = |is_op: &dyn Fn(&str) -> bool| self.rows.iter().all(|row| is_op(row.get(at)));
        let is_unnamed = self.columns.naming == Naming::None;
        if self
            .rows
            .iter()
            .filter(|row| self.context.options.ops.get(row.get(at)).is_some())
            .count()
            * 2
            > self.rows.len()
            || is_unnamed
                && all(&|cell| matches!(Op::in_words(cell), Some(Op::Insert | Op::Delete)))
        {
            return true;
        }
        if !all(&|cell| matches!(cell, "+" | "-")) {
            return false;
        }
        let is_sign = |ends| {
            let (deletions, matched) = self.deletions(at, ends, |cell| cell == "-");
            2 * matched >= deletions && (is_unnamed || deletions > 0) || at == 0
        };
        let others: Vec<_> = (free.iter().copied())
            .filter(|&other| other != at && !self.is_evident_time(other))
            .collect();
        match self.columns.ends() {
            Some(ends) => is_sign(ends),
            // A small time may come first.
            None => others
                .windows(2)
                .take(if at == 1 { 2 } else { 1 })
                .any(|it| is_sign([it[0], it[1]])),
        }
    }

    fn place_both_ends(&mut self) -> Parsed {
        let mut free = self.free();
        free.truncate(CANDIDATES);
        let second = free.get(1).copied();
        free.retain(|&at| Some(at) <= second || !has_word(&self.columns.names[at], MEASURES));
        if free.len() > 2 && self.seeks_time() && self.starts_with_time(&free)? {
            self.guess(Role::Time, free.remove(0));
        }
        let [first, second, ..] = free[..] else { return Ok(()) };
        let mut ends = [first, second];
        if free.len() > 2 {
            let values: Vec<_> = free.iter().map(|&at| self.values(at)).collect();
            let found = rivals(&values).and_then(|(verdict, pairs)| {
                let pairs: Vec<_> = pairs.iter().map(|pair| pair.map(|at| free[at])).collect();
                match self.leaves_no_weight(pairs[0]) {
                    true => (verdict == Verdict::Take).then_some((Verdict::Ask, pairs)),
                    false => Some((verdict, pairs)),
                }
            });
            match found {
                Some((Verdict::Take, pairs)) => ends = pairs[0],
                Some((Verdict::Warn, pairs)) => {
                    self.doubt = Some(self.columns.other_reading(ends, pairs[0], self.row));
                }
                Some((Verdict::Ask, mut pairs)) => {
                    pairs.push(ends);
                    return Err(self.columns.question(&pairs, self.row));
                }
                None if self.context.mode != Mode::Finite => self.columns.contenders = free,
                None => {}
            }
        }
        // Half a pair of names picks no column, but tells the direction between two.
        let side = |at: usize| role_of(&self.columns.names[at]).filter(|it| it.1 < DOUBTFUL);
        let has = |at, role| side(at).is_some_and(|it| it.0 == role);
        if has(ends[0], Role::Target) || has(ends[1], Role::Source) {
            ends.reverse();
        }
        self.refuse_amount(ends, has(ends[1], Role::Target) && ends[1] < ends[0])?;
        self.guess(Role::Source, ends[0]);
        self.guess(Role::Target, ends[1]);
        Ok(())
    }

    /// Without a header the weight follows the ends, which speaks against a pair that comes last.
    fn leaves_no_weight(&self, ends: [usize; 2]) -> bool {
        self.context.options.weighted
            && self.columns.naming == Naming::None
            && self.seeks(Role::Weight)
            && self.columns.unused().all(|at| at <= ends[1])
    }

    fn place_other_end(&mut self, end: Role, known: Role) -> Parsed {
        let (Some(&at), Some(other)) = (self.free().first(), self.columns.places[known]) else {
            return Ok(());
        };
        self.refuse_amount([at, other], false)?;
        self.guess(end, at);
        Ok(())
    }

    /// Refuses to pair labels with what is plainly an amount, where one end has gone missing.
    fn refuse_amount(&self, ends: [usize; 2], lacks_source: bool) -> Parsed {
        if self.columns.naming != Naming::Header || self.columns.width() == 2 {
            return Ok(());
        }
        let [u, v] = ends.map(|at| self.values(at));
        let is_amount = |own: &Values<'_>, at: usize, other: &Values<'_>| {
            other.class == Class::Text
                && own.is_numbers()
                && (lacks_source || has_word(&self.columns.names[at], MEASURES))
        };
        if is_amount(&u, ends[0], &v) || is_amount(&v, ends[1], &u) {
            return Err(self.columns.missing_end());
        }
        Ok(())
    }

    /// Whether a large first number is a time, and not an id beside one that is a little smaller.
    fn starts_with_time(&self, free: &[usize]) -> Parsed<bool> {
        if !self.is_evident_time(free[0]) || free[1..3].iter().any(|&at| self.is_evident_time(at)) {
            return Ok(false);
        }
        let [first, second, third] = [0, 1, 2].map(|at| self.values(free[at]));
        if first.class != Class::Whole || second.overlap(&third).is_telling() {
            return Ok(true);
        }
        if first.overlap(&second).shared > 0 {
            return Ok(false);
        }
        if second.class == Class::Whole
            && third.is_numbers()
            && second.longest() + 3 >= first.longest()
            && (third.class == Class::Fraction || third.longest() + 3 <= second.longest())
        {
            return Err(self.columns.question(&[[free[0], free[1]], [free[1], free[2]]], self.row));
        }
        Ok(true)
    }

    fn place_weight(&mut self) -> Parsed {
        let (options, columns) = (&self.context.options, &self.columns);
        let is_refused = options.columns.as_ref().is_some_and(|it| it.mentions(Role::Weight));
        let is_named = options.weight.is_some() && columns.naming != Naming::None;
        if !options.weighted || columns.has(Role::Weight) || is_refused || is_named {
            return Ok(());
        }
        let last_end = columns.places[Role::Source].max(columns.places[Role::Target]);
        let is_candidate =
            |&at: &usize| !self.counts_rows(at) && self.values(at).is_mostly_numbers();
        let mut numbers: Vec<_> = columns.unused().filter(is_candidate).take(9).collect();
        if columns.naming == Naming::None {
            let next = columns.unused().find(|&at| Some(at) > last_end);
            numbers = next.map_or(numbers, |at| vec![at]);
        }
        let cells = |at| self.rows.iter().map(move |row| row.get(at));
        let at = match numbers[..] {
            [] => return Ok(()),
            [at] if options.weight.is_none() && run_like_timestamps(cells(at)) => {
                return Err(timestamps_question(&columns.key(at), self.row.get(at)));
            }
            [at] => at,
            _ => return Err(columns.weight_question(&numbers, self.row)),
        };
        self.guess(Role::Weight, at);
        Ok(())
    }
}

impl Columns {
    /// Warns if the `rows` that a feed has sent since the decision speak for other ends.
    pub(in crate::formats) fn reconsider(&self, rows: &[Fields], context: &mut Context) -> Parsed {
        let free = &self.contenders;
        let values: Vec<_> = free.iter().map(|&at| Values::of(rows, at, context)).collect();
        if let Some((_, pairs)) = rivals(&values) {
            let other = pairs[0].map(|at| free[at]);
            context
                .warn(Topic::OtherEnds, self.other_reading([free[0], free[1]], other, &rows[0]))?;
        }
        Ok(())
    }
}
