//! Where complete searches in hops run.

use crate::model::diagnostic::{Kind, Message, message, setting};
use crate::model::error::{Error, Result};
use crate::model::graph::Arcs;
use crate::model::labels::NodeId;
use crate::model::monitor::Monitor;

/// Where complete searches in hops run. It never changes an answer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Device {
    /// On the processor's threads
    #[default]
    Cpu,
    /// On a graphics adapter of any kind, or else fail
    Gpu,
    /// On a graphics card where there is one and it pays
    Auto,
}

/// What some searches found.
pub(super) struct LevelCounts<'a> {
    pub(super) sources: &'a [NodeId],
    /// For each level from 0, how many nodes each source has there.
    pub(super) found: Vec<u32>,
}

pub(super) type OnBatches<'a> = &'a mut dyn FnMut(&[LevelCounts<'_>]);

impl Device {
    /// Refuses to insist on a GPU that this build lacks, or for a job that it does not serve.
    pub(crate) fn check(self, unserved: Option<Message>) -> Result<()> {
        let problem = match unserved {
            _ if self != Self::Gpu => return Ok(()),
            Some(job) => {
                message!("a GPU runs only complete searches in hops, and does not serve ", job)
            }
            None if cfg!(feature = "gpu") => return Ok(()),
            None => "this copy was built without the Cargo feature `gpu`".into(),
        };
        Err(refusal(Kind::BadSetting, problem))
    }

    /// Begins to open a GPU that will be needed, which takes as long as reading a large graph.
    pub(crate) fn open_ahead(self) {
        #[cfg(feature = "gpu")]
        if self == Self::Gpu {
            let _ = crate::model::threads::spawn("gpu", || drop(super::gpu::Gpu::shared()));
        }
    }

    /// Searches from those of the distinct `sources` that are for the GPU, and takes them out.
    #[cfg(feature = "gpu")]
    pub(super) fn offload(
        self,
        arcs: Arcs<'_>,
        sources: &mut Vec<NodeId>,
        radius: u32,
        monitor: &Monitor,
        on_batches: OnBatches<'_>,
    ) {
        use super::gpu::{Gpu, pays};
        let mut search =
            |gpu: &Gpu, sources| gpu.search(arcs, sources, radius, monitor, on_batches);
        if self == Self::Gpu && !sources.is_empty() {
            if let Err(fault) = Gpu::shared().and_then(|gpu| search(gpu, sources)) {
                crate::model::monitor::fail(refusal(Kind::Failed, fault.into()));
            }
        } else if self == Self::Auto
            && pays(arcs, sources, radius, monitor)
            && let Some(gpu) = Gpu::shared().ok().filter(|gpu| !gpu.is_software)
            && let Err(fault) = search(gpu, sources)
        {
            crate::model::diagnostic::note!(Kind::Status, "{fault}, so the CPU does the rest");
        }
    }

    #[cfg(not(feature = "gpu"))]
    pub(super) fn offload(
        self,
        _: Arcs<'_>,
        _: &mut Vec<NodeId>,
        _: u32,
        _: &Monitor,
        _: OnBatches<'_>,
    ) {
    }
}

fn refusal(kind: Kind, problem: Message) -> Error {
    let device = setting("device");
    kind.error(message!(
        device.clone().to("gpu"),
        ": ",
        problem,
        "; ",
        device.to("auto"),
        " falls back on the CPU"
    ))
}
