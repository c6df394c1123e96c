//! Depth-first branch and cut in which every pruning and fixing follows from a [`Certificate`].
//!
//! The LP solution only guides it: which cuts to add, where to branch, and what set to try.

use stabsym_algorithms::cuts::odd_cycle::ODD_CYCLE_EDGES;
use stabsym_algorithms::cuts::{CliquePool, Conflicts, Cut, VIOLATION, odd_cycle};
use stabsym_algorithms::search::Incumbent;
use stabsym_base::error::Result;
use stabsym_base::graph::{Graph, Vertex, Weight};
use stabsym_base::stop::Stop;
use stabsym_base::tuning;
use stabsym_base::work::Work;

use super::certificate::{Certificate, Domain, ONE, Row, Scaled, scaled};
use super::cliques::{self, SEPARATION_WORK, TCLIQUE_DISCOUNT, TCLIQUE_NODES};
use super::progress::{Progress, SpendLp};
use super::relaxation::{Point, Relaxation};

tuning! {
    /// The most rounds of cuts at the root, where they help every node.
    ROOT_ROUNDS: usize = 200, "rounds";
    /// The most rounds of cuts below the root, where branching gains more.
    NODE_ROUNDS: usize = 3, "rounds";
    /// A round that closes less of the gap than this has stalled.
    MIN_GAIN: f64 = 0.002, "fraction";
    /// The cutting ends after so many stalled rounds in a row.
    MAX_STALLS: usize = 4, "rounds";
    /// The most times that one LP is solved again for more digits. Each gains about 25 bits.
    MAX_REFINEMENTS: usize = 6, "LPs";
    /// A bound is left as it is once its error is less than this fraction of the gap to the target.
    TOLERATED_ERROR: f64 = 0.05, "fraction";
}

/// A bound whose error is below this has all the digits that matter.
const NEGLIGIBLE_ERROR: f64 = (ONE / 1024) as f64;
/// The work of rounding a point, for each vertex.
const ROUNDING_WORK: Work = 100;

/// A node that is yet to be searched. It has the first `depth` fixings, and excludes `vertex`.
struct Pending {
    depth: usize,
    vertex: Vertex,
    bound: Weight,
}

struct Search<'a> {
    graph: &'a Graph,
    incumbent: &'a Incumbent,
    spend: SpendLp<'a>,
    /// Every set's weight is a multiple of this.
    unit: Weight,
    conflicts: Conflicts,
    pool: CliquePool,
    relaxation: Relaxation<'a>,
    /// The current node, and its fixed vertices in the order in which they were fixed.
    domains: Vec<Domain>,
    fixed: Vec<Vertex>,
    /// The bound of the current node. None of the `pending` nodes has a lower one.
    bound: Weight,
    /// The shallowest node comes first, and has the highest bound.
    pending: Vec<Pending>,
    progress: Progress,
    goes_on: bool,
}

