//! Turns the lifetimes of nodes and edges into insertions and deletions.

use hashbrown::HashMap;

use super::Document;
use crate::formats::context::Context;
use crate::formats::fields::is_missing_word;
use crate::formats::problem::Parsed;
use crate::formats::sink::Sink;
use crate::model::labels::NodeId;
use crate::model::time::Time;
use crate::model::update::{Change, Update};

/// A start and an end, both included. It is empty if the end is the earlier.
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

/// Reads a start and an end, of which either may be empty or infinite.
///
/// Only the graph at one moment can tell an open bound from a closed one.
pub(super) fn spell(
    [start, end]: [&str; 2],
    are_open: [bool; 2],
    context: &mut Context,
) -> Parsed<Spell> {
    let mut time = |text: &str| match text.trim().trim_start_matches(['-', '+']) {
        "" | "INF" | "Inf" | "inf" | "Infinity" | "never" => Ok(None),
        word if is_missing_word(word) => Ok(None),
        _ => context.times.parse(text.trim()).map(Some),
    };
    let (first, last) = (time(start)?, time(end)?);
    if last.is_some() && first > last {
        return Err(format!("a spell ends at {end}, before its start at {start}").into());
    }
    let [later, earlier] =
        are_open.map(|it| i128::from(it && context.options.purpose.moment().is_some()));
    Ok((first.map_or(ALWAYS.0, |it| it.plus(later)), last.map_or(ALWAYS.1, |it| it.plus(-earlier))))
}

impl Document {
    /// Adds the row of a table whose edge or node lives from one bound to the other.
    pub(in crate::formats) fn add_spell_row(
        &mut self,
        update: Update<'_>,
        bounds: [&str; 2],
        both_ways: bool,
        line: u64,
        context: &mut Context,
    ) -> Parsed {
        let spell = spell(bounds, [false; 2], context)?;
        let owner = match update.change {
            Change::Insert(u, v) => {
                self.add_edge([u, v], both_ways.then_some(false), line)?;
                self.weights.extend(update.weight.map(Some));
                Owner::Edge(self.edges.len() - 1)
            }
            // The row's other end is missing, which says nothing of when this one left.
            Change::AddNode(u) => {
                let node = self.mention(u, line)?;
                self.nodes[node as usize].is_declared = true;
                return Ok(());
            }
            _ => return Err("expected an insertion in a row with a start and an end".into()),
        };
        self.spells.add(owner, spell);
        Ok(())
    }
}

