use std::time::Duration;

use ratatui::Terminal;
use ratatui::backend::TestBackend;

use super::{Dashboard, Reading};
use crate::model::report::Report;
use crate::output::samples;
use crate::views::live::Counters;

fn reading(reports: &[Report], seconds: u64) -> Reading {
    let mut reading = Reading { elapsed: Duration::from_secs(seconds), ..Reading::default() };
    reports.iter().for_each(|report| reading.trend.record(report));
    let last = reports.last().cloned().unwrap_or_default();
    reading.live.counters = Counters { updates: last.seq(), ..Counters::default() };
    reading.live.report = last.into();
    reading
}

/// One node rises, one falls, one enters and one stays.
fn busy() -> Dashboard {
    let long = "a label far too long for any column of the dashboard";
    let last = [("東京", 14.0), ("\x1b[2J", 9.0), (long, 7.5), ("c", 2.25)];
    let reports = [
        samples::ranking(1, &[("東京", 10.0), (long, 9.0), ("\x1b[2J", 3.0), ("a", 1.0)]),
        samples::ranking(2, &[("東京", 12.0), (long, 8.0), ("\x1b[2J", 4.0), ("a", 1.0)]),
        Report { seq: 2500, top: samples::ranking(0, &last).top, ..samples::full() },
    ];
    let mut now = reading(&reports, 2);
    now.live.latency = Some(Duration::from_micros(250));
    now.live.counters.ignored = 7;
    now.checkpoint_age = Some(Duration::from_secs(12));
    now.notes = vec!["note: column 3 was ignored".into()];
    let mut dashboard = Dashboard::new("calls.log");
    dashboard.update(reading(&[], 0));
    dashboard.update(now);
    dashboard
}

fn screen(dashboard: &mut Dashboard, width: u16, height: u16) -> String {
    let mut terminal = Terminal::new(TestBackend::new(width, height)).unwrap();
    terminal.draw(|frame| dashboard.draw(frame)).unwrap();
    terminal.backend().to_string()
}

#[test]
fn a_wide_screen_has_the_panels_side_by_side() {
    insta::assert_snapshot!(screen(&mut busy(), 90, 22));
}

#[test]
fn a_narrow_screen_stacks_them() {
    insta::assert_snapshot!(screen(&mut busy(), 44, 30));
}

#[test]
fn before_any_update_the_panels_are_empty() {
    insta::assert_snapshot!(screen(&mut Dashboard::new("stdin"), 80, 8));
}

#[test]
fn any_report_fits_any_size_without_control_characters() {
    let mut rng = fastrand::Rng::with_seed(4);
    for _ in 0..200 {
        let reports: Vec<_> = (0..3).map(|_| samples::random(&mut rng)).collect();
        let mut dashboard = Dashboard::new("\x1b]0;title\x07");
        dashboard.update(reading(&reports, 1));
        let drawn = screen(&mut dashboard, rng.u16(1..100), rng.u16(..30));
        assert!(!drawn.contains(|c: char| c.is_control() && c != '\n'));
    }
}

#[test]
fn a_pause_holds_the_picture_until_it_is_lifted() {
    let mut dashboard = busy();
    let later = || reading(&[samples::ranking(9000, &[("later", 1.0)])], 3);
    assert!(dashboard.press(b" ").is_continue());
    let held = screen(&mut dashboard, 90, 22);
    assert!(held.contains("PAUSED"));
    dashboard.update(later());
    assert_eq!(screen(&mut dashboard, 90, 22), held);
    assert!(dashboard.press(b"p").is_continue());
    dashboard.update(later());
    assert!(screen(&mut dashboard, 90, 22).contains("later"));
}

#[test]
fn scrolling_stops_at_the_last_rank() {
    let labels: Vec<_> = (1..=300).map(|rank| format!("n{rank}.")).collect();
    let top: Vec<_> = labels.iter().map(|label| (label.as_str(), 1.0)).collect();
    let mut dashboard = Dashboard::new("stdin");
    dashboard.update(reading(&[samples::ranking(1, &top)], 1));
    assert!(dashboard.press(b"\x1b[Bj\x1b[A").is_continue());
    let drawn = screen(&mut dashboard, 80, 12);
    assert!(!drawn.contains("n1.") && drawn.contains("n2."));
    assert!(dashboard.press(&b"\x1b[6~".repeat(40)).is_continue());
    let drawn = screen(&mut dashboard, 80, 12);
    assert!(drawn.contains("n295.") && drawn.contains("n300."));
}

#[test]
fn q_quits_but_not_as_part_of_a_function_key() {
    assert!(busy().press(b"\x1bOQ\x1b[").is_continue());
    assert!(busy().press(b"jq").is_break());
}

#[test]
fn after_the_end_the_rate_is_that_of_the_whole_run() {
    let mut dashboard = Dashboard::new("stdin");
    for seconds in [10, 60] {
        let ended = reading(&[samples::ranking(500, &[])], seconds);
        dashboard.update(Reading { finished: true, ..ended });
        assert_eq!(dashboard.rate, 50.0);
    }
}
