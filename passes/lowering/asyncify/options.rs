//! The pass arguments.

use super::names::NameList;
use crate::Settings;

/// Where the globals that hold the state and the address of the buffer come from.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Linkage {
    Private,
    Imported,
    Exported,
}

pub(super) struct Options {
    /// The imports that may pause, unless all may.
    pub(super) imports: Option<NameList>,
    pub(super) ignore_indirect: bool,
    pub(super) add: NameList,
    pub(super) remove: NameList,
    pub(super) only: NameList,
    pub(super) propagate_added: bool,
    pub(super) asserts: bool,
    pub(super) verbose: bool,
    pub(super) linkage: Linkage,
    /// The export that names the memory with the buffer.
    pub(super) memory: Option<String>,
    /// The size in pages of a memory to add for the buffer.
    pub(super) secondary_pages: Option<u64>,
}

impl Options {
    pub(super) fn read(settings: &Settings) -> Result<Self, String> {
        let value = |name: &str| settings.pass_arg(&format!("asyncify-{name}"));
        let is_set = |name: &str| value(name).is_some();
        let list =
            |names: &[&str]| NameList::parse(names.iter().find_map(|name| value(name)).unwrap_or_default());

        let imports = Some(list(&["imports"])).filter(|list| !list.is_empty() || is_set("ignore-imports"));
        let (add, remove) = (list(&["addlist"]), list(&["removelist", "blacklist"]));
        let only = list(&["onlylist", "whitelist"]);
        if !(only.is_empty() || add.is_empty() && remove.is_empty()) {
            return Err("asyncify-onlylist names every function to instrument; leave out asyncify-addlist \
                        and asyncify-removelist"
                .into());
        }
        let linkage = match (is_set("relocatable") || is_set("import-globals"), is_set("export-globals")) {
            (true, true) => return Err("the globals can be imported or exported, but not both".into()),
            (true, false) => Linkage::Imported,
            (false, true) => Linkage::Exported,
            (false, false) => Linkage::Private,
        };
        let pages = value("secondary-memory-size").unwrap_or("1");
        let pages = pages.parse().ok().filter(|&pages| pages <= 1 << 16).ok_or_else(|| {
            format!("asyncify-secondary-memory-size takes a number of pages up to 65536, not `{pages}`")
        })?;
        Ok(Self {
            imports,
            ignore_indirect: is_set("ignore-indirect"),
            add,
            remove,
            only,
            propagate_added: is_set("propagate-addlist"),
            asserts: is_set("asserts"),
            verbose: is_set("verbose"),
            linkage,
            memory: value("memory").map(String::from),
            secondary_pages: is_set("in-secondary-memory").then_some(pages),
        })
    }
}
