//! Lets a program pause: its call stack unwinds into linear memory, and is later rewound from there.
//!
//! ```wat
//! (func $f (param $x i32)        ;; before
//!   (call $work)
//!   (call $sleep)
//!   (call $print (local.get $x)))
//!
//! (func $f (param $x i32)        ;; after
//!   (block $unwind
//!     (block $resume
//!       (if (global.get $state) (then (local.set $x (call $pop_i32)) (br $resume)))
//!       (call $work))
//!     (call $sleep)
//!     (br_if $unwind (global.get $state))
//!     (call $print (local.get $x))
//!     (return))
//!   (call $push_i32 (local.get $x)))
//! ```
//!
//! A call that may pause is a *site*. [`roles`] decides which functions have any, [`sites`] finds
//! them, [`resume`] makes each reachable by branches from the function's start, and [`frame`] adds
//! those branches and the code that saves and restores locals.

mod frame;
mod guards;
mod names;
mod options;
mod resume;
mod roles;
mod runtime;
mod sites;
mod tail_calls;

use wasm_hone_ir::{Body, FuncId, Module};

use crate::editing::edit_each;
use crate::{Error, ModuleContext, Pass, locals};
use frame::Frame;
use options::Options;
use roles::{Role, Roles};
use runtime::Runtime;
use sites::Sites;
use tail_calls::TailCalls;

pub(crate) const PASS: Pass =
    Pass::module("asyncify", "Lets the program pause and resume, by unwinding and rewinding its stack", run)
        .changing_behaviour();

fn run(cx: &ModuleContext<'_>, module: &mut Module) -> Result<bool, Error> {
    let refuse = |problem: String| cx.refuse(problem);
    let options = Options::read(cx.settings()).map_err(refuse)?;
    let roles = Roles::assign(cx, module, &options).map_err(refuse)?;
    let with_role = |role: Role| -> Vec<FuncId> {
        module.bodies().map(|(func, _)| func).filter(|&func| roles.of(func) == role).collect()
    };
    let (instrumented, plain) = (with_role(Role::Instrumented), with_role(Role::Plain));

    // Calls and locals that go now need no sites and no room in frames.
    if cx.settings().levels.optimize > 0 {
        cx.optimize_funcs(module, &instrumented)?;
    } else {
        cx.run_on_funcs(module, &instrumented, &[locals::COALESCE])?;
    }

    let mut runtime = Runtime::install(module, &options).map_err(refuse)?;
    if options.asserts {
        edit_each(module, &plain, |module, _, body| guards::check_plain(module, body, runtime.state));
    }
    let tail_calls = TailCalls::plan(cx, module, &roles, &instrumented);
    let frames = edit_each(module, &instrumented, |module, func, body| {
        tail_calls.lower_others(module, &roles, func, body);
        restructure(module, &options, &roles, &runtime, func, body)
    });
    let frames =
        frames.into_iter().map(|(_, frame)| frame).collect::<Result<Vec<Frame>, String>>().map_err(refuse)?;
    warn_of_handlers(cx, module, &frames);

    let redirects = tail_calls.define_redirects(module, &mut runtime);
    for frame in frames {
        let redirect = redirects.get(&frame.func).copied();
        frame.install(module, &mut runtime, redirect);
    }
    Ok(true)
}

fn restructure(
    module: &Module,
    options: &Options,
    roles: &Roles,
    runtime: &Runtime,
    func: FuncId,
    body: &mut Body,
) -> Result<Frame, String> {
    let sites = Sites::find(module, body, |op| roles.may_pause(func, op));
    let shape = (sites.count > 0).then(|| resume::reshape(module, body, &sites, roles, runtime.state));
    // A check moves its call to a new node, which `sites` knows nothing about, so checks come last.
    let checked = sites.stranded.iter().chain(if options.asserts { &sites.other_calls[..] } else { &[] });
    checked.for_each(|&call| guards::check_call(module, body, call, runtime.state, None));
    Frame::plan(module, func, body, shape, !sites.stranded.is_empty()).map_err(|problem| {
        format!(
            "{} {problem}, or narrow what may pause with asyncify-imports, asyncify-ignore-indirect or \
             asyncify-removelist (asyncify-verbose prints the reasons)",
            module.describe_func(func)
        )
    })
}

fn warn_of_handlers(cx: &ModuleContext<'_>, module: &Module, frames: &[Frame]) {
    let mut stranded = frames.iter().filter(|frame| frame.has_stranded_calls);
    if let Some(first) = stranded.next() {
        cx.warn(format!(
            "--asyncify: a catch block that rethrows cannot be resumed, so pausing inside one traps \
             (in {} and {} more)",
            module.describe_func(first.func),
            stranded.count()
        ));
    }
}
