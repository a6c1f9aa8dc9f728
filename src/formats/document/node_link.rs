//! One JSON object with a list of nodes and one of edges, as NetworkX, D3, Gephi (by way of
//! graphology) and Cytoscape write it.

use std::borrow::Cow;
use std::collections::BTreeMap;

use hashbrown::HashMap;
use serde_json::value::RawValue;

use super::{Document, Edge};
use crate::formats::columns::names::role_of;
use crate::formats::input::Stream;
use crate::formats::json::{Cutter, text_of};
use crate::formats::problem::{Parsed, Problem};
use crate::formats::roles::Role;
use crate::model::error::Result;
use crate::model::labels::{Labels, NodeId};

type Object<'a> = BTreeMap<String, &'a RawValue>;

/// Keeps the edges apart until all nodes are known, as their ends may be ids, places or names.
#[derive(Default)]
struct NodeLink {
    has_list_of_edges: bool,
    has_ids: bool,
    /// The nodes without an id, by name.
    named: HashMap<String, NodeId>,
    /// The ends as they are written, which the edges refer to, and whether some is no number.
    ends: Labels,
    has_text_ends: bool,
    edges: Vec<Edge>,
}

pub(super) fn read(stream: &mut Stream<'_>, document: &mut Document) -> Result<()> {
    let (mut cutter, mut graph) = (Cutter::new(stream), NodeLink::default());
    let outcome = graph.members(&mut cutter, document).and_then(|()| cutter.end());
    outcome.and_then(|()| graph.finish(document)).map_err(|problem| stream.error(problem))
}

impl NodeLink {
    fn members(&mut self, cutter: &mut Cutter<'_, '_>, document: &mut Document) -> Parsed {
        cutter.each(b'{', b'}', |cutter| {
            let key: String = serde_json::from_str(cutter.value()?).map_err(malformed)?;
            cutter.expect(b':')?;
            match (key.as_str(), cutter.peek()?) {
                ("directed", _) => {
                    document.directed = serde_json::from_str(cutter.value()?).map_err(malformed)?
                }
                ("options", Some(b'{')) => {
                    let kind =
                        object(cutter.value()?)?.get("type").map(|kind| text(kind) != "undirected");
                    document.directed = kind.or(document.directed);
                }
                ("elements", Some(b'{')) => self.members(cutter, document)?,
                ("nodes" | "links" | "edges" | "elements", _) => {
                    self.has_list_of_edges |= key != "nodes";
                    cutter.each(b'[', b']', |cutter| {
                        let line = cutter.next_line()?;
                        let item = flattened(cutter.value()?)?;
                        match key.as_str() {
                            "nodes" => self.add_node(&item, line, document),
                            "elements" if !item.contains_key("source") => {
                                self.add_node(&item, line, document)
                            }
                            _ => self.add_edge(&item, line, document),
                        }
                    })?;
                }
                _ => _ = serde_json::from_str::<&RawValue>(cutter.value()?).map_err(malformed)?,
            }
            Ok(())
        })
    }

    fn add_node(&mut self, members: &Object<'_>, line: u64, document: &mut Document) -> Parsed {
        let id = members.get("id").or(members.get("key")).map(|id| text(id));
        let place = document.nodes.len();
        self.has_ids |= id.is_some();
        if let Some(name) = members.get("name").or(members.get("label")).filter(|_| id.is_none()) {
            self.named.insert(text(name).into_owned(), place as NodeId);
        }
        let node = document.add_node(&id.unwrap_or_else(|| place.to_string().into()), line)?;
        members.iter().for_each(|(key, value)| document.names.set(node, key, &text(value)));
        Ok(())
    }

    fn add_edge(&mut self, members: &Object<'_>, line: u64, document: &mut Document) -> Parsed {
        let end = |usual: &str, role| {
            let has_role =
                |(key, _): &(&String, _)| role_of(key).is_some_and(|found| found.0 == role);
            members.get_key_value(usual).or_else(|| members.iter().find(has_role))
        };
        let (Some(source), Some(target)) =
            (end("source", Role::Source), end("target", Role::Target))
        else {
            return Err("expected an edge with both a source and a target".into());
        };
        let is_other =
            |(key, _): &(&String, _)| ![source.0, target.0].contains(key) && *key != "undirected";
        for (key, value) in members.iter().filter(is_other) {
            document.attributes.set(self.edges.len(), key, &text(value));
        }
        let ends = [source.1, target.1].map(|end| {
            self.has_text_ends |= end.get().starts_with('"');
            self.ends.intern(text(end).trim_matches(' '))
        });
        let is_undirected = members.get("undirected").is_some_and(|value| value.get() == "true");
        self.edges.push(Edge { ends, directed: is_undirected.then_some(false), line });
        Ok(())
    }

    fn finish(self, document: &mut Document) -> Parsed {
        if !self.has_list_of_edges {
            return Err(
                r#"expected "links" or "edges", as NetworkX's node_link_data writes them"#.into()
            );
        }
        let written = || (0..self.ends.slots()).map(|end| self.ends.name(end as NodeId));
        let by_name =
            || written().map(|end| self.named.get(end).copied()).collect::<Option<Vec<_>>>();
        let by_place = || {
            written()
                .map(|end| {
                    end.parse().ok().filter(|&at: &NodeId| (at as usize) < document.nodes.len())
                })
                .collect::<Option<Vec<_>>>()
        };
        let nodes: Option<Vec<NodeId>> = match (self.has_ids, self.has_text_ends) {
            (false, true) => by_name(),
            (false, false) => by_place().or_else(by_name),
            // One end that is an id shows the others to be slips.
            (true, false) if written().all(|end| document.ids.find(end).is_none()) => by_place(),
            (true, _) => None,
        };
        for edge in &self.edges {
            match &nodes {
                Some(nodes) => document
                    .edges
                    .push(Edge { ends: edge.ends.map(|end| nodes[end as usize]), ..*edge }),
                None => document.add_edge(
                    edge.ends.map(|end| self.ends.name(end)),
                    edge.directed,
                    edge.line,
                )?,
            }
        }
        Ok(())
    }
}

fn object(json: &str) -> Parsed<Object<'_>> {
    serde_json::from_str(json).map_err(malformed)
}

/// An object with the members of its `data` or `attributes` beside its own.
fn flattened(json: &str) -> Parsed<Object<'_>> {
    let mut members = object(json)?;
    for name in ["data", "attributes"] {
        if let Some(inner) = members.get(name).copied().filter(|inner| inner.get().starts_with('{'))
        {
            members.remove(name);
            // graphology's attribute `id` is not the node's key.
            let is_keyed = members.contains_key("key");
            for (key, value) in
                object(inner.get())?.into_iter().filter(|(key, _)| !is_keyed || key != "id")
            {
                members.entry(key).or_insert(value);
            }
        }
    }
    Ok(members)
}

/// A string's content, "" for `null`, and any other value as it is written, without spaces.
fn text(value: &RawValue) -> Cow<'_, str> {
    match value.get() {
        "null" => "".into(),
        raw if raw.starts_with('"') => text_of(raw).unwrap_or_default(),
        raw if raw.starts_with(['[', '{']) => serde_json::from_str::<serde_json::Value>(raw)
            .map_or(raw.into(), |value| value.to_string().into()),
        raw => raw.into(),
    }
}

fn malformed(error: serde_json::Error) -> Problem {
    let reason = error.to_string();
    format!("expected node-link JSON: {}", reason.split(" at line ").next().unwrap_or_default())
        .into()
}
