//! A proof as the user asks for it, and what came of that.

use std::io;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use stabsym_base::decimal::Decimal;
use stabsym_base::error::{Error, Result};

use super::sink::{FileState, Files, Sink};

/// VeriPB takes about twenty minutes for this much, and most laptops have room for it.
const DEFAULT_LIMIT: u64 = 10 << 30;

/// What a proof shows: the optimum lies between these two. [`Proof`] has an example.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ProvenBounds {
    /// The weight of the set that the proof names.
    pub value: Decimal,
    /// No set is better than this: it is an upper bound, or for a vertex cover a lower one.
    pub bound: Decimal,
}

/// A proof that a solve is to write, for VeriPB to check.
///
/// Give it to [`Options::proof`](crate::Options::proof). It serves one solve, and its clones are
/// handles to the same proof.
///
/// ```
/// # use stabsym_solver as stabsym;
/// use stabsym::{Graph, Options, Proof};
///
/// let folder = tempfile::tempdir().unwrap();
/// let pentagon = Graph::new(5, (0..5).map(|v| (v, (v + 1) % 5)))?;
/// let proof = Proof::new(folder.path().join("pentagon"));
/// stabsym::solve(&pentagon, &Options::default().proof(&proof))?;
///
/// let proven = proof.bounds()?;
/// assert_eq!((proven.value, proven.bound), (2.into(), 2.into()));
/// let [model, derivation] = proof.files();
/// assert!(model.ends_with("pentagon.opb") && derivation.ends_with("pentagon.pbp"));
/// assert_eq!(proof.bytes(), model.metadata().unwrap().len() + derivation.metadata().unwrap().len());
/// # Ok::<(), stabsym::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Proof {
    files: Files,
    pub(crate) limit: u64,
    pub(crate) file_state: FileState,
    is_started: Arc<AtomicBool>,
    result: Arc<OnceLock<Result<ProvenBounds>>>,
}

impl Proof {
    /// A proof that goes to `NAME.pbp`, with its model in `NAME.opb`.
    pub fn new(name: impl AsRef<Path>) -> Self {
        Self {
            files: Files::named(name.as_ref()),
            limit: DEFAULT_LIMIT,
            file_state: FileState::default(),
            is_started: Arc::default(),
            result: Arc::default(),
        }
    }

    /// Gives the proof up if its two files would have more than `bytes`, and not 10 GiB. The solve
    /// still gives its answer.
    ///
    /// ```
    /// # use stabsym_solver as stabsym;
    /// use stabsym::{Graph, Options, Proof};
    ///
    /// let folder = tempfile::tempdir().unwrap();
    /// let proof = Proof::new(folder.path().join("edge")).limit(10);
    /// let solution = stabsym::solve(&Graph::new(2, [(0, 1)])?, &Options::default().proof(&proof))?;
    /// assert_eq!(solution.value, 1);
    /// assert!(proof.bounds().is_err() && !proof.files()[1].exists());
    /// # Ok::<(), stabsym::Error>(())
    /// ```
    #[must_use]
    pub fn limit(self, bytes: u64) -> Self {
        Self {
            limit: bytes,
            ..self
        }
    }

    /// The model and the proof. They appear once both are whole.
    pub fn files(&self) -> [&Path; 2] {
        [&self.files.model, &self.files.proof]
    }

    /// How much of both is written. Any thread may ask during the solve.
    pub fn bytes(&self) -> u64 {
        self.file_state.bytes()
    }

    /// Whether the files have been given up.
    #[doc(hidden)]
    pub fn is_given_up(&self) -> bool {
        self.file_state.is_broken()
    }

    /// Whether they have been given up because of [`Self::limit`].
    #[doc(hidden)]
    pub fn is_over_limit(&self) -> bool {
        self.file_state.is_over_limit()
    }

    /// What the files prove. If the solve was stopped, or needed a step that has no proof, the
    /// bound is weaker than that of its answer.
    ///
    /// # Errors
    /// If there are no files: [`Error::Io`] if they could not be written, and [`Error::Invalid`] if
    /// they would have outgrown their limit, the model did not fit the memory, the solve was
    /// stopped before the model was written, or no solve has ended.
    pub fn bounds(&self) -> Result<ProvenBounds> {
        match self.result.get() {
            Some(Ok(bounds)) => Ok(bounds.clone()),
            Some(Err(Error::Io { file, source, .. })) => {
                let copy = io::Error::new(source.kind(), source.to_string());
                Err(Error::io(Path::new(file))(copy))
            }
            Some(Err(cause)) => Err(Error::Invalid(cause.to_string())),
            None => Err(Error::Invalid("no solve has ended with this proof".into())),
        }
    }

    /// Makes the drafts of the files.
    pub(crate) fn start(&self) -> Result<Sink> {
        if self.is_started.swap(true, Relaxed) {
            return Err(Error::Invalid("a proof serves one solve only".into()));
        }
        Sink::new(&self.files, self.limit, self.file_state.clone())
    }

    /// Notes what the files prove, or why there are none.
    pub(crate) fn end(&self, result: Result<ProvenBounds>) {
        self.result.get_or_init(|| result);
    }
}
