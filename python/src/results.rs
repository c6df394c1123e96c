//! The library's results as Python's dictionaries.
//!
//! Decimals go as text. Counts go as bytes, the least significant first, since Python refuses to
//! parse integers of more than 4,300 digits.

use std::path::PathBuf;

use pyo3::prelude::*;

/// A checked set with its bound.
#[derive(IntoPyObject)]
pub struct Outcome {
    status: String,
    vertices: Vec<usize>,
    value: String,
    bound: String,
    argument: Option<String>,
    nodes: u64,
    proof: Option<Proof>,
    /// Why a proof that was asked for is missing.
    proof_failure: Option<String>,
}

impl Outcome {
    /// Adds what has come of `proof`.
    pub fn with_proof(mut self, proof: &stabsym::Proof) -> Self {
        match proof.bounds() {
            Ok(bounds) => self.proof = Some(Proof::new(proof, &bounds)),
            Err(error) => self.proof_failure = Some(error.to_string()),
        }
        self
    }
}

impl From<stabsym::Outcome> for Outcome {
    fn from(outcome: stabsym::Outcome) -> Self {
        Self {
            status: outcome.status.to_string(),
            vertices: outcome.vertices,
            value: outcome.value.to_string(),
            bound: outcome.bound.to_string(),
            argument: outcome.argument,
            nodes: outcome.nodes,
            proof: None,
            proof_failure: None,
        }
    }
}

/// The files of a proof, and what they show.
#[derive(IntoPyObject)]
pub struct Proof {
    model: PathBuf,
    file: PathBuf,
    value: String,
    bound: String,
}

impl Proof {
    /// The files of `proof`, which show `bounds`.
    pub fn new(proof: &stabsym::Proof, bounds: &stabsym::ProvenBounds) -> Self {
        let [model, file] = proof.files().map(PathBuf::from);
        Self {
            model,
            file,
            value: bounds.value.to_string(),
            bound: bounds.bound.to_string(),
        }
    }
}

/// How far a solve is.
#[derive(IntoPyObject)]
pub struct Progress {
    value: String,
    bound: String,
    nodes: u64,
    fraction_done: Option<f64>,
}

impl From<&stabsym::Progress<'_>> for Progress {
    fn from(progress: &stabsym::Progress) -> Self {
        Self {
            value: progress.value().to_string(),
            bound: progress.bound().to_string(),
            nodes: progress.nodes(),
            fraction_done: progress.fraction_done(),
        }
    }
}

/// One class of sets.
#[derive(IntoPyObject)]
pub struct Class {
    vertices: Vec<usize>,
    value: String,
    stabiliser_order: Vec<u8>,
    count: Vec<u8>,
}

impl Class {
    /// A class of `instance`.
    pub fn new(instance: &stabsym::Instance, class: stabsym::Class) -> Self {
        Self {
            value: instance.value_of(&class.vertices).to_string(),
            vertices: class.vertices,
            stabiliser_order: class.stabiliser_order.to_bytes_le(),
            count: class.count.to_bytes_le(),
        }
    }
}

/// How an enumeration ended.
#[derive(IntoPyObject)]
pub struct Census {
    stopped_by: Option<String>,
    group_order: Option<Vec<u8>>,
}

impl From<stabsym::Census> for Census {
    fn from(census: stabsym::Census) -> Self {
        Self {
            stopped_by: census.stopped_by.map(|status| status.to_string()),
            group_order: census.group_order.map(|order| order.to_bytes_le()),
        }
    }
}

/// A group.
#[derive(IntoPyObject)]
pub struct Symmetry {
    order: Vec<u8>,
    generators: Vec<Vec<Vec<usize>>>,
    orbits: Vec<Vec<usize>>,
}

impl From<stabsym::Symmetry> for Symmetry {
    fn from(symmetry: stabsym::Symmetry) -> Self {
        Self {
            order: symmetry.order.to_bytes_le(),
            generators: symmetry.generators,
            orbits: symmetry.orbits,
        }
    }
}
