//! What the page remembers of a run: exact totals for each node, and a thinned series of states.

use super::settings::Settings;
use crate::engine::Engine;
use crate::model::labels::{Labels, NodeId};
use crate::model::report::Report;
use crate::model::time::Time;

/// The most ranks, group members and tracked nodes that a sample keeps.
pub(super) const CHARTED: usize = 30;

/// Thinning starts above twice this many samples and leaves at most this many.
const SAMPLES: usize = 1000;

/// A point in a run, or the distance between two.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Moment {
    pub(super) seq: i128,
    /// Since the first time seen.
    pub(super) nanos: i128,
}

/// The total length of a node's stays in one place.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Stays {
    /// Ends minus beginnings, which is the total once every stay has ended.
    pub(super) total: Moment,
    pub(super) count: u64,
    /// A node that changes rank begins its new stay before it ends the old one.
    open: u32,
}

impl Stays {
    fn begin(&mut self, now: Moment) {
        self.count += u64::from(self.open == 0);
        self.open += 1;
        self.total.seq -= now.seq;
        self.total.nanos -= now.nanos;
    }

    fn end(&mut self, now: Moment) {
        self.open -= 1;
        self.total.seq += now.seq;
        self.total.nanos += now.nanos;
    }
}

/// One node's record over the whole run.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Tenure {
    pub(super) top: Stays,
    pub(super) first: Stays,
    pub(super) group: Stays,
    pub(super) best_rank: Option<usize>,
}

/// One reported state.
#[derive(Clone, Debug, Default)]
pub(super) struct Sample {
    /// Where it begins to hold.
    pub(super) at: Moment,
    /// Its own time. That is later if it describes a period.
    pub(super) nanos: i128,
    pub(super) nodes: u64,
    pub(super) edges: u64,
    pub(super) top: Vec<NodeId>,
    pub(super) scores: Vec<f64>,
    pub(super) group: Vec<NodeId>,
    pub(super) tracked: Vec<Option<f64>>,
}

/// Cuts a run into cells of 2^n updates and 2^m nanoseconds. A cell keeps its last state.
#[derive(Clone, Copy, Debug)]
struct Grid {
    seq_bits: u32,
    nanos_bits: u32,
}

impl Grid {
    fn separates(self, a: Moment, b: Moment) -> bool {
        (a.seq ^ b.seq) >> self.seq_bits != 0 || (a.nanos ^ b.nanos) >> self.nanos_bits != 0
    }
}

/// Takes reports one by one. A report holds until the next, and from the start of its period if
/// the run has periods.
#[derive(Clone, Debug, Default)]
pub(crate) struct History {
    /// Names the input.
    pub(super) source: String,
    pub(super) settings: Settings,
    pub(super) labels: Labels,
    pub(super) tenures: Vec<Tenure>,
    pub(super) samples: Vec<Sample>,
    pub(super) tracked: Vec<NodeId>,
    pub(super) reports: u64,
    pub(super) longest_top: usize,
    pub(super) largest_group: usize,
    pub(super) first_time: Option<Time>,
    /// The run stopped before its input ended.
    pub(crate) cut_short: bool,
    /// The last state, with all its ranks and members.
    now: Sample,
    grid: Option<Grid>,
    replaced: Vec<(usize, NodeId)>,
}

#[derive(Clone, Copy, PartialEq)]
enum List {
    Top,
    Group,
}

impl History {
    pub(crate) fn of(source: &str) -> Self {
        Self { source: source.to_owned(), ..Self::default() }
    }

