//! Regions in which nobody has a smaller sum, or maximum, of distances than the query node.
//!
//! A candidate c enters through its *entrances*, its neighbours in the region. So d(c,v) is 1 plus the
//! least distance from a entrance to v, and d′(v,w) = min(d(v,w), d(v,c) + d(c,w)). A path from v is
//! shortened by at most v's *gain*: its distance to the farthest entrance, less that to the nearest,
//! less 2. Most gains are 0, and the others bound a member's new cost, so that a test reads few
//! rows of the table.

use super::growth::Rule;
use crate::model::diagnostic::{Kind, message, setting};
use crate::model::error::Result;
use crate::model::graph::{Adjacency, Graph};
use crate::model::labels::NodeId;

type Distance = u16;

const OUTSIDE: u32 = u32::MAX;

/// The query node's place: members are numbered in the order that they joined.
const QUERY: usize = 0;

/// All distances inside the region.
pub(super) struct ByDistance<'a> {
    adjacency: &'a Adjacency,
    /// Whether a member's cost is the sum of its distances, or else their maximum.
    sums: bool,
    capacity: usize,
    place: Vec<u32>,
    rows: Vec<Vec<Distance>>,
    costs: Vec<u32>,
    /// For each node, the member that would have beaten the query node when it was last rejected.
    /// That member is the likeliest to do so again.
    rival: Vec<u32>,

    /// The candidate that the fields below describe.
    measured: Option<NodeId>,
    entrances: Vec<usize>,
    to_candidate: Vec<Distance>,
    gains: Vec<Distance>,
}

impl<'a> ByDistance<'a> {
    pub(super) fn new(graph: &'a Graph, sums: bool, memory: u64) -> Self {
        let affordable = (memory / size_of::<Distance>() as u64).isqrt();
        Self {
            adjacency: graph.arcs().forward,
            sums,
            capacity: affordable.min(u64::from(Distance::MAX) - 1) as usize,
            place: vec![OUTSIDE; graph.node_count()],
            rows: Vec::new(),
            costs: Vec::new(),
            rival: vec![QUERY as u32; graph.node_count()],
            measured: None,
            entrances: Vec::new(),
            to_candidate: Vec::new(),
            gains: Vec::new(),
        }
    }

    /// Finds the candidate's distance to each member, and each member's gain.
    fn measure(&mut self, candidate: NodeId) {
        if self.measured.replace(candidate) == Some(candidate) {
            return;
        }
        let places = self.adjacency.of(candidate).iter().map(|&v| self.place[v as usize]);
        self.entrances.clear();
        self.entrances.extend(places.filter(|&at| at != OUTSIDE).map(|at| at as usize));
        let Some((&first, others)) = self.entrances.split_first() else { return };
        let (nearest, farthest) = (&mut self.to_candidate, &mut self.gains);
        nearest.clone_from(&self.rows[first]);
        farthest.clone_from(&self.rows[first]);
        for &entrance in others {
            for ((near, far), &d) in
                nearest.iter_mut().zip(&mut *farthest).zip(&self.rows[entrance])
            {
                (*near, *far) = (d.min(*near), d.max(*far));
            }
        }
        for (near, far) in nearest.iter_mut().zip(farthest) {
            (*near, *far) = (*near + 1, (*far - *near).saturating_sub(2));
        }
    }

    fn cost(&self, distances: impl Iterator<Item = Distance>) -> u32 {
        if self.sums {
            distances.map(u32::from).sum()
        } else {
            distances.fold(0, Distance::max).into()
        }
    }

    fn extended(&self, cost: u32, distance: Distance) -> u32 {
        if self.sums { cost + u32::from(distance) } else { cost.max(distance.into()) }
    }

    /// A member's cost if the candidate joined.
    fn new_cost(&self, member: usize) -> u32 {
        let via = self.to_candidate[member];
        if self.gains[member] == 0 {
            return self.extended(self.costs[member], via);
        }
        let pairs = self.rows[member].iter().zip(&self.to_candidate);
        self.extended(self.cost(pairs.map(|(&d, &onward)| d.min(via.saturating_add(onward)))), via)
    }

    /// A member whose cost would be below `query_cost` if the candidate joined.
    fn find_rival(&self, query_cost: u32) -> Option<usize> {
        // Both ends of a shortened path have a gain, and it is shortened by at most the smaller.
        let with_gain: u32 = self.gains.iter().map(|&gain| u32::from(gain > 0)).sum();
        let total_gain: u32 = self.gains.iter().map(|&gain| u32::from(gain)).sum();
        let members = self.costs.iter().zip(&self.gains).zip(&self.to_candidate);
        members.enumerate().position(|(member, ((&cost, &gain), &via))| {
            let gain = u32::from(gain);
            let saving = if self.sums { total_gain.min(gain * with_gain) } else { gain };
            self.extended(cost.saturating_sub(saving), via) < query_cost
                && self.new_cost(member) < query_cost
        })
    }