impl Search<'_> {
    fn charge(&mut self, work: Work) {
        self.goes_on = self.goes_on && (self.spend)(work, self.progress);
    }

    /// The least weight that a set above the target can have.
    fn wanted(&self) -> Scaled {
        let units = self.incumbent.target().div_euclid(self.unit);
        (Scaled::from(units) + 1) * scaled(self.unit)
    }

    fn is_at_root(&self) -> bool {
        self.progress.nodes == 1
    }

    fn is_pruned(&self) -> bool {
        self.bound <= self.incumbent.target()
    }

    fn is_free(&self, v: Vertex) -> bool {
        self.domains[v as usize] == Domain::Free
    }

    /// Fixes `v` if it is free. A vertex in the set rules out its neighbours.
    fn fix(&mut self, v: Vertex, domain: Domain) {
        if !self.is_free(v) || domain == Domain::Free {
            return;
        }
        self.domains[v as usize] = domain;
        self.fixed.push(v);
        if domain == Domain::In {
            for &u in self.graph.neighbours(v) {
                // A neighbour in the set would have excluded v, so the fixed vertices stay stable.
                debug_assert_ne!(self.domains[u as usize], Domain::In);
                self.fix(u, Domain::Out);
            }
        }
    }

    /// Whether a known optimum is being tracked for debugging, and the current node contains it.
    fn holds_known_set(&self) -> bool {
        self.incumbent.known().is_some_and(|known| {
            let agrees = |&v: &Vertex| known.holds(v) == (self.domains[v as usize] == Domain::In);
            self.fixed.iter().all(agrees)
        })
    }

    /// Lowers the bound of the current node to that of `certificate`.
    fn adopt_bound(&mut self, certificate: &Certificate) {
        self.bound = certificate.whole_bound(self.unit, self.bound);
        if let Some(known) = self.incumbent.known().filter(|_| self.holds_known_set()) {
            known.check_bound(self.bound, "an LP bound");
        }
        // Every set above the target lies in the current node or in a pending one. Bounds only fall
        // along a branch, so the shallowest of these nodes bounds them all.
        debug_assert!(
            self.pending
                .is_sorted_by(|above, below| above.bound >= below.bound)
        );
        debug_assert!(
            self.pending
                .last()
                .is_none_or(|node| node.bound >= self.bound)
        );
        let highest = self.pending.first().map_or(self.bound, |node| node.bound);
        self.progress.bound = Some(highest);
        self.incumbent.prove(highest);
    }

    /// Reduced-cost fixing, from a `certificate` of the current node.
    fn fix_implied(&mut self, certificate: &Certificate) {
        let held_known_set = self.holds_known_set();
        let wanted = self.wanted();
        // Each fixing holds in every set of the node above the target, so they all hold together.
        // If two contradict each other, there is no such set, and either may be dropped.
        for v in self.graph.vertices() {
            self.fix(v, certificate.implied(v, wanted));
        }
        if let Some(known) = self.incumbent.known().filter(|_| held_known_set) {
            known.check(self.holds_known_set(), "fixing by reduced weights");
        }
    }

    /// Offers the stable set that first fit builds along `order`.
    fn offer(&self, order: Vec<Vertex>) {
        let set = self.graph.first_fit(order);
        self.incumbent.offer(self.graph.weight_of(&set), || set);
    }

    /// Offers a set near `point`. That is the point itself, if it is a stable set.
    fn round(&mut self, point: &Point) {
        let mut order: Vec<Vertex> = self.graph.vertices().collect();
        let reduced = &point.certificate.reduced;
        order.sort_unstable_by(|&a, &b| {
            let (a, b) = (a as usize, b as usize);
            point.x[b]
                .total_cmp(&point.x[a])
                .then(reduced[b].cmp(&reduced[a]))
        });
        self.offer(order);
        self.charge(ROUNDING_WORK * self.graph.n() as Work);
    }

    /// Solves the current LP until its bound prunes the node, or more digits would not matter.
    fn solve(&mut self) -> Result<Option<Point>> {
        let mut refinements = 0;
        loop {
            let spend = &mut |work: Work| {
                self.goes_on = self.goes_on && (self.spend)(work, self.progress);
                self.goes_on
            };
            let Some(point) = self.relaxation.solve(&self.domains, spend)? else {
                return Ok(None);
            };
            self.progress.rounds += 1;
            self.round(&point);
            self.adopt_bound(&point.certificate);

            let gap = (point.certificate.bound - self.wanted()) as f64;
            let is_precise = point.error <= NEGLIGIBLE_ERROR.max(TOLERATED_ERROR.get() * gap);
            if self.is_pruned() || is_precise || refinements == MAX_REFINEMENTS.get() {
                return Ok(Some(point));
            }
            self.relaxation.refine(&point)?;
            refinements += 1;
        }
    }

    fn add(&mut self, cuts: &[Cut]) -> Result<()> {
        if let Some(known) = self.incumbent.known() {
            let x: Vec<f64> = self
                .graph
                .vertices()
                .map(|v| known.holds(v).into())
                .collect();
            known.check(cuts.iter().all(|cut| cut.violation(&x) <= 0.0), "a cut");
        }
        self.relaxation.add(cuts.iter().map(Row::of).collect())
    }

    fn separate(&mut self, x: &[f64]) -> Vec<Cut> {
        let graph = self.graph;
        let mut nodes = TCLIQUE_NODES.get();
        if !self.is_at_root() {
            nodes /= TCLIQUE_DISCOUNT.get();
        }
        let mut cuts = cliques::violated_or_edges(&self.conflicts, &self.pool, x, nodes);
        if graph.edge_count() <= ODD_CYCLE_EDGES.get() * graph.n() {
            cuts.extend(odd_cycle::spread_out(
                graph,
                x,
                graph.vertices(),
                &mut |work| {
                    self.charge(work);
                    self.goes_on
                },
            ));
        }
        self.charge(SEPARATION_WORK * graph.edge_count() as Work);
        cuts
    }

    /// Solves and cuts for as long as the bound falls. Returns the last point, if there is one.
    fn cut(&mut self) -> Result<Option<Point>> {
        let mut rounds_left = if self.is_at_root() {
            ROOT_ROUNDS.get()
        } else {
            NODE_ROUNDS.get()
        };
        let mut stalls = 0;
        let mut last_gap = f64::INFINITY;
        while let Some(point) = self.solve()? {
            let gap = (point.certificate.bound - self.wanted()) as f64;
            let has_stalled = gap > (1.0 - MIN_GAIN.get()) * last_gap;
            stalls = if has_stalled { stalls + 1 } else { 0 };
            last_gap = gap;
            if self.is_pruned() || rounds_left == 0 || stalls == MAX_STALLS.get() {
                return Ok(Some(point));
            }
            let cuts = self.separate(&point.x);
            if cuts.is_empty() {
                return Ok(Some(point));
            }
            self.add(&cuts)?;
            rounds_left -= 1;
        }
        Ok(None)
    }

    /// The free vertex v that maximises w(v)·x(v) · Σ w(u)·x(u), summed over its neighbours u.
    /// These are the weights that its two branches take out of `x`.
    fn branching_vertex(&self, x: &[f64]) -> Option<Vertex> {
        let lp_weight = |v: Vertex| x[v as usize] * self.graph.weight(v) as f64;
        let score = |v: Vertex| -> f64 {
            if x[v as usize] < VIOLATION {
                return 0.0;
            }
            let evicted: f64 = self.graph.neighbours(v).iter().map(|&u| lp_weight(u)).sum();
            lp_weight(v) * evicted
        };
        let free = self.graph.vertices().filter(|&v| self.is_free(v));
        let best = free
            .map(|v| (score(v), v))
            .max_by(|a, b| a.0.total_cmp(&b.0));
        best.map(|(_, v)| v)
    }

    /// Works on the current node. Returns the vertex to branch on, unless the node is done.
    fn visit(&mut self) -> Result<Option<Vertex>> {
        self.progress.nodes += 1;
        let point = self.cut()?;
        if self.is_pruned() {
            return Ok(None);
        }
        let vertex = match point {
            Some(point) => {
                self.fix_implied(&point.certificate);
                self.branching_vertex(&point.x)
            }
            // Branching is sound without a bound, so a failed LP only costs time.
            None => self.graph.vertices().find(|&v| self.is_free(v)),
        };
        if vertex.is_none() {
            // With no vertex free, the node is one set. Once that is offered, it cannot exceed the
            // target.
            debug_assert!(!self.domains.contains(&Domain::Free));
            let is_in = |&v: &Vertex| self.domains[v as usize] == Domain::In;
            self.offer(self.graph.vertices().filter(is_in).collect());
        }
        Ok(vertex)
    }

    /// Moves to the next node that may contain a set above the target. Returns whether there is
    /// one.
    fn backtrack(&mut self) -> bool {
        while let Some(node) = self.pending.pop() {
            if node.bound > self.incumbent.target() {
                for v in self.fixed.drain(node.depth..) {
                    self.domains[v as usize] = Domain::Free;
                }
                // This is the state in which the vertex was branched on. Its fixings were made for
                // a target that has only risen since, so they still hold.
                debug_assert!(self.is_free(node.vertex));
                self.fix(node.vertex, Domain::Out);
                self.bound = node.bound;
                return true;
            }
        }
        false
    }

    fn run(&mut self) -> Result<()> {
        self.add(&self.pool.first_rows())?;
        while self.goes_on && !self.incumbent.is_closed() {
            if let Some(vertex) = self.visit()? {
                self.pending.push(Pending {
                    depth: self.fixed.len(),
                    vertex,
                    bound: self.bound,
                });
                self.fix(vertex, Domain::In);
            } else if !self.backtrack() {
                // No node is left, and each was pruned by a certificate or was a single set.
                self.incumbent.close();
                self.progress.bound = Some(self.incumbent.bound());
            }
        }
        Ok(())
    }
}

/// Searches `graph`, whose weights are positive, until `incumbent` is closed or `spend` says no.
pub fn search(
    graph: &Graph,
    incumbent: &Incumbent,
    stop: &Stop,
    spend: SpendLp,
) -> Result<Progress> {
    let conflicts = Conflicts::new(graph.clone());
    let mut search = Search {
        graph,
        incumbent,
        spend,
        unit: graph.weight_unit(),
        pool: CliquePool::new(&conflicts, &|| stop.requested()),
        conflicts,
        relaxation: Relaxation::new(graph)?,
        domains: vec![Domain::Free; graph.n()],
        fixed: Vec::new(),
        bound: graph.positive_weight(),
        pending: Vec::new(),
        progress: Progress::default(),
        goes_on: true,
    };
    search.run()?;
    Ok(search.progress)
}
