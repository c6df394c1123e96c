//! The two files of a proof. They are drafts until the proof is whole, and vanish if it never is.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use stabsym_base::error::{Error, Result};
use stabsym_formats::atomic::Draft;

/// The files are synced after so many bytes. A sync cannot be stopped, so none may have much to do.
const SYNC_BYTES: u64 = 32 << 20;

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

/// The state of the files, which any thread may read.
#[derive(Clone, Debug, Default)]
pub struct FileState {
    bytes: Arc<AtomicU64>,
    is_broken: Arc<AtomicBool>,
    is_over_limit: Arc<AtomicBool>,
}

impl FileState {
    /// The size of both files.
    pub fn bytes(&self) -> u64 {
        self.bytes.load(Relaxed)
    }

    /// Whether the files were given up.
    pub fn is_broken(&self) -> bool {
        self.is_broken.load(Relaxed)
    }

    /// Whether they were given up because of their size.
    pub fn is_over_limit(&self) -> bool {
        self.is_over_limit.load(Relaxed)
    }
}

/// Where the text goes: first the model, and then the proof.
pub struct Sink {
    /// The model and the proof, each with the path that the user gave, or why they were given up.
    drafts: Result<[(Draft, PathBuf); 2]>,
    /// The index of the draft that is being written.
    current: usize,
    unsynced_bytes: u64,
    limit: u64,
    file_state: FileState,
}

impl Sink {
    /// Starts `files`, which may have `limit` bytes together.
    pub fn new(files: &Files, limit: u64, file_state: FileState) -> Result<Self> {
        let start = |path: &PathBuf| Draft::new(path).map(|draft| (draft, path.clone()));
        Ok(Self {
            drafts: Ok([start(&files.model)?, start(&files.proof)?]),
            unsynced_bytes: 0,
            current: 0,
            limit,
            file_state,
        })
    }

    /// Whether the files were given up. All further text is then dropped.
    pub fn is_broken(&self) -> bool {
        self.drafts.is_err()
    }

    /// Removes the drafts at once, since the disk may be full. Only the first `cause` is kept.
    pub fn give_up(&mut self, cause: Error) {
        if self.drafts.is_ok() {
            self.drafts = Err(cause);
            self.file_state.is_broken.store(true, Relaxed);
        }
    }

    /// Gives the files up unless `bytes` more fit the limit.
    pub fn require(&mut self, bytes: u64) {
        if self.drafts.is_ok() && self.file_state.bytes().saturating_add(bytes) > self.limit {
            let limit = indicatif::HumanBytes(self.limit);
            let cause = format!("it would outgrow its limit of {limit}");
            self.file_state.is_over_limit.store(true, Relaxed);
            self.give_up(Error::Invalid(cause));
        }
    }

    /// Calls `action` on the current file, and gives the files up if that fails.
    fn with_file(&mut self, action: impl FnOnce(&File) -> io::Result<()>) {
        let Ok(drafts) = &self.drafts else { return };
        let (draft, path) = &drafts[self.current];
        if let Err(cause) = action(draft.file()).map_err(Error::io(path)) {
            self.give_up(cause);
        }
    }

    /// Some file systems report a full disk only here.
    fn sync(&mut self) {
        self.with_file(File::sync_data);
        self.unsynced_bytes = 0;
    }

    /// Appends `text`.
    pub fn write(&mut self, text: &[u8]) {
        let bytes = text.len() as u64;
        self.require(bytes);
        self.with_file(|mut file| file.write_all(text));
        if !self.is_broken() {
            self.file_state.bytes.fetch_add(bytes, Relaxed);
            self.unsynced_bytes += bytes;
        }
        if self.unsynced_bytes >= SYNC_BYTES {
            self.sync();
        }
    }

    /// Ends the model.
    pub fn turn_to_proof(&mut self) {
        self.sync();
        self.current = 1;
    }

    /// Gives both files their names. An older proof goes first, so that it is never beside the new
    /// model.
    pub fn finish(mut self) -> Result<()> {
        self.sync();
        let [(model, model_path), (proof, proof_path)] = self.drafts?;
        if let Err(error) = fs::remove_file(proof.target())
            && error.kind() != io::ErrorKind::NotFound
        {
            return Err(Error::io(&proof_path)(error));
        }
        model.keep().map_err(Error::io(&model_path))?;
        proof.keep().map_err(Error::io(&proof_path))
    }
}
