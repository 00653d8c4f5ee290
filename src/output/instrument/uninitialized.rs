//! Follows each new object, and a constructor's `this`, up to the call that initialises it. Until then
//! the verifier lets no shadow take it.

use crate::program::*;
use crate::support::work_off;
use foldhash::{HashMap, HashSet};
use std::collections::BTreeSet;

#[derive(Default)]
pub struct Uninitialized {
    /// Right before the instruction, the variable holds such an object.
    held: HashSet<(Insn, Var)>,
    /// For each variable, the calls that initialise what it holds.
    initializers: HashMap<Var, BTreeSet<Insn>>,
    /// They hold such an object on only some ways to an instruction, which no compiler's code does.
    doubtful: HashSet<Var>,
}

impl Uninitialized {
    pub fn of(program: &Program, method: &Method) -> Uninitialized {
        let mut found = Uninitialized::default();
        if let Some(this) = method.this.filter(|_| method.modifiers.is_constructor) {
            found.follow(program, method, Insn::new(0), this);
        }
        for (at, op) in method.ops() {
            if let Op::New { to, class, .. } = *op
                && !program.types[class].name.ends_with("[]")
            {
                found.follow(program, method, at, to);
            }
        }
        found
    }

    pub fn is_held(&self, before: Insn, variable: Var) -> bool {
        self.held.contains(&(before, variable))
    }

    /// `None` if they are in doubt.
    pub fn initializers(&self, variable: Var) -> Option<impl Iterator<Item = Insn>> {
        (!self.doubtful.contains(&variable)).then(|| self.initializers.get(&variable).into_iter().flatten().copied())
    }

    fn follow(&mut self, program: &Program, method: &Method, start: Insn, first: Var) {
        let mut seen = HashMap::<Insn, BTreeSet<Var>>::default();
        let after_start = method.successors.of(start).iter().map(|&next| (next, BTreeSet::from([first])));
        work_off(after_start, |(at, mut holders), pending| {
            if let Some(known) = seen.get(&at) {
                return self.doubtful.extend(known.symmetric_difference(&holders));
            }
            seen.insert(at, holders.clone());
            self.held.extend(holders.iter().map(|&variable| (at, variable)));
            // An exception empties the stack, so only an object that has been copied can outlast it.
            let handlers = method.handlers.iter().filter(|it| holders.len() > 1 && it.covers.contains(&at));
            pending.extend(handlers.map(|it| (it.start, holders.clone())));
            match method.instructions[at].op {
                Op::Call(ref call)
                    if call.receiver.is_some_and(|it| holders.contains(&it)) && constructs(program, call) =>
                {
                    return holders.iter().for_each(|&it| _ = self.initializers.entry(it).or_default().insert(at));
                }
                Op::Move { to, from } if holders.contains(&from) => _ = holders.insert(to),
                // The `new` runs again, and what it makes is followed already.
                _ if at == start => return,
                ref op => op.defined().into_iter().for_each(|to| _ = holders.remove(&to)),
            }
            pending.extend(method.successors.of(at).iter().map(|&next| (next, holders.clone())));
        });
    }
}

fn constructs(program: &Program, call: &Call) -> bool {
    call.callee.named_methods().next().and_then(|it| program.member(it)).is_some_and(Signature::is_constructor)
}
