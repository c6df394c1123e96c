//! Random elements of small order, from which subgroups with many orbits are made.

use fastrand::Rng;
use stabsym_base::graph::Vertex;
use stabsym_base::tuning;
use stabsym_base::work::Work;

use crate::symmetry::Orbits;

tuning! {
    /// The largest order of a random element for a subgroup. Longer orbits are seldom stable.
    MAX_ORDER: usize = 64, "order of a permutation";
}

/// The order of an element is worked out only up to this, so that it cannot overflow.
const LARGEST_ORDER: usize = 1 << 30;
/// The work for each vertex of drawing an element and adding it to a subgroup.
pub const JOINING_WORK: Work = 25;

/// The cycles of `element` that move anything.
fn cycles(element: &[Vertex]) -> Vec<Vec<Vertex>> {
    let mut is_seen = vec![false; element.len()];
    let mut cycles = Vec::new();
    for mut v in 0..element.len() as Vertex {
        let mut cycle = Vec::new();
        while !is_seen[v as usize] {
            is_seen[v as usize] = true;
            cycle.push(v);
            v = element[v as usize];
        }
        if cycle.len() > 1 {
            cycles.push(cycle);
        }
    }
    cycles
}

/// A random power of `element`, with small orders as likely as large ones.
pub fn random_power(element: &[Vertex], rng: &mut Rng) -> Vec<Vertex> {
    let cycles = cycles(element);
    let mut order = 1;
    for cycle in &cycles {
        if order < LARGEST_ORDER {
            order = num_integer::lcm(order, cycle.len());
        }
    }
    let small_orders = 2..=order.min(MAX_ORDER.get());
    let divisors: Vec<usize> = small_orders
        .filter(|divisor| order % divisor == 0)
        .collect();
    let exponent = rng.choice(divisors).map_or(1, |divisor| order / divisor);

    let mut power: Vec<Vertex> = (0..element.len() as Vertex).collect();
    for cycle in cycles {
        for (i, &v) in cycle.iter().enumerate() {
            power[v as usize] = cycle[(i + exponent) % cycle.len()];
        }
    }
    power
}

/// The orbits of the subgroup that has `orbits`, once `element` has joined it.
pub fn joined(orbits: &Orbits, element: &[Vertex]) -> Orbits {
    let old_pairs = (0..element.len() as Vertex).map(|v| (v, orbits.smallest(v)));
    let new_pairs = (0..).zip(element.iter().copied());
    Orbits::joining(element.len(), old_pairs.chain(new_pairs))
}
