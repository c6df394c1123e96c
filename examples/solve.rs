//! The largest binary code of length 7 with minimum distance 3, with no SCIP in sight.

use stabsym::{Error, Graph, Options};

fn main() -> Result<(), Error> {
    let words: usize = 1 << 7;
    let pairs = (0..words).flat_map(|a| (0..a).map(move |b| (a, b)));
    let conflicts = Graph::new(words, pairs.filter(|(a, b)| (a ^ b).count_ones() < 3))?;
    let code = stabsym::solve(&conflicts, &Options::default())?;
    println!("{:?}: {} words", code.status, code.value);
    code.vertices.iter().for_each(|word| println!("{word:07b}"));
    Ok(())
}
