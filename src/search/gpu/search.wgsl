// A bit-parallel breadth-first search. A tile is up to 4,096 sources, and a node's row in a tile has
// a bit for each source that has reached it. A row is `quads` vectors of 128 bits, one for each thread.
//
// Level L reads the rows that level L - 1 changed from `before`, and writes to `after`. The two swap
// at each level. A stamp says when a row was last changed, so no row is ever cleared.
//
// Every loop is short, as Mesa's lavapipe ends an invocation's loops after 65,535 turns in all.

struct Step {
    nodes: u32,
    // The nodes, and after them the chunks that stand for the arcs of hubs.
    slots: u32,
    quads: u32,
    // The sources have 1, and 0 means never.
    stamp: u32,
    // The chunks to merge, or the number of sources.
    first: u32,
    end: u32,
    // Where this level starts in `counts`: each tile's sources, and then the length of each tile's list.
    counts_at: u32,
    lengths_at: u32,
}

@group(0) @binding(0) var<uniform> step: Step;
@group(0) @binding(1) var<storage, read_write> starts: array<u32>;
@group(0) @binding(2) var<storage, read_write> tails: array<u32>;
@group(0) @binding(3) var<storage, read_write> before: array<vec4u>;
@group(0) @binding(4) var<storage, read_write> after: array<vec4u>;
// Two for each row: the last even and the last odd stamp.
@group(0) @binding(5) var<storage, read_write> stamps: array<atomic<u32>>;
@group(0) @binding(6) var<storage, read_write> list: array<u32>;
@group(0) @binding(7) var<storage, read_write> counts: array<atomic<u32>>;

const THREADS = 256u;
const FEWEST_ROWS = 16u;
// An entry of the list is a node, and says which buffer has its row so far, if any.
const IN_BEFORE = 0x80000000u;
const IN_AFTER = 0x40000000u;

var<workgroup> sums: array<atomic<u32>, 4096>;

fn stamp_of(row: u32, parity: u32) -> u32 {
    return atomicLoad(&stamps[2u * row + (parity & 1u)]);
}

fn set_stamp(row: u32, stamp: u32) {
    atomicStore(&stamps[2u * row + (stamp & 1u)], stamp);
}

fn has_just_changed(row: u32) -> bool {
    return stamp_of(row, step.stamp - 1u) == step.stamp - 1u;
}

// `bits` and those of the changed rows that have an arc into `node`.
fn gather(tile: u32, node: u32, quad: u32, bits: vec4u) -> vec4u {
    var joined = bits;
    let end = starts[node + 1u];
    for (var arc = starts[node]; arc < end && any(joined != vec4u(0xffffffffu)); arc++) {
        let row = tile * step.slots + tails[arc];
        if has_just_changed(row) {
            joined |= before[row * step.quads + quad];
        }
    }
    return joined;
}

// Gives each source of `list` its own bit.
@compute @workgroup_size(THREADS)
fn seed(@builtin(global_invocation_id) id: vec3u) {
    let source = id.x / step.quads;
    let quad = id.x % step.quads;
    if source >= step.end {
        return;
    }
    let lane = source % (128u * step.quads);
    let row = source / (128u * step.quads) * step.slots + list[source];
    let is_own = vec4u(lane / 32u) == vec4u(4u * quad) + vec4u(0u, 1u, 2u, 3u);
    after[row * step.quads + quad] = select(vec4u(), vec4u(1u << (lane % 32u)), is_own);
    set_stamp(row, step.stamp);
}

// Joins the arcs of each chunk, which then looks like a node that the last level changed.
@compute @workgroup_size(THREADS)
fn merge(@builtin(global_invocation_id) id: vec3u) {
    let chunk = step.first + id.x / step.quads;
    let quad = id.x % step.quads;
    if chunk >= step.end {
        return;
    }
    let row = id.y * step.slots + chunk;
    let bits = gather(id.y, chunk, quad, vec4u());
    before[row * step.quads + quad] = bits;
    if any(bits != vec4u()) {
        set_stamp(row, step.stamp - 1u);
    }
}

// Lists the nodes that have an arc from a changed row.
@compute @workgroup_size(THREADS)
fn list_nodes(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= step.nodes {
        return;
    }
    let tile_start = id.y * step.slots;
    for (var arc = starts[id.x]; arc < starts[id.x + 1u]; arc++) {
        if has_just_changed(tile_start + tails[arc]) {
            let in_before = stamp_of(tile_start + id.x, step.stamp - 1u);
            let in_after = stamp_of(tile_start + id.x, step.stamp);
            let place = select(0u, IN_BEFORE, in_before > in_after) | select(0u, IN_AFTER, in_after > in_before);
            list[tile_start + atomicAdd(&counts[step.lengths_at + id.y], 1u)] = id.x | place;
            return;
        }
    }
}

// Brings the listed rows up to this level, and counts the new bits of each source.
@compute @workgroup_size(THREADS)
fn pull(
    @builtin(workgroup_id) group: vec3u,
    @builtin(num_workgroups) groups: vec3u,
    @builtin(local_invocation_index) thread: u32,
) {
    let tile = group.y;
    let quad = thread % step.quads;
    let lanes = 128u * step.quads;
    let side_by_side = THREADS / step.quads;
    let listed = atomicLoad(&counts[step.lengths_at + tile]);
    // The host sends enough workgroups that a thread has at most 128 rows.
    let share = side_by_side * max(FEWEST_ROWS, listed / (groups.x * side_by_side) + 1u);
    let first = group.x * share;
    let has_rows = first < listed;

    // Not every driver clears the memory of a workgroup.
    for (var lane = thread; has_rows && lane < lanes; lane += THREADS) {
        atomicStore(&sums[lane], 0u);
    }
    workgroupBarrier();

    // Plane p holds bit p of this thread's count for each of its 128 sources.
    var planes = array<vec4u, 8>();
    var touched = vec4u();
    for (var at = first + thread / step.quads; at < min(first + share, listed); at += side_by_side) {
        let entry = list[tile * step.slots + at];
        let node = entry & (IN_AFTER - 1u);
        let row = tile * step.slots + node;
        let own = row * step.quads + quad;
        var known = vec4u();
        if (entry & IN_BEFORE) != 0u {
            known = before[own];
        } else if (entry & IN_AFTER) != 0u {
            known = after[own];
        }
        let bits = gather(tile, node, quad, known);
        after[own] = bits;
        var carry = bits & ~known;
        if any(carry != vec4u()) {
            set_stamp(row, step.stamp);
            touched |= carry;
            for (var plane = 0u; plane < 8u; plane++) {
                planes[plane] ^= carry;
                carry &= ~planes[plane];
            }
        }
    }
    for (var word = 0u; word < 4u; word++) {
        for (var left = touched[word]; left != 0u; left &= left - 1u) {
            let bit = firstTrailingBit(left);
            var count = 0u;
            for (var plane = 0u; plane < 8u; plane++) {
                count |= ((planes[plane][word] >> bit) & 1u) << plane;
            }
            atomicAdd(&sums[128u * quad + 32u * word + bit], count);
        }
    }
    workgroupBarrier();

    for (var lane = thread; has_rows && lane < lanes; lane += THREADS) {
        let sum = atomicLoad(&sums[lane]);
        if sum != 0u {
            atomicAdd(&counts[step.counts_at + tile * lanes + lane], sum);
        }
    }
}
