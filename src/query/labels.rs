//! Short names, for people.

use crate::must::{AccessPath, Root};
use crate::program::{FieldId, FieldKind, Layout, MethodId, Program, Var, class_of_literal};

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

    /// `name`, or `Class.name` for a static field, or a constant as Java writes it.
    pub fn field(self, field: FieldId) -> String {
        let program = self.program;
        match (program.fields[field].kind, program.field_signature(field)) {
            (FieldKind::Instance, Some(signature)) => signature.name.to_owned(),
            (FieldKind::Static, Some(signature)) => format!("{}.{}", Labels::class(signature.class), signature.name),
            (FieldKind::Constant, _) if program.layout != Layout::Model => constant(&program.field_name(field)),
            _ => program.field_name(field),
        }
    }

    pub fn root(self, root: Root) -> String {
        match root {
            Root::Variable(variable) => self.variable(variable).to_owned(),
            Root::Static(field) => self.field(field),
        }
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
