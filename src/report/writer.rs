//! The one way out. Nothing of a user's is ever lost to it.
//!
//! A file that the run reads is never changed. A file that waxfit did not write, or that was edited since, is set
//! aside. Everything is first written beside its place and then moved there, so a full disk damages nothing.

use super::ledger::Ledger;
use crate::error::{Error, Kind, Notice, Result};
use std::collections::BTreeMap;
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

const STAGING: &str = ".waxfit-staging";

/// Held while files are written or moved.
static WRITING: Mutex<()> = Mutex::new(());

fn writing() -> MutexGuard<'static, ()> {
    WRITING.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Waits until the results are whole, and ends the process.
pub fn abandon(code: i32) -> ! {
    let _whole = writing();
    std::process::exit(code)
}

pub(super) fn at<T>(path: &Path, outcome: std::io::Result<T>) -> Result<T> {
    outcome.map_err(|error| Error::io(path, error))
}

/// One file to write.
pub struct Entry {
    pub path: PathBuf,
    pub bytes: Vec<u8>,
    /// The job whose earlier files in this folder are removed, unless it writes them again or they were edited.
    pub owner: Option<String>,
    /// Recognises content that may be replaced though nothing records that waxfit wrote it.
    pub supersedes: fn(&[u8]) -> bool,
    /// Whether the new content holds all of the old, as a history does. It may then be one of the run's inputs.
    pub extends: bool,
}

impl Entry {
    pub fn new(path: impl Into<PathBuf>, bytes: impl Into<Vec<u8>>) -> Self {
        Self {
            path: path.into(),
            bytes: bytes.into(),
            owner: None,
            supersedes: |_| false,
            extends: false,
        }
    }

    /// Files by name, which together are all that a job leaves in a folder.
    pub fn all(folder: &Path, owner: Option<&str>, files: super::bundle::Files) -> Vec<Self> {
        let entry = |(name, bytes)| Self {
            owner: owner.map(String::from),
            ..Self::new(folder.join(name), bytes)
        };
        files.into_iter().map(entry).collect()
    }
}

#[derive(Default)]
pub struct Writer {
    /// What the run reads, with every link followed.
    inputs: Vec<PathBuf>,
}

fn or_current(folder: &Path) -> &Path {
    if folder.as_os_str().is_empty() {
        Path::new(".")
    } else {
        folder
    }
}

/// Where a path leads once its folders exist, with every link followed.
fn resolved(path: &Path) -> Option<PathBuf> {
    const MOST_LINKS: usize = 40;
    let mut path = or_current(path).to_owned();
    for _ in 0..MOST_LINKS {
        if let Ok(existing) = fs::canonicalize(&path) {
            return Some(existing);
        }
        let parent = path.parent()?;
        match fs::read_link(&path) {
            Ok(target) => path = parent.join(target),
            Err(_) if path.ends_with("..") => {
                return resolved(parent)?.parent().map(Path::to_owned);
            }
            Err(_) => return Some(resolved(parent)?.join(path.file_name()?)),
        }
    }
    None
}

fn refusal(path: &Path) -> Error {
    Error::input(
        "the run reads this file, and would write over it",
        "choose another place for the results, or rename the file",
    )
    .in_file(&path.display().to_string())
}

impl Writer {
    pub fn reading(inputs: impl IntoIterator<Item = PathBuf>) -> Self {
        Self {
            inputs: inputs
                .into_iter()
                .filter_map(|path| fs::canonicalize(path).ok())
                .collect(),
        }
    }

    pub fn reads(&self, path: &Path) -> bool {
        resolved(path).is_some_and(|path| self.inputs.contains(&path))
    }

    /// Before any work: refuses a file that the run reads.
    pub fn check(&self, path: &Path) -> Result<()> {
        if path.is_dir() {
            return Err(Error::io(path, std::io::ErrorKind::IsADirectory.into()));
        }
        if self.reads(path) {
            Err(refusal(path))
        } else {
            Ok(())
        }
    }

    /// The same for a file whose content is known. One that is there already needs no writing.
    pub fn check_entry(&self, entry: &Entry) -> Result<()> {
        if entry.extends
            || self.reads(&entry.path) && fs::read(&entry.path).is_ok_and(|old| old == entry.bytes)
        {
            return Ok(());
        }
        self.check(&entry.path)
    }

    /// The same for every file in a folder whose name the run may write.
    pub fn check_folder(&self, folder: &Path, may_write: impl Fn(&str) -> bool) -> Result<()> {
        let Some(listing) = resolved(folder).and_then(|real| fs::read_dir(real).ok()) else {
            return Ok(());
        };
        let names = listing.flatten().map(|entry| entry.file_name());
        names
            .filter(|name| may_write(&name.to_string_lossy()))
            .try_for_each(|name| self.check(&folder.join(name)))
    }

    /// Sets aside a file that no longer serves.
    pub fn retire(&self, path: &Path, why: &str) -> Result<Notice> {
        self.check(path)?;
        set_aside(path, path, why)
    }

