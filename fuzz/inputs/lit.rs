//! The modules of the lit tests, as seeds to mutate.

use std::path::Path;
use std::{fs, io};

use wasm_hone_formats::{ReadOptions, WriteOptions, read, write_binary};
use wasm_hone_ir::{Export, Features, FuncHints, Item, Module};
use wast::lexer::{Lexer, TokenKind};

use super::mutate::mutate;
use crate::dice::Dice;

/// Imports whose meaning passes know, and the fuzzer's host does not.
const KNOWN_MODULES: &[&str] = &["binaryen-intrinsics", "asyncify"];

#[derive(Default)]
pub(crate) struct LitTests(Vec<Module>);

impl LitTests {
    /// Reads every module in the scripts under `folder` that has code, and that the host can run if it `must_run`.
    pub(crate) fn load(folder: &Path, must_run: bool) -> io::Result<Self> {
        let mut paths =
            fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
        paths.sort();
        let mut modules = Vec::new();
        for path in paths {
            if path.is_dir() {
                modules.extend(Self::load(&path, must_run)?.0);
            } else if path.extension().is_some_and(|extension| extension == "wast" || extension == "wat") {
                let script = fs::read_to_string(path)?;
                let loaded = top_level_forms(&script).into_iter().filter(|form| form.starts_with("(module"));
                let loaded = loaded.filter_map(|text| read(text.as_bytes(), &ReadOptions::default()).ok());
                let fits =
                    |module: &Module| module.bodies().next().is_some() && (!must_run || is_runnable(module));
                modules.extend(loaded.map(|loaded| loaded.module).filter(fits));
            }
        }
        Ok(Self(modules))
    }

    /// One of the modules, with more exports and a few changes.
    pub(crate) fn mutant(&self, dice: &Dice) -> Option<Vec<u8>> {
        let mut module = dice.choose(&self.0)?.clone();
        let chance = if module.exports.is_empty() { 80 } else { 25 };
        let hidden = module.bodies().map(|(func, _)| Item::Func(func));
        let hidden = hidden.chain(module.memories.ids().iter().copied().map(Item::Memory));
        let added: Vec<Export> = hidden
            .filter(|_| dice.percent(chance))
            .map(|item| Export::new(format!("{item:?}"), item))
            .collect();
        module.exports.extend(added);
        let first = dice.index(module.exports.len().max(1));
        module.exports.rotate_left(first);
        for _ in 0..dice.between(1, 8) {
            mutate(&mut module, dice);
        }
        Some(write_binary(&module, &WriteOptions::default()))
    }
}

fn is_runnable(module: &Module) -> bool {
    !module.features.contains(Features::STACK_SWITCHING)
        && module.funcs.iter().all(|(_, func)| !func.hints.contains(FuncHints::REMOVABLE_IF_UNUSED))
        && module.imports().iter().all(|(import, _)| !KNOWN_MODULES.contains(&import.module.as_str()))
}

fn top_level_forms(script: &str) -> Vec<&str> {
    let (mut forms, mut open) = (Vec::new(), Vec::new());
    for token in Lexer::new(script).iter(0).map_while(Result::ok) {
        match token.kind {
            TokenKind::LParen => open.push(token.offset),
            TokenKind::RParen => {
                let start = open.pop().filter(|_| open.is_empty());
                forms.extend(start.map(|start| &script[start..=token.offset]));
            }
            _ => {}
        }
    }
    forms
}
