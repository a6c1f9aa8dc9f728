//! The multi-source kernel, for any width of mask.
//!
//! Searches share their visits as in Then et al., "The More the Merrier: Efficient Multi-Source
//! Graph Traversal", and each level goes top-down or bottom-up as in Beamer et al.,
//! "Direction-Optimizing Breadth-First Search". The inner loops write first and then decide
//! whether to keep what they wrote, since a branch there could not be predicted.

use super::UNREACHED;
use super::mask::{LaneCounter, Mask, Words};
use crate::model::graph::Arcs;
use crate::model::labels::NodeId;

/// Nodes with the lanes that have just reached them.
#[derive(Default)]
struct Frontier<W> {
    nodes: Vec<NodeId>,
    masks: Vec<Mask<W>>,
    len: usize,
}

/// What a batch knows after each level. Lanes that were dropped have stale entries.
#[derive(Default)]
pub(super) struct LevelCounts {
    pub(super) level: u32,
    /// For each lane, the nodes first reached at this level.
    pub(super) found: Vec<u32>,
    /// For each lane, the nodes reached earlier whose cap is this level.
    pub(super) overtaken: Vec<u32>,
    /// For each lane, the edges that could lead to a new node at the next level.
    pub(super) fan_out: Vec<u32>,
    pub(super) edges_scanned: u64,
    pub(super) nodes_visited: u64,
}

#[derive(Default)]
pub(super) struct Lanes<W> {
    alive: Mask<W>,
    /// Whether the frontier may still hold lanes that were dropped.
    has_dropped: bool,
    seen: Vec<Mask<W>>,
    /// Empty between steps. Top-down, the lanes arriving at a node; bottom-up, those leaving it.
    passing: Vec<Mask<W>>,
    frontier: Frontier<W>,
    next: Frontier<W>,
    /// The first `visited_len` are the nodes whose `seen` is not empty.
    visited: Vec<NodeId>,
    visited_len: usize,
    /// Once a step has gone bottom-up, the nodes that some lane may still reach.
    open: Vec<NodeId>,
    open_edges: Option<usize>,
    /// Visited nodes by their cap.
    by_cap: Vec<Vec<NodeId>>,
    last_cap: u32,
}

impl<W: Words> Lanes<W> {
    /// Puts each run of `per_lane` sources on its own lane, at level 0.
    pub(super) fn start(
        &mut self,
        slots: usize,
        sources: &[NodeId],
        per_lane: usize,
        caps: Option<&[u32]>,
    ) {
        for &node in &self.visited[..self.visited_len] {
            self.seen[node as usize] = Mask::default();
        }
        self.by_cap.iter_mut().take(self.last_cap as usize + 1).for_each(Vec::clear);
        let room = slots.max(Mask::<W>::LANES) + 1;
        if self.seen.len() < room {
            let (frontier, next) = (&mut self.frontier, &mut self.next);
            for masks in [&mut self.seen, &mut self.passing, &mut frontier.masks, &mut next.masks] {
                masks.resize(room, Mask::default());
            }
            for nodes in [&mut self.visited, &mut frontier.nodes, &mut next.nodes] {
                nodes.resize(room, 0);
            }
        }
        (self.alive, self.visited_len, self.last_cap) = (Mask::default(), 0, 0);
        self.open_edges = None;
        for (at, &source) in sources.iter().enumerate() {
            let (mask, seen) = (Mask::lane(at / per_lane), &mut self.seen[source as usize]);
            self.visited[self.visited_len] = source;
            self.visited_len += usize::from(seen.is_empty());
            (*seen, self.alive) = (*seen | mask, self.alive | mask);
            (self.frontier.nodes[at], self.frontier.masks[at]) = (source, mask);
        }
        self.frontier.len = sources.len();
        self.file_by_cap(0, caps);
    }

    pub(super) fn drop_lane(&mut self, lane: usize) {
        (self.alive, self.has_dropped) = (self.alive.without(Mask::lane(lane)), true);
    }

    pub(super) fn for_each_arrival(&self, mut visit: impl FnMut(NodeId, u32)) {
        let Frontier { nodes, masks, len } = &self.frontier;
        nodes[..*len].iter().zip(masks).for_each(|(&node, mask)| visit(node, mask.count()));
    }

    /// Writes `level` for each node of the frontier, in the rows of the lanes of its first word.
    pub(super) fn write_level(&self, level: u32, rows: &mut [&mut [u32]]) {
        let Frontier { nodes, masks, len } = &self.frontier;
        for (&node, mask) in nodes[..*len].iter().zip(masks) {
            let mut lanes = mask.first_word();
            while lanes != 0 {
                rows[lanes.trailing_zeros() as usize][node as usize] = level;
                lanes &= lanes - 1;
            }
        }
    }

