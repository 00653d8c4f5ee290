//! A method's frame by paths: what it may change of the objects that exist when it starts.

use super::nodes::{Kind, Node, STATICS, Table};
use crate::analysis::flow::input::FlowInput;
use crate::analysis::flow::steps::Cell;
use crate::analysis::mod_ref::FieldSet;
use crate::analysis::must::{AccessPath, Root};
use crate::analysis::points_to::Site;
use crate::java::Initializer;
use crate::lowered::{Operation, Resolver};
use crate::program::*;
use index_vec::IndexVec;
use std::collections::BTreeSet;

/// What a run of the solver has met.
#[derive(Default)]
pub struct Touched {
    pub cells: BTreeSet<(Node, Cell)>,
    /// Those that were not followed.
    pub calls: BTreeSet<Site>,
    /// Instructions that may run initialisers.
    pub initializing: BTreeSet<Site>,
}

/// Paths are read as they are when the method starts.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Change {
    /// Whatever unknown code may write.
    Anything,
    /// The last field of the path.
    Path(AccessPath),
    /// The contents of the path's array or string builder.
    Elements(AccessPath),
    /// This field of an object that is known by no path.
    AnyField(FieldId),
    AnyElements,
}

/// `frames` has the fields that each method may write, of any object.
pub struct Changes<'a> {
    pub program: &'a Program,
    pub frames: &'a IndexVec<MethodId, FieldSet>,
    pub found: BTreeSet<Change>,
}

impl Changes<'_> {
    /// For a method that is not looked into.
    pub fn add_frame(&mut self, method: MethodId) {
        let frame = &self.frames[method];
        self.found.extend(frame.all_mutable.then_some(Change::Anything).into_iter().chain([Change::AnyElements]));
        frame.listed.iter().for_each(|field| _ = self.found.insert(self.of_field(FieldId::from_raw(field))));
    }

    fn of_field(&self, field: FieldId) -> Change {
        let is_static = self.program.fields[field].kind == FieldKind::Static;
        if is_static { Change::Path(Root::Static(field).into()) } else { Change::AnyField(field) }
    }

    pub fn add_touched(&mut self, input: FlowInput, table: &Table, touched: &Touched) {
        let begun = input.world.initializers.begun_in(&self.program.methods[table.root]);
        // An initialiser that runs later fills its class's fields, so a path from those names nothing at the entry.
        let is_settled = |path: &AccessPath| {
            let class = if let Root::Static(field) = path.root { input.program.fields[field].class } else { None };
            class.is_none_or(|class| {
                begun.contains(class.raw()) || input.world.initializers.of[class] == Initializer::Nothing
            })
        };
        for &(base, cell) in touched.cells.iter().filter(|&&(base, _)| !table.is_made(base)) {
            self.found.insert(match (table.kind(base), cell) {
                (Kind::AtEntry(path), Cell::Field(field)) if is_settled(path) => Change::Path(path.dot(field)),
                (Kind::AtEntry(path), Cell::Element(_)) if is_settled(path) => Change::Elements(path.clone()),
                (_, Cell::Field(field)) => self.of_field(field),
                (_, Cell::Element(_)) if base == STATICS => continue,
                (_, Cell::Element(_)) => Change::AnyElements,
            });
        }
        touched.calls.iter().for_each(|&site| self.add_call(input, site));
        touched.initializing.iter().for_each(|&site| self.add_initializers(input, site));
    }

    fn add_call(&mut self, FlowInput { planner, .. }: FlowInput, site: Site) {
        let resolution = &planner.calls.resolutions[planner.calls.at(site.method, site.at)];
        self.found.extend(resolution.runs_unknown_code.then_some(Change::Anything));
        resolution.methods.iter().for_each(|&method| self.add_frame(method));
    }

    fn add_initializers(&mut self, FlowInput { world, planner, .. }: FlowInput, site: Site) {
        let body = planner.calls.body(site.method);
        for operation in body.at(site.at) {
            let Operation::Initialize(used) = operation else { continue };
            for (_, initializer) in world.initializers.run_by(&body.linkage.steps(used)) {
                match initializer {
                    Initializer::Nothing => {}
                    Initializer::Method(method) => self.add_frame(method),
                    Initializer::UnknownCode => _ = self.found.insert(Change::Anything),
                }
            }
        }
    }
}
