//! Reports for the tests of the views.

use fastrand::Rng;

use crate::model::report::{Group, Ranked, Report, Tracked, Turnover};
use crate::model::time::Time;
use crate::model::update::{OwnedUpdate, Update};

/// A report with nothing but a ranking.
pub(crate) fn ranking(seq: u64, top: &[(&str, f64)]) -> Report {
    let top = top.iter().map(|&(node, score)| Ranked { node: node.into(), score }).collect();
    Report { seq, top, ..Report::default() }
}

/// A report with every optional part.
pub(crate) fn full() -> Report {
    Report {
        time: Some(Time::from_seconds(1_082_040_961)),
        nodes: 4,
        edges: 3,
        update: Some(OwnedUpdate::new(Update::insert("c", "d"))),
        turnover: Some(Turnover { entered: vec!["c".into()], left: vec!["a".into()] }),
        group: Some(Group {
            nodes: vec!["東京".into(), "c".into()],
            gains: vec![12.5, -0.5],
            score: 12.0,
        }),
        tracked: vec![
            Tracked { node: "d".into(), score: Some(11.0 / 6.0) },
            Tracked { node: "=e".into(), score: None },
        ],
        ..ranking(3, &[("東京", 12.5), ("c", 2.25)])
    }
}

/// A report with random parts and awkward labels.
pub(crate) fn random(rng: &mut Rng) -> Report {
    let (u, v) = (label(rng), label(rng));
    let time = Time::from_nanos(i128::from(rng.i32(..)) * 250_000_000);
    let updates = [
        Update::insert(&u, &v),
        Update::delete(&u, &v),
        Update::add_node(&u),
        Update::remove_node(&u),
        Update::tick(time),
    ];
    let members = several(rng, label);
    Report {
        is_minor: false,
        seq: rng.u64(..),
        time: rng.bool().then_some(time),
        nodes: rng.u64(..1000),
        edges: rng.u64(..),
        update: updates.get(rng.usize(..6)).copied().map(OwnedUpdate::new),
        top: several(rng, |rng| Ranked { node: label(rng), score: score(rng) }),
        turnover: (rng.bool())
            .then(|| Turnover { entered: several(rng, label), left: several(rng, label) }),
        group: rng.bool().then(|| Group {
            gains: members.iter().map(|_| score(rng) - 1.0).collect(),
            nodes: members,
            score: score(rng),
        }),
        service: None,
        tracked: several(rng, |rng| Tracked {
            node: label(rng),
            score: rng.bool().then(|| score(rng)),
        }),
    }
}

fn several<T>(rng: &mut Rng, mut one: impl FnMut(&mut Rng) -> T) -> Vec<T> {
    (0..rng.usize(..4)).map(|_| one(rng)).collect()
}

fn label(rng: &mut Rng) -> String {
    let alphabet: Vec<char> =
        "ab7 ,;=-'\"\\/<\n\r\t\0\x1b\x7f\u{9b}\u{2028}é東🦀".chars().collect();
    (0..rng.usize(1..6)).map(|_| alphabet[rng.usize(..alphabet.len())]).collect()
}

fn score(rng: &mut Rng) -> f64 {
    let magnitude = 10f64.powi(rng.i32(-10..10));
    if rng.bool() { rng.f64() * magnitude } else { rng.u32(..1000).into() }
}
