//! Canonical images and the images of sets, against all automorphisms of small graphs.

use std::collections::BTreeSet;

use fastrand::Rng;
use stabsym_base::graph::{Graph, Vertex, bits};
use stabsym_testing::{Weights, automorphisms, seeds, symmetric_graph};

use super::{Canoniser, RandomGenerators, SetOrbit};
use crate::fixtures::generators_of;

fn mapped(element: &[Vertex], set: &[Vertex]) -> Vec<Vertex> {
    let mut image: Vec<Vertex> = set.iter().map(|&v| element[v as usize]).collect();
    image.sort_unstable();
    image
}

/// A graph, a sorted set of its vertices, and all images of that.
fn case(seed: u64) -> (Graph, Vec<Vertex>, BTreeSet<Vec<Vertex>>) {
    let rng = &mut Rng::with_seed(seed);
    let graph = symmetric_graph(seed, 8, Weights::positive(seed));
    let set: Vec<Vertex> = graph.vertices().filter(|_| rng.bool()).collect();
    let all = automorphisms(&graph);
    let images = all.iter().map(|element| mapped(element, &set)).collect();
    (graph, set, images)
}

fn keeps(generators: &RandomGenerators, set: &[Vertex]) -> bool {
    let mut elements = generators.elements().iter();
    elements.all(|element| mapped(element, set) == set)
}

#[test]
fn all_images_of_a_set_have_one_of_them_as_their_canonical_image() {
    let mut stabilised = 0;
    for seed in seeds(200) {
        let (graph, set, images) = case(seed);
        let mut canoniser = Canoniser::new(generators_of(&graph), seed);
        let colours = vec![0; set.len()];
        let form_of = |image: &Vec<Vertex>| {
            let mut form = canoniser.canonical_image(image, &colours).image;
            form.sort_unstable();
            form
        };
        let forms: BTreeSet<Vec<Vertex>> = images.iter().map(form_of).collect();
        assert!(forms.len() == 1 && forms.is_subset(&images), "seed {seed}");
        let form = forms.first().unwrap();
        if let Some(stabiliser) = canoniser.stabiliser(form, &colours) {
            assert!(keeps(&stabiliser, form), "seed {seed}");
            stabilised += 1;
        }
    }
    assert!(stabilised > 50, "{stabilised}");
}

#[test]
fn the_images_of_a_set_are_all_found_and_its_stabiliser_keeps_it() {
    let mut cut_short = 0;
    for seed in seeds(200) {
        let (graph, set, expected) = case(seed);
        let (generators, rng) = (generators_of(&graph), &mut Rng::with_seed(seed));
        let images = SetOrbit::of(&generators, &set, usize::MAX);
        let found = images.sets.iter().map(|image| bits::ones(image).collect());
        assert_eq!(found.collect::<BTreeSet<_>>(), expected, "seed {seed}");
        assert!(keeps(&images.stabiliser(&generators, rng).unwrap(), &set));
        if expected.len() > 1 {
            assert!(
                SetOrbit::of(&generators, &set, 1)
                    .stabiliser(&generators, rng)
                    .is_none()
            );
            cut_short += 1;
        }
    }
    assert!(cut_short > 50, "{cut_short}");
}
