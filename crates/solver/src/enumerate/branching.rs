//! Which units a node branches on: a short list of which each wanted set below it holds one.
//!
//! Three rules give such lists, and the shortest wins: the solver's own bound, a fractional clique
//! cover, and for maximal sets the pivot of Tomita, Tanaka and Takahashi. The components are
//! completed one after the other, each on the assumption that the later ones reach their optimum.

use std::sync::Arc;

use super::clique_cover::CliqueCover;
use super::units::Units;
use crate::graph::kernels::{Isa, dispatch};
use crate::graph::{Bits, Vertex, Weight, bits};
use crate::search::Incumbent;
use crate::search::tree::searcher::SORTING_PAYBACK;
use crate::search::tree::{Node, OrderedSubgraph, Searcher, TreeOptions, order};
use crate::symmetry::Halt;
use crate::work::Work;

/// The units in the order in which the solver's bound sees them.
#[derive(Clone)]
struct Arrangement {
    component: usize,
    /// At least the positive candidates of that component.
    piece: Arc<OrderedSubgraph>,
}

/// What is left to decide at a node.
#[derive(Clone)]
pub struct Subproblem {
    /// The units that may be taken.
    pub candidates: Bits,
    /// If sets must be maximal: the units that are not taken and conflict with none that is. Else
    /// it has no words.
    pub addable: Bits,
    /// The weight taken.
    pub weight: Weight,
    /// The number of units taken.
    pub depth: usize,
    arrangement: Option<Arrangement>,
}

impl Subproblem {
    /// The root.
    pub fn root(units: &Units) -> Self {
        Self {
            candidates: Bits::full(units.len()),
            addable: Bits::full(if units.maximal { units.len() } else { 0 }),
            weight: 0,
            depth: 0,
            arrangement: None,
        }
    }

    /// The subproblem in which `unit` is taken too.
    pub fn child(&self, units: &Units, unit: Vertex) -> Self {
        let mut child = self.clone();
        for set in [&mut child.candidates, &mut child.addable] {
            for (word, conflicts) in set.iter_mut().zip(units.matrix.row(unit)) {
                *word &= !conflicts;
            }
        }
        bits::remove(&mut child.candidates, unit);
        if units.maximal {
            bits::remove(&mut child.addable, unit);
        }
        child.weight += units.weights[unit as usize];
        child.depth += 1;
        child
    }

    /// Whether the units taken are a wanted set.
    pub fn is_wanted(&self, units: &Units) -> bool {
        self.weight >= units.need && bits::first(&self.addable).is_none()
    }
}

/// What the rules know about a component.
struct Prepared {
    /// Its units of positive weight, in degeneracy order.
    piece: Arc<OrderedSubgraph>,
    cover: Option<CliqueCover>,
}

/// What the rules know, for all threads.
pub struct Rules<'a> {
    units: &'a Units,
    positive: Bits,
    components: Vec<Prepared>,
}

impl<'a> Rules<'a> {
    /// Prepares each component, with a clique cover if it has `min_cover_size` units. `None` if
    /// halted.
    pub fn new(units: &'a Units, min_cover_size: usize, halt: Halt) -> Option<Self> {
        let n = units.len();
        let is_positive = |&unit: &Vertex| units.weights[unit as usize] > 0;
        let whole = Arc::new(OrderedSubgraph {
            matrix: units.matrix.clone(),
            weights: units.weights.clone(),
            names: (0..n as Vertex).collect(),
        });
        let all_bounds: Weight = units.components.iter().map(|c| c.bound).sum();
        let mut components = Vec::new();
        for component in &units.components {
            if halt() {
                return None;
            }
            let positive = Bits::of(n, component.units.clone().filter(is_positive));
            let node = node_of(&whole, positive.clone());
            let need = units.need - (all_bounds - component.bound);
            let cover = (need > 0 && component.units.len() >= min_cover_size)
                .then(|| CliqueCover::new(&units.matrix, &units.weights, &positive, need));
            components.push(Prepared {
                piece: node.arranged(&order::by_degeneracy(&node)).subgraph,
                cover: cover.flatten(),
            });
        }
        Some(Self {
            units,
            positive: Bits::of(n, (0..n as Vertex).filter(is_positive)),
            components,
        })
    }
}

fn node_of(piece: &Arc<OrderedSubgraph>, alive: Bits) -> Node {
    Node {
        subgraph: Arc::clone(piece),
        alive,
        taken: Vec::new(),
        weight: 0,
    }
}

/// The question whether a node's candidates hold a set that is heavy enough.
pub struct Question {
    node: Node,
    need: Weight,
}

/// How to go on from a node.
#[derive(Default)]
pub struct Branching {
    /// The units to branch on, in that order.
    pub units: Vec<Vertex>,
    /// What the solver's search could settle, where it is likely to do so sooner than branching
    /// here.
    pub question: Option<Question>,
    /// Whether the clique cover gave the list.
    pub by_cover: bool,
}

impl Branching {
    fn on(units: Vec<Vertex>) -> Self {
        Self {
            units,
            ..Self::default()
        }
    }
}

/// One thread's use of the rules.
pub struct Brancher<'a> {
    rules: &'a Rules<'a>,
    /// The solver's search. Its count of work is the thread's clock.
    pub searcher: Searcher,
    sizes: Vec<usize>,
}

