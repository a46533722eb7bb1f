//! Which DWARF compile unit each function is in.

use gimli::{Dwarf, EndianSlice, LittleEndian, SectionId};

use crate::toolbox::outline::Code;
use crate::toolbox::{Error, sections};

#[derive(Default)]
pub(super) struct Units {
    names: Vec<String>,
    /// The start, the end and the unit of each range of addresses, in rising order.
    ranges: Vec<(u64, u64, usize)>,
    /// The offset in the file of address 0: that of the code section's contents.
    base: usize,
}

impl Units {
    pub(super) fn read(binary: &[u8]) -> Result<Self, Error> {
        let sections = sections::list(binary)?;
        let data =
            |name: &str| Some(sections.iter().find(|section| section.custom_name() == Some(name))?.data());
        if data(".debug_info").is_none() {
            return Err(Error::unavailable(
                "the module has no DWARF; compile it with -g, or use --by=crates",
            ));
        }
        let code = sections.iter().find(|section| section.kind() == "code");
        let mut units = Self { base: code.map_or(0, |code| code.data_offset()), ..Self::default() };
        let load = |id: SectionId| Ok(EndianSlice::new(data(id.name()).unwrap_or_default(), LittleEndian));
        let added = Dwarf::load(load).and_then(|dwarf| units.add(&dwarf));
        added.map_err(|error| Error::unavailable(format!("the module's DWARF cannot be read: {error}")))?;
        units.ranges.sort_unstable();
        Ok(units)
    }

    fn add(&mut self, dwarf: &Dwarf<EndianSlice<'_, LittleEndian>>) -> gimli::Result<()> {
        let mut headers = dwarf.units();
        while let Some(header) = headers.next()? {
            let unit = dwarf.unit(header)?;
            let mut ranges = dwarf.unit_ranges(&unit)?;
            // A range that overflows is that of code which the linker left out, as is one at 0.
            while let Ok(Some(range)) = ranges.next() {
                if range.begin > 0 && range.begin < range.end {
                    self.ranges.push((range.begin, range.end, self.names.len()));
                }
            }
            self.names
                .push(unit.name.map_or("[unnamed unit]".into(), |name| name.to_string_lossy().into_owned()));
        }
        Ok(())
    }

    /// Producers differ on where a function starts, so its last byte decides.
    pub(super) fn name_of(&self, code: &Code) -> Option<&str> {
        let address = (code.body.end - 1 - self.base) as u64;
        let next = self.ranges.partition_point(|&(start, ..)| start <= address);
        let &(_, end, unit) = self.ranges[..next].last()?;
        (address < end).then(|| self.names[unit].as_str())
    }
}
