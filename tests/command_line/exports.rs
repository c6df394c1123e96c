//! The models that `presolve` writes, solved by other solvers. `scripts/test-exports` runs the tests that need CBC and GLPK.

use std::fmt::Write;
use std::process::{Command, Stdio};

use stabsym::russcip::Model;

use crate::Folder;

/// A ring of six with weights. Its heaviest stable set is 2, 4, 6, of weight 7.5, and its lightest is not empty.
const RING: &str = "p edge 7 6\nn 1 1\nn 2 2.5\nn 3 1\nn 4 2.5\nn 5 1\nn 6 2.5\nn 7 -4\n\
                    e 1 2\ne 2 3\ne 3 4\ne 4 5\ne 5 6\ne 6 1\n";

/// Each way to write a model that CBC and GLPK read, and GLPK's flag for it.
const FORMS: [(&str, &str, &str); 3] = [
    ("m.lp", "", "--lp"),
    ("m.lp", " --minimise", "--lp"),
    ("m.mps", " --minimise", "--freemps"),
];

fn run_solver(folder: &Folder, line: &str) -> String {
    let mut words = line.split(' ');
    let output = Command::new(words.next().unwrap())
        .args(words)
        .current_dir(folder.0.path())
        .stdin(Stdio::null())
        .output()
        .unwrap();
    let said = String::from_utf8_lossy(&output.stdout).into_owned();
    assert!(output.status.success(), "{line}: {}: {said}", output.status);
    said
}

#[test]
fn minimising_negates_the_optimum() {
    let folder = Folder::with(&[("ring.col", RING)]);
    for model in ["m.lp", "m.mps"] {
        for (flag, optimum) in [("", 7.5), (" --minimise", -7.5)] {
            let output = folder.run(&format!("presolve ring.col -q --out {model}{flag}"));
            let names_the_flag = String::from_utf8_lossy(&output.stderr).contains("--minimise");
            assert_eq!(names_the_flag, model == "m.mps" && flag.is_empty());
            let scip = Model::new().hide_output().include_default_plugins();
            let scip = scip.read_prob(folder.path(model).to_str().unwrap());
            assert!((scip.unwrap().solve().obj_val() - optimum).abs() < 1e-6);
        }
    }
    let refusal = folder.refusal("presolve ring.col --out m.col --minimise");
    assert!(refusal.contains("no objective"));
}

/// A hub with `legs` paths of `length` vertices, in DIMACS format.
fn spider(legs: usize, length: usize) -> String {
    let n = 1 + legs * length;
    let mut text = format!("p edge {n} {}\n", n - 1);
    for v in 2..=n {
        let is_first_of_leg = (v - 2) % length == 0;
        writeln!(text, "e {v} {}", if is_first_of_leg { 1 } else { v - 1 }).unwrap();
    }
    text
}

#[test]
fn a_model_has_no_more_sst_cuts_than_vertices() {
    for (legs, length, optimum) in [(400, 1, 400.0), (30, 3, 60.0)] {
        let folder = Folder::with(&[("spider.col", &spider(legs, length))]);
        let mut all_cuts = 0;
        for settings in ["sst", "sstc-str", "sstcc"] {
            folder.text(&format!(
                "presolve spider.col --settings {settings} --out m.lp"
            ));
            let model = folder.read("m.lp");
            let cuts = model.matches("<= 0").count();
            assert!(cuts <= legs * length, "{settings}: {cuts}");
            all_cuts += cuts;
            let scip = Model::new().hide_output().include_default_plugins();
            let scip = scip.read_prob(folder.path("m.lp").to_str().unwrap());
            assert!((scip.unwrap().solve().obj_val() - optimum).abs() < 1e-6);
        }
        assert!(all_cuts > 0);
    }
}

#[test]
fn presolve_spares_its_inputs_and_keeps_its_limits() {
    let folder = Folder::with(&[("ring.col", RING), ("weights.col", "1 2\n")]);
    let refusal = folder.refusal("presolve ring.col --weights weights.col --out weights.col");
    assert!(refusal.contains("overwrite the weights"));
    let refusal = folder.refusal("presolve ring.col --out m.col --memory-limit 1");
    assert!(refusal.contains("memory") && !folder.path("m.col").exists());
}

#[test]
#[ignore = "needs CBC and GLPK; scripts/test-exports runs it"]
fn cbc_and_glpk_solve_each_form_and_their_sets_map_back() {
    let long = "x".repeat(5000);
    let path = format!("{long} b\nb c\nc d\nd e\n");
    let folder = Folder::with(&[
        ("ring.col", RING),
        ("long.txt", &path),
        ("empty.col", "p edge 0 0\n"),
    ]);
    for (graph, optimum) in [("ring.col", 7.5), ("long.txt", 3.0), ("empty.col", 0.0)] {
        for (model, flag, glpk_format) in FORMS {
            folder.text(&format!("presolve {graph} --out {model}{flag}"));
            run_solver(&folder, &format!("cbc {model} solve solution cbc.sol"));
            let glpsol = format!("glpsol {glpk_format} {model} -o report.sol -w plain.sol");
            run_solver(&folder, &glpsol);
            for solution in ["cbc.sol", "report.sol", "plain.sol"] {
                let checked = folder.json(&format!("check {graph} {solution} --presolved {model}"));
                let case = format!("{graph} {model}{flag} {solution}");
                assert_eq!(checked["value"].as_f64(), Some(optimum), "{case}");
            }
        }
    }
}

#[test]
#[ignore = "needs CBC and GLPK; scripts/test-exports runs it"]
fn cbc_reads_a_model_with_very_many_variables() {
    const VERTICES: usize = 200_000;
    let mut path = format!("p edge {VERTICES} {}\n", VERTICES - 1);
    for v in 1..VERTICES {
        writeln!(path, "e {v} {}", v + 1).unwrap();
    }
    let folder = Folder::with(&[("path.col", &path)]);
    folder.text("presolve path.col --settings paper-default --out m.lp");
    let said = run_solver(&folder, "cbc m.lp presolve off stat");
    assert!(said.contains(&format!("{VERTICES} columns")), "{said}");
}
