//! A zip archive, read as a JVM reads it.
//!
//! Readers of this format disagree on archives with flaws, and an entry that a JVM sees and we do not
//! leaves a hierarchy that only looks whole. A JVM goes by the central directory alone, reads that to
//! its end whatever count is stated, and checks no checksum. The crates for the format are stricter.

use super::limit::{MAX_CLASS_BYTES, check_size};
use anyhow::{Context, Result, bail, ensure};
use foldhash::HashMap;
use std::collections::BTreeSet;
use std::fs::File;
use std::io::{BufRead, BufReader, Read, Seek, SeekFrom};
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

/// A kind of record: how it starts, and the length of its fixed part.
struct Record(&'static [u8; 4], usize);

const LOCAL_HEADER: Record = Record(b"PK\x03\x04", 30);
const CENTRAL_HEADER: Record = Record(b"PK\x01\x02", 46);
const END: Record = Record(b"PK\x05\x06", 22);
const ZIP64_END: Record = Record(b"PK\x06\x06", 56);
const ZIP64_LOCATOR: Record = Record(b"PK\x06\x07", 20);
/// Stands for a number that is given in 64 bits elsewhere.
const SEE_ZIP64: u64 = 0xFFFF_FFFF;

pub enum Bytes {
    Memory(Vec<u8>),
    /// Opened for each read, as a class path can have more jars than a process may have open files.
    File(PathBuf),
}

pub struct Zip {
    bytes: Bytes,
    entries: Vec<Entry>,
    /// What is wrong with it, though a JVM does not mind. Checksums join as entries are read.
    flaws: Mutex<BTreeSet<String>>,
}

pub struct Entry {
    pub name: String,
    /// The date and the time, as MS-DOS has them.
    pub modified: (u16, u16),
    is_encrypted: bool,
    method: u64,
    checksum: u64,
    packed_size: u64,
    size: u64,
    /// Of its local header.
    position: u64,
}

/// What an end record says of the central directory, which lies right before it.
struct End {
    position: u64,
    count: u64,
    size: u64,
    /// From the start of the archive, which a launch script may precede.
    offset: u64,
}

impl Zip {
    pub fn open(bytes: Bytes) -> Result<Zip> {
        let end = End::find(&bytes)?;
        let (start, base) = end.starts().context("its end record places the list of entries outside the file")?;
        let directory = bytes.read(start, end.size)?;
        let (mut rest, mut entries, mut flaws) = (&directory[..], Vec::new(), BTreeSet::new());
        while !rest.is_empty() {
            let entry = Entry::take(&mut rest, base);
            entries.push(entry.with_context(|| format!("entry {} in its list is malformed", entries.len() + 1))?);
        }
        // Without zip64 the count wraps around.
        if end.count as u16 != entries.len() as u16 {
            flaws.insert(format!("it has {} entries, but states {}", entries.len(), end.count));
        }
        let entries = found_by_name(entries, &mut flaws);
        Ok(Zip { bytes, entries, flaws: Mutex::new(flaws) })
    }

    /// No two have the same name.
    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    pub fn flaws(&self) -> BTreeSet<String> {
        self.flaws.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    pub fn read(&self, entry: usize, limit: u64) -> Result<Vec<u8>> {
        let entry = &self.entries[entry];
        check_size(entry.size, limit)?;
        ensure!(!entry.is_encrypted, "it is encrypted");
        let (mut reader, mut header) = (self.bytes.from(entry.position)?, [0; LOCAL_HEADER.1]);
        ensure!(reader.read_exact(&mut header).is_ok() && LOCAL_HEADER.starts(&header), "it is not where it is listed");
        let name_and_extras = number::<2>(&header, 26) + number::<2>(&header, 28);
        std::io::copy(&mut reader.by_ref().take(name_and_extras), &mut std::io::sink())?;

        // What follows the stated size is never looked at.
        let (packed, mut bytes) =
            (reader.take(entry.packed_size), Vec::with_capacity(entry.size.min(MAX_CLASS_BYTES) as usize));
        match entry.method {
            0 => packed.take(entry.size).read_to_end(&mut bytes)?,
            8 => flate2::bufread::DeflateDecoder::new(packed).take(entry.size).read_to_end(&mut bytes)?,
            method => bail!("it is compressed by method {method}, and like a JVM this reads only deflate"),
        };
        ensure!(bytes.len() as u64 == entry.size, "it has {} of its {} bytes", bytes.len(), entry.size);
        let mut checksum = flate2::Crc::new();
        checksum.update(&bytes);
        if u64::from(checksum.sum()) != entry.checksum {
            let flaw = format!("{} has a wrong checksum", entry.name);
            self.flaws.lock().unwrap_or_else(PoisonError::into_inner).insert(flaw);
        }
        Ok(bytes)
    }
}

/// The entries that a search by name can find: the last of each name, and `A.class/` where there is no `A.class`.
fn found_by_name(mut entries: Vec<Entry>, flaws: &mut BTreeSet<String>) -> Vec<Entry> {
    let mut ranks = Vec::with_capacity(entries.len());
    for (at, entry) in entries.iter_mut().enumerate() {
        let has_slash = entry.size > 0 && entry.name.ends_with(".class/");
        if has_slash {
            flaws.insert(format!("{} is named like a folder", entry.name));
            entry.name.pop();
        }
        ranks.push((!has_slash, at));
    }
    let mut best: HashMap<&str, (bool, usize)> = HashMap::with_capacity_and_hasher(entries.len(), Default::default());
    let mut is_hidden = vec![false; entries.len()];
    for (entry, rank) in entries.iter().zip(ranks) {
        let known = best.entry(&entry.name).or_insert(rank);
        if *known != rank {
            is_hidden[rank.min(*known).1] = true;
            *known = rank.max(*known);
            flaws.extend(entry.name.ends_with(".class").then(|| format!("{} is in it twice", entry.name)));
        }
    }
    entries.into_iter().zip(is_hidden).filter_map(|(entry, is_hidden)| (!is_hidden).then_some(entry)).collect()
}

impl End {
    fn find(bytes: &Bytes) -> Result<End> {
        // The longest comment, and a little more that a JVM happens to search.
        const SEARCHED: u64 = (1 << 16) + 256;
        let length = bytes.len()?;
        let tail_start = length.saturating_sub(SEARCHED);
        let tail = bytes.read(tail_start, length - tail_start)?;
        for at in memchr::memmem::rfind_iter(&tail, END.0).filter(|&at| END.starts(&tail[at..])) {
            let record = &tail[at..];
            let end = End {
                position: tail_start + at as u64,
                count: number::<2>(record, 10),
                size: number::<4>(record, 12),
                offset: number::<4>(record, 16),
            };
            // Bytes may follow the archive, and a comment may hold what looks like this record.
            let ends_the_file = END.1 + number::<2>(record, 20) as usize == record.len();
            let end = end.in_64_bits(bytes).unwrap_or(end);
            let leads_to_entries = || {
                let (start, base) = end.starts()?;
                bytes.record(&CENTRAL_HEADER, start).and(bytes.record(&LOCAL_HEADER, base))
            };
            if ends_the_file || leads_to_entries().is_some() {
                return Ok(end);
            }
        }
        bail!("it has no end record, so it may be cut short")
    }

    fn in_64_bits(&self, bytes: &Bytes) -> Option<End> {
        let locator = self.position.checked_sub(ZIP64_LOCATOR.1 as u64)?;
        let stated = number::<8>(&bytes.record(&ZIP64_LOCATOR, locator)?, 8);
        // The stated position leaves out a launch script.
        [stated, locator.saturating_sub(ZIP64_END.1 as u64)].into_iter().find_map(|position| {
            let record = bytes.record(&ZIP64_END, position)?;
            let [count, size, offset] = [32, 40, 48].map(|at| number::<8>(&record, at));
            let agrees = [count, 0xFFFF].contains(&self.count)
                && [size, SEE_ZIP64].contains(&self.size)
                && [offset, SEE_ZIP64].contains(&self.offset);
            agrees.then_some(End { position, count, size, offset })
        })
    }

    /// Where the central directory starts in the file, and where the archive does.
    fn starts(&self) -> Option<(u64, u64)> {
        let directory = self.position.checked_sub(self.size)?;
        Some((directory, directory.checked_sub(self.offset)?))
    }
}

impl Entry {
    pub fn is_compressed(&self) -> bool {
        self.method != 0
    }

    /// Takes one off the front of a central directory.
    fn take(directory: &mut &[u8], base: u64) -> Option<Entry> {
        let header = directory.split_off(..CENTRAL_HEADER.1).filter(|header| CENTRAL_HEADER.starts(header))?;
        let [name, extras, comment] = [28, 30, 32].map(|at| directory.split_off(..number::<2>(header, at) as usize));
        let (name, extras, _) = (name?, extras?, comment?);
        let mut wide = zip64_field(extras).unwrap_or_default();
        let [size, packed_size, offset] = [24, 20, 42].map(|at| match number::<4>(header, at) {
            SEE_ZIP64 => wide.split_off(..8).map_or(SEE_ZIP64, |bytes| number::<8>(bytes, 0)),
            narrow => narrow,
        });
        Some(Entry {
            name: String::from_utf8_lossy(name).into_owned(),
            modified: (number::<2>(header, 14) as u16, number::<2>(header, 12) as u16),
            is_encrypted: header[8] & 1 != 0,
            method: number::<2>(header, 10),
            checksum: number::<4>(header, 16),
            packed_size,
            size,
            position: base.saturating_add(offset),
        })
    }
}

fn zip64_field(mut extras: &[u8]) -> Option<&[u8]> {
    loop {
        let header = extras.split_off(..4)?;
        let content = extras.split_off(..number::<2>(header, 2) as usize)?;
        if number::<2>(header, 0) == 1 {
            return Some(content);
        }
    }
}

impl Record {
    fn starts(&self, bytes: &[u8]) -> bool {
        bytes.len() >= self.1 && bytes.starts_with(self.0)
    }
}

impl Bytes {
    fn len(&self) -> Result<u64> {
        Ok(match self {
            Bytes::Memory(bytes) => bytes.len() as u64,
            Bytes::File(path) => path.metadata()?.len(),
        })
    }

    fn from(&self, position: u64) -> Result<Box<dyn BufRead + '_>> {
        Ok(match self {
            Bytes::Memory(bytes) => Box::new(bytes.get(usize::try_from(position)?..).unwrap_or_default()),
            Bytes::File(path) => {
                let mut file = File::open(path)?;
                file.seek(SeekFrom::Start(position))?;
                Box::new(BufReader::new(file))
            }
        })
    }

    /// Fewer bytes where the file ends.
    fn read(&self, position: u64, length: u64) -> Result<Vec<u8>> {
        let mut bytes = Vec::with_capacity(length.min(MAX_CLASS_BYTES) as usize);
        self.from(position)?.take(length).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    fn record(&self, kind: &Record, position: u64) -> Option<Vec<u8>> {
        self.read(position, kind.1 as u64).ok().filter(|bytes| kind.starts(bytes))
    }
}

/// Little-endian, of `N` bytes.
fn number<const N: usize>(bytes: &[u8], at: usize) -> u64 {
    bytes[at..at + N].iter().rev().fold(0, |sum, &byte| sum << 8 | u64::from(byte))
}
