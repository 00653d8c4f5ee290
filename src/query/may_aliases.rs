//! Whether paths may hold the same object, by their points-to sets.

use super::paths::declared_type;
use crate::must::{AccessPath, Foundation, Root};
use crate::program::{Bits, MethodId, NULL, Var};

pub struct MayAliases<'p> {
    pub foundation: &'p Foundation<'p>,
}

impl<'p> MayAliases<'p> {
    pub fn new(foundation: &'p Foundation<'p>) -> Self {
        MayAliases { foundation }
    }

    /// `None` if nothing is known: there are no sets, or they do not cover the method.
    fn objects(&mut self, method: MethodId, path: &AccessPath) -> Option<Bits> {
        let Foundation { hierarchy, points_to } = self.foundation;
        let points_to = points_to.as_ref().filter(|points_to| points_to.covers(hierarchy.program, method))?;
        let root = match path.root {
            Root::Variable(variable) => points_to.of_variable(method, variable)?.clone(),
            // The sets hold objects, and so do not say what may be null.
            Root::Static(NULL) => return None,
            Root::Static(field) => points_to.of_static(field),
        };
        let held = path.fields.iter().fold(root, |bases, &field| points_to.of_field(&bases, field));
        Some(points_to.spelled_out(hierarchy, &held, declared_type(hierarchy.program, method, path)))
    }

    pub fn may_alias(&mut self, method: MethodId, a: &AccessPath, b: &AccessPath) -> bool {
        self.objects(method, a).zip(self.objects(method, b)).is_none_or(|(a, b)| a.meets(&b))
    }

    /// The other variables of `methods` that may hold an object of `path`. `None` if nothing is known.
    pub fn variables(
        &mut self,
        method: MethodId,
        path: &AccessPath,
        methods: &[MethodId],
    ) -> Option<Vec<(MethodId, Vec<Var>)>> {
        let (objects, program) = (self.objects(method, path)?, self.foundation.hierarchy.program);
        let mut found = Vec::new();
        for &id in methods {
            let may_alias = |&variable: &Var| {
                let other = AccessPath::from(Root::Variable(variable));
                program.methods[id].is_reference(variable)
                    && (id, &other) != (method, path)
                    && self.objects(id, &other).is_some_and(|it| it.meets(&objects))
            };
            let variables: Vec<Var> = program.methods[id].variables.indices().filter(may_alias).collect();
            found.extend((!variables.is_empty()).then_some((id, variables)));
        }
        Some(found)
    }
}
