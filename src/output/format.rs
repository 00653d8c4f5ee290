//! How rows become bytes: through the `csv` crate.
//!
//! The tables that can have millions of rows repeat a few names, so they make each name a `cell` once
//! and copy it. For HSQLDB's 1.5 million pairs that takes 19 ms, where the crate's rows take 117 ms.

use crate::program::{Name, Names};
use csv::{QuoteStyle, WriterBuilder};

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    /// Commas, quotes where needed, and a header row.
    Csv,
    /// As Soufflé and Doop write: tabs, no header, no quoting.
    Tsv,
}

impl Format {
    pub fn separator(self) -> u8 {
        match self {
            Format::Csv => b',',
            Format::Tsv => b'\t',
        }
    }

    pub fn header(self, columns: &[&str]) -> Vec<u8> {
        self.rows((self == Format::Csv).then_some(columns))
    }

    pub fn rows(self, rows: impl IntoIterator<Item = impl IntoIterator<Item = impl AsRef<str>>>) -> Vec<u8> {
        const IN_MEMORY: &str = "rows of one length can be written to memory";
        let mut writer = WriterBuilder::new()
            .delimiter(self.separator())
            .quote_style(if self == Format::Csv { QuoteStyle::Necessary } else { QuoteStyle::Never })
            // This only has cells with a semicolon quoted. Some spreadsheets split there.
            .comment(Some(b';'))
            .buffer_capacity(256)
            .from_writer(Vec::new());
        for row in rows {
            for cell in row {
                let cell = cell.as_ref();
                let guarded = self.needs_guard(cell).then(|| format!("'{cell}"));
                writer.write_field(guarded.as_deref().unwrap_or(cell)).expect(IN_MEMORY);
            }
            writer.write_record(None::<&[u8]>).expect(IN_MEMORY);
        }
        writer.into_inner().expect(IN_MEMORY)
    }

    /// A spreadsheet would run these as formulas. A name that already looks guarded is guarded too,
    /// so that a reader can always undo it.
    fn needs_guard(self, text: &str) -> bool {
        self == Format::Csv && text.trim_start_matches('\'').starts_with(['=', '+', '-', '@'])
    }

    /// What `rows` makes of one cell. A plain name is spared the writer, which takes 2 to 4 times as long.
    pub fn cell(self, parts: &[&str]) -> Vec<u8> {
        let text = parts.concat();
        if self.is_plain(&text) {
            return text.into_bytes();
        }
        let mut row = self.rows([[text]]);
        row.pop();
        row
    }

    /// Whether a text is its own cell.
    pub fn is_plain(self, text: &str) -> bool {
        let needs_quotes =
            text.bytes().fold(false, |so_far, it| so_far | matches!(it, b',' | b'"' | b';' | b'\r' | b'\n'));
        self == Format::Tsv || !self.needs_guard(text) && !needs_quotes
    }

    pub fn name(self, names: &Names, name: Name) -> Vec<u8> {
        self.cell(&names.parts(name))
    }
}

#[cfg(test)]
mod tests {
    use super::Format;

    #[test]
    fn csv_quotes_and_guards_while_tsv_is_verbatim() {
        let cases = [
            ("x", "x"),
            ("f(a,b)", "\"f(a,b)\""),
            ("a;b", "\"a;b\""),
            ("a\"b", "\"a\"\"b\""),
            ("=1+1", "'=1+1"),
            ("@this", "'@this"),
            ("'=x", "''=x"),
            ("'x'", "'x'"),
            ("-a,b", "\"'-a,b\""),
        ];
        for (name, cell) in cases {
            assert_eq!(Format::Csv.cell(&[name]), cell.as_bytes());
            assert_eq!(Format::Tsv.cell(&[name]), name.as_bytes());
        }
    }

    #[test]
    fn joined_cells_are_the_rows_of_the_crate() {
        let (mut rng, alphabet) = (fastrand::Rng::with_seed(0), Vec::from_iter("ab é,\";'=+-@#\t\r\n".chars()));
        for format in [Format::Csv, Format::Tsv].repeat(2000) {
            let row = [(); 3].map(|()| (0..rng.u8(..4)).map(|_| *rng.choice(&alphabet).unwrap()).collect::<String>());
            let mut joined = row.each_ref().map(|text| format.cell(&[text])).join(&format.separator());
            joined.push(b'\n');
            assert_eq!(joined, format.rows([&row]), "{row:?}");
        }
    }
}
