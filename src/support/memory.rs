//! How much memory the process has, and what to say when it is too much.

use crate::options::May;

/// What a run is busy with.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stage {
    Loading,
    PointsTo,
    Solving,
}

/// Which of its limits a solver has met.
#[derive(Clone, Copy, Debug)]
pub enum Exhausted {
    Steps,
    Memory,
}

/// The process's resident size, or zero where the system does not tell.
pub fn resident_bytes() -> usize {
    memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem)
}

pub fn is_within(limit_mib: usize) -> bool {
    resident_bytes() <= limit_mib.saturating_mul(1 << 20)
}

/// The message for a run that has passed `--memory-limit`.
pub fn outgrown(may: May, limit_mib: usize, stage: Stage) -> String {
    let analysis = if may == May::Cha { "the analysis".to_owned() } else { format!("the {may} analysis") };
    let advice = match stage {
        Stage::Loading => " while loading: give it a smaller program",
        Stage::PointsTo => {
            ": choose a cheaper one with --may (a smaller K, andersen or steensgaard), narrow the entry points with --main"
        }
        Stage::Solving => {
            " while solving: lower --context-depth, --path-length or --threads, pick fewer roots with --only"
        }
    };
    format!("{analysis} outgrew its memory limit of {limit_mib} MiB{advice}, or raise --memory-limit")
}
