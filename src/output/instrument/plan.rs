//! Turns the claims and the reflective calls into each method's probes, and numbers them in the manifest.

use super::claims::{Basis, Claim, Side};
use super::probes::{Argument, ClassProbes, Hook, Probe, Probes};
use super::reflective::reflective_calls;
use super::shadows::Shadows;
use crate::output::records::Manifest;
use crate::program::*;
use rayon::prelude::*;
use std::collections::BTreeMap;

const OUT_OF_REACH: &str = "one of its values is deep in the operand stack, or not yet constructed";

pub struct Plan<'p> {
    pub manifest: Manifest,
    pub classes: BTreeMap<&'p str, ClassProbes<'p>>,
}

impl<'p> Plan<'p> {
    /// `claims` are sorted by method.
    pub fn new(program: &'p Program, claims: &[Claim]) -> Plan<'p> {
        let manifest = Manifest {
            claims: claims.par_iter().map(|it| it.in_words(program)).collect(),
            classes: program.application_classes().map(|it| program.types[it].name.to_string()).collect(),
            ..Manifest::default()
        };
        let mut plan = Plan { manifest, classes: BTreeMap::new() };
        let numbered = Vec::from_iter(claims.iter().enumerate());
        for group in numbered.chunk_by(|a, b| a.1.method == b.1.method) {
            let method = group[0].1.method;
            let (mut shadows, mut calls) = (Shadows::new(program, &program.methods[method]), Vec::new());
            for &(number, claim) in group {
                let probe = probe(program, claim, number, &mut shadows);
                plan.manifest.claims[number].unchecked = probe.is_none().then(|| OUT_OF_REACH.to_owned());
                calls.extend(probe);
            }
            *plan.probes_of(program, method) = Probes { shadows: shadows.into_list(), calls };
        }
        for (number, call) in reflective_calls(program).into_iter().enumerate() {
            plan.manifest.calls.push(call.in_words(program));
            plan.probes_of(program, call.method).calls.extend(call.probes(program, number));
        }
        plan
    }

    fn probes_of(&mut self, program: &'p Program, method: MethodId) -> &mut Probes {
        let signature = program.signature(method).expect("a method of a class file has a signature");
        self.classes.entry(signature.class).or_default().entry(signature.member).or_default()
    }
}

fn probe(program: &Program, claim: &Claim, number: usize, shadows: &mut Shadows) -> Option<Probe> {
    let instruction = &program.methods[claim.method].instructions[claim.at];
    let (mut hook, mut arguments) = (if claim.is_same() { "same" } else { "differ" }, Vec::new());
    for side in &claim.sides {
        match *side {
            Side::Variable(variable) | Side::Field(variable, _) if !shadows.is_usable(claim.at, variable) => {
                return None;
            }
            Side::Overwritten if instruction.op.operand(0).is_some_and(|it| !shadows.is_usable(claim.at, it)) => {
                return None;
            }
            Side::Result => arguments.push(Argument::Result),
            Side::Null => arguments.push(Argument::Null),
            Side::Overwritten => arguments.push(Argument::Overwritten),
            Side::Variable(variable) => arguments.push(Argument::Shadow(shadows.of_variable(variable)?)),
            Side::LastReceiver(ref calls) => arguments.push(Argument::Shadow(shadows.of_receivers(calls)?)),
            Side::Field(base, field) => {
                let field = program.field_signature(field)?;
                arguments.push(Argument::Shadow(shadows.of_variable(base)?));
                arguments.extend([field.class, field.name].map(|it| Argument::Text(it.to_owned())));
                hook = "holds";
            }
        }
    }
    let is_after = matches!(claim.basis, Basis::Repeat(_));
    Some(Probe { offset: instruction.index, is_after, hook: Hook::Claim(hook, number), arguments })
}
