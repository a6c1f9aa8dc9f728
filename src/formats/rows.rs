//! The rows of a small side file, such as a list of nodes or of pairs.

use std::path::Path;

use super::bad_lines::BadLines;
use super::columns::names::end_pairs;
use super::comments::Comments;
use super::detect::excel_delimiter;
use super::fields::{Fields, trim};
use super::input::{Fetch, Lines, Source, not_text};
use super::options::ReadOptions;
use super::problem::Parsed;
use super::table::guess_delimiter;
use crate::model::diagnostic::{Kind, Message, Place, note};
use crate::model::error::{Error, Result};
use crate::model::graph::Graph;
use crate::model::labels::NodeId;

/// Occurs in no line, so it divides nothing.
const NO_DELIMITER: u8 = b'\n';

/// Refuses inputs of which several are standard input.
pub(crate) fn one_from_stdin(paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<()> {
    if paths.into_iter().filter(|path| path.as_ref() == Path::new("-")).count() > 1 {
        return Err(Kind::BadSetting
            .error("stdin cannot hold both inputs, as only one input can be -; give files"));
    }
    Ok(())
}

/// Reads fields with the decompression, encodings, quotes and comments of any other input.
pub(crate) struct Rows {
    lines: Lines,
    comments: Comments,
    bad_lines: BadLines,
    delimiter: Option<u8>,
    fields: Fields,
    text: String,
}

impl Rows {
    /// Opens a file, or standard input for `-`. Only `#` opens a comment by default, since a
    /// URL-encoded label can start with `%`.
    pub(crate) fn open(path: &Path, options: &ReadOptions) -> Result<Self> {
        Ok(Self {
            lines: Lines::new(
                Source::open(path, false)?.watched_by(options.monitor.clone()),
                options.encoding,
                options.strict,
            ),
            comments: Comments::new(options.comments.as_deref()).by_default("#"),
            bad_lines: BadLines::new(options.skip_bad_lines),
            delimiter: None,
            fields: Fields::default(),
            text: String::new(),
        })
    }

    /// Without one, the first row tells it. A space stands for any run of spaces and tabs.
    pub(crate) fn delimiter(self, delimiter: Option<u8>) -> Self {
        Self { delimiter, ..self }
    }

    /// Makes each line one field.
    pub(crate) fn whole_lines(self) -> Self {
        self.delimiter(Some(NO_DELIMITER))
    }

    pub(crate) fn name(&self) -> &str {
        &self.lines.name
    }

    /// Whether `next` would return without waiting.
    pub(crate) fn has_waiting(&mut self) -> bool {
        self.seek_row(Fetch::Arrived).is_some() || self.lines.has_ended()
    }

    /// The next row. It never waits for more than that row's line.
    pub(crate) fn next(&mut self) -> Result<Option<Row<'_>>> {
        while let Some(len) = self.seek_row(Fetch::Wait) {
            self.lines.buffered()[..len].clone_into(&mut self.text);
            self.lines.consume(len + 1, 1);
            match self.split() {
                Ok(()) => return Ok(Some(Row(self))),
                Err(problem) => Row(self).reject(|| problem.into_message())?,
            }
        }
        self.lines.pause()?;
        if let Some(note) = self.comments.total_note() {
            note!(Kind::Ignored, Place::of_input(self.name()), ": ", note);
        }
        self.bad_lines.note_total(self.name());
        Ok(None)
    }

    /// Hands each row to `take`, which may name a problem with it.
    #[cfg(feature = "cluster")]
    pub(crate) fn each(
        mut self,
        mut take: impl FnMut(&Row<'_>) -> Result<(), String>,
    ) -> Result<()> {
        while let Some(row) = self.next()? {
            take(&row).or_else(|problem| row.reject(|| problem))?;
        }
        Ok(())
    }

    fn split(&mut self) -> Parsed {
        if self.lines.is_damaged(&self.text) {
            return Err(not_text());
        }
        let delimiter = *self.delimiter.get_or_insert_with(|| guess_delimiter(&[&self.text]));
        self.fields.split(&self.text, delimiter)?;
        self.comments.width.get_or_insert(self.fields.len());
        Ok(())
    }

    /// Consumes what is no row, and measures the line after it.
    fn seek_row(&mut self, fetch: Fetch) -> Option<usize> {
        loop {
            let len = self.lines.measure(0, fetch)?;
            let (line, number) = (&self.lines.buffered()[..len], self.lines.number());
            if let Some(delimiter) = excel_delimiter(line).filter(|_| number == 1) {
                self.delimiter.get_or_insert(delimiter);
            } else if !trim(line).bytes().all(|byte| Some(byte) == self.delimiter)
                && !self.comments.take(line, number)
            {
                return Some(len);
            }
            self.lines.consume(len + 1, 1);
        }
    }
}

/// One line of a side file.
pub(crate) struct Row<'a>(&'a Rows);

impl<'a> Row<'a> {
    pub(crate) fn len(&self) -> usize {
        self.0.fields.len()
    }

    pub(crate) fn get(&self, index: usize) -> Option<&'a str> {
        (index < self.len()).then(|| self.0.fields.get(index))
    }

    pub(crate) fn fields(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        self.0.fields.iter()
    }

    /// The columns of the source and the target, if this row names both as a header does.
    pub(crate) fn end_headings(&self) -> Option<[usize; 2]> {
        let pairs = end_pairs(&self.fields().collect::<Vec<_>>());
        pairs.iter().find(|pair| pair.is_whole).map(|pair| pair.columns)
    }

    pub(crate) fn line(&self) -> u64 {
        self.0.lines.number() - 1
    }

    /// Blames this line, which fails unless bad lines are skipped.
    pub(crate) fn reject<M: Into<Message>>(&self, problem: impl FnOnce() -> M) -> Result<()> {
        let Self(rows) = self;
        rows.bad_lines.reject(|| Error::bad_line(rows.name(), self.line(), &rows.text, problem()))
    }

    /// The id of a label in this line, or `None` if the graph lacks it and the line is skipped.
    pub(crate) fn node(&self, graph: &Graph, label: &str) -> Result<Option<NodeId>> {
        let node = graph.labels.find(label);
        if node.is_none() {
            // Looking for similar labels reads them all, so it waits until it is needed.
            self.reject(|| graph.require(label).err().map(Message::from).unwrap_or_default())?;
        }
        Ok(node)
    }
}
