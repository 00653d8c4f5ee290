//! What the paths in a Maven or Gradle project mean. A module is known by its folder, with a slash at its end.

use super::container::{has_extension, is_source_file, split_name};
use std::collections::BTreeSet;

const BUILD_FILES: [&str; 7] =
    ["pom.xml", "build.gradle", "build.gradle.kts", "settings.gradle", "settings.gradle.kts", "build.xml", "build.sbt"];
/// Those of Maven, Gradle, IntelliJ and Eclipse, and the usual one of `javac -d`.
const OUTPUT_FOLDERS: [&str; 5] = ["target/", "build/", "out/", "bin/", "classes/"];
/// They download the build tool.
const WRAPPERS: [&str; 2] = ["gradle-wrapper.jar", "maven-wrapper.jar"];

/// Whether a build compiles into this folder.
pub fn is_output(folder: &str) -> bool {
    let parts: Vec<&str> = folder.split_terminator('/').collect();
    matches!(parts[..], [.., "target", "classes" | "test-classes"] | [.., "build", "classes", _, _])
}

/// Among copies of a class the lowest wins: the program's, then its tests', then whatever was packed or left behind.
pub fn rank(folder: &str) -> u8 {
    match is_output(folder) {
        true if folder.ends_with("/classes/") || folder.ends_with("/main/") => 0,
        true => 1,
        false => 2,
    }
}

/// The modules of a folder, as far as its paths show them.
pub struct Project<'c> {
    with_build_file: BTreeSet<&'c str>,
    with_sources: BTreeSet<&'c str>,
    with_classes: BTreeSet<&'c str>,
}

impl<'c> Project<'c> {
    pub fn of(paths: &'c [String]) -> Project<'c> {
        let [mut with_build_file, mut with_sources, mut with_classes] = [const { BTreeSet::new() }; 3];
        for path in paths {
            if has_extension(path, ".class") {
                with_classes.extend(OUTPUT_FOLDERS.iter().flat_map(|folder| before(path, folder)));
            } else if is_source_file(path) {
                // Tests may have whole projects among their files.
                with_sources.extend(before(path, "src/").next().filter(|it| path[it.len()..].starts_with("src/main/")));
            }
            let (folder, name) = split_name(path);
            with_build_file.extend(BUILD_FILES.contains(&name).then_some(folder));
        }
        Project { with_build_file, with_sources, with_classes }
    }

    /// Whether the folder is the top of a project, and not just holds one.
    pub fn has_build_file(&self) -> bool {
        self.with_build_file.contains("")
    }

    /// The module of an archive that is all there is of its code. One without sources only packs that of others.
    pub fn module_packed_in(&self, archive: &'c str) -> Option<&'c str> {
        let folder = split_name(archive).0;
        let module =
            ["target/", "build/libs/"].iter().find_map(|it| folder.strip_suffix(it)).filter(|it| is_folder(it))?;
        let only_packs = self.with_build_file.contains(module) && !self.with_sources.contains(module);
        (!self.with_classes.contains(module) && !only_packs).then_some(module)
    }

    /// The modules that have sources, but neither classes nor one of these archives.
    pub fn unbuilt_modules(&self, archives: impl Iterator<Item = &'c str>) -> Vec<&'c str> {
        let packed: BTreeSet<&str> = archives.filter_map(|archive| self.module_packed_in(archive)).collect();
        let unbuilt = self.with_sources.difference(&self.with_classes).copied();
        unbuilt.filter(|module| !packed.contains(module) && !self.is_build_logic(module)).collect()
    }

    /// Whether a file only serves to build the project.
    pub fn is_build_logic(&self, path: &str) -> bool {
        WRAPPERS.contains(&split_name(path).1) || before(path, "buildSrc/").any(|it| self.with_build_file.contains(it))
    }
}

/// Whether the project's own build may have made this archive.
pub fn is_built(path: &str) -> bool {
    OUTPUT_FOLDERS.iter().chain(&["dist/"]).any(|folder| path.starts_with(folder)) && !path.contains("/dependency/")
}

/// The folders of a path that are followed by one with this name.
fn before<'p>(path: &'p str, name: &str) -> impl Iterator<Item = &'p str> {
    path.match_indices(name).map(|(at, _)| &path[..at]).filter(|folder| is_folder(folder))
}

fn is_folder(start_of_path: &str) -> bool {
    start_of_path.is_empty() || start_of_path.ends_with('/')
}
