//! A tree to a list of instructions, with as few blocks as its branches need.
//!
//! Constructs that end at the same place share an *exit*. A branch goes to the innermost `if` or
//! `try` that has its exit, and only if there is none does a `block` get written. A branch or
//! return to where control would fall anyway is left out.

use wasm_hone_ir::{Body, ExprId, IdVec, LabelId, Module, Op, Type, deeper};

use super::linear::{Construct, ConstructId, FUNCTION, Instr, Linear, Step};
use super::params::{Params, Plan, Repeat};

/// A position in [`Linearizer::exits`].
type ExitId = usize;

const FUNCTION_EXIT: ExitId = 0;

struct Exit {
    ty: Type,
    /// The construct that branches to this exit name, at this point of the walk.
    construct: ConstructId,
}

#[derive(Clone, Copy, Default)]
struct Label {
    /// The construct that it stands for, where the exact one matters.
    own: ConstructId,
    /// Where a block ends.
    exit: Option<ExitId>,
}

struct Linearizer<'a> {
    module: &'a Module,
    body: &'a Body,
    plan: &'a Plan,
    out: &'a mut Linear,
    labels: IdVec<LabelId, Label>,
    exits: Vec<Exit>,
}

pub(super) fn linearize(module: &Module, body: &Body, plan: &Plan, out: &mut Linear) {
    let root = body.root();
    out.clear();
    out.constructs.push(Construct {
        op: body[root].op,
        ty: body[root].ty,
        signature: None,
        params_at: 0,
        opened_at: 0,
        label: None,
    });
    let exits = vec![Exit { ty: body[root].ty, construct: FUNCTION }];
    let labels = IdVec::filled(Label::default(), body.label_bound());
    let mut linearizer = Linearizer { module, body, plan, out, labels, exits };
    linearizer.part(root, FUNCTION, FUNCTION_EXIT);
    linearizer.push(Step::Close(FUNCTION), root, 0, 0);
}

