//! What a reflective call is after, as far as its own method shows.

use super::reflection::reflects_by_name;
use crate::program::*;

/// How many variables a value is traced through.
const MAX_HOLDERS: usize = 16;

/// The methods that a `Method` can stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Sought {
    /// Those with the name that this literal gives.
    Named(FieldId),
    /// Those that this class or a subclass declares.
    DeclaredBelow(TypeId),
    Any,
}

/// The one literal that a variable can hold.
pub fn literal(method: &Method, variable: Var) -> Option<FieldId> {
    if let Some(&Op::Constant { value, .. }) = source(method, variable)?.1 { Some(value) } else { None }
}

/// What a call of `Method.invoke` can run, if the look-up can be traced.
pub fn by_invoke(program: &Program, method: &Method, invoke: &Call) -> Option<Sought> {
    let call_of = |variable, class, name| result_of(program, method, variable, class, name);
    if let Some((_, Some(&Op::LoadElement { array, .. }))) = source(method, invoke.receiver?) {
        let (methods, lookup) = call_of(array, "java.lang.Class", "getDeclaredMethods")?;
        let (_, get_class) = call_of(lookup.receiver?, "java.lang.Object", "getClass")?;
        let is_of_this = Some(source(method, get_class.receiver?)?.0) == method.this;
        return method.class.filter(|_| is_of_this && is_only_read(method, methods)).map(Sought::DeclaredBelow);
    }
    let name = looked_up_by(program, method, invoke.receiver?)?;
    let text = program.field_name(name);
    (is_plain_name(&text) && !reflects_by_name(&text)).then_some(Sought::Named(name))
}

/// The one name by which a `Method` was found, perhaps by a static helper or for a `static final` field.
fn looked_up_by<'a>(program: &'a Program, method: &'a Method, variable: Var) -> Option<FieldId> {
    let (mut holders, mut found) = (vec![(method, variable)], None);
    for next in 0..MAX_HOLDERS {
        let Some(&(method, variable)) = holders.get(next) else { return found };
        let mut add = |method: &'a Method, variable: Var| {
            if !holders.iter().any(|&(theirs, it)| it == variable && std::ptr::eq(theirs, method)) {
                holders.push((method, variable));
            }
        };
        if method.formals().any(|formal| formal == Some(variable)) {
            return None;
        }
        for (_, op) in method.ops().filter(|(_, op)| op.defined() == Some(variable)) {
            match *op {
                Op::Constant { value: NULL, .. } => {}
                Op::Move { .. } | Op::Cast { .. } | Op::Phi { .. } => op.for_each_used(|from| add(method, from)),
                Op::Load { base: None, field, .. } if program.fields[field].is_final => {
                    let class = program.fields[field].class.filter(|&class| program.types[class].is_application)?;
                    for &(_, id) in &program.types[class].methods {
                        let writer = Some(&program.methods[id]).filter(|_| !program.hides_code(id))?;
                        for (_, op) in writer.ops() {
                            match *op {
                                Op::Store { field: stored, from, .. } if stored == field => add(writer, from),
                                _ => {}
                            }
                        }
                    }
                }
                Op::Call(ref call)
                    if ["getMethod", "getDeclaredMethod"]
                        .iter()
                        .any(|name| is_call_of(program, call, "java.lang.Class", name)) =>
                {
                    let name = literal(method, (*call.arguments.first()?)?)?;
                    if *found.get_or_insert(name) != name {
                        return None;
                    }
                }
                Op::Call(ref call) if let (Callee::Direct(named), None) = (&call.callee, call.receiver) => {
                    let helper = Some(&program.methods[*named]).filter(|helper| helper.has_body())?;
                    helper.returns.iter().try_for_each(|&(_, returned)| returned.map(|it| add(helper, it)))?;
                }
                _ => return None,
            }
        }
    }
    None
}

/// The name of the class that a call of either `newInstance` makes, if the method spells it out.
pub fn made_class(program: &Program, method: &Method, new_instance: &Call) -> Option<String> {
    let call_of = |variable, name| result_of(program, method, variable, "java.lang.Class", name).map(|(_, call)| call);
    let receiver = new_instance.receiver?;
    let lookup = call_of(receiver, "getConstructor").or_else(|| call_of(receiver, "getDeclaredConstructor"));
    let class = lookup.map_or(Some(receiver), |lookup| lookup.receiver)?;
    match call_of(class, "forName") {
        Some(for_name) => class_name(program, method, for_name),
        None => class_of_literal(&program.field_name(literal(method, class)?)).map(String::from),
    }
}

/// The constant name that a call of `forName` is given.
pub fn class_name(program: &Program, method: &Method, for_name: &Call) -> Option<String> {
    let name = literal(method, (*for_name.arguments.first()?)?).filter(|&it| it != NULL)?;
    Some(program.field_name(name)).filter(|name| name.split('.').all(is_plain_name))
}

/// The one call whose result a variable holds, if it is of this method, with the variable that it assigns.
fn result_of<'a>(
    program: &Program,
    method: &'a Method,
    variable: Var,
    class: &str,
    name: &str,
) -> Option<(Var, &'a Call)> {
    let (result, Some(Op::Call(call))) = source(method, variable)? else { return None };
    is_call_of(program, call, class, name).then_some((result, call))
}

fn is_call_of(program: &Program, call: &Call, class: &str, name: &str) -> bool {
    let (Callee::Direct(named) | Callee::Virtual { declared: Some(named), .. }) = call.callee else { return false };
    program.signature(named).is_some_and(|named| (named.class, named.name) == (class, name))
}

/// Other names are written in one way in a literal and in another in a signature.
pub fn is_plain_name(name: &str) -> bool {
    name.chars().all(|it| it.is_ascii_alphanumeric() || "_$".contains(it))
}

/// The variable that another is always a copy of, with its one assignment, or none for a formal.
fn source(method: &Method, mut variable: Var) -> Option<(Var, Option<&Op>)> {
    for _ in 0..MAX_HOLDERS {
        let mut definitions = method.ops().map(|(_, op)| op).filter(|op| op.defined() == Some(variable));
        let is_formal = method.formals().any(|formal| formal == Some(variable));
        match (definitions.next(), definitions.next(), is_formal) {
            (Some(&Op::Move { from, .. } | &Op::Cast { from, .. }), None, false) => variable = from,
            (only @ Some(_), None, false) | (only @ None, _, true) => return Some((variable, only)),
            _ => return None,
        }
    }
    None
}

/// Whether no instruction can put something else into the array in a variable.
fn is_only_read(method: &Method, array: Var) -> bool {
    let mut holders = vec![array];
    for next in 0..MAX_HOLDERS {
        let Some(&holder) = holders.get(next) else { return true };
        for (_, op) in method.ops() {
            let mut is_used = false;
            op.for_each_used(|used| is_used |= used == holder);
            match *op {
                _ if !is_used => {}
                Op::Move { to, .. } | Op::Phi { to, .. } => holders.extend((!holders.contains(&to)).then_some(to)),
                Op::LoadElement { .. } | Op::Compare { .. } => {}
                _ => return false,
            }
        }
    }
    false
}
