//! Folded legacy `try`, which `wast` reads only flat.
//!
//! ```wat
//! (try $l (do A) (catch $e B) (catch_all C))   ;; before
//! (end try $l A catch $e B catch_all C)        ;; after: a folded `end`, so it is still one operand
//! ```

use wast::lexer::TokenKind;

use super::edits::Edits;
use super::tokens::{At, Tokens};

/// Flattens the `(try ..)` at `list`.
pub(super) fn flatten(tokens: &Tokens<'_>, list: At, edits: &mut Edits<'_>) -> Result<(), wast::Error> {
    let is_header = |&child: &At| {
        tokens.is(child, TokenKind::Id) || matches!(tokens.head(child), "type" | "param" | "result" | "@name")
    };
    let (mut previous, mut closer) = ("try", String::from("end"));
    for part in tokens.children(list).skip_while(is_header) {
        let last = tokens.last(part);
        match (previous, tokens.head(part)) {
            ("try", "do") => edits.remove([part, part + 1, last]),
            ("do" | "catch", "catch" | "catch_all") => edits.remove([part, last]),
            ("do", "delegate") if last == part + 3 => {
                closer = format!("delegate {}", tokens.text(part + 2));
                edits.remove(part..=last);
            }
            _ => return Err(misplaced(tokens, part)),
        }
        previous = tokens.head(part);
    }
    if previous == "try" {
        return Err(misplaced(tokens, tokens.last(list)));
    }
    edits.replace(list + 1, format!("{closer} try"));
    Ok(())
}

pub(super) fn misplaced(tokens: &Tokens<'_>, at: At) -> wast::Error {
    tokens.error(
        at,
        "unexpected token: a folded `try` has `(do ..)`, then either `(delegate LABEL)` or any number of \
         `(catch ..)` and at most one `(catch_all ..)`",
    )
}
