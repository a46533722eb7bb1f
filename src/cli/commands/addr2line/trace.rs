//! Finds offsets in what people and engines write.

/// `0x1f`, `@1f` or `31`.
pub(super) fn address(word: &str) -> Option<u32> {
    match ["0x", "0X", "@"].into_iter().find_map(|prefix| word.strip_prefix(prefix)) {
        Some(digits) => u32::from_str_radix(digits, 16).ok(),
        None => word.parse().ok(),
    }
}

/// The offset in a line of a stack trace, if that is a frame of WebAssembly.
pub(super) fn frame_offset(line: &str) -> Option<u32> {
    in_browser_frame(line).or_else(|| in_wasmtime_frame(line))
}

/// `at f (wasm://wasm/0a1b2c3d:wasm-function[3]:0x1f)`
fn in_browser_frame(line: &str) -> Option<u32> {
    let (_, rest) = line.rsplit_once("wasm-function[")?.1.split_once("]:0x")?;
    u32::from_str_radix(rest.split(|c: char| !c.is_ascii_hexdigit()).next()?, 16).ok()
}

/// `2:   0x1f - module!f`
fn in_wasmtime_frame(line: &str) -> Option<u32> {
    let words: Vec<&str> = line.split_whitespace().collect();
    words.windows(3).find_map(|words| {
        words[0].strip_suffix(':')?.parse::<u32>().ok()?;
        u32::from_str_radix(words[1].strip_prefix("0x").filter(|_| words[2] == "-")?, 16).ok()
    })
}
