//! Passes over what precedes an input's content, and tells its format.

use std::path::Path;

use super::adjlist::Adjlist;
use super::context::Context;
use super::dimacs::{self, Dimacs};
use super::document::{self, Document};
use super::fields::{is_digits, trim};
use super::input::{Fetch, Lines};
use super::jsonl::JsonLines;
use super::konect::Konect;
use super::metis::{self, Metis};
use super::mtx::{self, Matrix};
use super::options::{Format, Mode, ReadOptions};
use super::parser::LineParser;
use super::roles::{ColumnChoice, Role};
use super::table;
use crate::model::error::{Error, Result};

/// An input whose format is settled.
pub(super) enum Content {
    Lines(Box<dyn LineParser>),
    Document(Box<Document>),
}

/// The lines above an input's content: those to skip, blank ones, comments and Excel's `sep=`.
#[derive(Default)]
pub(super) struct Preamble {
    first_comment: Option<String>,
    last_comment: Option<String>,
    /// NetworkX dates its adjacency lists in a comment.
    is_dated: bool,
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
            if is_lgl && !is_skipped {
                return Ok(Some(Content::Lines(Box::new(Adjlist::lgl()))));
            }
            if !is_skipped && !self.takes(line, number, context) {
                break;
            }
            lines.consume(len + 1, 1);
        }
        if lines.buffered().is_empty() {
            lines.pause()?;
        }
        let format = match context.options.format {
            Some(format) => format,
            None => self.tell_format(&extension, lines, context)?,
        };
        let first_comment = self.first_comment.as_deref().unwrap_or_default();
        Ok(Some(Content::Lines(match format {
            Format::Edges | Format::Csv => {
                table::open(lines, self.last_comment.as_deref(), context)?
            }
            Format::Jsonl => Box::<JsonLines>::default(),
            Format::Konect => {
                Box::new(Konect::of(first_comment).unwrap_or_default().open(lines, context))
            }
            Format::Adjlist => Box::new(Adjlist::open(lines, context)),
            Format::Metis => Box::new(Metis::open(lines, context)),
            Format::Mtx => Box::new(
                Matrix::new(mtx::banner(first_comment))
                    .map_err(|problem| Error::bad_line(&lines.name, 1, first_comment, problem))?,
            ),
            Format::Dimacs => Box::<Dimacs>::default(),
            _ => {
                return Ok(Some(Content::Document(Box::new(document::read(
                    format, lines, context,
                )?))));
            }
        })))
    }

    fn takes(&mut self, line: &str, number: u64, context: &mut Context) -> bool {
        let line = line.trim_start_matches('\u{feff}');
        if let Some(delimiter) = excel_delimiter(line) {
            context.options.delimiter.get_or_insert(delimiter);
            return true;
        }
        // A format's own opening line counts whatever --comments says.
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
            self.first_comment.get_or_insert_with(|| line.to_owned());
            self.last_comment = Some(line.to_owned());
        }
        is_comment || trim(line).is_empty()
    }

    fn tell_format(&self, extension: &str, lines: &mut Lines, context: &Context) -> Result<Format> {
        let options = &context.options;
        let first_comment = self.first_comment.as_deref().unwrap_or_default();
        let fetch = context.look_ahead();
        if mtx::banner(first_comment).is_some() {
            return Ok(Format::Mtx);
        }
        if Konect::of(first_comment).is_some() && options.columns.is_none() {
            return Ok(Format::Konect);
        }
        if let Some(format) = structured_format(extension, lines, options, fetch)? {
            return Ok(format);
        }
        if options.columns.is_some() || options.header.is_some() {
            return Ok(Format::Edges);
        }
        let first = lines.buffered().lines().next().unwrap_or_default();
        let is_numbers = !first.is_empty() && trim(first).split_ascii_whitespace().all(is_digits);
        Ok(match extension {
            "graph" | "metis" if is_numbers => Format::Metis,
            "mtx" if is_numbers && first.split_ascii_whitespace().count() == 3 => Format::Mtx,
            "adjlist" | "adj" | "multiline_adjlist" => Format::Adjlist,
            _ if self.is_dated => Format::Adjlist,
            _ if is_numbers && context.mode == Mode::Finite && metis::is_evident(lines) => {
                Format::Metis
            }
            _ if !is_numbers && dimacs::is_evident(lines, fetch) => Format::Dimacs,
            _ => Format::Edges,
        })
    }
}

