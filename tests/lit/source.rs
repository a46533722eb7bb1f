//! The parts of a test file.

use std::ops::Range;

/// The command lines of a test. One that ends in `\` goes on in the next `;; RUN:` line.
pub fn run_lines(source: &str) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for part in source.lines().filter_map(|line| line.trim().strip_prefix(";; RUN:")) {
        match lines.last_mut().filter(|last| last.ends_with('\\')) {
            Some(last) => last.replace_range(last.len() - 1.., part),
            None => lines.push(part.trim().to_owned()),
        }
    }
    lines
}

/// The lines of each module. A module starts at a line that starts with `(module`, and ends where
/// the next module or assertion does.
pub fn modules(lines: &[&str]) -> Vec<Range<usize>> {
    let is_next =
        |&index: &usize| lines[index].starts_with("(module") || lines[index].starts_with("(assert_");
    let end = |start: usize| (start + 1..lines.len()).find(is_next).unwrap_or(lines.len());
    (0..lines.len())
        .filter(|&start| lines[start].starts_with("(module"))
        .map(|start| start..end(start))
        .collect()
}

/// Splits a command line into words. Quotes of either kind group, and nothing escapes.
pub fn words(line: &str) -> Result<Vec<String>, String> {
    let (mut words, mut word, mut quote) = (Vec::new(), None::<String>, None);
    for character in line.chars() {
        match (quote, character) {
            (None, '\'' | '"') => {
                quote = Some(character);
                word.get_or_insert_default();
            }
            (None, ' ' | '\t') => words.extend(word.take()),
            (Some(open), _) if open == character => quote = None,
            _ => word.get_or_insert_default().push(character),
        }
    }
    words.extend(word);
    if quote.is_some() { Err("a quote is not closed".into()) } else { Ok(words) }
}
