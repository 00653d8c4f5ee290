//! Reads the entries of a class's constant pool that instructions refer to.

use super::header::{self, Reader};
use super::symbols::{FieldSymbol, Reference, Symbols};
use super::text::{self, MethodType};
use crate::program::{Callee, FieldId, Lambda, MethodId, Selector, Signature, TypeId, jdk};
use anyhow::{Context, Result, bail, ensure};
use foldhash::{HashMap, HashSet};
use noak::reader::Class;
use noak::reader::cpool::{self, ConstantPool, Index, Item, MethodKind};
use std::rc::Rc;

/// What a value is on the operand stack.
#[derive(Clone, Copy, PartialEq)]
pub enum Sort {
    /// A primitive of this many words. `void` has none.
    Words(u8),
    Reference(TypeId),
}

impl Sort {
    pub fn words(self) -> usize {
        if let Sort::Words(words) = self { words.into() } else { 1 }
    }
}

/// What a call runs, takes and gives.
pub struct Invocation {
    pub callee: Callee,
    pub has_receiver: bool,
    /// The width of each primitive one. A reference has `None`.
    pub parameters: Vec<Option<u8>>,
    pub result: Sort,
}

pub enum Constant {
    Primitive(u8),
    /// The same object wherever it is written.
    Literal(FieldId, TypeId),
    Opaque(TypeId),
    /// It takes code to make, or lets its holder run some.
    Computed(Rc<Invocation>),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Invoke {
    Static,
    Special,
    Virtual,
    Dynamic,
}

pub struct Pool<'c, 'b> {
    pub pool: &'c ConstantPool<'b>,
    pub symbols: Symbols,
    /// Each with its handle, then its arguments.
    bootstraps: Vec<Vec<u16>>,
    own_class: TypeId,
    invocations: HashMap<(Invoke, u16), Rc<Invocation>>,
    fields: HashMap<(bool, u16), (FieldId, Sort)>,
}

/// Linking gives each its real one.
const NO_SELECTOR: Selector = Selector::from_raw_unchecked(0);

impl<'c, 'b> Pool<'c, 'b> {
    pub fn new(class: &'c Class<'b>, name: &str) -> Result<Self> {
        // Before Java 7 the attribute means nothing, and may hold anything. Only code that needs it is lost.
        let tables = header::attributes(class.pool(), class.attributes(), "BootstrapMethods")?;
        let bootstraps = tables.first().and_then(|table| bootstraps_in(Reader(table)).ok()).unwrap_or_default();
        let mut symbols = Symbols::default();
        let (own_class, (invocations, fields)) = (symbols.type_id(name), Default::default());
        Ok(Pool { pool: class.pool(), symbols, bootstraps, own_class, invocations, fields })
    }

    fn item(&self, index: u16) -> Result<&'c Item<'b>> {
        Ok(self.pool.get(Index::<Item>::new(index)?)?)
    }

    pub fn name(&self, index: u16) -> Result<std::borrow::Cow<'b, str>> {
        Ok(text::name(self.pool.get(Index::<cpool::Utf8>::new(index)?)?.content))
    }

    pub fn class_name(&self, index: u16) -> Result<String> {
        header::class_at(self.pool, Index::new(index)?)
    }

    pub fn class(&mut self, index: u16) -> Result<TypeId> {
        let name = self.class_name(index)?;
        Ok(self.symbols.type_id(&name))
    }

    pub fn sort(&mut self, ty: &str) -> Sort {
        width(ty).map_or_else(|| Sort::Reference(self.symbols.type_id(ty)), Sort::Words)
    }

    pub fn field(&mut self, is_static: bool, index: u16) -> Result<(FieldId, Sort)> {
        if let Some(&known) = self.fields.get(&(is_static, index)) {
            return Ok(known);
        }
        let Item::FieldRef(field) = self.item(index)? else { bail!("entry {index} of the constant pool is no field") };
        let named = self.pool.get(field.name_and_type)?;
        let (member, ty) = header::field_text(self.pool, named.name, named.descriptor)?;
        let reference = Reference { class: self.class(field.class.as_u16())?, member };
        let symbol = if is_static { FieldSymbol::Static(reference) } else { FieldSymbol::Instance(reference) };
        let found = (self.symbols.field_id(symbol), self.sort(&ty));
        Ok(*self.fields.entry((is_static, index)).or_insert(found))
    }

