//! A running `stream` that serves on a free port of the loopback interface.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, ChildStderr, ChildStdout, Stdio};
use std::time::Duration;

use serde_json::Value;

use crate::support::nearmost;

pub struct Server {
    pub child: Child,
    pub reports: Option<BufReader<ChildStdout>>,
    pub address: String,
    _notes: BufReader<ChildStderr>,
}

impl Server {
    /// `flag` is `--metrics` or `--listen`.
    pub fn start(flag: &str, flags: &[&str]) -> Self {
        let mut command = nearmost();
        command.args(["stream", flag, "0"]).args(flags).env_remove("RUST_LOG");
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn().unwrap();
        let mut notes = BufReader::new(child.stderr.take().unwrap());
        let url = |line: String| Some(line.split_once("http://")?.1.split('/').next()?.to_owned());
        let address = (&mut notes).lines().map(Result::unwrap).find_map(url).expect("a note");
        assert!(address.starts_with("127.0.0.1:"), "{address}");
        let reports = child.stdout.take().map(BufReader::new);
        Self { child, reports, _notes: notes, address }
    }

    pub fn send(&mut self, lines: &str) {
        self.child.stdin.as_mut().unwrap().write_all(lines.as_bytes()).unwrap();
    }

    /// Reads up to the printed report of this `seq`.
    pub fn report_of(&mut self, seq: u64) -> Value {
        let lines = self.reports.as_mut().unwrap().lines();
        let mut reports = lines.map(|line| serde_json::from_str(&line.unwrap()).unwrap());
        reports.find(|report: &Value| report["seq"] == seq).expect("the report is printed")
    }

    /// Connects and sends these bytes.
    pub fn connect(&self, request: &str) -> TcpStream {
        let mut client = TcpStream::connect(&self.address).unwrap();
        client.set_read_timeout(Some(Duration::from_secs(120))).unwrap();
        client.write_all(request.as_bytes()).unwrap();
        client
    }

    /// The status and the body of the answer to a request such as `GET /`.
    pub fn ask(&self, request: &str, headers: &str) -> (u16, String) {
        let mut response = String::new();
        let _ = self
            .connect(&format!("{request} HTTP/1.0\r\n{headers}\r\n"))
            .read_to_string(&mut response);
        let (head, body) = response.split_once("\r\n\r\n").expect("a whole answer");
        (head[9..12].parse().unwrap(), body.to_owned())
    }

    pub fn json(&self, path: &str) -> Value {
        serde_json::from_str(&self.ask(&format!("GET {path}"), "").1).unwrap()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
