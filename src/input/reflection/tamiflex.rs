//! TamiFlex's `refl.log`. A line has the kind of call, its target, its caller and more, parted by semicolons.

use super::record::{Listing, Record};
use anyhow::{Context, Result, bail};

pub fn parse(text: &str) -> Result<Record> {
    let mut record = Record::default();
    for (number, line) in (1..).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty()) {
        add(&mut record, line).with_context(|| format!("line {number}"))?;
    }
    Ok(record)
}

fn add(record: &mut Record, line: &str) -> Result<()> {
    let [kind, target, _caller, _line, ..] = Vec::from_iter(line.split(';').map(str::trim))[..] else {
        bail!("it is not JSON, nor a line of TamiFlex's log such as `Class.forName;a.B;a.C.main;12;;1`")
    };
    match kind {
        "Class.forName" | "Class.forNameWithClassLoader" | "Class.newInstance" => {
            _ = record.classes.insert(target.into())
        }
        "Constructor.newInstance" | "Field.get*" => _ = record.classes.insert(member(target)?.0),
        "Method.invoke" => _ = record.methods.insert(member(target)?),
        "Field.set*" => _ = record.fields.insert(member(target)?),
        // These only look.
        "Array.newInstance" => {}
        _ if kind.split_once('.').is_some_and(|(class, name)| {
            ["Class", "Constructor", "Method", "Field"].contains(&class)
                && (name.starts_with("get") || name.starts_with("to"))
        }) => {}
        _ => bail!("`{kind}` is no kind of call that TamiFlex logs"),
    }
    Ok(())
}

/// Of `<a.B: void m(int)>` or `<a.B: int f>`.
fn member(target: &str) -> Result<Listing> {
    let parts = || {
        let (class, member) = target.strip_prefix('<')?.strip_suffix('>')?.split_once(": ")?;
        let name = member.split('(').next()?.split_once(' ')?.1;
        Some((class.to_owned(), Some(name.to_owned())))
    };
    parts().with_context(|| format!("`{target}` is no signature such as <a.B: void m(int)>"))
}
