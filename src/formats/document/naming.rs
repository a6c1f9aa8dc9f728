//! Chooses what a document's nodes are called.

use super::{Edge, Node};
use crate::formats::context::Context;
use crate::formats::problem::as_typed;
use crate::model::diagnostic::{Kind, Message, message, setting};
use crate::model::error::{Error, Result};
use crate::model::labels::{Labels, MAX_LABEL_BYTES, NodeId};

/// The attributes that may become the labels, best first, with each node's value or "".
pub(super) struct Names {
    candidates: Vec<(String, Vec<String>)>,
    is_given: bool,
}

impl Names {
    pub(super) fn new(given: Option<&str>) -> Self {
        let attributes = match given {
            Some("id") => vec![],
            Some(attribute) => vec![attribute],
            None => vec!["label", "name"],
        };
        let candidates = attributes.into_iter().map(|name| (name.to_owned(), Vec::new())).collect();
        Self { candidates, is_given: given.is_some() }
    }

    pub(super) fn wants(&self, attribute: &str) -> bool {
        self.candidates.iter().any(|(name, _)| name.eq_ignore_ascii_case(attribute))
    }

    pub(super) fn set(&mut self, node: NodeId, attribute: &str, value: &str) {
        let wanted =
            self.candidates.iter_mut().find(|(name, _)| name.eq_ignore_ascii_case(attribute));
        if let Some((_, values)) = wanted {
            values.resize(values.len().max(node as usize + 1), String::new());
            value.trim_matches([' ', '\n', '\t']).clone_into(&mut values[node as usize]);
        }
    }

    /// The label of each node, or none if the ids are the labels.
    pub(super) fn choose(
        &mut self,
        ids: &Labels,
        nodes: &[Node],
        edges: &[Edge],
        context: &mut Context,
    ) -> Result<Vec<String>> {
        let tell =
            |label: &dyn Fn(NodeId) -> String, choice: &str, why: &str, context: &mut Context| {
                let ends = edges.first().map(|edge| edge.ends.map(label));
                let first = ends
                    .map(|[u, v]| format!("the first edge is {u:?} to {v:?}: "))
                    .unwrap_or_default();
                context.note(
                    Kind::Guess,
                    message!("{first}nodes go by their {choice}{why} (", setting("labels"), ")"),
                );
                context.survey.pin(setting("labels").to(as_typed(choice)));
            };
        let mut passed_over = None;
        for (attribute, mut values) in std::mem::take(&mut self.candidates) {
            if values.is_empty() && !self.is_given {
                continue;
            }
            values.resize(nodes.len(), String::new());
            let blame = |node: usize, problem: Message| {
                Error::bad_line(&context.name, nodes[node].line, "", problem)
            };
            if let Some(node) = values.iter().position(|value| value.len() > MAX_LABEL_BYTES) {
                return Err(blame(
                    node,
                    message!(
                        "a node's {attribute} is over the limit of 4 KiB; ",
                        setting("labels").to("id"),
                        " avoids it"
                    ),
                ));
            }
            match first_flaw(&attribute, &values, ids) {
                Some((node, flaw)) if self.is_given => {
                    return Err(blame(
                        node,
                        message!(
                            "{flaw}; ",
                            setting("labels"),
                            " needs an attribute that tells all nodes apart, or `id`"
                        ),
                    ));
                }
                Some((_, flaw)) => passed_over = passed_over.or(Some(flaw)),
                None => {
                    if !self.is_given && (0..).zip(&values).any(|(id, value)| ids.name(id) != value)
                    {
                        tell(&|node| values[node as usize].clone(), &attribute, "", context);
                    }
                    return Ok(values);
                }
            }
        }
        if let Some(flaw) = passed_over {
            tell(&|node| ids.name(node).to_owned(), "id", &format!(", as {flaw}"), context);
        }
        Ok(Vec::new())
    }
}

/// The first node whose value is missing or not its own.
fn first_flaw(attribute: &str, values: &[String], ids: &Labels) -> Option<(usize, String)> {
    let mut seen = Labels::default();
    values.iter().enumerate().find_map(|(node, value)| {
        if value.is_empty() {
            Some((node, format!("the node {:?} has no {attribute}", ids.name(node as NodeId))))
        } else {
            (seen.intern(value) as usize != node)
                .then(|| (node, format!("two nodes have the {attribute} {value:?}")))
        }
    })
}
