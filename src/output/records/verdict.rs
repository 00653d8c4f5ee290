//! Merges the records of a directory.

use super::manifest::{Call, Manifest};
use super::record::{self, Event, records_in};
use super::reflection;
use super::target::Target;
use crate::output::staging::{Staged, commit};
use anyhow::{Result, ensure};
use itertools::Itertools;
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// The numbers are positions in the manifest.
#[derive(Default)]
pub struct Verdict {
    pub(super) manifest: Manifest,
    pub(super) records: usize,
    pub(super) exercised: BTreeSet<usize>,
    /// Each with the classes that its sides had in one run.
    pub(super) refuted: BTreeMap<usize, [Option<String>; 2]>,
    pub(super) reached: BTreeSet<(usize, Target)>,
    pub(super) unanalyzed: BTreeSet<usize>,
    /// The records that could not be read to their end. Any of them may hide a refutation.
    pub flaws: Vec<anyhow::Error>,
}

impl Verdict {
    pub fn of(directory: &Path) -> Result<Verdict> {
        let (manifest, records) = (Manifest::read(directory)?, records_in(directory)?);
        ensure!(
            !records.is_empty(),
            "{} has no run: run the copy that `instrument` has written, in place of the original",
            directory.display()
        );
        let mut verdict = Verdict { records: records.len(), ..Verdict::default() };
        for path in records {
            let read = record::read(&path, &manifest, |event| verdict.add(event, &manifest));
            verdict.flaws.extend(read.err().map(|cause| cause.context(path.display().to_string())));
        }
        Ok(Verdict { manifest, ..verdict })
    }

    fn add(&mut self, event: Event, manifest: &Manifest) {
        match event {
            Event::Held(claim) => _ = self.exercised.insert(claim),
            Event::Refuted(claim, left, right) => {
                self.exercised.insert(claim);
                self.refuted.entry(claim).or_insert([left, right]);
            }
            // Any other class that was found is also recorded as the call's result.
            Event::Reached(_, Target::Name(name)) if manifest.classes.binary_search(&name).is_err() => {}
            Event::Reached(call, Target::Name(name)) => _ = self.reached.insert((call, Target::Class(name))),
            Event::Reached(call, target) => _ = self.reached.insert((call, target)),
            Event::Unanalyzed(class) => _ = self.unanalyzed.insert(class),
        }
    }

    pub fn refutes(&self) -> bool {
        !self.refuted.is_empty() || !self.unlisted().is_empty()
    }

    /// A line for each thing that reflection has reached against the files of `--reflection`.
    pub(super) fn unlisted(&self) -> Vec<String> {
        let Manifest { allowed, calls, classes, .. } = &self.manifest;
        let is_own = |class: &str| classes.binary_search_by(|it| it.as_str().cmp(class)).is_ok();
        let breach = |(number, target): &(usize, Target)| {
            let Call { at, api, .. } = &calls[*number];
            Some(format!(
                "{at}: {api} {}, which --reflection does not list",
                allowed.as_ref()?.breach(*number, api, target, is_own)?
            ))
        };
        self.reached.iter().filter_map(breach).unique().collect()
    }

    pub fn write_reflection(&self, directory: &Path) -> Result<()> {
        let mut file = Staged::create(&directory.join(reflection::FILE))?;
        file.write(reflection::file(&self.manifest, &self.reached)?.as_bytes())?;
        commit(vec![file], &[])
    }
}
