//! One class of the application, translated on its own.

use super::body;
use super::code::Code;
use super::header::{self, Header, Reader};
use super::pool::Pool;
use super::smap::SourceMap;
use super::symbols::Symbols;
use crate::program::Method;
use anyhow::{Result, ensure};

pub struct Class {
    pub header: Header,
    /// As `a/b/C.java`.
    pub source_file: Option<String>,
    /// In the order of `header.methods`. Their ids and names are those of `symbols`.
    pub methods: Vec<Method>,
    pub symbols: Symbols,
    /// Why some methods have no instructions.
    pub notices: Vec<String>,
}

impl Class {
    pub fn read(bytes: &[u8]) -> Result<Class> {
        let file = header::parse(bytes)?;
        let header = Header::of(&file)?;
        let mut pool = Pool::new(&file, &header.name)?;
        let source_map = header::attributes(file.pool(), file.attributes(), "SourceDebugExtension")?;
        let source_map = source_map.first().map(|text| SourceMap::parse(text)).unwrap_or_default();
        let declared = file.methods().into_iter().collect::<Result<Vec<_>, _>>()?;
        let (mut methods, mut notices) = (Vec::with_capacity(declared.len()), Vec::new());
        for member in &header.methods.0 {
            let (method, modifiers) = (&declared[member.position], member.modifiers());
            let mut translate = || {
                let code = header::attributes(file.pool(), method.attributes(), "Code")?;
                let has_none = modifiers.is_abstract || modifiers.is_native;
                ensure!(code.len() == usize::from(!has_none), "it has {} bodies", code.len());
                let Some(code) = code.first() else { return Ok(Method::default()) };
                let code = Code::read(code, &mut pool, &source_map)?;
                let (_, ty) = header::method_text(file.pool(), method.name(), method.descriptor())?;
                let parameters: Vec<_> = ty.parameters().map(|parameter| pool.sort(parameter)).collect();
                let this = (!modifiers.is_static).then(|| pool.symbols.type_id(&header.name));
                pool.symbols.offsets = pool.symbols.offsets.max(code.length);
                body::translate(&code, this, &parameters, &mut pool.symbols)
            };
            // A JVM may be more lenient, so the class keeps its place in the hierarchy.
            methods.push(translate().unwrap_or_else(|cause| {
                notices.push(format!("<{}: {}> is treated as unknown code: {cause:#}", header.name, member.text));
                Method::default()
            }));
        }
        let source_file = header::attributes(file.pool(), file.attributes(), "SourceFile")?;
        let source_file = source_file.first().and_then(|&content| pool.name(Reader(content).u16().ok()?).ok());
        let source_file = source_file.and_then(|file| in_package(&file, &header.name));
        Ok(Class { header, source_file, methods, symbols: pool.symbols, notices })
    }
}

/// `None` where an obfuscator has emptied the name.
fn in_package(source_file: &str, class: &str) -> Option<String> {
    // Some compilers write a whole path there.
    let name = source_file.rsplit('/').next()?.rsplit("\\u005c").next().filter(|name| !name.is_empty())?;
    let package = class.rsplit_once('.').map(|(package, _)| package.replace('.', "/") + "/");
    Some(package.unwrap_or_default() + name)
}
