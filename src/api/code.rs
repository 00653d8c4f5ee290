//! Views of a program's methods, instructions, variables, fields and types.

use crate::analysis::points_to::Site;
use crate::program::{self, Callee, FieldId, FieldKind, Insn, MethodId, NULL, Op, Program, TypeId, Var};
use crate::query::Labels;
use std::collections::BTreeSet;
use std::hash::{Hash, Hasher};
use std::{fmt, ptr};

/// A method. Those that [`Program::methods`](crate::Program::methods) gives have code, but one that is called may not.
#[derive(Clone, Copy)]
pub struct Method<'p>(pub(super) Labels<'p>);

impl<'p> Method<'p> {
    /// As the output files have it: `<demo.Shop: void open(demo.Customer)>`.
    pub fn name(self) -> String {
        self.0.program.method_name(self.0.method)
    }

    /// `Shop.open`
    pub fn short_name(self) -> String {
        self.0.method()
    }

    /// With its package's folders. Facts name no files.
    pub fn source_file(self) -> Option<&'p str> {
        self.0.program.source_file(self.0.method)
    }

    /// In the order of the code.
    pub fn instructions(self) -> impl Iterator<Item = Instruction<'p>> {
        let Labels { program, method } = self.0;
        program.methods[method].named_instructions().map(move |(at, _)| Instruction { method: self, at })
    }

    /// Without its class and its parameters: `open`.
    pub fn simple_name(self) -> &'p str {
        let Labels { program, method } = self.0;
        program.signature(method).map_or_else(|| program.names.local(program.methods[method].name), |it| it.name)
    }

    /// The class that declares it. The model layout has none.
    pub fn class(self) -> Option<Type<'p>> {
        self.code().class.map(|id| Type { program: self.0.program, id })
    }

    /// Whether the input shows its instructions.
    pub fn has_code(self) -> bool {
        self.code().has_body()
    }

    /// The instructions with those that the input only implies: they take the parameters, catch an
    /// exception or carry a value into a join. The method starts at the first.
    pub fn all_instructions(self) -> impl Iterator<Item = Instruction<'p>> {
        self.code().instructions.indices().map(move |at| Instruction { method: self, at })
    }

    /// `this` at position 0, and the parameters from 1. `None` for a number.
    pub fn formal(self, position: usize) -> Option<Variable<'p>> {
        self.variable(self.code().formals().nth(position)?)
    }

    pub(super) fn code(self) -> &'p program::Method {
        &self.0.program.methods[self.0.method]
    }

    pub(super) fn variable(self, id: Option<Var>) -> Option<Variable<'p>> {
        id.filter(|&it| self.code().is_reference(it)).map(|id| Variable { method: self, id })
    }

    pub(super) fn new(program: &'p Program, method: MethodId) -> Self {
        Method(Labels { program, method })
    }
}

/// An instruction of a [`Method`].
#[derive(Clone, Copy)]
pub struct Instruction<'p> {
    pub(super) method: Method<'p>,
    pub(super) at: Insn,
}

impl<'p> Instruction<'p> {
    /// As the output files have it. Questions take it as their place.
    pub fn name(self) -> String {
        let Labels { program, method } = self.method.0;
        let name = program.methods[method].instructions[self.at].name;
        name.map_or_else(|| self.position(), |name| program.names.text(name))
    }

