//! Lays all memories end to end in one. Growing one moves those after it.
//!
//! ```wat
//! (memory $a 1) (memory $b 1)  (i32.load $b (local.get $p))                               ;; before
//! (memory 2)                   (i32.load (i32.add (local.get $p) (global.get $b_base)))   ;; after
//! ```

use indexmap::IndexMap;
use wasm_hone_formats::withdraw_features;
use wasm_hone_ir::{
    Body, ExprId, Features, FuncId, Global, GlobalId, Immediate, Item, Limits, Literal, MemoryId, Module,
    Num, Op, Type,
};

use super::{bodies, copy_fill, template};
use crate::analysis::survey;
use crate::{Error, ModuleContext, Pass};

pub(crate) const PASS: Pass =
    Pass::module("multi-memory-lowering", "Combines all memories into one", |cx, module| {
        run(cx, module, false)
    })
    .changing_behaviour();

pub(crate) const WITH_BOUNDS_CHECKS: Pass = Pass::module(
    "multi-memory-lowering-with-bounds-checks",
    "Combines all memories into one, and traps on an access outside the original memory",
    |cx, module| run(cx, module, true),
)
.changing_behaviour();

/// The part of the combined memory that one memory has become.
struct Region {
    name: String,
    limits: Limits,
    /// Its first address at instantiation.
    start: u64,
    /// Its first address now. The first region has none: it stays at zero.
    base: Option<GlobalId>,
}

struct Layout {
    combined: MemoryId,
    index: Type,
    page_size_log2: u32,
    regions: IndexMap<MemoryId, Region>,
}

/// The functions that stand in for the operators of each memory.
#[derive(Default)]
struct Helpers {
    size: IndexMap<MemoryId, FuncId>,
    grow: IndexMap<MemoryId, FuncId>,
    /// Takes an address and an `i64` length, traps if they are out of bounds, and gives the address.
    check: IndexMap<MemoryId, FuncId>,
}

fn run(cx: &ModuleContext<'_>, module: &mut Module, check_bounds: bool) -> Result<bool, Error> {
    if module.memories.len() > 1 {
        combine(module, check_bounds).map_err(|problem| cx.refuse(problem))?;
    }
    Ok(withdraw_features(module, Features::MULTI_MEMORY))
}

fn combine(module: &mut Module, check_bounds: bool) -> Result<(), String> {
    let grown =
        survey::distinct(module, |op| if let Op::MemoryGrow(memory) = op { Some(memory) } else { None });
    let funcs = bodies::defined_funcs(module);
    let layout = Layout::new(module)?;
    let last = layout.regions.last().map(|(memory, _)| memory);
    if module.memories[layout.combined].shared && grown.iter().any(|memory| Some(memory) != last) {
        return Err("a shared memory other than the last grows, which would move the others under \
                    running threads"
            .into());
    }
    layout.move_data(module)?;

    let mut helpers = Helpers::default();
    for (position, &memory) in layout.regions.keys().enumerate() {
        let size = layout.define_size(module, position);
        helpers.size.insert(memory, size);
        if grown.contains(&memory) {
            helpers.grow.insert(memory, layout.define_grow(module, position, size));
        }
        if check_bounds {
            helpers.check.insert(memory, layout.define_check(module, position, size));
        }
    }
    bodies::edit_nodes(module, &funcs, |_, body, id| layout.rewrite(&helpers, body, id));

    module.memories.retain(|memory, _| memory == layout.combined);
    module.memories[layout.combined].name = Some("combined_memory".into());
    if !module.features.contains(Features::BULK_MEMORY_OPT) {
        copy_fill::replace_with_loops(module);
    }
    Ok(())
}

