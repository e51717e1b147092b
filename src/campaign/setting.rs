//! What the caller adds to a campaign.

use crate::error::{Error, Result};
use crate::study::parameter_file;
use std::path::PathBuf;

/// What a run depends on besides its campaign.
#[derive(Clone, Default)]
pub struct Setting {
    /// They replace the campaign's own.
    pub units: Option<crate::present::units::Units>,
    /// Where `external` datasets are.
    pub external: Option<PathBuf>,
    /// Replaces the campaign's own `model`.
    pub model: Option<parameter_file::ParameterFile>,
    /// Added to the campaign's `components`.
    pub components: Vec<crate::data::File>,
    /// The files that the caller has read for the run.
    pub read: Vec<PathBuf>,
}

/// The folder that WAXFIT_EXTERNAL_DATA names, if it is set.
pub fn external_folder() -> Result<Option<PathBuf>> {
    match std::env::var_os("WAXFIT_EXTERNAL_DATA")
        .filter(|folder| !folder.is_empty())
        .map(PathBuf::from)
    {
        Some(folder) if !folder.is_dir() => Err(Error::input(
            format!(
                "WAXFIT_EXTERNAL_DATA names {}, which is not a folder",
                folder.display()
            ),
            "correct it, or unset it",
        )),
        folder => Ok(folder),
    }
}
