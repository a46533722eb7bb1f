//! Rewrites a test's CHECK lines from what its commands print, for scripts/refresh-checks.
//!
//! The checks of a function go above that function in the source, as far as order allows. All that
//! comes before the first function goes above the module.

use std::collections::BTreeMap;
use std::path::Path;

use crate::pipeline::Shell;
use crate::source;

const MARK: &str = ";; scripts/refresh-checks wrote the CHECK lines.";

pub fn refresh(path: &Path) -> Result<(), String> {
    let shell = Shell::new(path)?;
    let mut outputs: Vec<(String, String)> = Vec::new();
    for line in source::run_lines(&shell.source) {
        let Some((command, args)) = line.rsplit_once("| filecheck") else {
            shell.run(&line)?;
            continue;
        };
        let prefix = prefix(args)?;
        // Lines that share a prefix must agree, which the run afterwards checks.
        if outputs.iter().all(|(known, _)| *known != prefix) {
            outputs.push((prefix, String::from_utf8_lossy(&shell.run(command)?).into_owned()));
        }
    }

    let is_old = |line: &str| line == MARK || outputs.iter().any(|(prefix, _)| is_check(line, prefix));
    let lines: Vec<&str> = shell.source.lines().filter(|line| !is_old(line)).collect();
    let mut checks: BTreeMap<usize, Vec<String>> = BTreeMap::new();
    for (prefix, output) in &outputs {
        for (index, (place, line)) in places(&lines, output).into_iter().enumerate() {
            checks.entry(place).or_default().push(check(prefix, index == 0, line));
        }
    }

    let mut text = if outputs.is_empty() { String::new() } else { format!("{MARK}\n") };
    for index in 0..=lines.len() {
        let line = lines.get(index);
        let indent = line.map_or("", |line| &line[..line.len() - line.trim_start().len()]);
        text.extend(checks.get(&index).into_iter().flatten().map(|check| format!("{indent}{check}\n")));
        text.extend(line.map(|line| format!("{line}\n")));
    }
    std::fs::write(path, text).map_err(|error| error.to_string())
}

fn prefix(args: &str) -> Result<String, String> {
    let words = source::words(&args.replace('=', " "))?;
    let mut after = words.into_iter().skip_while(|word| !word.starts_with("--check-prefix"));
    match after.nth(1) {
        Some(list) if list.contains(',') => Err("checks with several prefixes cannot be refreshed".into()),
        prefix => Ok(prefix.unwrap_or_else(|| "CHECK".into())),
    }
}

fn is_check(line: &str, prefix: &str) -> bool {
    let directive = line.trim_start().strip_prefix(";; ").and_then(|rest| Some(rest.split_once(':')?.0));
    let suffix = directive.and_then(|directive| directive.trim_end_matches("{LITERAL}").strip_prefix(prefix));
    suffix.is_some_and(|suffix| ["", "-NEXT", "-EMPTY", "-SAME", "-NOT", "-LABEL", "-DAG"].contains(&suffix))
}

fn check(prefix: &str, is_first: bool, line: &str) -> String {
    let literal = if line.contains("{{") || line.contains("[[") { "{LITERAL}" } else { "" };
    match line.trim_end() {
        "" => format!(";; {prefix}-EMPTY:"),
        line if is_first => format!(";; {prefix}{literal}:      {line}"),
        line => format!(";; {prefix}-NEXT{literal}: {line}"),
    }
}

/// Each line of `output`, with the line of the source that its check goes above.
fn places<'a>(source: &[&str], output: &'a str) -> Vec<(usize, &'a str)> {
    let mut modules = source::modules(source).into_iter().peekable();
    let mut place = modules.peek().map_or(source.len(), |module| module.start);
    let mut end = source.len();
    let place_line = |line: &'a str| {
        if let Some(module) = modules.next_if(|_| line.starts_with("(module")) {
            (place, end) = (module.start.max(place), module.end);
        } else if let Some(name) = function_name(line) {
            place = (place..end).find(|&index| function_name(source[index]) == Some(name)).unwrap_or(place);
        }
        (place, line)
    };
    output.trim_matches('\n').lines().map(place_line).collect()
}

fn function_name(line: &str) -> Option<&str> {
    line.trim_start().strip_prefix("(func $")?.split([' ', ')']).next()
}
