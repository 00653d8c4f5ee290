//! The alias that each finding rests on.

use super::claims::{Basis, Claim, Side};
use crate::api::Analysis;
use crate::checks::{Fault, Finding};
use crate::program::*;
use crate::relations::{Extractor, InstructionId, Wanted, set_by};
use crate::support::reachable;
use anyhow::{Context, Result};
use itertools::Itertools;

pub fn behind_findings(analysis: &Analysis, roots: &[MethodId]) -> Result<Vec<Claim>> {
    let claim = |finding: &Finding| {
        let sides = sides(analysis, finding)?.with_context(|| format!("no alias is known for: {}", finding.message))?;
        Ok(Claim::new(finding.method, finding.at, Basis::Finding(finding.fault), sides))
    };
    analysis.findings_in(roots, &|| {})?.iter().map(claim).collect()
}

fn sides(analysis: &Analysis, finding: &Finding) -> Result<Option<[Side; 2]>> {
    let method = &analysis.engine.program.methods[finding.method];
    let op = &method.instructions[finding.at].op;
    let operand = |position| op.operand(position).map(Side::Variable);
    let (left, right) = match (finding.fault, op) {
        (Fault::SelfAssignment, Op::Store { .. }) => (Some(Side::Overwritten), operand(1)),
        (Fault::SelfAssignment, Op::Call(call)) => {
            let calls = &analysis.engine.planner(finding.method).calls;
            let field = set_by(calls, calls.at(finding.method, finding.at));
            (call.receiver.zip(field).map(|(base, field)| Side::Field(base, field)), operand(1))
        }
        (Fault::SelfAssignment, _) => (op.defined().map(Side::Variable), operand(1)),
        (Fault::SelfComparison, _) => {
            let first = usize::from(op.operand(2).is_some_and(|it| method.is_reference(it)));
            (operand(first), operand(first + 1))
        }
        (Fault::AlwaysNull | Fault::NeverNull, _) => (operand(1), Some(Side::Null)),
        (Fault::NullDereference, _) => (operand(0), Some(Side::Null)),
        (Fault::UseAfterClose, _) => (operand(0), Some(Side::LastReceiver(finding.because.clone()))),
        (Fault::ModifiedWhileIterating, _) => {
            return Ok(calls_on_collection(analysis, finding)?.map(|it| it.map(|call| Side::LastReceiver(vec![call]))));
        }
    };
    Ok(left.zip(right).map(<[Side; 2]>::from))
}

/// The two calls whose receivers are one collection. The change and the iteration may each be on a
/// view of it, and then it is the call that has made the view.
fn calls_on_collection(analysis: &Analysis, finding: &Finding) -> Result<Option<[Insn; 2]>> {
    let rows = Extractor { wanted: Wanted::ForChecks, ..analysis.extractor() }.collect(&[finding.method])?;
    let method = &analysis.engine.program.methods[finding.method];
    let receivers = |call: Insn| {
        let rows = rows.equals.iter().filter(move |&&(at, position, _)| at.0 as usize == call.index() && position == 0);
        rows.map(|&(_, _, value)| value)
    };
    let makers = |call: Insn| {
        let rows = rows.assigns.iter().filter(move |(_, value)| receivers(call).contains(value));
        let assigning = rows.map(|&(InstructionId(at), _)| Insn::new(at as usize));
        assigning.filter(|&at| matches!(&method.instructions[at].op, Op::Call(call) if call.receiver.is_some()))
    };
    let (changing, iterating) =
        (reachable([finding.at], makers), reachable(finding.because.iter().copied().min(), makers));
    let mut pairs = changing.iter().cartesian_product(&iterating).map(|(&a, &b)| [a, b]);
    Ok(pairs.find(|&[a, b]| receivers(a).any(|value| receivers(b).contains(&value))))
}
