//! The text of all names, stored once.

use nonmax::NonMaxU32;

/// A name in two interned parts. Doop starts every variable and instruction with its method's
/// long signature, so that prefix is one part and the short, often repeated rest is the other.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Name {
    /// It leaves room for `None`, which makes each instruction a sixth smaller.
    head: NonMaxU32,
    pub tail: u32,
}

impl Name {
    pub const EMPTY: Name = Name { head: NonMaxU32::ZERO, tail: 0 };

    pub fn new(head: u32, tail: u32) -> Name {
        Name { head: NonMaxU32::new(head).expect("there are fewer parts"), tail }
    }

    pub fn head(self) -> u32 {
        self.head.get()
    }

    pub fn non_empty(self) -> Option<Name> {
        (self != Name::EMPTY).then_some(self)
    }

    /// The method signature that this name starts with, or the empty name.
    pub fn prefix(self) -> Name {
        Name { head: self.head, tail: 0 }
    }
}

/// The length of a name's head: through the first `)>`, or zero. It depends on the text alone,
/// so equal texts are equal names.
pub fn split_point(text: &[u8]) -> usize {
    memchr::memchr_iter(b')', text).find(|&at| text.get(at + 1) == Some(&b'>')).map_or(0, |at| at + 2)
}

/// The parts of names in sorted order, the empty one first.
#[derive(Default)]
pub struct Names {
    text: String,
    bounds: Vec<(usize, usize)>,
}

impl Names {
    /// `parts` must be sorted and distinct, and start with the empty string.
    pub fn from_sorted<'a>(parts: impl Iterator<Item = &'a str>) -> Names {
        let mut text = String::new();
        let push = |part: &str| {
            text.push_str(part);
            (text.len() - part.len(), text.len())
        };
        let bounds = parts.map(push).collect();
        Names { text, bounds }
    }

    pub fn parts(&self, name: Name) -> [&str; 2] {
        [name.head(), name.tail].map(|part| {
            let (start, end) = self.bounds[part as usize];
            &self.text[start..end]
        })
    }

    /// In bytes.
    pub fn length(&self, name: Name) -> usize {
        self.parts(name).map(str::len).iter().sum()
    }

    pub fn text(&self, name: Name) -> String {
        self.parts(name).concat()
    }

    /// The name without its method's signature, for people to read.
    pub fn local(&self, name: Name) -> &str {
        match self.parts(name) {
            [head, ""] => head,
            ["", tail] => tail,
            [_, tail] => tail.strip_prefix('/').unwrap_or(tail),
        }
    }

    /// A JVM writes `?` for each character that its charset lacks, and no Java name has one.
    pub fn has_lost_characters(&self, name: Name) -> bool {
        self.parts(name).iter().any(|part| part.contains('?'))
    }

    pub fn find(&self, text: &str) -> Option<Name> {
        let find_part = |part: &str| {
            let found = self.bounds.binary_search_by(|&(start, end)| self.text[start..end].cmp(part));
            found.ok().map(|at| at as u32)
        };
        let (head, tail) = text.split_at(split_point(text.as_bytes()));
        Some(Name::new(find_part(head)?, find_part(tail)?))
    }
}
