//! The files of `analyze`.

use super::destination::{Destination, Table};
use super::format::Format;
use super::ordered::{Listener, Part, write_in_order};
use super::range_files;
use super::staging::Staged;
use crate::analysis::must::plan::Planner;
use crate::analysis::must::{Engine, Repeat, Root, Shape, Solution, must_point_to, repeats};
use crate::program::{FieldId, Insn, Instruction, MethodId, Var};
use crate::query::{Redundant, redundant};
use anyhow::Result;
use clap::ValueEnum;
use foldhash::HashMap;
use index_vec::IndexVec;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, ValueEnum)]
pub enum Emit {
    /// Nodes.csv: the variables in each node of each instruction's alias graph.
    Nodes,
    /// Edges.csv: the fields between those nodes.
    Edges,
    /// MustAliasPairs.csv: the pairs of variables.
    Pairs,
    /// AccessPathPairs.csv: the pairs of paths, up to --path-length.
    Paths,
    /// MustPointTo.csv: the variables that hold objects of one allocation site only.
    PointsTo,
    /// Repeats.csv: the loads and calls whose result another variable already holds.
    Repeats,
    /// Redundant.csv: the repeats that someone could act on, in the source's words.
    Redundant,
    /// AliasRanges.csv and RangeNames.csv: the same as the pairs, in far less room.
    Ranges,
    /// Count the pairs and write nothing.
    None,
}

impl Emit {
    pub fn tables(self) -> &'static [Table] {
        match self {
            Emit::Nodes => &[Table { name: "Nodes.csv", columns: &["instruction", "node", "variable"] }],
            Emit::Edges => &[Table { name: "Edges.csv", columns: &["instruction", "from", "to", "field"] }],
            Emit::Pairs => &[Table { name: "MustAliasPairs.csv", columns: &["instruction", "var1", "var2"] }],
            Emit::Paths => &[Table { name: "AccessPathPairs.csv", columns: &["instruction", "path1", "path2"] }],
            Emit::PointsTo => &[Table { name: "MustPointTo.csv", columns: &["variable", "allocation"] }],
            Emit::Repeats => {
                &[Table { name: "Repeats.csv", columns: &["instruction", "variable", "earlier", "file", "line"] }]
            }
            Emit::Redundant => &[Table {
                name: "Redundant.csv",
                columns: &["instruction", "file", "line", "kind", "expression", "earlier_line", "removable"],
            }],
            Emit::Ranges => &range_files::TABLES,
            Emit::None => &[],
        }
    }

    pub fn tables_of(emit: &[Emit]) -> Vec<Table> {
        emit.iter().flat_map(|emit| emit.tables()).copied().collect()
    }
}

/// What a root has, for the summary.
#[derive(Clone, Copy, Default)]
pub struct Counts {
    pub pairs: u64,
    /// Only counted where they are written.
    pub repeats: u64,
}

pub struct MustFiles<'a> {
    pub destination: &'a Destination,
    /// Sorted, distinct, and without `Emit::None`.
    pub emit: &'a [Emit],
    pub format: Format,
    pub with_contexts: bool,
}

impl MustFiles<'_> {
    /// Creates the files, so that a directory that cannot be written is found before any work.
    pub fn stage(&self) -> Result<Vec<Staged>> {
        let stage = |table| self.destination.table(table, self.format, self.with_contexts);
        Emit::tables_of(self.emit).into_iter().map(stage).collect()
    }

    /// Its position among the staged files.
    fn file(&self, emit: Emit) -> Option<usize> {
        self.emit.iter().position(|&it| it == emit)
    }

    /// Solves the roots and streams their rows out. Returns the files' size too.
    pub fn write(
        &self,
        files: Vec<Staged>,
        engine: &Engine,
        roots: &[MethodId],
        listener: &Listener,
    ) -> Result<(Vec<Counts>, u64)> {
        let (files, counts) = write_in_order(files, roots.len(), listener, |at, part| {
            let mut solution = engine.solve(roots[at], engine.options.backend, self.with_contexts)?;
            let (planner, path_length) = (engine.planner(roots[at]), engine.options.path_length);
            let mut rows = Rows { files: self, planner, path_length, part, fields: HashMap::default() };
            let repeats = rows.context(&mut *solution, "")?;
            if let Some(file) = self.file(Emit::Ranges) {
                range_files::write(engine.program, &mut *solution, at, self.format, file, part)?;
            }
            Ok(Counts { pairs: solution.pair_count(), repeats })
        })?;
        let all = Emit::tables_of(Emit::value_variants());
        let size = self.destination.commit(files, &Emit::tables_of(self.emit), all.into_iter())?;
        Ok((counts, size))
    }
}

/// Writes one root's rows.
struct Rows<'a, 'p> {
    files: &'a MustFiles<'a>,
    planner: &'a Planner<'a>,
    path_length: usize,
    part: &'a mut Part<'p>,
    fields: HashMap<FieldId, Vec<u8>>,
}

/// The cells that the rows of one instruction share.
struct Cells<'a> {
    method: MethodId,
    /// With the separator after it.
    instruction: &'a [u8],
    variables: &'a IndexVec<Var, Vec<u8>>,
    /// The context, if any, and the line's end.
    end: &'a [u8],
}

