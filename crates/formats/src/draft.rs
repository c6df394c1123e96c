//! A file that gets its name only once it is whole, and leaves nothing behind if it never is.
//!
//! On Linux's local file systems a draft has no name at all (`O_TMPFILE`), so it vanishes however
//! the process ends. Elsewhere, as on NFS, it has a hidden name, which [`remove_drafts`] unlinks.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::os::fd::AsRawFd;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::Duration;

use rustix::fs::{AtFlags, CWD};
use stabsym_base::error::{Error, Result};
use stabsym_base::threads::lock;

use crate::destination::Destination;

/// Opens the hidden name of a draft.
pub const DRAFT_PREFIX: &str = ".stabsym-";
/// How often [`remove_drafts`] asks for the list of names, a millisecond apart.
const LOCK_ATTEMPTS: usize = 500;

/// The hidden names of all drafts. A name is made, renamed or removed only under this lock.
static HIDDEN_NAMES: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// Removes every draft. The process must end right after, since any thread that goes on with a
/// draft then waits for ever.
///
/// It may be called when memory has run out, even by a thread that was in the middle of a draft.
pub fn remove_drafts() {
    for _ in 0..LOCK_ATTEMPTS {
        if let Ok(names) = HIDDEN_NAMES.try_lock() {
            for name in names.iter() {
                _ = fs::remove_file(name);
            }
            return std::mem::forget(names);
        }
        std::thread::sleep(Duration::from_millis(1));
    }
}

/// A file that is to take the place of another.
pub struct Draft {
    file: File,
    /// Its hidden name, if it has one.
    name: Option<PathBuf>,
    /// The regular file that it is to become, which need not exist.
    target: PathBuf,
}

/// The link through which a file without a name can be given one.
fn descriptor_link(file: &File) -> PathBuf {
    format!("/proc/self/fd/{}", file.as_raw_fd()).into()
}

fn folder_of(target: &Path) -> &Path {
    target.parent().unwrap_or(target)
}

/// Has `make` create a new hidden name beside `target`, and lists that name.
fn hidden_beside<T>(
    target: &Path,
    make: impl FnMut(&Path) -> io::Result<T>,
) -> io::Result<(T, PathBuf)> {
    let mut names = lock(&HIDDEN_NAMES);
    let made = tempfile::Builder::new()
        .prefix(DRAFT_PREFIX)
        .make_in(folder_of(target), make)?;
    let (made, name) = made.keep().map_err(|failure| failure.error)?;
    names.push(name.clone());
    Ok((made, name))
}

impl Draft {
    /// A draft of the regular file that `path` leads to, through any links.
    pub fn new(path: &Path) -> Result<Self> {
        match Destination::of(path).map_err(Error::io(path))? {
            Destination::File(target) => Self::of_target(target).map_err(Error::io(path)),
            Destination::Descriptor(_) | Destination::Special(_) => {
                let cause = "a regular file is needed, and this is a device or a stream";
                Err(Error::input(path.display(), None, cause))
            }
        }
    }

    /// A draft of `target`, an absolute path that is no link.
    pub(crate) fn of_target(target: PathBuf) -> io::Result<Self> {
        #[cfg(target_os = "linux")]
        {
            use rustix::fs::{Mode, OFlags};
            let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
            let opened = rustix::fs::open(folder_of(&target), flags, Mode::from_raw_mode(0o666));
            if let Ok(file) = opened.map(File::from)
                && descriptor_link(&file).exists()
            {
                let name = None;
                return Ok(Self { file, name, target });
            }
        }
        Self::with_hidden_name(target)
    }

    fn with_hidden_name(target: PathBuf) -> io::Result<Self> {
        let (file, name) = hidden_beside(&target, |name| File::create_new(name))?;
        let name = Some(name);
        Ok(Self { file, name, target })
    }

    /// The file to write to. Sync it before it is kept, since some file systems report a full disk
    /// only then.
    pub fn file(&self) -> &File {
        &self.file
    }

    /// The path that it is to have, without links.
    pub fn target(&self) -> &Path {
        &self.target
    }

    /// Gives the draft the further name `path`, which must be free.
    fn link(&self, path: &Path) -> io::Result<()> {
        let source = (self.name.clone()).unwrap_or_else(|| descriptor_link(&self.file));
        Ok(rustix::fs::linkat(
            CWD,
            source,
            CWD,
            path,
            AtFlags::SYMLINK_FOLLOW,
        )?)
    }

    /// Puts the draft in the place of its target, with the permissions of the file that was there.
    pub fn keep(mut self) -> io::Result<()> {
        match fs::metadata(&self.target) {
            Ok(old) => self.file.set_permissions(old.permissions())?,
            Err(_) if self.name.is_none() && self.link(&self.target).is_ok() => return Ok(()),
            Err(_) => {}
        }
        // Only a rename replaces a file in one step, and that needs a name to start from.
        let name = match self.name.clone() {
            Some(name) => name,
            None => hidden_beside(&self.target, |name| self.link(name))?.1,
        };
        let name = self.name.insert(name);
        let _names = lock(&HIDDEN_NAMES);
        fs::rename(name, &self.target)
    }

    /// Makes the draft its target unless that exists, and returns whether it did.
    pub(crate) fn keep_if_new(self) -> io::Result<bool> {
        let kept = match &self.name {
            None => self.link(&self.target),
            // Some file systems have no hard links, and some no exclusive rename. This tries both.
            Some(name) => {
                let _names = lock(&HIDDEN_NAMES);
                let renamed =
                    tempfile::TempPath::try_from_path(name)?.persist_noclobber(&self.target);
                renamed.map_err(|failure| failure.error)
            }
        };
        match kept {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => Ok(false),
            kept => kept.map(|()| true),
        }
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        if let Some(name) = &self.name {
            let mut names = lock(&HIDDEN_NAMES);
            // A draft that was kept has lost this name already.
            _ = fs::remove_file(name);
            names.retain(|other| other != name);
        }
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    #[test]
    fn a_draft_of_either_kind_becomes_its_target_or_vanishes() {
        for start in [Draft::of_target, Draft::with_hidden_name] {
            let folder = tempfile::tempdir().unwrap();
            let target = folder.path().join("file");
            let draft = |text: &str| {
                let draft = start(target.clone()).unwrap();
                draft.file().write_all(text.as_bytes()).unwrap();
                draft
            };
            let content = || fs::read_to_string(&target).unwrap();

            assert!(draft("first").keep_if_new().unwrap());
            assert!(!draft("too late").keep_if_new().unwrap());
            drop(draft("dropped"));
            assert_eq!(content(), "first");
            draft("second").keep().unwrap();
            assert_eq!(content(), "second");
            assert_eq!(folder.path().read_dir().unwrap().count(), 1);
            let is_inside = |name: &PathBuf| name.starts_with(folder.path());
            assert!(!lock(&HIDDEN_NAMES).iter().any(is_inside));
        }
    }
}
