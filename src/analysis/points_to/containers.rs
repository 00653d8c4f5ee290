//! Applies the rows of `models/` that depend on the receiver's class, which are those of collections.
//!
//! What a collection holds is a cell of it, and a map's keys are another. A method without a row is
//! unknown code, so the collection escapes there with both. A view has cells of its own that get what
//! the collection's do, and it refers to the collection, which therefore escapes whenever the view does.

use super::constraints::*;
use super::copies;
use crate::java::models::{Effect, Model};
use crate::java::{Modelled, World};
use crate::program::{MethodId, Program, TypeId, TypeKind, Var};

/// The row that holds where a call of a library's method arrives at an object of this kind.
/// A user's row is none, since its class may hold more than the rows put there.
pub fn row(world: &World, named: MethodId, kind: Kind) -> Option<&'static Model> {
    let program = world.program;
    let row = match kind {
        Kind::Named(class) => world.library.in_class(named, class),
        // Code and summaries use the real fields, which rows do not fill.
        Kind::Instance(class) if program.summaries.is_empty() => {
            let base = world.superclasses(class).find(|&ty| !program.types[ty].is_application)?;
            let model = world.library.in_class(named, &program.types[base].name)?;
            let is_plain = class == base || !program.types[base].is_object() && overrides_nothing(world, class);
            (is_plain && !program.has_code(base)).then_some(model)
        }
        _ => None,
    };
    row.filter(|it| it.place.is_none())
}

/// A row does not say what its method calls on `this`. Here that can only be the library's own code.
fn overrides_nothing(world: &World, class: TypeId) -> bool {
    let program = world.program;
    let ancestors = || world.ancestors(class).iter().map(|&ty| &program.types[ty]);
    let mut own = ancestors().filter(|ty| ty.is_application).flat_map(|ty| &ty.methods);
    !world.has_undescribed_ancestor(class)
        && !program.hierarchy_has_gaps
        && own.all(|&(selector, id)| {
            let modifiers = program.methods[id].modifiers;
            modifiers.is_static
                || modifiers.is_constructor
                || ancestors().all(|ty| ty.is_application || ty.declared(selector).is_none())
        })
}

/// What a collection may call on a key of this kind.
pub fn key_methods(world: &World, kind: Kind) -> Vec<Procedure> {
    let Program { types, methods, .. } = world.program;
    match kind {
        Kind::Immutable | Kind::ArrayWithin(_) => Vec::new(),
        Kind::Instance(class) if types[class].is_object() || matches!(types[class].kind, TypeKind::Array { .. }) => {
            Vec::new()
        }
        Kind::Instance(class) if let Some(all) = world.key_methods(class) => {
            let is_inherited = |&id: &MethodId| methods[id].class.is_none_or(|home| world.extends(class, home));
            all.into_iter().filter(is_inherited).map(Procedure::Method).collect()
        }
        _ => vec![Procedure::UnknownCode],
    }
}

/// `kind` is that of the receiver, if there is one.
pub fn body(world: &World, site: Site, Modelled { method, model }: Modelled, kind: Option<Kind>) -> Body {
    let signature = method.and_then(|it| world.program.signature(it)).expect("a row is found by its signature");
    let mut body = Body::new(Vec::new());
    let inputs = Vec::from_iter((0..=signature.parameters().count()).map(|_| body.temporary(None)));
    body.this = kind.map(|_| inputs[0]);
    body.parameters = inputs[1..].iter().copied().map(Some).collect();
    let mut row = Row { body, inputs, site, model, kind };
    model.effects.iter().for_each(|&effect| row.effect(effect));
    row.compare_keys();
    row.result(world);
    row.body
}

struct Row {
    body: Body,
    /// The receiver, and then the arguments.
    inputs: Vec<Var>,
    site: Site,
    model: &'static Model,
    kind: Option<Kind>,
}

impl Row {
    fn add(&mut self, constraint: Constraint) {
        self.body.constraints.push(constraint);
    }

    fn escape(&mut self, positions: &[usize]) {
        positions.iter().for_each(|&it| self.add(Constraint::Escape { from: self.inputs[it] }));
    }

    fn load(&mut self, to: Var, cell: Cell) {
        self.add(Constraint::Load { to, base: self.inputs[0], cell });
    }

    fn effect(&mut self, effect: Effect) {
        match effect {
            Effect::Adds(added) if matches!(self.kind, Some(Kind::Instance(_))) => {
                let cell = if self.model.is_keyed && added == 1 { Cell::Keys } else { Cell::Held };
                self.add(Constraint::Store { base: self.inputs[0], cell, from: self.inputs[added] })
            }
            // What a view is given has to get into its collection.
            Effect::Adds(added) => self.escape(&[0, added]),
            Effect::Keeps(kept) if self.model.makes.is_some() => {
                self.add(Constraint::Store { base: self.body.returned, cell: Cell::Held, from: self.inputs[kept] })
            }
            Effect::Keeps(input) | Effect::Spills(input) => self.escape(&[input]),
            Effect::Moves { from: one, to: other } | Effect::Stores { value: one, array: other } => {
                self.escape(&[one, other])
            }
            Effect::Fills(_) | Effect::Links | Effect::Internal | Effect::Changes => {}
        }
    }

    fn compare_keys(&mut self) {
        let Model { hashes, sorts, compares, is_keyed, .. } = self.model;
        if !self.model.calls_keys() {
            return;
        }
        let (called, passed) = (self.body.temporary(None), self.body.temporary(None));
        hashes.iter().for_each(|&it| self.add(Constraint::Copy { to: called, from: self.inputs[it] }));
        let holder = if *sorts || *compares { called } else { passed };
        self.load(holder, Cell::Keys);
        if !is_keyed {
            self.load(holder, Cell::Held);
        }
        self.add(Constraint::Copy { to: passed, from: called });
        let (site, dispatch, arguments) = (self.site, Dispatch::OnKey, vec![Some(passed)]);
        self.body.calls.push(CallSite { site, dispatch, receiver: Some(called), arguments, result: None });
    }

    fn result(&mut self, world: &World) {
        let (to, site, receiver) = (self.body.returned, self.site, self.inputs[0]);
        let refer_to_receiver = Constraint::Store { base: to, cell: Cell::Source, from: receiver };
        match (self.model, self.kind) {
            (&Model { returns: Some(input), .. }, _) => self.add(Constraint::Copy { to, from: self.inputs[input] }),
            (Model { gives: true, .. }, _) => self.load(to, Cell::Held),
            (&Model { makes: Some(class), .. }, _) => self.add(Constraint::New { to, site, kind: Kind::Named(class) }),
            (&Model { views: Some(class), is_keyed, .. }, _) => {
                let shown = self.body.temporary(None);
                self.add(Constraint::New { to, site, kind: Kind::Named(class) });
                self.load(shown, if is_keyed { Cell::Keys } else { Cell::Held });
                self.add(Constraint::Store { base: to, cell: Cell::Held, from: shown });
                self.add(refer_to_receiver);
            }
            (Model { copies: Some(0), .. }, Some(kind @ Kind::Instance(class))) => {
                let cells = copies::fields(world, class).chain([Cell::Held, Cell::Keys]);
                copies::make(&mut self.body, world, site, kind, cells);
                self.add(refer_to_receiver);
            }
            (Model { copies, .. }, _) => {
                self.escape(copies.as_slice());
                self.add(Constraint::Unknown { to })
            }
        }
    }
}
