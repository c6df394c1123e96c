//! Settings: the lines of a SCIP `.set` file.
//!
//! Making a SCIP model costs more than a small solve. So stabsym reads its own parameters itself,
//! and makes a model only to check a line that is SCIP's, or when SCIP runs.

use std::cell::RefCell;
use std::path::Path;
use std::rc::Rc;
use std::sync::{Arc, LazyLock};

use russcip::{Model, ProblemCreated};
use stabsym_base::error::{Error, Result};
use stabsym_formats as formats;
use stabsym_formats::parameter_line::{self, Statement};
use stabsym_scip::parameters::{self, Values};
use stabsym_scip::plugins::{self, Findings};
use stabsym_scip::scip::{Scip, bad_value, unknown_parameter};

use super::config::Config;
use super::method::Method;
use super::parameters::{METHOD, PREFIX, switches};

macro_rules! built_in {
    ($($name:literal),*) => { [$(($name, include_str!(concat!("../../../scip-settings/", $name, ".set")))),*] };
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
    /// What the text sets stabsym's parameters to.
    own: Arc<OwnParameters>,
    /// The values of `own`, in the form that the solver reads.
    config: Config,
}

impl Default for Settings {
    fn default() -> Self {
        static DEFAULT: LazyLock<Settings> =
            LazyLock::new(|| Settings::trusted("default", BUILT_IN[BUILT_IN.len() - 1].1));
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

/// The values of the parameters that stabsym knows without SCIP.
#[derive(Clone, Debug)]
struct OwnParameters {
    method: Method,
    values: Values,
}

impl OwnParameters {
    /// The defaults, before [`BASE`].
    fn new() -> Self {
        Self {
            method: Method::Auto,
            values: Values::new(parameters::all().chain(switches())),
        }
    }

    /// Whether only SCIP can check `line`, and tell what it does.
    fn needs_scip(&self, line: &str) -> bool {
        match parameter_line::parse(line) {
            Ok(Statement::Emphasis(_)) => true,
            Ok(Statement::Assignment(name, _)) => {
                !name.starts_with(PREFIX) && !self.values.has(&name)
            }
            Ok(Statement::Blank) | Err(_) => false,
        }
    }

    /// Applies `line`, as far as that is possible without SCIP. The error is the cause, in words.
    fn apply(&mut self, line: &str) -> Result<(), String> {
        match parameter_line::parse(line)? {
            Statement::Assignment(name, text) => return self.set(&name, &text),
            // No other emphasis changes a parameter under `stabsym/`.
            Statement::Emphasis(words) if words == ["default"] => *self = Self::new(),
            // No other emphasis in the built-in settings changes a parameter of our plugins.
            Statement::Emphasis(words) if words == ["separating", "off"] => {
                let separators =
                    parameters::all().filter(|own| own.name.starts_with("separating/"));
                for separator in separators {
                    self.set(separator.name, "-1")?;
                }
            }
            Statement::Emphasis(_) | Statement::Blank => {}
        }
        Ok(())
    }

    fn set(&mut self, name: &str, text: &str) -> Result<(), String> {
        let refuse = |expected: String| bad_value(name, &expected, text);
        if name == METHOD {
            self.method = Method::parse(text).map_err(refuse)?;
        } else if let Some(value) = self.values.get_mut(name) {
            *value = value.parse(text).map_err(refuse)?;
        } else if name.starts_with(PREFIX) {
            return Err(unknown_parameter(name));
        }
        Ok(())
    }
}

/// Applies `line` to `scip`, unless it is for the solver. The error is the cause, in words.
fn apply_to_scip(scip: Scip, line: &str) -> Result<(), String> {
    match parameter_line::parse(line)? {
        Statement::Emphasis(words) => {
            scip.emphasise(&words.iter().map(String::as_str).collect::<Vec<_>>())
        }
        Statement::Assignment(name, text) if !name.starts_with(PREFIX) => scip.set(&name, &text),
        Statement::Assignment(..) | Statement::Blank => Ok(()),
    }
}

/// Calls `apply` on each line of `text`. An error names the line, and calls the text `name`.
fn for_each_line(
    name: &str,
    text: &str,
    mut apply: impl FnMut(&str) -> Result<(), String>,
) -> Result<()> {
    let mut numbered = text.lines().zip(1..);
    numbered.try_for_each(|(line, number)| {
        apply(line).map_err(|cause| Error::input(name, Some(number), cause))
    })
}

#[cfg(test)]
thread_local! {
    /// The models that this thread has made.
    static MODELS: std::cell::Cell<usize> = const { std::cell::Cell::new(0) };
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
            Some(&(name, text)) => Ok(Self::trusted(name, text)),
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
        let own = self.own_after("parameters", lines)?;
        let text = format!("{}\n{lines}\n", self.text.trim_end());
        Ok(Self::new(&self.name, &text, own))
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

    fn new(name: &str, text: &str, own: OwnParameters) -> Self {
        Self {
            name: name.into(),
            text: text.into(),
            config: Config::new(own.method, &own.values),
            own: Arc::new(own),
        }
    }

    /// Settings whose lines need no check by SCIP, since the tests have made it.
    fn trusted(name: &str, text: &str) -> Self {
        let mut own = OwnParameters::new();
        for line in BASE.lines().chain(text.lines()) {
            own.apply(line).expect("the built-in settings are valid");
        }
        Self::new(name, text, own)
    }

    /// Checks `lines`, which errors will call `name`, and applies them on top of these settings.
    fn own_after(&self, name: &str, lines: &str) -> Result<OwnParameters> {
        let mut own = OwnParameters::clone(&self.own);
        let needs_scip = lines.lines().any(|line| own.needs_scip(line));
        let configured = needs_scip.then(|| self.configure()).transpose()?;
        let scip = configured.as_ref().map(|own| Scip::of(&own.model));
        for_each_line(name, lines, |line| {
            own.apply(line)?;
            scip.map_or(Ok(()), |scip| apply_to_scip(scip, line))
        })?;
        if let Some(scip) = scip {
            // An emphasis changes many parameters, and only SCIP knows which.
            own.values.copy_from(scip);
        }
        Ok(own)
    }

    /// The settings with these lines, which errors will call `name`.
    #[doc(hidden)]
    pub fn from_text(name: &str, text: &str) -> Result<Self> {
        let own = Self::trusted(name, "").own_after(name, text)?;
        Ok(Self::new(name, text, own))
    }

    /// The solver's own parameters among these.
    #[doc(hidden)]
    pub fn config(&self) -> Config {
        self.config
    }

    /// A new model with these settings.
    #[doc(hidden)]
    pub fn configure(&self) -> Result<Configured> {
        #[cfg(test)]
        MODELS.set(MODELS.get() + 1);
        let model = Model::try_new()
            .map_err(Error::Scip)?
            .include_default_plugins()
            .create_prob("stabsym")
            .maximize();
        let scip = Scip::of(&model);
        scip.print_to_stderr()?;
        let findings = plugins::include(scip)?;
        for (name, text) in [("the base settings", BASE), (&self.name, &self.text)] {
            for_each_line(name, text, |line| apply_to_scip(scip, line))?;
        }
        Ok(Configured { model, findings })
    }
}

#[cfg(test)]
mod tests;
