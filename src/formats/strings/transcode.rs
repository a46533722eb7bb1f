//! Copies a module, finding every type and instruction in it, to change how strings are written.

use indexmap::IndexSet;
use wasm_encoder::Encode;
use wasmparser::BinaryReader;

use super::{Instruction, STRING, decode_section, encode_section};
use crate::offsets::OffsetMap;
use crate::outline::id;
use crate::{Error, operators};

const NULLABLE: u8 = 0x63;
const NON_NULL: u8 = 0x64;
const EXTERN: u8 = 0x6f;
const SHARED_EXTERN: &[u8] = &[0x65, EXTERN];

/// `(extern.convert_any (ref.i31 (i32.const 0)))`: a constant of type `(ref extern)`.
const ERASED_CONST: &[u8] = &[0x41, 0, 0xfb, 0x1c, 0xfb, 0x1b];

type Done = Result<(), Error>;

/// What to write.
#[derive(Clone, Copy)]
pub(super) enum Form<'a> {
    Marked,
    Erased,
    /// From a marked module, whose marks count these constants.
    Real(&'a IndexSet<Vec<u8>>),
}

/// A module in another form.
#[derive(Default)]
pub(crate) struct StandIn<'a> {
    pub(crate) bytes: Vec<u8>,
    pub(crate) map: OffsetMap,
    /// The input's string section.
    pub(crate) literals: Vec<&'a [u8]>,
    /// The input's function bodies.
    pub(crate) bodies: Vec<BinaryReader<'a>>,
    /// Where the input first uses strings.
    pub(crate) first_use: u64,
}

/// Rewrites `input`, unless it has no strings before its end or its first fault.
pub(super) fn transcode<'a>(input: &'a [u8], form: Form<'_>) -> Option<Result<StandIn<'a>, Error>> {
    let mut scan = Scan {
        input,
        form,
        reader: BinaryReader::new(input, 0),
        out: StandIn::default(),
        edits: Vec::new(),
        growth: 0,
        used: IndexSet::new(),
        section_place: None,
        highest_const: None,
    };
    let scanned = scan.module();
    (scan.out.first_use != 0).then(|| scanned.map(|()| scan.finish()))
}

struct Scan<'a, 'f> {
    input: &'a [u8],
    form: Form<'f>,
    reader: BinaryReader<'a>,
    out: StandIn<'a>,
    /// Where the input's bytes start and end, and what replaces them.
    edits: Vec<(usize, usize, Vec<u8>)>,
    /// How many bytes the edits add.
    growth: isize,
    /// The constants that marks name, in the order of the section to be written.
    used: IndexSet<u32>,
    /// Where that section goes.
    section_place: Option<usize>,
    /// The highest index in a `string.const` of the input, and where that is.
    highest_const: Option<(u32, usize)>,
}

