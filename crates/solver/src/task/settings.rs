//! Settings: the lines of a SCIP `.set` file, checked against SCIP and stabsym.

use std::cell::RefCell;
use std::path::Path;
use std::rc::Rc;
use std::sync::{Arc, LazyLock, OnceLock};

use russcip::{Model, ProblemCreated};

use super::config::Config;
use crate::error::{Error, Result};
use crate::formats;
use crate::formats::parameter_line::{self, Statement};
use crate::parameters;
use crate::plugins::{self, Findings};
use crate::scip::Scip;

macro_rules! built_in {
    ($($name:literal),*) => { [$(($name, include_str!(concat!("../../scip-settings/", $name, ".set")))),*] };
}

/// The paper's eleven come first, in the order of its Table 2.
const BUILT_IN: [(&str, &str); 15] = built_in![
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
    "sstcc-pre-str-whole",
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
    /// Reading the parameters takes a SCIP model, which costs more than a small solve.
    config: Arc<OnceLock<Config>>,
}

impl Default for Settings {
    fn default() -> Self {
        /// All copies share the parameters, which are then read once in a process.
        static DEFAULT: LazyLock<Settings> =
            LazyLock::new(|| Settings::unchecked("default", BUILT_IN[BUILT_IN.len() - 1].1));
        DEFAULT.clone()
    }
}

/// An empty SCIP model with our plugins and some settings.
pub struct Configured {
    /// The model.
    pub model: Model<ProblemCreated>,
    /// What its presolver will find out.
    pub findings: Rc<RefCell<Findings>>,
}

/// Applies one line. The error is the cause, in words.
fn apply_line(scip: Scip, line: &str) -> Result<(), String> {
    match parameter_line::parse(line)? {
        Statement::Blank => Ok(()),
        Statement::Emphasis(words) => {
            scip.emphasise(&words.iter().map(String::as_str).collect::<Vec<_>>())
        }
        Statement::EngineInput(name, value) => scip.set(&name, &value),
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
            return Self::from_text(&name, &formats::read_text(path)?);
        }
        match BUILT_IN
            .iter()
            .find(|entry| entry.0 == name.strip_suffix(".set").unwrap_or(&name))
        {
            Some(&(name, text)) => Ok(Self::unchecked(name, text)),
            None => {
                let names: Vec<&str> = Self::built_in().collect();
                Err(Error::input(
                    name,
                    None,
                    format!(
                        "no such file, and not among the built-in settings: {}",
                        names.join(", ")
                    ),
                ))
            }
        }
    }

    /// Adds lines such as `stabsym/symmetry = FALSE`, which override earlier ones.
    ///
    /// # Errors
    /// [`Error::Input`] with the line of an unknown parameter or a bad value.
    pub fn with(self, lines: &str) -> Result<Self> {
        Self::from_text("parameters", lines)?;
        Ok(Self::unchecked(
            &self.name,
            &format!("{}\n{lines}\n", self.text.trim_end()),
        ))
    }

    /// The names of the built-in settings, the paper's eleven first.
    #[doc(hidden)]
    pub fn built_in() -> impl Iterator<Item = &'static str> {
        BUILT_IN.iter().map(|entry| entry.0)
    }

    /// The built-in name, or the path.
    #[doc(hidden)]
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The lines.
    #[doc(hidden)]
    pub fn text(&self) -> &str {
        &self.text
    }

    fn unchecked(name: &str, text: &str) -> Self {
        Self {
            name: name.into(),
            text: text.into(),
            config: Arc::default(),
        }
    }

    /// The settings with these lines, which errors will call `name`.
    #[doc(hidden)]
    pub fn from_text(name: &str, text: &str) -> Result<Self> {
        let settings = Self::unchecked(name, text);
        settings.config().map(|_| settings)
    }

    /// The solver's own parameters among these.
    #[doc(hidden)]
    pub fn config(&self) -> Result<Config> {
        if let Some(config) = self.config.get() {
            return Ok(*config);
        }
        let configured = self.configure()?;
        let config = Config::read(Scip::of(&configured.model));
        Ok(*self.config.get_or_init(|| config))
    }

    /// A new model with these settings.
    #[doc(hidden)]
    pub fn configure(&self) -> Result<Configured> {
        let model = Model::try_new()
            .map_err(Error::Scip)?
            .include_default_plugins()
            .create_prob("stabsym")
            .maximize();
        let scip = Scip::of(&model);
        scip.print_to_stderr()?;
        let findings = plugins::include(scip)?;
        parameters::OF_SOLVER
            .iter()
            .try_for_each(|parameter| scip.declare(parameter))?;
        BASE.lines()
            .try_for_each(|line| apply_line(scip, line))
            .map_err(Error::Internal)?;
        for (line, number) in self.text.lines().zip(1..) {
            apply_line(scip, line)
                .map_err(|cause| Error::input(&self.name, Some(number), cause))?;
        }
        Ok(Configured { model, findings })
    }
}
