//! What a class file declares, without its code.

use super::text::{self, MethodType};
use crate::program::jdk::{INITIALIZER, OBJECT};
use crate::program::{Modifiers, Signature, Visibility};
use anyhow::{Context, Result, ensure};
use noak::AccessFlags;
use noak::reader::cpool::{self, ConstantPool, Index};
use noak::reader::{Attribute, Class, DecodeMany};

pub const MAGIC: [u8; 4] = [0xCA, 0xFE, 0xBA, 0xBE];

/// That of Java 1.0. Since Java 5, each release has this less one, plus its own number.
const FIRST_VERSION: u16 = 45;

const NO_BODY: AccessFlags = AccessFlags::ABSTRACT.union(AccessFlags::NATIVE);

pub struct Header {
    pub name: String,
    /// The release of Java that it was compiled for.
    pub release: u16,
    pub flags: AccessFlags,
    /// An interface has none.
    pub superclass: Option<String>,
    pub interfaces: Vec<String>,
    pub fields: Members,
    pub methods: Members,
}

/// `Type name` or `Type name(Parameters)`, with its flags and its position in the file.
pub struct Member {
    pub text: String,
    pub flags: AccessFlags,
    pub position: usize,
}

/// Sorted by text.
pub struct Members(pub Vec<Member>);

pub fn parse(bytes: &[u8]) -> Result<Class<'_>> {
    ensure!(bytes.starts_with(&MAGIC), "it does not start as a class file does");
    Ok(Class::new(bytes)?)
}

impl Header {
    pub fn read(bytes: &[u8]) -> Result<Header> {
        Header::of(&parse(bytes)?)
    }

    pub fn of(class: &Class) -> Result<Header> {
        let (pool, flags, version) = (class.pool(), class.access_flags(), class.version().major);
        ensure!(version >= FIRST_VERSION, "there is no class file version {version}");
        let plain_class = |index| {
            let name = class_at(pool, index)?;
            ensure!(!name.ends_with("[]"), "the array type {name} is declared or inherited");
            Ok(name)
        };
        let name = plain_class(class.this_class())?;
        let superclass = class.super_class().map(plain_class).transpose()?;
        ensure!(superclass.is_some() || name == OBJECT || flags.contains(AccessFlags::MODULE), "it has no superclass");
        let fields = class.fields().into_iter().map(|field| {
            let field = field?;
            Ok((field_text(pool, field.name(), field.descriptor())?.0, field.access_flags()))
        });
        let methods = class.methods().into_iter().map(|method| {
            let method = method?;
            Ok((method_text(pool, method.name(), method.descriptor())?.0, method.access_flags()))
        });
        Ok(Header {
            name,
            release: version - (FIRST_VERSION - 1),
            flags,
            superclass: superclass.filter(|_| !flags.contains(AccessFlags::INTERFACE)),
            interfaces: class.interfaces().into_iter().map(|it| plain_class(it?)).collect::<Result<_>>()?,
            fields: Members::new(fields)?,
            methods: Members::new(methods)?,
        })
    }

    pub fn is_interface(&self) -> bool {
        self.flags.contains(AccessFlags::INTERFACE)
    }

    /// Older class files do not mind the flag that marks one.
    pub fn is_module(&self) -> bool {
        self.flags.contains(AccessFlags::MODULE) && self.superclass.is_none() && !self.is_interface()
    }

    pub fn supertypes(&self) -> impl Iterator<Item = &str> {
        self.superclass.iter().chain(&self.interfaces).map(String::as_str)
    }
}

impl Members {
    fn new(declared: impl Iterator<Item = Result<(String, AccessFlags)>>) -> Result<Members> {
        let member = |(position, it): (usize, Result<_>)| it.map(|(text, flags)| Member { text, flags, position });
        let mut members = declared.enumerate().map(member).collect::<Result<Vec<_>>>()?;
        members.sort_unstable_by(|a, b| a.text.cmp(&b.text));
        for pair in members.windows(2) {
            ensure!(pair[0].text != pair[1].text, "it declares `{}` twice", pair[0].text);
        }
        Ok(Members(members))
    }

