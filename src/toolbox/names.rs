//! What compilers' names for functions mean.

/// `name` as its language spells it, without the hashes that change from build to build.
pub(super) fn readable(name: &str) -> String {
    // Unguarded, the C++ demangler would take the name `f` for the type `float`.
    let is_mangled = name.starts_with("_Z") || name.starts_with("_R");
    let name = if is_mangled { addr2line::demangle_auto(name.into(), None) } else { name.into() };
    let is_hash =
        |text: &str| (12..=16).contains(&text.len()) && text.bytes().all(|byte| byte.is_ascii_hexdigit());
    let name = name.rsplit_once("::h").filter(|(_, hash)| is_hash(hash)).map_or(&*name, |(path, _)| path);
    // Rust's v0 names put one after each crate: `core[9b3796e30d99ddb7]::fmt`.
    let mut parts = name.split('[');
    let mut plain = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        match part.split_once(']').filter(|(hash, _)| is_hash(hash)) {
            Some((_, rest)) => plain += rest,
            None => plain.extend(["[", part]),
        }
    }
    plain
}

/// The Rust crate, the outermost C++ namespace or class, or the package of a [`readable`] name.
pub(super) fn crate_of(name: &str) -> Option<&str> {
    let path = if name.starts_with('<') { name } else { own_path(name) };
    let owner = match path.split_once("::") {
        Some((before, _)) if name.starts_with('<') => {
            before.rsplit(|character: char| !character.is_alphanumeric() && character != '_').next()?
        }
        _ => {
            let (plain, is_generic) = path.split_once('<').map_or((path, false), |(plain, _)| (plain, true));
            let package = plain.rfind('/').map_or(0, |slash| slash + 1);
            let end = plain.find("::").or_else(|| Some(package + plain[package..].find('.')?));
            &plain[..end.or((is_generic && path.contains(">::")).then_some(plain.len()))?]
        }
    };
    Some(owner).filter(|owner| !owner.is_empty())
}

/// A function's own path, without a C++ result type before it or parameters after it.
fn own_path(name: &str) -> &str {
    let (mut depth, mut start) = (0_usize, 0);
    for (at, character) in name.char_indices() {
        match character {
            '<' => depth += 1,
            '>' => depth = depth.saturating_sub(1),
            '(' if depth == 0 => return &name[start..at],
            ' ' if depth == 0 && !name[..at].ends_with("operator") => start = at + 1,
            _ => {}
        }
    }
    &name[start..]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_lose_their_mangling_and_give_their_crate() {
        for (name, plain, owner) in [
            ("f", "f", None),
            ("func[12]", "func[12]", None),
            ("_ZN4shop4cart5total17h0123456789abcdefE", "shop::cart::total", Some("shop")),
            ("shop::total::h0123456789abcdef", "shop::total", Some("shop")),
            ("<&[u8] as core[9b3796e30d99ddb7]::X>::y", "<&[u8] as core::X>::y", Some("core")),
            ("<shop::Cart as core::X>::y", "<shop::Cart as core::X>::y", Some("shop")),
            ("_ZN4shop5totalEi", "shop::total(int)", Some("shop")),
            ("std::map<a, b> shop::all<c>()", "std::map<a, b> shop::all<c>()", Some("shop")),
            ("total(std::string)", "total(std::string)", None),
            ("Cart<std::byte>::total()", "Cart<std::byte>::total()", Some("Cart")),
            ("a.org/shop.(*Cart).Total", "a.org/shop.(*Cart).Total", Some("a.org/shop")),
        ] {
            assert_eq!((readable(name).as_str(), crate_of(plain)), (plain, owner));
        }
    }
}
