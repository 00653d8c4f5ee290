//! Holds what a run's reflection has reached against what `--reflection` has listed.

use super::target::{Field, Method, Target};
use crate::input::reflection::Listing;
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;

/// What the analysis has taken one reflective call to reach.
#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Allowed {
    Anything,
    Listed,
    /// The files say that no such call is made.
    Nothing,
}

#[derive(Default, Serialize, Deserialize)]
pub struct Listed {
    pub classes: BTreeSet<String>,
    pub methods: BTreeSet<Listing>,
    pub fields: BTreeSet<Listing>,
    /// The interfaces of all proxies, if every file tells them.
    pub proxies: Option<BTreeSet<String>>,
}

impl Listed {
    /// Names the target if the call was not allowed to reach it.
    pub fn breach(&self, allowed: Allowed, target: &Target) -> Option<String> {
        let lacks = |members: &BTreeSet<Listing>, class: &String, name: &String| {
            [None, Some(name.clone())].into_iter().all(|name| !members.contains(&(class.clone(), name)))
        };
        match (allowed, target) {
            (Allowed::Nothing, Target::Unseen) => Some("what only the library sees".to_owned()),
            (Allowed::Anything | Allowed::Nothing, _) | (_, Target::Unseen) => None,
            (_, Target::Class(class) | Target::Name(class)) => {
                (!self.classes.contains(class)).then(|| format!("the class {class}"))
            }
            // The analysis takes any constructor of a listed class to run, and the class is a target of its own.
            (_, Target::Method(Method { class, name, .. })) => {
                (name != "<init>" && lacks(&self.methods, class, name)).then(|| format!("the method {class}.{name}"))
            }
            (_, Target::Field(Field { class, name })) => {
                lacks(&self.fields, class, name).then(|| format!("the field {class}.{name}"))
            }
            (_, Target::Proxy(interfaces)) => {
                let listed = self.proxies.as_ref()?;
                interfaces.iter().find(|&it| !listed.contains(it)).map(|it| format!("a proxy of {it}"))
            }
        }
    }
}
