//! `enumerate`, the flags that restrict the sets, and `symmetry --generators`.

use std::io::{BufRead, BufReader, Read};
use std::process::Stdio;

use serde_json::{Value, json};

use super::{Folder, command, signal};

/// A hexagon whose vertices have names.
const HEXAGON: &str = "a b\nb c\nc d\nd e\ne f\nf a\n";

fn totals(result: &Value) -> (u64, &str) {
    let classes = result["classes"].as_u64().unwrap();
    assert_eq!(result["sets"].as_array().unwrap().len() as u64, classes);
    (classes, result["count"].as_str().unwrap())
}

#[test]
fn the_petersen_graph_has_one_class_of_each_kind() {
    let folder = Folder::with(&[]);
    let result = folder.json("enumerate @petersen.col");
    assert_eq!(totals(&result), (1, "5"));
    assert_eq!(result["complete"], true);
    assert_eq!(result["group_order"], "120");
    assert_eq!(result["sets"][0]["value"], 4);
    assert_eq!(result["sets"][0]["stabiliser_order"], "24");
    for (flags, expected) in [
        ("--problem clique", (1, "15")),
        ("--problem vertex-cover", (1, "5")),
        ("--problem vertex-cover --at-most 7", (2, "15")),
        ("--at-least 2.5", (2, "15")),
        ("--at-least 3.5", (1, "5")),
        ("--at-least 5", (0, "0")),
        ("--no-symmetry", (5, "5")),
        ("--include 1", (1, "2")),
        ("--exclude 1", (1, "3")),
    ] {
        let result = folder.json(&format!("enumerate @petersen.col {flags}"));
        assert_eq!(totals(&result), expected, "{flags}");
        assert_eq!(result["complete"], true, "{flags}");
    }
    assert!(
        folder
            .text("enumerate @petersen.col")
            .contains("classes   1\ncount     5\n")
    );
    let refusal = folder.refusal("enumerate @petersen.col --problem vertex-cover --at-least 3");
    assert!(refusal.contains("--at-most"), "{refusal}");
}

#[test]
fn a_list_that_ends_early_says_so() {
    let folder = Folder::with(&[]);
    std::fs::write(folder.path("rook.col"), folder.text("generate rook 20")).unwrap();
    let result = folder.json("enumerate rook.col --no-symmetry --max-classes 7");
    assert_eq!(totals(&result), (7, "7"));
    assert_eq!(
        (&result["complete"], &result["status"]),
        (&json!(false), &json!("max_classes"))
    );
    let result = folder.json("enumerate rook.col --no-symmetry --time-limit 0");
    assert_eq!(
        (&result["complete"], &result["status"]),
        (&json!(false), &json!("time_limit"))
    );

    // There are 20! sets, so the first can only arrive if they are written as they are found.
    let mut endless = command(
        folder.0.path(),
        "enumerate rook.col --no-symmetry --json -q",
    );
    let mut child = endless.stdout(Stdio::piped()).spawn().unwrap();
    let mut output = BufReader::new(child.stdout.take().unwrap());
    let mut text = String::new();
    output.read_line(&mut text).unwrap();
    signal("INT", child.id());
    output.read_to_string(&mut text).unwrap();
    assert!(child.wait().unwrap().success());
    let result: Value = serde_json::from_str(&text).unwrap();
    assert!(totals(&result).0 > 0);
    assert_eq!(
        (&result["complete"], &result["status"]),
        (&json!(false), &json!("interrupted"))
    );
}

#[test]
fn forced_vertices_go_by_the_ids_of_the_file() {
    let folder = Folder::with(&[("hexagon.txt", HEXAGON)]);
    let result = folder.json("hexagon.txt --include a,d");
    assert_eq!(result["vertices"], json!(["a", "d"]));
    assert_eq!(result["bound"], 2);
    let result = folder.json("enumerate hexagon.txt --problem vertex-cover --exclude a");
    assert_eq!(result["sets"][0]["vertices"], json!(["b", "d", "f"]));
    for (flags, cause) in [
        (
            "--include a --include b",
            "vertices a and b conflict: they are neighbours",
        ),
        (
            "--problem clique --include a,d",
            "a and d conflict: they are not neighbours",
        ),
        (
            "--include a --exclude a",
            "vertex a is both included and excluded",
        ),
        ("--exclude z", "the graph has no vertex `z`"),
    ] {
        for subcommand in ["", "enumerate "] {
            let refusal = folder.refusal(&format!("{subcommand}hexagon.txt {flags}"));
            assert!(refusal.contains(cause), "{refusal}");
        }
    }
}

#[test]
fn invariant_sets_are_marked_as_such() {
    let folder = Folder::with(&[
        ("hexagon.txt", HEXAGON),
        ("turn.g", "Group([ (a,d)(b,e)(c,f) ])\n"),
        ("wrong.g", "()\n(a,b)\n"),
    ]);
    let text = folder.text("hexagon.txt --invariant-under turn.g");
    assert!(
        text.contains("optimal, among the invariant sets only\nvalue     2\n"),
        "{text}"
    );
    let result = folder.json("enumerate hexagon.txt --invariant-under turn.g");
    assert_eq!(totals(&result), (1, "3"));
    assert_eq!(
        result["restriction"]["note"],
        "among the invariant sets only"
    );
    let refusal = folder.refusal("hexagon.txt --invariant-under wrong.g");
    assert!(
        refusal.contains("wrong.g:2: this permutation is no automorphism"),
        "{refusal}"
    );
}

#[test]
fn the_printed_generators_can_be_read_back() {
    let folder = Folder::with(&[("path.txt", "a b\nb d\n")]);
    let text = folder.text("symmetry path.txt --generators");
    assert_eq!(text, "# order 2\n(a,d)\n# orbit a d\n# orbit b\n");
    let symmetry = &folder.json("symmetry path.txt --generators")["symmetry"];
    assert_eq!(symmetry["generator_cycles"], json!([[["a", "d"]]]));
    assert_eq!(symmetry["generator_strings"], json!(["(a,d)"]));

    let generators = folder.text("symmetry @petersen.col --generators");
    std::fs::write(folder.path("all.g"), generators).unwrap();
    assert_eq!(
        folder.json("@petersen.col --invariant-under all.g")["value"],
        0
    );
}

#[test]
fn the_group_keeps_forbidden_loops() {
    let folder = Folder::with(&[("path.txt", "a b\nb d\nd d\n")]);
    let order = |flags: &str| {
        folder.json(&format!("symmetry path.txt {flags}"))["symmetry"]["order"].take()
    };
    assert_eq!(order("--loops drop"), "2");
    assert_eq!(order("--loops forbid"), "1");
}
