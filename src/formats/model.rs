//! A 0-1 program to be maximised, in CPLEX's LP format and in free MPS.
//!
//! The variable of the input's `k`th vertex is `xk`, so no name from a user's file becomes part of the model.

use std::io::{self, Write};

use super::decimal::Decimal;
use crate::graph::Vertex;

/// The program. Rows refer to variables by their place in `variables`.
pub struct Program {
    /// Lines of comment.
    pub comments: Vec<String>,
    /// The input vertex and the weight of each variable.
    pub variables: Vec<(Vertex, Decimal)>,
    /// The terms and the right-hand side of each `≤` row.
    pub rows: Vec<(Vec<(Vertex, f64)>, f64)>,
}

impl Program {
    fn name(&self, place: Vertex) -> String {
        format!("x{}", self.variables[place as usize].0 + 1)
    }

    /// Writes a sum, a few terms to a line, since readers limit its length.
    fn sum(
        &self,
        out: &mut dyn Write,
        terms: impl Iterator<Item = (Vertex, String)>,
    ) -> io::Result<()> {
        for (i, (place, coefficient)) in terms.enumerate() {
            let (sign, size) = coefficient
                .strip_prefix('-')
                .map_or(('+', &coefficient[..]), |size| ('-', size));
            let gap = if i > 0 && i % 6 == 0 { "\n   " } else { "" };
            write!(out, "{gap} {sign} {size} {}", self.name(place))?;
        }
        Ok(())
    }

    /// Writes the LP format.
    pub fn write_lp(&self, out: &mut dyn Write) -> io::Result<()> {
        self.comments
            .iter()
            .try_for_each(|comment| writeln!(out, "\\ {comment}"))?;
        write!(out, "Maximize\n weight:")?;
        self.sum(
            out,
            (0..).zip(self.variables.iter().map(|variable| variable.1.to_string())),
        )?;
        writeln!(out, "\nSubject To")?;
        for (i, (terms, limit)) in self.rows.iter().enumerate() {
            write!(out, " r{}:", i + 1)?;
            self.sum(
                out,
                terms
                    .iter()
                    .map(|&(place, coefficient)| (place, coefficient.to_string())),
            )?;
            writeln!(out, " <= {limit}")?;
        }
        writeln!(out, "Binary")?;
        (0..self.variables.len() as Vertex)
            .try_for_each(|place| writeln!(out, " {}", self.name(place)))?;
        writeln!(out, "End")
    }

    /// Writes MPS. Its fields stand in the fixed format's columns as long as they fit.
    pub fn write_mps(&self, out: &mut dyn Write) -> io::Result<()> {
        self.comments
            .iter()
            .try_for_each(|comment| writeln!(out, "* {comment}"))?;
        writeln!(
            out,
            "NAME          stabsym\nOBJSENSE\n    MAX\nROWS\n N  weight"
        )?;
        let mut columns = vec![Vec::new(); self.variables.len()];
        for (i, (terms, _)) in self.rows.iter().enumerate() {
            writeln!(out, " L  r{}", i + 1)?;
            terms.iter().for_each(|&(place, coefficient)| {
                columns[place as usize].push((i + 1, coefficient))
            });
        }
        writeln!(
            out,
            "COLUMNS\n    MARKER    'MARKER'                 'INTORG'"
        )?;
        for (column, place) in columns.iter().zip(0..) {
            let name = self.name(place);
            writeln!(
                out,
                "    {name:8}  weight    {}",
                self.variables[place as usize].1
            )?;
            column.iter().try_for_each(|(row, coefficient)| {
                writeln!(out, "    {name:8}  r{row:<7}  {coefficient}")
            })?;
        }
        writeln!(out, "    MARKER    'MARKER'                 'INTEND'\nRHS")?;
        self.rows
            .iter()
            .zip(1..)
            .try_for_each(|((_, limit), row)| writeln!(out, "    RHS       r{row:<7}  {limit}"))?;
        writeln!(out, "BOUNDS")?;
        (0..self.variables.len() as Vertex)
            .try_for_each(|place| writeln!(out, " BV BOUND     {}", self.name(place)))?;
        writeln!(out, "ENDATA")
    }
}
