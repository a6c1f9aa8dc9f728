//! An HTTP server on a thread of its own, which no client can fill or hold up.

use std::convert::Infallible;
use std::net::SocketAddr;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use http_body_util::channel::Channel;
use http_body_util::{Either, Full};
use hyper::body::{Bytes, Incoming};
use hyper::header::{self, HeaderValue};
use hyper::{Method, StatusCode};
use hyper_util::rt::TokioIo;
use tokio::net::TcpListener;
use tokio::task::JoinHandle;

use crate::model::error::{Error, Result};
use crate::model::threads::{lock, spawn};

/// One more ends the one that has been idle longest, so stalled clients lock nobody out.
const MOST_CONNECTIONS: usize = 128;
/// For the first line and the headers. The longest label fits with every byte escaped.
const LONGEST_REQUEST: usize = 16 << 10;
/// A connection that is idle for this long is dropped.
pub(super) const PATIENCE: Duration = Duration::from_secs(10);

pub(super) type Request = hyper::Request<Incoming>;
pub(super) type Response = hyper::Response<Either<Full<Bytes>, Channel<Bytes>>>;

/// When a connection last made a request or took a part of an answer. It lives as long as that does.
pub(super) struct Activity(Mutex<Instant>);

impl Activity {
    pub(super) fn note(&self) {
        *lock(&self.0) = Instant::now();
    }

    fn last(&self) -> Instant {
        *lock(&self.0)
    }
}

/// What a server answers.
pub(super) trait Routes: Send + Sync + 'static {
    /// Whether a connection may carry more than one request.
    const KEEPS_ALIVE: bool;

    fn get(
        &self,
        request: Request,
        activity: Arc<Activity>,
    ) -> impl Future<Output = Response> + Send;
}

/// Answers until the process ends. Returns the address bound. `flag` is for an error.
pub(super) fn serve(
    flag: &str,
    address: SocketAddr,
    routes: Arc<impl Routes>,
) -> Result<SocketAddr> {
    let failed = |error| Error::io(format!("cannot serve {flag} on {address}"), error);
    let runtime =
        tokio::runtime::Builder::new_current_thread().enable_all().build().map_err(failed)?;
    let listener = runtime.block_on(TcpListener::bind(address)).map_err(failed)?;
    let bound = listener.local_addr().map_err(failed)?;
    spawn("http", move || runtime.block_on(accept(listener, routes)))?;
    Ok(bound)
}

async fn accept<R: Routes>(listener: TcpListener, routes: Arc<R>) {
    let mut open: Vec<(JoinHandle<_>, std::sync::Weak<Activity>)> = Vec::new();
    loop {
        let accepted = tokio::time::timeout(Duration::from_secs(1), listener.accept()).await;
        let last = |activity: &std::sync::Weak<Activity>| activity.upgrade().map(|it| it.last());
        open.retain(|(task, activity)| {
            let is_active = last(activity).is_some_and(|last| last.elapsed() < PATIENCE);
            if !is_active {
                task.abort();
            }
            is_active && !task.is_finished()
        });
        let client = match accepted {
            Ok(Ok((client, _))) => client,
            // The process may be out of descriptors, which trying again at once would not cure.
            _ => {
                tokio::time::sleep(Duration::from_millis(accepted.map_or(0, |_| 100))).await;
                continue;
            }
        };
        let idlest = (0..open.len()).min_by_key(|&at| last(&open[at].1));
        if let Some(idlest) = idlest.filter(|_| open.len() == MOST_CONNECTIONS) {
            open.swap_remove(idlest).0.abort();
        }
        let _ = client.set_nodelay(true);
        let (routes, activity) = (Arc::clone(&routes), Arc::new(Activity(Instant::now().into())));
        let watched = Arc::downgrade(&activity);
        let service = hyper::service::service_fn(move |request| {
            answer(Arc::clone(&routes), request, Arc::clone(&activity))
        });
        let connection = hyper::server::conn::http1::Builder::new()
            .keep_alive(R::KEEPS_ALIVE)
            .half_close(true)
            .max_buf_size(LONGEST_REQUEST)
            .serve_connection(TokioIo::new(client), service);
        open.push((tokio::spawn(connection), watched));
        // A flood of connections must not keep the open ones from being served or closed.
        tokio::task::yield_now().await;
    }
}

async fn answer(
    routes: Arc<impl Routes>,
    request: Request,
    activity: Arc<Activity>,
) -> Result<Response, Infallible> {
    activity.note();
    let mut response = match *request.method() {
        Method::GET | Method::HEAD => {
            let mut working = std::pin::pin!(routes.get(request, Arc::clone(&activity)));
            // A client that waits for a long search is not idle.
            loop {
                let done = tokio::time::timeout(PATIENCE / 3, &mut working).await;
                activity.note();
                if let Ok(response) = done {
                    break response;
                }
            }
        }
        _ => error(StatusCode::METHOD_NOT_ALLOWED, "only GET and HEAD are served"),
    };
    for (name, value) in [
        (header::ALLOW, "GET, HEAD"),
        (header::CACHE_CONTROL, "no-store"),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
    ] {
        response.headers_mut().insert(name, HeaderValue::from_static(value));
    }
    Ok(response)
}

pub(super) fn respond(content_type: &'static str, body: impl Into<Bytes>) -> Response {
    let mut response = Response::new(Either::Left(Full::new(body.into())));
    response.headers_mut().insert(header::CONTENT_TYPE, HeaderValue::from_static(content_type));
    response
}

pub(super) fn json(value: serde_json::Value) -> Response {
    respond("application/json", format!("{value}\n"))
}

pub(super) fn error(status: StatusCode, problem: &str) -> Response {
    let mut response = json(serde_json::json!({ "error": problem }));
    *response.status_mut() = status;
    response
}
