//! Zip archives, of which one member is read. A workbook is one too.

use std::io::{self, Cursor, Read, Write};

use encoding_rs::UTF_8;
use zip::ZipArchive;

use super::columns::names::has_word;
use super::context::Context;
use super::detect::extension;
use super::input::{Lines, Source, bad_input, bomb, most_content};
use super::options::{Purpose, ReadOptions};
use super::parts;
use super::reader::Reader;
use super::workbook::Workbook;
use crate::model::diagnostic::with_notes;
use crate::model::error::{Error, Result};
use crate::model::update::{Batch, Change};

/// Words in the names of parts that come along with a graph.
const SIDE_WORDS: &str = "readme read license licence notes legend codebook metadata nodes nodelist \
    vertices attributes html htm pdf md png jpg py bib";
/// Words in the names of parts that hold one.
const GRAPH_WORDS: &str = "edges edge edgelist links ties arcs";

struct Archive<'a> {
    zip: ZipArchive<Cursor<&'a [u8]>>,
    name: String,
    /// How many more bytes may be unpacked.
    allowance: u64,
}

/// Makes `lines` those of the part that holds the graph, and tells whether that is a sheet.
pub(super) fn enter(bytes: Vec<u8>, lines: &mut Lines, context: &mut Context) -> Result<bool> {
    let name = context.name.clone();
    let zip = ZipArchive::new(Cursor::new(&bytes[..])).map_err(|error| damaged(&name, error))?;
    let allowance = most_content(lines.bytes_read());
    let mut archive = Archive { zip, name: name.clone(), allowance };
    let members = archive.members()?;
    let has = |wanted: &str| members.iter().any(|(name, _)| name == wanted);
    let is_workbook = has("xl/workbook.xml");
    let (part, content) = if is_workbook {
        // The reader of workbooks sets no limit of its own.
        members.iter().try_for_each(|&(_, index)| archive.unpack(index, &mut io::sink()))?;
        read_sheet(Workbook::open(&name, &bytes, allowance)?, context)?
    } else if has("[Content_Types].xml") || has("mimetype") {
        return Err(bad_input(
            &name,
            "of office documents only .xlsx is read; save it so, or as CSV",
        ));
    } else {
        archive.read_member(&members, context)?
    };
    context.rename(&format!("{name}/{part}"));
    let source = Source::new(&context.name, Cursor::new(content));
    let encoding = if is_workbook { Some(UTF_8) } else { context.options.encoding };
    lines.enter(source.watched_by(context.options.monitor.clone()), encoding);
    Ok(is_workbook)
}

fn read_sheet(mut book: Workbook<'_>, context: &mut Context) -> Result<(String, Vec<u8>)> {
    let names = book.sheet_names();
    let holds = |at: usize, context: &Context| {
        let (text, width) = book.text_of(&names[at], context)?;
        let options = ReadOptions { delimiter: Some(b'\t'), ..context.options.clone() };
        Ok(width > 1 && holds_graph(&names[at], text.into(), options))
    };
    let name = &names[parts::pick("sheet", &names, is_likely, holds, context)?];
    let (text, width) = book.text_of(name, context)?;
    // In one column, each cell may be a whole line of some text format.
    if width > 1 {
        context.options.delimiter = Some(b'\t');
    }
    Ok((name.clone(), text.into()))
}

impl Archive<'_> {
    /// The name and the index of each file, but for those that systems add.
    fn members(&self) -> Result<Vec<(String, usize)>> {
        let mut members = Vec::new();
        for index in 0..self.zip.len() {
            let name = self
                .zip
                .name_for_index(index)
                .transpose()
                .map_err(|error| damaged(&self.name, error))?;
            let name = name.unwrap_or_default();
            if !name.ends_with('/')
                && !name.starts_with("__MACOSX/")
                && !name.ends_with(".DS_Store")
            {
                members.push((name.into_owned(), index));
            }
        }
        Ok(members)
    }

    fn read_member(
        &mut self,
        members: &[(String, usize)],
        context: &mut Context,
    ) -> Result<(String, Vec<u8>)> {
        let names: Vec<_> = members.iter().map(|(name, _)| name.clone()).collect();
        let has_parts = matches!(&names[..], [only] if matches!(&*extension(only), "xlsx" | "paj"));
        let allowance = self.allowance;
        let holds = |at: usize, context: &Context| {
            let mut content = Vec::new();
            self.unpack(members[at].1, &mut content)?;
            Ok(holds_graph(&names[at], content, context.options.clone()))
        };
        let at =
            if has_parts { 0 } else { parts::pick("member", &names, is_likely, holds, context)? };
        let mut content = Vec::new();
        self.allowance = allowance;
        self.unpack(members[at].1, &mut content)?;
        Ok((names[at].clone(), content))
    }

    fn unpack(&mut self, index: usize, out: &mut impl Write) -> Result<()> {
        let member = self.zip.by_index(index).map_err(|error| damaged(&self.name, error))?;
        let size = io::copy(&mut member.take(self.allowance + 1), out)
            .map_err(|error| damaged(&self.name, error))?;
        self.allowance =
            self.allowance.checked_sub(size).ok_or_else(|| bomb(&self.name, "zip", "unpack it"))?;
        Ok(())
    }
}

fn damaged(name: &str, error: impl std::fmt::Display) -> Error {
    bad_input(name, format!("the zip archive is cut off, damaged or locked ({error}); unpack it"))
}

fn is_likely(name: &str) -> bool {
    let name = name.rsplit('/').next().unwrap_or(name);
    !has_word(name, SIDE_WORDS) || has_word(name, GRAPH_WORDS)
}

/// Whether a part opens with edges. Prose has a bad line among its first few.
fn holds_graph(name: &str, content: Vec<u8>, options: ReadOptions) -> bool {
    const ENOUGH: usize = 4;
    if extension(name) == "xlsx" {
        return true;
    }
    let options = ReadOptions {
        strict: false,
        skip_bad_lines: false,
        weighted: false,
        survey: None,
        purpose: Purpose::Graph,
        format: None,
        is_trial: true,
        ..options
    };
    let (mut reader, mut batch) = (Reader::new(name, Cursor::new(content), &options), Batch::new());
    with_notes(
        |_| {},
        || {
            let mut edges = 0;
            while edges < ENOUGH {
                batch.clear();
                match reader.read(&mut batch, ENOUGH) {
                    Ok(true) => {
                        edges += batch
                            .iter()
                            .filter(|it| matches!(it.change, Change::Insert(..)))
                            .count()
                    }
                    Ok(false) => break,
                    Err(_) => return false,
                }
            }
            edges > 0
        },
    )
}
