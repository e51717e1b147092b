//! Where a campaign and its files are: on disk, or in memory.

use crate::data::File;
use crate::data::yaml::Document;
use crate::error::{Error, Result};
use indexmap::IndexMap;
use std::path::{Path, PathBuf};

pub struct Home {
    /// The campaign's text. Of one that was built in memory, this is only its record.
    pub document: Document,
    files: Files,
}

enum Files {
    /// The campaign's own path, unless it is shipped.
    Beside(Option<PathBuf>),
    /// By the paths that the campaign gives. Any other path starts from the working folder.
    InMemory(IndexMap<String, File>),
}

impl Home {
    pub fn beside(file: &File) -> Result<Self> {
        Ok(Self {
            document: Document::read(file)?,
            files: Files::Beside(file.path.clone()),
        })
    }

    pub fn in_memory(record: Document, files: IndexMap<String, File>) -> Self {
        Self {
            document: record,
            files: Files::InMemory(files),
        }
    }

    pub fn path(&self) -> Option<&Path> {
        match &self.files {
            Files::Beside(path) => path.as_deref(),
            Files::InMemory(_) => None,
        }
    }

    /// The files that it holds in memory, by their paths.
    pub fn held(&self) -> Vec<(&String, &File)> {
        match &self.files {
            Files::Beside(_) => Vec::new(),
            Files::InMemory(files) => files.iter().collect(),
        }
    }

    pub fn find(&self, pattern: &str) -> Result<Vec<File>> {
        match &self.files {
            Files::Beside(_) => File::find(
                self.path().and_then(Path::parent).unwrap_or(Path::new("")),
                pattern,
            ),
            Files::InMemory(files) => match files.get(pattern) {
                Some(file) => Ok(vec![file.clone()]),
                None => File::find(Path::new(""), pattern),
            },
        }
    }

    /// Points an error at a line of the campaign, if the user wrote one.
    pub fn locate(&self, error: Error, line: usize) -> Error {
        match self.files {
            Files::Beside(_) => self.document.locate(error, line),
            Files::InMemory(_) => error,
        }
    }
}
