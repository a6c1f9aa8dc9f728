//! State directories, promise by promise.

mod crashes;
mod refusals;
mod released;
mod resume;
mod same_answer;

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::Path;

use crate::streams::tools::Folder;

/// The stored `seq` of the state in `s`.
fn seq(folder: &Folder) -> u64 {
    folder.run("state info s").last()["seq"].as_u64().unwrap()
}

fn files(directory: &Path) -> BTreeMap<OsString, Vec<u8>> {
    let entries = std::fs::read_dir(directory).unwrap().map(Result::unwrap);
    entries.map(|entry| (entry.file_name(), std::fs::read(entry.path()).unwrap())).collect()
}

/// The path of the newest snapshot or journal in `s`.
fn newest(folder: &Folder, kind: &str) -> std::path::PathBuf {
    let names = files(&folder.path("s")).into_keys();
    folder
        .path("s")
        .join(names.filter(|name| name.to_str().unwrap().starts_with(kind)).max().unwrap())
}
