//! Lists the loads and calls of a jar that repeat a value.
//!
//! `cargo run --example repeats [JAR]`

use mustalias::{Error, Options, Program};

fn main() -> Result<(), Error> {
    let program = Program::load(std::env::args().nth(1).unwrap_or("samples/shop.jar".into()))?;
    let analysis = program.analyze(&Options::default())?;
    for method in program.methods() {
        for repeat in analysis.repeats(method)? {
            println!("{}: {} is read again", repeat.instruction.position(), repeat.expression);
        }
    }
    Ok(())
}