    pub(crate) fn describe(&mut self, engine: &Engine) {
        if self.is_empty() || self.settings.rules != engine.live_graph().rules() {
            self.settings = Settings::of(engine);
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.reports == 0
    }

    pub(super) fn is_before(&self, report: &Report) -> bool {
        self.is_empty() || self.now.at.seq < report.seq().into()
    }

    pub(super) fn is_thinned(&self) -> bool {
        self.grid.is_some()
    }

    /// Where a report begins to hold, and its own time, both since the first time seen.
    fn place(&mut self, report: &Report) -> [i128; 2] {
        let Some(time) = report.time() else { return [0; 2] };
        let periods = self.settings.boundaries().filter(|_| !self.is_empty());
        let last_shown = time.plus(-i128::from(report.ends_a_period()));
        let start = periods.map_or(time, |boundaries| boundaries.last_until(last_shown));
        let first = self.first_time.get_or_insert(start).as_nanos();
        [start, time].map(|time| (time.as_nanos() - first).max(self.now.at.nanos))
    }

    pub(crate) fn record(&mut self, report: &Report) {
        let [start, nanos] = self.place(report);
        let at = Moment { seq: report.seq().into(), nanos: start };
        if self.reports == 0 {
            let tracked = report.tracked().iter().take(CHARTED);
            self.tracked = tracked.map(|tracked| self.id_of(tracked.node())).collect();
        } else if self.grid.is_none_or(|grid| grid.separates(self.now.at, at)) {
            self.keep_sample();
        }
        self.reports += 1;

        let now = &mut self.now;
        (now.at, now.nanos, now.nodes, now.edges) = (at, nanos, report.nodes(), report.edges());
        now.scores.clear();
        now.scores.extend(report.top().iter().take(CHARTED).map(|ranked| ranked.score()));
        now.tracked.clear();
        now.tracked.extend(report.tracked().iter().take(CHARTED).map(|tracked| tracked.score()));
        self.seat(List::Top, report.top().iter().map(|ranked| ranked.node()));
        self.longest_top = self.longest_top.max(report.top().len());
        if let Some(group) = report.group() {
            self.seat(List::Group, group.nodes().iter().map(String::as_str));
            self.largest_group = self.largest_group.max(group.nodes().len());
        }
    }

    /// Keeps the last state and ends every stay. Nothing may be recorded afterwards.
    pub(super) fn close(&mut self) {
        self.keep_sample();
        if self.now.nanos > self.now.at.nanos {
            self.now.at.nanos = self.now.nanos;
            self.keep_sample();
        }
        self.seat(List::Top, [].into_iter());
        self.seat(List::Group, [].into_iter());
    }

    /// Leaves at most `most` samples, spread evenly over both updates and time.
    pub(super) fn thin(&mut self, most: usize) {
        let (first, last) = (self.samples[0].at, self.now.at);
        let cells = (most as i128 / 2 - 2).max(1);
        let bits = |span: i128| (span / cells).checked_ilog2().map_or(0, |log| log + 1);
        let grid = Grid { seq_bits: bits(last.seq - first.seq), nanos_bits: bits(last.nanos) };
        let mut later = self.samples.split_off(1).into_iter().peekable();
        while let Some(sample) = later.next() {
            if later.peek().is_none_or(|next| grid.separates(sample.at, next.at)) {
                self.samples.push(sample);
            }
        }
        self.grid = Some(grid);
    }

    fn keep_sample(&mut self) {
        let charted = |nodes: &[NodeId]| nodes[..nodes.len().min(CHARTED)].to_vec();
        let now = &self.now;
        self.samples.push(Sample {
            top: charted(&now.top),
            group: charted(&now.group),
            scores: now.scores.clone(),
            tracked: now.tracked.clone(),
            ..*now
        });
        if self.samples.len() > 2 * SAMPLES {
            self.thin(SAMPLES);
        }
    }

    /// Puts `nodes` in a list's places. Only a place that changes hands costs a lookup.
    fn seat<'a>(&mut self, list: List, nodes: impl ExactSizeIterator<Item = &'a str>) {
        let (at, count) = (self.now.at, nodes.len());
        let mut seats = std::mem::take(self.seats(list));
        for (place, node) in nodes.enumerate() {
            if seats.get(place).is_some_and(|&id| self.labels.name(id) == node) {
                continue;
            }
            let id = self.id_of(node);
            self.tenures[id as usize].arrive(list, place, at);
            match seats.get_mut(place) {
                Some(seat) => self.replaced.push((place, std::mem::replace(seat, id))),
                None => seats.push(id),
            }
        }
        if seats.len() > count {
            self.replaced.extend((count..).zip(seats.drain(count..)));
        }
        while let Some((place, id)) = self.replaced.pop() {
            self.tenures[id as usize].depart(list, place, at);
        }
        *self.seats(list) = seats;
    }

