//! Reads an access path, in full names or in short ones.
//!
//! A short name means what Java takes it for at that place, or is an error. A guess would give a
//! true answer to another question than the one that was asked.

use super::candidates::with_candidates;
use super::fields::{Namesakes, SourceType};
use super::labels::Labels;
use super::locals;
use crate::analysis::must::{AccessPath, Root, closest, names_class};
use crate::java::Hierarchy;
use crate::program::{FieldId, FieldKind, Insn, Method, MethodId, NULL, Op, Var};
use anyhow::{Result, bail, ensure};

pub fn parse_path(hierarchy: &Hierarchy, method: MethodId, at: Insn, text: &str) -> Result<AccessPath> {
    let labels = Labels { program: hierarchy.program, method };
    let parser = Parser { hierarchy, labels, method: &hierarchy.program.methods[method], at };
    let (root, mut rest) = parser.root(text)?;
    let mut path = AccessPath::from(root);
    parser.ensure_reference(&path)?;
    while let Some(text) = rest {
        let field;
        (field, rest) = parser.field(&path, text)?;
        // Java lets an object stand for its class.
        let is_static = hierarchy.program.fields[field].kind == FieldKind::Static;
        path = if is_static { Root::Static(field).into() } else { path.dot(field) };
        parser.ensure_reference(&path)?;
    }
    Ok(path)
}

/// A start of a path's text, up to a dot, and what follows that dot.
type Split<'t, T = &'t str> = (T, Option<&'t str>);

/// The shortest start first.
fn splits(text: &str) -> impl DoubleEndedIterator<Item = Split<'_>> {
    text.match_indices('.').map(|(at, _)| (&text[..at], Some(&text[at + 1..]))).chain([(text, None)])
}

fn first_word(text: &str) -> Split<'_> {
    text.split_once('.').map_or((text, None), |(word, rest)| (word, Some(rest)))
}

struct Parser<'a> {
    hierarchy: &'a Hierarchy<'a>,
    labels: Labels<'a>,
    method: &'a Method,
    at: Insn,
}

