//! Runs the commands of `docs/tutorial.md`, taken from the page itself, in order and in one folder.
//!
//! In a `console` block, `$ ` opens a command, `> ` goes on with it, and the other lines are its output.
//! The command must succeed, and print those lines in that order; it may print others too. `…` matches any text.
//! Lines that depend on timing are not compared: those that start with `nodes` or `seconds`, or with a word
//! that a comment `<!-- varies: WORD, WORD -->` names before the block.

use std::path::Path;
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

#[test]
#[ignore = "takes a minute; .ci/run runs it"]
fn the_commands_print_what_the_page_shows() {
    let page = Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/tutorial.md");
    let steps = steps(&std::fs::read_to_string(page).unwrap());
    assert!(!steps.is_empty());
    let binaries = Path::new(env!("CARGO_BIN_EXE_stabsym")).parent().unwrap();
    let path = format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap());
    let folder = Folder::with(&[]);
    for Step { command, expected } in steps {
        let output = Command::new("bash")
            .args(["-eo", "pipefail", "-c", &format!("exec 2>&1\n{command}")])
            .env("PATH", &path)
            .env_remove("RUST_LOG")
            .current_dir(folder.0.path())
            .output()
            .unwrap();
        let printed = String::from_utf8_lossy(&output.stdout);
        assert!(output.status.success(), "{command}\n{printed}");
        let mut lines = printed.lines();
        for pattern in expected {
            assert!(
                lines.any(|line| matches(&pattern, line)),
                "`{command}` did not print `{pattern}` in its place:\n{printed}"
            );
        }
    }
}
