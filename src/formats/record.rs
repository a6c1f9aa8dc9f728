//! Makes updates of named values: the rows of a table, or JSON objects.

use std::str::FromStr;

use super::columns::names::edge_type;
use super::columns::{Columns, Naming, split_ends};
use super::context::{Context, Topic};
use super::document::Document;
use super::events::Events;
use super::fields::{Fields, is_total};
use super::options::{Mode, Purpose};
use super::problem::{Parsed, Problem, joined};
use super::roles::{ByRole, Op, Role};
use super::sink::Sink;
use super::weights::{is_zero, weight_of};
use crate::model::diagnostic::{Kind, Message, message, setting};
use crate::model::time::is_clock;
use crate::model::update::{Change, Update};

#[derive(Default)]
pub(super) struct Records {
    /// The guesses so far with their settings, for the note that the first edge brings.
    pub(super) guesses: Vec<Message>,
    pub(super) is_announced: bool,
    pub(super) has_decimal_comma: bool,
    events: Events,
    /// The rows so far, if each has a spell. They are put in the order of time at the end.
    spells: Option<Box<Document>>,
}

impl Records {
    /// Reads one row. `weight` stands in for a column of weights.
    #[inline]
    pub(super) fn read(
        &mut self,
        columns: &Columns,
        row: &Fields,
        weight: Option<&str>,
        context: &mut Context,
        sink: &mut Sink<'_>,
    ) -> Parsed {
        let mut values = ByRole(columns.places.0.map(|place| place.map_or("", |at| row.get(at))));
        values[Role::Weight] = weight.unwrap_or(values[Role::Weight]);
        let moment;
        if let Some(clock) = columns.clock.map(|at| row.get(at)).filter(|cell| is_clock(cell)) {
            moment = format!("{} {clock}", values[Role::Time]);
            values[Role::Time] = &moment;
        }
        if columns.is_simple() {
            return self.push(values, columns, row, context, sink);
        }
        if columns.has_joined_ends {
            [values[Role::Source], values[Role::Target]] =
                split_ends(values[Role::Source]).ok_or("expected a name such as `A (pp) B`")?;
        }
        let ids;
        if let Some(spaces) = &columns.id_spaces {
            ids = [0, 1].map(|end| match values.0[end] {
                "" => String::new(),
                id => format!("{}:{id}", spaces[end]),
            });
            [values[Role::Source], values[Role::Target]] = [&ids[0], &ids[1]];
        }
        let mut targets: Vec<_> = columns.nominees.iter().map(|&at| row.get(at)).collect();
        targets.retain(|target| !target.is_empty() && !context.is_missing(target));
        targets.iter().try_for_each(|target| context.check_label(target))?;
        if targets.is_empty() && !columns.nominees.is_empty() {
            values[Role::Node] = std::mem::take(&mut values[Role::Source]);
        }
        targets.extend(targets.is_empty().then_some(values[Role::Target]));
        targets.into_iter().try_for_each(|target| {
            values[Role::Target] = target;
            self.push(values, columns, row, context, sink)
        })
    }

    #[inline]
    fn push(
        &mut self,
        mut values: ByRole<&str>,
        columns: &Columns,
        row: &Fields,
        context: &mut Context,
        sink: &mut Sink<'_>,
    ) -> Parsed {
        let spelling = Spelling {
            has_decimal_comma: self.has_decimal_comma,
            has_names: columns.naming != Naming::None,
        };
        let update = update_of(&mut values, spelling, context).map_err(|problem| {
            let is_sum = !problem.is_fatal() && row.iter().take(2).any(is_total);
            if is_sum { totals_row(problem) } else { problem }
        })?;
        let Some(update) = update else { return Ok(()) };
        let both_ways =
            columns.places[Role::Type].is_some() && leads_both_ways(values[Role::Type], context)?;
        if let Change::Insert(u, v) | Change::Delete(u, v) = update.change {
            if !self.is_announced {
                self.announce(columns, row, [u, v], &update, context);
            }
            self.events.check(columns, row, context, sink.line)?;
            if let Some(&at) =
                columns.zero_checks.iter().find(|&&at| is_zero(row.get(at)) && u != v)
            {
                context.warn_of_zero(Some(&columns.key(at)), sink.line)?;
            }
        }
        if columns.places[Role::Start].is_some() && keeps_spells(context)? {
            let spells =
                self.spells.get_or_insert_with(|| Box::new(Document::new(&context.options)));
            let bounds = [values[Role::Start], values[Role::End]];
            return spells.add_spell_row(update, bounds, both_ways, sink.line, context);
        }
        sink.push_edge(update, both_ways);
        Ok(())
    }

    #[cold]
    fn announce(
        &mut self,
        columns: &Columns,
        row: &Fields,
        [u, v]: [&str; 2],
        first: &Update<'_>,
        context: &mut Context,
    ) {
        self.is_announced = true;
        context.survey.columns = columns.roles();
        columns.setting().into_iter().for_each(|setting| context.survey.pin(setting));
        if columns.naming != Naming::Keys || columns.places[Role::Start].is_some() {
            self.guesses.extend(columns.guesses(row, context));
        }
        if !self.guesses.is_empty() {
            let time = first.time.map(|time| format!(" at {time}")).unwrap_or_default();
            let guesses = joined(self.guesses.drain(..), "; ");
            context
                .note(Kind::Guess, message!("the first edge is {u:?} to {v:?}{time}: ", guesses));
        }
    }

    pub(super) fn finish(&mut self, context: &mut Context, sink: &mut Sink<'_>) {
        if let Some(spells) = self.spells.take() {
            spells.emit(context, sink);
        }
    }
}

