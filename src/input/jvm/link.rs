//! Joins classes that were read on their own into one `Program`, with ids in the order of names.

use super::class::Class;
use super::header::{Header, Member};
use super::renumber::{Offsets, Renumbering};
use super::resolution::Resolver;
use super::symbols::{FieldSymbol, Reference, Symbols};
use crate::input::numbering::{number, number_types, odd_types, selectors};
use crate::program::*;
use foldhash::{HashMap, HashSet};
use index_vec::IndexVec;
use itertools::Itertools;
use noak::AccessFlags;
use rayon::prelude::*;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    Application,
    /// Given as the application, but a part of the JDK, whose other classes may extend it.
    Shared,
    Jdk,
    ClassPath,
}

/// A class with a member's text.
type MemberKey<'a> = (&'a str, &'a str);

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum FieldKey<'a> {
    Null,
    Instance(MemberKey<'a>),
    Static(MemberKey<'a>),
    String(&'a str),
    Class(&'a str),
}

impl FieldKey<'_> {
    fn text(self) -> String {
        match self {
            FieldKey::Null => String::new(),
            FieldKey::Instance(member) | FieldKey::Static(member) => full_name(member),
            FieldKey::String(text) => text.to_owned(),
            FieldKey::Class(class) => format!("<class {class}>"),
        }
    }
}

fn full_name((class, member): MemberKey) -> String {
    ["<", class, ": ", member, ">"].concat()
}

/// What one class's symbols stand for.
struct Resolved<'a> {
    methods: Vec<MemberKey<'a>>,
    fields: Vec<FieldKey<'a>>,
}

/// The program also gets the `further` types.
pub fn link(mut classes: Vec<(Class, Origin)>, library: &[(Header, Origin)], further: &HashSet<&str>) -> Program {
    let bodies: Vec<Vec<Method>> = classes.iter_mut().map(|(class, _)| std::mem::take(&mut class.methods)).collect();
    let own = classes.iter().map(|(class, origin)| (&class.header, *origin));
    let headers: Vec<(&Header, Origin)> = own.chain(library.iter().map(|(header, origin)| (header, *origin))).collect();
    let resolver = Resolver(headers.iter().map(|&(header, _)| (&*header.name, header)).collect());
    let resolved: Vec<Resolved> = classes.par_iter().map(|(class, _)| resolve(&resolver, &class.symbols)).collect();

    let named_types = classes.iter().flat_map(|(class, _)| class.symbols.types.iter().map(String::as_str));
    let declared_types = headers.iter().flat_map(|(header, _)| header.supertypes().chain([&*header.name]));
    let ((mut types, type_ids), (method_keys, (field_keys, field_ids))) = rayon::join(
        || number_types(named_types.chain(declared_types).chain(further.iter().copied()).chain([jdk::OBJECT])),
        || {
            let fields = resolved.iter().flat_map(|it| &it.fields).copied().chain([FieldKey::Null]);
            (methods_by_name(&headers, &resolved), number::<_, FieldId>(fields))
        },
    );

    let field_texts: Vec<String> = field_keys.raw.par_iter().map(|key| key.text()).collect();
    let longest = classes.iter().map(|(class, _)| class.symbols.offsets).max().unwrap_or(0);
    let [instructions, values] =
        ["/bc/", "/$"].map(|start| (0..longest).map(|it| format!("{start}{it}")).collect::<Vec<_>>());
    let whole =
        method_keys.iter().map(|(text, _)| text).chain(&field_texts).flat_map(|text| <[&str; 2]>::from(split(text)));
    let tails = classes.iter().flat_map(|(class, _)| &class.symbols.tails).chain(&instructions).chain(&values);
    let ((names, parts), (method_ids, selectors)) = rayon::join(
        || intern(whole.chain(tails.map(String::as_str))),
        || {
            let ids: HashMap<MemberKey, MethodId> =
                method_keys.iter_enumerated().map(|(id, &(_, key))| (key, id)).collect();
            (ids, selectors(method_keys.iter().map(|&(_, (_, member))| member)))
        },
    );
    let name = |text: &str| Name::new(parts[split(text).0], parts[split(text).1]);
    let numbered = |texts: &[String]| texts.iter().map(|text| parts[&**text]).collect();
    let offsets = Offsets { instructions: numbered(&instructions), values: numbered(&values) };

    let unresolved = |((text, (class, member)), &selector): (&(String, MemberKey), &Selector)| Method {
        name: name(text),
        class: Some(type_ids[class]),
        selector: Some(selector),
        modifiers: Modifiers { is_constructor: Signature::is_constructor(member), ..Modifiers::default() },
        ..Method::default()
    };
    let mut methods: IndexVec<MethodId, Method> =
        method_keys.raw.par_iter().zip(&selectors.raw).map(unresolved).collect::<Vec<_>>().into();
    for &(header, origin) in &headers {
        let ty = &mut types[type_ids[&*header.name]];
        describe(ty, header, origin, &type_ids);
        for member in &header.methods.0 {
            let id = method_ids[&(&*header.name, &*member.text)];
            (methods[id].modifiers, methods[id].is_application) =
                (member.modifiers(), matches!(origin, Origin::Application | Origin::Shared));
            ty.methods.push((selectors[id], id));
            ty.initializer = ty.initializer.or(member.is_initializer().then_some(id));
        }
        ty.methods.sort_unstable();
    }

    let renumber = |((bodies, (class, _)), resolved): ((Vec<Method>, &(Class, Origin)), &Resolved)| {
        let renumbering = Renumbering {
            types: class.symbols.types.iter().map(|name| type_ids[&**name]).collect(),
            fields: resolved.fields.iter().map(|key| field_ids[key]).collect(),
            methods: resolved.methods.iter().map(|key| method_ids[key]).collect(),
            tails: class.symbols.tails.iter().map(|tail| parts[&**tail]).collect(),
            offsets: &offsets,
            selectors: &selectors,
        };
        let complete = |(body, member): (Method, &Member)| {
            let id = method_ids[&(&*class.header.name, &*member.text)];
            let Method { name, class, selector, modifiers, is_application, .. } = methods[id];
            let mut method = Method { name, class, selector, modifiers, is_application, ..body };
            renumbering.apply(&mut method);
            (id, method)
        };
        bodies.into_iter().zip(&class.header.methods.0).map(complete).collect::<Vec<_>>()
    };
    let complete: Vec<_> = bodies.into_par_iter().zip(&classes).zip(&resolved).map(renumber).collect();
    complete.into_iter().flatten().for_each(|(id, method)| methods[id] = method);
    for (class, _) in &classes {
        types[type_ids[&*class.header.name]].source_file = class.source_file.as_deref().map(Box::from);
    }

    let field = |(&key, text): (&FieldKey, &String)| declare_field(key, name(text), &resolver, &type_ids);
    let (fields, odd_types) = (field_keys.iter().zip(&field_texts).map(field).collect(), odd_types(&types));
    Program { known: Known::ALL, names, methods, fields, types, odd_types, ..Program::default() }
}

fn resolve<'a>(resolver: &Resolver<'a>, symbols: &'a Symbols) -> Resolved<'a> {
    let class = |ty: TypeId| &*symbols.types[ty.index()];
    let field = |it: &'a Reference, is_static| (resolver.field(class(it.class), &it.member, is_static), &*it.member);
    let field_key = |symbol: &'a FieldSymbol| match symbol {
        FieldSymbol::Null => FieldKey::Null,
        FieldSymbol::Instance(reference) => FieldKey::Instance(field(reference, false)),
        FieldSymbol::Static(reference) => FieldKey::Static(field(reference, true)),
        FieldSymbol::String(text) => FieldKey::String(text),
        FieldSymbol::Class(ty) => FieldKey::Class(class(*ty)),
    };
    Resolved {
        methods: symbols.methods.iter().map(|it| (resolver.method(class(it.class), &it.member), &*it.member)).collect(),
        fields: symbols.fields.iter().map(field_key).collect(),
    }
}

