//! Where the path of an output leads: to a regular file, which is replaced, or to a stream.

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind};
use std::os::fd::{AsFd, AsRawFd, BorrowedFd, RawFd};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

/// Linux follows no more symbolic links in a row.
const MAX_LINKS: usize = 40;

/// What the path of an output names, once its symbolic links are followed.
pub enum Destination {
    /// A regular file, or a free name. The path is absolute, and holds no link.
    File(PathBuf),
    /// An open descriptor of this process.
    Descriptor(RawFd),
    /// A device, a named pipe, or a descriptor of another process.
    Special(PathBuf),
}

/// Whether the entries of `folder`, a path without links, are the descriptors of some process.
fn lists_descriptors(folder: &Path) -> bool {
    folder == Path::new("/dev/fd") || (folder.starts_with("/proc") && folder.ends_with("fd"))
}

/// Whether such a folder is that of this process, or of one of its threads.
fn is_ours(folder: &Path) -> bool {
    let within = |ours: PathBuf| folder.starts_with(ours);
    folder == Path::new("/dev/fd") || fs::canonicalize("/proc/self").is_ok_and(within)
}

/// The descriptor of standard output or standard error, if that goes to the regular `file`.
fn redirected_to(file: &Metadata) -> Option<RawFd> {
    let if_same = |stream: BorrowedFd| {
        let own = File::from(stream.try_clone_to_owned().ok()?);
        let own = own.metadata().ok()?;
        ((own.dev(), own.ino()) == (file.dev(), file.ino())).then_some(stream.as_raw_fd())
    };
    if_same(io::stdout().as_fd()).or_else(|| if_same(io::stderr().as_fd()))
}

impl Destination {
    /// Follows the links of `path` one by one. The system would go on from a descriptor to the name
    /// of its file, and would fail at a link whose target is still to be made.
    pub fn of(path: &Path) -> io::Result<Self> {
        let mut path = std::path::absolute(path)?;
        for _ in 0..MAX_LINKS {
            let ends_in_slash = path.as_os_str().as_encoded_bytes().ends_with(b"/");
            let folder = path.parent().filter(|_| !ends_in_slash);
            let (folder, name) = folder
                .zip(path.file_name())
                .ok_or(ErrorKind::IsADirectory)?;
            let folder = fs::canonicalize(folder)?;
            let number = name.to_str().and_then(|name| name.parse().ok());
            path = folder.join(name);

            let entry = fs::symlink_metadata(&path);
            if lists_descriptors(&folder) {
                // A descriptor has an entry only while it is open.
                entry?;
                let ours = number.filter(|_| is_ours(&folder));
                return Ok(ours.map_or(Self::Special(path), Self::Descriptor));
            }
            match entry {
                Ok(entry) if entry.is_symlink() => path = folder.join(fs::read_link(&path)?),
                // To replace the file of `> FILE` would lose all that is printed.
                Ok(entry) if entry.is_file() => {
                    return Ok(redirected_to(&entry).map_or(Self::File(path), Self::Descriptor));
                }
                Ok(entry) if entry.is_dir() => return Err(ErrorKind::IsADirectory.into()),
                Ok(_) => return Ok(Self::Special(path)),
                Err(error) if error.kind() == ErrorKind::NotFound => return Ok(Self::File(path)),
                Err(error) => return Err(error),
            }
        }
        Err(rustix::io::Errno::LOOP.into())
    }
}

/// A copy of the descriptor that [`Destination::of`] has just found. Both share their position in
/// the file and their mode of appending, which opening the path anew would not give.
pub fn duplicate(descriptor: RawFd) -> io::Result<File> {
    // SAFETY: the descriptor was open a moment ago, and is borrowed only to be duplicated. If
    // another thread has closed it since, that call fails.
    let borrowed = unsafe { BorrowedFd::borrow_raw(descriptor) };
    borrowed.try_clone_to_owned().map(File::from)
}
