//! Turns names into numbers: first for one thread, then for the whole directory.

use crate::program::{Name, Names, split_point};
use anyhow::{Result, bail, ensure};
use foldhash::fast::RandomState;
use hashbrown::HashTable;
use rayon::prelude::*;
use std::borrow::Cow;
use std::hash::BuildHasher;

/// One thread's name parts, numbered as they come.
pub struct Interner {
    bytes: Vec<u8>,
    /// Part `n` is `bytes[bounds[n]..bounds[n + 1]]`.
    bounds: Vec<usize>,
    table: HashTable<u32>,
    hasher: RandomState,
    /// The last two heads. Most cells repeat one of them, and comparing is cheaper than hashing.
    recent: [u32; 2],
}

impl Default for Interner {
    fn default() -> Self {
        let (table, hasher) = Default::default();
        Interner { bytes: Vec::new(), bounds: vec![0, 0], table, hasher, recent: [0; 2] }
    }
}

impl Interner {
    pub fn name(&mut self, text: &[u8]) -> Result<Name> {
        let starts_with = |head| head != 0 && text.starts_with(self.part(head));
        let head = if starts_with(self.recent[0]) {
            self.recent[0]
        } else if starts_with(self.recent[1]) {
            self.recent.swap(0, 1);
            self.recent[0]
        } else {
            let head = self.intern(&text[..split_point(text)])?;
            if head != 0 {
                self.recent = [head, self.recent[0]];
            }
            head
        };
        Ok(Name::new(head, self.intern(&text[self.part(head).len()..])?))
    }

    fn part(&self, part: u32) -> &[u8] {
        &self.bytes[self.bounds[part as usize]..self.bounds[part as usize + 1]]
    }

    fn intern(&mut self, text: &[u8]) -> Result<u32> {
        if text.is_empty() {
            return Ok(0);
        }
        let hash = self.hasher.hash_one(text);
        if let Some(&part) = self.table.find(hash, |&part| self.part(part) == text) {
            return Ok(part);
        }
        ensure!(!text.contains(&0), "a name holds a NUL byte: the file is damaged or is not text");
        let Interner { bytes, bounds, table, hasher, .. } = self;
        let part = u32::try_from(bounds.len() - 1)?;
        bytes.extend_from_slice(text);
        bounds.push(bytes.len());
        table.insert_unique(hash, part, |&part| {
            hasher.hash_one(&bytes[bounds[part as usize]..bounds[part as usize + 1]])
        });
        Ok(part)
    }
}

/// The names of all threads, and for each thread the final number of each of its parts.
pub fn merge(interners: &[&Interner], notices: &mut Vec<String>) -> Result<(Names, Vec<Vec<u32>>)> {
    let mut parts: Vec<(Cow<str>, u32, u32)> = Vec::new();
    for (thread, interner) in interners.iter().enumerate() {
        let count = interner.bounds.len() as u32 - 1;
        parts.par_extend((0..count).into_par_iter().map(|part| (decode(interner.part(part)), thread as u32, part)));
    }
    parts.par_sort_unstable_by(|a, b| a.0.cmp(&b.0));

    let mut numbers: Vec<Vec<u32>> = interners.iter().map(|interner| vec![0; interner.bounds.len()]).collect();
    let mut distinct = Vec::new();
    let mut legacy_example = None;
    for same in parts.chunk_by(|a, b| a.0 == b.0) {
        let text = &*same[0].0;
        match same.iter().filter(|part| matches!(part.0, Cow::Owned(_))).count() {
            0 => {}
            legacy if legacy == same.len() => _ = legacy_example.get_or_insert(text),
            _ => bail!(
                "`{text}` is written both in UTF-8 and in a legacy code page, so it may be one name or two: \
                 save all fact files in one encoding"
            ),
        }
        for &(_, thread, part) in same {
            numbers[thread as usize][part as usize] = distinct.len() as u32;
        }
        distinct.push(text);
    }
    if let Some(example) = legacy_example {
        notices.push(format!("some names are not UTF-8 and were read as Windows-1252, such as `{example}`"));
    }
    Ok((Names::from_sorted(distinct.into_iter()), numbers))
}

/// Windows-1252 gives every byte a character of its own, so different names stay different.
fn decode(bytes: &[u8]) -> Cow<'_, str> {
    match str::from_utf8(bytes) {
        Ok(text) => Cow::Borrowed(text),
        Err(_) => encoding_rs::WINDOWS_1252.decode_without_bom_handling(bytes).0,
    }
}