impl<'a> Brancher<'a> {
    /// A brancher that has done no work yet.
    pub fn new(rules: &'a Rules<'a>) -> Self {
        let tactics = TreeOptions {
            maxsat: true,
            resort: true,
        };
        Self {
            rules,
            searcher: Searcher::new(tactics),
            sizes: Vec::new(),
        }
    }

    /// Chooses the branches of a node whose subtree is `expected` to take this much work.
    pub fn choose(&mut self, subproblem: &mut Subproblem, expected: Work) -> Branching {
        let units = self.rules.units;
        let first_open = if units.maximal {
            bits::first(&subproblem.addable)
        } else if subproblem.weight >= units.need {
            // The set is optimal, so the candidates weigh nothing, and each gives another.
            return Branching::on(bits::ones(&subproblem.candidates).collect());
        } else {
            bits::common(&subproblem.candidates, &self.rules.positive).next()
        };
        let Some(number) = first_open.map(|unit| units.component_of(unit)) else {
            return Branching::default();
        };
        let component = &units.components[number];
        let need = units.need - subproblem.weight - component.later;
        if need > component.bound {
            return Branching::default();
        }
        if !units.maximal {
            return self.by_weight(subproblem, number, need, expected);
        }
        let by_pivot = self.by_pivot(subproblem, component.units.end);
        if need <= 0 || by_pivot.len() <= 1 {
            return Branching::on(by_pivot);
        }
        let mut branching = self.by_weight(subproblem, number, need, expected);
        if by_pivot.len() < branching.units.len() {
            branching.units = by_pivot;
            branching.by_cover = false;
        }
        branching
    }

    /// A maximal set holds each addable unit or a rival of it. This takes the unit below `end` with
    /// the fewest.
    fn by_pivot(&mut self, subproblem: &Subproblem, end: Vertex) -> Vec<Vertex> {
        let matrix = &self.rules.units.matrix;
        let candidates = &subproblem.candidates;
        let mut best = (usize::MAX, 0);
        dispatch!(
            |isa| for unit in bits::ones(&subproblem.addable).take_while(|&unit| unit < end) {
                let own = usize::from(bits::has(candidates, unit));
                best = best.min((own + isa.count_common(matrix.row(unit), candidates), unit));
                self.searcher.work += 3 + candidates.len() as Work;
                if best.0 <= 1 {
                    break;
                }
            }
        );
        let pivot = best.1;
        let own = bits::has(candidates, pivot).then_some(pivot);
        let rivals = bits::common(matrix.row(pivot), candidates);
        own.into_iter().chain(rivals).collect()
    }

    /// The branches if the candidates of a `component` must add `need`, which is positive.
    fn by_weight(
        &mut self,
        subproblem: &mut Subproblem,
        component: usize,
        need: Weight,
        expected: Work,
    ) -> Branching {
        let mut by_cover = None;
        if let Some(cover) = &self.rules.components[component].cover {
            self.searcher.work += cover.work();
            let shortlist = cover.shortlist(&subproblem.candidates, need, &mut self.sizes);
            let branching = Branching {
                units: shortlist.vertices,
                question: None,
                by_cover: true,
            };
            if shortlist.is_tight {
                return branching;
            }
            by_cover = Some(branching);
        }
        let node = self.arranged(subproblem, component, expected);
        let mut branches = self.searcher.branches(&node, need - 1);
        if let Some(by_cover) = by_cover.filter(|other| other.units.len() < branches.len()) {
            return by_cover;
        }
        branches.reverse();
        for branch in &mut branches {
            *branch = node.subgraph.names[*branch as usize];
        }
        Branching {
            units: branches,
            question: Some(Question { node, need }),
            by_cover: false,
        }
    }

    /// The positive candidates of a `component`, in an order that suits the solver's bound.
    fn arranged(&mut self, subproblem: &mut Subproblem, component: usize, expected: Work) -> Node {
        subproblem
            .arrangement
            .take_if(|arrangement| arrangement.component != component);
        let arrangement = subproblem.arrangement.get_or_insert_with(|| Arrangement {
            component,
            piece: Arc::clone(&self.rules.components[component].piece),
        });
        let names = &arrangement.piece.names;
        let mut alive = Bits::new(names.len());
        let mut size = 0;
        for (place, &unit) in names.iter().enumerate() {
            let is_candidate = u64::from(bits::has(&subproblem.candidates, unit));
            alive[place / 64] |= is_candidate << (place % 64);
            size += is_candidate;
        }
        self.searcher.work += names.len() as Work;
        let mut node = node_of(&arrangement.piece, alive);
        let sorting = size * (size + 100);
        if size < names.len() as Work && expected > SORTING_PAYBACK.get() * sorting {
            node = node.arranged(&order::by_degeneracy(&node));
            arrangement.piece = Arc::clone(&node.subgraph);
            self.searcher.work += sorting;
        }
        node
    }

    /// Whether the solver's search shows within `allowance` work that the answer at this `depth` is
    /// no.
    pub fn refutes(&mut self, question: Question, depth: usize, allowance: Work) -> bool {
        let Question { mut node, need } = question;
        // The searcher learns by depth where sorting pays; which units are taken does not matter to
        // it.
        node.taken = vec![0; depth];
        let incumbent = Incumbent::new(Weight::MAX);
        incumbent.cut_off(need - 1);
        let mut spent = 0;
        let open = self.searcher.search(&node, &incumbent, &mut |work| {
            spent += work;
            spent < allowance && incumbent.target() < need
        });
        open.is_empty() && incumbent.target() < need
    }
}
