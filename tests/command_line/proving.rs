//! `--proof` and `check --proof`. What needs VeriPB is left out where that is not installed.

use std::os::unix::fs::symlink;
use std::process::Command;
use std::{env, fs};

use serde_json::{Value, json};

use crate::Folder;

/// A ring of five with names that are not sorted, one of which would end a comment.
const RING: &str = "from,to\neve,bob\nbob,\"d\nan\"\n\"d\nan\",ann\nann,cy\ncy,eve\n";
const WEIGHTS: &str = "id,weight\neve,1.5\nbob,0.25\n\"d\nan\",2\nann,1\ncy,1.75\n";

/// Puts VeriPB on the `PATH` of commands in `folder`, and returns whether there is one.
fn lend_checker(folder: &Folder) -> bool {
    let path = env::var_os("PATH").unwrap_or_default();
    let mut places = env::split_paths(&path).map(|place| place.join("veripb"));
    let found = places.find(|place| place.is_file());
    assert!(found.is_some() || env::var_os("STABSYM_NEEDS_VERIPB").is_none());
    found.is_some_and(|found| symlink(found, folder.path("veripb")).is_ok())
}

fn file_count(folder: &Folder) -> usize {
    fs::read_dir(folder.path("")).unwrap().count()
}

#[test]
fn each_problem_is_stated_in_the_terms_of_the_file() {
    let folder = Folder::with(&[("ring.csv", RING), ("w.csv", WEIGHTS)]);
    let has_checker = lend_checker(&folder);
    let cases = [
        (
            "stable-set",
            3.75,
            "min: -150 x1 -25 x2 -200 x3",
            "1 ~x1 1 ~x2 >= 1 ;",
        ),
        (
            "clique",
            3.25,
            "min: -150 x1 -25 x2 -200 x3",
            "1 ~x1 1 ~x3 >= 1 ;",
        ),
        (
            "vertex-cover",
            2.75,
            "min: 150 x1 25 x2 200 x3",
            "1 x1 1 x2 >= 1 ;",
        ),
    ];
    for (problem, optimum, objective, first) in cases {
        let result = folder.json(&format!(
            "ring.csv --weights w.csv --problem {problem} --proof p"
        ));
        assert_eq!(
            [&result["proof"]["value"], &result["proof"]["bound"]],
            [&json!(optimum); 2]
        );
        let model = folder.read("p.opb");
        assert!(
            model.contains("* x1 eve\n* x2 bob\n* x3 \"d\\u000aan\"\n"),
            "{model}"
        );
        let statements: Vec<&str> = model.lines().filter(|it| !it.starts_with('*')).collect();
        assert!(statements[0].starts_with(objective), "{model}");
        assert_eq!((statements[1], statements.len()), (first, 1 + 5));
        if has_checker {
            let checked = folder.json("check ring.csv --weights w.csv --proof p");
            assert_eq!(
                (&checked["problem"], &checked["bound"]),
                (&json!(problem), &json!(optimum))
            );
        }
    }
}

#[test]
fn check_refuses_another_graph_and_a_false_bound() {
    let folder = Folder::with(&[]);
    let result = folder.text("@keller4.col --proof k");
    assert!(result.contains("the optimum is 11"), "{result}");
    assert!(
        folder
            .refusal("check @petersen.col --proof k")
            .contains("not the model")
    );
    assert!(
        folder
            .refusal("check @keller4.col --proof k --problem clique")
            .contains("not the model")
    );
    assert!(
        folder
            .refusal("check @keller4.col --proof k")
            .contains("cargo install veripb")
    );
    if lend_checker(&folder) {
        let verdict = folder.text("check @keller4.col --proof k");
        assert_eq!(verdict, "valid proof for stable set: the optimum is 11\n");
        let false_bound = folder.read("k.pbp").replace("BOUNDS -11", "BOUNDS -10");
        fs::write(folder.path("k.pbp"), false_bound).unwrap();
        assert!(
            folder
                .refusal("check @keller4.col --proof k")
                .contains("VeriPB rejects")
        );
    }
}

