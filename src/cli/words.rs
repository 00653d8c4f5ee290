//! Parts a typed question into its words.

/// Splits at tabs if there are any, and otherwise at spaces outside quotes, `<…>` and `(…)`.
pub fn words(line: &str) -> Vec<String> {
    if line.contains('\t') {
        return line.split('\t').map(str::trim).filter(|word| !word.is_empty()).map(String::from).collect();
    }
    let mut words = vec![String::new()];
    let (mut quote, mut depth) = (None, 0usize);
    for character in line.chars() {
        let word = words.last_mut().expect("there is always a current word");
        match character {
            '"' | '\'' if word.is_empty() && quote.is_none() => quote = Some(character),
            _ if quote == Some(character) && depth == 0 => quote = None,
            ' ' if quote.is_none() && depth == 0 => words.push(String::new()),
            _ => {
                depth = (depth + usize::from("<(".contains(character)))
                    .saturating_sub(usize::from(">)".contains(character)));
                word.push(character);
            }
        }
    }
    words.retain(|word| !word.is_empty());
    words
}
