//! An adjacency matrix: a row for each source, a column for each target, and 0 for no edge.

use hashbrown::HashMap;

use super::{Document, Edge, each_line};
use crate::formats::columns::names::simplified;
use crate::formats::context::Context;
use crate::formats::fields::{Fields, is_digits, is_missing_word, is_total};
use crate::formats::input::Lines;
use crate::formats::options::Format;
use crate::formats::problem::{Parsed, Problem, or_other_format, some_of};
use crate::model::diagnostic::{Kind, message, setting};
use crate::model::error::Result;
use crate::model::labels::NodeId;

pub(in crate::formats) struct MatrixShape {
    pub(in crate::formats) delimiter: u8,
    /// The number of values in a row.
    pub(in crate::formats) size: usize,
    pub(in crate::formats) has_header: bool,
    /// From the header, or from a comment.
    pub(in crate::formats) column_names: Option<Vec<String>>,
    pub(in crate::formats) has_row_names: bool,
    pub(in crate::formats) margins: Margins,
}

/// The columns of a matrix that hold no values.
#[derive(Default)]
pub(in crate::formats) struct Margins {
    /// Those that are empty or hold remarks, in order.
    pub(in crate::formats) ignored: Vec<usize>,
    /// The place among the others of any names of the rows.
    pub(in crate::formats) names_at: usize,
}

impl Margins {
    /// Leaves a row with its name, if it has one, and then its values.
    pub(in crate::formats) fn tidy(&self, row: &mut Fields) {
        self.ignored.iter().rev().for_each(|&at| row.remove(at));
        row.rotate(self.names_at + 1);
    }
}

/// The value of a cell, which is 0 wherever there is no edge. `None` for text.
pub(in crate::formats) fn entry(cell: &str) -> Option<f64> {
    match cell {
        "" | "0" | "-" | "." | "FALSE" | "False" | "false" => Some(0.0),
        "1" | "TRUE" | "True" | "true" => Some(1.0),
        _ if is_missing_word(cell) => Some(0.0),
        _ => cell
            .replacen(',', ".", 1)
            .parse()
            .ok()
            .map(|it: f64| if it.is_finite() { it } else { 0.0 }),
    }
}

/// What the name of a row and of its column share, even after R has made the latter a variable's.
pub(in crate::formats) fn name_key(name: &str) -> String {
    simplified(name.strip_prefix('X').filter(|rest| is_digits(rest)).unwrap_or(name))
}

/// A cell other than 0.
struct Entry {
    place: [usize; 2],
    value: f64,
    text: Box<str>,
}

pub(in crate::formats) fn read_matrix(
    shape: MatrixShape,
    lines: &mut Lines,
    context: &mut Context,
) -> Result<Document> {
    let (mut fields, mut skips_header) = (Fields::default(), shape.has_header);
    let (start, size) = (usize::from(shape.has_row_names), shape.size);
    // The line and the name of each row.
    let (mut rows, mut entries) = (Vec::new(), Vec::new());
    let mut read_row = |line: &str, number, context: &mut Context| -> Parsed {
        fields.split(line, shape.delimiter).map_err(
            |_| "a quote is not closed in this line; a matrix has each row and name on one line",
        )?;
        if fields.filled_len() == 0 && start == 1 || std::mem::take(&mut skips_header) {
            context.comments.end_unless_given();
            return Ok(());
        }
        shape.margins.tidy(&mut fields);
        if fields.len() < start + size || fields.filled_len() > start + size {
            let found = fields.len().saturating_sub(start);
            return Err(or_other_format(format!(
                "expected {size} values in each row of the matrix, but found {found}"
            ))
            .into());
        }
        if start == 1 && (fields.get(0).is_empty() || is_total(fields.get(0)) && rows.len() == size)
        {
            return Err(
                "this row of the matrix belongs to no node; remove rows of units or totals".into(),
            );
        }
        for (column, cell) in fields
            .iter()
            .skip(start)
            .take(size)
            .enumerate()
            .filter(|(_, cell)| !context.is_missing(cell))
        {
            let value = entry(cell)
                .ok_or_else(|| format!("expected a number in the matrix, but found {cell:?}"))?;
            if value != 0.0 {
                let text = if value == 1.0 { "" } else { cell };
                entries.push(Entry { place: [rows.len(), column], value, text: text.into() });
            }
        }
        rows.push((number, if start == 1 { fields.get(0).to_owned() } else { String::new() }));
        Ok(())
    };
    // Without a row, all below it would belong to other nodes.
    let last = each_line(lines, context, |line, number, context| {
        read_row(line, number, context).map_err(Problem::fatal)
    })?;
    let document = build(&shape, &rows, entries, context)
        .map_err(|problem| problem.at(&context.name, last, ""))?;
    document.conclude(context)
}

