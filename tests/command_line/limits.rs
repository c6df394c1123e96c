//! Time limits, memory limits and signals, in each subcommand.

use std::fs;
use std::io::{BufRead, BufReader};
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Output, Stdio};

use serde_json::{Value, json};

use crate::{Folder, command, signal, wait_for};

/// Subcommands that read standard input and have a partial result, with the field that names the limit.
const WITH_RESULT: [(&str, &str); 3] = [
    ("-", "status"),
    ("enumerate -", "status"),
    ("symmetry -", "stopped_by"),
];
/// Those that have none before the graph is read.
const WITHOUT_RESULT: [&str; 4] = [
    "check - set",
    "check - --proof none",
    "presolve - --out small.col",
    "split - --parts 2 --out job",
];

fn spawn(folder: &Folder, arguments: &str) -> Child {
    let mut command = command(folder.0.path(), arguments);
    command.stdin(Stdio::piped());
    command.stdout(Stdio::piped()).stderr(Stdio::piped());
    command.spawn().unwrap()
}

fn json_of(output: &Output) -> Value {
    assert!(output.status.success(), "{output:?}");
    serde_json::from_slice(&output.stdout).unwrap()
}

/// The names of the files in `folder`, sorted.
fn files(folder: &Folder) -> Vec<String> {
    let entries = fs::read_dir(folder.0.path()).unwrap();
    let names = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let mut names: Vec<String> = names.collect();
    names.sort();
    names
}

/// Checks that each subcommand ends with `status` when `run` gives it the graph.
fn assert_all_stop(status: &str, run: impl Fn(&str) -> Output) {
    for (arguments, field) in WITH_RESULT {
        let result = json_of(&run(&format!("{arguments} --json")));
        assert_eq!(result[field], status, "{arguments}");
    }
    for arguments in WITHOUT_RESULT {
        let output = run(arguments);
        assert_eq!(output.status.code(), Some(1), "{arguments}");
        let errors = String::from_utf8_lossy(&output.stderr);
        assert!(errors.contains(&status.replace('_', " ")), "{errors}");
    }
}

#[test]
fn the_time_limit_ends_the_wait_for_a_silent_pipe() {
    let folder = Folder::with(&[("set", "1\n")]);
    assert_all_stop("time_limit", |arguments| {
        let mut child = spawn(&folder, &format!("{arguments} --time-limit 0"));
        let _open = child.stdin.take();
        child.wait_with_output().unwrap()
    });
    assert_eq!(files(&folder), ["set"]);
}

#[test]
fn a_graph_that_cannot_fit_is_not_built() {
    let folder = Folder::with(&[("set", "1\n"), ("huge", "p edge 90000000 1\ne 1 2\n")]);
    assert_all_stop("memory_limit", |arguments| {
        let mut command = command(folder.0.path(), &format!("{arguments} --memory-limit 1G"));
        let graph = fs::File::open(folder.path("huge")).unwrap();
        command.stdin(graph).output().unwrap()
    });
    fs::write(
        folder.path("heavy"),
        "p edge 90000000 0\nn 90000000 2\ne 0\n",
    )
    .unwrap();
    let before_its_bad_line = folder.json("heavy --memory-limit 200");
    assert_eq!(before_its_bad_line["status"], "memory_limit");
    let result = folder.json("huge --memory-limit 1G");
    assert_eq!(
        [&result["vertices"], &result["bound"]],
        [&json!([]), &json!(null)]
    );
}

#[test]
fn a_signal_ends_a_solve_that_writes_a_proof() {
    let folder = Folder::with(&[]);
    folder.text("generate 1zc 10 --out hard");
    let mut child = spawn(&folder, "hard --proof p --threads 1 --json");
    let mut log = BufReader::new(child.stderr.take().unwrap()).lines();
    assert!(log.any(|line| line.unwrap().contains("nodes")));
    signal("INT", child.id());
    let result = json_of(&child.wait_with_output().unwrap());
    assert_eq!(result["status"], "interrupted");
    let expected: &[&str] = match result["proof"]["failure"] {
        Value::Null => &["hard", "p.opb", "p.pbp"],
        _ => &["hard"],
    };
    assert_eq!(files(&folder), expected);
}

/// A folder with the proof `p` of the Petersen graph, and a shell `script` in place of VeriPB.
fn with_checker(script: &str) -> Folder {
    let folder = Folder::with(&[("veripb", &format!("#!/bin/sh\n{script}\n"))]);
    fs::set_permissions(folder.path("veripb"), fs::Permissions::from_mode(0o755)).unwrap();
    folder.text("@petersen.col --problem vertex-cover --proof p");
    folder
}

#[test]
fn optimal_fails_unless_the_bounds_of_the_proof_meet() {
    let folder = with_checker("read bound < bound; echo \"s VERIFIED BOUNDS $bound <= obj <= 6\"");
    let check = "check @petersen.col --proof p";
    fs::write(folder.path("bound"), "6\n").unwrap();
    assert_eq!(folder.json(&format!("{check} --optimal"))["optimal"], true);
    fs::write(folder.path("bound"), "5\n").unwrap();
    assert_eq!(folder.json(check)["optimal"], false);
    let refusal = folder.refusal(&format!("{check} --optimal"));
    assert!(refusal.contains("between 5 and 6"), "{refusal}");
    let on_a_set = folder.run("check @petersen.col bound --optimal");
    assert_eq!(on_a_set.status.code(), Some(2));
}

#[test]
fn a_signal_ends_the_checker() {
    let folder = with_checker("echo $$ > pid; exec /bin/sleep 100");
    let child = spawn(&folder, "check @petersen.col --proof p");
    let read_pid = || {
        fs::read_to_string(folder.path("pid"))
            .ok()?
            .trim()
            .parse()
            .ok()
    };
    let checker: libc::pid_t = wait_for("the checker", read_pid);
    signal("INT", child.id());
    let status = child.wait_with_output().unwrap().status;
    assert_eq!(status.signal(), Some(libc::SIGINT));
    // SAFETY: the signal 0 only asks whether the process exists.
    assert_eq!(unsafe { libc::kill(checker, 0) }, -1);
}
