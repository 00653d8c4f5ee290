//! Short names, for people.

use crate::analysis::flow::{Depicted, PictureNode};
use crate::analysis::must::{AccessPath, Root, names_class};
use crate::program::*;

/// The short names of what one method mentions.
#[derive(Clone, Copy)]
pub struct Labels<'p> {
    pub program: &'p Program,
    pub method: MethodId,
}

impl<'p> Labels<'p> {
    /// A class's name without its package.
    pub fn class(name: &str) -> &str {
        name.rsplit('.').next().unwrap_or(name)
    }

    /// What the source calls a variable: Doop adds a line to the name, and SSA a version.
    pub fn source_name(local: &str) -> &str {
        let name = local.split("#_").next().unwrap_or(local);
        name.split("_$$A_").next().unwrap_or(name)
    }

    /// `Class.name`
    pub fn method(self) -> String {
        match self.program.signature(self.method) {
            Some(signature) => format!("{}.{}", Labels::class(signature.class), signature.name),
            None => self.program.method_name(self.method),
        }
    }

    /// `name(Parameters)`
    pub fn member(self) -> String {
        match self.program.signature(self.method) {
            Some(signature) => format!(
                "{}({})",
                signature.name,
                signature.parameters().map(Labels::class).collect::<Vec<_>>().join(", ")
            ),
            None => self.program.method_name(self.method),
        }
    }

