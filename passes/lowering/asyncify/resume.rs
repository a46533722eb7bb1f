//! Reshapes a function so that forward branches lead to each of its sites.
//!
//! A block may open earlier than it did without changing anything. So every block that holds a
//! site is opened at the start of the function, `if`s that hold one become blocks, and one more
//! block ends just before each site. A single `br_table` at the start then skips everything:
//!
//! ```wat
//! A (block $b B (call $site) C) D                         ;; before
//! (block $b (block $resume DISPATCH A B) (call $site) C) D  ;; after
//! ```
//!
//! No branch leads into a loop or a `try`, so each that holds a site is a *region* with a dispatch
//! of its own. A rewind evaluates the whole statement of a site again; what comes before the call
//! in it, and cannot be evaluated twice, moves into locals.

use wasm_hone_ir::{Body, Effects, ExprId, GlobalId, LabelId, LocalId, Module, Num, Op, Type, deeper};

use super::guards::{follow_call, new_locals, read_state};
use super::roles::{Role, Roles};
use super::sites::{Replay, Sites};

/// The function, a loop or the body of a `try`.
pub(super) struct Region {
    /// A `nop` at its start, where the dispatch goes.
    pub(super) dispatch: ExprId,
    /// The number of its first site. Sites are numbered in order.
    pub(super) first_site: usize,
    /// Where to branch, for each of its sites.
    pub(super) targets: Vec<LabelId>,
}

/// A function that has been reshaped, and lacks only its dispatches and its frame.
pub(super) struct Shape {
    /// The block that is left in order to unwind. It gives the number of the site, if there are several.
    pub(super) unwind: ExprId,
    pub(super) outermost: Region,
    pub(super) nested: Vec<Region>,
    pub(super) calls: Vec<ExprId>,
    /// The locals that a rewind reads on its way from a branch's target to the call.
    pub(super) replayed: Vec<LocalId>,
}

/// What is done with an operand that is evaluated before a site.
#[derive(Clone, Copy, PartialEq)]
enum Placement {
    Stays,
    /// It moves into a local of its own.
    Spills,
    /// It is a `local.tee` whose local keeps the value.
    Splits,
}

struct Reshaper<'a> {
    module: &'a Module,
    body: &'a mut Body,
    sites: &'a Sites,
    roles: &'a Roles,
    state: GlobalId,
    unwind: LabelId,
    region: Region,
    /// The code of the region so far. Ending a block wraps all of it.
    statements: Vec<ExprId>,
    /// How many sites resume at the next statement.
    arriving: usize,
    nested: Vec<Region>,
    calls: Vec<ExprId>,
    replayed: Vec<LocalId>,
    /// The locals that hold operands of the statements being reshaped, and those that are free again.
    held: Vec<LocalId>,
    free: Vec<LocalId>,
}

impl Region {
    fn new(body: &mut Body, first_site: usize) -> Self {
        Self { dispatch: body.add(Op::Nop, Type::VOID, &[]), first_site, targets: Vec::new() }
    }
}

pub(super) fn reshape(
    module: &Module,
    body: &mut Body,
    sites: &Sites,
    roles: &Roles,
    state: GlobalId,
) -> Shape {
    let (root, unwind, region) = (body.root(), body.add_label(), Region::new(body, 0));
    let mut code = body.operands(root).to_vec();
    let last = code.pop_if(|last| body[*last].ty != Type::VOID);
    let (statements, (nested, calls, replayed, held, free)) = (vec![region.dispatch], Default::default());
    let mut this = Reshaper {
        module,
        body,
        sites,
        roles,
        state,
        unwind,
        region,
        statements,
        arriving: 0,
        nested,
        calls,
        replayed,
        held,
        free,
    };
    code.into_iter().for_each(|statement| this.statement(statement));
    match last {
        Some(last) if this.body[last].ty == Type::NEVER => this.statement(last),
        value => this.leave_with(Op::Return, value),
    }
    let unwind = this.end_block(unwind, if sites.count > 1 { Type::I32 } else { Type::VOID });
    let Reshaper { region: outermost, nested, calls, replayed, .. } = this;
    let statements = [if sites.count > 1 { body.drop(unwind) } else { unwind }, body.unreachable()];
    body.set_operands(root, &statements);
    Shape { unwind, outermost, nested, calls, replayed }
}

