//! What the reader of a followed file hands to the reader of the next file at that path.

use super::fields::trim;
use super::table::Layout;

#[derive(Clone, Debug, Default)]
pub(crate) struct Continuation {
    /// A writer does not repeat its header when its file is truncated.
    pub(super) table: Option<Layout>,
    /// Whether the file was truncated in mid-line, so that the next starts with the rest.
    pub(super) is_cut: bool,
}

impl Continuation {
    /// Whether the first line of a file is the rest of a line that was cut.
    pub(super) fn is_rest_of_line(&mut self, line: &str) -> bool {
        let starts_afresh = matches!(
            trim(line).as_bytes(),
            [] | [b'+' | b'-' | b'@' | b'#' | b'%', b' ' | b'\t' | b',', ..] | [b'{', b'"', ..]
        );
        let is_header = self.table.as_ref().is_some_and(|table| table.is_header(line));
        std::mem::take(&mut self.is_cut) && !starts_afresh && !is_header
    }
}
