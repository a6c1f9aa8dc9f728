//! Neighbour lists in one pool: as compact as a static graph, and cheap to change.

use hashbrown::HashMap;

use crate::model::labels::NodeId;

/// Above this length a list that changes gets a hash index instead of being scanned.
const HUB_DEGREE: usize = 1024;

#[derive(Clone, Copy, Debug, Default)]
struct List {
    start: usize,
    len: u32,
    capacity: u32,
}

/// One unordered list of neighbours for each node.
#[derive(Clone, Debug, Default)]
pub(crate) struct Adjacency {
    lists: Vec<List>,
    pool: Vec<NodeId>,
    entries: usize,
    hub_positions: HashMap<NodeId, HashMap<NodeId, u32>>,
}

impl Adjacency {
    /// Lays out `(owner, neighbour)` pairs, dropping repeats. `pairs` is walked twice.
    pub(super) fn from_pairs(
        slots: usize,
        pairs: impl Iterator<Item = (NodeId, NodeId)> + Clone,
    ) -> Self {
        let mut ends = vec![0usize; slots];
        pairs.clone().for_each(|(owner, _)| ends[owner as usize] += 1);
        let mut total = 0;
        for end in &mut ends {
            total += std::mem::replace(end, total);
        }
        let mut pool = vec![0; total];
        pairs.for_each(|(owner, neighbour)| {
            pool[ends[owner as usize]] = neighbour;
            ends[owner as usize] += 1;
        });

        let mut last_owner = vec![NodeId::MAX; slots];
        let mut lists = Vec::with_capacity(slots);
        let (mut read, mut kept) = (0, 0);
        for (owner, end) in (0..).zip(ends) {
            let start = kept;
            for at in std::mem::replace(&mut read, end)..end {
                let neighbour = pool[at];
                pool[kept] = neighbour;
                let seen_by = std::mem::replace(&mut last_owner[neighbour as usize], owner);
                kept += usize::from(seen_by != owner);
            }
            let len = (kept - start) as u32;
            lists.push(List { start, len, capacity: len });
        }
        pool.truncate(kept);
        pool.shrink_to_fit();
        Self { lists, pool, entries: kept, hub_positions: HashMap::new() }
    }

    /// Lays out lists that have no repeats: each edge `along`, at its source, or `against`, at its
    /// target, or both. Each node in turn owns as many of `targets` as its degree says.
    pub(super) fn from_lists(
        degrees: &[u32],
        targets: &[NodeId],
        along: bool,
        against: bool,
    ) -> Self {
        let mut lengths = if along { degrees.to_vec() } else { vec![0; degrees.len()] };
        if against {
            targets.iter().for_each(|&target| lengths[target as usize] += 1);
        }
        let mut entries = 0;
        let place = |&len: &u32| {
            entries += len as usize;
            List { start: entries - len as usize, len, capacity: len }
        };
        let lists: Vec<_> = lengths.iter().map(place).collect();
        let mut ends: Vec<_> = lists.iter().map(|list| list.start).collect();
        let (mut pool, mut rest) = (vec![0; entries], targets);
        for (source, &degree) in (0..).zip(degrees) {
            let own;
            (own, rest) = rest.split_at(degree as usize);
            if along {
                pool[ends[source as usize]..][..own.len()].copy_from_slice(own);
                ends[source as usize] += own.len();
            }
            for &target in own.iter().filter(|_| against) {
                pool[ends[target as usize]] = source;
                ends[target as usize] += 1;
            }
        }
        Self { lists, pool, entries, hub_positions: HashMap::new() }
    }

    #[inline]
    pub(crate) fn slots(&self) -> usize {
        self.lists.len()
    }

    /// The total length of all lists.
    #[inline]
    pub(crate) fn entries(&self) -> usize {
        self.entries
    }

    #[inline(always)]
    pub(crate) fn of(&self, node: NodeId) -> &[NodeId] {
        let list = self.lists[node as usize];
        &self.pool[list.start..list.start + list.len as usize]
    }

    #[inline(always)]
    pub(crate) fn degree(&self, node: NodeId) -> usize {
        self.lists[node as usize].len as usize
    }

    /// Calls `visit(place of the owner, neighbour)` for each entry of these lists, in any order.
    ///
    /// The end of a short list cannot be predicted, so short lists are first joined into a long
    /// one by copies of a fixed length.
    #[inline(always)]
    pub(crate) fn for_each_entry(&self, owners: &[NodeId], mut visit: impl FnMut(usize, NodeId)) {
        const SHORT: usize = 8;
        const BLOCK: usize = 32;
        let (mut joined, mut places) = ([0; SHORT * BLOCK], [0u8; SHORT * BLOCK]);
        for (first, block) in (0..).step_by(BLOCK).zip(owners.chunks(BLOCK)) {
            let mut len = 0;
            for (place, &owner) in block.iter().enumerate() {
                let list = self.lists[owner as usize];
                match self.pool[list.start..].first_chunk::<SHORT>() {
                    Some(padded) if list.len as usize <= SHORT => {
                        joined[len..][..SHORT].copy_from_slice(padded);
                        places[len..][..SHORT].fill(place as u8);
                        len += list.len as usize;
                    }
                    _ => self.of(owner).iter().for_each(|&next| visit(first + place, next)),
                }
            }
            for (&place, &next) in places[..len].iter().zip(&joined) {
                visit(first + usize::from(place), next);
            }
        }
    }

