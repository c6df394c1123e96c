//! The images of a set of points under a group, and the subgroup that maps the set to itself.

use fastrand::Rng;
use rustc_hash::FxHashMap;
use stabsym_base::graph::{Bits, Vertex, bits};
use stabsym_base::work::Work;

use super::random_generators::RandomGenerators;

/// The work of mapping one point.
const POINT_WORK: Work = 3;

/// Some or all images of a set.
pub struct SetOrbit {
    /// The images, the set itself first.
    pub sets: Vec<Bits>,
    /// For each generator, where it takes each image; or each of the first few, if there
    /// were too many.
    actions: Vec<Vec<Vertex>>,
    /// The work of finding them.
    pub work: Work,
}

impl SetOrbit {
    /// The images of `set` under the group of `generators`, or about `most` of them.
    pub fn of(generators: &RandomGenerators, set: &[Vertex], most: usize) -> Self {
        let n = generators.degree();
        let mut sets = vec![Bits::of(n, set.iter().copied())];
        let mut numbers = FxHashMap::from_iter([(sets[0].clone(), 0)]);
        let mut actions = vec![Vec::new(); generators.elements().len()];
        let mut mapped = 0;
        while mapped < sets.len() && sets.len() <= most {
            for (element, action) in generators.elements().iter().zip(&mut actions) {
                let image = Bits::of(n, bits::ones(&sets[mapped]).map(|v| element[v as usize]));
                let number = numbers.entry(image).or_insert_with_key(|image| {
                    sets.push(image.clone());
                    sets.len() as Vertex - 1
                });
                action.push(*number);
            }
            mapped += 1;
        }
        let work = POINT_WORK * (mapped * actions.len() * set.len()) as Work;
        Self {
            sets,
            actions,
            work,
        }
    }

    /// The stabiliser of the set in the group of `generators`, or by bad luck a subgroup of it; none unless all
    /// images were found.
    pub fn stabiliser(
        &self,
        generators: &RandomGenerators,
        rng: &mut Rng,
    ) -> Option<RandomGenerators> {
        if self.actions[0].len() < self.sets.len() {
            return None;
        }
        // With the images as further points, the set's stabiliser is that of a point.
        let n = generators.degree() as Vertex;
        let extend = |(element, action): (&Vec<Vertex>, &Vec<Vertex>)| {
            let on_images = action.iter().map(|&image| n + image);
            element.iter().copied().chain(on_images).collect()
        };
        let elements = generators.elements().iter().zip(&self.actions).map(extend);
        let mut extended = RandomGenerators::of_elements(elements.collect());
        extended.stabilise(&extended.transversal(n), rng);
        Some(extended.restricted(&(0..n).collect::<Vec<_>>()))
    }
}
