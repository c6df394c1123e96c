//! The folder of a job while it is written.
//!
//! A `split` that fails removes what it wrote. One that is killed cannot, so a marker file tells the
//! next `split` that the other files there are no user's.

use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use stabsym_base::error::{Error, Result};
use stabsym_formats::atomic::DRAFT_PREFIX;

use super::files::{COMPONENTS, INPUT, MANIFEST, PARTS, WAY_BACK};
use crate::cluster::stored;

const MARKER: &str = "unfinished-split";

/// A folder that this process is writing a job into. Dropping it removes the job, unless that has
/// its manifest.
pub struct NewFolder {
    path: PathBuf,
    /// Whether the folder itself is new.
    is_made: bool,
    /// The marker, whose lock keeps a second `split` out.
    _marker: File,
}

/// The names in `folder`; none if there is no such folder.
fn names_in(folder: &Path) -> io::Result<Vec<String>> {
    let name = |entry: io::Result<fs::DirEntry>| Ok(entry?.file_name().to_string_lossy().into());
    match folder.read_dir() {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(Vec::new()),
        entries => entries?.map(name).collect(),
    }
}

/// Whether `split` writes a file of this name before the manifest.
fn precedes_manifest(name: &str) -> bool {
    [INPUT, COMPONENTS, WAY_BACK, PARTS].contains(&name) || name.starts_with(DRAFT_PREFIX)
}

/// Removes all that [`precedes_manifest`] from `folder`.
fn clear(folder: &Path) -> io::Result<()> {
    for name in names_in(folder)? {
        if name == PARTS {
            fs::remove_dir_all(folder.join(name))?;
        } else if precedes_manifest(&name) {
            fs::remove_file(folder.join(name))?;
        }
    }
    Ok(())
}

impl NewFolder {
    /// Takes the folder at `path`, which must be new, empty, or left by a `split` that was killed.
    pub fn claim(path: &Path) -> Result<Self> {
        let refuse = |cause| Err(Error::input(path.display(), None, cause));
        let names = names_in(path).map_err(Error::io(path))?;
        let is_marked = names.iter().any(|name| name == MARKER);
        let is_leftover = |name: &String| is_marked && (name == MARKER || precedes_manifest(name));
        if !names.iter().all(is_leftover) {
            return refuse("the folder is not empty; a job needs its own");
        }

        let is_made = !path.exists();
        stored::make_folder(path)?;
        let marker = File::create(path.join(MARKER)).map_err(Error::io(path))?;
        // A file system without locks gives another error, and is used all the same.
        let is_busy = matches!(marker.try_lock(), Err(TryLockError::WouldBlock));
        if is_busy || path.join(MANIFEST).exists() {
            return refuse("another `split` is writing to the folder");
        }
        clear(path).map_err(Error::io(path))?;
        Ok(Self {
            path: path.into(),
            is_made,
            _marker: marker,
        })
    }
}

impl Drop for NewFolder {
    fn drop(&mut self) {
        let is_job = self.path.join(MANIFEST).exists();
        // The marker stays for as long as anything is left that it explains.
        if is_job || clear(&self.path).is_ok() {
            _ = fs::remove_file(self.path.join(MARKER));
        }
        if self.is_made && !is_job {
            _ = fs::remove_dir(&self.path);
        }
    }
}
