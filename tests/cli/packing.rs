//! Packs class files into folders, archives and JDKs.

use crate::assembler::*;
use crate::common::*;
use std::io::{Cursor, Read, Write};
use zip::CompressionMethod::Deflated;
use zip::write::SimpleFileOptions;

pub type Entries = Vec<(String, Vec<u8>)>;

pub fn shop() -> Entries {
    let mut jar = zip::ZipArchive::new(std::fs::File::open(jar("shop")).unwrap()).unwrap();
    let entry = |at| {
        let (mut file, mut bytes) = (jar.by_index(at).unwrap(), Vec::new());
        file.read_to_end(&mut bytes).unwrap();
        (file.name().unwrap().into_owned(), bytes)
    };
    (0..4).map(entry).collect()
}

pub fn under(folder: &str, entries: Entries) -> Entries {
    entries.into_iter().map(|(name, bytes)| (format!("{folder}{name}"), bytes)).collect()
}

pub fn one(name: &str, bytes: impl Into<Vec<u8>>) -> Entries {
    vec![(name.into(), bytes.into())]
}

pub fn zip_with(entries: &Entries, options: SimpleFileOptions) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in entries {
        zip.start_file(name.as_str(), options).unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

pub fn zip(entries: &Entries) -> Vec<u8> {
    zip_with(entries, SimpleFileOptions::default().compression_method(Deflated))
}

pub fn folder_of(entries: &Entries) -> Folder {
    let folder = Folder::new();
    entries.iter().for_each(|(name, bytes)| folder.write(name, bytes));
    folder
}

/// Runs a command in a folder.
pub fn run_in(folder: &Folder, words: &[&str]) -> Outcome {
    let mut command = command(words);
    command.current_dir(folder.path());
    finish(command, "")
}

/// Runs `analyze` with these words in a folder of these files.
pub fn analyze_in(files: &Entries, words: &[&str]) -> (Outcome, Folder) {
    let out = Folder::new();
    (run_in(&folder_of(files), &[&["analyze", "-o", out.path()], words].concat()), out)
}

/// A class `A` whose one method has this name.
pub fn class_with(method: &str) -> Vec<u8> {
    ClassFile::named("A").method(STATIC, [method, "(LA;)V"], &[0xb1]).bytes()
}

pub fn methods_in(out: &Folder) -> String {
    out.rows("MustAliasPairs.csv").iter().map(|row| row[0].clone()).collect()
}

pub fn object_of_release(release: u16) -> Vec<u8> {
    let mut object = ClassFile::new("java/lang/Object", None);
    object.version = 44 + release;
    object.bytes()
}

/// A `lib/modules` with only `Object` in it.
pub fn image(object: &[u8], is_compressed: bool) -> Vec<u8> {
    let strings = b"\0java.base\0java/lang\0Object\0class\0zip\0";
    let mut packer = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all(object).unwrap();
    let packed_header = [0xCAFE_FAFA, 0, 0, 0, 0, 34, 0].map(u32::to_le_bytes).concat();
    let content =
        if is_compressed { [packed_header, vec![1], packer.finish().unwrap()].concat() } else { object.to_vec() };
    let packed = if is_compressed { content.len() as u8 } else { 0 };
    // The attribute of kind 8 is newer than the format.
    let location = [64, 1, 8, 1, 16, 11, 24, 21, 32, 28, 48, packed, 56, object.len() as u8, 0];
    let start =
        [0xCAFE_DADA, 1 << 16, 0, 1, 1, location.len() as u32, strings.len() as u32, 0, 0].map(u32::to_le_bytes);
    [&start.concat()[..], &location, strings, &content].concat()
}
