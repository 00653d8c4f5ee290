//! Which of the methods that the application names reflect, and how far that reaches in all.

use crate::java::hierarchy::Hierarchy;
use crate::java::models::reflection::{Deed, Reach, Row};
use crate::java::models::sets;
use crate::program::*;
use foldhash::HashMap;

#[derive(Default)]
pub struct Reflection {
    pub reach: Reach,
    /// Any interface may then have an implementation that the input does not show.
    pub makes_proxies: bool,
    pub(super) hides_code: bool,
    pub(super) has_proxy_handler: bool,
    rows: HashMap<MethodId, &'static Row>,
    /// Those of the classes that act on their own, and that the application may get at by reflection.
    pub(super) by_literals: Vec<&'static Row>,
}

impl Reflection {
    /// `callees` are what the application's calls name.
    pub fn of(hierarchy: &Hierarchy, callees: &[&Callee]) -> Reflection {
        let (program, mut found) = (hierarchy.program, Reflection::default());
        for callee in callees.iter().filter(|it| !matches!(it, Callee::Dynamic { joins_strings: true, .. })) {
            if let Callee::Dynamic { bootstrap, .. } = **callee {
                // The JDK's bootstrap methods are given classes and names of enum constants.
                found.reach = found.reach.max(if finds_any_method(program, bootstrap) {
                    Reach::Methods
                } else {
                    Reach::Initializers
                });
            }
            found.rows.extend(callee.named_methods().filter_map(|method| Some((method, row(program, method)?))));
        }
        if found.rows.values().any(|row| row.reach() >= Reach::DefaultConstructors) {
            let literals = program
                .fields
                .indices()
                .filter(|&it| program.fields[it].kind == FieldKind::Constant)
                .map(|it| program.field_name(it));
            found.by_literals =
                literals.filter_map(|text| Row::of_acting_class(class_of_literal(&text).unwrap_or(&text))).collect();
        }
        let rows = || found.rows.values().chain(&found.by_literals);
        let hides_code = program.hierarchy_has_gaps || program.methods.indices().any(|id| program.hides_code(id));
        let reach =
            rows().map(|row| row.reach()).chain(hides_code.then_some(Reach::Methods)).fold(found.reach, Reach::max);
        let has_proxy_handler = has_proxy_handler(hierarchy);
        let makes_proxies = hides_code || rows().any(|row| row.makes_proxies) || has_proxy_handler;
        Reflection { reach, makes_proxies, hides_code, has_proxy_handler, ..found }
    }

    pub fn row(&self, named: MethodId) -> Option<&'static Row> {
        self.rows.get(&named).copied()
    }

    pub(super) fn doing(&self, deed: Deed) -> impl Iterator<Item = MethodId> {
        self.rows.iter().filter(move |(_, row)| row.now == Some(deed)).map(|(&named, _)| named)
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
fn has_proxy_handler(hierarchy: &Hierarchy) -> bool {
    let program = hierarchy.program;
    let listed = program.types.indices().filter(|&ty| sets::PROXY_HANDLERS.has(&program.types[ty].name));
    let handlers = Vec::from_iter(listed.flat_map(|it| hierarchy.descendants(it)));
    let holds_one =
        |method: &Method| method.variables.iter().any(|it| it.declared_type.is_some_and(|ty| handlers.contains(&ty)));
    handlers.iter().any(|&ty| program.types[ty].is_application)
        || !handlers.is_empty() && program.methods.iter().any(|method| method.is_application && holds_one(method))
}
