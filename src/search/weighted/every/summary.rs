//! Adds up the lanes of a batch exactly.

use crate::model::graph::Length;
use crate::model::labels::NodeId;
use crate::score::{Estimate, Farness, Scoring, Totals};
use crate::search::weighted::{LANES, Lanes, Word};

/// So many nodes are added up in doubles at a time.
const CHUNK: usize = 128;
/// 2^−90, above (CHUNK × 2^−53)²: the relative error of a chunk's harmonic sum.
const CHUNK_ERROR: f64 = 1.0 / (1u128 << 90) as f64;
/// A sum of whole numbers that stays below this has not been rounded.
const EXACT: f64 = (1u64 << 53) as f64;

/// What is kept of one node's search.
#[derive(Clone, Copy, Debug, Default, serde::Serialize, serde::Deserialize)]
pub(crate) struct Summary {
    pub(crate) totals: Totals,
    /// The distance to the farthest target reached.
    pub(crate) eccentricity: Length,
}

/// For each lane, sums over the nodes other than its source.
#[derive(Default)]
struct Sums {
    harmonic: [[f64; LANES]; 2],
    demand: [f64; LANES],
    farness: [f64; LANES],
    farthest: [f64; LANES],
}

impl Sums {
    #[inline(always)]
    fn new<W: Word>(lanes: &Lanes<W>, nodes: &[NodeId], scoring: &Scoring) -> Self {
        let mut sums = Self::default();
        for &node in nodes {
            let demand = scoring.rough_demand(node);
            if demand == 0.0 {
                continue;
            }
            let distances = lanes.blocks[node as usize].0.map(W::to_f64);
            for (lane, distance) in distances.into_iter().enumerate() {
                let distance = if distance < W::UNREACHED.to_f64() { distance } else { 0.0 };
                let demand = if distance > 0.0 { demand } else { 0.0 };
                let (high, low) = Estimate::divide((demand, 0.0), (distance.greatest(1.0), 0.0));
                let (sum, rest) = Estimate::two_sum(sums.harmonic[0][lane], high);
                sums.harmonic[0][lane] = sum;
                sums.harmonic[1][lane] += rest + low;
                sums.demand[lane] += demand;
                sums.farness[lane] += demand * distance;
                sums.farthest[lane] = sums.farthest[lane].greatest(distance);
            }
        }
        sums
    }
}

/// The lanes hold distances in multiples of `unit`.
pub(super) fn of<W: Word>(
    lanes: &Lanes<W>,
    sources: &[NodeId],
    unit: Length,
    scoring: &Scoring,
) -> Vec<Summary> {
    let mut summaries = vec![Summary::default(); sources.len()];
    let mut in_units = [Estimate::default(); LANES];
    for nodes in lanes.reached.chunks(CHUNK) {
        let sums = lanes.vectors.run(
            #[inline(always)]
            || Sums::new(lanes, nodes, scoring),
        );
        for (lane, Summary { totals, eccentricity }) in summaries.iter_mut().enumerate() {
            if sums.farness[lane] < EXACT {
                let [high, low] = [0, 1].map(|part| sums.harmonic[part][lane]);
                in_units[lane] = in_units[lane] + Estimate::new(high, low, high * CHUNK_ERROR);
                totals.others += sums.demand[lane].widen();
                totals.farness = totals.farness.plus(Farness::of(unit, sums.farness[lane].widen()));
                *eccentricity = (unit * sums.farthest[lane].widen()).max(*eccentricity);
                continue;
            }
            for &node in nodes.iter().filter(|&&node| scoring.demand(node) > 0) {
                let distance = lanes.blocks[node as usize].0[lane];
                if W::ZERO < distance && distance < W::UNREACHED {
                    totals.add(unit * distance.widen(), scoring.demand(node));
                    *eccentricity = (unit * distance.widen()).max(*eccentricity);
                }
            }
        }
    }
    for ((Summary { totals, .. }, &source), sum) in summaries.iter_mut().zip(sources).zip(in_units)
    {
        totals.own = scoring.demand(source);
        totals.harmonic = totals.harmonic + sum.scaled(1, unit);
    }
    summaries
}
