//! Finds a JDK's classes.

use super::class_path::{ClassPath, Element};
use super::container::{Container, Reading, files_in};
use super::launcher;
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

/// Only a JDK that the user has named can stop the run.
pub fn find(jdk: &Jdk, notices: &mut Vec<String>) -> Result<Option<Runtime>> {
    match jdk {
        Jdk::None => Ok(None),
        Jdk::At(path) => {
            let hint = "expected its home directory, with lib/modules, jmods or rt.jar in it, or one of those";
            let runtime = open(path, notices).with_context(|| format!("--jdk {}", path.display()))?;
            runtime.with_context(|| format!("--jdk {}: there is no JDK here: {hint}", path.display())).map(Some)
        }
        Jdk::Auto => Ok(of_java_home(notices).or_else(|| on_the_path(notices))),
    }
}

fn of_java_home(notices: &mut Vec<String>) -> Option<Runtime> {
    let named = PathBuf::from(env::var_os("JAVA_HOME").filter(|home| !home.is_empty())?);
    // It is often set to the launcher, or to the launcher's folder.
    let home = match named.canonicalize() {
        Ok(real) if real.ends_with("bin") => real.parent().map(Path::to_owned),
        Ok(real) if real.is_file() && real.parent().is_some_and(|it| it.ends_with("bin")) => home_around(&real),
        _ => None,
    };
    let cause = match open(home.as_ref().unwrap_or(&named), notices) {
        Ok(Some(runtime)) => return Some(runtime),
        Ok(None) => "there is no JDK here".into(),
        Err(error) => format!("{error:#}"),
    };
    notices.push(format!("JAVA_HOME ({}) is passed over: {cause}", named.display()));
    None
}

fn on_the_path(notices: &mut Vec<String>) -> Option<Runtime> {
    let launcher = |folder: PathBuf| folder.join(format!("java{}", env::consts::EXE_SUFFIX));
    env::split_paths(&env::var_os("PATH")?).map(launcher).filter(|java| java.is_file()).find_map(|java| {
        let mut open_home = |home: Option<PathBuf>| home.map_or(Ok(None), |home| open(&home, notices));
        let found = match open_home(java.canonicalize().ok().and_then(|real| home_around(&real))) {
            // A relative folder of the `PATH` may lie in the very project that is analysed, so that is not run.
            Ok(None) if java.is_absolute() => open_home(launcher::home_of(&java)),
            found => found,
        };
        found.unwrap_or_else(|error| {
            notices.push(format!("the JDK of {} is passed over: {error:#}", java.display()));
            None
        })
    })
}

fn home_around(launcher: &Path) -> Option<PathBuf> {
    Some(launcher.parent()?.parent()?.to_owned())
}

fn open(path: &Path, notices: &mut Vec<String>) -> Result<Option<Runtime>> {
    let homes = [path.to_owned(), path.join("Contents/Home")];
    let places = homes
        .iter()
        .flat_map(|home| ["lib/modules", "jmods", "jre/lib/rt.jar", "lib/rt.jar", "rt.jar"].map(|it| home.join(it)));
    for place in places.chain([path.to_owned()]).filter(|place| place.exists()) {
        let listed = |file: &PathBuf| Container::open(file, Reading::Sparse);
        let containers = match place.parent().filter(|parent| parent.ends_with("lib") && place.ends_with("rt.jar")) {
            Some(lib) => around_rt_jar(listed(&place)?, lib, notices),
            None if place.is_dir() => files_in(&place, ".jmod")?.iter().map(listed).collect::<Result<_>>()?,
            None => vec![listed(&place)?],
        };
        let classes = ClassPath::new(containers.into_iter().map(Element::Listed).collect(), 0);
        if let Some(object) = classes.find(OBJECT)? {
            return Ok(Some(Runtime { classes, release: object.release }));
        }
    }
    Ok(None)
}

/// Before Java 9 the library is many jars. These are in the order in which a JVM tries them.
fn around_rt_jar(rt_jar: Container, lib: &Path, notices: &mut Vec<String>) -> Vec<Container> {
    let mut jars_in = |folder: &Path| -> Vec<Container> {
        let files = files_in(folder, ".jar").unwrap_or_default().into_iter().filter(|file| !file.ends_with("rt.jar"));
        let opened = files.map(|file| Container::open(&file, Reading::Sparse));
        opened
            .filter_map(|jar| jar.map_err(|it| notices.push(format!("the JDK is read without a jar: {it:#}"))).ok())
            .collect()
    };
    let in_order = [jars_in(&lib.join("endorsed")), vec![rt_jar], jars_in(lib), jars_in(&lib.join("ext"))];
    in_order.into_iter().flatten().collect()
}
