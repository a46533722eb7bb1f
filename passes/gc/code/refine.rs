//! Gives each local, block and node the most exact type that the validator can confirm.
//!
//! ```wat
//! (local $x anyref)                         (local $x (ref $point))
//! (local.set $x (struct.new $point ..))  => (local.set $x (struct.new $point ..))
//! ```
//!
//! Types start empty and grow until they hold all that flows in, so cycles of locals refine too.

use wasm_hone_ir::{
    Body, ExprId, Features, FuncId, Handler, HeapType, Id, IdVec, LabelId, LocalId, Module, Op, Type,
};

use super::assigned::reads_initial_value;
use super::edit::{access_mut, declaring_type, field_read, is_bottom, set_trap, uninhabited};
use crate::Pass;

pub(crate) const PASS: Pass =
    Pass::function("local-subtyping", "Gives locals and blocks their most exact types", |cx, body| {
        refine(cx.module(), body, &reads_initial_value(body))
    });

/// Types that have not settled after this many sweeps are left as they were.
const MAX_SWEEPS: usize = 24;

/// A local, or constructs that end at the same place: these share a type so that the writer can
/// make them one block.
#[derive(Clone, Copy)]
struct Cell {
    ty: Type,
    is_fixed: bool,
    was_read: bool,
}

struct Inference<'a> {
    module: &'a Module,
    body: &'a Body,
    types: IdVec<ExprId, Type>,
    /// The locals, then the exits.
    cells: Vec<Cell>,
    exit_of: IdVec<ExprId, Option<u32>>,
    label_exit: IdVec<LabelId, Option<u32>>,
    is_stale: bool,
}

pub(crate) fn refine(module: &Module, body: &mut Body, reads_initial: &IdVec<LocalId, bool>) -> bool {
    module.features.contains(Features::GC) && infer_all(module, body, reads_initial, MAX_SWEEPS)
}

/// Types the body of `func` anew, after its signature or the declarations that it uses have changed.
pub(crate) fn retype(module: &Module, func: FuncId, body: &mut Body) {
    let (root, result) = (body.root(), module.types.result(module.funcs[func].ty));
    body.params().zip(&module.signature(func).params).for_each(|(param, &ty)| body.set_local_type(param, ty));
    if result.is_ref() && body[root].ty != result {
        body[root].ty = result;
    }
    infer_all(module, body, &reads_initial_value(body), usize::MAX);
}

fn infer_all(
    module: &Module,
    body: &mut Body,
    reads_initial: &IdVec<LocalId, bool>,
    max_sweeps: usize,
) -> bool {
    let mut nodes = Vec::new();
    let mut yields_label_type = IdVec::filled(false, body.label_bound());
    body.for_each(|id, expr| {
        let takes_ref = || body.operands(id).first().is_some_and(|&first| body[first].ty.is_ref());
        if expr.ty.is_ref() || matches!(expr.op, Op::TryTable(_)) || takes_ref() || is_resume(expr.op) {
            nodes.push(id);
        }
        if let Op::BrIf(label) = expr.op {
            yields_label_type[label] = true;
        }
    });
    let mut inference = Inference::new(module, body, reads_initial);
    inference.find_exits(&nodes, &yields_label_type);
    if !(0..max_sweeps).any(|_| inference.sweep(&nodes)) {
        return false;
    }
    let Inference { types, cells, exit_of, .. } = inference;
    let mut changed = false;
    for local in body.local_ids() {
        changed |= body.local_type(local) != cells[local.index()].ty;
        body.set_local_type(local, cells[local.index()].ty);
    }
    for id in nodes {
        if let Some(exit) = exit_of[id] {
            if body[id].ty != cells[exit as usize].ty {
                body[id].ty = cells[exit as usize].ty;
            }
        } else if !body[id].op.is_structured() {
            changed |= commit(module, body, id, if body[id].ty.is_ref() { types[id] } else { body[id].ty });
        }
    }
    changed
}

fn is_resume(op: Op) -> bool {
    matches!(op, Op::Resume(..) | Op::ResumeThrow(..) | Op::ResumeThrowRef(..))
}

