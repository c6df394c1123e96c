//! A campaign's settings. Its runs read copies, so that neither an edit nor an upgrade changes them.

use std::path::{Path, PathBuf};

use stabsym_base::error::{Error, Result};
use stabsym_formats::atomic;
use stabsym_solver::task::Settings;

use super::record::Record;
use super::request::Request;
use crate::cluster::stored;
use crate::experiment::paper;

const FOLDER: &str = "settings";
/// The digits of the content's checksum in the name of a copy.
const CHECKSUM_DIGITS: usize = 12;

/// One of the settings of a campaign.
pub struct NamedSettings {
    /// Their name in results.
    pub label: String,
    /// Their lines, with the overrides at the end.
    pub content: String,
    /// Whether they ship with stabsym, so that another version may have other lines under this name.
    built_in: bool,
}

/// Where the campaign in `out` keeps `content` as the settings `label`.
pub fn copy_path(out: &Path, label: &str, content: &str) -> PathBuf {
    let sum = &stored::checksum(content)[..CHECKSUM_DIGITS];
    let name = format!("{}+{sum}.set", stored::file_stem(label));
    out.join(FOLDER).join(name)
}

impl NamedSettings {
    fn load(name: &str, overrides: &[String]) -> Result<Self> {
        let file = name.rsplit('/').next().unwrap_or(name);
        let label = file.strip_suffix(".set").unwrap_or(file);
        let mut settings = Settings::load(name)?;
        let built_in = Settings::built_in().any(|own| own == label)
            && Settings::load(label).is_ok_and(|own| own.text() == settings.text());
        if !overrides.is_empty() {
            settings = settings.with(&overrides.join("\n"))?;
        }
        Ok(Self {
            label: label.into(),
            content: settings.text().into(),
            built_in,
        })
    }

    /// Puts a copy into the campaign's folder, unless it is there.
    pub fn store(&self, out: &Path) -> Result<()> {
        let path = copy_path(out, &self.label, &self.content);
        if path.exists() {
            return Ok(());
        }
        stored::make_folder(&out.join(FOLDER))?;
        atomic::write(&path, |file| file.write_all(self.content.as_bytes()))
    }

    /// What the campaign has under this label: as its runs say, or before any has ended, its newest copy.
    fn stored_content(&self, out: &Path, records: &[Record]) -> Option<String> {
        if let Some(run) = records.iter().find(|run| run.settings == self.label) {
            return Some(run.settings_content.clone());
        }
        let copies = out.join(FOLDER).read_dir().ok()?.flatten();
        let own = copies.filter_map(|copy| {
            let content = std::fs::read_to_string(copy.path()).ok()?;
            let written = copy.metadata().ok()?.modified().ok()?;
            (copy.path() == copy_path(out, &self.label, &content)).then_some((written, content))
        });
        own.max().map(|(_, content)| content)
    }

    /// Takes over what another build stored under this label, if the settings are built in and had the
    /// same overrides. Returns `false` if the campaign has no settings of this name.
    pub fn resume(&mut self, request: &Request, records: &[Record]) -> bool {
        let Some(stored) = self.stored_content(request.out, records) else {
            return false;
        };
        let overrides = request.overrides.join("\n");
        let same_overrides = stored.trim_end().ends_with(overrides.trim_end());
        if self.built_in && same_overrides && stored != self.content {
            log::warn!(
                "{} differs from the campaign's copy, {}; the runs go on with the copy",
                self.label,
                copy_path(request.out, &self.label, &stored).display()
            );
            self.content = stored;
        }
        true
    }
}

/// Each of the settings that `request` names, once.
pub fn load(request: &Request) -> Result<Vec<NamedSettings>> {
    let mut names = Vec::new();
    for name in request.settings {
        match name.trim() {
            "paper" => names.extend(paper::TABLE_2.iter().map(|row| row.settings.as_str())),
            name => names.push(name),
        }
    }
    let mut loaded: Vec<NamedSettings> = Vec::new();
    for name in names {
        let settings = NamedSettings::load(name, request.overrides)?;
        match loaded.iter().find(|other| other.label == settings.label) {
            None => loaded.push(settings),
            Some(other) if other.content == settings.content => {}
            Some(other) => {
                let cause = format!("other settings are called {} too", other.label);
                return Err(Error::input(name, None, cause));
            }
        }
    }
    Ok(loaded)
}
