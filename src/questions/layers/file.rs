//! Reads the layers of one edge list whose lines are `layer u v [weight]`, or whose header names
//! its columns.

use std::collections::BTreeMap;
use std::path::Path;

use crate::formats::{ReadOptions, Row, Rows};
use crate::model::diagnostic::{Kind, Place, message, note, setting};
use crate::model::error::Result;
use crate::model::graph::{Graph, GraphBuilder};
use crate::model::labels::label_order;
use crate::model::monitor::Monitor;
use crate::questions::{each_row, some_of};

/// Whether a file looks like a list for [`read_multiplex`], and not like one graph.
///
/// It does if its header names a layer, or if it has none and its first rows have the same 3 or 4
/// columns and are not updates. A pipe cannot be read twice, and is taken to be such a list.
pub fn is_multiplex(file: impl AsRef<Path>, options: &ReadOptions) -> bool {
    let file = file.as_ref();
    const ROWS_LOOKED_AT: usize = 100;
    if options.format.is_some() || options.columns.is_some() || file.is_dir() {
        return false;
    }
    if !file.is_file() {
        return true;
    }
    let Ok(mut rows) = Rows::open(file, options) else { return false };
    let mut width = None;
    for _ in 0..ROWS_LOOKED_AT {
        let Ok(Some(row)) = rows.next() else { break };
        if width.is_none() && is_header(&row, options) {
            return layer_heading(&row).is_some() && row.len() >= 3;
        }
        let first = row.get(0).unwrap_or("");
        let is_other = matches!(first, "+" | "-" | "@") || first.starts_with(['%', '{', '<', '*']);
        if is_other || *width.get_or_insert(row.len()) != row.len() {
            return false;
        }
    }
    matches!(width, Some(3 | 4))
}

/// Reads the layers named in `select`, or all if it is empty, from a file whose lines are
/// `layer u v [weight]`. A header may name the columns in any order. Weights are ignored.
///
/// # Errors
/// If the file cannot be read, has a bad line, or lacks a selected layer.
pub fn read_multiplex(
    file: impl AsRef<Path>,
    select: &[&str],
    options: &ReadOptions,
    monitor: &Monitor,
) -> Result<Vec<Graph>> {
    monitor.cancellable(|| read(file.as_ref(), select, options, monitor))
}

fn read(
    file: &Path,
    selected: &[&str],
    options: &ReadOptions,
    monitor: &Monitor,
) -> Result<Vec<Graph>> {
    let rows = Rows::open(file, options)?.delimiter(options.delimiter);
    let input = Place::of_input(rows.name());
    let no_layer = || {
        let expected = "expected `layer u v [weight]`; for a file that is one layer, give ";
        message!(expected, setting("no_multiplex"))
    };
    let mut layers: BTreeMap<String, GraphBuilder> = BTreeMap::new();
    let mut layout = None;
    each_row(rows, monitor, |row| {
        let Layout { columns, width } = match layout {
            Some(layout) => layout,
            None if is_header(row, options) => {
                layout = Some(Layout::named_by(row).ok_or_else(no_layer)?);
                return Ok(());
            }
            None => *layout.insert(Layout::plain(row).ok_or_else(no_layer)?),
        };
        let fields = columns.map(|at| row.get(at).unwrap_or(""));
        if row.len() != width || fields.contains(&"") {
            return Err("expected the columns of the first line, all filled; quote a label that \
                        has a space"
                .into());
        }
        let [layer, u, v] = fields;
        if layers.is_empty() {
            let weight = if width > 3 { "; weights and other columns are ignored" } else { "" };
            note!(
                Kind::Guess,
                input.clone(),
                ": read as a multiplex list, whose first edge joins {u:?} and {v:?} in layer \
                 {layer:?}{weight}; ",
                setting("no_multiplex"),
                " reads it as one layer"
            );
        }
        let builder = match layers.get_mut(layer) {
            Some(builder) => builder,
            None => layers.entry(layer.to_owned()).or_default(),
        };
        if selected.is_empty() || selected.contains(&layer) {
            builder.add_edge(u, v);
        }
        Ok(())
    })?;

    if let Some(missing) = selected.iter().find(|&&wanted| !layers.contains_key(wanted)) {
        let mut names: Vec<_> = layers.keys().map(String::as_str).collect();
        names.sort_by(|a, b| label_order(a, b));
        let (count, names) = (names.len(), some_of(names));
        return Err(Kind::BadSetting.error(message!(
            input,
            " has no layer {missing:?}; ",
            setting("select"),
            " from its {count}: {names}"
        )));
    }
    layers.retain(|layer, _| selected.is_empty() || selected.contains(&layer.as_str()));
    Ok(layers.into_values().map(|it| it.build(options.directed == Some(true))).collect())
}

#[derive(Clone, Copy)]
struct Layout {
    /// Those of the layer, the source and the target.
    columns: [usize; 3],
    width: usize,
}

impl Layout {
    fn plain(row: &Row<'_>) -> Option<Self> {
        matches!(row.len(), 3 | 4).then(|| Self { columns: [0, 1, 2], width: row.len() })
    }

    /// What a header does not name is in the first columns left over.
    fn named_by(header: &Row<'_>) -> Option<Self> {
        let (layer, ends) = (layer_heading(header), header.end_headings());
        let named = [layer, ends.map(|ends| ends[0]), ends.map(|ends| ends[1])];
        let mut others = (0..header.len()).filter(|&at| !named.contains(&Some(at)));
        let [layer, source, target] = named.map(|column| column.or_else(|| others.next()));
        Some(Self { columns: [layer?, source?, target?], width: header.len() })
    }
}

fn is_header(row: &Row<'_>, options: &ReadOptions) -> bool {
    options.header.unwrap_or_else(|| layer_heading(row).is_some() || row.end_headings().is_some())
}

fn layer_heading(row: &Row<'_>) -> Option<usize> {
    row.fields().position(|field| {
        let name = field.replace(['_', ' '], "").to_ascii_lowercase();
        matches!(name.strip_prefix("layer"), Some("" | "id" | "name" | "label"))
    })
}
