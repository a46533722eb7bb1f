//! Rows and columns, in three formats in which a module's names can only be text.

use std::fmt::Write;

/// A longer text does not widen its column.
const MAX_WIDTH: usize = 60;

/// One value of a [`Listing`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Cell {
    /// No value: `null` in JSON.
    Empty,
    /// Text, exactly as the module has it.
    Text(String),
    /// A count, a size or an index.
    Number(u64),
    /// A position in the file, which a table shows in hexadecimal.
    Offset(u64),
    /// A difference of sizes.
    Change(i64),
    /// A share of the file, from 0 to 100.
    Percent(f64),
    /// Yes or no.
    Flag(bool),
}

impl Cell {
    pub(super) fn text(text: impl Into<String>) -> Self {
        Self::Text(text.into())
    }

    pub(super) fn number(number: usize) -> Self {
        Self::Number(number as u64)
    }

    fn to_json(&self) -> serde_json::Value {
        match *self {
            Self::Empty => serde_json::Value::Null,
            Self::Text(ref text) => text.as_str().into(),
            Self::Number(number) | Self::Offset(number) => number.into(),
            Self::Change(change) => change.into(),
            Self::Percent(percent) => ((percent * 100.0).round() / 100.0).into(),
            Self::Flag(flag) => flag.into(),
        }
    }

    fn to_csv(&self) -> String {
        match self {
            Self::Empty => String::new(),
            Self::Text(text) => {
                // A spreadsheet takes a leading apostrophe to mean text.
                let guard = if text.trim_start().starts_with(['=', '+', '-', '@']) { "'" } else { "" };
                format!("\"{guard}{}\"", printable_lines(text).replace('"', "\"\""))
            }
            other => other.to_json().to_string(),
        }
    }

    fn to_table(&self) -> String {
        match self {
            Self::Empty => String::new(),
            Self::Text(text) => printable(text),
            Self::Number(number) => number.to_string(),
            Self::Offset(offset) => format!("{offset:#x}"),
            Self::Change(change) => format!("{change:+}"),
            Self::Percent(percent) => format!("{percent:.1}%"),
            Self::Flag(flag) => if *flag { "yes" } else { "no" }.into(),
        }
    }
}

/// Rows under named columns.
#[derive(Clone, Debug, PartialEq)]
pub struct Listing {
    columns: &'static [&'static str],
    rows: Vec<Vec<Cell>>,
    /// A last row that only a table shows.
    total: Option<Vec<Cell>>,
}

impl Listing {
    pub(super) fn new<const N: usize>(
        columns: &'static [&'static str; N],
        rows: impl IntoIterator<Item = [Cell; N]>,
    ) -> Self {
        Self { columns, rows: rows.into_iter().map(Vec::from).collect(), total: None }
    }

    pub(super) fn with_total(self, total: impl Into<Vec<Cell>>) -> Self {
        Self { total: Some(total.into()), ..self }
    }

    /// The names of the columns.
    pub fn columns(&self) -> &[&'static str] {
        self.columns
    }

    /// The rows, each with one cell per column.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = &[Cell]> {
        self.rows.iter().map(Vec::as_slice)
    }

    /// Aligned columns for a terminal, with control characters escaped.
    pub fn to_table(&self) -> String {
        let mut lines: Vec<Vec<String>> = vec![self.columns.iter().map(|&name| name.into()).collect()];
        lines.extend(self.rows.iter().chain(&self.total).map(|row| row.iter().map(Cell::to_table).collect()));
        let layout = |column: usize| {
            let widths = lines.iter().map(|line| line[column].chars().count());
            let is_text = self.rows().any(|row| matches!(row[column], Cell::Text(_) | Cell::Flag(_)));
            (widths.filter(|&width| width <= MAX_WIDTH).max().unwrap_or(0), is_text)
        };
        let layouts: Vec<_> = (0..self.columns.len()).map(layout).collect();
        let mut table = String::new();
        for line in &lines {
            for (text, &(width, is_text)) in line.iter().zip(&layouts) {
                _ = if is_text {
                    write!(table, "{text:<width$}  ")
                } else {
                    write!(table, "{text:>width$}  ")
                };
            }
            table.truncate(table.trim_end_matches(' ').len());
            table.push('\n');
        }
        table
    }

    /// CSV with a header. Text is quoted, its control characters but the line feed are escaped, and
    /// what a spreadsheet would take for a formula gets a leading `'`.
    pub fn to_csv(&self) -> String {
        let line = |row: &[Cell]| row.iter().map(Cell::to_csv).collect::<Vec<_>>().join(",") + "\n";
        format!("{}\n{}", self.columns.join(","), self.rows().map(line).collect::<String>())
    }

    /// `{"rows": [{COLUMN: VALUE, ..}, ..]}`, one row a line. Text decodes to what the module has.
    pub fn to_json(&self) -> String {
        let line = |row: &[Cell]| {
            let fields = self.columns.iter().zip(row).map(|(&name, cell)| (name, cell.to_json()));
            format!("\n  {}", inert_json(&fields.collect()))
        };
        format!("{{\"rows\": [{}\n]}}\n", self.rows().map(line).collect::<Vec<_>>().join(","))
    }
}

/// Whether a terminal would act on `character`, or reorder the line for it.
fn is_active(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

fn escape(text: &str, needs_it: impl Fn(char) -> bool, escaped: impl Fn(char) -> String) -> String {
    let mut result = String::with_capacity(text.len());
    for character in text.chars() {
        if needs_it(character) { result += &escaped(character) } else { result.push(character) }
    }
    result
}

/// `text` on one line, with escapes for what a terminal would act on.
pub(super) fn printable(text: &str) -> String {
    escape(text, is_active, |character| character.escape_default().to_string())
}

/// `text` with escapes for what a terminal would act on, but for line feeds.
pub fn printable_lines(text: &str) -> String {
    text.split('\n').map(printable).collect::<Vec<_>>().join("\n")
}

/// JSON that does nothing on a terminal, and cannot end an HTML `script` element.
pub(super) fn inert_json(value: &serde_json::Value) -> String {
    let needs_it = |character| character == '<' || is_active(character);
    escape(&value.to_string(), needs_it, |character| format!("\\u{:04x}", u32::from(character)))
}
