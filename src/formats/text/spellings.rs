//! Spellings from before WebAssembly 1.0, which tutorials still have.

use super::edits::Edits;
use super::tokens::{At, Tokens};

/// Today's spelling of `word`, if that is an old one.
pub(super) fn modern(word: &str) -> Option<String> {
    let renamed = match word {
        "get_local" => "local.get",
        "set_local" => "local.set",
        "tee_local" => "local.tee",
        "get_global" => "global.get",
        "set_global" => "global.set",
        "current_memory" => "memory.size",
        "grow_memory" => "memory.grow",
        "anyfunc" => "funcref",
        _ => return conversion(word),
    };
    Some(renamed.into())
}

/// `i32.wrap/i64` is `i32.wrap_i64`, and `i32.trunc_s:sat/f32` is `i32.trunc_sat_f32_s`.
fn conversion(word: &str) -> Option<String> {
    let (name, from) = word.split_once('/')?;
    let (name, saturating) = name.strip_suffix(":sat").map_or((name, ""), |name| (name, "_sat"));
    let has_sign = name.ends_with("_s") || name.ends_with("_u");
    let (name, sign) = name.split_at(name.len() - if has_sign { 2 } else { 0 });
    Some(format!("{name}{saturating}_{from}{sign}"))
}

/// Turns `(if C A B)` into `(if C (then A) (else B))`, and tells whether `list` had that form.
pub(super) fn name_arms(tokens: &Tokens<'_>, list: At, edits: &mut Edits<'_>) -> bool {
    let is_operand = |&child: &At| {
        !matches!(tokens.head(child), "" | "type" | "param" | "result")
            && !tokens.head(child).starts_with('@')
    };
    if tokens.children_named(list, "then").next().is_some() {
        return false;
    }
    let operands: Vec<At> = tokens.children(list).filter(is_operand).collect();
    let is_old = matches!(operands.len(), 2 | 3);
    if is_old {
        operands[1..]
            .iter()
            .zip(["(then", ") (else"])
            .for_each(|(&arm, open)| edits.insert_before(arm, open));
        edits.insert_before(tokens.last(list), ")");
    }
    is_old
}
