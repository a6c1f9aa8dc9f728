//! Just enough HTTP to be scraped: one request a connection.

use std::collections::VecDeque;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::{Shutdown, SocketAddr, TcpListener, TcpStream};
use std::sync::{Arc, Weak};
use std::thread;
use std::time::Duration;

use crate::model::error::{Error, Result};
use crate::views::metrics::Dialect;

/// One more connection ends the oldest, so stalled clients cannot lock a scraper out.
const MOST_CONNECTIONS: usize = 32;
const LONGEST_REQUEST: u64 = 16 << 10;
const PATIENCE: Duration = Duration::from_secs(10);

type Scrape = dyn Fn(Dialect) -> String + Send + Sync;

/// Answers until the process ends. Returns the address bound.
pub(super) fn serve(
    address: SocketAddr,
    scrape: impl Fn(Dialect) -> String + Send + Sync + 'static,
) -> Result<SocketAddr> {
    let start = || {
        let listener = TcpListener::bind(address)?;
        let bound = listener.local_addr()?;
        let scrape: Arc<Scrape> = Arc::new(scrape);
        thread::Builder::new().name("metrics".into()).spawn(move || accept(&listener, &scrape))?;
        Ok(bound)
    };
    start().map_err(|error| Error::io(format!("cannot serve --metrics on {address}"), error))
}

fn accept(listener: &TcpListener, scrape: &Arc<Scrape>) {
    let mut open = VecDeque::<Weak<TcpStream>>::new();
    for client in listener.incoming() {
        let Ok(client) = client.map(Arc::new) else {
            // The process may be out of descriptors, which trying again at once would not cure.
            thread::sleep(Duration::from_millis(100));
            continue;
        };
        open.retain(|client| client.strong_count() > 0);
        if open.len() == MOST_CONNECTIONS
            && let Some(oldest) = open.pop_front().and_then(|client| client.upgrade())
        {
            let _ = oldest.shutdown(Shutdown::Both);
        }
        open.push_back(Arc::downgrade(&client));
        let scrape = Arc::clone(scrape);
        if let Err(error) = thread::Builder::new().spawn(move || answer(&client, &*scrape)) {
            tracing::debug!("cannot answer a scrape: {error}");
        }
    }
}

fn answer(mut client: &TcpStream, scrape: &Scrape) -> io::Result<()> {
    client.set_read_timeout(Some(PATIENCE))?;
    client.set_write_timeout(Some(PATIENCE))?;
    let head = read_head(BufReader::new(client.take(LONGEST_REQUEST)))?;
    client.write_all(respond(head.as_deref(), scrape).as_bytes())
}

/// The lines before the first empty one, or `None` if the input ends without it.
fn read_head(request: impl BufRead) -> io::Result<Option<Vec<String>>> {
    let mut head = Vec::new();
    for line in request.split(b'\n') {
        match String::from_utf8_lossy(&line?).trim_end() {
            "" => return Ok(Some(head)),
            line => head.push(line.to_owned()),
        }
    }
    Ok(None)
}

fn respond(head: Option<&[String]>, scrape: &Scrape) -> String {
    let head = head.unwrap_or_default();
    let mut words = head.first().into_iter().flat_map(|line| line.split([' ', '?']));
    let (method, path) = (words.next(), words.next());
    let refusal = |status, hint: &str| (status, "text/plain", format!("{hint}\n"));
    let (status, content_type, body) = match (method, path) {
        (Some("GET" | "HEAD"), Some("/metrics" | "/")) => {
            let dialect = dialect_asked_for(head);
            ("200 OK", dialect.content_type(), scrape(dialect))
        }
        (Some("GET" | "HEAD"), Some(_)) => refusal("404 Not Found", "See /metrics."),
        (Some(_), Some(_)) => refusal("405 Method Not Allowed", "Use GET."),
        _ => refusal("400 Bad Request", "Not a whole HTTP request."),
    };
    format!(
        "HTTP/1.1 {status}\r\nContent-Type: {content_type}\r\nContent-Length: {}\r\n\
         Allow: GET, HEAD\r\nConnection: close\r\n\r\n{}",
        body.len(),
        if method == Some("HEAD") { "" } else { &body },
    )
}

fn dialect_asked_for(head: &[String]) -> Dialect {
    let asks = |(name, value): (&str, &str)| {
        name.eq_ignore_ascii_case("accept") && value.contains("application/openmetrics-text")
    };
    let open_metrics = head.iter().filter_map(|line| line.split_once(':')).any(asks);
    if open_metrics { Dialect::OpenMetrics } else { Dialect::Prometheus }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_request_gets_its_status_and_body() {
        for (request, status, body) in [
            ("GET /metrics HTTP/1.1\r\nHost: a\r\n\r\n", "200", "Prometheus"),
            ("GET /?a=b HTTP/1.0\nACCEPT: application/openmetrics-text\n\n", "200", "OpenMetrics"),
            ("HEAD /metrics HTTP/1.1\r\n\r\n", "200", ""),
            ("GET /other HTTP/1.1\r\n\r\n", "404", "See /metrics.\n"),
            ("POST /metrics HTTP/1.1\r\n\r\n", "405", "Use GET.\n"),
            ("GET /metrics HTTP/1.1\r\nHost", "400", "Not a whole HTTP request.\n"),
            ("\r\n", "400", "Not a whole HTTP request.\n"),
        ] {
            let head = read_head(request.as_bytes()).unwrap();
            let response = respond(head.as_deref(), &|dialect| format!("{dialect:?}"));
            let (head, sent) = response.split_once("\r\n\r\n").unwrap();
            assert_eq!((&head[9..12], sent), (status, body), "{request:?}");
        }
    }
}
