//! Keywords, each as the text that would follow its flag, into the library's options.

use std::collections::HashMap;
use std::fmt::Display;
use std::str::FromStr;
use std::sync::Arc;

use clap::ValueEnum;
use nearmost::formats::ReadOptions;
use nearmost::load::{self, Loader};
use nearmost::{Counted, Error, Moment, Monitor, Result, Span, Weights};
use pyo3::prelude::*;

use crate::frame::Frame;

/// Calls each method of a builder whose value, a `Result<Option<_>>`, is there.
macro_rules! set {
    ($builder:expr, $($method:ident = $value:expr),+ $(,)?) => {{
        let mut builder = $builder;
        $(if let Some(value) = $value? {
            builder = builder.$method(value);
        })+
        builder
    }};
}
pub(crate) use set;

/// The keywords of a call, and the frames that some of them name in place of files.
#[derive(FromPyObject)]
pub struct Settings(HashMap<String, Vec<String>>, Vec<Frame>);

pub enum Every {
    Updates(u64),
    Span(Span),
}

impl Settings {
    pub fn all(&self, name: &str) -> &[String] {
        self.0.get(name).map_or(&[], Vec::as_slice)
    }

    pub fn list(&self, name: &str) -> Result<Option<&[String]>> {
        Ok(self.0.get(name).map(Vec::as_slice))
    }

    pub fn text(&self, name: &str) -> Result<Option<&str>> {
        Ok(self.all(name).first().map(String::as_str))
    }

    pub fn required(&self, name: &str) -> Result<&str> {
        self.text(name)?.ok_or_else(|| Error::Invalid(format!("{name} is missing")))
    }

    pub fn with<T, E: Display>(
        &self,
        name: &str,
        parse: impl Fn(&str) -> Result<T, E>,
    ) -> Result<Option<T>> {
        let named = |text| parse(text).map_err(|problem| bad(name, text, problem));
        self.text(name)?.map(named).transpose()
    }

    pub fn parsed<T: FromStr<Err: Display>>(&self, name: &str) -> Result<Option<T>> {
        self.with(name, str::parse)
    }

    pub fn flag(&self, name: &str) -> Result<Option<bool>> {
        self.with(name, |text| text.to_lowercase().parse().map_err(|_| "expected True or False"))
    }

    pub fn is_on(&self, name: &str) -> Result<bool> {
        Ok(self.flag(name)? == Some(true))
    }

    pub fn whole<T: FromStr>(&self, name: &str) -> Result<Option<T>> {
        self.with(name, |text| text.parse().map_err(|_| "expected a whole number in range"))
    }

    pub fn choice<T: ValueEnum>(&self, name: &str) -> Result<Option<T>> {
        self.with(name, |text| {
            T::from_str(&text.replace('_', "-"), true).map_err(|_| {
                let all: Vec<_> = T::value_variants().iter().map(word).collect();
                format!("expected one of {}", all.join(", "))
            })
        })
    }

    pub fn top(&self) -> Result<Option<usize>> {
        self.with("k", nearmost::cli::places)
    }

    pub fn memory(&self) -> Result<Option<usize>> {
        self.with("memory", nearmost::cli::size)
    }

    pub fn every(&self) -> Result<Option<Every>> {
        self.with("every", |text| match text.parse() {
            Ok(count) => Ok(Every::Updates(count)),
            Err(_) => text.parse().map(Every::Span),
        })
    }

    /// The labels that a keyword lists, or those in the file that it names.
    pub fn nodes(&self, name: &str) -> Result<Option<Vec<String>>> {
        match self.text(&format!("{name}_file"))? {
            Some(path) => load::candidates(path, &self.read()?).map(Some),
            None => Ok(self.list(name)?.map(<[_]>::to_vec)),
        }
    }

