//! How a group serves its targets: the totals in a report, and a CSV with a row for each.

use super::csv::write_label;
use super::text::shortest;
use crate::model::service::Service;

/// Names and numbers. A distance is missing where nothing is served.
pub(super) fn service_fields(service: &Service) -> [(&'static str, Option<String>); 4] {
    [
        ("served", Some(service.served().to_string())),
        ("unserved", Some(service.unserved().to_string())),
        ("mean_distance", service.mean_distance().map(shortest)),
        ("max_distance", service.max_distance().map(|distance| distance.to_string())),
    ]
}

pub(crate) fn write_assignments(service: &Service, raw_labels: bool) -> Vec<u8> {
    let mut out = b"node,member,distance,demand\n".to_vec();
    for target in service.assignments() {
        write_label(&mut out, target.node(), raw_labels);
        out.push(b',');
        write_label(&mut out, target.member().unwrap_or_default(), raw_labels);
        let distance = target.distance().map(|distance| distance.to_string()).unwrap_or_default();
        out.extend_from_slice(format!(",{distance},{}\n", target.demand()).as_bytes());
    }
    out
}
