//! Asks about each call in typed values: what it may run and write, and what its receiver equals before it.

use mustalias::{Answer, LoadOptions, Operation, Options, Path, Program};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let program = Program::from_bytes([std::fs::read("samples/locks.jar")?], &LoadOptions::default())?;
    let analysis = program.analyze(&Options::default())?;
    let deposit = program.methods().find(|method| method.simple_name() == "deposit").ok_or("no such method")?;
    let loaded = |operation| if let Operation::Load(field) = operation { Some(field) } else { None };
    let guard = deposit.instructions().find_map(|it| loaded(it.operation())).ok_or("no load")?;
    let guard = Path::from(deposit.formal(0).ok_or("no receiver")?).dot(guard);

    for instruction in deposit.instructions() {
        let (Operation::Call(Some(named)), Some(receiver)) = (instruction.operation(), instruction.operand(0)) else {
            continue;
        };
        let (effects, before) = (analysis.effects(instruction)?, analysis.before(instruction)?);
        println!("{}: {}.{}()", instruction.position(), receiver.expression(), named.simple_name());
        println!("  runs {:?}, and may write anything: {}", effects.targets, effects.writes_anything);
        println!("  on this.guard: {}", before.relation(receiver, guard.clone())? == Answer::Must);
    }
    Ok(())
}
