//! Searches from many nearby sources for little more than the cost of one.
//!
//! One search from a centre gives each node a level. Its distances from the sources differ from
//! that by small offsets, its *pattern*. On roads, grids and trees the paths from a neighbourhood
//! soon merge, so that whole regions have one pattern, as Li and Parter show for planar graphs in
//! "Planar Diameter via Metric Compression". A node therefore stores only the number of its
//! pattern, and an edge takes vector work only if its ends have different ones.

mod count;
mod near;
mod table;
#[cfg(test)]
mod tests;

use std::ops::Range;

use super::{UNREACHED, Vectors};
use crate::model::graph::{Arcs, Components};
use crate::model::labels::NodeId;
use crate::model::monitor::Monitor;
use count::Window;
use near::Near;
use table::{Offsets, Patterns, ZEROS};

#[derive(Clone, Copy)]
struct Place {
    level: u32,
    pattern: u32,
}

impl Place {
    const NONE: Self = Self { level: UNREACHED, pattern: ZEROS };
}

/// The reusable memory of such searches, and the result of the last.
#[derive(Default)]
pub(crate) struct PatternBfs {
    places: Vec<Place>,
    /// The first `reached` are the nodes that have a level, nearest first.
    order: Vec<NodeId>,
    reached: usize,
    /// The level of the farthest source.
    radius: usize,
    patterns: Patterns,
    near: Near,
    /// Arcs that leave the frontier, and whose ends have different patterns.
    differing: Vec<(NodeId, NodeId)>,
    /// By level, the nodes whose pattern has fallen since their neighbours were told.
    stale: Vec<Vec<NodeId>>,
    is_stale: Vec<bool>,
    windows: Vec<Window>,
    /// For each lane `stride` counts, of which the first `radius` are for no distance.
    counts: Vec<u32>,
    stride: usize,
    edges_scanned: u64,
    swept: u64,
    added: u64,
}

impl PatternBfs {
    /// The sources may be this far from the first of them, so that an offset fits a byte.
    pub(crate) const MOST_RADIUS: u32 = 120;

    /// Up to this mean level, the bit-parallel kernel is the faster.
    pub(crate) const LEAST_DEPTH: u64 = 8;

    /// With directions, sources must reach each other. This finds the strong components.
    pub(crate) fn take_outside_largest_component(
        arcs: Arcs<'_>,
        nodes: &mut Vec<NodeId>,
    ) -> Vec<NodeId> {
        if !arcs.directed {
            return Vec::new();
        }
        let Components { of, sizes } = Components::new(arcs);
        let largest = (0..).zip(&sizes).max_by_key(|&(_, size)| size).map(|(at, _)| at);
        nodes.extract_if(.., |&mut node| Some(of[node as usize]) != largest).collect()
    }

    /// Searches from each set of sources. With `caps`, a node counts at its cap where that is less
    /// than its distance, and some that always do are left out.
    ///
    /// Gives up, with `false`, if the sources and the first of them are not near each other both
    /// ways, or once the bit-parallel kernel would have been done.
    pub(crate) fn search(
        &mut self,
        arcs: Arcs<'_>,
        lanes: &[&[NodeId]],
        caps: Option<&[u32]>,
        monitor: &Monitor,
    ) -> bool {
        self.clear(arcs.slots());
        let is_done = self.find_sources(arcs, lanes)
            && self.reached * (lanes.len().div_ceil(Offsets::LANES) + 2) <= self.most_blocks()
            && Vectors::best().run(
                #[inline(always)]
                || {
                    // That kernel visits a node once for each distance that it has from some source.
                    let size = arcs.slots() + arcs.forward.entries() + 4096;
                    let most_work = (3 * (self.radius + 2) * size) as u64;
                    let is_done = self.settle_near(arcs, lanes, most_work)
                        && self.spread(arcs, caps, most_work, monitor)
                        && self.greatest() < Offsets::UNKNOWN;
                    if is_done {
                        self.count(lanes.len(), caps);
                    }
                    is_done
                },
            );
        monitor
            .count(if is_done { lanes.len() as u64 } else { 0 }, self.edges_scanned + self.swept);
        is_done
    }

    /// The number of nodes at each distance from a lane's sources, up to the greatest.
    pub(crate) fn sizes(&self, lane: usize) -> &[u32] {
        let sizes = &self.counts[lane * self.stride..][self.radius..self.stride];
        &sizes[..sizes.iter().rposition(|&size| size > 0).map_or(0, |last| last + 1)]
    }

    /// The nodes that were counted.
    pub(crate) fn nodes(&self) -> &[NodeId] {
        &self.order[..self.reached]
    }

    /// The work of the last search, in plain edge visits.
    pub(crate) fn work(&self) -> u64 {
        let Patterns { compared, width, .. } = self.patterns;
        let of_search = 2 * self.edges_scanned + 4 * self.reached as u64;
        of_search + compared * (8 + 2 * width as u64) + self.swept + self.added / 2
    }

    fn clear(&mut self, slots: usize) {
        let Self { places, order, stale, is_stale, .. } = self;
        if 8 * self.reached > places.len() {
            places.fill(Place::NONE);
        } else {
            order[..self.reached].iter().for_each(|&node| places[node as usize] = Place::NONE);
        }
        let left = stale.iter_mut().flat_map(|nodes| nodes.drain(..));
        left.for_each(|node| is_stale[node as usize] = false);
        stale.truncate(Self::MOST_RADIUS as usize);
        places.resize(slots, Place::NONE);
        is_stale.resize(slots, false);
        order.resize(order.len().max(slots + 1), 0);
        (self.edges_scanned, self.swept, self.added, self.patterns.compared) = (0, 0, 0, 0);
    }

