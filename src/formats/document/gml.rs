//! GML: pairs of a key and a number, a string or a list of further pairs.

use std::io::BufRead;

use quick_xml::escape::resolve_xml_entity;

use super::Document;
use crate::formats::input::Stream;
use crate::formats::json::{MAX_DEPTH, too_deep};
use crate::formats::problem::Parsed;
use crate::model::error::Result;

/// The names of U+00A0 to U+00FF, by which GML writes those characters.
const LATIN_1_NAMES: &str = "nbsp iexcl cent pound curren yen brvbar sect uml copy ordf laquo not shy \
    reg macr deg plusmn sup2 sup3 acute micro para middot cedil sup1 ordm raquo frac14 frac12 \
    frac34 iquest Agrave Aacute Acirc Atilde Auml Aring AElig Ccedil Egrave Eacute Ecirc \
    Euml Igrave Iacute Icirc Iuml ETH Ntilde Ograve Oacute Ocirc Otilde Ouml times Oslash Ugrave \
    Uacute Ucirc Uuml Yacute THORN szlig agrave aacute acirc atilde auml aring aelig ccedil egrave \
    eacute ecirc euml igrave iacute icirc iuml eth ntilde ograve oacute ocirc otilde ouml divide \
    oslash ugrave uacute ucirc uuml yacute thorn yuml";

#[derive(Clone, Copy, PartialEq)]
enum Token {
    Open,
    Close,
    Word,
    Text,
    End,
}

/// The list that the parser is in, as far as it matters.
#[derive(Clone, Copy, PartialEq)]
enum List {
    Graph,
    Node,
    Edge,
    Other,
}

/// The pairs of the open node or edge.
#[derive(Default)]
struct Item {
    line: u64,
    ids: [String; 2],
    names: Vec<(String, String)>,
    directed: Option<bool>,
}

pub(super) fn read(stream: &mut Stream<'_>, document: &mut Document) -> Result<()> {
    parse(stream, document).map_err(|problem| stream.error(problem))
}

fn parse(stream: &mut Stream<'_>, document: &mut Document) -> Parsed {
    let (mut key, mut value) = (Vec::new(), Vec::new());
    let (mut lists, mut item, mut has_graph) = (Vec::new(), Item::default(), false);
    let mut is_from_gephi = false;
    loop {
        let last_line = stream.line();
        match token(stream, &mut key)? {
            Token::End if !lists.is_empty() => {
                return Err("the file is cut off before its last `]`".into());
            }
            Token::End if !has_graph => {
                return Err("expected `graph [`, but the file has none".into());
            }
            Token::End => return Ok(()),
            Token::Close => {
                close(lists.pop().ok_or("this `]` closes nothing")?, &item, document)?;
                continue;
            }
            Token::Word if key[0].is_ascii_alphabetic() || key[0] == b'_' => {}
            _ => return Err("expected a key, such as `node` or `id`; a string needs quotes".into()),
        }
        let (key, starts_line) = (String::from_utf8_lossy(&key), stream.line() > last_line);
        match token(stream, &mut value)? {
            Token::Open if lists.len() == MAX_DEPTH => return Err(too_deep().into()),
            Token::Open => {
                let list = match (&lists[..], &*key) {
                    ([], "graph") if has_graph => {
                        return Err(
                            "the file has a second graph; save each in a file of its own".into()
                        );
                    }
                    ([], "graph") => List::Graph,
                    ([List::Graph], "node") => List::Node,
                    ([List::Graph], "edge") => List::Edge,
                    _ => List::Other,
                };
                has_graph |= list == List::Graph;
                if list != List::Other {
                    item = Item { line: stream.line(), ..Item::default() };
                }
                lists.push(list);
            }
            kind @ (Token::Word | Token::Text) => {
                let is_id = kind == Token::Word && matches!(&*key, "id" | "source" | "target");
                // Gephi writes one pair a line, and any id without quotes.
                if is_id && is_from_gephi && starts_line {
                    take_until(stream, &mut value, |byte| byte == b'\n')?;
                }
                let text = String::from_utf8_lossy(value.trim_ascii_end());
                let is_padded = is_id && !is_from_gephi && text.starts_with(['0', '+', '-']);
                let number = is_padded.then(|| text.parse::<i64>().ok()).flatten();
                let text = number.map_or(text, |number| number.to_string().into());
                is_from_gephi |= key == "Creator" && text.starts_with("Gephi");
                assign(lists.last().copied(), &key, &text, &mut item, document)?;
            }
            _ => return Err(format!("expected a value after the key {key:?}").into()),
        }
    }
}

