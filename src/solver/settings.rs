//! Settings: the lines of a SCIP `.set` file, checked against SCIP and stabsym.

use std::cell::RefCell;
use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;

use russcip::{Model, ProblemCreated};

use crate::error::{Error, Result};
use crate::formats;
use crate::parameters;
use crate::plugins::{self, Findings};
use crate::scip::Scip;

macro_rules! built_in {
    ($($name:literal),*) => { [$(($name, include_str!(concat!("../../scip-settings/", $name, ".set")))),*] };
}

/// The paper's eleven come first, in the order of its Table 2.
const BUILT_IN: [(&str, &str); 14] = built_in![
    "paper-default",
    "sst-pre-min",
    "sst-pre-max",
    "sst-pre-str",
    "sst-pre-str-ne",
    "sstc-min",
    "sstc-max",
    "sstc-str",
    "sstcc",
    "sstccc",
    "sstcc-pre-str",
    "sst",
    "symresack",
    "default"
];

/// How the solver sets SCIP up before any file is read. Our own search finds the sets, and only a few cuts pay.
const BASE: &str = "
emphasis: heuristics off
emphasis: separating off
display/verblevel = 0
misc/catchctrlc = FALSE
misc/usesymmetry = 0
timing/clocktype = 2
constraints/components/maxprerounds = 0
constraints/stableset/sepafreq = 1
propagating/probing/maxprerounds = 0
presolving/maxrestarts = 0
estimation/restarts/restartpolicy = n
presolving/sst/passes = -1
separating/sstclique/freq = 1
separating/stablecycle/freq = 1
separating/zerohalf/freq = 1
branching/neighbours/priority = 100000
";

/// The method and its parameters, in the form of a SCIP settings file. The default picks the method itself.
#[derive(Clone, Debug)]
pub struct Settings {
    name: String,
    text: Arc<str>,
}

impl Default for Settings {
    fn default() -> Self {
        Self { name: "default".into(), text: BUILT_IN[BUILT_IN.len() - 1].1.into() }
    }
}

/// An empty SCIP model with our plugins and some settings.
pub(crate) struct Configured {
    pub model: Model<ProblemCreated>,
    pub findings: Rc<RefCell<Findings>>,
}

/// Applies one line. The error is the cause, in words.
fn apply_line(scip: Scip, line: &str) -> Result<(), String> {
    let uncommented = |text: &'_ str| text.split('#').next().unwrap_or_default().trim().to_owned();
    let statement = uncommented(line);
    if statement.is_empty() {
        return Ok(());
    } else if let Some(rest) = statement.strip_prefix("emphasis").and_then(|rest| rest.trim_start().strip_prefix(':')) {
        return scip.emphasise(&rest.split([' ', '\t', ':', '=']).filter(|word| !word.is_empty()).collect::<Vec<_>>());
    }
    let (name, value) = line.split_once('=').filter(|_| statement.contains('=')).ok_or("expected `NAME = VALUE`")?;
    match value.trim().strip_prefix('"') {
        Some(quoted) => scip.set(name.trim(), quoted.split_once('"').ok_or("the closing quote is missing")?.0),
        // SCIP marks a parameter that must not change with the word `fix`.
        None => scip.set(name.trim(), uncommented(value).trim_end_matches(" fix").trim()),
    }
}

impl Settings {
    /// Reads a file, or if there is none by that name, takes built-in settings such as `sst` or `sst.set`.
    ///
    /// # Errors
    /// [`Error::Input`] with the line of an unknown parameter or a bad value; [`Error::Io`] if the file cannot be read.
    pub fn load(name_or_path: impl AsRef<Path>) -> Result<Self> {
        let path = name_or_path.as_ref();
        let name = path.display().to_string();
        if path.exists() && !path.is_dir() {
            return Self { name, text: formats::read_text(path)?.into() }.checked();
        }
        match BUILT_IN.iter().find(|entry| entry.0 == name.strip_suffix(".set").unwrap_or(&name)) {
            Some(&(name, text)) => Ok(Self { name: name.into(), text: text.into() }),
            None => {
                let names: Vec<&str> = Self::built_in().collect();
                Err(Error::input(
                    name,
                    None,
                    format!("no such file, and not among the built-in settings: {}", names.join(", ")),
                ))
            }
        }
    }

    /// Adds lines such as `stabsym/symmetry = FALSE`, which override earlier ones.
    ///
    /// # Errors
    /// [`Error::Input`] with the line of an unknown parameter or a bad value.
    pub fn with(self, lines: &str) -> Result<Self> {
        Self { name: "parameters".into(), text: lines.into() }.checked()?;
        Ok(Self { text: format!("{}\n{lines}\n", self.text.trim_end()).into(), name: self.name })
    }

    /// The names of the built-in settings, the paper's eleven first.
    pub(crate) fn built_in() -> impl Iterator<Item = &'static str> {
        BUILT_IN.iter().map(|entry| entry.0)
    }

    /// The built-in name, or the path.
    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    fn checked(self) -> Result<Self> {
        self.configure()?;
        Ok(self)
    }

    /// A new model with these settings.
    pub(crate) fn configure(&self) -> Result<Configured> {
        let model = Model::try_new().map_err(Error::Scip)?.include_default_plugins().create_prob("stabsym").maximize();
        let scip = Scip::of(&model);
        scip.print_to_stderr()?;
        let findings = plugins::include(scip)?;
        parameters::OF_SOLVER.iter().try_for_each(|parameter| scip.declare(parameter))?;
        BASE.lines().try_for_each(|line| apply_line(scip, line)).map_err(Error::Internal)?;
        for (line, number) in self.text.lines().zip(1..) {
            apply_line(scip, line).map_err(|cause| Error::input(&self.name, Some(number), cause))?;
        }
        Ok(Configured { model, findings })
    }
}
