//! GraphML. Nested graphs are flattened, and ports are ignored.

use hashbrown::HashMap;

use super::Document;
use super::dialect::{Dialect, Element};
use crate::formats::context::Context;
use crate::formats::problem::Parsed;
use crate::model::labels::{MAX_LABEL_BYTES, NodeId};

#[derive(Default)]
pub(super) struct GraphMl {
    /// The attribute that each key stands for.
    keys: HashMap<String, String>,
    /// The `edgedefault` of each open graph.
    defaults: Vec<Option<bool>>,
    open_nodes: Vec<NodeId>,
    /// How many `<data>` elements are open. What they hold is not part of the graph.
    data_depth: usize,
    /// The attribute of a node that is being read, and its text so far.
    capture: Option<(String, String)>,
}

impl Dialect for GraphMl {
    fn open(&mut self, element: &Element<'_>, document: &mut Document, _: &mut Context) -> Parsed {
        match element.name {
            "data" => {
                self.data_depth += 1;
                let key = element.text("key");
                let attribute = self.keys.get(key).map_or(key, String::as_str);
                match element.parent {
                    "node" if document.names.wants(attribute) => {
                        self.capture = Some((attribute.to_owned(), String::new()));
                    }
                    "edge" => document.drop_edge_attribute(attribute),
                    _ => {}
                }
            }
            // yEd keeps the label among a node's graphics.
            "NodeLabel" if self.capture.is_none() => {
                self.capture = Some(("label".to_owned(), String::new()))
            }
            _ if self.data_depth > 0 => {}
            "key" => {
                let unnamed = element.get("yfiles.type").map_or(element.text("id"), |_| "graphics");
                let name = element.get("attr.name").unwrap_or(unnamed);
                self.keys.insert(element.text("id").to_owned(), name.to_owned());
            }
            "graph" => {
                let directed = element.direction("edgedefault")?;
                document.directed =
                    if self.defaults.is_empty() { directed } else { document.directed };
                self.defaults.push(directed);
            }
            "node" => self.open_nodes.push(document.add_node(element.text("id"), element.line)?),
            "edge" => {
                let directed =
                    element.direction("directed")?.or(self.defaults.last().copied().flatten());
                document.add_edge(
                    [element.text("source"), element.text("target")],
                    directed,
                    element.line,
                )?;
            }
            "hyperedge" => {
                return Err("hyperedges are not read; write each as ordinary edges".into());
            }
            "locator" => {
                return Err("content in another file is not read; write it in place".into());
            }
            _ => {}
        }
        Ok(())
    }

    fn text(&mut self, text: &str) {
        // Past the limit it only matters that the label is too long.
        if let Some((_, value)) =
            self.capture.as_mut().filter(|(_, value)| value.len() < 2 * MAX_LABEL_BYTES)
        {
            value.push_str(text);
        }
    }

    fn close(&mut self, name: &str, document: &mut Document) {
        match name {
            "data" | "NodeLabel" => {
                self.data_depth -= usize::from(name == "data");
                if let (Some((attribute, value)), Some(&node)) =
                    (self.capture.take(), self.open_nodes.last())
                {
                    document.names.set(node, &attribute, &value);
                }
            }
            _ if self.data_depth > 0 => {}
            "graph" => _ = self.defaults.pop(),
            "node" => _ = self.open_nodes.pop(),
            _ => {}
        }
    }
}
