//! Running VeriPB, and reading its verdict.

use std::fs::File;
use std::io::{self, ErrorKind, Read, Seek};
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Output, Stdio};
use std::time::Duration;

use stabsym_base::display::tame;
use stabsym_base::error::{Error, Result};
use stabsym_base::graph::Weight;
use stabsym_base::stop::Stop;

use super::budget::bytes_in_proc;
use super::model::Model;
use super::request::ProvenBounds;
use super::sink::Files;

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

/// How often the limits are checked while it runs.
const POLL: Duration = Duration::from_millis(5);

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

fn system_error(error: io::Error) -> Error {
    Error::io(Path::new(PROGRAM))(error)
}

/// Waits for `child`, unless `stop` comes first. The child's memory counts against the limit.
fn wait(child: &mut Child, stop: &Stop) -> Result<ExitStatus> {
    let status_file = format!("/proc/{}/status", child.id());
    loop {
        if let Some(status) = child.try_wait().map_err(system_error)? {
            if status.code().is_none() {
                // Ctrl-C in a terminal reaches the child too, which is then no fault of the proof.
                stop.check()?;
            }
            return Ok(status);
        }
        stop.check()?;
        stop.claim_memory(bytes_in_proc(&status_file, "VmRSS:").unwrap_or(0))?;
        std::thread::sleep(POLL);
    }
}

/// Runs `command` to its end, or kills it at `stop`. Either way its process is gone afterwards.
fn run(command: &mut Command, stop: &Stop) -> Result<Output> {
    // A pipe that nobody reads would fill up and block the child, so the output goes to files.
    let capture = || tempfile::tempfile().map_err(Error::io(&std::env::temp_dir()));
    let (stdout, stderr) = (capture()?, capture()?);
    command.stdin(Stdio::null());
    command.stdout(stdout.try_clone().map_err(system_error)?);
    command.stderr(stderr.try_clone().map_err(system_error)?);
    let mut child = command.spawn().map_err(|error| match error.kind() {
        ErrorKind::NotFound => Error::Invalid(format!(
            "the model is that of the graph, but `{PROGRAM}` is not on the PATH to check the proof; \
             install it with `{INSTALLATION}`"
        )),
        _ => system_error(error),
    })?;
    let status = wait(&mut child, stop).inspect_err(|_| {
        _ = child.kill();
        _ = child.wait();
    })?;
    let read = |mut file: File| {
        let mut text = Vec::new();
        file.rewind()
            .and_then(|()| file.read_to_end(&mut text))
            .map_err(system_error)?;
        Ok::<_, Error>(text)
    };
    Ok(Output {
        status,
        stdout: read(stdout)?,
        stderr: read(stderr)?,
    })
}

/// Confirms that `files` are about `model`, and has VeriPB check them with these further `flags`.
/// Both end at `stop`, with [`Error::Stopped`].
pub fn check(files: &Files, model: &Model, flags: &[&str], stop: &Stop) -> Result<ProvenBounds> {
    model.confirm(&files.model, stop)?;
    File::open(&files.proof).map_err(Error::io(&files.proof))?;
    let mut command = Command::new(PROGRAM);
    command
        .args(flags)
        .args(["--opb", "--"])
        .args([&files.model, &files.proof]);
    // A backtrace would bury its reason for a rejection.
    command.env("RUST_BACKTRACE", "0");
    let output = run(&mut command, stop)?;
    let rejection = |cause: String| Error::input(files.proof.display(), None, cause);
    Ok(model.bounds(verdict(&output).map_err(rejection)?))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::task::Status;

    #[test]
    fn a_limit_ends_a_checker_that_would_run_for_hours() {
        let free = Stop::default();
        let limits = [
            (free.within_seconds(0.02), Status::TimeLimit),
            (free.within_memory(1), Status::MemoryLimit),
        ];
        for (stop, status) in limits {
            let error = run(Command::new("sleep").arg("36000"), &stop).unwrap_err();
            assert!(matches!(error, Error::Stopped(reached) if reached == status));
        }
    }

    #[test]
    fn output_beyond_the_capacity_of_a_pipe_does_not_block_the_checker() {
        let mut command = Command::new("sh");
        command.args(["-c", "head -c 300000 /dev/zero >&2; echo verdict"]);
        let output = run(&mut command, &Stop::default()).unwrap();
        assert_eq!(
            (output.stderr.len(), &output.stdout[..]),
            (300_000, &b"verdict\n"[..])
        );
    }
}
