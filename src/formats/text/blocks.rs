//! Makes valid what wasm-opt prints, which follows its own rules for blocks.
//!
//! - A construct that never completes stands for any value, and is printed with no type. The
//!   standard wants an `unreachable` after it.
//! - A block with no name does not exist, so a non-nullable local that is set in it stays set.

use wast::core::{Expression, Handle, Instruction, Local, ValType};
use wast::token::Index;

/// Adjusts a function whose names have been resolved.
pub(super) fn adjust(locals: &[Local<'_>], expression: &mut Expression<'_>) {
    mark_ends(expression);
    if locals.iter().any(|local| matches!(local.ty, ValType::Ref(ty) if !ty.nullable)) {
        remove_nameless_blocks(expression);
    }
}

#[derive(Default)]
struct Frame {
    is_loop: bool,
    /// For an `if`, until its `else`.
    may_be_skipped: bool,
    is_entered: bool,
    is_completed: bool,
}

/// Puts `unreachable` after each construct of resolved code whose end is never reached.
fn mark_ends(expression: &mut Expression<'_>) {
    use Instruction as I;
    let (mut frames, mut is_reached) = (Vec::<Frame>::new(), true);
    let mut dead_ends = Vec::new();
    for (index, instruction) in expression.instrs.iter_mut().enumerate() {
        for &mut depth in depths(instruction).into_iter().filter(|_| is_reached) {
            if let Some(frame) = frames.iter_mut().nth_back(depth as usize) {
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
    splice(expression, |index| 1 + usize::from(dead_ends.binary_search(&index).is_ok()));
}

fn remove_nameless_blocks(expression: &mut Expression<'_>) {
    let is_nameless =
        |instruction: &_| matches!(instruction, Instruction::block(block) if block.label.is_none());
    let mut is_removed: Vec<bool> = expression.instrs.iter().map(is_nameless).collect();
    let extents = for_each_depth(expression, |open, depth| {
        open.iter().nth_back(*depth as usize).into_iter().for_each(|&target| is_removed[target] = false);
    });
    for_each_depth(expression, |open, depth| {
        *depth -= open.iter().rev().take(*depth as usize).filter(|&&start| is_removed[start]).count() as u32;
    });
    extents.into_iter().for_each(|(start, end)| is_removed[end] = is_removed[start]);
    splice(expression, |index| usize::from(!is_removed[index]));
}

/// Calls `visit` on each use of a label, with where the constructs around it start. Returns where
/// each construct starts and ends.
fn for_each_depth(
    expression: &mut Expression<'_>,
    mut visit: impl FnMut(&[usize], &mut u32),
) -> Vec<(usize, usize)> {
    use Instruction as I;
    let (mut open, mut extents) = (Vec::new(), Vec::new());
    for (index, instruction) in expression.instrs.iter_mut().enumerate() {
        if matches!(instruction, I::end(_) | I::delegate(_)) {
            extents.extend(open.pop().map(|start| (start, index)));
        }
        match instruction {
            I::delegate(Index::Num(depth, _)) | I::rethrow(Index::Num(depth, _)) => visit(&open, depth),
            _ => depths(instruction).into_iter().for_each(|depth| visit(&open, depth)),
        }
        if matches!(instruction, I::block(_) | I::loop_(_) | I::if_(_) | I::try_(_) | I::try_table(_)) {
            open.push(index);
        }
    }
    extents
}

/// Gives each instruction `count` places: none to remove it, two to follow it with `unreachable`.
fn splice(expression: &mut Expression<'_>, count: impl Fn(usize) -> usize) {
    let (mut instrs, mut spans, mut positions) = (Vec::new(), Vec::new(), Vec::new());
    for (index, instruction) in std::mem::take(&mut expression.instrs).into_iter().enumerate() {
        positions.push(instrs.len());
        instrs.extend([instruction, Instruction::unreachable].into_iter().take(count(index)));
        spans.extend(
            expression.instr_spans.iter().flat_map(|old| std::iter::repeat_n(old[index], count(index))),
        );
    }
    expression.branch_hints.iter_mut().for_each(|hint| hint.instr_index = positions[hint.instr_index]);
    expression.instr_spans = expression.instr_spans.take().map(|_| spans.into());
    expression.instrs = instrs.into();
}

/// The depths that `instruction` may branch to.
fn depths<'i>(instruction: &'i mut Instruction<'_>) -> Vec<&'i mut u32> {
    use Instruction as I;
    let labels = match instruction {
        I::br(label) | I::br_if(label) | I::br_on_null(label) | I::br_on_non_null(label) => vec![label],
        I::br_table(table) => table.labels.iter_mut().chain([&mut table.default]).collect(),
        I::br_on_cast(cast) => vec![&mut cast.label],
        I::br_on_cast_fail(cast) => vec![&mut cast.label],
        I::try_table(table) => table.catches.iter_mut().map(|catch| &mut catch.label).collect(),
        I::resume(resume) => on_labels(&mut resume.table.handlers),
        I::resume_throw(resume) => on_labels(&mut resume.table.handlers),
        I::resume_throw_ref(resume) => on_labels(&mut resume.table.handlers),
        _ => Vec::new(),
    };
    labels
        .into_iter()
        .filter_map(|label| if let Index::Num(depth, _) = label { Some(depth) } else { None })
        .collect()
}

fn on_labels<'i, 'a>(handlers: &'i mut [Handle<'a>]) -> Vec<&'i mut Index<'a>> {
    handlers
        .iter_mut()
        .filter_map(|handler| if let Handle::OnLabel { label, .. } = handler { Some(label) } else { None })
        .collect()
}
