//! What the paths in a Maven or Gradle project mean. A module is known by its folder, with a slash at its end.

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