impl Layout {
    /// Places the memories, adds a global for each base, and widens the first memory to hold all.
    fn new(module: &mut Module) -> Result<Self, String> {
        let mut order = module.memories.ids().to_vec();
        order.sort_by_key(|&memory| module.memories[memory].import.is_none());
        let (combined, first) = (order[0], module.memories[order[0]].clone());
        let (index, page_size_log2) = (first.limits.index_type(), first.page_size_log2);
        let address_bits = if first.limits.is_64 { 64 } else { 32 };
        let most = ((1u128 << address_bits) >> page_size_log2).min((1 << address_bits) - 1) as u64;

        let mut regions = IndexMap::new();
        let (mut min, mut max) = (0u64, Some(0u64));
        for (position, id) in order.into_iter().enumerate() {
            let memory = &module.memories[id];
            let (name, limits) = (memory.name.clone().unwrap_or(format!("memory{position}")), memory.limits);
            if (limits.is_64, memory.shared, memory.page_size_log2)
                != (first.limits.is_64, first.shared, page_size_log2)
            {
                return Err(format!(
                    "${name} differs from the first memory in address type, sharing or page size"
                ));
            }
            let is_exported = module.exports.iter().any(|export| export.item == Item::Memory(id));
            if id != combined && (memory.import.is_some() || is_exported) {
                return Err(format!("${name} is imported or exported, which only the first memory may be"));
            }
            let start = min << page_size_log2;
            let fits = |total: &u64| *total <= most && min < most;
            min = min.checked_add(limits.min).filter(fits).ok_or("the memories do not fit in one")?;
            max = max.zip(limits.max).map(|(total, max)| total.saturating_add(max).min(most));
            let base = (id != combined).then(|| {
                let mut base =
                    Global::new(index, true, Body::constant(Literal::integer(index, start as i64)));
                base.name = Some(format!("{name}_base"));
                module.globals.add(base)
            });
            regions.insert(id, Region { name, limits, start, base });
        }
        let limits = &mut module.memories[combined].limits;
        (limits.min, limits.max) = (min, max);
        Ok(Self { combined, index, page_size_log2, regions })
    }

    fn add(&self) -> Num {
        if self.index == Type::I64 { Num::I64Add } else { Num::I32Add }
    }

    fn move_data(&self, module: &mut Module) -> Result<(), String> {
        let can_add = module.features.contains(Features::EXTENDED_CONST);
        for (_, data) in module.data.iter_mut() {
            let Some((memory, offset)) = &mut data.active else { continue };
            let Region { name, limits, start, .. } = &self.regions[memory as &MemoryId];
            *memory = self.combined;
            let literal = |value: u64| Literal::integer(self.index, value as i64);
            match offset.as_literal(offset.root()).and_then(Literal::unsigned) {
                Some(at)
                    if at.saturating_add(data.bytes.len() as u64) > limits.min << self.page_size_log2 =>
                {
                    return Err(format!("a data segment lies outside the initial size of ${name}"));
                }
                _ if *start == 0 => {}
                Some(at) => *offset = Body::constant(literal(at + start)),
                None if can_add => {
                    let operands = [offset.root(), offset.literal(literal(*start))];
                    let sum = offset.num(self.add(), &operands);
                    offset.set_root(sum);
                }
                None => {
                    return Err(format!(
                        "a data segment of ${name} has an offset that is not a constant; moving it needs \
                         --enable-extended-const"
                    ));
                }
            }
        }
        Ok(())
    }

