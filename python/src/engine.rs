//! Sessions: one that replays logs to their end, and one that stays open.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use nearmost::session::{Input, Options, Session};
use nearmost::{Batch, Error, Monitor, Result, Span, Update};
use pyo3::prelude::*;

use crate::answer::{Answer, Report, Rows};
use crate::call::{Caller, lock};
use crate::interrupt;
use crate::settings::{Every, Settings, bad, set};

fn options(given: &Settings, monitor: &Arc<Monitor>) -> Result<Options> {
    let engine = nearmost::Engine::builder().monitor(Arc::clone(monitor));
    let engine = set!(
        given.all("track").iter().fold(engine, nearmost::EngineBuilder::track),
        top = given.top(),
        measure = given.choice("measure"),
        group = given.whole("group"),
        objective = given.choice("group_objective"),
        direction = given.choice("direction"),
        normalize = given.flag("normalize"),
        counted = given.counted().map(Some),
        weights = given.weights(),
        emit = given.choice("emit"),
        origin_moment = given.parsed("origin"),
        window_span = given.parsed("window"),
        max_jump = given.parsed("max_jump"),
        allow_late = given.flag("allow_late"),
        gaps = given.choice("gaps"),
        threads = given.whole("threads"),
        memory = given.memory(),
        verify = given.flag("verify"),
    );
    let engine = match given.every()? {
        Some(Every::Updates(count)) => engine.every_updates(count),
        Some(Every::Span(period)) => engine.every_span(period),
        None => engine,
    };
    let is_wall = |text: &str| match text {
        "log" | "wall" => Ok(text == "wall"),
        _ => Err("expected log or wall"),
    };
    let duration = |text: &str| match text.parse() {
        Ok(Span::Nanos(nanos)) => Ok(Duration::from_nanos(nanos.try_into().unwrap_or(u64::MAX))),
        _ => Err("expected a duration such as 10m"),
    };
    Ok(set!(
        Options::new(engine).read(given.read()?),
        graph = given.text("graph"),
        state = given.text("state"),
        wall_clock = given.with("clock", is_wall),
        no_sync = given.flag("no_sync"),
        from_start = given.flag("from_start"),
        append = given.flag("append"),
        checkpoint_every = given.with("checkpoint_every", duration),
    ))
}

fn input(given: &Settings) -> Result<Input> {
    Ok(match given.is_on("snapshots")? {
        true => Input::snapshots(given.all("log")),
        false => Input::logs(given.all("log")).sort(given.is_on("sort")?),
    })
}

pub fn replay(given: &Settings, monitor: &Arc<Monitor>) -> Result<Answer> {
    let mut rows = Box::<Rows>::default();
    let session =
        options(given, monitor)?.input(input(given)?).open(|report: &nearmost::Report| {
            rows.add_report(report);
            Ok(())
        })?;
    session.run().and_then(|()| session.finish()).and(session.close())?;
    drop(session);
    Ok(Answer::Rows(rows))
}

/// Where an open session's reports wait for the call that caused them to end.
#[derive(Default)]
struct Outbox {
    reports: Vec<Report>,
    /// Takes the reports instead, during a log.
    rows: Option<Rows>,
}

struct Open {
    /// Held for a whole call, so that each gets its own reports.
    session: Mutex<Session<'static>>,
    outbox: Arc<Mutex<Outbox>>,
    monitor: Arc<Monitor>,
}

impl Open {
    fn with<T>(&self, work: impl FnOnce(&Session<'static>, &Mutex<Outbox>) -> T) -> T {
        let session = lock(&self.session);
        // An earlier call may have been cancelled.
        self.monitor.resume();
        work(&session, &self.outbox)
    }
}

#[pyclass(frozen, module = "nearmost._native")]
pub struct Engine {
    open: Arc<Open>,
    caller: Caller,
}

impl Engine {
    fn call<T: Send + 'static>(
        &self,
        py: Python<'_>,
        // `None` for a call that is seldom short.
        stops_on_ctrl_c: Option<bool>,
        work: impl FnOnce(&Session<'static>, &Mutex<Outbox>) -> Result<T> + Send + 'static,
    ) -> PyResult<T> {
        if let Some(stops) = stops_on_ctrl_c.filter(|_| interrupt::is_available()) {
            return self.caller.run_here(py, stops, || self.open.with(work));
        }
        let open = Arc::clone(&self.open);
        self.caller.wait_for(py, move || open.with(work))
    }
}

#[pymethods]
impl Engine {
    #[new]
    fn new(py: Python<'_>, settings: Settings) -> PyResult<Self> {
        let caller = Caller::new(py, &settings)?;
        let monitor = Arc::clone(&caller.monitor);
        let open = caller.wait_for(py, move || {
            let outbox = Arc::<Mutex<Outbox>>::default();
            let filled = Arc::clone(&outbox);
            let session =
                options(&settings, &monitor)?.open(move |report: &nearmost::Report| {
                    match &mut *lock(&filled) {
                        Outbox { rows: Some(rows), .. } => rows.add_report(report),
                        Outbox { reports, .. } => reports.push(report.clone().into()),
                    }
                    Ok(())
                })?;
            Ok(Open { session: Mutex::new(session), outbox, monitor })
        })?;
        Ok(Self { open: Arc::new(open), caller })
    }

    /// Takes the reports of opening.
    fn opening(&self) -> Vec<Report> {
        std::mem::take(&mut lock(&self.open.outbox).reports)
    }

    fn update(
        &self,
        py: Python<'_>,
        inserts: bool,
        ends: (String, String),
        time: Option<String>,
        weight: Option<String>,
        stops_on_ctrl_c: bool,
    ) -> PyResult<Vec<Report>> {
        self.call(py, Some(stops_on_ctrl_c), move |session, outbox| {
            let (u, v) = &ends;
            let mut update = if inserts { Update::insert(u, v) } else { Update::delete(u, v) };
            if let Some(text) = &weight {
                let problem = |error: Error| Error::Invalid(format!("the weight {error}"));
                update = update.with_weight(text.parse().map_err(problem)?);
            }
            if let Some(text) = &time {
                let moment = text.parse().map_err(|problem| bad("time", text, problem))?;
                update = update.at(session.time_of(moment));
            }
            session.apply(&Batch::from_iter([update]))?;
            Ok(std::mem::take(&mut lock(outbox).reports))
        })
    }

    fn apply(&self, py: Python<'_>, settings: Settings) -> PyResult<Rows> {
        self.call(py, None, move |session, outbox| {
            let (input, read) = (input(&settings)?, settings.read()?);
            lock(outbox).rows = Some(Rows::default());
            let applied = session.apply_input(input, read);
            let rows = lock(outbox).rows.take();
            applied.map(|()| rows.unwrap_or_default())
        })
    }

    fn report(&self, py: Python<'_>, stops_on_ctrl_c: bool) -> PyResult<Report> {
        self.call(py, Some(stops_on_ctrl_c), |session, _| session.report().map(Report::from))
    }

    fn score(&self, py: Python<'_>, node: String, stops_on_ctrl_c: bool) -> PyResult<Option<f64>> {
        self.call(py, Some(stops_on_ctrl_c), move |session, _| session.score(&node))
    }

    fn seq(&self, py: Python<'_>) -> PyResult<u64> {
        self.call(py, Some(false), |session, _| Ok(session.seq()))
    }

    fn close(&self, py: Python<'_>) -> PyResult<()> {
        self.call(py, None, |session, _| session.close())
    }
}
