//! Gives roles to the columns that the caller picks, and to those with telling names.

use hashbrown::HashMap;

use super::names::{
    DOUBTFUL, EVENT_WORDS, NODE_WORDS, Pair, end_pairs, has_word, id_space, is_about_time,
    is_among, is_attribute, nominations, numbered_run, role_of, simplified, spell_pairs,
};
use super::values::Class;
use super::{Evidence, Naming};
use crate::formats::fields::is_digits;
use crate::formats::problem::{Parsed, Problem, counted, some_of};
use crate::formats::roles::{Pick, Role};
use crate::model::diagnostic::{message, setting};
use crate::model::time::Number;

impl Evidence<'_> {
    pub(super) fn place_picked(&mut self) -> Parsed {
        let options = &self.context.options;
        for (role, pick) in options.columns.iter().flat_map(|choice| &choice.0) {
            self.place(*role, pick, "columns")?;
        }
        let is_unnamed = self.columns.naming == Naming::None;
        match &options.weight {
            // Without a header, a name can only be a key in NetworkX's `{…}`.
            Some(name) if is_unnamed && (name == "weight" || self.columns.width() == 2) => Ok(()),
            Some(name) if options.weighted => {
                self.place(Role::Weight, &Pick::Name(name.clone()), "weight")
            }
            _ => Ok(()),
        }
    }

    fn place(&mut self, role: Role, pick: &Pick, by: &'static str) -> Parsed {
        let columns = &mut self.columns;
        let at = match pick {
            Pick::Nothing => return Ok(()),
            Pick::Place(_) if columns.naming == Naming::Keys => return Ok(()),
            Pick::Place(at) => *at,
            Pick::Name(wanted) => {
                let is_it = |name: &String| name.to_lowercase() == wanted.to_lowercase();
                let number = wanted.parse().ok().and_then(|n: usize| n.checked_sub(1));
                match (columns.names.iter().position(is_it), columns.naming) {
                    (Some(at), _) => at,
                    // The next object may have the key.
                    (None, Naming::Keys) => return Ok(()),
                    (None, naming) => number.ok_or_else(|| {
                        let names = some_of(columns.names.iter().map(|name| format!("{name:?}")));
                        let but = match naming {
                            Naming::None => "no header has that name".to_owned(),
                            _ => format!("the columns are [{names}]"),
                        };
                        Problem::Fatal(message!(setting(by), " names {wanted:?}, but {but}"))
                    })?,
                }
            }
        };
        if at >= columns.width() {
            let (number, found) = (at + 1, counted(columns.width() as u64, "field"));
            let text = message!(setting(by), " needs column {number}, but there are only {found}");
            return Err(text.into());
        }
        columns.places.0.iter_mut().for_each(|place| *place = place.filter(|&taken| taken != at));
        columns.places[role] = Some(at);
        Ok(())
    }

    pub(super) fn place_named(&mut self) {
        let pairs = end_pairs(&self.columns.names);
        self.place_spell(&pairs);
        if self.seeks(Role::Source) && self.seeks(Role::Target) {
            let _ =
                self.place_joined_ends() || self.place_nominees(&pairs) || self.place_ends(&pairs);
        }
        self.place_whole_names();
        let columns = &mut self.columns;
        let space = |end: Role| id_space(&columns.names[columns.places[end]?]);
        if let (Some(sources), Some(targets)) = (space(Role::Source), space(Role::Target)) {
            columns.id_spaces = (sources != targets).then(|| [sources, targets].map(str::to_owned));
        }
    }

    fn is_unused(&self, pair: &Pair) -> bool {
        !pair.columns.iter().any(|&at| self.columns.is_used(at))
    }

    fn place_spell(&mut self, end_pairs: &[Pair]) {
        let names = &self.columns.names;
        let is_time = |name: &String| role_of(name).is_some_and(|found| found.0 == Role::Time);
        let has_time =
            self.columns.has(Role::Time) || self.seeks(Role::Time) && names.iter().any(is_time);
        if names.len() < 4 || has_time || !self.seeks(Role::Start) || !self.seeks(Role::End) {
            return;
        }
        let fits = |pair: &Pair| {
            let [start, end] = pair.columns.map(|at| self.values(at));
            let is_apart = |ends: &Pair| !ends.columns.iter().any(|at| pair.columns.contains(at));
            let is_plain_end = |ends: &Pair| ends.is_whole && ends.columns == pair.columns;
            let has_other_ends = !end_pairs.iter().any(is_plain_end)
                && (end_pairs.iter().any(is_apart) || pair.columns[0] > 1);
            let is_in_order = |(start, end): &(&&str, &&str)| {
                let number = |cell| Number::parse(cell).map(Number::billionths);
                number(start).zip(number(end)).is_none_or(|(start, end)| start <= end)
            };
            let is_open = |class| class == Class::Empty && self.columns.naming == Naming::Keys;
            start.class == Class::Date
                || (start.is_numbers() || is_open(start.class))
                    && (pair.is_whole || has_other_ends)
                    && (pair.is_whole
                        || 3 * start.cells.iter().zip(&end.cells).filter(is_in_order).count()
                            >= 2 * self.rows.len())
        };
        if let Some(pair) = spell_pairs(names).iter().find(|it| self.is_unused(it) && fits(it)) {
            self.guess(Role::Start, pair.columns[0]);
            self.guess(Role::End, pair.columns[1]);
        }
    }

    /// Cytoscape's table of edges has their ends only in a name such as `A (pp) B`.
    fn place_joined_ends(&mut self) -> bool {
        let names = &self.columns.names;
        let is_joined = |&at: &usize| {
            names[at].ends_with("name")
                && self.rows.iter().all(|row| super::wording::split_ends(row.get(at)).is_some())
        };
        let is_cytoscape = names.iter().any(|name| name.ends_with("interaction"))
            && !names.iter().any(|name| role_of(name).is_some_and(|it| it.0 == Role::Source));
        let Some(at) = (0..names.len()).filter(|_| is_cytoscape).find(is_joined) else {
            return false;
        };
        self.guess(Role::Source, at);
        self.guess(Role::Target, at);
        self.columns.has_joined_ends = true;
        true
    }

    /// In `id,friend1,friend2`, each row names a node's neighbours.
    fn place_nominees(&mut self, pairs: &[Pair]) -> bool {
        let names = &self.columns.names;
        let (named, numbered) = (nominations(names), numbered_run(names));
        let stem = numbered.as_ref().filter(|_| named.is_empty()).map(|(_, stem)| stem);
        let run = match &numbered {
            Some((run, _)) if named.is_empty() => run.clone().collect(),
            _ => named,
        };
        let Some(&first) = run.first() else { return false };
        // Numbers that follow the nominees are more likely their weight.
        let may_be_ego = |&at: &usize| {
            !names[at].is_empty()
                && !is_about_time(&names[at])
                && run.binary_search(&at).is_err()
                && (at < first || self.values(at).class == Class::Text)
        };
        let mut egos = (0..names.len()).filter(may_be_ego).take(8);
        let ego = egos.clone().next().filter(|&at| at < first);
        let overlaps = |ego: usize| {
            let egos = self.values(ego);
            run.iter().take(8).map(|&at| egos.overlap(&self.values(at))).collect::<Vec<_>>()
        };
        let is_pool = |&ego: &usize| {
            let overlaps = overlaps(ego);
            overlaps.iter().any(|overlap| overlap.shared > 0)
                && overlaps.iter().all(|overlap| 4 * overlap.loops <= overlap.rows)
        };
        let ego = match stem {
            None => egos.find(is_pool).or(ego.filter(|_| run.len() > 2)),
            Some(stem) => egos.find(is_pool).filter(|&ego| {
                let is_text = self.values(ego).class == Class::Text;
                (ego, first) == (0, 1)
                    && simplified(&names[ego]) != format!("{stem}0")
                    && (run.len() > 2 || is_text && !is_among(stem, NODE_WORDS))
            }),
        };
        let has_ends = pairs.iter().any(|pair| run.binary_search(&pair.columns[1]).is_err());
        let Some(ego) = ego.filter(|_| !has_ends && self.columns.naming != Naming::Keys) else {
            return false;
        };
        self.guess(Role::Source, ego);
        self.guess(Role::Target, first);
        self.columns.nominees = run;
        true
    }

    fn place_ends(&mut self, pairs: &[Pair]) -> bool {
        let is_keyed = self.columns.naming == Naming::Keys;
        let holds_labels = |pair: &Pair| {
            let class = |at| self.values(at).class;
            pair.is_whole
                || !pair
                    .columns
                    .iter()
                    .any(|&at| matches!(class(at), Class::Date | Class::Fraction))
        };
        // `V1,V2,V3` only numbers the columns.
        let run = numbered_run(&self.columns.names).map(|it| it.0).filter(|run| run.len() > 2);
        let is_in_run =
            |pair: &Pair| !is_keyed && run.as_ref().is_some_and(|it| it.contains(&pair.columns[1]));
        let fits = |it: &&Pair| self.is_unused(it) && holds_labels(it) && !is_in_run(it);
        let Some(pair) = pairs.iter().find(fits) else {
            return false;
        };
        let may_be_end = |at: usize| {
            matches!(self.values(at).class, Class::Whole | Class::Text)
                && !is_attribute(&self.columns.names[at])
        };
        // Words within longer names yield to first columns that behave like the ends.
        if let [u, v, ..] = self.free()[..]
            && !pair.is_whole
            && !is_keyed
            && pair.columns.iter().all(|&at| at > v)
            && [u, v].into_iter().all(may_be_end)
            && self.values(u).overlap(&self.values(v)).is_telling()
        {
            self.doubt = Some(self.columns.other_reading([u, v], pair.columns, self.row));
            return false;
        }
        for (end, at) in [Role::Source, Role::Target].into_iter().zip(pair.columns) {
            self.columns.places[end] = Some(at);
            self.columns.guessed[end] =
                role_of(&self.columns.names[at]).is_none_or(|it| it.0 != end);
        }
        true
    }

    fn place_whole_names(&mut self) {
        let (names, naming) = (&self.columns.names, self.columns.naming);
        let mut claims: Vec<_> = (self.columns.unused())
            .filter_map(|at| role_of(&names[at]).map(|(role, rank)| (rank, at, role)))
            .collect();
        claims.sort_by_key(|&(rank, at, _)| (rank, at));
        let has_end = self.columns.has(Role::Source) || self.columns.has(Role::Target);
        for (rank, at, role) in claims {
            let fits = match role {
                // Half a pair counts only beside a picked end, or to name what an object lacks.
                Role::Source | Role::Target => has_end || naming == Naming::Keys && rank < DOUBTFUL,
                Role::Type => naming != Naming::Keys,
                Role::Weight => self.context.options.weight.is_none(),
                Role::Offset => {
                    naming == Naming::Keys || self.are_offsets(at) || self.may_be_offsets(at)
                }
                Role::Time => naming != Naming::Comment || self.is_time_in_comment(at),
                _ => true,
            };
            if fits && self.seeks(role) {
                self.columns.places[role] = Some(at);
            }
        }
        let names = &self.columns.names;
        let is_event = |&at: &usize| has_word(&names[at], EVENT_WORDS) && self.has_op_words(at);
        let event = self.columns.unused().find(is_event).filter(|_| self.seeks(Role::Op));
        let columns = &mut self.columns;
        columns.places[Role::Op] = columns.places[Role::Op].or(event);
        // Without offsets, a partition is more likely a community.
        let has_offsets = columns.has(Role::Offset);
        columns.places[Role::Partition].take_if(|_| !has_offsets);
        let place_of = |wanted| columns.names.iter().position(|name| simplified(name) == wanted);
        if columns.has(Role::Time) && columns.places[Role::Time] == place_of("date") {
            columns.clock = place_of("time").filter(|&at| !columns.is_used(at));
        }
        // In `node,neighbour` the first column is an end, not a node of its own.
        if naming != Naming::Keys && !columns.has(Role::Source) && !columns.has(Role::Op) {
            columns.places[Role::Source] = columns.places[Role::Node].take();
        }
    }

    /// Whether the caller has words for operations, and this column may hold them.
    fn has_op_words(&self, at: usize) -> bool {
        let ops = &self.context.options.ops;
        let is_only =
            || self.columns.names.iter().filter(|it| has_word(it, EVENT_WORDS)).count() == 1;
        self.rows.iter().any(|row| ops.get(row.get(at)).is_some())
            || !ops.0.is_empty() && self.columns.naming != Naming::Keys && is_only()
    }

    /// Small numbers after the ends are dropped unless needed, as they are without the comment.
    fn is_time_in_comment(&self, at: usize) -> bool {
        at < 2 || self.needs_times() || self.context.times.is_evident(self.row.get(at))
    }

    /// Whether numbers that break the rule of offsets still lead the row, or mostly rise.
    fn may_be_offsets(&mut self, at: usize) -> bool {
        let values = self.values(at);
        let mostly_rise = values.rises() && 2 * values.distinct.len() > self.rows.len();
        let may_be = self.seeks(Role::Offset)
            && values.cells.iter().all(|it| is_digits(it))
            && (at == 0 || mostly_rise);
        if may_be {
            self.doubt = Some(message!(
                "some rows differ, and are skipped only as their offset does not rise; ",
                setting("columns").to("offset=_"),
                " reads them all"
            ));
        }
        may_be
    }

    /// Offsets rise, but for rows that come again as they were. A log is trusted to have them.
    fn are_offsets(&self, at: usize) -> bool {
        let is_log = |name: &String| {
            role_of(name).is_some_and(|it| matches!(it.0, Role::Op | Role::Partition))
        };
        let (mut greatest, mut seen) = (None, HashMap::new());
        self.columns.names.iter().any(is_log)
            || self.rows.iter().filter(|row| !row.get(at).is_empty()).all(|row| {
                let offset = row.get(at).parse::<u64>().ok().filter(|_| is_digits(row.get(at)));
                let is_again = seen.insert(offset, row).is_some_and(|it| it.iter().eq(row.iter()));
                let rises = offset > greatest;
                greatest = greatest.max(offset);
                offset.is_some() && (rises || is_again)
            })
    }
}
