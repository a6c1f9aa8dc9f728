//! Drives a format's parser over the lines of an input.

use std::fmt;
use std::io::Read;
use std::path::Path;

use super::context::Context;
use super::damage::Damage;
use super::detect::Content;
use super::frame::FrameReader;
use super::input::{Fetch, Lines, Pause, Source, Stream, not_text};
use super::jsonl::JsonLines;
use super::options::{Mode, Purpose, ReadOptions};
use super::parser::LineParser;
use super::preamble::Preamble;
use super::problem::{MID_LINE, Problem};
use super::rotation::Continuation;
use super::sink::{Backlog, Sink, Target};
use crate::model::diagnostic::{Kind, Place, message};
use crate::model::error::{Error, Result};
use crate::model::graph::GraphBuilder;
use crate::model::labels::MAX_NODES;
use crate::model::monitor::interruptible;
use crate::model::time::{Time, TimeUnit};
use crate::model::update::Batch;

/// The most text that a fast path gets between two looks for a cancellation.
const SLICE_BYTES: usize = 1 << 20;

enum State {
    Opening(Preamble),
    Open(Content),
    InFrame,
    /// The error waits until the updates before it are delivered.
    Failed(Error),
    Ended,
}

/// Reads the updates of a log, or a graph file as the updates that build its graph.
pub struct Reader {
    lines: Lines,
    /// Stands in for the lines, which are then empty.
    frame: Option<Box<FrameReader>>,
    context: Context,
    state: State,
    backlog: Backlog,
    damage: Damage,
}

