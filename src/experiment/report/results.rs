//! A campaign's runs, arranged so that all settings are compared on the same graphs.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use stabsym_base::error::{Error, Result};
use stabsym_solver::task::Settings;

use super::means::{NODE_SHIFT, Pairs, Ratio, TIME_SHIFT};
use crate::experiment::campaign::Record;
use crate::experiment::paper;

/// The runs of one graph.
pub struct GraphRuns<'a> {
    /// Its name.
    pub name: &'a str,
    /// All its runs.
    pub runs: Vec<&'a Record>,
    /// For each numbering that all settings have run, their runs in the order of [`Results::settings`].
    pub by_seed: Vec<Vec<&'a Record>>,
}

/// The runs of a campaign.
pub struct Results<'a> {
    /// The names of the settings, the paper's first.
    pub settings: Vec<&'a str>,
    /// The index of the settings that the others are compared with.
    pub baseline: usize,
    /// The graphs, the paper's first.
    pub graphs: Vec<GraphRuns<'a>>,
    /// The time limit.
    pub limit: f64,
}

impl<'a> GraphRuns<'a> {
    fn new(name: &'a str, runs: Vec<&'a Record>, settings: &[&str]) -> Self {
        let find = |seed: u64, settings: &str| {
            runs.iter()
                .copied()
                .find(|run| run.seed == seed && run.settings == settings)
        };
        let round = |seed: u64| settings.iter().map(|name| find(seed, name)).collect();
        let seeds = distinct(runs.iter().map(|run| run.seed));
        let by_seed = seeds.into_iter().filter_map(round).collect();
        Self {
            name,
            runs,
            by_seed,
        }
    }

    /// Its vertices and edges, if any run read it.
    pub fn size(&self) -> Option<(usize, usize)> {
        self.runs
            .iter()
            .find_map(|run| run.graph.as_ref())
            .map(|graph| (graph.vertices, graph.edges))
    }

    /// Whether it has the name and the size of one of the paper's graphs.
    pub fn is_of_paper(&self) -> bool {
        paper::instance(self.name).is_some_and(|row| self.size() == Some((row.vertices, row.edges)))
    }
}

/// Each of `items` once, sorted.
pub fn distinct<T: Ord>(items: impl Iterator<Item = T>) -> Vec<T> {
    items.collect::<BTreeSet<T>>().into_iter().collect()
}

impl<'a> Results<'a> {
    /// Arranges `records`, the runs in `folder`.
    pub fn new(folder: &Path, records: &'a [Record], baseline: Option<&str>) -> Result<Self> {
        let refuse = |file: &Path, cause: String| Error::input(file.display(), None, cause);
        let first = records
            .first()
            .ok_or_else(|| refuse(folder, "it holds no runs of `stabsym bench`".into()))?;
        if let Some(other) = records
            .iter()
            .find(|run| run.time_limit != first.time_limit)
        {
            return Err(refuse(
                &other.path,
                format!("its time limit is not that of {}", first.path.display()),
            ));
        }
        let mut settings = distinct(records.iter().map(|run| run.settings.as_str()));
        settings.sort_by_key(|name| {
            Settings::built_in()
                .position(|own| own == *name)
                .unwrap_or(usize::MAX)
        });
        let baseline = baseline.unwrap_or(settings[0]);
        let Some(baseline) = settings.iter().position(|own| *own == baseline) else {
            let cause = format!(
                "it has no runs of the settings {baseline}, only of {}",
                settings.join(", ")
            );
            return Err(refuse(folder, cause));
        };
        let mut by_name: BTreeMap<&str, Vec<&Record>> = BTreeMap::new();
        for run in records {
            by_name.entry(&run.instance).or_default().push(run);
        }
        let mut graphs: Vec<GraphRuns> = by_name
            .into_iter()
            .map(|(name, runs)| GraphRuns::new(name, runs, &settings))
            .collect();
        graphs.sort_by_key(|own| {
            paper::TABLE_3
                .iter()
                .position(|row| row.name == own.name)
                .unwrap_or(usize::MAX)
        });
        Ok(Self {
            settings,
            baseline,
            graphs,
            limit: first.time_limit,
        })
    }

    /// The index of the settings called `name`.
    pub fn position(&self, name: &str) -> Option<usize> {
        self.settings.iter().position(|own| *own == name)
    }

    /// The graphs that all settings have run.
    pub fn compared(&self) -> impl Iterator<Item = &GraphRuns<'a>> {
        self.graphs
            .iter()
            .filter(|graph_runs| !graph_runs.by_seed.is_empty())
    }

    /// The runs of one of the settings on those graphs.
    pub fn runs_of(&self, settings: usize) -> impl Iterator<Item = &'a Record> {
        self.compared()
            .flat_map(|graph_runs| &graph_runs.by_seed)
            .map(move |round| round[settings])
    }

    /// The solved runs of one of the settings. Each counts as 1/k of a graph that has k numberings.
    pub fn solved_runs(&self, settings: usize) -> impl Iterator<Item = (&'a Record, f64)> {
        let runs = self.compared().flat_map(move |graph_runs| {
            let share = 1.0 / graph_runs.by_seed.len() as f64;
            graph_runs
                .by_seed
                .iter()
                .map(move |round| (round[settings], share))
        });
        runs.filter(|(run, _)| run.solved())
    }

    /// The settings other than the baseline.
    pub fn other_settings(&self) -> impl Iterator<Item = usize> {
        (0..self.settings.len()).filter(|&index| index != self.baseline)
    }

    /// The time that a run counts as. One that proved nothing counts as the limit.
    pub fn seconds(&self, run: &Record) -> f64 {
        if run.solved() {
            run.seconds.min(self.limit)
        } else {
            self.limit
        }
    }

    /// For each graph, what `figure` says of the runs of two settings, where it has something for both.
    fn pairs(
        &self,
        own: usize,
        other: usize,
        figure: impl Fn(&Record) -> Option<f64>,
    ) -> Vec<Pairs> {
        let pair = |round: &Vec<&Record>| figure(round[own]).zip(figure(round[other]));
        self.compared()
            .map(|graph_runs| graph_runs.by_seed.iter().filter_map(pair).collect())
            .collect()
    }

    /// The mean time of the settings `own` over that of `other`.
    pub fn time_ratio(&self, own: usize, other: usize) -> Option<Ratio> {
        let seconds = |run: &Record| Some(self.seconds(run));
        Ratio::of(&self.pairs(own, other, seconds), TIME_SHIFT)
    }

    /// The mean nodes of the settings `own` over those of `other`.
    pub fn node_ratio(&self, own: usize, other: usize) -> Option<Ratio> {
        let nodes = |run: &Record| (!run.failed()).then_some(run.nodes as f64);
        Ratio::of(&self.pairs(own, other, nodes), NODE_SHIFT)
    }
}
