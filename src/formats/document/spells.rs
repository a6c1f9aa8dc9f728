//! Turns the lifetimes of nodes and edges into insertions and deletions.

use hashbrown::HashMap;

use super::Document;
use crate::formats::context::Context;
use crate::formats::sink::Sink;
use crate::model::labels::NodeId;
use crate::model::time::Time;
use crate::model::update::Update;

/// A start and an end, both included.
pub(super) type Spell = (Time, Time);

pub(super) const ALWAYS: Spell = (Time::from_nanos(i128::MIN), Time::from_nanos(i128::MAX));

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Owner {
    Node(NodeId),
    /// By its place among the document's edges.
    Edge(usize),
}

/// What has no spells exists always.
#[derive(Default)]
pub(super) struct Spells(HashMap<Owner, Vec<Spell>>);

impl Spells {
    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn add(&mut self, owner: Owner, spell: Spell) {
        self.0.entry(owner).or_default().push(spell);
    }

    fn of(&self, owner: Owner) -> Vec<Spell> {
        merged(self.0.get(&owner).cloned().unwrap_or_else(|| vec![ALWAYS]))
    }
}

/// Sorts spells, and joins those that overlap or touch.
fn merged(mut spells: Vec<Spell>) -> Vec<Spell> {
    spells.sort_unstable();
    spells.dedup_by(|next, kept| {
        let joins = next.0 <= kept.1;
        if joins {
            kept.1 = kept.1.max(next.1);
        }
        joins
    });
    spells
}

/// The times that two merged lists share.
fn overlap(spells: &[Spell], others: &[Spell]) -> Vec<Spell> {
    let shared = spells.iter().flat_map(|&(start, end)| {
        let from = others.partition_point(|other| other.1 < start);
        let meeting = others[from..].iter().take_while(move |other| other.0 <= end);
        meeting.map(move |other| (start.max(other.0), end.min(other.1)))
    });
    shared.collect()
}

/// The order of changes at one time. Ends are included, so they come last.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Step {
    AddNode,
    Insert,
    Delete,
    RemoveNode,
}

/// Gives every change in the order of time. What has no start comes at the first time of all.
pub(super) fn replay(document: &Document, context: &mut Context, sink: &mut Sink<'_>) {
    let spells = &document.spells;
    let lives: Vec<_> =
        (0..document.nodes.len()).map(|node| spells.of(Owner::Node(node as NodeId))).collect();
    let is_directed = context.directed() == Some(true);

    // An edge lives only while both its nodes do, and parallel edges are one.
    let mut arcs: HashMap<[NodeId; 2], (u64, [NodeId; 2], Vec<Spell>)> = HashMap::new();
    for (place, edge) in document.edges.iter().enumerate() {
        let [u, v] = edge.ends;
        let life = overlap(
            &overlap(&spells.of(Owner::Edge(place)), &lives[u as usize]),
            &lives[v as usize],
        );
        let back = document.leads_both_ways(edge, context).then_some([v, u]);
        for ends in [[u, v]].into_iter().chain(back) {
            let key = if is_directed { ends } else { [u.min(v), u.max(v)] };
            arcs.entry(key).or_insert((edge.line, ends, Vec::new())).2.extend(&life);
        }
    }

    let mut changes = Vec::new();
    let mut has_lasting_edge = vec![false; lives.len()];
    for (line, ends, life) in arcs.into_values() {
        for (start, end) in merged(life) {
            changes.extend([(start, Step::Insert, line, ends), (end, Step::Delete, line, ends)]);
            ends.iter().for_each(|&node| has_lasting_edge[node as usize] |= start == ALWAYS.0);
        }
    }
    for ((id, node), life) in (0..).zip(&document.nodes).zip(&lives) {
        for &(start, end) in life {
            if start != ALWAYS.0 || !has_lasting_edge[id as usize] {
                changes.push((start, Step::AddNode, node.line, [id; 2]));
            }
            changes.push((end, Step::RemoveNode, node.line, [id; 2]));
        }
    }
    changes.retain(|change| change.0 != ALWAYS.1);
    changes.sort_unstable();

    let first = changes.iter().map(|change| change.0).find(|&time| time != ALWAYS.0);
    for (time, step, line, ends) in changes {
        let [u, v] = ends.map(|end| document.label(end));
        let update = match step {
            Step::AddNode => Update::add_node(u),
            Step::Insert => Update::insert(u, v),
            Step::Delete => Update::delete(u, v),
            Step::RemoveNode => Update::remove_node(u),
        };
        sink.line = line;
        sink.push(Update { time: first.map(|first| time.max(first)), ..update });
    }
}
