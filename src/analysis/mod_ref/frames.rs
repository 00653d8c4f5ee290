//! Each method's frame: every field that it, or anything that it calls, may write.

use super::calls::Calls;
use super::field_set::FieldSet;
use crate::java::{Hierarchy, Initializer, initializer};
use crate::program::{MethodId, Op};
use crate::support::{Adjacency, close};
use index_vec::IndexVec;

/// Unlike `ModRef`, this leaves nothing out: primitive fields and new objects count too.
pub fn frames(hierarchy: &Hierarchy, calls: &Calls) -> IndexVec<MethodId, FieldSet> {
    let program = hierarchy.program;
    let (initializers, field_names) = (&hierarchy.initializers, &hierarchy.field_names);
    let methods = program.methods.len();
    let mut frames = vec![FieldSet::default(); methods + calls.resolutions.len()];
    let mut edges = Vec::new();
    for (id, method) in program.methods.iter_enumerated() {
        let (frame, begun) = (&mut frames[id.index()], initializers.begun_in(program, method));
        edges
            .extend(calls.in_method(id).iter().map(|&(_, resolution)| (id.index(), methods as u32 + resolution.raw())));
        for (_, op) in method.ops() {
            if let Op::Store { field, .. } = *op {
                field_names.all(field).for_each(|field| frame.listed.insert(field.raw()));
            }
            let mut triggered = initializers.triggered_by(program, op);
            triggered.retain(|step| !begun.contains(step));
            for class in initializers.run_by(program, &triggered) {
                match initializer(program, class) {
                    Initializer::Nothing => {}
                    Initializer::Method(initializer) => edges.push((id.index(), initializer.raw())),
                    Initializer::UnknownCode => frame.all_mutable = true,
                }
            }
        }
    }
    for (id, resolution) in calls.resolutions.iter_enumerated() {
        frames[methods + id.index()].all_mutable = resolution.runs_unknown_code;
        edges.extend(resolution.methods.iter().map(|method| (methods + id.index(), method.raw())));
    }
    let edges = Adjacency::new(frames.len(), edges);
    close(&mut frames, &edges, FieldSet::add);
    frames.truncate(methods);
    frames.into()
}
