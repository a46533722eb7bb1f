//! Makes 64-bit memories and tables 32-bit. The code keeps its `i64` pointers, and wraps them where
//! they are used.
//!
//! ```wat
//! (memory i64 1)  (i32.load (local.get $p))                 ;; before
//! (memory 1)      (i32.load (i32.wrap_i64 (local.get $p)))  ;; after
//! ```

use wasm_hone_formats::withdraw_features;
use wasm_hone_ir::{
    Body, ElemMode, ExprId, Features, Global, GlobalId, Import, Item, Limits, Module, Num, Op, Type, deeper,
};

use super::bodies;
use crate::{Error, ModuleContext, Pass};

pub(crate) const PASS: Pass =
    Pass::module("memory64-lowering", "Makes 64-bit memories and tables 32-bit", run)
        .also_named(&["table64-lowering"])
        .changing_behaviour();

const U32_MAX: u64 = u32::MAX as u64;

fn run(cx: &ModuleContext<'_>, module: &mut Module) -> Result<bool, Error> {
    let memories = module
        .memories
        .iter_mut()
        .map(|(_, memory)| ("memory", &mut memory.limits, ((1 << 32) >> memory.page_size_log2).min(U32_MAX)));
    let tables = module.tables.iter_mut().map(|(_, table)| ("table", &mut table.limits, U32_MAX));
    for (kind, limits, most) in memories.chain(tables).filter(|(_, limits, _)| limits.is_64) {
        if limits.min > most {
            let min = limits.min;
            return Err(
                cx.refuse(format!("a {kind} starts at size {min}; a 32-bit one holds {most} at most"))
            );
        }
        *limits = Limits::new(limits.min, limits.max.map(|max| max.min(most)));
    }
    narrow_offsets(module).map_err(|problem| cx.refuse(problem))?;
    bodies::edit_nodes(module, &bodies::defined_funcs(module), narrow_operator);
    Ok(withdraw_features(module, Features::MEMORY64))
}

/// Converts wherever the operator's signature no longer matches the code around it.
fn narrow_operator(module: &Module, body: &mut Body, id: ExprId) {
    let mut is_indexed = false;
    body.for_each_item_at(id, |item| is_indexed |= matches!(item, Item::Memory(_) | Item::Table(_)));
    let op = body[id].op;
    let Some(signature) = is_indexed.then(|| module.op_signature(body, op, Type::VOID)).flatten() else {
        return;
    };
    let is_grow = matches!(op, Op::MemoryGrow(_) | Op::TableGrow(_));
    for (position, &expected) in signature.params.iter().enumerate() {
        let operand = body.operand(id, position);
        if (body[operand].ty, expected) == (Type::I64, Type::I32) {
            let narrow = if is_grow { saturated(body, operand) } else { wrapped(body, operand) };
            body.operands_mut(id)[position] = narrow;
        }
    }
    if let Op::Access(access, arg) = op
        && arg.offset() > U32_MAX
    {
        body[id].op = Op::Access(access, arg.with_offset(U32_MAX));
    }
    if (body[id].ty, signature.result) == (Type::I64, Type::I32) {
        body[id].ty = Type::I32;
        let mut size = body.detach(id);
        if !is_grow {
            return body.set(id, Op::Num(Num::I64ExtendI32U), Type::I64, &[size]);
        }
        // Adding one before extending, and taking it off after, keeps the -1 of a failure.
        let operands = [size, body.i32_const(1)];
        size = body.num(Num::I32Add, &operands);
        let operands = [body.num(Num::I64ExtendI32U, &[size]), i64_const(body, 1)];
        body.set(id, Op::Num(Num::I64Sub), Type::I64, &operands);
    }
}

fn i64_const(body: &mut Body, value: i64) -> ExprId {
    body.add(Op::I64Const(value.into()), Type::I64, &[])
}

fn wrapped(body: &mut Body, value: ExprId) -> ExprId {
    match body.as_integer(value) {
        Some(constant) => body.i32_const(constant as i32),
        None => body.num(Num::I32WrapI64, &[value]),
    }
}

