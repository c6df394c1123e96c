//! Reading a file under limits.

use std::path::Path;

use stabsym_base::error::Result;
use stabsym_formats::{self as formats, Hints};

use crate::instance::Instance;
use crate::task::Options;

impl Instance {
    /// As [`read`](crate::read), under the time limit, the memory limit and the interrupts of
    /// `options`. They also end the wait for a pipe that stays silent.
    ///
    /// Reading always gets 0.3 s and 16 MB, so a small file is read under any limits. Each call has
    /// a time limit of its own.
    ///
    /// ```
    /// # use stabsym_solver as stabsym;
    /// use stabsym::{Error, Hints, Instance, Options, Status};
    ///
    /// # let folder = tempfile::tempdir().unwrap();
    /// # let file = folder.path().join("huge.col");
    /// std::fs::write(&file, "p edge 90000000 0\n").unwrap();
    /// let options = Options::default().memory_limit(500 << 20);
    /// let result = Instance::read(&file, &Hints::default(), &options);
    /// assert!(matches!(result, Err(Error::Stopped(Status::MemoryLimit))));
    /// ```
    ///
    /// # Errors
    /// As for [`read`](crate::read), and [`Error::Stopped`](crate::Error::Stopped) with the limit that
    /// was reached.
    pub fn read(path: impl AsRef<Path>, hints: &Hints, options: &Options) -> Result<Self> {
        formats::read(path, hints, &options.limits()).map(Self)
    }
}
