//! The node-link JSON of NetworkX and D3: `{"directed":…,"nodes":[…],"links" or "edges":[…]}`.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::io::BufRead;

use serde_json::value::RawValue;

use super::Document;
use crate::formats::input::Stream;
use crate::formats::json::{Nesting, text_of};
use crate::formats::problem::{Parsed, Problem};
use crate::formats::roles::{Role, role_of};
use crate::model::error::Result;

pub(super) fn read(stream: &mut Stream<'_>, document: &mut Document) -> Result<()> {
    let mut cutter = Cutter { stream, nesting: Nesting::default(), value: Vec::new() };
    parse(&mut cutter, document).map_err(|problem| cutter.stream.error(problem.into_text()))
}

fn parse(cutter: &mut Cutter<'_, '_>, document: &mut Document) -> Parsed {
    let (mut has_edges, mut nodes) = (false, 0u64);
    cutter.each(b'{', b'}', |cutter| {
        let key: String = serde_json::from_slice(cutter.value()?).map_err(malformed)?;
        cutter.expect(b':')?;
        match key.as_str() {
            "directed" => {
                document.directed = serde_json::from_slice(cutter.value()?).map_err(malformed)?
            }
            "nodes" => cutter.each(b'[', b']', |cutter| {
                nodes += 1;
                let line = cutter.next_line()?;
                add_node(&object(cutter.value()?)?, nodes - 1, line, document)
            })?,
            "links" | "edges" => {
                has_edges = true;
                cutter.each(b'[', b']', |cutter| {
                    let line = cutter.next_line()?;
                    add_edge(&object(cutter.value()?)?, line, document)
                })?;
            }
            _ => _ = serde_json::from_slice::<&RawValue>(cutter.value()?).map_err(malformed)?,
        }
        Ok(())
    })?;
    if cutter.peek()?.is_some() {
        return Err("expected the end of the file; --format jsonl reads one update a line".into());
    }
    if !has_edges {
        return Err(
            r#"expected "links" or "edges", as NetworkX's node_link_data writes them"#.into()
        );
    }
    Ok(())
}

type Object<'a> = BTreeMap<String, &'a RawValue>;

fn object(json: &[u8]) -> Parsed<Object<'_>> {
    serde_json::from_slice(json).map_err(malformed)
}

/// A string's content, "" for `null`, and any other value as it is written, without spaces.
fn text(value: &RawValue) -> Cow<'_, str> {
    match value.get() {
        "null" => "".into(),
        raw if raw.starts_with('"') => text_of(raw).unwrap_or_default(),
        raw if raw.starts_with(['[', '{']) => serde_json::from_str::<serde_json::Value>(raw)
            .map_or(raw.into(), |value| value.to_string().into()),
        raw => raw.into(),
    }
}

/// D3's links refer to a node without an id by its place in the list.
fn add_node(members: &Object<'_>, place: u64, line: u64, document: &mut Document) -> Parsed {
    let id = members.get("id").map(|id| text(id));
    let node = document.add_node(&id.unwrap_or_else(|| place.to_string().into()), line)?;
    members.iter().for_each(|(key, value)| document.names.set(node, key, &text(value)));
    Ok(())
}

fn add_edge(members: &Object<'_>, line: u64, document: &mut Document) -> Parsed {
    let end = |usual: &str, role| {
        let has_role = |(key, _): &(&String, _)| role_of(key).is_some_and(|found| found.0 == role);
        members.get_key_value(usual).or_else(|| members.iter().find(has_role))
    };
    let ends = [end("source", Role::Source), end("target", Role::Target)];
    for (key, _) in
        members.iter().filter(|(key, _)| !ends.iter().flatten().any(|end| end.0 == *key))
    {
        document.drop_edge_attribute(key);
    }
    let [u, v] = ends.map(|end| end.map(|(_, id)| text(id)).unwrap_or_default());
    document.add_edge([&u, &v], None, line)
}

fn malformed(error: serde_json::Error) -> Problem {
    let reason = error.to_string();
    format!("expected node-link JSON: {}", reason.split(" at line ").next().unwrap_or_default())
        .into()
}

/// Cuts the outer two levels of a document into values, so that only one is in memory at a time.
struct Cutter<'a, 'b> {
    stream: &'a mut Stream<'b>,
    nesting: Nesting,
    value: Vec<u8>,
}

impl Cutter<'_, '_> {
    /// The next byte that is no space.
    fn peek(&mut self) -> Parsed<Option<u8>> {
        loop {
            self.stream.start_item();
            match self.stream.peek()? {
                Some(byte) if byte.is_ascii_whitespace() => self.stream.consume(1),
                other => return Ok(other),
            }
        }
    }

    fn next_line(&mut self) -> Parsed<u64> {
        self.peek().map(|_| self.stream.line())
    }

    fn expect(&mut self, wanted: u8) -> Parsed {
        let found = self.peek()?.ok_or("the file is cut off")?;
        self.stream.consume(1);
        if found != wanted {
            return Err(format!("expected `{}` in node-link JSON", char::from(wanted)).into());
        }
        self.nesting.feed(&[found])
    }

    /// Calls `read` at each item between the brackets `open` and `close`.
    fn each(&mut self, open: u8, close: u8, mut read: impl FnMut(&mut Self) -> Parsed) -> Parsed {
        self.expect(open)?;
        if self.peek()? != Some(close) {
            read(self)?;
        }
        while self.peek()? != Some(close) {
            self.expect(b',')?;
            read(self)?;
        }
        self.expect(close)
    }

    /// The text of the next value, with Python's `NaN` and `Infinity` made `null`.
    fn value(&mut self) -> Parsed<&[u8]> {
        self.peek()?;
        self.value.clear();
        let depth = self.nesting.depth;
        loop {
            let byte = self.stream.peek()?.ok_or("the file is cut off")?;
            if !self.nesting.in_string && self.nesting.depth == depth && b",:]}".contains(&byte) {
                return Ok(&self.value);
            }
            self.stream.consume(1);
            self.nesting.feed(&[byte])?;
            self.value.push(byte);
            if matches!(byte, b'N' | b'y') && !self.nesting.in_string {
                let words = ["NaN", "-Infinity", "Infinity"];
                if let Some(word) = words.iter().find(|word| self.value.ends_with(word.as_bytes()))
                {
                    self.value.truncate(self.value.len() - word.len());
                    self.value.extend(b"null");
                }
            }
        }
    }
}
