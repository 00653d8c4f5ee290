//! Kotlin's source map (JSR 45), which says where inlined code comes from.
//!
//! The compiler gives such code line numbers past the end of the file. Here it gets the line of the
//! call that it replaces: that is in the class's own file, and its statement is not done before it.

use std::ops::Range;

/// Without a map, every line stands for itself.
#[derive(Default)]
pub struct SourceMap {
    /// Where each line was written.
    origins: Stratum,
    /// The call that each inlined line replaces.
    calls: Stratum,
}

/// Sorted by their lines in the class file.
#[derive(Default)]
struct Stratum(Vec<Row>);

struct Row {
    in_class: Range<u32>,
    /// The first of them in the source, if that is the class's own file.
    own_line: Option<u32>,
}

impl SourceMap {
    /// Other languages' maps lead away from the class's source file, so they are left alone.
    pub fn parse(attribute: &[u8]) -> SourceMap {
        let text = String::from_utf8_lossy(attribute);
        SourceMap { origins: Stratum::parse(&text, "Kotlin"), calls: Stratum::parse(&text, "KotlinDebug") }
    }

    /// `None` for a line of another file that no call is given for.
    pub fn line(&self, in_class: u16) -> Option<u16> {
        let number = u32::from(in_class);
        let line = match (self.calls.row(number).and_then(|call| call.own_line), self.origins.row(number)) {
            (Some(call), _) => call,
            (None, Some(origin)) => origin.own_line?.checked_add(number - origin.in_class.start)?,
            (None, None) => number,
        };
        line.try_into().ok()
    }
}

impl Stratum {
    /// What is malformed is left out: a JVM never looks at it.
    fn parse(text: &str, name: &str) -> Stratum {
        let own_name = text.lines().nth(1);
        let lines = text.lines().skip_while(|line| line.strip_prefix("*S ") != Some(name)).skip(1);
        let (mut section, mut own_file, mut file, mut rows) = ("", None, "", Vec::new());
        for line in lines.take_while(|line| !line.starts_with("*S") && !line.starts_with("*E")) {
            match section {
                _ if line.starts_with('*') => section = line,
                // Another package may have a file of the same name, but the class's own comes first.
                "*F" => {
                    let named = line.trim_start_matches("+ ").split_once(' ');
                    own_file = own_file.or(named.filter(|&(_, name)| Some(name) == own_name).map(|(id, _)| id));
                }
                "*L" => {
                    // A row without a file is of the last one named.
                    file = line.split_once('#').and_then(|(_, rest)| rest.split([',', ':']).next()).unwrap_or(file);
                    rows.extend(Row::parse(line, Some(file) == own_file));
                }
                _ => {}
            }
        }
        rows.sort_by_key(|row| row.in_class.start);
        Stratum(rows)
    }

    fn row(&self, line: u32) -> Option<&Row> {
        let before = self.0.partition_point(|row| row.in_class.start <= line);
        self.0[..before].last().filter(|row| row.in_class.contains(&line))
    }
}

impl Row {
    /// `SOURCE_LINE[#FILE][,COUNT]:CLASS_LINE[,STEP]`
    fn parse(text: &str, is_of_own_file: bool) -> Option<Row> {
        let numbers = |side: &str| {
            let (first, factor) = side.split_once(',').unwrap_or((side, "1"));
            Some((first.split('#').next()?.parse::<u32>().ok()?, factor.parse::<u32>().ok()?))
        };
        let (source, class) = text.split_once(':')?;
        let ((line, count), (start, step)) = (numbers(source)?, numbers(class)?);
        let in_class = start..start.saturating_add(count.saturating_mul(step));
        Some(Row { in_class, own_line: is_of_own_file.then_some(line) })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lines(strata: &str, asked: [u16; 5]) -> [Option<u16>; 5] {
        let map = SourceMap::parse(format!("SMAP\nA.kt\nKotlin\n{strata}*E\n").as_bytes());
        asked.map(|line| map.line(line))
    }

    const ORIGINS: &str = "*S Kotlin\n*F\n+ 1 A.kt\na/A\n+ 2 A.kt\nb/AKt\n*L\n1#1,9:1\n70#2,2:10\n3#1:12\n1#2:13\n";

    #[test]
    fn inlined_lines_get_the_line_of_their_call() {
        // Before Kotlin 1.4 each stratum had its own end, and the count stood on the other side.
        for (end, row) in [("", "6#1:10,2"), ("*E\n", "6#1,2:10")] {
            let strata = format!("{ORIGINS}{end}*S KotlinDebug\n*F\n+ 1 A.kt\na/A\n*L\n{row}\n8:12\n");
            assert_eq!(lines(&strata, [4, 10, 11, 12, 13]), [Some(4), Some(6), Some(6), Some(8), None]);
        }
    }

    #[test]
    fn without_calls_only_lines_of_the_own_file_are_kept() {
        assert_eq!(lines(ORIGINS, [9, 10, 12, 13, 14]), [Some(9), None, Some(3), None, Some(14)]);
    }

    #[test]
    fn another_language_or_junk_changes_nothing() {
        for strata in ["*S JSP\n*F\n1 a.jsp\n*L\n7#1,5:1\n", "*S Kotlin\n*L\n:\n1#,:x\n1,4294967295:4294967295,9\n"] {
            assert_eq!(lines(strata, [1, 2, 3, 4, 5]), [1, 2, 3, 4, 5].map(Some));
        }
    }
}
