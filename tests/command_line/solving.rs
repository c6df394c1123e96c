//! Solving one graph, and the small subcommands.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use serde_json::{Value, json};

use crate::{Folder, command, signal};

#[test]
fn the_readmes_first_command_uses_sst_presolving_and_cuts() {
    let folder = Folder::with(&[]);
    let result = folder.json("@1et.256.col --settings sst.set");
    assert_eq!(
        (
            &result["format_version"],
            &result["status"],
            &result["value"],
            &result["bound"]
        ),
        (&json!(1), &json!("optimal"), &json!(50), &json!(50))
    );
    assert!(
        result["presolve"]["fixed"].as_u64() > Some(0)
            && result["vertices"].as_array().unwrap().len() == 50
    );
    let statistics = String::from_utf8(
        folder
            .run("@figure2.col --settings sstcc-pre-str --statistics")
            .stderr,
    )
    .unwrap();
    assert!(
        ["  sst ", "  stableset ", "  sstclique ", "  neighbours "]
            .iter()
            .all(|plugin| statistics.contains(plugin))
    );
}

#[test]
fn figure_2_has_the_papers_table() {
    let symmetry = &Folder::with(&[]).json("symmetry @figure2.col")["symmetry"];
    assert_eq!(symmetry["order"], "16");
    assert_eq!(
        symmetry["table"],
        json!([{"leader": 1, "followers": [2, 3, 4, 5, 6, 7, 8]}, {"leader": 3, "followers": [7]}])
    );
}

#[test]
fn symmetry_says_that_it_ignores_directions() {
    let folder = Folder::with(&[("g", "p edge 3 3\na 1 2\na 2 3\na 3 1\n")]);
    let errors = String::from_utf8(folder.run("symmetry g").stderr).unwrap();
    let result = folder.json("symmetry g");
    assert_eq!(result["symmetry"]["order"], "6");
    let warning = result["warnings"][0].as_str().unwrap();
    assert!(warning.contains("direct") && errors.contains(warning));
}

#[test]
fn exit_codes_tell_bad_input_from_bad_usage() {
    let folder = Folder::with(&[
        ("bad.col", "p edge 2 1\ne 1 3\n"),
        ("bad.set", "\nno/such = 1\n"),
    ]);
    let cases = [
        ("bad.col", 1, "bad.col:2:"),
        ("missing.col", 1, "missing.col"),
        ("@figure2.col --settings bad.set", 1, "bad.set:2:"),
        ("bad.col --threads 0", 2, "--threads"),
    ];
    for (arguments, code, words) in cases {
        let output = folder.run(arguments);
        assert!(
            output.status.code() == Some(code)
                && String::from_utf8_lossy(&output.stderr).contains(words),
            "{arguments}"
        );
    }
}