    /// The method, the class that it is named through, and its type.
    fn method(&mut self, index: u16) -> Result<(MethodId, TypeId, MethodType)> {
        let (class, named) = match self.item(index)? {
            Item::MethodRef(method) => (method.class, method.name_and_type),
            Item::InterfaceMethodRef(method) => (method.class, method.name_and_type),
            _ => bail!("entry {index} of the constant pool is no method"),
        };
        let named = self.pool.get(named)?;
        let (member, ty) = header::method_text(self.pool, named.name, named.descriptor)?;
        let class = self.class(class.as_u16())?;
        Ok((self.symbols.method_id(Reference { class, member }), class, ty))
    }

    pub fn invocation(&mut self, kind: Invoke, index: u16) -> Result<Rc<Invocation>> {
        if let Some(known) = self.invocations.get(&(kind, index)) {
            return Ok(known.clone());
        }
        let (callee, ty) = if kind == Invoke::Dynamic {
            let Item::InvokeDynamic(site) = self.item(index)? else {
                bail!("entry {index} of the constant pool is no call site")
            };
            let named = self.pool.get(site.name_and_type)?;
            let (_, ty) = header::method_text(self.pool, named.name, named.descriptor)?;
            (self.dynamic_callee(site.bootstrap_method_attr, named.name.as_u16(), ty.result())?, ty)
        } else {
            let (method, class, ty) = self.method(index)?;
            let virtually = Callee::Virtual { selector: NO_SELECTOR, declared: Some(method), through: Some(class) };
            (if kind == Invoke::Virtual { virtually } else { Callee::Direct(method) }, ty)
        };
        // `Signature` has to know these to tell the parameters apart.
        ty.parameters().filter(|it| Signature::is_odd(it)).for_each(|odd| _ = self.symbols.type_id(odd));
        let invocation = Invocation {
            callee,
            has_receiver: matches!(kind, Invoke::Special | Invoke::Virtual),
            parameters: ty.parameters().map(width).collect(),
            result: self.sort(ty.result()),
        };
        Ok(self.invocations.entry((kind, index)).or_insert(Rc::new(invocation)).clone())
    }

    pub fn constant(&mut self, index: u16) -> Result<Constant> {
        let computed = |callee, result| {
            Constant::Computed(Rc::new(Invocation { callee, has_receiver: false, parameters: Vec::new(), result }))
        };
        Ok(match self.item(index)? {
            Item::Integer(_) | Item::Float(_) => Constant::Primitive(1),
            Item::Long(_) | Item::Double(_) => Constant::Primitive(2),
            Item::String(string) => {
                let literal = FieldSymbol::String(text::literal(self.pool.get(string.string)?.content).into_owned());
                Constant::Literal(self.symbols.field_id(literal), self.symbols.type_id(jdk::STRING))
            }
            Item::Class(_) => {
                let literal = FieldSymbol::Class(self.class(index)?);
                Constant::Literal(self.symbols.field_id(literal), self.symbols.type_id(jdk::CLASS))
            }
            Item::MethodType(_) => Constant::Opaque(self.symbols.type_id(jdk::METHOD_TYPE)),
            Item::MethodHandle(_) => {
                // Whoever gets it may invoke it.
                let returns = self.symbols.type_id(jdk::METHOD_HANDLE);
                let bootstrap = self.symbols.method_id(Reference { class: returns, member: jdk::INVOKE_HANDLE.into() });
                let callee =
                    Callee::Dynamic { returns, bootstrap, handles: [].into(), joins_strings: false, is_constant: true };
                computed(callee, Sort::Reference(returns))
            }
            Item::Dynamic(constant) => {
                let named = self.pool.get(constant.name_and_type)?;
                let (_, ty) = header::field_text(self.pool, named.name, named.descriptor)?;
                let mut callee = self.dynamic_callee(constant.bootstrap_method_attr, named.name.as_u16(), &ty)?;
                if let Callee::Dynamic { is_constant, .. } = &mut callee {
                    *is_constant = true;
                }
                computed(callee, self.sort(&ty))
            }
            _ => bail!("entry {index} of the constant pool is no constant"),
        })
    }

