//! The arguments that say how a graph file is read, and which problem it poses.

use std::path::{Path, PathBuf};

use clap::ValueEnum;
use clap::builder::{BoolishValueParser, PossibleValuesParser, TypedValueParser};

use crate::error::Result;
use crate::formats::{Format, Hints, Instance, Reader};
use crate::graph::Vertex;
use crate::solver::{Problem, Settings};

/// What a loop means for a stable set or clique.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum Loops {
    /// Ignore it
    #[default]
    Drop,
    /// Bar its vertex
    Forbid,
}

/// How to read a graph.
#[derive(clap::Args, Clone, Default)]
pub struct Reading {
    /// The file's format [default: told from its content]
    #[arg(long)]
    format: Option<Format>,
    /// Whether the first row of an edge list is a header or a size line, not an edge
    #[arg(long, value_name = "yes|no", value_parser = BoolishValueParser::new(), hide_possible_values = true)]
    header: Option<bool>,
    /// What a loop means. In a vertex cover, its vertex is always taken
    #[arg(long, value_enum, default_value_t)]
    loops: Loops,
    /// For campaigns: put the vertices in a random order
    #[arg(long, hide = true)]
    relabel: Option<u64>,
}

/// Which settings to use.
#[derive(clap::Args, Clone)]
pub struct Tuning {
    /// A SCIP settings file, or built-in settings such as sst or sstcc-pre-str
    #[arg(long, value_name = "FILE|NAME")]
    settings: Option<PathBuf>,
    /// Override one parameter; may be repeated
    #[arg(long, value_name = "NAME=VALUE")]
    set: Vec<String>,
}

/// The problem with this name.
pub fn problem_named(name: &str) -> Option<Problem> {
    Problem::ALL
        .into_iter()
        .find(|&problem| problem.name() == name || short_name(problem) == name)
}

/// A problem's name in solution files.
pub fn short_name(problem: Problem) -> &'static str {
    match problem {
        Problem::StableSet => "is",
        Problem::Clique => "cl",
        Problem::VertexCover => "vc",
    }
}

/// Parses `--problem`.
pub fn problem_parser() -> impl TypedValueParser<Value = Problem> {
    PossibleValuesParser::new(Problem::ALL.map(Problem::name))
        .map(|name| problem_named(&name).unwrap_or_default())
}

impl Tuning {
    /// Loads the settings, or those named `fallback`, with `more` lines after the user's.
    pub fn load(&self, fallback: Option<&str>, more: &[String]) -> Result<Settings> {
        let settings = match (&self.settings, fallback) {
            (Some(path), _) => Settings::load(path)?,
            (None, Some(name)) => Settings::load(name)?,
            (None, None) => Settings::default(),
        };
        let lines = [&self.set[..], more].concat();
        if lines.is_empty() {
            Ok(settings)
        } else {
            settings.with(&lines.join("\n"))
        }
    }
}

impl Reading {
    /// Opens a file.
    pub fn open(&self, path: &Path) -> Result<Reader> {
        Reader::open(
            path,
            Hints {
                format: self.format,
                header: self.header,
                ..Hints::default()
            },
        )
    }

    /// Reads the next graph and logs its warnings. Also returns the vertices that its loops bar from stable sets.
    pub fn next(&self, reader: &mut Reader, problem: Problem) -> Result<(Instance, Vec<Vertex>)> {
        let mut instance = reader.read()?;
        if let Some(seed) = self.relabel {
            instance = instance.shuffled(seed);
        }
        let bar = self.loops == Loops::Forbid || problem == Problem::VertexCover;
        if let Some(line) = instance.first_loop.filter(|_| !bar) {
            let count = instance.looped.len();
            let loops = if count == 1 { "loop" } else { "loops" };
            instance.warnings.push(format!(
                "{}:{line}: dropped {count} {loops}; `--loops forbid` bars such vertices instead",
                reader.name()
            ));
        }
        for warning in &instance.warnings {
            log::warn!("{warning}");
        }
        let barred = if bar {
            instance.looped.clone()
        } else {
            Vec::new()
        };
        Ok((instance, barred))
    }

    /// Reads a file's first graph, as [`Self::next`] does.
    pub fn first(&self, path: &Path, problem: Problem) -> Result<(Instance, Vec<Vertex>)> {
        let mut reader = self.open(path)?;
        let first = self.next(&mut reader, problem)?;
        if reader.has_more()? {
            log::warn!(
                "{}: the file holds several graphs; the first is used",
                reader.name()
            );
        }
        Ok(first)
    }
}
