//! Whether paths may hold the same object, by their points-to sets.

use super::paths::declared_type;
use super::place::Question;
use crate::must::{AccessPath, Foundation, Root};
use crate::program::{Bits, MethodId, NULL, Var};

pub struct MayAliases<'p> {
    pub foundation: &'p Foundation<'p>,
}

impl MayAliases<'_> {
    /// `None` if nothing is known: there are no sets, or they do not cover the method.
    fn objects(&self, method: MethodId, path: &AccessPath) -> Option<Bits> {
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

    pub fn may_alias(&self, method: MethodId, a: &AccessPath, b: &AccessPath) -> bool {
        self.objects(method, a).zip(self.objects(method, b)).is_none_or(|(a, b)| a.meets(&b))
    }

    /// What a path may hold at any end. `None` if nothing is known.
    fn held(&self, question: &Question<1>) -> Option<Bits> {
        let mut held = Bits::EMPTY;
        for (end, [path]) in &question.ends {
            held.add(&self.objects(end.method, path)?);
        }
        Some(held)
    }

    /// The other variables of `methods` that may hold an object of a path. `None` if nothing is known.
    pub fn aliases(&self, question: &Question<1>, methods: &[MethodId]) -> Option<Vec<(MethodId, Vec<Var>)>> {
        let mut found = self.variables(&self.held(question)?, methods);
        for (id, variables) in &mut found {
            let is_asked = |it: Var| {
                question.ends.iter().any(|(end, [path])| end.method == *id && *path == Root::Variable(it).into())
            };
            variables.retain(|&variable| !is_asked(variable));
        }
        found.retain(|(_, variables)| !variables.is_empty());
        Some(found)
    }

    /// Those of `methods` that may hold one of the objects.
    fn variables(&self, objects: &Bits, methods: &[MethodId]) -> Vec<(MethodId, Vec<Var>)> {
        let of_method = |&id: &MethodId| {
            let method = &self.foundation.hierarchy.program.methods[id];
            let may_hold = |&variable: &Var| {
                method.is_reference(variable)
                    && self.objects(id, &Root::Variable(variable).into()).is_some_and(|it| it.meets(objects))
            };
            Some((id, method.variables.indices().filter(may_hold).collect::<Vec<_>>()))
                .filter(|(_, found)| !found.is_empty())
        };
        methods.iter().filter_map(of_method).collect()
    }
}