    /// Writes all the files, or none. Returns a notice for each file that was set aside.
    pub fn write(&self, entries: Vec<Entry>) -> Result<Vec<Notice>> {
        entries
            .iter()
            .try_for_each(|entry| self.check_entry(entry))?;
        let _writing = writing();
        let mut devices = Vec::new();
        // In order of path, so that two runs take the folders' locks in the same order.
        let mut folders = BTreeMap::<PathBuf, Vec<(OsString, Entry)>>::new();
        for entry in entries {
            if entry
                .path
                .metadata()
                .is_ok_and(|metadata| !metadata.is_file())
            {
                devices.push(entry);
                continue;
            }
            let real = resolved(&entry.path).unwrap_or_default();
            let (Some(folder), Some(name)) = (real.parent(), real.file_name()) else {
                return Err(Error::io(&entry.path, std::io::ErrorKind::NotFound.into()));
            };
            folders
                .entry(folder.into())
                .or_default()
                .push((name.into(), entry));
        }
        let staged = folders
            .into_iter()
            .map(|(folder, files)| Staged::new(folder, files));
        let staged = staged.collect::<Result<Vec<_>>>()?;
        let mut notices = Vec::new();
        for mut folder in staged {
            notices.extend(folder.commit(self)?);
        }
        devices
            .iter()
            .try_for_each(|entry| at(&entry.path, fs::write(&entry.path, &entry.bytes)))?;
        Ok(notices)
    }
}

/// One folder's files, written and waiting to be moved into place.
struct Staged {
    folder: PathBuf,
    files: Vec<(OsString, Entry)>,
    ledger: Ledger,
}

impl Staged {
    fn new(folder: PathBuf, files: Vec<(OsString, Entry)>) -> Result<Self> {
        let shown = files
            .first()
            .and_then(|(_, entry)| entry.path.parent())
            .map_or(&*folder, or_current);
        let ledger = at(
            shown,
            fs::create_dir_all(&folder).and_then(|()| Ledger::lock(&folder)),
        )?;
        let mut staged = Self {
            folder,
            files,
            ledger,
        };
        let staging = staged.folder.join(STAGING);
        at(&staging, fs::create_dir_all(&staging))?;
        for (name, entry) in &staged.files {
            at(&entry.path, fs::write(staging.join(name), &entry.bytes))?;
        }
        for (name, entry) in &staged.files {
            let is_users = fs::read(staged.folder.join(name))
                .is_ok_and(|old| old == entry.bytes && !staged.ledger.wrote(name, &old));
            if !is_users {
                at(&entry.path, staged.ledger.announce(name, entry))?;
            }
        }
        Ok(staged)
    }

    fn commit(&mut self, writer: &Writer) -> Result<Vec<Notice>> {
        let mut notices = Vec::new();
        for (name, entry) in &self.files {
            let path = self.folder.join(name);
            let is_replaceable = match fs::read(&path) {
                Ok(old) if old == entry.bytes => continue,
                Ok(old) => {
                    let is_superseded = !self.ledger.knows(name) && (entry.supersedes)(&old);
                    old.is_empty()
                        || entry.extends
                        || is_superseded
                        || self.ledger.wrote(name, &old)
                }
                Err(_) => path.symlink_metadata().is_err(),
            };
            if !is_replaceable {
                let why = if self.ledger.knows(name) {
                    "it was edited since waxfit wrote it"
                } else {
                    "nothing shows that waxfit wrote it"
                };
                notices.push(set_aside(&path, &entry.path, why)?);
            }
            at(
                &entry.path,
                fs::rename(self.folder.join(STAGING).join(name), &path),
            )?;
        }
        for name in self.ledger.left_over() {
            let path = self.folder.join(&name);
            if !writer.reads(&path)
                && fs::read(&path).is_ok_and(|old| self.ledger.wrote(&name, &old))
            {
                at(&path, fs::remove_file(&path))?;
            }
        }
        at(&self.folder, self.ledger.close(&self.folder))?;
        Ok(notices)
    }
}

impl Drop for Staged {
    fn drop(&mut self) {
        let _ = fs::remove_dir_all(self.folder.join(STAGING));
    }
}

/// Gives a file a free name, and says so. The ending changes, so that no `*.csv` or folder of campaigns takes it up.
fn set_aside(path: &Path, shown: &Path, why: &str) -> Result<Notice> {
    let mut copy = 1;
    loop {
        let aside = path.with_added_extension(format!("kept-{copy}"));
        if aside.symlink_metadata().is_err() {
            at(shown, fs::rename(path, &aside))?;
            let said = format!(
                "{why}, so it is set aside as {}",
                aside.file_name().unwrap_or_default().display()
            );
            return Ok(Kind::SetAside
                .says(said)
                .within(&shown.display().to_string()));
        }
        copy += 1;
    }
}
