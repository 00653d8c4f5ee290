//! Seeded random programs, rich in the shapes that break must-analyses.

use crate::input::Layout;
use fastrand::Rng;

/// Variables that are assigned again and again.
const POOL: [&str; 4] = ["a", "b", "c", "d"];
const ARRAYCOPY: &str = "<java.lang.System: void arraycopy(java.lang.Object,int,java.lang.Object,int,int)>";
const REQUIRE_NON_NULL: &str = "<java.util.Objects: java.lang.Object requireNonNull(java.lang.Object)>";

struct Generator {
    rng: Rng,
    is_doop: bool,
    lines: Vec<String>,
    /// The pool, and the single-assignment variables that every path to here has assigned.
    scope: Vec<String>,
    counter: usize,
    is_constructor: bool,
    has_own_objects: bool,
}

pub fn program(seed: u64, layout: Layout) -> String {
    generate(seed, layout, false)
}

/// The first method works on objects that it has made, where flow-sensitive analyses can tell most.
pub fn program_with_own_objects(seed: u64, layout: Layout) -> String {
    generate(seed, layout, !seed.is_multiple_of(4))
}

fn generate(seed: u64, layout: Layout, has_own_objects: bool) -> String {
    let is_doop = layout == Layout::Doop;
    let mut g = Generator {
        rng: Rng::with_seed(seed),
        is_doop,
        lines: Vec::new(),
        scope: Vec::new(),
        counter: 0,
        is_constructor: false,
        has_own_objects,
    };
    g.line("class interface Face; method abstract act(a)", is_doop);
    g.line("class library interface java.util.Listener; method abstract hear(a)", is_doop);
    g.line("class Node implements Face java.util.Listener; field f; field g; field final fixed", true);
    g.line("field volatile shared; field once; field heard", true);
    g.line("field static public open; field static closed", true);
    g.method("act(a)", 2);
    g.method("own(a)", 2);
    g.method("static first(a, b)", 7);
    g.method("static second(a, b)", 3);
    g.method("static package third(a, b)", 2);
    g.line("method publish(a); a.g = this; return a", true);
    if is_doop {
        g.line("method static package risky(a, b); if fine; a.f = b; throw b; fine:; return a", true);
        g.line("method static package careful(a, b); from:; Node.risky(a, b); to:; return a", true);
        g.line("handler:; e = catch; return b; try from to handler", true);
        g.method("<init>(a)", 2);
        g.method("static synchronized locked(a, b)", 1);
        g.accessors();
        g.wrappers();
    }
    g.line("class Sub extends Node", true);
    g.method("act(a)", 2);
    if is_doop {
        g.method("<init>(a)", 2);
        g.accessors();
        g.line("class hidden Lazy; field static held", true);
        g.method("static package touch(a, b)", 1);
        g.line("method static package <clinit>(); a = Node.open; if done; b = new Node; a.f = b; a.g = b; Lazy.held = a; done:; return", true);
    }
    g.lines.join("\n")
}

impl Generator {
    fn line(&mut self, text: &str, is_wanted: bool) {
        self.lines.extend(text.split("; ").filter(|_| is_wanted).map(String::from));
    }

    fn name(&mut self, prefix: &str) -> String {
        self.counter += 1;
        format!("{prefix}{}", self.counter)
    }

    fn any(&mut self) -> String {
        // Recent variables are the interesting ones.
        let from = if self.rng.bool() { self.scope.len().saturating_sub(3) } else { 0 };
        self.scope[self.rng.usize(from..self.scope.len())].clone()
    }

    fn pooled(&mut self) -> String {
        self.rng.choice(POOL).unwrap().into()
    }

