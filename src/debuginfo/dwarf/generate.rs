//! DWARF for a module that was written as text.

use gimli::write::{Address, AttributeValue, DwarfUnit, EndianVec, LineProgram, LineString, Sections};
use gimli::{Encoding, Format, LineEncoding, LittleEndian};

use super::Section;
use crate::{Binary, Error, Result, SourceMap};

/// DWARF 4 that gives each function of `module` a subprogram, and each instruction the line and
/// column that `positions` has for it. They are all taken to be in `file`.
pub fn generate_dwarf(module: &Binary<'_>, file: &str, positions: &SourceMap) -> Result<Vec<Section>> {
    if file.is_empty() || file.contains('\0') {
        return Err(Error::new(format!("{file:?} is not the name of a file")));
    }
    let encoding = Encoding { format: Format::Dwarf32, version: 4, address_size: 4 };
    let (directory, name) = (LineString::String(Vec::new()), LineString::String(file.into()));
    let mut program =
        LineProgram::new(encoding, LineEncoding::default(), directory, None, name.clone(), None);
    let file_id = program.add_file(name, program.default_directory(), None);
    let mut dwarf = DwarfUnit::new(encoding);
    let root = dwarf.unit.root();
    let end = module.bodies.last().map_or(0, |body| body.end - module.code_start());
    let unit = dwarf.unit.get_mut(root);
    unit.set(gimli::DW_AT_name, AttributeValue::String(file.into()));
    unit.set(gimli::DW_AT_producer, AttributeValue::String("wasm-hone".into()));
    unit.set(gimli::DW_AT_low_pc, AttributeValue::Address(Address::Constant(0)));
    unit.set(gimli::DW_AT_high_pc, AttributeValue::Data4(end));

    let names = module.body_names();
    for (body, range) in module.bodies.iter().enumerate() {
        let start = Address::Constant((range.start - module.code_start()).into());
        let name = names.get(&body).filter(|name| !name.contains('\0')).map_or_else(
            || format!("wasm-function[{}]", module.imported_funcs as usize + body),
            |name| name.to_string(),
        );
        let id = dwarf.unit.add(root, gimli::DW_TAG_subprogram);
        let subprogram = dwarf.unit.get_mut(id);
        subprogram.set(gimli::DW_AT_name, AttributeValue::String(name.into()));
        subprogram.set(gimli::DW_AT_low_pc, AttributeValue::Address(start));
        subprogram.set(gimli::DW_AT_high_pc, AttributeValue::Data4(range.end - range.start));

        program.begin_sequence(Some(start));
        let mut previous = None;
        for offset in range.clone() {
            let location = positions.location(module, offset);
            if let Some(new) = location.filter(|_| std::mem::replace(&mut previous, location) != location) {
                let row = program.row();
                (row.address_offset, row.file) = ((offset - range.start).into(), file_id);
                (row.line, row.column) = (new.line.into(), u64::from(new.column) + 1);
                program.generate_row();
            }
        }
        program.end_sequence((range.end - range.start).into());
    }

    dwarf.unit.line_program = program;
    let mut sections = Sections::new(EndianVec::new(LittleEndian));
    dwarf.write(&mut sections).map_err(Error::new)?;
    let mut written = Vec::new();
    let Ok(()) = sections.for_each_mut(|id, bytes| {
        written.extend(Some((id.name(), bytes.take())).filter(|(_, bytes)| !bytes.is_empty()));
        Ok::<_, std::convert::Infallible>(())
    });
    Ok(written)
}
