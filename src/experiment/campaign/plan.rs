//! The runs that a campaign still lacks.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use stabsym_base::error::{Error, Result};
use stabsym_base::stop::Stop;
use stabsym_formats::FORMAT_VERSION;
use stabsym_formats::test_list::Known;

use super::graphs::GraphFinder;
use super::list::{self, Entry};
use super::planned_run::PlannedRun;
use super::record::{Conditions, Record, read_all, refuse_to_mix};
use super::request::Request;
use super::settings::{self, NamedSettings};
use crate::cluster::stored;

/// The digits of its checksum that name a stored plan.
const NAME_DIGITS: usize = 16;

/// The runs that a campaign lacks, and their conditions.
#[derive(Serialize, Deserialize)]
pub struct Plan {
    format_version: u32,
    /// What all runs share.
    pub conditions: Conditions,
    /// The runs. Stored plans have them under this name.
    pub tasks: Vec<PlannedRun>,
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

/// Prepares `settings` for a campaign that `version` began. This build may finish it, but not add
/// settings to it: their ratios would compare two builds as much as two settings.
fn resume_settings(
    settings: &mut [NamedSettings],
    request: &Request,
    records: &[Record],
    version: &str,
) -> Result<()> {
    for own in settings {
        if !own.resume(request, records) {
            let what = format!("{version} and without the settings {}", own.label);
            return Err(refuse_to_mix(request.out, &what));
        }
    }
    log::warn!("this campaign was started with {version}, whose times may differ from this one's");
    Ok(())
}

impl Plan {
    /// Finds the graphs, and the runs that the campaign's folder lacks. Refuses a folder that holds
    /// another campaign.
    pub fn new(request: &Request, conditions: Conditions, stop: &Stop) -> Result<Self> {
        let out = request.out;
        let mut settings = settings::load(request)?;
        let list = list::read(request.testset)?;
        let finder = GraphFinder::new(request.graphs, out)?;
        let mut records = read_all(out)?;
        if let Some(version) = conditions.claim(out, &records)? {
            resume_settings(&mut settings, request, &records, &version)?;
        }
        if request.retry {
            records.retain(|record| !record.failed());
        }
        let mut plan = Self {
            format_version: FORMAT_VERSION,
            conditions,
            tasks: Vec::new(),
            done: 0,
            missing: Vec::new(),
            known: list.known,
        };
        for entry in list.entries.iter().take_while(|_| !stop.requested()) {
            let Some(graph) = finder.find(entry)? else {
                plan.missing.push(entry.name.clone());
                continue;
            };
            for planned in plan.runs_for(entry, &graph, &settings, request)? {
                plan.add(planned, out, &records)?;
            }
        }
        for own in &settings {
            own.store(out)?;
        }
        Ok(plan)
    }

    /// All runs of `entry`, whose file is `graph`.
    fn runs_for(
        &self,
        entry: &Entry,
        graph: &Path,
        settings: &[NamedSettings],
        request: &Request,
    ) -> Result<Vec<PlannedRun>> {
        // A file that cannot be read fails its own runs, and no others.
        let graph_checksum = stored::file_checksum(graph).unwrap_or_default();
        let graph = std::path::absolute(graph).map_err(Error::io(graph))?;
        let known = self.known.get(&entry.name);
        let mut tasks = Vec::new();
        for seed in 0..request.seeds {
            for own in settings {
                let gets_cutoff = request.cutoffs.apply_to(&own.label);
                tasks.push(PlannedRun {
                    instance: entry.name.clone(),
                    graph: graph.clone(),
                    graph_checksum: graph_checksum.clone(),
                    settings: own.label.clone(),
                    settings_content: own.content.clone(),
                    seed,
                    cutoff: known
                        .filter(|_| gets_cutoff)
                        .map(|known| known.value.clone()),
                    known: known.cloned(),
                });
            }
        }
        Ok(tasks)
    }

    /// Adds `planned`, unless it is among `records`. Refuses it if it clashes with one of them.
    fn add(&mut self, planned: PlannedRun, out: &Path, records: &[Record]) -> Result<()> {
        for record in records {
            if let Some(clash) = planned.clash(record) {
                return Err(refuse_to_mix(&record.path, &clash));
            }
        }
        let file = planned.file(out);
        if records.iter().any(|record| record.path == file) {
            self.done += 1;
        } else {
            self.tasks.push(planned);
        }
        Ok(())
    }

    /// Stores the plan for the tasks of a job array, under a name that a later plan does not reuse.
    pub fn store(&self, out: &Path) -> Result<PathBuf> {
        let folder = out.join("plans");
        let path = folder.join(&stored::checksum(stored::json(self)?)[..NAME_DIGITS]);
        stored::make_folder(&folder)?;
        stored::write(&path, self)?;
        Ok(path)
    }

    /// Reads a stored plan, if this build made it.
    pub fn load(path: &Path) -> Result<Self> {
        let plan: Self = stored::read(path)?;
        let own = Conditions::new(plan.conditions.time_limit, plan.conditions.memory_limit)?;
        match own.other_version(&plan.conditions) {
            Some(version) => Err(refuse_to_mix(path, &version)),
            None => Ok(plan),
        }
    }

    /// The `records` that contradict a known value, in words.
    pub fn contradictions(&self, records: &[Record]) -> Vec<String> {
        let check = |record: &Record| {
            let listed = self.known.get(&record.instance);
            record.contradicts(listed.or(record.known.as_ref())?)
        };
        records.iter().filter_map(check).collect()
    }
}
