//! A knapsack with a conflict graph. The capacity row has the graph's symmetry, so SST still acts.

use stabsym::russcip::prelude::*;
use stabsym::{Error, Graph};

fn main() -> Result<(), Error> {
    // Twelve items in a ring, large and small in turn. Neighbours cannot be packed together.
    let conflicts = Graph::new(12, (0..12).map(|item| (item, (item + 1) % 12)))?;
    let (profits, sizes) = ([7.0, 5.0].repeat(6), [4.0, 3.0].repeat(6));

    let mut model = Model::default().hide_output().maximize();
    let packed: Vec<_> = profits
        .iter()
        .map(|&profit| model.add(var().bin().obj(profit)))
        .collect();
    model.add_cons(packed.iter().collect(), &sizes, 0.0, 15.0, "capacity");
    stabsym::include_plugins(&mut model)?;
    stabsym::add_stable_set(&mut model, &conflicts, &packed)?;

    let solved = model.try_solve().map_err(Error::Scip)?;
    let best = solved.best_sol().expect("packing nothing is feasible");
    let items: Vec<usize> = (0..12)
        .filter(|&item| best.val(&packed[item]) > 0.5)
        .collect();
    println!("profit {:.0}, items {items:?}", solved.obj_val());
    Ok(())
}