    fn define_size(&self, module: &mut Module, position: usize) -> FuncId {
        let Self { index: ty, page_size_log2, .. } = *self;
        let mut items = vec![("all", Item::Memory(self.combined))];
        let mut first_page = |alias: &'static str, position: usize| {
            items.push((alias, Item::Global(self.regions.get_index(position)?.1.base?)));
            Some(format!("({ty:?}.shr_u (global.get ${alias}) ({ty:?}.const {page_size_log2}))"))
        };
        let end = first_page("next", position + 1).unwrap_or("(memory.size)".into());
        let size =
            first_page("base", position).map_or(end.clone(), |start| format!("({ty:?}.sub {end} {start})"));
        let name = format!("{}_size", self.regions[position].name);
        template::define(module, &name, &items, &format!("(result {ty:?}) {size}"))
    }

    fn define_grow(&self, module: &mut Module, position: usize, size: FuncId) -> FuncId {
        let Self { index: ty, page_size_log2, .. } = *self;
        let region = &self.regions[position];
        let later: Vec<(String, GlobalId)> = (self.regions.values().skip(position + 1).enumerate())
            .filter_map(|(nth, region)| Some((format!("later{nth}"), region.base?)))
            .collect();
        let bytes = |pages: &str| format!("({ty:?}.shl (local.get {pages}) ({ty:?}.const {page_size_log2}))");
        let (added, end, fail) =
            (bytes("$delta"), bytes("$total"), format!("(then (return ({ty:?}.const -1)))"));
        let mut text =
            format!("(param $delta {ty:?}) (result {ty:?}) (local $old {ty:?}) (local $total {ty:?})");
        text += "(local.set $old (call $size))";
        if let Some(max) = region.limits.max {
            let room = format!("({ty:?}.sub ({ty:?}.const {max}) (local.get $old))");
            text += &format!("(if ({ty:?}.gt_u (local.get $delta) {room}) {fail})");
        }
        text += &format!(
            "(local.set $total (memory.grow (local.get $delta)))
             (if ({ty:?}.eq (local.get $total) ({ty:?}.const -1)) {fail})"
        );
        if !later.is_empty() {
            let gap = "(global.get $later0)";
            text += &format!(
                "(memory.copy ({ty:?}.add {gap} {added}) {gap} ({ty:?}.sub {end} {gap}))
                 (memory.fill {gap} (i32.const 0) {added})"
            );
        }
        let mut items = vec![("all", Item::Memory(self.combined)), ("size", Item::Func(size))];
        for (alias, base) in &later {
            items.push((alias, Item::Global(*base)));
            text += &format!("(global.set ${alias} ({ty:?}.add (global.get ${alias}) {added}))");
        }
        template::define(module, &format!("{}_grow", region.name), &items, &(text + "(local.get $old)"))
    }

    fn define_check(&self, module: &mut Module, position: usize, size: FuncId) -> FuncId {
        let Self { index: ty, page_size_log2, .. } = *self;
        let extend = if ty == Type::I64 { "" } else { "i64.extend_i32_u" };
        let text = format!(
            "(param $at {ty:?}) (param $length i64) (result {ty:?}) (local $bytes i64)
             (local.set $bytes (i64.shl (block (result i64) call $size {extend}) (i64.const {page_size_log2})))
             (if (i64.gt_u (local.get $length) (local.get $bytes)) (then unreachable))
             (if (i64.gt_u (block (result i64) local.get $at {extend})
                           (i64.sub (local.get $bytes) (local.get $length)))
               (then unreachable))
             (local.get $at)"
        );
        let name = format!("{}_check", self.regions[position].name);
        template::define(module, &name, &[("size", Item::Func(size))], &text)
    }

    fn rewrite(&self, helpers: &Helpers, body: &mut Body, id: ExprId) {
        let mut op = body[id].op;
        // The memory of each operand that is an address.
        let addressed: &[MemoryId] = match op {
            Op::MemorySize(memory) => return body[id].op = Op::Call(helpers.size[&memory]),
            Op::MemoryGrow(memory) => return body[id].op = Op::Call(helpers.grow[&memory]),
            Op::Access(_, arg) => &[arg.memory()],
            Op::MemoryCopy(to, from) => &[to, from],
            Op::MemoryFill(memory) | Op::MemoryInit(_, memory) => &[memory],
            _ => return,
        };
        if helpers.check.is_empty() && addressed.iter().all(|&memory| memory == self.combined) {
            return;
        }
        let mut statements = evaluate_operands_first(body, id);
        for (position, memory) in addressed.iter().enumerate() {
            let mut address = body.operand(id, position);
            if let Some(&check) = helpers.check.get(memory) {
                let length = length_accessed(body, id);
                address = body.add(Op::Call(check), self.index, &[address, length]);
            }
            if let Some(base) = self.regions[memory].base {
                let base = body.add(Op::GlobalGet(base), self.index, &[]);
                address = body.num(self.add(), &[address, base]);
            }
            body.operands_mut(id)[position] = address;
        }
        op.for_each_immediate_mut(|immediate| match immediate {
            Immediate::Memory(memory) => *memory = self.combined,
            Immediate::MemArg(_, arg) => *arg = arg.with_memory(self.combined),
            _ => {}
        });
        body[id].op = op;
        if !statements.is_empty() {
            statements.push(body.detach(id));
            body.set_block(id, &statements);
        }
    }
}

/// Moves the operands of `id` into locals, unless those after the first are trivial, and returns
/// the statements that do so. A later operand may move the region, and must run before any trap.
fn evaluate_operands_first(body: &mut Body, id: ExprId) -> Vec<ExprId> {
    let operands = body.operands(id).to_vec();
    let is_trivial =
        |&operand: &ExprId| body[operand].op.is_literal() || matches!(body[operand].op, Op::LocalGet(_));
    if operands[1..].iter().all(is_trivial) {
        return Vec::new();
    }
    let spill = |(position, operand): (usize, ExprId)| {
        let local = body.add_local(body[operand].ty);
        body.operands_mut(id)[position] = body.local_get(local);
        body.local_set(local, operand)
    };
    operands.into_iter().enumerate().map(spill).collect()
}

/// How far past its address the operator reaches, as an `i64`.
fn length_accessed(body: &mut Body, id: ExprId) -> ExprId {
    if let Op::Access(access, arg) = body[id].op {
        return body.literal(Literal::I64(arg.offset().saturating_add(access.bytes().into()) as i64));
    }
    let length = body.duplicate(body.operand(id, 2));
    if body[length].ty == Type::I64 { length } else { body.num(Num::I64ExtendI32U, &[length]) }
}
