//! Reads questions as people type them, or as a spreadsheet or a shell saves them.

use crate::input::decoded;
use anyhow::Result;
use std::io::{BufRead, BufReader, Read};

const SEPARATORS: [char; 5] = ['\t', ' ', ',', ';', '|'];
/// What a header may call the first column.
const HEADERS: [&str; 8] = ["place", "at", "instruction", "allocation", "location", "position", "line", "question"];

/// The lines of a stream, each as soon as it has ended.
pub struct Lines {
    reader: BufReader<Box<dyn Read>>,
    is_after_return: bool,
}

impl Lines {
    pub fn new(input: impl BufRead + 'static) -> Result<Lines> {
        let (reader, _) = decoded(Box::new(input))?;
        Ok(Lines { reader: BufReader::new(reader), is_after_return: false })
    }

    /// Lines end in LF, CRLF or CR.
    pub fn read(&mut self) -> Result<Option<String>> {
        let (mut line, mut has_ended) = (Vec::new(), false);
        for byte in self.reader.by_ref().bytes() {
            let byte = byte?;
            let is_after_return = std::mem::replace(&mut self.is_after_return, byte == b'\r');
            match byte {
                b'\n' if is_after_return => {}
                b'\n' | b'\r' => {
                    has_ended = true;
                    break;
                }
                _ => line.push(byte),
            }
        }
        let text = str::from_utf8(&line).map_or_else(|_| encoding_rs::WINDOWS_1252.decode(&line).0, Into::into);
        // Joined files have a byte-order mark in the middle, and old Windows tools end one with Ctrl-Z.
        Ok((has_ended || !line.is_empty()).then(|| text.trim_matches(['\u{FEFF}', '\u{1A}']).trim().to_owned()))
    }
}

/// A line's words, of which the first is the place. Empty for a line that asks nothing.
///
/// Names may have any separator in them, so of the ways to part a line the first that starts with a place counts.
pub fn words(line: &str, is_place: impl Fn(&str) -> bool) -> Vec<String> {
    let mut readings = readings(line);
    let is_remark = line.starts_with('#') || line.starts_with("sep=");
    let is_header = |words: &Vec<String>| words.first().is_none_or(|it| HEADERS.contains(&&*it.to_lowercase()));
    let may_be_skipped = is_remark || readings.iter().any(is_header);
    if readings.len() == 1 && !may_be_skipped {
        return readings.swap_remove(0);
    }
    match readings.iter().position(|words| words.first().is_some_and(|first| is_place(first))) {
        None if may_be_skipped => Vec::new(),
        found => readings.swap_remove(found.unwrap_or(0)),
    }
}

/// The likeliest first. There is at least one.
fn readings(line: &str) -> Vec<Vec<String>> {
    // A spreadsheet fills every row up to the widest.
    let mut line = line.trim_end_matches(|it| SEPARATORS.contains(&it)).to_owned();
    // It may also have a whole question in one cell.
    if let [cell] = &split(&line, ',')[..]
        && SEPARATORS.iter().all(|&separator| split(&line, separator).len() == 1)
    {
        line = cell.clone();
    }
    let mut readings = Vec::from(SEPARATORS.map(|separator| split(&line, separator)));
    if readings.iter().all(|words| words.len() < 2) {
        return vec![readings.swap_remove(0)];
    }
    readings.retain(|words| words.len() > 1);
    if !line.contains('\t') {
        readings.sort_by_key(|words| words[0].len());
    }

    // The name of a `throw`, an allocation or a file may have a space in it.
    if let [first, second, rest @ ..] = &split(&line, ' ')[..] {
        let joined = [&[format!("{first} {second}")], rest].concat();
        let is_certain = !line.contains('\t') && (first.ends_with("/throw") || first.ends_with("/new"));
        readings.insert(if is_certain { 0 } else { readings.len() }, joined);
    }
    readings
}

/// Splits outside quotes, and unless at tabs also outside `<…>` and `(…)`. Empty words are left out.
fn split(line: &str, separator: char) -> Vec<String> {
    let (mut words, mut word) = (Vec::new(), String::new());
    let (mut characters, mut quote, mut depth) = (line.chars().peekable(), None, 0usize);
    while let Some(character) = characters.next() {
        let is_separator = character == separator || separator == ' ' && character.is_whitespace();
        match (character, quote) {
            ('"', None) if word.trim().is_empty() => quote = Some(character),
            ('\'', None) if word.is_empty() && separator == ' ' => quote = Some(character),
            ('"', Some('"')) if characters.next_if_eq(&'"').is_some() => word.push('"'),
            ('"', Some('"')) => (quote, depth) = (None, 0),
            ('\'', Some('\'')) if depth == 0 => quote = None,
            (_, None) if is_separator && (depth == 0 || separator == '\t') => words.push(std::mem::take(&mut word)),
            _ => {
                depth += usize::from("<(".contains(character));
                depth = depth.saturating_sub(usize::from(">)".contains(character)));
                word.push(character);
            }
        }
    }
    words.push(word);
    words.iter().map(|word| unguarded(word.trim()).to_owned()).filter(|word| !word.is_empty()).collect()
}

/// Undoes what keeps a spreadsheet from taking a cell for a formula, as in the results.
fn unguarded(word: &str) -> &str {
    let is_guarded = word.trim_start_matches('\'').starts_with(['=', '+', '-', '@']);
    word.strip_prefix('\'').filter(|_| is_guarded).unwrap_or(word)
}