/// `value`, or the largest `i32` if it is larger, so that growing by too much still fails.
fn saturated(body: &mut Body, value: ExprId) -> ExprId {
    let local = body.add_local(Type::I64);
    let kept = body.local_tee(local, value);
    let compared = [body.local_get(local), i64_const(body, U32_MAX as i64)];
    let operands = [wrapped(body, kept), body.i32_const(-1), body.num(Num::I64LeU, &compared)];
    body.add(Op::Select, Type::I32, &operands)
}

fn narrow_offsets(module: &mut Module) -> Result<(), String> {
    for id in module.data.ids().to_vec() {
        if let Some((memory, offset)) = module.data[id].active.take() {
            module.data[id].active = Some((memory, narrow_offset(module, offset)?));
        }
    }
    for id in module.elems.ids().to_vec() {
        if let ElemMode::Active(table, offset) = module.elems[id].mode.clone() {
            module.elems[id].mode = ElemMode::Active(table, Box::new(narrow_offset(module, *offset)?));
        }
    }
    Ok(())
}

fn narrow_offset(module: &mut Module, offset: Body) -> Result<Body, String> {
    if offset[offset.root()].ty != Type::I64 {
        return Ok(offset);
    }
    if let Some(at) = offset.as_integer(offset.root()).filter(|&at| at as u64 > U32_MAX) {
        return Err(format!("a segment starts at {at:#x}, which 32 bits cannot address"));
    }
    let mut narrow = Body::new(&[]);
    let root = narrow_constant(module, &offset, offset.root(), &mut narrow)?;
    narrow.set_root(root);
    Ok(narrow)
}

/// Adds to `out` the low half of the constant expression `id`. No conversion is constant, so the
/// arithmetic itself is narrowed.
fn narrow_constant(module: &mut Module, wide: &Body, id: ExprId, out: &mut Body) -> Result<ExprId, String> {
    let op = match wide[id].op {
        Op::I64Const(value) => Op::I32Const(value.get() as i32),
        Op::Num(Num::I64Add) => Op::Num(Num::I32Add),
        Op::Num(Num::I64Sub) => Op::Num(Num::I32Sub),
        Op::Num(Num::I64Mul) => Op::Num(Num::I32Mul),
        Op::GlobalGet(global) => match module.globals[global].init.clone() {
            Some(init) => return deeper(|| narrow_constant(module, &init, init.root(), out)),
            None => Op::GlobalGet(narrow_base(module, global)?),
        },
        op => return Err(format!("a segment's offset uses {}, which has no 32-bit form", op.name())),
    };
    let narrow = |&operand: &ExprId| deeper(|| narrow_constant(module, wide, operand, out));
    let operands = wide.operands(id).iter().map(narrow).collect::<Result<Vec<_>, _>>()?;
    Ok(out.add(op, Type::I32, &operands))
}

/// The 32-bit twin that Emscripten's dynamic linker provides for an imported base address.
fn narrow_base(module: &mut Module, wide: GlobalId) -> Result<GlobalId, String> {
    let import = module.globals[wide].import.as_ref().expect("a global without a value is imported");
    if !matches!(&*import.name, "__memory_base" | "__table_base") {
        return Err(format!(
            "a segment's offset reads the 64-bit import {}.{}; only __memory_base and __table_base \
             have 32-bit forms",
            import.module, import.name
        ));
    }
    let twin = Import::new(&import.module, format!("{}32", import.name));
    let is_twin = |global: &Global| {
        global.ty == Type::I32
            && global.import.as_ref().is_some_and(|found| found.is(&twin.module, &twin.name))
    };
    if let Some((id, _)) = module.globals.iter().find(|(_, global)| is_twin(global)) {
        return Ok(id);
    }
    let name = twin.name.clone();
    let id = module.globals.add(Global::imported(Type::I32, false, twin));
    module.globals[id].name = Some(name);
    Ok(id)
}
