//! Instructions as readable statements.

use crate::program::{Insn, Layout, Op, Var};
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
        Op::Check => tokens.text("…"),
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
        Op::StoreElement { array, from, .. } => tokens.variable(array).text("[…] = ").variable(from),
        Op::Call(ref call) => tokens.place(call.receiver, &labels.callee(call)).list(call.arguments.iter().copied()),
        Op::Catch { .. } => tokens.text("caught exception"),
        Op::EnterMonitor => tokens.text("enter monitor"),
        Op::ExitMonitor => tokens.text("exit monitor"),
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
    let returned =
        method.returns.binary_search_by_key(&at, |&(at, _)| at).ok().filter(|_| program.layout == Layout::Model);
    if !jumps.is_empty() {
        let kind = match (jumps.len(), successors.len()) {
            (1, 1) => "goto",
            (1, _) => "if … goto",
            _ => "switch … goto",
        };
        tokens.text(&format!("{joiner}{kind} {}", jumps.join(", ")));
    } else if let Some(returned) = returned {
        tokens.text(joiner).text("return");
        method.returns[returned].1.into_iter().for_each(|variable| _ = tokens.text(" ").variable(variable));
    } else if *op == Op::Skip {
        tokens.text("skip");
    }
    tokens.0.into()
}
