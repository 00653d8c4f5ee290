//! The files of `may`.

use super::destination::{Destination, Table};
use super::format::Format;
use super::ordered::{Part, write_in_order};
use crate::effects::FieldSet;
use crate::java::Hierarchy;
use crate::points_to::{Object, PointsTo};
use crate::program::{FieldId, MethodId, Program};
use anyhow::Result;
use clap::ValueEnum;
use index_vec::IndexVec;

/// Stands for the unknown object, for code that the facts do not name, and for what that may write.
const UNKNOWN_NAME: &str = "<unknown>";

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, ValueEnum)]
pub enum MayEmit {
    /// VarPointsTo.csv: the objects that each variable may hold.
    PointsTo,
    /// CallGraphEdge.csv: the methods that each call may run.
    Calls,
    /// Reachable.csv: the methods that may run.
    Reachable,
    /// MayWrite.csv: the fields that each method may write.
    Writes,
}

impl MayEmit {
    fn tables(self) -> &'static [Table] {
        match self {
            MayEmit::PointsTo => &[VAR_POINTS_TO],
            MayEmit::Calls => &[CALL_GRAPH_EDGE],
            MayEmit::Reachable => &[REACHABLE],
            MayEmit::Writes => &[MAY_WRITE],
        }
    }

    pub fn tables_of(emit: &[MayEmit]) -> Vec<Table> {
        emit.iter().flat_map(|emit| emit.tables()).copied().collect()
    }
}

const VAR_POINTS_TO: Table = Table { name: "VarPointsTo.csv", columns: &["variable", "allocation"] };
const CALL_GRAPH_EDGE: Table = Table { name: "CallGraphEdge.csv", columns: &["instruction", "method"] };
const REACHABLE: Table = Table { name: "Reachable.csv", columns: &["method"] };
const MAY_WRITE: Table = Table { name: "MayWrite.csv", columns: &["method", "field"] };

pub struct MayFiles<'a> {
    pub hierarchy: &'a Hierarchy<'a>,
    pub points_to: &'a PointsTo,
    pub frames: &'a IndexVec<MethodId, FieldSet>,
    /// The methods whose variables and frames are written, sorted.
    pub roots: &'a [MethodId],
    pub tables: &'a [Table],
    pub format: Format,
    /// Whether objects have contexts, which then get a column.
    pub with_contexts: bool,
}

impl MayFiles<'_> {
    /// Returns the number of points-to rows.
    pub fn write(&self, destination: &Destination) -> Result<u64> {
        let (program, points_to) = (self.hierarchy.program, self.points_to);
        let stage = |&table| destination.table(table, self.format, self.with_contexts && table == VAR_POINTS_TO);
        let files = self.tables.iter().map(stage).collect::<Result<_>>()?;

        // Solvers number objects as they meet them, so rows go by the objects' own order.
        let mut order: Vec<usize> = (0..points_to.objects.len()).collect();
        order.sort_by_key(|&id| &points_to.objects[id]);
        let mut ranks = vec![0; order.len()];
        (0..).zip(&order).for_each(|(rank, &id)| ranks[id] = rank);
        let mut cells: Vec<Vec<u8>> =
            order.iter().map(|&id| self.object_cells(program, &points_to.objects[id])).collect();
        cells.iter_mut().for_each(|cells| cells.push(b'\n'));
        let rows = Rows { files: self, ranks, cells };

        let reached: Vec<MethodId> = program.methods.indices().filter(|&id| points_to.is_reached(id)).collect();
        let (files, counts) = write_in_order(files, reached.len(), |at, part| rows.method(reached[at], part))?;
        destination.commit(files, self.tables, MayEmit::tables_of(MayEmit::value_variants()).into_iter())?;
        Ok(counts.into_iter().sum())
    }

    fn file(&self, table: Table) -> Option<usize> {
        self.tables.iter().position(|&it| it == table)
    }

    fn object_cells(&self, program: &Program, object: &Object) -> Vec<u8> {
        let site = object.site.map_or(UNKNOWN_NAME.to_owned(), |site| program.names.text(site.name(program)));
        let mut cells = self.format.cell(&[&site]);
        if self.with_contexts {
            let context: Vec<String> =
                object.context.iter().rev().map(|site| program.names.text(site.name(program))).collect();
            cells.push(self.format.separator());
            cells.extend(self.format.cell(&[&context.join(" -> ")]));
        }
        cells
    }
}

