use std::path::Path;

use serde_json::json;

use super::*;

fn run(instance: &str, settings: &str, status: &str, seconds: f64, nodes: u64) -> Record {
    let record = json!({
        "format_version": 1, "instance": instance, "settings": settings, "settings_content": "", "graph_checksum": "",
        "seed": 0, "time_limit": 63.0, "status": status, "seconds": seconds, "nodes": nodes,
        "versions": {"stabsym": "0", "build": "0", "scip": "0"}, "hardware": {"cpu": "any", "cores": 1, "system": ""},
        "graph": {"vertices": 256, "edges": 1665}, "symmetry": {"order": "8589934592", "generators": 23},
    });
    serde_json::from_str(&record.to_string()).unwrap()
}

fn render(records: &[Record], style: Style, only: Option<Section>) -> String {
    Report::new(Path::new("dir"), records, None)
        .unwrap()
        .render(style, only)
        .unwrap()
}

#[test]
fn means_and_ratios_are_the_papers() {
    let records = [
        run("1et.256", "sstcc", "cutoff", 1.0, 0),
        run("1et.256", "paper-default", "optimal", 3.0, 300),
        run("b", "sstcc", "optimal", 7.0, 300),
        run("b", "paper-default", "time_limit", 63.4, 1500),
        run("only one of the settings", "sstcc", "optimal", 0.1, 1),
    ];
    let csv = render(&records, Style::Csv, None);
    // The shifted times are 4 and 64, and 2 and 8; the shifted nodes 400 and 1600, and 100 and 400.
    assert!(
        csv.contains("\npaper-default,1,55,15.00,552.03,1.00,1.00,,700.0,1125.3,"),
        "{csv}"
    );
    assert!(
        csv.contains("\nsstcc,2,58,3.00,497.44,0.20,0.90,0.11 to 0.33,100.0,1013.4,"),
        "{csv}"
    );
    let text = render(&records, Style::Text, None);
    let expected = [
        "not the same graphs",
        "1 runs are left out",
        " 256 (256)",
        "*1665 (1664)",
        "*8.58e9 (4e9)",
    ];
    assert!(expected.iter().all(|words| text.contains(words)), "{text}");
}

#[test]
fn a_verdict_is_certain_only_if_the_whole_interval_agrees() {
    // With the shift, the times that the others are compared with are 16 on both graphs.
    let cases = [
        (
            "sstcc",
            "sstc-str",
            [3.0, 3.0],
            "below 1.00,0.20,0.95,0.20 to 0.20,0.33,0.96,0.33 to 0.33,held",
        ),
        (
            "sstcc",
            "sstc-str",
            [1.0, 31.0],
            "0.47,0.95,0.07 to 2.07,0.33,0.96,0.33 to 0.33,\"held, but uncertain\"",
        ),
        (
            "sstcc",
            "sstc-str",
            [7.0, 63.0],
            ",\"not held, but uncertain\"",
        ),
        ("sstc-str", "paper-default", [3.0, 3.0], ",not held"),
        ("sstc-str", "paper-default", [14.0, 31.0], ",held"),
        ("sst-pre-str", "sst-pre-max", [15.0, 15.5], ",held"),
        ("sst-pre-str", "sst-pre-max", [17.0, 31.0], ",not held"),
    ];
    for (settings, against, times, ending) in cases {
        let mut records = Vec::new();
        for (graph, seconds) in ["a", "b"].into_iter().zip(times) {
            records.push(run(graph, settings, "cutoff", seconds, 100));
            records.push(run(graph, against, "cutoff", 15.0, 300));
        }
        let csv = render(&records, Style::Csv, Some(Section::Findings));
        assert_eq!(csv.lines().count(), 2, "{csv}");
        assert!(csv.trim_end().ends_with(ending), "{csv}");
        assert!(render(&records, Style::Text, None).contains("The findings"));
    }
    let unrelated = [run("a", "default", "optimal", 1.0, 1)];
    assert!(!render(&unrelated, Style::Text, None).contains("The findings"));
}

#[test]
fn an_order_differs_only_beyond_the_papers_rounding() {
    let huge = "1".repeat(320);
    for (order, printed) in [
        ("32", "30"),
        ("2", "2"),
        ("958003200", "1e9"),
        ("352638738432", "3.5e11"),
        (&huge, "inf"),
    ] {
        assert!(instances::rounds_to(order, printed), "{order}");
    }
    for (order, printed) in [
        ("8192", "4e3"),
        ("352638738432", "1.8e11"),
        ("36", "30"),
        ("4", "2"),
        ("12", "inf"),
    ] {
        assert!(!instances::rounds_to(order, printed), "{order}");
    }
}

#[test]
fn names_stay_text() {
    let name = "=<img src=x>|\\input{a}&_\u{1b}[2J\n</svg>";
    let records = [
        run(name, "paper-default", "optimal", 0.0, 1),
        run(name, name, "optimal", 1.0, 1),
    ];
    let forbidden: [(Style, &[&str]); 5] = [
        (Style::Text, &[]),
        (Style::Markdown, &["<img", ">|", "&_"]),
        (Style::Latex, &["\\input", "&_", "<img"]),
        (Style::Csv, &["\n=", "\n\"="]),
        (Style::Html, &["<img", "\\n</svg>"]),
    ];
    for ((style, forbidden), table) in forbidden
        .into_iter()
        .flat_map(|case| [(case, Section::Settings), (case, Section::Graphs)])
    {
        let text = render(&records, style, Some(table));
        assert!(
            text.contains("img src") && !text.contains('\u{1b}'),
            "{style:?}"
        );
        assert!(
            !forbidden.iter().any(|words| text.contains(words)),
            "{style:?}: {text}"
        );
    }
}
