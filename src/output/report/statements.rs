//! Instructions as readable statements.

use crate::program::{Callee, Insn, Op, Var};
use crate::query::Labels;
use serde_json::Value;

/// Pieces of text, with a number where a variable stands.
#[derive(Default)]
struct Tokens(Vec<Value>);

impl Tokens {
    fn text(&mut self, text: &str) -> &mut Self {
        match self.0.last_mut() {
            Some(Value::String(last)) => last.push_str(text),
            _ => self.0.push(text.into()),
        }
        self
    }

    fn variable(&mut self, variable: Var) -> &mut Self {
        self.0.push(variable.raw().into());
        self
    }

    fn list(&mut self, variables: impl Iterator<Item = Option<Var>>) -> &mut Self {
        self.text("(");
        for (at, variable) in variables.enumerate() {
            self.text(if at == 0 { "" } else { ", " });
            match variable {
                Some(variable) => self.variable(variable),
                None => self.text("_"),
            };
        }
        self.text(")")
    }

    fn place(&mut self, base: Option<Var>, field: &str) -> &mut Self {
        match base {
            Some(base) => self.variable(base).text(".").text(field),
            None => self.text(field),
        }
    }
}

pub fn tokens(labels: Labels, at: Insn) -> Value {
    let (program, method) = (labels.program, &labels.program.methods[labels.method]);
    let op = &method.instructions[at].op;
    let class = |class: crate::program::TypeId| Labels::class(&program.types[class].name);
    let mut tokens = Tokens::default();
    if let Some(to) = op.defined() {
        tokens.variable(to).text(" = ");
    }
    match *op {
        Op::Skip | Op::Compare { .. } => &mut tokens,
        Op::Check(_) => tokens.text("…"),
        Op::Compute { .. } => tokens.text("…"),
        Op::Move { from, .. } => tokens.variable(from),
        Op::Cast { from, class: to, .. } => tokens.text(&format!("({}) ", class(to))).variable(from),
        Op::Phi { ref operands, .. } | Op::Merge { ref operands, .. } => {
            tokens.text("φ").list(operands.iter().copied().map(Some))
        }
        Op::Constant { value, .. } => tokens.text(&labels.field(value)),
        Op::New { class: made, .. } => tokens.text("new ").text(class(made)),
        Op::Load { base, field, .. } => tokens.place(base, &labels.field(field)),
        Op::Store { base, field, from } => tokens.place(base, &labels.field(field)).text(" = ").variable(from),
        Op::LoadElement { array, .. } => tokens.variable(array).text("[…]"),
        Op::StoreNumber { array } => tokens.variable(array).text("[…] = …"),
        Op::StoreElement { array, from, .. } => tokens.variable(array).text("[…] = ").variable(from),
        Op::Call(ref call) => tokens.place(call.receiver, &labels.callee(call)).list(call.arguments.iter().copied()),
        Op::Catch { .. } => tokens.text("caught exception"),
        Op::EnterMonitor(_) => tokens.text("enter monitor"),
        Op::ExitMonitor(_) => tokens.text("exit monitor"),
        Op::Return(None) => tokens.text("return"),
        Op::Return(Some(returned)) => tokens.text("return ").variable(returned),
        Op::Throw(None) => tokens.text("throw null"),
        Op::Throw(Some(thrown)) => tokens.text("throw ").variable(thrown),
    };

    // In the model layout, any instruction may also jump or return.
    let joiner = if matches!(op, Op::Skip | Op::Compare { .. }) { "" } else { "; " };
    let successors = method.successors.of(at);
    let jumps: Vec<String> = successors
        .iter()
        .filter(|&&next| next != at + 1)
        .map(|&next| method.instructions[next].index.to_string())
        .collect();
    let returned = method.returns.binary_search_by_key(&at, |&(at, _)| at).ok().filter(|_| !program.known.exceptions);
    if !jumps.is_empty() {
        match (op, jumps.len(), successors.len()) {
            (_, 1, 1) => tokens.text(joiner),
            (&Op::Compare { left, right, on_equal }, 1, _) => {
                tokens.text("if ").variable(left).text(if on_equal == at + 1 { " != " } else { " == " });
                match right {
                    Some(right) => tokens.variable(right).text(" "),
                    None => tokens.text("null "),
                }
            }
            (_, 1, _) => tokens.text(joiner).text("if … "),
            _ => tokens.text(joiner).text("switch … "),
        };
        tokens.text("goto ").text(&jumps.join(", "));
    } else if let Some(returned) = returned {
        tokens.text(joiner).text("return");
        method.returns[returned].1.into_iter().for_each(|variable| _ = tokens.text(" ").variable(variable));
    } else if *op == Op::Skip {
        tokens.text("skip");
    }
    tokens.0.into()
}

/// The word by which the source names what an instruction reads or writes, and the variable with
/// that value. A call's ends in `(`, and a store's in `=`.
pub fn source_word(labels: Labels, at: Insn) -> Option<(String, Option<u32>)> {
    let (program, method) = (labels.program, &labels.program.methods[labels.method]);
    let field = |field| program.field_signature(field).map(|it| it.name);
    let (word, value) = match method.instructions[at].op {
        Op::Load { to, field: read, .. } => (field(read)?.to_owned(), Some(to)),
        Op::Store { from, field: written, .. } => (format!("{}=", field(written)?), Some(from)),
        Op::Call(ref call) if matches!(call.callee, Callee::Direct(_) | Callee::Virtual { .. }) => {
            (format!("{}(", program.signature(call.callee.named_methods().next()?)?.name), call.result)
        }
        _ => return None,
    };
    Some((word, value.filter(|&it| method.is_reference(it)).map(Var::raw)))
}
