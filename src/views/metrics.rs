//! A run's state as text for Prometheus.

use std::fmt;

use prometheus_client::collector::Collector;
use prometheus_client::encoding::{DescriptorEncoder, EncodeMetric, text};
use prometheus_client::metrics::MetricType;
use prometheus_client::metrics::counter::ConstCounter;
use prometheus_client::metrics::gauge::ConstGauge;
use prometheus_client::metrics::histogram::Histogram;
use prometheus_client::registry::Registry;

use super::live::Live;

/// The two dialects of the exposition format.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Dialect {
    Prometheus,
    OpenMetrics,
}

impl Dialect {
    pub(crate) fn content_type(self) -> &'static str {
        match self {
            Self::Prometheus => "text/plain; version=0.0.4; charset=utf-8",
            Self::OpenMetrics => "application/openmetrics-text; version=1.0.0; charset=utf-8",
        }
    }
}

/// An empty histogram with bounds from 10 µs to 100 s.
pub(crate) fn latency_histogram() -> Histogram {
    Histogram::new([
        1e-5, 3e-5, 1e-4, 3e-4, 1e-3, 3e-3, 0.01, 0.03, 0.1, 0.3, 1., 3., 10., 30., 100.,
    ])
}

pub(crate) fn exposition(live: Live, latencies: Histogram, dialect: Dialect) -> String {
    let mut registry = Registry::with_prefix("nearmost");
    registry.register_collector(Box::new(Scrape { live, latencies, dialect }));
    let mut body = String::new();
    match dialect {
        Dialect::OpenMetrics => text::encode(&mut body, &registry),
        Dialect::Prometheus => text::encode_registry(&mut body, &registry),
    }
    .expect("memory takes any text");
    body
}

#[derive(Debug)]
struct Scrape {
    live: Live,
    latencies: Histogram,
    dialect: Dialect,
}

impl Collector for Scrape {
    fn encode(&self, mut encoder: DescriptorEncoder) -> fmt::Result {
        self.encode_counters(&mut encoder)?;
        self.encode_gauges(&mut encoder)?;
        let help = "Time from reading a batch of updates to printing its reports.";
        let kind = MetricType::Histogram;
        self.latencies.encode(encoder.encode_descriptor("latency_seconds", help, None, kind)?)?;
        self.encode_nodes(&mut encoder)
    }
}

impl Scrape {
    fn encode_counters(&self, encoder: &mut DescriptorEncoder) -> fmt::Result {
        let counters = self.live.counters;
        for (name, help, total) in [
            ("updates", "Updates applied.", counters.updates),
            ("ignored_updates", "Updates that left the graph as it was.", counters.ignored),
            ("bad_lines", "Bad lines skipped.", counters.bad_lines),
            ("searches", "Breadth-first searches run.", counters.searches),
            ("edges_scanned", "Adjacency entries read by searches.", counters.edges_scanned),
        ] {
            let kind = MetricType::Counter;
            match self.dialect {
                Dialect::OpenMetrics => ConstCounter::new(total)
                    .encode(encoder.encode_descriptor(name, help, None, kind)?)?,
                // Here the suffix belongs to the family's name too. A gauge's sample adds none.
                Dialect::Prometheus => ConstGauge::new(total).encode(
                    encoder.encode_descriptor(&format!("{name}_total"), help, None, kind)?,
                )?,
            }
        }
        Ok(())
    }

    fn encode_gauges(&self, encoder: &mut DescriptorEncoder) -> fmt::Result {
        let Live { counters, size, report, checkpoint, .. } = &self.live;
        let checkpoint_age = checkpoint.map(|at| at.elapsed().as_secs_f64());
        let clock = report.time().map(|time| time.as_nanos() as f64 / 1e9);
        for (name, help, value) in [
            ("queue_depth", "Batches that wait for the engine.", Some(counters.queued as f64)),
            ("seq", "Updates applied by this and earlier runs.", size.map(|size| size.seq as f64)),
            ("nodes", "Nodes in the graph.", size.map(|size| size.nodes as f64)),
            ("edges", "Edges in the graph.", size.map(|size| size.edges as f64)),
            ("clock_seconds", "The greatest time seen in the updates.", clock),
            ("checkpoint_age_seconds", "Time since the last checkpoint.", checkpoint_age),
            ("group_score", "The score of the group.", report.group().map(|group| group.score())),
        ] {
            if let Some(value) = value {
                let kind = MetricType::Gauge;
                ConstGauge::new(value)
                    .encode(encoder.encode_descriptor(name, help, None, kind)?)?;
            }
        }
        Ok(())
    }

    fn encode_nodes(&self, encoder: &mut DescriptorEncoder) -> fmt::Result {
        let report = &self.live.report;
        let scores = report.top().iter().map(|ranked| (ranked.node(), ranked.score()));
        by_node(encoder, "top_score", "The score of each ranked node.", scores)?;
        let ranks = report.top().iter().zip(1..).map(|(ranked, rank)| (ranked.node(), rank.into()));
        by_node(encoder, "top_rank", "The rank of each ranked node.", ranks)?;
        let gains = report.group().into_iter().flat_map(|group| {
            group.nodes().iter().map(String::as_str).zip(group.gains().iter().copied())
        });
        by_node(encoder, "group_gain", "What each member adds to the group's score.", gains)?;
        // A node may be tracked twice, but a series must not repeat.
        let tracked: std::collections::BTreeMap<_, _> =
            report.tracked().iter().filter_map(|node| Some((node.node(), node.score()?))).collect();
        by_node(encoder, "tracked_score", "The score of each tracked node.", tracked.into_iter())
    }
}

fn by_node<'a>(
    encoder: &mut DescriptorEncoder,
    name: &str,
    help: &str,
    values: impl Iterator<Item = (&'a str, f64)>,
) -> fmt::Result {
    let mut values = values.peekable();
    if values.peek().is_none() {
        return Ok(());
    }
    let mut family = encoder.encode_descriptor(name, help, None, MetricType::Gauge)?;
    values.try_for_each(|(node, value)| {
        ConstGauge::new(value).encode(family.encode_family(&[("node", node)])?)
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::report::Report;
    use crate::output::samples;
    use crate::views::live::{Counters, Size};

    fn scrape(report: Report, dialect: Dialect) -> String {
        let counters = Counters {
            updates: 3,
            ignored: 1,
            bad_lines: 2,
            queued: 4,
            searches: 5,
            edges_scanned: 6,
        };
        let latencies = latency_histogram();
        latencies.observe(0.002);
        let size = Some(Size { seq: 3, nodes: 4, edges: 3 });
        exposition(
            Live { counters, size, report: report.into(), ..Live::default() },
            latencies,
            dialect,
        )
    }

    #[test]
    fn every_metric_has_its_type_and_value() {
        insta::assert_snapshot!(scrape(samples::full(), Dialect::Prometheus));
    }

    #[test]
    fn open_metrics_names_counters_without_their_suffix_and_marks_the_end() {
        let body = scrape(samples::full(), Dialect::OpenMetrics);
        assert!(body.contains("# TYPE nearmost_updates counter\nnearmost_updates_total 3\n"));
        assert!(body.ends_with("# EOF\n"));
    }

    #[test]
    fn a_label_cannot_forge_a_series() {
        let body = scrape(samples::ranking(1, &[("a\\\"} 1\nforged", 2.5)]), Dialect::Prometheus);
        assert!(body.contains("\nnearmost_top_score{node=\"a\\\\\\\"} 1\\nforged\"} 2.5\n"));
    }
}
