//! Lists of names with wildcards.

/// The entries of one pass argument.
pub(super) struct NameList {
    pub(super) patterns: Vec<String>,
}

impl NameList {
    /// Entries are separated by commas or newlines.
    pub(super) fn parse(text: &str) -> Self {
        let entries = text.lines().flat_map(split_at_commas).map(str::trim).filter(|entry| !entry.is_empty());
        Self { patterns: entries.map(String::from).collect() }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.patterns.is_empty()
    }
}

/// Splits at the commas outside brackets: those inside belong to a C++ signature.
fn split_at_commas(line: &str) -> Vec<&str> {
    let (mut entries, mut start, mut depth) = (Vec::new(), 0, 0u32);
    for (at, character) in line.char_indices() {
        let is_operator = || line[..at].trim_end_matches(['<', '>', '=', '-']).ends_with("operator");
        match character {
            '<' | '>' if is_operator() => {}
            '(' | '<' | '[' | '{' => depth += 1,
            ')' | '>' | ']' | '}' => depth = depth.saturating_sub(1),
            ',' if depth == 0 => {
                entries.push(&line[start..at]);
                start = at + 1;
            }
            _ => {}
        }
    }
    entries.push(&line[start..]);
    entries
}

/// Whether `name` fits `pattern`, in which `*` stands for any text.
pub(super) fn matches(pattern: &str, name: &str) -> bool {
    let Some((prefix, rest)) = pattern.split_once('*') else { return pattern == name };
    let (middle, suffix) = rest.rsplit_once('*').unwrap_or(("", rest));
    let between = name.strip_prefix(prefix).and_then(|name| name.strip_suffix(suffix));
    between
        .and_then(|text| middle.split('*').try_fold(text, |text, part| Some(text.split_once(part)?.1)))
        .is_some()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn commas_in_signatures_do_not_split() {
        let list = NameList::parse("f(int, char), map<a, b>::at,operator<(a, b),g\r\n\n h ");
        assert_eq!(list.patterns, ["f(int, char)", "map<a, b>::at", "operator<(a, b)", "g", "h"]);
    }

    #[test]
    fn a_star_stands_for_any_text() {
        assert!(matches("env.invoke_*", "env.invoke_vi") && matches("*a*b*", "xaxb") && matches("*", ""));
        assert!(!matches("ab*ba", "aba") && !matches("*b*a*", "ab") && !matches("f", "ff"));
    }
}
