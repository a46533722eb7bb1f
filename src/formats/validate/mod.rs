//! Validation, by `wasmparser`, with function bodies in parallel.

mod constant;
mod oversized;
mod resources;

use rayon::prelude::*;
use wasm_hone_ir::Features;
use wasmparser::{
    Encoding, FuncToValidate, FuncValidator, FuncValidatorAllocations, FunctionBody, Operator, Parser,
    Payload, ValidPayload, Validator, ValidatorResources, WasmFeatures,
};

use crate::{Error, ReadOptions, operators};
use resources::Resources;

/// Each feature with the validator's flag for it. One that includes another comes after it.
const FLAGS: &[(Features, WasmFeatures)] = &[
    (Features::MUTABLE_GLOBALS, WasmFeatures::MUTABLE_GLOBAL),
    (Features::SIGN_EXT, WasmFeatures::SIGN_EXTENSION),
    (Features::SATURATING_TRUNC, WasmFeatures::SATURATING_FLOAT_TO_INT),
    (Features::BULK_MEMORY_OPT, WasmFeatures::BULK_MEMORY_OPT),
    (Features::BULK_MEMORY, WasmFeatures::BULK_MEMORY),
    (Features::CALL_INDIRECT_OVERLONG, WasmFeatures::CALL_INDIRECT_OVERLONG),
    (Features::REFERENCE_TYPES, WasmFeatures::REFERENCE_TYPES),
    (Features::MULTI_VALUE, WasmFeatures::MULTI_VALUE),
    (Features::SIMD, WasmFeatures::SIMD),
    (Features::RELAXED_SIMD, WasmFeatures::RELAXED_SIMD),
    (Features::THREADS, WasmFeatures::THREADS),
    (Features::TAIL_CALL, WasmFeatures::TAIL_CALL),
    (Features::EXNREF.union(Features::TAGS), WasmFeatures::EXCEPTIONS),
    (Features::LEGACY_EXCEPTIONS, WasmFeatures::LEGACY_EXCEPTIONS),
    (Features::FUNCTION_REFERENCES, WasmFeatures::FUNCTION_REFERENCES),
    (Features::GC, WasmFeatures::GC),
    (Features::MEMORY64, WasmFeatures::MEMORY64),
    (Features::MULTI_MEMORY, WasmFeatures::MULTI_MEMORY),
    (Features::EXTENDED_CONST, WasmFeatures::EXTENDED_CONST),
    (Features::WIDE_ARITHMETIC, WasmFeatures::WIDE_ARITHMETIC),
    (Features::CUSTOM_PAGE_SIZES, WasmFeatures::CUSTOM_PAGE_SIZES),
    (Features::STACK_SWITCHING, WasmFeatures::STACK_SWITCHING),
];

fn flags(allowed: Features) -> WasmFeatures {
    let wanted = FLAGS.iter().filter(|(feature, _)| allowed.intersects(*feature));
    wanted.fold(WasmFeatures::FLOATS | WasmFeatures::GC_TYPES, |flags, &(_, flag)| flags | flag)
}

/// The error for input that needs the validator flags `missing`.
pub(crate) fn explain(missing: WasmFeatures, offset: u64) -> Option<Error> {
    if let Some(&(feature, _)) = FLAGS.iter().find(|(_, flag)| flag.contains(missing)) {
        let (name, _) = Features::spellings().filter(|(_, named)| named.intersects(feature)).last()?;
        return Some(Error::Disabled { feature: name.into(), offset });
    }
    let (name, _) = missing.iter_names().next()?;
    Some(Error::Unsupported { proposal: name.to_lowercase().replace('_', "-"), offset })
}

fn require(allowed: WasmFeatures, needed: WasmFeatures, offset: u64) -> Result<(), Error> {
    if allowed.contains(needed) { Ok(()) } else { explain(needed, offset).map_or(Ok(()), Err) }
}

/// A function body, with what is needed to validate it.
pub(crate) struct UncheckedBody<'a> {
    context: FuncToValidate<Resources>,
    pub(crate) code: FunctionBody<'a>,
}

