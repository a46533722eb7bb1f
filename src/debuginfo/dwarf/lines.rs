//! The line table of one unit. Code that was inlined from another unit brings its files along.

use gimli::write::{Address, DebugLine, EndianVec, FileId, FileInfo, LineProgram, LineString};
use gimli::{LineEncoding, LittleEndian};
use rustc_hash::FxHashMap;

use super::index::{File, Row};
use super::instances::Function;
use super::{Damage, Rewrite};
use crate::Result;

pub(super) struct Lines<'a> {
    rewrite: &'a Rewrite<'a>,
    unit: usize,
    program: LineProgram,
    /// By unit and index in the input.
    ids: FxHashMap<(usize, u64), Option<FileId>>,
    /// The index that each file is written with.
    indices: FxHashMap<FileId, u64>,
}

fn string(bytes: &[u8]) -> LineString {
    LineString::String(bytes.to_vec())
}

impl<'a> Lines<'a> {
    pub(super) fn new(rewrite: &'a Rewrite<'a>, unit: usize) -> Self {
        let own = &rewrite.index.units[unit];
        let (directory, name) = match own.files.first() {
            Some(Some(file)) => (Some(file.directory).filter(|directory| !directory.is_empty()), file.name),
            _ => (None, own.parsed.name.map_or(&[][..], |name| name.slice())),
        };
        let (encoding, working) = (own.parsed.encoding(), string(own.directory()));
        let mut program = LineProgram::new(
            encoding,
            LineEncoding::default(),
            working,
            directory.map(string),
            string(name),
            None,
        );
        program.file_has_md5 = true;
        let indices = program.files().map(|(id, ..)| (id, 0)).collect();
        let mut lines = Self { rewrite, unit, program, ids: FxHashMap::default(), indices };
        (0..own.files.len() as u64).for_each(|index| _ = lines.file(unit, index));
        lines
    }

    fn file(&mut self, unit: usize, index: u64) -> Option<FileId> {
        if let Some(&known) = self.ids.get(&(unit, index)) {
            return known;
        }
        let file = self.rewrite.index.units[unit].files.get(index as usize).and_then(Option::as_ref);
        let id = file.filter(|file| !file.name.is_empty()).map(|file| self.add_file(unit, file));
        self.ids.insert((unit, index), id);
        id
    }

    fn add_file(&mut self, unit: usize, file: &File<'_>) -> FileId {
        let (units, program) = (&self.rewrite.index.units, &mut self.program);
        let (name, directory) = match file.directory {
            _ if units[unit].directory() != units[self.unit].directory() => {
                (string(units[unit].path(file).as_bytes()), program.default_directory())
            }
            [] => (string(file.name), program.default_directory()),
            directory => (string(file.name), program.add_directory(string(directory))),
        };
        program.file_has_md5 &= file.md5.is_some();
        program.file_has_source |= file.source.is_some();
        let info = FileInfo {
            md5: file.md5.unwrap_or_default(),
            source: file.source.map(string),
            ..FileInfo::default()
        };
        let id = program.add_file(name, directory, Some(info));
        let next = self.indices.len() as u64 + u64::from(program.version() < 5);
        self.indices.entry(id).or_insert(next);
        id
    }

    /// The index in this table of the file that `unit` knows by `index`.
    pub(super) fn file_index(&mut self, unit: usize, index: u64) -> Option<u64> {
        self.file(unit, index).map(|id| self.indices[&id])
    }

    /// Adds a sequence for `function`. Code with no row in the input gets line 0.
    pub(super) fn add_function(&mut self, function: &Function) {
        let rewrite = self.rewrite;
        let func = &rewrite.layout.funcs[function.body];
        let own = function.instances[0].body.map(|body| &rewrite.index.input.bodies[body]);
        let Some((first_file, ..)) = self.program.files().next() else { return };
        let start = func.range.start;
        self.program.begin_sequence(Some(Address::Constant((start - rewrite.output.code_start()).into())));
        self.program.row().file = first_file;
        let (mut previous, mut in_prologue) = (None, true);
        for (range, origin) in func.spans() {
            let old = origin.and_then(|origin| rewrite.index.row_at(origin));
            let old = old.and_then(|row| Some((row, self.file(row.unit as usize, row.file.into())?)));
            let ends_prologue = in_prologue
                && old.is_some_and(|(row, _)| {
                    row.ends_prologue && own.is_none_or(|own| own.contains(&row.offset))
                });
            let place =
                old.map(|(&Row { line, column, is_statement, .. }, file)| (file, line, column, is_statement));
            if previous.replace(place) == Some(place) && !ends_prologue {
                continue;
            }
            in_prologue &= !ends_prologue;
            let row = self.program.row();
            let (file, line, column, is_statement) = place.unwrap_or((row.file, 0, 0, false));
            (row.file, row.line, row.column) = (file, line.into(), column.into());
            (row.is_statement, row.prologue_end) = (is_statement, ends_prologue);
            row.address_offset = (range.start - start).into();
            self.program.generate_row();
        }
        self.program.end_sequence((func.range.end - start).into());
    }

    pub(super) fn finish(self) -> Result<Vec<u8>, Damage> {
        let mut section = DebugLine::from(EndianVec::new(LittleEndian));
        self.program.write(
            &mut section,
            self.program.encoding(),
            &mut Default::default(),
            &mut Default::default(),
        )?;
        Ok(section.0.into_vec())
    }
}