    /// The first four neighbours, made up with `filler` and without a branch, and the others.
    #[inline(always)]
    pub(crate) fn first_four(&self, node: NodeId, filler: NodeId) -> ([NodeId; 4], &[NodeId]) {
        let List { start, len, .. } = self.lists[node as usize];
        let Some(four) = self.pool[start..].first_chunk::<4>() else {
            return ([filler; 4], self.of(node));
        };
        let pick = |at: usize| std::hint::select_unpredictable((at as u32) < len, four[at], filler);
        (std::array::from_fn(pick), &self.pool[start + 4..start + len.max(4) as usize])
    }

    pub(super) fn grow(&mut self, slots: usize) {
        self.lists.resize(slots, List::default());
    }

    pub(super) fn position(&self, owner: NodeId, neighbour: NodeId) -> Option<usize> {
        let list = self.of(owner);
        if list.len() > HUB_DEGREE
            && let Some(positions) = self.hub_positions.get(&owner)
        {
            return positions.get(&neighbour).map(|&at| at as usize);
        }
        // Testing whole chunks without a branch lets the compiler use vector compares.
        let (chunks, _) = list.as_chunks::<16>();
        let holds = |chunk: &[NodeId; 16]| chunk.iter().fold(false, |a, &v| a | (v == neighbour));
        let skipped = 16 * chunks.iter().position(holds).unwrap_or(chunks.len());
        list[skipped..].iter().position(|&v| v == neighbour).map(|at| skipped + at)
    }

    /// Makes `position` take constant time at this node, if its list is long.
    #[inline]
    pub(super) fn index_if_hub(&mut self, owner: NodeId) {
        if self.degree(owner) > HUB_DEGREE && !self.hub_positions.contains_key(&owner) {
            let positions = self.of(owner).iter().copied().zip(0..).collect();
            self.hub_positions.insert(owner, positions);
        }
    }

    /// An index lives until its list has halved, so one flapping edge cannot rebuild it.
    #[inline]
    fn index_of(&mut self, owner: NodeId, len: u32) -> Option<&mut HashMap<NodeId, u32>> {
        if len as usize >= HUB_DEGREE / 2 { self.hub_positions.get_mut(&owner) } else { None }
    }

    /// Appends a neighbour that is not in the list.
    #[inline]
    pub(super) fn push(&mut self, owner: NodeId, neighbour: NodeId) {
        let List { len, capacity, .. } = self.lists[owner as usize];
        if len == capacity {
            self.relocate(owner);
        }
        let list = &mut self.lists[owner as usize];
        self.pool[list.start + len as usize] = neighbour;
        list.len += 1;
        self.entries += 1;
        if let Some(positions) = self.index_of(owner, len) {
            positions.insert(neighbour, len);
        }
    }

    /// Removes a neighbour and tells whether it was there.
    pub(super) fn remove(&mut self, owner: NodeId, neighbour: NodeId) -> bool {
        self.index_if_hub(owner);
        let Some(at) = self.position(owner, neighbour) else { return false };
        let list = &mut self.lists[owner as usize];
        list.len -= 1;
        let (start, len) = (list.start, list.len);
        let moved = self.pool[start + len as usize];
        self.pool[start + at] = moved;
        self.entries -= 1;
        if let Some(positions) = self.index_of(owner, len) {
            positions.insert(moved, at as u32);
            positions.remove(&neighbour);
        } else if len as usize + 1 == HUB_DEGREE / 2 {
            self.hub_positions.remove(&owner);
        }
        true
    }

    /// Moves a full list to the end of the pool, with room to grow.
    #[cold]
    fn relocate(&mut self, owner: NodeId) {
        if self.pool.len() > self.entries + self.entries / 2 + 4 * self.lists.len() {
            self.compact();
        }
        let list = &mut self.lists[owner as usize];
        let start = self.pool.len();
        list.capacity = list.len.saturating_add(2 + list.len / 4);
        if self.pool.capacity() < start + list.capacity as usize {
            // Doubling would cost a large graph more memory than all its updates need.
            self.pool.reserve_exact(list.capacity as usize + start / 4);
        }
        self.pool.extend_from_within(list.start..list.start + list.len as usize);
        self.pool.resize(start + list.capacity as usize, 0);
        list.start = start;
    }

    fn compact(&mut self) {
        let mut pool = Vec::with_capacity(self.entries + self.entries / 8 + self.lists.len());
        for list in &mut self.lists {
            let start = std::mem::replace(&mut list.start, pool.len());
            pool.extend_from_slice(&self.pool[start..start + list.len as usize]);
            list.capacity = list.len.saturating_add(1 + list.len / 8);
            pool.resize(list.start + list.capacity as usize, 0);
        }
        self.pool = pool;
    }
}