impl Linearizer<'_> {
    #[inline]
    fn width(&self, ty: Type) -> u32 {
        if ty.is_tuple() { self.module.types.values(&ty).len() as u32 } else { ty.has_value().into() }
    }

    #[inline]
    fn push(&mut self, step: Step, expr: ExprId, pops: u32, pushes: u32) {
        self.out.instrs.push(Instr { step, expr, pops, pushes, targets: (0, 0) });
    }

    /// Emits `id`. If control goes straight from its end to an exit, `tail` is that exit.
    #[inline]
    fn emit(&mut self, id: ExprId, tail: Option<ExitId>) {
        match self.body[id].op {
            op @ (Op::LocalGet(_) | Op::I32Const(_) | Op::I64Const(_)) => self.push(Step::Op(op), id, 0, 1),
            op => {
                deeper(|| if op.is_structured() { self.structure(id, tail) } else { self.operator(id, tail) })
            }
        }
    }

    fn operator(&mut self, id: ExprId, tail: Option<ExitId>) {
        let body = self.body;
        let mut pops = 0;
        for &operand in body.operands(id) {
            self.emit(operand, None);
            pops += self.width(body[operand].ty);
        }
        let op = match body[id].op {
            Op::Br(label) if self.labels[label].exit == Some(FUNCTION_EXIT) => Op::Return,
            op => op,
        };
        match op {
            Op::Nop | Op::Incoming | Op::Tuple => {}
            Op::Unpack => self.out.has_tuples = true,
            Op::Return if tail == Some(FUNCTION_EXIT) && self.fits_root(id) => {}
            Op::Br(label) if tail.is_some() && tail == self.labels[label].exit => {}
            Op::Drop => (0..pops).for_each(|_| self.push(Step::Op(op), id, 1, 0)),
            Op::Return => self.push(Step::Op(op), id, pops, 0),
            _ => {
                self.push(Step::Op(op), id, pops, self.width(body[id].ty));
                self.add_targets(id);
            }
        }
    }

    /// The root's type may be narrower than the function's, which is all that a `return` must fit.
    fn fits_root(&self, id: ExprId) -> bool {
        let fits =
            |&value: &ExprId| self.module.types.is_subtype(self.body[value].ty, self.exits[FUNCTION_EXIT].ty);
        self.body.operands(id).iter().all(fits)
    }

    #[inline]
    fn add_targets(&mut self, id: ExprId) {
        let body = self.body;
        body.for_each_label_use(id, |label| {
            // Which handlers a delegate skips depends on the exact block, not on where it ends.
            let target = match self.labels[label] {
                Label { exit: Some(exit), .. } if !matches!(body[id].op, Op::TryDelegate(_)) => {
                    self.exits[exit].construct
                }
                Label { own, .. } => own,
            };
            self.out.constructs[target as usize].label.get_or_insert(label);
            self.out.add_target(target);
        });
    }

    fn sequence(&mut self, id: ExprId, tail: ExitId) {
        if let Some((&last, statements)) = self.body.operands(id).split_last() {
            statements.iter().for_each(|&statement| self.emit(statement, None));
            self.emit(last, Some(tail));
        }
    }

    /// Emits an arm, body or handler of `construct`, which serves as its block.
    fn part(&mut self, id: ExprId, construct: ConstructId, exit: ExitId) {
        match self.body[id].op {
            Op::Block(label) if self.body[id].ty == self.exits[exit].ty => {
                self.labels[label] = Label { own: construct, exit: Some(exit) };
                self.sequence(id, exit);
            }
            _ => self.emit(id, Some(exit)),
        }
    }

    fn structure(&mut self, id: ExprId, tail: Option<ExitId>) {
        let body = self.body;
        let (op, ty, operands) = (body[id].op, body[id].ty, body.operands(id));
        let (params, params_at) = (self.plan.get(&id), self.out.instrs.len());
        let width = params.map_or(0, |params| params.locals.len() as u32);
        for &local in params.iter().flat_map(|params| &params.locals) {
            self.push(Step::Op(Op::LocalGet(local)), id, 0, 1);
        }
        if op == Op::If {
            self.emit(operands[0], None);
        }
        let construct = self.out.constructs.len() as ConstructId;
        let opened_at = self.out.instrs.len();
        self.out.constructs.push(Construct {
            op,
            ty,
            signature: params.map(|params| params.ty),
            params_at,
            opened_at,
            label: None,
        });
        self.push(Step::Open(construct), id, width + u32::from(op == Op::If), width);
        if let Op::TryTable(_) = op {
            self.add_targets(id);
        }
        self.receive_params(id);
        if let Some(&Params { repeat: Some(repeat), .. }) = params {
            return self.loop_with_params(id, construct, repeat);
        }
        let shared = tail.filter(|&exit| self.exits[exit].ty == ty);
        let exit = shared.unwrap_or_else(|| {
            self.exits.push(Exit { ty, construct });
            self.exits.len() - 1
        });

        match op {
            Op::Block(label) => {
                self.labels[label] = Label { own: construct, exit: Some(exit) };
                self.sequence(id, exit);
                if self.out.constructs[construct as usize].label.is_none() {
                    self.out.instrs[opened_at].step = Step::Removed;
                    return;
                }
            }
            Op::Loop(label) => {
                self.labels[label] = Label { own: construct, exit: None };
                // A branch to a loop goes to its start, so it cannot serve as an exit.
                match shared {
                    Some(exit) => self.sequence(id, exit),
                    None => operands.iter().for_each(|&statement| self.emit(statement, None)),
                }
            }
            _ => {
                let outer = std::mem::replace(&mut self.exits[exit].construct, construct);
                self.parts(id, construct, exit);
                self.exits[exit].construct = outer;
            }
        }
        self.push(Step::Close(construct), id, 0, self.width(ty));
        if let Op::TryDelegate(_) = op {
            self.add_targets(id);
        }
    }

    /// Stores the parameters of `id`, at the start of one of its arms.
    fn receive_params(&mut self, id: ExprId) {
        for &local in self.plan.get(&id).iter().flat_map(|params| params.locals.iter().rev()) {
            self.out.has_tuples = true;
            self.push(Step::Op(Op::LocalSet(local)), id, 1, 0);
        }
    }

    fn loop_with_params(&mut self, id: ExprId, construct: ConstructId, Repeat { code, next }: Repeat) {
        let body = self.body;
        self.out.constructs[construct as usize].op = Op::Loop(next);
        self.labels[next] = Label { own: construct, exit: None };
        let (&leave, statements) = body.operands(code).split_last().expect("the code ends with a branch");
        statements.iter().chain(body.operands(leave)).for_each(|&statement| self.emit(statement, None));
        self.push(Step::Close(construct), id, 0, self.width(body[id].ty));
    }

    fn parts(&mut self, id: ExprId, construct: ConstructId, exit: ExitId) {
        let body = self.body;
        let operands = body.operands(id);
        if body[id].op == Op::If {
            self.part(operands[1], construct, exit);
            self.push(Step::Else, id, 0, self.plan.get(&id).map_or(0, |params| params.locals.len() as u32));
            let after_else = self.out.instrs.len();
            self.receive_params(id);
            self.part(operands[2], construct, exit);
            if self.out.instrs[after_else..].iter().all(|instr| instr.step == Step::Removed) {
                self.out.instrs.truncate(after_else - 1);
            }
            return;
        }
        if let Op::Try(label) = body[id].op {
            self.labels[label] = Label { own: construct, exit: None };
        }
        self.part(operands[0], construct, exit);
        for &catch in &operands[1..] {
            let (&block, binders) = body.operands(catch).split_last().expect("a handler has a block");
            self.out.has_tuples |= binders.len() > 1;
            self.push(Step::Catch, catch, 0, binders.len() as u32);
            binders.iter().for_each(|&binder| self.emit(binder, None));
            self.part(block, construct, exit);
        }
    }
}
