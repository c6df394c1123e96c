//! Does a campaign's runs, each in a process of its own.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, Read, Seek};
use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::process::{Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use serde::Serialize;
use serde_json::value::RawValue;
use signal_hook::consts::{SIGINT, SIGTERM};

use super::record::{self, Hardware, Record};
use super::{Conditions, Task};
use crate::cluster::{self, stored};
use crate::error::{Error, Result};
use crate::stop::Stop;

/// A run that is this many seconds over its limit hangs.
const OVERDUE: f64 = 30.0;

/// A JSON object whose numbers keep all their digits.
type Fields = BTreeMap<String, Box<RawValue>>;

/// How a process ended.
struct Ended {
    /// `None` if it hung, and was killed.
    status: Option<ExitStatus>,
    output: String,
    errors: String,
    seconds: f64,
}

fn fields(value: &impl Serialize) -> Result<Fields> {
    serde_json::from_str(&stored::json(value)?).map_err(|error| Error::Internal(error.to_string()))
}

fn content(mut file: File) -> io::Result<String> {
    let mut bytes = Vec::new();
    file.rewind()
        .and_then(|()| file.read_to_end(&mut bytes))
        .map(|_| String::from_utf8_lossy(&bytes).into())
}

fn command(task: &Task, conditions: &Conditions, out: &Path) -> Result<Command> {
    let mut command = Command::new(record::executable()?);
    std::os::unix::process::CommandExt::arg0(&mut command, "stabsym");
    command.arg(&task.graph).args([
        "--json",
        "--quiet",
        "--supervised",
        "--threads=1",
        "--settings",
    ]);
    command.arg(std::path::absolute(task.settings_file(out)).map_err(Error::io(out))?);
    command.arg(format!("--time-limit={}", conditions.time_limit));
    command.args(
        conditions
            .memory_limit
            .map(|limit| format!("--memory-limit={limit}")),
    );
    command.args(task.cutoff.map(|cutoff| format!("--cutoff={cutoff}")));
    command.args((task.seed > 0).then(|| format!("--relabel={}", task.seed)));
    Ok(command)
}

/// Runs `command` to its end, unless `stop` comes first.
fn watch(mut command: Command, limit: f64, stop: &Stop) -> io::Result<Option<Ended>> {
    let (output, errors, start) = (tempfile::tempfile()?, tempfile::tempfile()?, Instant::now());
    // The child ends when its input closes, so that it does not outlive a campaign that is killed.
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(output.try_clone()?)
        .stderr(errors.try_clone()?)
        .spawn()?;
    let status = loop {
        let status = child.try_wait()?;
        if status.is_some() {
            break status;
        } else if stop.requested() || start.elapsed().as_secs_f64() > limit + OVERDUE {
            child.kill().and_then(|()| child.wait())?;
            break None;
        }
        std::thread::sleep(Duration::from_millis(5));
    };
    let told_to_end = status.map_or(stop.requested(), |status| {
        matches!(status.signal(), Some(SIGINT | SIGTERM))
    });
    let (output, errors, seconds) = (
        content(output)?,
        content(errors)?,
        start.elapsed().as_secs_f64(),
    );
    Ok((!told_to_end).then_some(Ended {
        status,
        output,
        errors,
        seconds,
    }))
}

/// The solver's result, or what became of it.
fn outcome(ended: &Ended) -> Result<Fields> {
    let succeeded = ended.status.is_some_and(|status| status.success());
    if let Some(result) = serde_json::from_str(&ended.output)
        .ok()
        .filter(|_| succeeded)
    {
        return Ok(result);
    }
    let how = ended
        .status
        .map_or(format!("killed {OVERDUE} s after its limit"), |status| {
            status.to_string()
        });
    let said = ended
        .errors
        .lines()
        .rfind(|line| line.starts_with("error: "))
        .or(ended.errors.lines().last());
    fields(&serde_json::json!({
        "status": if ended.status.and_then(|status| status.code()) == Some(1) { "error" } else { "crashed" },
        "error": said.map_or(how.clone(), |said| format!("{} ({how})", said.trim_start_matches("error: "))),
        "value": null,
        "bound": null,
        "seconds": ended.seconds,
    }))
}

/// Does one run and writes its file. One that is interrupted leaves none, and so stays missing.
fn run(task: &Task, conditions: &Conditions, out: &Path, stop: &Stop) -> Result<Option<Record>> {
    let ended = watch(command(task, conditions, out)?, conditions.time_limit, stop);
    let Some(ended) =
        ended.map_err(|error| Error::Invalid(format!("cannot start a run: {error}")))?
    else {
        return Ok(None);
    };
    let (mut result, mut own, path) = (outcome(&ended)?, fields(task)?, task.file(out));
    // The solver's `graph` is the size, and its `file` the path.
    own.remove("graph")
        .into_iter()
        .for_each(|graph| _ = result.insert("file".into(), graph));
    result.extend(own.into_iter().chain(fields(conditions)?));
    result.extend(fields(&BTreeMap::from([("hardware", Hardware::here())]))?);
    let record: Record = stored::parse(&path, stored::json(&result)?.as_bytes())?;
    if record.status == "interrupted" {
        return Ok(None);
    }
    stored::write(&path, &result).map(|()| Some(Record { path, ..record }))
}

/// Does `tasks`, `jobs` at a time, until `stop`. `finished` hears of each run that left a file.
pub fn run_all(
    tasks: &[Task],
    conditions: &Conditions,
    out: &Path,
    jobs: usize,
    stop: &Stop,
    finished: &(dyn Fn(&Record) + Sync),
) -> Result<()> {
    cluster::in_parallel(tasks, jobs, stop, |task| {
        run(task, conditions, out, stop).map(|run| run.iter().for_each(finished))
    })
}
