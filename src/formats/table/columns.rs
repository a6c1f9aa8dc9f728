//! Which column of a table holds what.

use super::header::Header;
use crate::formats::context::Context;
use crate::formats::fields::{Fields, SPACES, delimiter_name, is_numeric, trim};
use crate::formats::problem::{Parsed, Problem, counted};
use crate::formats::record::is_deletion_word;
use crate::formats::roles::{ByRole, ColumnChoice, Pick, Role, role_of, simplified};

/// Names of columns that hold neither an end nor a time.
const BYSTANDERS: [&str; 9] =
    ["", "unnamed0", "index", "id", "weight", "weights", "count", "rating", "value"];

/// Whether a line ends in the `{…}` that NetworkX writes.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum RowKind {
    Plain,
    WithData { is_empty: bool },
}

impl RowKind {
    /// The line without its data, and whether it had any.
    #[inline]
    pub(super) fn of(line: &str, delimiter: u8) -> (&str, Self) {
        let divides = |byte: u8| byte == delimiter || delimiter == SPACES && byte == b'\t';
        match data_start(line).filter(|&at| divides(line.as_bytes()[at - 1])) {
            Some(at) => (&line[..at - 1], Self::WithData { is_empty: trim(&line[at..]) == "{}" }),
            None => (line, Self::Plain),
        }
    }

    /// NetworkX writes two labels before the data, so more words mean a label with a space.
    pub(super) fn check(self, fields: &Fields, delimiter: u8) -> Parsed {
        if self != Self::Plain && delimiter == SPACES && fields.len() > 2 {
            return Err(format!(
                "expected two labels before the {{…}}, but found {} words; a label with a space \
                 needs quotes or another --delimiter",
                fields.len()
            )
            .into());
        }
        Ok(())
    }
}

/// Where the `{…}` that ends a line without an operation starts.
#[inline]
pub(super) fn data_start(line: &str) -> Option<usize> {
    if !trim(line).ends_with('}')
        || matches!(trim(line).as_bytes(), [b'+' | b'-', b' ' | b'\t', ..])
    {
        return None;
    }
    let opens = |&at: &usize| at > 2 && line[at + 1..].starts_with(['}', '\'', '"']);
    line.match_indices('{').map(|(at, _)| at).find(opens)
}

/// Whether a cell of Gephi's `Type` column says directed.
pub(super) fn edge_type(cell: &str) -> Option<bool> {
    let types = [("directed", true), ("undirected", false), ("mutual", false)];
    types.iter().find(|(name, _)| name.eq_ignore_ascii_case(cell)).map(|&(_, directed)| directed)
}

pub(super) struct Columns {
    pub(super) width: usize,
    pub(super) places: ByRole<Option<usize>>,
    /// A time of day that stands apart from its date.
    pub(super) clock: Option<usize>,
    /// Whether the note on the guesses has been given.
    pub(super) is_announced: bool,
    guessed_ends: bool,
    guessed_time: bool,
    /// Whether the user left the other columns out on purpose.
    is_chosen: bool,
}

