//! Complete searches in hops on a graphics card, by wgpu. `search.wgsl` has the algorithm.

mod in_arcs;
#[cfg(test)]
mod tests;
mod tiles;

use std::sync::OnceLock;

use self::tiles::Tiles;
use super::device::OnBatches;
use super::{Bfs, clustered};
use crate::model::graph::Arcs;
use crate::model::labels::NodeId;
use crate::model::monitor::Monitor;

/// About as many sources × arcs as one thread searches while a card is being opened.
const WORK_PER_THREAD: u64 = 2_000_000_000;
/// Each level scans all arcs and sends back all counts, so on a deeper graph the CPU wins.
const DEEPEST_THAT_PAYS: u32 = 2048;
/// In a graph no deeper than this, growing a ball for each tile costs more than it saves.
const SHALLOW: u32 = 32;

/// Why the GPU cannot go on, in words for the user.
pub(super) type Fault = String;

/// An open device with the shaders.
pub(super) struct Gpu {
    device: wgpu::Device,
    queue: wgpu::Queue,
    layout: wgpu::BindGroupLayout,
    seed: wgpu::ComputePipeline,
    merge: wgpu::ComputePipeline,
    list_nodes: wgpu::ComputePipeline,
    pull: wgpu::ComputePipeline,
    pub(super) is_software: bool,
}

impl Gpu {
    /// The best adapter that there is. It is opened once, and stays open.
    pub(super) fn shared() -> Result<&'static Self, Fault> {
        static GPU: OnceLock<Result<Gpu, Fault>> = OnceLock::new();
        GPU.get_or_init(Self::open).as_ref().map_err(Clone::clone)
    }

    fn open() -> Result<Self, Fault> {
        let instance =
            wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
        let wanted = wgpu::RequestAdapterOptions {
            power_preference: wgpu::PowerPreference::HighPerformance,
            ..Default::default()
        };
        let adapter = pollster::block_on(instance.request_adapter(&wanted)).map_err(
            |_| "no graphics adapter was found; it needs a driver for Vulkan, Metal or Direct3D 12",
        )?;
        let info = adapter.get_info();
        tracing::info!("opening {}", info.name);
        let wanted =
            wgpu::DeviceDescriptor { required_limits: adapter.limits(), ..Default::default() };
        let (device, queue) = pollster::block_on(adapter.request_device(&wanted))
            .map_err(|error| format!("{} cannot be opened: {error}", info.name))?;
        guarded(&device.clone(), || {
            Ok(Self::compile(device, queue, info.device_type == wgpu::DeviceType::Cpu))
        })
    }

    fn compile(device: wgpu::Device, queue: wgpu::Queue, is_software: bool) -> Self {
        let entry = |binding| wgpu::BindGroupLayoutEntry {
            binding,
            visibility: wgpu::ShaderStages::COMPUTE,
            ty: wgpu::BindingType::Buffer {
                ty: match binding {
                    0 => wgpu::BufferBindingType::Uniform,
                    _ => wgpu::BufferBindingType::Storage { read_only: false },
                },
                has_dynamic_offset: binding == 0,
                min_binding_size: None,
            },
            count: None,
        };
        let entries: Vec<_> = (0..8).map(entry).collect();
        let layout = device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
            label: None,
            entries: &entries,
        });
        let all = device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            bind_group_layouts: &[Some(&layout)],
            ..Default::default()
        });
        let module = device.create_shader_module(wgpu::include_wgsl!("search.wgsl"));
        let [seed, merge, list_nodes, pull] = ["seed", "merge", "list_nodes", "pull"].map(|name| {
            device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
                label: Some(name),
                layout: Some(&all),
                module: &module,
                entry_point: Some(name),
                compilation_options: wgpu::PipelineCompilationOptions {
                    zero_initialize_workgroup_memory: false,
                    ..Default::default()
                },
                cache: None,
            })
        });
        Self { device, queue, layout, seed, merge, list_nodes, pull, is_software }
    }

    /// Searches from distinct `sources`, and takes out those that it has passed on.
    pub(super) fn search(
        &self,
        arcs: Arcs<'_>,
        sources: &mut Vec<NodeId>,
        radius: u32,
        monitor: &Monitor,
        on_batches: OnBatches<'_>,
    ) -> Result<(), Fault> {
        let tiles = guarded(&self.device, || Tiles::new(self, arcs, sources.len()))?;
        // Sources that lie close together change the same rows at the same levels.
        let is_shallow = sample(arcs, sources, radius, monitor).depth() <= SHALLOW;
        let cluster = if is_shallow { sources.len().max(2) - 1 } else { tiles.width() };
        *sources = clustered(arcs, sources, cluster, radius, monitor);
        let mut at_once = tiles.capacity();
        while !sources.is_empty() {
            let rest = sources.len().saturating_sub(at_once);
            match guarded(&self.device, || tiles.search(&sources[rest..], radius, monitor))? {
                Some(batches) => on_batches(&batches),
                None => {
                    at_once = (sources.len() - rest).div_ceil(4);
                    continue;
                }
            }
            monitor.count((sources.len() - rest) as u64, 0);
            sources.truncate(rest);
        }
        Ok(())
    }
}

/// Whether a card would finish sooner than the threads of the current pool.
pub(super) fn pays(arcs: Arcs<'_>, sources: &[NodeId], radius: u32, monitor: &Monitor) -> bool {
    let least = WORK_PER_THREAD * rayon::current_num_threads() as u64;
    let work = |arcs: u64| arcs.saturating_mul(sources.len() as u64);
    if work(arcs.forward.entries() as u64) < least {
        return false;
    }
    let search = sample(arcs, sources, radius, monitor);
    work(search.edges_scanned()) >= least / 2 && search.depth() <= DEEPEST_THAT_PAYS
}

/// A search from the source with the most arcs, which is likely to be in the largest component.
fn sample(arcs: Arcs<'_>, sources: &[NodeId], radius: u32, monitor: &Monitor) -> Bfs {
    let (mut search, hub) =
        (Bfs::default(), sources.iter().max_by_key(|&&it| arcs.forward.degree(it)));
    search.run_within(arcs.forward, hub.copied().as_slice(), radius, monitor);
    search
}

/// Turns what wgpu would panic with into a fault.
fn guarded<T>(device: &wgpu::Device, work: impl FnOnce() -> Result<T, Fault>) -> Result<T, Fault> {
    let others = [wgpu::ErrorFilter::Validation, wgpu::ErrorFilter::Internal];
    let [validation, internal] = others.map(|filter| device.push_error_scope(filter));
    let memory = device.push_error_scope(wgpu::ErrorFilter::OutOfMemory);
    let outcome = work();
    match [memory, internal, validation].map(|scope| pollster::block_on(scope.pop())) {
        [Some(_), ..] => Err("the GPU has too little free memory".into()),
        [_, Some(error), _] | [_, _, Some(error)] => Err(format!("the GPU failed: {error}")),
        _ => outcome,
    }
}
