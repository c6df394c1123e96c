//! Outputs that are links, descriptors and pipes. The tests use links of their own to
//! `/proc/self/fd`, since a fault could replace the system's links in `/dev`.

#![cfg(target_os = "linux")]

use std::fs;
use std::os::unix::fs::{FileTypeExt, symlink};
use std::process::{Command, Output};

use crate::Folder;

const PATH_OF_THREE: &str = "p edge 3 2\ne 1 2\ne 2 3\n";
const SOLUTION: &str = "s is 3 2\n1\n3\n";

/// A folder with `graph.col`, and with `links` to their targets.
fn with_links(links: &[(&str, &str)]) -> Folder {
    let folder = Folder::with(&[("graph.col", PATH_OF_THREE), ("log", "before\n")]);
    for (link, target) in links {
        symlink(target, folder.path(link)).unwrap();
    }
    folder
}

/// Runs `script` in a shell, in which `stabsym` is the binary.
fn shell(folder: &Folder, script: &str) -> Output {
    let script = format!("stabsym() {{ \"$BINARY\" \"$@\"; }}\n{script}");
    Command::new("sh")
        .args(["-c", &script])
        .env("BINARY", env!("CARGO_BIN_EXE_stabsym"))
        .current_dir(folder.0.path())
        .output()
        .unwrap()
}

fn succeed(folder: &Folder, script: &str) -> String {
    let output = shell(folder, script);
    assert!(output.status.success(), "{script}: {output:?}");
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn a_descriptor_is_written_where_it_stands() {
    let links = [
        ("out", "/proc/self/fd/1"),
        ("again", "out"),
        ("out.col", "out"),
    ];
    let folder = with_links(&links);
    let presolve = "presolve graph.col --out out.col";
    for (arguments, content) in [
        ("graph.col --solution out", SOLUTION),
        ("graph.col --solution again", SOLUTION),
        ("graph.col --solution log", SOLUTION),
        ("generate keller 2 --out out", "p edge"),
        (presolve, "p edge"),
    ] {
        for redirection in [">>", ">"] {
            fs::write(folder.path("log"), "").unwrap();
            let script =
                format!("(echo before; stabsym {arguments}; echo after) {redirection} log");
            succeed(&folder, &script);
            let log = folder.read("log");
            assert!(
                log.starts_with("before\n") && log.ends_with("after\n"),
                "{log}"
            );
            assert_eq!(log.matches(content).count(), 1, "{script}: {log}");
        }
    }
    assert!(links.iter().all(|(link, _)| folder.path(link).is_symlink()));
}

#[test]
fn a_descriptor_whose_file_is_gone_keeps_its_link() {
    let folder = with_links(&[("out", "/proc/self/fd/1")]);
    let script = "exec 3< log; (rm log; stabsym graph.col --solution out) >> log; cat <&3";
    let log = succeed(&folder, script);
    assert!(
        log.starts_with("before\n") && log.contains(SOLUTION),
        "{log}"
    );
    assert!(folder.path("out").is_symlink());
    assert_eq!(folder.0.path().read_dir().unwrap().count(), 2);
}

#[test]
fn a_link_is_followed_even_if_its_target_is_missing() {
    let links = [
        ("to-log", "log"),
        ("dangling", "new"),
        ("nowhere", "missing/new"),
        ("circle", "circle"),
    ];
    let folder = with_links(&links);
    for (link, target) in &links[..2] {
        folder.text(&format!("graph.col --solution {link}"));
        assert_eq!(folder.read(target), SOLUTION);
    }
    for (link, _) in &links[2..] {
        let refusal = folder.refusal(&format!("graph.col --solution {link}"));
        assert!(refusal.contains(link), "{refusal}");
    }
    assert!(links.iter().all(|(link, _)| folder.path(link).is_symlink()));
}

#[test]
fn a_named_pipe_stays_one() {
    let folder = with_links(&[]);
    let script = "mkfifo pipe; cat pipe & stabsym generate keller 2 --out pipe; wait";
    assert_eq!(succeed(&folder, script), folder.text("generate keller 2"));
    let kind = fs::metadata(folder.path("pipe")).unwrap().file_type();
    assert!(kind.is_fifo());
}

#[test]
fn a_write_that_fails_leaves_the_old_file_and_no_draft() {
    let folder = with_links(&[]);
    let output = shell(
        &folder,
        "ulimit -f 1; trap '' XFSZ; stabsym generate keller 4 --out log",
    );
    assert_eq!(output.status.code(), Some(1));
    assert_eq!(folder.read("log"), "before\n");
    assert_eq!(folder.0.path().read_dir().unwrap().count(), 2);
}