impl Columns {
    /// Settles the columns from the flags, the header and the first row, in that order.
    pub(super) fn new(
        header: Option<&Header>,
        row: &Fields,
        context: &mut Context,
    ) -> Parsed<Self> {
        let names = header.map_or(&[][..], |header| &header.names);
        let choice = context.options.columns.clone();
        // R leaves the column of row names out of its header.
        let shift = usize::from(header.is_some_and(|header| header.lacks_index));
        let mut columns = Self {
            width: if header.is_some() { names.len() + shift } else { row.len() },
            places: ByRole::default(),
            clock: None,
            is_announced: false,
            guessed_ends: false,
            guessed_time: false,
            is_chosen: choice.as_ref().is_some_and(ColumnChoice::is_positional),
        };
        if !columns.is_chosen {
            columns.place_named(names, shift, choice.as_ref());
        }
        for (role, pick) in choice.iter().flat_map(|choice| &choice.0) {
            columns.place_picked(*role, pick, names)?;
        }
        let is_free = |columns: &Self, at: usize| {
            let name = at.checked_sub(shift).map(|at| names.get(at).map(|name| simplified(name)));
            let is_bystander =
                |name: String| BYSTANDERS.contains(&&*name) || role_of(&name).is_some();
            !columns.places.0.contains(&Some(at))
                && name.is_some_and(|name| !name.is_some_and(is_bystander))
        };
        let filled =
            if header.is_some() { columns.width } else { row.filled_len().max(row.len().min(2)) };
        let mut free: Vec<_> = (0..filled).filter(|&at| is_free(&columns, at)).collect();
        if !context.options.weighted {
            columns.places[Role::Weight] = None;
        } else if columns.places[Role::Weight].is_none() {
            let ends = if columns.places[Role::Source].is_some() { 0 } else { 2 };
            columns.places[Role::Weight] = (free.len() > ends).then(|| free.remove(ends));
        }
        let refuses_time =
            choice.is_some_and(|choice| choice.0.contains(&(Role::Time, Pick::Nothing)));
        let seeks_time =
            !columns.is_chosen && !refuses_time && columns.places[Role::Time].is_none();
        columns.place_guessed(&mut free, seeks_time, row, context);

        let has = |role| columns.places[role].is_some();
        if !(has(Role::Source) && has(Role::Target) || has(Role::Node)) {
            return Err(match header {
                Some(_) => Problem::Fatal(format!(
                    "expected a source and a target among the columns {names:?}; \
                     --columns source=NAME,target=NAME picks them"
                )),
                None => "expected two labels, as in `a b` or `+ a b`; --delimiter names what \
                    divides them, and --skip-lines passes over a title"
                    .into(),
            });
        }
        let declared = columns.places[Role::Type].and_then(|at| edge_type(row.get(at)));
        columns.places[Role::Type].take_if(|_| declared.is_none());
        context.declared = context.declared.or(declared);
        context.comments.width = Some(columns.width);
        Ok(columns)
    }

    fn place_named(&mut self, names: &[String], shift: usize, choice: Option<&ColumnChoice>) {
        let roles = names.iter().zip(shift..).filter_map(|(name, at)| {
            ColumnChoice::role_of(choice, name).map(|(role, rank)| (rank, at, role))
        });
        let mut claims: Vec<_> = roles.collect();
        claims.sort_by_key(|&(rank, at, _)| (rank, at));
        for (_, at, role) in claims {
            if self.places[role].is_none() {
                self.places[role] = Some(at);
            }
        }
        let place_of =
            |wanted| names.iter().position(|name| simplified(name) == wanted).map(|at| at + shift);
        if self.places[Role::Time] == place_of("date") && self.places[Role::Time].is_some() {
            self.clock = place_of("time");
        }
        // In `node,neighbour` the first column is an end, not a node of its own.
        if self.places[Role::Source].is_none() && self.places[Role::Op].is_none() {
            self.places[Role::Source] = self.places[Role::Node].take();
        }
    }

    fn place_picked(&mut self, role: Role, pick: &Pick, names: &[String]) -> Parsed {
        let at = match pick {
            Pick::Place(at) => *at,
            Pick::Name(_) if self.places[role].is_some() => return Ok(()),
            Pick::Name(name) => {
                name.parse().ok().and_then(|n: usize| n.checked_sub(1)).ok_or_else(|| {
                    Problem::Fatal(match names {
                        [] => format!("--columns names {name:?}, but no header has that name"),
                        _ => format!("--columns names {name:?}, but the columns are {names:?}"),
                    })
                })?
            }
            Pick::Nothing => return Ok(()),
        };
        if at >= self.width {
            let found = counted(self.width as u64, "field");
            return Err(
                format!("--columns needs column {}, but there are only {found}", at + 1).into()
            );
        }
        self.places.0.iter_mut().for_each(|place| *place = place.filter(|&taken| taken != at));
        self.places[role] = Some(at);
        Ok(())
    }

