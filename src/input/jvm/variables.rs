//! Gives a method's values their variables, with names and types.

use super::bytecode::{self, Action, Pushed};
use super::code::Code;
use super::flow::Flow;
use super::locals::{Locals, Place, Web};
use super::stack::{Stacks, Word};
use super::symbols::{Symbols, Tail};
use super::text;
use crate::program::*;
use crate::support::{Adjacency, work_off};
use foldhash::fast::RandomState;
use foldhash::{HashMap, HashSet};
use index_vec::{IndexVec, index_vec};
use indexmap::IndexMap;
use itertools::Itertools;
use std::borrow::Cow;

struct InSlot {
    variable: Var,
    slot: u16,
    /// Where it first appears.
    offset: u32,
}

pub struct Variables<'a> {
    code: &'a Code<'a>,
    flow: &'a Flow,
    stacks: &'a Stacks,
    locals: Locals,
    pub symbols: &'a mut Symbols,
    list: IndexVec<Var, Variable>,
    /// By instruction.
    pushed: Vec<Option<Var>>,
    on_stack: HashMap<Word, Var>,
    in_slots: IndexMap<Web, InSlot, RandomState>,
    primitive: Option<Var>,
    /// By slot.
    pub indices: HashMap<u16, Var>,
}

impl<'a> Variables<'a> {
    pub fn new(code: &'a Code, flow: &'a Flow, stacks: &'a Stacks, locals: Locals, symbols: &'a mut Symbols) -> Self {
        let (list, on_stack, in_slots, indices) = Default::default();
        let pushed = vec![None; code.instructions.len()];
        Variables { code, flow, stacks, locals, symbols, list, pushed, on_stack, in_slots, indices, primitive: None }
    }

    /// `name` starts with a slash.
    pub fn add(&mut self, name: &str, declared_type: Option<TypeId>) -> Var {
        let name = self.symbols.tail(name);
        self.push(name, declared_type)
    }

    fn push(&mut self, name: Name, declared_type: Option<TypeId>) -> Var {
        self.list.push(Variable { name, is_primitive: false, declared_type })
    }

    /// One variable stands for all other numbers.
    pub fn primitive(&mut self) -> Var {
        let variable = self.primitive.unwrap_or_else(|| self.add_number("/…"));
        *self.primitive.insert(variable)
    }

    fn add_number(&mut self, name: &str) -> Var {
        let (name, declared_type) = (self.symbols.tail(name), Some(self.symbols.type_id("int")));
        self.list.push(Variable { name, is_primitive: true, declared_type })
    }

    /// Only a slot that serves as an index gets a variable for its number.
    pub fn index(&mut self, word: Word) -> Index {
        match word {
            Word::Index(bytecode::Index::Constant(value)) => Index::Constant(value.into()),
            Word::Index(bytecode::Index::Slot(slot)) => {
                let variable =
                    self.indices.get(&slot).copied().unwrap_or_else(|| self.add_number(&format!("/index@{slot}")));
                Index::Variable(*self.indices.entry(slot).or_insert(variable))
            }
            _ => Index::Unknown,
        }
    }

    pub fn local(&mut self, place: Place, slot: u16) -> Var {
        let web = self.locals.web(place);
        if let Some(known) = self.in_slots.get(&web) {
            return known.variable;
        }
        let offset = if let Place::Access(at) = place { self.code.instructions[at].offset } else { 0 };
        let variable = self.push(Name::EMPTY, None);
        self.in_slots.entry(web).or_insert(InSlot { variable, slot, offset }).variable
    }

    /// `None` for a word that is no reference.
    pub fn of(&mut self, word: Word) -> Option<Var> {
        let offset_of = |block: u32| self.code.instructions[self.flow.instructions(block as usize).start].offset;
        let (name, declared_type) = match word {
            Word::Primitive | Word::Index(_) => return None,
            Word::Pushed(at) => return Some(self.pushed_by(at as usize)),
            _ if let Some(&variable) = self.on_stack.get(&word) => return Some(variable),
            Word::Caught(block) => {
                (format!("/caught@{}", offset_of(block)), self.code.caught_classes.get(&offset_of(block)).copied())
            }
            Word::Joined { block, depth } => (format!("/stack{depth}@{}", offset_of(block)), None),
        };
        let variable = self.add(&name, declared_type);
        Some(*self.on_stack.entry(word).or_insert(variable))
    }

