//! Checks a module from a file, such as a reduced failure.

use clap::ValueEnum;
use wasm_hone_formats::{is_binary, parse_text};

use crate::campaign::Oracle;
use crate::check::Case;
use crate::diagnose::{FLAGS, PROFILE, SEED};
use crate::{Campaign, Profile, Result};

impl Campaign {
    /// Checks `input` with the profile, seed and flags in its header, and returns what is wrong. The
    /// campaign's own flags win, and its profile and seed serve if the header has none.
    pub fn replay(&self, input: &[u8]) -> Result<Option<String>> {
        let text = String::from_utf8_lossy(input);
        let header = |key: &str| text.lines().find_map(|line| line.strip_prefix(";; ")?.strip_prefix(key));
        let flags = self.flags.as_deref().or(header(FLAGS)).ok_or("the file names no flags; pass --flags")?;
        let case = Case {
            profile: header(PROFILE).map_or(Ok(self.profile), |name| Profile::from_str(name, true))?,
            seed: header(SEED).map_or(Ok(self.seed), str::parse)?,
            module: if is_binary(input) { input.to_vec() } else { parse_text(input)? },
            flags: flags.split_whitespace().map(str::to_owned).collect(),
            ends_or_spins: true,
        };
        Ok(Oracle::new(self)?.failure(&case)?.map(|(_, message)| message))
    }
}
