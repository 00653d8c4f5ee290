//! Names come from the input, and a terminal obeys the control characters in them.

use std::fmt::Write;

/// Writes them as `\uXXXX`, which JSON reads too, except those that are `kept` for the layout.
pub fn printable(text: &str, kept: &[char]) -> String {
    let mut written = String::with_capacity(text.len());
    for character in text.chars() {
        // These break a line, or turn its direction.
        let is_layout = matches!(character, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
        if (character.is_control() || is_layout) && !kept.contains(&character) {
            _ = write!(written, "\\u{:04x}", u32::from(character));
        } else {
            written.push(character);
        }
    }
    written
}
