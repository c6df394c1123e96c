//! The paper's test set and tables, from `testsets/`.

use std::sync::LazyLock;

use serde::Deserialize;
use serde::de::DeserializeOwned;
use stabsym_base::graph::families::{Family, Words};

/// The list of the 82 graphs.
pub const LIST: &str = include_str!("../../testsets/paper.test");
/// Their best known values.
pub const VALUES: &str = include_str!("../../testsets/paper.solu");
/// The authors' time limit.
pub const SECONDS: f64 = 7200.0;
/// The settings that the authors compare all others with.
pub const BASELINE: &str = "paper-default";
/// The paper's best settings, with whole stabilisers.
pub const WHOLE: &str = "sstcc-pre-str-whole";
/// Settings that are not in Table 2, but are run in the same way.
pub const VARIANTS: [&str; 2] = [WHOLE, "symresack"];

/// A row of Table 2. The figures are text, to keep them as printed.
#[derive(Deserialize)]
pub struct Summary {
    /// Our name for the settings.
    pub settings: String,
    /// In the order of [`Figure`].
    figures: [String; 8],
}

/// A column of Table 2.
#[derive(Clone, Copy)]
#[allow(missing_docs, reason = "they are the table's columns")]
pub enum Figure {
    Solved,
    Seconds,
    Nodes,
    Fixed,
    Edges,
    PresolveSeconds,
    Leaders,
    Followers,
}

/// A row of Table 3.
#[derive(Deserialize)]
#[allow(missing_docs, reason = "they are the table's columns")]
pub struct Instance {
    pub name: String,
    pub printed_name: String,
    pub family: String,
    pub vertices: usize,
    pub edges: usize,
    pub generators: usize,
    pub order: String,
    pub presolve_seconds: String,
    pub symmetry_seconds: String,
}

fn rows<T: DeserializeOwned>(text: &str) -> Vec<T> {
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(b'\t')
        .from_reader(text.as_bytes());
    reader
        .records()
        .flatten()
        .filter_map(|record| record.deserialize(None).ok())
        .collect()
}

/// Table 2.
pub static TABLE_2: LazyLock<Vec<Summary>> =
    LazyLock::new(|| rows(include_str!("../../testsets/table2.tsv")));
/// Table 3.
pub static TABLE_3: LazyLock<Vec<Instance>> =
    LazyLock::new(|| rows(include_str!("../../testsets/table3.tsv")));

/// The row of Table 2 for these settings.
pub fn summary(settings: &str) -> Option<&'static Summary> {
    TABLE_2.iter().find(|row| row.settings == settings)
}

/// What Table 2 prints for these settings.
pub fn printed(settings: &str, figure: Figure) -> Option<&'static str> {
    Some(&summary(settings)?.figures[figure as usize])
}

/// The ratio of what Table 2 prints for two settings.
pub fn ratio(settings: &str, against: &str, figure: Figure) -> Option<f64> {
    let number = |name: &str| printed(name, figure)?.parse::<f64>().ok();
    Some(number(settings)? / number(against)?)
}

/// The row of Table 3 for this graph.
pub fn instance(name: &str) -> Option<&'static Instance> {
    TABLE_3.iter().find(|row| row.name == name)
}

impl Instance {
    /// The names of the files that may hold this graph or its complement, the likeliest first.
    pub fn file_names(&self) -> [&str; 3] {
        [
            &self.name,
            self.name.trim_end_matches("-compl"),
            &self.printed_name,
        ]
    }

    /// How to generate it, if stabsym can.
    pub fn generator(&self) -> Option<Family> {
        let number = |prefix: &str| self.name.strip_prefix(prefix)?.parse().ok();
        let words = |prefix: &str| number(prefix).map(|size| Words { size });
        let families = [
            words("1dc.").map(Family::OneDeletion),
            words("2dc.").map(Family::TwoDeletions),
            words("1tc.").map(Family::Transposition),
            words("1et.").map(Family::EndAround),
            words("1zc.").map(Family::ZChannel),
            number("keller").map(|dimension| Family::Keller { dimension }),
            number("monoton-").map(|size| Family::Monotone { size }),
            number("qg.order").map(|rows| Family::Rook {
                rows,
                columns: None,
            }),
            number("hamming10-").map(|distance| Family::Code {
                alphabet: 2,
                length: 10,
                distance,
            }),
        ];
        families.into_iter().flatten().next()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use stabsym_formats::test_list;
    use stabsym_solver::task::Settings;

    #[test]
    fn the_files_agree_with_each_other_and_with_the_papers_averages() {
        let names = || TABLE_3.iter().map(|row| row.name.as_str());
        assert!(LIST.lines().filter_map(test_list::entry).eq(names()));
        assert!(
            VALUES
                .lines()
                .filter_map(|line| test_list::known(line).unwrap())
                .map(|known| known.0)
                .eq(names())
        );
        assert!(
            TABLE_2
                .iter()
                .map(|row| row.settings.as_str())
                .eq(Settings::built_in().take(11))
        );
        let mean = |of: fn(&Instance) -> usize| {
            format!("{:.1}", TABLE_3.iter().map(of).sum::<usize>() as f64 / 82.0)
        };
        assert_eq!(
            [
                mean(|row| row.vertices),
                mean(|row| row.edges),
                mean(|row| row.generators)
            ],
            ["2903.7", "993969.8", "59.5"]
        );
    }

    #[test]
    fn generated_graphs_have_the_sizes_of_table_3() {
        let generated: Vec<_> = TABLE_3
            .iter()
            .filter_map(|row| Some((row, row.generator()?.graph().unwrap())))
            .collect();
        assert_eq!(generated.len(), 22);
        for (row, graph) in generated {
            assert_eq!(
                (graph.n(), graph.edge_count()),
                (row.vertices, row.edges),
                "{}",
                row.name
            );
        }
    }
}
