//! Where a copy and its records go. A copy looks like an input, so it replaces only an earlier copy.

use crate::input::jvm::{Container, Reading};
use crate::output::inputs::Inputs;
use anyhow::{Context, Result, bail, ensure};
use itertools::Itertools;
use std::collections::BTreeSet;
use std::path::{Component, Path, PathBuf};

/// In a folder, it lists the copy's files.
pub const MARK: &str = "META-INF/mustalias-copy.txt";

pub struct Target {
    pub inputs: Vec<PathBuf>,
    pub copy: PathBuf,
    /// Absolute, so that the copy finds it from anywhere.
    pub records: String,
}

impl Target {
    /// `named` has the libraries too.
    pub fn new(inputs: &[PathBuf], named: &Inputs, copy: &Path, records: &Path) -> Result<Target> {
        let (real_copy, real_records) = (real(copy)?, real(records)?);
        for input in inputs {
            let (real_input, name) = (real(input)?, input.display());
            for (output, real) in [(copy, &real_copy), (records, &real_records)] {
                let output = output.display();
                ensure!(!real.starts_with(&real_input), "cannot write {output}: it is the input {name}, or lies in it");
            }
            let is_unfit = input.is_file() && input.extension().is_some_and(|it| it == "class" || it == "jmod");
            ensure!(
                !is_unfit,
                "{name} has no room for the classes that a copy needs: give a jar or a folder of classes"
            );
        }
        if let Some(input) = named.0.iter().find(|it| real(it).is_ok_and(|it| it.starts_with(&real_copy))) {
            bail!("cannot write {}: it is the input {}, or holds it", copy.display(), input.display());
        }
        ensure!(!real_records.starts_with(&real_copy), "cannot write {}: it lies in the copy", records.display());
        ensure!(!records.exists() || records.is_dir(), "cannot write into {}: it is no directory", records.display());
        let records =
            real_records.to_str().with_context(|| format!("{} is not named in Unicode", records.display()))?;

        let target = Target { inputs: inputs.to_owned(), copy: copy.to_owned(), records: records.to_owned() };
        if let Some(name) = target.names_within()?.into_iter().duplicates().next() {
            bail!("two inputs have the name {}, so their copies cannot share a folder", name.display());
        }
        target.ensure_replaceable().with_context(|| format!("cannot write {}", copy.display()))?;
        Ok(target)
    }

    pub fn is_folder(&self) -> bool {
        !matches!(&self.inputs[..], [only] if !only.is_dir())
    }

    /// Where in a folder each input's copy goes.
    pub fn names_within(&self) -> Result<Vec<PathBuf>> {
        let name = |input: &PathBuf| match input.file_name() {
            _ if self.inputs.len() == 1 => Ok(PathBuf::new()),
            Some(name) => Ok(name.into()),
            None => Ok(real(input)?.file_name().with_context(|| format!("{} has no name", input.display()))?.into()),
        };
        self.inputs.iter().map(name).collect()
    }

    fn ensure_replaceable(&self) -> Result<()> {
        const ADVICE: &str = "Remove it, or choose another place with -o";
        let Ok(found) = self.copy.metadata() else { return Ok(()) };
        if !self.is_folder() {
            ensure!(found.is_file(), "the copy of an archive is a file, and this is none");
            let is_marked = |it: Container| it.paths.iter().any(|path| path == MARK);
            let is_copy = || Container::open(&self.copy, Reading::Sparse).is_ok_and(is_marked);
            ensure!(found.len() == 0 || is_copy(), "it exists, and is no earlier copy. {ADVICE}");
            return Ok(());
        }
        ensure!(found.is_dir(), "the copy of a folder or of several inputs is a folder, and this is none");
        let mark = std::fs::read_to_string(self.copy.join(MARK)).unwrap_or_default();
        let own = BTreeSet::from_iter(mark.lines().chain([MARK]));
        match files_under(&self.copy)?.into_iter().find(|path| !own.contains(&**path)) {
            Some(path) => bail!("it holds {path}, which is not from an earlier copy. {ADVICE}"),
            None => Ok(()),
        }
    }
}

/// Every one, sorted: also links, and what version control keeps.
pub fn files_under(root: &Path) -> Result<Vec<String>> {
    let (mut pending, mut files) = (vec![String::new()], Vec::new());
    while let Some(folder) = pending.pop() {
        for entry in root.join(&folder).read_dir()? {
            let entry = entry?;
            let path = folder.clone() + &entry.file_name().to_string_lossy();
            if entry.file_type()?.is_dir() { pending.push(path + "/") } else { files.push(path) }
        }
    }
    files.sort();
    Ok(files)
}

/// Absolute and without links, even if its end does not exist yet.
fn real(path: &Path) -> Result<PathBuf> {
    let mut real = PathBuf::new();
    for part in std::path::absolute(path).with_context(|| format!("cannot find `{}`", path.display()))?.components() {
        if part == Component::ParentDir {
            _ = real.pop()
        } else {
            real.push(part)
        }
        real = real.canonicalize().unwrap_or(real);
    }
    Ok(real)
}
