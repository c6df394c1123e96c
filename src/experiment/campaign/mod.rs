//! A benchmark campaign: each graph of a list under each of some settings, with a process and a file per run.

mod graphs;
mod list;
mod record;
mod runner;

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

pub use record::{Conditions, Record, read_all};
pub use runner::run_all;

use super::paper;
use crate::cluster::stored;
use crate::error::{Error, Result};
use crate::formats::decimal::Decimal;
use crate::formats::test_list::Known;
use crate::formats::{FORMAT_VERSION, atomic};
use crate::solver::Settings;
use crate::stop::Stop;

/// Which settings get the known values as their cutoff.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Cutoffs {
    /// The paper's eleven, and symresack
    Paper,
    /// All
    All,
    /// None; the values are only checked
    None,
}

/// What the user asks for.
pub struct Request<'a> {
    /// The list of graphs, or `paper`.
    pub testset: &'a Path,
    /// Where to look for graphs that the list does not lead to.
    pub graphs: Option<&'a Path>,
    /// The campaign's folder.
    pub out: &'a Path,
    /// Names or files of settings, or `paper`.
    pub settings: &'a [String],
    /// Lines to add to each of them.
    pub overrides: &'a [String],
    /// The numberings of each graph.
    pub seeds: u64,
    /// Who gets a cutoff.
    pub cutoffs: Cutoffs,
    /// Whether runs that failed count as missing.
    pub retry: bool,
}

/// One run that is to be done.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Task {
    instance: String,
    graph: PathBuf,
    graph_checksum: String,
    settings: String,
    settings_content: String,
    /// 0 keeps the file's numbering.
    seed: u64,
    cutoff: Option<Decimal>,
    known: Option<Known>,
}

/// The runs that a campaign lacks.
#[derive(Serialize, Deserialize)]
pub struct Plan {
    format_version: u32,
    /// What all runs share.
    pub conditions: Conditions,
    /// The runs.
    pub tasks: Vec<Task>,
    /// The number of runs that are done already.
    #[serde(skip)]
    pub done: usize,
    /// The graphs that were not found.
    #[serde(skip)]
    pub missing: Vec<String>,
    /// What the list's `.solu` file knows, by instance.
    #[serde(skip)]
    known: FxHashMap<String, Known>,
}

impl Task {
    fn file(&self, out: &Path) -> PathBuf {
        let [instance, settings] =
            [&self.instance, &self.settings].map(|name| stored::file_stem(name));
        out.join(format!("{instance}+{settings}+{}.json", self.seed))
    }

    /// Its result in the folder `out`, if that has one.
    pub fn record(&self, out: &Path) -> Option<Record> {
        stored::read(&self.file(out)).ok()
    }

    /// Whether `out` has its result, and not only a failure.
    pub fn is_done(&self, out: &Path) -> bool {
        self.record(out).is_some_and(|record| !record.failed())
    }

    /// Runs read a copy of their settings, so that an edit during the campaign changes nothing.
    fn settings_file(&self, out: &Path) -> PathBuf {
        let sum = stored::checksum(&self.settings_content);
        out.join("settings").join(format!(
            "{}+{}.set",
            stored::file_stem(&self.settings),
            &sum[..12]
        ))
    }

    /// Why `record` cannot be in one campaign with this run, if it cannot.
    fn clash(&self, record: &Record) -> Option<String> {
        let (graph, settings) = (
            record.instance == self.instance,
            record.settings == self.settings,
        );
        if settings && record.settings_content != self.settings_content {
            Some(format!("other settings under the name {}", self.settings))
        } else if graph && record.graph_checksum != self.graph_checksum {
            Some(format!("another file as the graph {}", self.instance))
        } else {
            (graph && settings && record.cutoff != self.cutoff)
                .then(|| format!("another cutoff for {}", self.instance))
        }
    }
}

