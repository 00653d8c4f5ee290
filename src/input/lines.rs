//! Streams a file as lines of bytes, whatever its compression, Unicode form and line ends.

use anyhow::{Context, Result, bail};
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;
use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::path::Path;

pub const MAX_LINE_BYTES: usize = 16 << 20;
const BUFFER_BYTES: usize = 128 << 10;
const BYTE_ORDER_MARK: &[u8] = "\u{FEFF}".as_bytes();
const REPLACEMENT: &[u8] = "\u{FFFD}".as_bytes();

/// Calls `visit` with the number and text of each line that is not blank. An error gets the
/// file and the line put in front.
pub fn for_each_line(path: &Path, mut visit: impl FnMut(u32, &[u8]) -> Result<()>) -> Result<()> {
    let (mut reader, is_utf16) = open(path).with_context(|| format!("cannot read {}", path.display()))?;
    let mut number: u32 = 1;
    let read = split_lines(&mut reader, |line| {
        // Files that were joined with `cat` have a mark in the middle.
        let line = line.strip_prefix(BYTE_ORDER_MARK).unwrap_or(line);
        if is_utf16 && memchr::memmem::find(line, REPLACEMENT).is_some() {
            bail!("this is not valid UTF-16");
        }
        // Old Windows tools end a file with Ctrl-Z.
        if !line.iter().all(|byte| matches!(byte, b' ' | b'\t' | 0x1A)) {
            visit(number, line)?;
        }
        number = number.checked_add(1).context("the file has too many lines")?;
        Ok(())
    });
    read.with_context(|| format!("{}:{number}", path.display()))
}

/// A small file whole, with a line feed at the end of each line.
pub fn read_text(path: &Path) -> Result<String> {
    const MAX_BYTES: u64 = 256 << 20;
    let read = || {
        let mut bytes = Vec::new();
        open(path)?.0.take(MAX_BYTES + 1).read_to_end(&mut bytes)?;
        anyhow::ensure!(bytes.len() as u64 <= MAX_BYTES, "it is past the limit of {} MiB", MAX_BYTES >> 20);
        Ok(String::from_utf8_lossy(&bytes).replace('\u{FEFF}', "").replace("\r\n", "\n").replace('\r', "\n"))
    };
    read().with_context(|| format!("cannot read {}", path.display()))
}

/// The file as UTF-8 or a legacy code page, and whether it was UTF-16.
fn open(path: &Path) -> Result<(Box<dyn Read>, bool)> {
    // Opening a pipe would wait for ever.
    anyhow::ensure!(path.metadata()?.is_file(), "it is not a regular file");
    decoded(Box::new(BufReader::new(File::open(path)?)))
}

/// The same for any stream. It waits only for the first bytes.
pub fn decoded(mut reader: Box<dyn BufRead>) -> Result<(Box<dyn Read>, bool)> {
    if reader.fill_buf()?.starts_with(&[0x1F, 0x8B]) {
        reader = Box::new(BufReader::new(flate2::bufread::MultiGzDecoder::new(reader)));
    }
    let utf16: &Encoding = match *reader.fill_buf()? {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => bail!("it is UTF-32: save it as UTF-8"),
        [0xFF, 0xFE, ..] | [1..=127, 0, ..] => UTF_16LE,
        [0xFE, 0xFF, ..] | [0, 1..=127, ..] => UTF_16BE,
        _ => return Ok((reader, false)),
    };
    Ok((Box::new(DecodeReaderBytesBuilder::new().encoding(Some(utf16)).build(reader)), true))
}

/// Lines end in LF, CRLF or CR.
fn split_lines(reader: &mut dyn Read, mut visit: impl FnMut(&[u8]) -> Result<()>) -> Result<()> {
    let mut buffer = Vec::with_capacity(2 * BUFFER_BYTES);
    let mut after_return = false;
    loop {
        let searched = buffer.len();
        if reader.take(BUFFER_BYTES as u64).read_to_end(&mut buffer).context("cannot read on")? == 0 {
            return visit(&buffer);
        }
        let mut start = 0;
        for end in memchr::memchr2_iter(b'\n', b'\r', &buffer[searched..]).map(|at| searched + at) {
            check_length(end - start)?;
            if !(after_return && end == start && buffer[end] == b'\n') {
                visit(&buffer[start..end])?;
            }
            after_return = buffer[end] == b'\r';
            start = end + 1;
        }
        buffer.drain(..start);
        check_length(buffer.len())?;
    }
}

fn check_length(bytes: usize) -> Result<()> {
    anyhow::ensure!(bytes <= MAX_LINE_BYTES, "the line is longer than the limit of {} MiB", MAX_LINE_BYTES >> 20);
    Ok(())
}
