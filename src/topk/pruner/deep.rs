//! Resolves open nodes where distances are long: by complete searches from clusters, whose lanes
//! hold ever smaller sets of nodes.

use std::cmp::Reverse;

use hashbrown::{HashMap, HashSet};

use super::Pruner;
use crate::model::labels::NodeId;
use crate::score::{Decay, FixedScore};
use crate::search::{Clusters, PatternBfs, Row, UNREACHED, WORD_LANES, clustered};
use crate::topk::batch::SourceBatch;
use crate::topk::cluster::Sources;
use crate::topk::tail::Tail;
use crate::topk::{GainContext, Threshold, UNBOUNDED};

/// Members keep searches short, and patterns repeat only far from the sources. So beside members,
/// the mean level must be above this.
const LEAST_DEPTH_WITH_MEMBERS: u64 = 24;

const FIRST_SET: usize = 32;

/// Fewer sets than this cost as much as their nodes would, each on its own lane.
const FEWEST_SETS: usize = 192;

/// Within a quarter of the mean level, and at most this distance, a node's own gain is taken.
/// Beyond it, that of its set is.
const FARTHEST_NEAR: u64 = 8;

/// The pattern kernel has given up, or the deadline has come.
struct Stopped;

impl Pruner<'_> {
    pub(super) fn is_deep_enough_for_patterns(&self) -> bool {
        self.is_deep() && (self.context.base.is_none() || self.depth > LEAST_DEPTH_WITH_MEMBERS)
    }

    /// Returns false if the deadline came first.
    pub(super) fn search_deep(&mut self, mut unresolved: Vec<NodeId>) -> bool {
        let GainContext { arcs, base, .. } = self.context;
        let (mut others, mut rest) =
            (PatternBfs::take_outside_largest_component(arcs, &mut unresolved), Vec::new());
        // The bounds of an earlier round tell where the winner may be, and it rules out the rest.
        let third = unresolved.len() / 3;
        if base.is_some() && self.threshold() == Threshold::OPEN && third > 0 {
            rest = self.split_after_best(&mut unresolved, third);
        }
        for mut nodes in [unresolved, rest].into_iter().filter(|nodes| !nodes.is_empty()) {
            if self.search_in_stages(&mut nodes).is_err() {
                others.append(&mut nodes);
            }
        }
        if self.has_close_bounds && self.drop_resolved(&mut others) > 0 {
            self.search_likeliest(&mut others);
        }
        self.drop_resolved(&mut others) == 0
            || self.searcher.work() <= self.deadline && self.search_by_tails(&others)
    }

    fn search_in_stages(&mut self, nodes: &mut Vec<NodeId>) -> Result<(), Stopped> {
        let (near, mut near_gains) =
            (self.context.decay.within((self.depth / 4).min(FARTHEST_NEAR) as u32), Vec::new());
        let needs_most = self.vacancies() > nodes.len() / 8;
        if self.has_close_bounds && !needs_most && self.vacancies() > 0 {
            self.search_singly(nodes, self.vacancies())?;
        }
        let mut most = if self.has_close_bounds || needs_most { 0 } else { FIRST_SET };
        loop {
            let per_lane = most.min(self.drop_resolved(nodes) / FEWEST_SETS);
            if per_lane < 2 {
                return self.search_singly(nodes, usize::MAX);
            }
            if near_gains.is_empty() {
                near_gains = self.gains_under(near, nodes);
            }
            self.search_sets(nodes, per_lane, Sources::Sets { near, near_gains: &near_gains })?;
            while self.vacancies() > 0 && !nodes.is_empty() {
                self.search_singly(nodes, self.vacancies().div_ceil(16))?;
            }
            most = per_lane / 4;
        }
    }

    /// By id, the gains of these nodes under a decay that soon ends.
    fn gains_under(&mut self, decay: Decay, nodes: &[NodeId]) -> Vec<FixedScore> {
        let (context, lanes) = (GainContext { decay, ..self.context }, self.searcher.lanes());
        let order = clustered(context.arcs, nodes, lanes, UNREACHED, context.monitor);
        let mut gains = vec![UNBOUNDED; context.arcs.slots()];
        let uncut =
            |nodes: &[_]| SourceBatch::new(nodes.to_vec(), vec![0; nodes.len()], -UNBOUNDED);
        for part in order.chunks(lanes * self.searcher.parallel_batches(context)) {
            let batches: Vec<_> = part.chunks(lanes).map(uncut).collect();
            for outcome in self.searcher.search(context, &batches) {
                gains[outcome.node as usize] = outcome.bound;
            }
        }
        gains
    }

    fn search_sets(
        &mut self,
        nodes: &[NodeId],
        per_lane: usize,
        lanes: Sources<'_>,
    ) -> Result<(), Stopped> {
        let GainContext { arcs, monitor, .. } = self.context;
        // Taking seeds along one search leaves few gaps between the sets.
        let nodes = clustered(arcs, nodes, nodes.len() - 1, UNREACHED, monitor);
        let radius = (4 * per_lane as u32).isqrt();
        let sets = Clusters::new(arcs, &nodes, &nodes, per_lane, radius, monitor);
        let firsts: Vec<_> = sets.iter().map(|set| set[0]).collect();
        let set_of: HashMap<_, _> = sets.iter().map(|set| (set[0], set)).collect();
        let radius = PatternBfs::MOST_RADIUS - radius;
        let clusters = Clusters::new(arcs, &firsts, &firsts, WORD_LANES, radius, monitor);
        let clusters = clusters.iter().map(|it| it.iter().map(|first| set_of[first]).collect());
        self.searcher.searched += 3 * arcs.forward.entries() as u64;
        self.search_clusters(clusters.collect(), |_| lanes).map_err(|_| Stopped)
    }

    /// Searches at most `count` clusters around the best bounds, and takes their nodes out.
    fn search_singly(&mut self, nodes: &mut Vec<NodeId>, count: usize) -> Result<(), Stopped> {
        let (GainContext { arcs, labels, monitor, .. }, threshold) =
            (self.context, self.threshold());
        let mut seeds: Vec<_> =
            nodes.iter().copied().filter(|&it| self.may_pass(threshold, it)).collect();
        self.split_after_best(&mut seeds, count);
        seeds.sort_unstable_by(|&a, &b| self.bounds.order(a, b, labels));
        let size = self.searcher.lanes().min(2 * WORD_LANES);
        let clusters = Clusters::new(arcs, &seeds, nodes, size, PatternBfs::MOST_RADIUS, monitor);
        let lanes = clusters.iter().map(|it| it.chunks(1).collect()).collect();
        let result =
            self.search_clusters(lanes, |pruner| Sources::Nodes { keep: pruner.kept_from() });
        let done = clusters.iter().take(result.err().unwrap_or(usize::MAX));
        let done: HashSet<_> = done.flatten().collect();
        nodes.retain(|node| !done.contains(node));
        result.map_err(|_| Stopped)
    }

    /// If it stops, tells how many clusters are done.
    fn search_clusters<'a>(
        &mut self,
        clusters: Vec<Vec<&[NodeId]>>,
        lanes: impl Fn(&Self) -> Sources<'a>,
    ) -> Result<(), usize> {
        let (total, mut left) = (clusters.len(), clusters.into_iter().enumerate());
        while !self.stops(total - left.len(), total) {
            let threshold = self.threshold();
            let open = left.by_ref().filter(|(_, sets)| {
                sets.iter().copied().flatten().any(|&it| self.may_pass(threshold, it))
            });
            let (places, next): (Vec<_>, Vec<_>) =
                open.take(self.searcher.parallel_batches(self.context)).unzip();
            let results = self.searcher.search_clusters(self.context, &next, lanes(self));
            for (place, outcomes) in places.into_iter().zip(results) {
                self.record(outcomes.ok_or(place)?);
            }
        }
        if left.len() == 0 { Ok(()) } else { Err(total - left.len()) }
    }

    /// Searches clusters with the bit-parallel kernel, which cuts each lane by its cluster's tail.
    pub(super) fn search_by_tails(&mut self, unresolved: &[NodeId]) -> bool {
        let GainContext { arcs, decay, base, monitor, .. } = self.context;
        let order = clustered(arcs, unresolved, self.searcher.lanes(), UNREACHED, monitor);
        let clusters: Vec<_> = order.chunks(self.searcher.lanes()).collect();
        let tail = |sizes: &[u32]| Tail::new(decay, sizes, base.map_or(&[], Row::sizes));
        let sizes = self.searcher.sizes_of(self.context, &clusters);
        let mut clusters: Vec<_> = clusters.into_iter().zip(sizes).collect();
        clusters.sort_by_cached_key(|(_, sizes)| Reverse(tail(sizes).bound()));
        let (mut done, parallel_batches) = (0, self.searcher.parallel_batches(self.context));
        // Where distances are long, many nodes are close to the best, and a reserve for all of
        // them would cost many times the search.
        let size = arcs.slots() + arcs.forward.entries();
        let late_cut_from = (size + 512 * size / clusters.len().max(1)) as u64;
        while !self.stops(done, clusters.len()) {
            let mut batches = Vec::new();
            while let Some((nodes, sizes)) =
                clusters.get(done).filter(|_| batches.len() < parallel_batches)
            {
                done += 1;
                let (mut nodes, tail) = (nodes.to_vec(), tail(sizes));
                nodes.iter().for_each(|&node| self.bounds.lower(node, tail.bound()));
                if self.drop_resolved(&mut nodes) > 0 {
                    batches.push(SourceBatch { late_cut_from, ..self.batch(nodes, Some(tail)) });
                }
            }
            self.search(&batches);
        }
        done == clusters.len()
    }
}
