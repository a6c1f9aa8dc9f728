//! One self-contained HTML page with charts of a run.
//!
//! The text and the table are filled in here. `charts.js` draws the charts from embedded JSON.

mod data;
mod history;
mod settings;

use std::cmp::Reverse;

use askama::Template;

pub(crate) use history::History;

use crate::model::labels::NodeId;
use crate::model::report::Report;
use crate::model::time::{Time, Zone};
use crate::output::text::{date_or_seconds, grouped, is_date, rough_duration, shortened};
use history::{CHARTED, Moment, Stays};

const MOST_BYTES: usize = 1_900_000;
const TABLE_ROWS: usize = 300;
const LABEL_CHARS: usize = 80;
const SOURCE_CHARS: usize = 200;

#[derive(Template)]
#[template(path = "page.html", config = "src/views/page/askama.toml")]
struct Page {
    source: String,
    summary: String,
    facts: Vec<(&'static str, String)>,
    measure: &'static str,
    zone: Zone,
    has_periods: bool,
    /// Whether it is served by a run that goes on.
    is_live: bool,
    /// What the page leaves out.
    omissions: Vec<String>,
    longest_top: usize,
    has_group: bool,
    unit: &'static str,
    rows: Vec<Row>,
    data: String,
}

struct Row {
    node: String,
    in_top: String,
    percent: String,
    first: String,
    best_rank: String,
    entries: String,
    in_group: String,
}

/// The page of a history that has at least one report.
pub(crate) fn render(history: History) -> String {
    fitted(history, false)
}

/// The page of a run that has come as far as `latest`. It asks for itself again and again.
pub(crate) fn render_live(mut history: History, latest: &Report) -> String {
    if history.is_before(latest) {
        history.record(latest);
    }
    fitted(history, true)
}

fn fitted(mut history: History, is_live: bool) -> String {
    history.close();
    let mut most = history.samples.len();
    loop {
        let page = Page { is_live, ..Run::new(&history).page() }.to_string();
        if page.len() <= MOST_BYTES || most == 0 {
            return page;
        }
        most /= 2;
        history.thin(most);
    }
}

/// A finished history, measured in time if any passed and else in updates.
struct Run<'a> {
    history: &'a History,
    first: Moment,
    last: Moment,
    timed: bool,
    /// Every node, the longest in the ranking first.
    order: Vec<NodeId>,
}

impl<'a> Run<'a> {
    fn new(history: &'a History) -> Self {
        let (first, last) = (history.samples[0].at, history.samples[history.samples.len() - 1].at);
        let mut run = Self { history, first, last, timed: last.nanos > 0, order: Vec::new() };
        let mut order: Vec<NodeId> = (0..history.tenures.len() as NodeId).collect();
        let merit = |id: NodeId| {
            let tenure = &history.tenures[id as usize];
            let lengths = [tenure.top, tenure.first, tenure.group].map(|stays| run.length(stays));
            (Reverse(lengths), tenure.best_rank.unwrap_or(usize::MAX))
        };
        order.sort_by(|&a, &b| merit(a).cmp(&merit(b)).then_with(|| history.labels.order(a, b)));
        run.order = order;
        run
    }

    fn length(&self, stays: Stays) -> i128 {
        if self.timed { stays.total.nanos } else { stays.total.seq }
    }

    fn label(&self, id: NodeId) -> String {
        shortened(self.history.labels.name(id), LABEL_CHARS)
    }

    /// Whether each report describes the period before its time.
    fn has_periods(&self) -> bool {
        self.timed && self.history.settings.boundaries().is_some()
    }

    /// The nodes that have been first, the longest first.
    fn leaders(&self) -> Vec<NodeId> {
        let first = |id: NodeId| self.history.tenures[id as usize].first;
        let mut leaders: Vec<_> =
            self.order.iter().copied().filter(|&id| first(id).count > 0).collect();
        leaders.sort_by_key(|&id| Reverse(self.length(first(id))));
        leaders
    }

    fn page(&self) -> Page {
        let settings = &self.history.settings;
        Page {
            source: shortened(&self.history.source, SOURCE_CHARS),
            facts: settings.facts(),
            measure: settings.measure(),
            zone: settings.rules.zone,
            has_periods: self.has_periods(),
            is_live: false,
            summary: self.summary(),
            omissions: self.omissions(),
            longest_top: self.history.longest_top,
            has_group: self.history.largest_group > 0,
            unit: if self.timed { "Time" } else { "Updates" },
            rows: self.order.iter().take(TABLE_ROWS).map(|&id| self.row(id)).collect(),
            data: data::json(self),
        }
    }

    fn summary(&self) -> String {
        let history = self.history;
        let end = &history.samples[history.samples.len() - 1];
        let period = history.first_time.filter(|_| self.timed).map_or_else(String::new, |first| {
            let last = Time::from_nanos(first.as_nanos() + self.last.nanos);
            format!(
                ", with reports from {} to {}",
                date_or_seconds(first, history.settings.rules.zone),
                date_or_seconds(last, history.settings.rules.zone)
            )
        });
        format!(
            "{}{period}. The graph ends with {} and {}.",
            counted((self.last.seq - self.first.seq) as u64, "update"),
            counted(end.nodes, "node"),
            counted(end.edges, "edge"),
        )
    }