    /// The method that it is in.
    pub fn method(self) -> Method<'p> {
        self.method
    }

    /// The source line, where the input tells.
    pub fn line(self) -> Option<u32> {
        let Labels { program, method } = self.method.0;
        Some(program.methods[method].instructions[self.at].line).filter(|&line| line != 0)
    }

    /// For people: `demo/Shop.java:6`, or without a line `Shop.open:17`.
    pub fn position(self) -> String {
        self.method.0.position(self.at)
    }

    /// What it does.
    pub fn operation(self) -> Operation<'p> {
        let program = self.method.0.program;
        let (field, ty) = (|id| Field { program, id }, |id| Type { program, id });
        match *self.op() {
            Op::Move { .. } => Operation::Move,
            Op::Phi { .. } | Op::Merge { .. } => Operation::Phi,
            Op::Cast { class, .. } => Operation::Cast(ty(class)),
            Op::New { class, .. } => Operation::New(ty(class)),
            Op::Constant { value: NULL, .. } => Operation::Null,
            Op::Constant { value, .. } => Operation::Literal(program.field_name(value)),
            Op::Load { field: id, .. } => Operation::Load(field(id)),
            Op::Store { field: id, .. } => Operation::Store(field(id)),
            Op::LoadElement { .. } => Operation::LoadElement,
            Op::StoreElement { .. } | Op::StoreNumber { .. } => Operation::StoreElement,
            Op::Compare { on_equal, .. } => Operation::Compare(Instruction { at: on_equal, ..self }),
            Op::Call(ref call) => match call.callee {
                Callee::Lambda(ref lambda) => Operation::Lambda(Method::new(program, lambda.implementation)),
                Callee::Dynamic { is_constant: true, .. } => Operation::Other,
                ref callee => Operation::Call(callee.named_methods().next().map(|it| Method::new(program, it))),
            },
            Op::EnterMonitor(_) => Operation::MonitorEnter,
            Op::ExitMonitor(_) => Operation::MonitorExit,
            Op::Return(_) => Operation::Return,
            Op::Throw(_) => Operation::Throw,
            Op::Catch { .. } => Operation::Catch,
            Op::Skip | Op::Check(_) | Op::Compute { .. } => Operation::Other,
        }
    }

    /// The reference that it reads at a position. Position 0 is the object that it acts on: a receiver,
    /// a base, an array, a monitor or an exception. Arguments and other values count from 1.
    pub fn operand(self, position: usize) -> Option<Variable<'p>> {
        self.method.variable(self.op().operand(position))
    }

    /// All of those, with their positions.
    pub fn operands(self) -> impl Iterator<Item = (usize, Variable<'p>)> {
        self.op().operands().filter_map(move |(position, it)| Some((position, self.method.variable(Some(it))?)))
    }

    /// The variable that it assigns a reference to.
    pub fn result(self) -> Option<Variable<'p>> {
        self.method.variable(self.op().defined())
    }

    /// What may be next if it completes.
    pub fn successors(self) -> impl Iterator<Item = Instruction<'p>> {
        self.method.code().successors.of(self.at).iter().map(move |&at| Instruction { at, ..self })
    }

    /// What may be next if it throws.
    pub fn handlers(self) -> impl Iterator<Item = Instruction<'p>> {
        let covering =
            self.method.code().handlers.iter().filter(|it| it.covers.contains(&self.at) && self.op().may_throw());
        BTreeSet::from_iter(covering.map(|it| it.start)).into_iter().map(move |at| Instruction { at, ..self })
    }

    pub(super) fn op(self) -> &'p Op {
        &self.method.code().instructions[self.at].op
    }

    pub(super) fn at_site(program: &'p Program, site: Site) -> Self {
        Instruction { method: Method::new(program, site.method), at: site.at }
    }
}