    /// Moves every live lane one level on, and tells whether any count could still change.
    #[inline(always)]
    pub(super) fn advance(
        &mut self,
        arcs: Arcs<'_>,
        caps: Option<&[u32]>,
        to: &mut LevelCounts,
    ) -> bool {
        let frontier_edges = self.shed_dropped_lanes(arcs);
        if self.alive.is_empty() || (self.frontier.len == 0 && to.level >= self.last_cap) {
            return false;
        }
        to.level += 1;
        let (level, newly_visited) = (to.level, self.visited_len);
        let open_cost = match self.open_edges {
            Some(edges) => edges + 2 * self.open.len(),
            None => arcs.forward.entries() + 2 * arcs.slots(),
        };
        let allowed = |node: NodeId| caps.is_none_or(|caps| level < caps[node as usize]);
        let (nodes, edges) = if 5 * (frontier_edges + self.frontier.len) > 2 * open_cost {
            self.bottom_up(arcs, allowed)
        } else {
            (self.top_down(arcs, allowed), frontier_edges)
        };
        to.nodes_visited += (nodes + self.frontier.len) as u64;
        to.edges_scanned += edges as u64;
        std::mem::swap(&mut self.frontier, &mut self.next);

        let mut counter = LaneCounter::new();
        counter.add_all(&self.frontier.masks[..self.frontier.len], 0);
        counter.write(&mut to.found);
        if caps.is_some() {
            self.file_by_cap(newly_visited, caps);
            self.count_overtaken(to);
        }
        true
    }

    /// Returns the number of edges that leave the remaining frontier.
    #[inline(always)]
    fn shed_dropped_lanes(&mut self, arcs: Arcs<'_>) -> usize {
        let Frontier { nodes, masks, len } = &mut self.frontier;
        if !std::mem::take(&mut self.has_dropped) {
            return nodes[..*len].iter().map(|&node| arcs.forward.degree(node)).sum();
        }
        let (mut kept, mut edges) = (0, 0);
        for at in 0..*len {
            let (node, mask) = (nodes[at], masks[at] & self.alive);
            (nodes[kept], masks[kept]) = (node, mask);
            let keep = usize::from(!mask.is_empty());
            kept += keep;
            edges += keep * arcs.forward.degree(node);
        }
        *len = kept;
        edges
    }

    /// Returns the number of nodes touched.
    #[inline(always)]
    fn top_down(&mut self, arcs: Arcs<'_>, allowed: impl Fn(NodeId) -> bool) -> usize {
        let (passing, seen) = (&mut self.passing[..], &mut self.seen[..]);
        let (nodes, masks) = (&mut self.next.nodes[..], &mut self.next.masks[..]);
        let mut touched = 0;
        let leaving = &self.frontier.masks[..];
        arcs.forward.for_each_entry(
            &self.frontier.nodes[..self.frontier.len],
            #[inline(always)]
            |from, node| {
                let before = passing[node as usize];
                passing[node as usize] = before | leaving[from];
                nodes[touched] = node;
                touched += usize::from(before.is_empty());
            },
        );
        let (visited, mut visited_len, mut kept) = (&mut self.visited[..], self.visited_len, 0);
        for at in 0..touched {
            let node = nodes[at];
            let arriving = std::mem::take(&mut passing[node as usize]);
            if allowed(node) {
                let before = seen[node as usize];
                let fresh = arriving.without(before);
                seen[node as usize] = before | fresh;
                (nodes[kept], masks[kept], visited[visited_len]) = (node, fresh, node);
                kept += usize::from(!fresh.is_empty());
                visited_len += usize::from(before.is_empty());
            }
        }
        (self.next.len, self.visited_len) = (kept, visited_len);
        touched
    }

