//! Which vertices a node branches on: a short list of which each wanted set below it holds one.
//!
//! Three rules give such lists, and the shortest wins: the solver's own bound, a fractional clique
//! cover, and for maximal sets the pivot of Tomita, Tanaka and Takahashi. The components are
//! completed one after the other, each on the assumption that the later ones reach their optimum.

use std::sync::Arc;

use stabsym_algorithms::search::Incumbent;
use stabsym_algorithms::search::tree::searcher::SORTING_PAYBACK;
use stabsym_algorithms::search::tree::{Node, OrderedSubgraph, Searcher, TreeOptions, order};
use stabsym_algorithms::symmetry::Halt;
use stabsym_base::graph::kernels::{Isa, dispatch};
use stabsym_base::graph::{Bits, Vertex, Weight, bits};
use stabsym_base::work::Work;

use super::clique_cover::CliqueCover;
use super::contracted::ContractedGraph;

/// The vertices in the order in which the solver's bound sees them.
#[derive(Clone)]
struct VertexOrder {
    component: usize,
    /// At least the positive candidates of that component.
    subgraph: Arc<OrderedSubgraph>,
}

/// What is left to decide at a node.
#[derive(Clone)]
pub struct Subproblem {
    /// The vertices that may be taken.
    pub candidates: Bits,
    /// If sets must be maximal: the vertices that are not taken and conflict with none that is. Else
    /// it has no words.
    pub addable: Bits,
    /// The weight taken.
    pub weight: Weight,
    /// The number of vertices taken.
    pub depth: usize,
    vertex_order: Option<VertexOrder>,
}

impl Subproblem {
    /// The root.
    pub fn root(contracted: &ContractedGraph) -> Self {
        Self {
            candidates: Bits::full(contracted.len()),
            addable: Bits::full(if contracted.maximal {
                contracted.len()
            } else {
                0
            }),
            weight: 0,
            depth: 0,
            vertex_order: None,
        }
    }

    /// The subproblem in which `vertex` is taken too.
    pub fn child(&self, contracted: &ContractedGraph, vertex: Vertex) -> Self {
        let mut child = self.clone();
        for set in [&mut child.candidates, &mut child.addable] {
            for (word, conflicts) in set.iter_mut().zip(contracted.matrix.row(vertex)) {
                *word &= !conflicts;
            }
        }
        bits::remove(&mut child.candidates, vertex);
        if contracted.maximal {
            bits::remove(&mut child.addable, vertex);
        }
        child.weight += contracted.weights[vertex as usize];
        child.depth += 1;
        child
    }

    /// Whether the vertices taken are a wanted set.
    pub fn is_wanted(&self, contracted: &ContractedGraph) -> bool {
        self.weight >= contracted.need && bits::first(&self.addable).is_none()
    }
}

/// What the branching rules need for one component.
struct ComponentData {
    /// Its vertices of positive weight, in degeneracy order.
    subgraph: Arc<OrderedSubgraph>,
    cover: Option<CliqueCover>,
}

/// What the branching rules need, for all threads.
pub struct BranchingData<'a> {
    contracted: &'a ContractedGraph,
    positive: Bits,
    components: Vec<ComponentData>,
}

impl<'a> BranchingData<'a> {
    /// Prepares each component, with a clique cover if it has `min_cover_size` vertices. `None` if
    /// halted.
    pub fn new(contracted: &'a ContractedGraph, min_cover_size: usize, halt: Halt) -> Option<Self> {
        let n = contracted.len();
        let is_positive = |&vertex: &Vertex| contracted.weights[vertex as usize] > 0;
        let whole = Arc::new(OrderedSubgraph {
            matrix: contracted.matrix.clone(),
            weights: contracted.weights.clone(),
            names: (0..n as Vertex).collect(),
        });
        let all_bounds: Weight = contracted.components.iter().map(|c| c.bound).sum();
        let mut components = Vec::new();
        for component in &contracted.components {
            if halt() {
                return None;
            }
            let positive = Bits::of(n, component.range.clone().filter(is_positive));
            let node = node_of(&whole, positive.clone());
            let need = contracted.need - (all_bounds - component.bound);
            let cover = (need > 0 && component.range.len() >= min_cover_size).then(|| {
                CliqueCover::new(&contracted.matrix, &contracted.weights, &positive, need)
            });
            components.push(ComponentData {
                subgraph: node.arranged(&order::by_degeneracy(&node)).subgraph,
                cover: cover.flatten(),
            });
        }
        Some(Self {
            contracted,
            positive: Bits::of(n, (0..n as Vertex).filter(is_positive)),
            components,
        })
    }
}

fn node_of(subgraph: &Arc<OrderedSubgraph>, alive: Bits) -> Node {
    Node {
        subgraph: Arc::clone(subgraph),
        alive,
        taken: Vec::new(),
        weight: 0,
    }
}

/// The decision problem whether a node's candidates hold a set that is heavy enough.
pub struct DecisionProblem {
    node: Node,
    need: Weight,
}

/// How to go on from a node.
#[derive(Default)]
pub struct Branching {
    /// The vertices to branch on, in that order.
    pub branches: Vec<Vertex>,
    /// What the solver's branch and bound could settle, where it is likely to do so sooner than branching
    /// here.
    pub decision: Option<DecisionProblem>,
    /// Whether the clique cover gave the list.
    pub by_cover: bool,
}

impl Branching {
    fn on(branches: Vec<Vertex>) -> Self {
        Self {
            branches,
            ..Self::default()
        }
    }
}