impl<'a> UncheckedBody<'a> {
    fn new(func: FuncToValidate<ValidatorResources>, code: FunctionBody<'a>) -> Self {
        let FuncToValidate { resources, index, ty, features } = func;
        Self {
            context: FuncToValidate { resources: Resources::Library(resources), index, ty, features },
            code,
        }
    }

    pub(crate) fn index(&self) -> usize {
        self.context.index as usize
    }

    pub(crate) fn check(self, allocations: &mut FuncValidatorAllocations) -> Result<(), Error> {
        let FuncToValidate { index, ty, features, .. } = self.context;
        let mut validator = self.context.into_validator(std::mem::take(allocations));
        let checked = match validator.validate(&self.code).map_err(Error::from) {
            Err(Error::Invalid { is_past_limit: true, .. }) => {
                let context =
                    FuncToValidate { resources: validator.resources().clone(), index, ty, features };
                Self { context, code: self.code }
                    .check_with(|validator, offset, operator| Ok(validator.op(offset, operator)?))
            }
            checked => checked,
        };
        *allocations = validator.into_allocations();
        checked
    }

    /// The slower way, in which `step` hands each instruction to the validator.
    pub(crate) fn check_with(
        self,
        mut step: impl FnMut(&mut FuncValidator<Resources>, u64, &Operator<'a>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let mut reader = self.code.get_binary_reader();
        reader.set_features(self.context.features);
        let mut validator = self.context.into_validator(Default::default());
        validator.read_locals(&mut reader)?;
        while !reader.eof() {
            let (before, offset) = (reader.clone(), reader.original_position());
            let operator = operators::read(&mut reader)?;
            // The validator leaves it to the library's reader to refuse these out of place.
            if matches!(
                operator,
                Operator::Else | Operator::Catch { .. } | Operator::CatchAll | Operator::Delegate { .. }
            ) || validator.control_stack_height() == 0
            {
                before.peek_operator(&validator.visitor(offset))?;
            }
            step(&mut validator, offset, &operator)?;
        }
        Ok(reader.finish_expression(&validator.visitor(reader.original_position()))?)
    }
}

/// Validates all but the function bodies, which it returns.
pub(crate) fn check_sections(bytes: &[u8], allowed: Features) -> Result<Vec<UncheckedBody<'_>>, Error> {
    match check_whole(bytes, flags(allowed)) {
        Err(Error::Invalid { is_past_limit: true, .. }) => oversized::check(bytes, flags(allowed)),
        checked => checked,
    }
}

fn check_whole(bytes: &[u8], features: WasmFeatures) -> Result<Vec<UncheckedBody<'_>>, Error> {
    let mut validator = Validator::new_with_features(features);
    let mut parser = Parser::new(0);
    parser.set_features(features);
    let mut bodies = Vec::new();
    for payload in parser.parse_all(bytes) {
        let payload = payload?;
        if matches!(payload, Payload::Version { encoding: Encoding::Component, .. }) {
            return Err(Error::Component);
        }
        if let ValidPayload::Func(func, code) = validator.payload(&payload)? {
            bodies.push(UncheckedBody::new(func, code));
        }
    }
    Ok(bodies)
}

/// Checks that `bytes` is a valid core module that uses only the `allowed` features.
pub fn validate(bytes: &[u8], allowed: Features) -> Result<(), Error> {
    validate_standard(bytes, allowed).or_else(|error| {
        let options = ReadOptions { allowed, ..Default::default() };
        crate::read::read_with_strings(bytes, &options).ok_or(error)?.map(drop)
    })
}

fn validate_standard(bytes: &[u8], allowed: Features) -> Result<(), Error> {
    let check = |allocations: &mut FuncValidatorAllocations, body: UncheckedBody<'_>| {
        let index = body.index();
        body.check(allocations).err().map(|error| error.in_function(format!("function {index}")))
    };
    let bodies = check_sections(bytes, allowed)?;
    bodies
        .into_par_iter()
        .with_max_len(32)
        .map_init(Default::default, check)
        .find_map_first(|error| error)
        .map_or(Ok(()), Err)
}
