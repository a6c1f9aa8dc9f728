//! What a caller can settle about an input, instead of leaving it to be guessed.

use std::fmt;
use std::path::Path;
use std::sync::{Arc, Mutex};

use encoding_rs::Encoding;

use super::frame::Frame;
use super::roles::{ColumnChoice, OpWords};
use super::rotation::Continuation;
use super::survey::Survey;
use crate::model::diagnostic::{Kind, message, setting};
use crate::model::error::{Error, Result};
use crate::model::monitor::Monitor;
use crate::model::settings::word;
use crate::model::time::{Moment, TimeUnit, Zone};

/// A file format for graphs or updates.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Format {
    /// An edge list or an update log
    Edges,
    /// A table whose cells a comma, semicolon, tab or pipe divides
    #[cfg_attr(feature = "cli", value(alias = "tsv"))]
    Csv,
    /// JSON records: one object a line, or an array of them
    Jsonl,
    /// A KONECT edge list
    Konect,
    /// A node and its neighbours on each line
    Adjlist,
    /// A METIS graph
    Metis,
    /// A Matrix Market matrix
    Mtx,
    /// A DIMACS challenge graph
    Dimacs,
    /// A Pajek network
    Pajek,
    /// Graph Modelling Language
    Gml,
    /// GraphML
    Graphml,
    /// Gephi's GEXF
    Gexf,
    /// The node-link JSON of NetworkX, D3, Gephi and Cytoscape
    NodeLink,
    /// An adjacency matrix, with or without names
    Matrix,
    /// Cytoscape's simple interaction format
    Sif,
    /// A sheet of an Excel workbook
    Xlsx,
}

/// The word for it on the command line.
impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&if *self == Self::NodeLink { "node-link".to_owned() } else { word(self) })
    }
}

/// How an input arrives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mode {
    /// It will end, so a guess may look ahead.
    Finite,
    /// A guess uses only the lines that have arrived.
    Live,
    /// Like `Live`, from a file that grows and may be rotated.
    Follow,
}

/// What the updates are read for. It decides what becomes of spells, and of a doubtful deletion.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Purpose {
    #[default]
    Updates,
    /// One graph, whatever the time. Spells give their union.
    Graph,
    /// The graph at one moment, at which a spell that ends then still holds.
    At(Moment),
    /// Reports on each change, as in `stream` and `replay`.
    Replay,
}

impl Purpose {
    pub(super) fn moment(self) -> Option<Moment> {
        if let Self::At(moment) = self { Some(moment) } else { None }
    }
}

/// Settles how an input is read. Whatever is left open is told from the content.
#[derive(Clone, Debug, Default)]
pub struct ReadOptions {
    pub(crate) format: Option<Format>,
    pub(crate) directed: Option<bool>,
    pub(crate) skip_bad_lines: bool,
    /// A space stands for any run of spaces and tabs.
    pub(crate) delimiter: Option<u8>,
    pub(crate) header: Option<bool>,
    pub(crate) columns: Option<ColumnChoice>,
    pub(crate) ops: OpWords,
    /// Cells that count as empty.
    pub(crate) missing: Vec<String>,
    pub(crate) part: Option<String>,
    pub(crate) frames: Vec<Arc<dyn Frame>>,
    pub(crate) skip_lines: Option<u64>,
    pub(crate) comments: Option<String>,
    pub(crate) labels: Option<String>,
    pub(crate) encoding: Option<&'static Encoding>,
    pub(crate) date_format: Option<String>,
    pub(crate) timezone: Option<Zone>,
    pub(crate) time_unit: Option<TimeUnit>,
    /// The unit of the input that this one continues.
    pub(crate) earlier_unit: Option<TimeUnit>,
    pub(crate) needs_times: bool,
    /// Whether input that ends in mid-line is a bad line.
    pub(crate) whole_lines: bool,
    pub(crate) weighted: bool,
    /// The column or attribute that holds the weights.
    pub(crate) weight: Option<String>,
    /// Whether that name is meant for another input too, so that this one may lack it.
    pub(crate) shares_weight: bool,
    /// Whether a second insertion of a present edge can change its length.
    pub(crate) counts_repeats: bool,
    /// Whether this is only a try at a member of an archive, which opens no archive in turn.
    pub(crate) is_trial: bool,
    pub(crate) strict: bool,
    pub(crate) purpose: Purpose,
    /// Whether a window or a period has a unit, so that the times must be real ones.
    pub(crate) has_timed_span: bool,
    /// Whether the graph is directed even if neither an option nor the format says so.
    pub(crate) presumes_directed: bool,
    /// Cancels a read, even a waiting one, and hears how far `fill` has come.
    pub(crate) monitor: Option<Arc<Monitor>>,
    /// What the reader of the file that was rotated away had learnt.
    pub(crate) continues: Option<Continuation>,
    /// Receives what the reader found out, when that is dropped.
    pub(crate) survey: Option<Arc<Mutex<Survey>>>,
}

impl ReadOptions {
    /// Options that leave everything to be told from the content.
    pub fn new() -> Self {
        Self::default()
    }

    /// Names the format.
    #[must_use]
    pub fn format(self, format: Format) -> Self {
        Self { format: Some(format), ..self }
    }

    /// Says whether the graph is directed, whatever its format declares.
    #[must_use]
    pub fn directed(self, directed: bool) -> Self {
        Self { directed: Some(directed), ..self }
    }

    /// Counts and notes bad lines instead of failing on the first.
    #[must_use]
    pub fn skip_bad_lines(self, skip_bad_lines: bool) -> Self {
        Self { skip_bad_lines, ..self }
    }

    /// Says whether a table's first row names its columns.
    #[must_use]
    pub fn header(self, header: bool) -> Self {
        Self { header: Some(header), ..self }
    }

