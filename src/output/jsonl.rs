//! A report as one line of JSON.
//!
//! A fast replay spends much of its time here, so the line is put together by hand.

use super::Style;
use super::assignments::service_fields;
use crate::model::report::Report;
use crate::model::time::{NANOS_PER_SECOND, Time};
use crate::model::update::{Change, Update};

pub(crate) fn write_report(out: &mut Vec<u8>, report: &Report, style: Style) {
    out.extend_from_slice(b"{\"seq\":");
    integer(out, report.seq);
    if let Some(time) = report.time {
        out.extend_from_slice(b",\"time\":");
        style.write_time(out, time);
    }
    out.extend_from_slice(b",\"nodes\":");
    integer(out, report.nodes);
    out.extend_from_slice(b",\"edges\":");
    integer(out, report.edges);
    if let Some(update) = report.update() {
        out.extend_from_slice(b",\"update\":");
        change(out, update);
    }
    out.extend_from_slice(b",\"top\":");
    list(out, report.top(), |out, ranked| scored(out, ranked.node(), Some(ranked.score())));
    if report.turnover.is_some() {
        out.extend_from_slice(b",\"entered\":");
        list(out, report.entered(), |out, node| string(out, node));
        out.extend_from_slice(b",\"left\":");
        list(out, report.left(), |out, node| string(out, node));
    }
    if let Some(group) = report.group() {
        out.extend_from_slice(b",\"group\":{\"nodes\":");
        list(out, group.nodes(), |out, node| string(out, node));
        out.extend_from_slice(b",\"gains\":");
        list(out, group.gains(), |out, &gain| double(out, gain));
        out.extend_from_slice(b",\"score\":");
        double(out, group.score());
        for (name, value) in report.service().into_iter().flat_map(service_fields) {
            out.extend_from_slice(
                format!(",\"{name}\":{}", value.as_deref().unwrap_or("null")).as_bytes(),
            );
        }
        out.push(b'}');
    }
    if !report.tracked().is_empty() {
        out.extend_from_slice(b",\"tracked\":");
        list(out, report.tracked(), |out, tracked| scored(out, tracked.node(), tracked.score()));
    }
    out.extend_from_slice(b"}\n");
}

fn change(out: &mut Vec<u8>, update: Update<'_>) {
    let change = update.change();
    out.extend_from_slice(match change {
        Change::Insert(..) | Change::AddNode(_) => b"{\"op\":\"insert\"",
        Change::Delete(..) | Change::RemoveNode(_) => b"{\"op\":\"delete\"",
        Change::Tick => b"{\"op\":\"tick\"",
    });
    match change {
        Change::Insert(source, target) | Change::Delete(source, target) => {
            out.extend_from_slice(b",\"source\":");
            string(out, source);
            out.extend_from_slice(b",\"target\":");
            string(out, target);
        }
        Change::AddNode(node) | Change::RemoveNode(node) => {
            out.extend_from_slice(b",\"node\":");
            string(out, node);
        }
        Change::Tick => {}
    }
    if let Some(weight) = update.weight() {
        out.extend_from_slice(format!(",\"weight\":{weight}").as_bytes());
    }
    out.push(b'}');
}

#[inline]
fn scored(out: &mut Vec<u8>, node: &str, score: Option<f64>) {
    out.extend_from_slice(b"{\"node\":");
    string(out, node);
    out.extend_from_slice(b",\"score\":");
    match score {
        Some(score) => double(out, score),
        None => out.extend_from_slice(b"null"),
    }
    out.push(b'}');
}

#[inline]
fn list<T>(out: &mut Vec<u8>, items: &[T], mut write_item: impl FnMut(&mut Vec<u8>, &T)) {
    out.push(b'[');
    for (index, item) in items.iter().enumerate() {
        if index > 0 {
            out.push(b',');
        }
        write_item(out, item);
    }
    out.push(b']');
}

#[inline]
pub(super) fn string(out: &mut Vec<u8>, text: &str) {
    if text.bytes().any(|byte| byte < b' ' || byte == b'"' || byte == b'\\') {
        serde_json::to_writer(out, text).expect("memory takes any string");
    } else {
        out.push(b'"');
        out.extend_from_slice(text.as_bytes());
        out.push(b'"');
    }
}

#[inline]
pub(super) fn integer(out: &mut Vec<u8>, number: impl itoa::Integer) {
    out.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
}

#[inline]
pub(super) fn double(out: &mut Vec<u8>, number: f64) {
    out.extend_from_slice(ryu::Buffer::new().format_finite(number).as_bytes());
}

#[inline]
pub(super) fn seconds(out: &mut Vec<u8>, time: Time) {
    const SECOND: i64 = NANOS_PER_SECOND as i64;
    match i64::try_from(time.as_nanos()) {
        Ok(nanos) if nanos % SECOND == 0 => integer(out, nanos / SECOND),
        _ => out.extend_from_slice(time.to_string().as_bytes()),
    }
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use super::*;
    use crate::output::samples;

    fn line(report: &Report) -> String {
        let mut out = Vec::new();
        write_report(&mut out, report, crate::output::Format::Jsonl.into());
        String::from_utf8(out).unwrap()
    }

    fn by_serde(report: &Report) -> Value {
        let mut object = json!({ "seq": report.seq() });
        if let Some(time) = report.time() {
            object["time"] = serde_json::from_str(&time.to_string()).unwrap();
        }
        object["nodes"] = json!(report.nodes());
        object["edges"] = json!(report.edges());
        if let Some(update) = report.update() {
            object["update"] = match update.change() {
                Change::Insert(u, v) => json!({ "op": "insert", "source": u, "target": v }),
                Change::Delete(u, v) => json!({ "op": "delete", "source": u, "target": v }),
                Change::AddNode(u) => json!({ "op": "insert", "node": u }),
                Change::RemoveNode(u) => json!({ "op": "delete", "node": u }),
                Change::Tick => json!({ "op": "tick" }),
            };
        }
        let top = report.top().iter().map(|r| json!({ "node": r.node(), "score": r.score() }));
        object["top"] = top.collect();
        if report.turnover.is_some() {
            object["entered"] = json!(report.entered());
            object["left"] = json!(report.left());
        }
        if let Some(g) = report.group() {
            object["group"] = json!({ "nodes": g.nodes(), "gains": g.gains(), "score": g.score() });
        }
        if !report.tracked().is_empty() {
            let tracked = report.tracked().iter();
            object["tracked"] =
                tracked.map(|t| json!({ "node": t.node(), "score": t.score() })).collect();
        }
        object
    }

    #[test]
    fn random_reports_match_serde_json_byte_for_byte() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let report = samples::random(&mut rng);
            assert_eq!(line(&report), format!("{}\n", by_serde(&report)));
        }
    }

    #[test]
    fn a_time_keeps_digits_that_a_double_would_lose() {
        let time = Some(Time::from_nanos(1_700_000_000_123_456_789));
        assert_eq!(
            line(&Report { time, ..Report::default() }),
            "{\"seq\":0,\"time\":1700000000.123456789,\"nodes\":0,\"edges\":0,\"top\":[]}\n"
        );
    }
}
