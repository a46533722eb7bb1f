//! Which calls are worth inlining.

use smallvec::SmallVec;
use wasm_hone_ir::{Body, ExprId, Module, Op};

use super::callee::{Bulk, Callee};
use crate::analysis::size::constant_bytes;
use crate::calls::site::is_constant;
use crate::calls::works_across_calls;
use crate::{Error, ModuleContext, SizeGoal, gc};

/// What engines accept in one function.
const MAX_LOCALS: usize = 50_000;
const MAX_BYTES: usize = 7_654_321;
/// No node takes more, with the local that inlining may add for it.
const MAX_BYTES_PER_NODE: usize = 24;

/// Above this many nodes, a second copy of a function costs more than its calls did.
const MAX_SHRINKING_NODES: usize = 32;

/// Moving a larger function to its caller saves a few bytes, but renumbers its locals and parts it
/// from its look-alikes, which costs more than that after compression. It also runs slower: engines
/// compile whole functions, on their first call and again once they are hot.
const MAX_MOVED_NODES: usize = 50;

/// What a function costs besides its body: its size and its entry in the function section.
const FUNCTION_BYTES: i64 = 2;

/// The calls to a function that are inlined.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Reach {
    /// Those that are no smaller than the inlined code.
    WhereSmaller,
    /// Those, and the ones inside a loop.
    InLoops,
    Everywhere,
    /// Its only call, along with whatever it would have inlined itself.
    Moved,
}

/// A function that is inlined, and where.
pub(super) struct Choice {
    pub(super) callee: Callee,
    pub(super) reach: Reach,
    /// The encoded size of its body; not measured for one that is moved.
    pub(super) bytes: i64,
}

/// An argument, as far as it decides the size of the inlined code.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Argument {
    Constant { bytes: u8 },
    Local,
    Computed,
}

pub(super) type Arguments = SmallVec<[Argument; 8]>;

pub(super) fn arguments(module: &Module, body: &Body, call: ExprId) -> Arguments {
    let classify = |&argument: &ExprId| match body[argument].op {
        Op::LocalGet(_) => Argument::Local,
        op if is_constant(module, op) => Argument::Constant { bytes: constant_bytes(op) as u8 },
        _ => Argument::Computed,
    };
    body.operands(call).iter().map(classify).collect()
}

/// The limits of one run. Sizes are in nodes, as those of the flags are.
pub(super) struct Policy {
    always: usize,
    flexible: usize,
    one_caller: usize,
    combined: usize,
    allows_loops: bool,
    pub(super) partial_ifs: usize,
    call_bytes: i64,
}

impl Policy {
    pub(super) fn new(cx: &ModuleContext<'_>, module: &Module) -> Result<Self, Error> {
        let settings = cx.settings();
        let limit = |flag: &str, default: usize| match settings.pass_arg(flag) {
            None => Ok(default),
            Some(text) => {
                text.parse().map_err(|_| cx.refuse(format!("--{flag} takes a whole number, not `{text}`")))
            }
        };
        let for_speed = settings.levels.optimize >= 3 && settings.levels.shrink == 0;
        let flexible = limit("flexible-inline-max-function-size", 20)?;
        // In GC code a function also costs a signature of its own, and hides its objects from the caller.
        let limits_moves = works_across_calls(settings)
            && settings.size_goal == SizeGoal::Compressed
            && !gc::has_objects(module);
        let combined_bytes = limit("inline-max-combined-binary-size", 400 << 10)?;
        Ok(Self {
            always: limit(
                "always-inline-max-function-size",
                if settings.size_goal == SizeGoal::Raw { 0 } else { 2 },
            )?,
            flexible: if for_speed { flexible } else { 0 },
            one_caller: limit(
                "one-caller-inline-max-function-size",
                if limits_moves { MAX_MOVED_NODES } else { usize::MAX },
            )?,
            // A node takes two and a half bytes on average.
            combined: (combined_bytes / 5 * 2).min(MAX_BYTES / MAX_BYTES_PER_NODE),
            allows_loops: settings.pass_arg("inline-functions-with-loops").is_some(),
            partial_ifs: limit("partial-inlining-ifs", 0)?,
            call_bytes: if module.funcs.len() > 256 { 3 } else { 2 },
        })
    }

    /// Whether a function of this many nodes might be copied to several callers.
    pub(super) fn is_small(&self, body: &Body) -> bool {
        size(body.node_count()) <= MAX_SHRINKING_NODES.max(self.always).max(self.flexible.saturating_mul(3))
    }

    /// Whether a function may grow to this.
    pub(super) fn fits(&self, bulk: Bulk) -> bool {
        bulk.nodes <= self.combined && bulk.locals <= MAX_LOCALS
    }

    /// Whether a function with one call site is moved there.
    pub(super) fn moves(&self, nodes: usize) -> bool {
        size(nodes) <= self.one_caller
    }

    /// Whether a function is copied for the sake of speed, wherever it is called.
    pub(super) fn is_light(&self, callee: &Callee) -> bool {
        let nodes = size(callee.bulk.nodes);
        nodes <= self.always || nodes <= self.flexible && self.is_straight(callee)
    }

    fn is_straight(&self, callee: &Callee) -> bool {
        !callee.has_call && (self.allows_loops || !callee.has_loop)
    }

    /// Where to inline a small function, which has a call with each of `sites`.
    pub(super) fn choose(
        &self,
        callee: Callee,
        bytes: i64,
        sites: &[Arguments],
        escapes: bool,
    ) -> Option<Choice> {
        let choice = Choice { callee, reach: Reach::WhereSmaller, bytes };
        let growths = || sites.iter().map(|arguments| self.growth(&choice, arguments));
        let is_worth_removing = match sites {
            [_] => self.moves(choice.callee.bulk.nodes),
            _ => growths().sum::<i64>() < bytes + FUNCTION_BYTES,
        };
        let reach = if self.is_light(&choice.callee) || !escapes && is_worth_removing {
            Reach::Everywhere
        } else if size(choice.callee.bulk.nodes) <= self.flexible.saturating_mul(3)
            && self.is_straight(&choice.callee)
        {
            Reach::InLoops
        } else if growths().any(|growth| growth <= 0) {
            Reach::WhereSmaller
        } else {
            return None;
        };
        Some(Choice { reach, ..choice })
    }

    /// The bytes that a caller gains by inlining one call.
    pub(super) fn growth(&self, choice: &Choice, arguments: &[Argument]) -> i64 {
        const LOCAL_ACCESS: i64 = 2;
        let callee = &choice.callee;
        // The count of local declarations and the final `end` are not copied.
        let mut growth = choice.bytes - 2 - self.call_bytes;
        for (param, argument) in callee.params.iter().zip(arguments) {
            let reads = i64::from(param.reads);
            growth += match *argument {
                _ if callee.is_forwarding => -LOCAL_ACCESS,
                _ if param.is_written => LOCAL_ACCESS,
                Argument::Local => -LOCAL_ACCESS,
                Argument::Constant { bytes } => (reads - 1) * i64::from(bytes) - reads * LOCAL_ACCESS,
                Argument::Computed if reads == 0 => 1,
                Argument::Computed if reads == 1 => 0,
                Argument::Computed => LOCAL_ACCESS,
            };
        }
        growth
    }
}

/// The size that the flags speak of leaves out the root.
fn size(nodes: usize) -> usize {
    nodes - 1
}
