//! Classes packed in random odd ways: we have to read those that a `URLClassLoader` loads.
//!
//! Beside the sample's classes there are many copies of a few others. Each copy has a method and a
//! field of its own name, which tell which one was taken.

use crate::assembler::*;
use crate::common::*;
use crate::odd_zip::*;
use crate::packing::*;
use fastrand::Rng;
use std::collections::BTreeSet;
use std::process::{Command, Stdio};

const OBJECT: &str = "Ljava/lang/Object;";
const MARKED: [&str; 3] = ["marked/A", "marked/B", "marked/deep/C"];
const ELEMENTS: usize = 4;

struct Case {
    rng: Rng,
    folder: Folder,
    /// If not, the elements are the class path of a class that asks for each copy's field.
    is_application: bool,
    /// What the command line names.
    named: Vec<String>,
    /// Each copy's class and mark.
    copies: Vec<(&'static str, String)>,
    /// The copies that no JVM finds, but that count in an application that has no other.
    strays: BTreeSet<String>,
}

fn marked(class: &str, mark: &str) -> String {
    format!("{}#{mark}", class.replace('/', "."))
}

impl Case {
    fn new(seed: u64) -> Case {
        let (named, copies, strays) = Default::default();
        let (rng, is_application) = (Rng::with_seed(seed), seed.is_multiple_of(2));
        let mut case = Case { rng, folder: Folder::new(), is_application, named, copies, strays };
        let name = |number| format!("{number} x{}", ["", ".jar", ".jar", ".zip"][case.rng.usize(..4)]);
        let names: Vec<String> = (0..ELEMENTS).map(name).collect();
        for (name, of_sample) in names.iter().zip(shop()) {
            if name.contains('.') {
                let jar = case.jar(of_sample, &names);
                case.folder.write(name, jar.bytes());
            } else {
                under(&format!("{name}/"), case.entries(of_sample))
                    .iter()
                    .for_each(|(path, it)| case.folder.write(path, it));
            }
        }
        case.named = names;
        case.rng.shuffle(&mut case.named);
        case.named.truncate(case.rng.usize(1..=ELEMENTS));
        case
    }

    fn sometimes(&mut self) -> bool {
        self.rng.u8(..4) == 0
    }

    fn entries(&mut self, of_sample: (String, Vec<u8>)) -> Entries {
        let mut entries = vec![of_sample];
        for _ in 0..self.rng.usize(..6) {
            let (class, mark) = (self.rng.choice(MARKED).unwrap(), format!("copy{}", self.copies.len()));
            let folder = match self.rng.choice(["", "", "", "old/", "7", "9", "11", "011", "99"]).unwrap() {
                folder @ ("" | "old/") => folder.into(),
                version => format!("META-INF/versions/{version}/"),
            };
            self.strays.extend((folder == "old/").then(|| marked(class, &mark)));
            let mut file = ClassFile::named(class);
            file.field(PUBLIC, &mark, OBJECT).method(STATIC, [&mark, "(Ljava/lang/Object;)V"], &[0xb1]);
            entries.push((format!("{folder}{class}.class"), file.bytes()));
            self.copies.push((class, mark));
        }
        entries
    }

    fn manifest(&mut self, elements: &[String]) -> Entries {
        let mut lines = vec!["Manifest-Version: 1.0".to_owned()];
        if !self.is_application {
            let url = |name: &String| {
                name.replace(' ', "%20") + ["", "/"][usize::from(self.rng.u8(..8) == 0 || !name.contains('.'))]
            };
            let mut urls: Vec<String> = elements.iter().map(url).chain(["gone.jar".into()]).collect();
            self.rng.shuffle(&mut urls);
            let mut line = format!("Class-Path: {}", urls[..self.rng.usize(1..4)].join(" "));
            line.insert_str(self.rng.usize("Class-Path: ".len()..line.len()), "\n ");
            lines.push(line);
        }
        let releases =
            ["Multi-Release: true", "multi-release: TRUE", "Multi-Release: false", "\nName: a\nMulti-Release: true"];
        lines.push(self.rng.choice(releases).unwrap().into());
        let text = lines.join("\n") + if self.sometimes() { "" } else { "\n" };
        let paths =
            ["META-INF/MANIFEST.MF", "META-INF/MANIFEST.MF", "meta-inf/manifest.mf", "old/META-INF/MANIFEST.MF"];
        one(self.rng.choice(paths).unwrap(), text.replace('\n', self.rng.choice(["\n", "\r\n", "\r"]).unwrap()))
    }

