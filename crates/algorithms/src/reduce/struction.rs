//! Struction replaces a vertex, the centre c, and its neighbours by one new vertex for each stable
//! set S ⊆ N(c) with w(S) > w(c).
//!
//! Some optimum contains c or one such S. So w(c) goes into the offset, and the vertex for S weighs
//! w(S) − w(c) (Gellner, Lamm, Schulz, Strash and Zaválnij, 2021). Where the weights are equal,
//! a new vertex for each pair will do, and they stay equal (Ebenegger, Hammer and de Werra, 1984).
//! Folding, and the rules for funnels and simplicial vertices, are the cases with few such sets.

use stabsym_base::graph::{MAX_TOTAL_WEIGHT, Vertex, Weight, bits};
use stabsym_base::tuning;
use stabsym_base::work::Work;

use super::trace::LiftStep;
use super::undoable::Undoable;

tuning! {
    /// The largest sum of the degrees of a centre's neighbours. More is slow, and creates hubs.
    MAX_NEARBY_EDGES: usize = 4096, "edges";
    /// The stable sets of N(c) that are visited before a centre is given up.
    STEPS_PER_CHOICE: usize = 8, "stable sets per new vertex";
}

/// A set of the centre's neighbours. Bit `i` stands for the `i`th of them.
type Mask = u64;

/// A centre has at most so many neighbours.
pub const MAX_DEGREE: usize = Mask::BITS as usize;

/// The work of looking at a centre, at an edge of a neighbour, and at a stable set of them.
const CENTRE_WORK: Work = 60;
const EDGE_WORK: Work = 1;
const SET_WORK: Work = 6;

fn places(mask: Mask) -> impl Iterator<Item = usize> {
    bits::Ones::new(std::iter::once(mask)).map(|place| place as usize)
}

/// A stable set of neighbours, and the weight of the vertex that is to stand for it.
#[derive(Clone, Copy)]
struct Choice {
    members: Mask,
    weight: Weight,
}

/// The neighbourhood of one centre at a time.
#[derive(Default)]
pub struct Struction {
    centre: Vertex,
    centre_weight: Weight,
    neighbours: Vec<Vertex>,
    weights: Vec<Weight>,
    /// For each neighbour, the other neighbours that are not adjacent to it.
    non_neighbours: Vec<Mask>,
    choices: Vec<Choice>,
    /// Whether the choices are pairs, several of which can be combined into a larger set.
    is_by_pairs: bool,
    /// A mask for each vertex of the graph, and zero between uses.
    marks: Vec<Mask>,
}

impl Struction {
    /// Loads the subgraph on the neighbours of `centre`, and returns whether it is small enough.
    pub fn load_neighbourhood(&mut self, graph: &mut Undoable, centre: Vertex) -> bool {
        let neighbours = graph.neighbours(centre);
        if neighbours.len() > MAX_DEGREE {
            return false;
        }
        let edges: usize = neighbours.iter().map(|&u| graph.neighbours(u).len()).sum();
        if edges > MAX_NEARBY_EDGES.get() {
            return false;
        }
        self.centre = centre;
        self.centre_weight = graph.weight(centre);
        self.neighbours.clear();
        self.neighbours.extend(neighbours);
        self.weights.clear();
        self.weights
            .extend(neighbours.iter().map(|&u| graph.weight(u)));

        self.marks.resize(self.marks.len().max(graph.n()), 0);
        for (place, &u) in neighbours.iter().enumerate() {
            self.marks[u as usize] = 1 << place;
        }
        let all = self.all();
        self.non_neighbours.clear();
        for &u in neighbours {
            let marks = graph.neighbours(u).iter().map(|&x| self.marks[x as usize]);
            let met = marks.fold(self.marks[u as usize], |met, mark| met | mark);
            self.non_neighbours.push(all & !met);
        }
        for &u in neighbours {
            self.marks[u as usize] = 0;
        }
        graph.work += CENTRE_WORK + EDGE_WORK * edges as Work;
        true
    }

    fn all(&self) -> Mask {
        let unused = (MAX_DEGREE - self.neighbours.len()) as u32;
        Mask::MAX.checked_shr(unused).unwrap_or(0)
    }

    /// Whether the neighbours `mask` together weigh more than `limit`.
    fn outweigh(&self, mask: Mask, mut limit: Weight) -> bool {
        limit < 0
            || places(mask).any(|place| {
                limit -= self.weights[place];
                limit < 0
            })
    }

    /// Removes the neighbours that are in no stable set S ⊆ N(c) with w(S) > w(c). Returns whether
    /// there were any.
    pub fn remove_dominated(&self, graph: &mut Undoable) -> bool {
        let before = graph.size();
        for (place, &u) in self.neighbours.iter().enumerate() {
            // Beside u, a set has only non-neighbours of u in N(c). If those and u weigh at most
            // w(c) together, the centre can replace them all.
            let lead = self.centre_weight - self.weights[place];
            if !self.outweigh(self.non_neighbours[place], lead) {
                graph.remove(u);
            }
        }
        graph.size() < before
    }

