use std::collections::HashMap;
use std::io::{BufRead, BufReader, Read};
use std::net::TcpStream;

use serde_json::{Value, json};

use super::browser::Browser;
use super::eventually;
use super::server::Server;
use crate::streams::tools::random_log;
use crate::support::run;

fn listen(flags: &str) -> Server {
    let mut server = Server::start("--listen", &flags.split_whitespace().collect::<Vec<_>>());
    server.reach(0);
    server
}

impl Server {
    /// Waits until `/top` shows this `seq`.
    fn reach(&mut self, seq: u64) -> Value {
        eventually(|| self.json("/healthz")["seq"].to_string(), |seen| seen == seq.to_string());
        self.json("/top")
    }

    /// A reader of `/events` that has been accepted.
    fn subscribe(&self) -> BufReader<TcpStream> {
        let mut reader = BufReader::new(self.connect("GET /events HTTP/1.0\r\n\r\n"));
        assert!((&mut reader).lines().any(|line| line.unwrap() == ":"));
        reader
    }

    /// Reads stdout on a thread, which gives all of it.
    fn drain(&mut self) -> std::thread::JoinHandle<String> {
        let reports = self.reports.take().unwrap();
        std::thread::spawn(|| std::io::read_to_string(reports).unwrap())
    }
}

#[test]
fn the_routes_show_the_present_state_whether_or_not_it_was_printed() {
    for flags in ["", "--emit final", "--emit leader", "--every 1000"] {
        let mut server = listen(&format!("-k 1 {flags}"));
        server.send("+ a b\n+ b c\n+ b \"é/ x\"\n");
        let top =
            json!({ "seq": 3, "nodes": 4, "edges": 3, "top": [{ "node": "b", "score": 3.0 }] });
        assert_eq!(server.reach(3), top, "{flags}");
        assert_eq!(
            server.json("/nodes/b"),
            json!({ "seq": 3, "node": "b", "score": 3.0, "rank": 1 })
        );
        let leaf = json!({ "seq": 3, "node": "é/ x", "score": 2.0, "rank": null });
        assert_eq!(server.json("/nodes/%C3%A9%2F%20x"), leaf);
        assert!(server.json("/healthz")["idle_seconds"].as_f64().unwrap() >= 0.0);
        assert!(server.ask("GET /metrics", "").1.contains("nearmost_edges 3"));
        assert!(server.ask("GET /", "").1.contains("<bdi>b</bdi>"));
        for (request, status) in
            [("GET /nodes/z", 404), ("GET /nodes/%FF", 400), ("GET /x", 404), ("POST /top", 405)]
        {
            let (found, body) = server.ask(request, "");
            assert!(
                found == status && body.starts_with("{\"error\":"),
                "{request}: {found} {body}"
            );
        }
    }
}

#[test]
fn a_node_has_the_score_that_tracking_it_gives_even_within_a_batch() {
    let log = random_log(3000, 25, 7);
    for flags in [
        "",
        "--window 60s --every 7s --normalize",
        "--weight-is count --directed --direction in --measure closeness",
        "--cutoff 2 --measure reach",
    ] {
        let tracked = format!("stream --track n3 --emit all -k 3 {flags}");
        let mut known: HashMap<u64, Vec<Value>> = HashMap::new();
        for line in [tracked.clone(), tracked.replace("--every 7s", "")] {
            for report in run(&line.split_whitespace().collect::<Vec<_>>(), &log).json() {
                let place =
                    report["top"].as_array().unwrap().iter().position(|it| it["node"] == "n3");
                let seen = json!([report["tracked"][0]["score"], place.map(|at| at + 1)]);
                known.entry(report["seq"].as_u64().unwrap()).or_default().push(seen);
            }
        }
        let mut server = listen(&format!("-k 3 {flags}"));
        let (_printed, mut answers) = (server.drain(), 0);
        for part in log.split_inclusive('\n').collect::<Vec<_>>().chunks(150) {
            server.send(&part.concat());
            for answer in (0..10).map(|_| server.json("/nodes/n3")) {
                let Some(seq) = answer["seq"].as_u64() else { continue };
                assert!(
                    known[&seq].contains(&json!([answer["score"], answer["rank"]])),
                    "{flags}: {answer}"
                );
                answers += 1;
            }
        }
        assert!(answers > 20, "{flags}");
    }
}

