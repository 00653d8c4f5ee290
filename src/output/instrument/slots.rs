//! Gives the shadows their slots.
//!
//! Most are used right after their one assignment, with no join between. Those need no place in the
//! frames and share slots, which keeps the code and the thread's stack small.

use super::probes::{Argument, Capture, Probes};
use crate::output::class_file::Code;
use itertools::Itertools;

pub struct Slots {
    /// By shadow, counting from the first slot that the method does not use.
    pub of_shadow: Vec<usize>,
    /// So many come first, and keep their values across joins.
    pub lasting: usize,
    pub count: usize,
}

impl Slots {
    pub fn new(probes: &Probes, code: &Code) -> Slots {
        let mut uses = vec![Vec::new(); probes.shadows.len()];
        for probe in &probes.calls {
            for argument in &probe.arguments {
                if let Argument::Shadow(shadow) = *argument {
                    uses[shadow].push(probe.offset);
                }
            }
        }
        let joins = code.joins();
        let brief_life = |shadow: usize| {
            let [
                Capture::Arriving(start)
                | Capture::Receiver(start)
                | Capture::Result(start)
                | Capture::Constructed(start),
            ] = probes.shadows[shadow][..]
            else {
                return None;
            };
            let (&first, &last) = uses[shadow].iter().minmax().into_option()?;
            (start < first && joins.range(start + 1..=last).next().is_none()).then_some((start, last))
        };
        let lives = (0..uses.len()).map(|shadow| (brief_life(shadow), shadow)).sorted().collect_vec();

        let lasting = lives.partition_point(|(life, _)| life.is_none());
        let (mut of_shadow, mut busy_until) = (vec![0; uses.len()], Vec::new());
        for (life, shadow) in lives {
            let (start, end) = life.unwrap_or((0, u32::MAX));
            let slot = busy_until.iter().position(|&until| until < start).unwrap_or(busy_until.len());
            busy_until.resize(busy_until.len().max(slot + 1), 0);
            (busy_until[slot], of_shadow[shadow]) = (end, slot);
        }
        Slots { of_shadow, lasting, count: busy_until.len() }
    }
}