impl Reader {
    /// Opens a file, or standard input for `-`. Nothing is read yet.
    pub fn open(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self> {
        Self::open_as(path.as_ref(), Mode::Finite, options)
    }

    /// Reads from `source`. The name appears in messages, and its extension hints at the format.
    pub fn new(name: &str, source: impl Read + Send + 'static, options: &ReadOptions) -> Self {
        Self::of_source(Source::new(name, source), Mode::Finite, options)
    }

    /// A followed file ends when it is rotated or truncated. The caller then opens the path anew.
    pub(crate) fn open_as(path: &Path, mode: Mode, options: &ReadOptions) -> Result<Self> {
        if let Some(frame) = options.frame_at(path) {
            let source = Source::new(frame.name(), std::io::empty());
            let mut reader = Self::of_source(source, Mode::Finite, options);
            (reader.state, reader.context.declared) = (State::InFrame, frame.is_directed());
            reader.frame = Some(Box::new(FrameReader::new(frame)));
            return Ok(reader);
        }
        let source = Source::open(path, mode == Mode::Follow)?;
        let mode = if mode == Mode::Follow && !source.is_followed() { Mode::Live } else { mode };
        Ok(Self::of_source(source, mode, options))
    }

    fn of_source(source: Source, mode: Mode, options: &ReadOptions) -> Self {
        let source = source.watched_by(options.monitor.clone());
        let mut lines = Lines::new(source, options.encoding, options.strict);
        lines.whole_only = options.whole_lines || mode == Mode::Follow;
        let context = Context::new(&lines.name, mode, options);
        Self {
            lines,
            frame: None,
            context,
            state: State::Opening(Preamble::default()),
            backlog: Backlog::default(),
            damage: Damage::default(),
        }
    }

    /// Appends at least one and at most `max` updates to `batch`, or returns `false` at the end.
    ///
    /// It waits for input only while it has nothing to deliver.
    ///
    /// # Errors
    ///
    /// A bad line, a damaged archive or a failed read. Every update before it has then been
    /// delivered by earlier calls, and later calls return `false`.
    pub fn read(&mut self, batch: &mut Batch, max: usize) -> Result<bool> {
        let before = batch.len();
        self.pump(Target::Batch(batch), max.max(1), Fetch::Wait);
        if let Err((at, error)) = self.damage.check_updates(batch, before, &mut self.context) {
            batch.truncate(at);
            (self.state, self.backlog) = (State::Failed(error), Backlog::default());
        }
        if self.context.options.survey.is_some() {
            (before..batch.len()).for_each(|at| self.context.survey.add(&batch.get(at)));
        }
        if batch.len() > before {
            return Ok(true);
        }
        self.take_error()?;
        self.damage.check_end(self.size().is_some(), &mut self.context).map(|()| false)
    }

    /// Adds to a graph until the end, or until an update that deletes or has an offset.
    ///
    /// Tells how many updates it took, and their greatest time. `read` gives the rest.
    /// Spells give their union.
    pub(crate) fn fill(&mut self, builder: &mut GraphBuilder) -> Result<(u64, Option<Time>)> {
        let (mut total, mut latest) = (0, None);
        self.context.options.purpose = Purpose::Graph;
        if self.context.options.survey.is_some() {
            // A survey has to see each update.
            return Ok((total, latest));
        }
        self.lines.report_progress(true);
        loop {
            let room = (MAX_NODES - builder.labels.slots()) / 2;
            if room == 0 {
                let input = Place::of_input(self.name());
                return Err(Kind::Limit
                    .error(message!(input, ": more nodes than the limit of {MAX_NODES}")));
            }
            match self.pump(Target::Graph(builder, &mut latest), room, Fetch::Wait) {
                0 => break,
                taken => total += taken as u64,
            }
        }
        self.lines.report_progress(false);
        if self.backlog.is_empty() {
            self.take_error()?;
        }
        self.damage.check_graph(builder, &mut self.context)?;
        Ok((total, latest))
    }

    /// Reads as far as it takes to know the format, and whether it declares a direction.
    pub(crate) fn prepare(&mut self) -> Result<()> {
        self.pump(Target::Batch(&mut Batch::new()), 0, Fetch::Wait);
        if self.backlog.is_empty() { self.take_error() } else { Ok(()) }
    }

    /// Whether `read` would return without waiting. Half a line or a comment does not count.
    pub(crate) fn has_waiting(&mut self) -> bool {
        self.pump(Target::Batch(&mut Batch::new()), 0, Fetch::Arrived);
        !self.backlog.is_empty()
            || !matches!(self.state, State::Opening(_) | State::Open(Content::Lines(_)))
    }

    /// Whether the options, or else the format, say that the graph is directed.
    ///
    /// What a format declares is known once an update has been read.
    pub fn directed(&self) -> Option<bool> {
        self.context.directed()
    }

    /// Whether the rows so far have an operation or a time.
    pub(crate) fn has_history(&self) -> bool {
        self.context.has_operations || self.context.times.are_read
    }

    /// How many bad lines have been skipped so far.
    pub fn skipped_lines(&self) -> u64 {
        self.context.bad_lines.count()
    }

    /// `None` until an option or a numeric time has settled it.
    pub(crate) fn time_unit(&self) -> Option<TimeUnit> {
        self.context.times.unit()
    }

    /// Counts bytes as they are stored, or a frame's rows, like `size`.
    pub(crate) fn bytes_read(&self) -> u64 {
        self.frame.as_ref().map_or_else(|| self.lines.bytes_read(), |frame| frame.next_row as u64)
    }

    /// The size of a frame, or of a regular file that is not followed.
    pub(crate) fn size(&self) -> Option<u64> {
        self.frame.as_ref().map(|frame| frame.row_count as u64).or(self.lines.size())
    }

    /// Whether the input has ended, and its last line had no end.
    pub(crate) fn ends_in_mid_line(&self) -> bool {
        self.lines.lacked_last_end
    }

    /// For the reader of the file that takes the place of this followed one.
    pub(crate) fn continuation(&self) -> Continuation {
        let is_cut = self.lines.was_truncated() && !self.lines.buffered().trim().is_empty();
        Continuation { is_cut, ..self.context.continuation.clone() }
    }

    pub(crate) fn name(&self) -> &str {
        &self.lines.name
    }

    fn take_error(&mut self) -> Result<()> {
        if matches!(self.state, State::Failed(_))
            && let State::Failed(error) = std::mem::replace(&mut self.state, State::Ended)
        {
            return Err(error);
        }
        Ok(())
    }

    /// Moves up to `room` updates into the target and tells how many. With no room, it parses
    /// until the backlog has one.
    fn pump(&mut self, target: Target<'_>, room: usize, fetch: Fetch) -> usize {
        let taken = if self.context.is_cancelled() {
            None
        } else {
            interruptible(|| self.advance(target, room, fetch))
        };
        taken.unwrap_or_else(|| {
            (self.state, self.backlog) = (State::Failed(Error::Cancelled), Backlog::default());
            0
        })
    }

    fn advance(&mut self, target: Target<'_>, room: usize, fetch: Fetch) -> usize {
        let Self { lines, frame, context, state, backlog, .. } = self;
        let sink = &mut Sink::new(target, room, backlog);
        while !sink.is_full() {
            let outcome = match state {
                State::Opening(preamble) => {
                    preamble.open(lines, fetch, context).map(|content| content.map(State::Open))
                }
                State::Open(Content::Lines(parser)) => {
                    parse(parser.as_mut(), lines, fetch, context, sink)
                        .map(|ended| ended.then_some(State::Ended))
                }
                State::InFrame => (frame.as_mut())
                    .map_or(Ok(true), |frame| frame.read(context, sink))
                    .map(|ended| ended.then_some(State::Ended)),
                // What a document gives depends on the target, so it waits for a real one.
                State::Open(Content::Document(document)) if room > 0 => {
                    document.emit(context, sink);
                    Ok(Some(State::Ended))
                }
                State::Open(Content::Array) if room > 0 => JsonLines::default()
                    .array(&mut Stream::new(lines), context, sink)
                    .map(|()| Some(State::Ended)),
                _ => break,
            };
            match outcome {
                Ok(None) => break,
                Ok(Some(next)) => *state = next,
                Err(error) => *state = State::Failed(error),
            }
            if matches!(state, State::Ended) {
                context.note_totals();
            }
        }
        sink.taken
    }
}

impl Drop for Reader {
    fn drop(&mut self) {
        if let Some(mut survey) = self.context.options.survey.as_ref().and_then(|it| it.lock().ok())
        {
            *survey = std::mem::take(&mut self.context.survey);
            self.context.times.pins().chain(self.lines.pin()).for_each(|pin| survey.pin(pin));
        }
    }
}

impl fmt::Debug for Reader {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reader")
            .field("name", &self.name())
            .field("line", &self.lines.number())
            .finish_non_exhaustive()
    }
}