    pub fn find(&self, text: &str) -> Option<&Member> {
        Some(&self.0[self.0.binary_search_by(|member| member.text.as_str().cmp(text)).ok()?])
    }
}

impl Member {
    pub fn is_initializer(&self) -> bool {
        self.text == INITIALIZER
    }

    /// For a method.
    pub fn modifiers(&self) -> Modifiers {
        // A JVM ignores an initialiser's flags.
        let has = |flag| self.flags.contains(flag) && !(self.is_initializer() && NO_BODY.contains(flag));
        let visibility = match () {
            () if has(AccessFlags::PUBLIC) || has(AccessFlags::PROTECTED) => Visibility::Exposed,
            () if has(AccessFlags::PRIVATE) => Visibility::Private,
            () => Visibility::Package,
        };
        Modifiers {
            visibility,
            // Before Java 7 an initialiser did not have to say so.
            is_static: has(AccessFlags::STATIC) || self.is_initializer(),
            is_final: has(AccessFlags::FINAL),
            is_abstract: has(AccessFlags::ABSTRACT),
            is_native: has(AccessFlags::NATIVE),
            is_synchronized: has(AccessFlags::SYNCHRONIZED),
            is_synthetic: has(AccessFlags::SYNTHETIC) || has(AccessFlags::BRIDGE),
            is_constructor: Signature::is_constructor(&self.text),
        }
    }
}

pub type Utf8<'b> = Index<cpool::Utf8<'b>>;

pub fn class_at<'b>(pool: &ConstantPool<'b>, index: Index<cpool::Class<'b>>) -> Result<String> {
    text::class(pool.get(pool.get(index)?.name)?.content)
}

/// `Type name`, and the type.
pub fn field_text<'b>(pool: &ConstantPool<'b>, name: Utf8<'b>, descriptor: Utf8<'b>) -> Result<(String, String)> {
    let ty = text::field_type(&text::name(pool.get(descriptor)?.content))?;
    Ok(([&ty, " ", &text::name(pool.get(name)?.content)].concat(), ty))
}

/// `Type name(Parameters)`, and the types.
pub fn method_text<'b>(pool: &ConstantPool<'b>, name: Utf8<'b>, descriptor: Utf8<'b>) -> Result<(String, MethodType)> {
    let ty = MethodType::parse(&text::name(pool.get(descriptor)?.content))?;
    Ok((ty.member(&text::name(pool.get(name)?.content)), ty))
}

/// The contents of the attributes with this name.
pub fn attributes<'b>(
    pool: &ConstantPool<'b>,
    all: DecodeMany<'b, Attribute<'b>, u16>,
    name: &str,
) -> Result<Vec<&'b [u8]>> {
    let mut found = Vec::new();
    for attribute in all {
        let attribute = attribute?;
        found.extend((pool.get(attribute.name())?.content.as_bytes() == name.as_bytes()).then(|| attribute.content()));
    }
    Ok(found)
}

/// Reads big-endian numbers off the front of some bytes.
#[derive(Clone, Copy)]
pub struct Reader<'b>(pub &'b [u8]);

impl<'b> Reader<'b> {
    pub fn bytes(&mut self, count: usize) -> Result<&'b [u8]> {
        self.0.split_off(..count).context("an attribute or an instruction is cut short")
    }

    pub fn u8(&mut self) -> Result<u8> {
        Ok(self.bytes(1)?[0])
    }

    pub fn u16(&mut self) -> Result<u16> {
        Ok(u16::from_be_bytes(self.bytes(2)?.try_into()?))
    }

    pub fn i32(&mut self) -> Result<i32> {
        Ok(i32::from_be_bytes(self.bytes(4)?.try_into()?))
    }

    /// A count, then that many rows of `N` numbers.
    pub fn table<const N: usize>(&mut self) -> Result<impl Iterator<Item = [u16; N]> + use<'b, N>> {
        let count = usize::from(self.u16()?);
        let row = |row: &[u8]| std::array::from_fn(|at| u16::from_be_bytes([row[2 * at], row[2 * at + 1]]));
        Ok(self.bytes(count * 2 * N)?.chunks(2 * N).map(row))
    }
}
