//! The file that a run leaves, and the conditions that all runs of a campaign share.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use stabsym_base::decimal::Decimal;
use stabsym_base::error::{Error, Result};
use stabsym_formats::FORMAT_VERSION;
use stabsym_formats::test_list::Known;

use crate::cluster::stored;

/// The programs that made a run.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Versions {
    /// stabsym's version.
    pub stabsym: String,
    /// The checksum of its executable, which tells apart builds of one version.
    pub build: String,
    /// SCIP's version.
    pub scip: String,
}

/// The machine of a run.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Hardware {
    /// The processor's name.
    pub cpu: String,
    /// The cores that the process may use.
    pub cores: usize,
    /// The machine's memory in megabytes, where the system tells.
    pub memory: Option<u64>,
    /// The system and the architecture.
    pub system: String,
}

/// What all runs of a campaign share.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Conditions {
    format_version: u32,
    /// Seconds per run.
    pub time_limit: f64,
    /// Megabytes per run.
    pub memory_limit: Option<f64>,
    /// The programs.
    pub versions: Versions,
}

/// The parts of the solver's result that reports need. docs/commands.md describes them.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default)]
#[allow(missing_docs, reason = "they are fields of the solver's result")]
pub struct Counts {
    pub vertices: usize,
    pub edges: usize,
    pub order: Option<String>,
    pub generators: usize,
    pub leaders: usize,
    pub followers: usize,
    pub fixed: usize,
    pub edges_added: usize,
    pub seconds: f64,
}

/// One run, as far as campaigns and reports read it. docs/experiments.md describes the fields.
#[derive(Clone, Debug, Deserialize)]
#[allow(missing_docs, reason = "they are the fields of the file")]
pub struct Record {
    #[serde(skip)]
    pub path: PathBuf,
    pub instance: String,
    pub settings: String,
    pub settings_content: String,
    pub graph_checksum: String,
    pub seed: u64,
    pub cutoff: Option<Decimal>,
    pub known: Option<Known>,
    pub time_limit: f64,
    pub memory_limit: Option<f64>,
    pub versions: Versions,
    pub hardware: Hardware,
    pub status: String,
    pub error: Option<String>,
    pub value: Option<Decimal>,
    pub bound: Option<Decimal>,
    pub seconds: f64,
    #[serde(default)]
    pub nodes: u64,
    pub graph: Option<Counts>,
    #[serde(default)]
    pub symmetry: Counts,
    #[serde(default)]
    pub presolve: Counts,
}

/// The running program. On Linux the path still leads to it after a new build has taken its place.
pub(super) fn executable() -> Result<PathBuf> {
    let running = Path::new("/proc/self/exe");
    if running.exists() {
        Ok(running.into())
    } else {
        std::env::current_exe().map_err(Error::io(running))
    }
}

impl Hardware {
    /// This machine.
    pub fn here() -> Self {
        let field = |file: &str, key: &str| {
            let text = std::fs::read_to_string(file).ok()?;
            let line = text.lines().find(|line| line.starts_with(key))?;
            let (_, value) = line.split_once(':')?;
            Some(value.trim().to_owned())
        };
        let kilobytes = field("/proc/meminfo", "MemTotal")
            .and_then(|text| text.trim_end_matches(" kB").parse().ok());
        Self {
            cpu: field("/proc/cpuinfo", "model name").unwrap_or_else(|| "unknown".into()),
            cores: stabsym_base::threads::cores(),
            memory: kilobytes.map(|kilobytes: u64| kilobytes / 1024),
            system: format!("{} {}", std::env::consts::OS, std::env::consts::ARCH),
        }
    }
}

/// The error for a `file` that was made with `what` differently.
pub(super) fn refuse_to_mix(file: &Path, what: &str) -> Error {
    Error::input(
        file.display(),
        None,
        format!("this campaign was started with {what}; use another folder for `--out`"),
    )
}

