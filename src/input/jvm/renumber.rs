//! Replaces the ids and names that a method has within its class by those of the program.

use super::symbols::Tail;
use crate::program::*;
use index_vec::IndexVec;

/// The parts of the names that all classes share, by offset.
pub struct Offsets {
    pub instructions: Vec<u32>,
    pub values: Vec<u32>,
}

/// The program's id for each of one class's.
pub struct Renumbering<'a> {
    pub types: IndexVec<TypeId, TypeId>,
    pub fields: IndexVec<FieldId, FieldId>,
    pub methods: IndexVec<MethodId, MethodId>,
    pub tails: Vec<u32>,
    pub offsets: &'a Offsets,
    pub selectors: &'a IndexVec<MethodId, Selector>,
}

impl Renumbering<'_> {
    /// `method` has its own name already.
    pub fn apply(&self, method: &mut Method) {
        let head = method.name.head();
        for variable in &mut method.variables {
            variable.name = self.name(head, variable.name);
            self.optional_type(&mut variable.declared_type);
        }
        for scope in &mut method.scopes {
            scope.name = self.name(0, scope.name);
            self.optional_type(&mut scope.source_type);
        }
        method.dead_calls.iter_mut().for_each(|(_, named)| *named = self.methods[*named]);
        method.type_tests.iter_mut().for_each(|test| test.class = self.types[test.class]);
        for instruction in &mut method.instructions {
            instruction.name = instruction.name.map(|name| self.name(head, name));
            match &mut instruction.op {
                Op::Cast { class, .. } => *class = self.types[*class],
                Op::New { site, class, .. } => (*site, *class) = (self.name(head, *site), self.types[*class]),
                Op::Constant { value: field, .. } | Op::Load { field, .. } | Op::Store { field, .. } => {
                    *field = self.fields[*field]
                }
                Op::Call(call) => self.callee(&mut call.callee),
                _ => {}
            }
        }
    }

    fn name(&self, head: u32, name: Name) -> Name {
        let tail = match name.into() {
            Tail::Listed(position) => self.tails[position as usize],
            Tail::Instruction(offset) => self.offsets.instructions[offset as usize],
            Tail::Value(offset) => self.offsets.values[offset as usize],
        };
        Name::new(head, tail)
    }

    fn optional_type(&self, ty: &mut Option<TypeId>) {
        *ty = ty.map(|ty| self.types[ty]);
    }

    fn callee(&self, callee: &mut Callee) {
        match callee {
            Callee::Direct(method) => *method = self.methods[*method],
            Callee::Virtual { selector, declared, through } => {
                if let Some(declared) = declared {
                    *declared = self.methods[*declared];
                    *selector = self.selectors[*declared];
                }
                self.optional_type(through);
            }
            Callee::Lambda(lambda) => {
                lambda.interfaces.iter_mut().for_each(|interface| *interface = self.types[*interface]);
                lambda.method_name = self.name(0, lambda.method_name);
                lambda.implementation = self.methods[lambda.implementation];
                lambda.implementation_selector = self.selectors[lambda.implementation];
            }
            Callee::Dynamic { returns, bootstrap, handles, .. } => {
                *returns = self.types[*returns];
                handles.iter_mut().chain([bootstrap]).for_each(|method| *method = self.methods[*method]);
            }
        }
    }
}
