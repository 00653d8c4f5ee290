//! Works out which operand a phi takes on each edge, since the facts do not say.

use super::dominators::Dominators;
use super::loops::Element;
use crate::program::*;
use crate::support::Adjacency;
use foldhash::{HashMap, HashSet};
use smallvec::SmallVec;

/// Searching may take this many steps for each instruction, and then phis give no pairs.
const STEPS_PER_INSTRUCTION: usize = 200;

/// Where an edge leaves from.
#[derive(Clone, Copy)]
pub enum Source {
    Entry,
    After(Insn),
    /// An exception, before this instruction has assigned anything.
    Before(Insn),
}

pub type Candidates = SmallVec<[Var; 2]>;

pub struct Operands<'a> {
    method: &'a Method,
    blocks: &'a Blocks,
    definitions: Adjacency<Insn>,
    /// Only where the operands may be any variables.
    dominators: Option<Dominators>,
    /// For such a phi: on how many edges each operand is available.
    edge_counts: HashMap<Insn, Vec<usize>>,
    steps_left: usize,
}

impl<'a> Operands<'a> {
    pub fn new(known: Known, method: &'a Method, blocks: &'a Blocks, order: &[Element]) -> Self {
        Operands {
            method,
            blocks,
            definitions: method.definitions(),
            dominators: (!known.phi_versions).then(|| Dominators::new(blocks, order)),
            edge_counts: HashMap::default(),
            steps_left: STEPS_PER_INSTRUCTION * method.instructions.len() + 1_000_000,
        }
    }

    /// The operands that the phi at `phi` may take on an edge, or `None` once searching has taken
    /// too long. `operands` is sorted and has no repeats.
    pub fn candidates(&mut self, phi: Insn, operands: &[Var], source: Source) -> Option<Candidates> {
        let mut candidates = self.defined_last(operands, source)?;
        if self.dominators.is_some() {
            candidates.extend(self.by_availability(phi, operands, source)?);
        }
        candidates.sort_unstable();
        candidates.dedup();
        Some(candidates)
    }

    fn spend(&mut self, steps: usize) -> Option<()> {
        self.steps_left = self.steps_left.checked_sub(steps)?;
        Some(())
    }

    /// Of the versions of one variable, the phi takes the one assigned last.
    fn defined_last(&mut self, operands: &[Var], source: Source) -> Option<Candidates> {
        let Operands { method, blocks, .. } = *self;
        let operand_at =
            |at: Insn| method.instructions[at].op.defined().filter(|defined| operands.binary_search(defined).is_ok());
        let mut found = Candidates::new();
        let mut reaches_entry = false;
        let mut seen: HashSet<Edge> = HashSet::default();
        // Each search runs back from just before an instruction. An exception can leave a block
        // anywhere, so on its way no assignment hides an earlier one.
        let mut pending: SmallVec<[(BlockId, Insn, bool); 4]> = SmallVec::new();
        match source {
            Source::Entry => reaches_entry = true,
            Source::After(at) => pending.push((blocks.of_instruction[at], at + 1, false)),
            Source::Before(at) => pending.push((blocks.of_instruction[at], at, false)),
        }
        'searches: while let Some((block, end, is_exceptional)) = pending.pop() {
            for at in (blocks.list[block].first().index()..end.index()).rev() {
                self.spend(1)?;
                if let Some(operand) = operand_at(Insn::new(at)) {
                    found.push(operand);
                    if !is_exceptional {
                        continue 'searches;
                    }
                }
            }
            reaches_entry |= block == Blocks::ENTRY || blocks.predecessors.of(block).is_empty();
            self.spend(blocks.predecessors.of(block).len())?;
            let edges = blocks.predecessors.of(block).iter().filter(|&&edge| seen.insert(edge));
            pending.extend(edges.map(|edge| (edge.block, blocks.list[edge.block].last() + 1, edge.is_exceptional)));
        }
        if reaches_entry {
            self.spend(operands.len())?;
            found.extend(operands.iter().copied().filter(|&operand| self.is_given(operand)));
        }
        Some(found)
    }

    /// Whether a variable has its value from the start.
    fn is_given(&self, variable: Var) -> bool {
        self.definitions.of(variable).is_empty() || self.method.formals().any(|formal| formal == Some(variable))
    }

    /// Where the operands may be any variables, one is known to belong
    /// to an edge only if it is assigned on the way to no other.
    fn by_availability(&mut self, phi: Insn, operands: &[Var], source: Source) -> Option<Candidates> {
        if !self.edge_counts.contains_key(&phi) {
            let (blocks, block) = (self.blocks, self.blocks.of_instruction[phi]);
            self.spend(2 * operands.len() * blocks.predecessors.of(block).len())?;
            let sources =
                blocks.predecessors.of(block).iter().map(|edge| Source::After(blocks.list[edge.block].last()));
            let sources: Vec<Source> = sources.chain((block == Blocks::ENTRY).then_some(Source::Entry)).collect();
            let count = |&operand: &Var| sources.iter().filter(|&&source| self.is_available(operand, source)).count();
            let counts = operands.iter().map(count).collect();
            self.edge_counts.insert(phi, counts);
        }
        let available: Vec<usize> = (0..operands.len()).filter(|&at| self.is_available(operands[at], source)).collect();
        let only_here = available.iter().filter(|&&at| self.edge_counts[&phi][at] == 1);
        match only_here.map(|&at| operands[at]).collect::<Candidates>() {
            forced if forced.is_empty() => Some(available.iter().map(|&at| operands[at]).collect()),
            forced => Some(forced),
        }
    }

    fn is_available(&self, operand: Var, source: Source) -> bool {
        match (self.definitions.of(operand), source, &self.dominators) {
            _ if self.is_given(operand) => true,
            (_, Source::Entry, _) => false,
            (&[definition], Source::After(at), Some(dominators)) => {
                dominators.dominates(self.blocks.of_instruction[definition], self.blocks.of_instruction[at])
            }
            _ => true,
        }
    }
}
