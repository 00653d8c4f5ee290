//! Finds the library constructors that keep `this` to themselves, whatever else they do. A subclass's
//! `final` fields are then in no other thread's view before they are written.

use super::analysis::body;
use super::shelf::Shelf;
use super::unlinked::Unlinked;
use crate::input::jvm::Class;
use crate::java::models::Models;
use crate::lowered::{Body, Operation};
use crate::program::*;
use crate::support::reachable;
use noak::AccessFlags;
use std::collections::BTreeSet;

/// How deep the calls on `this` may go.
const MAX_DEPTH: usize = 12;

/// The full names of those that the application's classes call as `super(…)`.
pub fn confining_constructors<'c>(classes: impl Iterator<Item = &'c Class>, shelf: &Shelf) -> Vec<String> {
    let mut called = BTreeSet::new();
    for Class { header, symbols, .. } in classes {
        let named = symbols.methods.iter().map(|it| (&*symbols.types[it.class.index()], &*it.member));
        called.extend(named.filter(|&(class, member)| {
            header.superclass.as_deref() == Some(class) && Signature::is_constructor(member)
        }));
    }
    called.retain(|&(class, member)| {
        Models::built_in().of(class, member).is_none() && confines(shelf, class, member, MAX_DEPTH).is_some()
    });
    called.into_iter().map(|(class, member)| format!("<{class}: {member}>")).collect()
}

/// `None` if the method may store its receiver anywhere, pass it on, or call a method that a subclass can override.
fn confines(shelf: &Shelf, class: &str, member: &str, depth: usize) -> Option<()> {
    let class = shelf.method(class, member)?;
    let (_, method) = body(&class, member)?;
    let code = Unlinked { shelf, class: &class, method, symbols: &class.code()?.symbols };
    let operations = Vec::from_iter(Body { method, linkage: code }.all().map(|(_, operation)| operation));
    let is_copy_of = |operation: &Operation<()>, from: Var| match operation {
        Operation::Merge { operands, .. } => operands.contains(&from),
        _ => operation.sources().contains(&from),
    };
    let holders = reachable(method.this, |from| {
        operations.iter().filter(move |it| is_copy_of(it, from)).filter_map(Operation::defined)
    });
    for operation in &operations {
        match *operation {
            _ if operation.escaping().any(|it| holders.contains(&it)) => return None,
            Operation::Return(Some(returned)) if holders.contains(&returned) => return None,
            Operation::Call { call, .. } if call.receiver.is_some_and(|it| holders.contains(&it)) => {
                let (through, member) = code.named(call.callee.named_methods().next()?);
                let flags = shelf.method(through, member)?.header.methods.find(member)?.flags;
                let is_fixed =
                    Signature::is_constructor(member) || flags.intersects(AccessFlags::PRIVATE | AccessFlags::FINAL);
                if member != jdk::GET_CLASS {
                    confines(shelf, through, member, depth.checked_sub(1).filter(|_| is_fixed)?)?;
                }
            }
            _ => {}
        }
    }
    Some(())
}
