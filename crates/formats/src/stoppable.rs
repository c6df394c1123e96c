//! Streams that fail once a limit is reached, even while they wait for a silent pipe.

use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::os::fd::AsRawFd;
use std::os::unix::fs::{FileTypeExt, OpenOptionsExt};
use std::path::Path;

use stabsym_base::stop::Stop;
use stabsym_base::supervisor::TICK;

/// The most bytes between two checks of the limits.
const CHUNK: usize = 1 << 20;
/// The errors after which a read is tried again.
const RETRIED: [ErrorKind; 2] = [ErrorKind::WouldBlock, ErrorKind::Interrupted];

/// A stream that checks the limits before each read.
pub struct Stoppable<R>(pub R, pub Stop);

impl<R: Read> Read for Stoppable<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let Self(stream, stop) = self;
        stop.check().map_err(io::Error::other)?;
        let length = buffer.len().min(CHUNK);
        stream.read(&mut buffer[..length])
    }
}

/// A file or standard input, which checks the limits for as long as it has nothing to read.
pub struct Polled<R>(pub R, pub Stop);

impl Polled<File> {
    /// Opens `path`, without waiting for a named pipe to get its writer.
    pub fn open(path: &Path, stop: &Stop) -> io::Result<Self> {
        let mut options = File::options();
        // Only Linux's `poll` tells a pipe that has no writer yet from one that has ended.
        if cfg!(target_os = "linux") && path.metadata()?.file_type().is_fifo() {
            options.custom_flags(libc::O_NONBLOCK);
        }
        Ok(Self(options.read(true).open(path)?, stop.clone()))
    }
}

/// Whether a read of `file` would return at once, be it with an error. It waits for up to a tick.
fn is_ready(file: &impl AsRawFd) -> bool {
    let mut request = libc::pollfd {
        fd: file.as_raw_fd(),
        events: libc::POLLIN,
        revents: 0,
    };
    // SAFETY: `request` is one valid entry, and outlives the call.
    let ready = unsafe { libc::poll(&mut request, 1, TICK.as_millis() as libc::c_int) };
    match ready {
        -1 => io::Error::last_os_error().kind() != ErrorKind::Interrupted,
        _ => ready > 0,
    }
}

impl<R: Read + AsRawFd> Read for Polled<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let Self(file, stop) = self;
        loop {
            if is_ready(file) {
                match file.read(buffer) {
                    Err(error) if RETRIED.contains(&error.kind()) => {}
                    result => return result,
                }
            }
            stop.check().map_err(io::Error::other)?;
        }
    }
}
