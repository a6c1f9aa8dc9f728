//! A fast index of the labels that are numbers, as those of most graphs are.
//!
//! A number's hash is its low bits, so dense numbers never collide and near ones share a cache
//! line. The table's size follows the count of labels, never their values. A number whose slot
//! is taken is left to the general table.

use super::NodeId;

const EMPTY: NodeId = NodeId::MAX;

const FIRST_SLOTS: usize = 64;

/// The table grows only while it has fewer slots than this for each label.
const SLOTS_PER_LABEL: usize = 4;

/// The value of a label that is the one plain spelling of a 32-bit number.
#[inline]
pub(super) fn value_of(label: &str) -> Option<u32> {
    let push_digit =
        |value: u64, byte: &u8| byte.is_ascii_digit().then(|| value * 10 + u64::from(byte - b'0'));
    match label.as_bytes() {
        [b'0'] => Some(0),
        digits @ [b'1'..=b'9', ..] if digits.len() <= 10 => {
            digits.iter().try_fold(0, push_digit)?.try_into().ok()
        }
        _ => None,
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Numbers {
    /// Values with their ids. The length is 0 or a power of two.
    slots: Vec<(u32, NodeId)>,
}

impl Numbers {
    #[inline(always)]
    fn place(&self, value: u32) -> usize {
        value as usize & self.slots.len().wrapping_sub(1)
    }

    #[inline(always)]
    pub(super) fn find(&self, value: u32) -> Option<NodeId> {
        let &(held, id) = self.slots.get(self.place(value))?;
        (held == value && id != EMPTY).then_some(id)
    }

    #[inline]
    pub(super) fn has_room_for(&self, value: u32) -> bool {
        self.slots.get(self.place(value)).is_some_and(|slot| slot.1 == EMPTY)
    }

    /// Tells whether the value's slot was free.
    #[inline]
    pub(super) fn insert(&mut self, value: u32, id: NodeId) -> bool {
        let (has_room, at) = (self.has_room_for(value), self.place(value));
        if has_room {
            self.slots[at] = (value, id);
        }
        has_room
    }

    /// Tells whether the value was there.
    pub(super) fn remove(&mut self, value: u32) -> bool {
        let (was_there, at) = (self.find(value).is_some(), self.place(value));
        if was_there {
            self.slots[at].1 = EMPTY;
        }
        was_there
    }

    /// Doubles the table if that many labels justify it, and tells whether it did.
    pub(super) fn grow_for(&mut self, labels: usize) -> bool {
        let old = self.slots.len();
        if old > SLOTS_PER_LABEL.saturating_mul(labels) {
            return false;
        }
        self.slots.resize((2 * old).max(FIRST_SLOTS), (0, EMPTY));
        for at in 0..old {
            let place = at | (self.slots[at].0 as usize & old);
            self.slots.swap(at, place);
        }
        true
    }
}
