use std::io::Read;
use std::net::TcpListener;

use super::eventually;
use super::server::Server;
use crate::support::run;

impl Server {
    fn scrape(&self) -> String {
        let mut response = String::new();
        let mut client = self.connect("GET /metrics HTTP/1.1\r\nHost: any.example\r\n\r\n");
        client.read_to_string(&mut response).unwrap();
        assert!(response.starts_with("HTTP/1.1 200 OK\r\n"), "{response}");
        response
    }

    /// Scrapes until each of the series has its value.
    #[track_caller]
    fn expect(&self, series: &[(&str, f64)]) -> String {
        let all_hold = |text: &str| series.iter().all(|&(name, is)| value(text, name) == Some(is));
        eventually(|| self.scrape(), all_hold)
    }
}

fn value(scrape: &str, series: &str) -> Option<f64> {
    let start = format!("nearmost_{series} ");
    scrape.lines().find_map(|line| line.strip_prefix(&start)?.parse().ok())
}

fn positive(series: &'static str) -> impl Fn(&str) -> bool {
    move |scrape| value(scrape, series).is_some_and(|value| value > 0.0)
}

#[test]
fn a_scrape_follows_a_running_stream() {
    let mut stream = Server::start("--metrics", &["-k", "1", "--skip-bad-lines"]);
    stream.expect(&[("updates_total", 0.0), ("nodes", 0.0)]);
    stream.send("+ a b\n+ b c\n+ a b\n+\n");
    stream.expect(&[
        ("updates_total", 3.0),
        ("ignored_updates_total", 1.0),
        ("bad_lines_total", 1.0),
        ("queue_depth", 0.0),
        ("nodes", 3.0),
        ("edges", 2.0),
        ("top_score{node=\"b\"}", 2.0),
    ]);
    eventually(|| stream.scrape(), positive("latency_seconds_count"));
    eventually(|| stream.scrape(), positive("searches_total"));

    // The order stays, so nothing is printed, but the score moves.
    stream.send("+ b d\n");
    stream.expect(&[("edges", 3.0), ("top_score{node=\"b\"}", 3.0)]);
    stream.send("- b\n+ c d\n");
    let scrape = stream.expect(&[("top_score{node=\"c\"}", 1.0), ("top_rank{node=\"c\"}", 1.0)]);
    assert!(!scrape.contains("node=\"b\""), "{scrape}");
}

#[test]
fn scores_are_current_even_if_only_the_last_state_is_printed() {
    let mut stream = Server::start("--metrics", &["--emit", "final"]);
    stream.send("+ a b\n+ b c\n");
    stream.expect(&[("top_score{node=\"b\"}", 2.0)]);
}

#[test]
fn between_looks_the_graph_is_current_and_the_scores_are_those_of_the_last() {
    let mut stream = Server::start("--metrics", &["--every", "2"]);
    stream.send("+ a b\n+ b c\n+ b d\n");
    stream.expect(&[("seq", 3.0), ("edges", 3.0), ("top_score{node=\"b\"}", 2.0)]);
}

#[test]
fn a_checkpoint_has_an_age() {
    let folder = tempfile::tempdir().unwrap();
    let state = folder.path().join("state");
    let mut stream = Server::start(
        "--metrics",
        &["--state", state.to_str().unwrap(), "--checkpoint-every", "1"],
    );
    stream.send("+ a b\n");
    eventually(|| stream.scrape(), positive("checkpoint_age_seconds"));
}

#[test]
fn stalled_clients_hold_up_neither_reports_nor_other_scrapes() {
    let mut stream = Server::start("--metrics", &[]);
    let _stalled: Vec<_> = (0..200).map(|_| stream.connect("GET /metr")).collect();
    stream.send("+ a b\n");
    stream.report_of(1);
    stream.expect(&[("updates_total", 1.0)]);
}

#[test]
fn an_address_that_cannot_be_served_is_an_error_at_the_start() {
    let taken = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = taken.local_addr().unwrap().to_string();
    let done = run(&["stream", "--metrics", &address], "");
    assert_eq!((done.status, done.stdout.as_str()), (Some(1), ""));
    assert!(done.stderr.contains(&format!("--metrics on {address}")), "{done:?}");
    run(&["stream", "--metrics", ":9184"], "").assert_refused(&["0.0.0.0:9184"]);
}

#[test]
fn the_metrics_have_two_dialects_and_no_other_route() {
    let stream = Server::start("--metrics", &[]);
    let (status, text) = stream.ask("GET /?a=b", "Accept: application/openmetrics-text\r\n");
    assert!(status == 200 && text.contains("# TYPE nearmost_updates counter"), "{text}");
    assert!(stream.scrape().contains("# TYPE nearmost_updates_total counter"));
    assert_eq!(stream.ask("HEAD /metrics", ""), (200, String::new()));
    assert_eq!(["GET /top", "POST /metrics"].map(|request| stream.ask(request, "").0), [404, 405]);
}
