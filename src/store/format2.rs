//! What format 2 adds: each of its bodies is one of format 1, followed by one of these.
//!
//! These types are frozen, like those of format 1.

use serde::{Deserialize, Serialize};

use super::format1;

/// Appends a body. Format 1 has no place for `more`, which must then be empty.
pub(super) fn encode(format: u32, body: &impl Serialize, more: &impl Serialize, out: &mut Vec<u8>) {
    format1::encode(body, out);
    if format > 1 {
        format1::encode(more, out);
    }
}

/// `None` unless the bytes are exactly one body of that format.
pub(super) fn decode<'a, Body, More>(format: u32, bytes: &'a [u8]) -> Option<(Body, More)>
where
    Body: Deserialize<'a>,
    More: Deserialize<'a> + Default,
{
    match format {
        1 => Some((format1::decode(bytes)?, More::default())),
        _ => format1::decode(bytes),
    }
}

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Snapshot<'a> {
    #[serde(borrow)]
    pub(super) settings: Settings<'a>,
    pub(super) weight_column: Option<&'a str>,
    /// With weights, that of each edge, with its repeats combined.
    pub(super) weights: Vec<Decimal>,
    /// The edges whose insertions expire one by one.
    pub(super) repeats: Vec<Repeated>,
    /// The offset of each partition but 0.
    pub(super) offsets: Vec<(u32, u64)>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Repeated {
    pub(super) edge: (u32, u32),
    /// Times and weights, oldest first. One without a time does not expire.
    pub(super) insertions: Vec<(Option<i128>, Decimal)>,
}

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Entry<'a> {
    /// After updates, the weight of each.
    pub(super) weights: Vec<Option<Decimal>>,
    /// After updates, the partition of each, unless all are 0.
    pub(super) partitions: Vec<u32>,
    /// After settings, the rest of them.
    #[serde(borrow)]
    pub(super) settings: Settings<'a>,
}

#[derive(Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Settings<'a> {
    pub(super) weighting: Option<Weighting>,
    pub(super) measure: Measure,
    pub(super) cutoff: Option<Decimal>,
    #[serde(borrow)]
    pub(super) candidates: Option<Vec<&'a str>>,
    pub(super) targets: Option<Vec<(&'a str, Decimal)>>,
    /// An IANA name; `None` for UTC.
    pub(super) timezone: Option<&'a str>,
    /// These replace the window and the period of format 1.
    pub(super) window_months: Option<u16>,
    pub(super) every_months: Option<u16>,
    /// This replaces the choice of format 1.
    pub(super) emit: Option<Emit>,
}

#[derive(PartialEq, Serialize, Deserialize)]
pub(super) enum Emit {
    Leader,
    Members,
}

#[derive(PartialEq, Serialize, Deserialize)]
pub(super) struct Weighting {
    pub(super) weight_is: WeightIs,
    pub(super) repeats: Repeats,
    pub(super) min_length: Decimal,
    pub(super) decimals: u8,
}

#[derive(PartialEq, Serialize, Deserialize)]
pub(super) enum WeightIs {
    Length,
    Strength,
    Count,
}

#[derive(PartialEq, Serialize, Deserialize)]
pub(super) enum Repeats {
    Last,
    Best,
    Sum,
}

#[derive(Default, PartialEq, Serialize, Deserialize)]
pub(super) enum Measure {
    #[default]
    Harmonic,
    Closeness,
    Reach,
}

/// `digits` × 10^`exponent`.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(super) struct Decimal {
    pub(super) digits: u128,
    pub(super) exponent: i16,
}
