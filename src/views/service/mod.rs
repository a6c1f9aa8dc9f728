//! What `--listen` and `--metrics` serve.

mod access;
mod events;
mod replica;

use std::net::SocketAddr;
use std::path::PathBuf;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use hyper::body::Bytes;
use hyper::{StatusCode, header};
use prometheus_client::metrics::histogram::Histogram;
use serde_json::json;

use self::access::Access;
use self::events::Events;
use self::replica::Replica;
use super::live::Live;
use super::metrics::{self, Dialect};
use super::page::{self, History};
use super::server::{self, Activity, Request, Response, Routes, error, json, respond};
use crate::engine::Engine;
use crate::model::error::Result;
use crate::model::report::Report;
use crate::model::threads::lock;
use crate::model::update::Batch;
use crate::output::{Style, write_json_report};

/// However many ask, the page is drawn no more often than this.
const PAGE_LIFE: Duration = Duration::from_secs(1);

/// The metrics alone, for anybody who can reach them.
#[derive(Clone)]
pub(super) struct Metrics {
    pub(super) live: Arc<Mutex<Live>>,
    pub(super) latencies: Histogram,
}

impl Metrics {
    pub(super) fn serve(&self, address: SocketAddr) -> Result<()> {
        let bound = server::serve("--metrics", address, Arc::new(self.clone()))?;
        tracing::warn!("metrics are at http://{bound}/metrics");
        Ok(())
    }

    fn scrape(&self, request: &Request) -> Response {
        let mut accepted =
            request.headers().get_all(header::ACCEPT).iter().flat_map(|it| it.to_str());
        let dialect = match accepted.any(|kinds| kinds.contains("application/openmetrics-text")) {
            true => Dialect::OpenMetrics,
            false => Dialect::Prometheus,
        };
        let now = lock(&self.live).clone();
        respond(dialect.content_type(), metrics::exposition(now, self.latencies.clone(), dialect))
    }
}

impl Routes for Metrics {
    const KEEPS_ALIVE: bool = false;

    async fn get(&self, request: Request, _: Arc<Activity>) -> Response {
        match request.uri().path() {
            "/metrics" | "/" => self.scrape(&request),
            _ => error(StatusCode::NOT_FOUND, "the only route is /metrics"),
        }
    }
}

/// Where and how to listen.
#[derive(Debug)]
pub(crate) struct Listen {
    pub(crate) address: SocketAddr,
    pub(crate) token_file: Option<PathBuf>,
    /// For the times in reports.
    pub(crate) style: Style,
}

/// Answers from what the run last published, so that no request waits for the engine.
pub(super) struct Service {
    access: Access,
    style: Mutex<Style>,
    metrics: Metrics,
    history: Arc<Mutex<History>>,
    page: tokio::sync::Mutex<Option<(Instant, Bytes)>>,
    events: Events,
    replica: Replica,
    last_update: Mutex<Instant>,
}

impl Service {
    pub(super) fn start(
        listen: Listen,
        metrics: Metrics,
        history: Arc<Mutex<History>>,
    ) -> Result<Arc<Self>> {
        let service = Arc::new(Self {
            access: Access::new(listen.address, listen.token_file.as_deref())?,
            style: Mutex::new(listen.style),
            replica: Replica::new(Arc::clone(&metrics.live))?,
            metrics,
            history,
            page: Default::default(),
            events: Events::new(),
            last_update: Mutex::new(Instant::now()),
        });
        let bound = server::serve("--listen", listen.address, Arc::clone(&service))?;
        tracing::warn!("listening at http://{bound}/");
        Ok(service)
    }

    pub(super) fn opened(&self, engine: &Engine) {
        lock(&self.style).zone = engine.live_graph().rules().zone;
        self.replica.start(engine);
    }

    pub(super) fn recorded(&self, engine: &Engine, batch: &Batch) {
        // The ticks of a wall clock are no sign of a producer.
        if batch.iter().any(|update| update.change != crate::Change::Tick) {
            *lock(&self.last_update) = Instant::now();
        }
        self.replica.add(engine, batch);
    }

    pub(super) fn printed(&self, report: &Report) {
        self.events.add(report, *lock(&self.style));
    }

    pub(super) fn flush(&self) {
        self.events.flush();
    }

    pub(super) fn close(&self) {
        self.events.close();
    }

    /// `None` while the run is starting.
    fn latest(&self) -> Option<Arc<Report>> {
        let live = lock(&self.metrics.live);
        live.size.map(|_| Arc::clone(&live.report))
    }

    fn health(&self) -> Response {
        let idle = lock(&self.last_update).elapsed().as_millis() as f64 / 1e3;
        json(json!({ "seq": self.latest().map(|report| report.seq()), "idle_seconds": idle }))
    }

    fn top(&self, report: &Report) -> Response {
        let mut text = Vec::new();
        let style = *lock(&self.style);
        write_json_report(&mut text, report, style);
        respond("application/json", text)
    }

    async fn node(&self, escaped: &str) -> Option<Response> {
        let Ok(label) = percent_encoding::percent_decode_str(escaped).decode_utf8() else {
            return Some(error(StatusCode::BAD_REQUEST, "a label is UTF-8, with %XX escapes"));
        };
        let (score, report) = self.replica.score(label.to_string()).await?;
        let (seq, place) = (report.seq(), report.top().iter().position(|it| it.node() == label));
        Some(match score {
            Some(score) => json(
                json!({ "seq": seq, "node": label, "score": score, "rank": place.map(|at| at + 1) }),
            ),
            None => error(
                StatusCode::NOT_FOUND,
                &format!("the graph at seq {seq} has no node {label:?}"),
            ),
        })
    }

    async fn page(&self) -> Option<Response> {
        let mut page = self.page.lock().await;
        if page.as_ref().is_none_or(|(drawn, _)| drawn.elapsed() > PAGE_LIFE) {
            let (history, latest) = (Arc::clone(&self.history), self.latest()?);
            let draw = move || {
                let history = lock(&history).clone();
                page::render_live(history, &latest)
            };
            let text = tokio::task::spawn_blocking(draw).await.ok()?;
            *page = Some((Instant::now(), text.into()));
        }
        page.as_ref().map(|(_, text)| respond("text/html; charset=utf-8", text.clone()))
    }
}

impl Routes for Service {
    const KEEPS_ALIVE: bool = true;

    async fn get(&self, request: Request, activity: Arc<Activity>) -> Response {
        if let Some(refusal) = self.access.refusal(&request) {
            return refusal;
        }
        let answer = match request.uri().path() {
            "/healthz" => Some(self.health()),
            "/metrics" => Some(self.metrics.scrape(&request)),
            "/events" => Some(self.events.subscribe(activity)),
            "/top" => self.latest().map(|report| self.top(&report)),
            "/" => self.page().await,
            path => match path.strip_prefix("/nodes/") {
                Some(_) if self.latest().is_none() => None,
                Some(label) => self.node(label).await,
                None => {
                    let routes =
                        "the routes are /, /top, /nodes/LABEL, /events, /healthz and /metrics";
                    Some(error(StatusCode::NOT_FOUND, routes))
                }
            },
        };
        answer.unwrap_or_else(|| error(StatusCode::SERVICE_UNAVAILABLE, "the run is starting"))
    }
}
