//! Does a campaign's runs, each in a process of its own.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, Read, Seek};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::Path;
use std::process::{Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use serde::Serialize;
use serde_json::value::RawValue;
use signal_hook::consts::{SIGINT, SIGTERM};
use stabsym_base::error::{Error, Result};
use stabsym_base::stop::Stop;
use stabsym_base::threads::{self, Stack};

use super::planned_run::PlannedRun;
use super::record::{self, Conditions, Hardware, Record};
use crate::cluster::stored;

/// A run that is this many seconds over its limit is taken to hang, and is killed.
const OVERDUE: f64 = 30.0;
/// How often a running process is looked at.
const POLL: Duration = Duration::from_millis(5);
/// The solver's exit code for bad input.
const BAD_INPUT: i32 = 1;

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

impl Conditions {
    /// The seconds after which a run is killed.
    pub fn longest_run(&self) -> f64 {
        self.time_limit + OVERDUE
    }
}

fn fields(value: &impl Serialize) -> Result<Fields> {
    serde_json::from_str(&stored::json(value)?).map_err(|error| Error::Internal(error.to_string()))
}

fn content(mut file: File) -> io::Result<String> {
    let mut bytes = Vec::new();
    file.rewind()?;
    file.read_to_end(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).into())
}

fn command(planned: &PlannedRun, conditions: &Conditions, out: &Path) -> Result<Command> {
    let settings = std::path::absolute(planned.settings_file(out)).map_err(Error::io(out))?;
    let mut command = Command::new(record::executable()?);
    command.arg0("stabsym").arg(&planned.graph);
    command.args(["--json", "--quiet", "--supervised", "--threads=1"]);
    command.arg("--settings").arg(settings);
    command.arg(format!("--time-limit={}", conditions.time_limit));
    if let Some(limit) = conditions.memory_limit {
        command.arg(format!("--memory-limit={limit}"));
    }
    if let Some(cutoff) = &planned.cutoff {
        command.arg(format!("--cutoff={cutoff}"));
    }
    if planned.seed > 0 {
        command.arg(format!("--relabel={}", planned.seed));
    }
    Ok(command)
}

/// Runs `command` to its end, or for `longest` seconds. Returns `None` if `stop` or a signal ended it.
fn watch(mut command: Command, longest: f64, stop: &Stop) -> io::Result<Option<Ended>> {
    let output = tempfile::tempfile()?;
    let errors = tempfile::tempfile()?;
    let start = Instant::now();
    // The child ends when its input closes, so that it does not outlive a campaign that is killed.
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(output.try_clone()?)
        .stderr(errors.try_clone()?)
        .spawn()?;
    let status = loop {
        if let Some(status) = child.try_wait()? {
            break Some(status);
        }
        if stop.requested() || start.elapsed().as_secs_f64() > longest {
            child.kill()?;
            child.wait()?;
            break None;
        }
        std::thread::sleep(POLL);
    };
    let told_to_end = match status {
        Some(status) => matches!(status.signal(), Some(SIGINT | SIGTERM)),
        None => stop.requested(),
    };
    if told_to_end {
        return Ok(None);
    }
    Ok(Some(Ended {
        status,
        output: content(output)?,
        errors: content(errors)?,
        seconds: start.elapsed().as_secs_f64(),
    }))
}

/// Why a run has no result: its last message, and how it ended.
fn failure(ended: &Ended) -> String {
    let how = match ended.status {
        Some(status) => status.to_string(),
        None => format!("killed {OVERDUE} s after its limit"),
    };
    let lines = || ended.errors.lines().rev();
    let error = lines().find_map(|line| line.strip_prefix("error: "));
    match error.or(lines().next()) {
        Some(said) => format!("{said} ({how})"),
        None => how,
    }
}

/// The solver's result, or the fields that describe its failure.
fn outcome(ended: &Ended) -> Result<Fields> {
    let code = ended.status.and_then(|status| status.code());
    if code == Some(0)
        && let Ok(result) = serde_json::from_str(&ended.output)
    {
        return Ok(result);
    }
    fields(&serde_json::json!({
        "status": if code == Some(BAD_INPUT) { "error" } else { "crashed" },
        "error": failure(ended),
        "value": null,
        "bound": null,
        "seconds": ended.seconds,
    }))
}

/// Does one run and writes its file. One that is interrupted says nothing of the solver, so it leaves none.
fn run(
    planned: &PlannedRun,
    conditions: &Conditions,
    out: &Path,
    stop: &Stop,
) -> Result<Option<Record>> {
    let command = command(planned, conditions, out)?;
    let ended = watch(command, conditions.longest_run(), stop)
        .map_err(|error| Error::Invalid(format!("cannot start a run: {error}")))?;
    let Some(ended) = ended else {
        return Ok(None);
    };
    let mut result = outcome(&ended)?;
    let mut of_plan = fields(planned)?;
    // In the solver's result, `graph` holds the size, so the path goes under `file`.
    if let Some(graph) = of_plan.remove("graph") {
        result.insert("file".into(), graph);
    }
    result.extend(of_plan);
    result.extend(fields(conditions)?);
    result.extend(fields(&BTreeMap::from([("hardware", Hardware::here())]))?);
    let path = planned.file(out);
    let record: Record = stored::parse(&path, stored::json(&result)?.as_bytes())?;
    if record.status == "interrupted" {
        return Ok(None);
    }
    stored::write(&path, &result)?;
    Ok(Some(Record { path, ..record }))
}

/// Does `tasks`, `jobs` at a time, until `stop`. `finished` is called for each run that left a file.
pub fn run_all(
    tasks: &[PlannedRun],
    conditions: &Conditions,
    out: &Path,
    jobs: usize,
    stop: &Stop,
    finished: &(dyn Fn(&Record) + Sync),
) -> Result<()> {
    threads::for_each(jobs, Stack::Callers, tasks, stop, |planned| {
        if let Some(record) = run(planned, conditions, out, stop)? {
            finished(&record);
        }
        Ok(())
    })
}
