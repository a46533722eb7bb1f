//! Passes `i64`s to and from JavaScript as pairs of `i32`s, for hosts without BigInt integration.
//!
//! ```wat
//! (import "env" "f" (func (param i64) (result i64)))      ;; before
//! (import "env" "f" (func (param i32 i32) (result i32)))  ;; after: low half first; the high half
//! (import "env" "getTempRet0" (func (result i32)))        ;; of the result is fetched by this
//! ```

use indexmap::IndexMap;
use wasm_hone_ir::{
    Body, Export, ExprId, Features, Func, FuncId, FuncType, Import, Item, Literal, Module, Num, Op, Type,
    TypeId,
};

use super::{bodies, template};
use crate::{Error, ModuleContext, Pass};

pub(crate) const PASS: Pass =
    Pass::module("legalize-js-interface", "Splits the i64s of imported and exported functions", legalize)
        .changing_behaviour();

pub(crate) const AND_PRUNE: Pass = Pass::module(
    "legalize-and-prune-js-interface",
    "Splits the i64s of imports and exports, and removes those that JavaScript still cannot use",
    |cx, module| Ok(prune(module) | legalize(cx, module)?),
)
.changing_behaviour();

fn legalize(cx: &ModuleContext<'_>, module: &mut Module) -> Result<bool, Error> {
    let is_illegal = |func: FuncId| {
        let FuncType { params, results } = module.signature(func);
        params.contains(&Type::I64) || *results == [Type::I64]
    };
    let imports: Vec<FuncId> = (module.funcs.iter())
        .filter_map(|(id, func)| (func.import.is_some() && is_illegal(id)).then_some(id))
        .collect();
    let exports: Vec<(usize, FuncId)> = (module.exports.iter().enumerate())
        .filter_map(|(position, export)| match export.item {
            Item::Func(func) if is_illegal(func) => Some((position, func)),
            _ => None,
        })
        .collect();

    let mut stubs = IndexMap::new();
    for &(position, func) in &exports {
        if !stubs.contains_key(&func) {
            stubs.insert(func, export_stub(cx, module, func)?);
        }
        module.exports[position].item = Item::Func(stubs[&func]);
        let name = &module.exports[position].name;
        let original = format!("orig${name}");
        if cx.settings().pass_arg("legalize-js-interface-export-originals").is_some()
            && module.funcs[func].import.is_none()
            && !name.starts_with("dynCall_")
            && module.export(&original).is_none()
        {
            module.exports.push(Export::new(original, Item::Func(func)));
        }
    }
    imports.iter().try_for_each(|&func| wrap_import(cx, module, func))?;
    Ok(!imports.is_empty() || !exports.is_empty())
}

fn legal_type(module: &mut Module, func: FuncId) -> TypeId {
    let FuncType { params, results } = module.signature(func).clone();
    let halves = |&ty: &Type| if ty == Type::I64 { vec![Type::I32; 2] } else { vec![ty] };
    let params: Vec<Type> = params.iter().flat_map(halves).collect();
    module.types.add_func(&params, if results == [Type::I64] { &[Type::I32] } else { &results })
}

fn name_of(module: &Module, func: FuncId) -> &str {
    let func = &module.funcs[func];
    func.name.as_deref().or(func.import.as_ref().map(|import| &*import.name)).unwrap_or_default()
}

/// The function that sets or gets the high half of a result: the module's export under `exported`
/// if the user says that there is one, and otherwise the import `imported`.
fn high_half_helper(
    cx: &ModuleContext<'_>,
    module: &mut Module,
    (exported, imported): (&str, &str),
    (params, results): (&[Type], &[Type]),
) -> Result<FuncId, Error> {
    let ty = module.types.add_func(params, results);
    if cx.settings().pass_arg("legalize-js-interface-exported-helpers").is_some() {
        return match module.export(exported) {
            Some(Item::Func(func)) if module.funcs[func].ty == ty => Ok(func),
            _ => Err(cx.refuse(format!(
                "legalize-js-interface-exported-helpers needs an exported function {exported} from \
                 {params:?} to {results:?}"
            ))),
        };
    }
    let is_helper =
        |func: &Func| func.ty == ty && func.import.as_ref().is_some_and(|it| it.is("env", imported));
    let found = module.funcs.iter().find(|(_, func)| is_helper(func)).map(|(id, _)| id);
    let import = Func::imported(ty, Import::new("env", imported));
    Ok(found.unwrap_or_else(|| template::add_named(module, imported, import)))
}