impl Parser<'_> {
    fn root<'t>(&self, text: &'t str) -> Result<Split<'t, Root>> {
        // Full names have dots of their own, so the longest start that names anything is taken.
        for (start, rest) in splits(text).rev() {
            match *self.variables(start) {
                [] if start == "null" => return Ok((Root::Static(NULL), rest)),
                [] if let Some(field) = self.by_full_name(start, FieldKind::Static) => {
                    return Ok((Root::Static(field), rest));
                }
                [] => {}
                [variable] => return self.ensure_no_field(variable, start).map(|()| (Root::Variable(variable), rest)),
                ref several => bail!(with_candidates(
                    format!("the start of `{text}` is ambiguous in {}", self.labels.method()),
                    several.iter().map(|&it| self.labels.variable(it).to_owned())
                )),
            }
        }
        // A field obscures a class of its name (JLS 6.4.2).
        let (word, _) = first_word(text);
        ensure!(
            !self.sees_field(word),
            "`{word}` is no local at this place: for the field, write this.{word} or CLASS.{word}"
        );
        let of_class = |(start, rest): Split<'t>| {
            let (class, name) = start.rsplit_once('.')?;
            Some(self.static_field(class, name)?.map(|field| (Root::Static(field), rest)))
        };
        splits(text).find_map(of_class).unwrap_or_else(|| Err(self.unknown_root(text)))
    }

    /// What the most exact kind of spelling names.
    fn variables(&self, text: &str) -> Vec<Var> {
        let (labels, method, names) = (self.labels, self.method, &self.labels.program.names);
        let those = |matches: &dyn Fn(Var) -> bool| method.variables.indices().filter(|&it| matches(it)).collect();
        let local = text.strip_prefix(names.parts(method.name)[0]).and_then(|it| it.strip_prefix('/')).unwrap_or(text);
        let (full, is_version) = (names.find(text), Labels::source_name(text) != text);
        // A variable that has a scope has its bare name only there.
        let is_unscoped = |variable| !locals::has_scope(method, variable);
        let spellings: [&dyn Fn() -> Vec<Var>; 5] = [
            &|| those(&|it| Some(method.variables[it].name) == full),
            &|| Vec::from_iter(locals::in_scope(labels, self.at, local)),
            &|| those(&|it| labels.variable(it) == text && (is_version || is_unscoped(it))),
            &|| those(&|it| Labels::source_name(labels.variable(it)) == text && is_unscoped(it)),
            &|| Vec::from_iter(method.this.filter(|_| text == "this")),
        ];
        spellings.iter().map(|spelling| spelling()).find(|found| !found.is_empty()).unwrap_or_default()
    }

    /// Fails where the input does not show whether a name is the variable's or a field's.
    fn ensure_no_field(&self, variable: Var, name: &str) -> Result<()> {
        let is_bare = name == Labels::source_name(self.labels.variable(variable));
        let is_in_scope = || match locals::is_parameter(self.method, variable) {
            // Without debug information a parameter has its slot's name, and an anonymous class's constructor has no source.
            true if self.labels.program.known.bytecode && !locals::has_scope(self.method, variable) => false,
            true => !locals::is_in_initializer(self.method, self.at) && !self.is_anonymous_constructor(),
            false => locals::has_scope(self.method, variable),
        };
        if is_bare && !is_in_scope() && self.sees_field(name) {
            let full = Root::Variable(variable).name(self.labels.program, self.labels.method);
            let problem = format!("`{name}` may be a variable or a field at this place");
            bail!(with_candidates(problem, [full, format!("this.{name}")]));
        }
        Ok(())
    }

    fn is_anonymous_constructor(&self) -> bool {
        let last_part = self.method.class.and_then(|it| self.labels.program.types[it].name.rsplit_once('$'));
        self.method.modifiers.is_constructor && last_part.is_some_and(|(_, name)| name.parse::<u32>().is_ok())
    }

    fn sees_field(&self, name: &str) -> bool {
        let class = self.method.class.filter(|_| self.labels.program.known.declarations);
        class.is_some_and(|class| Namesakes::new(self.hierarchy, name).is_visible_in(class))
    }

    fn unknown_root(&self, text: &str) -> anyhow::Error {
        let Labels { program, method: id } = self.labels;
        let (typed, _) = first_word(text.rsplit(")>/").next().unwrap_or(text));
        let name_of = |variable| Labels::source_name(self.labels.variable(variable));
        let references = || self.method.variables.indices().filter(|&it| self.method.is_reference(it));
        let elsewhere = references().filter(|&it| name_of(it) == typed && locals::has_scope(self.method, it));
        let elsewhere: Vec<String> = elsewhere.map(|it| Root::Variable(it).name(program, id)).collect();
        if !elsewhere.is_empty() {
            return with_candidates(format!("no variable `{typed}` is in scope at this place"), elsewhere);
        }
        let candidates = closest(typed, references(), |it| vec![name_of(it).to_owned()]);
        let problem = format!("`{text}` starts with no variable of {} and no static field", self.labels.method());
        with_candidates(problem, candidates.into_iter().map(|it| self.labels.variable(it).to_owned()))
    }

    fn by_full_name(&self, text: &str, kind: FieldKind) -> Option<FieldId> {
        let program = self.labels.program;
        let name = program.names.find(text)?;
        program.fields.position(|field| field.name == name && field.kind == kind)
    }

    /// `None` if no class of that name has such a field.
    fn static_field(&self, class: &str, name: &str) -> Option<Result<FieldId>> {
        let (program, mut namesakes) = (self.labels.program, Namesakes::new(self.hierarchy, name));
        let is_static = |field: FieldId| program.fields[field].kind == FieldKind::Static;
        if program.known.declarations {
            return namesakes.of_class(class).filter(|found| found.as_ref().map_or(true, |&field| is_static(field)));
        }
        let is_of_class = |field| program.field_signature(field).is_some_and(|it| names_class(class, it.class));
        namesakes.used.retain(|&field| is_static(field) && is_of_class(field));
        (!namesakes.used.is_empty()).then(|| namesakes.only_used())
    }

    fn field<'t>(&self, base: &AccessPath, text: &'t str) -> Result<Split<'t, FieldId>> {
        let in_full = |(start, rest)| Some((self.by_full_name(start, FieldKind::Instance)?, rest));
        if let Some(found) = splits(text).rev().find_map(in_full) {
            return Ok(found);
        }
        let (program, (name, rest)) = (self.labels.program, first_word(text));
        let mut namesakes = Namesakes::new(self.hierarchy, name);
        if program.known.declarations {
            return Ok((namesakes.of_base(self.source_type(base))?, rest));
        }
        // Without classes there is no Java to follow, so the method's own use decides.
        let is_accessed = |&field: &FieldId| {
            let mut ops = self.method.ops();
            ops.any(|(_, op)| matches!(*op, Op::Load { field: it, .. } | Op::Store { field: it, .. } if it == field))
        };
        namesakes.used.retain(|&field| program.fields[field].kind == FieldKind::Instance);
        if namesakes.used.iter().any(is_accessed) {
            namesakes.used.retain(is_accessed);
        }
        Ok((namesakes.only_used()?, rest))
    }

    fn source_type(&self, path: &AccessPath) -> SourceType {
        let declared = path.declared_type(self.labels.program, self.labels.method);
        let known = match (path.root, &path.fields[..]) {
            (Root::Variable(it), []) if let Some(ty) = locals::source_type(self.method, it) => {
                return SourceType::Exactly(ty);
            }
            (Root::Variable(it), []) if locals::is_parameter(self.method, it) => SourceType::Exactly,
            (Root::Variable(_), []) => SourceType::Inferred,
            // A static field's type cannot be a type variable.
            (Root::Static(_), []) => SourceType::Exactly,
            _ => SourceType::AtMost,
        };
        declared.map_or(SourceType::Unknown, known)
    }

    fn ensure_reference(&self, path: &AccessPath) -> Result<()> {
        let is_primitive = match (path.root, path.fields.last()) {
            (_, Some(&field)) | (Root::Static(field), None) => self.labels.program.fields[field].is_primitive,
            (Root::Variable(variable), None) => !self.method.is_reference(variable),
        };
        ensure!(!is_primitive, "`{}` has a primitive type, and so no aliases", self.labels.path(path));
        Ok(())
    }
}