    /// Passes over that many lines at the start.
    #[must_use]
    pub fn skip_lines(self, count: u64) -> Self {
        Self { skip_lines: Some(count), ..self }
    }

    /// Names the characters that start a comment line.
    #[must_use]
    pub fn comments(self, markers: &str) -> Self {
        Self { comments: Some(markers.to_owned()), ..self }
    }

    /// Names the attribute that holds each node's label, or `id`.
    #[must_use]
    pub fn labels(self, attribute: &str) -> Self {
        Self { labels: Some(attribute.to_owned()), ..self }
    }

    /// Gives the `strptime` pattern of the dates, such as `%d/%m/%Y`.
    #[must_use]
    pub fn date_format(self, pattern: &str) -> Self {
        Self { date_format: Some(pattern.to_owned()), ..self }
    }

    /// The zone of dates that name none, and of boundaries and months. By default it is UTC.
    #[must_use]
    pub fn timezone(self, zone: Zone) -> Self {
        Self { timezone: Some(zone), ..self }
    }

    /// Gives each insertion its [weight](crate::Update::weight): the format's own, that in the
    /// column `weight`, or that in the only other column of numbers.
    #[must_use]
    pub fn weighted(self, weighted: bool) -> Self {
        Self { weighted, ..self }
    }

    /// Reads weights from this column or attribute.
    #[must_use]
    pub fn weight(self, name: &str) -> Self {
        Self { weighted: true, weight: Some(name.to_owned()), ..self }
    }

    /// Reads a cell with this text as empty. A row with one end empty then adds the other as a
    /// node. Each call adds a word.
    #[must_use]
    pub fn missing(mut self, word: &str) -> Self {
        self.missing.push(word.to_owned());
        self
    }

    /// Picks a sheet of a workbook, a member of a zip archive or a network of a Pajek project, by
    /// its name or its number from 1.
    #[must_use]
    pub fn part(self, name_or_number: &str) -> Self {
        Self { part: Some(name_or_number.to_owned()), ..self }
    }

    /// Reads this table in place of a file, wherever a path is its [name](Frame::name). Each call
    /// adds one.
    #[must_use]
    pub fn frame(mut self, frame: Arc<dyn Frame>) -> Self {
        self.frames.push(frame);
        self
    }

    pub(crate) fn frame_at(&self, path: &Path) -> Option<&Arc<dyn Frame>> {
        self.frames.iter().find(|frame| path == Path::new(frame.name()))
    }

    /// Makes an error of each warning.
    #[must_use]
    pub fn strict(self, strict: bool) -> Self {
        Self { strict, ..self }
    }

    /// Names the ASCII character between fields. A space stands for any run of spaces and tabs.
    pub fn delimiter(self, delimiter: char) -> Result<Self> {
        let delimiter = Self::checked_delimiter(delimiter).map_err(bad("delimiter"))?;
        Ok(Self { delimiter: Some(delimiter), ..self })
    }

    /// Names the columns, as in `time,source,_,target` or `source=sender,target=recipient`.
    pub fn columns(self, columns: &str) -> Result<Self> {
        Ok(Self { columns: Some(columns.parse().map_err(bad("columns"))?), ..self })
    }

    /// Names the words of the column of operations, as in `up=insert,down=delete`.
    pub fn ops(self, words: &str) -> Result<Self> {
        Ok(Self { ops: words.parse().map_err(bad("ops"))?, ..self })
    }

    /// Names the text's encoding, such as `shift_jis`.
    pub fn encoding(self, name: &str) -> Result<Self> {
        Ok(Self { encoding: Some(Self::checked_encoding(name).map_err(bad("encoding"))?), ..self })
    }

    /// Names the unit of numeric times: `s`, `ms`, `us` or `ns`.
    pub fn time_unit(self, unit: &str) -> Result<Self> {
        let units = [TimeUnit::S, TimeUnit::Ms, TimeUnit::Us, TimeUnit::Ns];
        let found = units.into_iter().find(|known| word(known) == unit);
        let unit = found.ok_or_else(|| bad("time_unit")("expected s, ms, us or ns".to_owned()))?;
        Ok(Self { time_unit: Some(unit), ..self })
    }

    pub(crate) fn checked_encoding(name: &str) -> Result<&'static Encoding, String> {
        let find = |label: &str| Encoding::for_label_no_replacement(label.as_bytes());
        find(name).or_else(|| find(&name.replace('-', ""))).ok_or_else(|| {
            "expected a name such as utf-8, latin1, windows-1251 or shift_jis".to_owned()
        })
    }

    pub(crate) fn checked_delimiter(delimiter: char) -> Result<u8, String> {
        if delimiter.is_ascii() && !matches!(delimiter, '"' | '\n' | '\r' | '\0') {
            Ok(delimiter as u8)
        } else {
            Err("a delimiter is one ASCII character other than a quote or a line end".to_owned())
        }
    }

    /// For a graph that is read beside a log, whose layout these options describe.
    pub(crate) fn for_starting_graph(&self) -> Self {
        Self {
            directed: self.directed,
            skip_bad_lines: self.skip_bad_lines,
            comments: self.comments.clone(),
            labels: self.labels.clone(),
            timezone: self.timezone,
            missing: self.missing.clone(),
            frames: self.frames.clone(),
            weighted: self.weighted,
            weight: self.weight.clone(),
            shares_weight: true,
            strict: self.strict,
            presumes_directed: self.presumes_directed,
            monitor: self.monitor.clone(),
            ..Self::default()
        }
    }
}

fn bad(name: &'static str) -> impl FnOnce(String) -> Error {
    move |problem| Kind::BadSetting.error(message!(setting(name), ": ", problem))
}
