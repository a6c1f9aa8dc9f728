//! Pajek: `*Vertices n`, then sections of arcs and edges as pairs, lists or a matrix. A project
//! file has several such networks, and partitions and vectors between them.

use std::collections::BTreeMap;

use super::{Document, each_line};
use crate::formats::context::Context;
use crate::formats::fields::{is_numeric, trim};
use crate::formats::input::Lines;
use crate::formats::numbered::{check_count, check_declared, node, node_count};
use crate::formats::parts;
use crate::formats::problem::{Parsed, Problem};
use crate::model::diagnostic::{Kind, Place, message};
use crate::model::error::Result;

#[derive(Clone, Copy, Default, PartialEq)]
enum Section {
    #[default]
    Opening,
    Vertices,
    Pairs {
        directed: bool,
    },
    Lists {
        directed: bool,
    },
    /// With the number of values read.
    Matrix(u64),
    /// A partition or a vector of a project file, which has a `*Vertices` line of its own.
    Other,
}

#[derive(Default)]
struct Pajek {
    name: String,
    section: Section,
    nodes: Option<u32>,
    /// How many nodes of a two-mode network are of the first kind.
    first_mode: Option<u32>,
    /// The line and the label of each listed node.
    listed: BTreeMap<u32, (u64, String)>,
}

pub(super) fn read(lines: &mut Lines, context: &mut Context) -> Result<Document> {
    let new = |context: &Context| (Pajek::default(), Document::new(&context.options));
    let (mut networks, mut current) = (Vec::new(), new(context));
    let last = each_line(lines, context, |line, number, context| {
        context.check_weight_name()?;
        if current.0.is_ended_by(trim(line)) {
            current.0.end_section(context)?;
            networks.push(std::mem::replace(&mut current, new(context)));
        }
        current.0.line(trim(line), number, &mut current.1, context)
    })?;
    networks.push(current);
    let names: Vec<_> = networks.iter().map(|(pajek, _)| pajek.name.clone()).collect();
    let has_edges = |at: usize, _: &Context| Ok(!networks[at].1.edges.is_empty());
    let at = parts::pick("network", &names, |_| true, has_edges, context)?;
    let (mut pajek, mut document) = networks.swap_remove(at);
    pajek.finish(&mut document, context).map_err(|problem| problem.at(&context.name, last, ""))?;
    Ok(document)
}

impl Pajek {
    /// Whether a line opens the next network.
    fn is_ended_by(&self, line: &str) -> bool {
        let starts =
            |word: &str| line.get(..word.len()).is_some_and(|it| it.eq_ignore_ascii_case(word));
        line.starts_with('*')
            && self.nodes.is_some()
            && (starts("*network") || starts("*vertices") && self.section != Section::Other)
    }

    fn line(
        &mut self,
        line: &str,
        number: u64,
        document: &mut Document,
        context: &Context,
    ) -> Parsed {
        if let Some(heading) = line.strip_prefix('*') {
            return self.begin_section(heading, context).map_err(Problem::fatal);
        }
        let nodes = self.nodes.unwrap_or(0);
        let mut words = line.split_ascii_whitespace().peekable();
        let attribute = context.options.weight.as_deref().unwrap_or("weight");
        let mut add = |[u, v]: [u32; 2], directed, weight: &str| {
            let (mut source, mut target) = (itoa::Buffer::new(), itoa::Buffer::new());
            if context.options.weighted || weight != "1" && weight.parse() != Ok(1.0) {
                document.attributes.set(document.edges.len(), attribute, weight);
            }
            document.add_edge([source.format(u), target.format(v)], Some(directed), number)
        };
        match self.section {
            Section::Opening if words.all(is_numeric) => {
                return Err(Problem::Fatal("expected `*Vertices N` first".into()));
            }
            Section::Opening => {
                context.note(
                    Kind::Ignored,
                    message!(Place::line_alone(number), " is skipped as a title"),
                );
            }
            Section::Other => {}
            Section::Vertices => {
                let id = words.next();
                let label = vertex_label(trim(&line[id.map_or(0, str::len)..]))?;
                if self.listed.insert(node(id, nodes)?, (number, label)).is_some() {
                    return Err("this vertex was listed before".into());
                }
            }
            Section::Pairs { directed } => {
                // A network with several relations may name one in each line.
                words.next_if(|word| word.ends_with(':'));
                let ends = [node(words.next(), nodes)?, node(words.next(), nodes)?];
                // Without a weight, the words for drawing and the time marks may follow at once.
                let is_weight = |word: &&str| is_numeric(word) || word.parse::<f64>().is_ok();
                add(ends, directed, words.next().filter(is_weight).unwrap_or("1"))?;
            }
            Section::Lists { directed } => {
                let ends: Parsed<Vec<_>> =
                    words.map(|word| node(Some(word.trim_start_matches('-')), nodes)).collect();
                let ends = ends?;
                ends[1..].iter().try_for_each(|&v| add([ends[0], v], directed, "1"))?;
            }
            Section::Matrix(mut read) => {
                let [rows, columns] = self.matrix_size();
                for word in words {
                    let value: f64 = word
                        .parse()
                        .ok()
                        .filter(|_| is_numeric(word) && read < rows * columns)
                        .ok_or_else(|| {
                            Problem::Fatal(message!(
                                "expected a matrix of {rows} by {columns} numbers"
                            ))
                        })?;
                    if value != 0.0 {
                        let first_column = self.first_mode.unwrap_or(0) + 1;
                        let edge =
                            [(read / columns) as u32 + 1, (read % columns) as u32 + first_column];
                        add(edge, self.first_mode.is_none(), word)?;
                    }
                    read += 1;
                }
                self.section = Section::Matrix(read);
            }
        }
        Ok(())
    }