    /// Lists the stable sets that extend `set` by `candidates` and outweigh the centre. Returns
    /// false if there are more than `room`, or the `steps` run out. A partial list could lose the
    /// optimum.
    fn list_sets(&mut self, set: Choice, candidates: Mask, room: usize, steps: &mut usize) -> bool {
        let mut later = candidates;
        for place in places(candidates) {
            // `set.weight` is w(S) − w(c). If all later candidates cannot lift it above 0, no
            // subset can.
            if !self.outweigh(later, -set.weight) {
                break;
            }
            later &= later - 1;
            let larger = Choice {
                members: set.members | 1 << place,
                weight: set.weight + self.weights[place],
            };
            if larger.weight > 0 {
                self.choices.push(larger);
            }
            *steps = steps.saturating_sub(1);
            let is_cut_short = *steps == 0 || self.choices.len() > room;
            if is_cut_short
                || !self.list_sets(larger, later & self.non_neighbours[place], room, steps)
            {
                return false;
            }
        }
        true
    }

    /// Lists the pairs of neighbours that are not adjacent. Returns false if there are more than
    /// `room`.
    fn list_pairs(&mut self, room: usize) -> bool {
        let ends: u32 = self
            .non_neighbours
            .iter()
            .map(|mask| mask.count_ones())
            .sum();
        if ends as usize / 2 > room {
            return false;
        }
        for (first, &non_neighbours) in self.non_neighbours.iter().enumerate() {
            let later = places(non_neighbours).filter(|&second| second > first);
            self.choices.extend(later.map(|second| Choice {
                members: 1 << first | 1 << second,
                weight: self.centre_weight,
            }));
        }
        true
    }

    /// Works out the new vertices. Returns by how many the graph would grow, if by at most `most`.
    pub fn plan(&mut self, graph: &mut Undoable, most: isize) -> Option<isize> {
        let replaced = self.neighbours.len() as isize + 1;
        let room = (replaced + most) as usize;
        self.choices.clear();
        self.is_by_pairs = self.weights.iter().all(|&w| w == self.centre_weight);
        let is_listed = if self.is_by_pairs {
            self.list_pairs(room)
        } else {
            let allowed = STEPS_PER_CHOICE.get() * (room + 1);
            let mut steps = allowed;
            let empty = Choice {
                members: 0,
                weight: -self.centre_weight,
            };
            let is_listed = self.list_sets(empty, self.all(), room, &mut steps);
            graph.work += SET_WORK * (allowed - steps) as Work;
            is_listed
        };
        // The new vertices can weigh more than the old ones, and no sum of weights may overflow.
        let added: i128 = self.choices.iter().map(|c| i128::from(c.weight)).sum();
        let fits = added <= i128::from(MAX_TOTAL_WEIGHT - graph.total_weight() - graph.offset);
        (is_listed && fits).then_some(self.choices.len() as isize - replaced)
    }

    /// Whether the vertices for `a` and `b` are adjacent. Those for whole sets always are. With
    /// pairs, a stable set {u₁ < … < uₖ} ⊆ N(c) is the k − 1 pairs {u₁, uᵢ}, so two pairs are
    /// compatible if they share their first member and their second members are not adjacent.
    fn exclude_each_other(&self, a: Choice, b: Choice) -> bool {
        let share_first = a.members.trailing_zeros() == b.members.trailing_zeros();
        let second = |choice: Choice| choice.members.ilog2() as usize;
        !(self.is_by_pairs && share_first && self.non_neighbours[second(a)] >> second(b) & 1 == 1)
    }

    /// The vertices at distance two from the centre, each with its neighbours in N(c).
    fn second_neighbours(&mut self, graph: &Undoable) -> Vec<(Vertex, Mask)> {
        let mut second_neighbours = Vec::new();
        for (place, &u) in self.neighbours.iter().enumerate() {
            for &x in graph.neighbours(u) {
                if self.marks[x as usize] == 0 {
                    second_neighbours.push(x);
                }
                self.marks[x as usize] |= 1 << place;
            }
        }
        for &v in self.neighbours.iter().chain([&self.centre]) {
            self.marks[v as usize] = 0;
        }
        let with_mask = |x: Vertex| (x, std::mem::take(&mut self.marks[x as usize]));
        let marked = second_neighbours.into_iter().map(with_mask);
        marked.filter(|&(_, mask)| mask != 0).collect()
    }

    /// Carries out the last [`Self::plan`].
    pub fn apply(&mut self, graph: &mut Undoable) {
        let second_neighbours = self.second_neighbours(graph);
        graph.remove(self.centre);
        for &u in &self.neighbours {
            graph.remove(u);
        }
        let mut added: Vec<Vertex> = Vec::new();
        for &choice in &self.choices {
            // The new vertex inherits every edge of its members, and they form a stable set. So a
            // set with it stays stable when they take its place, and gains the w(c) of the offset.
            debug_assert!(
                places(choice.members)
                    .all(|place| choice.members & !self.non_neighbours[place] == 1 << place)
            );
            let outside = second_neighbours
                .iter()
                .filter(|(_, met)| met & choice.members != 0);
            let mut neighbours: Vec<Vertex> = outside.map(|&(x, _)| x).collect();
            for (&earlier, &v) in self.choices.iter().zip(&added) {
                if self.exclude_each_other(earlier, choice) {
                    neighbours.push(v);
                }
            }
            let vertex = graph.add(choice.weight, neighbours);
            let members = places(choice.members).map(|place| self.neighbours[place]);
            graph
                .steps
                .push(LiftStep::Replace(vertex, members.collect()));
            added.push(vertex);
        }
        graph.work += EDGE_WORK * (second_neighbours.len() * added.len()) as Work;
        // A set with no new vertex has nothing in N[c], so it can take the centre.
        graph.offset += self.centre_weight;
        graph.steps.push(if added.is_empty() {
            LiftStep::Take(self.centre)
        } else {
            LiftStep::TakeUnless(self.centre, added)
        });
    }
}