    pub fn variable(self, variable: Var) -> &'p str {
        self.program.names.local(self.program.methods[self.method].variables[variable].name)
    }

    /// Whether the compiler or the loader has made a variable up.
    pub fn is_temporary(self, variable: Var) -> bool {
        let name = self.variable(variable);
        name.starts_with('$') || name.contains('@')
    }

    /// What the source calls a variable, unless that would name another too.
    pub fn in_source(self, variable: Var) -> &'p str {
        let name = Labels::source_name(self.variable(variable));
        let mut variables = self.program.methods[self.method].variables.indices();
        let is_shared = variables.any(|other| other != variable && Labels::source_name(self.variable(other)) == name);
        if is_shared { self.variable(variable) } else { name }
    }

    /// A variable's name in the source, or for a temporary the expression that gives its value.
    pub fn expression(self, variable: Var) -> String {
        self.expression_within(variable, 3)
    }

    /// The expression whose value an instruction assigns.
    pub fn computed_at(self, at: Insn) -> String {
        self.computed(&self.program.methods[self.method].instructions[at].op, 3).unwrap_or_else(|| "…".into())
    }

    /// Like `expression`, but a value that the source has no name for shows as `…`, not by its offset.
    pub fn source_expression(self, variable: Var) -> String {
        self.as_in_source(&self.expression(variable))
    }

    pub fn source_expression_at(self, at: Insn) -> String {
        self.as_in_source(&self.computed_at(at))
    }

    /// Only the start of an expression can be a variable. Without debug information, `this` is in slot 0.
    fn as_in_source(self, expression: &str) -> String {
        let (start, rest) = expression.split_at(expression.find(['.', '[', '(']).unwrap_or(expression.len()));
        let is_numbered = start.strip_prefix('$').is_some_and(|it| it.parse::<u32>().is_ok())
            || start.contains('@') && !start.starts_with('"');
        let method = &self.program.methods[self.method];
        match start {
            _ if is_numbered => format!("…{rest}"),
            "l0" if method.this.is_some() && method.scopes.is_empty() => format!("this{rest}"),
            _ => expression.to_owned(),
        }
    }

    fn expression_within(self, variable: Var, depth: usize) -> String {
        let method = &self.program.methods[self.method];
        if !self.is_temporary(variable) {
            return Labels::source_name(self.variable(variable)).to_owned();
        }
        let mut definitions = method.ops().map(|(_, op)| op).filter(|op| op.defined() == Some(variable));
        let holder = || {
            method.ops().find_map(
                |(_, op)| if let Op::Move { to, from } = *op { (from == variable).then_some(to) } else { None },
            )
        };
        match (definitions.next(), definitions.next()) {
            _ if method.this == Some(variable) => "this".into(),
            (None, _) if let Some(parameter) = holder().filter(|_| depth > 0) => {
                self.expression_within(parameter, depth - 1)
            }
            (Some(op), None) if let Some(computed) = self.computed(op, depth) => computed,
            _ => self.variable(variable).to_owned(),
        }
    }

    fn computed(self, op: &Op, depth: usize) -> Option<String> {
        let inner =
            |variable| depth.checked_sub(1).map_or("…".into(), |depth| self.expression_within(variable, depth));
        let member = |base: Option<Var>, name: String| base.map_or(String::new(), |base| inner(base) + ".") + &name;
        Some(match *op {
            Op::Load { base, field, .. } => member(base, self.field(field)),
            Op::Constant { value, .. } => self.field(value),
            Op::New { class, .. } => format!("new {}", Labels::class(&self.program.types[class].name)),
            Op::Cast { from, .. } | Op::Move { from, .. } => inner(from),
            Op::LoadElement { array, .. } => inner(array) + "[…]",
            Op::Call(ref call) => {
                member(call.receiver, self.callee(call)) + if call.arguments.is_empty() { "()" } else { "(…)" }
            }
            _ => return None,
        })
    }

    /// What a call names: `name` after a receiver, and else `Class.name`.
    pub fn callee(self, call: &Call) -> String {
        let program = self.program;
        match call.callee {
            Callee::Direct(method) if call.receiver.is_none() => Labels { program, method }.method(),
            Callee::Direct(method) | Callee::Virtual { declared: Some(method), .. } => program
                .signature(method)
                .map_or_else(|| program.method_name(method), |signature| signature.name.to_owned()),
            Callee::Virtual { selector, declared: None, .. } => program.names.text(program.selector_names[selector]),
            Callee::Lambda(ref lambda) => {
                format!("lambda {}", Labels { program, method: lambda.implementation }.method())
            }
            Callee::Dynamic { joins_strings: true, .. } => "concat".to_owned(),
            Callee::Dynamic { .. } => "invokedynamic".to_owned(),
        }
    }

    /// `demo/Shop.java:6`, or else `Shop.open:17`. Either can be asked at.
    pub fn position(self, at: Insn) -> String {
        let instruction = &self.program.methods[self.method].instructions[at];
        match self.program.likely_source_file(self.method).filter(|_| instruction.line != 0) {
            Some(file) => format!("{file}:{}", instruction.line),
            None if self.has_namesake() => format!("{}:{}", self.program.method_name(self.method), instruction.index),
            None => format!("{}:{}", self.method(), instruction.index),
        }
    }

    /// Whether `Class.name` fits another method with code too.
    fn has_namesake(self) -> bool {
        let program = self.program;
        let Some(own) = program.signature(self.method) else { return false };
        let class = Labels::class(own.class);
        let last = class.rsplit('$').next().unwrap_or(class);
        let classes = program.types.iter().filter(|ty| ty.name.ends_with(last) && names_class(class, &ty.name));
        classes.flat_map(|ty| &ty.methods).any(|&(_, id)| {
            id != self.method
                && program.methods[id].has_body()
                && program.signature(id).is_some_and(|it| it.name == own.name)
        })
    }

    /// `name`, or `Class.name` for a static field, or a constant as Java writes it.
    pub fn field(self, field: FieldId) -> String {
        let program = self.program;
        match (program.fields[field].kind, program.field_signature(field)) {
            (FieldKind::Instance, Some(signature)) => signature.name.to_owned(),
            (FieldKind::Static, Some(signature)) => format!("{}.{}", Labels::class(signature.class), signature.name),
            (FieldKind::Constant, _) if program.known.declarations => constant(&program.field_name(field)),
            _ => program.field_name(field),
        }
    }

    pub fn root(self, root: Root) -> String {
        match root {
            Root::Variable(variable) => self.in_source(variable).to_owned(),
            Root::Static(field) => self.field(field),
        }
    }

    /// What a node of a diagram stands for.
    pub fn caption(self, node: &PictureNode) -> String {
        let values = match &node.depicted {
            Depicted::Null => "null".into(),
            Depicted::Made(class) => format!("new {}", Labels::class(&self.program.types[*class].name)),
            Depicted::Literal(value) => self.field(*value),
            Depicted::AtEntry(path) => format!("given {}", self.formal_path(path)),
            Depicted::Foreign => "unknown".into(),
        };
        format!("‹{values}{}›", if node.is_many { ", many" } else { "" })
    }

    /// A path from a formal, which has the name of the source's variable that takes it.
    pub fn formal_path(self, path: &AccessPath) -> String {
        let root = if let Root::Variable(formal) = path.root { self.expression(formal) } else { self.root(path.root) };
        path.fields.iter().fold(root, |name, &field| name + "." + &self.field(field))
    }

    pub fn path(self, path: &AccessPath) -> String {
        path.fields.iter().fold(self.root(path.root), |name, &field| name + "." + &self.field(field))
    }
}

fn constant(text: &str) -> String {
    if let Some(class) = class_of_literal(text) {
        return format!("{}.class", Labels::class(class));
    }
    // Doop wraps a string that is empty or has spaces at an end, and escapes each quote once more.
    let text = text.replace("\\\\\"", "\"");
    format!("\"{}\"", text.strip_prefix("<<\"").and_then(|rest| rest.strip_suffix("\">>")).unwrap_or(&text))
}
