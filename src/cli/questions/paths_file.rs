//! Reads navigation paths, one a line.

use std::path::Path;

use crate::formats::{ReadOptions, Rows};
use crate::model::error::Result;
use crate::questions::clicks::{Paths, Step, last_node};

const BACK_CLICK: &str = "<";

/// Adds the paths of a file. The number of tab-separated columns tells a line's layout.
pub(super) fn read(
    file: &Path,
    separator: char,
    options: &ReadOptions,
    paths: &mut Paths,
) -> Result<()> {
    let rows = Rows::open(file, options)?.delimiter(Some(b'\t'));
    let mut is_first = true;
    rows.each(|row| {
        let fields: Vec<_> = row.fields().collect();
        if std::mem::take(&mut is_first) && is_header(&fields) {
            return Ok(());
        }
        add(&fields, separator, paths)
    })
}

fn is_header(fields: &[&str]) -> bool {
    matches!(fields, ["path"] | ["path", "goal" | "target"] | [_, _, _, "path", ..])
}

fn add(fields: &[&str], separator: char, paths: &mut Paths) -> Result<(), String> {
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
            ));
        }
    };
    let step = |label| match str::trim(label) {
        "" => Err("the path has an empty step; remove it, or check --separator".to_owned()),
        BACK_CLICK => Ok(Step::Back),
        label => Ok(Step::To(label)),
    };
    let steps: Vec<_> = path.split(separator).map(step).collect::<Result<_, _>>()?;
    let end = last_node(&steps).map_err(|error| error.to_string())?;
    let added = match goal.filter(|&goal| was_given_up || goal != end) {
        Some(goal) => paths.add_failed(steps, goal),
        None => paths.add_finished(steps),
    };
    added.map_err(|error| error.to_string())
}
