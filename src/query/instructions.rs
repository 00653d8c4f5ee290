//! Finds an instruction by its full name, or as `Class.method:index` or `Class.method/name`.

use super::candidates::with_candidates;
use super::labels::Labels;
use crate::analysis::must::{closest, closest_methods, names_class};
use crate::program::{Insn, MethodId, Name, Program};
use anyhow::Result;
use foldhash::HashMap;
use std::sync::OnceLock;

pub struct Instructions<'p> {
    program: &'p Program,
    /// The methods with instructions, by their simple names.
    methods: OnceLock<HashMap<String, Vec<MethodId>>>,
    /// The instructions whose names do not start with their method's.
    unprefixed: OnceLock<HashMap<Name, (MethodId, Insn)>>,
}

impl<'p> Instructions<'p> {
    pub fn new(program: &'p Program) -> Self {
        Instructions { program, methods: OnceLock::new(), unprefixed: OnceLock::new() }
    }

    pub fn find(&self, text: &str) -> Result<(MethodId, Insn)> {
        let program = self.program;
        if let Some(found) = self.by_full_name(text) {
            return Ok(found);
        }
        let by_index = text.rsplit_once(':').and_then(|(method, index)| Some((method, index.parse::<u32>().ok()?)));
        let (method_text, local) =
            by_index.map(|(method, _)| (method, "")).or(text.split_once('/')).unwrap_or((text, ""));
        let methods = self.methods_named(method_text);
        let within = |&id: &MethodId| match by_index {
            Some((_, index)) => Some((id, self.at_index(id, index)?)),
            None => program.methods[id]
                .named_instructions()
                .find(|&(_, name)| program.names.local(name) == local)
                .map(|(at, _)| (id, at)),
        };
        let found: Vec<(MethodId, Insn)> = methods.iter().filter_map(within).collect();
        let spelled = |(id, at): (MethodId, Insn)| {
            format!("{}:{}", program.method_name(id), program.methods[id].instructions[at].index)
        };
        match *found {
            [one] => Ok(one),
            [] => Err(self.unknown(text, method_text, &methods)),
            _ => Err(with_candidates(format!("the instruction `{text}` is ambiguous"), found.into_iter().map(spelled))),
        }
    }

    fn unknown(&self, text: &str, method_text: &str, methods: &[MethodId]) -> anyhow::Error {
        let program = self.program;
        let range = |id: MethodId| {
            let last = program.methods[id].instructions.iter().map(|instruction| instruction.index).max().unwrap_or(0);
            format!("{}:0 to :{last}", program.method_name(id))
        };
        let methods =
            if methods.is_empty() { closest_methods(program, method_text, self.with_body()) } else { methods.to_vec() };
        let mut plain: Vec<Name> = self.unprefixed().keys().copied().collect();
        plain.sort_unstable();
        let plain = closest(text, plain.into_iter(), |name| vec![program.names.text(name)])
            .into_iter()
            .map(|name| program.names.text(name));
        with_candidates(format!("there is no instruction `{text}`"), plain.chain(methods.into_iter().map(range)))
    }

    fn with_body(&self) -> impl Iterator<Item = MethodId> + use<'p> {
        let methods = &self.program.methods;
        methods.indices().filter(|&id| methods[id].has_body())
    }

    fn unprefixed(&self) -> &HashMap<Name, (MethodId, Insn)> {
        self.unprefixed.get_or_init(|| {
            let of_method = |id: MethodId| {
                let method = &self.program.methods[id];
                method
                    .named_instructions()
                    .filter(|(_, name)| name.prefix() != method.name)
                    .map(move |(at, name)| (name, (id, at)))
            };
            self.with_body().flat_map(of_method).collect()
        })
    }

    fn by_full_name(&self, text: &str) -> Option<(MethodId, Insn)> {
        let methods = &self.program.methods;
        let name = self.program.names.find(text)?;
        let in_own_method = || {
            let id = methods.binary_search_by_key(&name.prefix(), |method| method.name).ok()?;
            methods[id].named_instructions().find(|&(_, it)| it == name).map(|(at, _)| (id, at))
        };
        in_own_method().or_else(|| self.unprefixed().get(&name).copied())
    }

    /// Doop gives each operand of a phi an index, and skips one before a `throw` or a handler.
    fn at_index(&self, id: MethodId, index: u32) -> Option<Insn> {
        let instructions = &self.program.methods[id].instructions;
        let nearest = instructions
            .indices()
            .filter(|&at| instructions[at].index <= index)
            .min_by_key(|&at| (index - instructions[at].index, instructions[at].name.is_none()))?;
        let is_followed = instructions.iter().any(|instruction| instruction.index > index);
        (instructions[nearest].index == index || instructions[nearest].op.is_phi() && is_followed).then_some(nearest)
    }

    /// A full name, `name`, or `Class.name` with any end of the class's name, and optionally with
    /// its parameters' types.
    fn methods_named(&self, text: &str) -> Vec<MethodId> {
        let program = self.program;
        if let Some(method) = program.find_method(text).filter(|&id| program.methods[id].has_body()) {
            return vec![method];
        }
        let (qualified, parameters) = text.strip_suffix(')').and_then(|text| text.split_once('(')).unzip();
        let qualified = qualified.unwrap_or(text);
        let (class, name) = qualified.rsplit_once('.').unwrap_or(("", qualified));
        let by_name = self.methods.get_or_init(|| {
            let mut by_name: HashMap<_, Vec<_>> = HashMap::default();
            self.with_body()
                .filter_map(|id| Some((program.signature(id)?.name, id)))
                .for_each(|(name, id)| by_name.entry(name.to_owned()).or_default().push(id));
            by_name
        });
        let matches = |id: &MethodId| {
            program.signature(*id).is_some_and(|signature| {
                let has_parameters = |typed: &str| {
                    let typed = typed.split(',').map(str::trim).filter(|it| !it.is_empty());
                    typed.map(Labels::class).eq(signature.parameters().map(Labels::class))
                };
                (class.is_empty() || names_class(class, signature.class)) && parameters.is_none_or(has_parameters)
            })
        };
        let found: Vec<MethodId> = by_name.get(name).into_iter().flatten().copied().filter(matches).collect();
        let exact: Vec<MethodId> =
            found.iter().copied().filter(|&id| program.signature(id).is_some_and(|it| it.class == class)).collect();
        if exact.is_empty() { found } else { exact }
    }
}