    /// Fills the time and the ends from the `free` columns, by their order and their values.
    fn place_guessed(
        &mut self,
        free: &mut Vec<usize>,
        seeks_time: bool,
        row: &Fields,
        context: &Context,
    ) {
        let mut ends = vec![Role::Source, Role::Target];
        ends.retain(|&end| self.places[end].is_none());
        if seeks_time && free.len() > ends.len() {
            let is_time = |at: &usize| context.times.is_evident(row.get(*at));
            let is_needed = context.options.needs_times || context.times.are_announced();
            if ends.len() == 2 && is_time(&free[0]) && !free[1..3].iter().any(is_time) {
                self.places[Role::Time] = Some(free.remove(0));
            } else if is_needed || free.last().is_some_and(is_time) {
                self.places[Role::Time] = free.pop();
            }
            self.guessed_time = self.places[Role::Time].is_some();
        }
        if self.places[Role::Node].is_none() || ends.len() == 1 {
            for (end, at) in ends.into_iter().zip(free.iter()) {
                self.places[end] = Some(*at);
                self.guessed_ends = true;
            }
        }
    }

    #[inline]
    pub(super) fn check_width(&self, row: &Fields, delimiter: u8, has_header: bool) -> Parsed {
        if row.len() == self.width || row.len() > self.width && row.filled_len() <= self.width {
            return Ok(());
        }
        let model = if has_header { "the header" } else { "the first edge" };
        let remedy = match (has_header, delimiter) {
            (false, SPACES) => {
                "a label with a space needs quotes; --skip-lines passes over a title or counts, \
                 and --format adjlist or metis reads lists of neighbours"
            }
            _ => "a label that holds the delimiter needs quotes, and --delimiter names another",
        };
        Err(format!(
            "expected {} divided by {}, as in {model}, but found {}; {remedy}",
            counted(self.width as u64, "field"),
            delimiter_name(delimiter),
            row.len()
        )
        .into())
    }

    /// An ignored column that calls this row a deletion, in a table without operations.
    #[inline]
    pub(super) fn ignored_deletion(&self, row: &Fields, has_header: bool) -> Option<usize> {
        if self.width == 2 || self.places[Role::Op].is_some() {
            return None;
        }
        // Under a header, a dash usually stands for a missing value.
        let deletes = |cell| is_deletion_word(cell) || cell == "-" && !has_header;
        (0..self.width).find(|&at| !self.places.0.contains(&Some(at)) && deletes(row.get(at)))
    }

    /// What was guessed and what is dropped, for the note.
    pub(super) fn guesses(&self, header: Option<&Header>, row: &Fields) -> Option<String> {
        let name = |at: usize| header.and_then(|header| header.name(at));
        let title = |at: usize| name(at).map_or((at + 1).to_string(), |name| format!("{name:?}"));
        let mut parts = Vec::new();
        if let (Some(_), true, Some(u), Some(v)) =
            (header, self.guessed_ends, self.places[Role::Source], self.places[Role::Target])
        {
            parts.push(format!("columns {} and {} are the ends", title(u), title(v)));
        }
        if let Some(at) = self.places[Role::Time].filter(|_| self.guessed_time) {
            parts.push(format!("column {} is the time", title(at)));
        }
        let is_used = |at| self.places.0.contains(&Some(at)) || self.clock == Some(at);
        let is_dropped =
            |&at: &usize| !is_used(at) && (name(at).is_some() || !row.get(at).is_empty());
        let dropped: Vec<_> = (0..self.width).filter(is_dropped).collect();
        let mut titles: Vec<_> = dropped.iter().take(8).map(|&at| title(at)).collect();
        titles.extend((dropped.len() > titles.len()).then(|| "…".to_owned()));
        let why = if dropped.iter().any(|&at| is_numeric(row.get(at))) {
            ", as distances count hops"
        } else {
            ""
        };
        match &titles[..] {
            _ if self.is_chosen && self.width <= self.last_place() + 1 => {}
            [] => {}
            [one] => parts.push(format!("column {one} is ignored{why}")),
            many => parts.push(format!("columns {} are ignored{why}", many.join(", "))),
        }
        (!parts.is_empty()).then(|| format!("{} (--columns)", parts.join(", and ")))
    }

    fn last_place(&self) -> usize {
        self.places.0.iter().flatten().copied().max().unwrap_or(0)
    }
}
