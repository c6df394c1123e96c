//! LP persistency (Nemhauser and Trotter): some optimum agrees with an optimal solution of the edge
//! relaxation wherever that is 0 or 1.
//!
//! The relaxation is a minimum cut in the bipartite double cover, found here with Dinic's
//! algorithm. The cut that is read off the strong components of the residual graph leaves the
//! fewest vertices at ½ (Iwata, Oka and Yoshida).

use std::cmp::Ordering;

use stabsym_base::graph::{Graph, NONE, Vertex, Weight};
use stabsym_base::stop::Stop;

use crate::tracer::{Flow, ReductionTracer};

/// The value of a vertex in a basic solution of the edge relaxation.
#[derive(Clone, Copy, PartialEq, Eq)]
enum LpValue {
    Zero,
    Half,
    One,
}

/// Vertex v has a left copy 2v, fed by the source, and a right copy 2v + 1, which feeds the sink.
/// Each edge gives an arc without a limit from either end's left copy to the other's right copy.
struct Network<'a> {
    graph: &'a Graph,
    starts: Vec<usize>,
    /// For the position of v in u's list, the position of u in v's.
    opposite: Vec<usize>,
    /// At the position of v in u's list, the flow from v's left copy into u's right copy.
    inflow: Vec<Weight>,
    /// What each copy can still take from the source, or give to the sink.
    spare: Vec<Weight>,
}

impl<'a> Network<'a> {
    fn new(graph: &'a Graph) -> Self {
        let mut starts = vec![0];
        for v in graph.vertices() {
            starts.push(starts[v as usize] + graph.degree(v));
        }
        let mut next = starts.clone();
        let opposite = graph
            .vertices()
            .flat_map(|u| graph.neighbours(u))
            .map(|&v| {
                next[v as usize] += 1;
                next[v as usize] - 1
            });
        let opposite = opposite.collect();
        let spare = graph.weights().iter().flat_map(|&w| [w, w]).collect();
        Self {
            graph,
            starts,
            opposite,
            inflow: vec![0; 2 * graph.edge_count()],
            spare,
        }
    }

    /// The head of the `i`th arc out of `node`, and its residual capacity.
    fn arc(&self, node: usize, i: usize) -> Option<(usize, Weight)> {
        let &other = self.graph.neighbours((node / 2) as Vertex).get(i)?;
        let capacity = if node.is_multiple_of(2) {
            Weight::MAX
        } else {
            self.inflow[self.starts[node / 2] + i]
        };
        Some((2 * other as usize + 1 - node % 2, capacity))
    }

