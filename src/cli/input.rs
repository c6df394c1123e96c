//! The arguments that say how a graph file is read, and which problem it poses.

use std::path::{Path, PathBuf};

use clap::ValueEnum;
use clap::builder::{BoolishValueParser, PossibleValuesParser, TypedValueParser};
use stabsym_base::error::Result;
use stabsym_base::graph::Vertex;
use stabsym_base::stop::Stop;
use stabsym_formats::{self as formats, Format, Hints, LabelledGraph, Reader};
use stabsym_solver::instance::Instance;
use stabsym_solver::task::{Options, Problem, Settings};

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
    /// Whether the first row of a table is a header or a size line, not an edge
    #[arg(long, value_name = "yes|no", value_parser = BoolishValueParser::new(), hide_possible_values = true)]
    header: Option<bool>,
    /// The byte between the cells of a table, or `tab` or `space` [default: told from the rows]
    #[arg(long, value_name = "CHAR", value_parser = delimiter)]
    delimiter: Option<u8>,
    /// The columns of a table that hold the two ends of an edge, by name or by number from 1
    #[arg(long, value_name = "A,B", value_parser = two_columns)]
    columns: Option<[String; 2]>,
    /// Take the vertex weights from this file: rows of an id and a weight. New ids become isolated vertices
    #[arg(long, value_name = "FILE")]
    weights: Option<PathBuf>,
    /// The vertex attribute, or the column of --weights, that holds the weights; '' for none [default: weight]
    #[arg(long, value_name = "NAME")]
    weight_attribute: Option<String>,
    /// What a loop means. In a vertex cover, its vertex is always taken
    #[arg(long, value_enum, default_value_t)]
    loops: Loops,
    /// For campaigns: put the vertices in a random order
    #[arg(long, hide = true)]
    relabel: Option<u64>,
}

/// Which settings to use.
#[derive(clap::Args, Clone)]
pub struct SettingsChoice {
    /// A SCIP settings file, or built-in settings such as sst or sstcc-pre-str
    #[arg(long, value_name = "FILE|NAME")]
    settings: Option<PathBuf>,
    /// Override one parameter; may be repeated
    #[arg(long, value_name = "NAME=VALUE")]
    set: Vec<String>,
}

fn delimiter(text: &str) -> Result<u8, String> {
    match text.as_bytes() {
        b"tab" | b"\\t" => Ok(b'\t'),
        b"space" => Ok(b' '),
        &[byte] if byte != b'"' => Ok(byte),
        _ => Err("expected one ASCII character other than a quote, or `tab` or `space`".into()),
    }
}

fn two_columns(text: &str) -> Result<[String; 2], String> {
    match text.split(',').map(str::trim).collect::<Vec<_>>()[..] {
        [first, second] if !first.is_empty() && !second.is_empty() => {
            Ok([first.into(), second.into()])
        }
        _ => Err("expected two columns with a comma between them, such as 2,4 or IID1,IID2".into()),
    }
}

/// The problem with this name.
pub fn problem_named(name: &str) -> Option<Problem> {
    Problem::ALL
        .into_iter()
        .find(|&problem| problem.name() == name || problem.short_name() == name)
}

/// Parses `--problem`.
pub fn problem_parser() -> impl TypedValueParser<Value = Problem> {
    PossibleValuesParser::new(Problem::ALL.map(Problem::name))
        .map(|name| problem_named(&name).unwrap_or_default())
}

impl SettingsChoice {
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
    /// Whether the vertices are put in a random order.
    pub fn is_shuffled(&self) -> bool {
        self.relabel.is_some()
    }

    /// The file of weights, if there is one.
    pub fn weights(&self) -> Option<&Path> {
        self.weights.as_deref()
    }

    /// The options for `problem`, with the rule for loops.
    pub fn options(&self, problem: Problem) -> Options {
        let options = Options::default().problem(problem);
        match self.loops {
            Loops::Drop => options,
            Loops::Forbid => options.forbid_loops(),
        }
    }

    fn hints(&self) -> Hints {
        Hints {
            format: self.format,
            header: self.header,
            delimiter: self.delimiter,
            columns: self.columns.clone(),
            weights: self.weights.clone(),
            weight_attribute: self.weight_attribute.clone(),
        }
    }

    /// Opens a file.
    pub fn open(&self, path: &Path, stop: &Stop) -> Result<Reader> {
        Reader::open(path, self.hints(), stop)
    }

    /// Reads the next graph and logs its warnings. Also returns the vertices that its loops bar from stable sets.
    pub fn next(&self, reader: &mut Reader, problem: Problem) -> Result<(Instance, Vec<Vertex>)> {
        let instance = reader.read()?;
        Ok(self.prepared(instance, reader.name(), problem))
    }

    /// Reads a file's first graph, as [`Self::next`] does.
    pub fn first(
        &self,
        path: &Path,
        problem: Problem,
        stop: &Stop,
    ) -> Result<(Instance, Vec<Vertex>)> {
        let instance = formats::read(path, &self.hints(), stop)?;
        Ok(self.prepared(instance, &formats::name_of(path), problem))
    }

    fn prepared(
        &self,
        mut instance: LabelledGraph,
        file: &str,
        problem: Problem,
    ) -> (Instance, Vec<Vertex>) {
        if let Some(seed) = self.relabel {
            instance = instance.shuffled(seed);
        }
        let mut instance = Instance(instance);
        let barred = self.options(problem).barred_in(&instance).to_vec();
        if let Some(line) = instance.first_loop.filter(|_| self.loops == Loops::Drop) {
            let count = instance.loop_count();
            let loops = if count == 1 { "loop" } else { "loops" };
            let effect = match barred.first() {
                None => {
                    format!("dropped {count} {loops}; `--loops forbid` bars such vertices instead")
                }
                Some(&v) => format!(
                    "a loop forces its vertex into the cover; the file has {count} {loops}, such as at {}",
                    instance.labels.of(v)
                ),
            };
            instance.warnings.push(format!("{file}:{line}: {effect}"));
        }
        for warning in instance.warnings() {
            log::warn!("{warning}");
        }
        (instance, barred)
    }
}
