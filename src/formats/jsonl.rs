//! JSON records: one update an object, a line each or in an array.

use std::borrow::Cow;
use std::fmt;

use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use super::columns::{Columns, Naming};
use super::context::{Context, Topic};
use super::fields::{Fields, is_digits, trim};
use super::input::{Fetch, Stream};
use super::json::{Cutter, MAX_DEPTH, Nesting, text_of};
use super::options::ReadOptions;
use super::parser::LineParser;
use super::problem::{Parsed, Problem};
use super::record::Records;
use super::roles::{ROLES, Role};
use super::sink::Sink;
use crate::model::diagnostic::{message, setting};
use crate::model::error::Result;

/// A feed with more different lists of keys than this has the oldest decided anew.
const REMEMBERED_SHAPES: usize = 64;

/// A list of keys as they are written, and their roles.
struct Shape {
    keys: Vec<String>,
    columns: Columns,
    /// The role of each key.
    roles: Vec<Option<Role>>,
}

#[derive(Default)]
pub(super) struct JsonLines {
    shapes: Vec<Shape>,
    records: Records,
    row: Fields,
}

/// An object's keys and values, both as they are written.
type Members<'a> = Vec<(Cow<'a, str>, &'a str)>;

struct MemberVisitor;

impl<'de> Visitor<'de> for MemberVisitor {
    type Value = Members<'de>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        let mut members = Vec::with_capacity(8);
        while let Some((key, value)) = map.next_entry::<&RawValue, &RawValue>()? {
            members.push((text_of(key.get()).unwrap_or_default(), value.get()));
        }
        Ok(members)
    }
}

fn members(object: &str) -> serde_json::Result<Members<'_>> {
    compact_members(object).map_or_else(|| any_members(object), Ok)
}

/// The fast path: no escape in a key, and at most one space after a mark.
fn compact_members(object: &str) -> Option<Members<'_>> {
    let bytes = object.as_bytes();
    let after = |mark: u8, at: usize| {
        (*bytes.get(at)? == mark).then(|| at + 1 + usize::from(bytes.get(at + 1) == Some(&b' ')))
    };
    let run_end = |at: usize, goes_on: fn(u8) -> bool| {
        Some(at + bytes.get(at..)?.iter().position(|&byte| !goes_on(byte))?)
    };
    let string_end = |at: usize| {
        let end = run_end(at + 1, |byte| byte >= b' ' && byte != b'"' && byte != b'\\')?;
        (bytes[at] == b'"' && bytes[end] == b'"').then_some(end + 1)
    };
    let (mut members, mut key) = (Vec::with_capacity(8), after(b'{', 0)?);
    loop {
        let key_end = string_end(key)?;
        let value = after(b':', key_end)?;
        let plain_end = match bytes.get(value)? {
            b'1'..=b'9' => run_end(value, |byte| byte.is_ascii_digit())
                .filter(|&end| matches!(bytes[end], b',' | b'}')),
            b'"' => string_end(value),
            ..=b' ' => return None,
            _ => None,
        };
        let end = plain_end.or_else(|| {
            let mut json = serde_json::Deserializer::from_str(&object[value..]);
            Some(value + <&RawValue>::deserialize(&mut json).ok()?.get().len())
        })?;
        members.push((object[key + 1..key_end - 1].into(), &object[value..end]));
        if bytes[end..] == *b"}" {
            return Some(members);
        }
        key = after(b',', end)?;
    }
}

fn any_members(object: &str) -> serde_json::Result<Members<'_>> {
    let mut json = serde_json::Deserializer::from_str(object);
    json.deserialize_map(MemberVisitor).and_then(|members| json.end().map(|()| members))
}

/// Adds the values of the nested keys that the options name, such as `link.a`.
fn add_nested<'a>(top: &mut Members<'a>, options: &ReadOptions) {
    let names = options.columns.iter().flat_map(|choice| choice.names());
    for path in names.chain(options.weight.as_deref()).filter(|name| name.contains('.')) {
        let find = |members: &Members<'a>, wanted: &str| {
            members.iter().find(|(key, _)| key.eq_ignore_ascii_case(wanted)).map(|found| found.1)
        };
        let mut steps = path.split('.');
        let first = steps.next().and_then(|step| find(top, step));
        let step = |value: &'a str, step: &str| match step.parse::<usize>() {
            Ok(index) if value.starts_with('[') => {
                Some(serde_json::from_str::<Vec<&RawValue>>(value).ok()?.get(index)?.get())
            }
            _ => find(&members(value).ok()?, step),
        };
        let value = first.and_then(|first| steps.try_fold(first, step));
        if let Some(value) = value.filter(|_| find(top, path).is_none()) {
            top.push((path.to_owned().into(), value));
        }
    }
}

