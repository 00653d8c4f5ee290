//! Writes zip archives with the flaws that no library would write.

use std::io::Write;

#[derive(Clone, Debug, Default)]
pub struct OddEntry {
    pub name: String,
    pub bytes: Vec<u8>,
    pub is_stored: bool,
    pub has_wrong_checksum: bool,
    /// More is packed than the stated size.
    pub has_surplus: bool,
    /// Its local header has another name, and no sizes.
    pub has_wrong_local_header: bool,
    pub is_zip64: bool,
}

#[derive(Default)]
pub struct OddZip {
    pub entries: Vec<OddEntry>,
    pub before: Vec<u8>,
    pub comment: Vec<u8>,
    pub after: Vec<u8>,
    pub stated_count: Option<usize>,
    pub is_zip64: bool,
}

/// Each number with its width in bytes.
fn fields(numbers: &[(usize, usize)]) -> Vec<u8> {
    numbers.iter().flat_map(|&(number, width)| (number as u64).to_le_bytes().into_iter().take(width)).collect()
}

impl OddEntry {
    pub fn new((name, bytes): (String, Vec<u8>)) -> OddEntry {
        OddEntry { name, bytes, ..OddEntry::default() }
    }

    fn packed(&self) -> Vec<u8> {
        let bytes = [&self.bytes[..], if self.has_surplus { b"surplus" } else { b"" }].concat();
        let mut packer = flate2::write::DeflateEncoder::new(Vec::new(), flate2::Compression::fast());
        packer.write_all(&bytes).unwrap();
        if self.is_stored { bytes } else { packer.finish().unwrap() }
    }

    /// Its local header with its data, and its central header.
    fn records(&self, offset: usize) -> [Vec<u8>; 2] {
        let (packed, mut checksum) = (self.packed(), flate2::Crc::new());
        checksum.update(&self.bytes);
        let checksum = checksum.sum() as usize ^ usize::from(self.has_wrong_checksum);
        let start =
            fields(&[(45, 2), (0x800, 2), (if self.is_stored { 0 } else { 8 }, 2), (0x21_0000, 4), (checksum, 4)]);
        let (name, sizes) = match self.has_wrong_local_header {
            true => ("other", [0, 0]),
            false => (&*self.name, [packed.len(), self.bytes.len()]),
        };
        let lengths = fields(&[(sizes[0], 4), (sizes[1], 4), (name.len(), 2), (0, 2)]);
        let local = [b"PK\x03\x04", &start[..], &lengths, name.as_bytes(), &packed].concat();

        let wide = fields(&[(1, 2), (24, 2), (self.bytes.len(), 8), (packed.len(), 8), (offset, 8)]);
        let extras = if self.is_zip64 { wide } else { Vec::new() };
        let narrow = |number| (if self.is_zip64 { 0xFFFF_FFFF } else { number }, 4);
        let sizes = fields(&[narrow(packed.len()), narrow(self.bytes.len()), (self.name.len(), 2), (extras.len(), 2)]);
        let place = fields(&[(0, 2), (0, 8), narrow(offset)]);
        [local, [b"PK\x01\x02\x2d\x00", &start[..], &sizes, &place, self.name.as_bytes(), &extras].concat()]
    }
}

impl OddZip {
    pub fn bytes(&self) -> Vec<u8> {
        let (mut archive, mut directory) = (Vec::new(), Vec::new());
        for entry in &self.entries {
            let [local, central] = entry.records(archive.len());
            archive.extend(local);
            directory.extend(central);
        }
        let (count, size, mut offset) =
            (self.stated_count.unwrap_or(self.entries.len()), directory.len(), archive.len());
        archive.extend(directory);
        if self.is_zip64 {
            let end = fields(&[(44, 8), (45, 2), (45, 2), (0, 8), (count, 8), (count, 8), (size, 8), (offset, 8)]);
            let locator = fields(&[(0, 4), (archive.len(), 8), (1, 4)]);
            archive.extend([b"PK\x06\x06", &end[..], b"PK\x06\x07", &locator].concat());
            offset = 0xFFFF_FFFF;
        }
        let end = fields(&[(0, 4), (count, 2), (count, 2), (size, 4), (offset, 4), (self.comment.len(), 2)]);
        [&self.before[..], &archive, b"PK\x05\x06", &end, &self.comment, &self.after].concat()
    }
}
