//! Carries a Web IDL bindings section through optimization. The section names functions and types by
//! index, so it would be wrong after any pass that removes or reorders them.
//!
//! The format is the straw proposal in `BINARY.md` of rustwasm/wasm-webidl-bindings. All but its indices
//! is copied as it is.
//!
//!     cargo run --example webidl_bindings

use wasm_encoder::Encode;
use wasm_hone::builder::{Builder, Indices, LinkedSection, Reference};
use wasm_hone::ir::{Module, Type};
use wasm_hone::{Levels, Options};
use wasmparser::BinaryReader;

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

const NAME: &str = "webidl-bindings";
/// The subsection that has indices. The other one has Web IDL types.
const BINDINGS: u8 = 1;

/// Nothing in the code uses `$callback` or `$set_timeout`; only the section does.
const INPUT: &[u8] = br#"(module
  (type $unused (func (param i64)))
  (type $callback (func (param f64)))
  (type $log (func (param i32 i32)))
  (type $set_timeout (func (param i32)))
  (import "env" "unused" (func (type $unused)))
  (import "console" "log" (func $log (type $log)))
  (import "window" "setTimeout" (func $set_timeout (type $set_timeout)))
  (memory (export "memory") 1)
  (func (export "main") (call $log (i32.const 0) (i32.const 5)))
  (@custom "webidl-bindings"
    "\00\10\03"                            ;; three Web IDL types:
    "\00\00\01\71\00"                      ;;   0: a function of a DOMString
    "\00\00\01\73\00"                      ;;   1: a function of a double
    "\00\00\01\01\00"                      ;;   2: a function of a 1
    "\01\21\03"                            ;; three function bindings:
    "\00\02\00\01" "\01\71\00\01" "\00"    ;;   0: import of $log, with (utf8-str DOMString 0 1)
    "\01\01\01\01" "\01\7c\00\00" "\00"    ;;   1: export of $callback, with (as f64 (get 0))
    "\00\03\02\01" "\07\01\01\00" "\00"    ;;   2: import of $set_timeout, with (bind-export 1 1 0)
    "\02" "\01\00" "\02\02"))              ;; two binds: $log to 0, and $set_timeout to 2
"#;

enum Piece {
    Bytes(Vec<u8>),
    Index(Reference),
}

/// Each subsection's id and contents.
struct Bindings(Vec<(u8, Vec<Piece>)>);

impl LinkedSection for Bindings {
    fn name(&self) -> &str {
        NAME
    }

    fn references(&self) -> Vec<Reference> {
        let pieces = self.0.iter().flat_map(|(_, pieces)| pieces);
        pieces
            .filter_map(|piece| if let Piece::Index(reference) = piece { Some(*reference) } else { None })
            .collect()
    }

    fn encode(&self, indices: &Indices) -> Vec<u8> {
        let mut section = Vec::new();
        for (id, pieces) in &self.0 {
            let mut contents = Vec::new();
            for piece in pieces {
                match *piece {
                    Piece::Bytes(ref bytes) => contents.extend(bytes),
                    Piece::Index(reference) => indices.of(reference).encode(&mut contents),
                }
            }
            section.push(*id);
            contents.encode(&mut section);
        }
        section
    }
}

/// Cuts a subsection at its indices, and turns those into ids.
struct Decoder<'a> {
    builder: &'a Builder,
    reader: BinaryReader<'a>,
    /// Stands at the first byte that is in no piece yet.
    uncut: BinaryReader<'a>,
    pieces: Vec<Piece>,
}