    /// No offset exceeds those of the centre.
    fn greatest(&self) -> u8 {
        let pattern = self.patterns.of(self.places[self.order[0] as usize].pattern);
        pattern.iter().map(|it| it.0.into_iter().fold(0, u8::max)).fold(0, u8::max)
    }

    /// Adds level after level. Patterns that fall behind the frontier are put right at once, before
    /// they have been passed on far.
    #[inline(always)]
    fn spread(
        &mut self,
        arcs: Arcs<'_>,
        caps: Option<&[u32]>,
        most_work: u64,
        monitor: &Monitor,
    ) -> bool {
        let mut level = self.radius as u32;
        let mut done = self.nodes().partition_point(|&it| self.places[it as usize].level < level);
        while done < self.reached {
            let (frontier, open) =
                (std::mem::replace(&mut done, self.reached)..self.reached, level + 1);
            self.stale.resize_with(self.stale.len().max(open as usize), Vec::new);
            let nearest = open - self.radius as u32;
            let differing = match caps {
                None => self.expand(arcs, frontier, open, |_| true),
                Some(caps) => {
                    self.expand(arcs, frontier, open, |node| caps[node as usize] > nearest)
                }
            };
            let mut lowest = open;
            for at in 0..differing {
                let (from, next) = self.differing[at];
                let pattern = self.places[from as usize].pattern;
                lowest = lowest.min(self.offer(next, pattern, level, open));
            }
            while lowest < open {
                let mut at = open;
                while at > lowest {
                    at -= 1;
                    lowest = lowest.min(self.tell_neighbours(arcs, at, open));
                }
                lowest = open;
                for at in at..open {
                    lowest = lowest.min(self.tell_neighbours(arcs, at, open));
                }
                if self.exceeds(most_work) {
                    return false;
                }
            }
            if self.exceeds(most_work) {
                return false;
            }
            level += 1;
            monitor.checkpoint();
        }
        true
    }

    /// Whether the search has taken more time or memory than the bit-parallel kernel would.
    #[inline(always)]
    fn exceeds(&self, most_work: u64) -> bool {
        let Patterns { len, width, .. } = self.patterns;
        self.work() > most_work || len * width > self.most_blocks()
    }

    /// How many blocks of offsets it may hold.
    fn most_blocks(&self) -> usize {
        2 * self.places.len() + (1 << 17)
    }

    /// Gives each new neighbour of the frontier the level and a parent's pattern, and tells how
    /// many arcs it has listed as `differing`.
    #[inline(always)]
    fn expand(
        &mut self,
        arcs: Arcs<'_>,
        frontier: Range<usize>,
        level: u32,
        is_allowed: impl Fn(NodeId) -> bool,
    ) -> usize {
        let (places, (known, fresh)) =
            (&mut self.places[..], self.order.split_at_mut(frontier.end));
        let frontier = &known[frontier];
        let count: usize = frontier.iter().map(|&node| arcs.forward.degree(node)).sum();
        if self.differing.len() < count {
            self.differing.resize(count, (0, 0));
        }
        let (list, mut found, mut listed) = (&mut self.differing[..count], 0, 0);
        arcs.forward.for_each_entry(
            frontier,
            #[inline(always)]
            |at, next| {
                let from = frontier[at];
                let (pattern, place) = (places[from as usize].pattern, places[next as usize]);
                let is_new = (place.level == UNREACHED) & is_allowed(next);
                let place =
                    std::hint::select_unpredictable(is_new, Place { level, pattern }, place);
                (places[next as usize], fresh[found], list[listed]) = (place, next, (from, next));
                found += usize::from(is_new);
                listed += usize::from(place.pattern != pattern);
            },
        );
        self.reached += found;
        self.edges_scanned += count as u64;
        listed
    }

    /// Passes on the stale patterns of a level, and gives the lowest level below it that this made
    /// stale, or else `open`.
    #[inline(always)]
    fn tell_neighbours(&mut self, arcs: Arcs<'_>, level: u32, open: u32) -> u32 {
        let (mut lowest, mut done) = (open, 0);
        while let Some(&node) = self.stale[level as usize].get(done) {
            done += 1;
            self.is_stale[node as usize] = false;
            let (pattern, neighbours) = (self.places[node as usize].pattern, arcs.forward.of(node));
            self.edges_scanned += neighbours.len() as u64 + 3;
            for &next in neighbours {
                lowest = lowest.min(self.offer(next, pattern, level, open));
            }
        }
        self.stale[level as usize].clear();
        if lowest < level { lowest } else { open }
    }

    /// Offers a node the pattern of a neighbour at `level`. Gives the node's level if that makes it
    /// stale, and else `open`: the level whose nodes have yet to tell their neighbours anything.
    #[inline(always)]
    fn offer(&mut self, node: NodeId, pattern: u32, level: u32, open: u32) -> u32 {
        let place = self.places[node as usize];
        if (place.pattern == pattern) | (place.level == UNREACHED) {
            return open;
        }
        let least = self.patterns.least(place.pattern, pattern, level + 1 - place.level);
        self.places[node as usize].pattern = least;
        if (least == place.pattern) | (place.level == open) {
            return open;
        }
        if !std::mem::replace(&mut self.is_stale[node as usize], true) {
            self.stale[place.level as usize].push(node);
        }
        place.level
    }
}
