//! When each edge was last seen, and which expires next.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use hashbrown::HashMap;

use crate::model::graph::Edge;
use crate::model::time::Time;

#[derive(Clone, Copy, Debug)]
struct Seen {
    latest: Time,
    /// The time of the one queue entry that speaks for the edge. Others are stale.
    queued: Time,
}

/// The edges that can expire, oldest first.
///
/// Seeing an edge again only notes the time. The edge moves in the queue when it reaches the
/// front, so memory follows the number of edges and not the number of updates in the window.
#[derive(Clone, Debug, Default)]
pub(super) struct Window {
    seen: HashMap<Edge, Seen>,
    in_order: VecDeque<(Time, Edge)>,
    out_of_order: BinaryHeap<Reverse<(Time, Edge)>>,
}

impl Window {
    /// Starts to time an edge.
    pub(super) fn add(&mut self, edge: Edge, time: Time) {
        self.seen.insert(edge, Seen { latest: time, queued: time });
        self.enqueue(edge, time);
    }

    /// Notes a sighting, and tells whether the edge is being timed.
    #[inline]
    pub(super) fn refresh(&mut self, edge: Edge, time: Time) -> bool {
        self.seen.get_mut(&edge).map(|seen| seen.latest = seen.latest.max(time)).is_some()
    }

    pub(super) fn forget(&mut self, edge: Edge) {
        self.seen.remove(&edge);
        if self.in_order.len() + self.out_of_order.len() > 2 * self.seen.len() + 1024 {
            self.drop_stale_entries();
        }
    }

    pub(super) fn last_seen(&self, edge: Edge) -> Option<Time> {
        self.seen.get(&edge).map(|seen| seen.latest)
    }

    /// The edge last seen longest ago, if that was before `limit`. It stays until forgotten.
    #[inline]
    pub(super) fn oldest_before(&mut self, limit: Time) -> Option<(Time, Edge)> {
        loop {
            let heaped = self.out_of_order.peek().map(|entry| entry.0);
            let (entry, from_heap) = match (self.in_order.front(), heaped) {
                (Some(&first), Some(heaped)) if first <= heaped => (first, false),
                (_, Some(heaped)) => (heaped, true),
                (first, None) => (*first?, false),
            };
            let (time, edge) = entry;
            if time >= limit {
                return None;
            }
            let moved = match self.seen.get_mut(&edge).filter(|seen| seen.queued == time) {
                Some(seen) if seen.latest == time => return Some(entry),
                Some(seen) => {
                    seen.queued = seen.latest;
                    Some(seen.latest)
                }
                None => None,
            };
            if from_heap {
                self.out_of_order.pop();
            } else {
                self.in_order.pop_front();
            }
            if let Some(latest) = moved {
                self.enqueue(edge, latest);
            }
        }
    }

    fn enqueue(&mut self, edge: Edge, time: Time) {
        if self.in_order.back().is_none_or(|last| last.0 <= time) {
            self.in_order.push_back((time, edge));
        } else {
            self.out_of_order.push(Reverse((time, edge)));
        }
    }

    #[cold]
    fn drop_stale_entries(&mut self) {
        self.in_order.clear();
        self.out_of_order.clear();
        self.out_of_order.extend(self.seen.iter_mut().map(|(&edge, seen)| {
            seen.queued = seen.latest;
            Reverse((seen.latest, edge))
        }));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_flapping_edge_does_not_grow_the_queue() {
        let mut window = Window::default();
        window.add((0, 1), Time::from_seconds(0));
        window.refresh((0, 1), Time::from_seconds(5));
        for second in 0..100_000 {
            window.add((1, 2), Time::from_seconds(second));
            window.forget((1, 2));
        }
        assert!(window.in_order.len() + window.out_of_order.len() < 2000);
        assert_eq!(window.oldest_before(Time::from_seconds(5)), None);
        let oldest = window.oldest_before(Time::from_seconds(6));
        assert_eq!(oldest, Some((Time::from_seconds(5), (0, 1))));
    }
}
