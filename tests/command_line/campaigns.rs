//! `bench` and `report`.

use std::fs;
use std::process::Stdio;

use serde_json::{Value, json};

use crate::{Folder, command, wait_for};

const PENTAGON: &str = "p edge 5 5\ne 1 2\ne 2 3\ne 3 4\ne 4 5\ne 5 1\n";

impl Folder {
    fn record(&self, name: &str) -> Value {
        serde_json::from_str(&self.read(&format!("out/{name}.json"))).unwrap()
    }
}

#[test]
fn each_run_leaves_a_file_and_only_the_papers_settings_get_a_cutoff() {
    let list = "# a comment\nfive.col\nbad.col\ngone.col\n1et.256.col.gz\n";
    let bad = "p edge 2 1\ne 1 3\n";
    let folder = Folder::with(&[
        ("five.col", PENTAGON),
        ("bad.col", bad),
        ("a.test", list),
        ("a.solu", "=opt= five 2\n"),
    ]);
    let output = folder.run(
        "bench a.test --settings default,sstcc-pre-str --time-limit 100 --seeds 2 -j2 --out out",
    );
    assert!(
        output.status.success() && String::from_utf8_lossy(&output.stderr).contains("(1): gone")
    );
    assert_eq!(folder.json_files("out").len(), 12);
    for (name, status, cutoff) in [
        ("five+default+0", "optimal", Value::Null),
        ("five+sstcc-pre-str+1", "cutoff", json!(2)),
        ("1et.256+default+1", "optimal", Value::Null),
        ("bad+default+0", "error", Value::Null),
    ] {
        let record = folder.record(name);
        assert_eq!(
            (&record["status"], &record["cutoff"]),
            (&json!(status), &cutoff),
            "{name}"
        );
        assert!(
            record["instance"] == name.split('+').next().unwrap()
                && record["hardware"]["cores"].is_u64()
        );
    }
    assert_eq!(folder.record("1et.256+default+1")["value"], 50);
    assert!(
        folder.record("bad+default+0")["error"]
            .as_str()
            .unwrap()
            .contains("bad.col:2:")
    );
    let report = folder.text("report out");
    assert!(
        ["Failed: bad", "not the same graphs", "(466.80)"]
            .iter()
            .all(|words| report.contains(words)),
        "{report}"
    );
}

#[test]
fn a_campaign_goes_on_after_a_kill_and_refuses_to_mix() {
    let folder = Folder::with(&[
        ("five.col", PENTAGON),
        ("a.test", "five.col\n1zc.1024\n"),
        ("mine.set", ""),
    ]);
    let bench = "bench a.test --settings mine.set --time-limit 1 --out out";
    let mut child = command(folder.0.path(), bench)
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    wait_for("the first run", || folder.json_files("out").pop());
    child.kill().and_then(|()| child.wait()).unwrap();
    let first = folder.read("out/five+mine+0.json");
    folder.text(bench);
    assert_eq!(
        (
            folder.read("out/five+mine+0.json"),
            folder.json_files("out").len()
        ),
        (first, 2)
    );
    assert_eq!(folder.record("1zc.1024+mine+0")["status"], "time_limit");

    assert!(
        folder
            .refusal(&bench.replace("limit 1", "limit 2"))
            .contains("a time limit of 1 s")
    );
    fs::write(folder.path("mine.set"), "stabsym/symmetry = FALSE\n").unwrap();
    assert!(
        folder
            .refusal(bench)
            .contains("other settings under the name mine")
    );
}

#[test]
fn a_run_that_contradicts_a_proven_value_fails_the_campaign() {
    for (value, settings) in [(1, "default"), (3, "default"), (1, "sstcc")] {
        let solu = format!("=opt= five {value}\n");
        let folder = Folder::with(&[
            ("five.col", PENTAGON),
            ("a.test", "five.col\n"),
            ("a.solu", &solu),
        ]);
        // The second time, it is found in the files.
        for _ in 0..2 {
            assert!(
                folder
                    .refusal(&format!("bench a.test --settings {settings} --out out"))
                    .contains("contradicts")
            );
        }
        assert!(folder.text("report out").contains("WRONG: five"));
    }
}

#[test]
fn a_published_file_is_complemented_and_checked_against_table_3() {
    let folder = Folder::with(&[
        ("a.test", "1et.256\nMANN_a45\n"),
        ("MANN_a45.clq", PENTAGON),
    ]);
    let edges: Vec<String> = folder
        .text("generate 1et 256")
        .lines()
        .map(str::to_owned)
        .collect();
    let pairs = (1..=256).flat_map(|v| (1..v).map(move |u| format!("e {u} {v}")));
    let others: Vec<String> = pairs.filter(|pair| !edges.contains(pair)).collect();
    let weighted = format!(
        "p edge 256 {}\nn 1 77\n{}\n",
        others.len(),
        others.join("\n")
    );
    fs::write(folder.path("1ET.256.clq"), weighted).unwrap();
    let errors = String::from_utf8(folder.run("bench a.test --graphs . --out out").stderr).unwrap();
    assert!(
        errors.contains("but Table 3 gives 1035") && errors.contains("(1): MANN_a45"),
        "{errors}"
    );
    assert!(
        String::from_utf8_lossy(&fs::read(folder.path("out/graphs/1et.256.dimacs")).unwrap())
            .contains("1ET.256.clq")
    );
    assert_eq!(folder.record("1et.256+default+0")["value"], 50);
}

#[test]
fn a_campaign_of_format_1_gives_its_report_and_is_not_added_to() {
    let folder = Folder::with_stored("campaign-1");
    let table = folder.text("report campaign-1 --format csv");
    assert!(
        table.contains("\npaper-default,") && table.contains("\nsstcc-pre-str,2,58,"),
        "{table}"
    );
    folder.text("report campaign-1 --out page.html --plots plots");
    assert!(
        folder.read("page.html").contains("<svg")
            && folder.path("plots/scatter-sstcc-pre-str.svg").exists()
    );
    assert!(
        folder
            .refusal("bench paper --time-limit 1 --out campaign-1")
            .contains("another version")
    );
}