    fn jar(&mut self, of_sample: (String, Vec<u8>), elements: &[String]) -> OddZip {
        let entries = [self.entries(of_sample), self.manifest(elements)].concat();
        let mut zip = OddZip { entries: entries.iter().cloned().map(OddEntry::new).collect(), ..OddZip::default() };
        self.rng.shuffle(&mut zip.entries);
        for entry in &mut zip.entries {
            [entry.is_stored, entry.has_wrong_checksum, entry.has_wrong_local_header, entry.is_zip64] =
                [(); 4].map(|()| self.sometimes());
            entry.has_surplus = entry.name.ends_with(".class") && self.sometimes();
            // Releases of Java differ on a slash after a version, and on which of two such names wins.
            let is_alone = entries.iter().filter(|(name, _)| *name == entry.name).count() == 1;
            if is_alone && entry.name.ends_with(".class") && !entry.name.contains("versions") && self.sometimes() {
                entry.name.push('/');
            }
        }
        zip.stated_count = self.sometimes().then(|| self.rng.usize(..zip.entries.len()));
        zip.comment = if self.sometimes() { [&b"PK\x05\x06"[..], &[0; 30]].concat() } else { Vec::new() };
        // A JVM refuses zip64 with bytes around it.
        zip.is_zip64 = self.sometimes();
        [zip.before, zip.after] = [(); 2].map(|()| vec![b'#'; if zip.is_zip64 || self.rng.bool() { 0 } else { 70 }]);
        zip
    }

    /// In the words of `Loads.java`.
    fn read_as_application(&self, jdk: &str) -> BTreeSet<String> {
        let inputs = self.named.iter().map(String::as_str);
        run_in(
            &self.folder,
            &["analyze", "--emit", "pairs", "--jdk", jdk].into_iter().chain(inputs).collect::<Vec<_>>(),
        )
        .succeeds();
        let class = |row: &Vec<String>| {
            let words: Vec<&str> = row[0][1..].split([':', ' ', '(']).collect();
            if words[0].starts_with("marked.") { marked(words[0], words[3]) } else { words[0].into() }
        };
        self.folder.rows("out/MustAliasPairs.csv").iter().map(class).collect()
    }

    /// A second load is a repeat only of a field whose declaration is known.
    fn read_as_class_path(&self, jdk: &str) -> BTreeSet<String> {
        let mut probe = ClassFile::named("Probe");
        for (class, mark) in &self.copies {
            let [f, g] = probe.member(class, mark, OBJECT);
            probe.method(STATIC, [mark, &format!("(L{class};)V")], &[0x2a, 0xb4, f, g, 0x2a, 0xb4, f, g, 0xb1]);
        }
        self.folder.write("Probe.class", probe.method(STATIC, ["m", "()V"], &[0xb1]).bytes());
        let class_path = std::env::join_paths(&self.named).unwrap().into_string().unwrap();
        run_in(&self.folder, &["analyze", "Probe.class", "--jdk", jdk, "--classpath", &class_path]).succeeds();
        let copy = |row: &Vec<String>| {
            let words: Vec<&str> = row[0].split([' ', '(', ')']).collect();
            marked(words[3], words[2])
        };
        self.folder.rows("out/Repeats.csv").iter().map(copy).collect()
    }
}

/// `None` unless `java` can run a source file, which takes a JDK of 11 or later.
fn java() -> Option<Command> {
    let modules = Command::new("java").arg("--list-modules").output().ok()?.stdout;
    let version = String::from_utf8(modules).ok()?.split("jdk.compiler@").nth(1)?.to_owned();
    let release: u16 = version.split(|it: char| !it.is_ascii_digit()).next()?.parse().ok()?;
    let mut java = Command::new("java");
    java.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    (release >= 11).then_some(java)
}

#[test]
fn the_classes_that_are_read_are_those_that_a_jvm_loads() {
    let Some(mut java) = java() else {
        // The harness would hide what `eprintln!` prints.
        return crate::skipped::say("there is no JDK on the PATH");
    };
    let seeds = std::env::var("MUSTALIAS_SEEDS").map_or(60, |count| count.parse().unwrap());
    let cases: Vec<Case> = (0..seeds).map(Case::new).collect();
    let paths =
        |case: &Case| case.named.iter().map(|it| format!("{}\t", case.folder.join(it).display())).collect::<String>();
    let classes = shop().into_iter().map(|(path, _)| path.replace(".class", "")).chain(MARKED.map(String::from));
    java.arg(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/class-loader/Loads.java"))
        .args(classes.map(|it| it.replace('/', ".")));
    let printed = finish(java, &cases.iter().map(|case| paths(case) + "\n").collect::<String>()).succeeds().stdout;
    let lines: Vec<&str> = printed.lines().collect();
    assert_eq!(lines.len(), 1 + cases.len());
    assert!(printed.matches('#').count() > cases.len() / 2, "few copies are loaded: {printed}");

    for (seed, (case, loaded)) in cases.iter().zip(&lines[1..]).enumerate() {
        let mut loaded: BTreeSet<String> = loaded.split_whitespace().map(String::from).collect();
        let mut read =
            if case.is_application { case.read_as_application(lines[0]) } else { case.read_as_class_path(lines[0]) };
        match case.is_application {
            true => read.retain(|copy| !case.strays.contains(copy)),
            false => loaded.retain(|class| class.contains('#')),
        }
        assert_eq!(read, loaded, "seed {seed}");
    }
}