impl Decoder<'_> {
    fn cut(&mut self) -> Result {
        let count = self.reader.current_position() - self.uncut.current_position();
        self.pieces.push(Piece::Bytes(self.uncut.read_bytes(count)?.into()));
        Ok(())
    }

    fn index(&mut self, resolve: fn(&Builder, u32) -> Option<Reference>) -> Result {
        self.cut()?;
        let reference =
            resolve(self.builder, self.reader.read_var_u32()?).ok_or("an index is out of range")?;
        self.pieces.push(Piece::Index(reference));
        self.uncut = self.reader.clone();
        Ok(())
    }

    fn type_index(&mut self) -> Result {
        self.index(|builder, index| builder.type_at(index).map(Reference::Type))
    }

    /// Passes numbers that optimization does not change.
    fn numbers(&mut self, count: usize) -> Result {
        (0..count).try_for_each(|_| Ok(self.reader.read_var_i64().map(drop)?))
    }

    fn each(&mut self, element: fn(&mut Self) -> Result) -> Result {
        (0..self.reader.read_var_u32()?).try_for_each(|_| element(self))
    }

    fn function_binding(&mut self) -> Result {
        let maps: [fn(&mut Self) -> Result; 2] = match self.reader.read_u8()? {
            0 => [Self::outgoing, Self::incoming],
            1 => [Self::incoming, Self::outgoing],
            _ => return Err("a binding is neither an import nor an export".into()),
        };
        self.type_index()?;
        self.numbers(1)?;
        maps.into_iter().try_for_each(|expression| self.each(expression))
    }

    fn outgoing(&mut self) -> Result {
        match self.reader.read_u8()? {
            0 | 2 | 3 => self.numbers(2),     // as, utf8-cstr, i32-to-enum
            1 | 4 | 5 | 7 => self.numbers(3), // utf8-str, view, copy, bind-export
            6 => self.numbers(1).and_then(|()| self.each(Self::outgoing)), // dict
            _ => Err("unknown outgoing expression".into()),
        }
    }

    fn incoming(&mut self) -> Result {
        loop {
            match self.reader.read_u8()? {
                0 => return self.numbers(1),                            // get
                1 | 4 | 5 => self.numbers(1)?,                          // as, enum-to-i32, field
                2 | 3 => self.reader.skip_string()?,                    // alloc-utf8-str, alloc-copy
                6 => self.type_index().and_then(|()| self.numbers(1))?, // bind-import
                _ => return Err("unknown incoming expression".into()),
            }
        }
    }

    fn bind(&mut self) -> Result {
        self.index(|builder, index| builder.func_at(index).map(Reference::Func))?;
        self.numbers(1)
    }
}

fn decode(builder: &Builder) -> Result<Bindings> {
    let mut section = BinaryReader::new(&builder.module().custom(NAME).ok_or("no bindings")?.data, 0);
    let mut subsections = Vec::new();
    while !section.eof() {
        let (id, reader) = (section.read_u8()?, section.read_reader()?);
        let mut decoder = Decoder { builder, uncut: reader.clone(), reader, pieces: Vec::new() };
        if id == BINDINGS {
            decoder.each(Decoder::function_binding)?;
            decoder.each(Decoder::bind)?;
        }
        decoder.reader.read_bytes(decoder.reader.bytes_remaining())?;
        decoder.cut()?;
        subsections.push((id, decoder.pieces));
    }
    Ok(Bindings(subsections))
}

/// A type's parameters, or a function's import.
fn describe(module: &Module, reference: Reference) -> String {
    match reference {
        Reference::Type(ty) => format!("{:?}", module.types.func(ty).params),
        Reference::Func(func) => {
            module.funcs[func].import.as_ref().map_or("defined", |import| &import.name).into()
        }
        other => format!("{other:?}"),
    }
}

fn main() -> Result {
    let mut builder = Builder::read(INPUT)?;
    builder.section(decode(&builder)?);
    let output = Builder::read(&builder.optimize(&Options::new().level(Levels::OZ))?.bytes)?;

    let module = output.module();
    let named: Vec<_> =
        decode(&output)?.references().into_iter().map(|named| describe(module, named)).collect();
    assert_eq!(named, ["[i32, i32]", "[f64]", "[i32]", "log", "setTimeout"]);
    // The unused import and type went, so the indices have changed.
    assert_eq!((module.imports().len(), module.types.find_func(&[Type::I64], &[])), (2, None));
    println!("after optimization the section still names {named:?}");
    Ok(())
}
