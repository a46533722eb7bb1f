//! Printing a whole module, or one function of it.

use std::ops::Range;

use wasm_hone_formats as formats;

use crate::toolbox::functions::Functions;
use crate::toolbox::sections::{self, HEADER};
use crate::toolbox::{Error, outline};

/// A line of text, and the offset in the binary that it stands for.
type Line = (Option<usize>, String);

/// How [`print()`] shows a module.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct PrintOptions {
    /// Whether instructions are folded into trees.
    pub folded: bool,
    /// Whether each line starts with its offset in the binary, in a comment.
    pub offsets: bool,
    /// The name, export or index of the only function to show.
    pub function: Option<String>,
}

/// Translates a module or component to text. It need not be valid.
pub fn print(binary: &[u8], options: &PrintOptions) -> Result<String, Error> {
    let lines = match &options.function {
        Some(name) => function_lines(binary, name, options.folded, options.offsets)?.0,
        None if options.offsets => located_lines(binary, options.folded)?,
        None => return Ok(formats::print_text(binary, options.folded)?),
    };
    let show = |(offset, text): Line| match offset {
        Some(offset) => format!("(;@{offset:06x};) {text}\n"),
        None if options.offsets => format!("{:12}{text}\n", ""),
        None => text + "\n",
    };
    Ok(lines.into_iter().map(show).collect())
}

pub(super) fn located_lines(binary: &[u8], folded: bool) -> Result<Vec<Line>, Error> {
    let mut lines = formats::print_lines(binary, folded)?;
    lines.retain(|(_, text)| !text.trim().is_empty());
    Ok(lines)
}

/// The lines of one function, and where its body is.
pub(crate) fn function_lines(
    binary: &[u8],
    name: &str,
    folded: bool,
    offsets: bool,
) -> Result<(Vec<Line>, Range<usize>), Error> {
    let functions = Functions::read(binary)?;
    let position = functions.find(name)?.checked_sub(functions.import_count());
    let position =
        position.ok_or_else(|| Error::unavailable(format!("{name:?} is imported, so it has no code")))?;
    let part = with_one_function(binary, &functions, position)?;
    let lines = located_lines(&part, folded)?;

    // A field of the module is indented by two spaces, and all inside it by more.
    let mut heads = lines.iter().enumerate().filter(|(_, (_, text))| text.starts_with("  (func "));
    let (head, _) = heads.nth(position).expect("every body is printed");
    let inside =
        lines[head + 1..].iter().take_while(|(_, text)| text.starts_with("   ") || text == "  )").count();
    let (body, moved_to) =
        (functions.code[position].body.clone(), outline::code(&part)?[position].body.start);
    let relocate = |(offset, text): &Line| {
        (offset.filter(|_| offsets).map(|offset| offset + body.start - moved_to), text[2..].to_owned())
    };
    Ok((lines[head..=head + inside].iter().map(relocate).collect(), body))
}

/// A copy that has only what is needed to print the function at `position`.
fn with_one_function(binary: &[u8], functions: &Functions<'_>, position: usize) -> Result<Vec<u8>, Error> {
    let mut copy = binary[..HEADER].to_vec();
    for section in sections::list(binary)? {
        match (section.kind(), section.custom_name()) {
            ("code", _) => copy.extend(outline::with_stubs(&section, &functions.code, position)?),
            ("data" | "datacount" | "element", _) => {}
            (_, Some("name")) => {
                let names = functions.names_for(binary, position, &section);
                copy.extend(names.as_deref().unwrap_or(section.bytes()));
            }
            (_, Some(name)) if !name.starts_with("metadata.code.") => {}
            _ => copy.extend(section.bytes()),
        }
    }
    Ok(copy)
}
