//! Rewrites one class. A method that cannot take its probes stays as it is.

use super::probes::{ClassProbes, Hook, Probes};
use super::runtime::Runtime;
use super::weaving::weave;
use crate::input::jvm::{Header, Member};
use crate::output::class_file::{Assembly, ClassFile, Code, splice};
use crate::program::Visibility;
use anyhow::Result;

/// HotSpot only interprets a longer method.
const MAX_COMPILED_BYTES: u32 = 8000;

pub struct Rewriter<'a> {
    pub runtime: &'a Runtime,
    pub probes: Option<&'a ClassProbes<'a>>,
    /// Its number in the manifest, if another version of it was analysed.
    pub unanalyzed: Option<usize>,
}

#[derive(Default)]
pub struct Rewritten<'a> {
    pub bytes: Vec<u8>,
    /// The methods that have not got their probes, each with the cause.
    pub left: Vec<(String, &'a Probes, String)>,
    /// Those that have grown too long for HotSpot's compilers.
    pub interpreted: Vec<String>,
}

impl<'a> Rewriter<'a> {
    pub fn rewrite(&self, bytes: &[u8], header: &Header) -> Result<Rewritten<'a>> {
        let (mut class, mut rewritten, none) = (ClassFile::read(bytes)?, Rewritten::default(), Probes::default());
        for member in &header.methods.0 {
            let probes = self.probes.and_then(|it| it.get(&*member.text)).filter(|it| !it.calls.is_empty());
            if probes.is_none() && !is_way_in(member) {
                continue;
            }
            let name = || format!("<{}: {}>", header.name, member.text);
            match self.rewrite_method(&mut class, member, probes.unwrap_or(&none)) {
                Ok([old, new]) => rewritten.interpreted.extend((old..new).contains(&MAX_COMPILED_BYTES).then(name)),
                Err(cause) => rewritten.left.extend(probes.map(|probes| (name(), probes, format!("{cause:#}")))),
            }
        }
        Ok(Rewritten { bytes: class.bytes(), ..rewritten })
    }

    /// Returns the old and the new length of its code.
    fn rewrite_method(&self, class: &mut ClassFile, member: &Member, probes: &Probes) -> Result<[u32; 2]> {
        let (method, mut at_entry) = (class.methods[member.position].clone(), Assembly::default());
        let code = Code::read(&method, class)?;
        if is_way_in(member) {
            self.runtime.start(&mut class.pool, &mut at_entry)?;
            if let Some(number) = self.unanalyzed {
                self.runtime.call(Hook::Claim("unanalyzed", number), 0, &mut class.pool, &mut at_entry)?;
            }
        }
        let insertions = weave(probes, at_entry, (&method, &code), class, self.runtime)?;
        let (content, length) = splice(&code, &insertions, &mut class.pool)?;
        class.methods[member.position].replace_code(content, &class.pool);
        Ok([code.length, length])
    }
}

/// Whether it can be the first of its class's methods to run. These tell the runtime that there is a run.
fn is_way_in(method: &Member) -> bool {
    let modifiers = method.modifiers();
    let is_open = modifiers.visibility != Visibility::Private && !modifiers.is_native;
    modifiers.is_constructor || method.is_initializer() || modifiers.is_static && is_open
}
