//! `split`, `work` and `merge`, on this machine.

use std::fs;
use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use serde_json::{Value, json};

use crate::{AWKWARD, Folder, command, signal};

#[test]
fn a_job_is_optimal_only_when_all_parts_are_done() {
    let folder = Folder::with(&[]);
    folder.text("generate monotone 7 --shuffle 1 --out graph");
    let forecast = folder.json("split graph --parts 8 --out job");
    assert!(
        forecast["parts"] == 8 && forecast["estimated_seconds"].as_f64() > Some(0.0),
        "{forecast}"
    );
    assert_eq!(
        (
            folder.json_files("job/parts").len(),
            folder.json_files("job/results").len()
        ),
        (8, 0)
    );
    for _ in 0..2 {
        folder.text("work job --part 0,3");
    }
    let early = folder.json("merge job");
    assert_eq!(
        (&early["status"], &early["parts"]["open"]),
        (&json!("incomplete"), &json!([1, 2, 4, 5, 6, 7]))
    );
    assert!(early["value"].as_u64() <= Some(19) && early["bound"].as_u64() > Some(19));
    folder.text("work job");
    let result = folder.json("merge job --solution out");
    assert_eq!(
        (&result["status"], &result["bound"]),
        (&json!("optimal"), &json!(19))
    );
    assert_eq!(result["parts"], json!({"done": 8, "left": 0, "open": []}));
    assert_eq!(folder.json("check graph out")["value"], 19);

    assert!(
        folder
            .refusal("split graph --parts 2 --out job")
            .contains("not empty")
    );
    assert!(folder.refusal("work job --part 8").contains("no part 8"));
    assert!(folder.refusal("merge .").contains("no job"));
    fs::write(folder.path("job/graph.dimacs"), "p edge 1 0\n").unwrap();
    assert!(
        folder
            .refusal("merge job")
            .contains("graph.dimacs: damaged")
    );
}

#[test]
fn a_limit_or_a_signal_leaves_new_parts() {
    let folder = Folder::with(&[]);
    folder.text("generate code 2 9 3 --out graph");
    folder.text("split graph --parts 2 --out job --set stabsym/symmetry=FALSE");
    folder.text("work job --part 0 --time-limit 1");
    let mut child = command(folder.0.path(), "work job --part 1")
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut log = BufReader::new(child.stderr.take().unwrap());
    log.read_line(&mut String::new()).unwrap();
    signal("TERM", child.id());
    assert!(child.wait().unwrap().success());
    let result = folder.json("merge job");
    assert!(
        result["parts"]["done"] == 2 && result["parts"]["left"].as_u64() > Some(2),
        "{result}"
    );
    assert!(result["status"] == "incomplete" && result["bound"].as_u64() >= Some(40));
}

#[test]
fn the_batch_script_keeps_paths_as_text() {
    let folder = Folder::with(&[]);
    folder.text("generate keller 4 --out graph");
    assert!(
        command(folder.0.path(), "split graph --parts 3 --out")
            .arg(AWKWARD)
            .output()
            .unwrap()
            .status
            .success()
    );
    let script = command(folder.0.path(), "work --slurm --dry-run")
        .arg(AWKWARD)
        .output()
        .unwrap()
        .stdout;
    fs::write(folder.path("script"), script).unwrap();
    for task in ["0", "1", "2"] {
        let mut shell = Command::new("sh");
        assert!(
            shell
                .arg("script")
                .current_dir(folder.0.path())
                .env("SLURM_ARRAY_TASK_ID", task)
                .status()
                .unwrap()
                .success()
        );
    }
    let result = command(folder.0.path(), "merge --json")
        .arg(AWKWARD)
        .output()
        .unwrap()
        .stdout;
    let result: Value = serde_json::from_slice(&result).unwrap();
    assert!(
        result["status"] == "optimal" && result["value"] == 11 && !folder.path("hacked").exists()
    );
}

#[test]
fn jobs_of_format_1_go_on_where_they_stopped() {
    for (name, graph, value) in [
        ("job-1-weights", "graph.col", json!(82.5)),
        ("job-1-names", "graph.csv", json!(47)),
        ("job-1-edges", "graph.col.gz", json!(20)),
    ] {
        let folder = Folder::with_stored(name);
        let early = folder.json(&format!("merge {name}"));
        assert!(
            early["status"] == "incomplete" && early["parts"]["done"] == 2,
            "{early}"
        );
        folder.text(&format!("work {name}"));
        let result = folder.json(&format!("merge {name} --solution out"));
        assert_eq!(
            (&result["status"], &result["value"], &result["warnings"]),
            (&json!("optimal"), &value, &json!([]))
        );
        assert_eq!(
            folder.json(&format!("check {name}/{graph} out"))["value"],
            value
        );
        assert_eq!(
            folder.json(&format!(
                "{name}/{graph} --problem {}",
                result["problem"].as_str().unwrap()
            ))["value"],
            value
        );
    }
}

