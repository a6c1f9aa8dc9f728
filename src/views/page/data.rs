//! The JSON that the page's script draws.

use serde::Serialize;

use super::{Run, TABLE_ROWS};
use crate::model::labels::NodeId;
use crate::model::time::Time;

/// Nodes are numbered like the table's rows, then as they appear.
#[derive(Serialize)]
struct Data {
    timed: bool,
    dates: bool,
    periods: bool,
    zone: String,
    /// The nodes that have been first, the longest first.
    leaders: Vec<usize>,
    labels: Vec<String>,
    tracked: Vec<usize>,
    samples: Vec<Sample>,
}

#[derive(Serialize)]
struct Sample {
    seq: u64,
    /// From when it holds, and when it was reported.
    time: f64,
    reported: f64,
    nodes: u64,
    edges: u64,
    top: Vec<usize>,
    scores: Vec<f64>,
    group: Vec<usize>,
    tracked: Vec<Option<f64>>,
}

/// Text that is safe inside a script element.
pub(super) fn json(run: &Run<'_>) -> String {
    let history = run.history;
    let (mut nodes, mut numbers) = (Vec::new(), vec![None; history.tenures.len()]);
    let mut numbered = |ids: &[NodeId]| -> Vec<usize> {
        let number = |&id: &NodeId| {
            *numbers[id as usize].get_or_insert_with(|| {
                nodes.push(id);
                nodes.len() - 1
            })
        };
        ids.iter().map(number).collect()
    };
    numbered(&run.order[..run.order.len().min(TABLE_ROWS)]);
    let origin = history.first_time.map_or(0, Time::as_nanos);
    let samples = (history.samples.iter())
        .map(|sample| Sample {
            seq: sample.at.seq as u64,
            time: (origin + sample.at.nanos) as f64 / 1e9,
            reported: (origin + sample.nanos) as f64 / 1e9,
            nodes: sample.nodes,
            edges: sample.edges,
            top: numbered(&sample.top),
            scores: sample.scores.iter().copied().map(coarse).collect(),
            group: numbered(&sample.group),
            tracked: sample.tracked.iter().map(|score| score.map(coarse)).collect(),
        })
        .collect();
    let tracked = numbered(&history.tracked);
    let leaders = run.leaders().iter().filter_map(|&id| numbers[id as usize]).collect();
    let labels = nodes.iter().map(|&id| run.label(id)).collect();
    let (periods, zone) = (run.has_periods(), history.settings.rules.zone.to_string());
    let data = Data {
        timed: run.timed,
        dates: run.has_dates(),
        periods,
        zone,
        leaders,
        labels,
        tracked,
        samples,
    };
    // JSON has `<` only in strings. Without it, no label can end the script element.
    serde_json::to_string(&data).expect("memory takes any text").replace('<', "\\u003c")
}

/// Six digits are more than a chart can show, and take a third of the room.
fn coarse(score: f64) -> f64 {
    let mut scale = 1.0;
    while score > 0.0 && score * scale < 1e5 {
        scale *= 10.0;
    }
    (score * scale).round() / scale
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_score_keeps_six_digits_and_all_of_its_whole_part() {
        let scores = [0.0, 2.5, 1.0 / 3e3, 1234.0 / 7.0, 12_345_678.9].map(super::coarse);
        assert_eq!(scores, [0.0, 2.5, 0.000333333, 176.286, 12_345_679.0]);
    }
}
