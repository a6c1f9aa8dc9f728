//! Text labels and the dense ids that stand for them.

mod numbers;

use std::cmp::Ordering;
use std::hash::BuildHasher;
use std::hint::black_box;

use foldhash::fast::RandomState;
use hashbrown::HashTable;

use self::numbers::{Numbers, value_of};

/// A node's slot in every per-node array.
pub(crate) type NodeId = u32;

/// The most nodes that a graph may have.
pub(crate) const MAX_NODES: usize = u32::MAX as usize - 1;

/// The longest label, in bytes.
pub(crate) const MAX_LABEL_BYTES: usize = 4096;

/// Orders labels: those of ASCII digits first, by value and then by bytes, and the rest by bytes.
pub(crate) fn label_order(a: &str, b: &str) -> Ordering {
    fn digits(label: &str) -> Option<&str> {
        let numeric = !label.is_empty() && label.bytes().all(|byte| byte.is_ascii_digit());
        numeric.then(|| label.trim_start_matches('0'))
    }
    match (digits(a), digits(b)) {
        (Some(x), Some(y)) => x.len().cmp(&y.len()).then_with(|| x.cmp(y)).then_with(|| a.cmp(b)),
        (Some(_), None) => Ordering::Less,
        (None, Some(_)) => Ordering::Greater,
        (None, None) => a.cmp(b),
    }
}

/// A number that never orders two labels against [`label_order`], and seldom leaves them equal.
fn sort_key(label: &str) -> u64 {
    const TEXT: u64 = 1 << 63;
    let bytes = label.as_bytes();
    let push_digit = |value: u64, byte: &u8| {
        byte.is_ascii_digit()
            .then(|| value.saturating_mul(10).saturating_add(u64::from(byte - b'0')))
    };
    match bytes.iter().try_fold(0, push_digit) {
        Some(value) if !bytes.is_empty() => value.min(TEXT - 1),
        _ => TEXT | (0..7).fold(0, |key, at| key << 8 | u64::from(*bytes.get(at).unwrap_or(&0))),
    }
}

#[derive(Clone, Copy, Debug)]
struct Span {
    sort_key: u64,
    start: usize,
    len: u32,
    in_use: bool,
}

const FREE: Span = Span { sort_key: 0, start: 0, len: 0, in_use: false };

/// `key` is a short label itself or a long one's hash, so most lookups never read the arena.
#[derive(Clone, Copy, Debug)]
struct Entry {
    key: u64,
    id: NodeId,
}

const LONG_KEY: u64 = 1 << 63;

/// Interns labels in one arena. The id of a released label is given out again.
#[derive(Clone, Debug, Default)]
pub(crate) struct Labels {
    arena: String,
    spans: Vec<Span>,
    /// A label is in exactly one of `numbers` and `table`.
    numbers: Numbers,
    table: HashTable<Entry>,
    hasher: RandomState,
    free: Vec<NodeId>,
    garbage: usize,
}

