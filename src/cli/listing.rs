//! Variables of many methods, the nearest first.

use super::summary::counted;
use crate::program::{MethodId, Program, Var};
use crate::query::Labels;
use serde_json::{Value, json};
use std::cmp::Reverse;

const SHOWN_METHODS: usize = 6;
const SHOWN_VARIABLES: usize = 8;

pub struct Listing<'p> {
    pub program: &'p Program,
    /// The method that was asked about.
    pub near: MethodId,
    pub found: Vec<(MethodId, Vec<Var>)>,
}

impl Listing<'_> {
    fn class(&self, method: MethodId) -> &str {
        self.program.signature(method).map_or("", |signature| signature.class)
    }

    pub fn text(&self, title: &str, is_whole: bool) -> String {
        let (count, near) =
            (self.found.iter().map(|(_, variables)| variables.len()).sum::<usize>(), self.class(self.near));
        let mut methods: Vec<&(MethodId, Vec<Var>)> = self.found.iter().collect();
        methods.sort_by_cached_key(|&&(method, _)| {
            let class = self.class(method);
            let shared = class.split(['.', '$']).zip(near.split(['.', '$'])).take_while(|(a, b)| a == b).count();
            (method != self.near, class != near, Reverse(shared), class)
        });
        let is_cut = !is_whole && methods.len() > SHOWN_METHODS;
        let spread =
            if is_cut { format!(" in {}, the nearest first", counted(methods.len(), "method")) } else { String::new() };
        let (mut text, mut heading, mut shown) = (format!("{title} ({count}{spread}):\n"), "", 0);
        for &(method, ref variables) in methods.into_iter().take(if is_whole { usize::MAX } else { SHOWN_METHODS }) {
            let labels = Labels { program: self.program, method };
            if std::mem::replace(&mut heading, self.class(method)) != heading {
                text += &format!("  {heading}\n");
            }
            let names = if is_whole {
                variables.iter().map(|&it| labels.variable(it).to_owned()).collect()
            } else {
                few_names(labels, variables)
            };
            text += &format!("    {}: {}\n", labels.member(), names.join(", "));
            shown += names.len();
        }
        if shown < count {
            text += &format!("  and {} more, temporaries included: --all lists them\n", count - shown);
        }
        text
    }

    pub fn json(&self) -> Value {
        let program = self.program;
        let mut methods: Vec<&(MethodId, Vec<Var>)> = self.found.iter().collect();
        methods.sort_by_key(|(method, _)| self.class(*method));
        let entry = |&(method, ref variables): &(MethodId, Vec<Var>)| {
            let names: Vec<String> =
                variables.iter().map(|&it| program.names.text(program.methods[method].variables[it].name)).collect();
            json!({ "class": self.class(method), "method": program.method_name(method), "variables": names })
        };
        methods.into_iter().map(entry).collect()
    }
}

/// The source's names, or else the expressions that temporaries stand for.
fn few_names(labels: Labels, variables: &[Var]) -> Vec<String> {
    let has_named = variables.iter().any(|&variable| !labels.is_temporary(variable));
    let mut names = Vec::new();
    for &variable in variables.iter().filter(|&&variable| !has_named || !labels.is_temporary(variable)) {
        let name = labels.expression(variable);
        names.extend((!names.contains(&name)).then_some(name));
        if names.len() == SHOWN_VARIABLES {
            break;
        }
    }
    names
}
