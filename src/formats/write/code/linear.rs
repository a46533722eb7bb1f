//! A body as a list of instructions. Branches name constructs, not depths, so that instructions
//! and constructs can still be removed.

use wasm_hone_ir::{BodyNames, ExprId, LabelId, Op, Type, TypeId};

/// A position in [`Linear::constructs`].
pub(super) type ConstructId = u32;

/// The function itself, which has no opening instruction.
pub(super) const FUNCTION: ConstructId = 0;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Step {
    /// An operator that is not structured.
    Op(Op),
    /// A block, loop, `if`, `try` or `try_table` begins.
    Open(ConstructId),
    Else,
    /// A legacy handler begins: [`Op::Catch`] or [`Op::CatchAll`] is the instruction's node.
    Catch,
    /// The construct ends, with `end` or `delegate`.
    Close(ConstructId),
    Removed,
}

#[derive(Clone, Copy)]
pub(super) struct Instr {
    pub(super) step: Step,
    /// The node that it comes from.
    pub(super) expr: ExprId,
    pub(super) pops: u32,
    pub(super) pushes: u32,
    /// Where its targets start and end in [`Linear::targets`].
    pub(super) targets: (u32, u32),
}

pub(super) struct Construct {
    pub(super) op: Op,
    pub(super) ty: Type,
    /// Its whole type, if it has parameters.
    pub(super) signature: Option<TypeId>,
    /// Where its parameters are pushed: before the condition, if it has one.
    pub(super) params_at: usize,
    /// The position of its opening instruction.
    pub(super) opened_at: usize,
    /// A label that stands for it, and so names it. A block with none is not written.
    pub(super) label: Option<LabelId>,
}

#[derive(Default)]
pub(super) struct Linear {
    pub(super) instrs: Vec<Instr>,
    pub(super) constructs: Vec<Construct>,
    targets: Vec<ConstructId>,
    pub(super) has_tuples: bool,
}

impl Linear {
    pub(super) fn clear(&mut self) {
        self.instrs.clear();
        self.constructs.clear();
        self.targets.clear();
        self.has_tuples = false;
    }

    /// The constructs that `instr` names, in the order of its labels.
    #[inline]
    pub(super) fn targets(&self, instr: &Instr) -> &[ConstructId] {
        &self.targets[instr.targets.0 as usize..instr.targets.1 as usize]
    }

    /// Adds a target to the last instruction.
    pub(super) fn add_target(&mut self, target: ConstructId) {
        let next = self.targets.len() as u32;
        let range = &mut self.instrs.last_mut().expect("a target belongs to an instruction").targets;
        *range = (if range.0 == range.1 { next } else { range.0 }, next + 1);
        self.targets.push(target);
    }

    /// Removes each `else` that stackifying has left with nothing to do.
    pub(super) fn remove_empty_elses(&mut self) {
        let mut is_at_end = false;
        for instr in self.instrs.iter_mut().rev().filter(|instr| instr.step != Step::Removed) {
            let step = instr.step;
            if step == Step::Else && is_at_end {
                instr.step = Step::Removed;
            }
            is_at_end = matches!(step, Step::Close(_));
        }
    }

    /// The names of the constructs, by the index that the name section gives them.
    pub(super) fn label_names(&self, names: &BodyNames) -> Vec<(u32, String)> {
        let opened = self.instrs.iter().filter_map(|instr| match instr.step {
            Step::Open(id) => Some(&self.constructs[id as usize]),
            _ => None,
        });
        (0..)
            .zip(opened)
            .filter_map(|(index, construct)| Some((index, names.labels.get(&construct.label?)?.clone())))
            .collect()
    }
}
