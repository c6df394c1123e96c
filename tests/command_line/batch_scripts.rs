//! What `--slurm` asks of Slurm, seen without a cluster.

use std::fs;
use std::io::{BufRead, BufReader, Read};
use std::os::unix::fs::symlink;
use std::process::{Command, Stdio};

use crate::{Folder, command, signal};

/// A campaign of five runs, of at most 570 s and 30 s of grace.
const BENCH: &str = "bench a.test --seeds 5 --time-limit 570 --out runs --slurm";

fn folder() -> Folder {
    Folder::with(&[("a.test", "a.col\n"), ("a.col", "p edge 2 1\ne 1 2\n")])
}

fn shares(script: &str) -> Vec<&str> {
    let lines = script.lines();
    lines.filter(|line| line.contains(") items=")).collect()
}

#[test]
fn a_smaller_array_still_holds_every_run() {
    let folder = folder();
    let script = folder.text(&format!("{BENCH} --dry-run --max-tasks 2"));
    assert!(script.contains("#SBATCH --array=0-1\n"));
    assert_eq!(shares(&script), ["0) items=0,2,4 ;;", "1) items=1,3 ;;"]);

    let expected = ["4) items=0,2,4 ;;", "9) items=1,3 ;;"];
    let script = folder.text(&format!("{BENCH} --dry-run -- --array=4,9%1"));
    assert_eq!(shares(&script), expected);
    let from_environment = command(folder.0.path(), &format!("{BENCH} --dry-run"))
        .env("SBATCH_ARRAY_INX", "4-9:5")
        .output()
        .unwrap();
    let script = String::from_utf8(from_environment.stdout).unwrap();
    assert_eq!(shares(&script), expected);
}

#[test]
fn a_task_of_an_array_that_was_cut_down_later_says_so() {
    let folder = folder();
    let script = folder.text(&format!("{BENCH} --dry-run -- --comment=a\nfalse"));
    fs::write(folder.path("script"), script).unwrap();
    let status = Command::new("sh")
        .arg(folder.path("script"))
        .envs([("SLURM_ARRAY_JOB_ID", "7"), ("SLURM_ARRAY_TASK_ID", "1")])
        .env("SLURM_ARRAY_TASK_COUNT", "2")
        .status();
    assert!(status.unwrap().success());
    let log = folder.read("runs/logs/7_1.log");
    assert!(log.contains("lacks some of its 5 tasks"), "{log}");
    assert_eq!(folder.json_files("runs"), ["a+default+1.json"]);
}

#[test]
fn a_refused_array_names_the_way_to_a_smaller_one() {
    let folder = folder();
    symlink("/bin/false", folder.path("sbatch")).unwrap();
    assert!(folder.refusal(BENCH).contains("--max-tasks"));
}

#[test]
fn a_task_gets_the_time_for_all_its_runs() {
    let folder = folder();
    let script = folder.text(&format!("{BENCH} --dry-run --max-tasks 2"));
    assert!(script.contains("#SBATCH --time=31\n"), "{script}");

    let warns_of = |time: &str| {
        let output = folder.run(&format!("{BENCH} --dry-run --max-tasks 2 -- -t {time}"));
        assert!(!String::from_utf8_lossy(&output.stdout).contains("#SBATCH --time"));
        String::from_utf8_lossy(&output.stderr).contains("more than --time")
    };
    assert!(warns_of("30:59"));
    assert!(!warns_of("0:31:00"));
}

#[test]
fn a_campaign_that_loses_runs_to_sigterm_fails() {
    let folder = Folder::with(&[("a.test", "easy.col\nhard.col\n")]);
    folder.text("generate rook 3 --out easy.col");
    folder.text("generate 1zc 10 --out hard.col");
    let fails_once_stopped = |line: &str, progress: &str| {
        let mut bench = command(folder.0.path(), line);
        let mut child = bench.stderr(Stdio::piped()).spawn().unwrap();
        let mut errors = BufReader::new(child.stderr.take().unwrap());
        let mut lines = errors.by_ref().lines();
        assert!(lines.any(|line| line.unwrap().starts_with(progress)));
        signal("TERM", child.id());
        let mut rest = String::new();
        errors.read_to_string(&mut rest).unwrap();
        assert_eq!(child.wait().unwrap().code(), Some(1), "{rest}");
        assert!(rest.contains("1 run is missing"), "{rest}");
    };
    fails_once_stopped("bench a.test --out here", "1/2");

    folder.text("bench a.test --out runs --slurm --dry-run");
    let plan = fs::read_dir(folder.path("runs/plans")).unwrap().next();
    let plan = plan.unwrap().unwrap().file_name().into_string().unwrap();
    fails_once_stopped(&format!("bench-task runs runs/plans/{plan} 0,1"), "1/2");
    assert_eq!(folder.json_files("runs"), ["easy+default+0.json"]);
}
