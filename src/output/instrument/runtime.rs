//! The classes that a copy calls. Their sources are in `runtime/`, and `scripts/build-runtime` compiles them.

use super::probes::Hook;
use crate::output::class_file::opcode::INVOKESTATIC;
use crate::output::class_file::{Assembly, ClassFile, Pool};
use crate::output::records::Manifest;
use anyhow::Result;

pub const CLASSES: [(&str, &[u8]); 3] = [
    ("Claims", include_bytes!("runtime/Claims.class")),
    ("Recorder", include_bytes!("runtime/Recorder.class")),
    ("Reflection", include_bytes!("runtime/Reflection.class")),
];
const COMPILED_IN: &str = "mustalias/runtime";
const PACKAGES_START: &str = "mustalias/copy_";

/// Each folder of packages in each copy has its own, since it may be a module, or the only one that its loader sees.
pub struct Runtime {
    pub package: String,
}

impl Runtime {
    pub fn new(copy: &str, root: usize) -> Runtime {
        Runtime { package: format!("{PACKAGES_START}{copy}_{root}") }
    }

    /// Whether a class, named with dots, is of any copy's runtime.
    pub fn has(class: &str) -> bool {
        class.replace('.', "/").starts_with(PACKAGES_START)
    }

    /// The paths and the contents of its files. It records into `directory`.
    pub fn files(&self, manifest: &Manifest, directory: &str) -> Result<Vec<(String, Vec<u8>)>> {
        let setting = |text: &str| match text {
            "@copy@" => Some(manifest.copy.clone()),
            "@directory@" => Some(directory.to_owned()),
            "@claims@" => Some(manifest.claims.len().to_string()),
            "@calls@" => Some(manifest.calls.len().to_string()),
            "@unanalyzed@" => Some(manifest.unanalyzed.len().to_string()),
            _ => text.contains(COMPILED_IN).then(|| text.replace(COMPILED_IN, &self.package)),
        };
        let mut files = vec![(format!("{}/{}", self.package, Manifest::FILE), manifest.bytes()?)];
        for (name, bytes) in CLASSES {
            let mut class = ClassFile::read(bytes)?;
            class.pool.change_texts(setting)?;
            files.push((format!("{}/{name}.class", self.package), class.bytes()));
        }
        Ok(files)
    }

    pub fn start(&self, pool: &mut Pool, out: &mut Assembly) -> Result<()> {
        out.with(INVOKESTATIC, pool.add_method(&format!("{}/Recorder", self.package), "start", "()V")?);
        Ok(())
    }

    /// So many objects are on the stack already.
    pub fn call(&self, hook: Hook, objects: usize, pool: &mut Pool, out: &mut Assembly) -> Result<()> {
        let (class, name, number) = match hook {
            Hook::Claim(name, number) => ("Claims", name, number),
            Hook::Reflection(name, number) => ("Reflection", name, number),
        };
        let descriptor = format!("({}I)V", "Ljava/lang/Object;".repeat(objects));
        out.number(number as u32, pool)?;
        out.with(INVOKESTATIC, pool.add_method(&format!("{}/{class}", self.package), name, &descriptor)?);
        Ok(())
    }
}