fn assign(
    list: Option<List>,
    key: &str,
    value: &str,
    item: &mut Item,
    document: &mut Document,
) -> Parsed {
    let direction = || match value {
        "0" | "N" | "false" | "False" => Ok(Some(false)),
        "1" | "Y" | "true" | "True" => Ok(Some(true)),
        _ => Err(format!("expected `directed 0` or `directed 1`, but found {value:?}")),
    };
    match (list, key) {
        (Some(List::Graph), "directed") => document.directed = direction()?,
        (Some(List::Edge), "directed") => item.directed = direction()?,
        (Some(List::Node), "id") | (Some(List::Edge), "source") => item.ids[0] = unescaped(value),
        (Some(List::Edge), "target") => item.ids[1] = unescaped(value),
        (Some(List::Edge), _) => document.attributes.set(document.edges.len(), key, value),
        (Some(List::Node), _) if document.names.wants(key) => {
            item.names.retain(|(earlier, _)| !earlier.eq_ignore_ascii_case(key));
            item.names.push((key.to_owned(), unescaped(value)));
        }
        _ => {}
    }
    Ok(())
}

fn close(list: List, item: &Item, document: &mut Document) -> Parsed {
    match list {
        List::Node => {
            let node = document.add_node(&item.ids[0], item.line)?;
            item.names.iter().for_each(|(key, value)| document.names.set(node, key, value));
            Ok(())
        }
        List::Edge => document.add_edge([&item.ids[0], &item.ids[1]], item.directed, item.line),
        List::Graph | List::Other => Ok(()),
    }
}

/// Reads the next token, and puts the text of a word or a string into `text`.
fn token(stream: &mut Stream<'_>, text: &mut Vec<u8>) -> Parsed<Token> {
    loop {
        stream.start_item();
        text.clear();
        let Some(first) = stream.peek()? else { return Ok(Token::End) };
        stream.consume(1);
        match first {
            b'[' => return Ok(Token::Open),
            b']' => return Ok(Token::Close),
            b'#' => take_until(stream, text, |byte| byte == b'\n')?,
            b'"' => {
                take_until(stream, text, |byte| byte == b'"')?;
                stream.peek()?.ok_or("the file is cut off within a string")?;
                stream.consume(1);
                return Ok(Token::Text);
            }
            _ if first.is_ascii_whitespace() => {}
            _ => {
                text.push(first);
                take_until(stream, text, |byte| {
                    byte.is_ascii_whitespace() || b"[]\"".contains(&byte)
                })?;
                return Ok(Token::Word);
            }
        }
    }
}

fn take_until(stream: &mut Stream<'_>, text: &mut Vec<u8>, ends: impl Fn(u8) -> bool) -> Parsed {
    while stream.peek()?.is_some_and(|byte| !ends(byte)) {
        let bytes = stream.fill_buf().map_err(|error| error.to_string())?;
        let len = bytes.iter().position(|&byte| ends(byte)).unwrap_or(bytes.len());
        text.extend_from_slice(&bytes[..len]);
        stream.consume(len);
    }
    Ok(())
}

/// Resolves `&amp;`, `&#233;` and `&eacute;`. Any other ampersand stays.
fn unescaped(text: &str) -> String {
    let mut parts = text.split('&');
    let mut result = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        match part.split_once(';').and_then(|(name, rest)| Some((character(name)?, rest))) {
            Some((character, rest)) => result.extend([character].into_iter().chain(rest.chars())),
            None => result.extend(["&", part]),
        }
    }
    result
}

fn character(entity: &str) -> Option<char> {
    let code = match entity.strip_prefix('#') {
        Some(hex) if hex.starts_with(['x', 'X']) => u32::from_str_radix(&hex[1..], 16).ok(),
        Some(decimal) => decimal.parse().ok(),
        None => LATIN_1_NAMES
            .split(' ')
            .zip(0xa0..)
            .find(|(name, _)| *name == entity)
            .map(|found| found.1),
    };
    code.and_then(char::from_u32).or_else(|| resolve_xml_entity(entity)?.chars().next())
}
