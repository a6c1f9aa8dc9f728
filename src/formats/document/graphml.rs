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
    open_edges: Vec<usize>,
    /// How many `<data>` elements are open. What they hold is not part of the graph.
    data_depth: usize,
    /// The value that is being read: its owner, its attribute, and its text so far.
    capture: Option<(Owner, String, String)>,
    /// The attribute of the open `<key>` and what it is for, and the defaults for nodes.
    key: (String, String),
    node_defaults: Vec<(String, String)>,
    /// Whether yEd's graphics in the open `<data>` have given a label.
    has_label: bool,
}

enum Owner {
    Node(NodeId),
    /// By its place.
    Edge(usize),
    Key,
}

impl Dialect for GraphMl {
    fn open(&mut self, element: &Element<'_>, document: &mut Document, _: &mut Context) -> Parsed {
        let node = self.open_nodes.last().copied().map(Owner::Node);
        match element.name {
            "data" => {
                self.data_depth += 1;
                self.has_label = false;
                let key = element.text("key");
                let attribute = self.keys.get(key).map_or(key, String::as_str);
                let owner = match element.parent {
                    "node" if document.names.wants(attribute) => node,
                    "edge" if self.data_depth == 1 => {
                        self.open_edges.last().copied().map(Owner::Edge)
                    }
                    _ => None,
                };
                self.capture = owner.map(|owner| (owner, attribute.to_owned(), String::new()));
            }
            // yEd keeps the labels among a node's graphics, its name first.
            "NodeLabel" if self.capture.is_none() && !self.has_label => {
                self.capture = node.map(|node| (node, "label".to_owned(), String::new()));
            }
            _ if self.data_depth > 0 => {}
            "key" => {
                let unnamed = element.get("yfiles.type").map_or(element.text("id"), |_| "graphics");
                let name = element.get("attr.name").unwrap_or(unnamed);
                self.keys.insert(element.text("id").to_owned(), name.to_owned());
                self.key = (name.to_owned(), element.get("for").unwrap_or("all").to_owned());
            }
            "default" if element.parent == "key" => {
                self.capture = Some((Owner::Key, self.key.0.clone(), String::new()));
            }
            "graph" => {
                let directed = element.direction("edgedefault")?;
                document.directed =
                    if self.defaults.is_empty() { directed } else { document.directed };
                self.defaults.push(directed);
            }
            "node" => {
                let node = document.add_node(element.text("id"), element.line)?;
                self.node_defaults
                    .iter()
                    .for_each(|(name, value)| document.names.set(node, name, value));
                self.open_nodes.push(node);
            }
            "edge" => {
                self.open_edges.push(document.edges.len());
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
        if let Some((.., value)) =
            self.capture.as_mut().filter(|(.., value)| value.len() < 2 * MAX_LABEL_BYTES)
        {
            value.push_str(text);
        }
    }

    fn close(&mut self, name: &str, document: &mut Document) {
        match name {
            "data" | "NodeLabel" | "default" => {
                self.data_depth -= usize::from(name == "data");
                let Some((owner, attribute, value)) = self.capture.take() else { return };
                self.has_label = !value.trim().is_empty();
                match owner {
                    Owner::Node(node) => document.names.set(node, &attribute, &value),
                    Owner::Edge(edge) => document.attributes.set(edge, &attribute, &value),
                    Owner::Key => {
                        if matches!(&*self.key.1, "edge" | "all") {
                            document.attributes.set_default(&attribute, &value);
                        }
                        if matches!(&*self.key.1, "node" | "all")
                            && document.names.wants(&attribute)
                        {
                            self.node_defaults
                                .retain(|(other, _)| !other.eq_ignore_ascii_case(&attribute));
                            self.node_defaults.push((attribute, value));
                        }
                    }
                }
            }
            _ if self.data_depth > 0 => {}
            "graph" => _ = self.defaults.pop(),
            "node" => _ = self.open_nodes.pop(),
            "edge" => _ = self.open_edges.pop(),
            _ => {}
        }
    }
}
