//! From a file to its graphs: finds the format, and hands the lines to its reader.

use std::path::Path;

use stabsym_base::error::{Error, Result};
use stabsym_base::memory;
use stabsym_base::stop::Stop;

use super::builder::ParsedGraph;
use super::documents::{dot, gml, json, pajek, sections, xml};
use super::format::{Format, Hints};
use super::instance::LabelledGraph;
use super::lines::Lines;
use super::rows::{adjacency, edge_list, matrix, two_rows};
use super::weights::Weights;
use super::{detect, dimacs, dimacs_binary, fields, graph6, matrix_market, metis, weight_file};

/// The graphs of one file.
pub struct Reader {
    lines: Lines,
    format: Format,
    hints: Hints,
    warnings: Vec<String>,
}

/// Adds a hint to an error in a file that was guessed to be METIS. An edge list has rows of bare
/// numbers too, so the guess may be what is wrong.
fn name_the_other_reading(mut error: Error) -> Error {
    if let Error::Input { cause, .. } = &mut error {
        cause.push_str("; it was read as METIS, and `--format edgelist` reads a row as one edge");
    }
    error
}

/// `result`, unless `stop` has fired. A stopped stream looks like a damaged or shorter file, so neither
/// an error nor a graph can be trusted then.
fn unless_stopped<T>(result: Result<T>, stop: &Stop) -> Result<T> {
    stop.check().and(result)
}

impl Reader {
    /// Opens a path, or standard input for `-`. Once `stop` fires and [a short grace](Stop::with_grace)
    /// is over, this and every later call ends with [`Error::Stopped`].
    pub fn open(path: &Path, hints: Hints, stop: &Stop) -> Result<Self> {
        let stop = stop.with_grace();
        let opened = Lines::open_within(path, &stop).and_then(|lines| Self::new(lines, hints));
        unless_stopped(opened, &stop)
    }

    /// Reads from `lines`.
    pub fn new(mut lines: Lines, hints: Hints) -> Result<Self> {
        let mut warnings = lines.archive_warnings.clone();
        let format = detect::format(&mut lines, &hints, &mut warnings)?;
        Ok(Self {
            lines,
            format,
            hints,
            warnings,
        })
    }

    /// The name of the file.
    pub fn name(&self) -> &str {
        self.lines.name()
    }

    fn parse(&mut self) -> Result<ParsedGraph> {
        let Self { lines, hints, .. } = self;
        match self.format {
            Format::Dimacs | Format::Pace => dimacs::read(lines),
            Format::DimacsBinary => dimacs_binary::read(lines),
            Format::Metis if hints.format.is_none() => {
                metis::read(lines).map_err(name_the_other_reading)
            }
            Format::Metis => metis::read(lines),
            Format::MatrixMarket => matrix_market::read(lines),
            Format::Graph6 | Format::Sparse6 | Format::Digraph6 | Format::Disparse6 => {
                graph6::read(lines)
            }
            Format::EdgeList | Format::Csv => edge_list::read(lines, hints),
            Format::TwoRows => two_rows::read(lines, hints),
            Format::Matrix => matrix::read(lines, hints),
            Format::AdjList => adjacency::read(lines, hints),
            Format::MultilineAdjList => adjacency::read_multiline(lines),
            Format::Lad => adjacency::read_lad(lines),
            Format::Lgl => adjacency::read_lgl(lines),
            Format::Sif => adjacency::read_sif(lines, hints),
            Format::GraphMl | Format::Gexf => xml::read(lines, hints),
            Format::Gml => gml::read(lines, hints),
            Format::Dot => dot::read(lines, hints),
            Format::Json => json::read(lines, hints),
            Format::Pajek => pajek::read(lines, hints),
            Format::Tgf => sections::read_tgf(lines, hints),
            Format::Gdf => sections::read_gdf(lines, hints),
        }
    }

    /// Reads the next graph.
    pub fn read(&mut self) -> Result<LabelledGraph> {
        let stop = &self.lines.stop().clone();
        unless_stopped(memory::limited_by(stop, || self.read_graph()), stop)
    }

    fn read_graph(&mut self) -> Result<LabelledGraph> {
        let mut parsed = self.parse()?;
        parsed.warnings.splice(..0, self.warnings.drain(..));
        let (name, format) = (self.name(), self.format);
        if self.hints.columns.is_some() && parsed.columns.is_none() && format != Format::Json {
            parsed.warnings.push(format!(
                "{name}: `--columns` does not apply to the format {format}, and is ignored"
            ));
        }
        let attribute = self.hints.weight_attribute.as_deref();
        if let Some(path) = &self.hints.weights {
            let mut lines = Lines::open_within(path, self.lines.stop())?;
            weight_file::apply(&mut lines, attribute, &mut parsed)?;
            return parsed.weighed(lines.name(), format);
        }
        match attribute {
            Some("") => parsed.weights = Weights::default(),
            Some(wanted) if parsed.weights_from.is_none() => {
                let cause = format!(
                    "the format {format} has no vertex attributes, so no {wanted:?}; `--weights` takes the weights from another file"
                );
                return Err(Error::input(name, None, cause));
            }
            _ => {}
        }
        parsed.weighed(name, format)
    }

    /// Whether another graph follows.
    pub fn has_more(&mut self) -> Result<bool> {
        while unless_stopped(self.lines.advance(), self.lines.stop())? {
            if !fields::is_blank(self.lines.text()) {
                self.lines.step_back();
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// Reads the first graph in a file of any format, and warns if others follow.
pub fn read(path: impl AsRef<Path>, hints: &Hints, stop: &Stop) -> Result<LabelledGraph> {
    let mut reader = Reader::open(path.as_ref(), hints.clone(), stop)?;
    let mut instance = reader.read()?;
    if reader.has_more()? {
        let name = reader.name();
        let warning = format!("{name}: the file holds several graphs; the first is used");
        instance.warnings.push(warning);
    }
    Ok(instance)
}

/// Reads each graph of a file in turn. An error ends them.
pub fn read_all<P: AsRef<Path>>(
    path: P,
    hints: &Hints,
) -> Result<impl Iterator<Item = Result<LabelledGraph>> + use<P>> {
    let mut reader = Reader::open(path.as_ref(), hints.clone(), &Stop::default())?;
    let mut goes_on = Ok(true);
    Ok(std::iter::from_fn(move || {
        match std::mem::replace(&mut goes_on, Ok(false)) {
            Ok(true) => {}
            Ok(false) => return None,
            Err(error) => return Some(Err(error)),
        }
        let instance = reader.read();
        if instance.is_ok() {
            goes_on = reader.has_more();
        }
        Some(instance)
    }))
}
