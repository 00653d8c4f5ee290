//! The parts of `<Class: Type name(Parameters)>`, or of a field's `<Class: Type name>`.

#[derive(Clone, Copy, Debug)]
pub struct Signature<'a> {
    pub class: &'a str,
    /// Everything but the class.
    pub member: &'a str,
    pub result: &'a str,
    pub name: &'a str,
    /// The parameters' types, with commas between.
    pub parameter_list: &'a str,
    odd_types: &'a [Box<str>],
}

impl<'a> Signature<'a> {
    /// Only `class` and `member` are right whatever the types are called.
    pub fn parse(text: &'a str) -> Option<Signature<'a>> {
        Signature::parse_among(text, &[])
    }

    /// `odd_types` are the names that pass `is_odd`, the longest first.
    pub fn parse_among(text: &'a str, odd_types: &'a [Box<str>]) -> Option<Signature<'a>> {
        let (class, member) = text.strip_prefix('<')?.strip_suffix('>')?.split_once(": ")?;
        let (result, rest) = split_after_type(member, ' ', odd_types)?;
        let (name, parameters) = rest.strip_suffix(')').and_then(split_at_open_parenthesis).unwrap_or((rest, ""));
        // Soot puts quotes around a name that is one of its own keywords.
        Some(Signature { class, member, result, name: name.trim_matches('\''), parameter_list: parameters, odd_types })
    }

    /// Whether a type's name has a character that also separates the parts, as Kotlin's may.
    pub fn is_odd(type_name: &str) -> bool {
        memchr::memchr2(b' ', b',', type_name.as_bytes()).is_some()
    }

    pub fn parameters(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        let (mut rest, odd_types) = (self.parameter_list, self.odd_types);
        std::iter::from_fn(move || {
            let parameter;
            (parameter, rest) = split_after_type(rest, ',', odd_types).unwrap_or((rest, ""));
            (!parameter.is_empty()).then_some(parameter)
        })
    }

    /// Whether a `member` is one.
    pub fn is_constructor(member: &str) -> bool {
        member.starts_with("void <init>(")
    }

    pub fn is_primitive(type_name: &str) -> bool {
        matches!(type_name, "boolean" | "byte" | "char" | "short" | "int" | "long" | "float" | "double" | "void")
    }
}

/// The class in a literal, which is written `<class Name>`.
pub fn class_of_literal(literal: &str) -> Option<&str> {
    literal.strip_prefix("<class ")?.strip_suffix('>')
}

/// Splits at the first `separator` that is not within the name of a type that `text` starts with.
fn split_after_type<'a>(text: &'a str, separator: char, odd_types: &[Box<str>]) -> Option<(&'a str, &'a str)> {
    let ends_a_type = |rest: &str| rest.is_empty() || rest.starts_with([separator, '[']);
    let odd = odd_types.iter().find(|name| text.strip_prefix(&***name).is_some_and(ends_a_type));
    let skipped = odd.map_or(0, |name| name.len());
    let at = skipped + text[skipped..].find(separator)?;
    Some((&text[..at], &text[at + 1..]))
}

/// Splits at the last `(` that `text` does not close.
fn split_at_open_parenthesis(text: &str) -> Option<(&str, &str)> {
    let mut depth = 0;
    let is_open = |&(_, bracket): &(usize, &str)| {
        depth += if bracket == ")" { 1 } else { -1 };
        depth < 0
    };
    let at = text.rmatch_indices(['(', ')']).find(is_open).map(|(at, _)| at).or_else(|| text.find('('))?;
    Some((&text[..at], &text[at + 1..]))
}

#[cfg(test)]
mod tests {
    use super::Signature;

    #[test]
    fn names_may_have_spaces_commas_and_parentheses() {
        let odd = ["A$shut, then (re)opened".into(), "A$x,y".into()];
        let text = "<A$x,y: A$shut, then (re)opened[] is it (so)(A$x,y,int,A$shut, then (re)opened)>";
        let signature = Signature::parse_among(text, &odd).unwrap();
        assert_eq!(
            [signature.class, signature.result, signature.name],
            ["A$x,y", "A$shut, then (re)opened[]", "is it (so)"]
        );
        assert_eq!(signature.parameters().collect::<Vec<_>>(), ["A$x,y", "int", "A$shut, then (re)opened"]);
    }
}