/// All that are declared or called, each with its full name.
fn methods_by_name<'a>(
    headers: &[(&'a Header, Origin)],
    resolved: &[Resolved<'a>],
) -> IndexVec<MethodId, (String, MemberKey<'a>)> {
    let declared = headers.iter().flat_map(|&(header, _)| header.methods.0.iter().map(|it| (&*header.name, &*it.text)));
    let distinct: HashSet<MemberKey> = declared.chain(resolved.iter().flat_map(|it| &it.methods).copied()).collect();
    let mut methods: Vec<_> = Vec::from_iter(distinct).into_par_iter().map(|key| (full_name(key), key)).collect();
    methods.par_sort_unstable();
    methods.into()
}

fn split(text: &str) -> (&str, &str) {
    text.split_at(split_point(text.as_bytes()))
}

fn intern<'a>(parts: impl Iterator<Item = &'a str>) -> (Names, HashMap<&'a str, u32>) {
    let mut numbers: HashMap<&str, u32> = parts.chain([""]).map(|part| (part, 0)).collect();
    let mut sorted: Vec<(&&str, &mut u32)> = numbers.iter_mut().collect();
    sorted.par_sort_unstable();
    sorted.iter_mut().zip(0..).for_each(|((_, slot), number)| **slot = number);
    (Names::from_sorted(sorted.into_iter().map(|(part, _)| *part)), numbers)
}

fn describe(ty: &mut Type, header: &Header, origin: Origin, ids: &HashMap<&str, TypeId>) {
    ty.kind = if header.is_interface() { TypeKind::Interface } else { TypeKind::Class };
    ty.is_application = origin == Origin::Application;
    // A jar on the class path may be one of stubs, which have lost their initialisers.
    ty.is_header_only = origin == Origin::ClassPath;
    [ty.is_public, ty.is_final, ty.is_abstract] =
        [AccessFlags::PUBLIC, AccessFlags::FINAL, AccessFlags::ABSTRACT].map(|it| header.flags.contains(it));
    ty.superclass = header.superclass.as_deref().map(|name| ids[name]);
    ty.interfaces = header.interfaces.iter().map(|name| ids[&**name]).sorted_unstable().dedup().collect();
    let fields = header.fields.0.iter().filter(|it| ty.is_application || !it.flags.contains(AccessFlags::PRIVATE));
    ty.field_names = fields.filter_map(|it| it.text.rsplit(' ').next()).map(Box::from).collect();
}

fn declare_field(key: FieldKey, name: Name, resolver: &Resolver, types: &HashMap<&str, TypeId>) -> Field {
    let constant =
        |kind, class| Field { name, kind, class, is_final: true, is_volatile: Some(false), ..Field::default() };
    let (kind, (class, member)) = match key {
        FieldKey::Null => return constant(FieldKind::Null, None),
        FieldKey::String(_) => return constant(FieldKind::Constant, None),
        FieldKey::Class(class) => {
            return constant(FieldKind::Constant, types.get(class.trim_end_matches("[]")).copied());
        }
        FieldKey::Instance(member) => (FieldKind::Instance, member),
        FieldKey::Static(member) => (FieldKind::Static, member),
    };
    let flags = resolver.0.get(class).and_then(|header| header.fields.find(member)).map(|field| field.flags);
    let has = |flag| flags.is_some_and(|flags| flags.intersects(flag));
    Field {
        name,
        kind,
        class: Some(types[class]),
        is_primitive: member.split(' ').next().is_some_and(Signature::is_primitive),
        is_final: has(AccessFlags::FINAL),
        is_private: has(AccessFlags::PRIVATE),
        is_exposed: has(AccessFlags::PUBLIC | AccessFlags::PROTECTED),
        is_volatile: flags.map(|_| has(AccessFlags::VOLATILE)),
    }
}
