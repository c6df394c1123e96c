//! The flags that ask for a proof, and what the result says of it.

use std::io::{self, Write};
use std::path::PathBuf;

use indicatif::HumanBytes;
use serde::Serialize;
use stabsym_base::decimal::Decimal;
use stabsym_base::error::{Error, Result};
use stabsym_formats::tame;
use stabsym_solver::library::Outcome;
use stabsym_solver::proof::{Proof, ProvenBounds};

use super::limits;

/// The flags that ask for a proof.
#[derive(clap::Args)]
pub struct ProofFlags {
    /// Write the problem to NAME.opb, and a proof of the result that VeriPB checks to NAME.pbp
    #[arg(long, value_name = "NAME", conflicts_with = "all")]
    proof: Option<PathBuf>,
    /// Give the proof up at this size: megabytes, or a size such as 50G [default: 10G]
    #[arg(long, value_name = "SIZE", value_parser = limits::megabytes, requires = "proof")]
    proof_limit: Option<f64>,
}

impl ProofFlags {
    /// The proof that the flags ask for.
    pub fn proof(&self) -> Option<Proof> {
        let proof = Proof::new(self.proof.as_ref()?);
        Some(match self.proof_limit {
            Some(megabytes) => proof.limit(limits::bytes(megabytes)),
            None => proof,
        })
    }
}

/// What a line of progress says of `proof`.
pub fn progress(proof: &Proof) -> String {
    if proof.is_given_up() {
        return ", proof given up".into();
    }
    format!(", proof {}", HumanBytes(proof.bytes()))
}

/// What `value` and `bound` say about the optimum.
pub fn claim(value: &Decimal, bound: &Decimal) -> String {
    if value == bound {
        return format!("the optimum is {value}");
    }
    let (least, most) = if value < bound {
        (value, bound)
    } else {
        (bound, value)
    };
    format!("the optimum is between {least} and {most}")
}

/// What the result of a solve says of its proof.
#[derive(Serialize)]
#[serde(untagged)]
pub enum ProofSummary {
    /// Both files were written completely.
    Written {
        model: String,
        file: String,
        bytes: u64,
        value: Decimal,
        bound: Decimal,
    },
    /// No file was written.
    GivenUp { failure: String },
}

impl ProofSummary {
    /// Warns if `proof` shows less than `outcome`. An error that comes with it is to end the command,
    /// once the result is printed.
    pub fn new(proof: &Proof, outcome: &Outcome) -> (Self, Result<()>) {
        let [model, file] = proof.files().map(|path| path.display().to_string());
        let ProvenBounds { value, bound, .. } = match proof.bounds() {
            Ok(proven) => proven,
            Err(error) => {
                let failure = error.to_string();
                if matches!(error, Error::Io { .. }) {
                    return (Self::GivenUp { failure }, Err(error));
                }
                let hint = if proof.is_over_limit() {
                    "; `--proof-limit` raises that"
                } else {
                    ""
                };
                log::warn!("{file} is not written: {failure}{hint}");
                return (Self::GivenUp { failure }, Ok(()));
            }
        };
        if bound != value && outcome.bound == outcome.value {
            log::warn!(
                "the proof only shows that {}; the rest needs more time, a higher `--proof-limit`, \
                 or a step that has no proof",
                claim(&value, &bound)
            );
        }
        let bytes = proof.bytes();
        (
            Self::Written {
                model,
                file,
                bytes,
                value,
                bound,
            },
            Ok(()),
        )
    }

    /// The summary of a proof that was not concluded soon enough after a stop.
    pub fn abandoned() -> Self {
        let failure = "the run was stopped, and the proof could not be concluded in time".into();
        log::warn!("there is no proof: {failure}");
        Self::GivenUp { failure }
    }

    /// Its line in the result.
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        match self {
            Self::GivenUp { failure } => writeln!(out, "proof     none: {}", tame(failure)),
            Self::Written {
                file,
                bytes,
                value,
                bound,
                ..
            } => {
                let (size, claim) = (HumanBytes(*bytes), claim(value, bound));
                writeln!(out, "proof     {}, {size}: {claim}", tame(file))
            }
        }
    }
}