    /// The method behind a handle, with how it is called and through which class. `None` for a field's.
    fn handle(&mut self, index: u16) -> Result<Option<(MethodId, MethodKind, TypeId)>> {
        let Item::MethodHandle(handle) = self.item(index)? else {
            bail!("entry {index} of the constant pool is no handle")
        };
        if let Item::FieldRef(_) = self.item(handle.reference.as_u16())? {
            return Ok(None);
        }
        let (method, class, _) = self.method(handle.reference.as_u16())?;
        Ok(Some((method, handle.kind, class)))
    }

    fn dynamic_callee(&mut self, number: u16, name: u16, result: &str) -> Result<Callee> {
        let entry = self.bootstraps.get(usize::from(number)).cloned();
        let entry = entry.with_context(|| format!("it has no bootstrap method {number}"))?;
        let (bootstrap, _, factory) = self.handle(entry[0])?.context("a bootstrap method is a field")?;
        let returns = self.symbols.type_id(result);
        let factory = self.symbols.types[factory.index()].clone();
        if factory == jdk::LAMBDA_FACTORY
            && width(result).is_none()
            && let Some(&handle) = entry.get(2)
            && let Some((implementation, kind, class)) = self.handle(handle)?
            && (kind != MethodKind::InvokeSpecial || class == self.own_class)
        {
            let mut interfaces = vec![returns];
            for &argument in &entry[3..] {
                interfaces
                    .extend(matches!(self.item(argument)?, Item::Class(_)).then(|| self.class(argument)).transpose()?);
            }
            let (interfaces, method_name) = (interfaces.into(), self.symbols.tail(&self.name(name)?));
            let lambda = Lambda { interfaces, method_name, implementation, implementation_selector: NO_SELECTOR };
            return Ok(Callee::Lambda(Box::new(lambda)));
        }
        let handles = self.handles_among(entry[1..].to_vec())?;
        let joins_strings = factory == jdk::CONCAT_FACTORY && handles.is_empty();
        Ok(Callee::Dynamic { returns, bootstrap, handles: handles.into(), joins_strings, is_constant: false })
    }

    /// An argument of a bootstrap method may be a constant that has a bootstrap method of its own.
    fn handles_among(&mut self, mut arguments: Vec<u16>) -> Result<Vec<MethodId>> {
        const MAX_ARGUMENTS: usize = 100_000;
        let (mut handles, mut seen) = (Vec::new(), HashSet::default());
        while let Some(argument) = arguments.pop() {
            match self.item(argument)? {
                Item::MethodHandle(_) => handles.extend(self.handle(argument)?.map(|(method, ..)| method)),
                Item::Dynamic(constant) if seen.insert(constant.bootstrap_method_attr) => {
                    arguments
                        .extend(self.bootstraps.get(usize::from(constant.bootstrap_method_attr)).into_iter().flatten());
                    ensure!(arguments.len() <= MAX_ARGUMENTS, "a bootstrap method has over {MAX_ARGUMENTS} arguments");
                }
                _ => {}
            }
        }
        Ok(handles)
    }
}

fn bootstraps_in(mut table: Reader) -> Result<Vec<Vec<u16>>> {
    let rows = 0..table.u16()?;
    rows.map(|_| Ok([table.u16()?].into_iter().chain(table.table()?.map(|[argument]| argument)).collect())).collect()
}

/// The words that a primitive type takes.
fn width(ty: &str) -> Option<u8> {
    Signature::is_primitive(ty).then_some(match ty {
        "void" => 0,
        "long" | "double" => 2,
        _ => 1,
    })
}
