//! Writes results so that a failure, an interrupt or a second run cannot damage earlier ones.
//!
//! A run holds the folder's lock, writes everything into a staging folder, and only then moves it
//! into place with renames, which need no space.

use super::bundle::{self, Files, MANIFEST, SECTION};
use crate::error::{Error, Result};
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// Held while files are written or moved. It knows the staging folder.
static WRITING: Mutex<Option<PathBuf>> = Mutex::new(None);

fn writing() -> MutexGuard<'static, Option<PathBuf>> {
    WRITING.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Waits until the results are whole, clears up, and ends the process.
pub fn abandon(code: i32) -> ! {
    let staging = writing();
    staging
        .iter()
        .for_each(|staging| drop(fs::remove_dir_all(staging)));
    std::process::exit(code)
}

fn at<T>(path: &Path, outcome: std::io::Result<T>) -> Result<T> {
    outcome.map_err(|error| Error::io(path, error))
}

/// Writes files into a folder. None replaces an earlier one until all are written.
pub fn write_files(folder: &Path, files: &[(String, Vec<u8>)]) -> Result<()> {
    let folder = if folder == Path::new("") {
        Path::new(".")
    } else {
        folder
    };
    let _writing = writing();
    at(folder, fs::create_dir_all(folder))?;
    let staging = at(
        folder,
        tempfile::Builder::new()
            .prefix(".waxfit-")
            .tempdir_in(folder),
    )?;
    files.iter().try_for_each(|(name, bytes)| {
        at(
            &folder.join(name),
            fs::write(staging.path().join(name), bytes),
        )
    })?;
    files.iter().try_for_each(|(name, _)| {
        at(
            &folder.join(name),
            fs::rename(staging.path().join(name), folder.join(name)),
        )
    })
}

pub fn write_file(path: &Path, bytes: Vec<u8>) -> Result<()> {
    match (path.parent(), path.file_name()) {
        // A device or a link is written through, and not replaced.
        _ if path
            .symlink_metadata()
            .is_ok_and(|metadata| !metadata.is_file()) =>
        {
            at(
                path,
                fs::File::create(path).and_then(|mut file| file.write_all(&bytes)),
            )
        }
        (Some(folder), Some(name)) => {
            write_files(folder, &[(name.to_string_lossy().into(), bytes)])
        }
        _ => Err(Error::io(path, std::io::ErrorKind::IsADirectory.into())),
    }
}

/// An output folder, locked for one run.
pub struct Folder {
    root: PathBuf,
    _lock: fs::File,
}

impl Folder {
    /// `waiting` is called if another run holds the folder.
    pub fn lock(root: &Path, waiting: impl FnOnce()) -> Result<Self> {
        let path = root.join(".waxfit/lock");
        let lock = at(
            root,
            fs::create_dir_all(root.join(".waxfit")).and_then(|()| fs::File::create(&path)),
        )?;
        if let Err(fs::TryLockError::WouldBlock) = lock.try_lock() {
            waiting();
            at(&path, lock.lock())?;
        }
        let folder = Self {
            root: root.into(),
            _lock: lock,
        };
        // A run that was killed between two renames has left a campaign's results aside.
        for entry in fs::read_dir(folder.private("replaced"))
            .into_iter()
            .flatten()
            .flatten()
            .filter(|entry| !root.join(entry.file_name()).exists())
        {
            at(root, fs::rename(entry.path(), root.join(entry.file_name())))?;
        }
        folder.clear();
        *writing() = Some(folder.private("staging"));
        Ok(folder)
    }

    fn private(&self, name: &str) -> PathBuf {
        self.root.join(".waxfit").join(name)
    }

    fn clear(&self) {
        ["staging", "replaced"]
            .iter()
            .for_each(|name| drop(fs::remove_dir_all(self.private(name))));
    }

    pub fn checkpoints(&self, campaign: &str) -> PathBuf {
        self.private("checkpoints").join(campaign)
    }

    /// A campaign's folder is replaced whole, so it must be one that waxfit made.
    pub fn claim(&self, campaign: &str) -> Result<()> {
        let path = self.root.join(campaign);
        let ours = [MANIFEST, SECTION]
            .iter()
            .all(|name| path.join(name).is_file());
        if path.symlink_metadata().is_err()
            || ours
            || fs::read_dir(&path).is_ok_and(|mut entries| entries.next().is_none())
        {
            return Ok(());
        }
        Err(Error::input(
            "this exists, and is not a folder of waxfit's results",
            "move it, rename the campaign, or choose another folder for the results",
        )
        .in_file(&path.display().to_string()))
    }

    pub fn stage(&self, campaign: &str, files: &Files) -> Result<()> {
        let (folder, _writing) = (self.private("staging").join(campaign), writing());
        at(&self.root, fs::create_dir_all(&folder))?;
        files.iter().try_for_each(|(name, bytes)| {
            at(
                &self.root.join(campaign).join(name),
                fs::write(folder.join(name), bytes),
            )
        })
    }

    /// Moves the staged campaigns into place, with an index of them and of those already there.
    pub fn commit(&self, campaigns: &[&str]) -> Result<()> {
        let (staging, replaced) = (self.private("staging"), self.private("replaced"));
        let earlier = at(&self.root, fs::read_dir(&self.root))?
            .flatten()
            .filter(|entry| campaigns.iter().all(|name| entry.file_name() != **name));
        let folders = earlier
            .map(|entry| entry.path())
            .chain(campaigns.iter().map(|name| staging.join(name)));
        let index = bundle::index_files(
            &folders
                .filter_map(|folder| fs::read(folder.join(SECTION)).ok())
                .collect::<Vec<_>>(),
        )?;
        self.stage("", &index)?;

        let _writing = writing();
        at(&self.root, fs::create_dir_all(&replaced))?;
        for name in campaigns {
            let path = self.root.join(name);
            if path.exists() {
                at(&path, fs::rename(&path, replaced.join(name)))?;
            }
            at(&path, fs::rename(staging.join(name), &path))?;
        }
        index.iter().try_for_each(|(name, _)| {
            at(
                &self.root.join(name),
                fs::rename(staging.join(name), self.root.join(name)),
            )
        })?;
        campaigns
            .iter()
            .for_each(|name| drop(fs::remove_dir_all(self.checkpoints(name))));
        self.clear();
        Ok(())
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        writing()
            .take()
            .iter()
            .for_each(|staging| drop(fs::remove_dir_all(staging)));
    }
}
