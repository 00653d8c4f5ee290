//! Walks the methods and instructions of a jar, and counts the pairs of aliased variables on each line.
//!
//! `cargo run --example walk [JAR]`

use mustalias::{Error, Options, Program};

fn main() -> Result<(), Error> {
    let program = Program::load(std::env::args().nth(1).unwrap_or("samples/shop.jar".into()))?;
    let analysis = program.analyze(&Options::default())?;
    for method in program.methods() {
        println!("{} in {}", method.short_name(), method.source_file().unwrap_or("an unknown file"));
        let instructions: Vec<_> = method.instructions().collect();
        for line in instructions.chunk_by(|a, b| a.line() == b.line()) {
            let last = line[line.len() - 1];
            println!("  {}: {} pairs", last.position(), analysis.aliases_after(&last.name())?.pairs().len());
        }
    }
    Ok(())
}
