//! Cuts a line into cells: at tabs, or as CSV in the model layout, which people type.

use super::reading::Layout;
use super::schema::{Kind, Schema};
use anyhow::{Result, bail, ensure};
use smallvec::SmallVec;
use std::borrow::Cow;

pub type Cells<'a> = SmallVec<[Cow<'a, [u8]>; 10]>;

/// What a header may call each column. The first of each group is the schema's label.
const SYNONYMS: &[&[&str]] = &[
    &["instruction", "instr", "insn", "inst", "invocation", "invo", "call"],
    &["method", "meth", "root"],
    &["variable", "var", "arg", "argument", "ret", "thisvar"],
    &["successor", "succ", "next"],
    &["signature", "sig"],
    &["field", "fld"],
    &["index", "idx", "n", "position"],
    &["base", "receiver"],
    &["site", "heap", "allocation"],
];

/// Splits the lines of one file, after learning its separator from the first.
pub struct Splitter<'a> {
    schema: &'a Schema,
    layout: Layout,
    separator: Option<u8>,
    /// Whether a database has put the cells of a Doop file in quotes. Doop starts no row with one.
    is_quoted: Option<bool>,
}

impl<'a> Splitter<'a> {
    pub fn new(schema: &'a Schema, layout: Layout) -> Self {
        Splitter { schema, layout, separator: (layout == Layout::Doop).then_some(b'\t'), is_quoted: None }
    }

    /// Fills `cells` with one cell or more for each column. Leaves it empty if the line is no row.
    pub fn split<'l>(&mut self, line: &'l [u8], cells: &mut Cells<'l>) -> Result<()> {
        let is_first = self.separator.is_none();
        if is_first && line.starts_with(b"sep=") && line.len() == 5 {
            return Ok(());
        }
        match *self.separator.get_or_insert_with(|| separator_of(line, self.schema)) {
            b'\t' => split_at_tabs(line, cells),
            separator => split_csv(line, separator, cells)?,
        }
        if self.layout == Layout::Doop && *self.is_quoted.get_or_insert_with(|| starts_quoted(cells, self.schema)) {
            cells.iter_mut().try_for_each(unquote)?;
        }
        let columns = self.schema.columns;
        let is_blank = |cell: &Cow<[u8]>| cell.trim_ascii().is_empty();
        while cells.len() > columns.len() && cells.last().is_some_and(is_blank) {
            cells.pop();
        }
        if self.layout == Layout::Model && (cells.iter().all(is_blank) || is_first && self.is_header(cells)) {
            cells.clear();
            return Ok(());
        }
        let last = columns[columns.len() - 1].kind;
        if last == Kind::Optional && cells.len() + 1 == columns.len() {
            cells.push(Cow::Borrowed(b""));
        }
        if cells.len() < columns.len() || cells.len() > columns.len() && last != Kind::Repeated {
            bail!(self.wrong_width(cells));
        }
        Ok(())
    }

    fn is_header(&self, cells: &Cells) -> bool {
        let columns = self.schema.columns;
        cells.iter().enumerate().all(|(at, cell)| {
            let label = columns[at.min(columns.len() - 1)].label;
            let text = String::from_utf8_lossy(cell).to_lowercase();
            let text = text.trim_matches(['"', ' ', '#', '?', '.', '…', ',', ';']);
            let text = if label == "from" { text.trim_end_matches(|c: char| c.is_ascii_digit()) } else { text };
            text == label || SYNONYMS.iter().any(|group| group[0] == label && group.contains(&text))
        })
    }

    fn wrong_width(&self, cells: &Cells) -> String {
        let columns = self.schema.columns;
        let labels: Vec<_> = columns.iter().map(|column| column.label).collect();
        let (found, words) = (cells.len(), cells.iter().flat_map(|cell| cell.split(|&byte| byte == b' ')));
        // Doop's names have spaces of their own, so there only a line without any tab is a sign.
        let has_spaces_for_tabs = found < columns.len()
            && words.filter(|word| !word.is_empty()).count() >= columns.len()
            && (found == 1 || self.layout == Layout::Model);
        let hint = match self.layout {
            Layout::Doop if found == 1 && has_commas_for_tabs(&cells[0]) => {
                "; the Doop layout has tabs between its columns, not commas or semicolons. Early versions of Doop \
                 wrote commas: make the facts again with 4.24.9 or later"
            }
            _ if has_spaces_for_tabs => "; it looks as if spaces stand where tabs belong",
            Layout::Doop => {
                "; the row is damaged, or comes from a Doop generation that is not supported \
                 (4.24.9 and later are)"
            }
            _ => "",
        };
        format!("expected {} columns ({}), found {found}{hint}", columns.len(), labels.join(", "))
    }
}

