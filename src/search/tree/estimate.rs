//! The size of a search tree, from a sample of each of its levels (Chen's stratified form of Knuth's estimate).

use fastrand::Rng;

use super::frame::{Child, Frame};
use super::orbital::Orbital;
use super::{Kernel, Node};
use crate::graph::{Vertex, Weight, bits};
use crate::search::Work;

const UNKNOWN: f64 = 1e15;

/// The mean of a few passes, each weighted by its width. A narrow one shows what a level costs, and the next is as
/// wide as `effort` allows.
fn widening(
    kernel: &mut Kernel,
    effort: Work,
    mut pass: impl FnMut(&mut Kernel, u64) -> f64,
) -> f64 {
    let (end, mut passes, mut width) = (kernel.work + effort, Vec::new(), 2);
    loop {
        let before = kernel.work;
        passes.push((width as f64, pass(kernel, width)));
        let affordable = end.saturating_sub(kernel.work) * width / (kernel.work - before + 1);
        if affordable < width || passes.len() == 3 {
            return passes.iter().map(|(width, work)| width * work).sum::<f64>()
                / passes.iter().map(|pass| pass.0).sum::<f64>();
        }
        width = affordable.min(32 * width);
    }
}

/// The work that searching `node` for a set heavier than `target` would take, judged with about `effort` work.
pub fn work(kernel: &mut Kernel, node: &Node, target: Weight, effort: Work, rng: &mut Rng) -> f64 {
    let deadline = kernel.work + 8 * effort;
    widening(kernel, effort, |kernel, width| {
        pass(
            kernel,
            vec![(node.clone(), 1.0)],
            target,
            width,
            deadline,
            rng,
        )
    })
}

/// As [`work`], for all that `top` has not handed out, unless `effort` is too little to reach the bottom.
///
/// What a large group saves differs by orders of magnitude between two vertex orders, and only following the orbital
/// branching shows it.
pub fn orbital_work(
    kernel: &mut Kernel,
    top: &Orbital,
    target: Weight,
    effort: Work,
    rng: &mut Rng,
) -> Option<f64> {
    let end = kernel.work + 2 * effort;
    let pass = |kernel: &mut Kernel, width| {
        orbital_pass(kernel, top.frames(), target, 2 * width as usize, end, rng)
    };
    Some(widening(kernel, effort, pass)).filter(|_| kernel.work <= end)
}

/// One pass down the tree, with `width` nodes on each level. Each stands for a number of others.
fn pass(
    kernel: &mut Kernel,
    mut level: Vec<(Node, f64)>,
    target: Weight,
    width: u64,
    deadline: Work,
    rng: &mut Rng,
) -> f64 {
    let mut total = 0.0;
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
            children.extend(
                branches
                    .iter()
                    .enumerate()
                    .map(|(rank, &v)| (index, v, guess(rank))),
            );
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
                branch_lists[index]
                    .iter()
                    .filter(|&&u| u > v)
                    .for_each(|&u| bits::remove(&mut child.alive, u));
                next.push((child, count * (step / guess).max(1.0)));
            }
        }
        level = next;
    }
    total.min(f64::MAX)
}

/// A child of a frame that is in the running for the sample.
struct Drawn {
    priority: f64,
    guess: f64,
    count: f64,
    frame: Frame,
    child: Node,
}

/// One pass down the orbital branching below `frames`, with `width` children on each level, and down the plain
/// trees that it leads to. A frame changes as it is walked, so its children are drawn as they come by
/// (priority sampling, Duffield, Lund and Thorup).
fn orbital_pass(
    kernel: &mut Kernel,
    frames: &[Frame],
    target: Weight,
    width: usize,
    end: Work,
    rng: &mut Rng,
) -> f64 {
    let (mut level, mut total): (Vec<_>, _) = (
        frames.iter().map(|frame| (frame.clone(), 1.0)).collect(),
        0.0,
    );
    while !level.is_empty() {
        let mut drawn: Vec<Drawn> = Vec::new();
        for (mut frame, count) in std::mem::take(&mut level) {
            let before = kernel.work;
            while let Some(child) = frame.advance(kernel, target) {
                if kernel.work > end {
                    return UNKNOWN;
                }
                let guess = count * (kernel.branches(&child, target).len() as f64).powi(4);
                let priority = guess / (1.0 - rng.f64());
                let place = drawn.partition_point(|other| other.priority >= priority);
                if guess > 0.0 && place <= width {
                    drawn.insert(
                        place,
                        Drawn {
                            priority,
                            guess,
                            count,
                            frame: frame.clone(),
                            child,
                        },
                    );
                    drawn.truncate(width + 1);
                }
            }
            total += count * (kernel.work - before) as f64;
        }
        let (threshold, mut plain) = (
            drawn.get(width).map_or(0.0, |first_out| first_out.priority),
            Vec::new(),
        );
        for Drawn {
            guess,
            count,
            frame,
            child,
            ..
        } in drawn.into_iter().take(width)
        {
            let (before, count) = (kernel.work, count * (threshold / guess).max(1.0));
            match frame.descend(child, kernel, rng) {
                Child::Plain(node) => plain.push((node, count)),
                Child::Symmetric(frame) => level.push((frame, count)),
            }
            total += count * (kernel.work - before) as f64;
        }
        let paths = 4 * plain.len() as u64;
        total += pass(kernel, plain, target, paths, end, rng);
    }
    total.min(f64::MAX)
}
