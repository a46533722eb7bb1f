//! Printed text that knows which offset each line stands for.

use super::oversized;
use crate::name_maps::with_sorted_names;
use crate::{Error, limits};

#[derive(Default)]
pub(super) struct Lines {
    pub(super) text: String,
    /// Where each line starts in the text, and its offset in the binary.
    starts: Vec<(usize, Option<u64>)>,
}

impl Lines {
    pub(super) fn print(binary: &[u8], folded: bool) -> Result<Self, Error> {
        match Self::print_within_limits(binary, folded) {
            Err(Error::Invalid { is_past_limit: true, .. }) if !folded => oversized::print(binary),
            printed => printed,
        }
    }

    pub(super) fn print_within_limits(binary: &[u8], folded: bool) -> Result<Self, Error> {
        let mut lines = Self::default();
        lines.add(None, &[]);
        let printed = wasmprinter::Config::new()
            .fold_instructions(folded)
            .print(&with_sorted_names(binary), &mut lines);
        printed.map(|()| lines).map_err(|error| {
            error.downcast_ref().and_then(limits::explain).unwrap_or_else(|| Error::Text(error.to_string()))
        })
    }

    /// Starts a line.
    pub(super) fn add(&mut self, offset: Option<u64>, parts: &[&str]) {
        if !self.starts.is_empty() {
            self.text.push('\n');
        }
        self.starts.push((self.text.len(), offset));
        self.text.extend(parts.iter().copied());
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = (Option<u64>, &str)> {
        let ends = self.starts.iter().skip(1).map(|&(next, _)| next - 1).chain([self.text.len()]);
        self.starts.iter().zip(ends).map(|(&(start, offset), end)| (offset, &self.text[start..end]))
    }
}

impl wasmprinter::Print for Lines {
    fn write_str(&mut self, text: &str) -> std::io::Result<()> {
        self.text.push_str(text);
        Ok(())
    }

    fn newline(&mut self) -> std::io::Result<()> {
        self.add(None, &[]);
        Ok(())
    }

    fn start_line(&mut self, offset: Option<u64>) {
        self.starts.last_mut().into_iter().for_each(|line| line.1 = offset);
    }
}
