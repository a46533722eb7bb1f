//! A module's functions: where they are, and what they are called.

use std::collections::BTreeSet;

use rayon::prelude::*;
use wasm_encoder::{NameMap, NameSection, Section as _};
use wasm_hone_ir::{Id, Item, Module};
use wasmparser::{BinaryReader, FunctionBody, Operator};

use super::outline::{self, Code};
use super::sections::Section;
use super::{Error, names};

/// The subsection of the name section that names functions.
const FUNCTION_NAMES: u8 = 1;

pub(super) struct Functions<'a> {
    interface: Module,
    /// What the name section calls each function.
    names: Vec<Option<&'a str>>,
    /// The defined functions, which follow the imported ones.
    pub(super) code: Vec<Code>,
}

impl<'a> Functions<'a> {
    pub(super) fn read(binary: &'a [u8]) -> Result<Self, Error> {
        let interface = outline::declarations(binary)?.module;
        let mut names = vec![None; interface.funcs.len()];
        for section in outline::module_sections(binary)? {
            if section.custom_name() == Some("name") {
                // The names before a fault are still of use.
                _ = read_names(section.reader(), &mut names);
            }
        }
        Ok(Self { interface, names, code: outline::code(binary)? })
    }

    pub(super) fn import_count(&self) -> usize {
        self.names.len() - self.code.len()
    }

    /// For each function its readable name, or else that of its import or export, or `func[INDEX]`.
    pub(super) fn labels(&self) -> Vec<String> {
        let mut names: Vec<Option<&str>> = self.names.clone();
        let imports = self.interface.imports().into_iter().map(|(import, item)| (&import.name, item));
        for (name, item) in
            imports.chain(self.interface.exports.iter().map(|export| (&export.name, export.item)))
        {
            if let Item::Func(func) = item {
                names[func.index()].get_or_insert(name);
            }
        }
        let label = |(index, name): (usize, Option<&str>)| {
            name.map_or_else(|| format!("func[{index}]"), names::readable)
        };
        names.into_par_iter().enumerate().map(label).collect()
    }

    /// The name section with only the functions that printing the one at `position` mentions, unless
    /// its code or the section cannot be read. The names of a large module take long to print.
    pub(super) fn names_for(&self, binary: &[u8], position: usize, section: &Section<'_>) -> Option<Vec<u8>> {
        let body = FunctionBody::new(BinaryReader::new(&binary[self.code[position].body.clone()], 0));
        let mut mentioned = BTreeSet::from([(self.import_count() + position) as u32]);
        for operator in body.get_operators_reader().ok()? {
            if let Operator::Call { function_index }
            | Operator::ReturnCall { function_index }
            | Operator::RefFunc { function_index } = operator.ok()?
            {
                mentioned.insert(function_index);
            }
        }
        let mut kept = NameMap::new();
        for index in mentioned {
            self.names.get(index as usize)?.iter().for_each(|name| kept.append(index, name));
        }
        let (mut reader, mut names, mut encoded) = (section.reader(), NameSection::new(), Vec::new());
        while !reader.eof() {
            match (reader.read_u8().ok()?, reader.read_reader().ok()?) {
                (FUNCTION_NAMES, _) => names.functions(&kept),
                (id, mut other) => names.raw(id, other.read_bytes(other.bytes_remaining()).ok()?),
            }
        }
        names.append_to(&mut encoded);
        Some(encoded)
    }

    /// The index of the function that `query` means: by name, export, index or label, in that order.
    pub(super) fn find(&self, query: &str) -> Result<usize, Error> {
        let matching =
            |is_match: &dyn Fn(usize) -> bool| (0..self.names.len()).filter(|&at| is_match(at)).collect();
        let is_named = |at: usize| {
            self.names[at].is_some_and(|name| name == query || query.strip_prefix('$') == Some(name))
        };
        let mut found: Vec<usize> = matching(&is_named);
        if found.is_empty() {
            let by_index = query.parse::<usize>().ok().filter(|&index| index < self.names.len());
            found = match (self.interface.export(query), by_index) {
                (Some(Item::Func(func)), _) => vec![func.index()],
                (_, Some(index)) => vec![index],
                _ => {
                    let labels = self.labels();
                    matching(&|at| labels[at] == query)
                }
            };
        }
        match *found {
            [index] => Ok(index),
            [] => Err(Error::unavailable(format!(
                "there is no function {query:?}; give a name, an export or an index, as `wasm-hone size --by=functions` lists them"
            ))),
            _ => Err(Error::unavailable(format!(
                "the functions {found:?} are all called {query:?}; give an index"
            ))),
        }
    }
}

/// Unlike `wasmparser`'s reader, this accepts names that are out of order, as dart2wasm's are.
fn read_names<'a>(mut section: BinaryReader<'a>, names: &mut [Option<&'a str>]) -> wasmparser::Result<()> {
    while !section.eof() {
        if let (FUNCTION_NAMES, mut list) = (section.read_u8()?, section.read_reader()?) {
            for _ in 0..list.read_var_u32()? {
                let (index, name) = (list.read_var_u32()?, list.read_unlimited_string()?);
                if let Some(slot) = names.get_mut(index as usize) {
                    *slot = Some(name);
                }
            }
        }
    }
    Ok(())
}
