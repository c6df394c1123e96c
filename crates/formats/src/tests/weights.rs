//! Files of weights, and weights that must be rounded.

use stabsym_base::error::Result;

use super::support::{read, read_with, spelled};
use crate::{Hints, LabelledGraph};

/// `graph` with the weights in the text `weights`.
fn read_weighted(graph: &str, weights: &str, column: Option<&str>) -> Result<LabelledGraph> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, weights).unwrap();
    let hints = Hints {
        weights: Some(file.path().into()),
        weight_attribute: column.map(String::from),
        ..Hints::default()
    };
    read_with(graph, hints)
}

fn weighted(graph: &str, weights: &str, column: Option<&str>) -> Result<String> {
    read_weighted(graph, weights, column).map(|instance| spelled(&instance))
}

#[test]
fn titles_and_excels_first_line_may_stand_above_the_weights() {
    let tops = [
        ("sep=;\n", 0),
        ("\"sep=;\"\nSurvey\n", 1),
        ("Weights of 2 genes;;\n\n", 1),
        ("Report\nMade in 2024\n;\n", 2),
    ];
    for (top, titles) in tops {
        for (graph, table, expected) in [
            ("a b\n", "a;2,5\nb;3\n", "a-b a=2.5 b=3"),
            ("a b\n", "gene;cost\na;2,5\nb;3\n", "a-b a=2.5 b=3"),
            (
                "a b\n",
                "gene;age;weight\na;7;2,5\nb;7;3\n",
                "a-b a=2.5 b=3",
            ),
            ("1 2\n", "weight\n2.5\n3\n", "1-2 1=2.5 2=3"),
        ] {
            let text = format!("{top}{table}");
            let instance = read_weighted(graph, &text, None).unwrap();
            assert_eq!(spelled(&instance), expected, "{text:?}");
            assert_eq!(instance.warnings.len(), titles.min(1), "{text:?}");
        }
    }
    for text in [
        "a list of weights\na 2\nb 3\n",
        "Survey 2024\nname weight\na 2\nb 3\n",
    ] {
        assert_eq!(weighted("a b\n", text, None).unwrap(), "a-b a=2 b=3");
    }
    let with_remark = "name,weight,note\nz,4,alone\na,2,\nb,3,\n";
    assert_eq!(
        weighted("a b\n", with_remark, None).unwrap(),
        "a-b a=2 b=3 z=4"
    );
    assert!(weighted("New York,b\n", "New York 2\nb 3\n", None).is_err());
}

#[test]
fn a_first_row_with_a_remark_is_no_title() {
    for (graph, weights, expected) in [
        ("a b\n", "b 9 hub\na 2\n", "a-b a=2 b=9"),
        ("a b\n", "b 9 # the hub\na 2\n", "a-b a=2 b=9"),
        ("a b\n", "name score\nb 9 x\na 2\n", "a-b a=2 b=9"),
        ("1 2\n", "2 9 hub\n1 3\n", "1-2 1=3 2=9"),
    ] {
        let found = weighted(graph, weights, Some("2")).unwrap();
        assert_eq!(found, expected, "{weights:?}");
    }
}

#[test]
fn a_point_among_decimal_commas_is_pointed_out() {
    let mixed = read_weighted("a b\n", "a;2,5\nb;1.200\n", None).unwrap();
    assert!(mixed.warnings[0].contains(":2: the point"));
    let plain = read_weighted("a b\n", "a;2.5\nb;1.200\n", None).unwrap();
    assert!(plain.warnings.is_empty());
}

#[test]
fn a_row_that_looks_like_a_total_is_named() {
    let warnings = |weights| {
        read_weighted("a b\n", weights, None)
            .unwrap()
            .warnings
            .join("\n")
    };
    for (weights, words) in [
        (
            "a,2\nb,3\nGrand Total,6\n",
            ":3: \"Grand Total\" is in no edge",
        ),
        (
            "name,weight\nyhteensa,5.5\na,2\nb,3.5\n",
            ":2: \"yhteensa\" is in no edge",
        ),
        ("a,2\nb,3\nNA,1\n", "a missing value"),
    ] {
        assert!(warnings(weights).contains(words), "{weights:?}");
    }
    assert_eq!(warnings("a,2\nb,3\nlonely,4\n"), "");
}

#[test]
fn a_file_of_weights_goes_with_any_graph() {
    let numbered = "p edge 2 1\nn 1 9\ne 1 2\n";
    for weights in [
        "2 3\n1 2.5\n",
        "2.5\n3\n",
        "n 1 2.5\nn 2 3\n",
        "[2.5, 3]",
        "{1: 2.5, 2: 3}",
        ",0\n1,2.5\n2,3\n",
    ] {
        assert_eq!(
            weighted(numbered, weights, None).unwrap(),
            "1-2 1=2.5 2=3",
            "{weights:?}"
        );
    }
    let table = ",name,age,cost\n0,a,7,2\n1,b,7,3\n2,\"c, d\",7,4\n";
    assert_eq!(
        weighted("a b\n", table, Some("cost")).unwrap(),
        "a-b a=2 b=3 c, d=4"
    );

    let faults = [
        (numbered, "1 2\n1 3\n", "has a weight already"),
        (numbered, "2\n", "1 weights for 2 vertices"),
        (numbered, "1 NaN\n2 3\n", "not a finite number"),
        ("a b\n", "2\n3\n", "needs its vertex's name"),
        ("a b\n", table, "--weight-attribute"),
    ];
    for (graph, weights, cause) in faults {
        let error = weighted(graph, weights, None).unwrap_err();
        assert!(error.to_string().contains(cause), "{weights:?}: {error}");
    }
}

#[test]
fn weights_are_rounded_away_from_zero_and_only_if_they_must_be() {
    let with = |weights: [&str; 3]| {
        let [a, b, c] = weights;
        read(format!("p edge 3 0\nn 1 {a}\nn 2 {b}\nn 3 {c}\n")).unwrap()
    };
    for exact in [
        ["0.1234567890123456", "2", "3"],
        ["1e-30", "2e-30", "5e-31"],
        ["1e+30", "2e+30", "1.5e+30"],
    ] {
        let instance = with(exact);
        assert!(
            instance.unrounded.is_none() && instance.warnings.is_empty(),
            "{exact:?}"
        );
        assert_eq!(instance.weight_of(&[0]), exact[0].parse().unwrap());
    }
    let rounded = with(["40.5", "1e-300", "-1e-300"]);
    assert_eq!(rounded.graph.weights(), [4_050_000_000_000_000_000, 1, -1]);
    assert!(
        rounded.warnings[0].contains("differ by at most 2e-17"),
        "{:?}",
        rounded.warnings
    );
    assert_eq!(rounded.weight_of(&[0, 1, 2]).to_string(), "40.5");
}