/// Names a row of totals as the cause of a problem.
pub(super) fn totals_row(problem: Problem) -> Problem {
    let remedy = setting("skip_bad_lines");
    message!(
        problem.into_message(),
        "; this looks like a row of totals, which ",
        remedy,
        " passes over"
    )
    .into()
}

/// How the values of a row are written.
#[derive(Clone, Copy)]
pub(super) struct Spelling {
    pub(super) has_decimal_comma: bool,
    /// Without names, an unreadable time is more likely a label out of its place.
    pub(super) has_names: bool,
}

/// The update that the values stand for, if any. A missing value is "".
#[inline(always)]
pub(super) fn update_of<'a>(
    values: &mut ByRole<&'a str>,
    Spelling { has_decimal_comma, has_names }: Spelling,
    context: &mut Context,
) -> Parsed<Option<Update<'a>>> {
    let word = values[Role::Op];
    let Some(op) = context.options.ops.get(word).or_else(|| Op::of(word)) else {
        return Err(message!(
            "expected the operation insert, delete or tick, but found {word:?}; ",
            setting("columns").to("op=_"),
            " reads every record as an insertion, and ",
            setting("ops"),
            " names other words"
        )
        .into());
    };
    context.has_operations |= !word.is_empty();
    let allows_gaps = !context.options.missing.is_empty();
    if allows_gaps {
        values.0.iter_mut().filter(|cell| context.is_missing(cell)).for_each(|cell| *cell = "");
    }
    let change = match (op, values[Role::Source], values[Role::Target], values[Role::Node]) {
        (Op::Tick, "", "", "") => Change::Tick,
        (Op::Tick, ..) => return Err("a tick has a time and no nodes".into()),
        (Op::Insert, "", "", "") if allows_gaps => return Ok(None),
        (_, "", "", "") => {
            let remedy = message!(setting("columns"), " names them");
            return Err(message!("expected a source and a target, or a node; ", remedy).into());
        }
        (Op::Insert, "", "", node) => Change::AddNode(node),
        (Op::Delete, "", "", node) => Change::RemoveNode(node),
        (Op::Insert, "", node, "") | (Op::Insert, node, "", "") if allows_gaps => {
            Change::AddNode(node)
        }
        (_, "", _, _) => return Err("the edge's source is missing or empty".into()),
        (_, _, "", _) => return Err("the edge's target is missing or empty".into()),
        (Op::Insert, u, v, "") => Change::Insert(u, v),
        (Op::Delete, u, v, "") => Change::Delete(u, v),
        _ => {
            let remedy = message!(setting("columns").to("node=_"), " ignores the node");
            return Err(message!("expected an edge or a node, not both; ", remedy).into());
        }
    };
    match change {
        Change::Insert(u, v) | Change::Delete(u, v) => {
            context.check_label(u)?;
            context.check_label(v)?;
        }
        Change::AddNode(u) | Change::RemoveNode(u) => context.check_label(u)?,
        Change::Tick => {}
    }
    let has_weight = context.options.weighted && matches!(change, Change::Insert(..));
    let weight =
        has_weight.then(|| weight_of(values[Role::Weight], has_decimal_comma)).transpose()?;
    let update = Update { weight, ..change.into() };
    let update = match context.times.stamp(update, values[Role::Time]) {
        Err(problem)
            if has_names
                && change != Change::Tick
                && context.times.may_drop(&problem, &context.options) =>
        {
            if context.is_first(Topic::DroppedTime) {
                let text = message!(
                    "nothing needs the times, so unreadable ones are ignored: ",
                    problem.into_message()
                );
                context.note(Kind::Ignored, text);
            }
            update
        }
        outcome => outcome?,
    };
    if values[Role::Offset].is_empty() {
        return Ok(Some(update));
    }
    let offset = whole_number("offset", values[Role::Offset])?;
    Ok(Some(Update {
        offset,
        partition: whole_number("partition", values[Role::Partition])?.unwrap_or(0),
        ..update
    }))
}

/// The number in the cell of a role, if that is not empty.
fn whole_number<T: FromStr>(role: &str, text: &str) -> Parsed<Option<T>> {
    (!text.is_empty()).then(|| text.parse()).transpose().map_err(|_| {
        let remedy = message!(setting("columns").to(format!("{role}=_")), " ignores it");
        message!("expected a whole number as the {role}, but found {text:?}; ", remedy).into()
    })
}

/// Whether the start and the end of a row become an insertion and a deletion.
fn keeps_spells(context: &mut Context) -> Parsed<bool> {
    context.times.are_read = true;
    if context.mode == Mode::Finite {
        return Ok(context.options.purpose != Purpose::Graph);
    }
    let text = "spells need the whole file, so in a feed these edges never end; replay the finished \
        file, or send a deletion for each";
    if context.options.columns.as_ref().is_some_and(|choice| choice.mentions(Role::Start)) {
        return Err(Problem::Fatal(text.into()));
    }
    context.warn(Topic::EndlessSpells, text)?;
    Ok(false)
}

/// Whether a row of this Gephi `Type` stands for two directed edges.
fn leads_both_ways(cell: &str, context: &mut Context) -> Parsed<bool> {
    match edge_type(cell) {
        Some(true) if context.options.directed.is_none() && context.declared == Some(false) => {
            let remedy = message!(setting("directed"), " reads a mixed graph");
            Err(message!("this edge is directed, but those before it were not; ", remedy).into())
        }
        Some(is_directed) => Ok(!is_directed && context.doubles_undirected()),
        None if cell.is_empty() => Ok(false),
        None => {
            let remedy = message!(setting("columns").to("type=_"), " ignores it");
            Err(message!("expected the type Directed or Undirected, but found {cell:?}; ", remedy)
                .into())
        }
    }
}