    pub fn pushed_by(&mut self, at: usize) -> Var {
        let instruction = &self.code.instructions[at];
        let variable = match (self.pushed[at], &instruction.action, instruction.pushes) {
            (Some(variable), ..) => variable,
            (_, &Action::LoadLocal(slot), _) if !self.stacks.is_marked[at] => self.local(Place::Access(at), slot),
            (.., Pushed::Reference(ty)) => self.push(Tail::Value(instruction.offset).into(), ty),
            _ => self.primitive(),
        };
        *self.pushed[at].insert(variable)
    }

    /// Names the locals, and infers the types that no instruction states.
    pub fn finish(mut self, instructions: &IndexVec<Insn, Instruction>) -> (IndexVec<Var, Variable>, Vec<Scope>) {
        let scopes = self.name_locals();
        self.infer_types(instructions);
        (self.list, scopes)
    }

    fn name_locals(&mut self) -> Vec<Scope> {
        let mut source_names: HashMap<Web, &str> = HashMap::default();
        let mut scopes = Vec::new();
        for (number, row) in self.code.locals.iter().enumerate() {
            let web = self.locals.web(Place::Row(number));
            if let Some(&InSlot { variable, .. }) = self.in_slots.get(&web) {
                source_names.entry(web).or_insert(&row.name);
                let source_type = text::field_type(&row.descriptor).ok().map(|ty| self.symbols.type_id(&ty));
                let name = self.symbols.tail(&row.name);
                scopes.push(Scope { variable, name, covers: row.covers.clone(), source_type });
            }
        }
        let name_of = |(web, InSlot { slot, .. }): (&Web, &InSlot)| {
            source_names.get(web).map_or_else(|| Cow::Owned(format!("l{slot}")), |&name| Cow::Borrowed(name))
        };
        let names: Vec<Cow<str>> = self.in_slots.iter().map(name_of).collect();
        let shared: HashSet<_> = names.iter().duplicates_with_hasher(RandomState::default()).collect();
        for (name, &InSlot { variable, slot, offset }) in names.iter().zip(self.in_slots.values()) {
            let looks_generated =
                name.contains(['@', '#']) || name.strip_prefix('$').is_some_and(|it| it.parse::<u32>().is_ok());
            let name = match (shared.contains(name) || looks_generated, offset) {
                (false, _) => format!("/{name}"),
                (true, 0) => format!("/{name}#_0_{slot}"),
                (true, _) => format!("/{name}#_{offset}"),
            };
            self.list[variable].name = self.symbols.tail(&name);
        }
        scopes
    }

    /// A variable that only ever gets values of one type, or null, has that type.
    fn infer_types(&mut self, instructions: &IndexVec<Insn, Instruction>) {
        // `None` while nothing is known to reach it, and `Some(None)` once it has no one type.
        let mut types: IndexVec<Var, Option<Option<TypeId>>> = index_vec![None; self.list.len()];
        let mut flows = Vec::new();
        for instruction in instructions {
            match instruction.op {
                Op::Move { to, from } => flows.push((from.index(), (to, false))),
                Op::LoadElement { to, array, .. } if !self.list[to].is_primitive => {
                    flows.push((array.index(), (to, true)))
                }
                Op::Catch { to } => types[to] = Some(None),
                _ => {}
            }
        }
        for (variable, declared) in self.list.iter_enumerated().filter(|(_, it)| it.declared_type.is_some()) {
            types[variable] = Some(declared.declared_type);
        }
        let flows = Adjacency::new(types.len(), flows);
        let typed: Vec<Var> = types.indices().filter(|&variable| types[variable].is_some()).collect();
        work_off(typed, |from, pending| {
            for &(to, is_element) in flows.of(from) {
                let arriving =
                    types[from].flatten().and_then(|ty| if is_element { self.symbols.component(ty) } else { Some(ty) });
                let met = Some(arriving.filter(|_| types[to].is_none_or(|known| known == arriving)));
                pending.extend((std::mem::replace(&mut types[to], met) != met).then_some(to));
            }
        });
        self.list.iter_mut().zip(types).for_each(|(variable, ty)| variable.declared_type = ty.flatten());
    }
}
