//! Where a dataset comes from. `NAME.source.yaml` covers the files beside it that are called `NAME` or `NAME_...`.

use super::yaml::Document;
use super::{File, files};
use crate::error::Result;
use serde::{Deserialize, Serialize};
use std::path::Path;

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Provenance {
    version: u32,
    /// The sidecar's own name, which labels the source in weights and folds.
    #[serde(default)]
    pub name: String,
    pub citation: String,
    pub doi: Option<String>,
    /// How the values came into the file.
    pub transcription: Option<String>,
    pub notes: Option<String>,
}

pub fn beside(file: &File) -> Result<Option<Provenance>> {
    let stem = file.stem();
    for name in [stem.as_str(), stem.split('_').next().unwrap_or_default()] {
        let path = Path::new(&file.name).with_file_name(format!("{name}.source.yaml"));
        let sidecar = if file.path.is_some() {
            path.is_file().then(|| File::on_disk(&path)).transpose()?
        } else {
            files::shipped(&path).pop()
        };
        if let Some(sidecar) = sidecar {
            return Ok(Some(Provenance {
                name: name.into(),
                ..Document::read(&sidecar)?.parse()?
            }));
        }
    }
    Ok(None)
}
