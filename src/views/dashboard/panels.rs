//! The framed tables of the dashboard. Colour only repeats what a mark already says.

use ratatui::Frame;
use ratatui::layout::Constraint::{self, Fill, Length};
use ratatui::layout::Rect;
use ratatui::style::{Style, Stylize};
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, Padding, Row, Table};
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::trend::{Move, Trend};
use crate::model::report::{Group, Report, Tracked};
use crate::output::text::{grouped, printable};

/// The rows that a panel's border and header take.
pub(super) const FRAME_ROWS: u16 = 3;
/// The columns that its border and padding take.
const FRAME_COLUMNS: u16 = 4;

const LEVELS: [char; 7] = ['▁', '▂', '▃', '▄', '▅', '▆', '▇'];

pub(super) fn ranking(frame: &mut Frame, area: Rect, report: &Report, trend: &Trend, skip: usize) {
    let top = report.top();
    let visible = &top[skip..top.len().min(skip + usize::from(area.height))];
    let rounded = rounding(top.first().map(|best| best.score()));
    let rank_width = top.len().to_string().len() as u16;
    let score_width = widest(visible.iter().map(|ranked| rounded(ranked.score()))).max(5);
    let free = area.width.saturating_sub(FRAME_COLUMNS + rank_width + 4 + score_width + 4);
    let longest = widest(visible.iter().map(|ranked| printable(ranked.node())));
    let label_width = longest.max(4).min(free.min(12).max(free / 2));
    let spark_width = free - label_width;
    let rows = visible.iter().zip(skip + 1..).map(|(ranked, rank)| {
        Row::new([
            Line::from(rank.to_string()).right_aligned(),
            mark(trend.last_move(ranked.node())).into(),
            fitted(ranked.node(), label_width),
            right(rounded(ranked.score())),
            sparkline(&trend.scores(ranked.node()), spark_width.into()).cyan().into(),
        ])
    });
    let widths = [rank_width, 4, label_width, score_width, spark_width].map(Length);
    let header = ["".into(), "".into(), "node".into(), right("score"), "trend".into()];
    panel(frame, area, format!("Top {}", top.len()), header, widths, rows);
}

pub(super) fn group(frame: &mut Frame, area: Rect, group: &Group) {
    let rounded = rounding(group.gains().first().copied());
    let members = group.nodes().iter().zip(group.gains());
    let members = members.map(|(node, &gain)| (node.as_str(), rounded(gain)));
    by_node(frame, area, format!("Group: {}", rounded(group.score())), "gain", members);
}

pub(super) fn tracked(frame: &mut Frame, area: Rect, tracked: &[Tracked]) {
    let rounded = rounding(tracked.iter().filter_map(Tracked::score));
    let scores =
        tracked.iter().map(|node| (node.node(), node.score().map_or("absent".into(), rounded)));
    by_node(frame, area, "Tracked".into(), "score", scores);
}

pub(super) fn events(frame: &mut Frame, area: Rect, trend: &Trend) {
    let seq_width = widest(trend.events().map(|event| grouped(event.seq))).max(3);
    let label_width = area.width.saturating_sub(FRAME_COLUMNS + 3 + seq_width + 2);
    let rows = trend.events().map(|event| {
        let way = if event.entered { "in".green() } else { "out".red() };
        Row::new([way.into(), fitted(&event.node, label_width), right(grouped(event.seq))])
    });
    let header = ["".into(), "node".into(), right("seq")];
    let widths = [Length(3), Fill(1), Length(seq_width)];
    panel(frame, area, "Entries and exits".into(), header, widths, rows);
}

fn by_node<'a>(
    frame: &mut Frame,
    area: Rect,
    title: String,
    quantity: &str,
    values: impl Iterator<Item = (&'a str, String)>,
) {
    let values: Vec<_> = values.take(area.height.into()).collect();
    let value_width = widest(values.iter().map(|(_, value)| value)).max(5);
    let label_width = area.width.saturating_sub(FRAME_COLUMNS + value_width + 1);
    let rows =
        values.into_iter().map(|(node, value)| Row::new([fitted(node, label_width), right(value)]));
    let header = ["node".into(), right(quantity)];
    panel(frame, area, title, header, [Fill(1), Length(value_width)], rows);
}

fn panel<'a, const COLUMNS: usize>(
    frame: &mut Frame,
    area: Rect,
    title: String,
    header: [Line<'a>; COLUMNS],
    widths: [Constraint; COLUMNS],
    rows: impl Iterator<Item = Row<'a>>,
) {
    if area.height < FRAME_ROWS {
        return;
    }
    let block = Block::bordered()
        .border_style(Style::new().dim())
        .padding(Padding::horizontal(1))
        .title(format!(" {title} ").bold().not_dim());
    frame.render_widget(Table::new(rows, widths).header(Row::new(header).dim()).block(block), area);
}

fn mark(last_move: Move) -> Span<'static> {
    match last_move {
        Move::Steady => "".into(),
        Move::Entered => "new".green().bold(),
        Move::Rose(places) => format!("▲{places}").green(),
        Move::Fell(places) => format!("▼{places}").red(),
    }
}

/// The last `width` scores, scaled between their least and greatest.
fn sparkline(scores: &[Option<f64>], width: usize) -> String {
    let scores = &scores[scores.len().saturating_sub(width)..];
    let known = || scores.iter().flatten().copied();
    let (least, greatest) = (known().fold(f64::MAX, f64::min), known().fold(f64::MIN, f64::max));
    let level = |score: f64| {
        let height = if greatest > least { (score - least) / (greatest - least) } else { 0.5 };
        LEVELS[(height * (LEVELS.len() - 1) as f64).round() as usize]
    };
    scores.iter().map(|score| score.map_or(' ', level)).collect()
}

/// A label made safe, and cut with an ellipsis if it is wider than its column.
fn fitted(label: &str, width: u16) -> Line<'static> {
    let label = printable(label);
    if label.width() <= width.into() {
        return label.into_owned().into();
    }
    let mut used = 1;
    let fits = |c: &char| {
        used += c.width().unwrap_or(0);
        used <= width.into()
    };
    label.chars().take_while(fits).chain(['…']).collect::<String>().into()
}

fn widest(texts: impl Iterator<Item = impl AsRef<str>>) -> u16 {
    texts.map(|text| text.as_ref().width().min(1000)).max().unwrap_or(0) as u16
}

/// Rounds a column's numbers alike. Normalised scores are at most 1 and need more decimals.
fn rounding(numbers: impl IntoIterator<Item = f64>) -> impl Fn(f64) -> String + Copy {
    let decimals = if numbers.into_iter().all(|number| number <= 1.0) { 5 } else { 2 };
    move |number| format!("{number:.decimals$}")
}

fn right<'a>(text: impl Into<Line<'a>>) -> Line<'a> {
    text.into().right_aligned()
}
