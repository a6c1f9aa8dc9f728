//! Bounds a distance from the landmarks' tables, and finds a path that meets the upper bound.

use super::table::{DistanceTable, FAR};
use super::{Estimate, LandmarkOptions, Shortening, choice};
use crate::measure::sources::SourceCounter;
use crate::model::error::Result;
use crate::model::graph::{Arcs, Topology};
use crate::model::labels::NodeId;
use crate::model::monitor::Monitor;

/// Landmarks over a graph whose ids are ranks by degree and whose neighbour lists ascend. Hubs
/// then come first in every list, so a walk towards a landmark finds its next step early.
#[derive(Clone, Debug)]
pub(super) struct LandmarkIndex {
    topology: Topology,
    pub(super) landmarks: Vec<NodeId>,
    from_landmarks: DistanceTable,
    /// `None` when undirected.
    to_landmarks: Option<DistanceTable>,
    shortening: Shortening,
    /// One more than each node's last place on the walk being shortened; 0 elsewhere.
    places: Vec<u32>,
}

impl LandmarkIndex {
    pub(super) fn new(
        topology: Topology,
        options: &LandmarkOptions,
        monitor: &Monitor,
    ) -> Result<Self> {
        let arcs = topology.arcs();
        let landmarks = choice::choose(arcs, options, monitor);
        let counter =
            SourceCounter::new(landmarks.len() * (1 + usize::from(arcs.directed)), monitor);
        let table = |arcs| DistanceTable::new(arcs, &landmarks, &counter, monitor);
        Ok(Self {
            from_landmarks: table(arcs)?,
            to_landmarks: arcs.directed.then(|| table(arcs.reversed())).transpose()?,
            shortening: options.shortening,
            places: vec![0; arcs.slots()],
            landmarks,
            topology,
        })
    }

    /// Bounds the distance, unless no path leads through a landmark.
    ///
    /// If `wants_walk`, `walk` ends up as the nodes of a walk of length `upper`.
    pub(super) fn query(
        &mut self,
        source: NodeId,
        target: NodeId,
        wants_walk: bool,
        walk: &mut Vec<NodeId>,
    ) -> Option<Estimate> {
        let arcs = self.topology.arcs();
        // An end with a single edge is replaced by its neighbour, whose bounds are tighter, unless
        // it is a landmark, whose distances are exact.
        let past_leaf = |end: NodeId, ways: &[NodeId], other: NodeId| match ways {
            &[only] if end != other && !self.from_landmarks.row(end).contains(&0) => only,
            _ => end,
        };
        let u = past_leaf(source, arcs.forward.of(source), target);
        let v = past_leaf(target, arcs.backward.of(target), u);
        let outer = u32::from(u != source) + u32::from(v != target);

        walk.clear();
        let (lower, upper) = if walk_if_near(arcs, u, v, walk) {
            (walk.len() as u32 - 1, walk.len() as u32 - 1)
        } else {
            let (landmark, mut upper) = self.best_landmark(u, v)?;
            let lower = self.lower_bound(u, v).max(3);
            let shorten = lower < upper && self.shortening != Shortening::None;
            if shorten || wants_walk {
                self.walk_through(landmark, u, v, walk);
            }
            if shorten {
                self.shorten(walk);
                upper = walk.len() as u32 - 1;
            }
            (lower, upper)
        };
        if wants_walk {
            walk.splice(..0, (u != source).then_some(source));
            walk.extend((v != target).then_some(target));
        }
        Some(Estimate { lower: lower + outer, upper: upper + outer })
    }

    fn to_landmarks(&self) -> &DistanceTable {
        self.to_landmarks.as_ref().unwrap_or(&self.from_landmarks)
    }

    /// The landmark ℓ with the least d(u,ℓ) + d(ℓ,v), and that sum.
    fn best_landmark(&self, u: NodeId, v: NodeId) -> Option<(usize, u32)> {
        let rows = self.to_landmarks().row(u).iter().zip(self.from_landmarks.row(v));
        let mut sums = rows.map(|(&there, &on)| there + on);
        let least = sums.clone().min().filter(|&sum| sum < FAR)?;
        Some((sums.position(|sum| sum == least)?, least.into()))
    }

    /// The greatest d(ℓ,v) − d(ℓ,u) or d(u,ℓ) − d(v,ℓ). [`FAR`] understates, which is safe on the
    /// left of a difference and makes it 0 on the right.
    fn lower_bound(&self, u: NodeId, v: NodeId) -> u32 {
        let widest = |far: &[u16], near: &[u16]| {
            far.iter().zip(near).map(|(far, &near)| far.saturating_sub(near)).max().unwrap_or(0)
        };
        let (from, to) = (&self.from_landmarks, self.to_landmarks());
        widest(from.row(v), from.row(u)).max(widest(to.row(u), to.row(v))).into()
    }

    fn walk_through(&self, landmark: usize, u: NodeId, v: NodeId, walk: &mut Vec<NodeId>) {
        let arcs = self.topology.arcs();
        walk.extend(self.to_landmarks().descent(arcs.forward, u, landmark));
        walk.pop();
        let middle = walk.len();
        walk.extend(self.from_landmarks.descent(arcs.backward, v, landmark));
        walk[middle..].reverse();
    }

    /// From each node kept, goes on after its last visit, or to its furthest neighbour on the walk.
    fn shorten(&mut self, walk: &mut Vec<NodeId>) {
        let Self { topology, places, shortening, .. } = self;
        (1..).zip(&*walk).for_each(|(place, &node)| places[node as usize] = place);
        let length = walk.len();
        let mut at = 0;
        while at < length {
            let node = walk[at];
            walk.push(node);
            at = places[node as usize] as usize;
            if *shortening == Shortening::Shortcuts && at < length {
                let neighbours = topology.arcs().forward.of(node);
                let furthest = if neighbours.len() <= 8 * (length - at) {
                    neighbours
                        .iter()
                        .map(|&v| places[v as usize] as usize)
                        .max()
                        .map(|place| place - 1)
                } else {
                    (at..length).rfind(|&later| neighbours.binary_search(&walk[later]).is_ok())
                };
                at = furthest.unwrap_or(at);
            }
        }
        walk.drain(..length).for_each(|node| places[node as usize] = 0);
    }
}

/// Writes a shortest path to `walk` if it has at most two edges.
fn walk_if_near(arcs: Arcs<'_>, u: NodeId, v: NodeId, walk: &mut Vec<NodeId>) -> bool {
    let (onward, inward) = (arcs.forward.of(u), arcs.backward.of(v));
    let (few, many) =
        if onward.len() <= inward.len() { (onward, inward) } else { (inward, onward) };
    if u == v {
        walk.push(u);
    } else if onward.binary_search(&v).is_ok() {
        walk.extend([u, v]);
    } else if let Some(&shared) = few.iter().find(|node| many.binary_search(node).is_ok()) {
        walk.extend([u, shared, v]);
    }
    !walk.is_empty()
}
