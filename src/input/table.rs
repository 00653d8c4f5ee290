//! Reads a directory's relations, in parallel, into tables of interned cells.

use super::cells::{Cells, Splitter};
use super::directory::Directory;
use super::interner::{self, Interner};
use super::lines::for_each_line;
use super::reading::Layout;
use super::schema::{Column, Kind, Schema};
use crate::program::{Name, Names};
use anyhow::{Context, Error, Result, anyhow, ensure};
use foldhash::HashMap;
use rayon::prelude::*;
use std::cmp::Reverse;
use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

/// The rows of one relation. A number is kept in the `tail` of its cell.
pub struct Table {
    path: PathBuf,
    /// The columns that are kept. `Row` counts only these.
    columns: Vec<Column>,
    cells: Vec<Name>,
    lines: Vec<u32>,
}

#[derive(Clone, Copy)]
pub struct Row<'t> {
    table: &'t Table,
    at: u32,
}

impl<'t> Row<'t> {
    pub fn cells(self) -> &'t [Name] {
        let width = self.table.columns.len();
        &self.table.cells[self.at as usize * width..][..width]
    }

    pub fn name(self, column: usize) -> Name {
        self.cells()[column]
    }

    pub fn number(self, column: usize) -> u32 {
        self.cells()[column].tail
    }

    pub fn place(self) -> String {
        format!("{}:{}", self.table.path.display(), self.table.lines[self.at as usize])
    }

    pub fn error(self, cause: impl Display) -> Error {
        anyhow!("{}: {cause}", self.place())
    }
}

impl Table {
    pub fn rows(&self) -> impl ExactSizeIterator<Item = Row<'_>> {
        (0..self.lines.len() as u32).map(|at| Row { table: self, at })
    }

    pub fn is_empty(&self) -> bool {
        self.lines.is_empty()
    }

    /// The position, as `Row` counts, of the column with this label.
    pub fn column(&self, label: &str) -> Option<usize> {
        self.columns.iter().position(|column| column.label == label)
    }

    /// `None` unless it has a key column.
    pub fn grouped_by_key(&self) -> Option<Groups<'_>> {
        Some(self.grouped_by(self.columns.iter().position(|column| column.is_key)?))
    }

    pub fn grouped_by(&self, column: usize) -> Groups<'_> {
        let mut first = HashMap::with_capacity_and_hasher(self.lines.len(), Default::default());
        let mut next = vec![None; self.lines.len()];
        for at in (0..self.lines.len() as u32).rev() {
            next[at as usize] = first.insert(Row { table: self, at }.name(column), at);
        }
        let asked = self.lines.iter().map(|_| AtomicBool::new(false)).collect();
        Groups { table: self, column, first, next, asked }
    }

    fn empty(schema: &Schema, path: &Path) -> Table {
        let columns = schema.columns.iter().copied().filter(|column| column.kind != Kind::Unused).collect();
        Table { path: path.to_owned(), columns, cells: Vec::new(), lines: Vec::new() }
    }

    fn read(schema: &Schema, path: &Path, layout: Layout, interner: &mut Interner) -> Result<Table> {
        let mut table = Table::empty(schema, path);
        let mut splitter = Splitter::new(schema, layout);
        let (last, leading) = schema.columns.split_last().expect("a relation has columns");
        for_each_line(path, |line, text| {
            let mut cells = Cells::new();
            splitter.split(text, &mut cells)?;
            for last_cell in cells.iter().skip(leading.len()) {
                for (column, cell) in leading.iter().zip(&cells).chain([(last, last_cell)]) {
                    table.cells.extend(parse(column, cell, interner)?);
                }
                table.lines.push(line);
            }
            Ok(())
        })?;
        Ok(table)
    }

    fn renumber(&mut self, numbers: &[u32]) {
        for (cell, column) in self.cells.iter_mut().zip(self.columns.iter().cycle()) {
            if column.kind != Kind::Number {
                *cell = Name::new(numbers[cell.head() as usize], numbers[cell.tail as usize]);
            }
        }
    }
}

