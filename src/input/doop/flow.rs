//! Rebuilds control flow from Doop's indices. Where they leave a doubt, edges are added.

use super::facts::Facts;
use super::gaps::gap;
use super::relations::Relation;
use super::statements::Fact;
use crate::input::table::Row;
use crate::program::{Handler, Insn, Instruction, Op};
use crate::support::Adjacency;
use anyhow::Result;
use index_vec::IndexVec;

/// An instruction, with what the control flow is rebuilt from.
pub struct Placed<'f, 't> {
    pub instruction: Instruction,
    /// The last index that a jump to this instruction can name. It never decreases.
    pub reach: u32,
    /// The rows behind it, if any.
    pub facts: &'f [Fact<'t>],
}

type Body<'f, 't> = IndexVec<Insn, Placed<'f, 't>>;

/// The successors of each instruction, and the handlers.
pub fn connect(facts: &Facts, body: &mut Body, handlers: &[Row]) -> Result<(Adjacency<Insn>, Vec<Handler>)> {
    use Relation::*;
    let mut edges = Vec::with_capacity(body.len() + body.len() / 4);
    let mut lost_defaults = Vec::new();
    for (at, placed) in body.iter_enumerated() {
        let Some(first) = placed.facts.first() else {
            edges.push((at, at + 1));
            continue;
        };
        let jump = |row: Row, column| {
            let target = at_or_after(body, row.number(column))
                .ok_or_else(|| gap(row, "the jump's target is past the method's end"))?;
            anyhow::Ok((at, target))
        };
        if matches!(first.relation, Goto | If) {
            for fact in placed.facts {
                edges.push(jump(fact.row, 2)?);
            }
        }
        match first.relation {
            TableSwitch | LookupSwitch => {
                let is_table = first.relation == TableSwitch;
                let (cases, default) =
                    if is_table { (TableTarget, TableDefault) } else { (LookupTarget, LookupDefault) };
                for case in facts.rows(cases, first.id()) {
                    edges.push(jump(case, 1)?);
                }
                let default =
                    facts.only(default, first.id())?.ok_or_else(|| gap(first.row, "the switch has no default"))?;
                match at_or_after(body, default.number(1)) {
                    Some(target) => edges.push((at, target)),
                    None => lost_defaults.push((at, default)),
                }
            }
            Goto | Return | ReturnVoid | Throw | ThrowNull => {}
            _ => edges.push((at, at + 1)),
        }
    }
    let row_near = |body: &Body<'_, '_>, at: Insn, cause: &str| {
        let fact = body[..at + 1].iter().rev().chain(&body[at..]).find_map(|placed| placed.facts.first());
        gap(fact.expect("a body has rows").row, cause)
    };
    if edges.iter().any(|&(_, to)| to == body.len_idx()) {
        return Err(row_near(body, body.last_idx(), "the method ends without a return"));
    }

    let phis: Vec<Insn> = body.indices().filter(|&at| body[at].instruction.op.is_phi()).collect();
    let handlers = handlers.iter().map(|&row| handler(body, row, &phis)).collect::<Result<Vec<_>>>()?;
    if let Some(&(_, row)) = lost_defaults.first() {
        if phis.is_empty() {
            return Err(gap(row, "the default's target is past the method's end"));
        }
        connect_defaults(body, &lost_defaults.iter().map(|&(switch, _)| switch).collect::<Vec<_>>(), &phis, &mut edges);
    }

    // Soot removes unreachable code, so an instruction that nothing leads to has lost its edge.
    let mut is_entered = vec![false; body.len()];
    let entered = edges.iter().map(|&(_, to)| to).chain(handlers.iter().map(|handler| handler.start));
    entered.for_each(|at| is_entered[at.index()] = true);
    if let Some(at) = (1..body.len()).find(|&at| !is_entered[at]) {
        return Err(row_near(body, Insn::new(at), "no jump or handler leads to this instruction"));
    }
    let edges = edges.into_iter().map(|(from, to)| (from.index(), to)).collect();
    Ok((Adjacency::new(body.len(), edges), handlers))
}

fn at_or_after(body: &Body, index: u32) -> Option<Insn> {
    Some(Insn::new(body.raw.partition_point(|placed| placed.reach < index))).filter(|&at| at < body.len_idx())
}

/// A begin or an end past the last index stands for some phi, so the range takes the widest.
fn handler(body: &Body, row: Row, phis: &[Insn]) -> Result<Handler> {
    let start = at_or_after(body, row.number(2)).filter(|&at| matches!(body[at].instruction.op, Op::Catch { .. }));
    let start = start.ok_or_else(|| gap(row, "the handler's first instruction is not in the facts"))?;
    let mut block_heads = phis.iter().copied().filter(|&at| at == 0 || !body[at - 1].instruction.op.is_phi());
    let begin = at_or_after(body, row.number(4)).or(block_heads.clone().next()).unwrap_or(Insn::new(0));
    let stated_end = at_or_after(body, row.number(5));
    let mut end = stated_end.or(block_heads.next_back().filter(|&last| last > begin)).unwrap_or(body.len_idx());
    // A range may end among the phis that follow a handler's first instruction.
    while stated_end.is_none() && end < body.len_idx() && end > begin && body[end].instruction.op.is_phi() {
        end += 1;
    }
    // Turned around, the range cannot be trusted at all.
    let covers = if end < begin { Insn::new(0)..body.len_idx() } else { begin..end.max(begin + 1) };
    Ok(Handler { covers, start, is_finally: false, rank: None })
}

/// Connects the switches whose default leads to some block that starts with phis.
///
/// A phi has one operand for each predecessor, so the blocks with operands to spare are the
/// candidates, along with those that the switch's cases already lead to.
fn connect_defaults(body: &mut Body, switches: &[Insn], phis: &[Insn], edges: &mut Vec<(Insn, Insn)>) {
    edges.sort_unstable_by_key(|&(from, to)| (to, from));
    edges.dedup();
    let is_phi = |at: Insn| body[at].instruction.op.is_phi();
    let (mut candidates, mut spare, mut adds_up, mut handler_has_phis) = (Vec::new(), 0, true, false);
    for &phi in phis {
        let incoming = &edges[edges.partition_point(|&(_, to)| to < phi)..edges.partition_point(|&(_, to)| to <= phi)];
        match *incoming {
            [(from, _)] if from + 1 == phi && is_phi(from) => {}
            [(from, _)] if matches!(body[from].instruction.op, Op::Catch { .. }) => handler_has_phis = true,
            _ => match body[phi].facts.len().checked_sub(incoming.len()) {
                Some(0) => {}
                Some(unexplained) => {
                    candidates.push(phi);
                    spare += unexplained;
                }
                None => adds_up = false,
            },
        }
    }
    let reaches_phi = |&&switch: &&Insn| edges.iter().any(|&(from, to)| from == switch && is_phi(to));
    // The phis after a handler's first instruction may hide the start of a second block.
    let may_share_a_case = if handler_has_phis { 0 } else { switches.iter().filter(reaches_phi).count() };
    if !adds_up || spare + may_share_a_case < switches.len() {
        // Any phi may start a block, so none is known to read its operands along with the others.
        for &phi in phis {
            let op = &mut body[phi].instruction.op;
            if let Op::Phi { to, operands } = std::mem::replace(op, Op::Skip) {
                *op = Op::Merge { to, operands };
            }
        }
        candidates = phis.to_vec();
    }
    edges.extend(switches.iter().flat_map(|&switch| candidates.iter().map(move |&phi| (switch, phi))));
}
