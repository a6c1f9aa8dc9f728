//! Questions about one graph other than who is closest. Each is a public module of the crate.

pub mod clicks;
pub mod difficulty;
pub mod layers;
pub mod prominent;
pub mod reverse;

use crate::formats::{Row, Rows};
use crate::model::diagnostic::Message;
use crate::model::error::Result;
use crate::model::monitor::Monitor;

/// Hands each row of a file to `take`, which may name a problem with it.
fn each_row(
    mut rows: Rows,
    monitor: &Monitor,
    mut take: impl FnMut(&Row<'_>) -> Result<(), Message>,
) -> Result<()> {
    while let Some(row) = rows.next()? {
        monitor.checkpoint();
        take(&row).or_else(|problem| row.reject(|| problem))?;
    }
    Ok(())
}

/// The first few labels, quoted, for a message.
fn some_of<'a>(labels: impl IntoIterator<Item = &'a str>) -> String {
    const SHOWN: usize = 5;
    let quote = |(at, label)| if at < SHOWN { format!("{label:?}") } else { "…".to_owned() };
    labels.into_iter().enumerate().take(SHOWN + 1).map(quote).collect::<Vec<_>>().join(", ")
}
