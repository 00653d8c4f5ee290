//! x
fn main() {
    for a in std::env::args().skip(1) {
        let t = std::time::Instant::now();
        let p = mustalias::input::load(a.as_ref(), mustalias::input::Detail::Analysis).unwrap();
        println!(
            "{a} {:?} {} {} {:#?}",
            t.elapsed(),
            p.methods.iter().map(|m| m.instructions.len()).sum::<usize>(),
            p.methods.iter().filter(|m| m.ops().any(|o| matches!(o.1, mustalias::program::Op::Merge { .. }))).count(),
            p.notices
        );
    }
}
