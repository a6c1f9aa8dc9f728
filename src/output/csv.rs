//! A report as rows of CSV, and the quoting of labels.

use super::Style;
use super::assignments::service_fields;
use super::jsonl::{double, integer};
use crate::model::report::Report;

pub(super) const REPORT_HEADER: &[u8] = b"seq,time,kind,rank,node,score\n";

pub(super) fn write_report(out: &mut Vec<u8>, report: &Report, style: Style) {
    let mut row = |kind: &[u8], rank: Option<usize>, node: &str, score: Option<f64>| {
        integer(out, report.seq);
        out.push(b',');
        if let Some(time) = report.time {
            style.write_time(out, time);
        }
        out.extend_from_slice(kind);
        if let Some(rank) = rank {
            integer(out, rank);
        }
        out.push(b',');
        write_label(out, node, style.raw_labels);
        out.push(b',');
        if let Some(score) = score {
            double(out, score);
        }
        out.push(b'\n');
    };
    for (rank, ranked) in (1..).zip(report.top()) {
        row(b",top,", Some(rank), ranked.node(), Some(ranked.score()));
    }
    if let Some(group) = report.group() {
        for (rank, node) in (1..).zip(group.nodes()) {
            row(b",group,", Some(rank), node, Some(group.score()));
        }
    }
    for (name, value) in report.service().into_iter().flat_map(service_fields) {
        row(format!(",{name},").as_bytes(), None, "", value.and_then(|it| it.parse().ok()));
    }
    for tracked in report.tracked() {
        row(b",tracked,", None, tracked.node(), tracked.score());
    }
}

/// Writes one field, quoted as RFC 4180 asks and, unless `raw`, harmless in a spreadsheet.
pub(super) fn write_label(out: &mut Vec<u8>, label: &str, raw: bool) {
    let is_plain = !label.contains([',', '"', '\n', '\r', ';', '\t']);
    out.extend((!is_plain).then_some(b'"'));
    // Spreadsheets in some locales split at semicolons or tabs, and then heed no quote in mid-cell.
    for (at, cell) in label.split_inclusive([';', '\t', '\n', '\r']).enumerate() {
        if !raw && (is_formula(cell) || at == 0 && cell.starts_with(['\t', '\r'])) {
            out.push(b'\'');
        }
        match is_plain {
            true => out.extend_from_slice(cell.as_bytes()),
            false => out.extend_from_slice(cell.replace('"', "\"\"").as_bytes()),
        }
    }
    out.extend((!is_plain).then_some(b'"'));
}

fn is_formula(cell: &str) -> bool {
    let is_number = || {
        cell.bytes().all(|byte| byte.is_ascii_digit() || b"+-.eE".contains(&byte))
            && cell.parse::<f64>().is_ok()
    };
    // A spreadsheet may drop what it cannot show, or trim spaces and quotes.
    let is_dropped = |c: char| c.is_control() || c.is_whitespace() || matches!(c, '"' | '\u{feff}');
    cell.trim_start_matches(is_dropped).starts_with(['=', '+', '-', '@']) && !is_number()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::output::samples;

    fn field(label: &str, raw: bool) -> String {
        let mut out = Vec::new();
        write_label(&mut out, label, raw);
        String::from_utf8(out).unwrap()
    }

    #[test]
    fn formulas_are_guarded_and_numbers_are_not() {
        for formula in ["=1+1", "+a", "-", "-1+2", "@me", "-inf", "+nan", "-e"] {
            assert_eq!(field(formula, false), format!("'{formula}"));
            assert_eq!(field(formula, true), formula);
        }
        for plain in ["-1", "+2.5", "-1e-3", "a=b", "007"] {
            assert_eq!(field(plain, false), plain);
        }
        assert_eq!(field("\r=1", false), "\"'\r'=1\"");
        assert_eq!(field("\0=1+1", false), "'\0=1+1");
        assert_eq!(field("a;=1+1;", false), "\"a;'=1+1;\"");
        assert_eq!(field("=f(\"a\",1)", false), "\"'=f(\"\"a\"\",1)\"");
    }

    #[test]
    fn a_csv_reader_gets_back_every_label_and_score() {
        let mut rng = fastrand::Rng::with_seed(2);
        for _ in 0..500 {
            let report = samples::random(&mut rng);
            let mut out = REPORT_HEADER.to_vec();
            write_report(
                &mut out,
                &report,
                Style { raw_labels: true, ..crate::output::Format::Csv.into() },
            );
            let rows: Vec<_> =
                ::csv::Reader::from_reader(&out[..]).records().map(Result::unwrap).collect();
            let read: Vec<_> = rows.iter().map(|row| (&row[4], row[5].parse().ok())).collect();

            let mut expected: Vec<_> =
                report.top().iter().map(|r| (r.node(), Some(r.score()))).collect();
            if let Some(group) = report.group() {
                expected.extend(group.nodes().iter().map(|node| (&**node, Some(group.score()))));
            }
            expected.extend(report.tracked().iter().map(|t| (t.node(), t.score())));
            assert_eq!(read, expected);
        }
    }
}
