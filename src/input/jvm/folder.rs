//! Lists the files under a folder. Links are followed, but each real folder is walked once.

use crate::support::work_off;
use anyhow::{Context, Result};
use foldhash::HashSet;
use std::collections::VecDeque;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::{fmt, fs};

/// What version control, editors and build tools keep for themselves. No package can have such a name.
const TOOLS_FOLDERS: [&str; 6] = [".git", ".hg", ".svn", ".idea", ".gradle", ".mvn"];

#[derive(Default)]
pub struct Listing {
    /// Each with its path below the folder, which has `/` between its parts.
    pub files: Vec<(String, PathBuf)>,
    pub skipped: Vec<(PathBuf, Skipped)>,
}

pub enum Skipped {
    Loop,
    Unwanted,
    Unreadable(io::Error),
}

impl fmt::Display for Skipped {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Skipped::Loop => formatter.write_str("it is a link in a loop, or to a folder that is read already"),
            Skipped::Unwanted => {
                formatter.write_str("it is a link to something else than the given folders' source files")
            }
            Skipped::Unreadable(error) => error.fmt(formatter),
        }
    }
}

struct Walk {
    listing: Listing,
    /// The folders that have been walked, by their real paths.
    seen: HashSet<PathBuf>,
    /// They wait, so that what is also there without a link is listed by its own name.
    links: VecDeque<(String, PathBuf)>,
}

/// A link is followed only if its real target passes `is_wanted`.
pub fn list(root: &Path, is_wanted: impl Fn(&Path) -> bool) -> Result<Listing> {
    let real_root = root.canonicalize().with_context(|| format!("cannot read {}", root.display()))?;
    // A link to a folder above the root leads back to it.
    let seen = real_root.ancestors().skip(1).map(Path::to_owned).collect();
    let mut walk = Walk { listing: Listing::default(), seen, links: VecDeque::new() };
    walk.tree(String::new(), root.to_owned(), real_root);
    while let Some((name, link)) = walk.links.pop_front() {
        match link.canonicalize() {
            Ok(real) if walk.seen.contains(&real) => walk.listing.skipped.push((link, Skipped::Loop)),
            Ok(real) if !is_wanted(&real) => walk.listing.skipped.push((link, Skipped::Unwanted)),
            Ok(real) if real.is_dir() => walk.tree(name + "/", link, real),
            Ok(real) => walk.listing.files.extend(real.is_file().then_some((name, link))),
            Err(error) => match error.kind() {
                ErrorKind::NotFound | ErrorKind::NotADirectory => {}
                ErrorKind::PermissionDenied => walk.listing.skipped.push((link, Skipped::Unreadable(error))),
                _ => walk.listing.skipped.push((link, Skipped::Loop)),
            },
        }
    }
    Ok(walk.listing)
}

impl Walk {
    /// Goes as far as it can without following a link.
    fn tree(&mut self, prefix: String, folder: PathBuf, real: PathBuf) {
        work_off([(prefix, folder, real)], |(prefix, folder, real), pending| {
            if !self.seen.insert(real.clone()) {
                return;
            }
            let entries = entries_of(&folder).unwrap_or_else(|error| {
                self.listing.skipped.push((folder, Skipped::Unreadable(error)));
                Vec::new()
            });
            for (path, kind) in entries {
                let own_name = path.file_name().unwrap_or_default().to_owned();
                let name = prefix.clone() + &own_name.to_string_lossy();
                if kind.is_file() {
                    self.listing.files.push((name, path));
                } else if kind.is_symlink() {
                    self.links.push_back((name, path));
                } else if kind.is_dir() && !TOOLS_FOLDERS.iter().any(|&it| own_name == it) {
                    pending.push((name + "/", path, real.join(own_name)));
                }
            }
        });
    }
}

/// Sorted, so that the file system's order decides nothing.
fn entries_of(folder: &Path) -> io::Result<Vec<(PathBuf, fs::FileType)>> {
    let entries = folder.read_dir()?.map(|entry| entry.and_then(|entry| Ok((entry.path(), entry.file_type()?))));
    let mut entries = entries.collect::<io::Result<Vec<_>>>()?;
    entries.sort_unstable_by(|a, b| a.0.as_os_str().cmp(b.0.as_os_str()));
    Ok(entries)
}
