//! Keeps results from taking the place of an input.

use crate::input::{fact_folders, is_archive, is_fact_file, is_source_file};
use anyhow::{Result, ensure};
use std::collections::BTreeSet;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

/// How a class file, a zip archive, a jmod and a JDK's image start.
const MAGIC_NUMBERS: [&[u8; 4]; 5] =
    [b"\xCA\xFE\xBA\xBE", b"PK\x03\x04", b"JM\x01\x00", b"\xDA\xDA\xFE\xCA", b"\xCA\xFE\xDA\xDA"];

/// The files and folders that the user has named for reading.
#[derive(Clone)]
pub struct Inputs(pub Vec<PathBuf>);

impl Inputs {
    pub fn ensure_writable(&self, path: &Path) -> Result<()> {
        ensure!(
            !self.may_include(path),
            "cannot write {}: it is an input, or has the name or the content of one. Choose another place with -o",
            path.display()
        );
        Ok(())
    }

    /// A shell may have opened an input for appending.
    pub fn ensure_standard_output_is_none(&self) -> Result<()> {
        let path = Path::new("/dev/stdout");
        let has_content = path.metadata().is_ok_and(|file| file.is_file() && file.len() > 0);
        ensure!(!has_content || !self.may_include(path), "cannot write to standard output: it is an input");
        Ok(())
    }

    /// Manifests, wildcards and the search for a JDK lead to files that nobody has named, so
    /// whatever looks like an input counts as one.
    pub fn may_include(&self, path: &Path) -> bool {
        let is_named_so =
            |path: &Path| has_name_of_code(path) || has_name_of_facts(path) && self.reads_facts_beside(path);
        is_named_so(path)
            || path.is_file()
                && (path.canonicalize().is_ok_and(|real| is_named_so(&real))
                    || has_content_of_input(path)
                    || self.leads_to(path))
    }

    /// `export` writes files with the names of facts, which is harmless in other folders.
    fn reads_facts_beside(&self, file: &Path) -> bool {
        let folder = resolved(file.parent().unwrap_or(file));
        self.0.iter().flat_map(|named| fact_folders(named)).any(|it| resolved(&it) == folder)
    }

    /// Whether a file is named, or a link with the name of an input leads to it from a folder that is.
    fn leads_to(&self, file: &Path) -> bool {
        let is_file = |other: &Path| other.is_file() && same_file::is_same_file(file, other).unwrap_or(false);
        if self.0.iter().any(|named| is_file(named)) {
            return true;
        }
        let (mut pending, mut seen) = (self.0.clone(), BTreeSet::new());
        while let Some(folder) = pending.pop() {
            let Some(folder) = folder.canonicalize().ok().filter(|real| seen.insert(real.clone())) else { continue };
            for entry in folder.read_dir().into_iter().flatten().flatten() {
                match (entry.file_type(), entry.path()) {
                    (Ok(kind), _) if kind.is_file() => {}
                    (_, link) if (has_name_of_code(&link) || has_name_of_facts(&link)) && is_file(&link) => {
                        return true;
                    }
                    (_, other) => pending.push(other),
                }
            }
        }
        false
    }
}

/// The real path of a folder that may not exist yet.
fn resolved(folder: &Path) -> PathBuf {
    let folder = Path::new(".").join(folder);
    let real = |it: &Path| Some(it.canonicalize().ok()?.join(folder.strip_prefix(it).ok()?));
    folder.ancestors().find_map(real).unwrap_or_else(|| folder.clone())
}

fn lower_case_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().to_lowercase()
}

fn has_name_of_code(path: &Path) -> bool {
    let name = lower_case_name(path);
    is_archive(&name) || is_source_file(&name) || name.ends_with(".class")
}

fn has_name_of_facts(path: &Path) -> bool {
    is_fact_file(&lower_case_name(path))
}

fn has_content_of_input(path: &Path) -> bool {
    let mut start = [0; 4];
    File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok() && MAGIC_NUMBERS.contains(&&start)
}
