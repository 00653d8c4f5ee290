//! Finds the fact files and tells the layout from their names.

use super::doop::relations::SCHEMAS as DOOP;
use super::model::relations::SCHEMAS as MODEL;
use super::reading::Layout;
use super::schema::Schema;
use anyhow::{Context, Result, bail, ensure};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

/// In order of preference: Doop puts results as `.csv` beside its facts, and `gzip -k` keeps both.
const EXTENSIONS: [&str; 6] = [".facts", ".facts.gz", ".tsv", ".tsv.gz", ".csv", ".csv.gz"];
/// Where Doop puts the facts in its output folder.
const SUBFOLDERS: [&str; 2] = ["facts", "database"];

/// Whether a file of this name, in lower case, is read where it stands among facts.
pub fn is_fact_file(name: &str) -> bool {
    let mut stems = EXTENSIONS.iter().filter_map(|extension| name.strip_suffix(extension));
    stems.any(|stem| DOOP.iter().chain(MODEL).any(|schema| schema.relation.eq_ignore_ascii_case(stem)))
}

/// Where the facts of an input are looked for.
pub fn fact_folders(input: &Path) -> impl Iterator<Item = PathBuf> {
    [input.to_owned()].into_iter().chain(SUBFOLDERS.map(|folder| input.join(folder)))
}

pub struct Directory {
    pub path: PathBuf,
    pub layout: Layout,
    /// By the relation's name in lower case, each with the rank of its extension.
    files: BTreeMap<String, Vec<(usize, PathBuf)>>,
    /// The names of all files here, sorted.
    entries: Vec<String>,
}

impl Directory {
    /// `None` for a file, or a directory without facts.
    pub fn find(path: &Path) -> Result<Option<Directory>> {
        if path.is_file() || !path.exists() && path.extension().is_some() {
            return Ok(None);
        }
        fact_folders(path)
            .filter(|folder| folder == path || folder.is_dir())
            .find_map(|folder| Directory::at(folder).transpose())
            .transpose()
    }

    /// Whether it has the file that its layout cannot do without.
    pub fn has_methods(&self) -> bool {
        self.files.contains_key(if self.layout == Layout::Model { "inmethod" } else { "method" })
    }

    fn at(path: PathBuf) -> Result<Option<Directory>> {
        let mut files: BTreeMap<_, Vec<_>> = BTreeMap::new();
        let mut entries = Vec::new();
        let unreadable = || format!("cannot read the directory {}", path.display());
        for entry in path.read_dir().with_context(unreadable)? {
            let entry = entry.with_context(unreadable)?;
            let name = entry.file_name().to_string_lossy().to_lowercase();
            entries.push(entry.file_name().to_string_lossy().into_owned());
            for (rank, extension) in EXTENSIONS.iter().enumerate() {
                if let Some(relation) = name.strip_suffix(extension) {
                    files.entry(relation.to_owned()).or_default().push((rank, entry.path()));
                }
            }
        }
        files.values_mut().for_each(|candidates| candidates.sort());

        let file_only_of = |own: &[Schema], other: &[Schema]| {
            let exclusive = own.iter().filter(|schema| other.iter().all(|it| it.relation != schema.relation));
            exclusive.filter_map(|schema| files.get(&schema.relation.to_lowercase())).map(|found| &found[0].1).next()
        };
        let layout = match (file_only_of(MODEL, DOOP), file_only_of(DOOP, MODEL)) {
            _ if files.contains_key("instruction_method")
                && files.contains_key("successor")
                && !files.contains_key("method") =>
            {
                bail!(
                    "{} holds the input of the thesis's Java tool (must-alias-java), which is not read: it has no classes or \
                 fields' modifiers. Give the jar or the Doop facts that it was made from",
                    path.display()
                )
            }
            (None, None) => return Ok(None),
            (Some(_), None) => Layout::Model,
            (None, Some(_)) => Layout::Doop,
            (Some(model), Some(doop)) => bail!(
                "{} mixes the two layouts: {} belongs to the model layout and {} to Doop's",
                path.display(),
                model.display(),
                doop.display()
            ),
        };
        entries.sort_unstable();
        Ok(Some(Directory { path, layout, files, entries }))
    }

    /// The file to read for a relation, if there is one.
    pub fn file(&self, relation: &str, notices: &mut Vec<String>) -> Result<Option<&Path>> {
        let Some(candidates) = self.files.get(&relation.to_lowercase()) else {
            return self.check_not_misnamed(relation).map(|()| None);
        };
        let has_rows = |(_, path): &&(usize, PathBuf)| path.metadata().map_or(true, |file| file.len() > 0);
        let mut candidates = candidates.iter().filter(has_rows);
        let Some((rank, path)) = candidates.next() else { return Ok(None) };
        if let Some((other_rank, other)) = candidates.next() {
            let (path, other) = (path.display(), other.display());
            ensure!(rank != other_rank, "{path} and {other} are the same relation: remove one");
            notices.push(format!("reading {path} and ignoring {other}"));
        }
        Ok(Some(path))
    }

    /// Whether the relation has no file here, though Doop writes one even for an empty relation
    /// and nobody has thinned these out.
    pub fn has_lost(&self, relation: &str) -> bool {
        const FILES_OF_A_FULL_RUN: usize = 100;
        self.files.len() >= FILES_OF_A_FULL_RUN && !self.files.contains_key(&relation.to_lowercase())
    }

    /// A relation that is read as empty because of a slip in its file's name would give false pairs.
    fn check_not_misnamed(&self, relation: &str) -> Result<()> {
        let schemas = if self.layout == Layout::Model { MODEL } else { DOOP };
        let plain = |text: &str| text.replace(['-', '_'], "").to_lowercase();
        let wanted = plain(relation);
        let is_meant = |word: &str, has_fact_extension: bool| {
            let word = plain(word);
            word == wanted
                || has_fact_extension
                    && wanted.len() > 3
                    && strsim::damerau_levenshtein(&word, &wanted) == 1
                    && schemas.iter().all(|schema| plain(schema.relation) != word)
        };
        let is_misnamed = |name: &&String| {
            let lower = name.to_lowercase();
            let (stem, extensions) = lower.split_once('.').unwrap_or((&lower, "txt"));
            let has_fact_extension = ["fact", "tsv", "csv"].iter().any(|it| extensions.contains(it));
            (has_fact_extension || extensions.starts_with("txt"))
                && stem.split([' ', '(']).any(|word| is_meant(word, has_fact_extension))
                && self.has_rows(name)
        };
        match self.entries.iter().find(is_misnamed) {
            Some(name) => bail!(
                "{} is not read, and there is no {relation}.facts: rename it to that, or move it away if it holds no facts",
                self.path.join(name).display()
            ),
            None => Ok(()),
        }
    }

    fn has_rows(&self, name: &str) -> bool {
        self.path.join(name).metadata().is_ok_and(|file| file.is_file() && file.len() > 0)
    }
}
