//! Which of the methods that the application names reflect, and how far that reaches in all.

use crate::java::models::reflection::{Reach, Row};
use crate::java::models::sets;
use crate::program::*;
use foldhash::HashMap;

#[derive(Default)]
pub struct Reflection {
    pub reach: Reach,
    /// Any interface may then have an implementation that the input does not show.
    pub makes_proxies: bool,
    rows: HashMap<MethodId, &'static Row>,
}

impl Reflection {
    /// `callees` are what the application's calls name.
    pub fn of<'p>(program: &Program, callees: impl Iterator<Item = &'p Callee>) -> Reflection {
        let mut found = Reflection::default();
        for callee in callees.filter(|it| !matches!(it, Callee::Dynamic { joins_strings: true, .. })) {
            if let Callee::Dynamic { bootstrap, .. } = *callee {
                // The JDK's bootstrap methods are given classes and names of enum constants.
                found.reach = found.reach.max(if finds_any_method(program, bootstrap) {
                    Reach::Methods
                } else {
                    Reach::Initializers
                });
            }
            found.rows.extend(callee.named_methods().filter_map(|method| Some((method, row(program, method)?))));
        }
        let hides_code = program.hierarchy_has_gaps || program.methods.indices().any(|id| program.hides_code(id));
        found.reach = found
            .rows
            .values()
            .map(|row| row.reach())
            .chain(hides_code.then_some(Reach::Methods))
            .fold(found.reach, Reach::max);
        found.makes_proxies =
            hides_code || found.rows.values().any(|row| row.makes_proxies) || has_proxy_handler(program);
        found
    }

    pub fn row(&self, named: MethodId) -> Option<&'static Row> {
        self.rows.get(&named).copied()
    }

    /// That of the method which a call runs by name.
    pub fn row_of_call(&self, call: &Call) -> Option<&'static Row> {
        let (Callee::Direct(named) | Callee::Virtual { declared: Some(named), .. }) = call.callee else { return None };
        self.row(named)
    }
}

fn row(program: &Program, id: MethodId) -> Option<&'static Row> {
    // A class's method overrides the library's, but an interface's yields to it.
    let (method, is_class) = (&program.methods[id], |ty: TypeId| program.types[ty].kind == TypeKind::Class);
    let is_own = method.is_application && method.has_body() && method.class.is_some_and(is_class);
    program.signature(id).filter(|it| !is_own || sets::JDK_ONLY.has(it.class)).and_then(Row::of)
}

/// Another language's bootstrap method finds any method by its name.
pub fn finds_any_method(program: &Program, bootstrap: MethodId) -> bool {
    !program.signature(bootstrap).is_some_and(|it| sets::JDK_ONLY.has(it.class))
}

/// The application may hand it to a library, which makes the proxy.
fn has_proxy_handler(program: &Program) -> bool {
    program.types.indices().filter(|&ty| sets::PROXY_HANDLERS.has(&program.types[ty].name)).any(|handler| {
        let holds_one =
            |method: &Method| method.variables.iter().any(|variable| variable.declared_type == Some(handler));
        program.types.iter().any(|ty| ty.is_application && ty.interfaces.contains(&handler))
            || program.methods.iter().any(|method| method.is_application && holds_one(method))
    })
}