impl<'a> Scan<'a, '_> {
    fn finish(mut self) -> StandIn<'a> {
        if let (Form::Real(literals), Some(place), false) =
            (self.form, self.section_place, self.used.is_empty())
        {
            let mut section = vec![id::STRINGS];
            let used = self
                .used
                .iter()
                .map(|&index| literals.get_index(index as usize).map_or(&[][..], Vec::as_slice));
            encode_section(used).as_slice().encode(&mut section);
            self.edits.push((place, place, section));
        }
        self.edits.sort_by_key(|&(start, end, _)| (start, end));
        let (StandIn { bytes, map, .. }, mut copied) = (&mut self.out, 0);
        for (start, end, replacement) in &self.edits {
            bytes.extend(&self.input[copied..*start]);
            map.note(bytes.len(), *start);
            bytes.extend(replacement);
            map.note(bytes.len(), *end);
            copied = *end;
        }
        bytes.extend(&self.input[copied..]);
        self.out
    }

    fn position(&self) -> usize {
        self.reader.original_position() as usize
    }

    fn peek(&self) -> Result<u8, Error> {
        Ok(self.reader.clone().read_u8()?)
    }

    fn number(&mut self) -> Done {
        Ok(self.reader.read_var_u64().map(drop)?)
    }

    fn skip<T: wasmparser::FromReader<'a>>(&mut self) -> Done {
        Ok(self.reader.read::<T>().map(drop)?)
    }

    fn edit(&mut self, start: usize, end: usize, replacement: Vec<u8>) {
        self.growth += replacement.len() as isize - (end - start) as isize;
        self.edits.push((start, end, replacement));
    }

    /// Replaces the use of strings that has just been read from `start`.
    fn replace(&mut self, start: usize, replacement: Vec<u8>) {
        if self.out.first_use == 0 {
            self.out.first_use = start as u64;
        }
        self.edit(start, self.position(), replacement);
    }

    fn each(&mut self, entry: fn(&mut Self) -> Done) -> Done {
        (0..self.reader.read_var_u32()?).try_for_each(|_| entry(self))
    }

    /// Scans a section or body, and corrects the size before it.
    fn sized(&mut self, contents: impl FnOnce(&mut Self) -> Done) -> Done {
        let (start, growth, inner) = (self.position(), self.growth, self.reader.read_reader()?);
        let (end, size) = (inner.original_position() as usize, inner.bytes_remaining());
        let outer = std::mem::replace(&mut self.reader, inner);
        contents(self)?;
        self.reader = outer;
        if self.growth != growth {
            let mut encoded = Vec::new();
            size.saturating_add_signed(self.growth - growth).encode(&mut encoded);
            self.edit(start, end, encoded);
        }
        Ok(())
    }

    fn module(&mut self) -> Done {
        if self.reader.read_bytes(8)? != wasm_encoder::Module::HEADER {
            return Ok(());
        }
        while !self.reader.eof() {
            let (start, id) = (self.position(), self.reader.read_u8()?);
            if (id::GLOBAL..=id::DATA_COUNT).contains(&id) {
                self.section_place.get_or_insert(start);
            }
            if id == id::STRINGS {
                let mut section = self.reader.read_reader()?;
                self.replace(start, Vec::new());
                self.out.literals = decode_section(&mut section)?;
                continue;
            }
            self.sized(|scan| match id {
                id::TYPE => scan.each(Self::group),
                id::IMPORT => scan.each(Self::import),
                id::TABLE => scan.each(Self::table),
                id::GLOBAL => scan.each(Self::global),
                id::ELEM => scan.each(Self::elem),
                id::CODE => scan.each(|scan| scan.sized(Self::body)),
                _ => Ok(()),
            })?;
        }
        self.section_place.get_or_insert(self.input.len());
        // A table's initial value may name a constant before the section that has it.
        match self.highest_const.filter(|&(index, _)| index as usize >= self.out.literals.len()) {
            Some((index, start)) => {
                Err(Error::invalid(format!("unknown string constant {index}"), start as u64))
            }
            None => Ok(()),
        }
    }

    /// Rewrites `string` if it is next, with `prefix` before a marked one.
    fn string_type(&mut self, prefix: &[u8]) -> Result<bool, Error> {
        let start = self.position();
        let (old, new) = match self.form {
            Form::Marked => (&[STRING][..], [prefix, SHARED_EXTERN].concat()),
            Form::Erased => (&[STRING][..], vec![EXTERN]),
            Form::Real(_) => (SHARED_EXTERN, vec![STRING]),
        };
        let is_next = self.input[start..].starts_with(old);
        if is_next {
            self.reader.read_bytes(old.len())?;
            self.replace(start, new);
        }
        Ok(is_next)
    }

    fn heap_type(&mut self) -> Done {
        if self.string_type(&[])? { Ok(()) } else { self.skip::<wasmparser::HeapType>() }
    }

    /// A value type, a packed type or a block type.
    fn any_type(&mut self) -> Done {
        if matches!(self.peek()?, NULLABLE | NON_NULL) {
            self.reader.read_u8()?;
            self.heap_type()
        } else if self.string_type(&[NULLABLE])? {
            Ok(())
        } else {
            self.number()
        }
    }

    /// A field or a global's type.
    fn type_and_mutability(&mut self) -> Done {
        self.any_type()?;
        self.number()
    }

    fn group(&mut self) -> Done {
        if self.peek()? == 0x4e {
            self.number().and_then(|()| self.each(Self::definition))
        } else {
            self.definition()
        }
    }

    fn definition(&mut self) -> Done {
        if matches!(self.peek()?, 0x4f | 0x50) {
            self.number()?;
            self.each(Self::number)?;
        }
        match self.reader.read_u8()? {
            0x60 => self.each(Self::any_type).and_then(|()| self.each(Self::any_type)),
            0x5f => self.each(Self::type_and_mutability),
            0x5e => self.type_and_mutability(),
            0x5d => self.number(),
            _ => Err(Error::invalid("this kind of type is not supported", self.position() as u64 - 1)),
        }
    }

    fn import(&mut self) -> Done {
        self.reader.read_unlimited_string()?;
        self.reader.read_unlimited_string()?;
        match self.peek()? {
            1 => self.number().and_then(|()| self.table()),
            3 => self.number().and_then(|()| self.type_and_mutability()),
            _ => self.skip::<wasmparser::TypeRef>(),
        }
    }

    fn table(&mut self) -> Done {
        let has_init = self.peek()? == 0x40;
        if has_init {
            self.reader.read_bytes(2)?;
        }
        self.any_type()?;
        self.skip::<wasmparser::MemoryType>()?;
        if has_init { self.constant() } else { Ok(()) }
    }

    fn global(&mut self) -> Done {
        self.type_and_mutability()?;
        self.constant()
    }

    fn elem(&mut self) -> Done {
        let flags = self.reader.read_var_u32()?;
        if flags & 3 == 2 {
            self.number()?;
        }
        if flags & 1 == 0 {
            self.constant()?;
        }
        if flags & 3 != 0 {
            self.any_type()?;
        }
        self.each(if flags & 4 == 0 { Self::number } else { Self::constant })
    }

    fn constant(&mut self) -> Done {
        while self.peek()? != 0x0b {
            self.instruction(true)?;
        }
        self.number()
    }

    fn body(&mut self) -> Done {
        self.out.bodies.push(self.reader.clone());
        self.each(|scan| scan.number().and_then(|()| scan.any_type()))?;
        while !self.reader.eof() {
            self.instruction(false)?;
        }
        Ok(())
    }

    fn instruction(&mut self, is_constant: bool) -> Done {
        if self.string_instruction(is_constant)? {
            return Ok(());
        }
        let before = self.reader.clone();
        let opcode = self.reader.read_u8()?;
        match (opcode, if opcode == 0xfb { self.reader.read_var_u32()? } else { 0 }) {
            // What has types as immediates.
            (0x02..=0x04 | 0x06, _) => self.any_type(),
            (0x1f, _) => self.any_type().and_then(|()| self.each(Self::skip::<wasmparser::Catch>)),
            (0x1c, _) => self.each(Self::any_type),
            (0xd0, _) | (0xfb, 0x14..=0x17) => self.heap_type(),
            (0xfb, 0x18 | 0x19) => [Self::number, Self::number, Self::heap_type, Self::heap_type]
                .iter()
                .try_for_each(|part| part(self)),
            _ => {
                self.reader = before;
                operators::read(&mut self.reader).map(drop)
            }
        }
    }

    fn string_instruction(&mut self, is_constant: bool) -> Result<bool, Error> {
        let (start, mut bytes) = (self.position(), Vec::new());
        if let Form::Real(_) = self.form {
            match Instruction::read_mark(&mut self.reader) {
                Some(Instruction::Const(index)) => {
                    Instruction::Const(self.used.insert_full(index).0 as u32).write(&mut bytes)
                }
                Some(instruction) => instruction.write(&mut bytes),
                None => return Ok(false),
            }
        } else if Instruction::read_mark(&mut self.reader).is_some() {
            return Err(Error::invalid("unknown type: type index out of bounds", start as u64));
        } else {
            let Some(instruction) = Instruction::read(&mut self.reader) else { return Ok(false) };
            if let Instruction::Const(index) = instruction {
                self.highest_const = self.highest_const.max(Some((index, start)));
            }
            match (instruction, self.form) {
                (Instruction::Const(_), Form::Erased) if is_constant => bytes.extend(ERASED_CONST),
                _ => instruction.write_mark(&mut bytes),
            }
        }
        self.replace(start, bytes);
        Ok(true)
    }
}
