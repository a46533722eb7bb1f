//! Checks the invariants of the IR, and the types of all nodes.

mod code;

use rayon::prelude::*;

use crate::{Body, ElemItems, ElemMode, FuncId, IdVec, Item, Module, Op, Type};
use code::check_code;

/// A broken invariant.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{place}: {problem}")]
pub struct VerifyError {
    place: String,
    problem: String,
}

/// Checks the types of all nodes, and these invariants. Every pass may rely on them and must keep them.
///
/// - **A tree.** Each node has one parent. Operands are evaluated first to last.
/// - **Statements live in sequences.** The root of a function, both arms of an `if` and every `try`
///   or `catch` body is an [`Op::Block`]. In a block or loop all operands but the last are
///   [`Type::VOID`], and the last gives the value. A block that nothing branches to costs no bytes.
/// - **Diverging code ends its sequence.** Only `br`, `return`, `throw`, `unreachable` and their
///   like have [`Type::NEVER`], and only the last operand of a block or loop may have it. The type
///   does not rise to parents, so no edit needs a re-typing walk.
/// - **A node's type is an upper bound.** Any expression may be replaced by one of a subtype.
/// - **Tuples do not spread.** A multi-value result is one node with a tuple type. It is dropped,
///   passed whole to a branch or block end, or taken apart into locals by [`Op::Unpack`]. Locals
///   are never tuples, and blocks have no parameters.
/// - **Payloads are bound at once.** [`Op::Unpack`] and [`Op::Catch`] have one *binder* per value:
///   a `local.set` or `drop` whose operand is [`Op::Incoming`]. Passes see an ordinary write of an
///   unknown value; they may not move or wrap it.
/// - **A non-nullable local is set before it is read on every path that runs.** The validator's
///   stricter, structural rule is the writer's business. Dead code may read one that nothing sets,
///   so [`Effects`](crate::Effects) keep such a read behind whatever makes it dead.
pub fn verify(module: &Module) -> Result<(), VerifyError> {
    let at = |place: String| move |problem: String| VerifyError { place, problem };
    check_references(module).map_err(at("module".into()))?;
    check_constants(module).map_err(|(item, problem)| at(format!("{item:?}"))(problem))?;
    let failure = module.funcs.par_iter().find_map_first(|(id, func)| match (&func.body, &func.import) {
        (Some(body), None) => verify_body(module, id, body).err(),
        (None, Some(_)) => None,
        _ => Some(at(module.describe_func(id))("needs either a body or an import".into())),
    });
    failure.map_or(Ok(()), Err)
}

/// Checks `body` as the code of `func`.
pub fn verify_body(module: &Module, func: FuncId, body: &Body) -> Result<(), VerifyError> {
    let checked = if body.locals()[..body.params().len()] != module.signature(func).params {
        Err("its parameters differ from its type's".into())
    } else if body.id_bound() == 0 || !matches!(body[body.root()].op, Op::Block(_)) {
        Err("its root is not a block".into())
    } else {
        check_code(module, body, module.types.result(module.funcs[func].ty))
    };
    checked.map_err(|problem| VerifyError { place: module.describe_func(func), problem })
}

fn check_exists(module: &Module, item: Item) -> Result<(), String> {
    if module.has(item) { Ok(()) } else { Err(format!("{item:?} is used but does not exist")) }
}

fn check_references(module: &Module) -> Result<(), String> {
    let mut items: Vec<Item> = module.exports.iter().map(|export| export.item).collect();
    items.extend(module.start.map(Item::Func));
    items.extend(module.data.iter().filter_map(|(_, data)| Some(Item::Memory(data.active.as_ref()?.0))));
    for (_, elem) in module.elems.iter() {
        if let ElemMode::Active(table, _) = elem.mode {
            items.push(Item::Table(table));
        }
        if let ElemItems::Funcs(funcs) = &elem.items {
            items.extend(funcs.iter().copied().map(Item::Func));
        }
    }
    items.into_iter().try_for_each(|item| check_exists(module, item))
}

fn check_constants(module: &Module) -> Result<(), (Item, String)> {
    let check =
        |item: Item, body: &Body, ty: Type| check_code(module, body, ty).map_err(|problem| (item, problem));
    let mut is_ready = IdVec::filled(false, module.globals.id_bound());
    for (id, global) in module.globals.iter() {
        if let Some(init) = &global.init {
            check(Item::Global(id), init, global.ty)?;
            let is_early = |read| !is_ready[read] && module.globals[read].import.is_none();
            if init.any_under(init.root(), |_, expr| matches!(expr.op, Op::GlobalGet(read) if is_early(read)))
            {
                return Err((Item::Global(id), "reads a global that comes after it".into()));
            }
        }
        is_ready[id] = true;
    }
    for (id, table) in module.tables.iter() {
        table.init.iter().try_for_each(|init| check(Item::Table(id), init, table.element))?;
    }
    for (id, data) in module.data.iter() {
        if let Some((memory, offset)) = &data.active {
            check(Item::Data(id), offset, module.memories[*memory].limits.index_type())?;
        }
    }
    for (id, elem) in module.elems.iter() {
        if let ElemMode::Active(table, offset) = &elem.mode {
            check(Item::Elem(id), offset, module.tables[*table].limits.index_type())?;
        }
        if let ElemItems::Exprs(ty, items) = &elem.items {
            items.iter().try_for_each(|item| check(Item::Elem(id), item, *ty))?;
        }
    }
    Ok(())
}
