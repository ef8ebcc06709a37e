//! What the user has said about containers.

use super::volume::cpm::diskdefs::CpmFormat;

#[derive(Clone, Debug, Default)]
pub(crate) struct Options {
    /// A layout to prefer on every CP/M disk that it fits.
    pub cpm_format: Option<CpmFormat>,
}

impl Options {
    /// Makes the options from the argument of `--cpm-format`.
    pub fn with_cpm_format(argument: &str) -> Result<Options, String> {
        Ok(Options { cpm_format: Some(argument.parse()?) })
    }
}
