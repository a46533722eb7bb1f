//! A tree as indented text, for debugging. It shows the IR as it is, valid or not.

use std::fmt;

use crate::{Body, Op};

/// Deep trees stay readable, and their dumps linear in size.
const MAX_INDENT: usize = 60;

impl fmt::Debug for Body {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "locals {:?}, {} of them parameters", self.locals, self.param_count)?;
        let mut pending = if self.id_bound() == 0 { vec![] } else { vec![(self.root, 0)] };
        while let Some((id, depth)) = pending.pop() {
            let expr = &self[id];
            write!(f, "{:indent$}{:?}", "", expr.op, indent = depth.min(MAX_INDENT))?;
            match expr.op {
                Op::BrTable(list) => write!(f, " {:?}", self.targets(list))?,
                Op::TryTable(list) => write!(f, " {:?}", self.handlers(list))?,
                _ => {}
            }
            writeln!(f, ": {:?}  ; {id:?}", expr.ty)?;
            pending.extend(self.operands(id).iter().rev().map(|&operand| (operand, depth + 1)));
        }
        Ok(())
    }
}
