//! Runs the commands of every page in `docs/`, taken from the page itself. Those of one page run in
//! order, in a folder of their own that holds `instances/` and `testsets/`.
//!
//! In a `console` block, `$ ` opens a command, `> ` goes on with it, and the other lines are its output.
//! The command must print those lines in that order; it may print others too. `…` matches any text. It must
//! succeed, unless the page shows a line that starts with `error:`, and then it must fail.
//! Lines that depend on timing are not compared: those that start with `nodes` or `seconds`, or with a word
//! that a comment `<!-- varies: WORD, WORD -->` names before the block.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::Folder;

const ALWAYS_VARYING: [&str; 2] = ["nodes", "seconds"];

#[derive(Debug, PartialEq)]
struct Step {
    command: String,
    expected: Vec<String>,
}

fn steps(page: &str) -> Vec<Step> {
    let mut steps: Vec<Step> = Vec::new();
    let mut varying = ALWAYS_VARYING.to_vec();
    let mut lines = page.lines();
    while let Some(line) = lines.next() {
        if let Some(words) = line.strip_prefix("<!-- varies: ") {
            varying.extend(words.trim_end_matches(" -->").split(", "));
        }
        if line != "```console" {
            continue;
        }
        for line in lines.by_ref().take_while(|&line| line != "```") {
            if let Some(command) = line.strip_prefix("$ ") {
                steps.push(Step {
                    command: command.into(),
                    expected: Vec::new(),
                });
                continue;
            }
            let step = steps.last_mut().expect("a block opens with a command");
            let varies = |word: &&str| line.trim_start().starts_with(word);
            if let Some(more) = line.strip_prefix("> ") {
                step.command += &format!("\n{more}");
            } else if line != "…" && !varying.iter().any(varies) {
                step.expected.push(line.into());
            }
        }
        varying = ALWAYS_VARYING.to_vec();
    }
    steps
}

fn matches(pattern: &str, line: &str) -> bool {
    let Some((start, rest_of_pattern)) = pattern.split_once('…') else {
        return pattern == line;
    };
    let Some(rest) = line.strip_prefix(start) else {
        return false;
    };
    let mut tails = (0..=rest.len()).filter_map(|skipped| rest.get(skipped..));
    tails.any(|tail| matches(rest_of_pattern, tail))
}

#[test]
fn a_page_is_read_as_described() {
    let page = "$ no\n<!-- varies: a -->\n```console\n$ one\n> more\na 1\nb …\nnodes 5\n```\n\
                ```console\n$ two\n…\na 2\n```\n";
    let step = |command: &str, line: &str| Step {
        command: command.into(),
        expected: vec![line.into()],
    };
    assert_eq!(steps(page), [step("one\nmore", "b …"), step("two", "a 2")]);
    assert!(matches("a … d…", "a b c d"));
    assert!(!matches("a … c", "a b c d"));
    assert!(!matches("value 4", "value 40"));
}

/// What is wrong with the outcome of `step`, if anything is.
fn fault(step: &Step, folder: &Path) -> Option<String> {
    let Step { command, expected } = step;
    let binaries = Path::new(env!("CARGO_BIN_EXE_stabsym")).parent().unwrap();
    let path = format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap());
    let output = Command::new("bash")
        .args(["-eo", "pipefail", "-c", &format!("exec 2>&1\n{command}")])
        .env("PATH", &path)
        .env_remove("RUST_LOG")
        .current_dir(folder)
        .output()
        .unwrap();
    let printed = String::from_utf8_lossy(&output.stdout);
    let shows_error = expected.iter().any(|line| line.starts_with("error:"));
    // `|| echo` lets a page show an error of a command that succeeds as a whole.
    if output.status.success() == shows_error && !command.contains("||") {
        return Some(format!(
            "`{command}` ended with {}:\n{printed}",
            output.status
        ));
    }
    let mut lines = printed.lines();
    let missing = expected
        .iter()
        .find(|pattern| !lines.any(|line| matches(pattern, line)))?;
    Some(format!(
        "`{command}` did not print `{missing}` in its place:\n{printed}"
    ))
}

/// Runs the commands of `page`. Returns their number and their faults.
fn run_page(page: &Path) -> (usize, Vec<String>) {
    let folder = Folder::with(&[]);
    for samples in ["instances", "testsets"] {
        let original = Path::new(env!("CARGO_MANIFEST_DIR")).join(samples);
        std::os::unix::fs::symlink(original, folder.0.path().join(samples)).unwrap();
    }
    let steps = steps(&fs::read_to_string(page).unwrap());
    let faults = steps.iter().filter_map(|step| fault(step, folder.0.path()));
    let faults = faults.map(|fault| format!("{}: {fault}", page.display()));
    (steps.len(), faults.collect())
}

/// `STABSYM_PAGE=jobs` chooses one page.
#[test]
#[ignore = "takes a minute, and needs CBC and VeriPB; .ci/run runs it"]
fn the_commands_print_what_the_pages_show() {
    let docs = Path::new(env!("CARGO_MANIFEST_DIR")).join("docs");
    let ending = format!("{}.md", std::env::var("STABSYM_PAGE").unwrap_or_default());
    let files = fs::read_dir(docs)
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let pages: Vec<PathBuf> = files
        .filter(|file| file.to_str().unwrap().ends_with(&ending))
        .collect();
    let (counts, faults): (Vec<_>, Vec<_>) = pages.iter().map(|page| run_page(page)).unzip();
    println!("ran {} commands", counts.iter().sum::<usize>());
    assert!(counts.iter().any(|&count| count > 0));
    assert!(faults.concat().is_empty(), "{}", faults.concat().join("\n"));
}