    fn omissions(&self) -> Vec<String> {
        let history = self.history;
        let mut omissions = Vec::new();
        if history.cut_short {
            omissions.push("The run stopped before the end of its input.".to_owned());
        }
        if history.is_thinned() {
            omissions.push(format!(
                "The charts are thinned to {} of {} reports, spread evenly, so they can miss a \
                 short spell. The table counts every report.",
                grouped(history.samples.len() as u64),
                grouped(history.reports),
            ));
        }
        if history.longest_top.max(history.largest_group) > CHARTED {
            omissions.push(format!("The charts show the first {CHARTED} ranks and members."));
        }
        if self.order.len() > TABLE_ROWS {
            let all = grouped(self.order.len() as u64);
            omissions.push(format!("The table shows the first {TABLE_ROWS} of {all} nodes."));
        }
        omissions
    }

    fn row(&self, id: NodeId) -> Row {
        let tenure = self.history.tenures[id as usize];
        let shown = |stays: Stays| match self.length(stays) {
            _ if stays.count == 0 => "–".to_owned(),
            nanos if self.timed => self.duration(nanos),
            updates => grouped(updates as u64),
        };
        let whole = if self.timed { self.last.nanos } else { self.last.seq - self.first.seq };
        Row {
            node: self.label(id),
            in_top: shown(tenure.top),
            percent: format!("{:.1}", 100.0 * self.length(tenure.top) as f64 / whole.max(1) as f64),
            first: shown(tenure.first),
            best_rank: tenure.best_rank.map_or("–".to_owned(), |rank| rank.to_string()),
            entries: grouped(tenure.top.count),
            in_group: shown(tenure.group),
        }
    }

    fn has_dates(&self) -> bool {
        self.history.first_time.is_some_and(is_date)
    }

    /// Times that are no dates may count years or rounds, so they get no unit.
    fn duration(&self, nanos: i128) -> String {
        if self.has_dates() {
            rough_duration(nanos as f64 / 1e9)
        } else {
            Time::from_nanos(nanos).to_string()
        }
    }
}

fn counted(count: u64, noun: &str) -> String {
    format!("{} {noun}{}", grouped(count), if count == 1 { "" } else { "s" })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::report::{Group, Report};
    use crate::output::samples;

    #[test]
    fn a_million_reports_fit_in_two_megabytes_and_the_page_says_how() {
        let labels: Vec<_> = (0..10).map(|node| format!("node {node}")).collect();
        let top: Vec<_> = labels.iter().map(|label| (label.as_str(), 1234.0 / 7.0)).collect();
        let (mut report, mut history) = (samples::ranking(0, &top), History::default());
        for seq in 0..1_000_000 {
            report.seq = seq;
            report.top.swap(seq as usize % 10, seq as usize % 7);
            history.record(&report);
        }
        let page = render(history);
        assert!(page.len() < 2_000_000, "{} bytes", page.len());
        assert!(page.contains("thinned to") && page.contains("of 1,000,000 reports"));
    }

    #[test]
    fn so_do_long_rankings_of_ever_new_long_labels() {
        let mut history = History::default();
        for seq in 0..300 {
            let labels: Vec<_> = (0..80).map(|n| format!("{seq} {n}{}", "<".repeat(200))).collect();
            let top: Vec<_> = labels[..40].iter().map(|label| (label.as_str(), 1.0)).collect();
            let group = Some(Group { nodes: labels[40..].to_vec(), ..Group::default() });
            history.record(&Report { group, ..samples::ranking(seq, &top) });
        }
        let page = render(history);
        assert!(page.len() < 2_000_000, "{} bytes", page.len());
        for omission in ["of 300 reports", "first 30 ranks", "first 300 of 24,000 nodes"] {
            assert!(page.contains(omission), "{omission}");
        }
    }

    #[test]
    fn the_table_counts_time_where_there_is_any_and_else_updates() {
        let rows = |times: [Option<i64>; 3]| {
            let mut history = History::default();
            for ((seq, node), time) in [(0, "a"), (1, "b"), (4, "b")].into_iter().zip(times) {
                let time = time.map(Time::from_seconds);
                history.record(&Report { time, ..samples::ranking(seq, &[(node, 1.0)]) });
            }
            history.close();
            let rows = Run::new(&history).page().rows.into_iter();
            rows.map(|row| format!("{} {} {}%", row.node, row.in_top, row.percent))
                .collect::<Vec<_>>()
        };
        assert_eq!(rows([None; 3]), ["b 3 75.0%", "a 1 25.0%"]);
        assert_eq!(rows([None, Some(7), Some(7)]), ["b 3 75.0%", "a 1 25.0%"]);
        assert_eq!(rows([1990, 1999, 2000].map(Some)), ["a 9 90.0%", "b 1 10.0%"]);
        let hours = [0, 9, 10].map(|hour| Some(1_700_000_000 + hour * 3600));
        assert_eq!(rows(hours), ["a 9.0 h 90.0%", "b 1.0 h 10.0%"]);
    }
}