/// What an [`Instruction`] does. Its operands are numbered as for [`Instruction::operand`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Operation<'p> {
    /// It copies operand 1.
    Move,
    /// It gives one of its operands.
    Phi,
    /// It checks operand 1's type, and copies it.
    Cast(Type<'p>),
    /// It makes an object or an array.
    New(Type<'p>),
    /// It gives null.
    Null,
    /// It gives this string, or the class that is written `<class Name>`.
    Literal(String),
    /// It reads a field of operand 0, or a static one.
    Load(Field<'p>),
    /// It stores operand 1, or a number, in a field of operand 0 or in a static one.
    Store(Field<'p>),
    /// It reads an element of operand 0.
    LoadElement,
    /// It stores operand 1, or a number, in an element of operand 0.
    StoreElement,
    /// It goes to this successor exactly if operand 1 is operand 2 or, without that, is null.
    Compare(Instruction<'p>),
    /// It calls what this declaration resolves to. A virtual call in the model layout has none.
    Call(Option<Method<'p>>),
    /// It makes a lambda with this body, which holds its operands.
    Lambda(Method<'p>),
    /// It locks operand 0.
    MonitorEnter,
    /// It unlocks operand 0.
    MonitorExit,
    /// It returns operand 1, a number or nothing.
    Return,
    /// It throws operand 0.
    Throw,
    /// It starts a handler, and gives the exception.
    Catch,
    /// It jumps, works on numbers, or gives a reference of which nothing is known.
    Other,
}

/// A variable of a [`Method`] that holds references.
#[derive(Clone, Copy)]
pub struct Variable<'p> {
    pub(super) method: Method<'p>,
    pub(super) id: Var,
}

impl Variable<'_> {
    /// As the output files have it.
    pub fn name(self) -> String {
        self.method.0.program.names.text(self.method.code().variables[self.id].name)
    }

    /// For people: its name in the source, or the expression that gives it.
    pub fn expression(self) -> String {
        self.method.0.expression(self.id)
    }
}

/// A field.
#[derive(Clone, Copy)]
pub struct Field<'p> {
    pub(super) program: &'p Program,
    pub(super) id: FieldId,
}

impl<'p> Field<'p> {
    /// As the output files have it: `<demo.Shop: demo.Door door>`.
    pub fn name(self) -> String {
        self.program.field_name(self.id)
    }

    /// `door`
    pub fn simple_name(self) -> &'p str {
        self.program
            .field_signature(self.id)
            .map_or_else(|| self.program.names.local(self.program.fields[self.id].name), |it| it.name)
    }

    /// Whether it belongs to no object.
    pub fn is_static(self) -> bool {
        self.program.fields[self.id].kind != FieldKind::Instance
    }
}

/// A class, an interface or an array type.
#[derive(Clone, Copy)]
pub struct Type<'p> {
    pub(super) program: &'p Program,
    pub(super) id: TypeId,
}

impl<'p> Type<'p> {
    /// `java.util.Map$Entry`, `int[]`
    pub fn name(self) -> &'p str {
        &self.program.types[self.id].name
    }

    /// Its superclass and the interfaces that it names, as far as the input shows them.
    pub fn supertypes(self) -> impl Iterator<Item = Type<'p>> {
        self.program.types[self.id].supertypes().map(move |id| Type { id, ..self })
    }
}

/// Two views are equal if they are of the same part of the same program. Each shows as its name.
macro_rules! identified_by {
    ($($view:ident: $key:expr;)+) => {$(
        impl $view<'_> {
            fn key(self) -> (*const Program, usize, usize) {
                let key: fn($view) -> (*const Program, usize, usize) = $key;
                key(self)
            }
        }

        impl PartialEq for $view<'_> {
            fn eq(&self, other: &Self) -> bool {
                self.key() == other.key()
            }
        }

        impl Eq for $view<'_> {}

        impl Hash for $view<'_> {
            fn hash<H: Hasher>(&self, hasher: &mut H) {
                self.key().hash(hasher);
            }
        }

        impl fmt::Debug for $view<'_> {
            fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
                formatter.write_str(&self.name())
            }
        }
    )+};
}

identified_by! {
    Method: |it| (ptr::from_ref(it.0.program), it.0.method.index(), 0);
    Instruction: |it| (ptr::from_ref(it.method.0.program), it.method.0.method.index(), it.at.index());
    Variable: |it| (ptr::from_ref(it.method.0.program), it.method.0.method.index(), it.id.index());
    Field: |it| (ptr::from_ref(it.program), it.id.index(), 0);
    Type: |it| (ptr::from_ref(it.program), it.id.index(), 0);
}