    fn field(&mut self) -> &'static str {
        if self.rng.u8(..3) == 0 { "g" } else { "f" }
    }

    fn method(&mut self, head: &str, size: usize) {
        let is_sub = self.lines.iter().any(|line| line.starts_with("class Sub"));
        self.line(&format!("method {head}"), true);
        self.is_constructor = head.starts_with("<init>");
        self.line(if is_sub { "this.Node::<init>(a)" } else { "this.Object::<init>()" }, self.is_constructor);
        self.line(if self.rng.clone().bool() { "b = this" } else { "b = a" }, !head.contains("static"));
        let d = self.rng.choice(["a", "b", "new Node", "a.f"]).unwrap();
        self.line(&format!("c = new Node; d = {d}"), true);
        if self.has_own_objects && head.contains("first") {
            self.one_of(&["a = new Node", "a = new Node", "skip"]);
            self.line(
                "b = new Sub; d = new Node; a.f = b; b.f = c; c.f = d; d.f = a; a.g = c; b.g = b; c.g = b; d.g = c",
                true,
            );
            self.one_of(&["skip", "skip", "M:; e = new Node; e.f = c; e.g = d; c = e; if M"]);
        }
        self.scope = POOL.map(String::from).into();
        self.scope.extend((!head.contains("static")).then(|| "this".to_owned()));
        if self.is_constructor && !is_sub {
            self.line("c = this.fixed; this.fixed = a; c = this.once; this.once = b", true);
        }
        self.line("var i int; var j int; i = ?; j = ?", self.is_doop);
        for _ in 0..self.rng.usize(1..=size) {
            self.statement(2);
        }
        let returned = self.any();
        self.line(&format!("return {returned}"), true);
    }

    fn one_of(&mut self, lines: &[&str]) {
        let line = *self.rng.choice(lines).unwrap();
        self.line(line, true);
    }

    /// A callback, a getter, a lazy getter and a setter. Each may be just short of what it looks like.
    fn accessors(&mut self) {
        self.line("method hear(a)", true);
        self.one_of(&[
            "skip",
            "this.heard = a",
            "a.heard = this",
            "this.put(a)",
            "if L; a.heard = a; throw a; L:; skip",
        ]);
        self.line("return a; method get(); a = this.f", true);
        self.one_of(&[
            "skip",
            "skip",
            "a = a.g",
            "a = this.g",
            "a = this[0]",
            "a = this.shared",
            "a = new Node",
            "this.f = this",
            "a = Node.open",
            "same a this L; a = a.g; L:; skip",
            "a = a.get()",
            "a = this.lazy()",
        ]);
        self.line("return a; method lazy(); var n Node; n = this.g", true);
        self.one_of(&["differ n null done", "differ n null done", "differ n null done", "same n null done", "skip"]);
        self.one_of(&[
            "n = new Node",
            "n = new Node",
            "n = new Node; this.f = n",
            "n = this.f; this.f = this",
            "n = new Node; unknown(this)",
        ]);
        self.one_of(&[
            "this.g = n",
            "this.g = n",
            "this.g = n",
            "this.g = n; unknown(this)",
            "n.g = n",
            "this.g = n; this.g = null",
        ]);
        self.one_of(&["done:", "done:", "done:", "done:; h = Lazy.held"]);
        self.line("return n; method put(a)", true);
        self.one_of(&["this.f = a", "this.f = a", "this.f = a", "a.f = this", "if L; this.f = a; L:; skip"]);
        self.one_of(&["skip", "skip", "a.f = this", "this.g = this", "unknown(a)"]);
        self.line("return a", true);
    }

    /// They are deeper than the calls that are followed, and may be recursive.
    fn wrappers(&mut self) {
        for depth in 0..4 {
            self.line(&format!("method static package wrap{depth}(a, b)"), true);
            let next = if depth < 3 { format!("c = Node.wrap{}", depth + 1) } else { String::new() };
            let (same, swapped) = (format!("{next}(a, b)"), format!("{next}(b, a)"));
            match depth {
                3 => self.one_of(&[
                    "c = a",
                    "c = a.f",
                    "a.f = b; c = b",
                    "a.g = b; c = a.f",
                    "c = a; if L; c = Node.wrap0(a, b); L:; skip",
                    "c = a; if L; c = Node.wrap1(b, a); L:; skip",
                ]),
                _ => self.one_of(&[&same, &same, &swapped]),
            }
            let after = self.rng.choice(["c = c.g", "b.f = a", "a.g = c", "if M; c = b; M:; skip"]).unwrap();
            let is_spoiled = self.rng.u8(..5) == 0;
            self.line(after, is_spoiled);
            self.line("return c", true);
        }
    }

    /// Something that gives a value, twice, with a statement in between that may change it.
    fn repeat(&mut self) {
        let [x, y, z] = [(); 3].map(|()| self.any());
        let [index, other] = [(); 2].map(|()| self.rng.choice(["0", "1", "i", "i", "j", ""]).unwrap());
        let reads =
            [".get()", ".get()", ".lazy()", ".lazy()", ".once", ".heard", ".shared", ".f"].map(|it| format!("{x}{it}"));
        let others = [
            format!("{x}[{index}]"),
            format!("{x}[{index}]"),
            format!("{x}[{index}]"),
            format!("Node.wrap0({x}, {y})"),
        ];
        let read = self.rng.choice([&reads[..], &others].concat()).unwrap();
        let (first, base) = (self.name("t"), if self.rng.bool() { &x } else { &y });
        self.line(&format!("{first} = {read}"), true);
        self.scope.push(first);
        match self.rng.u8(..9) {
            0 => self.line("i = ?", true),
            1..=2 => self.line(&format!("{base}[{other}] = {z}"), true),
            3 => self.line(&format!("{base}.put({z})"), true),
            4 => self.line(&format!("unknown({base})"), true),
            5 => self.line(&format!("Node.wrap0({base}, {z})"), true),
            6 => self.line(&format!("{base}.g = null"), true),
            7 if self.rng.bool() => self.line(&format!("{ARRAYCOPY}({z}, i, {base}, j, i)"), true),
            _ => self.statement(0),
        }
        self.assign(&read);
    }

    /// Returns a variable that holds at the block's end. Those that the block assigns go out of scope.
    fn block(&mut self, nesting: usize) -> String {
        let outer = self.scope.len();
        for _ in 0..self.rng.usize(1..=3) {
            self.statement(nesting);
        }
        let last = self.any();
        self.scope.truncate(outer);
        last
    }

    fn assign(&mut self, value: &str) -> String {
        let to = if self.rng.bool() { self.pooled() } else { self.name("t") };
        self.line(&format!("{to} = {value}"), true);
        self.scope.push(to.clone());
        to
    }

    fn statement(&mut self, nesting: usize) {
        if nesting > 0 && self.rng.u8(..4) == 0 {
            return self.compound(nesting - 1);
        }
        let (x, y, z, f) = (self.any(), self.any(), self.any(), self.field());
        let (method, class) = (
            self.rng.choice(["first", "second", "second", "third", "third"]).unwrap(),
            self.rng.choice(["Node", "Sub"]).unwrap(),
        );
        let value = match self.rng.u8(..if self.is_doop { 44 } else { 21 }) {
            1 if self.is_doop && self.rng.bool() => format!("{REQUIRE_NON_NULL}({x})"),
            0..=1 => x,
            2..=7 => format!("{x}.{f}"),
            8..=11 => return self.line(&format!("{x}.{f} = {y}"), true),
            12 => format!("new {class}"),
            13 => format!("Node.{method}({x}, {y})"),
            // One variable passed as two arguments.
            14 => format!("Node.{method}({x}, {x})"),
            15 => return self.line(&format!("Node.{method}({x}, {y})"), true),
            16 => format!("{x}.act({y})"),
            17 => format!("{x}.own({y})"),
            18 => format!("unknown({x})"),
            19..=20 => return self.construct(class, f),
            21..=22 => {
                let fresh = self.name("t");
                self.line(&format!("{fresh} = new {class}; {fresh}.{class}::<init>({x})"), true);
                return self.scope.push(fresh);
            }
            23 => self.rng.choice(["null".into(), "?".into(), format!("(Node) {x}"), format!("{x}[]")]).unwrap(),
            24..=25 => self.rng.choice(["Node.open", "Node.closed", "Lazy.held"]).unwrap().into(),
            26..=27 => {
                let field = self.rng.choice(["Node.open", "Node.open", "Node.closed", "Lazy.held"]).unwrap();
                return self.line(&format!("{field} = {x}"), true);
            }
            28 => format!("{x}.fixed"),
            29 => format!("{x}.shared"),
            30 => {
                let line = self.rng.choice([
                    "lock".into(),
                    "unlock".into(),
                    format!("{x}[] = {y}"),
                    format!("{x}.shared = {y}"),
                    format!("{x}.{f} = null"),
                ]);
                return self.line(&line.unwrap(), true);
            }
            31 => format!("Node.locked({x}, {y})"),
            32 => format!("Lazy.touch({x}, null)"),
            33 => format!("{x}.Node::act({y})"),
            36.. => return self.repeat(),
            // A write on the way to a `throw`, caught here or in between.
            _ => {
                let [from, to, handler, end] = ["L"; 4].map(|prefix| self.name(prefix));
                let callee = self.rng.choice(["risky", "careful"]).unwrap();
                self.assign(&format!("{x}.f"));
                self.line(&format!("{from}:; Node.{callee}({z}, {y}); {to}:; goto {end}; {handler}:; e = catch"), true);
                return self.line(&format!("{end}:; skip; try {from} {to} {handler}"), true);
            }
        };
        self.assign(&value);
    }

    /// A store into a new object, before or after it escapes and is loaded again under another name.
    fn construct(&mut self, class: &str, f: &str) {
        let (fresh, loaded, [x, y, z]) = (self.name("t"), self.name("t"), [(); 3].map(|()| self.any()));
        let escape =
            self.rng.choice(["skip".into(), format!("{y}.g = {fresh}"), format!("{fresh}.publish({y})")]).unwrap();
        let store = self.rng.choice([format!("{fresh}.own({z})"), format!("{fresh}.{f} = {z}")]).unwrap();
        self.line(&format!("{fresh} = new {class}; {fresh}.{f} = {x}; {escape}; {z}.g = {z}; {loaded} = {y}.g"), true);
        self.scope.extend([fresh, loaded.clone()]);
        self.assign(&format!("{loaded}.{f}"));
        self.line(&store, true);
    }

    fn compound(&mut self, nesting: usize) {
        let [top, middle, end, handler] = ["L"; 4].map(|prefix| self.name(prefix));
        let [p, q, p2, q2] = ["v"; 4].map(|prefix| self.name(prefix));
        let (x, y, f) = (self.any(), self.any(), self.field());
        match self.rng.u8(..if self.is_doop { 16 } else { 9 }) {
            0 => {
                self.line(&format!("if {end}"), true);
                let last = self.block(nesting);
                let exit = self.rng.choice(["", "", "return", "throw"]).unwrap();
                self.line(&format!("{exit} {last}"), !exit.is_empty());
                self.line(&format!("{end}:; skip"), true);
            }
            1..=2 => {
                self.line(&format!("if {middle}"), true);
                let left = self.block(nesting);
                self.line(&format!("{p} = {left}; goto {end}; {middle}:"), true);
                let right = self.block(nesting);
                self.line(&format!("{q} = {right}; {end}:; {p2} = phi {p} {q}; skip"), true);
                self.scope.push(p2);
            }
            // A load above a store in a loop.
            3..=4 => {
                let stores = self.rng.bool();
                self.line(&format!("{top}:; {p} = {x}.{f}"), true);
                self.scope.push(p);
                let last = self.block(nesting);
                self.line(&format!("{y}.{f} = {last}"), stores);
                self.line(&format!("if {top}"), true);
            }
            // Swapped phis.
            5 => {
                self.line(&format!("{p} = {x}; {q} = {y}; {top}:; {p2} = phi {p} {q2}; {q2} = phi {q} {p2}"), true);
                self.scope.extend([p2, q2]);
                self.block(nesting);
                self.line(&format!("if {top}"), true);
            }
            // A value kept from the previous iteration.
            6 => {
                let (current, next) = (self.name("v"), self.name("v"));
                self.line(&format!("{p} = {x}; {q} = {y}; {top}:; {current} = phi {q} {next}; {p2} = phi {p} {current}"), true);
                self.scope.extend([p2, current.clone()]);
                let last = self.block(nesting);
                let value = self.rng.choice([last, format!("{current}.{f}"), "new Node".into()]).unwrap();
                self.line(&format!("{next} = {value}; if {top}"), true);
            }
            // An irreducible loop.
            7 => {
                self.line(&format!("if {middle}"), true);
                self.block(nesting);
                self.line(&format!("{top}:"), true);
                self.block(nesting);
                self.line(&format!("{middle}:"), true);
                self.block(nesting);
                self.line(&format!("if {top}"), true);
            }
            8 => {
                self.line(&format!("switch {top} {middle} default {end}; {top}:"), true);
                self.block(nesting);
                self.line(&format!("{middle}:"), true);
                self.block(nesting);
                self.line(&format!("{end}:; skip"), true);
            }
            // An empty handler range.
            9 => self.line(&format!("{top}:; skip; goto {end}; {handler}:; {p} = catch; {x}.{f} = {y}; {end}:; skip; try {top} {top} {handler}"), true),
            // A throw at a range's first instruction.
            10 => {
                self.line(&format!("if {end}; {x}.{f} = {y}; {top}:; throw {x}; {handler}:; {p} = catch"), true);
                self.block(nesting);
                self.line(&format!("{end}:; skip; try {top} {handler} {handler}"), true);
            }
            13.. => {
                let (jump, other) = (self.rng.choice(["same", "differ", "differ"]).unwrap(), self.rng.choice([&y, &y, "null"]).unwrap());
                self.line(&format!("var {p} Node; {p} = {x}; {jump} {p} {other} {end}"), true);
                self.block(nesting);
                self.line(&format!("{end}:; skip"), true);
            }
            // A handler with a phi of what the range has assigned so far.
            _ => {
                self.line(&format!("{p} = {x}; {top}:; skip"), true);
                let last = self.block(nesting);
                self.line(&format!("{q} = {last}"), true);
                self.block(nesting);
                self.line(&format!("{middle}:; goto {end}; {handler}:; {q2} = catch; {p2} = phi {p} {q}; skip"), true);
                self.scope.push(p2);
                self.block(nesting);
                self.scope.pop();
                self.line(&format!("{end}:; skip; try {top} {middle} {handler}"), true);
            }
        }
    }
}