/// Parses until the sink is full or the input is dry, and tells whether it ended instead.
fn parse(
    parser: &mut dyn LineParser,
    lines: &mut Lines,
    fetch: Fetch,
    context: &mut Context,
    sink: &mut Sink<'_>,
) -> Result<bool> {
    loop {
        sink.line = lines.number();
        context.checkpoint();
        let text = lines.buffered();
        let used = parser.plain_lines(text.get(..SLICE_BYTES).unwrap_or(text), context, sink);
        lines.consume(used, sink.line - lines.number());
        if sink.is_full() {
            return Ok(false);
        }
        let fetch = if sink.taken == 0 { fetch } else { Fetch::Buffered };
        match lines.measure(0, fetch) {
            Some(len) if parse_line(parser, lines, len, fetch, context, sink)? => {}
            Some(_) => return Ok(false),
            None if lines.pause()? == Pause::Dry => return Ok(false),
            None => return finish(parser, lines, context, sink).map(|()| true),
        }
    }
}

/// Parses and consumes the next line, or returns `false` if its record is not complete yet.
fn parse_line(
    parser: &mut dyn LineParser,
    lines: &mut Lines,
    first_len: usize,
    fetch: Fetch,
    context: &mut Context,
    sink: &mut Sink<'_>,
) -> Result<bool> {
    let mut len = first_len;
    let problem = loop {
        let record = &lines.buffered()[..len];
        let outcome = if lines.is_damaged(record) {
            Err(not_text())
        } else {
            parser.line(record, context, sink)
        };
        match outcome {
            Ok(()) => break None,
            Err(Problem::OpenQuote) if len == first_len => match lines.measure_quoted(0, fetch) {
                Ok(longer) => len = longer,
                Err(Pause::Dry) => return Ok(false),
                Err(Pause::End) => break Some(Problem::OpenQuote),
            },
            Err(Problem::DayOrder(_)) if context.times.find_order(lines, context.look_ahead()) => {}
            Err(problem) => break Some(problem),
        }
    };
    match problem {
        Some(problem) if problem.is_fatal() => return Err(lines.error(problem)),
        Some(problem) => {
            // A stray quote must not take the lines after it along.
            len = if matches!(problem, Problem::OpenQuote) { first_len } else { len };
            context.bad_lines.reject(|| lines.error(problem))?;
        }
        None => {}
    }
    let further_lines =
        if len > first_len { lines.buffered()[..len].matches('\n').count() } else { 0 };
    lines.consume(len + 1, 1 + further_lines as u64);
    Ok(true)
}

fn finish(
    parser: &mut dyn LineParser,
    lines: &Lines,
    context: &mut Context,
    sink: &mut Sink<'_>,
) -> Result<()> {
    if !lines.buffered().trim().is_empty() {
        if context.mode == Mode::Follow {
            context.bad_lines.skip(|| lines.error("the file was replaced in mid-line"));
        } else {
            context.bad_lines.reject(|| lines.error(MID_LINE))?;
        }
    }
    sink.line = lines.number() - 1;
    parser.finish(context, sink).map_err(|problem| problem.at(&lines.name, sink.line.max(1), ""))
}