fn parse(column: &Column, cell: &[u8], interner: &mut Interner) -> Result<Option<Name>> {
    let text = if column.kind == Kind::Literal { cell } else { cell.trim_ascii() };
    Ok(Some(match column.kind {
        Kind::Unused => return Ok(None),
        Kind::Number => {
            let number = str::from_utf8(text).ok().and_then(|text| text.parse().ok());
            let number = number.filter(|&number| number <= i32::MAX as u32).with_context(|| {
                let text = String::from_utf8_lossy(&text[..text.len().min(80)]);
                let hint = if text.starts_with('"') {
                    "; between tabs a quote is an ordinary character, so save the file without quotes"
                } else {
                    ""
                };
                format!("the {} `{text}` is not a number from 0 to {}{hint}", column.label, i32::MAX)
            })?;
            Name::new(0, number)
        }
        Kind::Optional | Kind::Literal => interner.name(text)?,
        Kind::Name | Kind::Repeated => {
            ensure!(!text.is_empty(), "the column `{}` is empty", column.label);
            interner.name(text)?
        }
    }))
}

/// A table's rows by the name in one column. It notes which were asked for, to find orphans.
pub struct Groups<'t> {
    table: &'t Table,
    column: usize,
    first: HashMap<Name, u32>,
    next: Vec<Option<u32>>,
    asked: Vec<AtomicBool>,
}

impl<'t> Groups<'t> {
    pub fn rows(&self, key: Name) -> impl Iterator<Item = Row<'t>> {
        std::iter::successors(self.first.get(&key).copied(), |&at| self.next[at as usize]).map(|at| {
            self.asked[at as usize].store(true, Relaxed);
            Row { table: self.table, at }
        })
    }

    /// The row of a relation that has one for each key at most.
    pub fn only(&self, key: Name, names: &Names) -> Result<Option<Row<'t>>> {
        let mut rows = self.rows(key);
        let Some(first) = rows.next() else { return Ok(None) };
        match rows.find(|row| row.cells() != first.cells()) {
            Some(other) => Err(other.error(format!("`{}` has a different row at {}", names.text(key), first.place()))),
            None => Ok(Some(first)),
        }
    }

    /// The rows that nobody asked for, with their keys.
    pub fn orphans(&self) -> impl Iterator<Item = (Row<'t>, Name)> {
        let unasked = self.table.rows().filter(|row| !self.asked[row.at as usize].load(Relaxed));
        unasked.map(|row| (row, row.name(self.column)))
    }
}

/// One table for each schema of a layout.
pub struct Tables(Vec<Table>);

impl<R: Into<usize>> std::ops::Index<R> for Tables {
    type Output = Table;

    fn index(&self, relation: R) -> &Table {
        &self.0[relation.into()]
    }
}

impl Tables {
    /// Reads the relations that `is_needed` picks. The others, and absent files, are empty.
    pub fn read(
        directory: &Directory,
        schemas: &[Schema],
        is_needed: impl Fn(usize) -> bool,
        notices: &mut Vec<String>,
    ) -> Result<(Tables, Names)> {
        let mut files = Vec::new();
        for (relation, schema) in schemas.iter().enumerate().filter(|(relation, _)| is_needed(*relation)) {
            files.extend(directory.file(schema.relation, notices)?.map(|path| (relation, path)));
        }
        files.sort_by_cached_key(|(_, path)| Reverse(path.metadata().map_or(0, |file| file.len())));

        let taken = AtomicUsize::new(0);
        let threads = (0..rayon::current_num_threads()).into_par_iter().with_max_len(1).map(|_| {
            let mut interner = Interner::default();
            let mut read = Vec::new();
            while let Some(&(relation, path)) = files.get(taken.fetch_add(1, Relaxed)) {
                read.push((relation, Table::read(&schemas[relation], path, directory.layout, &mut interner)));
            }
            (interner, read)
        });
        let (interners, read): (Vec<_>, Vec<_>) = threads.unzip();

        let absent = |schema| Ok((0, Table::empty(schema, &directory.path)));
        let mut tables: Vec<Result<(usize, Table)>> = schemas.iter().map(absent).collect();
        for (thread, read) in read.into_iter().enumerate() {
            for (relation, table) in read {
                tables[relation] = table.map(|table| (thread, table));
            }
        }
        let mut tables = super::reading::in_order(tables)?;
        let merged = interner::merge(&interners.iter().collect::<Vec<_>>(), notices);
        let (names, numbers) = merged.with_context(|| directory.path.display().to_string())?;
        tables.par_iter_mut().for_each(|(thread, table)| table.renumber(&numbers[*thread]));
        Ok((Tables(tables.into_iter().map(|(_, table)| table).collect()), names))
    }
}
