//! Reads navigation paths, one a line.

use std::path::Path;

use super::paths::last_node;
use super::{Paths, Step};
use crate::formats::{ReadOptions, Rows};
use crate::model::diagnostic::{Kind, Message, message, note, setting};
use crate::model::error::Result;
use crate::model::graph::Graph;
use crate::model::monitor::Monitor;
use crate::questions::{each_row, some_of};

const BACK_CLICK: &str = "<";

impl Paths {
    /// Reads files with one path a line, such as `a;b;<;c` where the `separator` is `;`.
    ///
    /// `<` is a back-click. After a tab comes the goal, if the path missed it. The two files of
    /// Wikispeedia are read as they are. Notes tell what does not fit the graph.
    ///
    /// # Errors
    /// If a file cannot be read or has a bad line, or the graph has no node of any path.
    pub fn read(
        graph: &Graph,
        files: impl IntoIterator<Item = impl AsRef<Path>>,
        separator: char,
        options: &ReadOptions,
        monitor: &Monitor,
    ) -> Result<Self> {
        if !graph.is_directed() && options.directed.is_none() {
            let taken = "links are taken to lead both ways; give ";
            note!(Kind::Guess, taken, setting("directed"), " or ", setting("undirected"));
        }
        monitor.cancellable(|| {
            let mut paths = Self::new(graph);
            for file in files {
                let rows = Rows::open(file.as_ref(), options)?.delimiter(Some(b'\t'));
                let mut is_first = true;
                each_row(rows, monitor, |row| {
                    let fields: Vec<_> = row.fields().collect();
                    if std::mem::take(&mut is_first) && is_header(&fields) {
                        return Ok(());
                    }
                    add(&fields, separator, &mut paths)
                })?;
            }
            paths.note_misfits()?;
            Ok(paths)
        })
    }

    fn note_misfits(&self) -> Result<()> {
        let (unknown, examples) =
            (self.unknown.len(), some_of(self.unknown.keys().map(|it| &**it)));
        if unknown > 0 && self.visits.is_empty() {
            return Err(Kind::UnknownNode.error(message!(
                "the graph has no node of any path ({examples}); check ",
                setting("graph"),
                " and ",
                setting("separator")
            )));
        }
        if unknown > 0 {
            note!(Kind::UnknownNode, "the graph lacks {unknown} of the paths' nodes: {examples}");
        }
        if let Some((u, v)) = self.first_without_edge {
            let (count, u, v) = (self.steps_without_edge, self.graph.name(u), self.graph.name(v));
            note!(
                Kind::Suspicious,
                "the graph has no edge for {count} of the steps, first {u:?} to {v:?}"
            );
        }
        Ok(())
    }
}

fn is_header(fields: &[&str]) -> bool {
    matches!(fields, ["path"] | ["path", "goal" | "target"] | [_, _, _, "path", ..])
}

/// Adds the path of one line, whose number of tab-separated columns tells its layout.
fn add(fields: &[&str], separator: char, paths: &mut Paths) -> Result<(), Message> {
    let is_number = |field: &str| field.parse::<u64>().is_ok();
    let (path, goal, was_given_up) = match *fields {
        [path] | [path, ""] => (path, None, false),
        [path, goal] => (path, Some(goal), false),
        // Wikispeedia's finished paths, and its unfinished ones.
        [_, time, _, path, _] if is_number(time) => (path, None, false),
        [_, _, _, path, goal, "timeout" | "restart"] => (path, Some(goal), true),
        _ => {
            return Err(format!(
                "expected a path such as a{separator}b{separator}c, then at most a tab and its \
                 goal, or the columns of Wikispeedia; found {} columns",
                fields.len()
            )
            .into());
        }
    };
    let step = |label| match str::trim(label) {
        "" => {
            Err(message!("the path has an empty step; remove it, or check ", setting("separator")))
        }
        BACK_CLICK => Ok(Step::Back),
        label => Ok(Step::To(label)),
    };
    let steps: Vec<_> = path.split(separator).map(step).collect::<Result<_, _>>()?;
    let end = last_node(&steps)?;
    let added = match goal.filter(|&goal| was_given_up || goal != end) {
        Some(goal) => paths.add_failed(steps, goal),
        None => paths.add_finished(steps),
    };
    Ok(added?)
}