/// Gives `id` the type `ty`, and the immediates that justify it.
fn commit(module: &Module, body: &mut Body, id: ExprId, ty: Type) -> bool {
    let types = &module.types;
    let mut op = body[id].op;
    let subject = match (op, body.operands(id)) {
        (Op::CallRef(_), [.., subject]) | (_, [subject, ..]) => body[*subject].ty,
        _ => Type::VOID,
    };
    if ty.is_ref() && is_bottom(subject) && (field_read(op).is_some() || matches!(op, Op::CallRef(_))) {
        body[id].ty = ty;
        set_trap(body, id);
        return true;
    }
    match (&mut op, subject.defined()) {
        (Op::RefCast(target) | Op::BrOnCast(_, target) | Op::BrOnCastFail(_, target), _) => {
            *target = types.meet(*target, subject);
        }
        (Op::CallRef(called), Some(exact)) if ty.is_ref() => *called = exact,
        (op, Some(exact)) => {
            if let Some((named, position)) = access_mut(op) {
                *named = declaring_type(types, exact, position);
            }
        }
        _ => {}
    }
    let changed = (op, ty) != (body[id].op, body[id].ty);
    if changed {
        let expr = &mut body[id];
        (expr.op, expr.ty) = (op, ty);
    }
    changed
}

impl<'a> Inference<'a> {
    fn new(module: &'a Module, body: &'a Body, reads_initial: &IdVec<LocalId, bool>) -> Self {
        let cell = |local: LocalId| {
            let (declared, is_fixed) = (body.local_type(local), body.is_param(local));
            let empty = module
                .types
                .null_type(declared)
                .with_nullable(declared.is_nullable() && reads_initial[local]);
            Cell { ty: if is_fixed { declared } else { empty }, is_fixed, was_read: false }
        };
        Self {
            module,
            body,
            types: IdVec::filled(Type::NEVER, body.id_bound()),
            cells: body.local_ids().map(cell).collect(),
            exit_of: IdVec::filled(None, body.id_bound()),
            label_exit: IdVec::filled(None, body.label_bound()),
            is_stale: false,
        }
    }

    fn find_exits(&mut self, nodes: &[ExprId], yields_label_type: &IdVec<LabelId, bool>) {
        let body = self.body;
        for &id in nodes.iter().rev().filter(|&&id| body[id].op.is_structured() && body[id].ty.is_ref()) {
            let (op, ty) = (body[id].op, body[id].ty);
            let exit = *self.exit_of[id].get_or_insert_with(|| {
                let is_fixed = id == body.root();
                let ty = if is_fixed { ty } else { uninhabited(&self.module.types, ty) };
                self.cells.push(Cell { ty, is_fixed, was_read: false });
                self.cells.len() as u32 - 1
            });
            if let Op::Block(label) = op {
                self.label_exit[label] = Some(exit);
            }
            for &tail in tails(body, id).iter().filter(|&&tail| body[tail].op.is_structured()) {
                // Sharing may widen the inner type, and with it what a `br_if` leaves behind.
                let is_read = matches!(body[tail].op, Op::Block(label) if yields_label_type[label]);
                if !is_read || body[tail].ty == self.cells[exit as usize].ty {
                    self.exit_of[tail] = Some(exit);
                }
            }
        }
    }

    /// Returns whether all types have settled.
    fn sweep(&mut self, nodes: &[ExprId]) -> bool {
        self.is_stale = false;
        self.cells.iter_mut().for_each(|cell| cell.was_read = false);
        for &id in nodes {
            self.types[id] = self.infer(id);
        }
        !self.is_stale
    }

    fn read(&mut self, cell: usize) -> Type {
        self.cells[cell].was_read = true;
        self.cells[cell].ty
    }

    fn write(&mut self, cell: usize, ty: Type) {
        let cell = &mut self.cells[cell];
        if !cell.is_fixed && cell.ty != ty {
            let joined = self.module.types.join(cell.ty, ty).unwrap_or(cell.ty);
            self.is_stale |= cell.was_read && joined != cell.ty;
            cell.ty = joined;
        }
    }

    fn send(&mut self, label: LabelId, ty: Type) {
        if let Some(exit) = self.label_exit[label] {
            self.write(exit as usize, ty);
        }
    }

