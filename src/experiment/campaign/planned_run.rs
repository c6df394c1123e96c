//! One run that is to be done.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use stabsym_base::decimal::Decimal;
use stabsym_formats::test_list::Known;

use super::record::Record;
use super::settings;
use crate::cluster::stored;

/// One graph, in one numbering, under one of the settings.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct PlannedRun {
    pub(super) instance: String,
    pub(super) graph: PathBuf,
    pub(super) graph_checksum: String,
    pub(super) settings: String,
    pub(super) settings_content: String,
    /// 0 keeps the file's numbering.
    pub(super) seed: u64,
    pub(super) cutoff: Option<Decimal>,
    pub(super) known: Option<Known>,
}

impl PlannedRun {
    /// Where its result goes.
    pub(super) fn file(&self, out: &Path) -> PathBuf {
        let instance = stored::file_stem(&self.instance);
        let settings = stored::file_stem(&self.settings);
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

    /// The campaign's copy of its settings.
    pub(super) fn settings_file(&self, out: &Path) -> PathBuf {
        settings::copy_path(out, &self.settings, &self.settings_content)
    }

    /// Why `record` cannot be in one campaign with this run, if it cannot.
    pub(super) fn clash(&self, record: &Record) -> Option<String> {
        let same_graph = record.instance == self.instance;
        let same_settings = record.settings == self.settings;
        if same_settings && record.settings_content != self.settings_content {
            Some(format!("other settings under the name {}", self.settings))
        } else if same_graph && record.graph_checksum != self.graph_checksum {
            Some(format!("another file as the graph {}", self.instance))
        } else if same_graph && same_settings && record.cutoff != self.cutoff {
            Some(format!("another cutoff for {}", self.instance))
        } else {
            None
        }
    }
}
