//! Slurm job arrays. Slurm schedules and requeues the tasks; all that they share is a folder.

use std::io::Write;
use std::path::{self, Path, PathBuf};
use std::process::{Command, Stdio};

use stabsym_base::error::{Error, Result};

use super::sbatch_options::{self, ARRAY, OUTPUT, TIME};
use super::{spell_seconds, stored};

/// Slurm's default `MaxArraySize`, for a dry run where there is no cluster to ask.
const USUAL_SIZE: usize = 1001;
/// The seconds that a task is given for starting and ending, beside those of its items.
const TASK_OVERHEAD: f64 = 60.0;
/// A task that may need more seconds than this, a year, has in effect no limit to tell Slurm of.
const LONGEST_TIME: f64 = 365.0 * 86_400.0;
/// A task's cores. Slurm sets the first variable only if `--cpus-per-task` was given, so not for a plain `--exclusive`.
const CORES: &str = "${SLURM_CPUS_PER_TASK:-${SLURM_CPUS_ON_NODE:-1}}";

/// The items of work for one array: parts of a job, or runs of a campaign.
pub struct Array<'a> {
    /// The folder that gets `logs/`.
    pub folder: &'a Path,
    /// stabsym's arguments. The numbers of a task's items are appended, with commas between them.
    pub arguments: Vec<String>,
    /// Whether stabsym is told how many cores the task has.
    pub threads: bool,
    /// The numbers of the items.
    pub items: &'a [usize],
    /// The most seconds that one item takes, if an item that is cut short is lost.
    pub seconds_per_item: Option<f64>,
}

/// The tasks of an array.
struct Tasks {
    /// The value of `--array`.
    array: String,
    /// The indices of the tasks that get items.
    indices: Vec<usize>,
}

/// `path` from the root, as text.
pub fn absolute(path: &Path) -> Result<String> {
    let whole = path::absolute(path)
        .map_err(Error::io(path))?
        .into_os_string();
    whole
        .into_string()
        .map_err(|_| Error::input(path.display(), None, "the path is not valid Unicode"))
}

/// `word` for the shell.
fn quoted(word: &str) -> Result<String> {
    shlex::try_quote(word)
        .map(Into::into)
        .map_err(|error| Error::Invalid(format!("{word:?}: {error}")))
}

/// The directive that sends Slurm's own notices, on time limits, preemption and memory, to the task's log.
///
/// `#SBATCH` has quoting and patterns of its own, which cannot spell a backslash or a line break.
fn output_directive(logs: &str) -> Option<String> {
    if logs.contains(|c: char| c == '\\' || c.is_control()) {
        return None;
    }
    let escaped = logs.replace('%', "%%").replace('"', "\\\"");
    Some(format!("--output=\"{escaped}/%A_%a.log\""))
}

/// The most tasks in one array, from the output of `scontrol show config`.
fn size_limit(config: &str) -> Option<usize> {
    let value = |key: &str| {
        let rest = config.split_once(key)?.1.trim_start_matches([' ', '=']);
        let digits = rest.split(|c: char| !c.is_ascii_digit()).next()?;
        digits.parse::<usize>().ok()
    };
    // Each task counts as a job, and others need room in the queue too.
    let half_of_queue = value("MaxJobCount").map(|jobs| jobs.div_ceil(2));
    let limits = [
        value("MaxArraySize"),
        value("max_array_tasks"),
        half_of_queue,
    ];
    limits.into_iter().flatten().min()
}

/// The most tasks that this cluster allows in one array.
fn largest_array() -> Result<usize> {
    let answer = Command::new("scontrol")
        .args(["show", "config"])
        .stdin(Stdio::null())
        .output();
    let config = answer.map(|answer| answer.stdout).unwrap_or_default();
    match size_limit(&String::from_utf8_lossy(&config)) {
        Some(0) => Err(Error::Invalid(
            "this cluster has job arrays turned off (MaxArraySize is 0)".into(),
        )),
        Some(size) => Ok(size),
        None => {
            log::warn!(
                "`scontrol show config` gave no MaxArraySize, so Slurm's default of {USUAL_SIZE} is assumed"
            );
            Ok(USUAL_SIZE)
        }
    }
}

