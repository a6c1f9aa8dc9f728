//! The buffers for as many tiles of sources as fit, and the levels of their searches.

use std::panic::{AssertUnwindSafe, catch_unwind};

use rayon::prelude::*;
use wgpu::BufferUsages as Use;

use super::in_arcs::InArcs;
use super::{Fault, Gpu};
use crate::model::graph::Arcs;
use crate::model::labels::NodeId;
use crate::model::monitor::Monitor;
use crate::search::device::LevelCounts;

/// These three are also in the shaders.
const THREADS: usize = 256;
const FEWEST_ROWS: usize = 16;
const QUAD_BITS: usize = 128;
/// A thread counts in eight planes, and its loops must stay short.
const MOST_ROWS: usize = 127;
const MOST_QUADS: usize = 32;
const MOST_TILES: usize = 32;
/// More workgroups than this gain nothing.
const ENOUGH_WORKGROUPS: usize = 512;
/// The most levels between two readings of the counts.
const LONGEST_SLICE: usize = 64;
/// The alignment that every adapter accepts for a uniform.
const STEP_WORDS: usize = 64;
/// Sources whose counts are passed on together.
const BATCH: usize = 256;
/// The host keeps the counts of all levels until the searches end.
const MOST_COUNTS: usize = if cfg!(test) { 1 << 20 } else { 1 << 28 };

pub(super) struct Tiles<'a> {
    gpu: &'a Gpu,
    nodes: usize,
    arcs: InArcs,
    quads: usize,
    tiles: usize,
    /// Levels between two checks for the end, and for cancelling.
    slice: usize,
    steps: wgpu::Buffer,
    stamps: wgpu::Buffer,
    list: wgpu::Buffer,
    counts: wgpu::Buffer,
    readback: wgpu::Buffer,
    /// By the parity of the stamp that is being written.
    bindings: [wgpu::BindGroup; 2],
}

/// One call of a shader, with the `Step` that it reads.
struct Dispatch<'a> {
    shader: &'a wgpu::ComputePipeline,
    workgroups: [usize; 2],
    stamp: usize,
    range: [usize; 2],
    /// The level's place in its slice.
    place: usize,
}

