//! The binary, as users run it.

mod batch_scripts;
mod campaigns;
mod enumerating;
mod exports;
mod formats;
mod jobs;
mod limits;
mod manual;
mod outputs;
mod proving;
mod slurm;
mod solving;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::time::{Duration, Instant};

use serde_json::Value;
use tempfile::TempDir;

/// The binary with a bare environment, in `folder`. `@NAME` stands for a file in `instances/`.
fn command(folder: &Path, arguments: &str) -> Command {
    let instances = concat!(env!("CARGO_MANIFEST_DIR"), "/instances/");
    let mut command = Command::new(env!("CARGO_BIN_EXE_stabsym"));
    command.env_clear();
    // Only a test's own stand-ins are found, never the commands of a cluster that this machine belongs to.
    command.env("PATH", folder);
    command.current_dir(folder).args(
        arguments
            .split(' ')
            .map(|word| word.replace('@', instances)),
    );
    command
}

/// Polls `found` until it has something. The deadline only keeps a broken build from hanging the tests.
fn wait_for<T>(what: &str, mut found: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(value) = found() {
            return value;
        }
        assert!(
            start.elapsed() < Duration::from_secs(180),
            "waited in vain for {what}"
        );
        std::thread::sleep(Duration::from_millis(20));
    }
}

/// Sends a signal, by name.
fn signal(name: &str, process: u32) {
    assert!(
        Command::new("sh")
            .args(["-c", &format!("kill -s {name} {process}")])
            .status()
            .unwrap()
            .success()
    );
}

/// A name that a shell would take apart.
const AWKWARD: &str = "a b'c\"$HOME`touch hacked`;%j";

struct Folder(TempDir);

impl Folder {
    fn with(files: &[(&str, &str)]) -> Self {
        let folder = TempDir::new().unwrap();
        for (name, text) in files.iter() {
            fs::write(folder.path().join(name), text).unwrap();
        }
        Self(folder)
    }

    fn run(&self, arguments: &str) -> Output {
        command(self.0.path(), arguments).output().unwrap()
    }

    fn text(&self, arguments: &str) -> String {
        let output = self.run(arguments);
        assert!(
            output.status.success(),
            "{arguments}: {}",
            String::from_utf8_lossy(&output.stderr)
        );
        String::from_utf8(output.stdout).unwrap()
    }

    fn json(&self, arguments: &str) -> Value {
        serde_json::from_str(&self.text(&format!("{arguments} --json"))).unwrap()
    }

    /// What a command that must end with exit code 1 says.
    fn refusal(&self, arguments: &str) -> String {
        let output = self.run(arguments);
        let errors = String::from_utf8(output.stderr).unwrap();
        assert_eq!(output.status.code(), Some(1), "{arguments}: {errors}");
        errors
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// The names of the JSON files in the folder `name`, sorted.
    fn json_files(&self, name: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(name)).into_iter().flatten();
        let mut names: Vec<_> = entries
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.retain(|name| name.ends_with(".json"));
        names.sort();
        names
    }

    /// A folder with a copy of `tests/stored/NAME`, which an earlier release wrote.
    fn with_stored(name: &str) -> Self {
        let folder = Self::with(&[]);
        let stored = Path::new(env!("CARGO_MANIFEST_DIR"))
            .join("tests/stored")
            .join(name);
        assert!(
            Command::new("cp")
                .arg("-R")
                .arg(stored)
                .arg(folder.0.path())
                .status()
                .unwrap()
                .success()
        );
        folder
    }
}
