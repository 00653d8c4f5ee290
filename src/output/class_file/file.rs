//! A class file, taken apart as far as its methods' attributes (JVMS 4.1).

use super::bytes::{Attribute, Put, read_attributes, write_attributes};
use super::pool::Pool;
use crate::input::jvm::Reader;
use anyhow::Result;

pub struct ClassFile<'b> {
    /// The magic number and the version.
    start: &'b [u8],
    pub pool: Pool<'b>,
    /// From the class's flags to its last field.
    declarations: &'b [u8],
    pub methods: Vec<Method<'b>>,
    attributes: Vec<Attribute<'b>>,
}

#[derive(Clone)]
pub struct Method<'b> {
    flags: u16,
    pub name: u16,
    pub descriptor: u16,
    attributes: Vec<Attribute<'b>>,
}

impl<'b> ClassFile<'b> {
    pub fn read(bytes: &'b [u8]) -> Result<ClassFile<'b>> {
        let mut reader = Reader(bytes);
        let (start, pool) = (reader.bytes(8)?, Pool::read(&mut reader)?);
        let rest = reader.0;
        let (_flags_and_names, _interfaces) = (reader.bytes(6)?, reader.table::<1>()?);
        let _fields = read_members(&mut reader)?;
        let declarations = &rest[..rest.len() - reader.0.len()];
        let (methods, attributes) = (read_members(&mut reader)?, read_attributes(&mut reader)?);
        Ok(ClassFile { start, pool, declarations, methods, attributes })
    }

    pub fn bytes(&self) -> Vec<u8> {
        let mut out = self.start.to_vec();
        self.pool.write(&mut out);
        out.extend(self.declarations);
        out.u16(self.methods.len() as u16);
        for Method { flags, name, descriptor, attributes } in &self.methods {
            [flags, name, descriptor].into_iter().for_each(|&number| out.u16(number));
            write_attributes(attributes, &mut out);
        }
        write_attributes(&self.attributes, &mut out);
        out
    }

    /// Whether a JVM reads its stack map frames.
    pub fn has_frames(&self) -> bool {
        self.version() >= 50
    }

    /// Whether a JVM may verify it by inferring types. Version 50 falls back on that.
    pub fn may_have_types_inferred(&self) -> bool {
        self.version() <= 50
    }

    fn version(&self) -> u16 {
        u16::from_be_bytes([self.start[6], self.start[7]])
    }

    /// Its own entry in the pool.
    pub fn this_class(&self) -> u16 {
        u16::from_be_bytes([self.declarations[2], self.declarations[3]])
    }

    /// For a `module-info`. One that lists no packages has all that are found beside it.
    pub fn add_to_module(&mut self, package: &str) -> Result<()> {
        let Some(at) = find(&self.attributes, "ModulePackages", &self.pool) else { return Ok(()) };
        let mut packages = Vec::from_iter(Reader(&self.attributes[at].content).table::<1>()?);
        packages.push([self.pool.add_package(package)?]);
        let mut content = Vec::new();
        content.table(&packages, "packages")?;
        self.attributes[at].content = content.into();
        Ok(())
    }
}

impl Method<'_> {
    pub fn is_static(&self, pool: &Pool) -> bool {
        // Before Java 7 an initialiser did not have to say so.
        self.flags & noak::AccessFlags::STATIC.bits() != 0 || pool.text(self.name).is_ok_and(|it| it == b"<clinit>")
    }

    pub fn code(&self, pool: &Pool) -> Option<&[u8]> {
        Some(&self.attributes[find(&self.attributes, "Code", pool)?].content)
    }

    pub fn replace_code(&mut self, code: Vec<u8>, pool: &Pool) {
        if let Some(at) = find(&self.attributes, "Code", pool) {
            self.attributes[at].content = code.into();
        }
    }
}

/// Fields have the same form as methods.
fn read_members<'b>(reader: &mut Reader<'b>) -> Result<Vec<Method<'b>>> {
    let count = reader.u16()?;
    let member = |_| {
        let (flags, name, descriptor) = (reader.u16()?, reader.u16()?, reader.u16()?);
        Ok(Method { flags, name, descriptor, attributes: read_attributes(reader)? })
    };
    (0..count).map(member).collect()
}

fn find(attributes: &[Attribute], name: &str, pool: &Pool) -> Option<usize> {
    attributes.iter().position(|it| pool.text(it.name).is_ok_and(|text| text == name.as_bytes()))
}
