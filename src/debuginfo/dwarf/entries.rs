//! The entries of one unit, with new addresses and locations.
//!
//! Code that was inlined gets a `DW_TAG_inlined_subroutine`, with a copy of the scopes and variables
//! of the subprogram that it came from.

use gimli::{AttributeValue, DwAt, UnitOffset};
use rustc_hash::{FxHashMap, FxHashSet};
use wasm_hone_ir::deeper;

use super::buffer::UnitBuffer;
use super::cursor::{Cursor, Entry};
use super::index::{code_ranges, offset_of};
use super::instances::{Function, Instance};
use super::lines::Lines;
use super::ranges::Ranges;
use super::scopes::{Context, Scope};
use super::variables::Places;
use super::{Damage, Rewrite, Slice, expression};
use crate::Result;

/// Attributes that are written anew or would be untrue.
const LEFT_OUT: &[DwAt] = &[
    gimli::DW_AT_low_pc,
    gimli::DW_AT_high_pc,
    gimli::DW_AT_ranges,
    gimli::DW_AT_stmt_list,
    gimli::DW_AT_frame_base,
    gimli::DW_AT_sibling,
    gimli::DW_AT_entry_pc,
    gimli::DW_AT_start_scope,
    gimli::DW_AT_rnglists_base,
    gimli::DW_AT_loclists_base,
    gimli::DW_AT_macro_info,
    gimli::DW_AT_macros,
    gimli::DW_AT_GNU_macros,
    gimli::DW_AT_GNU_pubnames,
    gimli::DW_AT_call_all_calls,
    gimli::DW_AT_GNU_all_call_sites,
];

/// The attributes that the inlined copy of an entry has itself, not through its abstract origin.
const CONCRETE: &[DwAt] =
    &[gimli::DW_AT_location, gimli::DW_AT_call_file, gimli::DW_AT_call_line, gimli::DW_AT_call_column];

struct Writer<'a> {
    rewrite: &'a Rewrite<'a>,
    /// The functions that have a subprogram in this unit, by its offset.
    described: FxHashMap<UnitOffset, &'a Function>,
    lines: Lines<'a>,
    out: UnitBuffer,
}

/// Writes `unit`, which now describes `functions`. `names` are those of the output's bodies.
pub(super) fn write_unit<'a>(
    rewrite: &'a Rewrite<'a>,
    unit: usize,
    functions: &[&'a Function],
    names: &FxHashMap<usize, &str>,
) -> Result<UnitBuffer, Damage> {
    let header = &rewrite.index.units[unit].parsed.header;
    let extent = header.offset().0..header.offset().0 + header.length_including_self();
    let subprogram = |instance: &Instance| rewrite.index.subprograms[instance.body?];
    let described =
        functions.iter().filter_map(|&function| Some((subprogram(&function.instances[0])?.1, function)));
    let mut writer = Writer {
        rewrite,
        described: described.collect(),
        lines: Lines::new(rewrite, unit),
        out: UnitBuffer::new(header.encoding(), extent, rewrite.output.code_start()),
    };
    functions.iter().for_each(|function| writer.lines.add_function(function));
    let mut hosts = functions.to_vec();
    hosts.retain(|function| {
        subprogram(&function.instances[0]).is_none()
            && function.instances.iter().any(|guest| subprogram(guest).is_some())
    });

    let mut cursor = Cursor::new(rewrite, unit, None)?;
    let root = cursor.next()?.ok_or(gimli::Error::MissingUnitDie)?;
    writer.attributes(&root, None, &Scope::default())?;
    writer.out.unit_code(
        &functions.iter().map(|function| rewrite.layout.funcs[function.body].range.clone()).collect(),
    );
    writer.out.open(root.tag, Some(writer.old_offset(&root)));
    writer.children(&mut cursor, &root, None, &Scope::default())?;
    for function in hosts {
        writer.host(function, names.get(&function.body).copied())?;
    }
    writer.out.close();
    Ok(writer.out.finish(writer.lines.finish()?))
}

impl<'a> Writer<'a> {
    fn old_offset(&self, entry: &Entry<'_>) -> usize {
        self.rewrite.index.units[entry.unit].parsed.header.offset().0 + entry.offset.0
    }

    /// The offset in the input's section that `value` refers to.
    fn target(&self, entry: &Entry<'_>, value: AttributeValue<Slice<'_>>) -> Option<usize> {
        match value {
            AttributeValue::UnitRef(offset) => {
                Some((self.old_offset(entry) - entry.offset.0).saturating_add(offset.0))
            }
            AttributeValue::DebugInfoRef(offset) => Some(offset.0),
            _ => None,
        }
    }

    fn children(
        &mut self,
        cursor: &mut Cursor<'a>,
        parent: &Entry<'a>,
        mut context: Option<&mut Context<'a>>,
        scope: &Scope,
    ) -> Result<(), Damage> {
        while let Some(entry) = if parent.has_children { cursor.next()? } else { None } {
            deeper(|| self.child(cursor, &entry, context.as_deref_mut(), scope))?;
        }
        Ok(())
    }

