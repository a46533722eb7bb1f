//! Copies of constructors that report each top-level statement before they run it.

use rustc_hash::FxHashMap;
use wasm_hone_ir::{Func, FuncId, Id, Import, Module, Op, Type};

/// The module name of the import that a probe reports to, with a function and a statement.
pub(super) const REPORT: &str = "wasm-hone:report";

/// Adds a probe for each of `ctors`, and returns them. A probe that ends in a call goes on in
/// a probe of the callee, since what is left of that is all that is left of the constructor.
pub(super) fn add(module: &mut Module, ctors: &[FuncId]) -> Vec<FuncId> {
    let ty = module.types.add_func(&[Type::I32; 2], &[]);
    let report = module.funcs.add(Func::imported(ty, Import::new(REPORT, "")));
    let (mut probes, mut unfinished) = (FxHashMap::default(), Vec::new());
    let mut probe_of = |module: &mut Module, func: FuncId, unfinished: &mut Vec<(FuncId, FuncId)>| {
        if module.funcs[func].body.is_none() {
            return func;
        }
        *probes.entry(func).or_insert_with(|| {
            let probe = module.funcs.add(Func::declared(module.funcs[func].ty, None));
            unfinished.push((func, probe));
            probe
        })
    };
    let entries = ctors.iter().map(|&ctor| probe_of(module, ctor, &mut unfinished)).collect();

    while let Some((func, probe)) = unfinished.pop() {
        let mut body = module.funcs[func].body.clone().expect("only defined functions get probes");
        let (original, mut statements) = (body.operands(body.root()).to_vec(), Vec::new());
        if let Some(&last) = original.last()
            && let Op::Call(callee) | Op::ReturnCall(callee) = &mut body[last].op
        {
            *callee = probe_of(module, *callee, &mut unfinished);
        }
        for (position, statement) in (0..).zip(original) {
            let place = [body.i32_const(func.index() as i32), body.i32_const(position)];
            statements.extend([body.add(Op::Call(report), Type::VOID, &place), statement]);
        }
        body.set_operands(body.root(), &statements);
        module.funcs[probe].body = Some(body);
    }
    entries
}
