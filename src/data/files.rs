//! Finds and reads files: on disk, on standard input, or among those embedded in the binary.

use crate::error::{Error, Result, shorten};
use crate::limits::FILE_BYTES;
use include_dir::{Dir, include_dir};
use indexmap::IndexMap;
use sha2::{Digest, Sha256};
use std::borrow::Cow;
use std::io::Read;
use std::path::{Component, Path, PathBuf};

static SHIPPED: [(&str, Dir); 3] = [
    ("configs", include_dir!("$CARGO_MANIFEST_DIR/configs")),
    ("datasets", include_dir!("$CARGO_MANIFEST_DIR/datasets")),
    (
        "results/baseline",
        include_dir!("$CARGO_MANIFEST_DIR/results/baseline"),
    ),
];

#[derive(Debug, Clone)]
pub struct File {
    /// As messages show it.
    pub name: String,
    pub bytes: Cow<'static, [u8]>,
    /// Nothing for an embedded file and for standard input.
    pub path: Option<PathBuf>,
}

pub fn sha256(bytes: &[u8]) -> String {
    Sha256::digest(bytes)
        .iter()
        .map(|byte| format!("{byte:02x}"))
        .collect()
}

/// The shipped files at `path` or below it, in order of name.
pub fn shipped(path: &Path) -> Vec<File> {
    fn walk(root: &Path, folder: &'static Dir, wanted: &Path, found: &mut Vec<File>) {
        for file in folder
            .files()
            .filter(|file| root.join(file.path()).starts_with(wanted))
        {
            let name = root.join(file.path()).to_string_lossy().replace('\\', "/");
            found.push(File {
                name,
                bytes: file.contents().into(),
                path: None,
            });
        }
        folder
            .dirs()
            .for_each(|inner| walk(root, inner, wanted, found));
    }
    let (wanted, mut found) = (path.strip_prefix(".").unwrap_or(path), Vec::new());
    for (root, folder) in SHIPPED.iter().filter(|(root, _)| wanted.starts_with(root)) {
        walk(Path::new(root), folder, wanted, &mut found);
    }
    found.sort_by(|a, b| a.name.cmp(&b.name));
    found
}

/// The files in a folder, in order of name. With `deep`, those in its folders too, unless hidden or linked.
pub fn listing(folder: &Path, deep: bool) -> Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    for entry in std::fs::read_dir(folder).map_err(|error| Error::io(folder, error))? {
        let entry = entry.map_err(|error| Error::io(folder, error))?;
        match entry.path() {
            _ if entry.file_name().as_encoded_bytes().starts_with(b".") => {}
            path if deep && entry.file_type().is_ok_and(|kind| kind.is_dir()) => {
                paths.extend(listing(&path, true)?)
            }
            path if path.is_file() => paths.push(path),
            _ => {}
        }
    }
    paths.sort();
    Ok(paths)
}

pub fn has_extension(path: impl AsRef<Path>, extensions: &[&str]) -> bool {
    path.as_ref().extension().is_some_and(|own| {
        extensions
            .iter()
            .any(|extension| own.eq_ignore_ascii_case(extension))
    })
}

/// Whether a file's name matches a pattern with at most one `*`.
fn matches(pattern: &str, path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let Some((head, others)) = pattern.split_once('*') else {
        return name == pattern;
    };
    let (middle, tail) = others.rsplit_once('*').unwrap_or(("", others));
    let between = name
        .strip_prefix(head)
        .and_then(|rest| rest.strip_suffix(tail));
    between
        .and_then(|between| {
            middle
                .split('*')
                .try_fold(between, |rest, part| Some(rest.split_once(part)?.1))
        })
        .is_some()
}

impl File {
    /// A file that the user named: `-` for standard input, else on disk, else shipped.
    pub fn open(path: &Path) -> Result<Self> {
        if path == Path::new("-") {
            return Self::read("standard input".into(), std::io::stdin().lock(), 0, None);
        }
        let embedded = || {
            shipped(path)
                .into_iter()
                .find(|file| Path::new(&file.name).file_name() == path.file_name())
        };
        (!path.exists())
            .then(embedded)
            .flatten()
            .map_or_else(|| Self::on_disk(path), Ok)
    }

    pub fn in_memory(name: &str, bytes: Vec<u8>) -> Self {
        Self {
            name: name.into(),
            bytes: bytes.into(),
            path: None,
        }
    }

