//! Turns answers, which speak in ids, into reports, which speak in labels.

use std::sync::Arc;

use crate::model::answer::{Answer, Goal};
use crate::model::labels::{Labels, NodeId, label_order};
use crate::model::report::{Group, Ranked, Report, Tracked, Turnover};
use crate::model::settings::Emit;

/// Whether each tracked node is in the graph; `None` if all are.
pub(super) type Presence = Option<Arc<[bool]>>;

/// An answer with what is needed to name its nodes.
#[derive(Clone, Copy)]
pub(crate) struct Named<'a> {
    pub(crate) answer: &'a Answer,
    pub(crate) labels: &'a Labels,
    pub(crate) goal: &'a Goal,
    /// Whether each tracked node is in the graph; `None` if all are.
    pub(crate) presence: Option<&'a [bool]>,
}

impl Named<'_> {
    /// Whether the ordered nodes or a tracked score differ from a report's.
    ///
    /// Labels are compared, since an id may have passed to another node since that report.
    pub(super) fn differs_from(&self, report: &Report) -> bool {
        let name = |&id: &NodeId| self.labels.name(id);
        let members = report.group.iter().flat_map(|group| &group.nodes);
        !self.answer.top.iter().map(|(id, _)| name(id)).eq(report.top.iter().map(Ranked::node))
            || !self.answer.group.nodes.iter().map(name).eq(members)
            || !self.tracked_scores().eq(report.tracked.iter().map(Tracked::score))
    }

    /// Whether a change since a report is one that `emit` asks for.
    pub(super) fn is_news(&self, emit: Emit, before: &Report) -> bool {
        fn sorted<'a>(labels: impl Iterator<Item = &'a str>) -> Vec<&'a str> {
            let mut labels: Vec<_> = labels.collect();
            labels.sort_unstable();
            labels
        }
        let name = |&id: &NodeId| self.labels.name(id);
        let mut top = self.answer.top.iter().map(|(id, _)| name(id));
        let members = before.group.iter().flat_map(|group| &group.nodes).map(String::as_str);
        match emit {
            Emit::Leader => top.next() != before.top.first().map(Ranked::node),
            Emit::Members => {
                sorted(top) != sorted(before.top.iter().map(Ranked::node))
                    || sorted(self.answer.group.nodes.iter().map(name)) != sorted(members)
            }
            Emit::Changes | Emit::All | Emit::Final => true,
        }
    }

    /// Who entered and left since a report's ranking.
    pub(super) fn turnover(&self, before: &[Ranked]) -> Turnover {
        let (mut new, mut old) = (Vec::new(), Vec::new());
        for place in 0..before.len().max(self.answer.top.len()) {
            let now = self.answer.top.get(place).map(|&(id, _)| self.labels.name(id));
            let then = before.get(place).map(Ranked::node);
            if now != then {
                new.extend(now);
                old.extend(then);
            }
        }
        new.sort_unstable();
        old.sort_unstable();
        let only_in = |these: &[&str], those: &[&str]| {
            let rest = these.iter().filter(|label| those.binary_search(label).is_err());
            let mut labels: Vec<String> = rest.map(|&label| label.to_owned()).collect();
            labels.sort_unstable_by(|a, b| label_order(a, b));
            labels
        };
        Turnover { entered: only_in(&new, &old), left: only_in(&old, &new) }
    }

    /// Writes the ranking, group and tracked scores, reusing the report's memory.
    pub(crate) fn fill(&self, report: &mut Report) {
        let Answer { top, group, .. } = self.answer;
        let rename = |label: &mut String, id: NodeId| {
            label.clear();
            label.push_str(self.labels.name(id));
        };

        report.top.resize_with(top.len(), || Ranked { node: String::new(), score: 0.0 });
        for (ranked, &(id, score)) in report.top.iter_mut().zip(top) {
            rename(&mut ranked.node, id);
            ranked.score = score;
        }

        if self.goal.group > 0 || !self.goal.keep.is_empty() {
            let shown = report.group.get_or_insert_with(Group::default);
            shown.nodes.resize_with(group.nodes.len(), String::new);
            shown.nodes.iter_mut().zip(&group.nodes).for_each(|(label, &id)| rename(label, id));
            shown.gains.clone_from(&group.gains);
            shown.score = group.score;
        }

        let ids = &self.goal.tracked;
        report.tracked.resize_with(ids.len(), || Tracked { node: String::new(), score: None });
        for ((tracked, &id), score) in report.tracked.iter_mut().zip(ids).zip(self.tracked_scores())
        {
            rename(&mut tracked.node, id);
            tracked.score = score;
        }
    }

    fn tracked_scores(&self) -> impl Iterator<Item = Option<f64>> {
        let is_present = |at: usize| self.presence.is_none_or(|presence| presence[at]);
        self.answer.tracked.iter().enumerate().map(move |(at, &s)| is_present(at).then_some(s))
    }
}