/// Each of the settings that `request` names, with its content.
fn load_settings(request: &Request) -> Result<Vec<(String, String)>> {
    let names = request
        .settings
        .iter()
        .map(|name| name.trim())
        .flat_map(|name| match name {
            "paper" => paper::TABLE_2
                .iter()
                .map(|row| row.settings.as_str())
                .collect(),
            name => vec![name],
        });
    let mut loaded: Vec<(String, String)> = Vec::new();
    for name in names {
        let mut settings = Settings::load(name)?;
        if !request.overrides.is_empty() {
            settings = settings.with(&request.overrides.join("\n"))?;
        }
        let file = name.rsplit('/').next().unwrap_or(name);
        let (label, content) = (file.strip_suffix(".set").unwrap_or(file), settings.text());
        match loaded.iter().find(|other| other.0 == label) {
            Some(other) if other.1 == content => {}
            Some(_) => {
                return Err(Error::input(
                    name,
                    None,
                    format!("other settings are called {label} too"),
                ));
            }
            None => loaded.push((label.into(), content.into())),
        }
    }
    Ok(loaded)
}

impl Plan {
    /// Finds the graphs, and the runs that the campaign's folder lacks. Refuses a folder that holds another campaign.
    pub fn new(request: &Request, conditions: Conditions, stop: &Stop) -> Result<Self> {
        let (out, settings, list) = (
            request.out,
            load_settings(request)?,
            list::read(request.testset)?,
        );
        let finder = graphs::Finder::new(request.graphs, out)?;
        let records = read_all(out)?;
        conditions.claim(out, &records)?;
        let recorded: FxHashMap<&Path, &Record> = records
            .iter()
            .map(|run| (run.path.as_path(), run))
            .collect();
        let (mut tasks, mut done, mut missing) = (Vec::new(), 0, Vec::new());
        for entry in list.entries.iter().take_while(|_| !stop.requested()) {
            let Some(graph) = finder.find(entry)? else {
                missing.push(entry.name.clone());
                continue;
            };
            // A file that cannot be read fails its own runs, and no others.
            let graph_checksum = stored::file_checksum(&graph).unwrap_or_default();
            let known = list.known.get(&entry.name);
            for (seed, (label, content)) in
                (0..request.seeds).flat_map(|seed| settings.iter().map(move |s| (seed, s)))
            {
                let of_paper = paper::summary(label).is_some() || label == "symresack";
                let cut = request.cutoffs == Cutoffs::All
                    || (request.cutoffs == Cutoffs::Paper && of_paper);
                let task = Task {
                    instance: entry.name.clone(),
                    graph: std::path::absolute(&graph).map_err(Error::io(&graph))?,
                    graph_checksum: graph_checksum.clone(),
                    settings: label.clone(),
                    settings_content: content.clone(),
                    seed,
                    cutoff: known.filter(|_| cut).map(|known| known.value.clone()),
                    known: known.cloned(),
                };
                let counts = |record: &&Record| !(request.retry && record.failed());
                if let Some((record, clash)) = records
                    .iter()
                    .filter(counts)
                    .find_map(|r| Some((r, task.clash(r)?)))
                {
                    return Err(record::refuse_to_mix(&record.path, &clash));
                }
                match recorded
                    .get(task.file(out).as_path())
                    .copied()
                    .filter(counts)
                {
                    Some(_) => done += 1,
                    None => tasks.push(task),
                }
            }
        }
        stored::make_folder(&out.join("settings"))?;
        for task in tasks
            .iter()
            .filter(|task| !task.settings_file(out).exists())
        {
            atomic::write(&task.settings_file(out), |file| {
                file.write_all(task.settings_content.as_bytes())
            })?;
        }
        Ok(Self {
            format_version: FORMAT_VERSION,
            conditions,
            tasks,
            done,
            missing,
            known: list.known,
        })
    }

    /// Stores the plan for the tasks of a job array, under a name that a later plan does not reuse.
    pub fn store(&self, out: &Path) -> Result<PathBuf> {
        let path = out
            .join("plans")
            .join(&stored::checksum(stored::json(self)?)[..16]);
        stored::make_folder(&out.join("plans"))?;
        stored::write(&path, self).map(|()| path)
    }

    /// Reads a stored plan, if this build made it.
    pub fn load(path: &Path) -> Result<Self> {
        let plan: Self = stored::read(path)?;
        let own = Conditions::new(plan.conditions.time_limit, plan.conditions.memory_limit)?;
        own.difference(&plan.conditions)
            .map_or(Ok(plan), |what| Err(record::refuse_to_mix(path, &what)))
    }

    /// The `records` that contradict a known value, in words.
    pub fn contradictions(&self, records: &[Record]) -> Vec<String> {
        let check = |record: &Record| {
            record.contradicts(self.known.get(&record.instance).or(record.known.as_ref())?)
        };
        records.iter().filter_map(check).collect()
    }
}