impl<'a> Tiles<'a> {
    pub(super) fn new(gpu: &'a Gpu, arcs: Arcs<'_>, sources: usize) -> Result<Self, Fault> {
        let (nodes, arcs, limits) = (arcs.slots(), InArcs::new(arcs.backward), gpu.device.limits());
        // A software adapter is so slow that it needs small steps to be cancelled in time.
        let (row_bytes, slice_work) =
            if gpu.is_software { (8 << 20, 1 << 23) } else { (512 << 20, 1u64 << 32) };
        let binding =
            limits.max_storage_buffer_binding_size.min(limits.max_buffer_size).min(1 << 31)
                as usize;
        let (slots, most_threads) =
            (arcs.slots(), THREADS * limits.max_compute_workgroups_per_dimension as usize);
        if (16 * slots).max(4 * arcs.tails.len()) > binding || slots > most_threads.min(1 << 29) {
            return Err("the graph is too large for this adapter's buffers".into());
        }
        let room = (binding.min(row_bytes) / (16 * slots)).max(1);
        let quads = (1 << room.ilog2())
            .min(sources.div_ceil(QUAD_BITS).next_power_of_two())
            .min(MOST_QUADS);
        let quads = quads.min(1 << (most_threads / (slots - nodes).max(1)).ilog2());
        let tiles = (room / quads).min(sources.div_ceil(quads * QUAD_BITS)).clamp(1, MOST_TILES);
        let level_work = (tiles * quads * (slots + arcs.tails.len())) as u64;
        let slice = (slice_work / level_work).clamp(1, LONGEST_SLICE as u64) as usize;

        let buffer = |words: usize, usage| {
            let (size, usage) = (4 * words.max(1) as u64, usage | Use::COPY_DST);
            gpu.device.create_buffer(&wgpu::BufferDescriptor {
                label: None,
                size,
                usage,
                mapped_at_creation: false,
            })
        };
        let storage = |words| buffer(words, Use::STORAGE | Use::COPY_SRC);
        let [starts, tails] = [&arcs.starts, &arcs.tails].map(|words| {
            let filled = storage(words.len());
            gpu.queue.write_buffer(&filled, 0, bytemuck::cast_slice(words));
            filled
        });
        let (width, rows) =
            (quads * QUAD_BITS, [(); 2].map(|()| storage(4 * quads * tiles * slots)));
        let steps = buffer(STEP_WORDS * (1 + slice * (2 + arcs.layers.len())), Use::UNIFORM);
        let (stamps, list) = (storage(2 * tiles * slots), storage(tiles * slots.max(width)));
        let counts = storage(slice * tiles * (width + 1));
        let readback = buffer(slice * tiles * (width + 1), Use::MAP_READ);
        let bindings = [0, 1].map(|parity: usize| {
            let step =
                wgpu::BufferBinding { buffer: &steps, offset: 0, size: wgpu::BufferSize::new(32) };
            let others =
                [&starts, &tails, &rows[1 - parity], &rows[parity], &stamps, &list, &counts];
            let resources = [wgpu::BindingResource::Buffer(step)]
                .into_iter()
                .chain(others.map(wgpu::Buffer::as_entire_binding));
            let entries: Vec<_> = (0..)
                .zip(resources)
                .map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource })
                .collect();
            gpu.device.create_bind_group(&wgpu::BindGroupDescriptor {
                label: None,
                layout: &gpu.layout,
                entries: &entries,
            })
        });
        Ok(Self {
            gpu,
            nodes,
            arcs,
            quads,
            tiles,
            slice,
            steps,
            stamps,
            list,
            counts,
            readback,
            bindings,
        })
    }

    /// The sources of one tile.
    pub(super) fn width(&self) -> usize {
        self.quads * QUAD_BITS
    }

    pub(super) fn capacity(&self) -> usize {
        self.tiles * self.width()
    }

    /// `None` if the graph is so deep that the counts of so many sources would fill the memory.
    pub(super) fn search<'s>(
        &self,
        sources: &'s [NodeId],
        radius: u32,
        monitor: &Monitor,
    ) -> Result<Option<Vec<LevelCounts<'s>>>, Fault> {
        let start = |sources: &'s [NodeId]| LevelCounts { sources, found: vec![1; sources.len()] };
        let mut batches: Vec<_> = sources.chunks(BATCH).map(start).collect();
        self.gpu.queue.write_buffer(&self.list, 0, bytemuck::cast_slice(sources));
        let workgroups = [(sources.len() * self.quads).div_ceil(THREADS), 1];
        let seed = Dispatch {
            shader: &self.gpu.seed,
            workgroups,
            stamp: 1,
            range: [0, sources.len()],
            place: 0,
        };
        let (mut dispatches, mut depth) = (vec![seed], 0);
        while depth < radius as usize {
            monitor.checkpoint();
            // Most graphs end within the first few levels.
            let levels = self.slice.min(depth.max(8)).min(radius as usize - depth);
            let tiles = sources.len().div_ceil(self.width());
            dispatches
                .extend((0..levels).flat_map(|place| self.level(depth + place + 2, place, tiles)));
            let goes_on = self.run(&std::mem::take(&mut dispatches), levels, |counts| {
                let append = |(at, batch): (usize, &mut LevelCounts<'_>)| {
                    let own = counts
                        .chunks(self.level_words())
                        .map(|level| &level[at * BATCH..][..batch.sources.len()]);
                    let reached = own.take_while(|level| level.iter().any(|&count| count > 0));
                    reached.map(|level| batch.found.extend_from_slice(level)).count() == levels
                };
                batches.par_iter_mut().enumerate().map(append).reduce(|| false, |a, b| a | b)
            })?;
            if !goes_on {
                break;
            } else if sources.len() > BATCH
                && batches.iter().map(|it| it.found.len()).sum::<usize>() > MOST_COUNTS
            {
                return Ok(None);
            }
            depth += levels;
        }
        Ok(Some(batches))
    }

    fn level_words(&self) -> usize {
        self.capacity() + self.tiles
    }

    fn level(
        &self,
        stamp: usize,
        place: usize,
        tiles: usize,
    ) -> impl Iterator<Item = Dispatch<'a>> {
        let call = move |shader, count, range| Dispatch {
            shader,
            workgroups: [count, tiles],
            stamp,
            range,
            place,
        };
        let merges = self.arcs.layers.iter().map(move |layer| {
            let range = [layer.start as usize, layer.end as usize];
            call(&self.gpu.merge, (layer.len() * self.quads).div_ceil(THREADS), range)
        });
        let for_rows = |rows: usize| self.nodes.div_ceil(rows * THREADS / self.quads);
        let pulls = for_rows(FEWEST_ROWS).min(ENOUGH_WORKGROUPS).max(for_rows(MOST_ROWS));
        let list = call(&self.gpu.list_nodes, self.nodes.div_ceil(THREADS), [0; 2]);
        merges.chain([list, call(&self.gpu.pull, pulls, [0; 2])])
    }

    /// Runs the shaders of so many levels, and lends their counts.
    fn run<T>(
        &self,
        dispatches: &[Dispatch<'_>],
        levels: usize,
        read: impl FnOnce(&[u32]) -> T,
    ) -> Result<T, Fault> {
        let Gpu { device, queue, .. } = self.gpu;
        let mut encoder = device.create_command_encoder(&Default::default());
        if dispatches[0].stamp == 1 {
            encoder.clear_buffer(&self.stamps, 0, None);
        }
        encoder.clear_buffer(&self.counts, 0, None);
        let (mut pass, mut steps) = (encoder.begin_compute_pass(&Default::default()), Vec::new());
        for &Dispatch { shader, workgroups: [across, tiles], stamp, range: [first, end], place } in
            dispatches
        {
            pass.set_pipeline(shader);
            pass.set_bind_group(0, &self.bindings[stamp % 2], &[4 * steps.len() as u32]);
            pass.dispatch_workgroups(across as u32, tiles as u32, 1);
            let at = place * self.level_words();
            let step = [
                self.nodes,
                self.arcs.slots(),
                self.quads,
                stamp,
                first,
                end,
                at,
                at + self.capacity(),
            ];
            steps.extend(step.map(|word| word as u32));
            steps.resize(steps.len().next_multiple_of(STEP_WORDS), 0);
        }
        drop(pass);
        let bytes = 4 * (levels * self.level_words()) as u64;
        encoder.copy_buffer_to_buffer(&self.counts, 0, &self.readback, 0, bytes);
        queue.write_buffer(&self.steps, 0, bytemuck::cast_slice(&steps));
        queue.submit([encoder.finish()]);

        let (sender, mapped) = std::sync::mpsc::channel();
        self.readback
            .map_async(wgpu::MapMode::Read, ..bytes, move |outcome| _ = sender.send(outcome));
        // wgpu panics here if the device is lost.
        let waited =
            catch_unwind(AssertUnwindSafe(|| device.poll(wgpu::PollType::wait_indefinitely())));
        let is_mapped = matches!(waited, Ok(Ok(_))) && mapped.recv() == Ok(Ok(()));
        let counts = is_mapped.then(|| self.readback.get_mapped_range(..bytes).ok()).flatten();
        let result = read(bytemuck::cast_slice(&counts.ok_or("the GPU was lost")?));
        self.readback.unmap();
        Ok(result)
    }
}
