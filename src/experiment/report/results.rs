//! A campaign's runs, arranged so that all settings are compared on the same graphs.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use crate::error::{Error, Result};
use crate::experiment::campaign::Record;
use crate::experiment::paper;
use crate::solver::Settings;

/// The runs of one graph.
pub struct Subject<'a> {
    /// Its name.
    pub name: &'a str,
    /// All its runs.
    pub runs: Vec<&'a Record>,
    /// For each numbering that all settings have run, their runs in the order of [`Results::settings`].
    pub rounds: Vec<Vec<&'a Record>>,
}

/// The runs of a campaign.
pub struct Results<'a> {
    /// The names of the settings, the paper's first.
    pub settings: Vec<&'a str>,
    /// The one that the others are compared with.
    pub baseline: usize,
    /// The graphs, the paper's first.
    pub subjects: Vec<Subject<'a>>,
    /// The time limit.
    pub limit: f64,
    /// What a reader must know before comparing the figures.
    pub notes: Vec<String>,
}

impl Subject<'_> {
    /// Its vertices and edges, if any run read it.
    pub fn size(&self) -> Option<(usize, usize)> {
        self.runs
            .iter()
            .find_map(|run| run.graph.as_ref())
            .map(|graph| (graph.vertices, graph.edges))
    }

    fn is_of_paper(&self) -> bool {
        paper::instance(self.name).is_some_and(|row| self.size() == Some((row.vertices, row.edges)))
    }
}

fn distinct<T: Ord>(items: impl Iterator<Item = T>) -> Vec<T> {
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
        let baseline = match baseline {
            None => 0,
            Some(name) => settings
                .iter()
                .position(|own| *own == name)
                .ok_or_else(|| {
                    refuse(
                        folder,
                        format!(
                            "it has no runs of the settings {name}, only of {}",
                            settings.join(", ")
                        ),
                    )
                })?,
        };
        let mut by_name: BTreeMap<&str, Vec<&Record>> = BTreeMap::new();
        records
            .iter()
            .for_each(|run| by_name.entry(&run.instance).or_default().push(run));
        let subject = |(name, runs): (&'a str, Vec<&'a Record>)| {
            let find = |seed: u64, name: &str| {
                runs.iter()
                    .copied()
                    .find(|run| run.seed == seed && run.settings == name)
            };
            let round = |seed: u64| settings.iter().map(|name| find(seed, name)).collect();
            Subject {
                name,
                rounds: distinct(runs.iter().map(|run| run.seed))
                    .into_iter()
                    .filter_map(round)
                    .collect(),
                runs,
            }
        };
        let mut subjects: Vec<Subject> = by_name.into_iter().map(subject).collect();
        subjects.sort_by_key(|own| {
            paper::TABLE_3
                .iter()
                .position(|row| row.name == own.name)
                .unwrap_or(usize::MAX)
        });
        let mut results = Self {
            settings,
            baseline,
            subjects,
            limit: first.time_limit,
            notes: Vec::new(),
        };
        results.notes = results.write_notes(records);
        Ok(results)
    }

    /// The graphs that all settings have run.
    pub fn compared(&self) -> impl Iterator<Item = &Subject<'a>> {
        self.subjects
            .iter()
            .filter(|subject| !subject.rounds.is_empty())
    }

    /// The runs of one of the settings on those graphs.
    pub fn runs_of(&self, settings: usize) -> impl Iterator<Item = &'a Record> {
        self.compared()
            .flat_map(|subject| &subject.rounds)
            .map(move |round| round[settings])
    }

    /// What a run counts for in a number of graphs: its graph's numberings share one.
    pub fn weighted_runs(
        &self,
        settings: usize,
    ) -> impl Iterator<Item = (&Subject<'a>, &'a Record, f64)> {
        self.compared().flat_map(move |own| {
            own.rounds
                .iter()
                .map(move |round| (own, round[settings], 1.0 / own.rounds.len() as f64))
        })
    }

    /// The settings other than the baseline.
    pub fn challengers(&self) -> impl Iterator<Item = usize> {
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

    fn write_notes(&self, records: &[Record]) -> Vec<String> {
        let (graphs, used) = (
            self.compared().count(),
            self.runs_of(0).count() * self.settings.len(),
        );
        let builds = distinct(records.iter().map(|run| {
            format!(
                "stabsym {} (build {}) with SCIP {}",
                run.versions.stabsym, run.versions.build, run.versions.scip
            )
        }));
        let machines = distinct(records.iter().map(|run| run.hardware.cpu.as_str()));
        let mut notes = vec![format!(
            "Ours: {} runs at a limit of {} s, by {}, on {}. The authors' (Hojny, Pfetsch and Verschae, 2023): {} s, SCIP 8.0.4 \
             with CPLEX 12.10, on an Intel Xeon E5-1620. So compare the ratios, not the times.",
            records.len(),
            self.limit,
            builds.join(" and "),
            machines.join(" and "),
            paper::SECONDS
        )];
        let of_paper = self
            .compared()
            .filter(|subject| subject.is_of_paper())
            .count();
        notes.push(match (of_paper, graphs - of_paper) {
            (82, 0) => "The graphs are the paper's 82.".into(),
            (same, others) => format!(
                "These are not the same graphs as the paper's 82: {same} of those are here, and {others} others. \
                 The authors' means are over all 82."
            ),
        });
        if self.settings[self.baseline] != paper::BASELINE {
            notes.push(format!(
                "The baseline is {}, not the paper's {}.",
                self.settings[self.baseline],
                paper::BASELINE
            ));
        }
        if used < records.len() {
            let left = records.len() - used;
            notes.push(format!("The campaign is not complete: {left} runs are left out of the means until all settings have run their graphs."));
        }
        let unequal = |round: &&Vec<&Record>| round.iter().any(|run| run.cutoff != round[0].cutoff);
        if self
            .compared()
            .flat_map(|subject| &subject.rounds)
            .any(|round| unequal(&round))
        {
            notes.push(
                "Some settings were given the known value as a cutoff, and others had to find it."
                    .into(),
            );
        } else if records.iter().all(|run| run.cutoff.is_none()) {
            notes.push("No run had a cutoff; the authors gave each the best known value.".into());
        }
        let failed = |run: &Record| {
            Some(format!(
                "Failed: {} under {}: {}.",
                run.instance,
                run.settings,
                run.error.as_ref()?
            ))
        };
        let wrong =
            |run: &Record| Some(format!("WRONG: {}.", run.contradicts(run.known.as_ref()?)?));
        notes.extend(
            distinct(records.iter().filter_map(failed))
                .into_iter()
                .chain(records.iter().filter_map(wrong)),
        );
        notes
    }
}
