//! Which files of a folder waxfit wrote, and what they held. It is kept there as a line of JSON for each file.

use super::writer::Entry;
use crate::data::files::sha256;
use serde::{Deserialize, Serialize};
use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::io::{Read, Result, Seek, Write};
use std::path::Path;

const NAME: &str = ".waxfit-written";

#[derive(Serialize, Deserialize)]
struct Line {
    name: String,
    sha256: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    owner: Option<String>,
}

impl Line {
    fn text(&self) -> Result<String> {
        Ok(serde_json::to_string(self)? + "\n")
    }
}

/// It is locked while it lives. If it is lost or damaged, files are only set aside once too often.
pub struct Ledger {
    file: File,
    earlier: Vec<Line>,
    announced: Vec<Line>,
}

impl Ledger {
    pub fn lock(folder: &Path) -> Result<Self> {
        let mut file = File::options()
            .read(true)
            .write(true)
            .create(true)
            .truncate(false)
            .open(folder.join(NAME))?;
        // Some network drives have no locks.
        let _ = file.lock();
        let mut bytes = Vec::new();
        file.read_to_end(&mut bytes)?;
        let lines = bytes
            .split(|&byte| byte == b'\n')
            .filter_map(|line| serde_json::from_slice::<Line>(line).ok());
        let is_in_folder =
            |line: &Line| Path::new(&line.name).file_name() == Some(OsStr::new(&line.name));
        Ok(Self {
            file,
            earlier: lines.filter(is_in_folder).collect(),
            announced: Vec::new(),
        })
    }

    /// Whether waxfit ever wrote a file of this name.
    pub fn knows(&self, name: &OsStr) -> bool {
        self.earlier
            .iter()
            .any(|line| line.name == name.to_string_lossy())
    }

    /// Whether this is what waxfit wrote there.
    pub fn wrote(&self, name: &OsStr, content: &[u8]) -> bool {
        let mut of_name = self
            .earlier
            .iter()
            .filter(|line| line.name == name.to_string_lossy());
        of_name.any(|line| line.sha256 == sha256(content))
    }

    /// Records a file before it is moved into place, so that a run which is killed knows both the old and the new.
    pub fn announce(&mut self, name: &OsStr, entry: &Entry) -> Result<()> {
        let line = Line {
            name: name.to_string_lossy().into(),
            sha256: sha256(&entry.bytes),
            owner: entry.owner.clone(),
        };
        self.file.write_all(line.text()?.as_bytes())?;
        self.announced.push(line);
        Ok(())
    }

    fn untouched(&self) -> impl Iterator<Item = &Line> {
        self.earlier
            .iter()
            .filter(|line| self.announced.iter().all(|new| new.name != line.name))
    }

    /// The files that the same jobs wrote before, and have not written now.
    pub fn left_over(&self) -> Vec<OsString> {
        let is_of_job = |line: &&Line| {
            line.owner.is_some() && self.announced.iter().any(|new| new.owner == line.owner)
        };
        self.untouched()
            .filter(is_of_job)
            .map(|line| line.name.as_str().into())
            .collect()
    }

    /// Forgets what was replaced or is gone.
    pub fn close(&mut self, folder: &Path) -> Result<()> {
        let mut lines: Vec<&Line> = self
            .untouched()
            .chain(&self.announced)
            .filter(|line| folder.join(&line.name).exists())
            .collect();
        lines.sort_by_key(|line| &line.name);
        let text = lines
            .into_iter()
            .map(Line::text)
            .collect::<Result<String>>()?;
        self.file.rewind()?;
        self.file.write_all(text.as_bytes())?;
        self.file.set_len(text.len() as u64)
    }
}
