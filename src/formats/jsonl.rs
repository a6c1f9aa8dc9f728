//! JSON Lines: one update an object.

use std::borrow::Cow;
use std::fmt;

use serde::Deserializer;
use serde::de::{MapAccess, Visitor};
use serde_json::value::RawValue;

use super::context::Context;
use super::fields::{is_digits, trim};
use super::json::{MAX_DEPTH, Nesting, text_of};
use super::parser::LineParser;
use super::problem::Parsed;
use super::record::{is_deletion_word, update_of};
use super::roles::{ByRole, ColumnChoice, Rank, Role};
use super::sink::Sink;
use crate::model::update::Change;

/// A feed with more different keys than this has the others looked up anew each time.
const REMEMBERED_KEYS: usize = 64;

#[derive(Default)]
pub(super) struct JsonLines {
    /// Keys as they are written, with their roles.
    keys: Vec<(String, Option<(Role, Rank)>)>,
}

/// The values of an object that have a role, and the first key that has none.
#[derive(Default)]
struct Members<'a> {
    values: ByRole<Option<(Rank, &'a str)>>,
    ignored: Option<&'a str>,
    /// An ignored key whose value is a word such as `delete`, and that word.
    deletion: Option<[&'a str; 2]>,
    repeated: Option<&'a str>,
}

struct MemberVisitor<'a> {
    lines: &'a mut JsonLines,
    choice: Option<&'a ColumnChoice>,
    weighted: bool,
}

impl MemberVisitor<'_> {
    fn role(&mut self, key: &str) -> Option<(Role, Rank)> {
        let keys = &mut self.lines.keys;
        if let Some((_, role)) = keys.iter().find(|(known, _)| known == key) {
            return *role;
        }
        let role = ColumnChoice::role_of(self.choice, &text_of(key)?)
            .filter(|found| found.0 != Role::Type && (self.weighted || found.0 != Role::Weight));
        if keys.len() < REMEMBERED_KEYS {
            keys.push((key.to_owned(), role));
        }
        role
    }
}

impl<'de> Visitor<'de> for MemberVisitor<'_> {
    type Value = Members<'de>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self::Value, A::Error> {
        let mut members = Members::default();
        while let Some((key, value)) = map.next_entry::<&RawValue, &RawValue>()? {
            let key = key.get();
            let Some((role, rank)) = self.role(key) else {
                members.ignored.get_or_insert(key);
                let word = value.get().trim_matches('"');
                if is_deletion_word(word) {
                    members.deletion = Some([key.trim_matches('"'), word]);
                }
                continue;
            };
            match members.values[role] {
                Some((best, _)) if best == rank => members.repeated = Some(key),
                Some((best, _)) if best < rank => {}
                _ => members.values[role] = Some((rank, value.get())),
            }
        }
        Ok(members)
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
        let mut json = serde_json::Deserializer::from_str(trim(line));
        let visitor = MemberVisitor {
            lines: self,
            choice: context.options.columns.as_ref(),
            weighted: context.options.weighted,
        };
        let members = json.deserialize_map(visitor).and_then(|m| json.end().map(|()| m)).map_err(|error| {
            let reason = error.to_string().replace(" line 1 ", " ");
            format!(r#"expected one JSON object a line, such as {{"source":"a","target":"b"}}: {reason}"#)
        })?;
        if let Some(key) = members.repeated {
            return Err(format!("the key {key} is given twice").into());
        }
        let mut texts = ByRole::<Cow<'_, str>>::default();
        for role in [
            Role::Source,
            Role::Target,
            Role::Node,
            Role::Op,
            Role::Time,
            Role::Offset,
            Role::Weight,
        ] {
            if let Some((_, raw)) = members.values[role] {
                texts[role] = scalar(raw, role)?;
            }
        }
        let values = ByRole(texts.0.each_ref().map(|text| text.trim_matches(' ')));
        let update = update_of(&values, context)?;
        if let (Change::Insert(u, v), Some(key)) = (update.change, members.ignored) {
            context.note_ignored(format_args!("the key {key}"), [u, v]);
        }
        if let (Some([key, word]), "") = (members.deletion, values[Role::Op]) {
            context.note_ignored_deletion(word, key, sink.line);
        }
        sink.push(update);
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
        _ if is_label => {
            Err(format!("expected a string or an integer as a label, but found {raw:.40}").into())
        }
        _ => Err(format!("expected a string or a number, but found {raw:.40}").into()),
    }
}