impl Reshaper<'_> {
    fn has_site(&self, id: ExprId) -> bool {
        self.sites.facts(id).has_site
    }

    /// Takes the code so far as a block.
    fn end_block(&mut self, label: LabelId, ty: Type) -> ExprId {
        let statements = std::mem::take(&mut self.statements);
        self.body.add(Op::Block(label), ty, &statements)
    }

    /// Makes this point the target of `label`.
    fn place(&mut self, label: LabelId) {
        let block = self.end_block(label, Type::VOID);
        self.statements.push(block);
    }

    /// Adds a statement, or the value of the block that is about to end.
    fn emit(&mut self, id: ExprId) {
        if self.arriving > 0 {
            let label = self.body.add_label();
            self.place(label);
            self.region.targets.extend(std::iter::repeat_n(label, std::mem::take(&mut self.arriving)));
        }
        let is_empty =
            matches!(self.body[id].op, Op::Nop | Op::Block(_)) && self.body.operands(id).is_empty();
        if !is_empty {
            self.statements.push(id);
        }
    }

    fn statement(&mut self, id: ExprId) {
        let held = self.held.len();
        self.prepare(id);
        self.emit(id);
        self.free.extend(self.held.drain(held..));
    }

    fn statements_of(&mut self, sequence: ExprId) {
        self.body.operands(sequence).to_vec().into_iter().for_each(|statement| self.statement(statement));
    }

    /// Adds a `br` or a `return`.
    fn leave_with(&mut self, op: Op, value: Option<ExprId>) {
        value.inspect(|&value| self.prepare(value));
        let leave = self.body.add(op, Type::NEVER, value.as_slice());
        self.emit(leave);
    }

    /// Emits parts of `id` until what is left of it has at most one site, and can be evaluated
    /// again up to there. The statement that holds `id` must be emitted next.
    fn prepare(&mut self, id: ExprId) {
        if !self.has_site(id) {
            return;
        }
        deeper(|| match self.body[id].op {
            Op::Block(label) => {
                self.statements_of(id);
                let block = self.end_block(label, self.body[id].ty);
                self.stand_in(id, block);
            }
            Op::Loop(_) => {
                let statements = self.in_region(|this| this.statements_of(id));
                self.body.set_operands(id, &statements);
                let moved = self.body.detach(id);
                self.stand_in(id, moved);
            }
            Op::If if self.body.operands(id)[1..].iter().any(|&arm| self.has_site(arm)) => {
                self.conditional(id)
            }
            Op::Try(_) | Op::TryTable(_) | Op::TryDelegate(_) => self.guarded(id),
            _ => self.operator(id),
        });
    }

    /// Emits `node`, which does the work of `id`, and leaves just its value at `id`.
    fn stand_in(&mut self, id: ExprId, node: ExprId) {
        let ty = self.body[id].ty;
        self.body.set_origin(node, self.body.origin(id));
        if ty == Type::VOID {
            self.emit(node);
            return self.body.set_nop(id);
        }
        let locals = new_locals(self.module, self.body, ty);
        let (statement, value) = (self.body.assign(&locals, node), self.body.recall(&locals, ty));
        self.emit(statement);
        self.body.replace(id, value);
    }

    /// Returns the code that `build` emits, as a region that the next statement must hold.
    fn in_region(&mut self, build: impl FnOnce(&mut Self)) -> Vec<ExprId> {
        let inner = Region::new(self.body, self.calls.len());
        let outer_statements = std::mem::replace(&mut self.statements, vec![inner.dispatch]);
        let outer = std::mem::replace(&mut self.region, inner);
        build(self);
        let inner = std::mem::replace(&mut self.region, outer);
        self.arriving = inner.targets.len();
        self.nested.push(inner);
        std::mem::replace(&mut self.statements, outer_statements)
    }

    fn conditional(&mut self, id: ExprId) {
        let [condition, then, otherwise] = [0, 1, 2].map(|position| self.body.operand(id, position));
        self.prepare(condition);
        let (label, negated) = (self.body.add_label(), self.body.num(Num::I32Eqz, &[condition]));
        let skip = self.body.add(Op::BrIf(label), Type::VOID, &[negated]);
        self.body.set_origin(skip, self.body.origin(id).inverted());
        self.emit(skip);
        self.alternatives(id, then, vec![(label, otherwise)]);
    }

    /// The code of a legacy handler moves out behind the `try`, where a branch can reach it.
    fn guarded(&mut self, id: ExprId) {
        let (ty, operands) = (self.body[id].ty, self.body.operands(id).to_vec());
        if self.has_site(operands[0]) {
            let statements = self.in_region(|this| this.statement(operands[0]));
            self.body.operands_mut(id)[0] = self.body.block(ty, &statements);
        }
        let mut handlers = Vec::new();
        for &catch in operands[1..].iter().filter(|&&catch| self.sites.facts(catch).has_site) {
            let label = self.body.add_label();
            let branch = self.body.br(label, None);
            let forward = self.body.block(ty, &[branch]);
            let code = self.body.operands_mut(catch).last_mut().expect("a handler has a block");
            handlers.push((label, std::mem::replace(code, forward)));
        }
        let moved = self.body.detach(id);
        if handlers.is_empty() { self.stand_in(id, moved) } else { self.alternatives(id, moved, handlers) }
    }

    /// Emits `first`, and each of `others` at its label. Whichever runs gives the value of `id`.
    fn alternatives(&mut self, id: ExprId, first: ExprId, others: Vec<(LabelId, ExprId)>) {
        let (ty, end) = (self.body[id].ty, self.body.add_label());
        let mut current = first;
        for (label, next) in others {
            if ty == Type::VOID {
                self.statement(current);
            }
            self.leave_with(Op::Br(end), ty.has_value().then_some(current));
            self.place(label);
            current = next;
        }
        self.statement(current);
        let block = self.end_block(end, ty);
        self.stand_in(id, block);
    }

    fn operator(&mut self, id: ExprId) {
        let operands = self.body.operands(id).to_vec();
        let is_site = self.sites.facts(id).is_site;
        let last_with_site =
            operands.iter().rposition(|&operand| self.has_site(operand)).filter(|_| !is_site);
        let earlier = &operands[..last_with_site.unwrap_or(operands.len())];
        // An instrumented callee restores its parameters from its own frame.
        let is_ignored =
            is_site && self.body[id].op.callee().is_some_and(|it| self.roles.of(it) == Role::Instrumented);

        let later_writes = last_with_site.map_or(0, |position| self.sites.facts(operands[position]).writes);
        for (position, placement) in
            self.placements(earlier, later_writes, is_ignored).into_iter().enumerate()
        {
            let operand = match placement {
                Placement::Stays => earlier[position],
                Placement::Spills => self.spill(earlier[position]),
                Placement::Splits => self.split(earlier[position]),
            };
            self.body.operands_mut(id)[position] = operand;
            self.note_replayed(operand, is_ignored);
        }
        match last_with_site {
            Some(position) => self.prepare(operands[position]),
            None => self.site(id),
        }
    }

    /// Operands that stay are evaluated after those that move, so they must not be disturbed by them.
    fn placements(&self, operands: &[ExprId], mut later_writes: u64, is_ignored: bool) -> Vec<Placement> {
        let mut needed = if is_ignored { Replay::Harmless } else { Replay::Exact };
        let mut placements = vec![Placement::Stays; operands.len()];
        for (&operand, placement) in operands.iter().zip(&mut placements).rev() {
            let is_overwritten =
                |op: Op| op.local().is_some_and(|it| Effects::local_bit(it) & later_writes != 0);
            let (facts, op) = (self.sites.facts(operand), self.body[operand].op);
            if facts.replay < needed || self.body.any_under(operand, |_, expr| is_overwritten(expr.op)) {
                let can_split = matches!(op, Op::LocalTee(_)) && !is_overwritten(op);
                *placement = if can_split { Placement::Splits } else { Placement::Spills };
                needed = Replay::Exact;
            }
            later_writes |= facts.writes;
        }
        placements
    }

    fn spill(&mut self, operand: ExprId) -> ExprId {
        let ty = self.body[operand].ty;
        let locals: Vec<LocalId> = self.module.types.values(&ty).iter().map(|&ty| self.hold(ty)).collect();
        self.prepare(operand);
        let statement = self.body.assign(&locals, operand);
        self.emit(statement);
        self.body.recall(&locals, ty)
    }

    /// Locals are reused, because the branches of a dispatch would keep them from being merged later.
    fn hold(&mut self, ty: Type) -> LocalId {
        let local = match self.free.iter().position(|&local| self.body.local_type(local) == ty) {
            Some(position) => self.free.remove(position),
            None => self.body.add_local(ty),
        };
        self.held.push(local);
        local
    }

    fn split(&mut self, tee: ExprId) -> ExprId {
        let local = self.body[tee].op.local().expect("a tee has a local");
        (self.body[tee].op, self.body[tee].ty) = (Op::LocalSet(local), Type::VOID);
        self.statement(tee);
        self.body.local_get(local)
    }

    /// Notes the locals that evaluating `id` again needs. If its value `is_ignored`, those are
    /// only the ones without which it could trap.
    fn note_replayed(&mut self, id: ExprId, is_ignored: bool) {
        let op = self.body[id].op;
        if let Op::LocalGet(local) = op {
            let may_be_unset = self.body.local_type(local).is_non_null() && !self.body.is_param(local);
            self.replayed.extend((!is_ignored || may_be_unset).then_some(local));
        }
        for position in 0..self.body.operands(id).len() {
            let operand = self.body.operand(id, position);
            deeper(|| self.note_replayed(operand, is_ignored && !matches!(op, Op::Access(..))));
        }
    }

    fn site(&mut self, id: ExprId) {
        let is_unwinding = read_state(self.body, self.state);
        let check = if self.sites.count > 1 {
            let number = self.body.i32_const(self.calls.len() as i32);
            let branch = self.body.add(Op::BrIf(self.unwind), Type::I32, &[number, is_unwinding]);
            self.body.drop(branch)
        } else {
            self.body.add(Op::BrIf(self.unwind), Type::VOID, &[is_unwinding])
        };
        self.calls.push(follow_call(self.module, self.body, id, check));
        self.arriving = 1;
    }
}
