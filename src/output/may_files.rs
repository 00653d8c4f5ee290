//! The files of `may`.

use super::destination::{Destination, Table};
use super::format::Format;
use super::ordered::{Listener, Part, write_in_order};
use super::staging::Staged;
use crate::analysis::flow::{Change, FlowView};
use crate::analysis::mod_ref::FieldSet;
use crate::analysis::points_to::{Object, PointsTo};
use crate::java::Hierarchy;
use crate::program::{FieldId, MethodId, Name, Program, TypeId};
use crate::support::Bits;
use anyhow::Result;
use clap::ValueEnum;
use foldhash::HashMap;
use index_vec::IndexVec;
use itertools::Itertools;
use std::collections::hash_map::Entry;

/// Stands for the unknown object, for code that the facts do not name, and for what that may write.
const UNKNOWN_NAME: &str = "<unknown>";

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, ValueEnum)]
pub enum MayEmit {
    /// VarPointsTo.csv: the objects that each variable may hold.
    PointsTo,
    /// VarSets.csv, Sets.csv and Objects.csv: the same, with each distinct set once.
    Sets,
    /// CallGraphEdge.csv: the methods that each call may run.
    Calls,
    /// Reachable.csv: the methods that may run.
    Reachable,
    /// MayWrite.csv: the fields that each method may write.
    Writes,
    /// MayChange.csv: the paths that each method may change, under --may diagrams.
    Changes,
}

impl MayEmit {
    fn tables(self) -> &'static [Table] {
        match self {
            MayEmit::PointsTo => &[VAR_POINTS_TO],
            MayEmit::Sets => &[VAR_SETS, SETS, OBJECTS],
            MayEmit::Calls => &[CALL_GRAPH_EDGE],
            MayEmit::Reachable => &[REACHABLE],
            MayEmit::Writes => &[MAY_WRITE],
            MayEmit::Changes => &[MAY_CHANGE],
        }
    }

    pub fn tables_of(emit: &[MayEmit]) -> Vec<Table> {
        emit.iter().flat_map(|emit| emit.tables()).copied().collect()
    }
}

const VAR_POINTS_TO: Table = Table { name: "VarPointsTo.csv", columns: &["variable", "allocation"] };
const VAR_SETS: Table = Table { name: "VarSets.csv", columns: &["variable", "set"] };
const SETS: Table = Table { name: "Sets.csv", columns: &["set", "object"] };
const OBJECTS: Table = Table { name: "Objects.csv", columns: &["object", "allocation"] };
const CALL_GRAPH_EDGE: Table = Table { name: "CallGraphEdge.csv", columns: &["instruction", "method"] };
const REACHABLE: Table = Table { name: "Reachable.csv", columns: &["method"] };
const MAY_WRITE: Table = Table { name: "MayWrite.csv", columns: &["method", "field"] };
const MAY_CHANGE: Table = Table { name: "MayChange.csv", columns: &["method", "path"] };

pub struct MayFiles<'a> {
    pub hierarchy: &'a Hierarchy<'a>,
    pub points_to: &'a PointsTo,
    pub frames: &'a IndexVec<MethodId, FieldSet>,
    /// Needed for `MayEmit::Changes`.
    pub flow: Option<FlowView<'a>>,
    /// The methods whose variables and frames are written, sorted.
    pub roots: &'a [MethodId],
    pub tables: &'a [Table],
    pub format: Format,
    /// Whether objects have contexts, which then get a column.
    pub with_contexts: bool,
}

impl MayFiles<'_> {
    /// Returns the number of points-to rows, and the files' size.
    pub fn write(&self, destination: &Destination, listener: &Listener) -> Result<(u64, u64)> {
        let (program, points_to) = (self.hierarchy.program, self.points_to);
        let has_context = |table| self.with_contexts && [VAR_POINTS_TO, OBJECTS].contains(&table);
        let stage = |&table| destination.table(table, self.format, has_context(table));
        let mut files: Vec<Staged> = self.tables.iter().map(stage).collect::<Result<_>>()?;
        let rows = Rows::new(self);
        let in_sets = self.file(VAR_SETS).map_or(Ok(0), |file| rows.sets(&mut files[file..]))?;

        let reached: Vec<MethodId> = program.methods.indices().filter(|&id| points_to.is_reached(id)).collect();
        let (files, counts) =
            write_in_order(files, reached.len(), listener, |at, part| rows.method(reached[at], part))?;
        let size = destination.commit(files, self.tables, MayEmit::tables_of(MayEmit::value_variants()).into_iter())?;
        Ok((in_sets.max(counts.into_iter().sum()), size))
    }

    /// The bytes of the files that can grow with the square of the program.
    pub fn forecast(&self) -> Vec<(&'static str, u64)> {
        let rows = Rows::new(self);
        let reached = || self.roots.iter().copied().filter(|&it| self.points_to.is_reached(it));
        let size = |table| match table {
            VAR_POINTS_TO => Some(rows.bytes_of_variables(reached())),
            MAY_WRITE => Some(rows.bytes_of_writes(reached())),
            _ => None,
        };
        self.tables.iter().filter_map(|&table| Some((table.name, size(table)?))).collect()
    }

    fn file(&self, table: Table) -> Option<usize> {
        self.tables.iter().position(|&it| it == table)
    }

    fn object_cells(&self, program: &Program, object: &Object) -> Vec<u8> {
        let site = object.site.map_or(UNKNOWN_NAME.to_owned(), |site| program.names.text(site.name(program)));
        let mut cells = self.format.cell(&[&site]);
        if self.with_contexts {
            let context = object.context.iter().rev().map(|site| program.names.text(site.name(program))).join(" -> ");
            cells.push(self.format.separator());
            cells.extend(self.format.cell(&[&context]));
        }
        cells
    }
}