/// The format that opens with markup or a keyword, or a refusal of one that is not read.
fn structured_format(
    extension: &str,
    lines: &mut Lines,
    options: &ReadOptions,
    fetch: Fetch,
) -> Result<Option<Format>> {
    let first = trim(lines.buffered().lines().next().unwrap_or_default());
    let opening: String = first.chars().take(64).collect::<String>().to_ascii_lowercase();
    let after = |prefix: &str| opening.strip_prefix(prefix).map(str::trim_start);
    let starts = |prefixes: &[&str]| prefixes.iter().any(|prefix| opening.starts_with(prefix));
    if after("{").is_some_and(|rest| rest.is_empty() || rest.starts_with(['"', '}'])) {
        return Ok(Some(if is_node_link(first, options) {
            Format::NodeLink
        } else {
            Format::Jsonl
        }));
    }
    if starts(&["<?xml", "<!--", "<!doctype", "<graphml", "<gexf", "<html"]) {
        // The reader of either goes by the root element.
        return Ok(Some(Format::Graphml));
    }
    if starts(&["*vertices", "*network"]) {
        return Ok(Some(Format::Pajek));
    }
    let is_dot = starts(&["graph", "digraph", "strict "]) && first.ends_with('{');
    let problem = match after("[") {
        Some(rest) if rest.is_empty() || rest.starts_with(['{', '[']) => {
            "expected JSON Lines or node-link JSON, but found an array; `jq -c '.[]'` turns \
             records into lines"
        }
        _ if is_dot || starts(&["leda.graph", "dl n=", "nodedef>"]) => {
            "DOT, LEDA, UCINET and GDF are not read; save the graph as GraphML or an edge list"
        }
        _ if extension == "sif" && options.columns.is_none() => {
            "SIF names a relation between the ends; if each line has one target, read it with \
             --columns source,_,target, and else save the graph as GraphML"
        }
        _ if starts(&["version https://git-lfs."]) => {
            "this is a Git LFS pointer; `git lfs pull` fetches the file that it stands for"
        }
        _ => {
            let may_be_gml = starts(&["graph", "creator", "version", "comment"]);
            return Ok(
                (may_be_gml && (extension == "gml" || is_gml(lines, fetch))).then_some(Format::Gml)
            );
        }
    };
    Err(lines.error(problem))
}

/// Whether `graph [` comes within the first lines.
fn is_gml(lines: &mut Lines, fetch: Fetch) -> bool {
    let mut at = 0;
    for _ in 0..6 {
        lines.peek(&mut at, fetch);
    }
    let head: String = lines.buffered().chars().take(2000).collect();
    head.match_indices("graph").any(|(at, _)| head[at + 5..].trim_start().starts_with('['))
}

/// Whether a first line that opens an object belongs to one document instead of being an update.
fn is_node_link(first: &str, options: &ReadOptions) -> bool {
    let is_update = |object: serde_json::Map<String, serde_json::Value>| {
        let role = |key: &String| ColumnChoice::role_of(options.columns.as_ref(), key);
        object
            .keys()
            .filter_map(role)
            .any(|(role, _)| matches!(role, Role::Source | Role::Node | Role::Op))
    };
    let keys = ["\"nodes\"", "\"links\"", "\"edges\"", "\"directed\"", "\"multigraph\""];
    first == "{"
        || keys.iter().any(|key| first.contains(key))
            && !(first.len() < 1 << 16 && serde_json::from_str(first).is_ok_and(is_update))
}

/// The delimiter that a line such as `sep=;` names.
pub(super) fn excel_delimiter(line: &str) -> Option<u8> {
    match line.trim_matches('"').as_bytes() {
        [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', delimiter, rest @ ..]
            if rest.iter().all(|b| b == delimiter) =>
        {
            ReadOptions::checked_delimiter(char::from(*delimiter)).ok()
        }
        _ => None,
    }
}

/// The name's extension in lower case, under that of any compression.
pub(crate) fn extension(name: &str) -> String {
    let name =
        Path::new(name).file_name().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
    let is_packing = |part: &&str| matches!(*part, "gz" | "zst" | "zstd" | "bz2" | "xz");
    let parts: Vec<_> = name.split('.').skip(1).collect();
    parts.into_iter().rfind(|part| !is_packing(part)).unwrap_or_default().to_owned()
}
