//! Reads an access path, in full names or in short ones.

use super::candidates::with_candidates;
use super::labels::Labels;
use super::locals;
use crate::analysis::must::names_class;
use crate::analysis::must::{AccessPath, Root, closest};
use crate::java::Hierarchy;
use crate::program::{FieldId, FieldKind, Insn, MethodId, NULL, Op, Var};
use anyhow::{Result, bail, ensure};

pub fn parse_path(hierarchy: &Hierarchy, method: MethodId, at: Insn, text: &str) -> Result<AccessPath> {
    let parser = Parser { hierarchy, at, labels: Labels { program: hierarchy.program, method } };
    let (root, mut rest) = take_longest(text, |text| parser.roots(text)).ok_or_else(|| parser.unknown_root(text))?;
    let mut path = AccessPath::from(parser.only_root(root, text)?);
    while let Some(text) = rest {
        let fields;
        (fields, rest) = take_longest(text, |text| parser.fields(text)).ok_or_else(|| parser.unknown_field(text))?;
        path.fields.push(parser.only_field(fields, &path, text)?);
    }
    Ok(path)
}

/// Names have dots of their own, so this takes the longest start, up to a dot, that names anything.
fn take_longest<T>(text: &str, named: impl Fn(&str) -> Vec<T>) -> Option<(Vec<T>, Option<&str>)> {
    let splits = text.rmatch_indices('.').map(|(at, _)| (&text[..at], Some(&text[at + 1..])));
    [(text, None)]
        .into_iter()
        .chain(splits)
        .map(|(start, rest)| (named(start), rest))
        .find(|(found, _)| !found.is_empty())
}

struct Parser<'a> {
    hierarchy: &'a Hierarchy<'a>,
    labels: Labels<'a>,
    at: Insn,
}

impl Parser<'_> {
    fn variables(&self) -> impl Iterator<Item = Var> {
        self.labels.program.methods[self.labels.method].variables.indices()
    }

    /// What the most exact kind of spelling names.
    fn roots(&self, text: &str) -> Vec<Root> {
        let Labels { program, method } = self.labels;
        let (method, full) = (&program.methods[method], program.names.find(text));
        let variables = |matches: &dyn Fn(Var) -> bool| {
            self.variables().filter(|&it| matches(it)).map(Root::Variable).collect::<Vec<_>>()
        };
        let statics = || {
            let short = text.rsplit_once('.');
            let is_short_for = |field| {
                short
                    .zip(program.field_signature(field))
                    .is_some_and(|((class, name), it)| it.name == name && names_class(class, it.class))
            };
            let statics = program.fields.indices().filter(|&field| program.fields[field].kind == FieldKind::Static);
            statics
                .filter(|&field| Some(program.fields[field].name) == full || is_short_for(field))
                .map(Root::Static)
                .collect()
        };
        let local = || {
            text.strip_prefix(program.names.parts(method.name)[0]).and_then(|it| it.strip_prefix('/')).unwrap_or(text)
        };
        let spellings: [&dyn Fn() -> Vec<Root>; 6] = [
            &|| Vec::from_iter(locals::in_scope(self.labels, self.at, local()).map(Root::Variable)),
            &|| variables(&|it| Some(method.variables[it].name) == full || self.labels.variable(it) == text),
            &|| variables(&|it| Labels::source_name(self.labels.variable(it)) == text),
            &|| variables(&|it| text == "this" && method.this == Some(it)),
            &|| Vec::from_iter((text == "null").then_some(Root::Static(NULL))),
            &statics,
        ];
        spellings.iter().map(|spelling| spelling()).find(|found| !found.is_empty()).unwrap_or_default()
    }

    fn only_root(&self, roots: Vec<Root>, text: &str) -> Result<Root> {
        let Labels { program, method } = self.labels;
        let &[root] = &roots[..] else {
            let spelled = |root: Root| {
                if let Root::Static(_) = root { root.name(program, method) } else { self.labels.root(root) }
            };
            bail!(with_candidates(
                format!("the start of `{text}` is ambiguous in {}", self.labels.method()),
                roots.into_iter().map(spelled)
            ));
        };
        let is_primitive = match root {
            Root::Variable(variable) => !program.methods[method].is_reference(variable),
            Root::Static(field) => program.fields[field].is_primitive,
        };
        ensure!(!is_primitive, "`{}` has a primitive type, and so no aliases", self.labels.root(root));
        Ok(root)
    }

    fn unknown_root(&self, text: &str) -> anyhow::Error {
        let Labels { program, method } = self.labels;
        let typed = text.rsplit(")>/").next().and_then(|local| local.split('.').next()).unwrap_or(text);
        let references = self.variables().filter(|&it| program.methods[method].is_reference(it));
        let candidates =
            closest(typed, references, |it| vec![Labels::source_name(self.labels.variable(it)).to_owned()]);
        let problem = format!("`{text}` starts with no variable of {} and no static field", self.labels.method());
        with_candidates(problem, candidates.into_iter().map(|it| self.labels.variable(it).to_owned()))
    }

    fn instance_fields(&self) -> impl Iterator<Item = FieldId> {
        let fields = &self.labels.program.fields;
        fields.indices().filter(|&field| fields[field].kind == FieldKind::Instance)
    }

    fn fields(&self, text: &str) -> Vec<FieldId> {
        let program = self.labels.program;
        let full = program.names.find(text);
        let has_simple_name = |field: FieldId| {
            program.names.parts(program.fields[field].name)[1].trim_end_matches(['>', '\'']).ends_with(text)
                && program.field_signature(field).is_some_and(|signature| signature.name == text)
        };
        self.instance_fields()
            .filter(|&field| Some(program.fields[field].name) == full || has_simple_name(field))
            .collect()
    }

    /// Among fields of one name: the one that Java would pick for the base's type, or else the
    /// one that the method uses.
    fn only_field(&self, mut fields: Vec<FieldId>, base: &AccessPath, text: &str) -> Result<FieldId> {
        let Labels { program, method } = self.labels;
        let in_source = || {
            let mut scopes = program.methods[method].scopes.iter();
            scopes.find(|scope| *base == Root::Variable(scope.variable).into())?.source_type
        };
        let mut classes = in_source()
            .or(base.declared_type(program, method))
            .into_iter()
            .flat_map(|ty| self.hierarchy.superclasses(ty));
        let inherited =
            classes.find_map(|class| fields.iter().copied().find(|&field| program.fields[field].class == Some(class)));
        let is_used = |&field: &FieldId| {
            program.methods[method]
                .ops()
                .any(|(_, op)| matches!(*op, Op::Load { field: it, .. } | Op::Store { field: it, .. } if it == field))
        };
        if let Some(inherited) = inherited {
            fields = vec![inherited];
        } else if fields.iter().any(is_used) {
            fields.retain(is_used);
        }
        let &[field] = &fields[..] else {
            bail!(with_candidates(
                format!("the field at `{text}` is ambiguous"),
                fields.into_iter().map(|it| program.field_name(it))
            ));
        };
        ensure!(
            !program.fields[field].is_primitive,
            "the field `{}` has a primitive type, and so no aliases",
            self.labels.field(field)
        );
        Ok(field)
    }

    fn unknown_field(&self, text: &str) -> anyhow::Error {
        let typed = text.split('.').next().unwrap_or(text);
        let candidates = closest(typed, self.instance_fields(), |field| vec![self.labels.field(field)]);
        let problem = format!("the program loads or stores no field `{text}`");
        with_candidates(problem, candidates.into_iter().map(|field| self.labels.program.field_name(field)))
    }
}
