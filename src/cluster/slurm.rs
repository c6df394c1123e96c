//! Slurm job arrays. Slurm schedules and requeues the tasks; all that they share is a folder.

use std::io::Write;
use std::path::{self, Path};
use std::process::{Command, Stdio};

use super::stored;
use crate::error::{Error, Result};

/// Slurm's default `MaxArraySize`, for a dry run where there is no cluster to ask.
const USUAL_SIZE: usize = 1001;

/// Numbered pieces of work for one array.
pub struct Array<'a> {
    /// The folder that gets `logs/`.
    pub folder: &'a Path,
    /// stabsym's arguments. A task's numbers are appended, with commas between them.
    pub arguments: Vec<String>,
    /// Whether stabsym is told how many cores the task has.
    pub threads: bool,
    /// The numbers.
    pub items: &'a [usize],
    /// The user's own options for `sbatch`.
    pub options: &'a [String],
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

fn quoted(word: &str) -> Result<String> {
    shlex::try_quote(word)
        .map(Into::into)
        .map_err(|error| Error::Invalid(format!("{word:?}: {error}")))
}

/// The most tasks in one array, from the output of `scontrol show config`.
fn size_limit(config: &str) -> Option<usize> {
    let value = |key: &str| {
        let rest = config.split_once(key)?.1.trim_start_matches([' ', '=']);
        rest.split(|c: char| !c.is_ascii_digit())
            .next()?
            .parse()
            .ok()
    };
    [value("MaxArraySize"), value("max_array_tasks")]
        .into_iter()
        .flatten()
        .min()
}

/// The most tasks that this cluster allows in one array.
pub fn largest_array() -> Result<usize> {
    let answer = Command::new("scontrol")
        .args(["show", "config"])
        .stdin(Stdio::null())
        .output();
    match answer
        .ok()
        .and_then(|answer| size_limit(&String::from_utf8_lossy(&answer.stdout)))
    {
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
    /// The batch script. Where there are more items than `most_tasks`, a task does several in turn.
    pub fn script(&self, most_tasks: usize) -> Result<String> {
        let tasks = self.items.len().clamp(1, most_tasks);
        let mut lines = vec!["#!/bin/sh".to_owned()];
        // `#SBATCH` has quoting and patterns of its own, so no text of the user's goes there.
        let directives = [
            "--job-name=stabsym",
            &format!("--array=0-{}", tasks - 1),
            "--requeue",
            "--output=/dev/null",
        ];
        lines.extend(directives.map(|directive| format!("#SBATCH {directive}")));
        if !self.options.is_empty() {
            lines.push(format!("# sbatch is also given {:?}", self.options));
        }
        lines.push("set -eu".into());
        if !self
            .options
            .iter()
            .any(|option| option.starts_with("-o") || option.starts_with("--out"))
        {
            let logs = quoted(&absolute(&self.folder.join("logs"))?)?;
            lines.push(format!("mkdir -p {logs}"));
            lines.push(format!(
                "exec >>{logs}/\"${{SLURM_ARRAY_JOB_ID:-0}}_$SLURM_ARRAY_TASK_ID.log\" 2>&1"
            ));
        }
        lines.push("case $SLURM_ARRAY_TASK_ID in".into());
        for task in 0..tasks {
            let own: Vec<String> = self
                .items
                .iter()
                .skip(task)
                .step_by(tasks)
                .map(usize::to_string)
                .collect();
            lines.push(format!("{task}) items={} ;;", own.join(",")));
        }
        lines.extend(["*) exit 0 ;;", "esac"].map(String::from));
        let program = absolute(&std::env::current_exe().map_err(Error::io(Path::new("stabsym")))?)?;
        let words = [&program]
            .into_iter()
            .chain(&self.arguments)
            .map(|word| quoted(word));
        let threads = if self.threads {
            " --threads \"${SLURM_CPUS_PER_TASK:-1}\""
        } else {
            ""
        };
        // With `exec`, Slurm's SIGTERM reaches stabsym and no shell.
        lines.push(format!(
            "exec {} \"$items\"{threads}\n",
            words.collect::<Result<Vec<_>>>()?.join(" ")
        ));
        Ok(lines.join("\n"))
    }

    /// Hands `script` to `sbatch`, and returns what that says.
    pub fn submit(&self, script: &str) -> Result<String> {
        stored::make_folder(&self.folder.join("logs"))?;
        let mut sbatch = Command::new("sbatch");
        sbatch
            .args(self.options)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped());
        let failed = |error| {
            Error::Invalid(format!(
                "cannot run sbatch: {error}; is this a Slurm cluster's login node?"
            ))
        };
        let mut child = sbatch.spawn().map_err(failed)?;
        // If sbatch refuses its options it reads no script, and its exit status tells.
        let sent = child
            .stdin
            .take()
            .is_some_and(|mut input| input.write_all(script.as_bytes()).is_ok());
        let answer = child.wait_with_output().map_err(failed)?;
        match answer.status.success() && sent {
            true => Ok(String::from_utf8_lossy(&answer.stdout).trim().into()),
            false => Err(Error::Invalid(format!(
                "sbatch did not take the job array ({})",
                answer.status
            ))),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_smaller_of_both_limits_holds() {
        assert_eq!(
            size_limit("MaxArraySize            = 1001\nMaxJobCount = 7"),
            Some(1001)
        );
        assert_eq!(
            size_limit("MaxArraySize = 1001\nSchedulerParameters = a=1,max_array_tasks=40,b"),
            Some(40)
        );
        assert_eq!(size_limit(""), None);
    }

    #[test]
    fn more_items_than_tasks_are_shared_out() {
        let (items, options) = ([2, 3, 5, 7, 2000], ["--comment=a\nb".to_owned()]);
        let array = Array {
            folder: Path::new("/j"),
            arguments: vec![],
            threads: false,
            items: &items,
            options: &options,
        };
        let script = array.script(2).unwrap();
        assert!(
            [
                "--array=0-1\n",
                "0) items=2,5,2000 ;;",
                "1) items=3,7 ;;",
                "a\\nb"
            ]
            .iter()
            .all(|s| script.contains(s))
        );
    }
}
