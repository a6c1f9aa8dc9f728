//! One state of a graph with lengths, and who counts in it.

use rayon::prelude::*;

use crate::model::answer::Goal;
use crate::model::graph::Graph;
use crate::model::labels::{Labels, NodeId};
use crate::model::monitor::Monitor;
use crate::score::{Scoring, Terms};
use crate::search::weighted::{Dijkstra, Network, Row};

#[derive(Clone, Copy)]
pub(crate) struct View<'a> {
    pub(crate) network: &'a Network,
    pub(crate) scoring: &'a Scoring,
    pub(crate) labels: &'a Labels,
    /// The nodes that can be ranked or chosen. New ones come last.
    pub(crate) candidates: &'a [NodeId],
    pub(crate) monitor: &'a Monitor,
    /// Who is told the progress of an answer from nothing, if anyone.
    pub(crate) progress: Option<&'a Monitor>,
    /// How many of the current rayon pool to use; with 1 the pool is never touched.
    pub(crate) threads: usize,
}

impl View<'_> {
    /// Calls `work` with the view of a graph that will not change.
    pub(crate) fn with<T>(
        graph: &Graph,
        goal: &Goal,
        monitor: &Monitor,
        work: impl FnOnce(View<'_>) -> T,
    ) -> T {
        let candidates: Vec<_> = match &goal.candidates {
            Some(listed) => listed.iter().copied().filter(|id| graph.ids().contains(id)).collect(),
            None => graph.ids().collect(),
        };
        work(View {
            network: &Network::new(graph.arcs(), graph.lengths(), goal.direction),
            scoring: &Scoring::new(goal, graph.lengths(), graph.node_count()),
            labels: &graph.labels,
            candidates: &candidates,
            monitor,
            progress: Some(monitor),
            threads: rayon::current_num_threads(),
        })
    }

    /// The work that the monitor has counted, which is all that choices of method go by.
    #[inline]
    pub(crate) fn work(self) -> u64 {
        self.monitor.edges_scanned()
    }

    #[inline]
    pub(crate) fn has_arcs(self, node: NodeId) -> bool {
        !self.network.forward()[node as usize].is_empty()
    }

    /// `row` with more sources.
    pub(crate) fn joined(self, mut row: Row, sources: &[NodeId], dijkstra: &mut Dijkstra) -> Row {
        row.add_sources(sources, self.network, self.scoring, dijkstra, self.monitor);
        row
    }

    /// The harmonic sum of a node or group, by a new search.
    pub(crate) fn terms(self, sources: &[NodeId]) -> Terms {
        Dijkstra::default().terms(self.network, sources, self.scoring, self.monitor)
    }

    /// Gives each item a thread, if there are several of both.
    pub(crate) fn map<T: Send, R: Send>(
        self,
        items: &mut [T],
        work: impl Fn(&mut T) -> R + Sync + Send,
    ) -> Vec<R> {
        if self.threads > 1 && items.len() > 1 {
            items.par_iter_mut().with_max_len(1).map(work).collect()
        } else {
            items.iter_mut().map(work).collect()
        }
    }
}