#[test]
fn events_are_the_printed_reports_up_to_the_last() {
    for flags in ["", "--emit leader", "--emit final"] {
        let mut server = listen(flags);
        let (reader, printed) = (server.subscribe(), server.drain());
        server.send(&random_log(300, 12, 1));
        server.child.stdin = None;
        let events = reader
            .lines()
            .filter_map(|line| Some(line.unwrap().strip_prefix("data: ")?.to_owned()));
        let (events, printed): (Vec<_>, _) = (events.collect(), printed.join().unwrap());
        assert_eq!(
            events,
            printed.lines().filter(|line| !line.starts_with("{\"seq\":0,")).collect::<Vec<_>>()
        );
        assert!(events.last().unwrap().starts_with("{\"seq\":300,"));
    }
}

#[test]
fn a_reader_that_falls_behind_is_dropped_and_the_stream_goes_on() {
    let mut server = listen("--emit all");
    let (mut reader, _printed) = (server.subscribe(), server.drain());
    // About 60 MB of events.
    let path: String =
        (0..10).map(|at| format!("+ {0}{at} {0}{1}\n", "x".repeat(2000), at + 1)).collect();
    server.send(&(path + &"+ a b\n".repeat(2990)));
    server.reach(3000);
    let mut received = String::new();
    reader.read_to_string(&mut received).unwrap();
    assert!(!received.contains("id: 3000\n"));
}

#[test]
fn idle_and_oversized_requests_are_dropped() {
    let server = listen("");
    let long = format!("GET /nodes/{}", "x".repeat(17_000));
    assert_eq!(server.ask(&long, "").0, 431);
    assert_eq!(server.ask(&format!("GET /nodes/{}", "%78".repeat(4096)), "").0, 404);

    let idle: Vec<_> = (0..200).map(|_| server.connect("GET /to")).collect();
    assert_eq!(server.json("/healthz")["seq"], 0);
    let is_open = |mut client: &TcpStream| {
        client.set_nonblocking(true).unwrap();
        client.read(&mut [0]).is_err_and(|error| error.kind() == std::io::ErrorKind::WouldBlock)
    };
    assert!(idle.iter().filter(|client| is_open(client)).count() <= 128);
    eventually(|| idle.iter().any(is_open).to_string(), |open| open == "false");
}

#[test]
fn a_foreign_host_or_a_wrong_token_is_refused() {
    let open = listen("");
    for (host, status) in [
        ("localhost:1", 200),
        ("[::1]:1", 200),
        ("127.0.0.1", 200),
        ("localhost.example", 403),
        ("", 403),
    ] {
        assert_eq!(open.ask("GET /top", &format!("Host: {host}\r\n")).0, status, "{host}");
    }

    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("token");
    std::fs::write(&file, "s3cret\r\n").unwrap();
    let guarded = Server::start("--listen", &["--token-file", file.to_str().unwrap()]);
    for path in ["/", "/top", "/nodes/a", "/events", "/metrics"] {
        for header in ["", "Authorization: Bearer s3cre\r\n", "Authorization: Basic s3cret\r\n"] {
            assert_eq!(guarded.ask(&format!("GET {path}"), header).0, 401, "{path} {header}");
        }
    }
    assert_eq!(guarded.ask("GET /healthz", "").0, 200);
    assert_eq!(
        guarded.ask("GET /metrics", "Host: a.example\r\nAuthorization: Bearer s3cret\r\n").0,
        200
    );

    run(&["stream", "--listen", "0.0.0.0:0"], "").assert_refused(&["needs --token-file"]);
    std::fs::write(&file, "\n").unwrap();
    run(&["stream", "--listen", "0", "--token-file", file.to_str().unwrap()], "")
        .assert_refused(&["one word"]);
}

#[test]
#[ignore = "needs Chromium"]
fn a_browser_can_use_the_routes_and_the_page_follows_the_stream() {
    let mut server = listen("-k 2");
    let mut browser = Browser::new(1100, "light");
    browser.visit(&format!("http://{}/", server.address));
    browser.eval(
        "const events = new EventSource('/events'), seqs = [];
        events.onmessage = (event) => seqs.push(JSON.parse(event.data).seq);
        new Promise((opened) => (events.onopen = () => opened()))",
    );
    server.send("+ a b 1700000000\n+ b c 1700003600\n+ c d 1700007200\n+ c <b>e 1700010800\n");
    let leaders =
        "[...document.querySelectorAll('#leaders [data-node] text')].map((it) => it.textContent)";
    browser.wait_until(&format!("{leaders}.join() === 'a,b,c' && seqs.join() === '1,2,3,4'"));
    assert_eq!(browser.eval("fetch('/top').then((it) => it.json())")["top"][0]["node"], "c");
    assert_eq!(browser.eval("fetch('/nodes/<b>e').then((it) => it.json())")["seq"], 4);
    assert_eq!(browser.eval("faults"), json!([]));
    drop(server);
    browser.wait_until("document.getElementById('status').textContent.includes('does not answer')");
}