/// One thread's use of the rules.
pub struct Brancher<'a> {
    data: &'a BranchingData<'a>,
    /// The solver's branch and bound. It also counts all other work of this thread.
    pub searcher: Searcher,
    sizes: Vec<usize>,
}

impl<'a> Brancher<'a> {
    /// A brancher that has done no work yet.
    pub fn new(data: &'a BranchingData<'a>) -> Self {
        let tree_options = TreeOptions {
            maxsat: true,
            resort: true,
        };
        Self {
            data,
            searcher: Searcher::new(tree_options),
            sizes: Vec::new(),
        }
    }

    /// Chooses the branches of a node whose subtree is `expected` to take this much work.
    pub fn choose(&mut self, subproblem: &mut Subproblem, expected: Work) -> Branching {
        let contracted = self.data.contracted;
        let first_open = if contracted.maximal {
            bits::first(&subproblem.addable)
        } else if subproblem.weight >= contracted.need {
            // The set is optimal, so the candidates weigh nothing, and each gives another.
            return Branching::on(bits::ones(&subproblem.candidates).collect());
        } else {
            bits::common(&subproblem.candidates, &self.data.positive).next()
        };
        let Some(number) = first_open.map(|vertex| contracted.component_of(vertex)) else {
            return Branching::default();
        };
        let component = &contracted.components[number];
        // The later components add at most their bounds, so this one must add the rest.
        let need = contracted.need - subproblem.weight - component.later;
        if need > component.bound {
            return Branching::default();
        }
        if !contracted.maximal {
            return self.by_weight(subproblem, number, need, expected);
        }
        let by_pivot = self.by_pivot(subproblem, component.range.end);
        if need <= 0 || by_pivot.len() <= 1 {
            return Branching::on(by_pivot);
        }
        let mut branching = self.by_weight(subproblem, number, need, expected);
        if by_pivot.len() < branching.branches.len() {
            branching.branches = by_pivot;
            branching.by_cover = false;
        }
        branching
    }

    /// A maximal set holds each addable vertex or a neighbour of it. This takes the vertex below `end`
    /// with the fewest such candidates.
    fn by_pivot(&mut self, subproblem: &Subproblem, end: Vertex) -> Vec<Vertex> {
        let matrix = &self.data.contracted.matrix;
        let candidates = &subproblem.candidates;
        let mut best = (usize::MAX, 0);
        dispatch!(|isa| for vertex in
            bits::ones(&subproblem.addable).take_while(|&vertex| vertex < end)
        {
            let own = usize::from(bits::has(candidates, vertex));
            best = best.min((
                own + isa.count_common(matrix.row(vertex), candidates),
                vertex,
            ));
            self.searcher.work += 3 + candidates.len() as Work;
            if best.0 <= 1 {
                break;
            }
        });
        let pivot = best.1;
        let own = bits::has(candidates, pivot).then_some(pivot);
        let neighbours = bits::common(matrix.row(pivot), candidates);
        own.into_iter().chain(neighbours).collect()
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
        if let Some(cover) = &self.data.components[component].cover {
            self.searcher.work += cover.work();
            let branching_set = cover.branching_set(&subproblem.candidates, need, &mut self.sizes);
            let branching = Branching {
                branches: branching_set.vertices,
                decision: None,
                by_cover: true,
            };
            if branching_set.is_tight {
                return branching;
            }
            by_cover = Some(branching);
        }
        let node = self.arranged(subproblem, component, expected);
        // The other candidates hold no stable set that weighs more than `need - 1`.
        let mut branches = self.searcher.branches(&node, need - 1);
        if let Some(by_cover) = by_cover.filter(|other| other.branches.len() < branches.len()) {
            return by_cover;
        }
        branches.reverse();
        for branch in &mut branches {
            *branch = node.subgraph.names[*branch as usize];
        }
        Branching {
            branches,
            decision: Some(DecisionProblem { node, need }),
            by_cover: false,
        }
    }

    /// The positive candidates of a `component`, in an order that suits the solver's bound.
    fn arranged(&mut self, subproblem: &mut Subproblem, component: usize, expected: Work) -> Node {
        subproblem
            .vertex_order
            .take_if(|vertex_order| vertex_order.component != component);
        let vertex_order = subproblem.vertex_order.get_or_insert_with(|| VertexOrder {
            component,
            subgraph: Arc::clone(&self.data.components[component].subgraph),
        });
        let names = &vertex_order.subgraph.names;
        let mut alive = Bits::new(names.len());
        let mut size = 0;
        for (place, &vertex) in names.iter().enumerate() {
            let is_candidate = u64::from(bits::has(&subproblem.candidates, vertex));
            alive[place / 64] |= is_candidate << (place % 64);
            size += is_candidate;
        }
        self.searcher.work += names.len() as Work;
        let mut node = node_of(&vertex_order.subgraph, alive);
        let sorting = size * (size + 100);
        if size < names.len() as Work && expected > SORTING_PAYBACK.get() * sorting {
            node = node.arranged(&order::by_degeneracy(&node));
            vertex_order.subgraph = Arc::clone(&node.subgraph);
            self.searcher.work += sorting;
        }
        node
    }

    /// Whether the solver's branch and bound shows within `allowance` work that the answer at this `depth` is
    /// no.
    pub fn refutes(&mut self, decision: DecisionProblem, depth: usize, allowance: Work) -> bool {
        let DecisionProblem { mut node, need } = decision;
        // The searcher keeps its statistics by the number of vertices taken, and ignores which they are.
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