impl Rows<'_, '_> {
    /// `context` is the chain of calls from the root, which is empty for the root itself.
    /// Returns the number of its own repeats.
    fn context(&mut self, solution: &mut dyn Solution, context: &str) -> Result<u64> {
        let (program, format, id) = (self.planner.program, self.files.format, solution.scope().method);
        let method = &program.methods[id];
        let name_of = |variable: Var| program.names.text(method.variables[variable].name);
        let last_cell = || self.files.with_contexts.then(|| context.to_owned());

        if self
            .files
            .emit
            .iter()
            .any(|emit| !matches!(emit, Emit::PointsTo | Emit::Repeats | Emit::Redundant | Emit::Ranges))
        {
            let separator = &[format.separator()][..];
            let variables = method.variables.iter().map(|it| format.name(&program.names, it.name)).collect();
            let end = last_cell().map_or(b"\n".into(), |cell| [separator, &format.cell(&[&cell]), b"\n"].concat());
            for (at, name) in method.named_instructions() {
                let instruction = [&format.name(&program.names, name), separator].concat();
                let cells = Cells { method: id, instruction: &instruction, variables: &variables, end: &end };
                self.instruction(&solution.aliases_after(at), &cells)?;
            }
        }
        if let Some(file) = self.files.file(Emit::PointsTo) {
            let row = |(variable, site)| [name_of(variable), program.names.text(site)].into_iter().chain(last_cell());
            self.part.write(file, &[&format.rows(must_point_to(self.planner, solution).into_iter().map(row))])?;
        }
        let mut count = 0;
        if let Some(file) = self.files.file(Emit::Repeats) {
            let row = |Repeat { at, variable, earlier }| {
                let Instruction { name, line, .. } = method.instructions[at];
                let (name, source) = (name.unwrap_or_default(), program.source_file(id).unwrap_or_default());
                let line = if line == 0 { String::new() } else { line.to_string() };
                count += 1;
                let cells = [program.names.text(name), name_of(variable), name_of(earlier), source.into(), line];
                cells.into_iter().chain(last_cell())
            };
            self.part.write(file, &[&format.rows(repeats(program, solution).into_iter().map(row))])?;
        }
        if let Some(file) = self.files.file(Emit::Redundant) {
            let line = |at: Insn| {
                Some(method.instructions[at].line).filter(|&it| it != 0).map_or(String::new(), |it| it.to_string())
            };
            let row = |Redundant { at, kind, expression, earlier, is_removable }| {
                let (name, source) = (
                    program.names.text(method.instructions[at].name.unwrap_or_default()),
                    program.source_file(id).unwrap_or_default(),
                );
                [
                    name,
                    source.into(),
                    line(at),
                    kind.into(),
                    expression,
                    line(earlier),
                    if is_removable { "yes" } else { "no" }.into(),
                ]
                .into_iter()
                .chain(last_cell())
            };
            self.part.write(file, &[&format.rows(redundant(self.planner, solution).into_iter().map(row))])?;
        }
        for (at, name) in method.named_instructions().filter(|_| self.files.with_contexts) {
            if let Some(mut callee) = solution.callee(at) {
                let call = program.names.text(name);
                self.context(&mut *callee, &if context.is_empty() { call } else { format!("{context} -> {call}") })?;
            }
        }
        Ok(count)
    }

    fn instruction(&mut self, shape: &Shape, cells: &Cells) -> Result<()> {
        let Rows { files, planner, part, fields, .. } = self;
        let (program, format, separator) = (planner.program, files.format, &[files.format.separator()]);
        let &Cells { instruction, variables, end, .. } = cells;
        for &(_, field, _) in &shape.edges {
            fields.entry(field).or_insert_with(|| format.cell(&[&program.field_name(field)]));
        }
        let members = shape.members();
        let cell = |root| match root {
            Root::Variable(variable) => &variables[variable],
            Root::Static(field) => &fields[&field],
        };
        let (mut first, mut second) = (itoa::Buffer::new(), itoa::Buffer::new());
        for (file, emit) in files.emit.iter().enumerate() {
            match emit {
                Emit::Nodes => {
                    for &(node, root) in &members {
                        part.write(file, &[instruction, first.format(node).as_bytes(), separator, cell(root), end])?;
                    }
                }
                Emit::Edges => {
                    for (from, field, to) in shape.field_edges() {
                        let (from, to) = (first.format(*from).as_bytes(), second.format(*to).as_bytes());
                        part.write(file, &[instruction, from, separator, to, separator, &fields[field], end])?;
                    }
                }
                Emit::Pairs => {
                    for node in members.chunk_by(|a, b| a.0 == b.0).filter(|node| node.len() > 1) {
                        let in_program = node.iter().filter(|(_, root)| matches!(root, Root::Variable(_)));
                        let aliases: Vec<_> = in_program.map(|&(_, root)| cell(root)).collect();
                        cells.write_pairs(part, file, separator, &aliases)?;
                    }
                }
                Emit::Paths => {
                    for paths in shape.paths_by_node(self.path_length)?.iter().filter(|paths| paths.len() > 1) {
                        let paths: Vec<Vec<u8>> =
                            paths.iter().map(|path| format.cell(&[&path.name(program, cells.method)])).collect();
                        cells.write_pairs(part, file, separator, &paths)?;
                    }
                }
                Emit::PointsTo | Emit::Repeats | Emit::Redundant | Emit::Ranges | Emit::None => {}
            }
        }
        Ok(())
    }
}

impl Cells<'_> {
    /// A row for each unordered pair of `aliases`.
    fn write_pairs(&self, part: &mut Part, file: usize, separator: &[u8], aliases: &[impl AsRef<[u8]>]) -> Result<()> {
        let mut start = self.instruction.to_vec();
        for (at, first) in aliases.iter().enumerate() {
            start.truncate(self.instruction.len());
            start.extend_from_slice(first.as_ref());
            start.extend_from_slice(separator);
            aliases[at + 1..].iter().try_for_each(|second| part.write(file, &[&start, second.as_ref(), self.end]))?;
        }
        Ok(())
    }
}
