//! A 0-1 program in CPLEX's LP format and in free MPS, written so that CBC, GLPK, HiGHS and SCIP all read it.
//!
//! A variable is called `x` and a number, so no name from a user's file becomes part of the model.

use std::io::{self, Write};

use stabsym_base::decimal::Decimal;
use stabsym_base::graph::Vertex;

/// Readers of the LP format limit the length of a line.
const TERMS_PER_LINE: usize = 6;

/// A binary variable.
pub struct Variable {
    /// The number in its name.
    pub number: u32,
    /// What it adds to the weight.
    pub weight: Decimal,
}

/// The inequality `Σ coefficient · variable ≤ limit`.
pub struct Row {
    /// Each variable's place in [`Program::variables`], with its coefficient.
    pub terms: Vec<(Vertex, f64)>,
    /// The right-hand side.
    pub limit: f64,
}

/// A program that asks for the largest weight.
pub struct Program {
    /// One short line of comment, which opens the file.
    pub title: String,
    /// Lines of comment, of any number and length. They follow the end of the model, where CBC has
    /// stopped reading: it crashes on a long comment, and on 100,000 in a row.
    pub appendix: Vec<String>,
    /// Whether the objective is the negated weight, to be minimised. MPS has no other sense that all solvers read.
    pub minimise: bool,
    /// The variables.
    pub variables: Vec<Variable>,
    /// The constraints.
    pub rows: Vec<Row>,
}

impl Program {
    /// Gives a program without variables one that must be 0, since GLPK reads no empty objective.
    pub fn never_empty(mut self) -> Self {
        if self.variables.is_empty() {
            let weight = Decimal::default();
            self.variables.push(Variable { number: 0, weight });
            self.rows.push(Row {
                terms: vec![(0, 1.0)],
                limit: 0.0,
            });
        }
        self
    }

    fn name(&self, place: Vertex) -> String {
        format!("x{}", self.variables[place as usize].number)
    }

    fn places(&self) -> impl Iterator<Item = Vertex> {
        0..self.variables.len() as Vertex
    }

    /// A variable's coefficient in the objective.
    fn cost(&self, place: Vertex) -> Decimal {
        let weight = &self.variables[place as usize].weight;
        if self.minimise {
            -weight
        } else {
            weight.clone()
        }
    }

    fn write_sum(
        &self,
        out: &mut dyn Write,
        terms: impl Iterator<Item = (Vertex, impl ToString)>,
    ) -> io::Result<()> {
        for (i, (place, coefficient)) in terms.enumerate() {
            if i > 0 && i % TERMS_PER_LINE == 0 {
                write!(out, "\n   ")?;
            }
            let coefficient = coefficient.to_string();
            match coefficient.strip_prefix('-') {
                Some(size) => write!(out, " - {size}")?,
                None => write!(out, " + {coefficient}")?,
            }
            write!(out, " {}", self.name(place))?;
        }
        Ok(())
    }

    fn write_appendix(&self, out: &mut dyn Write, comment_mark: char) -> io::Result<()> {
        for line in &self.appendix {
            writeln!(out, "{comment_mark} {line}")?;
        }
        Ok(())
    }

    /// Writes the LP format.
    pub fn write_lp(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "\\ {}", self.title)?;
        let sense = if self.minimise {
            "Minimize"
        } else {
            "Maximize"
        };
        write!(out, "{sense}\n weight:")?;
        self.write_sum(out, self.places().map(|place| (place, self.cost(place))))?;
        writeln!(out, "\nSubject To")?;
        for (row, number) in self.rows.iter().zip(1..) {
            write!(out, " r{number}:")?;
            self.write_sum(out, row.terms.iter().copied())?;
            writeln!(out, " <= {}", row.limit)?;
        }
        writeln!(out, "Binary")?;
        for place in self.places() {
            writeln!(out, " {}", self.name(place))?;
        }
        writeln!(out, "End")?;
        self.write_appendix(out, '\\')
    }

    /// For each variable, the numbers of its rows with its coefficients there.
    fn columns(&self) -> Vec<Vec<(usize, f64)>> {
        let mut columns = vec![Vec::new(); self.variables.len()];
        for (row, number) in self.rows.iter().zip(1..) {
            for &(place, coefficient) in &row.terms {
                columns[place as usize].push((number, coefficient));
            }
        }
        columns
    }

    /// Writes MPS. Its fields stand in the fixed format's columns as long as they fit.
    pub fn write_mps(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "* {}", self.title)?;
        writeln!(out, "NAME          stabsym")?;
        if !self.minimise {
            writeln!(out, "OBJSENSE\n    MAX")?;
        }
        writeln!(out, "ROWS\n N  weight")?;
        for number in 1..=self.rows.len() {
            writeln!(out, " L  r{number}")?;
        }
        writeln!(out, "COLUMNS")?;
        writeln!(out, "    MARKER    'MARKER'                 'INTORG'")?;
        for (place, column) in self.places().zip(self.columns()) {
            let name = self.name(place);
            writeln!(out, "    {name:8}  weight    {}", self.cost(place))?;
            for (row, coefficient) in column {
                writeln!(out, "    {name:8}  r{row:<7}  {coefficient}")?;
            }
        }
        writeln!(out, "    MARKER    'MARKER'                 'INTEND'")?;
        writeln!(out, "RHS")?;
        for (row, number) in self.rows.iter().zip(1..) {
            writeln!(out, "    RHS       r{number:<7}  {}", row.limit)?;
        }
        writeln!(out, "BOUNDS")?;
        for place in self.places() {
            writeln!(out, " BV BOUND     {}", self.name(place))?;
        }
        writeln!(out, "ENDATA")?;
        self.write_appendix(out, '*')
    }
}
