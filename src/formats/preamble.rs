//! Passes over what precedes an input's content, and opens the parser of its format.

use super::adjlist::Adjlist;
use super::archive;
use super::columns::names::words;
use super::context::{Context, Topic};
use super::counts::{in_comment, snap_edges};
use super::detect::{Content, excel_delimiter, extension, is_array, tell_format};
use super::dimacs::Dimacs;
use super::document;
use super::fields::trim;
use super::input::{Fetch, Lines};
use super::jsonl::JsonLines;
use super::konect::Konect;
use super::metis::Metis;
use super::mtx::{self, Matrix};
use super::options::Format;
use super::parser::LineParser;
use super::sif::Sif;
use super::table;
use crate::model::diagnostic::{Kind, Place, message, setting};
use crate::model::error::Result;

/// The lines above an input's content: those to skip, blank ones, comments and Excel's `sep=`.
#[derive(Default)]
pub(super) struct Preamble {
    pub(super) first_comment: Option<String>,
    last_comment: Option<String>,
    /// NetworkX dates its adjacency lists in a comment.
    pub(super) is_dated: bool,
    /// The numbers of a comment that has just three.
    counts: Option<[u64; 3]>,
    /// The first line whose comment calls the graph directed.
    says_directed: Option<u64>,
    /// How many archives have been opened, and whether the last was a workbook.
    depth: usize,
    is_sheet: bool,
}

impl Preamble {
    /// `None` if the content has not arrived yet, and the call may be repeated.
    pub(super) fn open(
        &mut self,
        lines: &mut Lines,
        fetch: Fetch,
        context: &mut Context,
    ) -> Result<Option<Content>> {
        let extension = extension(&context.name);
        let is_lgl =
            extension == "lgl" && matches!(context.options.format, None | Some(Format::Adjlist));
        loop {
            let Some(len) = lines.measure(0, fetch) else {
                // A document may be one long line.
                if !lines.is_overlong() && !lines.has_ended() {
                    return Ok(None);
                }
                break;
            };
            let (line, number) = (&lines.buffered()[..len], lines.number());
            let is_skipped = number <= context.options.skip_lines.unwrap_or(0);
            if context.continuation.is_rest_of_line(line) {
                context.bad_lines.skip(|| lines.error("this is the rest of a line that was cut"));
            } else if is_lgl && !is_skipped {
                context.survey.format = Some(Format::Adjlist);
                return Ok(Some(Content::Lines(Box::new(Adjlist::lgl()))));
            } else if !is_skipped && !self.takes(line, number, context) {
                break;
            }
            lines.consume(len + 1, 1);
        }
        // An archive may hold a workbook, and nothing deeper is opened.
        if self.depth < 2
            && !context.options.is_trial
            && let Some(bytes) = lines.take_zip()?
        {
            (self.depth, self.is_sheet) = (self.depth + 1, archive::enter(bytes, lines, context)?);
            return self.open(lines, fetch, context);
        }
        if lines.buffered().is_empty() {
            lines.pause()?;
        }
        let format = match context.options.format {
            None if self.is_sheet => Format::Xlsx,
            None => tell_format(self, &extension, lines, context)?,
            Some(Format::Xlsx) if !self.is_sheet => {
                return Err(lines.error("expected a workbook, but found text"));
            }
            Some(format) => format,
        };
        context.survey.format = Some(format);
        let content = self.open_content(format, lines, context)?;
        if self.is_sheet && context.survey.format != Some(Format::Matrix) {
            context.survey.format = Some(Format::Xlsx);
        }
        self.tell_what_is_unused(format, context)?;
        Ok(Some(content))
    }