#[test]
fn a_job_does_not_depend_on_the_threads_that_split_it() {
    let folder = Folder::with(&[]);
    folder.text("generate keller 4 --shuffle 1 --out keller.col");
    let manifests = [1, 3].map(|threads| {
        folder.text(&format!(
            "split keller.col --parts 20 --threads {threads} --out job{threads}"
        ));
        fs::read_to_string(folder.path(&format!("job{threads}/manifest.json"))).unwrap()
    });
    assert_eq!(manifests[0], manifests[1]);
}

#[test]
fn an_argument_from_subgraphs_leaves_a_job_no_parts() {
    let folder = Folder::with(&[]);
    folder.text("generate cycle-power 9 3 --out cube.col");
    assert_eq!(
        folder.json("split cube.col --parts 20 --out job")["parts"],
        0
    );
    folder.text("work job");
    let merged = folder.json("merge job");
    assert_eq!(
        (&merged["status"], &merged["value"]),
        (&"optimal".into(), &81.into())
    );
}

#[test]
fn every_part_that_was_asked_for_can_be_worked_on() {
    let folder = Folder::with(&[("path.txt", "a b\nb c\n")]);
    assert_eq!(
        folder.json("split path.txt --parts 3 --out job")["parts"],
        0
    );
    for part in ["0", "2", "0,1,2"] {
        folder.text(&format!("work job --part {part}"));
    }
    assert!(folder.refusal("work job --part 3").contains("no part 3"));
    let refusal = folder.refusal("merge job --solution job/way-back.json");
    assert!(refusal.contains("a file of the job"));
    assert_eq!(folder.json("merge job --solution job/set")["value"], 2);

    let stored = Folder::with_stored("job-1-settled");
    stored.text("work job-1-settled --part 3");
    assert_eq!(stored.json("merge job-1-settled")["status"], "optimal");
}

#[test]
fn a_split_that_failed_or_was_killed_can_run_again() {
    // The file of its names, which is written late, is the only one above the limit.
    let name = "x".repeat(5000);
    let folder = Folder::with(&[("path.txt", &format!("a b\nb {name}\n"))]);
    let split = "split path.txt --parts 2 --out job";
    let full_disk = Command::new("sh")
        .args(["-c", &format!("ulimit -f 4; exec \"$0\" {split}")])
        .arg(env!("CARGO_BIN_EXE_stabsym"))
        .current_dir(folder.0.path())
        .output()
        .unwrap();
    assert!(String::from_utf8_lossy(&full_disk.stderr).contains("way-back.json"));
    folder.refusal(&format!("{split} --time-limit 0"));
    assert!(!folder.path("job").exists());

    fs::create_dir_all(folder.path("job/parts")).unwrap();
    for leftover in ["graph.dimacs", "parts/7.json", ".stabsym-draft"] {
        fs::write(folder.path("job").join(leftover), "").unwrap();
    }
    // Without the marker they could be a user's files, and beside it `notes` is one.
    assert!(folder.refusal(split).contains("not empty"));
    fs::write(folder.path("job/unfinished-split"), "").unwrap();
    fs::write(folder.path("job/notes"), "").unwrap();
    assert!(folder.refusal(split).contains("not empty"));
    fs::remove_file(folder.path("job/notes")).unwrap();
    folder.text(split);
    assert_eq!(folder.path("job").read_dir().unwrap().count(), 5);
    assert!(folder.json_files("job/parts").is_empty());
    assert_eq!(folder.json("merge job")["value"], 2);
}

#[test]
fn a_job_obeys_the_switches_whatever_its_method() {
    let folder = Folder::with(&[]);
    folder.text("generate cycle-power 5 2 --out graph");
    // With the search off, even this small graph goes to the other engines.
    let settings =
        "--set stabsym/method=b --set stabsym/use/search=FALSE --set stabsym/symmetry=FALSE";
    for (job, uses_scip) in [("with", true), ("without", false)] {
        let switch = format!("--set stabsym/use/scip={uses_scip}");
        folder.text(&format!(
            "split graph --parts 1 --out {job} {settings} {switch}"
        ));
        let log = folder.run(&format!("work {job} -v --threads 1")).stderr;
        let log = String::from_utf8(log).unwrap();
        assert_eq!(log.contains("scip did"), uses_scip, "{log}");
        assert!(
            log.contains("sat did") && !log.contains("\nsearch did"),
            "{log}"
        );
        assert_eq!(folder.json(&format!("merge {job}"))["value"], 5);
    }
}
