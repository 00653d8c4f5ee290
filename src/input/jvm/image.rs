//! A JDK's `lib/modules`. The crates for this format panic on, or need much for, a compressed one.

use anyhow::{Context, Result, bail, ensure};
use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::sync::{Mutex, PoisonError};

/// In the byte order of the JDK's machine. Only little-endian images are read.
pub const MAGIC: [u8; 4] = 0xCAFE_DADA_u32.to_le_bytes();
const COMPRESSED_MAGIC: [u8; 4] = 0xCAFE_FAFA_u32.to_le_bytes();
const HEADER_BYTES: u64 = 28;

pub struct Image {
    file: Mutex<File>,
    strings: Vec<u8>,
    places: Vec<Place>,
}

/// Where a class lies in the file.
struct Place {
    start: u64,
    length: u64,
    is_compressed: bool,
}

impl Image {
    /// Also returns the path of each class.
    pub fn open(mut file: File) -> Result<(Image, Vec<String>)> {
        let header = read_at(&mut file, 0, HEADER_BYTES)?;
        let [.., slots, location_bytes, string_bytes] =
            std::array::from_fn::<_, 7, _>(|at| u64::from(number(&header, 4 * at)));
        // A table for perfect hashing comes first, which listing all entries does not need.
        let offsets = read_at(&mut file, HEADER_BYTES + 4 * slots, 4 * slots)?;
        let locations = read_at(&mut file, HEADER_BYTES + 8 * slots, location_bytes)?;
        let strings = read_at(&mut file, HEADER_BYTES + 8 * slots + location_bytes, string_bytes)?;
        let contents = HEADER_BYTES + 8 * slots + location_bytes + string_bytes;

        let (mut image, mut paths) = (Image { file: Mutex::new(file), strings, places: Vec::new() }, Vec::new());
        for offset in offsets.chunks(4).map(|offset| number(offset, 0) as usize) {
            let [_, module, parent, base, extension, start, packed, unpacked] =
                locations.get(offset..).and_then(attributes).context("its index is damaged")?;
            // The image lists its own folders, and classes that run only with `--enable-preview`.
            let is_hidden = matches!(image.string(module), b"modules" | b"packages")
                || image.string(parent).starts_with(b"META-INF/preview");
            if image.string(extension) == b"class" && !is_hidden {
                let separator: &[u8] = if image.string(parent).is_empty() { b"" } else { b"/" };
                let path = [image.string(parent), separator, image.string(base), b".class"].concat();
                paths.push(String::from_utf8(path)?);
                let length = if packed == 0 { unpacked } else { packed };
                image.places.push(Place { start: contents.saturating_add(start), length, is_compressed: packed != 0 });
            }
        }
        Ok((image, paths))
    }

    /// At most one byte more than `limit`.
    pub fn read(&self, entry: usize, limit: u64) -> Result<Vec<u8>> {
        let Place { start, length, is_compressed } = self.places[entry];
        let bytes =
            read_at(&mut self.file.lock().unwrap_or_else(PoisonError::into_inner), start, length.min(limit + 1))?;
        if !is_compressed {
            return Ok(bytes);
        }
        // The magic number, two sizes, the names of the method and of its settings, and a flag.
        const PACKED_HEADER_BYTES: usize = 29;
        ensure!(bytes.starts_with(&COMPRESSED_MAGIC) && bytes.len() >= PACKED_HEADER_BYTES, "it is damaged");
        let mut unpacked = Vec::new();
        match self.string(number(&bytes, 20).into()) {
            b"zip" => flate2::read::ZlibDecoder::new(&bytes[PACKED_HEADER_BYTES..])
                .take(limit + 1)
                .read_to_end(&mut unpacked)?,
            other => bail!("it is compressed with `{}`, and only `zip` is read", String::from_utf8_lossy(other)),
        };
        Ok(unpacked)
    }

    fn string(&self, offset: u64) -> &[u8] {
        let rest = self.strings.get(offset as usize..).unwrap_or_default();
        &rest[..memchr::memchr(0, rest).unwrap_or(0)]
    }
}

fn read_at(file: &mut File, start: u64, length: u64) -> Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(length.min(1 << 22) as usize);
    file.seek(SeekFrom::Start(start))?;
    ensure!(file.take(length).read_to_end(&mut bytes)? as u64 == length, "it is cut short");
    Ok(bytes)
}

fn number(bytes: &[u8], at: usize) -> u32 {
    u32::from_le_bytes([bytes[at], bytes[at + 1], bytes[at + 2], bytes[at + 3]])
}

/// An entry's attributes by their kind. Each is a byte with its kind and length, then a big-endian number.
fn attributes(mut bytes: &[u8]) -> Option<[u64; 8]> {
    let mut values = [0; 8];
    loop {
        let &first = bytes.split_off_first()?;
        if first >> 3 == 0 {
            return Some(values);
        }
        let value = bytes.split_off(..usize::from(first & 7) + 1)?;
        // Later releases add kinds, such as the flags of a preview.
        if let Some(slot) = values.get_mut(usize::from(first >> 3)) {
            *slot = value.iter().fold(0, |sum, &byte| sum << 8 | u64::from(byte));
        }
    }
}
