//! Makes a method's probes into bytecode.
//!
//! A receiver lies under its arguments, so those go into scratch locals and come back. The receiver
//! itself never leaves the stack: the message of a `NullPointerException` tells where it came from.

use super::probes::{Argument, Capture, Probe, Probes};
use super::runtime::Runtime;
use super::slots::Slots;
use crate::output::class_file::opcode::*;
use crate::output::class_file::{Assembly, ClassFile, Code, Insertions, Instruction, Kind, Method, Pool, parameters};
use anyhow::{Context, Result};
use std::collections::BTreeMap;

/// The most that inserted code puts on the operand stack.
const STACK: usize = 5;

/// All that happens at one instruction.
#[derive(Default)]
struct Site<'a> {
    /// Each with its shadow.
    captures: Vec<(Capture, usize)>,
    probes: Vec<&'a Probe>,
}

struct Weaver<'a, 'b> {
    pool: &'a mut Pool<'b>,
    runtime: &'a Runtime,
    /// The first slot that the method does not use.
    first_slot: usize,
    slots: Slots,
    most_scratch: usize,
    /// The old verifier loads the classes of two values that meet in a local, and they may be absent.
    /// So no inserted code leaves a local with any other class than `Object`.
    erases_types: bool,
}

/// `at_entry` runs first.
pub fn weave(
    probes: &Probes,
    at_entry: Assembly,
    (method, code): (&Method, &Code),
    class: &mut ClassFile,
    runtime: &Runtime,
) -> Result<Insertions> {
    let (slots, erases_types) = (Slots::new(probes, code), class.may_have_types_inferred());
    let mut insertions = Insertions { at_entry, lasting_locals: slots.lasting, stack: STACK, ..Insertions::default() };
    let mut weaver =
        Weaver { pool: &mut class.pool, runtime, first_slot: code.max_locals, slots, most_scratch: 0, erases_types };

    let mut sites = BTreeMap::<u32, Site>::new();
    probes.calls.iter().for_each(|probe| sites.entry(probe.offset).or_default().probes.push(probe));
    for (shadow, captures) in probes.shadows.iter().enumerate() {
        weaver.initialize(shadow, captures, method, &mut insertions.at_entry)?;
        for &capture in captures {
            if let Capture::Arriving(at) | Capture::Receiver(at) | Capture::Result(at) | Capture::Constructed(at) =
                capture
            {
                sites.entry(at).or_default().captures.push((capture, shadow));
            }
        }
    }
    for (offset, site) in sites {
        let (before, after) =
            (insertions.before.entry(offset).or_default(), insertions.after.entry(offset).or_default());
        weaver.site(code.at(offset)?, &site, before, after)?;
    }
    Ok(Insertions { locals: weaver.slots.count + weaver.most_scratch, ..insertions })
}

/// The slot of each operand of a call, or each formal of a method. Position 0 is the receiver's, which a static one lacks.
fn operand_slots(descriptor: &[u8], is_static: bool, mut slot: usize) -> Result<BTreeMap<usize, (Kind, usize)>> {
    let kinds = [Kind::Reference].into_iter().chain(parameters(descriptor)?.into_iter().map(|(kind, _)| kind));
    let place = |(position, kind): (usize, Kind)| {
        slot += kind.slots();
        (position, (kind, slot - kind.slots()))
    };
    Ok(kinds.enumerate().skip(is_static.into()).map(place).collect())
}

#[derive(Default)]
struct Operands(BTreeMap<usize, (Kind, usize)>);

impl Operands {
    fn load(&self, position: usize, out: &mut Assembly) -> Result<()> {
        let found = self.0.get(&position).filter(|(kind, _)| *kind == Kind::Reference);
        out.load(Kind::Reference, found.with_context(|| format!("it has no object as operand {position}"))?.1)
    }
}

impl Weaver<'_, '_> {
    fn initialize(&mut self, shadow: usize, captures: &[Capture], method: &Method, out: &mut Assembly) -> Result<()> {
        match captures.first() {
            Some(&Capture::Formal(position)) => {
                let formals = operand_slots(self.pool.text(method.descriptor)?, method.is_static(self.pool), 0)?;
                Operands(formals).load(position, out)?;
                self.assign(shadow, out)
            }
            _ if self.slots.of_shadow[shadow] < self.slots.lasting => {
                out.plain(ACONST_NULL);
                out.store(Kind::Reference, self.first_slot + self.slots.of_shadow[shadow])
            }
            _ => Ok(()),
        }
    }

