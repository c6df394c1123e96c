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
    // Without the node limit, SCIP would spend most of a minute on 1et.256.
    let output = folder.run(
        "bench a.test --settings default,sstcc-pre-str --set limits/nodes=50 --time-limit 100 \
         --seeds 2 -j2 --out out",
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
fn a_campaign_of_format_1_gives_its_report_and_takes_no_new_settings() {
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

#[test]
fn a_campaign_of_format_1_goes_on_with_the_settings_that_it_stored() {
    let folder = Folder::with_stored("campaign-1");
    let instances = concat!(env!("CARGO_MANIFEST_DIR"), "/instances");
    fs::write(folder.path("a.test"), "1et.256\nfigure2\npetersen\n").unwrap();
    for name in ["figure2.col", "petersen.col"] {
        fs::copy(format!("{instances}/{name}"), folder.path(name)).unwrap();
    }
    fs::rename(folder.path("campaign-1"), folder.path("out")).unwrap();
    let graphs = ["1et.256", "figure2", "petersen"];
    let stored = graphs.map(|graph| folder.record(&format!("{graph}+sstcc-pre-str+0")));
    let solu = stored.iter().filter(|run| !run["cutoff"].is_null());
    let solu = solu.map(|run| format!("=opt= {} {}\n", run["instance"], run["cutoff"]));
    fs::write(folder.path("a.solu"), solu.collect::<String>()).unwrap();
    let bench =
        "bench a.test --graphs . --settings paper-default,sstcc-pre-str --time-limit 1 --out out";

    // The second time, no run is left to tell what the settings were.
    for lost in [&graphs[2..], &graphs[..]] {
        for graph in lost {
            fs::remove_file(folder.path(&format!("out/{graph}+sstcc-pre-str+0.json"))).unwrap();
        }
        let output = folder.run(bench);
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(
            output.status.success() && said.contains("go on with the copy"),
            "{said}"
        );
        for (graph, before) in graphs.iter().zip(&stored) {
            let now = folder.record(&format!("{graph}+sstcc-pre-str+0"));
            for field in [
                "/settings_content",
                "/presolve/fixed",
                "/presolve/edges_added",
                "/symmetry/followers",
            ] {
                assert_eq!(
                    now.pointer(field),
                    before.pointer(field),
                    "{graph}: {field}"
                );
            }
        }
    }
    assert!(folder.text("report out").contains("build a02675c911b73242"));
    let changed = format!("{bench} --set presolving/sst/passes=2");
    assert!(
        folder
            .refusal(&changed)
            .contains("other settings under the name")
    );
}

#[test]
fn a_stored_settings_file_keeps_whole_stabilisers() {
    let folder = Folder::with_stored("campaign-1");
    folder.text("generate rook 6 --out rook.col");
    let fixed = |settings: &str| {
        let result = folder.json(&format!("rook.col --settings {settings}"));
        assert_eq!(result["symmetry"]["order"], "1036800");
        result["presolve"]["fixed"].as_u64().unwrap()
    };
    // Whole stabilisers leave only a diagonal of the board.
    assert_eq!(
        fixed("campaign-1/settings/sstcc-pre-str+d4fa96c3b564.set"),
        30
    );
    assert_eq!(fixed("sstcc-pre-str-whole"), 30);
    assert!((10..30).contains(&fixed("sstcc-pre-str")));
}

#[test]
fn a_list_can_generate_its_graphs() {
    let folder = Folder::with(&[
        ("a.test", "generate paley  13\ngenerate rook 3\n"),
        ("a.solu", "=opt= paley-13 3\n"),
        ("bad.test", "generate paley 13\ngenerate paley\n"),
    ]);
    folder.text("bench a.test --settings sstcc-pre-str,sstcc-pre-str-whole --out out");
    assert_eq!(folder.record("paley-13+sstcc-pre-str-whole+0")["cutoff"], 3);
    assert_eq!(folder.record("rook-3-3+sstcc-pre-str+0")["value"], 3);
    let findings = folder.text("report out --table findings");
    assert!(findings.contains("whole stabilisers gain"), "{findings}");
    let refusal = folder.refusal("bench bad.test --out other");
    assert!(
        refusal.contains("bad.test:2:") && refusal.contains("<PRIME>"),
        "{refusal}"
    );
}
