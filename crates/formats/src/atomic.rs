//! Writing an output. A regular file is replaced in one step, so that readers see the old content
//! or the new. A descriptor, a device or a pipe is written in place. A link is never replaced.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use crate::destination::{self, Destination};
pub use crate::draft::{DRAFT_PREFIX, Draft, remove_drafts};
use stabsym_base::error::{Error, Result};

fn write_buffered(
    file: &File,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let mut out = BufWriter::new(file);
    fill(&mut out)?;
    out.flush()
}

/// A draft of `target`, with what `fill` writes safely on the disk.
fn filled_draft(
    target: PathBuf,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<Draft> {
    let draft = Draft::of_target(target)?;
    write_buffered(draft.file(), fill)?;
    draft.file().sync_all()?;
    Ok(draft)
}

/// Makes `path` with what `fill` writes, unless it exists, and returns whether it did. Of several
/// processes that try at once, one succeeds, on NFS too.
pub fn create(path: &Path, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<bool> {
    let create = || filled_draft(std::path::absolute(path)?, fill)?.keep_if_new();
    create().map_err(Error::io(path))
}

/// Writes what `fill` gives to `path`. On any error, a regular file stays as it was.
pub fn write(path: &Path, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let write = || match Destination::of(path)? {
        Destination::File(target) => filled_draft(target, fill)?.keep(),
        Destination::Descriptor(number) => write_buffered(&destination::duplicate(number)?, fill),
        // Another process's descriptor may lead to a regular file, whose content must stay.
        Destination::Special(path) => {
            write_buffered(&File::options().append(true).open(path)?, fill)
        }
    };
    write().map_err(Error::io(path))
}

/// Whether [`write`] writes `path` in place, so that a second writing would follow the first.
pub fn is_stream(path: &Path) -> bool {
    Destination::of(path).is_ok_and(|destination| !matches!(destination, Destination::File(_)))
}

/// Whether two paths lead to one existing file.
pub fn is_same_file(a: &Path, b: &Path) -> bool {
    fs::canonicalize(a).is_ok_and(|a| a.is_file() && fs::canonicalize(b).is_ok_and(|b| a == b))
}
