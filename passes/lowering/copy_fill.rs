//! Replaces `memory.copy` and `memory.fill` with calls to loops that do the same, traps included.
//!
//! ```wat
//! (memory.fill (local.get $to) (i32.const 0) (local.get $n))          ;; before
//! (call $__memory_fill (local.get $to) (i32.const 0) (local.get $n))  ;; after
//! ```

use indexmap::IndexMap;
use wasm_hone_formats::withdraw_features;
use wasm_hone_ir::{Features, FuncId, Item, MemoryId, Module, Op, Type};

use super::template;
use crate::analysis::survey;
use crate::{Error, ModuleContext, Pass};

pub(crate) const PASS: Pass =
    Pass::module("llvm-memory-copy-fill-lowering", "Replaces memory.copy and memory.fill with loops", run)
        // It refuses a module that needs the rest of bulk memory.
        .changing_behaviour();

fn run(cx: &ModuleContext<'_>, module: &mut Module) -> Result<bool, Error> {
    if module.used_features().contains(Features::BULK_MEMORY) {
        let is_bulk = |op: Op| op.feature() == Features::BULK_MEMORY;
        let what = survey::distinct(module, |op| is_bulk(op).then(|| op.name())).first().copied();
        let what =
            what.unwrap_or("a passive or declarative segment, ref.func or an array filled from a segment");
        return Err(cx.refuse(format!(
            "the module also uses {what}, which has no form without bulk memory; build it without \
             bulk memory and threads, or leave this pass out"
        )));
    }
    replace_with_loops(module);
    Ok(withdraw_features(module, Features::BULK_MEMORY | Features::BULK_MEMORY_OPT))
}

/// Replaces every `memory.copy` and `memory.fill`.
pub(super) fn replace_with_loops(module: &mut Module) {
    let is_replaced = |op: Op| op.feature() == Features::BULK_MEMORY_OPT;
    let used = survey::distinct(module, |op| is_replaced(op).then_some(op));
    let with_helper = |op: Op| match op {
        Op::MemoryCopy(to, from) => (op, copy(module, to, from)),
        Op::MemoryFill(memory) => (op, fill(module, memory)),
        _ => unreachable!("{} is neither a copy nor a fill", op.name()),
    };
    let helpers: IndexMap<Op, FuncId> = used.into_iter().map(with_helper).collect();
    module.for_each_code_mut(|body| {
        body.for_each_op_mut(|op, _| {
            if is_replaced(*op) {
                *op = Op::Call(helpers[op as &Op]);
            }
        });
    });
}

/// A memory, and the parameter of the same name that points into it.
struct Cursor {
    name: &'static str,
    ty: Type,
    page_size_log2: u32,
    /// The type of the parameter `$n`, the count of bytes left.
    count: Type,
}

/// `value`, of type `from`, as an unsigned `to`.
fn converted(value: &str, from: Type, to: Type) -> String {
    match (from, to) {
        (Type::I32, Type::I64) => format!("(i64.extend_i32_u {value})"),
        _ => value.to_owned(),
    }
}

impl Cursor {
    fn new(module: &Module, name: &'static str, memory: MemoryId, count: Type) -> Self {
        let memory = &module.memories[memory];
        Self { name, ty: memory.limits.index_type(), page_size_log2: memory.page_size_log2, count }
    }

    /// Traps unless `$n` bytes from here are in bounds. Nothing in the test can overflow.
    fn check(&self) -> String {
        let Self { name, ty, page_size_log2, count } = *self;
        let pages = converted(&format!("(memory.size ${name})"), ty, Type::I64);
        let size = format!("(i64.shl {pages} (i64.const {page_size_log2}))");
        let (at, n) = (self.wide(), converted("(local.get $n)", count, Type::I64));
        format!("(if (i32.or (i64.gt_u {n} {size}) (i64.gt_u {at} (i64.sub {size} {n}))) (then unreachable))")
    }

    fn wide(&self) -> String {
        converted(&format!("(local.get ${})", self.name), self.ty, Type::I64)
    }

    fn advance(&self, step: u8) -> String {
        let Self { name, ty, .. } = *self;
        format!("(local.set ${name} ({ty:?}.add (local.get ${name}) ({ty:?}.const {step})))")
    }

    /// The address `$n` bytes on.
    fn end(&self) -> String {
        let Self { name, ty, count, .. } = *self;
        format!("({ty:?}.add (local.get ${name}) {})", converted("(local.get $n)", count, ty))
    }
}

/// Counts `$n` down to zero, by words and then by bytes. `work` is given the step, and the
/// load and store of that width.
fn count_down(count: Type, work: impl Fn(u8, &str, &str) -> String) -> String {
    let by = |step: u8, load: &str, store: &str| {
        format!(
            "(loop $more (if ({count:?}.ge_u (local.get $n) ({count:?}.const {step})) (then
               (local.set $n ({count:?}.sub (local.get $n) ({count:?}.const {step})))
               {}
               (br $more))))",
            work(step, load, store)
        )
    };
    by(8, "i64.load", "i64.store") + &by(1, "i64.load8_u", "i64.store8")
}

fn copy(module: &mut Module, to: MemoryId, from: MemoryId) -> FuncId {
    let items = [("to", Item::Memory(to)), ("from", Item::Memory(from))];
    let is_wide = module.memories[to].limits.is_64 && module.memories[from].limits.is_64;
    let count = if is_wide { Type::I64 } else { Type::I32 };
    let (to, from) = (Cursor::new(module, "to", to, count), Cursor::new(module, "from", from, count));
    let upward = count_down(count, |step, load, store| {
        let advance = to.advance(step) + &from.advance(step);
        format!("({store} $to align=1 (local.get $to) ({load} $from align=1 (local.get $from))) {advance}")
    });
    let downward = count_down(count, |_, load, store| {
        format!("({store} $to align=1 {} ({load} $from align=1 {}))", to.end(), from.end())
    });
    let (to_type, from_type, checks) = (to.ty, from.ty, to.check() + &from.check());
    let text = format!(
        "(param $to {to_type:?}) (param $from {from_type:?}) (param $n {count:?})
         {checks}
         (if (i64.le_u {} {}) (then {upward}) (else {downward}))",
        to.wide(),
        from.wide()
    );
    template::define(module, "__memory_copy", &items, &text)
}

fn fill(module: &mut Module, memory: MemoryId) -> FuncId {
    let ty = module.memories[memory].limits.index_type();
    let to = Cursor::new(module, "to", memory, ty);
    let check = to.check();
    let stores = count_down(ty, |step, _, store| {
        format!("({store} $to align=1 (local.get $to) (local.get $word)) {}", to.advance(step))
    });
    let text = format!(
        "(param $to {ty:?}) (param $byte i32) (param $n {ty:?}) (local $word i64)
         {check}
         (local.set $word (i64.mul
           (i64.extend_i32_u (i32.and (local.get $byte) (i32.const 0xff)))
           (i64.const 0x0101010101010101)))
         {stores}"
    );
    template::define(module, "__memory_fill", &[("to", Item::Memory(memory))], &text)
}
