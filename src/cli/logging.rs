//! Notes, logs and errors on stderr. A note is a `tracing` warning.

use std::fmt;
use std::io::{self, Write};

use tracing::{Event, Level, Subscriber};
use tracing_subscriber::filter::{LevelFilter, Targets};
use tracing_subscriber::fmt::format::Writer;
use tracing_subscriber::fmt::{FmtContext, FormatEvent, FormatFields};
use tracing_subscriber::prelude::*;
use tracing_subscriber::registry::LookupSpan;

use super::progress;
use crate::model::diagnostic::WARNINGS;
use crate::model::error::Error;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum LogFormat {
    /// Lines for people
    Text,
    /// One JSON object a line
    Json,
}

#[derive(Clone, Copy, clap::Args)]
pub(super) struct LogArgs {
    /// Log more; may repeat. RUST_LOG chooses by module
    #[arg(short, long, global = true, action = clap::ArgAction::Count)]
    verbose: u8,
    /// Print no notes and no progress bar; warnings stay
    #[arg(short, long, global = true, conflicts_with = "verbose")]
    quiet: bool,
    /// The form of notes, logs and errors
    #[arg(long, global = true, value_name = "FORMAT", default_value = "text")]
    log_format: LogFormat,
}

impl LogArgs {
    pub(super) fn allows_progress(self) -> bool {
        !self.quiet && self.log_format == LogFormat::Text
    }

    pub(super) fn install(self) {
        let level = match (self.quiet, self.verbose) {
            (true, _) => LevelFilter::ERROR,
            (_, 0) => LevelFilter::WARN,
            (_, 1) => LevelFilter::INFO,
            (_, 2) => LevelFilter::DEBUG,
            _ => LevelFilter::TRACE,
        };
        let directives = std::env::var("RUST_LOG").ok().filter(|text| !text.is_empty());
        let chosen = directives.map(|text| text.parse::<Targets>());
        let filter = match &chosen {
            Some(Ok(targets)) => {
                targets.clone().with_default(targets.default_level().unwrap_or(level))
            }
            _ => Targets::new().with_default(level),
        };
        let filter = filter.with_target(WARNINGS, LevelFilter::WARN);
        let layer = tracing_subscriber::fmt::layer()
            .with_writer(|| Stderr)
            .with_ansi(false)
            .log_internal_errors(false);
        let layer = match self.log_format {
            LogFormat::Text => layer.event_format(Plain).boxed(),
            LogFormat::Json => layer.json().flatten_event(true).boxed(),
        };
        let subscriber = tracing_subscriber::registry().with(layer).with(filter);
        // A program that embeds this one may have its own subscriber, which then stays.
        let _ = tracing::subscriber::set_global_default(subscriber);
        if let Some(Err(error)) = chosen {
            tracing::warn!("RUST_LOG is ignored: {error}");
        }
    }

    /// Prints the error that ends a run, whatever the filter says.
    pub(super) fn print_error(self, error: &Error) {
        let line = match self.log_format {
            LogFormat::Text => format!("error: {error}\n"),
            LogFormat::Json => {
                let object = serde_json::json!({
                    "timestamp": jiff::Timestamp::now().to_string(),
                    "level": "ERROR",
                    "message": error.to_string(),
                    "target": "nearmost",
                });
                format!("{object}\n")
            }
        };
        let _ = io::stderr().write_all(line.as_bytes());
    }
}

/// Stderr, shared with the progress bar.
struct Stderr;

impl Write for Stderr {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        progress::suspended(|| io::stderr().write_all(bytes))?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// `note: ...`, with no time or module.
struct Plain;

impl<S, N> FormatEvent<S, N> for Plain
where
    S: Subscriber + for<'a> LookupSpan<'a>,
    N: for<'a> FormatFields<'a> + 'static,
{
    fn format_event(
        &self,
        context: &FmtContext<'_, S, N>,
        mut writer: Writer<'_>,
        event: &Event<'_>,
    ) -> fmt::Result {
        let prefix = match *event.metadata().level() {
            Level::ERROR => "error",
            Level::WARN if event.metadata().target() == WARNINGS => "warning",
            Level::WARN => "note",
            Level::INFO => "info",
            Level::DEBUG => "debug",
            Level::TRACE => "trace",
        };
        write!(writer, "{prefix}: ")?;
        context.format_fields(writer.by_ref(), event)?;
        writeln!(writer)
    }
}