/// Sorts spells, and joins those that overlap or touch.
fn merged(mut spells: Vec<Spell>) -> Vec<Spell> {
    spells.retain(|(start, end)| start <= end);
    spells.sort_unstable();
    spells.dedup_by(|next, kept| {
        let joins = next.0 <= kept.1.plus(1);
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
    /// A deletion takes all repeats along, so those that live on are inserted again.
    Restore,
    RemoveNode,
}

/// When, what, on which line, between which nodes, and the place of the edge.
type Event = (Time, Step, u64, [NodeId; 2], usize);

/// The spells of all parallel edges between two nodes, each with the place of its edge.
struct Parallel {
    ends: [NodeId; 2],
    spells: Vec<(Spell, usize)>,
}

impl Parallel {
    /// `lag` is the time from the end of a spell to its deletion.
    fn add_events(
        mut self,
        document: &Document,
        counts_repeats: bool,
        lag: i128,
        events: &mut Vec<Event>,
    ) {
        let Some(&(_, first)) = self.spells.first() else { return };
        let mut add = |time, step, edge: usize| {
            events.push((time, step, document.edges[edge].line, self.ends, edge))
        };
        if !counts_repeats {
            for (start, end) in merged(self.spells.iter().map(|(spell, _)| *spell).collect()) {
                add(start, Step::Insert, first);
                add(end.plus(lag), Step::Delete, first);
            }
            return;
        }
        self.spells.sort_unstable_by_key(|&((start, _), edge)| (start, edge));
        let mut ends: Vec<_> = self.spells.iter().map(|((_, end), _)| end.plus(lag)).collect();
        ends.sort_unstable();
        ends.dedup();
        let (mut coming, mut living) = (self.spells.into_iter().peekable(), Vec::new());
        for time in ends {
            while let Some(((start, end), edge)) = coming.next_if(|((start, _), _)| *start <= time)
            {
                add(start, Step::Insert, edge);
                living.push((end, edge));
            }
            living.retain(|(end, _)| end.plus(lag) > time);
            add(time, Step::Delete, first);
            living.iter().for_each(|&(_, edge)| add(time, Step::Restore, edge));
        }
    }
}

/// Gives every change in the order of time. What has no start comes at the first time of all, or
/// before any earlier moment that is asked for.
pub(super) fn replay(document: &Document, context: &mut Context, sink: &mut Sink<'_>) {
    let spells = &document.spells;
    let lives: Vec<_> =
        (0..document.nodes.len()).map(|node| spells.of(Owner::Node(node as NodeId))).collect();
    let is_directed = context.directed().unwrap_or(context.options.presumes_directed);
    // At one moment, a spell that ends then still holds.
    let lag = i128::from(context.options.purpose.moment().is_some());

    // An edge lives only while both its nodes do.
    let mut arcs: HashMap<[NodeId; 2], Parallel> = HashMap::new();
    for (place, edge) in document.edges.iter().enumerate() {
        let [u, v] = edge.ends;
        let life = overlap(
            &overlap(&spells.of(Owner::Edge(place)), &lives[u as usize]),
            &lives[v as usize],
        );
        let back = (document.leads_both_ways(edge, context) && u != v).then_some([v, u]);
        for ends in [[u, v]]
            .into_iter()
            .chain(back)
            .filter(|&ends| document.insertion(place, ends).is_some())
        {
            let key = if is_directed { ends } else { [u.min(v), u.max(v)] };
            let parallel = arcs.entry(key).or_insert(Parallel { ends, spells: Vec::new() });
            parallel.spells.extend(life.iter().map(|&spell| (spell, place)));
        }
    }

    let mut events = Vec::new();
    let counts_repeats = context.options.counts_repeats || context.options.weighted;
    for parallel in arcs.into_values() {
        context.checkpoint();
        parallel.add_events(document, counts_repeats, lag, &mut events);
    }
    let mut has_lasting_edge = vec![false; lives.len()];
    for (_, _, _, ends, _) in events.iter().filter(|event| event.0 == ALWAYS.0) {
        ends.iter().for_each(|&node| has_lasting_edge[node as usize] = true);
    }
    // The nodes of a table come with their first edge.
    for ((id, node), life) in
        (0..).zip(&document.nodes).zip(&lives).filter(|((_, node), _)| node.is_declared)
    {
        for &(start, end) in life {
            if start != ALWAYS.0 || !has_lasting_edge[id as usize] {
                events.push((start, Step::AddNode, node.line, [id; 2], 0));
            }
            events.push((end.plus(lag), Step::RemoveNode, node.line, [id; 2], 0));
        }
    }
    events.retain(|event| event.0 != ALWAYS.1);
    // Restored repeats keep the order in which they were inserted.
    events.sort_by_key(|&(time, step, line, ends, _)| {
        (time, step, if step == Step::Restore { 0 } else { line }, ends)
    });

    let first = events.iter().map(|event| event.0).find(|&time| time != ALWAYS.0);
    let asked =
        context.options.purpose.moment().map(|moment| context.times.resolve(moment).plus(-1));
    let first = first.map(|first| asked.map_or(first, |asked| first.min(asked)));
    for (time, step, line, ends, edge) in events {
        let [u, v] = ends.map(|end| document.label(end));
        let update = match step {
            Step::AddNode => Update::add_node(u),
            Step::Insert | Step::Restore => Update {
                weight: document.weights.get(edge).copied().flatten(),
                ..Update::insert(u, v)
            },
            Step::Delete => Update::delete(u, v),
            Step::RemoveNode => Update::remove_node(u),
        };
        sink.line = line;
        sink.push(Update { time: first.map(|first| time.max(first)), ..update });
    }
}