    fn site(
        &mut self,
        instruction: &Instruction,
        site: &Site,
        before: &mut Assembly,
        after: &mut Assembly,
    ) -> Result<()> {
        let shadows = |kind: fn(u32) -> Capture| {
            site.captures.iter().filter(move |it| it.0 == kind(instruction.offset)).map(|&(_, shadow)| shadow)
        };
        shadows(Capture::Arriving).try_for_each(|shadow| self.assign_top(shadow, before))?;

        let needs_operands = shadows(Capture::Receiver).chain(shadows(Capture::Constructed)).next().is_some()
            || site.probes.iter().flat_map(|it| &it.arguments).any(|it| matches!(it, Argument::Operand(_)));
        let operands = if needs_operands { self.save_operands(instruction, before)? } else { Operands::default() };
        for (kind, out) in [(Capture::Receiver as fn(_) -> _, &mut *before), (Capture::Constructed, &mut *after)] {
            shadows(kind).try_for_each(|shadow| operands.load(0, out).and_then(|()| self.assign(shadow, out)))?;
        }
        for probe in &site.probes {
            self.call(probe, instruction, &operands, if probe.is_after { after } else { before })?;
        }
        for &(_, slot) in operands.0.values().filter(|(kind, _)| self.erases_types && *kind == Kind::Reference) {
            after.plain(ICONST_0);
            after.store(Kind::Int, slot)?;
        }

        let out = if instruction.stores_reference() { before } else { after };
        shadows(Capture::Result).try_for_each(|shadow| self.assign_top(shadow, out))
    }

    /// Copies a call's operands into scratch locals.
    fn save_operands(&mut self, call: &Instruction, out: &mut Assembly) -> Result<Operands> {
        let first = self.first_slot + self.slots.count;
        let slots = operand_slots(self.pool.descriptor(call.member()?)?, call.opcode == INVOKESTATIC, first)?;
        self.most_scratch = self.most_scratch.max(slots.values().map(|(kind, _)| kind.slots()).sum());
        slots.range(1..).rev().try_for_each(|(_, &(kind, slot))| out.store(kind, slot))?;
        if let Some(&(kind, slot)) = slots.get(&0) {
            out.plain(DUP);
            out.store(kind, slot)?;
        }
        slots.range(1..).try_for_each(|(_, &(kind, slot))| out.load(kind, slot))?;
        Ok(Operands(slots))
    }

    fn call(
        &mut self,
        probe: &Probe,
        instruction: &Instruction,
        operands: &Operands,
        out: &mut Assembly,
    ) -> Result<()> {
        for argument in &probe.arguments {
            match *argument {
                Argument::Result => out.plain(DUP),
                Argument::Overwritten if instruction.opcode == PUTSTATIC => out.with(GETSTATIC, instruction.member()?),
                Argument::Overwritten => {
                    out.0.extend([DUP2, POP]);
                    out.with(GETFIELD, instruction.member()?);
                }
                Argument::Operand(position) => operands.load(position, out)?,
                Argument::Shadow(shadow) => {
                    out.load(Kind::Reference, self.first_slot + self.slots.of_shadow[shadow])?
                }
                Argument::Null => out.plain(ACONST_NULL),
                Argument::Text(ref text) => out.with(LDC_W, self.pool.add_string(text)?),
            }
        }
        self.runtime.call(probe.hook, probe.arguments.len(), self.pool, out)
    }

    fn assign_top(&mut self, shadow: usize, out: &mut Assembly) -> Result<()> {
        out.plain(DUP);
        self.assign(shadow, out)
    }

    fn assign(&mut self, shadow: usize, out: &mut Assembly) -> Result<()> {
        if self.erases_types {
            out.with(CHECKCAST, self.pool.add_class(b"java/lang/Object")?);
        }
        out.store(Kind::Reference, self.first_slot + self.slots.of_shadow[shadow])
    }
}
