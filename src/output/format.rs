//! How a name becomes a cell.

use crate::program::{Name, Names};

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

    pub fn header(self, columns: &[&str]) -> String {
        match self {
            Format::Csv => columns.join(",") + "\n",
            Format::Tsv => String::new(),
        }
    }

    /// Names are quoted once each and then copied into many rows, which a CSV writer cannot do.
    pub fn cell(self, parts: &[&str]) -> Vec<u8> {
        let text = parts.concat();
        if self == Format::Tsv {
            return text.into_bytes();
        }
        // A spreadsheet would run these as formulas. A name that already looks guarded is guarded
        // too, so that a reader can always undo it.
        let text =
            if text.trim_start_matches('\'').starts_with(['=', '+', '-', '@']) { format!("'{text}") } else { text };
        // Some spreadsheets split at semicolons.
        if memchr::memchr3(b',', b'"', b';', text.as_bytes()).is_some() {
            format!("\"{}\"", text.replace('"', "\"\"")).into_bytes()
        } else {
            text.into_bytes()
        }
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
}