    fn child(
        &mut self,
        cursor: &mut Cursor<'a>,
        entry: &Entry<'a>,
        context: Option<&mut Context<'a>>,
        outer: &Scope,
    ) -> Result<(), Damage> {
        let is_copy = context.as_ref().is_some_and(|context| context.is_inlined);
        let is_wanted = match entry.tag {
            gimli::DW_TAG_call_site | gimli::DW_TAG_GNU_call_site => false,
            gimli::DW_TAG_subprogram => !is_copy,
            gimli::DW_TAG_variable | gimli::DW_TAG_formal_parameter => true,
            _ => !is_copy || entry.has_code(),
        };
        if !is_wanted {
            return cursor.skip_children(entry);
        }
        match context {
            _ if entry.tag == gimli::DW_TAG_subprogram => {
                let (mut context, scope) =
                    self.described.get(&entry.offset).map(|function| Context::new(function, 0)).unzip();
                self.entry(cursor, entry, context.as_mut(), &scope.unwrap_or_default())
            }
            Some(context) if entry.has_code() => {
                let index = &self.rewrite.index;
                let ranges =
                    Ranges::from_iter(code_ranges(index.input, index.unit(entry.unit), entry.offset)?);
                let pieces = ranges.iter().flat_map(|range| context.instance.pieces_from(range.clone()));
                let scope = context.scope(
                    entry.offset.0,
                    pieces.filter(|&piece| context.owners[piece] == outer.id).collect(),
                );
                scope.pieces.iter().for_each(|&piece| context.owners[piece] = scope.id);
                if is_copy && scope.pieces.is_empty() {
                    return cursor.skip_children(entry);
                }
                self.entry(cursor, entry, Some(context), &scope)
            }
            context => self.entry(cursor, entry, context, outer),
        }
    }

    /// Writes `entry` and all within it. `scope` is its own, if it has code, or the one around it.
    fn entry(
        &mut self,
        cursor: &mut Cursor<'a>,
        entry: &Entry<'a>,
        mut context: Option<&mut Context<'a>>,
        scope: &Scope,
    ) -> Result<(), Damage> {
        let is_copy = context.as_ref().is_some_and(|context| context.is_inlined);
        let has_code = entry.has_code();
        if is_copy && entry.tag != gimli::DW_TAG_lexical_block {
            let origin = entry.get(gimli::DW_AT_abstract_origin).and_then(|value| self.target(entry, value));
            self.out.reference(gimli::DW_AT_abstract_origin, origin.unwrap_or(self.old_offset(entry)));
        }
        if has_code {
            self.out.code(&scope.ranges);
        }
        if let Some(context) = &mut context {
            self.frame_base(entry, context);
            self.label(entry, context)?;
        }
        self.attributes(entry, context.as_deref_mut(), scope)?;
        let is_call = is_copy && entry.tag == gimli::DW_TAG_subprogram;
        let tag = if is_call { gimli::DW_TAG_inlined_subroutine } else { entry.tag };
        self.out.open(tag, (!is_copy).then(|| self.old_offset(entry)));
        self.children(cursor, entry, context.as_deref_mut(), scope)?;
        if let Some(context) = context.filter(|_| has_code) {
            context
                .guests(scope)
                .into_iter()
                .try_for_each(|guest| self.guest(context.function, guest, true))?;
        }
        self.out.close();
        Ok(())
    }

    /// Writes a subprogram for a function that has none, to hold what was inlined into it.
    fn host(&mut self, function: &'a Function, name: Option<&str>) -> Result<(), Damage> {
        let (context, scope) = Context::new(function, 0);
        self.out.code(&scope.ranges);
        if let Some(name) = name.filter(|name| !name.contains('\0')) {
            self.out.attribute(gimli::DW_AT_name, gimli::DW_FORM_string, &[name.as_bytes(), &[0]].concat());
        }
        self.out.attribute(gimli::DW_AT_artificial, gimli::DW_FORM_flag_present, &[]);
        self.out.open(gimli::DW_TAG_subprogram, None);
        context.guests(&scope).into_iter().try_for_each(|guest| self.guest(function, guest, true))?;
        self.out.close();
        Ok(())
    }

    /// Writes the inlined instance `id`. It is in the entry of its caller if that `is_described`.
    fn guest(&mut self, function: &'a Function, id: usize, is_described: bool) -> Result<(), Damage> {
        let index = &self.rewrite.index;
        let (mut context, scope) = Context::new(function, id);
        let Some((unit, offset)) = context.instance.body.and_then(|body| index.subprograms[body]) else {
            return context
                .guests(&scope)
                .into_iter()
                .try_for_each(|id| deeper(|| self.guest(function, id, false)));
        };
        let (first, last) = context.instance.calls;
        if let Some(row) = index.row_at(first).filter(|_| is_described && first == last)
            && let Some(file) = self.lines.file_index(row.unit as usize, row.file.into())
        {
            self.out.number(gimli::DW_AT_call_file, file);
            self.out.number(gimli::DW_AT_call_line, row.line.into());
            self.out.number(gimli::DW_AT_call_column, row.column.into());
        }
        let mut cursor = Cursor::new(self.rewrite, unit, Some(offset))?;
        let subprogram = cursor.next()?.ok_or(gimli::Error::MissingUnitDie)?;
        deeper(|| self.entry(&mut cursor, &subprogram, Some(&mut context), &scope))
    }

