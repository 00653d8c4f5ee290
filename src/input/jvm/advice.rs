//! What to say about an input that holds no class.

use super::container::{ANDROID_ADVICE, Container, SOURCE_ADVICE, has_extension, is_source_file};

/// It follows the input's name.
pub fn advice(container: &Container) -> Option<String> {
    let has = |extension| container.entries(|path| has_extension(path, extension)).next();
    // A script with a source file's extension may only describe the build.
    let sources = container.entries(is_source_file).map(|(_, path)| path);
    if has(".dex").is_some() {
        Some(format!("holds Android's dex code, which is not read: {ANDROID_ADVICE}"))
    } else if let Some(source) = sources.min_by_key(|&path| (path.ends_with(".kts"), path)) {
        Some(format!("holds source files, such as {source}, but no class files: {SOURCE_ADVICE}"))
    } else {
        let (_, path) = has("/Method.facts").or(has("InMethod.facts"))?;
        let folder = path.rsplit_once('/').map_or("", |(folder, _)| folder);
        Some(match std::path::Path::new(&container.name) {
            root if root.is_dir() => {
                format!("holds no fact files itself: did you mean {}?", root.join(folder).display())
            }
            _ => "holds fact files: unpack it, and give their directory".into(),
        })
    }
}
