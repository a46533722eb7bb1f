//! Says what a file is when it is not a module.

use wasm_hone_formats as formats;

use crate::Error;

const DECOMPRESS: &str = "decompress it first";
const EXTRACT: &str = "extract the module from it first";
const RETARGET: &str = "build for a wasm target, such as wasm32-wasip1";

/// First bytes, the kind of file that has them, and advice.
const SIGNATURES: &[(&[u8], &str, &str)] = &[
    (b"\x1f\x8b", "a gzip file", DECOMPRESS),
    (b"\x28\xb5\x2f\xfd", "a Zstandard file", DECOMPRESS),
    (b"\xfd7zXZ\0", "an xz file", DECOMPRESS),
    (b"BZh", "a bzip2 file", DECOMPRESS),
    (b"PK\x03\x04", "a zip archive", EXTRACT),
    (b"!<arch>\n", "a static library (an ar archive)", "link it into a module first"),
    (b"\x7fELF", "a native executable or object (ELF)", RETARGET),
    (b"\xcf\xfa\xed\xfe", "a native executable or object (Mach-O)", RETARGET),
    (b"\xca\xfe\xba\xbe", "a native executable (Mach-O) or a Java class", RETARGET),
    (b"MZ", "a native executable (Windows)", RETARGET),
    (b"BC\xc0\xde", "LLVM bitcode", "link it into a module first"),
    (b"version https://git-lfs", "a Git LFS pointer", "run `git lfs pull` to get the real file"),
    (b"AGFzbQ", "base64 text", "decode it first"),
];

/// The error for `input`, which the reader refused with `error`.
pub(crate) fn explain(input: &[u8], error: formats::Error) -> Error {
    match identify(input).filter(|_| !formats::is_binary(input)) {
        Some((kind, advice)) => Error::NotWasm { kind, advice },
        None => Error::Input(error),
    }
}

fn identify(input: &[u8]) -> Option<(&'static str, &'static str)> {
    let text = input.strip_prefix(b"\xef\xbb\xbf").unwrap_or(input).trim_ascii_start();
    if let Some(&(_, kind, advice)) = SIGNATURES.iter().find(|(magic, ..)| input.starts_with(magic)) {
        return Some((kind, advice));
    }
    Some(match text {
        [] => ("an empty file", "check the step that wrote it"),
        _ if input.get(257..262) == Some(b"ustar") => ("a tar archive", EXTRACT),
        _ if b"\0asm".starts_with(input) => ("a truncated file", "check the step that wrote it"),
        // Little-endian UTF-16 whose first units are those of the magic number.
        _ if input.starts_with(b"\xff\xfe\0\0a\0s\0m\0") => (
            "a binary that was re-encoded as UTF-16 text",
            "write it with `-o FILE` rather than with PowerShell's `>`",
        ),
        _ if is_opaque(input) => (
            "binary data without a signature, such as a brotli file",
            "if it is compressed, decompress it first",
        ),
        [b'<', ..] => ("an HTML or XML page", "a download may have saved an error page in its place"),
        [b'{', ..] => ("JSON", "check the path, or the download that wrote it"),
        _ if is_script(text) => ("a .wast script", "run it with `wasm-hone wast FILE`"),
        _ => return None,
    })
}

/// Whether `input` starts as no text in UTF-8, UTF-16 or a one-byte encoding does.
fn is_opaque(input: &[u8]) -> bool {
    let head = &input[..input.len().min(256)];
    let is_utf16 =
        matches!(head, [0xff, 0xfe, ..] | [0xfe, 0xff, ..] | [b'(' | b';', 0, ..] | [0, b'(' | b';', ..]);
    // Text that was copied from a terminal has escapes for colours.
    let is_textual = |byte: &u8| !byte.is_ascii_control() || byte.is_ascii_whitespace() || *byte == b'\x1b';
    !is_utf16 && !head.iter().all(is_textual)
}

/// Whether a line starts with a directive of a script, or a second line starts a module.
fn is_script(text: &[u8]) -> bool {
    let lines_with =
        |start: &[u8]| text.split(|&byte| byte == b'\n').filter(|line| line.starts_with(start)).count();
    lines_with(b"(module") > 1
        || lines_with(b"(assert_") + lines_with(b"(invoke") + lines_with(b"(register") > 0
}
