//! What a reader found out about its input, for `inspect`.

use super::options::Format;
use crate::model::diagnostic::Setting;
use crate::model::time::Time;
use crate::model::update::Update;

const FIRST_UPDATES: usize = 5;

#[derive(Clone, Debug, Default)]
pub(crate) struct Survey {
    pub(crate) format: Option<Format>,
    /// Each role, with the name of its column, or else its number.
    pub(crate) columns: Vec<(&'static str, String)>,
    /// The settings that make the same reading without a guess.
    pub(crate) settings: Vec<Setting>,
    /// The first updates, as lines of a log.
    pub(crate) first: Vec<String>,
    /// The least and the greatest time.
    pub(crate) times: Option<(Time, Time)>,
}

impl Survey {
    /// Adds a setting, in place of any of that name.
    pub(crate) fn pin(&mut self, setting: Setting) {
        self.unpin(setting.name());
        self.settings.push(setting);
    }

    pub(super) fn unpin(&mut self, name: &str) {
        self.settings.retain(|other| other.name() != name);
    }

    pub(super) fn add(&mut self, update: &Update<'_>) {
        if self.first.len() < FIRST_UPDATES {
            self.first.push(update.to_string());
        }
        if let Some(time) = update.time {
            let (first, last) = self.times.unwrap_or((time, time));
            self.times = Some((first.min(time), last.max(time)));
        }
    }
}
