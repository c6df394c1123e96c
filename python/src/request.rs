//! What a call asks for, as Python's dictionaries give it.

use std::path::PathBuf;

use pyo3::prelude::*;
use stabsym::{Error, Listing, Options, Proof, Settings};

/// What the caller knows about a file.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Hints {
    format: Option<String>,
    header: Option<bool>,
    delimiter: Option<char>,
    columns: Option<(String, String)>,
    weights: Option<PathBuf>,
    weight_attribute: Option<String>,
}

impl Hints {
    /// Converts to the library's type.
    pub fn converted(self) -> Result<stabsym::Hints, Error> {
        let mut hints = stabsym::Hints::default();
        if let Some(name) = self.format {
            hints = hints.format(&name)?;
        }
        if let Some(has_header) = self.header {
            hints = hints.header(has_header);
        }
        if let Some(delimiter) = self.delimiter {
            hints = hints.delimiter(delimiter)?;
        }
        if let Some((first, second)) = self.columns {
            hints = hints.columns(&first, &second);
        }
        if let Some(path) = self.weights {
            hints = hints.weights(path);
        }
        if let Some(name) = self.weight_attribute {
            hints = hints.weight_attribute(&name);
        }
        Ok(hints)
    }
}

/// The options of a call. Whatever is left out has the library's default.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Request {
    problem: String,
    forbid_loops: bool,
    #[pyo3(default)]
    threads: usize,
    #[pyo3(default)]
    seed: u64,
    #[pyo3(default)]
    settings: Option<PathBuf>,
    #[pyo3(default)]
    parameters: Option<String>,
    #[pyo3(default)]
    cutoff: Option<String>,
    #[pyo3(default)]
    start: Option<Vec<usize>>,
    #[pyo3(default)]
    include: Vec<usize>,
    #[pyo3(default)]
    exclude: Vec<usize>,
    #[pyo3(default)]
    permutations: Vec<Vec<usize>>,
}

impl Request {
    /// Adds all that is asked for to `options`.
    pub fn added_to(self, options: Options) -> Result<Options, Error> {
        let mut settings = match self.settings {
            Some(name_or_path) => Settings::load(name_or_path)?,
            None => Settings::default(),
        };
        if let Some(lines) = self.parameters {
            settings = settings.with(&lines)?;
        }
        let mut options = options
            .problem(self.problem.parse()?)
            .settings(settings)
            .threads(self.threads)
            .seed(self.seed)
            .include(self.include)
            .exclude(self.exclude)
            .invariant_under(self.permutations);
        if self.forbid_loops {
            options = options.forbid_loops();
        }
        if let Some(cutoff) = self.cutoff {
            options = options.decimal_cutoff(cutoff.parse()?);
        }
        if let Some(start) = self.start {
            options = options.start(start);
        }
        Ok(options)
    }
}

/// A proof with the files `name`. Without a `limit` in bytes, it has the library's default.
pub fn proof(name: PathBuf, limit: Option<u64>) -> Proof {
    let proof = Proof::new(name);
    match limit {
        Some(bytes) => proof.limit(bytes),
        None => proof,
    }
}

/// The sets that are as good as `threshold`, or else the optimal ones.
pub fn listing(threshold: Option<&str>, up_to_symmetry: bool) -> Result<Listing, Error> {
    let mut listing = Listing::default();
    if let Some(weight) = threshold {
        listing = listing.as_good_as(weight.parse()?);
    }
    if !up_to_symmetry {
        listing = listing.no_symmetry();
    }
    Ok(listing)
}
