//! The two files of a proof. They are drafts until the proof is whole, and vanish if it never is.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use tempfile::NamedTempFile;

use crate::error::{Error, Result};

/// The paths of a model and its proof.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Files {
    /// `NAME.opb`.
    pub model: PathBuf,
    /// `NAME.pbp`.
    pub proof: PathBuf,
}

impl Files {
    /// The files called `name`. A dot in it starts no extension.
    pub fn named(name: &Path) -> Self {
        let ending_in = |extension: &str| {
            let mut path = OsString::from(name);
            path.push(extension);
            PathBuf::from(path)
        };
        Self {
            model: ending_in(".opb"),
            proof: ending_in(".pbp"),
        }
    }
}

/// How the writing goes, for those who do not hold the files.
#[derive(Clone, Debug, Default)]
pub struct Meter {
    bytes: Arc<AtomicU64>,
    is_broken: Arc<AtomicBool>,
}

impl Meter {
    /// The size of both files.
    pub fn bytes(&self) -> u64 {
        self.bytes.load(Relaxed)
    }

    /// Whether the files were given up.
    pub fn is_broken(&self) -> bool {
        self.is_broken.load(Relaxed)
    }
}

/// A file that takes the place of `path` once it is whole.
struct Draft {
    file: NamedTempFile,
    path: PathBuf,
}

impl Draft {
    /// Its name shows what it is, in case a killed process leaves it behind.
    fn new(path: &Path) -> Result<Self> {
        if fs::metadata(path).is_ok_and(|old| !old.is_file()) {
            let cause = "a proof needs a regular file, and this is something else";
            return Err(Error::input(path.display(), None, cause));
        }
        let folder = path.parent().filter(|it| !it.as_os_str().is_empty());
        let mut prefix = path.file_name().unwrap_or_default().to_owned();
        prefix.push(".");
        let create = |name: &Path| File::create_new(name);
        let file = tempfile::Builder::new()
            .prefix(&prefix)
            .suffix(".part")
            .make_in(folder.unwrap_or(Path::new(".")), create)
            .map_err(Error::io(path))?;
        let path = path.to_owned();
        Ok(Self { file, path })
    }

    /// Some file systems only now report that the disk is full.
    fn secure(&self) -> Result<()> {
        let synced = self.file.as_file().sync_data();
        synced.map_err(Error::io(&self.path))
    }

    fn keep(self) -> Result<()> {
        let kept = self.file.persist(&self.path);
        kept.map(drop)
            .map_err(|failure| Error::io(&self.path)(failure.error))
    }
}

/// Where the text goes: first the model, and then the proof.
pub struct Sink {
    /// The model and the proof, or why they were given up.
    drafts: Result<[Draft; 2]>,
    current: usize,
    limit: u64,
    meter: Meter,
}

impl Sink {
    /// Starts `files`, which may have `limit` bytes together.
    pub fn new(files: &Files, limit: u64, meter: Meter) -> Result<Self> {
        Ok(Self {
            drafts: Ok([Draft::new(&files.model)?, Draft::new(&files.proof)?]),
            current: 0,
            limit,
            meter,
        })
    }

    /// Whether the files were given up. All further text is then dropped.
    pub fn is_broken(&self) -> bool {
        self.drafts.is_err()
    }

    /// Removes the drafts at once, since the disk may be full.
    fn give_up(&mut self, cause: Error) {
        self.drafts = Err(cause);
        self.meter.is_broken.store(true, Relaxed);
    }

    /// Gives the files up unless `bytes` more fit the limit.
    pub fn require(&mut self, bytes: u64) {
        if self.drafts.is_ok() && self.meter.bytes().saturating_add(bytes) > self.limit {
            let limit = indicatif::HumanBytes(self.limit);
            let cause = format!("it would outgrow its limit of {limit}");
            self.give_up(Error::Invalid(cause));
        }
    }

    /// Appends `text`.
    pub fn write(&mut self, text: &[u8]) {
        self.require(text.len() as u64);
        let Ok(drafts) = &self.drafts else { return };
        let Draft { file, path } = &drafts[self.current];
        let written = file.as_file().write_all(text).map_err(Error::io(path));
        match written {
            Ok(()) => _ = self.meter.bytes.fetch_add(text.len() as u64, Relaxed),
            Err(error) => self.give_up(error),
        }
    }

    /// Ends the model.
    pub fn turn_to_proof(&mut self) {
        self.current = 1;
    }

    /// Gives both files their names. An older proof goes first, so that it is never beside the new
    /// model.
    pub fn finish(self) -> Result<()> {
        let [model, proof] = self.drafts?;
        model.secure().and_then(|()| proof.secure())?;
        match fs::remove_file(&proof.path) {
            Err(error) if error.kind() != io::ErrorKind::NotFound => {
                Err(Error::io(&proof.path)(error))
            }
            _ => model.keep().and_then(|()| proof.keep()),
        }
    }
}
