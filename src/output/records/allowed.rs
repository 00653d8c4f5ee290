//! Holds what a run's reflection has reached against the files of `--reflection`.

use super::target::Target;
use crate::input::reflection::Listing;
use crate::java::models::reflection::Row;
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;

/// The classes and members are the application's, and the numbers are positions among the manifest's calls.
#[derive(Serialize, Deserialize)]
pub struct Allowed {
    pub classes: BTreeSet<String>,
    pub methods: BTreeSet<Listing>,
    pub fields: BTreeSet<Listing>,
    pub proxies: Option<BTreeSet<String>>,
    pub reaches_reflection: bool,
    /// The calls whose targets the files' formats list.
    pub covered: BTreeSet<usize>,
    pub never_called: BTreeSet<usize>,
}

impl Allowed {
    /// What the call has done that is not allowed, as the end of a sentence. `is_own` knows the application's classes.
    pub fn breach(&self, call: usize, api: &str, target: &Target, is_own: impl Fn(&str) -> bool) -> Option<String> {
        let lacks = |listed: &BTreeSet<Listing>, class: &str, name: &str| {
            is_own(class)
                && ![None, Some(name.to_owned())].into_iter().any(|name| listed.contains(&(class.to_owned(), name)))
        };
        let of_class = |class: &String| {
            (is_own(class) && !self.classes.contains(class)).then(|| format!("reaches the class {class}"))
        };
        match target {
            Target::Called => self.never_called.contains(&call).then(|| "is called".to_owned()),
            Target::Proxy(interfaces) => {
                let listed = self.proxies.as_ref()?;
                interfaces
                    .iter()
                    .find(|it| is_own(it) && !listed.contains(*it))
                    .map(|it| format!("makes a proxy of {it}"))
            }
            _ if !self.covered.contains(&call) => None,
            Target::Class(class) | Target::Name(class) => {
                let acts = Row::of_acting_class(class).is_some() && !self.reaches_reflection;
                of_class(class).or(acts.then(|| format!("reaches the class {class}")))
            }
            Target::Method(it) if it.name == "<init>" => of_class(&it.class),
            Target::Method(it) => {
                let acts = Row::acts(&it.class, Some(&it.name)) && !self.reaches_reflection;
                (acts || lacks(&self.methods, &it.class, &it.name))
                    .then(|| format!("reaches the method {}.{}", it.class, it.name))
            }
            // A read only initialises the class.
            Target::Field(it) if api.rsplit('.').next().is_some_and(|name| name.starts_with("get")) => {
                of_class(&it.class)
            }
            Target::Field(it) => {
                lacks(&self.fields, &it.class, &it.name).then(|| format!("reaches the field {}.{}", it.class, it.name))
            }
        }
    }
}
