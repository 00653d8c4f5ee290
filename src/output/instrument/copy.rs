//! Makes the copy: rewrites its classes, adds the runtime, and writes it with its manifest.

use super::allowed::allowed;
use super::claims::Claim;
use super::contents::{ClassEntry, Contents, Role};
use super::packing::{self, Changes, Packer, signatures};
use super::plan::Plan;
use super::probes::{ClassProbes, Hook, Probes};
use super::rewriting::{Rewriter, Rewritten};
use super::runtime::{self, Runtime};
use super::target::{MARK, Target, files_under};
use crate::java::World;
use crate::output::class_file::ClassFile;
use crate::output::records::Manifest;
use crate::output::staging::{Staged, StagedFolder, commit};
use crate::program::Program;
use anyhow::{Context, Result, ensure};
use itertools::Itertools;
use rayon::prelude::*;
use std::collections::{BTreeMap, BTreeSet};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;

pub struct CheckedCopy {
    contents: Contents,
    /// One for each part of the contents.
    changes: Vec<Changes>,
    pub manifest: Manifest,
    pub summary: Summary,
}

/// What the user should know about a copy.
#[derive(Default)]
pub struct Summary {
    /// The methods that are left as they are, each with the cause.
    pub left: Vec<(String, String)>,
    /// Those that have grown too long for HotSpot's compilers.
    pub interpreted: Vec<String>,
    /// The archives that have lost their signatures.
    pub unsigned: Vec<String>,
    /// The inputs whose manifests name libraries by relative paths.
    pub with_neighbours: Vec<String>,
}

impl CheckedCopy {
    /// Refuses at once what no analysis can make a copy of.
    pub fn ensure_possible(program: &Program) -> Result<()> {
        ensure!(
            program.known.bytecode,
            "the input holds facts, which cannot run: give the jar or the folder of classes"
        );
        let is_copy = program.application_classes().any(|class| Runtime::has(&program.types[class].name));
        ensure!(!is_copy, "the input is a copy that `instrument` has written: give the original");
        ensure!(
            !program.class_sources.is_empty(),
            "the input has no class that lies in the folders of its package, so there is nothing to run"
        );
        Ok(())
    }

    /// `claims` are sorted by method.
    pub fn new(world: &World, claims: &[Claim], target: &Target) -> Result<CheckedCopy> {
        let program = world.program;
        let contents = Contents::open(&target.inputs, &program.class_sources)?;
        let Plan { mut manifest, classes } = Plan::new(program, claims);
        manifest.allowed = world.listed.as_ref().map(|listed| allowed(world, listed));
        let unanalyzed = contents.classes.iter().filter(|it| it.role == Role::Unanalyzed);
        manifest.unanalyzed = unanalyzed.map(|it| contents.path(it).to_owned()).sorted().collect();
        manifest.copy = fingerprint(&manifest, &contents)?;
        let runtimes = Vec::from_iter((0..contents.roots.len()).map(|root| Runtime::new(&manifest.copy, root)));

        let changes = contents.parts.iter().map(|_| Changes::default()).collect();
        let mut copy = CheckedCopy { summary: Summary::of(&contents), contents, changes, manifest };
        copy.rewrite_classes(&classes, &runtimes)?;
        // Only now does the manifest say which claims have no check.
        for ((part, root), runtime) in copy.contents.roots.iter().zip(&runtimes) {
            let files = runtime.files(&copy.manifest, &target.records)?;
            copy.changes[*part].added.extend(files.into_iter().map(|(path, bytes)| (format!("{root}{path}"), bytes)));
        }
        if !target.is_folder() {
            copy.changes[copy.contents.inputs[0]].added.insert(MARK.to_owned(), Vec::new());
        }
        Ok(copy)
    }

