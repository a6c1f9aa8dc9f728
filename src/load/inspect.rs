//! How an input would be read.

use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use super::Loader;
use crate::formats::{Format, Survey};
use crate::model::diagnostic::{Diagnostic, Setting, setting, tell, with_notes};
use crate::model::error::Result;
use crate::model::graph::{Components, Graph};
use crate::model::time::Time;

/// What [`Loader::inspect`] found.
#[derive(Clone, Debug)]
pub struct Inspection {
    survey: Survey,
    graph: Graph,
    warnings: Vec<Diagnostic>,
}

impl Loader {
    /// Loads an input, and tells how it was read.
    ///
    /// ```
    /// let found = nearmost::load::Loader::new().inspect("fixtures/formats/friends.csv")?;
    /// assert_eq!(found.columns().next(), Some(("source", "Source")));
    /// assert_eq!((found.graph().edge_count(), found.warnings().len()), (4, 0));
    /// # Ok::<(), nearmost::Error>(())
    /// ```
    ///
    /// # Errors
    /// Those of [`load`](Self::load).
    pub fn inspect(&self, path: impl AsRef<Path>) -> Result<Inspection> {
        let (survey, notes) = (Arc::<Mutex<Survey>>::default(), Arc::new(Mutex::new(Vec::new())));
        let (mut loader, heard) = (self.clone(), Arc::clone(&notes));
        loader.read.survey = Some(Arc::clone(&survey));
        let keep = move |note: &Diagnostic| {
            heard.lock().unwrap_or_else(PoisonError::into_inner).push(note.clone())
        };
        let loaded = with_notes(keep, || loader.load(path));
        let (mut survey, mut warnings) = (taken(&survey), taken(&notes));
        warnings.iter().cloned().for_each(tell);
        warnings.retain(Diagnostic::is_warning);
        let graph = loaded?.graph;
        let direction = setting(if graph.is_directed() { "directed" } else { "undirected" });
        let format = survey.format.map(|format| setting("format").to(format));
        survey.settings.splice(..0, format.into_iter().chain([direction]));
        Ok(Inspection { survey, graph, warnings })
    }
}

fn taken<T: Default>(shared: &Mutex<T>) -> T {
    std::mem::take(&mut shared.lock().unwrap_or_else(PoisonError::into_inner))
}

impl Inspection {
    /// The format, or `None` for a state directory.
    pub fn format(&self) -> Option<Format> {
        self.survey.format
    }

    /// Each role that has a column, with the name of that, or else its number from 1.
    pub fn columns(&self) -> impl Iterator<Item = (&str, &str)> {
        self.survey.columns.iter().map(|(role, column)| (*role, column.as_str()))
    }

    /// The graph that was read.
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// How many components the graph has: strong ones, if it is directed.
    pub fn components(&self) -> usize {
        Components::new(self.graph.arcs()).sizes.len()
    }

    /// The warnings, which were also given in the usual way.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// The first few updates, as lines of a log.
    pub fn first_updates(&self) -> &[String] {
        &self.survey.first
    }

    /// The least and the greatest time.
    pub fn time_range(&self) -> Option<(Time, Time)> {
        self.survey.times
    }

    /// The settings that give the same reading without a guess.
    pub fn settings(&self) -> &[Setting] {
        &self.survey.settings
    }
}
