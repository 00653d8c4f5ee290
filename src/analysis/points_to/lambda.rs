//! The body that the JVM makes for a lambda: it calls the implementation with what it captured.

use super::constraints::*;
use super::input::ConstraintInput;
use crate::java::Lookup;
use crate::java::models::sets;
use crate::program::{Lambda, MethodId, Program, Signature, Var};

pub fn body(input: &ConstraintInput, site: Site) -> Body {
    let (world, program) = (input.world, input.world.program);
    let (call, lambda) = site.lambda(program);
    let implementation = world.declaration(lambda.implementation);
    let target = &program.methods[implementation];
    let Some((signature, class)) = program.signature(implementation).zip(target.class) else {
        return Body::unknown_code();
    };

    let mut body = Body::new(Vec::new());
    let this = body.temporary(None);
    body.this = Some(this);
    // The facts do not say whether a method of a class that they leave out is static.
    let takes_receiver = !target.modifiers.is_constructor && !target.modifiers.is_static;
    let is_library = !target.has_body() && !target.modifiers.is_abstract;
    let wanted = signature.parameters().count() + usize::from(takes_receiver);

    let mut values: Vec<Var> = Vec::new();
    for position in 0..call.arguments.len() {
        let to = body.temporary(None);
        body.constraints.push(Constraint::Load { to, base: this, cell: Cell::Captured(position as u32) });
        values.push(to);
    }
    if !captures_fit(input, site, takes_receiver.then_some(signature.class).into_iter().chain(signature.parameters())) {
        let copies = values.iter().flat_map(|&to| values.iter().map(move |&from| Constraint::Copy { to, from }));
        body.constraints.extend(copies);
    }
    while values.len() < wanted {
        let parameter = body.temporary(None);
        body.parameters.push(Some(parameter));
        values.push(parameter);
    }

    let mut call = CallSite {
        site,
        dispatch: Dispatch::Direct(Procedure::Method(implementation)),
        receiver: None,
        arguments: values.iter().copied().map(Some).collect(),
        result: Some(body.returned),
    };
    // A box is unboxed for a primitive parameter, so whoever boxes that again makes another object.
    let passed = call.arguments.iter_mut().rev().zip(Vec::from_iter(signature.parameters()).into_iter().rev());
    passed.filter(|&(_, ty)| Signature::is_primitive(ty)).for_each(|(argument, _)| *argument = None);
    if target.modifiers.is_constructor && !input.entries.is_left_to_library(class) {
        let made = body.temporary(None);
        body.constraints.push(Constraint::New { to: made, site, kind: Kind::Instance(class) });
        body.constraints.push(Constraint::Copy { to: body.returned, from: made });
        body.constraints.extend(world.is_found_unasked(class).then_some(Constraint::Escape { from: made }));
        call.receiver = Some(made);
    } else if is_library || target.modifiers.is_constructor {
        call.dispatch = Dispatch::Direct(Procedure::UnknownCode);
    } else if takes_receiver {
        let declared = Some(implementation);
        let bound = Some(class);
        call.dispatch = Dispatch::Virtual {
            lookup: Lookup { selector: lambda.implementation_selector, declared, bound, exact: None },
            site: None,
        };
        call.receiver = call.arguments.remove(0);
    }
    // A primitive result is boxed.
    body.constraints.extend(
        Signature::is_primitive(signature.result)
            .then_some(Constraint::Unknown { to: body.returned })
            .filter(|_| signature.result != "void"),
    );
    body.calls.push(call);
    body.constraints
        .extend(world.initializers.methods_run_by(world.initializers.on_use(class)).map(Constraint::Initialize));
    body
}

/// Whether a lambda that is called as `declared` gets its number by calling a method of what its
/// implementation returns, which may be any `Number`.
pub fn unboxes_by_call(program: &Program, lambda: &Lambda, declared: MethodId) -> bool {
    program.signature(declared).zip(program.signature(lambda.implementation)).is_some_and(|(wanted, given)| {
        Signature::is_primitive(wanted.result) && wanted.result != "void" && !sets::is_inert(given.result)
    })
}

/// Whether the captured values have the types that the implementation expects in that order.
/// Doop lists them in reverse, but that has depended on the version of Soot.
fn captures_fit<'a>(input: &ConstraintInput, site: Site, expected: impl Iterator<Item = &'a str>) -> bool {
    let program = input.world.program;
    let variables = &program.methods[site.method].variables;
    site.lambda(program).0.arguments.iter().zip(expected).all(|(captured, expected)| {
        let Some(captured) = captured.map(|captured| &variables[captured]) else { return false };
        match captured.declared_type.zip(program.find_type(expected)) {
            _ if captured.is_primitive || Signature::is_primitive(expected) => {
                captured.is_primitive == Signature::is_primitive(expected)
            }
            Some((captured, expected)) => input.world.may_be_instance(captured, expected),
            None => true,
        }
    })
}
