//! What a job's JSON files hold. Later releases must read them, so fields are only ever added, with a default.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use stabsym_base::decimal::Decimal;
use stabsym_base::error::{Error, Result};
use stabsym_base::graph::{Vertex, Weight};
use stabsym_formats::{FORMAT_VERSION, Labels};
use stabsym_solver::solver::WayBack;
use stabsym_solver::split::Subproblem;

use crate::cluster::stored;

// The files and folders of a job.
pub const MANIFEST: &str = "manifest.json";
pub const INPUT: &str = "graph.dimacs";
pub const COMPONENTS: &str = "components.dimacs";
pub const WAY_BACK: &str = "way-back.json";
pub const PARTS: &str = "parts";
pub const RESULTS: &str = "results";
pub const BEST: &str = "best";

/// The fields around the content of every file, by which damage and files of other jobs are detected.
#[derive(Serialize, Deserialize)]
pub struct Envelope {
    format_version: u32,
    job: String,
    /// The checksum of the content.
    pub checksum: String,
    content: Box<RawValue>,
}

/// The file that describes the job as a whole, and names its first parts.
#[derive(Serialize, Deserialize)]
pub struct Manifest {
    pub version: String,
    pub file: String,
    pub problem: String,
    pub settings: String,
    pub settings_content: String,
    pub graph_checksum: String,
    pub components_checksum: String,
    pub components: Vec<ComponentEntry>,
    pub parts: Vec<PartEntry>,
    /// The value of `--parts`. The manifests of early releases lack it.
    #[serde(default)]
    pub parts_asked: Option<usize>,
}

/// A component, whose vertices follow those of the one before it.
#[derive(Serialize, Deserialize)]
pub struct ComponentEntry {
    pub vertices: Vertex,
    pub resort: bool,
    /// The best set when the job was split. The parts hold only what may beat it.
    pub start: Vec<Vertex>,
}

/// How a set of the components becomes one of the input, with its ids and weights.
#[derive(Serialize, Deserialize)]
pub struct Origin {
    pub decimals: i32,
    /// The weights as they were given, if the graph has them rounded.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub unrounded: Option<Vec<Decimal>>,
    pub labels: Labels,
    pub way_back: WayBack,
}

/// A part as its parent names it. It holds the part's bounds, so that the job's bound can be found
/// without the part's file.
#[derive(Clone, Serialize, Deserialize)]
pub struct PartEntry {
    pub number: usize,
    pub checksum: String,
    /// For each component that it has subproblems of, their largest bound.
    pub bounds: BTreeMap<usize, Weight>,
}

/// The result of a part: it holds nothing better than `sets`, except in the parts that are `open`.
#[derive(Serialize, Deserialize)]
pub struct PartResult {
    pub part: usize,
    pub part_checksum: String,
    pub sets: Vec<(usize, Vec<Vertex>)>,
    pub open: Vec<PartEntry>,
    pub nodes: u64,
    pub seconds: f64,
}

/// The file of a part.
pub fn part_path(folder: &Path, number: usize) -> PathBuf {
    folder.join(PARTS).join(format!("{number}.json"))
}

impl Envelope {
    /// Wraps `content` for `job`. The manifest is given no job, since its own checksum names the job.
    pub fn new(job: Option<&str>, content: &impl Serialize) -> Result<Self> {
        let text = stored::json(content)?;
        let checksum = stored::checksum(&text);
        let content =
            RawValue::from_string(text).map_err(|error| Error::Internal(error.to_string()))?;
        Ok(Self {
            format_version: FORMAT_VERSION,
            job: job.unwrap_or(&checksum).into(),
            checksum,
            content,
        })
    }
}

impl PartEntry {
    /// The entry for the part `number`, which holds `subproblems`.
    pub fn new(number: usize, subproblems: &[Subproblem]) -> Result<Self> {
        let mut bounds = BTreeMap::new();
        for Subproblem {
            component, bound, ..
        } in subproblems
        {
            bounds
                .entry(*component)
                .and_modify(|most: &mut Weight| *most = (*most).max(*bound))
                .or_insert(*bound);
        }
        Ok(Self {
            number,
            checksum: stored::checksum(stored::json(&subproblems)?),
            bounds,
        })
    }
}

/// The content of a file of `job`, and its checksum.
pub fn read<T: DeserializeOwned>(path: &Path, job: Option<&str>) -> Result<(T, String)> {
    let envelope = stored::read::<Envelope>(path)?;
    let refuse = |cause: &str| Error::input(path.display(), Some(1), cause);
    if stored::checksum(envelope.content.get()) != envelope.checksum {
        return Err(refuse("damaged: its content does not match its checksum"));
    } else if envelope.job != job.unwrap_or(&envelope.checksum) {
        return Err(refuse("foreign: it belongs to another job"));
    }
    let content = serde_json::from_str(envelope.content.get());
    Ok((
        content
            .map_err(|error| refuse(&format!("foreign: it is another kind of file ({error})")))?,
        envelope.checksum,
    ))
}
