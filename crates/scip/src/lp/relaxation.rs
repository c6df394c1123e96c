//! The LP relaxation, solved to as many digits as a bound needs.
//!
//! The LP solver resolves about nine digits, and weights have up to eighteen. With slacks `s` for
//! the rows and any multipliers `y`, the objective equals `y·b + r·x − y·s`. Good multipliers leave
//! only small costs on the vertices and slacks that are still in doubt. So those are scaled up, the
//! others are capped, and the duals of that LP are a correction to `y` (iterative refinement, after
//! Gleixner, Steffy and Wolter).

use super::certificate::{Certificate, Domain, Fine, Row};
use crate::error::Result;
use crate::graph::Graph;
use crate::scip::simplex::{Algorithm, Basic, Simplex};
use crate::tuning;
use crate::work::{Spend, Work};

tuning! {
    /// A row goes after so many LPs in which it was slack. Sooner means separating it again.
    MAX_AGE: u32 = 20, "LPs";
    /// Rows are removed when at least so many are due, since each removal costs a factorisation.
    PURGE_BATCH: usize = 100, "rows";
}

/// The largest cost that is still in doubt is scaled to this, far above the solver's tolerance.
const DOUBTFUL_COST: f64 = 64.0;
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
    /// About how far that bound is above the weight of `x`, as a [`Fine`].
    pub error: f64,
    /// The largest reduced weight or multiplier that `x` disagrees with.
    largest_doubt: f64,
}

impl Point {
    fn new(x: Vec<f64>, certificate: Certificate) -> Self {
        Self {
            x,
            certificate,
            error: 0.0,
            largest_doubt: 0.0,
        }
    }

    /// Notes a `cost` that pulls something towards a bound from which it is `distance` away.
    fn doubt(&mut self, cost: Fine, distance: f64) {
        if distance > NOISE {
            let cost = cost.abs() as f64;
            self.error += cost * distance;
            self.largest_doubt = self.largest_doubt.max(cost);
        }
    }
}

/// An LP with a column for each vertex, and after those one for the slack of each row.
pub struct Relaxation<'a> {
    graph: &'a Graph,
    simplex: Simplex,
    rows: Vec<Row>,
    /// For each row, the multiplier that is taken out of the LP's objective.
    explained: Vec<Fine>,
    /// For each row, the LPs since it was last of use.
    ages: Vec<u32>,
    /// The LP's cost for one unit of a [`Fine`].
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
            explained: Vec::new(),
            ages: Vec::new(),
            scale: 1.0,
            loaded: vec![Domain::Free; graph.n()],
            algorithm: Algorithm::Dual,
        };
        relaxation.simplex.add_columns(graph.n(), 1.0)?;
        let nothing = Certificate::new(graph, &[], [], &relaxation.loaded);
        let heaviest = nothing.reduced.iter().copied().fold(1, Fine::max);
        relaxation.load_objective(&nothing, heaviest as f64)?;
        Ok(relaxation)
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
        self.explained.resize(self.rows.len(), 0);
        self.ages.resize(self.rows.len(), 0);
        Ok(())
    }

    /// Makes the LP's objective what `certificate` leaves unexplained, scaled to resolve `doubt`.
    fn load_objective(&mut self, certificate: &Certificate, doubt: f64) -> Result<()> {
        let scale = DOUBTFUL_COST / doubt;
        let capped = |cost: Fine| (cost as f64 * scale).clamp(-MAX_COST, MAX_COST);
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
            if has_cost != (self.explained[i] > 0) {
                let limit = f64::from(self.rows[i].limit);
                let most_slack = if has_cost { limit } else { 0.0 };
                self.simplex
                    .set_bounds(self.graph.n() + i, 0.0, most_slack)?;
                self.simplex
                    .set_sides(i, has_cost.then_some(limit), limit)?;
            }
            self.explained[i] = multiplier;
        }
        Ok(())
    }

    /// Makes the next solve resolve what `point` left in doubt.
    pub fn refine(&mut self, point: &Point) -> Result<()> {
        self.algorithm = Algorithm::Primal;
        self.load_objective(&point.certificate, point.largest_doubt.max(1.0))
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

    /// Removes the rows that have long been of no use, once there are enough of them.
    fn purge(&mut self) -> Result<()> {
        let is_old = |i: usize| self.ages[i] > MAX_AGE.get() && self.explained[i] == 0;
        let gone: Vec<bool> = (0..self.rows.len()).map(is_old).collect();
        if gone.iter().filter(|&&gone| gone).count() < PURGE_BATCH.get() {
            return Ok(());
        }
        let columns = [&vec![false; self.graph.n()][..], &gone].concat();
        self.simplex.remove(&gone, &columns)?;
        remove_marked(&mut self.rows, &gone);
        remove_marked(&mut self.explained, &gone);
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

        let correct = |(&explained, dual): (&Fine, f64)| {
            explained.saturating_add((dual / self.scale).round() as Fine)
        };
        let proposed = self.explained.iter().zip(duals).map(correct);
        let certificate = Certificate::new(self.graph, &self.rows, proposed, domains);
        let mut point = Point::new(values, certificate);
        self.compare(&mut point, domains);

        let coefficients: usize = self.rows.iter().map(|row| row.terms.len()).sum();
        let goes_on = spend(CERTIFICATE_WORK * (coefficients + self.graph.n()) as Work);
        Ok(goes_on.then_some(point))
    }

    /// Finds where the values and the certificate of `point` disagree, and ages the slack rows.
    fn compare(&mut self, point: &mut Point, domains: &[Domain]) {
        for v in (0..domains.len()).filter(|&v| domains[v] == Domain::Free) {
            let rest = point.certificate.reduced[v];
            let distance = if rest > 0 {
                1.0 - point.x[v]
            } else {
                point.x[v]
            };
            point.doubt(rest, distance);
        }
        for (i, row) in self.rows.iter().enumerate() {
            let slack = row.slack(&point.x);
            point.doubt(point.certificate.multipliers[i], slack);
            self.ages[i] = if slack > NOISE { self.ages[i] + 1 } else { 0 };
        }
    }
}

fn remove_marked<T>(items: &mut Vec<T>, gone: &[bool]) {
    let mut marks = gone.iter();
    items.retain(|_| marks.next() == Some(&false));
}