    fn open_content(
        &self,
        format: Format,
        lines: &mut Lines,
        context: &mut Context,
    ) -> Result<Content> {
        let first_comment = self.first_comment.as_deref().unwrap_or_default();
        let parser: Box<dyn LineParser> = match format {
            Format::Edges | Format::Csv | Format::Matrix | Format::Xlsx => {
                return table::open(lines, self.last_comment.as_deref(), context);
            }
            Format::Jsonl if is_array(lines.buffered()) => return Ok(Content::Array),
            Format::Jsonl => Box::<JsonLines>::default(),
            Format::Konect => {
                context.promised_rows = self.counts.map(|[edges, ..]| edges);
                Box::new(Konect::of(first_comment).unwrap_or_default().open(lines, context))
            }
            Format::Adjlist => Box::new(Adjlist::open(lines, context)),
            Format::Sif => Box::new(Sif::open(lines, context)?),
            Format::Metis => Box::new(Metis::open(lines, context)),
            Format::Mtx => Box::new(Matrix::open(first_comment, self.counts, lines, context)?),
            Format::Dimacs => Box::<Dimacs>::default(),
            _ => return Ok(Content::Document(Box::new(document::read(format, lines, context)?))),
        };
        Ok(Content::Lines(parser))
    }

    fn takes(&mut self, line: &str, number: u64, context: &mut Context) -> bool {
        let line = line.trim_start_matches('\u{feff}');
        if let Some(delimiter) = excel_delimiter(line) {
            context.options.delimiter.get_or_insert(delimiter);
            return true;
        }
        // A format's own opening line counts whatever the comment markers are.
        let is_opening = self.first_comment.is_none()
            && (Konect::of(line).is_some() || mtx::banner(line).is_some());
        let is_comment = is_opening || context.is_comment(line, number);
        if is_opening {
            context.comments.take("%", number);
        }
        if is_comment {
            if number <= 2 && line.starts_with("# GMT ") {
                self.is_dated = true;
                // The line above is the command that wrote the list.
                context.comments.forget_suspects();
            }
            self.counts = self.counts.or_else(|| in_comment(line));
            self.says_directed = self.says_directed.or(says_directed(line).then_some(number));
            context.promised_rows = context.promised_rows.or_else(|| snap_edges(line));
            self.first_comment.get_or_insert_with(|| line.to_owned());
            self.last_comment = Some(line.to_owned());
        }
        is_comment || trim(line).is_empty()
    }

    /// Tells of settings that this format has no use for, and of a direction that it cannot obey.
    fn tell_what_is_unused(&self, format: Format, context: &mut Context) -> Result<()> {
        use Format::*;
        let (options, read_as) = (&context.options, context.survey.format.unwrap_or(format));
        let has_attributes = matches!(format, Pajek | Gml | Graphml | Gexf | NodeLink);
        let has_columns = matches!(read_as, Edges | Csv | Jsonl | Xlsx);
        let unused = [
            ("labels", options.labels.is_some() && !has_attributes),
            ("part", options.part.is_some() && format != Pajek),
            ("columns", options.columns.is_some() && !has_columns),
            ("ops", !options.ops.0.is_empty() && !has_columns),
        ];
        for (name, _) in unused.into_iter().filter(|&(_, is_unused)| is_unused) {
            context.note(
                Kind::Ignored,
                message!(setting(name), " has no effect on the format {read_as}"),
            );
        }
        let is_open = context.directed().is_none() && !options.presumes_directed;
        match self.says_directed.filter(|_| is_open && !matches!(format, Metis | Mtx | Dimacs)) {
            Some(line) => context.warn(
                Topic::Direction,
                message!(
                    "the comment on ",
                    Place::line_alone(line),
                    " says \"directed\", but the graph is read as undirected; ",
                    setting("directed"),
                    " or ",
                    setting("undirected"),
                    " settles it"
                ),
            ),
            None => Ok(()),
        }
    }
}

fn says_directed(comment: &str) -> bool {
    let words = words(comment);
    let denies =
        |word: &String| ["undirected", "un", "non", "not", "no", "false"].contains(&word.as_str());
    words.iter().any(|word| word == "directed" || word == "digraph") && !words.iter().any(denies)
}
