//! The file that `--html` names.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use crate::model::diagnostic::{Kind, message, setting};
use crate::model::error::{Error, Result};
use crate::views::page::{self, History};

pub(super) struct PageFile {
    path: PathBuf,
}

impl PageFile {
    /// Finds out now, not after a long run, whether the page can be written. Changes no file.
    pub(super) fn new(path: PathBuf) -> Result<Self> {
        let refuse = |error| {
            Kind::BadSetting.error(message!(setting("html").to(path.display()), ": {error}"))
        };
        check_writable(&path).map_err(refuse)?;
        Ok(Self { path })
    }

    /// A run that reported nothing leaves an earlier page in place.
    pub(super) fn write(&self, mut history: History, completed: bool) -> Result<()> {
        history.cut_short = !completed;
        if history.is_empty() {
            return Ok(());
        }
        fs::write(&self.path, page::render(history))
            .map_err(|error| Error::io(format!("cannot write {}", self.path.display()), error))
    }
}

fn check_writable(path: &Path) -> io::Result<()> {
    match fs::metadata(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => {
            let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
            tempfile::tempfile_in(folder.unwrap_or(Path::new("."))).map(drop)
        }
        Ok(found) if found.is_file() || found.is_dir() => {
            // `--html a.log b.log` must not destroy a log.
            let mut start = Vec::new();
            File::options().read(true).write(true).open(path)?.take(14).read_to_end(&mut start)?;
            let named_html = path.extension().is_some_and(|end| end == "html" || end == "htm");
            if named_html || start.is_empty() || start.eq_ignore_ascii_case(b"<!doctype html") {
                return Ok(());
            }
            Err(io::Error::other("this file is not a page; name another, such as run.html"))
        }
        other => other.map(drop),
    }
}