    fn send_payloads(&mut self, handlers: &[Handler]) {
        let module = self.module;
        for &handler in handlers {
            let (Some(label), tag) = (handler.label(), handler.tag()) else { continue };
            let signature = tag.map(|tag| module.types.func(module.tags[tag].ty));
            let sent = match (handler, signature.and_then(|signature| signature.params.first())) {
                (Handler::Catch { .. }, Some(&payload)) => payload,
                (Handler::Catch { .. }, None) => Type::non_null(HeapType::Exn),
                // The label itself says what type the continuation has.
                _ => self.declared_type(label),
            };
            self.send(label, sent);
        }
    }

    fn declared_type(&self, label: LabelId) -> Type {
        let mut ty = Type::VOID;
        self.body.for_each(|_, expr| ty = if expr.op == Op::Block(label) { expr.ty } else { ty });
        ty
    }

    fn infer(&mut self, id: ExprId) -> Type {
        let (module, body) = (self.module, self.body);
        let (types, op, declared, operands) = (&module.types, body[id].op, body[id].ty, body.operands(id));
        let first = operands.first().map_or(Type::NEVER, |&first| self.types[first]);
        if let Op::TryTable(list)
        | Op::Resume(_, list)
        | Op::ResumeThrow(_, _, list)
        | Op::ResumeThrowRef(_, list) = op
        {
            self.send_payloads(body.handlers(list));
        }
        match op {
            Op::LocalGet(local) => self.read(local.index()),
            Op::LocalSet(local) => {
                self.write(local.index(), first);
                declared
            }
            Op::LocalTee(local) => {
                self.write(local.index(), first);
                self.read(local.index())
            }
            Op::Br(_) | Op::BrTable(_) | Op::BrIf(_) | Op::BrOnNonNull(_) => {
                let sent = if matches!(op, Op::BrOnNonNull(_)) { first.with_nullable(false) } else { first };
                body.for_each_label_use(id, |label| self.send(label, sent));
                match op {
                    Op::BrIf(label) => {
                        self.label_exit[label].map_or(declared, |exit| self.read(exit as usize))
                    }
                    _ => declared,
                }
            }
            Op::BrOnCast(label, target) | Op::BrOnCastFail(label, target) => {
                let success = types.meet(target, first);
                let failure = module.cast_failure_type(first, success);
                let (sent, left) =
                    if matches!(op, Op::BrOnCast(..)) { (success, failure) } else { (failure, success) };
                self.send(label, sent);
                left
            }
            _ if !declared.is_ref() => Type::NEVER,
            _ if op.is_structured() => {
                let exit = self.exit_of[id].expect("a construct that gives a reference has an exit");
                for &tail in tails(body, id) {
                    if self.exit_of[tail] != Some(exit) && body[tail].ty != Type::NEVER {
                        self.write(exit as usize, self.types[tail]);
                    }
                }
                // Only the outermost construct's type is used, and that comes after all writes.
                self.cells[exit as usize].ty
            }
            Op::Select => types.join(first, self.types[operands[1]]).unwrap_or(declared),
            Op::RefCast(target) => types.meet(target, first),
            Op::RefAsNonNull | Op::BrOnNull(_) => first.with_nullable(false),
            Op::AnyConvertExtern => Type::reference(HeapType::Any, first.is_nullable()),
            Op::ExternConvertAny => Type::reference(HeapType::Extern, first.is_nullable()),
            Op::StructGet(_, position) => self.field_type(first, position, declared),
            Op::ArrayGet(_) => self.field_type(first, 0, declared),
            Op::CallRef(_) => match self.types[operands[operands.len() - 1]].defined() {
                Some(called) => types.result(called),
                None => uninhabited(types, declared),
            },
            Op::Call(func) => types.result(module.funcs[func].ty),
            Op::GlobalGet(global) => module.globals[global].ty,
            Op::StructNew(ty) => Type::non_null(HeapType::Defined(ty)),
            _ => module.inferred_type(body, id).unwrap_or(declared),
        }
    }

    fn field_type(&self, object: Type, position: u32, declared: Type) -> Type {
        let types = &self.module.types;
        object
            .defined()
            .map_or_else(|| uninhabited(types, declared), |ty| types.fields(ty)[position as usize].ty())
    }
}

/// The operands of the structured node `id` whose values become its own.
pub(crate) fn tails(body: &Body, id: ExprId) -> &[ExprId] {
    let operands = body.operands(id);
    match body[id].op {
        Op::If => &operands[1..],
        Op::Try(_) => operands,
        _ => &operands[operands.len().saturating_sub(1)..],
    }
}