/// Signatures have commas of their own, but spaces too.
fn has_commas_for_tabs(line: &[u8]) -> bool {
    line.windows(2).any(|pair| matches!(pair, [b',' | b';', b'<' | b'"']))
        || line.contains(&b',') && !line.contains(&b' ')
}

/// Judges by the first column of names, since numbers often stay bare.
fn starts_quoted(cells: &Cells, schema: &Schema) -> bool {
    let first_name = schema.columns.iter().zip(cells).find(|(column, _)| column.kind != Kind::Number);
    first_name.is_some_and(|(_, cell)| matches!(read_whole_quoted(cell), Some(Ok(_))))
}

fn unquote(cell: &mut Cow<[u8]>) -> Result<()> {
    if let Some(text) = read_whole_quoted(cell) {
        *cell = Cow::Owned(text?);
    }
    Ok(())
}

fn read_whole_quoted(cell: &[u8]) -> Option<Result<Vec<u8>>> {
    Some(read_quoted(cell.trim_ascii().strip_prefix(b"\"")?).and_then(|(text, after)| {
        ensure!(after.is_empty(), "expected a tab after the closing quote");
        Ok(text)
    }))
}

fn separator_of(line: &[u8], schema: &Schema) -> u8 {
    if schema.columns.len() == 1 || line.trim_ascii().contains(&b'\t') {
        return b'\t';
    }
    let width = |separator| {
        let mut cells = Cells::new();
        split_csv(line, separator, &mut cells).map_or(0, |()| cells.len())
    };
    let (semicolons, commas) = (width(b';'), width(b','));
    // Names have commas far more often than semicolons.
    if semicolons >= schema.columns.len() || semicolons > commas.max(1) {
        b';'
    } else if line.contains(&b',') {
        b','
    } else {
        b'\t'
    }
}

fn split_at_tabs<'l>(line: &'l [u8], cells: &mut Cells<'l>) {
    let mut start = 0;
    for end in memchr::memchr_iter(b'\t', line) {
        cells.push(Cow::Borrowed(&line[start..end]));
        start = end + 1;
    }
    cells.push(Cow::Borrowed(&line[start..]));
}

/// The `csv` crate would read a space before a quote, or an unclosed quote, as part of a name.
fn split_csv<'l>(mut rest: &'l [u8], separator: u8, cells: &mut Cells<'l>) -> Result<()> {
    ensure!(
        !rest.trim_ascii().contains(&b'\t'),
        "this row has tabs, but the file's first row has `{}`",
        separator as char
    );
    loop {
        rest = rest.trim_ascii_start();
        if let Some(quoted) = rest.strip_prefix(b"\"") {
            let (cell, after) = read_quoted(quoted)?;
            cells.push(Cow::Owned(cell));
            rest = after.trim_ascii_start();
        } else {
            let (cell, after) = rest.split_at(memchr::memchr(separator, rest).unwrap_or(rest.len()));
            cells.push(Cow::Borrowed(cell));
            rest = after;
        }
        let Some((&next, after)) = rest.split_first() else { return Ok(()) };
        ensure!(next == separator, "expected `{}` after the closing quote", separator as char);
        rest = after;
    }
}

/// The text up to the closing quote, and what follows that.
fn read_quoted(mut rest: &[u8]) -> Result<(Vec<u8>, &[u8])> {
    let mut cell = Vec::new();
    while let Some(quote) = memchr::memchr(b'"', rest) {
        cell.extend_from_slice(&rest[..quote]);
        if rest.get(quote + 1) != Some(&b'"') {
            return Ok((cell, &rest[quote + 1..]));
        }
        cell.push(b'"');
        rest = &rest[quote + 2..];
    }
    bail!("a quote is not closed")
}

/// The first CSV cell of a line. A file of one column does not show whether it is CSV.
pub fn as_csv_cell(line: &str) -> Option<String> {
    let cell = line.trim_end_matches([',', ';']);
    match cell.strip_prefix('"') {
        Some(quoted) => match read_quoted(quoted.as_bytes()).ok()? {
            (cell, []) => String::from_utf8(cell).ok(),
            _ => None,
        },
        None => Some(cell.to_owned()),
    }
}