#[test]
fn decimals_loops_and_cutoffs_are_exact() {
    let folder = Folder::with(&[(
        "g",
        "p edge 3 3\nn 1 0.1\nn 2 0.25\nn 3 0.2\ne 1 2\ne 2 3\ne 3 3\n",
    )]);
    for (flags, fields) in [
        (
            "--problem stable-set",
            r#""status":"optimal","value":0.3,"bound":0.3,"vertices":[1,3]"#,
        ),
        (
            "--loops forbid --settings sstcc",
            r#""value":0.25,"bound":0.25,"vertices":[2]"#,
        ),
        (
            "--problem clique",
            r#""value":0.45,"bound":0.45,"vertices":[2,3]"#,
        ),
        (
            "--problem vertex-cover",
            r#""value":0.3,"bound":0.3,"vertices":[1,3]"#,
        ),
        ("--cutoff 0.299", r#""status":"optimal""#),
        ("--cutoff 0.301", r#""status":"cutoff""#),
    ] {
        assert!(
            folder.text(&format!("g --json {flags}")).contains(fields),
            "{flags}"
        );
    }
}

#[test]
fn solutions_are_written_checked_and_read_back() {
    let folder = Folder::with(&[
        ("wrong", "1\n2\n"),
        ("format-1", "s vc 10 6\n2\n4\n5\n6\n7\n8\n"),
    ]);
    for (problem, value) in [("stable-set", 4), ("clique", 2), ("vertex-cover", 6)] {
        folder.text(&format!("@petersen.csv --problem {problem} --solution out"));
        assert_eq!(folder.json("check @petersen.csv out")["value"], value);
        assert_eq!(
            folder.json(&format!("@petersen.csv --problem {problem} --start out"))["value"],
            value
        );
    }
    assert!(folder.read("out").starts_with("s vc 10 6\n"));
    assert_eq!(
        folder.json("check @petersen.col format-1")["problem"],
        "vertex-cover"
    );
    assert_eq!(
        folder.run("check @petersen.col wrong").status.code(),
        Some(1)
    );
}

#[test]
fn a_presolved_graph_has_the_same_optimum_and_maps_back() {
    let folder = Folder::with(&[(
        "mip.sol",
        "objective value: 4\nx1 1\nx3 1 (obj:1)\nx4 0\nx5 1\nx7 1\n",
    )]);
    folder.text("presolve @petersen.csv --settings sst-pre-str --out small.col");
    let small = folder.json("small.col --solution out");
    assert!(small["value"] == 4 && small["graph"]["vertices"].as_u64() < Some(10));
    assert_eq!(
        folder.json("check @petersen.csv out --presolved small.col")["value"],
        4
    );
    for name in ["model.lp", "model.mps"] {
        folder.text(&format!(
            "presolve @figure2.col --settings sstccc --out {name}"
        ));
        let model = stabsym::russcip::Model::new()
            .hide_output()
            .include_default_plugins();
        assert_eq!(
            model
                .read_prob(folder.0.path().join(name).to_str().unwrap())
                .unwrap()
                .solve()
                .obj_val()
                .round(),
            4.0
        );
        assert_eq!(
            folder.json(&format!("check @figure2.col mip.sol --presolved {name}"))["value"],
            4
        );
    }
}

#[test]
fn all_gives_a_line_per_graph() {
    let folder = Folder::with(&[("many", "DQc\nD~{\nD??\n")]);
    let values: Vec<Value> = folder
        .text("many --all --json")
        .lines()
        .map(|line| serde_json::from_str::<Value>(line).unwrap()["value"].clone())
        .collect();
    assert_eq!(values, [3, 1, 5]);
    assert!(
        folder.json("many")["warnings"][0]
            .as_str()
            .unwrap()
            .contains("--all")
    );
}

#[test]
fn limits_and_signals_leave_the_best_set_and_a_true_bound() {
    let folder = Folder::with(&[]);
    folder.text("generate 1zc 10 --out hard");
    let mut child = command(folder.0.path(), "hard --json")
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    BufReader::new(child.stderr.take().unwrap())
        .read_line(&mut String::new())
        .unwrap();
    signal("TERM", child.id());
    let signalled: Value =
        serde_json::from_slice(&child.wait_with_output().unwrap().stdout).unwrap();
    for (result, status) in [
        (signalled, "interrupted"),
        (folder.json("hard --time-limit 1"), "time_limit"),
    ] {
        assert!(
            result["status"] == status
                && result["value"].as_u64() > Some(0)
                && result["bound"].as_u64() >= Some(112),
            "{result}"
        );
    }
    assert_eq!(
        folder.json("hard --memory-limit 1")["status"],
        "memory_limit"
    );
}

#[test]
fn memory_that_the_system_refuses_is_an_error() {
    let mut shell = Command::new("sh");
    shell.args([
        "-c",
        "ulimit -v 150000; exec \"$0\" generate rook 256",
        env!("CARGO_BIN_EXE_stabsym"),
    ]);
    let output = shell.output().unwrap();
    assert!(
        output.status.code() == Some(1)
            && String::from_utf8_lossy(&output.stderr).contains("out of memory")
    );
}

#[test]
fn scip_prints_no_errors_when_it_starts_with_a_good_set() {
    let ring = (1..=12).map(|v| format!("n {v} {}\ne {v} {}\n", (1u64 << 40) + v % 2, v % 12 + 1));
    let folder = Folder::with(&[("g", &format!("p edge 12 12\n{}", ring.collect::<String>()))]);
    let output = folder.run("g --settings sst --quiet");
    assert!(
        output.status.success() && output.stderr.is_empty(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
}

#[test]
fn the_largest_code_of_length_ten_and_distance_three_is_proven_by_subsets() {
    let folder = Folder::with(&[]);
    folder.text("generate code 2 11 4 --shuffle 1 --out code.col");
    let result = folder.json("code.col --threads 1");
    assert_eq!(result["bound"], 72);
    assert_eq!(result["method"], "subsets");
    let argument = result["argument"].as_str().unwrap();
    assert!(argument.contains("a part of 37 or more in a subgraph of 1024 vertices"));
}

#[test]
fn a_bound_from_subgraphs_comes_with_its_argument() {
    let folder = Folder::with(&[]);
    folder.text("generate cycle-power 9 3 --out cube.col");
    let result = folder.json("cube.col --threads 1");
    assert_eq!(result["value"], 81);
    assert_eq!(result["method"], "subgraphs");
    let argument = result["argument"].as_str().unwrap();
    assert!(argument.ends_with("so no stable set is above 81"));
    let lines = format!("bound     81\nargument  {argument}\n");
    assert!(folder.text("cube.col --threads 1").contains(&lines));
    assert_eq!(folder.json("@petersen.col")["argument"], Value::Null);
}
