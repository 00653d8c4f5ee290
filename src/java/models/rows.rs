//! The layout that all model files share.

/// Each row with the name of its section.
pub fn rows(text: &'static str) -> impl Iterator<Item = (&'static str, &'static str)> {
    let mut section = "";
    text.lines().filter(|line| !line.is_empty() && !line.starts_with('#')).filter_map(move |line| {
        let heading = line.strip_prefix('[').and_then(|it| it.strip_suffix(']'));
        section = heading.unwrap_or(section);
        heading.is_none().then_some((section, line))
    })
}

/// A name in which one `*` may stand for any text.
#[derive(Clone, Copy)]
pub struct Pattern {
    start: &'static str,
    end: Option<&'static str>,
}

impl Pattern {
    pub fn new(text: &'static str) -> Pattern {
        let (start, end) = text.split_once('*').map_or((text, None), |(start, end)| (start, Some(end)));
        Pattern { start, end }
    }

    pub fn matches(self, name: &str) -> bool {
        self.end.map_or(name == self.start, |end| name.strip_prefix(self.start).is_some_and(|it| it.ends_with(end)))
    }
}
