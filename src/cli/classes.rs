//! The result of `stabsym enumerate`, as JSON and as text. The sets are written as they come, the
//! totals last.
//!
//! docs/enumeration.md describes each field, and none is ever removed.

use std::io::{self, BufWriter, Stdout, Write};
use std::path::Path;

use num_bigint::BigUint;
use serde::Serialize;
use stabsym_base::decimal::Decimal;
use stabsym_base::error::{Error, Result};
use stabsym_base::graph::Weight;
use stabsym_formats::{FORMAT_VERSION, tame};
use stabsym_solver::enumerate::Class;
use stabsym_solver::instance::Instance;
use stabsym_solver::task::Problem;

use super::restriction::RestrictionReport;
use super::terminal;

const BUFFER_BYTES: usize = 1 << 16;
/// The status of a list that holds every class.
pub const COMPLETE: &str = "complete";

/// What was asked.
#[derive(Serialize)]
pub struct Heading {
    format_version: u32,
    version: &'static str,
    file: String,
    problem: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    restriction: Option<RestrictionReport>,
}

impl Heading {
    /// The heading for the graph in `file`.
    pub fn new(file: &Path, problem: Problem, restriction: Option<RestrictionReport>) -> Self {
        Self {
            format_version: FORMAT_VERSION,
            version: env!("CARGO_PKG_VERSION"),
            file: file.display().to_string(),
            problem: problem.name(),
            restriction,
        }
    }
}

#[derive(Serialize)]
struct Totals<'a> {
    status: &'a str,
    complete: bool,
    classes: u64,
    count: String,
    group_order: Option<String>,
    seconds: f64,
    warnings: &'a [String],
}

/// Writes one result to standard output.
pub struct Printer {
    out: BufWriter<Stdout>,
    is_json: bool,
    heading: Heading,
    /// Each vertex's id, as it is written.
    ids: Vec<String>,
    places: i32,
    /// The last set's value and its text, which is reused since most lists have only one value.
    value: (Weight, String),
    warnings: Vec<String>,
    classes: u64,
    count: BigUint,
}

fn failure(error: io::Error) -> Error {
    Error::io(Path::new("standard output"))(error)
}

impl Printer {
    /// A printer that has written nothing. It waits for the first set, so that bad input leaves no
    /// output.
    pub fn new(heading: Heading, is_json: bool) -> Self {
        Self {
            out: BufWriter::with_capacity(BUFFER_BYTES, io::stdout()),
            is_json,
            heading,
            ids: Vec::new(),
            places: 0,
            value: (0, "0".into()),
            warnings: Vec::new(),
            classes: 0,
            count: BigUint::ZERO,
        }
    }

    /// Takes the ids, the scale of the weights and the warnings from the graph that has been read.
    pub fn describe(&mut self, instance: &Instance) -> Result<()> {
        for v in instance.graph.vertices() {
            let label = instance.labels.of(v);
            self.ids.push(if self.is_json {
                terminal::to_json(&label)?
            } else {
                label.to_string()
            });
        }
        self.places = instance.decimals;
        self.warnings.clone_from(&instance.warnings);
        Ok(())
    }

    /// The number of classes written.
    pub fn classes(&self) -> u64 {
        self.classes
    }

    fn write_heading(&mut self) -> Result<()> {
        let text = if self.is_json {
            let object = terminal::to_json(&self.heading)?;
            format!("{},\"sets\":[", object.strip_suffix('}').unwrap_or(&object))
        } else {
            let file = tame(&self.heading.file);
            let problem = self.heading.problem.replace('-', " ");
            format!("file      {file}\nproblem   {problem}\n")
        };
        self.out.write_all(text.as_bytes()).map_err(failure)
    }

    fn write_ids(&mut self, vertices: &[usize], separator: &[u8]) -> io::Result<()> {
        for (index, &v) in vertices.iter().enumerate() {
            if index > 0 {
                self.out.write_all(separator)?;
            }
            self.out.write_all(self.ids[v].as_bytes())?;
        }
        Ok(())
    }

    fn write_class(&mut self, class: &Class) -> io::Result<()> {
        if self.value.0 != class.value {
            let text = Decimal::new(class.value, self.places).to_string();
            self.value = (class.value, text);
        }
        let order = &class.stabiliser_order;
        let count = &class.count;
        if !self.is_json {
            let value = &self.value.1;
            write!(
                self.out,
                "set       value {value}, stabiliser {order}, count {count}: "
            )?;
            self.write_ids(&class.vertices, b" ")?;
            return self.out.write_all(b"\n");
        }
        if self.classes > 0 {
            self.out.write_all(b",")?;
        }
        self.out.write_all(b"\n{\"vertices\":[")?;
        self.write_ids(&class.vertices, b",")?;
        let value = &self.value.1;
        write!(
            self.out,
            r#"],"value":{value},"stabiliser_order":"{order}","count":"{count}"}}"#
        )
    }

    /// Writes one class.
    pub fn class(&mut self, class: &Class) -> Result<()> {
        if self.classes == 0 {
            self.write_heading()?;
        }
        self.write_class(class).map_err(failure)?;
        self.classes += 1;
        self.count += &class.count;
        Ok(())
    }

    /// Flushes standard output.
    pub fn flush(&mut self) -> Result<()> {
        self.out.flush().map_err(failure)
    }

    fn totals_as_text(&self, totals: &Totals) -> String {
        let mut status = totals.status.to_owned();
        if !totals.complete {
            status += ", so the list may lack classes";
        }
        if let Some(restriction) = &self.heading.restriction {
            status = format!("{status}, {}", restriction.note);
        }
        let lines = [
            format!("status    {status}\n"),
            format!("classes   {}\n", totals.classes),
            format!("count     {}\n", totals.count),
            format!(
                "group     {}\n",
                totals.group_order.as_deref().unwrap_or("unknown")
            ),
            format!("seconds   {:.2}\n", totals.seconds),
        ];
        lines.concat()
    }

    /// Writes the totals of the classes that were written.
    pub fn finish(
        &mut self,
        status: &str,
        group_order: Option<BigUint>,
        seconds: f64,
    ) -> Result<()> {
        if self.classes == 0 {
            self.write_heading()?;
        }
        let totals = Totals {
            status,
            complete: status == COMPLETE,
            classes: self.classes,
            count: self.count.to_string(),
            group_order: group_order.map(|order| order.to_string()),
            seconds,
            warnings: &self.warnings,
        };
        let text = if self.is_json {
            let object = terminal::to_json(&totals)?;
            format!("\n],{}\n", object.strip_prefix('{').unwrap_or(&object))
        } else {
            self.totals_as_text(&totals)
        };
        self.out.write_all(text.as_bytes()).map_err(failure)?;
        self.flush()
    }
}
