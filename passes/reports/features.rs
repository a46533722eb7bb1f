//! Says which features the module uses, declares or was allowed by a flag.
//!
//! ```text
//! --enable-sign-ext                               ;; --print-features
//! (@custom "target_features" "\01+\08sign-ext")   ;; --emit-target-features
//! ```

use wasm_hone_ir::{CustomSection, Features, Module};

use crate::{Error, ModuleContext, Pass};

const SECTION: &str = "target_features";

pub(super) const PRINT: Pass =
    Pass::module("print-features", "Prints the flags that enable the module's features", |cx, module| {
        names(module.features).iter().for_each(|(_, flag)| cx.print(&format!("--enable-{flag}\n")));
        Ok(false)
    });

pub(super) const EMIT: Pass =
    Pass::module("emit-target-features", "Lists the module's features in a target_features section", emit);

/// Each feature's name in the section, and its name in flags.
fn names(features: Features) -> Vec<(&'static str, &'static str)> {
    let spellings: Vec<_> = Features::spellings().filter(|(_, named)| features.intersects(*named)).collect();
    spellings.chunk_by(|a, b| a.1 == b.1).map(|same| (same[0].0, same[same.len() - 1].0)).collect()
}

fn emit(_: &ModuleContext<'_>, module: &mut Module) -> Result<bool, Error> {
    // The count and every length are below 128, and so take one byte.
    let names = names(module.features);
    let mut data = vec![names.len() as u8];
    for (name, _) in names {
        data.extend([b'+', name.len() as u8]);
        data.extend(name.bytes());
    }
    if let Some(section) = module.customs.iter_mut().find(|section| section.name == SECTION) {
        return Ok(std::mem::replace(&mut section.data, data) != section.data);
    }
    module.customs.push(CustomSection::new(SECTION, data));
    Ok(true)
}
