//! What the process that replays a segment sends to the one that prints.

use serde::{Deserialize, Serialize};

use crate::model::decimal::Decimal;
use crate::model::report::{Group, Ranked, Report, Tracked, Turnover};
use crate::model::time::Time;
use crate::model::update::{Change, OwnedUpdate, Update};

#[derive(Serialize, Deserialize)]
pub(super) enum Item<'a> {
    #[serde(borrow)]
    Report(Box<Packed<'a>>),
    /// No later report has the `seq` of the last.
    Whole,
    /// The input ended in this segment, or else `None`: before it.
    End(Option<Ending>),
}

/// Where a process found the end of the input.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Ending {
    pub(super) seq: u64,
    pub(super) at_bad_line: bool,
}

/// A [`Report`] that borrows its labels, so that neither side allocates one.
#[derive(Serialize, Deserialize)]
pub(super) struct Packed<'a> {
    seq: u64,
    time: Option<i128>,
    nodes: u64,
    edges: u64,
    #[serde(borrow)]
    update: Option<PackedUpdate<'a>>,
    top: Vec<(&'a str, f64)>,
    turnover: Option<[Vec<&'a str>; 2]>,
    group: Option<(Vec<&'a str>, Vec<f64>, f64)>,
    tracked: Vec<(&'a str, Option<f64>)>,
    is_minor: bool,
}

#[derive(Serialize, Deserialize)]
struct PackedUpdate<'a> {
    #[serde(borrow, with = "ChangeForm")]
    change: Change<'a>,
    time: Option<i128>,
    never_expires: bool,
    offset: Option<u64>,
    partition: u32,
    /// Its digits and exponent.
    weight: Option<(u128, i16)>,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Change")]
enum ChangeForm<'a> {
    Insert(&'a str, &'a str),
    Delete(&'a str, &'a str),
    AddNode(&'a str),
    RemoveNode(&'a str),
    Tick,
}

impl<'a> Packed<'a> {
    pub(super) fn new(report: &'a Report) -> Self {
        let Report {
            seq,
            time,
            nodes,
            edges,
            update,
            top,
            turnover,
            group,
            tracked,
            is_minor,
            service: _,
        } = report;
        let labels = |labels: &'a [String]| labels.iter().map(String::as_str).collect();
        let update = update.as_ref().map(|update| {
            let Update { change, time, never_expires, offset, partition, weight } = update.get();
            let weight = weight.map(|weight| (weight.digits(), weight.exponent()));
            PackedUpdate {
                change,
                time: time.map(Time::as_nanos),
                never_expires,
                offset,
                partition,
                weight,
            }
        });
        Self {
            seq: *seq,
            is_minor: *is_minor,
            time: time.map(Time::as_nanos),
            nodes: *nodes,
            edges: *edges,
            update,
            top: top.iter().map(|ranked| (ranked.node(), ranked.score())).collect(),
            turnover: turnover.as_ref().map(|it| [labels(&it.entered), labels(&it.left)]),
            group: group.as_ref().map(|it| (labels(&it.nodes), it.gains.clone(), it.score)),
            tracked: tracked.iter().map(|tracked| (tracked.node(), tracked.score())).collect(),
        }
    }

    /// Reuses the memory of the ranking.
    pub(super) fn unpack_into(self, report: &mut Report) {
        let Self { seq, time, nodes, edges, update, top, turnover, group, tracked, is_minor } =
            self;
        let labels = |labels: Vec<&str>| labels.into_iter().map(str::to_owned).collect();
        (report.seq, report.time) = (seq, time.map(Time::from_nanos));
        (report.nodes, report.edges, report.is_minor) = (nodes, edges, is_minor);
        report.update = update.map(
            |PackedUpdate { change, time, never_expires, offset, partition, weight }| {
                OwnedUpdate::new(Update {
                    change,
                    time: time.map(Time::from_nanos),
                    never_expires,
                    offset,
                    partition,
                    weight: weight.map(|(digits, exponent)| Decimal::new(digits, exponent)),
                })
            },
        );
        report.top.resize_with(top.len(), || Ranked { node: String::new(), score: 0.0 });
        for (ranked, (node, score)) in report.top.iter_mut().zip(top) {
            node.clone_into(&mut ranked.node);
            ranked.score = score;
        }
        report.turnover = turnover
            .map(|[entered, left]| Turnover { entered: labels(entered), left: labels(left) });
        report.group =
            group.map(|(nodes, gains, score)| Group { nodes: labels(nodes), gains, score });
        report.tracked =
            tracked.into_iter().map(|(node, score)| Tracked { node: node.into(), score }).collect();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cluster::{decode, encode};
    use crate::output::samples;

    #[test]
    fn any_report_arrives_as_it_was() {
        let (mut rng, mut arrived) = (fastrand::Rng::with_seed(1), Report::default());
        for report in (0..500).map(|_| samples::random(&mut rng)) {
            let mut bytes = Vec::new();
            encode(&mut bytes, &Packed::new(&report));
            decode::<Packed<'_>>(&mut &bytes[..]).unwrap().unpack_into(&mut arrived);
            assert_eq!(arrived, report);
            assert!(decode::<Packed<'_>>(&mut &bytes[..bytes.len() - 1]).is_err());
        }
    }
}
