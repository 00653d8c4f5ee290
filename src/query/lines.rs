//! Finds the instructions of a source line, and those after which the line is done.

use super::candidates::with_candidates;
use crate::input::is_source_file;
use crate::program::*;
use anyhow::{Result, bail};
use std::collections::BTreeMap;
use std::sync::OnceLock;

pub struct Lines<'p> {
    program: &'p Program,
    /// The methods with instructions, by their source files.
    files: OnceLock<BTreeMap<String, Vec<MethodId>>>,
}

/// A line, with the methods that have code on it.
pub struct Line {
    number: u32,
    methods: Vec<MethodId>,
}

impl<'p> Lines<'p> {
    pub fn new(program: &'p Program) -> Self {
        Lines { program, files: OnceLock::new() }
    }

    /// Reads `FILE:LINE`, or `FILE:LINE:METHOD`. `None` if the text names no source file.
    pub fn find(&self, text: &str) -> Option<Result<Line>> {
        let numbered =
            |text: &'_ str| text.rsplit_once(':').and_then(|(file, line)| Some((file.to_owned(), line.parse().ok()?)));
        let with_method = || text.rsplit_once(':').and_then(|(line, method)| Some((numbered(line)?, Some(method))));
        let ((file, number), method) = numbered(text).map(|line| (line, None)).or_else(with_method)?;
        // A backslash parts folders, unless it is an escape in a name that was printed.
        let file = if self.is_known(&file) { file } else { file.replace('\\', "/") };
        // An obfuscator may give a file any name.
        (is_source_file(&file) || self.is_known(&file)).then(|| self.line(&file, number, method))
    }

    fn is_known(&self, typed: &str) -> bool {
        self.files().keys().any(|file| ends_with(file, typed))
    }

    fn line(&self, typed: &str, number: u32, name: Option<&str>) -> Result<Line> {
        let program = self.program;
        let (file, in_file) = self.file(typed)?;
        let lines_of =
            |id: MethodId| program.methods[id].instructions.iter().map(|it| it.line).filter(|&line| line != 0);
        let mut methods: Vec<MethodId> =
            in_file.iter().copied().filter(|&id| lines_of(id).any(|line| line == number)).collect();
        if methods.is_empty() {
            let nearest =
                in_file.iter().flat_map(|&id| lines_of(id)).min_by_key(|&line| (line.abs_diff(number), line < number));
            match (nearest, program.known.bytecode) {
                (None, _) => bail!("the input has no line numbers for {file}: ask at Class.method:INDEX"),
                (Some(nearest), true) => {
                    bail!("{file}:{number} has no code. The nearest line that has is {file}:{nearest}")
                }
                (Some(nearest), false) => {
                    bail!("the facts show no code at {file}:{number}. The nearest line with some is {file}:{nearest}")
                }
            }
        }
        if let Some(name) = name {
            let simple_name = |id: MethodId| program.signature(id).map_or("", |signature| signature.name);
            let others: Vec<String> =
                methods.iter().map(|&id| format!("{file}:{number}:{}", simple_name(id))).collect();
            methods.retain(|&id| simple_name(id) == name);
            if methods.is_empty() {
                bail!(with_candidates(format!("no method `{name}` has code at {file}:{number}"), others));
            }
        }
        Ok(Line { number, methods })
    }

    fn files(&self) -> &BTreeMap<String, Vec<MethodId>> {
        self.files.get_or_init(|| {
            let mut files: BTreeMap<String, Vec<MethodId>> = BTreeMap::new();
            for id in self.program.methods.indices().filter(|&id| self.program.methods[id].has_body()) {
                self.program
                    .likely_source_file(id)
                    .into_iter()
                    .for_each(|file| files.entry(file).or_default().push(id));
            }
            files
        })
    }

    /// What is typed may have fewer folders than the file's package, or more.
    fn file(&self, typed: &str) -> Result<(&str, &[MethodId])> {
        let files = self.files();
        let within_typed = files.keys().filter(|file| ends_with(typed, file)).max_by_key(|file| file.len());
        let longer: Vec<&String> = files.keys().filter(|file| ends_with(file, typed)).collect();
        match (within_typed, &longer[..]) {
            (Some(file), _) | (None, &[file]) => Ok((file, &files[file])),
            (None, []) => {
                let spellings = |file: &String| vec![file.clone(), file.rsplit('/').next().unwrap_or(file).to_owned()];
                let closest = crate::analysis::must::closest(typed, files.keys(), spellings);
                Err(with_candidates(format!("no code comes from a file `{typed}`"), closest.into_iter().cloned()))
            }
            _ => Err(with_candidates(format!("the file `{typed}` is ambiguous"), longer.into_iter().cloned())),
        }
    }
}

fn ends_with(path: &str, end: &str) -> bool {
    path.strip_suffix(end).is_some_and(|rest| rest.is_empty() || rest.ends_with('/'))
}

impl Line {
    /// In all its methods.
    pub fn instructions(&self, program: &Program) -> Vec<(MethodId, Insn)> {
        let of = |&id: &MethodId| {
            let instructions = program.methods[id].instructions.iter_enumerated();
            instructions.filter(|(_, it)| it.line == self.number).map(move |(at, _)| (id, at))
        };
        self.methods.iter().flat_map(of).collect()
    }

    /// The bodies of the lambdas that the line makes. They run at another time.
    pub fn lambdas(&self, program: &Program) -> Vec<MethodId> {
        let made = self.instructions(program).into_iter().filter_map(|(id, at)| {
            match &program.methods[id].instructions[at].op {
                Op::Call(call) if let Callee::Lambda(lambda) = &call.callee => {
                    Some(lambda.implementation).filter(|&it| it != id)
                }
                _ => None,
            }
        });
        made.filter(|body| self.methods.contains(body)).collect()
    }

    /// The instructions after which another line may run, or the method ends.
    pub fn ends(&self, program: &Program) -> Vec<(MethodId, Insn)> {
        let lambdas = self.lambdas(program);
        let mut ends = Vec::new();
        for &id in self.methods.iter().filter(|id| !lambdas.contains(id)) {
            ends.extend(ends_in(&program.methods[id], self.number).into_iter().map(|at| (id, at)));
        }
        // A line that loops for ever has none.
        if ends.is_empty() { self.instructions(program) } else { ends }
    }
}

/// An instruction without a line may belong to the one before, so it is an end as well.
pub fn ends_in(method: &Method, line: u32) -> Vec<Insn> {
    let line_of = |at: Insn| method.instructions[at].line;
    let leaves = |at: Insn| {
        let straight = std::iter::successors(Some(at), |&at| (method.successors.of(at) == [at + 1]).then_some(at + 1));
        let goes_on = straight.skip(1).map(line_of).find(|&it| it != 0) == Some(line);
        let next = method.successors.of(at);
        !goes_on && (next.is_empty() || next.iter().any(|&next| line_of(next) != line))
    };
    let mut pending: Vec<Insn> =
        method.instructions.indices().filter(|&at| line_of(at) == line && leaves(at)).collect();
    let mut is_end = vec![false; method.instructions.len()];
    while let Some(at) = pending.pop() {
        if !std::mem::replace(&mut is_end[at.index()], true) {
            pending.extend(method.successors.of(at).iter().filter(|&&next| line_of(next) == 0));
        }
    }
    method.instructions.indices().filter(|at| is_end[at.index()]).collect()
}
