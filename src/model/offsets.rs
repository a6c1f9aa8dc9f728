//! How far each partition of a producer's topic has been applied.

use std::collections::BTreeMap;

use crate::model::update::Update;

/// The greatest offset seen in each partition.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Offsets(pub(crate) BTreeMap<u32, u64>);

/// Offsets that a partition passed over.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Gap {
    partition: u32,
    last: u64,
    next: u64,
}

impl Offsets {
    /// That of partition 0, which is the only one of an input without partitions.
    pub(crate) fn first(&self) -> Option<u64> {
        self.0.get(&0).copied()
    }

    /// Those of the partitions after 0.
    pub(crate) fn others(&self) -> impl Iterator<Item = (u32, u64)> {
        self.0.range(1..).map(|(&partition, &offset)| (partition, offset))
    }

    #[inline]
    pub(crate) fn has_seen(&self, update: &Update<'_>) -> bool {
        update.offset.is_some_and(|offset| self.0.get(&update.partition) >= Some(&offset))
    }

    /// A partition may start at any offset.
    #[inline]
    pub(crate) fn gap_before(&self, update: &Update<'_>) -> Option<Gap> {
        let (next, partition) = (update.offset?, update.partition);
        let last = *self.0.get(&partition)?;
        (next.saturating_sub(last) > 1).then_some(Gap { partition, last, next })
    }

    #[inline]
    pub(crate) fn pass(&mut self, update: &Update<'_>) {
        if let Some(offset) = update.offset {
            let greatest = self.0.entry(update.partition).or_default();
            *greatest = offset.max(*greatest);
        }
    }
}

impl std::fmt::Display for Gap {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self { partition, last, next } = self;
        write!(
            f,
            "the offsets of partition {partition} jump from {last} to {next}, so updates may be missing"
        )
    }
}
