//! Questions about one instruction, in typed values and without names.

use super::aliases::Answer;
use super::analysis::Analysis;
use super::code::{Field, Instruction, Method, Variable};
use super::error::{Error, ErrorKind};
use crate::analysis::must::{AccessPath, Moment, Root, Shape};
use crate::lowered::{Link, Resolver};
use crate::program::{FieldId, NULL, Op};
use std::sync::Arc;

impl<'p> Analysis<'p> {
    /// The aliases whenever an instruction is about to run. Nothing is known before a phi.
    pub fn before(&self, instruction: Instruction<'p>) -> Result<State<'_>, Error> {
        self.state(instruction, Moment::Before(instruction.at))
    }

    /// The aliases whenever an instruction has completed.
    pub fn after(&self, instruction: Instruction<'p>) -> Result<State<'_>, Error> {
        self.state(instruction, Moment::After(instruction.at))
    }

    fn state(&self, Instruction { method, .. }: Instruction<'p>, moment: Moment) -> Result<State<'_>, Error> {
        let shape = self.solved.shape(&self.engine, self.own(method)?, moment).map_err(|it| ErrorKind::Limit.of(it))?;
        Ok(State { analysis: self, method, moment, shape })
    }

    /// What an instruction may call and write.
    pub fn effects(&self, instruction: Instruction<'p>) -> Result<Effects<'p>, Error> {
        let (program, id, at) = (self.engine.program, self.own(instruction.method)?, instruction.at);
        let calls = &self.engine.planner(id).calls;
        let targets = match instruction.op() {
            Op::Call(call) => match calls.link(id, at, call) {
                Link::Call { target, .. } => calls.resolutions[target]
                    .methods
                    .iter()
                    .copied()
                    .chain(calls.resolutions[target].inherited)
                    .collect(),
                Link::Model { modelled, .. } => Vec::from_iter(modelled.method),
                Link::Lambda => Vec::new(),
            },
            _ => Vec::new(),
        };
        self.writes.prepare(&self.engine);
        let written = self.writes.at(&self.engine, id, at);
        Ok(Effects {
            targets: targets.into_iter().map(|it| Method::new(program, it)).collect(),
            runs_unknown_code: written.is_unknown,
            fields: written.fields.iter().map(|it| Field { program, id: FieldId::from_raw(it) }).collect(),
            writes_elements: written.elements,
            writes_anything: written.anything,
        })
    }
}

/// What an instruction may do, with all that it runs. Objects that it makes itself do not count.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Effects<'p> {
    /// The methods that a call may run: those with code, and the library's that have a model.
    pub targets: Vec<Method<'p>>,
    /// It may also run code that the input does not show, as a target or as a class's initialiser.
    pub runs_unknown_code: bool,
    /// The fields that it may write.
    pub fields: Vec<Field<'p>>,
    /// It may write elements of an array, or the characters of a string builder.
    pub writes_elements: bool,
    /// Any element, and any field that is not final, may change.
    pub writes_anything: bool,
}

/// A variable, a static field or null, followed by fields.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Path<'p> {
    variable: Option<Variable<'p>>,
    fields: Vec<Field<'p>>,
}

impl<'p> Path<'p> {
    /// The path that is always null. A static field of it is that field: `Path::null().dot(field)`.
    pub fn null() -> Self {
        Path { variable: None, fields: Vec::new() }
    }

    /// The path to a field of what this one holds. As in Java, a static field ignores what comes before it.
    pub fn dot(mut self, field: Field<'p>) -> Self {
        if field.is_static() {
            self = Path::null();
        }
        self.fields.push(field);
        self
    }
}

impl<'p> From<Variable<'p>> for Path<'p> {
    fn from(variable: Variable<'p>) -> Self {
        Path { variable: Some(variable), fields: Vec::new() }
    }
}

/// The aliases right before or right after an instruction, for every caller of its method.
pub struct State<'a> {
    analysis: &'a Analysis<'a>,
    method: Method<'a>,
    moment: Moment,
    shape: Arc<Shape>,
}

impl<'a> State<'a> {
    /// Whether two variables or paths of this method are equal, apart, or neither. If
    /// [`Options::may`](crate::Options::may) is `Cha`, only types that exclude each other give `No`.
    pub fn relation(&self, a: impl Into<Path<'a>>, b: impl Into<Path<'a>>) -> Result<Answer, Error> {
        let (paths, id) = ([&self.own(a.into())?, &self.own(b.into())?], self.method.0.method);
        // The flow-sensitive analyses know the state after an instruction, and so that before the one which only it leads to.
        let after = match self.moment {
            Moment::After(at) => Some(at),
            Moment::Before(at) => self.method.code().only_predecessor(at),
        };
        let may_meet =
            || after.zip(self.analysis.flow()).is_none_or(|(at, flow)| flow.may_alias(id, at, &self.shape, paths));
        Ok(match () {
            () if self.shape.must_alias(paths[0], paths[1]) => Answer::Must,
            () if self.analysis.may().may_alias_at(id, after, &self.shape, paths) && may_meet() => Answer::May,
            () => Answer::No,
        })
    }

    /// The variables that are certain to equal a variable or a path, other than itself.
    pub fn equal_variables(&self, path: impl Into<Path<'a>>) -> Result<Vec<Variable<'a>>, Error> {
        let path = self.own(path.into())?;
        let others = self.shape.variables.iter().map(|(slot, _)| slot.variable());
        let is_equal =
            |&id: &_| path != Root::Variable(id).into() && self.shape.must_alias(&path, &Root::Variable(id).into());
        Ok(others.filter(is_equal).map(|id| Variable { method: self.method, id }).collect())
    }

    fn own(&self, Path { variable, fields }: Path<'a>) -> Result<AccessPath, Error> {
        let program = self.method.0.program;
        if variable.is_some_and(|it| it.method != self.method)
            || fields.iter().any(|it| !std::ptr::eq(it.program, program))
        {
            return Err(ErrorKind::Question.of(anyhow::anyhow!("a path is not one of {}", self.method.name())));
        }
        if let Some(number) = fields.iter().find(|it| program.fields[it.id].is_primitive) {
            return Err(ErrorKind::Question.of(anyhow::anyhow!("{} holds no reference", number.name())));
        }
        let (root, rest) = match (variable, &fields[..]) {
            (Some(variable), all) => (Root::Variable(variable.id), all),
            (None, [first, rest @ ..]) if first.is_static() => (Root::Static(first.id), rest),
            // A field of null counts as null.
            (None, _) => (Root::Static(NULL), &[][..]),
        };
        Ok(AccessPath { root, fields: rest.iter().map(|it| it.id).collect() })
    }
}
