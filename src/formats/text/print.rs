//! Binary to text.

use wasm_hone_debuginfo::{Binary, SourceMap};

use super::comments::PREFIX;
use super::edits::Edits;
use super::fold::fold;
use super::lines::Lines;
use super::tokens::{Tokens, literal};
use crate::Error;
use crate::strings::{self, Instruction};

/// Translates binary to text, with instructions in a flat list or `folded` into trees.
pub fn print_text(binary: &[u8], folded: bool) -> Result<String, Error> {
    Ok(lines(binary, folded)?.text)
}

/// The lines of [`print_text`], each with the offset in `binary` that it stands for.
pub fn print_lines(binary: &[u8], folded: bool) -> Result<Vec<(Option<usize>, String)>, Error> {
    let line = |(offset, text): (Option<u64>, &str)| (offset.map(|offset| offset as usize), text.into());
    Ok(lines(binary, folded)?.iter().map(line).collect())
}

/// Like [`print_text`], with a `;;@ file:line:column` comment wherever the location in `map` changes.
pub fn print_located_text(binary: &[u8], folded: bool, map: &SourceMap) -> Result<String, Error> {
    let module = Binary::new(binary).map_err(|error| Error::Text(error.to_string()))?;
    let (mut commented, mut current) = (Lines::default(), None);
    for (offset, line) in lines(binary, folded)?.iter() {
        let code = line.trim_start();
        let word = code.trim_start_matches('(').split([' ', ')']).next().unwrap_or_default();
        let indent = &line[..line.len() - code.len()];
        // Fields of the module have one level of indentation.
        if indent.len() <= 2 {
            current = None;
        }
        if let Some(offset) =
            offset.filter(|_| !matches!(word, "" | "local" | "then" | "else" | "do" | "end"))
        {
            let location = map.location(&module, offset as u32);
            if std::mem::replace(&mut current, location) != location {
                let text = location.map(|location| format!(" {location}")).unwrap_or_default();
                commented.add(None, &[indent, PREFIX, &text.replace(char::is_control, " ")]);
            }
        }
        commented.add(offset, &[line]);
    }
    Ok(commented.text)
}

fn lines(binary: &[u8], folded: bool) -> Result<Lines, Error> {
    print(binary, binary, folded).or_else(|error| {
        let marked = strings::mark(binary).ok_or(error)??;
        let erased = strings::erase(binary).expect("strings are used")?;
        let (printed, mut lines) = (print(&marked.bytes, &erased.bytes, folded)?, Lines::default());
        let spelled = spell_strings(&printed.text, &marked.literals)?;
        for ((offset, _), line) in printed.iter().zip(spelled.split('\n')) {
            lines.add(offset.map(|offset| marked.map.original(offset as usize) as u64), &[line]);
        }
        Ok(lines)
    })
}

/// Prints `binary`. Its instructions are those of `erased`, which can be validated.
fn print(binary: &[u8], erased: &[u8], folded: bool) -> Result<Lines, Error> {
    match Lines::print(binary, folded) {
        Err(_) if folded => fold(binary, erased),
        printed => printed,
    }
}

/// Replaces the marks that stand for string types and instructions.
fn spell_strings(text: &str, literals: &[&[u8]]) -> Result<String, Error> {
    let tokens = &Tokens::new(text).map_err(|error| Error::Text(error.message()))?;
    let mut edits = Edits::new(tokens);
    let mut at = 0;
    while at < tokens.len() {
        let is_heap_type = |at| tokens.head(at) == "shared" && tokens.text(at + 2) == "extern";
        let (last, spelled) = match tokens.text(at) {
            "(" if tokens.head(at) == "ref" && tokens.text(at + 2) == "null" && is_heap_type(at + 3) => {
                (tokens.last(at), Some("stringref".into()))
            }
            "(" if is_heap_type(at) => (tokens.last(at), Some("string".into())),
            "array.new_fixed" => {
                let instruction = tokens.text(at + 1).parse().ok().and_then(Instruction::from_mark);
                let spell = |instruction| match instruction {
                    Instruction::Const(index) => {
                        format!("string.const {}", literal(literals[index as usize]))
                    }
                    _ => instruction.name().into(),
                };
                (at + 2, instruction.map(spell))
            }
            _ => (at, None),
        };
        if let Some(spelled) = spelled {
            edits.replace_all(at..=last, spelled);
            at = last;
        }
        at += 1;
    }
    Ok(edits.apply(text).0.into_owned())
}
