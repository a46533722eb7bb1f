//! A page that shows sizes as nested rectangles.

use serde_json::{Value, json};

use super::{By, Profile, Row, function_rows, grouped, other_rows, sum};
use crate::toolbox::Error;
use crate::toolbox::functions::Functions;
use crate::toolbox::listing::inert_json;

const PAGE: &str = include_str!("treemap.html");

/// One HTML file, which loads nothing, with a treemap that can be zoomed and searched. With
/// [`By::Crates`] or [`By::CompileUnits`], each group has its functions inside it.
pub fn treemap(binary: &[u8], by: By, title: &str) -> Result<String, Error> {
    // A node is `[name, bytes]` or `[name, children]`.
    let leaves =
        |rows: Vec<Row>| -> Vec<Value> { rows.into_iter().map(|row| json!([row.name, row.bytes])).collect() };
    let children = if by == By::Sections {
        leaves(Profile::new(binary, by)?.rows)
    } else {
        let functions = Functions::read(binary)?;
        let rows = function_rows(&functions, functions.labels());
        let mut children = leaves(other_rows(binary, sum(&rows))?);
        if by == By::Functions {
            children.extend(leaves(rows));
        } else {
            let groups = grouped(binary, &functions, rows, by)?;
            children.extend(groups.into_iter().map(|(name, members)| json!([name, leaves(members)])));
        }
        children
    };
    Ok(PAGE.replacen("{{tree}}", &inert_json(&json!([title, children])), 1))
}
