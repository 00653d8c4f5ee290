//! Turns a summary of a library method into constraints.

use super::constraints::*;
use crate::java::Lookup;
use crate::program::summary::{Summary, Value, ValueId};
use crate::program::{Program, Signature, Var};

/// Unless it `nests`, its open calls use no further summaries.
pub fn body(program: &Program, site: Site, summary: &Summary, nests: bool) -> Body {
    let mut body = Body::new(Vec::new());
    let variables: Vec<Var> = summary.values.iter().map(|_| body.temporary(None)).collect();
    let variable = |value: ValueId| variables[value as usize];
    for (value, &to) in summary.values.iter().zip(&variables) {
        match *value {
            Value::Argument(0) => body.this = Some(to),
            // They come in order.
            Value::Argument(_) => body.parameters.push(Some(to)),
            Value::Unknown => body.constraints.push(Constraint::Unknown { to }),
            Value::Immutable => body.hold_immutable(to, site),
            Value::New(class) => body.constraints.push(Constraint::New { to, site, kind: Kind::Instance(class) }),
            Value::Yielded => {}
        }
    }
    let (loads, stores) = (summary.loads.iter(), summary.stores.iter());
    let loads = loads.map(|&(base, cell, to)| Constraint::Load { to: variable(to), base: variable(base), cell });
    let stores =
        stores.map(|&(base, cell, from)| Constraint::Store { base: variable(base), cell, from: variable(from) });
    let returned = summary.returned.iter().map(|&from| Constraint::Copy { to: body.returned, from: variable(from) });
    let escaped = summary.escaped.iter().map(|&from| Constraint::Escape { from: variable(from) });
    body.constraints.extend(loads.chain(stores).chain(returned).chain(escaped));

    for call in &summary.calls {
        let mut parameters = program.signature(call.method).into_iter().flat_map(|it| it.parameters());
        // A lambda may box a primitive, which makes an object that no value stands for.
        let mut gathered = |values: &Vec<ValueId>| {
            parameters.next().filter(|&ty| !Signature::is_primitive(ty))?;
            let to = body.temporary(None);
            body.constraints.extend(values.iter().map(|&from| Constraint::Copy { to, from: variable(from) }));
            Some(to)
        };
        let arguments = call.arguments.iter().map(&mut gathered).collect();
        let selector = program.methods[call.method].selector.expect("a method of a class file has a selector");
        let dispatch = Dispatch::Virtual {
            lookup: Lookup { selector, declared: Some(call.method), bound: Some(call.through), exact: None },
            site: nests.then_some(site),
        };
        body.calls.push(CallSite {
            site,
            dispatch,
            receiver: Some(variable(call.receiver)),
            arguments,
            result: Some(variable(call.result)),
        });
    }
    body
}

/// It keeps nothing, and may return a string.
pub fn of_immutable(site: Site) -> Body {
    let mut body = Body::new(Vec::new());
    body.hold_immutable(body.returned, site);
    body
}
