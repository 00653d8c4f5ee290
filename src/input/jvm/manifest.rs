//! What a jar's manifest says about loading classes.

use std::path::{Component, Path, PathBuf};

pub const PATH: &str = "META-INF/MANIFEST.MF";

#[derive(Default)]
pub struct Manifest {
    pub is_multi_release: bool,
    /// URLs, which `resolve` reads.
    pub class_path: Vec<String>,
}

/// What an entry of `Class-Path` stands for. Only its last character tells which.
#[derive(Debug, PartialEq)]
pub enum Target {
    Jar(PathBuf),
    Folder(PathBuf),
}

impl Manifest {
    pub fn parse(bytes: &[u8]) -> Manifest {
        let attributes = main_attributes(bytes);
        let value = |name: &str| {
            let mut pairs = attributes.iter().filter_map(|line| line.split_once(": "));
            pairs.rfind(|(key, _)| key.eq_ignore_ascii_case(name)).map_or("", |(_, value)| value)
        };
        // A JVM searches for these words before it parses, so they may not be broken across lines.
        let has_words = memchr::memmem::find(&bytes.to_ascii_lowercase(), b"multi-release: true").is_some();
        Manifest {
            is_multi_release: has_words && value("Multi-Release").eq_ignore_ascii_case("true"),
            class_path: value("Class-Path").split_ascii_whitespace().map(String::from).collect(),
        }
    }
}

/// The lines up to the first empty one, each with those that continue it. A line without an end does not count.
fn main_attributes(mut bytes: &[u8]) -> Vec<String> {
    // A line may be broken inside a character.
    let mut lines: Vec<Vec<u8>> = Vec::new();
    while let Some(end @ 1..) = memchr::memchr2(b'\r', b'\n', bytes) {
        match (bytes[..end].strip_prefix(b" "), lines.last_mut()) {
            (Some(more), Some(line)) => line.extend(more),
            _ => lines.push(bytes[..end].to_vec()),
        }
        bytes = &bytes[end + if bytes[end..].starts_with(b"\r\n") { 2 } else { 1 }..];
    }
    // If the line without an end continues another, that one is lost with it.
    lines.truncate(lines.len().saturating_sub(bytes.starts_with(b" ").into()));
    lines.iter().map(|line| String::from_utf8_lossy(line).into_owned()).collect()
}

/// An entry of the `Class-Path` of `jar`, an absolute path. `None` for a URL that is no local file.
pub fn resolve(url: &str, jar: &Path) -> Option<Target> {
    let url = url.split('#').next()?;
    let path = match url.split_once(':') {
        Some((scheme, path)) if scheme.eq_ignore_ascii_case("file") => path,
        Some((scheme, _)) if !scheme.contains('/') => return None,
        _ => url,
    };
    let path = match path.strip_prefix("//") {
        Some(with_host) => Some(with_host.trim_start_matches("localhost")).filter(|path| path.starts_with('/'))?,
        None => path,
    };
    // On Windows a slash precedes the drive.
    let path = path.strip_prefix('/').filter(|rest| cfg!(windows) && rest.contains(':')).unwrap_or(path);
    let is_folder = matches!(path.rsplit('/').next(), Some("" | "." | ".."));
    let mut resolved = PathBuf::new();
    // In a URL, `..` undoes a name even if that is a link.
    for part in jar.parent()?.join(&*percent_encoding::percent_decode_str(path).decode_utf8_lossy()).components() {
        if part == Component::ParentDir { _ = resolved.pop() } else { resolved.push(part) }
    }
    Some(if is_folder { Target::Folder(resolved) } else { Target::Jar(resolved) })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_whole_lines_of_the_main_section_count() {
        for (text, expected) in [
            ("A: b\r\nmulti-RELEASE: True\r\n", true),
            ("Multi-Release: true\rA: b", true),
            ("Multi-Release: true", false),
            ("Multi-Release: true \n", false),
            ("Multi-Release: tr\n ue\n", false),
            ("Multi-Release: true\nMulti-Release: false\n", false),
            ("A: b\n Multi-Release: true\n", false),
            ("A: b\n\nName: c\nMulti-Release: true\n", false),
        ] {
            assert_eq!(Manifest::parse(text.as_bytes()).is_multi_release, expected, "{text:?}");
        }
        assert_eq!(
            Manifest::parse(b"Class-Path: a.jar \xC3\r\n \xA4.jar\r\n  c/\r\n").class_path,
            ["a.jar", "ä.jar", "c/"]
        );
    }

    #[test]
    #[cfg(unix)]
    fn an_entry_of_the_class_path_is_a_url() {
        let (jar, folder) = (|it: &str| Some(Target::Jar(it.into())), |it: &str| Some(Target::Folder(it.into())));
        for (url, expected) in [
            ("lib/a%20b.jar", jar("/app/bin/lib/a b.jar")),
            ("../a.jar", jar("/app/a.jar")),
            ("/usr/a.jar", jar("/usr/a.jar")),
            ("file:/usr/a.jar", jar("/usr/a.jar")),
            ("file:///usr/classes/", folder("/usr/classes")),
            (".", folder("/app/bin")),
            ("https://example.org/a.jar", None),
            ("file://server/a.jar", None),
        ] {
            assert_eq!(resolve(url, Path::new("/app/bin/app.jar")), expected, "{url}");
        }
    }
}