    pub fn on_disk(path: &Path) -> Result<Self> {
        let file = std::fs::File::open(path).map_err(|error| Error::io(path, error))?;
        let size = file.metadata().map_or(0, |metadata| metadata.len());
        Self::read(path.display().to_string(), file, size, Some(path.into()))
    }

    fn read(name: String, reader: impl Read, size: u64, path: Option<PathBuf>) -> Result<Self> {
        let mut bytes = Vec::new();
        if size <= FILE_BYTES {
            bytes.reserve(size as usize);
            reader
                .take(FILE_BYTES + 1)
                .read_to_end(&mut bytes)
                .map_err(|error| Error::io(&name, error))?;
        }
        if size.max(bytes.len() as u64) > FILE_BYTES {
            return Err(Error::input(
                format!(
                    "the file is larger than the limit of {} MB",
                    FILE_BYTES >> 20
                ),
                "split it",
            )
            .in_file(&name));
        }
        Ok(Self {
            name,
            bytes: bytes.into(),
            path,
        })
    }

    /// The file that this one names, with its path from this one's folder. It must lie below that folder, wherever links lead.
    pub(super) fn below(&self, name: &str) -> Result<(String, Self)> {
        let refusal = |why: &str| {
            Error::input(
                format!("the included file `{}` {why}", shorten(name)),
                "keep it in the deck's folder or below, and name it from there; or give the file that holds the fluid",
            )
        };
        let outside = || refusal("lies outside the deck's folder");
        let Some(folder) = self.path.as_deref().and_then(Path::parent) else {
            return Err(refusal(
                "cannot be found, since the deck is not read from a folder",
            ));
        };
        let mut relative = PathBuf::new();
        for part in Path::new(&name.replace('\\', "/")).components() {
            match part {
                Component::Normal(part) => relative.push(part),
                Component::CurDir => {}
                Component::ParentDir if relative.pop() => {}
                _ => return Err(outside()),
            }
        }
        let path = folder.join(&relative);
        let real = |path: &Path| {
            let found = Path::new(".").join(path).canonicalize();
            found.map_err(|_| refusal("is not there"))
        };
        if !real(&path)?.starts_with(real(folder)?) {
            return Err(outside());
        }
        if !path.is_file() {
            return Err(refusal("is not a plain file"));
        }
        Ok((
            relative.to_string_lossy().replace('\\', "/"),
            Self::on_disk(&path)?,
        ))
    }

    /// The files that are read with this one, by their paths from its folder. They are inputs of the run too.
    pub fn included(&self) -> IndexMap<String, Self> {
        super::formats::eclipse::included(self)
    }

    /// The files that a campaign in `folder` means by `pattern`, whose last part may hold one `*`.
    /// A path into `datasets/` is also sought in the folders above, and then among the shipped files.
    pub fn find(folder: &Path, pattern: &str) -> Result<Vec<Self>> {
        let pattern = Path::new(pattern);
        let (parent, leaf) = (
            pattern.parent().unwrap_or(pattern),
            pattern.file_name().unwrap_or_default().to_string_lossy(),
        );
        let project = pattern.starts_with("datasets");
        for base in folder.ancestors().take(if project { 3 } else { 1 }) {
            let mut paths = vec![base.join(pattern)];
            if leaf.contains('*') {
                let inside = base.join(parent);
                paths = listing(
                    if inside == Path::new("") {
                        Path::new(".")
                    } else {
                        &inside
                    },
                    false,
                )
                .unwrap_or_default();
            }
            paths.retain(|path| path.exists() && matches(&leaf, path));
            if !paths.is_empty() {
                return paths.iter().map(|path| Self::on_disk(path)).collect();
            }
        }
        Ok(Self::built_in(&pattern.to_string_lossy())
            .into_iter()
            .filter(|_| project)
            .collect())
    }

    /// The shipped files that match a pattern, whatever is on disk.
    pub fn built_in(pattern: &str) -> Vec<Self> {
        let (parent, leaf) = pattern.rsplit_once(['/', '\\']).unwrap_or(("", pattern));
        let is_meant = |file: &Self| {
            Path::new(&file.name).parent() == Some(Path::new(parent))
                && matches(leaf, Path::new(&file.name))
        };
        shipped(Path::new(parent))
            .into_iter()
            .filter(is_meant)
            .collect()
    }

    pub fn file_name(&self) -> String {
        Path::new(&self.name)
            .file_name()
            .unwrap_or_default()
            .to_string_lossy()
            .into()
    }

    pub fn stem(&self) -> String {
        Path::new(&self.name)
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy()
            .into()
    }
}
