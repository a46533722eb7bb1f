//! `wasm-hone run`.

mod arguments;
mod interpreter;
#[cfg(feature = "jit")]
mod jit;
mod wasi;

use std::path::PathBuf;

use wasm_hone_formats::Loaded;
use wasm_hone_interp::Value;
use wasm_hone_ir::{FuncType, Item, Literal, Module};

use crate::commands::Run;
use crate::failure::{Failure, Result, verdict, warn};
use crate::files;
use crate::input::Input;
use wasi::Wasi;

/// Run a WASI command, or call a module's exports
#[derive(clap::Args)]
pub(super) struct RunModule {
    /// The module, in binary or text; - is standard input
    file: PathBuf,
    /// The command's arguments, or with --invoke the function's; put -- before any that start with -
    #[arg(value_name = "ARG", allow_negative_numbers = true)]
    args: Vec<String>,
    /// Call this export, and print its results
    #[arg(long, value_name = "NAME")]
    invoke: Option<String>,
    /// Call each exported function with zeros, and print how it ended
    #[arg(long, conflicts_with = "invoke")]
    run_all_exports: bool,
    /// Print each call and return on standard error
    #[arg(long)]
    trace: bool,
    /// Let the module use this folder and all that is under it, by the name GUEST if one is given
    #[arg(long, value_name = "HOST[::GUEST]", value_hint = clap::ValueHint::DirPath)]
    dir: Vec<String>,
    /// Give the module this environment variable; without a value, the one that wasm-hone has
    #[arg(long, value_name = "NAME[=VALUE]")]
    env: Vec<String>,
    /// Stop after this many calls and turns of loops
    #[arg(long, value_name = "N")]
    fuel: Option<u64>,
    /// What runs the code; wasmtime needs a build with the cargo feature `jit`
    #[arg(long, value_enum, default_value = "interpreter")]
    engine: EngineName,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum EngineName {
    Interpreter,
    Wasmtime,
}

/// Why the module's code did not return.
enum Stop {
    Exit(wasi::Exit),
    Failed(String),
}

/// A module that has been instantiated.
trait Engine {
    /// Calls an exported function, and returns its results as text.
    fn call(&mut self, name: &str, args: &[Value]) -> std::result::Result<Vec<String>, Stop>;
}

impl Run for RunModule {
    fn run(self) -> Result {
        let Loaded { module, warnings, .. } = Input::read(Some(&self.file))?.module()?;
        warnings.iter().for_each(warn);
        let is_reactor = signature(&module, "_initialize").is_some();
        let call = match &self.invoke {
            Some(name) => {
                let ty = signature(&module, name).ok_or_else(|| self.missing(&module, name))?;
                Some((name.as_str(), arguments::parse(name, &self.args, &ty.params)?))
            }
            None if self.run_all_exports => None,
            None if signature(&module, "_start").is_some() => Some(("_start", Vec::new())),
            None if is_reactor || module.start.is_some() => None,
            None => return Err(self.missing(&module, "_start")),
        };

        let mut engine = self.instantiate(&module)?;
        if is_reactor && self.invoke.as_deref() != Some("_initialize") {
            engine.call("_initialize", &[]).map_err(|stop| self.stopped(stop))?;
        }
        if let Some((name, args)) = call {
            let results = engine.call(name, &args).map_err(|stop| self.stopped(stop))?;
            files::print(results.iter().flat_map(|result| [result, "\n"]).collect::<String>())?;
        }
        if self.run_all_exports { call_all(&module, engine.as_mut()) } else { Ok(()) }
    }
}

impl RunModule {
    fn instantiate(&self, module: &Module) -> Result<Box<dyn Engine>> {
        let args = if self.invoke.is_some() { &[] } else { self.args.as_slice() };
        let program = self.file.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let wasi = Wasi::new([&[program], args].concat(), &self.env, &self.dir)?;
        let started = match self.engine {
            EngineName::Interpreter => interpreter::instantiate(module, wasi, self.fuel, self.trace),
            EngineName::Wasmtime if self.trace || self.fuel.is_some() => {
                return Err(Failure::new("--trace and --fuel need --engine=interpreter"));
            }
            #[cfg(feature = "jit")]
            EngineName::Wasmtime => jit::instantiate(module, wasi),
            #[cfg(not(feature = "jit"))]
            EngineName::Wasmtime => {
                return Err(Failure::new(
                    "this build has no wasmtime; install wasm-hone with `--features jit`",
                ));
            }
        };
        started.map_err(|stop| self.stopped(stop))
    }

    fn failure(&self, reason: impl std::fmt::Display) -> Failure {
        Failure::new(format!("{}: {reason}", files::input_name(&self.file)))
    }

    fn stopped(&self, stop: Stop) -> Failure {
        match stop {
            Stop::Exit(exit) => Failure::Exit(exit.code()),
            Stop::Failed(reason) => self.failure(reason),
        }
    }

    fn missing(&self, module: &Module, name: &str) -> Failure {
        const MOST_LISTED: usize = 10;
        let names: Vec<_> = functions(module).map(|(name, _)| format!("{name:?}")).collect();
        let advice = match names.len() {
            0 => "it exports no function at all".into(),
            1..=MOST_LISTED => format!("pass --invoke with one of {}", names.join(", ")),
            _ => format!("pass --invoke with one of {}, ...", names[..MOST_LISTED].join(", ")),
        };
        self.failure(format!("no function is exported as {name:?}; {advice}"))
    }
}

fn functions(module: &Module) -> impl Iterator<Item = (&str, &FuncType)> {
    module.exports.iter().filter_map(|export| match export.item {
        Item::Func(func) => Some((export.name.as_str(), module.signature(func))),
        _ => None,
    })
}

fn signature<'a>(module: &'a Module, name: &str) -> Option<&'a FuncType> {
    functions(module).find(|&(exported, _)| exported == name).map(|(_, ty)| ty)
}

/// Calls every exported function, even after one has failed.
fn call_all(module: &Module, engine: &mut dyn Engine) -> Result {
    let mut has_failed = false;
    for (name, ty) in functions(module).filter(|&(name, _)| name != "_initialize") {
        let args: Vec<Value> =
            ty.params.iter().map(|&ty| Literal::zero(ty).map_or(Value::NULL, Value::from)).collect();
        let ending = if ty.params.iter().any(|ty| ty.is_non_null()) {
            "skipped: it takes a reference that cannot be null".into()
        } else {
            let ending = engine.call(name, &args);
            has_failed |= matches!(ending, Err(Stop::Failed(_) | Stop::Exit(wasi::Exit(1..))));
            match ending {
                Ok(results) => results.join(", "),
                Err(Stop::Exit(exit)) => exit.to_string(),
                Err(Stop::Failed(reason)) => reason,
            }
        };
        let line = format!("{}({}) => {ending}", name.escape_debug(), arguments::list(&args));
        if let Err(failure) = files::print(format!("{}\n", line.trim_end())) {
            return verdict(has_failed, Err(failure));
        }
    }
    verdict(has_failed, Ok(()))
}
