//! What shows only when an update meets the graph, and deserves a word.

use std::mem::{Discriminant, discriminant};

use crate::model::diagnostic::{Kind, Message, message, note, setting, warn};
use crate::model::error::Result;
use crate::model::offsets::Gap;
use crate::model::settings::{Gaps, word};
use crate::model::weights::{BadWeight, Repeats};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Finding {
    /// A deletion names a node that the graph lacks.
    UnknownNode(String),
    /// A present edge is inserted with another weight.
    Repeat(Repeats),
    CoarseSum,
    Gap(Gap),
    /// An insertion was ignored, as its edge's sum would have no length.
    Unsummable,
}

/// The first finding of each kind.
#[derive(Clone, Debug, Default)]
pub(crate) struct Findings {
    /// Each with the `seq` of its update.
    pending: Vec<(u64, Finding)>,
    found: Vec<Discriminant<Finding>>,
}

impl Findings {
    pub(super) fn add(&mut self, seq: u64, finding: impl FnOnce() -> Finding) {
        let finding = finding();
        if !self.found.contains(&discriminant(&finding)) {
            self.found.push(discriminant(&finding));
            self.pending.push((seq, finding));
        }
    }

    /// Those since the last call.
    pub(crate) fn take(&mut self) -> Vec<(u64, Finding)> {
        std::mem::take(&mut self.pending)
    }
}

impl Finding {
    /// Gives the note or warning about the update at `place`.
    pub(crate) fn tell(self, place: Message, gaps: Gaps, strict: bool) -> Result<()> {
        let problem = match self {
            Self::Repeat(rule) => {
                let effect = match rule {
                    Repeats::Last => "replaces the earlier one",
                    Repeats::Best => "counts only if it makes the edge shorter",
                    Repeats::Sum => "is added to the earlier one",
                };
                let rule = setting("repeats").to(word(rule));
                note!(
                    Kind::Guess,
                    place,
                    ": an edge comes again with another weight, which {effect} (",
                    rule,
                    ")"
                );
                return Ok(());
            }
            Self::Gap(_) if gaps == Gaps::Allow => return Ok(()),
            Self::Gap(gap) => message!(
                "{gap}; ",
                setting("gaps").to("fail"),
                " stops at a jump, and ",
                setting("gaps").to("allow"),
                " accepts it"
            ),
            Self::UnknownNode(label) => {
                message!("the deletion names {label:?}, which is not in the graph; is it mistyped?")
            }
            Self::CoarseSum => message!("for the sum of an edge's weights, ", BadWeight::Coarse),
            Self::Unsummable => message!(Self::unsummable(), "; the insertion is ignored"),
        };
        warn(Kind::Suspicious, strict, message!(place, ": ", problem))
    }

    pub(crate) fn unsummable() -> Message {
        "the sum of this edge's weights has over 38 digits, or gives a length above 10^15 or one \
         that rounds to 0; give the weights in another unit"
            .into()
    }
}
