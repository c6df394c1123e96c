//! The maximum k-colourable subgraph: one stable set per colour, and at most one colour per vertex.
//!
//! The symmetry of this model is that of the graph times that of the colours, and SST uses both.

use stabsym::russcip::prelude::*;
use stabsym::{Error, Graph};

const COLOURS: usize = 2;

fn main() -> Result<(), Error> {
    let edges = (0..5).flat_map(|i| [(i, (i + 1) % 5), (i, i + 5), (i + 5, (i + 2) % 5 + 5)]);
    let petersen = Graph::new(10, edges)?;

    let mut model = Model::default().hide_output().maximize();
    let mut classes = Vec::new();
    for _ in 0..COLOURS {
        let class: Vec<_> = (0..petersen.vertex_count())
            .map(|_| model.add(var().bin().obj(1.0)))
            .collect();
        stabsym::add_stable_set(&mut model, &petersen, &class)?;
        classes.push(class);
    }
    for vertex in 0..petersen.vertex_count() {
        model.add_cons_set_pack(
            classes.iter().map(|class| &class[vertex]).collect(),
            "one colour",
        );
    }

    let solved = model.try_solve().map_err(Error::Scip)?;
    println!(
        "{:.0} vertices of the Petersen graph can have {COLOURS} colours",
        solved.obj_val()
    );
    Ok(())
}
