//! GEXF 1.1 to 1.3, with the lifetimes of nodes and edges. Nested nodes are flattened.

use hashbrown::HashMap;

use super::Document;
use super::dialect::{Dialect, Element};
use super::spells::{ALWAYS, Owner, Spell, spell};
use crate::formats::context::Context;
use crate::formats::problem::Parsed;
use crate::model::diagnostic::{Kind, message, setting};

#[derive(Default)]
pub(super) struct Gexf {
    /// The title of each attribute by its id, for nodes and for edges.
    titles: [HashMap<String, String>; 2],
    declares_edge_attributes: bool,
    /// The title of the last attribute, and the text of its open `<default>`.
    title: String,
    default: Option<String>,
    /// The open nodes and edges, each with the lifetime in its own tag until a spell replaces it.
    owners: Vec<(Owner, Vec<Spell>)>,
}

impl Dialect for Gexf {
    fn open(
        &mut self,
        element: &Element<'_>,
        document: &mut Document,
        context: &mut Context,
    ) -> Parsed {
        match (element.name, self.owners.last_mut()) {
            ("graph", _) => {
                document.directed = element.direction("defaultedgetype")?;
                document.attributes.defaults_to_one = true;
                let zone = element.get("timezone").filter(|_| context.options.timezone.is_none());
                if let Some(zone) = zone.filter(|zone| *zone != "UTC") {
                    context.note(
                        Kind::Guess,
                        message!(
                            "dates without a zone are read as UTC, not {zone} (",
                            setting("timezone"),
                            ")"
                        ),
                    );
                }
            }
            ("attributes", _) => self.declares_edge_attributes = element.text("class") == "edge",
            ("attribute", _) => {
                element.get("title").unwrap_or(element.text("id")).clone_into(&mut self.title);
                let titles = &mut self.titles[usize::from(self.declares_edge_attributes)];
                titles.insert(element.text("id").to_owned(), self.title.clone());
            }
            ("default", _) if self.declares_edge_attributes => self.default = Some(String::new()),
            ("node", _) => {
                let node = document.add_node(element.text("id"), element.line)?;
                if let Some(label) = element.get("label") {
                    document.names.set(node, "label", label);
                }
                self.owners.push((Owner::Node(node), lifetime(element, context)?));
            }
            ("edge", _) => {
                let ends = [element.text("source"), element.text("target")];
                self.owners.push((Owner::Edge(document.edges.len()), lifetime(element, context)?));
                document.add_edge(ends, element.direction("type")?, element.line)?;
                document.attributes.set(document.edges.len() - 1, "weight", element.text("weight"));
            }
            ("attvalue", Some((owner, _))) => {
                let id = element.get("for").unwrap_or(element.text("id"));
                let titles = &self.titles[usize::from(matches!(owner, Owner::Edge(_)))];
                let (title, value) =
                    (titles.get(id).map_or(id, String::as_str), element.text("value"));
                match *owner {
                    Owner::Node(node) => document.names.set(node, title, value),
                    Owner::Edge(edge) => document.attributes.set(edge, title, value),
                }
            }
            ("spell" | "slice", Some((owner, own))) => {
                own.clear();
                let spells = lifetime(element, context)?;
                let unbounded = spells.is_empty().then_some(ALWAYS);
                spells
                    .into_iter()
                    .chain(unbounded)
                    .for_each(|spell| document.spells.add(*owner, spell));
            }
            _ => {}
        }
        Ok(())
    }

    fn text(&mut self, text: &str) {
        self.default
            .iter_mut()
            .filter(|so_far| so_far.len() < 1024)
            .for_each(|it| it.push_str(text));
    }

    fn close(&mut self, name: &str, document: &mut Document) {
        if let Some(value) = self.default.take() {
            document.attributes.set_default(&self.title, &value);
        }
        if matches!(name, "node" | "edge")
            && let Some((owner, own)) = self.owners.pop()
        {
            own.into_iter().for_each(|spell| document.spells.add(owner, spell));
        }
    }
}

/// The spells that a tag's attributes give.
fn lifetime(element: &Element<'_>, context: &mut Context) -> Parsed<Vec<Spell>> {
    let mut spells = Vec::new();
    let is_usual = |key| matches!(key, "id" | "label" | "source" | "target" | "weight" | "type");
    if element.attributes.iter().all(|(key, _)| is_usual(*key)) {
        return Ok(spells);
    }
    let mut add =
        |bounds: [&str; 2], are_open| spell(bounds, are_open, context).map(|it| spells.push(it));
    let bounds = [["start", "startopen"], ["end", "endopen"]].map(|[closed, open]| {
        (
            element.get(closed).or(element.get(open)).unwrap_or_default(),
            element.get(closed).is_none(),
        )
    });
    if bounds.iter().any(|(text, _)| !text.is_empty()) {
        add(bounds.map(|bound| bound.0), bounds.map(|bound| bound.1))?;
    }
    // Lists are written `<[1, 2]>` and `<[1, 2]; [4, 5)>`.
    const BRACKETS: [char; 5] = ['[', ']', '(', ')', ' '];
    let items = |name, gap| {
        let items =
            element.text(name).split(gap).map(|item: &str| item.trim_matches(['<', '>', ' ']));
        items.filter(|item| !item.trim_matches(BRACKETS).is_empty())
    };
    for instant in items("timestamp", ',').chain(items("timestamps", ',')) {
        add([instant.trim_matches(BRACKETS); 2], [false; 2])?;
    }
    for interval in items("intervals", ';') {
        let (start, end) = (interval.trim_matches(BRACKETS).split_once(','))
            .ok_or("expected intervals such as <[1, 2]; [4, 5]>")?;
        add([start, end], [interval.starts_with('('), interval.ends_with(')')])?;
    }
    Ok(spells)
}