fn build(
    shape: &MatrixShape,
    rows: &[(u64, String)],
    mut entries: Vec<Entry>,
    context: &mut Context,
) -> Parsed<Document> {
    context.check_weight_name()?;
    let mut document = Document::new(&context.options);
    let columns = add_nodes(shape, rows, &mut document, context)?;
    let is_two_mode = document.nodes.len() > rows.len();
    entries.iter_mut().for_each(|entry| entry.place[1] = columns[entry.place[1]] as usize);
    entries.retain(|entry| entry.place[0] != entry.place[1]);

    let values: HashMap<_, _> = entries.iter().map(|entry| (entry.place, entry.value)).collect();
    let is_symmetric = values.iter().all(|(&[u, v], value)| values.get(&[v, u]) == Some(value));
    document.directed = Some(!is_symmetric && !is_two_mode);
    document.attributes.defaults_to_one = true;
    for Entry { place: [u, v], text, .. } in entries {
        if !is_symmetric || u < v {
            if !text.is_empty() {
                document.attributes.set(
                    document.edges.len(),
                    context.options.weight.as_deref().unwrap_or("weight"),
                    &text,
                );
            }
            document.edges.push(Edge {
                ends: [u as NodeId, v as NodeId],
                directed: None,
                line: rows[u].0,
            });
        }
    }
    let kind = match (is_two_mode, is_symmetric) {
        (true, _) => "a matrix whose rows and columns are different nodes",
        (_, true) => "a symmetric adjacency matrix",
        _ => "an adjacency matrix whose arcs lead from the row to the column",
    };
    let has_names = shape.has_row_names || shape.column_names.is_some();
    let names = if has_names { "" } else { ", with the nodes numbered from 1" };
    if context.options.format != Some(Format::Matrix)
        || !has_names
        || document.directed != context.directed().or(Some(false))
    {
        context.note(Kind::Guess, message!("read as {kind}{names} (", setting("format"), ")"));
    }
    Ok(document)
}

/// Adds the nodes of the rows in order, and gives the node of each column.
fn add_nodes(
    shape: &MatrixShape,
    rows: &[(u64, String)],
    document: &mut Document,
    context: &Context,
) -> Parsed<Vec<NodeId>> {
    let (size, count, first_line) = (shape.size, rows.len(), rows.first().map_or(1, |row| row.0));
    let not_square = || {
        or_other_format(format!(
            "the matrix has {size} columns but {count} rows; it is cut off, or is no adjacency matrix"
        ))
    };
    let mut add = |name: &str, line| document.add_node(name, line);
    match (&shape.column_names, shape.has_row_names) {
        (Some(names), true) => {
            let mut by_name = HashMap::new();
            for (line, name) in rows {
                let node = add(name, *line)?;
                by_name.entry(name_key(name)).or_insert(node);
                by_name.insert(format!("={name}"), node);
            }
            let find = |name: &String| {
                by_name.get(&format!("={name}")).or_else(|| by_name.get(&name_key(name))).copied()
            };
            let mut found: Vec<_> = names.iter().filter_map(find).collect();
            let columns = found.clone();
            found.sort_unstable();
            found.dedup();
            match found.len() {
                0 => names.iter().map(|name| add(name, first_line)).collect(),
                all if all == size && all == count => Ok(columns),
                _ if size != count => Err(not_square().into()),
                _ => {
                    let lone = names.iter().filter(|name| find(name).is_none());
                    let lone = some_of(lone.map(|name| format!("{name:?}")));
                    Err(format!(
                        "some of the matrix's columns have the names of its rows, but not all; \
                         spell them alike (columns without a row: [{lone}])"
                    )
                    .into())
                }
            }
        }
        (None, false) if size != count && context.options.format == Some(Format::Matrix) => {
            rows.iter()
                .zip(1..)
                .try_for_each(|((line, _), n)| add(&format!("L{n}"), *line).map(drop))?;
            (1..=size).map(|n| add(&format!("R{n}"), first_line)).collect()
        }
        _ if size != count => Err(not_square().into()),
        (Some(names), false) => {
            names.iter().zip(rows).map(|(name, row)| add(name, row.0)).collect()
        }
        (None, true) => rows.iter().map(|(line, name)| add(name, *line)).collect(),
        (None, false) => rows.iter().zip(1..).map(|(row, n)| add(&n.to_string(), row.0)).collect(),
    }
}
