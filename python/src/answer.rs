//! Results, on their way to Python. Nodes are labels here, and times are nanoseconds.

use std::collections::HashMap;

use nearmost::panel::Look;
use nearmost::{Change, Decimal, Ranked, Time};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use serde_json::{Value, json};

pub enum Answer {
    /// Crosses as JSON text.
    Record(Value),
    Reports(Vec<Report>),
    Scores(Vec<Ranked>),
    Rows(Box<Rows>),
}

impl Answer {
    pub fn into_python(self, py: Python<'_>) -> PyResult<Py<PyAny>> {
        match self {
            Self::Record(record) => record.to_string().into_py_any(py),
            Self::Reports(reports) => reports.into_py_any(py),
            Self::Scores(all) => {
                let labels: Vec<_> = all.iter().map(Ranked::node).collect();
                (labels, all.iter().map(Ranked::score).collect::<Vec<_>>()).into_py_any(py)
            }
            Self::Rows(rows) => rows.into_py_any(py),
        }
    }
}

/// A whole number stays one.
pub fn number(value: Decimal) -> Value {
    value.to_string().parse::<u64>().map_or_else(|_| value.to_f64().into(), Value::from)
}

pub fn ranking(top: &[Ranked]) -> Vec<(&str, f64)> {
    top.iter().map(|it| (it.node(), it.score())).collect()
}

/// A report whose parts become Python objects only when they are asked for.
#[pyclass(frozen, module = "nearmost._native")]
pub struct Report {
    report: nearmost::Report,
    #[pyo3(get)]
    seq: u64,
    #[pyo3(get)]
    time: Option<i128>,
}

impl Report {
    pub fn at(report: nearmost::Report, seq: u64, time: Option<Time>) -> Self {
        Self { report, seq, time: time.map(Time::as_nanos) }
    }
}

impl From<nearmost::Report> for Report {
    fn from(report: nearmost::Report) -> Self {
        let (seq, time) = (report.seq(), report.time());
        Self::at(report, seq, time)
    }
}

#[pymethods]
impl Report {
    fn size(&self) -> (u64, u64) {
        (self.report.nodes(), self.report.edges())
    }

    fn top(&self) -> Vec<(&str, f64)> {
        ranking(self.report.top())
    }

    fn turnover(&self) -> (&[String], &[String]) {
        (self.report.entered(), self.report.left())
    }

    fn group(&self) -> Option<(&[String], &[f64], f64)> {
        self.report.group().map(|group| (group.nodes(), group.gains(), group.score()))
    }

    fn tracked(&self) -> Vec<(&str, Option<f64>)> {
        self.report.tracked().iter().map(|it| (it.node(), it.score())).collect()
    }

    fn update(&self) -> Option<(&str, Vec<&str>)> {
        Some(match self.report.update()?.change() {
            Change::Insert(u, v) => ("insert", vec![u, v]),
            Change::Delete(u, v) => ("delete", vec![u, v]),
            Change::AddNode(node) => ("insert", vec![node]),
            Change::RemoveNode(node) => ("delete", vec![node]),
            _ => ("tick", Vec::new()),
        })
    }

    /// As JSON.
    fn service(&self) -> Option<String> {
        let service = self.report.service()?;
        let row = |it: &nearmost::rank::Assignment| {
            json!([it.node(), it.member(), it.distance().map(number), number(it.demand())])
        };
        let record = json!({
            "served": number(service.served()),
            "unserved": number(service.unserved()),
            "mean_distance": service.mean_distance(),
            "max_distance": service.max_distance().map(number),
            "assignments": service.assignments().iter().map(row).collect::<Value>(),
        });
        Some(record.to_string())
    }
}

/// The rows of reports or of a panel. Each of the last five is a column, as the bytes of an array.
#[derive(Default, IntoPyObject)]
pub struct Rows {
    /// The `seq`, the time, the start of the window and the number of nodes.
    looks: Vec<(u64, Option<i128>, Option<i128>, u64)>,
    /// The code of each label.
    labels: HashMap<String, u32>,
    look: Vec<u8>,
    kind: Vec<u8>,
    rank: Vec<u8>,
    node: Vec<u8>,
    score: Vec<u8>,
}

impl Rows {
    pub fn add_report(&mut self, report: &nearmost::Report) {
        self.looks.push((report.seq(), report.time().map(Time::as_nanos), None, report.nodes()));
        for (rank, ranked) in (1..).zip(report.top()) {
            self.add_place(0, rank, ranked.node(), Some(ranked.score()));
        }
        if let Some(group) = report.group() {
            for (rank, node) in (1..).zip(group.nodes()) {
                self.add_place(1, rank, node, Some(group.score()));
            }
        }
        report.tracked().iter().for_each(|it| self.add_place(2, 0, it.node(), it.score()));
    }

    pub fn add_look(&mut self, look: &Look) {
        let [time, start] = [look.time(), look.start()].map(|it| it.map(Time::as_nanos));
        self.looks.push((look.seq(), time, start, look.nodes()));
        look.rows().for_each(|(node, score)| self.add(node, score));
    }

    /// `kind` counts top, group and tracked from 0. A rank of 0 is none.
    fn add_place(&mut self, kind: u32, rank: u32, node: &str, score: Option<f64>) {
        self.kind.extend(kind.to_ne_bytes());
        self.rank.extend(rank.to_ne_bytes());
        self.add(node, score);
    }

    fn add(&mut self, node: &str, score: Option<f64>) {
        let code = self.labels.get(node).copied().unwrap_or_else(|| {
            let code = self.labels.len() as u32;
            self.labels.insert(node.to_owned(), code);
            code
        });
        self.look.extend((self.looks.len() as u32 - 1).to_ne_bytes());
        self.node.extend(code.to_ne_bytes());
        self.score.extend(score.unwrap_or(f64::NAN).to_ne_bytes());
    }
}
