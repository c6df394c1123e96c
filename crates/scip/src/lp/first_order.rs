//! An approximate LP solver whose iterations cost one pass over the rows, for graphs on which a
//! single simplex solve would take minutes.
//!
//! It is the primal-dual hybrid gradient method, with Pock and Chambolle's diagonal step sizes, and
//! with reflection, Halpern's anchor and restarts (Lu and Yang, 2024).

use stabsym_base::graph::{Graph, Vertex};
use stabsym_base::tuning;
use stabsym_base::work::Work;

use super::certificate::{Certificate, Domain, ONE, Row, Scaled};

tuning! {
    /// A row with no multiplier and more slack is dropped. Less makes iterations faster, but the
    /// rows must be separated again.
    MAX_SLACK: f64 = 0.1, "vertices";
}

/// The work of an iteration, for each coefficient and for each row or column.
const COEFFICIENT_WORK: Work = 2;
const LINE_WORK: Work = 4;

/// One variable of the LP or of its dual.
#[derive(Clone, Copy, Default)]
struct Variable {
    /// Its feasible value after the last step.
    value: f32,
    /// The point from which the next step starts, and the one at the last restart.
    iterate: f32,
    anchor: f32,
    step: f32,
}

impl Variable {
    /// Steps to `value`, and returns the reflection `2 · value − iterate`. The next iterate is that
    /// reflection, moved towards the anchor by the fraction `pull`.
    #[inline(always)]
    fn advance(&mut self, value: f32, pull: f32) -> f32 {
        let reflected = 2.0 * value - self.iterate;
        self.value = value;
        self.iterate = reflected + pull * (self.anchor - reflected);
        reflected
    }

    fn restart(&mut self) {
        self.iterate = self.value;
        self.anchor = self.value;
    }
}

/// The LP over the unit cube and some rows.
pub struct FirstOrder<'a> {
    graph: &'a Graph,
    /// Weights are divided by this.
    mean_weight: f64,
    costs: Vec<f32>,
    rows: Vec<Row>,
    /// The vertices of all rows, each as often as its coefficient says, and each row's end there.
    members: Vec<Vertex>,
    ends: Vec<usize>,
    primal: Vec<Variable>,
    dual: Vec<Variable>,
    /// For each vertex, its entry of `yA` for the dual iterate `y`, and its reflected value.
    column_sums: Vec<f32>,
    reflected: Vec<f32>,
    since_restart: u32,
}

impl<'a> FirstOrder<'a> {
    /// The LP with the weights of `graph`, and no rows.
    pub fn new(graph: &'a Graph) -> Self {
        let mean_weight = graph.positive_weight() as f64 / graph.n() as f64;
        let cost = |&weight| (weight as f64 / mean_weight) as f32;
        Self {
            graph,
            mean_weight,
            costs: graph.weights().iter().map(cost).collect(),
            rows: Vec::new(),
            members: Vec::new(),
            ends: Vec::new(),
            primal: vec![Variable::default(); graph.n()],
            dual: Vec::new(),
            column_sums: vec![0.0; graph.n()],
            reflected: vec![0.0; graph.n()],
            since_restart: 0,
        }
    }

    /// Drops the rows that are slack and unused, adds `rows`, and restarts.
    pub fn replace_rows(&mut self, rows: impl IntoIterator<Item = Row>) {
        let x = self.values();
        let old = self.rows.drain(..).zip(self.dual.drain(..));
        let is_in_use =
            |(row, dual): &(Row, Variable)| dual.value > 0.0 || row.slack(&x) < MAX_SLACK.get();
        let new = rows.into_iter().map(|row| (row, Variable::default()));
        (self.rows, self.dual) = old.filter(is_in_use).chain(new).unzip();

        self.members.clear();
        self.ends.clear();
        for (row, dual) in self.rows.iter().zip(&mut self.dual) {
            let start = self.members.len();
            for &(v, coefficient) in &row.terms {
                self.members
                    .extend(std::iter::repeat_n(v, coefficient as usize));
            }
            self.ends.push(self.members.len());
            dual.step = 1.0 / (self.members.len() - start) as f32;
        }
        let mut memberships = vec![0u32; self.graph.n()];
        for &v in &self.members {
            memberships[v as usize] += 1;
        }
        for (primal, count) in self.primal.iter_mut().zip(memberships) {
            primal.step = 1.0 / count.max(1) as f32;
        }
        self.restart();
    }

    /// Makes the current values the anchor.
    fn restart(&mut self) {
        self.since_restart = 0;
        self.primal.iter_mut().for_each(Variable::restart);
        self.column_sums.fill(0.0);
        for (row, dual) in self.rows.iter().zip(&mut self.dual) {
            dual.restart();
            for &(v, coefficient) in &row.terms {
                self.column_sums[v as usize] += coefficient as f32 * dual.value;
            }
        }
    }

    /// One iteration. Returns its work.
    pub fn iterate(&mut self) -> Work {
        let pull = 1.0 / (self.since_restart + 2) as f32;
        self.since_restart += 1;
        for (v, primal) in self.primal.iter_mut().enumerate() {
            let gain = self.costs[v] - std::mem::take(&mut self.column_sums[v]);
            let value = (primal.iterate + primal.step * gain).clamp(0.0, 1.0);
            self.reflected[v] = primal.advance(value, pull);
        }
        let mut start = 0;
        for ((dual, &end), row) in self.dual.iter_mut().zip(&self.ends).zip(&self.rows) {
            let members = &self.members[start..end];
            start = end;
            let load: f32 = members.iter().map(|&v| self.reflected[v as usize]).sum();
            let value = (dual.iterate + dual.step * (load - row.limit as f32)).max(0.0);
            dual.advance(value, pull);
            if dual.iterate != 0.0 {
                for &v in members {
                    self.column_sums[v as usize] += dual.iterate;
                }
            }
        }
        let lines = self.primal.len() + self.dual.len();
        COEFFICIENT_WORK * self.members.len() as Work + LINE_WORK * lines as Work
    }

    /// The value of each vertex. They may violate the rows a little.
    pub fn values(&self) -> Vec<f64> {
        self.primal.iter().map(|x| x.value.into()).collect()
    }

    /// The exact bound from the current multipliers.
    pub fn certificate(&self) -> Certificate {
        let scale = self.mean_weight * ONE as f64;
        let proposed = self
            .dual
            .iter()
            .map(|y| (f64::from(y.value) * scale) as Scaled);
        let domains = vec![Domain::Free; self.graph.n()];
        Certificate::new(self.graph, &self.rows, proposed, &domains)
    }
}