impl Array<'_> {
    fn logs(&self) -> PathBuf {
        self.folder.join("logs")
    }

    /// The tasks of the user's own `--array`, or else one for each item as far as the limits allow.
    fn tasks(&self, options: &[String], max_tasks: Option<usize>) -> Result<Tasks> {
        let Some(array) = ARRAY.value(options, "SBATCH_ARRAY_INX") else {
            let most = largest_array()?.min(max_tasks.unwrap_or(usize::MAX));
            let count = self.items.len().min(most);
            return Ok(Tasks {
                array: format!("0-{}", count - 1),
                indices: (0..count).collect(),
            });
        };
        if max_tasks.is_some() {
            return Err(Error::Invalid(
                "`--max-tasks` and sbatch's `--array` both set the array's size; give one".into(),
            ));
        }
        let indices = sbatch_options::array_indices(&array, self.items.len())?;
        Ok(Tasks { array, indices })
    }

    /// The directive that gives the busiest task time for all its items. If the user set a time, that is checked instead.
    fn time_directive(&self, tasks: &Tasks, options: &[String]) -> Option<String> {
        let in_turn = self.items.len().div_ceil(tasks.indices.len());
        let needed = self.seconds_per_item? * in_turn as f64 + TASK_OVERHEAD;
        let need = format!(
            "a task may need {} for its share of {in_turn}",
            spell_seconds(needed)
        );
        match TIME.value(options, "SBATCH_TIMELIMIT") {
            Some(time) => {
                if sbatch_options::time_in_seconds(&time).is_some_and(|given| given < needed) {
                    log::warn!(
                        "{need}, which is more than --time={time}; what Slurm cuts short must be submitted again"
                    );
                }
                None
            }
            None if needed > LONGEST_TIME => None,
            None => {
                log::info!("{need}, so that is its --time");
                Some(format!("--time={}", (needed / 60.0).ceil()))
            }
        }
    }

    /// The lines that set `items` to the share of the task that runs them.
    fn shares(&self, tasks: &Tasks) -> Vec<String> {
        let count = tasks.indices.len();
        let mut lines = vec![
            format!("[ \"${{SLURM_ARRAY_TASK_COUNT:-{count}}}\" -ge {count} ] ||"),
            format!(
                "  echo 'warning: this array lacks some of its {count} tasks, whose shares stay open' >&2"
            ),
            "case $SLURM_ARRAY_TASK_ID in".to_owned(),
        ];
        for (rank, index) in tasks.indices.iter().enumerate() {
            let share = self.items.iter().skip(rank).step_by(count);
            let share: Vec<String> = share.map(usize::to_string).collect();
            lines.push(format!("{index}) items={} ;;", share.join(",")));
        }
        lines.extend(["*) exit 0 ;;", "esac"].map(String::from));
        lines
    }

    /// The line that starts stabsym. With `exec`, Slurm's SIGTERM reaches stabsym and no shell.
    fn command_line(&self) -> Result<String> {
        let program = std::env::current_exe().map_err(Error::io(Path::new("stabsym")))?;
        let mut line = format!("exec {}", quoted(&absolute(&program)?)?);
        for argument in &self.arguments {
            line += &format!(" {}", quoted(argument)?);
        }
        line += " \"$items\"";
        if self.threads {
            line += &format!(" --threads \"{CORES}\"");
        }
        Ok(line)
    }

    /// The batch script, for an `sbatch` that is given `options`. There must be an item.
    /// Where there are more items than tasks, a task does several in turn.
    ///
    /// This also makes the folder for the logs, without which Slurm starts no task.
    pub fn prepare(&self, options: &[String], max_tasks: Option<usize>) -> Result<String> {
        let tasks = self.tasks(options, max_tasks)?;
        stored::make_folder(&self.logs())?;
        let logs = absolute(&self.logs())?;
        let has_own_output = OUTPUT.value(options, "SBATCH_OUTPUT").is_some();

        let mut directives = vec![
            "--job-name=stabsym".to_owned(),
            format!("--array={}", tasks.array),
            "--requeue".to_owned(),
        ];
        directives.extend(self.time_directive(&tasks, options));
        if !has_own_output {
            directives.push("--open-mode=append".to_owned());
            match output_directive(&logs) {
                Some(directive) => directives.push(directive),
                None => log::warn!(
                    "Slurm cannot be given the path {logs}, so its own notices go to slurm-ARRAY_TASK.out"
                ),
            }
        }

        let mut lines = vec!["#!/bin/sh".to_owned()];
        lines.extend(directives.iter().map(|text| format!("#SBATCH {text}")));
        if !options.is_empty() {
            lines.push(format!("# sbatch is also given {options:?}"));
        }
        lines.push("set -eu".into());
        if !has_own_output {
            let name = "\"${SLURM_ARRAY_JOB_ID:-0}_$SLURM_ARRAY_TASK_ID.log\"";
            lines.push(format!("exec >>{}/{name} 2>&1", quoted(&logs)?));
        }
        lines.extend(self.shares(&tasks));
        lines.push(self.command_line()?);
        Ok(lines.join("\n") + "\n")
    }
}

/// Hands `script` to `sbatch`, and returns what that says.
pub fn submit(script: &str, options: &[String]) -> Result<String> {
    let failed = |error| {
        Error::Invalid(format!(
            "cannot run sbatch: {error}; is this a Slurm cluster's login node?"
        ))
    };
    let mut child = Command::new("sbatch")
        .args(options)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .map_err(failed)?;
    // If sbatch refuses its options it reads no script, and its exit status tells.
    let sent = child
        .stdin
        .take()
        .is_some_and(|mut input| input.write_all(script.as_bytes()).is_ok());
    let answer = child.wait_with_output().map_err(failed)?;
    if !answer.status.success() || !sent {
        return Err(Error::Invalid(format!(
            "sbatch did not take the job array ({}); if it names a limit on jobs, \
             note that each task counts as one, and that `--max-tasks N` makes the array smaller",
            answer.status
        )));
    }
    Ok(String::from_utf8_lossy(&answer.stdout).trim().into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_smallest_of_the_limits_holds() {
        for (config, limit) in [
            ("MaxArraySize            = 1001\nMaxJobCount = 10000", 1001),
            ("MaxArraySize = 1001\nMaxJobCount = 100", 50),
            ("MaxArraySize = 1001\nP = a=1,max_array_tasks=40,b", 40),
        ] {
            assert_eq!(size_limit(config), Some(limit));
        }
        assert_eq!(size_limit(""), None);
    }

    #[test]
    fn a_path_stays_text_in_a_directive() {
        assert_eq!(
            output_directive("/a b\"%j#").unwrap(),
            r#"--output="/a b\"%%j#/%A_%a.log""#
        );
        assert_eq!(output_directive("/a\nb"), None);
        assert_eq!(output_directive("/a\\b"), None);
    }
}
