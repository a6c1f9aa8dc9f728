//! Which replays can be divided, and what their processes must agree on.

use std::path::Path;

use crate::cluster::net::{Seat, Terms};
use crate::engine::{Reporting, Tolerance};
use crate::formats::{ReadOptions, extension};
use crate::load::{self, is_stdin};
use crate::model::error::{Error, Result};
use crate::model::settings::{Emit, word};
use crate::model::time::Span;
use crate::session::{Options, Source};
use crate::store::{file_hash, fingerprint};

/// Refuses a replay that cannot be divided.
pub(super) fn check(setup: &Options) -> Result<()> {
    let input = &setup.input;
    let refuse = |what: &str, why: &str| {
        Err(Error::Invalid(format!("--hosts cannot go with {what}: {why}")))
    };
    if input.follow {
        return refuse("--follow", "a live stream is not divided, as its next update is not known");
    }
    if setup.wall_clock {
        return refuse("--clock wall", "each process would give the updates other times");
    }
    if setup.disk.is_some() {
        return refuse("--state", "a divided run keeps no state, and --after-seq restarts it");
    }
    if reporting(setup).emit == Some(Emit::Final) {
        return refuse("--emit final", "that takes one search, so one process is as fast");
    }
    let graph = setup.graph.iter().filter(|path| !path.is_dir());
    for path in input.paths.iter().chain(graph) {
        let is_snapshot = input.source == Source::Snapshots && path.is_dir();
        if is_stdin(path) || path.exists() && !path.is_file() && !is_snapshot {
            let name = if is_stdin(path) { "stdin".into() } else { path.to_string_lossy() };
            return refuse(&name, "each process reads its inputs twice, so they must be files");
        }
    }
    setup.check()
}

/// Reads every input to hash it.
pub(super) fn terms(seat: &Seat, setup: &Options, after: Option<u64>) -> Result<Terms> {
    let (input, logs, engine) = (&setup.input, &setup.input.paths, &setup.engine);
    let Reporting {
        top,
        group,
        measure,
        counted,
        objective,
        direction,
        normalize,
        tracked,
        emit,
        every,
        origin,
    } = reporting(setup);
    let Tolerance { allow_late, max_jump, gaps } = engine.running.tolerance;
    let span = |span: Span| span.to_string();
    let flags = [
        ("--top", Some(top.to_string())),
        ("--group", Some(group.to_string())),
        ("--group-objective", Some(word(objective))),
        ("--measure", Some(word(measure))),
        ("--cutoff", counted.cutoff.map(word)),
        ("--candidates", counted.candidates.map(hash)),
        ("--targets", counted.targets.map(hash)),
        ("the flags for weights", engine.weights.map(word)),
        ("--direction", Some(word(direction))),
        ("--normalize", Some(word(normalize))),
        ("--track", Some(format!("{tracked:?}"))),
        ("--verify", Some(word(engine.running.verify))),
        ("--emit", emit.map(word)),
        ("--every", every.map(|every| every.to_string())),
        ("--origin", origin.map(|origin| format!("{origin:?}"))),
        ("--window", engine.window.map(span)),
        ("--allow-late", Some(word(allow_late))),
        ("--max-jump", max_jump.map(span)),
        ("--gaps", Some(word(gaps))),
        ("--sort", Some(word(input.sort))),
        ("--snapshots", Some(word(input.source == Source::Snapshots))),
        ("--after-seq", after.map(word)),
        ("--directed", setup.read.directed.map(word)),
        ("the flags for reading files", Some(format!("{:?}", setup.read))),
        ("--graph", setup.graph.as_deref().map(identity).transpose()?),
        ("the number of logs", Some(logs.len().to_string())),
    ];
    let mut terms = seat.terms("replay");
    for (name, value) in flags {
        terms.add(name, value.as_deref().unwrap_or("not given"));
    }
    for (place, path) in (1..).zip(logs) {
        terms.add(format!("log {place}"), identity(path)?);
    }
    Ok(terms)
}

fn reporting(setup: &Options) -> Reporting {
    setup.engine.choices.over(&Reporting::default())
}

fn hash(list: impl std::fmt::Debug) -> String {
    format!("hash {:016x}", xxhash_rust::xxh3::xxh3_64(format!("{list:?}").as_bytes()))
}

/// Paths may differ between machines, but an extension can decide the format.
fn identity(path: &Path) -> Result<String> {
    if path.is_dir() {
        let graph = load::graph(path, &ReadOptions::new())?;
        let kind = if graph.is_directed() { "directed" } else { "undirected" };
        return Ok(format!("{kind} state, hash {:016x}", fingerprint(&graph)));
    }
    let name = path.to_string_lossy();
    let unreadable = |error| Error::Invalid(format!("cannot read {name}: {error}"));
    let bytes =
        std::fs::File::open(path).and_then(|file| file.metadata()).map_err(unreadable)?.len();
    let hash = file_hash(path).ok_or_else(|| Error::Failed(format!("cannot read {name}")))?;
    Ok(format!("{bytes} bytes of .{}, hash {hash:016x}", extension(&name)))
}