/// A set with the type that it is held as, which tells what its unknown object stands for.
type Held<'a> = (&'a Bits, Option<TypeId>);

struct Rows<'a> {
    files: &'a MayFiles<'a>,
    /// Each object's position in `cells`.
    ranks: Vec<u32>,
    /// Of each object that can be told from the others, to the end of the row.
    cells: Vec<Vec<u8>>,
}

impl<'a> Rows<'a> {
    fn new(files: &'a MayFiles<'a>) -> Self {
        let objects = &files.points_to.objects;
        // Solvers number objects as they meet them, so rows go by the objects' own order.
        let mut rows = Rows { files, ranks: vec![0; objects.len()], cells: Vec::new() };
        for id in (0..objects.len()).sorted_by_key(|&id| &objects[id]) {
            let cells = [files.object_cells(files.hierarchy.program, &objects[id]), b"\n".into()].concat();
            // A constructor reference makes its objects at the site of the lambda itself.
            if rows.cells.last() != Some(&cells) {
                rows.cells.push(cells);
            }
            rows.ranks[id] = rows.cells.len() as u32 - 1;
        }
        rows
    }

    /// The name of each variable of a reached method that holds anything, with that.
    fn held(&self, id: MethodId) -> impl Iterator<Item = (Name, Held<'a>)> {
        let &MayFiles { hierarchy, points_to, .. } = self.files;
        hierarchy.program.methods[id].variables.iter_enumerated().filter_map(move |(variable, declaration)| {
            let held = points_to.of_variable(id, variable).filter(|it| !declaration.is_primitive && !it.is_empty())?;
            Some((declaration.name, (held, declaration.declared_type)))
        })
    }

    fn ranks(&self, (held, declared): Held) -> Vec<u32> {
        let all = self.files.points_to.spelled_out(self.files.hierarchy, held, declared);
        all.iter().map(|object| self.ranks[object as usize]).sorted_unstable().dedup().collect()
    }

    fn bytes_of_variables(&self, methods: impl Iterator<Item = MethodId>) -> u64 {
        let (names, mut known) = (&self.files.hierarchy.program.names, HashMap::default());
        let of_variable = |(name, held)| {
            let &mut (rows, of_objects) = known.entry(held).or_insert_with(|| {
                let ranks = self.ranks(held);
                (ranks.len(), ranks.iter().map(|&rank| self.cells[rank as usize].len()).sum::<usize>())
            });
            (rows * (names.length(name) + 1) + of_objects) as u64
        };
        methods.flat_map(|id| self.held(id)).map(of_variable).sum()
    }

    fn bytes_of_writes(&self, methods: impl Iterator<Item = MethodId>) -> u64 {
        let (program, mut known) = (self.files.hierarchy.program, HashMap::default());
        let of_method = |id: MethodId| {
            let frame = &self.files.frames[id];
            let &mut (rows, of_fields) = known.entry((frame.all_mutable, &frame.listed)).or_insert_with(|| {
                let lengths = self.written(id).map(|field| program.names.length(program.fields[field].name));
                lengths.fold((0, 0), |(rows, bytes), length| (rows + 1, bytes + length))
            });
            (rows * (program.names.length(program.methods[id].name) + 2) + of_fields) as u64
        };
        methods.map(of_method).sum()
    }

    /// Beside the row for unknown code, thousands of the library's own fields would say nothing.
    fn written(&self, id: MethodId) -> impl Iterator<Item = FieldId> {
        let (program, frame) = (self.files.hierarchy.program, &self.files.frames[id]);
        let is_worth_a_row = |&field: &FieldId| {
            !frame.all_mutable || program.fields[field].class.is_none_or(|class| program.types[class].is_application)
        };
        frame.listed.iter().map(FieldId::from_raw).filter(is_worth_a_row)
    }

