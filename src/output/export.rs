//! The files of `export`: one for each relation, and the schemas that load them.

use super::destination::{Destination, Table};
use super::format::Format;
use super::schemas::Files;
use super::staging::Staged;
use crate::program::MethodId;
use crate::relations::{Cell, Extractor, Relations, SCHEMA};
use anyhow::Result;

pub struct Export<'a> {
    destination: &'a Destination,
    format: Format,
    /// One for each relation, and then the schemas.
    files: Vec<Staged>,
}

fn tables() -> impl Iterator<Item = Table> {
    SCHEMA.iter().map(|relation| Table { name: relation.file, columns: relation.columns })
}

impl<'a> Export<'a> {
    /// Creates the files, so that a directory that cannot be written is found before any work.
    pub fn stage(destination: &'a Destination, format: Format) -> Result<Self> {
        let mut files = tables().map(|table| destination.table(table, format, false)).collect::<Result<Vec<_>>>()?;
        let described = Files { format, is_gzipped: destination.is_gzipped };
        for (name, text) in
            [("schema.dl", described.souffle()), ("schema.sql", described.duckdb()), ("schema.md", Files::reference())]
        {
            files.push_mut(destination.plain(name)?).write(text.as_bytes())?;
        }
        Ok(Export { destination, format, files })
    }

    /// Returns the number of rows and the files' size.
    pub fn write(
        mut self,
        extractor: &Extractor,
        roots: &[MethodId],
        on_root: &(dyn Fn() + Sync),
    ) -> Result<(usize, u64)> {
        let (format, mut count) = (self.format, 0);
        extractor.run(
            roots,
            on_root,
            |rows| encoded(&rows, format),
            |(rows, parts)| {
                count += rows;
                self.files
                    .iter_mut()
                    .zip(parts)
                    .filter(|(_, bytes)| !bytes.is_empty())
                    .try_for_each(|(file, bytes)| file.write(&bytes))
            },
        )?;
        Ok((count, self.destination.commit(self.files, &Vec::from_iter(tables()), tables())?))
    }
}

/// The number of rows, and the bytes of each relation.
fn encoded(rows: &Relations, format: Format) -> (usize, Vec<Vec<u8>>) {
    let (mut count, mut files, mut digits) = (0, vec![Vec::new(); SCHEMA.len()], itoa::Buffer::new());
    rows.for_each_row(|relation, cells| {
        let bytes = &mut files[relation];
        for (position, cell) in cells.iter().enumerate() {
            match *cell {
                Cell::Number(number) => bytes.extend_from_slice(digits.format(number).as_bytes()),
                Cell::Text(text) => bytes.extend(format.cell(&[text])),
            }
            bytes.push(if position + 1 == cells.len() { b'\n' } else { format.separator() });
        }
        count += 1;
    });
    (count, files)
}
