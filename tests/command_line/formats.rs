//! What the commands make of rounded weights, of the order of rows, and of other solvers' answers.

use std::collections::HashMap;

use serde_json::value::RawValue;

use super::Folder;

/// The weights of these tests are whole multiples of 10^-PLACES, which is more places than the solver keeps.
const PLACES: usize = 22;
const VERTICES: usize = 9;

fn decimal(units: i128) -> String {
    format!("{units}e-{PLACES}")
}

/// The fields of a JSON result, with all their digits.
struct Fields(HashMap<String, Box<RawValue>>);

impl Fields {
    fn of(folder: &Folder, arguments: &str) -> Self {
        Self(serde_json::from_str(&folder.text(&format!("{arguments} --json"))).unwrap())
    }

    fn status(&self) -> &str {
        self.0["status"].get().trim_matches('"')
    }

    fn units(&self, field: &str) -> i128 {
        let digits = self.0[field].get();
        let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
        format!("{whole}{fraction:0<PLACES$}").parse().unwrap()
    }
}

/// A graph whose weights differ only in digits that are rounded away, as DIMACS and with each problem's optimum.
fn nearly_tied_graph(seed: u64) -> (String, [(&'static str, i128); 3]) {
    let mut rng = fastrand::Rng::with_seed(seed);
    let spread = [3, 100_000, 10i128.pow(21)][seed as usize % 3];
    let weights: Vec<i128> = (0..VERTICES)
        .map(|_| 10i128.pow(22) + rng.i128(1..=spread))
        .collect();
    let pairs = (0..VERTICES).flat_map(|v| (0..v).map(move |u| (u, v)));
    let (edges, gaps): (Vec<_>, Vec<_>) = pairs.partition(|_| rng.bool());
    let mut text = format!("p edge {VERTICES} {}\n", edges.len());
    text.extend(
        (1..)
            .zip(&weights)
            .map(|(v, &weight)| format!("n {v} {}\n", decimal(weight))),
    );
    text.extend(
        edges
            .iter()
            .map(|(u, v)| format!("e {} {}\n", u + 1, v + 1)),
    );
    let heaviest_without = |pairs: &[(usize, usize)]| {
        let sets = (0..1 << VERTICES)
            .filter(|set| pairs.iter().all(|(u, v)| set >> u & set >> v & 1 == 0));
        let weight = |set: u32| {
            (0..VERTICES)
                .filter(|v| set >> v & 1 == 1)
                .map(|v| weights[v])
                .sum::<i128>()
        };
        sets.map(weight).max().unwrap()
    };
    let stable = heaviest_without(&edges);
    let cover = weights.iter().sum::<i128>() - stable;
    (
        text,
        [
            ("stable-set", stable),
            ("clique", heaviest_without(&gaps)),
            ("vertex-cover", cover),
        ],
    )
}

#[test]
fn rounded_weights_give_a_true_value_bound_and_status() {
    let mut statuses = Vec::new();
    for seed in 0..3 {
        let (text, optima) = nearly_tied_graph(seed);
        let folder = Folder::with(&[("g", &text)]);
        for (problem, optimum) in optima {
            let case = format!("seed {seed}, {problem}");
            let better = if problem == "vertex-cover" { -1 } else { 1 };
            let solve = format!("g --problem {problem} --threads 1");
            folder.text(&format!(
                "split g --problem {problem} --parts 2 --out {problem}"
            ));
            folder.text(&format!("work {problem}"));
            for command in [solve.clone(), format!("merge {problem}")] {
                let result = Fields::of(&folder, &format!("{command} --solution set"));
                let value = result.units("value");
                let bound = result.units("bound");
                assert_eq!(
                    value,
                    Fields::of(&folder, "check g set").units("value"),
                    "{case}"
                );
                assert!(
                    better * value <= better * optimum && better * optimum <= better * bound,
                    "{case}"
                );
                assert_eq!(result.status() == "optimal", value == bound, "{case}");
                statuses.push(result.status().to_owned());
            }
            let barely_beaten = Fields::of(
                &folder,
                &format!("{solve} --cutoff {}", decimal(optimum - better)),
            );
            assert_ne!(barely_beaten.status(), "cutoff", "{case}");
            let beyond = optimum + better * 10i128.pow(10);
            let unbeaten = Fields::of(&folder, &format!("{solve} --cutoff {}", decimal(beyond)));
            assert_eq!(
                (unbeaten.status(), unbeaten.units("bound")),
                ("cutoff", beyond),
                "{case}"
            );
        }
    }
    assert!(
        ["optimal", "near_optimal"]
            .iter()
            .all(|status| statuses.iter().any(|own| own == status))
    );
}

#[test]
fn a_campaign_keeps_all_digits_of_a_known_value() {
    let (text, [(_, optimum), ..]) = nearly_tied_graph(2);
    let known = |units| format!("=opt= g {}\n", decimal(units));
    let folder = Folder::with(&[
        ("g.col", &text),
        ("a.test", "g.col"),
        ("a.solu", &known(optimum)),
    ]);
    folder.text("bench a.test --settings default --time-limit 60 --out right");
    std::fs::write(folder.path("a.solu"), known(optimum - 1)).unwrap();
    let refusal = folder.refusal("bench a.test --settings default --time-limit 60 --out wrong");
    assert!(refusal.contains("contradicts"), "{refusal}");
}

#[test]
fn the_order_of_rows_does_not_change_the_set() {
    let mut rows: Vec<String> = (0..11)
        .map(|v| format!("v{v},v{}\n", (v + 1) % 11))
        .collect();
    let sets = [1, 2, 3].map(|seed| {
        fastrand::Rng::with_seed(seed).shuffle(&mut rows);
        Folder::with(&[("g", &rows.concat())]).json("g --threads 1")["vertices"].clone()
    });
    assert!(sets[0] == sets[1] && sets[1] == sets[2], "{sets:?}");
}

#[test]
fn the_result_says_what_was_read() {
    let folder = Folder::with(&[
        ("g", ",x,y\n0,a,b\n1,b,b\n2,c,c\n"),
        ("w", "a 2\nb 1\nc 1\nd 4\n"),
    ]);
    let result = folder.json("g --weights w");
    assert_eq!(
        result["input"],
        serde_json::json!({"format": "csv", "columns": ["x", "y"], "weights": "w"})
    );
    assert_eq!(result["value"], 7);
    assert!(
        result["warnings"][0]
            .as_str()
            .unwrap()
            .starts_with("g:3: dropped 2 loops")
    );
    assert!(
        folder
            .text("g")
            .contains("read      3 vertices, 1 edges; format csv, columns x and y\n")
    );
}

#[test]
fn loops_that_force_vertices_into_a_cover_are_named() {
    let folder = Folder::with(&[("g", "a b\nb d\nd d\n")]);
    let result = folder.json("g --problem vertex-cover");
    let warning = result["warnings"][0].as_str().unwrap();
    assert!(warning.starts_with("g:3: a loop forces") && warning.ends_with("at d"));
    assert_eq!(result["value"], 2);
}

#[test]
fn other_solvers_answers_are_checked() {
    // The variables count the vertices in the order of the file: z, y, x.
    let graph = "z y\ny x\n";
    let glpk_report = "Status:     INTEGER OPTIMAL\n   No.   Row name        Activity\n     1 r1     1    1\n\
                       No. Column name  Activity\n     1 x1   *   1   0   1\n     2 x2   *   0   0   1\n";
    let answers = [
        "1\n0\n0\n",
        "[1, 0, 0]",
        "# Objective value = 1\nx#1 1\nx#2 0\nx#3 0\n",
        "Optimal - objective value 1.00000000\n      0 x1     1    -1\n",
        "c Problem:\ns mip 2 3 o 1\ni 1 1\ni 2 0\nj 1 1\nj 2 0\nj 3 0\ne o f\n",
        glpk_report,
    ];
    for answer in answers {
        let folder = Folder::with(&[("g", graph), ("answer", answer)]);
        assert_eq!(
            folder.json("check g answer")["vertices"],
            serde_json::json!(["z"]),
            "{answer:?}"
        );
        assert_eq!(folder.json("g --start answer")["value"], 2);
    }

    let model = "End\n\\ map 1 z\n\\ map 3 x\n";
    let by_column = "s mip 0 2 o 1\nj 1 0\nj 2 1\ne o f\n";
    let folder = Folder::with(&[
        ("g", graph),
        ("m.lp", model),
        ("answer", by_column),
        ("none", "s mip 0 2 n 0\n"),
    ]);
    assert_eq!(
        folder.json("check g answer --presolved m.lp")["vertices"],
        serde_json::json!(["x"])
    );
    assert!(folder.refusal("check g answer").contains("--presolved"));
    assert!(
        folder
            .refusal("check g none")
            .contains("no integer solution")
    );
}
