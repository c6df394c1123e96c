//! The LP relaxation, solved to as many digits as a bound needs.
//!
//! The LP solver resolves about nine digits, and weights have up to eighteen. With slacks `s` for
//! the rows and any multipliers `y`, the objective is `w·x = y·b + r·x − y·s`, where `r = w − yA`.
//! If `y` is nearly optimal, the costs that violate complementary slackness are tiny. So the costs
//! `r` and `−y` are scaled up until those show, the others are capped, and the duals of that LP are
//! a correction to `y` (iterative refinement, after Gleixner, Steffy and Wolter).

use stabsym_base::error::Result;
use stabsym_base::graph::Graph;
use stabsym_base::tuning;
use stabsym_base::work::{Spend, Work};

use super::certificate::{Certificate, Domain, Row, Scaled};
use crate::scip::simplex::{Algorithm, Basic, Simplex};

tuning! {
    /// A row is dropped after being slack in so many LPs. With fewer, more are separated again.
    MAX_AGE: u32 = 20, "LPs";
    /// Rows are removed when at least so many are due, since each removal costs a factorisation.
    PURGE_BATCH: usize = 100, "rows";
}

/// The largest violating cost is scaled to this, far above the LP solver's tolerance.
const SCALED_VIOLATION: f64 = 64.0;
/// Costs are capped here, where a double still resolves that tolerance.
const MAX_COST: f64 = (1 << 24) as f64;
/// A value this close to its bound counts as on it. That only decides whether to refine.
const NOISE: f64 = 1e-6;
/// The work of a certificate, for each coefficient and each vertex.
const CERTIFICATE_WORK: Work = 15;

/// An LP solution with its certificate.
pub struct Point {
    /// The value of each vertex.
    pub x: Vec<f64>,
    /// The exact bound from the dual solution.
    pub certificate: Certificate,
    /// About how far that bound is above the weight of `x`, as a [`Scaled`].
    pub error: f64,
    /// The largest reduced weight or multiplier that violates complementary slackness with `x`.
    largest_violation: f64,
}

impl Point {
    fn new(x: Vec<f64>, certificate: Certificate) -> Self {
        Self {
            x,
            certificate,
            error: 0.0,
            largest_violation: 0.0,
        }
    }

    /// Accounts for a variable with this `cost`, which lies `distance` from the bound that the cost
    /// favours. Complementary slackness asks that one of the two be zero.
    fn note_violation(&mut self, cost: Scaled, distance: f64) {
        if distance > NOISE {
            let cost = cost.abs() as f64;
            self.error += cost * distance;
            self.largest_violation = self.largest_violation.max(cost);
        }
    }
}

/// An LP with a column for each vertex, and after those one for the slack of each row.
pub struct Relaxation<'a> {
    graph: &'a Graph,
    simplex: Simplex,
    rows: Vec<Row>,
    /// The multipliers `y` in the current objective, to which the LP's duals are a correction.
    base_multipliers: Vec<Scaled>,
    /// For each row, the number of solves since it was last tight.
    ages: Vec<u32>,
    /// The LP's cost for one unit of a [`Scaled`].
    scale: f64,
    /// The domains that the LP has now.
    loaded: Vec<Domain>,
    algorithm: Algorithm,
}

impl<'a> Relaxation<'a> {
    /// The LP over the unit cube, with the weights of `graph`.
    pub fn new(graph: &'a Graph) -> Result<Self> {
        let mut relaxation = Self {
            graph,
            simplex: Simplex::new()?,
            rows: Vec::new(),
            base_multipliers: Vec::new(),
            ages: Vec::new(),
            scale: 1.0,
            loaded: vec![Domain::Free; graph.n()],
            algorithm: Algorithm::Dual,
        };
        relaxation.simplex.add_columns(graph.n(), 1.0)?;
        let nothing = Certificate::new(graph, &[], [], &relaxation.loaded);
        let heaviest = nothing.reduced.iter().copied().fold(1, Scaled::max);
        relaxation.load_objective(&nothing, heaviest as f64)?;
        Ok(relaxation)
    }

    /// The rows, in the order of the last solve's multipliers.
    pub fn rows(&self) -> &[Row] {
        &self.rows
    }

    /// Adds `rows`. Their slack columns are fixed to zero until they get a cost.
    pub fn add(&mut self, rows: Vec<Row>) -> Result<()> {
        let first_slack = self.graph.n() + self.rows.len();
        self.simplex.add_columns(rows.len(), 0.0)?;
        let with_slack = |(row, slack): (&Row, usize)| {
            let terms = row
                .terms
                .iter()
                .map(|&(v, value)| (v as usize, value.into()));
            (terms.chain([(slack, 1.0)]).collect(), row.limit.into())
        };
        self.simplex
            .add_rows(rows.iter().zip(first_slack..).map(with_slack))?;
        self.rows.extend(rows);
        self.base_multipliers.resize(self.rows.len(), 0);
        self.ages.resize(self.rows.len(), 0);
        Ok(())
    }

