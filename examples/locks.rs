//! An analysis of one's own, in ascent: is every `unlock()` called on the object that was locked?

use mustalias::relations::{InstructionId, MethodId, Rank, TypeId, ValueId};
use mustalias::{Options, Program};
use std::collections::{BTreeSet, HashMap};

ascent::ascent! {
    struct Locks;
    relation method(MethodId, TypeId, String, String);
    relation call(InstructionId, MethodId);
    relation equals(InstructionId, u32, ValueId);
    relation dominance(InstructionId, Rank, Rank);

    relation lock(InstructionId);
    relation unlock(InstructionId);
    relation paired(InstructionId);
    relation unpaired(InstructionId);
    lock(at) <-- method(m, _, name, _), if ["lock", "lockInterruptibly", "tryLock"].contains(&&**name), call(at, m);
    unlock(at) <-- method(m, _, name, full), if name == "unlock" && full.ends_with("()>"), call(at, m);
    paired(later) <--
        unlock(later), equals(later, 0, value), equals(earlier, 0, value), lock(earlier),
        dominance(earlier, start, end), dominance(later, rank, _), if start <= rank && rank <= end;
    unpaired(at) <-- unlock(at), !paired(at);
}

fn main() -> Result<(), mustalias::Error> {
    let program = Program::load(std::env::args().nth(1).unwrap_or("samples/locks.jar".into()))?;
    let rows = program.analyze(&Options::default())?.relations()?;
    let (method, call, equals, dominance) = (rows.method, rows.call, rows.equals, rows.dominance);
    let mut locks = Locks { method, call, equals, dominance, ..Locks::default() };
    locks.run();

    let files: HashMap<_, _> = rows.root.into_iter().collect();
    let place = |&(at,): &(InstructionId,)| {
        let (_, method, _, line, _) = &rows.instruction[at.0 as usize];
        (&files[method], *line)
    };
    for (file, line) in BTreeSet::from_iter(locks.unpaired.iter().map(place)) {
        println!("{file}\t{line}");
    }
    eprintln!("{} of {} unlocks are paired", locks.paired.len(), locks.unlock.len());
    Ok(())
}
