//! Binary to text.

use super::edits::Edits;
use super::fold::fold;
use super::tokens::{Tokens, literal};
use crate::Error;
use crate::strings::{self, Instruction};

/// Translates binary to text, with instructions in a flat list or `folded` into trees.
pub fn print_text(binary: &[u8], folded: bool) -> Result<String, Error> {
    print(binary, binary, folded).or_else(|error| {
        let marked = strings::mark(binary).ok_or(error)??;
        let erased = strings::erase(binary).expect("strings are used")?;
        spell_strings(&print(&marked.bytes, &erased.bytes, folded)?, &marked.literals)
    })
}

/// Prints `binary`. Its instructions are those of `erased`, which can be validated.
fn print(binary: &[u8], erased: &[u8], folded: bool) -> Result<String, Error> {
    let mut text = String::new();
    match wasmprinter::Config::new()
        .fold_instructions(folded)
        .print(binary, &mut wasmprinter::PrintFmtWrite(&mut text))
    {
        Ok(()) => Ok(text),
        // `wasmprinter` cannot fold legacy `try`.
        Err(_) if folded => fold(binary, erased),
        Err(error) => Err(Error::Text(error.to_string())),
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
