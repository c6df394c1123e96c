//! Writing a file so that readers see the old content or the new, and never a part.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;

use tempfile::NamedTempFile;

use crate::error::{Error, Result};

/// A hidden file beside `path`, with what `fill` writes safely on the disk.
fn draft(
    path: &Path,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<NamedTempFile> {
    let folder = path
        .parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."));
    let file = tempfile::Builder::new()
        .prefix(".stabsym-")
        .make_in(folder, |name| File::create_new(name))?;
    let mut out = BufWriter::new(file.as_file());
    fill(&mut out)?;
    out.into_inner()?.sync_all()?;
    Ok(file)
}

/// Makes `path` with what `fill` writes, unless it exists, and returns whether it did. Of several processes that
/// try at once, one succeeds, on NFS too.
pub fn create(path: &Path, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<bool> {
    match draft(path, fill)
        .and_then(|file| file.persist_noclobber(path).map_err(|error| error.error))
    {
        Err(error) if error.kind() == io::ErrorKind::AlreadyExists => Ok(false),
        result => result.map(|_| true).map_err(Error::io(path)),
    }
}

/// Replaces `path` with what `fill` writes. On any error the old file stays whole.
pub fn write(path: &Path, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let replace = || -> io::Result<()> {
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let old = fs::metadata(path).ok();
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            // A device or pipe must be written to, not replaced.
            let mut out = BufWriter::new(File::create(path)?);
            return fill(&mut out).and_then(|()| out.flush());
        }
        let file = draft(&target, fill)?;
        if let Some(old) = old {
            file.as_file().set_permissions(old.permissions())?;
        }
        file.persist(target).map(drop).map_err(|error| error.error)
    };
    replace().map_err(Error::io(path))
}

/// Whether two paths lead to one existing file.
pub fn is_same_file(a: &Path, b: &Path) -> bool {
    fs::canonicalize(a).is_ok_and(|a| a.is_file() && fs::canonicalize(b).is_ok_and(|b| a == b))
}
