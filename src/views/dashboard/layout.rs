//! Shares the screen out among the panels, and draws the lines above and below them.

use ratatui::Frame;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};
use ratatui::style::Stylize;
use ratatui::text::{Line, Span, Text};

use super::{Dashboard, panels};
use crate::output::text::{date_or_seconds, grouped, printable, rough_duration};

/// Below this width the side panels go under the ranking.
const SIDE_BY_SIDE: u16 = 76;
const FIGURE_GAP: &str = "   ";

impl Dashboard {
    pub(crate) fn draw(&mut self, frame: &mut Frame) {
        let figures = self.figures(frame.area().width.into());
        let notes: Text = self.shown.notes.iter().map(|n| printable(n).into_owned()).collect();
        // On a tiny screen the ranking matters most.
        let spare = frame.area().height / 4;
        let lines = |text: &Text| Length((text.height() as u16).min(spare));
        let rows = [Length(1), lines(&figures), Fill(1), lines(&notes), Length(spare.min(1))];
        let [title, top, body, bottom, keys] = Layout::vertical(rows).areas(frame.area());
        frame.render_widget(self.title(), title);
        frame.render_widget(figures, top);
        self.draw_panels(frame, body);
        frame.render_widget(notes.yellow(), bottom);
        let pause = if self.paused { "resume" } else { "pause" };
        frame.render_widget(format!("q quit   space {pause}   ↑↓ scroll").dim(), keys);
    }

    fn draw_panels(&mut self, frame: &mut Frame, area: Rect) {
        let report = &self.shown.live.report;
        let rows_needed = |rows: usize| rows.min(1000) as u16 + panels::FRAME_ROWS;
        let [main, side] = if area.width >= SIDE_BY_SIDE {
            Layout::horizontal([Fill(2), Fill(1)]).areas(area)
        } else {
            let rows = rows_needed(report.top().len());
            let room = if area.height < rows + 4 { area.height } else { rows };
            Layout::vertical([Length(room), Fill(1)]).areas(area)
        };
        let visible = main.height.saturating_sub(panels::FRAME_ROWS).into();
        self.scroll = self.scroll.min(report.top().len().saturating_sub(visible));
        panels::ranking(frame, main, report, &self.shown.trend, self.scroll);

        let share = |rows: Option<usize>| Length(rows.map_or(0, rows_needed).min(side.height / 2));
        let members = report.group().map(|group| group.nodes().len());
        let watched = Some(report.tracked().len()).filter(|&count| count > 0);
        let [group, tracked, events] =
            Layout::vertical([share(members), share(watched), Fill(1)]).areas(side);
        if let Some(members) = report.group() {
            panels::group(frame, group, members);
        }
        panels::tracked(frame, tracked, report.tracked());
        panels::events(frame, events, &self.shown.trend);
    }

    fn title(&self) -> Line<'_> {
        let status = match (self.paused, self.shown.finished) {
            (true, _) => " PAUSED ".black().on_yellow(),
            (false, true) => " FINISHED ".black().on_cyan(),
            (false, false) => " LIVE ".black().on_green(),
        };
        Line::from_iter(["nearmost ".bold(), status, " ".into(), printable(&self.source).into()])
    }

    /// The run's figures, broken into lines only between one figure and the next.
    fn figures(&self, width: usize) -> Text<'static> {
        let live = &self.shown.live;
        let (report, counters) = (&live.report, live.counters);
        let if_any = |count| (count > 0).then(|| grouped(count));
        let checkpoint = self.shown.checkpoint_age.map(|age| match age.as_secs() {
            seconds @ ..60 => format!("{seconds} s ago"),
            _ => format!("{} ago", rough_duration(age.as_secs_f64())),
        });
        let figures = [
            ("seq", Some(grouped(report.seq()))),
            ("nodes", Some(grouped(report.nodes()))),
            ("edges", Some(grouped(report.edges()))),
            ("time", report.time().map(|time| date_or_seconds(time, Default::default()))),
            ("rate", Some(format!("{}/s", grouped(self.rate.round() as u64)))),
            ("latency", live.latency.map(|latency| rough_duration(latency.as_secs_f64()))),
            ("checkpoint", checkpoint.or_else(|| Some("none".to_owned()))),
            ("changed nothing", if_any(counters.ignored)),
            ("bad lines", if_any(counters.bad_lines)),
        ];
        let mut lines: Vec<Line> = Vec::new();
        for (name, value) in figures {
            let Some(value) = value else { continue };
            let spans = [format!("{name} ").dim(), value.bold()];
            let needed = FIGURE_GAP.len() + spans.iter().map(Span::width).sum::<usize>();
            match lines.last_mut().filter(|line| line.width() + needed <= width) {
                Some(line) => line.spans.extend([FIGURE_GAP.into()].into_iter().chain(spans)),
                None => lines.push(Line::from_iter(spans)),
            }
        }
        lines.into()
    }
}
