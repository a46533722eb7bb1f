//! Blocks and branches. What the IR lacks is lowered here: block parameters, labels on `if` and
//! `try`, and extra values under a `br_on_*`.

use smallvec::SmallVec;
use wasm_hone_ir::{ExprId, Features, Id, LabelId, Op, Origin, TagId, Type};

use super::Decoder;
use super::stack::Locals;

type Exprs = SmallVec<[ExprId; 4]>;

/// An open construct.
pub(super) struct Frame {
    op: Op,
    origin: Origin,
    /// What branches to it name, and the type they carry.
    label: LabelId,
    carried: Type,
    is_targeted: bool,
    result: Type,
    params: Locals,
    /// The label of the block that the current part (arm, body or handler) will be.
    part_label: LabelId,
    /// The handler that the current part belongs to, with its binders.
    catch: Option<(Op, Origin, Exprs)>,
    /// The block that a `delegate` to this frame throws from.
    delegate_label: LabelId,
    /// The operands that are complete.
    operands: Exprs,
    first_item: usize,
    first_value: usize,
}

impl Decoder<'_> {
    fn frame(&mut self, depth: u32) -> &mut Frame {
        let index = self.scratch.frames.len() - 1 - depth as usize;
        &mut self.scratch.frames[index]
    }

    pub(super) fn branch_label(&mut self, depth: u32) -> LabelId {
        if self.dead_depth.is_some() {
            return LabelId::default();
        }
        let frame = self.frame(depth);
        frame.is_targeted = true;
        frame.label
    }

    /// The label of the `try` that a `rethrow` names.
    pub(super) fn handler_label(&mut self, depth: u32) -> LabelId {
        if self.dead_depth.is_some() {
            return LabelId::default();
        }
        self.frame(depth).op.defined_label().unwrap_or_default()
    }

    /// The type that a branch to `label` carries. Labels rise with depth, which allows a search.
    fn carried(&self, label: LabelId) -> Type {
        let frames = &self.scratch.frames;
        frames[frames.partition_point(|frame| frame.label.index() < label.index())].carried
    }

    pub(super) fn diverge(&mut self) {
        let height = self.frame(0).first_value;
        self.drop_values_above(height);
        self.dead_depth = Some(0);
    }

    pub(super) fn open_function(&mut self, result: Type) {
        self.open(Op::Block(LabelId::default()), Type::VOID, result);
        self.scratch.labels.clear();
    }

    pub(super) fn open(&mut self, mut op: Op, param_type: Type, result: Type) {
        let operands = if op == Op::If { smallvec::smallvec![self.pop()] } else { Exprs::new() };
        let label = self.body.add_label();
        let mut params = Locals::new();
        if param_type.has_value() {
            self.features |= Features::MULTI_VALUE | Features::BLOCK_PARAMETERS;
            if let Op::Loop(_) = op {
                // Branches write these again, so they are the loop's own, with its declared types.
                let value = self.pop_as(param_type).expect("there are parameters");
                params = self.new_locals(param_type);
                let assignment = self.body.assign(&params, value);
                self.push(assignment, Type::VOID);
            } else {
                params = self.pop_to_locals(self.module.types.values(&param_type).len());
            }
        }
        let part_label = if op.is_sequence() { label } else { self.body.add_label() };
        if let Op::Try(own) = &mut op {
            *own = self.body.add_label();
        }
        let delegate_label = match self.scratch.frames.last() {
            Some(outer) if !matches!(op, Op::Try(_) | Op::TryTable(_)) => outer.delegate_label,
            _ => part_label,
        };
        let (first_item, first_value) = (self.scratch.items.len(), self.scratch.values.len());
        self.push_locals(&params);
        self.scratch.labels.push(Some(label));
        self.scratch.frames.push(Frame {
            op,
            origin: self.origin,
            label,
            carried: if let Op::Loop(_) = op { param_type } else { result },
            is_targeted: false,
            result,
            params,
            part_label,
            catch: None,
            delegate_label,
            operands,
            first_item,
            first_value,
        });
    }

    /// Makes a node of the current part's statements, the last of which gives its result.
    fn take_part(&mut self, op: Op, origin: Origin) -> ExprId {
        let &mut Frame { result, first_item, .. } = self.frame(0);
        if self.dead_depth.take().is_none() {
            let value = self.pop_as(result);
            self.scratch.items.extend(value);
        }
        let id = self.body.add(op, result, &self.scratch.items[first_item..]);
        self.body.set_origin(id, origin);
        self.scratch.items.truncate(first_item);
        id
    }

    /// Ends the current arm, body or handler, and begins another.
    fn next_part(&mut self) {
        let &mut Frame { part_label, origin, result, .. } = self.frame(0);
        let mut part = self.take_part(Op::Block(part_label), origin);
        if let Some((op, origin, mut operands)) = self.frame(0).catch.take() {
            operands.push(part);
            part = self.body.add(op, result, &operands);
            self.body.set_origin(part, origin);
        }
        self.frame(0).operands.push(part);
        self.frame(0).part_label = self.body.add_label();
    }

    pub(super) fn start_else(&mut self) {
        self.next_part();
        let params = self.frame(0).params.clone();
        self.push_locals(&params);
    }

    pub(super) fn start_catch(&mut self, tag: Option<TagId>) {
        self.next_part();
        let payload =
            self.new_locals(tag.map_or(Type::VOID, |tag| self.module.types.params(self.module.tags[tag].ty)));
        self.push_locals(&payload);
        self.frame(0).catch =
            Some((tag.map_or(Op::CatchAll, Op::Catch), self.origin, self.body.binders(&payload)));
        self.frame(0).delegate_label = self.frame(1).delegate_label;
    }

    pub(super) fn close(&mut self, delegate_depth: Option<u32>) {
        let &mut Frame { op, label, origin, result, carried, .. } = self.frame(0);
        let id = match op {
            Op::Block(_) => self.take_part(Op::Block(label), origin),
            Op::Loop(_) if carried.has_value() => self.close_loop_with_params(),
            Op::Loop(_) => self.take_part(Op::Loop(label), origin),
            _ => {
                if op == Op::If && self.frame(0).operands.len() == 1 {
                    self.start_else();
                }
                self.next_part();
                let op =
                    delegate_depth.map_or(op, |depth| Op::TryDelegate(self.frame(depth + 1).delegate_label));
                let operands = std::mem::take(&mut self.frame(0).operands);
                self.origin = origin;
                let id = self.node(op, result, &operands);
                if self.frame(0).is_targeted { self.node(Op::Block(label), result, &[id]) } else { id }
            }
        };
        self.scratch.frames.pop();
        if self.scratch.frames.is_empty() {
            self.body.set_root(id);
        } else {
            self.push(id, result);
        }
    }

    /// Gives `block $out { loop $again { params = block $label { br $out BODY }; br $again } }`.
    fn close_loop_with_params(&mut self) -> ExprId {
        let &mut Frame { label, origin, result, carried, is_targeted, .. } = self.frame(0);
        let [inner, again, out] = std::array::from_fn(|_| self.body.add_label());
        let code = self.take_part(Op::Block(inner), origin);
        if !is_targeted {
            return code;
        }
        let statements: Exprs = if result.has_value() {
            smallvec::smallvec![self.body.br(out, Some(code))]
        } else {
            smallvec::smallvec![code, self.body.br(out, None)]
        };
        let next_params = self.body.add(Op::Block(label), carried, &statements);
        let params = std::mem::take(&mut self.frame(0).params);
        let statements = [self.body.assign(&params, next_params), self.body.br(again, None)];
        self.origin = origin;
        let repeat = self.node(Op::Loop(again), result, &statements);
        self.node(Op::Block(out), result, &[repeat])
    }

    pub(super) fn branch(&mut self, op: Op) {
        let selector = matches!(op, Op::BrIf(_) | Op::BrTable(_)).then(|| self.pop());
        let carried = match op {
            Op::Br(label) | Op::BrIf(label) => self.carried(label),
            Op::BrTable(list) => {
                let types = self.body.targets(list).iter().map(|&label| self.carried(label));
                types
                    .reduce(|a, b| if self.module.types.is_subtype(a, b) { a } else { b })
                    .unwrap_or_default()
            }
            _ => self.scratch.frames[0].result,
        };
        let operands: Exprs = self.pop_as(carried).into_iter().chain(selector).collect();
        let ty = if let Op::BrIf(_) = op { carried } else { Type::NEVER };
        let id = self.node(op, ty, &operands);
        self.push(id, ty);
    }

    /// With extra values, gives `block $skip { br $label (extras, block $hit { br $skip (OP $hit) }) }`.
    pub(super) fn branch_on(&mut self, op: Op) {
        let reference = self.pop();
        let test = self.body.typed(self.module, op, &[reference]);
        self.body.set_origin(test, self.origin);
        let left = self.body[test].ty;
        let mut label = LabelId::default();
        self.body.for_each_label_use(test, |used| label = used);
        let carried = self.carried(label);
        let values = self.module.types.values(&carried);
        let (extras, sent) = values.split_at(values.len() - usize::from(!matches!(op, Op::BrOnNull(_))));
        if extras.is_empty() {
            return self.push(test, left);
        }

        let extras = self.pop_to_locals(extras.len());
        self.push_locals(&extras);
        let (hit, skip) = (self.body.add_label(), self.body.add_label());
        self.body.map_label_uses(test, |_| hit);
        let missed: Exprs = if left.has_value() {
            smallvec::smallvec![self.body.br(skip, Some(test))]
        } else {
            smallvec::smallvec![test, self.body.br(skip, None)]
        };
        let taken = self.node(Op::Block(hit), sent.first().copied().unwrap_or_default(), &missed);
        let statements: Exprs = if sent.is_empty() {
            let value = self.body.recall(&extras, carried);
            smallvec::smallvec![taken, self.body.br(label, Some(value))]
        } else {
            let members: Exprs =
                extras.iter().map(|&local| self.body.local_get(local)).chain([taken]).collect();
            let value = self.body.add(Op::Tuple, carried, &members);
            smallvec::smallvec![self.body.br(label, Some(value))]
        };
        let id = self.node(Op::Block(skip), left, &statements);
        self.push(id, left);
    }
}
