//! Tells an input's format from its content and its name.

use std::path::Path;

use super::columns::names::{end_pairs, role_of};
use super::context::Context;
use super::document::Document;
use super::fields::{is_digits, trim};
use super::input::{Fetch, Lines};
use super::konect::Konect;
use super::options::{Format, Mode, ReadOptions};
use super::parser::LineParser;
use super::preamble::Preamble;
use super::problem::stray_markup;
use super::roles::Role;
use super::{dimacs, metis, mtx};
use crate::model::error::Result;

/// How many lines may stand above the one that shows a format, as a title or a foreign comment.
const OPENING_LINES: usize = 12;

/// An input whose format is settled.
pub(super) enum Content {
    Lines(Box<dyn LineParser>),
    Document(Box<Document>),
    /// A JSON array of records.
    Array,
}

pub(super) fn tell_format(
    preamble: &Preamble,
    extension: &str,
    lines: &mut Lines,
    context: &Context,
) -> Result<Format> {
    let options = &context.options;
    let first_comment = preamble.first_comment.as_deref().unwrap_or_default();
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
        "sif" => Format::Sif,
        _ if preamble.is_dated => Format::Adjlist,
        _ if is_numbers && context.mode == Mode::Finite && metis::is_evident(lines) => {
            Format::Metis
        }
        _ if !is_numbers && dimacs::is_evident(lines, fetch) => Format::Dimacs,
        _ => Format::Edges,
    })
}

/// The format that opens with markup or a keyword, or a refusal of one that is not read.
fn structured_format(
    extension: &str,
    lines: &mut Lines,
    options: &ReadOptions,
    fetch: Fetch,
) -> Result<Option<Format>> {
    let mut at = 0;
    let is_whole = (0..OPENING_LINES).all(|_| lines.peek(&mut at, fetch).is_some());
    let text = if is_whole { &lines.buffered()[..at] } else { lines.buffered() };
    let opening = |line: &str| trim(line).chars().take(64).collect::<String>().to_ascii_lowercase();
    let openings: Vec<_> = text.lines().take(OPENING_LINES).map(opening).collect();
    let first = trim(text.lines().next().unwrap_or_default());
    let starts = |prefixes: &[&str]| {
        prefixes.iter().any(|it| openings.first().is_some_and(|line| line.starts_with(it)))
    };
    let is_pajek = |line: &String| {
        line.strip_prefix("*vertices")
            .is_some_and(|rest| rest.trim_start().starts_with(|c: char| c.is_ascii_digit()))
    };

    let after_brace = first.strip_prefix('{').map(str::trim_start);
    let format = if after_brace.is_some_and(|rest| rest.is_empty() || rest.starts_with(['"', '}']))
    {
        Some(if is_node_link(first, options) { Format::NodeLink } else { Format::Jsonl })
    } else if is_array(text) {
        Some(Format::Jsonl)
    } else if starts(&["<?xml", "<!--", "<!doctype", "<graphml", "<gexf", "<html"]) {
        // The reader of either goes by the root element.
        Some(Format::Graphml)
    } else if starts(&["*vertices", "*network"]) || openings.iter().any(is_pajek) {
        Some(Format::Pajek)
    } else {
        None
    };
    let is_fenced = first.starts_with('`') && !options.skip_bad_lines;
    let has_json = openings.iter().any(|line| line.starts_with(['{', '[']));
    let problem = if let Some(problem) = stray_markup(first).filter(|_| is_fenced || has_json) {
        problem
    } else if format.is_some() {
        return Ok(format);
    } else if is_dot(text) || starts(&["leda.graph", "dl n=", "nodedef>"]) {
        "DOT, LEDA, UCINET and GDF are not read; save the graph as GraphML or an edge list".into()
    } else if starts(&["version https://git-lfs."]) {
        "this is a Git LFS pointer; `git lfs pull` fetches the file that it stands for".into()
    } else {
        let has_list =
            |(at, _): (usize, &str)| text[at + "graph".len()..].trim_start().starts_with('[');
        let is_gml = starts(&["graph", "creator", "version", "comment"])
            && (extension == "gml" || text.match_indices("graph").any(has_list));
        return Ok(is_gml.then_some(Format::Gml));
    };
    Err(lines.error(problem))
}

/// Whether a JSON array of objects or of arrays opens the text.
pub(super) fn is_array(text: &str) -> bool {
    let rest =
        text.trim_start_matches(|c: char| c.is_whitespace() || c == '\u{feff}').strip_prefix('[');
    rest.map(str::trim_start)
        .is_some_and(|rest| rest.is_empty() || rest.starts_with(['{', '[', ']']))
}

/// Whether `graph … {` follows any comments of C's two kinds.
fn is_dot(mut text: &str) -> bool {
    while let Some((_, rest)) = [("/*", "*/"), ("//", "\n")]
        .iter()
        .find_map(|(open, close)| text.trim_start().strip_prefix(open)?.split_once(close))
    {
        text = rest;
    }
    let Some((head, body)) = text.split_once('{') else { return false };
    let head = head.to_ascii_lowercase();
    ["graph", "digraph", "strict"].contains(&head.split_whitespace().next().unwrap_or_default())
        && head.trim().lines().count() == 1
        && !body.starts_with(['}', '\''])
}

/// Whether a first line that opens an object belongs to one document instead of being an update.
fn is_node_link(first: &str, options: &ReadOptions) -> bool {
    let is_update = |object: serde_json::Map<String, serde_json::Value>| {
        let keys: Vec<_> = object.keys().collect();
        let picks = || options.columns.iter().flat_map(|choice| choice.names());
        let is_telling = |key: &&String| {
            role_of(key)
                .is_some_and(|(role, _)| matches!(role, Role::Source | Role::Node | Role::Op))
                || picks().any(|name| {
                    name.split('.').next().is_some_and(|it| it.eq_ignore_ascii_case(key))
                })
        };
        keys.iter().any(is_telling) || !end_pairs(&keys).is_empty()
    };
    let keys =
        ["\"nodes\"", "\"links\"", "\"edges\"", "\"elements\"", "\"directed\"", "\"multigraph\""];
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