impl Conditions {
    /// These limits, with this build.
    pub fn new(time_limit: f64, memory_limit: Option<f64>) -> Result<Self> {
        let versions = Versions {
            stabsym: env!("CARGO_PKG_VERSION").into(),
            build: stored::file_checksum(&executable()?)?[..16].into(),
            scip: stabsym_scip::scip::version(),
        };
        Ok(Self {
            format_version: FORMAT_VERSION,
            time_limit,
            memory_limit,
            versions,
        })
    }

    /// The limit in which `other` differs, in words.
    fn other_limit(&self, other: &Self) -> Option<String> {
        if other.time_limit != self.time_limit {
            return Some(format!(
                "a time limit of {} s, not {} s",
                other.time_limit, self.time_limit
            ));
        }
        match other.memory_limit {
            same if same == self.memory_limit => None,
            Some(limit) => Some(format!("a memory limit of {limit} MB")),
            None => Some("no memory limit".into()),
        }
    }

    /// The programs of `other` in words, if they are not these.
    pub(super) fn other_version(&self, other: &Self) -> Option<String> {
        let Versions {
            stabsym,
            build,
            scip,
        } = &other.versions;
        (other.versions != self.versions)
            .then(|| format!("another version (stabsym {stabsym}, build {build}, SCIP {scip})"))
    }

    /// Marks `out` as a campaign under these conditions, since its first runs may still be queued.
    /// Refuses a campaign with other limits. If another build began it, returns that one's version.
    pub(super) fn claim(&self, out: &Path, records: &[Record]) -> Result<Option<String>> {
        let path = out.join("conditions");
        let mut earlier: Vec<(&Path, Self)> = records
            .iter()
            .map(|record| (record.path.as_path(), record.conditions()))
            .collect();
        if path.exists() {
            earlier.push((&path, stored::read(&path)?));
        }
        for (file, other) in &earlier {
            if let Some(limit) = self.other_limit(other) {
                return Err(refuse_to_mix(file, &limit));
            }
        }
        let version = earlier
            .iter()
            .find_map(|(_, other)| self.other_version(other));
        if version.is_none() {
            stored::make_folder(out)?;
            stored::write(&path, self)?;
        }
        Ok(version)
    }
}

impl Record {
    /// Its limits and versions.
    pub fn conditions(&self) -> Conditions {
        Conditions {
            format_version: FORMAT_VERSION,
            time_limit: self.time_limit,
            memory_limit: self.memory_limit,
            versions: self.versions.clone(),
        }
    }

    /// Whether it proved the optimum, or that nothing beats its cutoff.
    pub fn solved(&self) -> bool {
        matches!(self.status.as_str(), "optimal" | "cutoff")
    }

    /// Whether it ended without a result.
    pub fn failed(&self) -> bool {
        self.error.is_some()
    }

    /// How it contradicts `known`, if it does.
    pub fn contradicts(&self, known: &Known) -> Option<String> {
        let run = format!("{} under {}", self.instance, self.settings);
        let value = &known.value;
        match (&self.value, &self.bound) {
            (Some(found), _) if known.proven && found > value => Some(format!(
                "{run} found a set of weight {found}, which contradicts the proven optimum {value}"
            )),
            (_, Some(bound)) if value > bound => Some(format!(
                "{run} proved a bound of {bound}, which contradicts the known value {value}"
            )),
            _ => None,
        }
    }
}

/// The runs in a campaign's folder. A file that is no run is named in a warning.
pub fn read_all(out: &Path) -> Result<Vec<Record>> {
    let read = |path: PathBuf| match stored::read::<Record>(&path) {
        Ok(record) => Some(Ok(Record { path, ..record })),
        // An error with a line is damage. One without is a later release's format, which must not be
        // taken for a missing run and overwritten.
        Err(error @ Error::Input { line: Some(_), .. }) => {
            log::warn!("{error}");
            None
        }
        Err(error) => Some(Err(error)),
    };
    stored::json_files(out)?
        .into_iter()
        .filter_map(read)
        .collect()
}
