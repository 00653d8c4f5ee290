//! The files of `--reflection`, which list what the application's reflective calls reach.

mod graal;
mod own;
mod record;
mod tamiflex;

pub use own::{FORMAT, VERSION};
pub use record::{Listing, Record};

use super::lines::read_text;
use anyhow::{Context, Result, bail};
use std::path::Path;

pub fn read(path: &Path) -> Result<Record> {
    let text = read_text(path)?;
    let parse = || match text.trim_start().chars().next() {
        None => bail!("it is empty. A file that lists nothing holds []"),
        Some('[') => graal::of_configuration(&text),
        Some('{') if serde_json::from_str::<serde_json::Value>(&text)?.get("format").is_some() => own::parse(&text),
        Some('{') => graal::of_metadata(&text),
        Some(_) => tamiflex::parse(&text),
    };
    let file = path.display().to_string();
    Ok(Record { file: file.clone(), ..parse().with_context(|| format!("cannot read the reflection in {file}"))? })
}
