//! An LP of our own in SCIP's LP solver, with no SCIP around it. It maximises.

use std::ffi::c_int;
use std::ptr::null_mut;

use russcip::ffi;
use stabsym_base::error::Result;
use stabsym_base::work::{Spend, Work};

use super::ffi_call::{call, raw};

/// The solver pauses after at least so many iterations.
pub(super) const ITERATIONS_PER_STEP: c_int = 100;
/// A pause resets the solver's guard against cycling. So the time between two pauses grows, by
/// `iterations so far / this`.
const ITERATIONS_PER_STEP_GROWTH: c_int = 8;
/// The fixed cost of a step, in iterations.
const STEP_OVERHEAD: c_int = 10;

/// The work of an iteration: fixed, for each row or column, for each coefficient, and for each
/// pair of values that are no simple fractions.
const FIXED_WORK: f64 = 4000.0;
const LINE_WORK: f64 = 6.0;
const COEFFICIENT_WORK: f64 = 1.5;
const FRACTIONAL_PAIR_WORK: f64 = 0.4;
/// A value this close to a half or a third counts as one.
const SIMPLE_FRACTION: f64 = 1e-6;

/// The work of one iteration in an LP of so many `lines`, rows and columns together, at the point
/// with `values`. Most of it goes into the basis, which is the denser, the more of those are
/// no multiples of a half or a third.
pub(super) fn iteration_work(
    lines: usize,
    coefficients: usize,
    values: impl Iterator<Item = f64>,
) -> Work {
    let is_multiple = |x: f64, denominator: f64| (denominator * x).fract().abs() <= SIMPLE_FRACTION;
    let fractional = values
        .filter(|&x| !is_multiple(x, 3.0) && !is_multiple(x, 2.0))
        .count() as f64;
    let sparse_work =
        FIXED_WORK + LINE_WORK * lines as f64 + COEFFICIENT_WORK * coefficients as f64;
    (sparse_work + FRACTIONAL_PAIR_WORK * fractional * fractional) as Work
}

/// Which simplex algorithm suits the last change.
#[derive(Clone, Copy, Debug)]
pub enum Algorithm {
    /// For a new objective.
    Primal,
    /// For new rows and bounds.
    Dual,
}

/// A basic solution that the solver takes for optimal, within its tolerances.
pub struct Basic {
    /// One for each column.
    pub values: Vec<f64>,
    /// For each row, what the objective gains from a unit more on its right-hand side.
    pub duals: Vec<f64>,
}

/// The terms of a row, by column, and its right-hand side.
pub type SparseRow = (Vec<(usize, f64)>, f64);

/// An LP, which keeps its basis through all changes.
pub struct Simplex {
    solver: *mut ffi::SCIP_LPI,
    columns: usize,
    rows: usize,
}

impl Simplex {
    /// An empty LP.
    pub fn new() -> Result<Self> {
        let mut solver = null_mut();
        let sense = ffi::SCIP_ObjSen_SCIP_OBJSEN_MAXIMIZE;
        call!(SCIPlpiCreate(
            &mut solver,
            null_mut(),
            c"stabsym".as_ptr(),
            sense
        ))?;
        let simplex = Self {
            solver,
            columns: 0,
            rows: 0,
        };
        // Presolving loses the basis at a pause, and our coefficients need no scaling.
        simplex.set(ffi::SCIP_LPParam_SCIP_LPPAR_PRESOLVING, 0)?;
        simplex.set(ffi::SCIP_LPParam_SCIP_LPPAR_SCALING, 0)?;
        Ok(simplex)
    }

    fn set(&self, parameter: ffi::SCIP_LPPARAM, value: c_int) -> Result<()> {
        call!(SCIPlpiSetIntpar(self.solver, parameter, value))
    }

    fn infinity(&self) -> f64 {
        raw!(SCIPlpiInfinity(self.solver))
    }

    /// Adds `count` columns from 0 to `upper`, with no cost and no coefficients.
    pub fn add_columns(&mut self, count: usize, upper: f64) -> Result<()> {
        let zeros = vec![0.0; count];
        let uppers = vec![upper; count];
        call!(SCIPlpiAddCols(
            self.solver,
            count as c_int,
            zeros.as_ptr(),
            zeros.as_ptr(),
            uppers.as_ptr(),
            null_mut(),
            0,
            null_mut(),
            null_mut(),
            null_mut()
        ))?;
        self.columns += count;
        Ok(())
    }