    /// The flows into the right copy of `removed`, a vertex at 0. They come from vertices at 1, and
    /// add up to its weight.
    fn flows_into(&self, removed: Vertex) -> impl Iterator<Item = Flow> + '_ {
        let amounts = &self.inflow[self.starts[removed as usize]..];
        let arcs = self.graph.neighbours(removed).iter().zip(amounts);
        arcs.filter(|&(_, &amount)| amount > 0)
            .map(move |(&taken, &amount)| Flow {
                taken,
                removed,
                amount,
            })
    }

    /// Whether the flow proves that a stable set loses no weight if it takes all vertices at 1 and
    /// drops those at 0.
    fn certifies(&self, value_of: impl Fn(Vertex) -> LpValue) -> bool {
        let graph = self.graph;
        graph.vertices().all(|v| match value_of(v) {
            LpValue::One => graph
                .neighbours(v)
                .iter()
                .all(|&u| value_of(u) == LpValue::Zero),
            LpValue::Half => true,
            LpValue::Zero => {
                let flows = self
                    .flows_into(v)
                    .filter(|flow| value_of(flow.taken) == LpValue::One);
                flows.map(|flow| flow.amount).sum::<Weight>() == graph.weight(v)
            }
        })
    }

    /// Each node's distance from the source in the residual graph.
    fn distances(&self) -> Vec<u32> {
        let mut distance = vec![NONE; self.spare.len()];
        let mut queue: Vec<usize> = (0..self.spare.len())
            .step_by(2)
            .filter(|&node| self.spare[node] > 0)
            .collect();
        for &node in queue.iter() {
            distance[node] = 0;
        }
        let mut next = 0;
        while let Some(&node) = queue.get(next) {
            next += 1;
            for (head, capacity) in (0..).map_while(|i| self.arc(node, i)) {
                if capacity > 0 && distance[head] == NONE {
                    distance[head] = distance[node] + 1;
                    queue.push(head);
                }
            }
        }
        distance
    }

    /// Saturates the paths along which `distance` rises; `false` if none reaches the sink.
    fn augment(&mut self, distance: &[u32]) -> bool {
        let mut next = vec![0; distance.len()];
        let mut found = false;
        let mut path = Vec::new();
        for source in (0..distance.len()).filter(|&node| distance[node] == 0) {
            path.push(source);
            while let Some(&node) = path.last() {
                if node % 2 == 1 && self.spare[node] > 0 {
                    path.pop();
                    let capacities = path
                        .iter()
                        .filter_map(|&tail| self.arc(tail, next[tail]))
                        .map(|arc| arc.1);
                    let amount =
                        capacities.fold(self.spare[source].min(self.spare[node]), Weight::min);
                    for &tail in &path {
                        let at = self.starts[tail / 2] + next[tail];
                        let (at, change) = if tail.is_multiple_of(2) {
                            (self.opposite[at], amount)
                        } else {
                            (at, -amount)
                        };
                        self.inflow[at] += change;
                    }
                    self.spare[source] -= amount;
                    self.spare[node] -= amount;
                    path.truncate(usize::from(self.spare[source] > 0));
                    found = true;
                    continue;
                }
                match self.arc(node, next[node]) {
                    Some((head, capacity))
                        if capacity > 0 && distance[head] == distance[node] + 1 =>
                    {
                        path.push(head)
                    }
                    Some(_) => next[node] += 1,
                    None => {
                        path.pop();
                        if let Some(&tail) = path.last() {
                            next[tail] += 1;
                        }
                    }
                }
            }
        }
        found
    }

    /// Numbers the strong components of the residual graph so that no arc leads to a higher number
    /// (Tarjan). The flow is averaged with its image under the exchange of left and right copies,
    /// which makes the residual graph skew-symmetric.
    fn components(&self) -> Vec<u32> {
        let count = self.spare.len();
        let mut index = vec![NONE; count];
        let mut low = vec![0; count];
        let mut component = vec![NONE; count];
        let mut open = Vec::new();
        let mut path = Vec::new();
        let mut visited = 0;
        let mut closed = 0;
        for root in 0..count {
            path.extend((index[root] == NONE).then_some((root, 0)));
            while let Some((node, i)) = path.pop() {
                if i == 0 {
                    (index[node], low[node], visited) = (visited, visited, visited + 1);
                    open.push(node);
                }
                if let Some((head, capacity)) = self.arc(node, i) {
                    path.push((node, i + 1));
                    let usable =
                        capacity > 0 || self.inflow[self.opposite[self.starts[node / 2] + i]] > 0;
                    if usable && index[head] == NONE {
                        path.push((head, 0));
                    } else if usable && component[head] == NONE {
                        low[node] = low[node].min(index[head]);
                    }
                    continue;
                }
                if low[node] == index[node] {
                    while let Some(member) = open.pop_if(|member| index[*member] >= index[node]) {
                        component[member] = closed;
                    }
                    closed += 1;
                }
                if let Some(&(parent, _)) = path.last() {
                    low[parent] = low[parent].min(low[node]);
                }
            }
        }
        component
    }
}

/// The vertices at 1 and those at ½; after `stop`, all are at ½. The flow that justifies this is
/// reported to `tracer`.
pub fn split(
    graph: &Graph,
    stop: &Stop,
    tracer: &mut dyn ReductionTracer,
) -> (Vec<Vertex>, Vec<Vertex>) {
    let mut network = Network::new(graph);
    let mut distance = network.distances();
    while network.augment(&distance) {
        if stop.requested() {
            return (Vec::new(), graph.vertices().collect());
        }
        distance = network.distances();
    }
    // The nodes that the source reaches are one side of a minimum cut. If it reaches none, that cut
    // fixes nothing, and the order of the strong components gives a better one.
    let side: Vec<u32> = match distance.iter().any(|&d| d != NONE) {
        true => distance.iter().map(|&d| u32::from(d == NONE)).collect(),
        false => network.components(),
    };
    let value_of = |v: Vertex| match side[2 * v as usize].cmp(&side[2 * v as usize + 1]) {
        Ordering::Less => LpValue::One,
        Ordering::Equal => LpValue::Half,
        Ordering::Greater => LpValue::Zero,
    };
    // Each vertex at 0 receives its whole weight as flow from neighbours at 1, and none of those
    // sends more than its own weight. So the vertices at 0 in a stable set weigh no more than their
    // neighbours at 1, which the set lacks and can take in their place.
    debug_assert!(network.certifies(value_of));
    let at = |value: LpValue| graph.vertices().filter(move |&v| value_of(v) == value);
    let taken: Vec<Vertex> = at(LpValue::One).collect();
    let flows = &mut at(LpValue::Zero).flat_map(|v| network.flows_into(v));
    tracer.persistent(&taken, flows);
    (taken, at(LpValue::Half).collect())
}
