//! Warns of labels that look like damage, and of an input without edges.

use hashbrown::HashMap;
use unicode_normalization::UnicodeNormalization;
use xxhash_rust::xxh3::xxh3_64;

use super::context::{Context, Topic};
use super::fields::{is_digits, is_missing_word, is_total};
use super::options::Mode;
use super::problem::as_typed;
use crate::model::diagnostic::{message, setting};
use crate::model::error::{Error, Result};
use crate::model::graph::GraphBuilder;
use crate::model::labels::{Labels, NodeId};
use crate::model::update::{Batch, Change};

/// Spellings are compared among this many labels of a graph, or of a log's updates, so that the
/// time and memory for it stay small beside those of reading.
const COMPARED_NODES: usize = 250_000;
const COMPARED_MENTIONS: usize = 100_000;

#[derive(Default)]
pub(super) struct Damage {
    /// Whether some update did more than add a node.
    has_content: bool,
    /// The labels that a log has mentioned, and how many mentions that took.
    seen: Labels,
    mentions: usize,
    /// A label for each hash of a folded form.
    spellings: HashMap<u64, NodeId>,
    form: String,
}

impl Damage {
    /// Checks the updates from `first` on. An error comes with the place of its update.
    pub(super) fn check_updates(
        &mut self,
        batch: &Batch,
        first: usize,
        context: &mut Context,
    ) -> Result<(), (usize, Error)> {
        let changes = (first..batch.len()).map(|at| batch.get(at).change);
        self.has_content |= changes.clone().any(|change| !matches!(change, Change::AddNode(_)));
        // Without a branch for each byte, this takes many at once.
        if batch.text_from(first).bytes().fold(true, |all, byte| all & byte.is_ascii_digit()) {
            return Ok(());
        }
        for at in first..batch.len() {
            match batch.get(at).change {
                Change::Insert(u, v) => {
                    self.mention(u, context).and_then(|()| self.mention(v, context))
                }
                Change::AddNode(u) => self.mention(u, context),
                _ => Ok(()),
            }
            .map_err(|error| (at, error))?;
        }
        Ok(())
    }

    #[inline(always)]
    fn mention(&mut self, label: &str, context: &mut Context) -> Result<()> {
        if self.mentions >= COMPARED_MENTIONS {
            return check_word(label, context);
        } else if is_plain_number(label) {
            return Ok(());
        }
        self.mentions += 1;
        let known = self.seen.slots();
        let id = self.seen.intern(label);
        if id as usize == known {
            check_word(label, context)?;
            self.compare(id, None, context)?;
        }
        Ok(())
    }

    pub(super) fn check_graph(
        &mut self,
        graph: &GraphBuilder,
        context: &mut Context,
    ) -> Result<()> {
        self.has_content |= !graph.edges.is_empty();
        for id in 0..graph.labels.slots() {
            let label = graph.labels.name(id as NodeId);
            if id % 4096 == 0 && context.is_cancelled() {
                return Err(Error::Cancelled);
            }
            if !is_plain_number(label) {
                check_word(label, context)?;
                if id < COMPARED_NODES {
                    self.compare(id as NodeId, Some(&graph.labels), context)?;
                }
            }
        }
        // Any further updates have ids of their own.
        self.spellings = HashMap::new();
        Ok(())
    }

    /// A feed may well bring nothing.
    pub(super) fn check_end(&mut self, is_file: bool, context: &mut Context) -> Result<()> {
        if self.has_content || context.mode != Mode::Finite || context.is_replayed() && !is_file {
            return Ok(());
        }
        context.warn(Topic::NoEdges, "the input has no edge")
    }

    /// Looks for an earlier spelling of a label of the `graph`, or else of one that was mentioned.
    fn compare(&mut self, id: NodeId, graph: Option<&Labels>, context: &mut Context) -> Result<()> {
        if context.has_told(Topic::TwoSpellings) {
            return Ok(());
        }
        let labels = graph.unwrap_or(&self.seen);
        let label = labels.name(id);
        fold(label, &mut self.form);
        let Some(twin) = self.spellings.insert(xxh3_64(self.form.as_bytes()), id) else {
            return Ok(());
        };
        let twin = labels.name(twin);
        let how = if twin.nfkc().eq(label.nfkc()) { "Unicode form" } else { "case" };
        context.warn(
            Topic::TwoSpellings,
            format!(
                "the labels {twin:?} and {label:?} differ only in {how}, and are different nodes; \
             spell them alike if they are one"
            ),
        )
    }
}

#[inline(always)]
fn check_word(label: &str, context: &mut Context) -> Result<()> {
    // Most labels of large inputs end in a digit, which leaves one thing to look for.
    let is_numbered = label.as_bytes().last().is_some_and(u8::is_ascii_digit);
    if is_numbered && !is_rounded(label) { Ok(()) } else { check_odd_word(label, context) }
}

fn check_odd_word(label: &str, context: &mut Context) -> Result<()> {
    let (topic, remedy) = if is_missing_word(label) && !context.is_missing("") {
        let (as_empty, kept) =
            (setting("missing").to(as_typed(label)), setting("missing").to("''"));
        (
            Topic::MissingWord,
            message!(as_empty, " reads that as an empty cell, and ", kept, " keeps it"),
        )
    } else if is_rounded(label) {
        let cause = "a spreadsheet rounds long ids so, and several may have become one";
        (Topic::Rounded, message!(cause, "; export the ids as text"))
    } else if is_total(label) {
        (Topic::Total, message!("if that is a row of totals, remove it"))
    } else {
        return Ok(());
    };
    context.warn(topic, message!("a node is called {label:?}; ", remedy))
}

/// Two digits rule out all that is looked for but another spelling, which ids like these lack.
#[inline]
fn is_plain_number(label: &str) -> bool {
    matches!(label.as_bytes(), [b'0'..=b'9'] | [b'0'..=b'9', b'0'..=b'9', ..])
        && label.as_bytes()[label.len() - 1].is_ascii_digit()
}

/// Puts a label into `form`, in lower case and in one Unicode form.
fn fold(label: &str, form: &mut String) {
    if label.is_ascii() {
        label.clone_into(form);
        form.make_ascii_lowercase();
    } else {
        *form = label.nfkc().collect::<String>().to_lowercase();
    }
}

/// Whether a label is spelled like `1.25E+18` or `1e+05`.
#[inline]
fn is_rounded(label: &str) -> bool {
    matches!(label.as_bytes(), [b'1'..=b'9', .., b'e' | b'E', b'+', b'0'..=b'9', b'0'..=b'9'])
        && matches!(label.as_bytes()[1], b'.' | b',' | b'e' | b'E')
        && label[1..label.len() - 4].split(['.', ',']).skip(1).all(is_digits)
}
