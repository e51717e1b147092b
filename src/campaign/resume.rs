//! Finished stages on disk, so that a run that was killed need not repeat them.

use super::outcome::Manifest;
use crate::data::files::sha256;
use crate::error::{Error, Result};
use crate::present::output::Output;
use std::io::Write;
use std::path::{Path, PathBuf};

pub struct Checkpoints {
    folder: PathBuf,
}

impl Checkpoints {
    /// A change of program, campaign, data or units starts afresh.
    pub fn new(folder: &Path, manifest: &Manifest, units: crate::present::units::Units) -> Self {
        Self {
            folder: folder.join(&sha256(format!("{manifest:?}{units}").as_bytes())[..16]),
        }
    }

    fn path(&self, stage: &str) -> PathBuf {
        self.folder.join(format!("{stage}.json"))
    }

    /// Nothing if the file is absent or cut short.
    pub fn load(&self, stage: &str) -> Option<Output> {
        serde_json::from_slice(&std::fs::read(self.path(stage)).ok()?).ok()
    }

    pub fn save(&self, stage: &str, output: &Output) -> Result<()> {
        let write = || {
            std::fs::create_dir_all(&self.folder)?;
            let mut file = std::io::BufWriter::new(std::fs::File::create(self.path(stage))?);
            serde_json::to_writer(&mut file, output)?;
            file.flush()
        };
        write().map_err(|error| Error::io(self.path(stage), error))
    }
}
