//! The answers of `query` about objects: where they are made, and what points to them.

use super::listing::Listing;
use crate::analysis::points_to::Site;
use crate::program::{FieldId, MethodId, Op, Program};
use crate::query::{Holders, Labels, Origins};
use serde_json::{Value, json};

const SHOWN: usize = 8;

/// An answer in both its forms.
pub struct Reply {
    pub text: String,
    pub json: Value,
}

/// `demo/Shop.java:26: new Door`
fn site_text(program: &Program, site: Site) -> String {
    let labels = Labels { program, method: site.method };
    let made = match &site.instruction(program).op {
        &Op::New { class, .. } => format!("new {}", Labels::class(&program.types[class].name)),
        _ => "a lambda".into(),
    };
    format!("{}: {made}", labels.position(site.at))
}

fn site_json(program: &Program, site: Site) -> Value {
    let line = site.instruction(program).line;
    let file = program.likely_source_file(site.method).filter(|_| line != 0);
    json!({ "allocation": program.names.text(site.name(program)), "file": file, "line": (line != 0).then_some(line) })
}

fn list(title: &str, mut items: Vec<String>, is_whole: bool) -> String {
    let count = items.len();
    if !is_whole && count > SHOWN {
        items.truncate(SHOWN);
        items.push(format!("and {} more: --all lists them", count - SHOWN));
    }
    items.iter().fold(format!("{title} ({count}):\n"), |text, item| text + "  " + item + "\n")
}

pub fn origins(program: &Program, near: MethodId, label: &str, origins: Option<Origins>, is_whole: bool) -> Reply {
    let Some(Origins { mut sites, may_be_unknown }) = origins else {
        let text = format!("origins of {label}: not known, since there is no points-to set for it\n");
        return Reply { text, json: json!({ "origins": null }) };
    };
    let json = json!({ "origins": sites.iter().map(|&it| site_json(program, it)).collect::<Value>(), "unknown": may_be_unknown });
    sites.sort_by_key(|site| (site.method != near, program.methods[site.method].class != program.methods[near].class));
    let text =
        list(&format!("origins of {label}"), sites.into_iter().map(|it| site_text(program, it)).collect(), is_whole);
    Reply {
        text: text + if may_be_unknown { "It may also be an object that unknown code has made.\n" } else { "" },
        json,
    }
}

pub fn holders(program: &Program, holders: Holders, is_whole: bool) -> Reply {
    const ELEMENTS: &str = "the elements of arrays";
    let Holders { sites, variables, fields, have_escaped } = holders;
    let variables = Listing { program, near: sites[0].method, found: variables };
    let short = |field: FieldId| {
        program
            .field_signature(field)
            .map_or(program.field_name(field), |it| format!("{}.{}", Labels::class(it.class), it.name))
    };
    let text = [
        list("objects", sites.iter().map(|&it| site_text(program, it)).collect(), is_whole),
        list(
            "fields that may hold them",
            fields.iter().map(|it| it.map_or(ELEMENTS.into(), short)).collect(),
            is_whole,
        ),
        variables.text("variables that may hold them", is_whole),
        if have_escaped { "Unknown code can reach them, and may put them elsewhere.\n" } else { "" }.into(),
    ];
    let json = json!({
        "objects": sites.iter().map(|&it| site_json(program, it)).collect::<Value>(),
        "fields": fields.iter().map(|it| it.map_or("[]".into(), |field| program.field_name(field))).collect::<Value>(),
        "variables": variables.json(),
        "escaped": have_escaped,
    });
    Reply { text: text.concat(), json }
}
