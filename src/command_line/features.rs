//! `--enable-*` and `--disable-*`.

use crate::{Features, Options};

/// Names that wasm-opt takes and that change nothing here. No pass introduces these proposals, and
/// input that uses one of the unsupported ones is refused by name whatever the flags say.
const WITHOUT_EFFECT: &[&str] = &[
    "acquire-release-atomics",
    "call-indirect-overlong",
    "compact-imports",
    "custom-descriptors",
    "fp16",
    "multibyte",
    "relaxed-atomics",
    "shared-everything",
    "typed-function-references",
];

/// A flag that turns features on or off.
#[derive(Clone, Copy)]
pub(super) struct Switch {
    on: bool,
    features: Features,
}

impl Switch {
    pub(super) fn parse(flag: &str) -> Option<Self> {
        let enabled = flag.strip_prefix("--enable-");
        let name = enabled.or_else(|| flag.strip_prefix("--disable-"))?;
        let features = if WITHOUT_EFFECT.contains(&name) { Features::MVP } else { Features::named(name)? };
        Some(Self { on: enabled.is_some(), features })
    }

    pub(super) fn has_effect(self) -> bool {
        !self.features.is_empty()
    }

    pub(super) fn apply(self, options: Options) -> Options {
        if self.on { options.enable(self.features) } else { options.disable(self.features) }
    }
}

pub(super) fn spellings() -> impl Iterator<Item = String> {
    let names = Features::spellings().map(|(name, _)| name).chain(WITHOUT_EFFECT.iter().copied());
    names.flat_map(|name| [format!("--enable-{name}"), format!("--disable-{name}")])
}
