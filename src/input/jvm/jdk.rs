//! Finds a JDK's classes, without running it.

use super::class_path::{ClassPath, Element};
use super::container::{Container, Reading, files_in};
use crate::options::Jdk;
use crate::program::jdk::OBJECT;
use anyhow::{Context, Result};
use std::env;
use std::path::{Path, PathBuf};

pub struct Runtime {
    pub classes: ClassPath,
    /// As in "Java 17".
    pub release: u16,
}

pub fn find(jdk: &Jdk) -> Result<Option<Runtime>> {
    match jdk {
        Jdk::None => Ok(None),
        Jdk::At(path) => {
            let hint = "expected its home directory, with lib/modules, jmods or rt.jar in it, or one of those";
            open(path)?.with_context(|| format!("--jdk {}: there is no JDK here: {hint}", path.display())).map(Some)
        }
        Jdk::Auto => {
            let folders = env::split_paths(&env::var_os("PATH").unwrap_or_default()).collect::<Vec<_>>();
            let launchers = folders.into_iter().map(|folder| folder.join(format!("java{}", env::consts::EXE_SUFFIX)));
            let homes =
                launchers.filter_map(|launcher| Some(launcher.canonicalize().ok()?.parent()?.parent()?.to_owned()));
            let java_home = env::var_os("JAVA_HOME").filter(|home| !home.is_empty()).map(PathBuf::from);
            java_home.into_iter().chain(homes).find_map(|home| open(&home).transpose()).transpose()
        }
    }
}

fn open(path: &Path) -> Result<Option<Runtime>> {
    let homes = [path.to_owned(), path.join("Contents/Home")];
    let places = homes
        .iter()
        .flat_map(|home| ["lib/modules", "jmods", "jre/lib/rt.jar", "lib/rt.jar", "rt.jar"].map(|it| home.join(it)));
    for place in places.chain([path.to_owned()]).filter(|place| place.exists()) {
        let files = match place.parent().filter(|parent| parent.ends_with("lib") && place.ends_with("rt.jar")) {
            // Before Java 9, other jars beside it hold parts of the library.
            Some(folder) => files_in(folder, ".jar")?,
            None if place.is_dir() => files_in(&place, ".jmod")?,
            None => vec![place],
        };
        let containers = files
            .iter()
            .map(|file| Container::open(file, Reading::Sparse).map(Element::Listed))
            .collect::<Result<_>>()?;
        let classes = ClassPath::new(containers, 0);
        if let Some(object) = classes.find(OBJECT)? {
            return Ok(Some(Runtime { classes, release: object.release }));
        }
    }
    Ok(None)
}
