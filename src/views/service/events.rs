//! The printed reports as server-sent events.

use std::io::Write;
use std::sync::{Arc, Mutex, Weak};
use std::time::{Duration, Instant};

use http_body_util::Either;
use http_body_util::channel::Channel;
use hyper::body::Bytes;
use hyper::header::{self, HeaderValue};
use tokio::sync::broadcast;

use crate::model::report::Report;
use crate::model::threads::lock;
use crate::output::{Style, write_json_report};
use crate::views::server::{Activity, PATIENCE, Response, respond};

/// Events go out at each flush, or in chunks of this size: waking the server for each
/// would slow a replay.
const CHUNK_BYTES: usize = 16 << 10;
/// A reader that is further behind is dropped. All readers share these chunks.
const KEPT_CHUNKS: usize = 1024;
/// How long readers get to take the last events when the run ends.
const GRACE: Duration = Duration::from_secs(1);

pub(super) struct Events(Mutex<Feed>);

struct Feed {
    /// `None` once the run has ended.
    chunks: Option<broadcast::Sender<Bytes>>,
    unsent: Vec<u8>,
    readers: Vec<Weak<Activity>>,
}

impl Feed {
    fn send(&mut self) {
        if let Some(chunks) = &self.chunks {
            self.unsent
                .chunks(CHUNK_BYTES)
                .for_each(|chunk| _ = chunks.send(Bytes::copy_from_slice(chunk)));
        }
        self.unsent.clear();
    }
}

impl Events {
    pub(super) fn new() -> Self {
        let chunks = Some(broadcast::Sender::new(KEPT_CHUNKS));
        Self(Mutex::new(Feed { chunks, unsent: Vec::new(), readers: Vec::new() }))
    }

    pub(super) fn add(&self, report: &Report, style: Style) {
        let mut feed = lock(&self.0);
        if feed.chunks.as_ref().is_none_or(|chunks| chunks.receiver_count() == 0) {
            return;
        }
        let _ = write!(feed.unsent, "id: {}\ndata: ", report.seq());
        write_json_report(&mut feed.unsent, report, style);
        feed.unsent.push(b'\n');
        if feed.unsent.len() >= CHUNK_BYTES {
            feed.send();
        }
    }

    pub(super) fn flush(&self) {
        lock(&self.0).send();
    }

    /// Ends each reader's answer, and waits a moment for them to go out.
    pub(super) fn close(&self) {
        let readers = {
            let mut feed = lock(&self.0);
            feed.send();
            feed.chunks = None;
            std::mem::take(&mut feed.readers)
        };
        let began = Instant::now();
        while readers.iter().any(|it| it.strong_count() > 0) && began.elapsed() < GRACE {
            std::thread::sleep(Duration::from_millis(2));
        }
    }

    /// The answer to a new reader: all events from now on.
    pub(super) fn subscribe(&self, activity: Arc<Activity>) -> Response {
        let mut response = respond("text/event-stream", "");
        response.headers_mut().insert(header::CONNECTION, HeaderValue::from_static("close"));
        let mut feed = lock(&self.0);
        let Some(mut chunks) = feed.chunks.as_ref().map(broadcast::Sender::subscribe) else {
            return response;
        };
        feed.readers.retain(|reader| reader.strong_count() > 0);
        feed.readers.push(Arc::downgrade(&activity));
        let (mut sender, body) = Channel::new(1);
        tokio::spawn(async move {
            // A comment keeps a quiet connection alive, and finds out a reader that has vanished.
            let comment = Bytes::from_static(b":\n\n");
            let mut next = comment.clone();
            while sender.send_data(next).await.is_ok() {
                activity.note();
                next = match tokio::time::timeout(PATIENCE / 3, chunks.recv()).await {
                    Ok(Ok(chunk)) => chunk,
                    Ok(Err(_)) => break,
                    Err(_) => comment.clone(),
                };
            }
        });
        response.map(|_| Either::Right(body))
    }
}
