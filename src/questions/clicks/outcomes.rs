//! How long paths were and how often they succeeded, against how hard their tasks are.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use rayon::prelude::*;
use serde::Serialize;

use super::correlation::{pearson, spearman};
use super::paths::Attempt;
use crate::model::monitor::Monitor;
use crate::questions::difficulty::{Rater, Rating};

type ReadMeasure = fn(&Rating) -> Option<f64>;

const MEASURES: [(&str, ReadMeasure); 7] = [
    ("goal_indegree", |rating| Some(rating.goal_indegree() as f64)),
    ("start_outdegree", |rating| Some(rating.start_outdegree() as f64)),
    ("goal_neighborhood", |rating| Some(rating.goal_neighborhood() as f64)),
    ("start_neighborhood", |rating| Some(rating.start_neighborhood() as f64)),
    ("distance", |rating| rating.distance().map(f64::from)),
    ("dsp", Rating::dsp),
    ("dusp", Rating::dusp),
];

#[derive(Clone, Debug, Serialize)]
pub(super) struct PathLengths {
    /// The finished paths that fit the graph, which the four figures below are about.
    compared: usize,
    mean_clicks: Option<f64>,
    mean_without_detours: Option<f64>,
    mean_shortest: Option<f64>,
    shortest_share: Option<f64>,
    unreachable_goals: usize,
    finished: BTreeMap<usize, usize>,
    failed: BTreeMap<usize, usize>,
}

#[derive(Clone, Debug, Serialize)]
pub(super) struct AtDistance {
    distance: u32,
    paths: usize,
    success_rate: Option<f64>,
    mean_clicks: Option<f64>,
}

/// How one difficulty measure goes with success.
#[derive(Clone, Debug, Serialize)]
pub(super) struct Predictor {
    measure: &'static str,
    levels: usize,
    pearson: Option<f64>,
    spearman: Option<f64>,
    pearson_per_path: Option<f64>,
}

/// Attempts, and the rating of each distinct task whose two ends are in the graph.
pub(super) struct Tasks<'a> {
    attempts: &'a [&'a Attempt],
    ratings: Vec<Rating>,
    rating_of: Vec<Option<usize>>,
}

impl<'a> Tasks<'a> {
    pub(super) fn rate(attempts: &'a [&'a Attempt], rater: &Rater<'_>, monitor: &Monitor) -> Self {
        let task = |attempt: &&Attempt| attempt.start.zip(attempt.goal);
        let mut tasks: Vec<_> = attempts.iter().filter_map(task).collect();
        tasks.sort_unstable();
        tasks.dedup();
        let (done, total) = (AtomicU64::new(0), tasks.len() as u64);
        // One part a thread: a rater remembers neighborhoods, and is as large as the graph.
        let part = tasks.len().div_ceil(rayon::current_num_threads()).max(1);
        let ratings = tasks.par_chunks(part).flat_map_iter(|tasks| {
            let (mut rater, done) = (rater.clone(), &done);
            tasks.iter().map(move |&(start, goal)| {
                monitor.progress(done.fetch_add(1, Relaxed) + 1, total);
                rater.rating(start, goal, monitor)
            })
        });
        let rating_of = attempts.iter().map(|it| tasks.binary_search(&task(it)?).ok()).collect();
        Self { attempts, ratings: ratings.collect(), rating_of }
    }

    fn rated(&self) -> impl Iterator<Item = (&Attempt, &Rating)> {
        let both = self.attempts.iter().zip(&self.rating_of);
        both.filter_map(|(&attempt, &at)| Some((attempt, &self.ratings[at?])))
    }

    fn with_distance(&self) -> impl Iterator<Item = (&Attempt, u32)> {
        self.rated().filter_map(|(attempt, rating)| Some((attempt, rating.distance()?)))
    }

    pub(super) fn lengths(&self) -> PathLengths {
        let (mut finished, mut failed) = (BTreeMap::new(), BTreeMap::new());
        for attempt in self.attempts {
            let counts = if attempt.is_finished { &mut finished } else { &mut failed };
            *counts.entry(attempt.clicks).or_default() += 1;
        }
        let compared: Vec<_> = self.with_distance().filter(|(it, _)| is_comparable(it)).collect();
        let over_compared = |of: fn(&Attempt, usize) -> usize| {
            mean(compared.iter().map(|&(attempt, distance)| of(attempt, distance as usize)))
        };
        PathLengths {
            compared: compared.len(),
            mean_clicks: over_compared(|it, _| it.clicks),
            mean_without_detours: over_compared(|it, _| it.clicks - 2 * it.back_clicks),
            mean_shortest: over_compared(|_, distance| distance),
            shortest_share: over_compared(|it, distance| usize::from(it.clicks == distance)),
            unreachable_goals: self.rated().count() - self.with_distance().count(),
            finished,
            failed,
        }
    }

    pub(super) fn by_distance(&self) -> Vec<AtDistance> {
        let mut groups: BTreeMap<u32, Vec<&Attempt>> = BTreeMap::new();
        for (attempt, distance) in self.with_distance() {
            groups.entry(distance).or_default().push(attempt);
        }
        let summary = |(distance, group): (u32, Vec<&Attempt>)| AtDistance {
            distance,
            paths: group.len(),
            success_rate: mean(group.iter().map(|it| usize::from(it.is_finished))),
            mean_clicks: mean(group.iter().filter(|it| is_comparable(it)).map(|it| it.clicks)),
        };
        groups.into_iter().map(summary).collect()
    }

    pub(super) fn predictors(&self, most_levels: usize) -> Vec<Predictor> {
        let judge = |(measure, read): (&'static str, ReadMeasure)| {
            let point = |(it, rating): (&Attempt, _)| Some((read(rating)?, it.is_finished.into()));
            let mut points: Vec<(f64, f64)> = self.rated().filter_map(point).collect();
            points.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1)));
            let levels = level_means(&points, most_levels);
            Predictor {
                measure,
                levels: levels.len(),
                pearson: pearson(&levels),
                spearman: spearman(&levels),
                pearson_per_path: pearson(&points),
            }
        };
        MEASURES.into_par_iter().map(judge).collect()
    }
}

/// A path that leaves the graph could be shorter than the shortest.
fn is_comparable(attempt: &Attempt) -> bool {
    attempt.is_finished && attempt.fits_graph
}

fn mean(values: impl Iterator<Item = usize>) -> Option<f64> {
    let (count, sum) = values.fold((0usize, 0), |(count, sum), value| (count + 1, sum + value));
    (count > 0).then(|| sum as f64 / count as f64)
}

/// Divides sorted points into levels and gives the mean of each. Each value is a level if there
/// are few enough. Else levels hold about equally many points, and never split a value.
pub(super) fn level_means(points: &[(f64, f64)], most_levels: usize) -> Vec<(f64, f64)> {
    let runs: Vec<_> = points.chunk_by(|a, b| a.0 == b.0).collect();
    let mut sums: BTreeMap<usize, (f64, f64, f64)> = BTreeMap::new();
    let mut before = 0;
    for run in &runs {
        let level =
            if runs.len() <= most_levels { before } else { before * most_levels / points.len() };
        let sum = sums.entry(level).or_default();
        run.iter().for_each(|(x, y)| *sum = (sum.0 + x, sum.1 + y, sum.2 + 1.0));
        before += run.len();
    }
    sums.into_values().map(|(x, y, count)| (x / count, y / count)).collect()
}
