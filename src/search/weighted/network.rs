//! Arcs with their lengths, laid out for searches.

use std::sync::OnceLock;

use super::Word;
use crate::model::graph::{Arcs, Length, Lengths};
use crate::model::labels::NodeId;
use crate::model::settings::Direction;

#[derive(Clone, Copy, Debug)]
#[repr(Rust, packed(4))]
pub(crate) struct Link<W: Copy> {
    pub(crate) to: NodeId,
    pub(crate) length: W,
}

/// The arcs at each node, shortest first.
pub(crate) type Lists<W> = [Vec<Link<W>>];

/// An edge gets another length. An absent edge has `UNREACHED`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LengthChange<W = Length> {
    pub(crate) source: NodeId,
    pub(crate) target: NodeId,
    pub(crate) old: W,
    pub(crate) new: W,
}

impl<W> LengthChange<W> {
    #[inline]
    pub(crate) fn reversed(self) -> Self {
        Self { source: self.target, target: self.source, ..self }
    }
}

/// A graph seen in the direction that distances run.
#[derive(Clone, Debug)]
pub(crate) struct Network<W: Copy = Length> {
    forward: Vec<Vec<Link<W>>>,
    /// Made at its first use, and never for an undirected graph.
    backward: OnceLock<Vec<Vec<Link<W>>>>,
    directed: bool,
    arcs: usize,
}

impl Network {
    /// Without `lengths`, each edge has 1.
    pub(crate) fn new(arcs: Arcs<'_>, lengths: Option<&Lengths>, direction: Direction) -> Self {
        let (lists, directed) = (arcs.towards(direction).forward, arcs.directed);
        let ids = 0..lists.slots() as NodeId;
        let mut forward: Vec<_> = ids.map(|id| Vec::with_capacity(lists.degree(id))).collect();
        if let Some(lengths) = lengths {
            for ((u, v), length) in lengths.iter() {
                if !directed || direction == Direction::Out {
                    forward[u as usize].push(Link { to: v, length });
                }
                if !directed || direction == Direction::In {
                    forward[v as usize].push(Link { to: u, length });
                }
            }
            forward.iter_mut().for_each(|list| list.sort_unstable_by_key(|l| (l.length, l.to)));
        } else {
            for (id, list) in (0..).zip(&mut forward) {
                list.extend(lists.of(id).iter().map(|&to| Link { to, length: 1 }));
            }
        }
        Self { forward, backward: OnceLock::new(), directed, arcs: lists.entries() }
    }
}

impl<W: Word> Network<W> {
    /// The same arcs with other lengths. `convert` must keep their order.
    pub(crate) fn map<V: Word>(&self, mut convert: impl FnMut(W) -> V) -> Network<V> {
        let mut link = |&Link { to, length }: &Link<W>| Link { to, length: convert(length) };
        let forward =
            self.forward.iter().map(|list| list.iter().map(&mut link).collect()).collect();
        Network { forward, backward: OnceLock::new(), directed: self.directed, arcs: self.arcs }
    }

    #[inline]
    pub(crate) fn forward(&self) -> &Lists<W> {
        &self.forward
    }

    /// The arcs into each node.
    #[inline]
    pub(crate) fn backward(&self) -> &Lists<W> {
        if !self.directed {
            return &self.forward;
        }
        self.backward.get_or_init(|| {
            let mut backward = vec![Vec::new(); self.slots()];
            for (from, list) in (0..).zip(&self.forward) {
                list.iter().for_each(|l| backward[l.to as usize].push(Link { to: from, ..*l }));
            }
            backward.iter_mut().for_each(|list| list.sort_by_key(|link| link.length.widen()));
            backward
        })
    }

    #[inline]
    pub(crate) fn is_directed(&self) -> bool {
        self.directed
    }

    #[inline]
    pub(crate) fn slots(&self) -> usize {
        self.forward.len()
    }

    /// The number of nodes and arcs, which the cost of a search grows with.
    #[inline]
    pub(crate) fn size(&self) -> usize {
        self.slots() + self.arcs
    }

    pub(crate) fn lengths(&self) -> impl Iterator<Item = W> + Clone {
        self.forward.iter().flatten().map(|link| link.length)
    }

    /// The change of each of an edge's one or two arcs.
    #[inline]
    pub(crate) fn arcs_of(
        &self,
        change: LengthChange<W>,
    ) -> impl Iterator<Item = LengthChange<W>> + use<W> {
        [change, change.reversed()].into_iter().take(if self.directed { 1 } else { 2 })
    }

    /// Makes room for ids below `slots`.
    pub(crate) fn grow(&mut self, slots: usize) {
        if slots > self.slots() {
            self.forward.resize(slots, Vec::new());
            self.backward.get_mut().into_iter().for_each(|lists| lists.resize(slots, Vec::new()));
        }
    }

    /// `UNREACHED` if there is no such edge.
    pub(crate) fn length(&self, u: NodeId, v: NodeId) -> W {
        let (out, into) = (&self.forward[u as usize], &self.backward()[v as usize]);
        let (list, to) = if out.len() <= into.len() { (out, v) } else { (into, u) };
        list.iter().find(|link| link.to == to).map_or(W::UNREACHED, |link| link.length)
    }

    pub(crate) fn apply(&mut self, edge: LengthChange<W>) {
        let LengthChange { source: u, target: v, old, new } = edge;
        let change = |list: &mut Vec<Link<W>>, to| {
            if old < W::UNREACHED {
                let first = list.partition_point(|link| { link.length } < old);
                let among = list[first..].iter().position(|link| link.to == to);
                list.remove(first + among.expect("the edge is present"));
            }
            if new < W::UNREACHED {
                let place = list.partition_point(|link| { link.length } <= new);
                list.insert(place, Link { to, length: new });
            }
        };
        for arc in self.arcs_of(edge) {
            change(&mut self.forward[arc.source as usize], arc.target);
            self.arcs =
                self.arcs + usize::from(new < W::UNREACHED) - usize::from(old < W::UNREACHED);
        }
        self.backward.get_mut().into_iter().for_each(|lists| change(&mut lists[v as usize], u));
    }
}
