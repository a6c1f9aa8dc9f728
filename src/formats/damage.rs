//! Warns of labels that look like damage, and of an input without edges.

use std::ops::Range;

use hashbrown::HashMap;
use hashbrown::hash_map::Entry;
use unicode_normalization::UnicodeNormalization;
use xxhash_rust::xxh3::xxh3_64;

use super::context::{Context, Topic};
use super::fields::{MISSING_WORDS, TOTAL_WORDS, is_digits, is_missing_word, is_total};
use super::options::Mode;
use super::problem::as_typed;
use crate::model::diagnostic::{message, setting};
use crate::model::error::{Error, Result};
use crate::model::graph::GraphBuilder;
use crate::model::labels::NodeId;
use crate::model::update::{Batch, Change};

/// Spellings are compared among this many labels of a graph, or of a log's updates, so that the
/// time and memory for it stay small beside those of reading.
const COMPARED_NODES: usize = 250_000;
const COMPARED_MENTIONS: usize = 20_000;

/// For each last byte, a bit for the length of each word for a missing value or a total.
const ODD_ENDINGS: [u16; 256] = endings(&TOTAL_WORDS, endings(&MISSING_WORDS, [0; 256]));

#[derive(Default)]
pub(super) struct Damage {
    /// Whether some update did more than add a node.
    has_content: bool,
    /// How many labels of a log have been compared.
    mentions: usize,
    /// For each hash of a folded form, the place in `labels` of its first spelling.
    spellings: HashMap<u64, Range<u32>>,
    labels: String,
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
        self.has_content = self.has_content
            || (first..batch.len()).any(|at| !matches!(batch.get(at).change, Change::AddNode(_)));
        // Without a branch for each byte, this takes many at once.
        let are_digits = |part: &[u8]| part.iter().fold(true, |all, it| all & it.is_ascii_digit());
        if batch.text_from(first).as_bytes().chunks(512).all(are_digits) {
            return Ok(());
        }
        for (at, [u, v]) in (first..).zip(batch.labels_from(first)) {
            if self.mentions < COMPARED_MENTIONS || may_be_odd(u) || may_be_odd(v) {
                self.check_change(batch.get(at).change, context).map_err(|error| (at, error))?;
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn check_change(&mut self, change: Change<'_>, context: &mut Context) -> Result<()> {
        let added: &[&str] = match change {
            Change::Insert(u, v) => &[u, v],
            Change::AddNode(u) => &[u],
            _ => &[],
        };
        added.iter().try_for_each(|label| {
            self.mentions += 1;
            self.check_label(label, self.mentions <= COMPARED_MENTIONS, context)
        })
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
            self.check_label(label, id < COMPARED_NODES, context)?;
        }
        // The graph needs the memory more.
        (self.spellings, self.labels) = Default::default();
        Ok(())
    }

    /// A feed may well bring nothing.
    pub(super) fn check_end(&mut self, is_file: bool, context: &mut Context) -> Result<()> {
        if self.has_content || context.mode != Mode::Finite || context.is_replayed() && !is_file {
            return Ok(());
        }
        context.warn(Topic::NoEdges, "the input has no edge")
    }

    #[inline]
    fn check_label(&mut self, label: &str, compares: bool, context: &mut Context) -> Result<()> {
        if may_be_odd(label.as_bytes()) {
            check_word(label, context)?;
        }
        if compares && !is_plain_number(label) && !context.has_told(Topic::TwoSpellings) {
            self.compare(label, context)?;
        }
        Ok(())
    }

    /// Looks for an earlier spelling of a label.
    fn compare(&mut self, label: &str, context: &mut Context) -> Result<()> {
        fold(label, &mut self.form);
        let twin = match self.spellings.entry(xxh3_64(self.form.as_bytes())) {
            Entry::Occupied(place) => {
                &self.labels[place.get().start as usize..place.get().end as usize]
            }
            Entry::Vacant(place) => {
                let start = self.labels.len() as u32;
                self.labels.push_str(label);
                place.insert(start..self.labels.len() as u32);
                return Ok(());
            }
        };
        if twin == label {
            return Ok(());
        }
        let how = match () {
            () if unpunctuated(twin) == unpunctuated(label) => "their last character",
            () if twin.nfkc().eq(label.nfkc()) => "Unicode form",
            () => "case",
        };
        context.warn(
            Topic::TwoSpellings,
            format!(
                "the labels {twin:?} and {label:?} differ only in {how}, and are different nodes; \
             spell them alike if they are one"
            ),
        )
    }
}

const fn endings(words: &[&str], mut lengths: [u16; 256]) -> [u16; 256] {
    let [word, others @ ..] = words else { return lengths };
    lengths[word.as_bytes()[word.len() - 1] as usize] |= 1 << word.len();
    endings(others, lengths)
}

/// A quick test that passes every label that `check_word` warns of, and few others.
#[inline(always)]
fn may_be_odd(label: &[u8]) -> bool {
    match *label {
        // An exponent, or a full-width digit.
        [.., b'+', _, _] | [.., 0xef, 0xbc, 0x90..=0x99] => true,
        [.., last] => ODD_ENDINGS[last as usize] >> (label.len() % 16) & 1 != 0,
        [] => false,
    }
}

fn check_word(label: &str, context: &mut Context) -> Result<()> {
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
    } else if label.chars().all(|c| matches!(c, '０'..='９')) {
        (Topic::WideDigits, message!("its digits are full-width, so it is not the plain number"))
    } else if is_total(label) {
        (Topic::Total, message!("if that is a row of totals, remove it"))
    } else {
        return Ok(());
    };
    context.warn(topic, message!("a node is called {label:?}; ", remedy))
}

/// Ids that open with two digits and end in one have no other spelling.
#[inline]
fn is_plain_number(label: &str) -> bool {
    matches!(label.as_bytes(), [b'0'..=b'9'] | [b'0'..=b'9', b'0'..=b'9', ..])
        && label.as_bytes()[label.len() - 1].is_ascii_digit()
}

/// A label without the mark that ends it in a sentence or a list.
fn unpunctuated(label: &str) -> &str {
    match label.as_bytes() {
        [_, .., b'.' | b',' | b';'] => &label[..label.len() - 1],
        _ => label,
    }
}

/// Puts a label into `form`, unpunctuated, in lower case and in one Unicode form.
fn fold(label: &str, form: &mut String) {
    let label = unpunctuated(label);
    if label.is_ascii() {
        label.clone_into(form);
        form.make_ascii_lowercase();
    } else {
        *form = label.nfkc().collect::<String>().to_lowercase();
    }
}

/// Whether a label is spelled like `1.25E+18` or `1e+05`.
fn is_rounded(label: &str) -> bool {
    matches!(label.as_bytes(), [b'1'..=b'9', .., b'e' | b'E', b'+', b'0'..=b'9', b'0'..=b'9'])
        && matches!(label.as_bytes()[1], b'.' | b',' | b'e' | b'E')
        && label[1..label.len() - 4].split(['.', ',']).skip(1).all(is_digits)
}