    fn seats(&mut self, list: List) -> &mut Vec<NodeId> {
        match list {
            List::Top => &mut self.now.top,
            List::Group => &mut self.now.group,
        }
    }

    fn id_of(&mut self, node: &str) -> NodeId {
        let id = self.labels.intern(node);
        if id as usize == self.tenures.len() {
            self.tenures.push(Tenure::default());
        }
        id
    }
}

impl Tenure {
    fn arrive(&mut self, list: List, place: usize, now: Moment) {
        if list == List::Group {
            return self.group.begin(now);
        }
        self.top.begin(now);
        self.best_rank = Some(self.best_rank.unwrap_or(usize::MAX).min(place + 1));
        if place == 0 {
            self.first.begin(now);
        }
    }

    fn depart(&mut self, list: List, place: usize, now: Moment) {
        if list == List::Group {
            return self.group.end(now);
        }
        self.top.end(now);
        if place == 0 {
            self.first.end(now);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::report::Group;
    use crate::output::samples;

    const NODES: [&str; 6] = ["a", "b", "c", "d", "e", "f"];

    fn random_run(count: usize) -> Vec<Report> {
        let mut rng = fastrand::Rng::with_seed(5);
        let (mut seq, mut seconds) = (0, 100);
        let mut next = || {
            (seq, seconds) = (seq + rng.u64(..4), seconds + rng.i64(0..50));
            let mut nodes = NODES;
            rng.shuffle(&mut nodes);
            let top: Vec<_> = nodes[..rng.usize(..5)].iter().map(|&node| (node, 1.0)).collect();
            let members = nodes[rng.usize(3..=6)..].iter().map(|&node| node.into()).collect();
            Report {
                time: Some(Time::from_seconds(seconds)),
                group: Some(Group { nodes: members, ..Group::default() }),
                ..samples::ranking(seq, &top)
            }
        };
        (0..count).map(|_| next()).collect()
    }

    fn closed(reports: &[Report]) -> History {
        let mut history = History::default();
        reports.iter().for_each(|report| history.record(report));
        history.close();
        history
    }

    #[test]
    fn totals_match_a_plain_count_over_every_report_despite_thinning() {
        let reports = random_run(5 * SAMPLES);
        let history = closed(&reports);
        assert!(history.samples.len() <= 2 * SAMPLES);
        let plain = |holds: &dyn Fn(&Report) -> bool| {
            let (mut total, mut count) = (Moment::default(), u64::from(holds(&reports[0])));
            for pair in reports.windows(2) {
                if holds(&pair[0]) {
                    total.seq += i128::from(pair[1].seq() - pair[0].seq());
                    total.nanos +=
                        pair[1].time().unwrap().as_nanos() - pair[0].time().unwrap().as_nanos();
                } else {
                    count += u64::from(holds(&pair[1]));
                }
            }
            (total, count)
        };
        for node in NODES {
            let rank = |report: &Report| report.top().iter().position(|r| r.node() == node);
            let member = |report: &Report| report.group().unwrap().nodes().contains(&node.into());
            let tenure = history.tenures[history.labels.find(node).unwrap() as usize];
            assert_eq!((tenure.top.total, tenure.top.count), plain(&|r| rank(r).is_some()));
            assert_eq!((tenure.first.total, tenure.first.count), plain(&|r| rank(r) == Some(0)));
            assert_eq!((tenure.group.total, tenure.group.count), plain(&member));
        }
    }

    #[test]
    fn thinning_keeps_both_ends_and_leaves_no_wide_gap() {
        let reports = random_run(20 * SAMPLES);
        let seqs: Vec<_> = closed(&reports).samples.iter().map(|s| s.at.seq as u64).collect();
        let last = reports.last().unwrap().seq();
        assert_eq!((seqs[0], seqs[seqs.len() - 1]), (reports[0].seq(), last));
        assert!(seqs.windows(2).all(|pair| pair[1] - pair[0] < last / 100));
    }

    #[test]
    fn a_short_run_is_not_thinned() {
        assert_eq!(closed(&random_run(2 * SAMPLES)).samples.len(), 2 * SAMPLES);
    }
}
