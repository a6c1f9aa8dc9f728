//! Walks an XML document within the limits, for GraphML and GEXF.

use std::borrow::Cow;

use quick_xml::XmlVersion;
use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::{BytesRef, BytesStart, Event};

use super::Document;
use super::dialect::{Dialect, Element};
use super::gexf::Gexf;
use super::graphml::GraphMl;
use crate::formats::context::Context;
use crate::formats::input::Stream;
use crate::formats::json::{MAX_DEPTH, too_deep};
use crate::formats::options::Format;
use crate::formats::problem::{Parsed, Problem};
use crate::model::error::Result;

#[derive(Default)]
struct Walk {
    /// Chosen by the root element.
    dialect: Option<Box<dyn Dialect>>,
    open_names: Vec<String>,
    graphs: usize,
}

pub(super) fn read(
    stream: &mut Stream<'_>,
    document: &mut Document,
    context: &mut Context,
) -> Result<()> {
    let mut reader = quick_xml::Reader::from_reader(stream);
    reader.config_mut().expand_empty_elements = true;
    let (mut walk, mut buffer) = (Walk::default(), Vec::new());
    loop {
        buffer.clear();
        reader.get_mut().start_item();
        let outcome = match reader.read_event_into(&mut buffer) {
            Ok(Event::Eof) if walk.graphs > 0 && walk.open_names.is_empty() => return Ok(()),
            Ok(event) => walk.step(&event, reader.get_ref().line(), document, context),
            Err(error) => Err(malformed(error)),
        };
        outcome.map_err(|problem| reader.get_mut().error(problem))?;
    }
}

impl Walk {
    fn step(
        &mut self,
        event: &Event<'_>,
        line: u64,
        document: &mut Document,
        context: &mut Context,
    ) -> Parsed {
        match (event, &mut self.dialect) {
            (Event::Start(tag), _) => self.open(tag, line, document, context)?,
            (Event::End(_), Some(dialect)) => {
                dialect.close(&self.open_names.pop().unwrap_or_default(), document);
            }
            (Event::Text(text), _) if self.open_names.is_empty() && !text.trim().is_empty() => {
                return Err("expected XML, but found text outside the root element".into());
            }
            (Event::Text(text), Some(dialect)) => dialect.text(text),
            (Event::CData(text), Some(dialect)) => dialect.text(text),
            (Event::GeneralRef(entity), Some(dialect)) => dialect.text(&resolve(entity)?),
            (Event::DocType(text), _) if text.contains("<!ENTITY") => {
                return Err("XML entity declarations are refused; write their text in place".into());
            }
            (Event::Eof, _) => {
                return Err(match self.open_names.last() {
                    Some(name) => format!("the file is cut off within <{name}>").into(),
                    None => "expected a <graph> element, but the file has none".into(),
                });
            }
            _ => {}
        }
        Ok(())
    }

    fn open(
        &mut self,
        tag: &BytesStart<'_>,
        line: u64,
        document: &mut Document,
        context: &mut Context,
    ) -> Parsed {
        let name = tag.local_name().into_inner();
        if self.open_names.len() == MAX_DEPTH {
            return Err(too_deep().into());
        }
        let dialect = match (&mut self.dialect, name) {
            (Some(dialect), _) => dialect,
            (unknown, "graphml") => unknown.insert(Box::<GraphMl>::default()),
            (unknown, "gexf") => unknown.insert(Box::<Gexf>::default()),
            _ => {
                return Err(format!(
                    "expected the root element <graphml> or <gexf>, but found <{name}>"
                )
                .into());
            }
        };
        if self.open_names.is_empty() {
            context.survey.format =
                Some(if name == "gexf" { Format::Gexf } else { Format::Graphml });
        }
        self.graphs += usize::from(name == "graph" && self.open_names.len() == 1);
        if self.graphs > 1 {
            return Err("the file has a second graph; save each in a file of its own".into());
        }
        let mut attributes = Vec::new();
        // The check for repeated names takes quadratic time.
        for attribute in tag.attributes().with_checks(false) {
            let attribute = attribute.map_err(malformed)?;
            let value = attribute.normalized_value(XmlVersion::Implicit1_0).map_err(malformed)?;
            attributes.push((attribute.key.into_inner(), value));
        }
        let parent = self.open_names.last().map_or("", String::as_str);
        dialect.open(&Element { name, parent, line, attributes }, document, context)?;
        self.open_names.push(name.to_owned());
        Ok(())
    }
}

fn resolve(entity: &BytesRef<'_>) -> Parsed<Cow<'static, str>> {
    match (entity.resolve_char_ref().map_err(malformed)?, resolve_xml_entity(entity)) {
        (Some(character), _) => Ok(character.to_string().into()),
        (None, Some(text)) => Ok(text.into()),
        (None, None) => {
            Err(format!("the XML entity &{}; is not one of the five built in", &**entity).into())
        }
    }
}

fn malformed(error: impl std::error::Error) -> Problem {
    let causes = std::iter::successors(error.source(), |cause| cause.source());
    let reason = causes.last().map_or_else(|| error.to_string(), ToString::to_string);
    format!("expected well-formed XML: {reason}").into()
}
