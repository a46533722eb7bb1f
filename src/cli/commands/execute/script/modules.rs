//! From a module in a script to the IR.

use wasm_hone::Options;
use wasm_hone_formats::{self as formats, ReadOptions, StandardText, WriteOptions};
use wasm_hone_ir::{Export, Features, Module, TypeKind};
use wast::lexer::Lexer;
use wast::parser::ParseBuffer;
use wast::{QuoteWat, QuoteWatTest, Wat};

use super::{Checked, fail};

pub(super) fn tokenize<'a>(text: &'a StandardText<'_>) -> wast::parser::Result<ParseBuffer<'a>> {
    let mut lexer = Lexer::new(text.as_str());
    lexer.allow_confusing_unicode(true);
    ParseBuffer::new_with_lexer(lexer)
}

/// The binary for a module of the script `text`. Quoted text gets none of the leniency that input
/// files do, since scripts assert that such text is malformed.
pub(super) fn encode(text: &StandardText<'_>, module: &mut QuoteWat<'_>) -> Checked<Vec<u8>> {
    match module.to_test()? {
        QuoteWatTest::Binary(binary) => Ok(text.finish(binary)),
        QuoteWatTest::Text(quoted) => {
            let text = StandardText::new(std::str::from_utf8(&quoted)?)?;
            Ok(text.finish(wast::parser::parse::<Wat<'_>>(&tokenize(&text)?)?.encode()?))
        }
    }
}

/// Reads `binary`, after optimizing it if there are `options`.
pub(super) fn load(binary: &[u8], options: Option<&Options>) -> Checked<Module> {
    let optimized = options.map(|options| wasm_hone::optimize(binary, options)).transpose()?;
    let binary = optimized.as_ref().map_or(binary, |optimized| &optimized.bytes);
    Ok(formats::read(binary, &ReadOptions::default())?.module)
}

/// `binary` with every import exported, so that the optimizer keeps even the unused ones.
pub(super) fn keep_imports(binary: &[u8]) -> Checked<Vec<u8>> {
    let mut module = load(binary, None)?;
    let items: Vec<_> = module.imports().into_iter().map(|(_, item)| item).collect();
    let names = (0..).map(|number| format!("import {number}")).filter(|name| module.export(name).is_none());
    let exports: Vec<_> = names.zip(items).map(|(name, item)| Export::new(name, item)).collect();
    module.exports.extend(exports);
    Ok(formats::write_binary(&module, &WriteOptions::default()))
}

/// Checks that the reader refuses `binary`. For a fault in a custom section, which must never stop
/// an optimization, a warning will do.
pub(super) fn expect_refusal(binary: &[u8], is_custom: bool, message: &str) -> Checked {
    match formats::read_binary(binary, &ReadOptions::default()) {
        Ok(loaded) if is_custom && !loaded.warnings.is_empty() => Ok(()),
        Ok(loaded) if is_valid_for_its_script(binary, &loaded.module) => {
            fail(format!("expected {message:?}, but the module was accepted"))
        }
        _ => Ok(()),
    }
}

/// Wasm 3.0 forbids a tag with results, and stack switching allows it. A module is held to the
/// former unless it defines a continuation type.
fn is_valid_for_its_script(binary: &[u8], module: &Module) -> bool {
    let types = &module.types;
    types.ids().any(|id| matches!(types[id].kind, TypeKind::Cont(_)))
        || formats::validate(binary, Features::all() - Features::STACK_SWITCHING).is_ok()
}
