//! wasm-opt lets a block that never completes stand for any value, and prints it with no type.
//! The standard wants an `unreachable` after such a block.

use wast::core::{Expression, Handle, Instruction};
use wast::token::Index;

#[derive(Default)]
struct Frame {
    is_loop: bool,
    /// For an `if`, until its `else`.
    may_be_skipped: bool,
    is_entered: bool,
    is_completed: bool,
}

/// Puts `unreachable` after each construct of resolved code whose end is never reached.
pub(super) fn mark_ends(expression: &mut Expression<'_>) {
    use Instruction as I;
    let (mut frames, mut is_reached) = (Vec::<Frame>::new(), true);
    let mut dead_ends = Vec::new();
    for (index, instruction) in expression.instrs.iter().enumerate() {
        for label in targets(instruction).into_iter().filter(|_| is_reached) {
            if let Index::Num(depth, _) = label
                && let Some(frame) = frames.iter_mut().nth_back(depth as usize)
            {
                frame.is_completed |= !frame.is_loop;
            }
        }
        match instruction {
            I::block(_) | I::loop_(_) | I::if_(_) | I::try_(_) | I::try_table(_) => frames.push(Frame {
                is_loop: matches!(instruction, I::loop_(_)),
                may_be_skipped: is_reached && matches!(instruction, I::if_(_)),
                is_entered: is_reached,
                is_completed: false,
            }),
            I::else_(_) | I::catch(_) | I::catch_all => {
                let Some(frame) = frames.last_mut() else { return };
                frame.is_completed |= std::mem::replace(&mut is_reached, frame.is_entered);
                frame.may_be_skipped = false;
            }
            I::end(_) | I::delegate(_) => {
                let Some(frame) = frames.pop() else { return };
                is_reached |= frame.is_completed || frame.may_be_skipped;
                dead_ends.extend((!is_reached).then_some(index));
            }
            I::unreachable | I::br(_) | I::br_table(_) | I::return_ => is_reached = false,
            I::return_call(_) | I::return_call_indirect(_) | I::return_call_ref(_) => is_reached = false,
            I::throw(_) | I::rethrow(_) | I::throw_ref => is_reached = false,
            _ => {}
        }
    }
    for hint in &mut expression.branch_hints {
        hint.instr_index += dead_ends.partition_point(|&end| end < hint.instr_index);
    }
    expression.instrs = insert_after(std::mem::take(&mut expression.instrs), &dead_ends, |_| I::unreachable);
    expression.instr_spans =
        expression.instr_spans.take().map(|spans| insert_after(spans, &dead_ends, |span| *span));
}

fn insert_after<T>(items: Box<[T]>, positions: &[usize], added: impl Fn(&T) -> T) -> Box<[T]> {
    let with_added = |(index, item)| {
        let next = positions.binary_search(&index).is_ok().then(|| added(&item));
        std::iter::once(item).chain(next)
    };
    items.into_iter().enumerate().flat_map(with_added).collect()
}

fn targets<'a>(instruction: &Instruction<'a>) -> Vec<Index<'a>> {
    use Instruction as I;
    let on_labels = |handlers: &[Handle<'a>]| {
        let label = |handler: &Handle<'a>| match handler {
            Handle::OnLabel { label, .. } => Some(*label),
            Handle::OnSwitch { .. } => None,
        };
        handlers.iter().filter_map(label).collect()
    };
    match instruction {
        I::br(label) | I::br_if(label) | I::br_on_null(label) | I::br_on_non_null(label) => vec![*label],
        I::br_table(table) => table.labels.iter().copied().chain([table.default]).collect(),
        I::br_on_cast(cast) => vec![cast.label],
        I::br_on_cast_fail(cast) => vec![cast.label],
        I::try_table(table) => table.catches.iter().map(|catch| catch.label).collect(),
        I::resume(resume) => on_labels(&resume.table.handlers),
        I::resume_throw(resume) => on_labels(&resume.table.handlers),
        I::resume_throw_ref(resume) => on_labels(&resume.table.handlers),
        _ => Vec::new(),
    }
}