fn joined(body: &mut Body, low: ExprId, high: ExprId) -> ExprId {
    let low = body.num(Num::I64ExtendI32U, &[low]);
    let shifted = [body.num(Num::I64ExtendI32U, &[high]), body.literal(Literal::I64(32))];
    let high = body.num(Num::I64Shl, &shifted);
    body.num(Num::I64Or, &[low, high])
}

/// The low and high halves of the `i64` that the `local.get` at `value` reads.
fn halves(body: &mut Body, value: ExprId) -> [ExprId; 2] {
    let shifted = [body.duplicate(value), body.literal(Literal::I64(32))];
    [value, body.num(Num::I64ShrU, &shifted)].map(|half| body.num(Num::I32WrapI64, &[half]))
}

fn export_stub(cx: &ModuleContext<'_>, module: &mut Module, func: FuncId) -> Result<FuncId, Error> {
    let ty = legal_type(module, func);
    let mut body = Body::new(&module.types.func(ty).params);
    let mut given = body.params().map(|param| body.local_get(param)).collect::<Vec<_>>().into_iter();
    let mut next = || given.next().expect("the stub has a parameter for each half");
    let argument = |&ty: &Type| if ty == Type::I64 { joined(&mut body, next(), next()) } else { next() };
    let arguments: Vec<ExprId> = module.signature(func).params.iter().map(argument).collect();
    let call = body.typed(module, Op::Call(func), &arguments);
    let mut statements = vec![call];
    if body[call].ty == Type::I64 {
        let set = high_half_helper(cx, module, ("__set_temp_ret", "setTempRet0"), (&[Type::I32], &[]))?;
        let result = body.add_local(Type::I64);
        let value = body.local_get(result);
        let [low, high] = halves(&mut body, value);
        statements = vec![body.local_set(result, call), body.typed(module, Op::Call(set), &[high]), low];
    }
    let root = body.block(module.types.result(ty), &statements);
    body.set_root(root);
    let name = format!("legalstub${}", name_of(module, func));
    Ok(template::add_named(module, name, Func::new(ty, body)))
}

/// Makes `func` a wrapper around a new import, so that every reference to it keeps its type.
fn wrap_import(cx: &ModuleContext<'_>, module: &mut Module, func: FuncId) -> Result<(), Error> {
    let (ty, name) = (legal_type(module, func), name_of(module, func).to_owned());
    let import = Func::declared(ty, module.funcs[func].import.take());
    let import = template::add_named(module, format!("legalimport${name}"), import);
    let mut body = Body::new(&module.signature(func).params);
    let mut arguments = Vec::new();
    for param in body.params() {
        let value = body.local_get(param);
        match body[value].ty {
            Type::I64 => arguments.extend(halves(&mut body, value)),
            _ => arguments.push(value),
        }
    }
    let mut value = body.typed(module, Op::Call(import), &arguments);
    let result = module.types.result(module.funcs[func].ty);
    if result == Type::I64 {
        let get = high_half_helper(cx, module, ("__get_temp_ret", "getTempRet0"), (&[], &[Type::I32]))?;
        let high = body.typed(module, Op::Call(get), &[]);
        value = joined(&mut body, value, high);
    }
    let root = body.block(result, &[value]);
    body.set_root(root);
    module.funcs[func].body = Some(body);
    module.funcs[func].name = Some(format!("legalfunc${name}"));
    Ok(())
}

/// Removes the exports that have no JavaScript form, and makes such imported functions return zeros.
fn prune(module: &mut Module) -> bool {
    const UNUSABLE: Features = Features::SIMD.union(Features::EXNREF).union(Features::STACK_SWITCHING);
    let is_unusable = |ty: &Type| ty.features().intersects(UNUSABLE);
    let must_go = |item: &Item| match *item {
        Item::Func(func) => {
            let FuncType { params, results } = module.signature(func);
            results.len() > 1 || params.iter().chain(results).any(is_unusable)
        }
        Item::Global(global) => is_unusable(&module.globals[global].ty),
        _ => false,
    };
    let imports: Vec<Item> = module.imports().into_iter().map(|(_, item)| item).filter(must_go).collect();
    let exports: Vec<Export> =
        module.exports.iter().filter(|export| !must_go(&export.item)).cloned().collect();
    let mut changed = exports.len() != module.exports.len();
    module.exports = exports;
    for item in imports {
        let Item::Func(func) = item else { continue };
        let result = module.types.result(module.funcs[func].ty);
        let mut body = Body::new(&module.signature(func).params);
        let value =
            bodies::zeros(module, &mut body, result).or(result.has_value().then(|| body.unreachable()));
        let root = body.block(result, value.as_slice());
        body.set_root(root);
        (module.funcs[func].import, module.funcs[func].body) = (None, Some(body));
        changed = true;
    }
    changed
}