    pub fn counted(&self) -> Result<Counted> {
        let targets = match self.text("targets_file")? {
            Some(path) => load::targets(path, &self.read()?).map(Some),
            None => self.list("targets")?.map(|labels| self.with_demands(labels)).transpose(),
        };
        Ok(set!(
            Counted::new(),
            cutoff = self.parsed("cutoff"),
            candidates = self.nodes("candidates"),
            targets = targets
        ))
    }

    fn with_demands(&self, labels: &[String]) -> Result<Vec<(String, nearmost::Decimal)>> {
        let target = |(label, demand): (&String, &String)| match demand.parse() {
            Ok(demand) => Ok((label.clone(), demand)),
            Err(problem) => Err(Error::Invalid(format!("the demand of {label:?}: {problem}"))),
        };
        labels.iter().zip(self.all("demands")).map(target).collect()
    }

    pub fn read(&self) -> Result<ReadOptions> {
        let mut read = set!(
            ReadOptions::new(),
            format = self.choice("format"),
            directed = self.flag("directed"),
            skip_bad_lines = self.flag("skip_bad_lines"),
            strict = self.flag("strict"),
            header = self.flag("header"),
            skip_lines = self.whole("skip_lines"),
            comments = self.text("comments"),
            labels = self.text("labels"),
            part = self.text("part"),
            date_format = self.text("date_format"),
            timezone = self.parsed("timezone"),
            weighted = self.flag("weighted"),
            weight = self.text("weight"),
        );
        read = self.all("missing").iter().fold(read, |read, word| read.missing(word));
        read = self.1.iter().fold(read, |read, frame| read.frame(frame.shared()));
        read = self.text("columns")?.into_iter().try_fold(read, ReadOptions::columns)?;
        read = self.text("ops")?.into_iter().try_fold(read, ReadOptions::ops)?;
        read = self.text("encoding")?.into_iter().try_fold(read, ReadOptions::encoding)?;
        read = self.text("time_unit")?.into_iter().try_fold(read, ReadOptions::time_unit)?;
        self.parsed("delimiter")?.into_iter().try_fold(read, ReadOptions::delimiter)
    }

    /// `None` if no keyword says what weights mean.
    pub fn weights(&self) -> Result<Option<Weights>> {
        let weights = set!(
            Weights::new(),
            weight_is = self.choice("weight_is"),
            repeats = self.choice("repeats"),
            min_length = self.parsed("min_length"),
            decimals = self.whole("decimals"),
        );
        let is_asked = self.text("weight_is")?.is_some();
        Ok((weights != Weights::new()).then(|| if is_asked { weights } else { weights.passive() }))
    }

    pub fn loader(&self, monitor: &Arc<Monitor>) -> Result<Loader> {
        Ok(set!(
            Loader::new().read(self.read()?).monitor(Arc::clone(monitor)),
            weights = self.weights(),
            window = self.parsed::<Span>("window"),
            sort = self.flag("sort"),
            allow_late = self.flag("allow_late"),
            max_jump = self.parsed::<Span>("max_jump"),
            gaps = self.choice("gaps"),
            at = self.whole("at"),
            at_time = self.parsed::<Moment>("at_time"),
            before = self.parsed::<Moment>("before"),
            largest_component = self.flag("largest_component"),
        ))
    }

    pub fn graph(&self, monitor: &Arc<Monitor>) -> Result<nearmost::Graph> {
        Ok(self.loader(monitor)?.load(self.required("graph")?)?.into_graph())
    }

    /// The pairs of labels that `distance` and `difficulty` answer for.
    pub fn pairs(&self) -> impl Iterator<Item = (&str, &str)> {
        self.all("pairs").chunks_exact(2).map(|pair| (&*pair[0], &*pair[1]))
    }
}

pub fn word(choice: &impl ValueEnum) -> String {
    choice.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
}

pub fn bad(name: &str, text: &str, problem: impl Display) -> Error {
    let quote = if text.parse::<f64>().is_ok() { "" } else { "'" };
    Error::Invalid(format!("{name}={quote}{text}{quote}: {problem}"))
}