#[test]
fn stored_proofs_are_still_about_their_graph() {
    let folder = Folder::with(&[]);
    let has_checker = lend_checker(&folder);
    let stored = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/stored/proof-1");
    symlink(stored, folder.path("stored")).unwrap();
    for (problem, optimum) in [("stable-set", 5.5), ("clique", 5.5), ("vertex-cover", 5.5)] {
        let check = format!("check stored/graph.col --proof stored/{problem} --optimal");
        if has_checker {
            assert_eq!(folder.json(&check)["bound"], json!(optimum));
        } else {
            assert!(
                folder
                    .refusal(&check)
                    .contains("the model is that of the graph")
            );
        }
    }
}

#[test]
fn the_limit_ends_the_proof_and_not_the_solve() {
    let folder = Folder::with(&[]);
    for limit in ["10K", "150K"] {
        let output = folder.run(&format!("@keller4.col --proof k --proof-limit {limit}"));
        let [result, errors] =
            [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
        assert!(
            output.status.success() && errors.contains("--proof-limit"),
            "{errors}"
        );
        assert!(
            result.contains("status    optimal") && !result.contains("optimum is 11"),
            "{result}"
        );
    }
    assert!(
        folder.json("@keller4.col --proof l --proof-limit 10K")["proof"]["failure"].is_string()
    );
    assert!(!folder.path("l.opb").exists() && !folder.path("l.pbp").exists());
}

#[test]
fn a_model_that_does_not_fit_the_memory_costs_the_answer_nothing() {
    // Its complement has 50 million edges. The only triangle is far from the vertex of highest degree.
    let ring = (0..10_000).map(|v| format!("{v} {}\n", (v + 1) % 10_000));
    let edges = ring.collect::<String>() + "0 10\n0 20\n0 30\n5000 5002\n";
    let folder = Folder::with(&[("ring.edges", &edges)]);
    let output = folder.run("ring.edges --problem clique --proof p --memory-limit 200 --json");
    let result: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(
        (&result["status"], &result["value"]),
        (&json!("optimal"), &json!(3))
    );
    let errors = String::from_utf8(output.stderr).unwrap();
    assert!(
        errors.contains("of memory") && !errors.contains("--proof-limit"),
        "{errors}"
    );
    assert!(output.status.success() && result["proof"]["failure"].is_string());
    assert_eq!(file_count(&folder), 1);
}

#[test]
fn a_full_disk_leaves_the_answer_and_no_file() {
    let folder = Folder::with(&[]);
    folder.text("generate keller 4 --out k.col");
    // A limit on the size of files fails a write as a full disk does.
    let script = "trap '' XFSZ; ulimit -f 300; exec \"$0\" k.col --proof k";
    let mut shell = Command::new("sh");
    shell.args(["-c", script, env!("CARGO_BIN_EXE_stabsym")]);
    let output = shell.current_dir(folder.path("")).output().unwrap();
    let [result, errors] = [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
    assert!(
        output.status.code() == Some(1) && errors.contains("error: k.pbp"),
        "{errors}"
    );
    assert!(
        result.contains("value     11") && result.contains("proof     none"),
        "{result}"
    );
    assert_eq!(file_count(&folder), 1);
}

#[test]
fn a_stopped_run_leaves_a_proof_of_its_bounds() {
    let folder = Folder::with(&[]);
    folder.text("generate 1zc 9 --out hard.col");
    let result = folder.json("hard.col --proof h --time-limit 1");
    let proof = &result["proof"];
    assert_eq!(
        (&result["status"], &proof["value"]),
        (&json!("time_limit"), &result["value"])
    );
    assert!(proof["bound"].as_i64() > proof["value"].as_i64());
    if lend_checker(&folder) {
        let checked = folder.json("check hard.col --proof h");
        assert_eq!(
            (&checked["optimal"], &checked["bound"]),
            (&json!(false), &proof["bound"])
        );
    }
}

#[test]
fn what_has_no_proof_is_refused_at_once() {
    let fine = "p edge 2 1\nn 1 1e-30\nn 2 1e30\ne 1 2\n";
    let folder = Folder::with(&[("fine.col", fine), ("g.opb", "p edge 1 0\n")]);
    assert!(
        folder
            .refusal("@petersen.col --proof p --include 1")
            .contains("plain problem")
    );
    assert!(
        folder
            .refusal("fine.col --proof p")
            .contains("too many digits")
    );
    assert!(
        folder
            .refusal("@petersen.col --proof nowhere/p")
            .contains("nowhere/p.opb")
    );
    assert!(
        folder
            .refusal("g.opb --format dimacs --proof g")
            .contains("would overwrite the graph")
    );
    assert_eq!(file_count(&folder), 2);
}
