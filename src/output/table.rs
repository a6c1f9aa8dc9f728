//! A report as a table for people.

use super::Style;
use super::assignments::service_fields;
use super::columns::{Cell, Columns};
use super::text::printable;
use crate::model::labels::label_order;
use crate::model::report::Report;
use crate::model::update::Change;

pub(super) fn write_report(out: &mut Vec<u8>, report: &Report, style: Style) {
    write_line(out, &headline(report, style));
    let ranking: Vec<_> = (1..)
        .zip(report.top())
        .map(|(rank, ranked)| {
            let entered =
                report.entered().binary_search_by(|node| label_order(node, ranked.node()));
            let mark = Cell::text(if entered.is_ok() { "entered" } else { "" });
            vec![Cell::count(rank), Cell::text(ranked.node()), Cell::score(ranked.score()), mark]
        })
        .collect();
    write_section(out, &["rank", "node", "score"], &ranking);
    if !report.left().is_empty() {
        write_line(out, &format!("left: {}", report.left().join(", ")));
    }
    if let Some(group) = report.group().filter(|group| !group.nodes().is_empty()) {
        let mut members: Vec<_> = (1..)
            .zip(group.nodes().iter().zip(group.gains()))
            .map(|(round, (node, &gain))| {
                vec![Cell::count(round), Cell::text(node), Cell::score(gain)]
            })
            .collect();
        members.push(vec![Cell::text("score"), Cell::text(""), Cell::score(group.score())]);
        members.extend(report.service().into_iter().flat_map(service_fields).map(
            |(name, value)| {
                vec![Cell::text(name), Cell::text(""), value.map_or(Cell::text("-"), Cell::Number)]
            },
        ));
        write_section(out, &["group", "node", "gain"], &members);
    }
    let tracked: Vec<_> = (report.tracked().iter())
        .map(|tracked| {
            let score = tracked.score().map_or_else(|| Cell::text("absent"), Cell::score);
            vec![Cell::text(tracked.node()), score]
        })
        .collect();
    write_section(out, &["tracked", "score"], &tracked);
}

fn headline(report: &Report, style: Style) -> String {
    let mut parts = vec![format!("seq {}", report.seq())];
    parts.extend(report.time().map(|time| format!("time {}", style.time_text(time))));
    parts.push(format!("nodes {}  edges {}", report.nodes(), report.edges()));
    parts.extend(report.update().map(|update| match update.change() {
        Change::Insert(source, target) => {
            let weight = update.weight().map(|weight| format!(" {weight}")).unwrap_or_default();
            format!("after + {source} {target}{weight}")
        }
        Change::Delete(source, target) => format!("after - {source} {target}"),
        Change::AddNode(node) => format!("after + {node}"),
        Change::RemoveNode(node) => format!("after - {node}"),
        Change::Tick => "after a tick".to_owned(),
    }));
    parts.join("  ")
}

fn write_section(out: &mut Vec<u8>, header: &[&str], rows: &[Vec<Cell>]) {
    if !rows.is_empty() {
        Columns::table(out, 0, header, rows);
    }
}

pub(super) fn write_line(out: &mut Vec<u8>, line: &str) {
    out.extend_from_slice(printable(line).as_bytes());
    out.push(b'\n');
}
