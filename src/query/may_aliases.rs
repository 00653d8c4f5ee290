//! Whether paths may hold the same object, by their points-to sets and what the method's own code shows.

use super::evidence::Evidence;
use super::place::Question;
use crate::analysis::must::Shape;
use crate::analysis::must::{AccessPath, PreAnalysis, Root};
use crate::analysis::points_to::{Site, UNKNOWN};
use crate::program::*;
use crate::support::Bits;
use anyhow::{Context, Result, ensure};
use std::collections::BTreeSet;

pub struct Origins {
    /// Sorted.
    pub sites: Vec<Site>,
    /// It may be an object that unknown code or the JVM has made, or a string.
    pub may_be_unknown: bool,
}

pub struct Holders {
    /// The instructions that make the objects.
    pub sites: Vec<Site>,
    pub variables: Vec<(MethodId, Vec<Var>)>,
    /// `None` stands for the elements of arrays.
    pub fields: Vec<Option<FieldId>>,
    /// Unknown code can reach them, and so put them into any field of an object that it can reach.
    pub have_escaped: bool,
}

pub struct MayAliases<'p> {
    pub pre_analysis: &'p PreAnalysis<'p>,
}

impl MayAliases<'_> {
    /// By the sets of the two paths alone.
    #[cfg(test)]
    pub fn may_alias(&self, method: MethodId, a: &AccessPath, b: &AccessPath) -> bool {
        self.pre_analysis.objects(method, a).zip(self.pre_analysis.objects(method, b)).is_none_or(|(a, b)| a.meets(&b))
    }

    /// A variable that is assigned twice has one set for both values, and maybe no type, so those that it is
    /// certain to equal may tell more.
    pub fn may_alias_at(&self, method: MethodId, after: Option<Insn>, shape: &Shape, paths: [&AccessPath; 2]) -> bool {
        let PreAnalysis { world, points_to } = self.pre_analysis;
        let [a, b] = paths.map(|path| with_equals(shape, path));
        let [of_a, of_b] = [&a, &b].map(|paths| Evidence::of(world, method, after, paths));
        let objects = |paths: &[AccessPath]| {
            paths.iter().filter_map(|path| self.pre_analysis.objects(method, path)).reduce(|all, set| all.within(&set))
        };
        let share_an_object = || {
            let (sets, shared) = (points_to.as_ref()?, objects(&a)?.within(&objects(&b)?));
            let mut shared = shared.iter().map(|id| &sets.objects[id as usize]);
            Some(shared.any(|object| of_a.admits(world, object) && of_b.admits(world, object)))
        };
        of_a.agrees_with(world, &of_b) && share_an_object().unwrap_or(true)
    }

    /// What a path may hold at any end. `None` if nothing is known.
    fn held(&self, question: &Question<1>) -> Option<Bits> {
        let mut held = Bits::EMPTY;
        for (end, [path]) in &question.ends {
            held.add(&self.pre_analysis.objects(end.method, path)?);
        }
        Some(held)
    }

    /// The other variables of `methods` that may hold an object of a path. `None` if nothing is known.
    pub fn aliases(&self, question: &Question<1>, methods: &[MethodId]) -> Option<Vec<(MethodId, Vec<Var>)>> {
        let world = &self.pre_analysis.world;
        let mut found = self.variables(&self.held(question)?, methods);
        for (id, variables) in &mut found {
            let is_asked = |it: Var| {
                question.ends.iter().any(|(end, [path])| end.method == *id && *path == Root::Variable(it).into())
            };
            let fits = |it: Var| {
                let own = world.program.methods[*id].variables[it].declared_type;
                let mut asked = question.ends.iter().map(|(end, [path])| path.declared_type(world.program, end.method));
                asked.any(|asked| world.may_be_same_object(asked, own))
            };
            variables.retain(|&variable| !is_asked(variable) && fits(variable));
        }
        found.retain(|(_, variables)| !variables.is_empty());
        Some(found)
    }

    /// The instructions that make what a path may hold. `None` if nothing is known.
    pub fn origins(&self, question: &Question<1>) -> Option<Origins> {
        let (held, points_to) = (self.held(question)?, self.pre_analysis.points_to.as_ref()?);
        let sites: BTreeSet<Site> = held.iter().filter_map(|id| points_to.objects[id as usize].site).collect();
        Some(Origins { sites: sites.into_iter().collect(), may_be_unknown: held.contains(UNKNOWN) })
    }

    /// What may point to the objects that some instructions make. Variables are those of `methods`.
    pub fn holders(&self, instructions: &[(MethodId, Insn)], methods: &[MethodId]) -> Result<Holders> {
        let program = self.pre_analysis.world.program;
        let points_to =
            self.pre_analysis.points_to.as_ref().context("--may cha has no points-to sets: choose another")?;
        let allocates = |&(method, at): &(MethodId, Insn)| match &program.methods[method].instructions[at].op {
            Op::Call(call) => matches!(call.callee, Callee::Lambda(_)),
            op => matches!(op, Op::New { .. }),
        };
        let sites: Vec<Site> =
            instructions.iter().copied().filter(allocates).map(|(method, at)| Site { method, at }).collect();
        ensure!(!sites.is_empty(), "nothing is made there: it has no `new` and no lambda");
        let is_made = |site: Option<Site>| site.is_some_and(|site| sites.contains(&site));
        let mut objects: Bits =
            (0..).zip(&points_to.objects).filter(|(_, it)| is_made(it.site)).map(|(id, _)| id).collect();
        // Strings count as the unknown object.
        let is_untracked = |site: &Site| {
            points_to.is_reached(site.method)
                && objects.iter().all(|id| points_to.objects[id as usize].site != Some(*site))
        };
        if sites.iter().any(is_untracked) {
            objects.insert(UNKNOWN);
        }
        Ok(Holders {
            variables: self.variables(&objects, methods),
            fields: points_to.fields_holding(&self.pre_analysis.world, &objects).into_iter().collect(),
            have_escaped: objects.meets(&points_to.escaped),
            sites,
        })
    }

    /// Those of `methods` that may hold one of the objects.
    fn variables(&self, objects: &Bits, methods: &[MethodId]) -> Vec<(MethodId, Vec<Var>)> {
        let of_method = |&id: &MethodId| {
            let method = &self.pre_analysis.world.program.methods[id];
            let may_hold = |&variable: &Var| {
                method.is_reference(variable)
                    && self
                        .pre_analysis
                        .objects(id, &Root::Variable(variable).into())
                        .is_some_and(|it| it.meets(objects))
            };
            Some((id, method.variables.indices().filter(may_hold).collect::<Vec<_>>()))
                .filter(|(_, found)| !found.is_empty())
        };
        methods.iter().filter_map(of_method).collect()
    }
}

/// A path, and the variables that are certain to equal it if it is one itself.
fn with_equals(shape: &Shape, path: &AccessPath) -> Vec<AccessPath> {
    // Neither sets nor types say what may be null.
    let node = shape.node_of(path.root).filter(|_| path.fields.is_empty() && path.root != Root::Static(NULL));
    let equal = node.into_iter().flat_map(|node| shape.variables_in(node));
    equal.map(|variable| Root::Variable(variable).into()).chain([path.clone()]).collect()
}