impl Labels {
    /// Rebuilds labels with the ids they had. `None` if a label repeats.
    pub(crate) fn from_slots<'a>(slots: impl IntoIterator<Item = Option<&'a str>>) -> Option<Self> {
        let mut labels = Self::default();
        let mut free = Vec::new();
        for (id, slot) in slots.into_iter().enumerate() {
            match slot {
                Some(label) if labels.intern(label) as usize == id => {}
                Some(_) => return None,
                None => {
                    labels.spans.push(FREE);
                    free.push(id as NodeId);
                }
            }
        }
        labels.free = free;
        Some(labels)
    }

    /// One more than the greatest id ever given out.
    pub(crate) fn slots(&self) -> usize {
        self.spans.len()
    }

    pub(crate) fn in_use(&self, id: NodeId) -> bool {
        self.spans[id as usize].in_use
    }

    /// The label of an id, or "" for a released one.
    #[inline]
    pub(crate) fn name(&self, id: NodeId) -> &str {
        let span = self.spans[id as usize];
        &self.arena[span.start..span.start + span.len as usize]
    }

    #[inline]
    pub(crate) fn order(&self, a: NodeId, b: NodeId) -> Ordering {
        let key = |id: NodeId| self.spans[id as usize].sort_key;
        key(a).cmp(&key(b)).then_with(|| label_order(self.name(a), self.name(b)))
    }

    #[inline]
    pub(crate) fn find(&self, label: &str) -> Option<NodeId> {
        self.find_number(label).or_else(|| self.find_keyed(label, self.key(label)))
    }

    #[inline]
    pub(crate) fn intern(&mut self, label: &str) -> NodeId {
        match value_of(label) {
            Some(value) => self.intern_number(value),
            None => self.intern_in_table(label),
        }
    }

    /// Interns a number's decimal spelling.
    #[inline(always)]
    pub(crate) fn intern_number(&mut self, value: u32) -> NodeId {
        self.numbers.find(value).unwrap_or_else(|| self.intern_missed_number(value))
    }

    /// Brings what finding these labels reads into the processor's cache. Each step is done for
    /// all of them before the next, so that their waits for memory overlap.
    pub(crate) fn warm_up<const N: usize>(&self, labels: [&str; N]) {
        let ids = labels.map(|label| self.key(label)).map(|key| {
            self.table
                .find(self.hasher.hash_one(key), |entry| entry.key == key)
                .map(|entry| entry.id)
        });
        let starts = ids.map(|id| id.map(|id| self.spans[id as usize].start));
        black_box(starts.map(|start| self.arena.as_bytes().get(start?).copied()));
    }

    pub(crate) fn release(&mut self, id: NodeId) {
        if !value_of(self.name(id)).is_some_and(|value| self.numbers.remove(value)) {
            let hash = self.hasher.hash_one(self.key(self.name(id)));
            let Ok(entry) = self.table.find_entry(hash, |entry| entry.id == id) else { return };
            entry.remove();
        }
        self.garbage += self.spans[id as usize].len as usize;
        self.spans[id as usize] = FREE;
        self.free.push(id);
        if self.garbage > self.arena.len() / 2 + self.spans.len() {
            self.compact();
        }
    }

    #[inline]
    fn key(&self, label: &str) -> u64 {
        let bytes = label.as_bytes();
        let len = bytes.len();
        let word = |at: usize| {
            u64::from(u32::from_le_bytes([bytes[at], bytes[at + 1], bytes[at + 2], bytes[at + 3]]))
        };
        let packed = match len {
            0 => 0,
            1..4 => u32::from_le_bytes([bytes[0], bytes[len / 2], bytes[len - 1], 0]).into(),
            4..8 => word(0) | word(len - 4) << (8 * (len - 4)),
            _ => return self.hasher.hash_one(bytes) | LONG_KEY,
        };
        packed | (len as u64) << 56
    }

    #[inline]
    fn find_keyed(&self, label: &str, key: u64) -> Option<NodeId> {
        let same =
            |entry: &Entry| entry.key == key && (key < LONG_KEY || self.name(entry.id) == label);
        self.table.find(self.hasher.hash_one(key), same).map(|entry| entry.id)
    }

    #[inline]
    fn find_number(&self, label: &str) -> Option<NodeId> {
        self.numbers.find(value_of(label)?)
    }

    #[inline]
    fn intern_in_table(&mut self, label: &str) -> NodeId {
        let key = self.key(label);
        self.find_keyed(label, key).unwrap_or_else(|| self.add_to_table(label, key))
    }

    #[inline(never)]
    fn intern_missed_number(&mut self, value: u32) -> NodeId {
        let mut digits = itoa::Buffer::new();
        let label = digits.format(value);
        if !self.table.is_empty()
            && let Some(id) = self.find_keyed(label, self.key(label))
        {
            return id;
        }
        if !self.numbers.has_room_for(value) && self.numbers.grow_for(self.spans.len()) {
            self.move_numbers_from_table();
        }
        if !self.numbers.has_room_for(value) {
            return self.add_to_table(label, self.key(label));
        }
        let id = self.add(label, value.into());
        self.numbers.insert(value, id);
        id
    }

    fn move_numbers_from_table(&mut self) {
        let mut table = std::mem::take(&mut self.table);
        table.retain(|entry| {
            !value_of(self.name(entry.id)).is_some_and(|value| self.numbers.insert(value, entry.id))
        });
        self.table = table;
    }

    fn add_to_table(&mut self, label: &str, key: u64) -> NodeId {
        let id = self.add(label, sort_key(label));
        let hasher = &self.hasher;
        self.table.insert_unique(hasher.hash_one(key), Entry { key, id }, |entry| {
            hasher.hash_one(entry.key)
        });
        id
    }

    #[inline]
    fn add(&mut self, label: &str, sort_key: u64) -> NodeId {
        let id = self.free.pop().unwrap_or_else(|| {
            self.spans.push(FREE);
            (self.spans.len() - 1) as NodeId
        });
        self.spans[id as usize] =
            Span { sort_key, start: self.arena.len(), len: label.len() as u32, in_use: true };
        self.arena.push_str(label);
        id
    }

    fn compact(&mut self) {
        let mut arena = String::with_capacity(self.arena.len() - self.garbage);
        for span in self.spans.iter_mut().filter(|span| span.in_use) {
            let start = std::mem::replace(&mut span.start, arena.len());
            arena.push_str(&self.arena[start..start + span.len as usize]);
        }
        self.arena = arena;
        self.garbage = 0;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_come_first_by_value_then_by_bytes() {
        let sorted = ["0", "00", "007", "7", "10", "18446744073709551616", "-1", "Bob", "bob", "é"];
        let mut labels = sorted;
        labels.reverse();
        labels.sort_by(|a, b| label_order(a, b));
        assert_eq!(labels, sorted);
    }

    #[test]
    fn ids_are_ordered_as_their_labels() {
        let (mut rng, mut labels) = (fastrand::Rng::with_seed(1), Labels::default());
        for alphabet in [&['0', '9'][..], &['0', '1', 'a', '\0', 'é']] {
            for _ in 0..200 {
                let letters = (0..rng.usize(..24)).map(|_| alphabet[rng.usize(..alphabet.len())]);
                labels.intern(&letters.collect::<String>());
            }
        }
        let ids = 0..labels.slots() as NodeId;
        for (a, b) in ids.clone().flat_map(|a| ids.clone().map(move |b| (a, b))) {
            assert_eq!(labels.order(a, b), label_order(labels.name(a), labels.name(b)));
        }
    }

    #[test]
    fn labels_of_every_length_stay_apart() {
        let mut labels = Labels::default();
        let mut texts = vec![String::new()];
        for len in 1..12 {
            texts.push("a".repeat(len));
            texts.extend((0..len).map(|at| "a".repeat(at) + "\0" + &"a".repeat(len - at - 1)));
        }
        for (id, text) in texts.iter().enumerate() {
            assert_eq!(labels.intern(text) as usize, id);
        }
        assert!(texts.iter().all(|text| labels.name(labels.find(text).unwrap()) == text));
    }

    #[test]
    fn numbers_follow_a_plain_map_however_they_collide() {
        for stride in [1, 7, 1 << 10, 1 << 20, 3_000_000_000] {
            let (mut rng, mut labels) = (fastrand::Rng::with_seed(stride), Labels::default());
            let mut plain = std::collections::HashMap::new();
            for _ in 0..20_000 {
                let prefix = rng.choice(["", "", "", "0", "+"]).unwrap();
                let label = format!("{prefix}{}", stride * rng.u64(..2000));
                assert_eq!(labels.find(&label), plain.get(&label).copied(), "{label}");
                let id = labels.intern(&label);
                assert_eq!(labels.name(id), label);
                assert_eq!(*plain.entry(label.clone()).or_insert(id), id);
                if rng.u8(..3) == 0 {
                    labels.release(id);
                    plain.remove(&label);
                }
            }
        }
    }

    #[test]
    fn ever_new_labels_reuse_slots_and_arena() {
        let mut labels = Labels::default();
        let kept = labels.intern("kept");
        for i in 0..10_000 {
            let id = labels.intern(&format!("passing-{i}"));
            labels.release(id);
        }
        assert_eq!((labels.slots(), labels.name(kept)), (2, "kept"));
        assert_eq!(labels.find("passing-9999"), None);
        assert!(labels.arena.len() < 100);
    }
}