    /// Returns the numbers of nodes and edges read.
    #[inline(always)]
    fn bottom_up(&mut self, arcs: Arcs<'_>, allowed: impl Fn(NodeId) -> bool) -> (usize, usize) {
        if self.open_edges.is_none() {
            self.open.clear();
            self.open.extend((0..arcs.slots() as NodeId).filter(|&v| arcs.backward.degree(v) > 0));
        }
        let (passing, seen) = (&mut self.passing[..], &mut self.seen[..]);
        let leaving = &self.frontier.nodes[..self.frontier.len];
        for (&node, &mask) in leaving.iter().zip(&self.frontier.masks) {
            passing[node as usize] = passing[node as usize] | mask;
        }
        let (nodes, masks) = (&mut self.next.nodes[..], &mut self.next.masks[..]);
        let (visited, mut visited_len) = (&mut self.visited[..], self.visited_len);
        let (open, alive) = (&mut self.open[..], self.alive);
        let (mut kept, mut still_open, mut open_edges, mut scanned) = (0, 0, 0, 0);
        for at in 0..open.len() {
            let node = open[at];
            let before = seen[node as usize];
            let wanted = alive.without(before);
            if wanted.is_empty() || !allowed(node) {
                continue;
            }
            // The slot after the last node has an empty mask.
            let (first, others) = arcs.backward.first_four(node, arcs.slots() as NodeId);
            let (degree, (chunks, rest)) = (arcs.backward.degree(node), others.as_chunks::<8>());
            let mut arriving = Mask::default();
            for parent in first {
                arriving = arriving | passing[parent as usize];
            }
            for &parent in rest {
                arriving = arriving | passing[parent as usize];
            }
            scanned += degree - 8 * chunks.len();
            for chunk in chunks {
                if wanted.without(arriving).is_empty() {
                    break;
                }
                for &parent in chunk {
                    arriving = arriving | passing[parent as usize];
                }
                scanned += chunk.len();
            }
            let fresh = arriving & wanted;
            seen[node as usize] = before | fresh;
            (nodes[kept], masks[kept], visited[visited_len]) = (node, fresh, node);
            let (reached, stays) = (!fresh.is_empty(), !(wanted ^ fresh).is_empty());
            kept += usize::from(reached);
            visited_len += usize::from(reached & before.is_empty());
            open[still_open] = node;
            still_open += usize::from(stays);
            open_edges += usize::from(stays) * degree;
        }
        for &node in leaving {
            passing[node as usize] = Mask::default();
        }
        let read = open.len();
        self.open.truncate(still_open);
        (self.next.len, self.visited_len, self.open_edges) = (kept, visited_len, Some(open_edges));
        (read, scanned)
    }

    fn file_by_cap(&mut self, from: usize, caps: Option<&[u32]>) {
        let Some(caps) = caps else { return };
        for &node in &self.visited[from..self.visited_len] {
            let cap = caps[node as usize];
            if cap != UNREACHED {
                if self.by_cap.len() <= cap as usize {
                    self.by_cap.resize_with(cap as usize + 1, Vec::new);
                }
                self.by_cap[cap as usize].push(node);
                self.last_cap = self.last_cap.max(cap);
            }
        }
    }

    #[inline(always)]
    fn count_overtaken(&mut self, to: &mut LevelCounts) {
        let nodes = self.by_cap.get(to.level as usize).map_or(&[][..], Vec::as_slice);
        for (mask, &node) in self.next.masks.iter_mut().zip(nodes) {
            *mask = self.seen[node as usize];
        }
        let mut counter = LaneCounter::new();
        counter.add_all(&self.next.masks[..nodes.len()], 0);
        counter.write(&mut to.overtaken);
    }

    /// Sums the degrees of each lane's frontier, one binary digit of the degree at a time.
    #[inline(always)]
    pub(super) fn count_fan_out(&mut self, arcs: Arcs<'_>, to: &mut LevelCounts) {
        let way_back = usize::from(!arcs.directed && to.level > 0);
        let (degrees, masks) = (&mut self.next.nodes[..], &mut self.next.masks[..]);
        let mut len = self.frontier.len;
        masks[..len].copy_from_slice(&self.frontier.masks[..len]);
        for (degree, &node) in degrees.iter_mut().zip(&self.frontier.nodes[..len]) {
            *degree = (arcs.forward.degree(node) - way_back) as u32;
        }
        to.nodes_visited += len as u64;
        let mut counter = LaneCounter::new();
        let mut odd = [Mask::default(); 257];
        for digit in 0..u32::BITS as usize {
            let (mut kept, mut odd_len) = (0, 0);
            for at in 0..len {
                let (degree, mask) = (degrees[at], masks[at]);
                odd[odd_len] = mask;
                odd_len += degree as usize & 1;
                if odd_len == 256 {
                    counter.add_all(&odd[..std::mem::take(&mut odd_len)], digit);
                }
                (degrees[kept], masks[kept]) = (degree >> 1, mask);
                kept += usize::from(degree > 1);
            }
            counter.add_all(&odd[..odd_len], digit);
            len = kept;
            if len == 0 {
                break;
            }
        }
        counter.write(&mut to.fan_out);
    }
}
