//! Turns settings, which speak in labels and decimals, into a goal for the solver.

use hashbrown::HashSet;

use super::Reporting;
use crate::model::answer::{Demands, Goal};
use crate::model::counted::Counted;
use crate::model::decimal::Decimal;
use crate::model::diagnostic::{Kind, Message, message, setting, warn};
use crate::model::error::Result;
use crate::model::graph::{Length, similar_labels};
use crate::model::labels::NodeId;

const MOST_DEMAND_DECIMALS: u16 = 30;

impl Reporting {
    /// `decimals` are those of the lengths, if there are any. Labels without an id are left out.
    pub(crate) fn goal(
        &self,
        decimals: Option<u8>,
        mut id: impl FnMut(&str) -> Option<NodeId>,
    ) -> Result<Goal> {
        let Self { top, group, measure, objective, direction, normalize, .. } = *self;
        let tracked = self.tracked.iter().filter_map(|label| id(label)).collect();
        let goal = Goal {
            top,
            group,
            measure,
            objective,
            direction,
            normalize,
            tracked,
            ..Goal::default()
        };
        self.counted.narrow(goal, decimals, id)
    }

    /// Warns of tracked and listed nodes that `has` denies. `nodes` are offered in their place.
    pub(crate) fn warn_of_absent<'a, Nodes: Iterator<Item = &'a str>>(
        &self,
        has: impl Fn(&str) -> bool,
        nodes: impl Fn() -> Nodes,
        strict: bool,
    ) -> Result<()> {
        if let Some(label) = self.tracked.iter().find(|label| !has(label)) {
            let hint = match label.contains(',') {
                true => message!("give one ", setting("track"), " for each node"),
                false => similar_labels(label, nodes()).into(),
            };
            let problem =
                message!(setting("track"), " names {label:?}, which never appeared; ", hint);
            warn(Kind::UnknownNode, strict, problem)?;
        }
        self.counted.warn_of_absent(has, nodes, strict)
    }
}

impl Counted {
    /// Puts the cutoff and the lists into a goal.
    pub(crate) fn narrow(
        &self,
        goal: Goal,
        decimals: Option<u8>,
        mut id: impl FnMut(&str) -> Option<NodeId>,
    ) -> Result<Goal> {
        let refuse =
            |name, problem: Message| Err(Kind::BadSetting.error(message!(setting(name), problem)));
        if self.candidates.as_ref().is_some_and(|nodes| nodes.is_empty()) {
            return refuse("candidates", " names no node".into());
        }
        let candidates = self.candidates.as_ref().map(|labels| {
            let mut seen = HashSet::new();
            labels.iter().filter_map(|label| id(label)).filter(|&id| seen.insert(id)).collect()
        });
        let demands = match self.targets.as_ref().map(|targets| demands(targets, id)) {
            Some(Err(problem)) => return refuse("targets", problem),
            demands => demands.and_then(Result::ok),
        };
        let in_units = |cutoff: Decimal| cutoff.whole_units(decimals.unwrap_or(0));
        let cutoff =
            self.cutoff.map(|cutoff| in_units(cutoff).unwrap_or(Length::MAX).min(Length::MAX / 4));
        Ok(Goal { cutoff, candidates, demands, ..goal })
    }

    /// Warns, once for each list, of the nodes that `has` denies.
    pub(crate) fn warn_of_absent<'a, Nodes: Iterator<Item = &'a str>>(
        &self,
        has: impl Fn(&str) -> bool,
        nodes: impl Fn() -> Nodes,
        strict: bool,
    ) -> Result<()> {
        let candidates = self.candidates.iter().flat_map(|all| all.iter());
        warn_of_absent("candidates", candidates, &has, &nodes, strict)?;
        let targets = self.targets.iter().flat_map(|all| all.iter().map(|(label, _)| label));
        warn_of_absent("targets", targets, has, nodes, strict)
    }
}

/// Warns once if `has` denies any of the nodes that a setting lists.
pub(crate) fn warn_of_absent<'a, 'b, Nodes: Iterator<Item = &'a str>>(
    name: &'static str,
    listed: impl Iterator<Item = &'b String> + Clone,
    has: impl Fn(&str) -> bool,
    nodes: impl Fn() -> Nodes,
    strict: bool,
) -> Result<()> {
    let mut absent = listed.clone().filter(|label| !has(label));
    let Some(first) = absent.next() else { return Ok(()) };
    let (count, all, hint) = (absent.count() + 1, listed.count(), similar_labels(first, nodes()));
    let problem = message!(
        "the graph lacks {count} of the {all} nodes of ",
        setting(name),
        ", first {first:?}; {hint}"
    );
    warn(Kind::UnknownNode, strict, problem)
}

/// The demands as whole numbers of one unit, or what is wrong with them.
fn demands(
    targets: &[(String, Decimal)],
    mut id: impl FnMut(&str) -> Option<NodeId>,
) -> Result<Demands, Message> {
    let finest =
        targets.iter().map(|(_, demand)| demand.exponent()).min().ok_or(" names no node")?;
    let decimals = finest.min(0).unsigned_abs();
    let (mut of, mut total, mut seen) = (Vec::new(), 0u128, HashSet::new());
    for (label, demand) in targets {
        if demand.is_zero() {
            return Err(message!(" gives {label:?} a demand of 0; leave that node out"));
        } else if !seen.insert(label) {
            return Err(message!(" names {label:?} twice; name it once, with its whole demand"));
        }
        let units = demand.in_units_of(finest.min(0)).filter(|_| decimals <= MOST_DEMAND_DECIMALS);
        let units = units.filter(|&units| units <= Demands::MOST - total);
        let units = units.ok_or(" has demands whose total needs over 36 digits; round them")?;
        total += units;
        of.extend(id(label).map(|id| (id, units)));
    }
    Ok(Demands { decimals: decimals as u8, of })
}
