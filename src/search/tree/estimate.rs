//! The size of a search tree, from a sample of each of its levels (Chen's stratified form of Knuth's estimate).

use fastrand::Rng;

use super::{Kernel, Node};
use crate::graph::{Vertex, Weight, bits};
use crate::search::Work;

const UNKNOWN: f64 = 1e15;

/// The work that searching `node` for a set heavier than `target` would take, judged with about `effort` work.
pub fn work(kernel: &mut Kernel, node: &Node, target: Weight, effort: Work, rng: &mut Rng) -> f64 {
    let (start, mut passes) = (kernel.work, Vec::new());
    // A narrow pass shows what a level costs; the next is as wide as the effort allows.
    let mut width = 2;
    loop {
        let before = kernel.work;
        passes.push((width as f64, pass(kernel, node, target, width, start + 8 * effort, rng)));
        let affordable = (start + effort).saturating_sub(kernel.work) * width / (kernel.work - before + 1);
        if affordable < width || passes.len() == 3 {
            return passes.iter().map(|(width, work)| width * work).sum::<f64>()
                / passes.iter().map(|pass| pass.0).sum::<f64>();
        }
        width = affordable.min(32 * width);
    }
}

/// One pass down the tree, with `width` nodes on each level. Each stands for a number of others.
fn pass(kernel: &mut Kernel, root: &Node, target: Weight, width: u64, deadline: Work, rng: &mut Rng) -> f64 {
    let (mut level, mut total) = (vec![(root.clone(), 1.0)], 0.0);
    while !level.is_empty() {
        // A child's chance to be drawn follows a guess of its size, which spares the sample many tiny subtrees.
        let mut children: Vec<(usize, Vertex, f64)> = Vec::new();
        let mut branch_lists = Vec::new();
        for (index, (node, count)) in level.iter().enumerate() {
            let before = kernel.work;
            if before > deadline {
                // Even a few paths are too dear to follow to their ends, so the tree is out of reach.
                return f64::max(total, UNKNOWN);
            }
            let branches = kernel.branches(node, target);
            total += count * (kernel.work - before) as f64;
            let guess = |rank: usize| count * ((rank + 1) as f64).sqrt();
            children.extend(branches.iter().enumerate().map(|(rank, &v)| (index, v, guess(rank))));
            branch_lists.push(branches);
        }
        let step = children.iter().map(|child| child.2).sum::<f64>() / width as f64;
        let (mut due, mut next) = (rng.f64() * step, Vec::new());
        for (index, v, guess) in children {
            due -= guess.min(step);
            if due < 0.0 {
                due += step;
                let (parent, count) = &level[index];
                let mut child = parent.child(v);
                branch_lists[index].iter().filter(|&&u| u > v).for_each(|&u| bits::remove(&mut child.alive, u));
                next.push((child, count * (step / guess).max(1.0)));
            }
        }
        level = next;
    }
    total.min(f64::MAX)
}