    /// Writes the paths that lead through the candidate into the table.
    fn take_shortcuts(&mut self) {
        if self.gains.iter().all(|&gain| gain == 0) {
            return;
        }
        // A path gets shorter only if each end comes nearer to the other's nearest entrance.
        let entrances = self.entrances.clone();
        let mut behind = vec![Vec::new(); entrances.len()];
        for v in (0..self.rows.len()).filter(|&v| self.gains[v] > 0) {
            let nearest = entrances
                .iter()
                .position(|&entrance| self.rows[entrance][v] < self.to_candidate[v]);
            behind[nearest.unwrap_or(0)].push(v);
        }
        let gaining = |from: usize, to: usize| -> Vec<_> {
            let far_entrance = &self.rows[entrances[to]];
            behind[from]
                .iter()
                .copied()
                .filter(|&v| far_entrance[v] - 1 > self.to_candidate[v])
                .collect()
        };
        let pairs = (0..entrances.len()).flat_map(|x| (0..x).map(move |y| (x, y)));
        let pairs = pairs.filter(|&(x, y)| self.rows[entrances[x]][entrances[y]] > 2);
        let groups: Vec<_> = pairs.map(|(x, y)| (gaining(x, y), gaining(y, x))).collect();

        let mut is_stale = vec![false; self.rows.len()];
        for (one, other) in &groups {
            for (members, ends) in [(one, other), (other, one)] {
                members.iter().for_each(|&v| is_stale[v] |= self.shorten(v, ends));
            }
        }
        for v in (0..self.rows.len()).filter(|&v| is_stale[v]) {
            self.costs[v] = self.cost(self.rows[v].iter().copied());
        }
    }

    /// Updates a member's distances to `ends`, and tells whether its cost must be found anew.
    fn shorten(&mut self, member: usize, ends: &[usize]) -> bool {
        let (via, cost, row) =
            (self.to_candidate[member], self.costs[member], &mut self.rows[member]);
        let (mut total, mut lost_farthest) = (0, false);
        for &end in ends {
            let saved = row[end].saturating_sub(via.saturating_add(self.to_candidate[end]));
            lost_farthest |= (saved > 0) & (u32::from(row[end]) == cost);
            row[end] -= saved;
            total += u32::from(saved);
        }
        if self.sums {
            self.costs[member] -= total;
        }
        lost_farthest && !self.sums
    }
}

impl Rule for ByDistance<'_> {
    const REJECTS_FOR_GOOD: bool = false;

    fn admits(&mut self, candidate: NodeId) -> bool {
        self.measure(candidate);
        let query_cost = self.new_cost(QUERY);
        if self.new_cost(self.rival[candidate as usize] as usize) < query_cost
            || self.cost(self.to_candidate.iter().copied()) < query_cost
        {
            return false;
        }
        let Some(rival) = self.find_rival(query_cost) else { return true };
        self.rival[candidate as usize] = rival as u32;
        false
    }

    fn add(&mut self, node: NodeId) -> Result<()> {
        let size = self.rows.len();
        if size == self.capacity {
            let mut problem =
                message!("the region has outgrown the {size} nodes whose distances can be kept; ");
            if size < usize::from(Distance::MAX) - 1 {
                problem.push(message!("raise ", setting("memory"), ", "));
            }
            let by_degree = setting("measure").to("degree");
            problem.push(message!("narrow it with ", setting("hops"), ", or use ", by_degree));
            return Err(Kind::Limit.error(problem));
        }
        self.measure(node);
        self.measured = None;
        self.take_shortcuts();
        for member in 0..size {
            let distance = self.to_candidate[member];
            self.costs[member] = self.extended(self.costs[member], distance);
            let row = &mut self.rows[member];
            if row.len() == row.capacity() {
                // Doubling would let the table take twice its budget.
                row.reserve_exact((size / 4 + 16).min(self.capacity - size));
            }
            row.push(distance);
        }
        self.costs.push(self.cost(self.to_candidate.iter().copied()));
        self.rows.push([&self.to_candidate[..], &[0]].concat());
        self.place[node as usize] = size as u32;
        Ok(())
    }
}