    fn terms(&self, entry: &Entry<'_>, bytes: Slice<'_>) -> Option<Vec<expression::Term>> {
        expression::parse(bytes, self.rewrite.index.unit(entry.unit), &self.rewrite.layout.globals)
    }

    fn frame_base(&mut self, entry: &Entry<'a>, context: &mut Context<'a>) {
        if let Some(AttributeValue::Exprloc(old)) = entry.get(gimli::DW_AT_frame_base)
            && let Some(terms) = self.terms(entry, old.0)
            && let Some(new) = context.variables.set_frame_base(&terms, context.is_inlined)
        {
            self.out.expression(gimli::DW_AT_frame_base, &new);
        }
    }

    fn label(&mut self, entry: &Entry<'a>, context: &Context<'a>) -> Result<(), Damage> {
        let index = &self.rewrite.index;
        if let (gimli::DW_TAG_label, Some(value)) = (entry.tag, entry.get(gimli::DW_AT_low_pc))
            && let Some(address) = index.unit(entry.unit).attr_address(value)?
            && let Some(offset) = offset_of(index.input, address)
            && let Some(piece) = context.instance.pieces_from(offset..offset + 1).next()
        {
            self.out.point(context.instance.pieces[piece].output.start);
        }
        Ok(())
    }

    fn attributes(
        &mut self,
        entry: &Entry<'a>,
        mut context: Option<&mut Context<'a>>,
        scope: &Scope,
    ) -> Result<(), Damage> {
        let is_copy = context.as_ref().is_some_and(|context| context.is_inlined);
        for &(ref attribute, spec, bytes) in &entry.attributes {
            let (name, value) = (attribute.name(), attribute.value());
            if LEFT_OUT.contains(&name) || is_copy && !CONCRETE.contains(&name) {
                continue;
            }
            if let Some(target) = self.target(entry, value) {
                self.out.reference(name, target);
                continue;
            }
            match value {
                AttributeValue::FileIndex(old) => self
                    .lines
                    .file_index(entry.unit, old)
                    .into_iter()
                    .for_each(|new| self.out.number(name, new)),
                AttributeValue::Exprloc(_)
                | AttributeValue::LocationListsRef(_)
                | AttributeValue::DebugLocListsIndex(_) => {
                    // Without a location of its own, a copy would get that of its abstract origin.
                    if !self.location(entry, name, value, context.as_deref_mut(), scope)? && is_copy {
                        self.out.expression(name, &[]);
                    }
                }
                AttributeValue::Addr(_)
                | AttributeValue::DebugAddrIndex(_)
                | AttributeValue::SecOffset(_)
                | AttributeValue::RangeListsRef(_)
                | AttributeValue::DebugRngListsIndex(_) => {}
                _ => match spec.implicit_const_value() {
                    Some(constant) => self.out.implicit_constant(name, constant),
                    None => self.out.attribute(name, spec.form(), bytes),
                },
            }
        }
        Ok(())
    }

    /// Writes an expression or a list of them, unless nothing of it is left.
    fn location(
        &mut self,
        entry: &Entry<'a>,
        name: DwAt,
        value: AttributeValue<Slice<'a>>,
        context: Option<&mut Context<'a>>,
        scope: &Scope,
    ) -> Result<bool, Damage> {
        let index = &self.rewrite.index;
        let mut places = Places::new();
        if let AttributeValue::Exprloc(old) = value {
            let Some(terms) = self.terms(entry, old.0) else { return Ok(false) };
            let mut single = expression::as_fixed(&terms);
            if let (None, Some(context)) = (&single, context) {
                places = context.variables.places(&terms, scope.ranges.clone());
                if let [(ranges, bytes)] = &places[..] {
                    single =
                        context.variables.is_throughout(&terms, ranges, &scope.ranges).then(|| bytes.clone());
                }
            }
            if let Some(bytes) = single {
                self.out.expression(name, &bytes);
                return Ok(true);
            }
        } else if let (Some(context), Some(mut list)) =
            (context, index.unit(entry.unit).attr_locations(value)?)
        {
            let mut seen = FxHashSet::default();
            while let Some(old) = list.next()? {
                let ends = offset_of(index.input, old.range.begin).zip(offset_of(index.input, old.range.end));
                let Some(((start, end), terms)) = ends.zip(self.terms(entry, old.data.0)) else { continue };
                let extent = context
                    .ranges(context.instance.pieces_from(start..end).filter(|&piece| seen.insert(piece)));
                places.extend(context.variables.places(&terms, extent.intersection(&scope.ranges)));
            }
        }
        places.retain(|(ranges, _)| !ranges.is_empty());
        if !places.is_empty() {
            self.out.location_list(name, &places);
        }
        Ok(!places.is_empty())
    }
}
