//! Running VeriPB, and reading its verdict.

use std::fs::File;
use std::io::ErrorKind;
use std::path::Path;
use std::process::{Command, Output, Stdio};

use super::model::Model;
use super::request::ProvenBounds;
use super::sink::Files;
use crate::error::{Error, Result};
use crate::graph::Weight;
use stabsym_base::display::tame;

/// The program, which is looked for on the `PATH`.
const PROGRAM: &str = "veripb";
/// The command that installs the version that the proofs are tested with.
pub const INSTALLATION: &str = "cargo install veripb --version 3.0.2 --locked";
/// What starts the line of a verdict.
const VERIFIED: &str = "s VERIFIED BOUNDS ";
/// VeriPB accepts a proof that assumes what it likes, and only warns in these words.
const ASSUMPTIONS: &str = "unchecked assumptions";
/// So many lines of its complaint go into a message.
const QUOTED_LINES: usize = 6;

/// The objective value of a solution and a lower bound, from the line of a verdict.
fn objectives(line: &str) -> Option<[Weight; 2]> {
    let (bound, value) = line.strip_prefix(VERIFIED)?.split_once(" <= obj <= ")?;
    Some([value.trim().parse().ok()?, bound.parse().ok()?])
}

/// What `output` confirms, or why it confirms nothing.
fn verdict(output: &Output) -> Result<[Weight; 2], String> {
    let [text, complaint] = [&output.stdout, &output.stderr].map(|it| String::from_utf8_lossy(it));
    if output.status.code().is_none() {
        return Err(format!(
            "VeriPB ended without a verdict ({})",
            output.status
        ));
    }
    if !output.status.success() {
        let lines = complaint.lines().map(str::trim).filter(|it| !it.is_empty());
        let quoted: Vec<String> = lines.take(QUOTED_LINES).map(tame).collect();
        return Err(format!("VeriPB rejects the proof: {}", quoted.join(" ")));
    }
    if text.contains(ASSUMPTIONS) || complaint.contains(ASSUMPTIONS) {
        return Err(format!("the proof uses {ASSUMPTIONS}"));
    }
    let found = text.lines().find_map(objectives);
    found.ok_or_else(|| "the proof does not conclude with a solution and a bound".into())
}

/// Confirms that `files` are about `model`, and has VeriPB check them with these further `flags`.
pub fn check(files: &Files, model: &Model, flags: &[&str]) -> Result<ProvenBounds> {
    model.confirm(&files.model)?;
    File::open(&files.proof).map_err(Error::io(&files.proof))?;
    let mut command = Command::new(PROGRAM);
    command
        .args(flags)
        .args(["--opb", "--"])
        .args([&files.model, &files.proof]);
    // A backtrace would bury its reason for a rejection.
    command.env("RUST_BACKTRACE", "0").stdin(Stdio::null());
    let output = command.output().map_err(|error| match error.kind() {
        ErrorKind::NotFound => Error::Invalid(format!(
            "the model is that of the graph, but `{PROGRAM}` is not on the PATH to check the proof; \
             install it with `{INSTALLATION}`"
        )),
        _ => Error::io(Path::new(PROGRAM))(error),
    })?;
    let rejection = |cause: String| Error::input(files.proof.display(), None, cause);
    Ok(model.bounds(verdict(&output).map_err(rejection)?))
}
