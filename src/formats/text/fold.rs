//! Folds flat text, for the modules that can be printed only flat: those with legacy `try`, and
//! oversized ones.

use rustc_hash::FxHashMap;
use wasm_hone_ir::{Features, deeper};

use super::lines::Lines;
use crate::validate::check_sections;
use crate::{Error, operators, outline, strings};

/// Deeper nesting is not indented further, as in `wasmprinter`.
const MAX_INDENT: usize = 50;

/// Prints `binary`, whose instructions correspond one to one with those of `erased`.
pub(super) fn fold(binary: &[u8], erased: &[u8]) -> Result<Lines, Error> {
    let lines = Lines::print(binary, false)?;
    let arities = arities(binary, erased)?;
    let (mut folded, mut forest) = (Lines::default(), Forest::default());
    for (offset, line) in lines.iter() {
        match offset.and_then(|offset| arities.get(&offset)) {
            Some(_) if line.trim_start().starts_with("(@") => forest.hint = Some(line.trim_start()),
            Some(&(params, results)) => {
                forest.offset = offset;
                forest.add(line.trim_start(), params, results);
            }
            None => {
                let trees = std::mem::take(&mut forest);
                trees.pending.iter().for_each(|&root| trees.print(root, 2, &mut folded));
                folded.add(offset, &[line]);
            }
        }
    }
    Ok(folded)
}

/// By offset in `binary`, how many values each instruction but a function's `end` pops and pushes.
fn arities(binary: &[u8], erased: &[u8]) -> Result<FxHashMap<u64, (u32, u32)>, Error> {
    let mut arities = FxHashMap::default();
    for (printed, checked) in outline::bodies(binary).zip(check_sections(erased, Features::all())?) {
        let mut offsets = operators::of(&printed).map(|(offset, _)| offset);
        strings::check_erased_body(checked, |arity| arities.extend(offsets.next().zip(Some(arity))))?;
        arities.remove(&(printed.range().end - 1));
    }
    Ok(arities)
}

struct Node<'a> {
    head: &'a str,
    offset: Option<u64>,
    hint: Option<&'a str>,
    children: Vec<usize>,
    results: u32,
}

/// The trees of one function.
#[derive(Default)]
struct Forest<'a> {
    nodes: Vec<Node<'a>>,
    /// The trees that have no parent yet, in order.
    pending: Vec<usize>,
    /// Each open construct and part, with where its children start in `pending`.
    open: Vec<(usize, usize)>,
    /// The annotation of the next instruction.
    hint: Option<&'a str>,
    /// The offset of the instruction that is being added.
    offset: Option<u64>,
}

impl<'a> Forest<'a> {
    fn add(&mut self, line: &'a str, params: u32, results: u32) {
        match line.split(' ').next().unwrap_or_default() {
            "block" | "loop" | "try_table" => self.open(line, 0),
            "if" => {
                self.open(line, 1);
                self.open("then", 0);
            }
            "try" => {
                self.open(line, 0);
                self.open("do", 0);
            }
            "else" | "catch" | "catch_all" => {
                self.close(0);
                self.open(line, 0);
            }
            word @ ("end" | "delegate") => {
                let part = self.open.last().and_then(|&(node, _)| self.nodes[node].head.split(' ').next());
                if matches!(part, Some("then" | "else" | "do" | "catch" | "catch_all")) {
                    self.close(0);
                }
                if word == "delegate" {
                    self.open(line, 0);
                    self.close(0);
                }
                self.close(results);
            }
            _ => {
                self.open(line, params);
                self.close(results);
            }
        }
    }

    /// Starts a node, with the trees that give its last `params` values as its first children.
    fn open(&mut self, head: &'a str, mut params: u32) {
        let (floor, mut start) = (self.open.last().map_or(0, |&(_, start)| start), self.pending.len());
        while start > floor && (1..=params).contains(&self.nodes[self.pending[start - 1]].results) {
            start -= 1;
            params -= self.nodes[self.pending[start]].results;
        }
        self.open.push((self.nodes.len(), start));
        self.nodes.push(Node {
            head,
            offset: self.offset,
            hint: self.hint.take(),
            children: Vec::new(),
            results: 0,
        });
    }

    fn close(&mut self, results: u32) {
        let (node, start) = self.open.pop().expect("the code is valid");
        (self.nodes[node].children, self.nodes[node].results) = (self.pending.split_off(start), results);
        self.pending.push(node);
    }

    fn print(&self, node: usize, depth: usize, lines: &mut Lines) {
        let Node { head, offset, hint, children, .. } = &self.nodes[node];
        let indent = "  ".repeat(depth.min(MAX_INDENT));
        hint.iter().for_each(|hint| lines.add(*offset, &[&indent, hint]));
        lines.add(*offset, &[&indent, "(", head]);
        children.iter().for_each(|&child| deeper(|| self.print(child, depth + 1, lines)));
        if children.is_empty() && head.contains(";;") {
            lines.add(None, &[&indent]);
        }
        lines.text.push(')');
    }
}