    fn matrix_size(&self) -> [u64; 2] {
        let nodes = self.nodes.unwrap_or(0);
        self.first_mode.map_or([nodes; 2], |rows| [rows, nodes - rows]).map(u64::from)
    }

    fn end_section(&self, context: &Context) -> Parsed {
        match self.section {
            Section::Matrix(read) => {
                check_count(self.matrix_size().iter().product(), read, "value", context)
            }
            _ => Ok(()),
        }
    }

    fn begin_section(&mut self, heading: &str, context: &Context) -> Parsed {
        self.end_section(context)?;
        let mut words = heading.split_ascii_whitespace();
        let name = words.next().unwrap_or_default().to_ascii_lowercase();
        self.section = match (name.as_str(), self.nodes) {
            ("vertices", _) if self.section == Section::Other => Section::Other,
            ("partition" | "vector" | "permutation" | "cluster" | "hierarchy", _) => Section::Other,
            ("network", _) => {
                trim(&trim(heading)[name.len()..]).trim_matches('"').clone_into(&mut self.name);
                Section::Opening
            }
            ("vertices", None) => {
                let nodes = node_count(words.next())?;
                self.first_mode = words
                    .next()
                    .and_then(|word| word.parse().ok())
                    .filter(|n| (1..nodes).contains(n));
                self.nodes = Some(nodes);
                Section::Vertices
            }
            (_, None) => return Err("expected `*Vertices N` first".into()),
            ("arcs" | "edges", _) => Section::Pairs { directed: name == "arcs" },
            ("arcslist" | "edgeslist", _) => Section::Lists { directed: name == "arcslist" },
            ("matrix", _) => Section::Matrix(0),
            _ => return Err("expected *Arcs, *Edges, *Arcslist, *Edgeslist or *Matrix".into()),
        };
        Ok(())
    }

    fn finish(&mut self, document: &mut Document, context: &Context) -> Parsed {
        self.end_section(context)?;
        let nodes = self.nodes.ok_or("expected `*Vertices N`, but the file has none")?;
        check_declared(nodes, self.listed.len() + 2 * document.edges.len())?;
        for number in 1..=nodes {
            let (line, label) = self.listed.remove(&number).unwrap_or((1, String::new()));
            let node = document.add_node(itoa::Buffer::new().format(number), line)?;
            if !label.is_empty() {
                document.names.set(node, "label", &label);
            }
        }
        Ok(())
    }
}

/// The label that starts `rest`: one word, or the text in quotes.
fn vertex_label(rest: &str) -> Parsed<String> {
    let Some(quoted) = rest.strip_prefix('"') else {
        return Ok(rest.split_ascii_whitespace().next().unwrap_or_default().to_owned());
    };
    // Writers escape a quote within a label in several ways, or not at all. Those after the
    // label come in pairs.
    let closes = |&at: &usize| quoted[at + 1..].chars().next().is_none_or(char::is_whitespace);
    let mut ends = quoted.match_indices('"').map(|(at, _)| at).filter(closes);
    let paired = quoted.rmatch_indices('"').map(|(at, _)| at).step_by(2).filter(closes);
    let is_bare = |&at: &usize| !quoted[..at].ends_with('\\');
    let end = paired.filter(is_bare).last().or(ends.clone().find(is_bare)).or(ends.next_back());
    let label = &quoted[..end.ok_or("the label's quote is never closed")?];
    Ok(label.replace("\\\"", "\"").replace("&#34;", "\""))
}