    /// Writes the three files from the first of `files` on. Returns how many rows they stand for.
    fn sets(&self, files: &mut [Staged]) -> Result<u64> {
        let [of_variables, sets, objects, ..] = files else { unreachable!("the tables come together") };
        let (format, names) = (self.files.format, &self.files.hierarchy.program.names);
        let (mut numbers, mut known, mut count) = (HashMap::<Vec<u32>, usize>::default(), HashMap::default(), 0);
        for &root in self.files.roots {
            let mut rows = Vec::new();
            for (variable, held) in self.held(root) {
                if let Entry::Vacant(unknown) = known.entry(held) {
                    let (ranks, unused) = (self.ranks(held), numbers.len());
                    if !numbers.contains_key(&ranks) {
                        sets.write(&format.rows(ranks.iter().map(|rank| [unused.to_string(), rank.to_string()])))?;
                    }
                    unknown.insert((ranks.len() as u64, *numbers.entry(ranks).or_insert(unused)));
                }
                let (size, number) = known[&held];
                count += size;
                rows.push([names.text(variable), number.to_string()]);
            }
            of_variables.write(&format.rows(rows))?;
        }
        let row = |(rank, cells): (usize, &Vec<u8>)| [rank.to_string().as_bytes(), cells].join(&format.separator());
        objects.write(&self.cells.iter().enumerate().flat_map(row).collect::<Vec<_>>())?;
        Ok(count)
    }

    fn method(&self, id: MethodId, part: &mut Part) -> Result<u64> {
        let files = self.files;
        let program = files.hierarchy.program;
        let name = program.method_name(id);
        files.file(REACHABLE).into_iter().try_for_each(|file| part.write(file, &[&files.format.rows([[&name]])]))?;
        files.file(CALL_GRAPH_EDGE).into_iter().try_for_each(|file| self.calls(id, file, part))?;
        if files.roots.binary_search(&id).is_err() {
            return Ok(0);
        }
        files.file(MAY_WRITE).into_iter().try_for_each(|file| self.writes(id, &name, file, part))?;
        files.file(MAY_CHANGE).into_iter().try_for_each(|file| self.changes(id, &name, file, part))?;
        files.file(VAR_POINTS_TO).map_or(Ok(0), |file| self.variables(id, file, part))
    }

    fn calls(&self, id: MethodId, file: usize, part: &mut Part) -> Result<()> {
        let &MayFiles { hierarchy: &Hierarchy { program, .. }, points_to, format, .. } = self.files;
        let edges = &points_to.call_edges[points_to.call_edges.partition_point(|(call, _)| call.method < id)..];
        let rows = edges.iter().take_while(|(call, _)| call.method == id).map(|(call, callee)| {
            [program.names.text(call.name(program)), callee.map_or(UNKNOWN_NAME.into(), |it| program.method_name(it))]
        });
        part.write(file, &[&format.rows(rows)])
    }

    fn writes(&self, id: MethodId, name: &str, file: usize, part: &mut Part) -> Result<()> {
        let &MayFiles { hierarchy: &Hierarchy { program, .. }, frames, format, .. } = self.files;
        let (name, names) = (format.cell(&[name]), self.written(id).map(|field| program.field_name(field)));
        for field in frames[id].all_mutable.then(|| UNKNOWN_NAME.to_owned()).into_iter().chain(names) {
            part.write(file, &[&name, &[format.separator()], &format.cell(&[&field]), b"\n"])?;
        }
        Ok(())
    }

    fn changes(&self, id: MethodId, name: &str, file: usize, part: &mut Part) -> Result<()> {
        let &MayFiles { hierarchy: &Hierarchy { program, .. }, frames, flow, format, .. } = self.files;
        let paths = flow.iter().flat_map(|flow| flow.changes(id, frames)).map(|change| match change {
            Change::Anything => UNKNOWN_NAME.to_owned(),
            Change::Path(path) => path.name(program, id),
            Change::Elements(path) => path.name(program, id) + "[]",
            Change::AnyField(field) => format!("*.{}", program.field_name(field)),
            Change::AnyElements => "*[]".to_owned(),
        });
        part.write(file, &[&format.rows(paths.map(|path| [name.to_owned(), path]))])
    }

    fn variables(&self, id: MethodId, file: usize, part: &mut Part) -> Result<u64> {
        let (format, mut count) = (self.files.format, 0);
        for (variable, ranks) in self.held(id).map(|(variable, held)| (variable, self.ranks(held))) {
            let start = [format.name(&self.files.hierarchy.program.names, variable), vec![format.separator()]].concat();
            ranks.iter().try_for_each(|&rank| part.write(file, &[&start, &self.cells[rank as usize]]))?;
            count += ranks.len() as u64;
        }
        Ok(count)
    }
}