struct Rows<'a> {
    files: &'a MayFiles<'a>,
    /// Each object's position in `cells`.
    ranks: Vec<u32>,
    cells: Vec<Vec<u8>>,
}

impl Rows<'_> {
    fn method(&self, id: MethodId, part: &mut Part) -> Result<u64> {
        let files = self.files;
        let program = files.hierarchy.program;
        let name = files.format.name(&program.names, program.methods[id].name);
        files.file(REACHABLE).into_iter().try_for_each(|file| part.write(file, &[&name, b"\n"]))?;
        files.file(CALL_GRAPH_EDGE).into_iter().try_for_each(|file| self.calls(id, file, part))?;
        if files.roots.binary_search(&id).is_err() {
            return Ok(0);
        }
        files.file(MAY_WRITE).into_iter().try_for_each(|file| self.writes(id, &name, file, part))?;
        files.file(VAR_POINTS_TO).map_or(Ok(0), |file| self.variables(id, file, part))
    }

    fn calls(&self, id: MethodId, file: usize, part: &mut Part) -> Result<()> {
        let &MayFiles { hierarchy: &Hierarchy { program, .. }, points_to, format, .. } = self.files;
        let edges = &points_to.call_edges[points_to.call_edges.partition_point(|(call, _)| call.method < id)..];
        for edges in edges.chunk_by(|a, b| a.0 == b.0).take_while(|edges| edges[0].0.method == id) {
            let call = format.name(&program.names, edges[0].0.name(program));
            for (_, callee) in edges {
                let callee = callee
                    .map_or(UNKNOWN_NAME.into(), |callee| format.name(&program.names, program.methods[callee].name));
                part.write(file, &[&call, &[format.separator()], &callee, b"\n"])?;
            }
        }
        Ok(())
    }

    fn writes(&self, id: MethodId, name: &[u8], file: usize, part: &mut Part) -> Result<()> {
        let &MayFiles { hierarchy: &Hierarchy { program, .. }, frames, format, .. } = self.files;
        // Beside the row for unknown code, thousands of the library's own fields would say nothing.
        let is_worth_a_row = |&field: &FieldId| {
            !frames[id].all_mutable
                || program.fields[field].class.is_none_or(|class| program.types[class].is_application)
        };
        let written = frames[id].listed.iter().map(FieldId::from_raw).filter(is_worth_a_row);
        let names = written.map(|field| program.field_name(field));
        for field in frames[id].all_mutable.then(|| UNKNOWN_NAME.to_owned()).into_iter().chain(names) {
            part.write(file, &[name, &[format.separator()], &format.cell(&[&field]), b"\n"])?;
        }
        Ok(())
    }

    fn variables(&self, id: MethodId, file: usize, part: &mut Part) -> Result<u64> {
        let &MayFiles { hierarchy, points_to, format, .. } = self.files;
        let mut count = 0;
        for (variable, declaration) in hierarchy.program.methods[id].variables.iter_enumerated() {
            let Some(held) = points_to.of_variable(id, variable).filter(|_| !declaration.is_primitive) else {
                continue;
            };
            let held = points_to.spelled_out(hierarchy, held, declaration.declared_type);
            let mut cells: Vec<u32> = held.iter().map(|object| self.ranks[object as usize]).collect();
            cells.sort_unstable();
            // A constructor reference makes its objects at the site of the lambda itself.
            cells.dedup_by_key(|rank| &self.cells[*rank as usize]);
            let start = [&format.name(&hierarchy.program.names, declaration.name), &[format.separator()][..]].concat();
            cells.iter().try_for_each(|&rank| part.write(file, &[&start, &self.cells[rank as usize]]))?;
            count += cells.len() as u64;
        }
        Ok(count)
    }
}