    /// Adds rows that have no left-hand side.
    pub fn add_rows(&mut self, rows: impl Iterator<Item = SparseRow>) -> Result<()> {
        let mut limits = Vec::new();
        let mut starts = Vec::new();
        let mut columns = Vec::new();
        let mut values = Vec::new();
        for (terms, limit) in rows {
            limits.push(limit);
            starts.push(values.len() as c_int);
            for (column, value) in terms {
                assert!(column < self.columns);
                columns.push(column as c_int);
                values.push(value);
            }
        }
        let unbounded = vec![-self.infinity(); limits.len()];
        call!(SCIPlpiAddRows(
            self.solver,
            limits.len() as c_int,
            unbounded.as_ptr(),
            limits.as_ptr(),
            null_mut(),
            values.len() as c_int,
            starts.as_ptr(),
            columns.as_ptr(),
            values.as_ptr()
        ))?;
        self.rows += limits.len();
        Ok(())
    }

    /// Removes the marked `rows` and `columns`. The others keep their order.
    pub fn remove(&mut self, rows: &[bool], columns: &[bool]) -> Result<()> {
        assert_eq!((rows.len(), columns.len()), (self.rows, self.columns));
        let marks = |gone: &[bool]| -> Vec<c_int> { gone.iter().map(|&is| is.into()).collect() };
        call!(SCIPlpiDelRowset(self.solver, marks(rows).as_mut_ptr()))?;
        call!(SCIPlpiDelColset(self.solver, marks(columns).as_mut_ptr()))?;
        let kept = |gone: &[bool]| gone.iter().filter(|&&is| !is).count();
        self.rows = kept(rows);
        self.columns = kept(columns);
        Ok(())
    }

    /// Replaces the cost of every column.
    pub fn set_objective(&mut self, costs: &[f64]) -> Result<()> {
        assert_eq!(costs.len(), self.columns);
        let count = costs.len() as c_int;
        let columns: Vec<c_int> = (0..count).collect();
        call!(SCIPlpiChgObj(
            self.solver,
            count,
            columns.as_ptr(),
            costs.as_ptr()
        ))
    }

    /// Replaces the bounds of `column`.
    pub fn set_bounds(&mut self, column: usize, lower: f64, upper: f64) -> Result<()> {
        assert!(column < self.columns);
        call!(SCIPlpiChgBounds(
            self.solver,
            1,
            &(column as c_int),
            &lower,
            &upper
        ))
    }

    /// Replaces the sides of `row`.
    pub fn set_sides(&mut self, row: usize, left: Option<f64>, right: f64) -> Result<()> {
        assert!(row < self.rows);
        let left = left.unwrap_or(-self.infinity());
        call!(SCIPlpiChgSides(
            self.solver,
            1,
            &(row as c_int),
            &left,
            &right
        ))
    }

    /// The solution at which the solver stands, if it has one.
    fn solution(&self) -> Option<Basic> {
        let mut values = vec![0.0; self.columns];
        let mut duals = vec![0.0; self.rows];
        let primal = values.as_mut_ptr();
        let dual = duals.as_mut_ptr();
        call!(SCIPlpiGetSol(
            self.solver,
            null_mut(),
            primal,
            dual,
            null_mut(),
            null_mut()
        ))
        .ok()?;
        Some(Basic { values, duals })
    }

    /// Solves in steps, with `spend` after each. There is no solution if that says no, or if the
    /// solver gives up.
    pub fn solve(&mut self, algorithm: Algorithm, spend: Spend) -> Result<Option<Basic>> {
        let mut coefficients = 0;
        call!(SCIPlpiGetNNonz(self.solver, &mut coefficients))?;
        let mut total: c_int = 0;
        loop {
            let step = ITERATIONS_PER_STEP + total / ITERATIONS_PER_STEP_GROWTH;
            self.set(ffi::SCIP_LPParam_SCIP_LPPAR_LPITLIM, step)?;
            let solved = match algorithm {
                Algorithm::Primal => call!(SCIPlpiSolvePrimal(self.solver)),
                Algorithm::Dual => call!(SCIPlpiSolveDual(self.solver)),
            };
            let mut iterations = 0;
            call!(SCIPlpiGetIterations(self.solver, &mut iterations))?;
            total = total.saturating_add(iterations);

            let solution = solved.ok().and_then(|()| self.solution());
            let values = solution
                .iter()
                .flat_map(|basic| basic.values.iter().copied());
            let each = iteration_work(self.rows + self.columns, coefficients as usize, values);
            if !spend((iterations + STEP_OVERHEAD) as Work * each) {
                return Ok(None);
            }
            if raw!(SCIPlpiIsOptimal(self.solver)) != 0 {
                return Ok(solution);
            }
            if raw!(SCIPlpiIsIterlimExc(self.solver)) == 0 {
                // The next LP should not start from the basis that this one failed on.
                return call!(SCIPlpiClearState(self.solver)).map(|()| None);
            }
        }
    }
}

impl Drop for Simplex {
    fn drop(&mut self) {
        raw!(SCIPlpiFree(&mut self.solver));
    }
}
