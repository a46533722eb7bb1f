//! Evaluates string operators whose operands are constants.
//!
//! ```wat
//! (string.measure_wtf16 (string.concat (string.const "a") (string.const "bc")))   ;; before
//! (i32.const 3)                                                                   ;; after
//! ```
//!
//! What would trap is left, and so is `string.encode_*`, which writes to its array.

use rustc_hash::FxHashMap;
use wasm_hone_ir::{Body, ExprId, Features, FuncId, HeapType, IdVec, Literal, LocalId, Module, Op, StringId};

use super::STRING;
use super::gathering::constant_of;
use crate::{Error, ModuleContext, Pass};

pub(super) const PASS: Pass =
    Pass::module("fold-strings", "Evaluates string operators on constants", |_, module| {
        Ok(!fold_all(module).is_empty())
    });

pub(super) const OPTIMIZING: Pass =
    Pass::module("fold-strings", "Folds strings and optimizes what that changed", fold_and_optimize);

/// The longest string that folding makes. Its parts may stay in the module as well.
const MAX_UNITS: usize = 256;

/// How often folding and the function passes take turns, each finding constants for the other.
const MAX_ROUNDS: usize = 4;

enum Folded {
    Number(i32),
    String(Vec<u16>),
}

fn fold_and_optimize(cx: &ModuleContext<'_>, module: &mut Module) -> Result<bool, Error> {
    for round in 0..MAX_ROUNDS {
        let changed = fold_all(module);
        if changed.is_empty() {
            return Ok(round > 0);
        }
        cx.optimize_funcs(module, &changed)?;
    }
    Ok(true)
}

/// Returns the functions that changed.
fn fold_all(module: &mut Module) -> Vec<FuncId> {
    if !module.features.contains(Features::STRINGS) {
        return Vec::new();
    }
    let has_strings =
        |body: &Body| body.any_under(body.root(), |_, expr| expr.op.feature() == Features::STRINGS);
    let mut funcs: Vec<FuncId> =
        module.bodies().filter(|(_, body)| has_strings(body)).map(|(func, _)| func).collect();
    funcs.retain(|&func| {
        let mut body = module.funcs[func].body.take().expect("the function is defined");
        let changed = fold_body(module, &mut body);
        module.funcs[func].body = Some(body);
        changed
    });
    funcs
}

fn fold_body(module: &mut Module, body: &mut Body) -> bool {
    let mut writes = IdVec::filled(0u32, body.locals().len());
    body.for_each(|_, expr| {
        if let Op::LocalSet(local) | Op::LocalTee(local) = expr.op {
            writes[local] += 1;
        }
    });
    let (mut locals, mut changed) = (FxHashMap::default(), false);
    for id in body.post_order(body.root()) {
        let known = Known { module, body, locals: &locals };
        match body[id].op {
            // A non-nullable local is never read before its one write.
            Op::LocalSet(local) | Op::LocalTee(local)
                if writes[local] == 1 && !body.is_param(local) && body.local_type(local).is_non_null() =>
            {
                locals.extend(known.id(body.operand(id, 0)).map(|string| (local, string)));
            }
            op if op.feature() == Features::STRINGS => {
                match known.evaluate(id) {
                    Some(Folded::Number(value)) => body.set_literal(id, Literal::I32(value)),
                    Some(Folded::String(units)) if units.len() <= MAX_UNITS => {
                        body.set(id, Op::StringConst(module.add_string(&units)), STRING, &[]);
                    }
                    _ => continue,
                }
                changed = true;
            }
            _ => {}
        }
    }
    body.compact();
    changed
}

/// The values of operands that have no effects.
struct Known<'a> {
    module: &'a Module,
    body: &'a Body,
    locals: &'a FxHashMap<LocalId, StringId>,
}

impl Known<'_> {
    fn id(&self, id: ExprId) -> Option<StringId> {
        match self.body[id].op {
            Op::StringConst(string) => Some(string),
            Op::GlobalGet(global) => constant_of(&self.module.globals[global]),
            Op::LocalGet(local) => self.locals.get(&local).copied(),
            _ => None,
        }
    }

    fn string(&self, id: ExprId) -> Option<&[u16]> {
        self.id(id).map(|string| self.module.string(string))
    }

    fn string_or_null(&self, id: ExprId) -> Option<Option<&[u16]>> {
        let is_null = matches!(self.body[id].op, Op::RefNull(ty) if ty.heap() == Some(HeapType::NoExtern));
        if is_null { Some(None) } else { self.string(id).map(Some) }
    }

    fn number(&self, id: ExprId) -> Option<usize> {
        self.body.as_integer(id).map(|value| value as u32 as usize)
    }

    /// The elements from `start` to `end` of an array that is made on the spot.
    fn elements(&self, array: ExprId, start: ExprId, end: ExprId) -> Option<Vec<usize>> {
        let Op::ArrayNewFixed(..) = self.body[array].op else { return None };
        let all: Vec<usize> =
            self.body.operands(array).iter().map(|&element| self.number(element)).collect::<Option<_>>()?;
        all.get(self.number(start)?..self.number(end)?).map(<[_]>::to_vec)
    }

    fn evaluate(&self, id: ExprId) -> Option<Folded> {
        use Folded::{Number, String as Units};
        Some(match (self.body[id].op, self.body.operands(id)) {
            (Op::StringTest, &[value]) => Number(self.string_or_null(value)?.is_some().into()),
            (Op::StringEq, &[a, b]) => Number((self.string_or_null(a)? == self.string_or_null(b)?).into()),
            (Op::StringCompare, &[a, b]) => Number(self.string(a)?.cmp(self.string(b)?) as i32),
            (Op::StringMeasureWtf16, &[string]) => Number(self.string(string)?.len() as i32),
            (Op::StringMeasureUtf8, &[string]) => {
                Number(String::from_utf16(self.string(string)?).map_or(-1, |text| text.len() as i32))
            }
            (Op::StringGetCodeUnit, &[string, index]) => {
                Number((*self.string(string)?.get(self.number(index)?)?).into())
            }
            (Op::StringConcat, &[a, b]) => Units([self.string(a)?, self.string(b)?].concat()),
            (Op::StringSlice, &[string, start, end]) => {
                let units = self.string(string)?;
                Units(
                    units
                        .get(self.number(start)?..self.number(end)?.min(units.len()))
                        .unwrap_or_default()
                        .to_vec(),
                )
            }
            (Op::StringFromCodePoint, &[point]) => Units(match self.number(point)? {
                unit @ ..=0xffff => vec![unit as u16],
                point => char::from_u32(point as u32)?.encode_utf16(&mut [0; 2]).to_vec(),
            }),
            (Op::StringNewWtf16Array, &[array, start, end]) => {
                Units(self.elements(array, start, end)?.into_iter().map(|unit| unit as u16).collect())
            }
            (Op::StringNewLossyUtf8Array, &[array, start, end]) => {
                let bytes: Vec<u8> =
                    self.elements(array, start, end)?.into_iter().map(|byte| byte as u8).collect();
                Units(String::from_utf8_lossy(&bytes).encode_utf16().collect())
            }
            _ => return None,
        })
    }
}