impl JsonLines {
    fn object(&mut self, text: &str, context: &mut Context, sink: &mut Sink<'_>) -> Parsed {
        let mut members = members(text).map_err(|error| {
            let reason = error.to_string().replace(" line 1 ", " ");
            format!(r#"expected one JSON object for each update, such as {{"source":"a","target":"b"}}: {reason}"#)
        })?;
        add_nested(&mut members, &context.options);
        let keys = || members.iter().map(|(key, _)| &**key);
        let known = self.shapes.iter().position(|shape| shape.keys.iter().eq(keys()));
        let place = known.map_or_else(|| self.add_shape(&members, context), Ok)?;
        let Shape { columns, roles, .. } = &self.shapes[place];
        self.row.clear();
        for (&(_, raw), role) in members.iter().zip(roles) {
            match role {
                Some(role) => self.row.push(scalar(raw, *role)?.trim_matches(' ')),
                None => self.row.push(if raw.len() > 64 { "" } else { raw.trim_matches('"') }),
            }
        }
        self.records.read(columns, &self.row, None, context, sink)?;
        if !context.has_told(Topic::IgnoredValues)
            && let (Some(u), Some(v)) = (columns.places[Role::Source], columns.places[Role::Target])
            && let Some(&at) = columns.ignored.iter().find(|&&at| {
                let is_parent = |key: &str| {
                    key.strip_prefix(&*members[at].0).is_some_and(|it| it.starts_with('.'))
                };
                !keys().any(is_parent)
            })
        {
            let key = &members[at].0;
            context
                .note_ignored(format_args!("the key {key:?}"), [u, v].map(|at| self.row.get(at)));
        }
        Ok(())
    }

    #[cold]
    fn add_shape(&mut self, members: &Members<'_>, context: &mut Context) -> Parsed<usize> {
        let keys: Vec<_> = members.iter().map(|(key, _)| key.to_string()).collect();
        self.row.clear();
        for &(_, raw) in members {
            self.row.push(if raw == "null" { "" } else { raw.trim_matches('"') });
        }
        let rows = std::slice::from_ref(&self.row);
        let columns = Columns::decide(keys.clone(), Naming::Keys, &self.row, rows, context)?;
        let mut roles = vec![None; keys.len()];
        for (role, at) in ROLES.iter().filter_map(|&(role, _)| Some((role, columns.places[role]?)))
        {
            if keys.iter().filter(|key| key.eq_ignore_ascii_case(&keys[at])).count() > 1 {
                return Err(format!("the key {:?} is given twice", keys[at]).into());
            }
            roles[at] = Some(role);
        }
        // Another number must not stand in for the weight in an object that lacks it.
        if let Some(at) = columns.places[Role::Weight] {
            context.options.weight.get_or_insert_with(|| keys[at].clone());
        }
        self.shapes.drain(..usize::from(self.shapes.len() == REMEMBERED_SHAPES));
        self.shapes.push(Shape { keys, columns, roles });
        Ok(self.shapes.len() - 1)
    }

    /// Reads an array of objects, whatever its lines.
    pub(super) fn array(
        &mut self,
        stream: &mut Stream<'_>,
        context: &mut Context,
        sink: &mut Sink<'_>,
    ) -> Result<()> {
        let mut cutter = Cutter::new(stream);
        let outcome = cutter.each(b'[', b']', |cutter| {
            sink.line = cutter.next_line()?;
            let text = &cutter.value()?.trim().to_owned();
            let outcome = match self.object(text, context, sink) {
                Err(Problem::DayOrder(_))
                    if context.times.find_order(cutter.lines(), Fetch::Wait) =>
                {
                    self.object(text, context, sink)
                }
                outcome => outcome,
            };
            match outcome {
                Err(problem) if !problem.is_fatal() => {
                    Ok(context.bad_lines.reject(|| problem.at(&context.name, sink.line, text))?)
                }
                outcome => outcome,
            }
        });
        outcome.and_then(|()| cutter.end()).map_err(|problem| stream.error(problem))?;
        self.records.finish(context, sink);
        Ok(())
    }
}

impl LineParser for JsonLines {
    fn line(&mut self, line: &str, context: &mut Context, sink: &mut Sink<'_>) -> Parsed {
        if context.passes_over(line, sink.line) {
            return Ok(());
        }
        if line.len() > MAX_DEPTH {
            Nesting::default().feed(line.as_bytes())?;
        }
        let line = trim(line);
        self.object(line.strip_suffix(',').unwrap_or(line), context, sink)
    }

    fn finish(&mut self, context: &mut Context, sink: &mut Sink<'_>) -> Parsed {
        self.records.finish(context, sink);
        Ok(())
    }
}

/// The text of a value, or "" for `null`.
fn scalar(raw: &str, role: Role) -> Parsed<Cow<'_, str>> {
    let is_label = matches!(role, Role::Source | Role::Target | Role::Node);
    match raw.as_bytes()[0] {
        b'"' => text_of(raw).ok_or_else(|| format!("the string {raw} is not valid Unicode").into()),
        b'n' => Ok("".into()),
        _ if is_digits(raw.trim_start_matches('-')) => Ok(raw.into()),
        b'-' | b'0'..=b'9' if !is_label => Ok(raw.into()),
        b't' | b'f' if role == Role::Op => Ok(raw.into()),
        b'{' | b'[' if is_label => Err(message!(
            "expected a string or an integer as a label, but found {raw:.40}; ",
            setting("columns").to("source=KEY.KEY"),
            " picks a nested key"
        )
        .into()),
        _ if is_label => {
            Err(format!("expected a string or an integer as a label, but found {raw:.40}").into())
        }
        _ => Err(format!("expected a string or a number, but found {raw:.40}").into()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_fast_path_finds_the_members_that_the_parser_does() {
        let (mut rng, mut taken) = (fastrand::Rng::with_seed(1), 0);
        let marks: Vec<_> = "{}[]:,\"\\ \t\u{1}-.e019aé".chars().collect();
        for _ in 0..20_000 {
            let mut text: Vec<_> = r#"{"from": "é a","to":10, "":[0.5,null]}"#.chars().collect();
            for _ in 0..rng.u8(..3) {
                let (at, len) = (rng.usize(..text.len()), rng.usize(..2));
                text.splice(at..at + len, marks.get(rng.usize(..marks.len() + 4)).copied());
            }
            let text = String::from_iter(text);
            if let Some(members) = compact_members(&text) {
                assert_eq!(any_members(&text).ok(), Some(members), "{text}");
                taken += 1;
            }
        }
        assert!(taken > 5000);
    }
}
