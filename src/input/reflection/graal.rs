//! GraalVM's `reachability-metadata.json`, and the older `reflect-config.json`.
//!
//! A key that their schemas do not have is an error, since a misspelt one would leave a member out.
//! Conditions are taken to hold.

use super::record::Record;
use anyhow::Result;
use serde::Deserialize;
use serde::de::IgnoredAny;
use std::collections::BTreeSet;

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Metadata {
    reflection: Vec<Entry>,
    #[serde(rename = "$schema")]
    schema: IgnoredAny,
    comment: IgnoredAny,
    jni: IgnoredAny,
    serialization: IgnoredAny,
    resources: IgnoredAny,
    bundles: IgnoredAny,
    foreign: IgnoredAny,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a class's name, or an object with `proxy` or `lambda`")]
enum Type {
    Class(String),
    Proxy {
        proxy: Vec<String>,
    },
    Lambda {
        #[serde(rename = "lambda")]
        _lambda: IgnoredAny,
    },
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Entry {
    #[serde(rename = "type", alias = "name")]
    ty: Type,
    #[serde(default)]
    methods: Vec<Member>,
    #[serde(default)]
    fields: Vec<Member>,
    #[serde(flatten)]
    flags: std::collections::BTreeMap<Flag, serde_json::Value>,
}

#[derive(Deserialize, PartialEq, Eq, PartialOrd, Ord)]
#[serde(rename_all = "camelCase")]
enum Flag {
    AllDeclaredMethods,
    AllPublicMethods,
    AllDeclaredFields,
    AllPublicFields,
    /// These allow a look-up, or making an object, which any listed class counts as allowing.
    #[serde(
        alias = "condition",
        alias = "reason",
        alias = "unsafeAllocated",
        alias = "serializable",
        alias = "jniAccessible"
    )]
    #[serde(alias = "allDeclaredConstructors", alias = "allPublicConstructors", alias = "queriedMethods")]
    #[serde(alias = "queryAllDeclaredMethods", alias = "queryAllPublicMethods", alias = "allRecordComponents")]
    #[serde(alias = "queryAllDeclaredConstructors", alias = "queryAllPublicConstructors", alias = "allSigners")]
    #[serde(
        alias = "allDeclaredClasses",
        alias = "allPublicClasses",
        alias = "allPermittedSubclasses",
        alias = "allNestMembers"
    )]
    #[serde(rename = "comment")]
    Other,
}

#[derive(Deserialize)]
struct Member {
    name: String,
}

pub fn of_metadata(text: &str) -> Result<Record> {
    Ok(of_entries(serde_json::from_str::<Metadata>(text)?.reflection))
}

/// Its proxies are in another file.
pub fn of_configuration(text: &str) -> Result<Record> {
    Ok(Record { proxies: None, ..of_entries(serde_json::from_str(text)?) })
}

fn of_entries(entries: Vec<Entry>) -> Record {
    let (mut record, mut proxies) = (Record { has_handles: true, ..Record::default() }, BTreeSet::new());
    for Entry { ty, methods, fields, flags } in entries {
        let classes = match ty {
            Type::Class(class) => vec![class],
            Type::Proxy { proxy } => {
                proxies.extend(proxy.clone());
                proxy
            }
            // Any library may run a lambda anyway.
            Type::Lambda { .. } => Vec::new(),
        };
        let names = |members: &[Member], all: [Flag; 2]| {
            let has_all = all.iter().any(|flag| flags.get(flag).is_some_and(|it| *it != false));
            Vec::from_iter(members.iter().map(|it| Some(it.name.clone())).chain(has_all.then_some(None)))
        };
        for class in classes {
            let listed = |name| (class.clone(), name);
            record
                .methods
                .extend(names(&methods, [Flag::AllDeclaredMethods, Flag::AllPublicMethods]).into_iter().map(listed));
            record
                .fields
                .extend(names(&fields, [Flag::AllDeclaredFields, Flag::AllPublicFields]).into_iter().map(listed));
            record.classes.insert(class);
        }
    }
    Record { proxies: Some(proxies), ..record }
}
