//! A report's folder: a folder for each campaign, and an index of all that are there. One run at a time holds it.

use super::bundle::{self, Files, SECTION};
use super::writer::{Entry, Writer, at};
use crate::campaign::plan::Plan;
use crate::error::{Notice, Result};
use std::fs;
use std::path::{Path, PathBuf};

const PRIVATE: &str = ".waxfit";

pub struct Folder<'a> {
    root: &'a Path,
    _lock: fs::File,
}

impl<'a> Folder<'a> {
    /// Before any work: refuses an input that these campaigns would write over.
    pub fn check(root: &Path, plans: &[Plan], writer: &Writer) -> Result<()> {
        writer.check_folder(root, |name| bundle::INDEX.contains(&name))?;
        plans.iter().try_for_each(|plan| {
            let owners = plan.owners();
            writer.check_folder(&root.join(plan.name()), |name| {
                bundle::campaign_may_write(name, &owners)
            })
        })
    }

    /// `waiting` is called if another run holds the folder.
    pub fn lock(root: &'a Path, waiting: impl FnOnce()) -> Result<Self> {
        let path = root.join(PRIVATE).join("lock");
        let lock = at(
            root,
            fs::create_dir_all(root.join(PRIVATE)).and_then(|()| fs::File::create(&path)),
        )?;
        if let Err(fs::TryLockError::WouldBlock) = lock.try_lock() {
            waiting();
            at(&path, lock.lock())?;
        }
        Ok(Self { root, _lock: lock })
    }

    pub fn checkpoints(&self, campaign: &str) -> PathBuf {
        self.root.join(PRIVATE).join("checkpoints").join(campaign)
    }

    /// Writes each campaign's files by its name, `more`, and an index of them and of the campaigns already there.
    pub fn write(
        &self,
        campaigns: Vec<(&str, Files)>,
        mut more: Vec<Entry>,
        writer: &Writer,
    ) -> Result<Vec<Notice>> {
        let names: Vec<&str> = campaigns.iter().map(|(name, _)| *name).collect();
        let listing = at(self.root, fs::read_dir(self.root))?.flatten();
        let earlier = listing
            .filter(|entry| names.iter().all(|name| entry.file_name() != **name))
            .filter_map(|entry| fs::read(entry.path().join(SECTION)).ok());
        let own = campaigns
            .iter()
            .flat_map(|(_, files)| files)
            .filter(|(name, _)| name == SECTION);
        let sections: Vec<Vec<u8>> = earlier.chain(own.map(|(_, bytes)| bytes.clone())).collect();
        more.extend(Entry::all(self.root, None, bundle::index_files(&sections)?));
        for (name, files) in campaigns {
            more.extend(Entry::all(&self.root.join(name), Some("campaign"), files));
        }
        let notices = writer.write(more)?;
        for name in names {
            let _ = fs::remove_dir_all(self.checkpoints(name));
        }
        Ok(notices)
    }
}