    /// Sets the objective to `r·x − y·s` for the multipliers of `certificate`, scaled so that a
    /// cost of the size `violation` shows.
    fn load_objective(&mut self, certificate: &Certificate, violation: f64) -> Result<()> {
        let scale = SCALED_VIOLATION / violation;
        let capped = |cost: Scaled| (cost as f64 * scale).clamp(-MAX_COST, MAX_COST);
        let slack_costs = certificate
            .multipliers
            .iter()
            .map(|&multiplier| -multiplier);
        let costs = certificate.reduced.iter().copied().chain(slack_costs);
        self.simplex
            .set_objective(&costs.map(capped).collect::<Vec<_>>())?;
        self.scale = scale;

        for (i, &multiplier) in certificate.multipliers.iter().enumerate() {
            // As an equation, a row has a dual of either sign, so its multiplier can also fall.
            let has_cost = multiplier > 0;
            if has_cost != (self.base_multipliers[i] > 0) {
                let limit = f64::from(self.rows[i].limit);
                let most_slack = if has_cost { limit } else { 0.0 };
                self.simplex
                    .set_bounds(self.graph.n() + i, 0.0, most_slack)?;
                self.simplex
                    .set_sides(i, has_cost.then_some(limit), limit)?;
            }
            self.base_multipliers[i] = multiplier;
        }
        Ok(())
    }

    /// Makes the next solve correct the multipliers of `point`.
    pub fn refine(&mut self, point: &Point) -> Result<()> {
        self.algorithm = Algorithm::Primal;
        self.load_objective(&point.certificate, point.largest_violation.max(1.0))
    }

    fn load_domains(&mut self, domains: &[Domain]) -> Result<()> {
        for (v, (&domain, loaded)) in domains.iter().zip(&mut self.loaded).enumerate() {
            if domain != *loaded {
                let lower = f64::from(domain == Domain::In);
                let upper = f64::from(domain != Domain::Out);
                self.simplex.set_bounds(v, lower, upper)?;
                *loaded = domain;
            }
        }
        Ok(())
    }

    /// Removes the rows that have long been slack, once there are enough of them. Fewer rows can
    /// only weaken a bound.
    fn purge(&mut self) -> Result<()> {
        let is_old = |i: usize| self.ages[i] > MAX_AGE.get() && self.base_multipliers[i] == 0;
        let gone: Vec<bool> = (0..self.rows.len()).map(is_old).collect();
        if gone.iter().filter(|&&gone| gone).count() < PURGE_BATCH.get() {
            return Ok(());
        }
        let columns = [&vec![false; self.graph.n()][..], &gone].concat();
        self.simplex.remove(&gone, &columns)?;
        remove_marked(&mut self.rows, &gone);
        remove_marked(&mut self.base_multipliers, &gone);
        remove_marked(&mut self.ages, &gone);
        Ok(())
    }

    /// Solves the LP within `domains`. There is no point if `spend` says no, or the solver fails.
    pub fn solve(&mut self, domains: &[Domain], spend: Spend) -> Result<Option<Point>> {
        self.purge()?;
        self.load_domains(domains)?;
        let algorithm = std::mem::replace(&mut self.algorithm, Algorithm::Dual);
        let Some(Basic { mut values, duals }) = self.simplex.solve(algorithm, spend)? else {
            return Ok(None);
        };
        values.truncate(self.graph.n());

        let correct = |(&base_multipliers, dual): (&Scaled, f64)| {
            base_multipliers.saturating_add((dual / self.scale).round() as Scaled)
        };
        // No rounding error up to here can make the bound false: it is worked out anew, in
        // integers, from the true weights.
        let proposed = self.base_multipliers.iter().zip(duals).map(correct);
        let certificate = Certificate::new(self.graph, &self.rows, proposed, domains);
        let mut point = Point::new(values, certificate);
        self.measure_error(&mut point, domains);

        let coefficients: usize = self.rows.iter().map(|row| row.terms.len()).sum();
        let goes_on = spend(CERTIFICATE_WORK * (coefficients + self.graph.n()) as Work);
        Ok(goes_on.then_some(point))
    }

    /// Measures how far `point` is from complementary slackness, and ages the slack rows.
    fn measure_error(&mut self, point: &mut Point, domains: &[Domain]) {
        for v in (0..domains.len()).filter(|&v| domains[v] == Domain::Free) {
            let rest = point.certificate.reduced[v];
            let distance = if rest > 0 {
                1.0 - point.x[v]
            } else {
                point.x[v]
            };
            point.note_violation(rest, distance);
        }
        for (i, row) in self.rows.iter().enumerate() {
            let slack = row.slack(&point.x);
            point.note_violation(point.certificate.multipliers[i], slack);
            self.ages[i] = if slack > NOISE { self.ages[i] + 1 } else { 0 };
        }
    }
}

fn remove_marked<T>(items: &mut Vec<T>, gone: &[bool]) {
    let mut marks = gone.iter();
    items.retain(|_| marks.next() == Some(&false));
}