    fn rewrite_classes(&mut self, probes: &BTreeMap<&str, ClassProbes>, runtimes: &[Runtime]) -> Result<()> {
        let CheckedCopy { contents, changes, manifest, summary } = self;
        let rewrite = |class: &ClassEntry| {
            let rewriter = |probes, unanalyzed| Rewriter { runtime: &runtimes[class.root], probes, unanalyzed };
            let rewritten = match class.role {
                Role::Analyzed => rewriter(probes.get(&*class.header.name), None).rewrite(&class.bytes, &class.header),
                Role::Unanalyzed => {
                    let number = manifest.unanalyzed.iter().position(|it| it == contents.path(class));
                    rewriter(None, number).rewrite(&class.bytes, &class.header)
                }
                Role::Module => with_package(&class.bytes, &runtimes[class.root]),
            };
            rewritten.with_context(|| contents.parts[class.part].container.place(class.entry))
        };
        let rewritten: Vec<_> = contents.classes.par_iter().map(rewrite).collect();
        for (class, rewritten) in contents.classes.iter().zip(rewritten) {
            let Rewritten { bytes, left, interpreted } = rewritten?;
            changes[class.part].replaced.insert(class.entry, bytes);
            summary.interpreted.extend(interpreted);
            for (method, probes, cause) in left {
                leave_out(probes, &format!("its method is left as it is, since {cause}"), manifest);
                summary.left.push((method, cause));
            }
        }

        let analyzed = contents.classes.iter().filter(|it| it.role == Role::Analyzed);
        let found = BTreeSet::from_iter(analyzed.map(|it| &*it.header.name));
        for probes in probes.iter().filter(|(class, _)| !found.contains(**class)).flat_map(|(_, it)| it.values()) {
            leave_out(probes, "its class file does not lie where a JVM looks for it", manifest);
        }
        Ok(())
    }

    pub fn write(&self, target: &Target) -> Result<()> {
        let packer = Packer { parts: &self.contents.parts, changes: &self.changes };
        let mut manifest = Staged::create(&Path::new(&target.records).join(Manifest::FILE))?;
        manifest.write(&self.manifest.bytes()?)?;
        if !target.is_folder() {
            let mut archive = Staged::create(&target.copy)?;
            archive.write(&packer.archive(self.contents.inputs[0])?)?;
            return commit(vec![archive, manifest], &[]);
        }
        let staged = StagedFolder::create(&target.copy)?;
        for (&part, name) in self.contents.inputs.iter().zip(target.names_within()?) {
            match self.contents.parts[part].container.is_folder() {
                true => packer.folder(part, &staged.path().join(name))?,
                false => packing::write(&staged.path().join(name), &packer.archive(part)?)?,
            }
        }
        packing::write(&staged.path().join(MARK), files_under(&staged.path())?.join("\n").as_bytes())?;
        staged.commit()?;
        commit(vec![manifest], &[])
    }
}

impl Summary {
    fn of(contents: &Contents) -> Summary {
        let signed = contents.parts.iter().map(|it| &it.container).filter(|it| !signatures(it).is_empty());
        let is_relative = |url: &String| !url.starts_with('/') && !url.contains(':');
        let inputs = contents.inputs.iter().map(|&part| &contents.parts[part].container);
        let with_neighbours = inputs.filter(|it| it.manifest().class_path.iter().any(is_relative));
        Summary {
            unsigned: signed.map(|it| it.name.clone()).collect(),
            with_neighbours: with_neighbours.map(|it| it.name.clone()).collect(),
            ..Summary::default()
        }
    }
}

/// The same for the same classes and claims, wherever they and the records lie.
fn fingerprint(manifest: &Manifest, contents: &Contents) -> Result<String> {
    let mut hasher = DefaultHasher::new();
    (env!("CARGO_PKG_VERSION"), runtime::CLASSES, manifest.bytes()?).hash(&mut hasher);
    contents.classes.iter().for_each(|class| class.bytes.hash(&mut hasher));
    Ok(format!("{:016x}", hasher.finish()))
}

fn with_package<'a>(module: &[u8], runtime: &Runtime) -> Result<Rewritten<'a>> {
    let mut module = ClassFile::read(module)?;
    module.add_to_module(&runtime.package)?;
    Ok(Rewritten { bytes: module.bytes(), ..Rewritten::default() })
}

fn leave_out(probes: &Probes, cause: &str, manifest: &mut Manifest) {
    for probe in &probes.calls {
        match probe.hook {
            Hook::Claim(_, claim) => manifest.claims[claim].unchecked = Some(cause.to_owned()),
            Hook::Reflection(_, call) => manifest.calls[call].unrecorded = Some(cause.to_owned()),
        }
    }
}
